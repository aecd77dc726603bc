/* Shaders, input layouts, the queue of compiles and a recording, from C.
 *
 *   shaders SHADER_FOLDER [exit]       With `exit` it leaves while its threads are compiling. */
#include <d3dstate.h>
#include <d3dstate_descs.h>

#include "../../examples/host.h"

#define OK(call) REQUIRE((call) == D3DSTATE_S_OK)

static Host host;
static d3dstate_device *device;

static d3dstate_shader_object *load(const char *folder, const char *name, uint32_t stage, uint32_t constant) {
    const VkSpecializationMapEntry entry = {0, 0, sizeof constant};
    const VkSpecializationInfo specialization = {1, &entry, sizeof constant, &constant};
    d3dstate_shader desc = {.size = sizeof desc, .stage = stage, .specialization = &specialization};
    const d3dstate_pipeline_base base = {.size = sizeof base, .layout = host.layout};
    d3dstate_shader_object *shader;
    desc.code = host_read_spirv(folder, name, &desc.code_size);
    OK(d3dstate_create_shader_object(device, &desc, &base, &shader));
    free((void *)desc.code);
    return shader;
}

/* A triangle over the whole target, from byte 16 on. Each position is followed by a colour and 16 other bytes. */
static VkBuffer create_vertices(VkDeviceMemory *memory) {
    const float floats[] = {
        9, 9, 9, 9,
        -1, -1, 0, 1, 0, 0, 0, 1, 9, 9, 9, 9,
        -1, 3, 0, 1, 0, 0, 0, 1, 9, 9, 9, 9,
        3, -1, 0, 1, 0, 0, 0, 1, 9, 9, 9, 9};
    VkBuffer buffer;
    VkMemoryRequirements needs;
    void *mapped;
    INFO(VkBufferCreateInfo, info, BUFFER_CREATE_INFO);
    info.size = sizeof floats, info.usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT;
    VK(vkCreateBuffer(host.device, &info, NULL, &buffer));
    vkGetBufferMemoryRequirements(host.device, buffer, &needs);
    *memory = host_allocate(&host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK(vkBindBufferMemory(host.device, buffer, *memory, 0));
    VK(vkMapMemory(host.device, *memory, 0, sizeof floats, 0, &mapped));
    memcpy(mapped, floats, sizeof floats);
    return buffer;
}

static void open_device(const d3dstate_device_options *options) {
    d3dstate_adapters *adapters;
    d3dstate_requirements *requirements;
    uint64_t enabled;
    INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
    host_open(&host, 0, NULL);
    info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue;
    OK(d3dstate_adopt_adapters_with_version(vkGetInstanceProcAddr, host.instance, VK_API_VERSION_1_3, 1, &host.physical_device, &adapters));
    OK(d3dstate_create_requirements(adapters, 0, 0, &requirements));
    OK(d3dstate_requirements_add_to(requirements, &info, &enabled));
    VK(vkCreateDevice(host.physical_device, &info, NULL, &host.device));
    OK(d3dstate_adopt_device(adapters, 0, host.device, vkGetDeviceProcAddr, enabled, options, &device));
    d3dstate_requirements_release(requirements);
    d3dstate_adapters_release(adapters);
    host_create_resources(&host, 1, 1);
}

static d3dstate_input_layout *create_layout(void) {
    enum { R32G32B32A32_FLOAT = 2 };
    D3D11_INPUT_ELEMENT_DESC elements[] = {
        {"Position", 0, R32G32B32A32_FLOAT, 0, 0, D3D11_INPUT_PER_VERTEX_DATA, 0},
        {"COLOR", 0, R32G32B32A32_FLOAT, 0, D3D11_APPEND_ALIGNED_ELEMENT, D3D11_INPUT_PER_VERTEX_DATA, 0}};
    const d3dstate_signature_element inputs[] = {{"POSITION", 0, 0}, {"COLOR", 0, 1}};
    const d3dstate_signature listed = {sizeof listed, 2, inputs, NULL, 0}, damaged = {sizeof damaged, 0, NULL, "DXBC", 4};
    d3dstate_input_layout *layout, *refused;
    OK(d3dstate_create_input_layout_from_elements(device, elements, 2, &listed, &layout));
    REQUIRE(d3dstate_create_input_layout_from_elements(device, elements, 2, &listed, NULL) == D3DSTATE_S_FALSE);
    REQUIRE(d3dstate_create_input_layout_from_elements(device, elements, 1, &listed, NULL) == D3DSTATE_E_INVALIDARG);
    REQUIRE(strstr(d3dstate_last_error(), "COLOR"));
    REQUIRE(d3dstate_create_input_layout_from_elements(device, NULL, 0, &listed, NULL) == D3DSTATE_E_INVALIDARG);
    REQUIRE(d3dstate_create_input_layout_from_elements(device, elements, 2, &damaged, NULL) == D3DSTATE_E_INVALIDARG);
    elements[1].SemanticName = NULL;
    REQUIRE(d3dstate_create_input_layout_from_elements(device, elements, 2, &listed, &refused) == D3DSTATE_E_INVALIDARG);
    REQUIRE(!refused && strstr(d3dstate_last_error(), "[1].SemanticName"));
    return layout;
}

static void check_layout_in_vulkans_terms(void) {
    const VkVertexInputBindingDescription binding = {0, 0, VK_VERTEX_INPUT_RATE_VERTEX};
    const VkVertexInputAttributeDescription attribute = {0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0};
    const d3dstate_input_layout_desc desc = {sizeof desc, 1, 1, 0, &binding, &attribute, NULL};
    d3dstate_input_layout *first, *second;
    OK(d3dstate_create_input_layout(device, &desc, &first));
    OK(d3dstate_create_input_layout(device, &desc, &second));
    REQUIRE(first == second);
    d3dstate_input_layout_release(first);
    d3dstate_input_layout_release(second);
}

/* It is registered before the library's own handler, and so runs after it. */
static void check_at_exit(void) {
    uint32_t pending;
    if (d3dstate_device_get_pending_compiles(device, &pending) != D3DSTATE_S_OK || pending) _Exit(1);
}

int main(int argc, char **argv) {
    d3dstate_attachments pass = {.size = sizeof pass, .color_formats = {28}, .color_vk_formats = {VK_FORMAT_R8G8B8A8_UNORM}};
    pass.render_area.extent = (VkExtent2D){2, 1};
    const D3D11_VIEWPORT viewport = {0, 0, 1, 1, 0, 1};
    const uint32_t stride = 48, one = 1;
    const uint64_t offset = 16;
    const d3dstate_device_options options = {.size = sizeof options, .flags = argc > 2 ? 0 : D3DSTATE_DEVICE_NO_COMPILE_THREADS};
    open_device(&options);
    if (host.render_pass)
        OK(d3dstate_device_register_render_pass(device, host_render_pass_info(&host), &pass.render_pass));
    if (argc > 2) atexit(check_at_exit);

    d3dstate_shader_object *vertex = load(argv[1], "smooth.vert", VK_SHADER_STAGE_VERTEX_BIT, 0), *got;
    d3dstate_shader_object *pixel = load(argv[1], "smooth.frag", VK_SHADER_STAGE_FRAGMENT_BIT, 0);
    d3dstate_input_layout *layout, *got_layout;
    d3dstate_context *context;
    VkDeviceMemory memory;
    VkBuffer buffer = create_vertices(&memory);
    REQUIRE(load(argv[1], "smooth.vert", VK_SHADER_STAGE_VERTEX_BIT, 0) == vertex);
    d3dstate_shader_object_release(vertex);
    check_layout_in_vulkans_terms();
    layout = create_layout();
    OK(d3dstate_create_context(device, &context));
    OK(d3dstate_context_set_shader(context, VK_SHADER_STAGE_VERTEX_BIT, vertex));
    OK(d3dstate_context_set_shader(context, VK_SHADER_STAGE_FRAGMENT_BIT, pixel));
    REQUIRE(d3dstate_context_set_shader(context, VK_SHADER_STAGE_GEOMETRY_BIT, pixel) == D3DSTATE_E_INVALIDARG);
    OK(d3dstate_context_set_input_layout(context, layout));
    OK(d3dstate_context_set_vertex_buffers(context, 0, 1, &buffer, &stride, &offset, NULL));
    OK(d3dstate_context_set_specialization_constants(context, VK_SHADER_STAGE_FRAGMENT_BIT, 1, &one));
    OK(d3dstate_context_set_viewports(context, 1, &viewport));
    OK(d3dstate_context_set_topology(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST));
    for (uint32_t n = 0; argc > 2; n++) {
        OK(d3dstate_context_set_specialization_constants(context, VK_SHADER_STAGE_ALL_GRAPHICS, 1, &n));
        REQUIRE(d3dstate_context_precompile(context, &pass) >= 0);
        if (n == 500) return 0;
    }

    OK(d3dstate_context_get_shader(context, VK_SHADER_STAGE_FRAGMENT_BIT, &got));
    OK(d3dstate_context_get_input_layout(context, &got_layout));
    REQUIRE(got == pixel && got_layout == layout);
    OK(d3dstate_shader_object_add_ref(vertex));
    OK(d3dstate_input_layout_add_ref(layout));
    for (int reference = 0; reference < 2; reference++) d3dstate_shader_object_release(vertex), d3dstate_shader_object_release(pixel);
    for (int reference = 0; reference < 3; reference++) d3dstate_input_layout_release(layout);

    uint32_t pending, color;
    d3dstate_pipeline_key key;
    d3dstate_counters counters = {.size = sizeof counters};
    OK(d3dstate_context_get_pipeline_key(context, &pass, NULL, &key));
    REQUIRE(d3dstate_pipeline_key_is_dual_source(&key) == D3DSTATE_S_FALSE);
    REQUIRE(d3dstate_context_precompile(context, &pass) == D3DSTATE_S_FALSE);
    host_begin(&host, NULL);
    OK(d3dstate_context_begin_recording(context, host.commands));
    OK(d3dstate_context_begin_pass(context, &pass));
    OK(d3dstate_context_set_blocking(context, 0));
    REQUIRE(d3dstate_context_prepare_draw(context) == D3DSTATE_E_NOT_READY);
    OK(d3dstate_device_get_pending_compiles(device, &pending));
    REQUIRE(pending > 0);
    OK(d3dstate_device_run_compile(device));
    OK(d3dstate_device_finish_compiles(device));
    REQUIRE(d3dstate_device_run_compile(device) == D3DSTATE_S_FALSE);
    OK(d3dstate_context_precompile(context, &pass));
    OK(d3dstate_context_prepare_instanced_draw(context, 0));
    vkCmdDraw(host.commands, 3, 1, 0, 0);
    VkSampler sampler;
    d3dstate_recording *recording;
    OK(d3dstate_context_get_vk_sampler(context, NULL, NULL, &sampler, NULL));
    OK(d3dstate_context_end_recording(context, &recording));
    OK(d3dstate_context_clear_state(context));
    OK(d3dstate_recording_submit(recording, 1));
    d3dstate_recording_release(recording);
    host_finish(&host, &color);
    OK(d3dstate_device_complete_submission(device, 1));
    OK(d3dstate_device_get_counters(device, &counters));
    REQUIRE(color == 0xff0000ff && counters.draws_not_ready == 1 && !counters.draw_compiles && counters.background_compiles);

    d3dstate_context_release(context);
    d3dstate_device_release(device);
    vkDestroyBuffer(host.device, buffer, NULL);
    vkFreeMemory(host.device, memory, NULL);
    host_close(&host);
    return 0;
}
