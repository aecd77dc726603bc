/* Direct3D 9's state, from SetRenderState to the pixels.
 *
 *   cc -std=c99 examples/d3d9.c $(pkg-config --cflags --libs d3dstate vulkan) -o d3d9
 *   ./d3d9 shaders/example */
#include <d3dstate.h>
#include <d3dstate_d3d9_types.h>
#include <d3dstate_descs.h>

#include "host.h"

#define OK(call) ((call) >= 0 ? (void)0 : (fprintf(stderr, "%s: %s\n", #call, d3dstate_last_error()), exit(1)))

enum { D3DFMT_A8B8G8R8 = 32, D3DRTYPE_TEXTURE = 3, D3DCOLORWRITEENABLE_GREEN = 2 };

/* The pixel shader has its texture and sampler 0 together, at binding 0 of set 0. */
static const d3dstate_register_range registers[] = {
    {D3DSTATE_REGISTER_SHADER_RESOURCE, 0, 1, 0, 0}, {D3DSTATE_REGISTER_SAMPLER, 0, 1, 0, 0}};

static Host host;
static d3dstate_device *device;
static d3dstate_context *context;
static d3dstate_d3d9_state *state;

static void create_device(void) {
    d3dstate_adapters *adapters;
    d3dstate_requirements *requirements;
    uint64_t enabled;
    d3dstate_device_options with_slots = {.size = sizeof with_slots};
    INFO(VkDeviceCreateInfo, info, DEVICE_CREATE_INFO);
    info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &host_queue;
    host_open(&host, 0, NULL);
    OK(d3dstate_adopt_adapters_with_version(vkGetInstanceProcAddr, host.instance, VK_API_VERSION_1_3, 1, &host.physical_device, &adapters));
    OK(d3dstate_create_requirements(adapters, 0, 0, &requirements));
    OK(d3dstate_requirements_add_to_with_slots(requirements, &info, &enabled, &with_slots.slot_features));
    VK(vkCreateDevice(host.physical_device, &info, NULL, &host.device));
    OK(d3dstate_adopt_device(adapters, 0, host.device, vkGetDeviceProcAddr, enabled, &with_slots, &device));
    d3dstate_requirements_release(requirements);
    d3dstate_adapters_release(adapters);
    host_create_resources(&host, 2, 1);

    const d3dstate_d3d9_target target = {.size = sizeof target, .width = 2, .height = 1, .format = D3DFMT_A8B8G8R8};
    const d3dstate_d3d9_options options = {.size = sizeof options, .back_buffer = &target};
    OK(d3dstate_d3d9_create_state(device, &options, &state));
    OK(d3dstate_create_context(device, &context));
}

static void begin_scene(void) {
    d3dstate_attachments attachments = {
        .size = sizeof attachments, .flags = D3DSTATE_ATTACHMENTS_D3D9_FORMATS, .render_area.extent = host.size,
        .color_formats = {D3DFMT_A8B8G8R8}, .color_vk_formats = {VK_FORMAT_R8G8B8A8_UNORM}};
    if (host.render_pass)
        OK(d3dstate_device_register_render_pass(device, host_render_pass_info(&host), &attachments.render_pass));
    host_begin_commands(&host);
    OK(d3dstate_device_record_slot_setup(device, host.commands));
    host_begin_pass(&host, NULL);
    OK(d3dstate_context_begin(context, host.commands, 1));
    OK(d3dstate_context_begin_pass(context, &attachments));
}

static void set_shader(uint32_t stage, const char *folder, const char *name) {
    d3dstate_shader desc = {.size = sizeof desc, .stage = stage, .registers = registers, .register_count = 2};
    d3dstate_shader_object *shader;
    desc.code = host_read_spirv(folder, name, &desc.code_size);
    OK(d3dstate_create_shader_object(device, &desc, NULL, &shader));
    OK(d3dstate_context_set_shader(context, stage, shader));
    d3dstate_shader_object_release(shader);
    free((void *)desc.code);
}

static void set_texture(void) {
    const d3dstate_resource_view_desc desc = {
        .size = sizeof desc, .image_view = host.texture.view, .view_type = VK_IMAGE_VIEW_TYPE_2D,
        .format = VK_FORMAT_R8G8B8A8_UNORM, .layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    d3dstate_resource_view view;
    const d3dstate_resource_view *views[] = {&view};
    OK(d3dstate_create_resource_view(device, &desc, &view));
    OK(d3dstate_context_set_shader_resources(context, VK_SHADER_STAGE_FRAGMENT_BIT, 0, 1, views));
    OK(d3dstate_d3d9_set_texture(state, 0, D3DFMT_A8B8G8R8, D3DRTYPE_TEXTURE, 0));
}

static void draw_primitive(uint32_t type, uint32_t vertex_count) {
    if (d3dstate_d3d9_shader_state_changed(state) == D3DSTATE_S_OK) {
        /* A translator picks its shaders' variants here. These shaders have no alpha test. */
        d3dstate_d3d9_shader_state needs = {.size = sizeof needs};
        OK(d3dstate_d3d9_get_shader_state(state, &needs));
        REQUIRE(needs.alpha_func == D3DCMP_ALWAYS);
    }
    OK(d3dstate_context_set_d3d9_state(context, state, type, 0));
    OK(d3dstate_context_prepare_draw(context));
    vkCmdDraw(host.commands, vertex_count, 1, 0, 0);
}

int main(int argc, char **argv) {
    const char *folder = argc > 1 ? argv[1] : "shaders/example";
    const D3D11_RECT right_half = {1, 0, 2, 1};
    uint32_t pixels[2];
    create_device();
    begin_scene();
    set_shader(VK_SHADER_STAGE_VERTEX_BIT, folder, "cover.vert");
    set_shader(VK_SHADER_STAGE_FRAGMENT_BIT, folder, "sampled.frag");

    /* What a game would do: the red texture everywhere, and then the green of a white border added on the right. */
    set_texture();
    draw_primitive(D3DPT_TRIANGLELIST, 3);
    OK(d3dstate_d3d9_set_sampler_state(state, 0, D3DSAMP_ADDRESSU, D3DTADDRESS_BORDER));
    OK(d3dstate_d3d9_set_sampler_state(state, 0, D3DSAMP_BORDERCOLOR, 0xffffffff));
    OK(d3dstate_d3d9_set_render_state(state, D3DRS_ALPHABLENDENABLE, 1));
    OK(d3dstate_d3d9_set_render_state(state, D3DRS_DESTBLEND, D3DBLEND_ONE));
    OK(d3dstate_d3d9_set_render_state(state, D3DRS_COLORWRITEENABLE, D3DCOLORWRITEENABLE_GREEN));
    OK(d3dstate_d3d9_set_render_state(state, D3DRS_SCISSORTESTENABLE, 1));
    OK(d3dstate_d3d9_set_scissor_rect(state, &right_half));
    draw_primitive(D3DPT_TRIANGLEFAN, 3);

    OK(d3dstate_context_end(context));
    host_finish(&host, pixels);
    OK(d3dstate_device_complete_submission(device, 1));
    printf("left %08x, right %08x\n", pixels[0], pixels[1]);
    d3dstate_d3d9_state_release(state);
    d3dstate_context_release(context);
    OK(d3dstate_device_destroy(device));
    host_close(&host);
    return 0;
}
