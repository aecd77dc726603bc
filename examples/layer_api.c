/* A translator that links only the Vulkan loader, and gets d3dstate from the layer's device extension.
 *
 *   cc -std=c99 -Iinclude examples/layer_api.c -lvulkan -o layer_api
 *   d3dstate run -- ./layer_api shaders/example
 *
 * Further arguments name layers to enable, the one nearest to the program first. */
#include <d3dstate_descs.h>
#include <d3dstate_layer.h>

#include "host.h"

static const d3dstate_api *api;
#define OK(call) ((call) >= 0 ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, api->last_error()), exit(1)))

static d3dstate_device *open_device(Host *host) {
    /* The program enables only what it uses itself, and what slots need. The layer adds the rest. */
    const char *extension = D3DSTATE_EXTENSION_NAME;
    INFO(VkPhysicalDeviceVulkan13Features, vulkan13, PHYSICAL_DEVICE_VULKAN_1_3_FEATURES);
    INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
    const VkPhysicalDeviceFeatures for_slots = {.robustBufferAccess = VK_TRUE};
    info.pEnabledFeatures = &for_slots;
    vulkan13.dynamicRendering = VK_TRUE;
    info.pNext = host_render_pass_info(host) ? NULL : &vulkan13;
    info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue;
    info.enabledExtensionCount = 1, info.ppEnabledExtensionNames = &extension;
    VK(vkCreateDevice(host->physical_device, &info, NULL, &host->device));

    PFN_vkGetStateApiD3DSTATE get_api =
        (PFN_vkGetStateApiD3DSTATE)vkGetDeviceProcAddr(host->device, "vkGetStateApiD3DSTATE");
    d3dstate_layer_query query = {
        sizeof query, D3DSTATE_API_VERSION, vkGetInstanceProcAddr, host->instance, host->physical_device, NULL, 0};
    REQUIRE(get_api);
    VK(get_api(host->device, &query));
    api = query.api;
    printf("features 0x%llx\n", (unsigned long long)query.enabled_features);

    /* With the program's own proc-addr functions, d3dstate's calls pass through every layer. */
    d3dstate_adapters *adapters;
    d3dstate_device *device;
    const d3dstate_device_options options = {
        .size = sizeof options, .slot_features = D3DSTATE_SLOT_FEATURE_ROBUST_BUFFER_ACCESS};
    OK(api->adopt_adapters_with_version(vkGetInstanceProcAddr, host->instance, VK_API_VERSION_1_3, 1, &host->physical_device, &adapters));
    OK(api->adopt_device(adapters, 0, host->device, vkGetDeviceProcAddr, query.enabled_features, &options, &device));
    api->adapters_release(adapters);
    return device;
}

int main(int argc, char **argv) {
    Host host;
    REQUIRE(argc > 1);
    host_open(&host, (uint32_t)argc - 2, (const char *const *)argv + 2);
    d3dstate_device *device = open_device(&host);
    host_create_resources(&host, 2, 1);
    host_begin_commands(&host);
    OK(api->device_record_slot_setup(device, host.commands));
    host_begin_pass(&host, NULL);

    /* The pixel shader has t0 and s0 together, at binding 0 of set 0. */
    const d3dstate_register_range registers[] = {
        {D3DSTATE_REGISTER_SHADER_RESOURCE, 0, 1, 0, 0}, {D3DSTATE_REGISTER_SAMPLER, 0, 1, 0, 0}};
    d3dstate_shader shaders[2] = {
        {.size = sizeof *shaders, .stage = VK_SHADER_STAGE_VERTEX_BIT},
        {.size = sizeof *shaders, .stage = VK_SHADER_STAGE_FRAGMENT_BIT, .registers = registers, .register_count = 2},
    };
    shaders[0].code = host_read_spirv(argv[1], "cover.vert", &shaders[0].code_size);
    shaders[1].code = host_read_spirv(argv[1], "sampled.frag", &shaders[1].code_size);
    d3dstate_program_desc desc = {.size = sizeof desc, .shaders = shaders, .shader_count = 2};
    d3dstate_attachments attachments = {
        .size = sizeof attachments,
        .color_formats = {28 /* DXGI_FORMAT_R8G8B8A8_UNORM */},
        .color_vk_formats = {VK_FORMAT_R8G8B8A8_UNORM},
        .render_area = {.extent = host.size},
    };
    d3dstate_program *program;
    d3dstate_context *context;
    OK(api->create_program(device, &desc, &program));
    OK(api->create_context(device, &context));
    OK(api->context_begin(context, host.commands, 1));
    if (host.render_pass)
        OK(api->device_register_render_pass(device, host_render_pass_info(&host), &attachments.render_pass));
    OK(api->context_begin_pass(context, &attachments));
    OK(api->context_set_program(context, program));
    OK(api->context_set_topology(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST));

    const d3dstate_resource_view_desc texture = {
        .size = sizeof texture, .image_view = host.texture.view, .view_type = VK_IMAGE_VIEW_TYPE_2D,
        .format = VK_FORMAT_R8G8B8A8_UNORM, .layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    d3dstate_resource_view view;
    const d3dstate_resource_view *views[] = {&view};
    OK(api->create_resource_view(device, &texture, &view));
    OK(api->context_set_shader_resources(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 1, views));

    /* The left pixel clamps to the red texture, and the right one reads the white border. */
    for (int pixel = 0; pixel < 2; pixel++) {
        const uint32_t mode = pixel ? D3D11_TEXTURE_ADDRESS_BORDER : D3D11_TEXTURE_ADDRESS_CLAMP;
        const D3D11_SAMPLER_DESC wanted = {
            .AddressU = mode, .AddressV = mode, .AddressW = mode, .BorderColor = {1, 1, 1, 1}};
        const D3D11_VIEWPORT viewport = {(float)pixel, 0, 1, 1, 0, 1};
        d3dstate_sampler *sampler;
        OK(api->d3d11_create_sampler_state(device, &wanted, &sampler));
        OK(api->context_set_samplers(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 1, &sampler));
        api->sampler_release(sampler);
        OK(api->context_set_viewports(context, 1, &viewport));
        OK(api->context_prepare_draw(context));
        vkCmdDraw(host.commands, 3, 1, 0, 0);
    }

    uint32_t pixels[2];
    OK(api->context_end(context));
    host_finish(&host, pixels);
    OK(api->device_complete_submission(device, 1));
    printf("left %08x, right %08x\n", pixels[0], pixels[1]);
    REQUIRE(pixels[0] == 0xff0000ff && pixels[1] == 0xffffffff);

    api->context_release(context);
    api->program_release(program);
    OK(api->device_destroy(device));
    host_close(&host);
    free((void *)shaders[0].code);
    free((void *)shaders[1].code);
    return 0;
}
