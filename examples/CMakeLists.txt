# cmake -S examples -B build -DCMAKE_PREFIX_PATH=<where d3dstate is installed> && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(translator CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(d3dstate 0.2 REQUIRED)
find_package(Vulkan REQUIRED)

add_executable(translator translator.cpp)
target_link_libraries(translator d3dstate::d3dstate Vulkan::Vulkan)

add_executable(translator-static translator.cpp)
target_link_libraries(translator-static d3dstate::static Vulkan::Vulkan)
