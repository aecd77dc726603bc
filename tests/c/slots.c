/* Every function for slots, from C. With THROUGH_THE_LAYER they come from the layer's table.
 *
 *   slots SHADER_FOLDER [LAYER]... */
#include <d3dstate_descs.h>
#include <d3dstate_layer.h>

#include "../../examples/host.h"

#ifdef THROUGH_THE_LAYER
static const d3dstate_api *api;
#define API(name) api->name
#else
#define API(name) d3dstate_##name
#endif
#define OK(call) ((call) == D3DSTATE_S_OK ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, API(last_error)()), exit(1)))
#define REFUSED(call, words) REQUIRE((call) == D3DSTATE_E_INVALIDARG && strstr(API(last_error)(), words))

enum { PS = VK_SHADER_STAGE_FRAGMENT_BIT, PIXELS = 6 };
/* The buffer has blue and green constants, a UAV and its counter. */
enum { BLUE = 0, GREEN = 256, UAV = 512, COUNTER = 768, BYTES = 1024 };

static Host host;
static d3dstate_device *device;
static d3dstate_context *context;
static d3dstate_attachments pass = {
    .size = sizeof pass, .color_formats = {28}, .color_vk_formats = {VK_FORMAT_R8G8B8A8_UNORM}};

/* Two samplers are too few for this test, so that a draw finds them busy. */
static void open_device(uint32_t layer_count, const char *const *layers) {
    d3dstate_device_options options = {.size = sizeof options, .max_samplers = 2};
    VkPhysicalDeviceFeatures features = {.fragmentStoresAndAtomics = VK_TRUE};
    d3dstate_adapters *adapters;
    uint64_t enabled;
    INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
    host_open(&host, layer_count, layers);
    info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue, info.pEnabledFeatures = &features;
#ifdef THROUGH_THE_LAYER
    /* The layer adds no feature for slots, so the program enables the one that they need. */
    const char *extension = D3DSTATE_EXTENSION_NAME;
    INFO(VkPhysicalDeviceVulkan13Features, vulkan13, PHYSICAL_DEVICE_VULKAN_1_3_FEATURES);
    vulkan13.dynamicRendering = features.robustBufferAccess = VK_TRUE;
    info.pNext = host_render_pass_info(&host) ? NULL : &vulkan13;
    info.enabledExtensionCount = 1, info.ppEnabledExtensionNames = &extension;
    VK(vkCreateDevice(host.physical_device, &info, NULL, &host.device));
    d3dstate_layer_query query = {
        sizeof query, D3DSTATE_API_VERSION, vkGetInstanceProcAddr, host.instance, host.physical_device, NULL, 0};
    VK(((PFN_vkGetStateApiD3DSTATE)vkGetDeviceProcAddr(host.device, "vkGetStateApiD3DSTATE"))(host.device, &query));
    api = query.api, enabled = query.enabled_features;
    options.slot_features = D3DSTATE_SLOT_FEATURE_ROBUST_BUFFER_ACCESS;
#endif
    OK(API(adopt_adapters_with_version)(
        vkGetInstanceProcAddr, host.instance, VK_API_VERSION_1_3, 1, &host.physical_device, &adapters));
#ifndef THROUGH_THE_LAYER
    d3dstate_requirements *requirements;
    OK(d3dstate_create_requirements(adapters, 0, 0, &requirements));
    OK(d3dstate_requirements_add_to_with_slots(requirements, &info, &enabled, &options.slot_features));
    REQUIRE(options.slot_features & D3DSTATE_SLOT_FEATURE_ROBUST_BUFFER_ACCESS);
    VK(vkCreateDevice(host.physical_device, &info, NULL, &host.device));
    d3dstate_requirements_release(requirements);
#endif
    OK(API(adopt_device)(adapters, 0, host.device, vkGetDeviceProcAddr, enabled, &options, &device));
    API(adapters_release)(adapters);
    host_create_resources(&host, PIXELS, 1);
    pass.render_area.extent = host.size;
    if (host.render_pass) OK(API(device_register_render_pass)(device, host_render_pass_info(&host), &pass.render_pass));
}

static void set_up_slots(void) {
    VkQueue queue;
    INFO(VkCommandBufferBeginInfo, begin, COMMAND_BUFFER_BEGIN_INFO);
    INFO(VkSubmitInfo, submit, SUBMIT_INFO);
    submit.commandBufferCount = 1, submit.pCommandBuffers = &host.commands;
    VK(vkBeginCommandBuffer(host.commands, &begin));
    OK(API(device_record_slot_setup)(device, host.commands));
    VK(vkEndCommandBuffer(host.commands));
    vkGetDeviceQueue(host.device, 0, 0, &queue);
    VK(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE));
    VK(vkQueueWaitIdle(queue));
}

static VkBuffer create_buffer(VkDeviceMemory *memory, void **mapped) {
    VkBuffer buffer;
    VkMemoryRequirements needs;
    INFO(VkBufferCreateInfo, info, BUFFER_CREATE_INFO);
    info.size = BYTES, info.usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
    VK(vkCreateBuffer(host.device, &info, NULL, &buffer));
    vkGetBufferMemoryRequirements(host.device, buffer, &needs);
    *memory = host_allocate(&host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK(vkBindBufferMemory(host.device, buffer, *memory, 0));
    VK(vkMapMemory(host.device, *memory, 0, BYTES, 0, mapped));
    float *floats = memset(*mapped, 0, BYTES);
    floats[BLUE / 4 + 2] = floats[GREEN / 4 + 1] = 1;
    return buffer;
}

/* Gives the slots that the shader uses. */
static d3dstate_used_slots set_shader(const char *folder, const char *name, uint32_t stage) {
    d3dstate_register_range registers[] = {
        {D3DSTATE_REGISTER_CONSTANT_BUFFER, 0, 14, 0, 0}, {D3DSTATE_REGISTER_SHADER_RESOURCE, 0, 128, 0, 100},
        {D3DSTATE_REGISTER_SAMPLER, 0, 16, 0, 300},       {D3DSTATE_REGISTER_UNORDERED_ACCESS, 0, 64, 0, 400},
        {D3DSTATE_REGISTER_UAV_COUNTER + 1, 0, 64, 1, 0}};
    d3dstate_shader desc = {.size = sizeof desc, .stage = stage, .registers = registers, .register_count = 5};
    d3dstate_used_slots used = {.size = sizeof used};
    d3dstate_shader_object *shader;
    desc.code = host_read_spirv(folder, name, &desc.code_size);
    REFUSED(API(create_shader_object)(device, &desc, NULL, &shader), "registers[4].kind");
    registers[4].kind = D3DSTATE_REGISTER_UAV_COUNTER;
    OK(API(create_shader_object)(device, &desc, NULL, &shader));
    OK(API(shader_object_get_used_slots)(shader, &used));
    OK(API(context_set_shader)(context, stage, shader));
    API(shader_object_release)(shader);
    free((void *)desc.code);
    return used;
}

/* Each bias gives another sampler. Only the slot holds it afterwards. */
static void set_sampler(float bias) {
    const uint32_t wrap = D3D11_TEXTURE_ADDRESS_WRAP;
    const D3D11_SAMPLER_DESC desc = {.AddressU = wrap, .AddressV = wrap, .AddressW = wrap, .MipLODBias = bias};
    d3dstate_sampler *samplers[2] = {NULL, NULL}, *got;
    uint32_t count;
    OK(API(d3d11_create_sampler_state)(device, &desc, &samplers[1]));
    REFUSED(API(context_set_samplers)(context, PS, 15, 2, samplers), "17");
    OK(API(context_set_samplers)(context, PS, 14, 2, samplers));
    OK(API(context_get_sampler)(context, PS, 15, &got, &count));
    REQUIRE(got == samplers[1] && count == 2);
    API(sampler_release)(got);
    API(sampler_release)(samplers[1]);
    OK(API(context_get_sampler)(context, PS, 14, &got, NULL));
    REQUIRE(!got);
}

static void begin(uint64_t submission) {
    host_begin(&host, NULL);
    OK(API(context_begin)(context, host.commands, submission));
    OK(API(context_begin_pass)(context, &pass));
}

static void draw(int pixel) {
    const D3D11_VIEWPORT viewport = {(float)pixel, 0, 1, 1, 0, 1};
    OK(API(context_set_viewports)(context, 1, &viewport));
    OK(API(context_prepare_draw)(context));
    vkCmdDraw(host.commands, 3, 1, 0, 0);
}

static void check_views_and_constants(const char *folder, VkBuffer buffer) {
    const uint32_t first = GREEN / 16, sixteen = 16, one = 1;
    const d3dstate_constant_buffer constants = {buffer, BLUE, UAV};
    d3dstate_resource_view_desc desc = {
        .size = sizeof desc, .view_type = VK_IMAGE_VIEW_TYPE_2D, .image_view = host.texture.view,
        .format = VK_FORMAT_R8G8B8A8_UNORM};
    d3dstate_resource_view red;
    const d3dstate_resource_view *views[2] = {NULL, &red};
    REFUSED(API(create_resource_view)(device, &desc, &red), "layout");
    desc.layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    OK(API(create_resource_view)(device, &desc, &red));
    const d3dstate_used_slots used = set_shader(folder, "test/slots.frag", PS);
    REQUIRE(used.constant_buffers == 1 << 13 && used.samplers == 1 << 15 && !used.unordered_access_views);
    REQUIRE(!used.shader_resources[0] && used.shader_resources[1] == UINT64_C(1) << 63);

    begin(1);
    set_sampler(1);
    REFUSED(API(context_set_shader_resources)(context, PS, 127, 2, views), "129");
    OK(API(context_set_shader_resources)(context, PS, 126, 2, views));
    draw(0);
    OK(API(context_set_constant_buffers)(context, PS, 13, 1, &constants, NULL, NULL));
    draw(1);
    REFUSED(API(context_set_constant_buffers)(context, PS, 13, 1, &constants, &one, &sixteen), "FirstConstant");
    REFUSED(API(context_set_constant_buffers)(context, PS, 13, 1, &constants, &first, NULL), "constant_counts");
    OK(API(context_set_constant_buffers)(context, PS, 13, 1, &constants, &first, &sixteen));
    draw(2);
    OK(API(context_set_shader_resources)(context, PS, 0, 128, NULL));
    draw(3);
    OK(API(context_set_shader_resources)(context, PS, 127, 1, &views[1]));
    OK(API(context_set_constant_buffers)(context, PS, 0, 14, NULL, NULL, NULL));
    draw(4);

    /* The empty slot has taken the other VkSampler. */
    uint32_t pixels[PIXELS];
    const uint32_t expected[PIXELS] = {0xff0000ff, 0xffff00ff, 0xff00ffff, 0x0000ff00, 0xff0000ff, 0};
    set_sampler(2);
    REQUIRE(API(context_prepare_draw)(context) == D3DSTATE_E_SAMPLERS_BUSY && API(last_wait_for)() == 1);
    host_finish(&host, pixels);
    OK(API(device_complete_submission)(device, 1));
    REQUIRE(!memcmp(pixels, expected, sizeof pixels));
}

static void check_uavs(const char *folder, VkBuffer buffer, const uint32_t *words) {
    d3dstate_resource_view_desc desc = {.size = sizeof desc, .buffer = {buffer, UAV, 16}};
    d3dstate_resource_view uav, counter;
    const d3dstate_resource_view *uavs[1] = {&uav}, *counters[1] = {&counter};
    uint32_t pixels[PIXELS];
    OK(API(create_resource_view)(device, &desc, &uav));
    desc.buffer = (VkDescriptorBufferInfo){buffer, COUNTER, 4};
    OK(API(create_resource_view)(device, &desc, &counter));
    const d3dstate_used_slots used = set_shader(folder, "test/appending.frag", PS);
    REQUIRE(used.unordered_access_views == 2 && used.uav_counters == 2 && !used.constant_buffers);

    begin(2);
    REFUSED(API(context_set_uav_counters)(context, 64, 1, counters), "65");
    OK(API(context_set_unordered_access_views)(context, 1, 1, uavs));
    OK(API(context_set_uav_counters)(context, 1, 1, counters));
    draw(0);
    host_finish(&host, pixels);
    OK(API(device_complete_submission)(device, 2));
    REQUIRE(words[UAV / 4] == 27 && words[UAV / 4 + 1] == 0 && words[COUNTER / 4] == 1);
}

int main(int argc, char **argv) {
    d3dstate_counters counters = {.size = sizeof counters};
    VkDeviceMemory memory;
    void *mapped;
    REQUIRE(argc > 1);
    open_device((uint32_t)argc - 2, (const char *const *)argv + 2);
    set_up_slots();
    const VkBuffer buffer = create_buffer(&memory, &mapped);
    OK(API(create_context)(device, &context));
    OK(API(context_set_topology)(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST));
    set_shader(argv[1], "example/cover.vert", VK_SHADER_STAGE_VERTEX_BIT);
    check_views_and_constants(argv[1], buffer);
    check_uavs(argv[1], buffer, mapped);
    OK(API(device_get_counters)(device, &counters));
    REQUIRE(counters.descriptor_sets >= 6);

    API(context_release)(context);
    OK(API(device_destroy)(device));
    vkDestroyBuffer(host.device, buffer, NULL);
    vkFreeMemory(host.device, memory, NULL);
    host_close(&host);
    return 0;
}
