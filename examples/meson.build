# meson setup build examples --pkg-config-path <where d3dstate is installed>/lib/pkgconfig && meson compile -C build
project('translator', 'cpp', default_options: ['cpp_std=c++17'])

vulkan = dependency('vulkan')
executable('translator', 'translator.cpp', dependencies: [dependency('d3dstate', version: '>=0.2'), vulkan])
executable('translator-static', 'translator.cpp', dependencies: [dependency('d3dstate', static: true), vulkan])
