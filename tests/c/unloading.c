/* A host that releases its device in DllMain. With HOST it is that DLL, and otherwise a program that loads the DLL.
 * The program unloads the DLL and goes on or, with an argument, exits with the DLL loaded. Compiles are running then. */
#include <stdio.h>
#include <windows.h>

#ifdef HOST
#include <d3dstate.h>

#include "../../examples/host.h"

#define OK(call) REQUIRE((call) >= 0)

enum { SHADERS = 64 };
static d3dstate_device *device;
static d3dstate_shader_object *shaders[SHADERS];

__declspec(dllexport) void start(const char *folder) {
    d3dstate_device_info info = {.size = sizeof info};
    d3dstate_pipeline_base base = {.size = sizeof base};
    d3dstate_shader desc = {.size = sizeof desc, .stage = VK_SHADER_STAGE_FRAGMENT_BIT};
    const VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
    const VkSpecializationMapEntry entry = {0, 0, sizeof(uint32_t)};
    OK(d3dstate_create_headless_device(&device));
    OK(d3dstate_device_get_info(device, &info));
    REQUIRE(info.features & D3DSTATE_FEATURE_GRAPHICS_PIPELINE_LIBRARY);
    VK(vkCreatePipelineLayout(info.device, &layout, NULL, &base.layout));
    desc.code = host_read_spirv(folder, "smooth.frag", &desc.code_size);
    for (uint32_t n = 0; n < SHADERS; n++) {
        const VkSpecializationInfo constant = {1, &entry, sizeof n, &n};
        desc.specialization = &constant;
        OK(d3dstate_create_shader_object(device, &desc, &base, &shaders[n]));
    }
}

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved) {
    (void)module, (void)reserved;
    if (reason != DLL_PROCESS_DETACH) return TRUE;
    for (int n = 0; n < SHADERS; n++) d3dstate_shader_object_release(shaders[n]);
    OK(d3dstate_device_destroy(device));
    puts("released in DllMain");
    fflush(stdout);
    return TRUE;
}
#else
int main(int argc, char **argv) {
    HMODULE host = LoadLibraryA("unloading.dll");
    if (!host) return 1;
    ((void (*)(const char *))(void (*)(void))GetProcAddress(host, "start"))(argv[1]);
    if (argc > 2) return 0;
    FreeLibrary(host);
    Sleep(200); /* The threads end now, and their code must still be there. */
    return 0;
}
#endif
