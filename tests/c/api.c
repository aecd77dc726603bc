/* The C API's own behaviour: counts, the host slot, sized structs, callbacks and the calls that only wrap others. */
#include <d3dstate.h>
#include <d3dstate_descs.h>

#include "../../examples/host.h"

#define OK(call) REQUIRE((call) == D3DSTATE_S_OK)
#define REFUSED(call, words) REQUIRE((call) == D3DSTATE_E_INVALIDARG && strstr(d3dstate_last_error(), words))

static const D3D11_SAMPLER_DESC linear = {0x15, 3, 3, 3, 0.5f, 1, 1, {0}, 0, 9};
static const D3D11_RASTERIZER_DESC solid = {3, 1, 0, 0, 0, 0, 1, 0, 0, 0};

static void count_call(void *calls) { ++*(int *)calls; }

static void count_warning(void *calls, uint32_t level, const char *message) {
    REQUIRE(level == D3DSTATE_LOG_WARN && strstr(message, "CullMode is 99"));
    count_call(calls);
}

static void read_bias(void *bias, const VkSamplerCreateInfo *info) { *(float *)bias = info->mipLodBias; }

static void read_border(void *border, const VkSamplerCreateInfo *info) { *(VkBorderColor *)border = info->borderColor; }

static void read_format(void *format, const VkGraphicsPipelineCreateInfo *info) {
    const VkPipelineRenderingCreateInfo *rendering = info->pNext;
    *(VkFormat *)format = info->renderPass ? VK_FORMAT_UNDEFINED : rendering->pColorAttachmentFormats[0];
}

static void find_cull_mode(void *calls, const char *group, const char *name, const char *value, uint32_t dynamic) {
    if (!strcmp(group, "rasterization") && !strcmp(name, "cullMode") && !strcmp(value, "NONE")) *(int *)calls += 1 + dynamic;
}

static void find_empty(void *calls, const char *group, const char *name, const char *value, uint32_t dynamic) {
    (void)name, (void)value, (void)dynamic;
    *(int *)calls += !strcmp(group, "empty");
}

static void objects(d3dstate_device *device) {
    d3dstate_rasterizer *state, *other = (d3dstate_rasterizer *)1;
    D3D11_RASTERIZER_DESC wild = solid;
    D3D11_RASTERIZER_DESC2 read;
    int warnings = 0, destroyed = 0, loser = 0;
    wild.CullMode = 99;
    OK(d3dstate_set_log_callback(D3DSTATE_LOG_WARN, count_warning, &warnings));
    REFUSED(d3dstate_d3d11_create_rasterizer_state(device, &wild, &other), "CullMode is 99");
    REFUSED(d3dstate_set_log_callback(9, count_warning, NULL), "level is 9");
    OK(d3dstate_d3d11_create_rasterizer_state(device, &solid, &state));
    OK(d3dstate_set_log_callback(0, NULL, NULL));
    REFUSED(d3dstate_d3d11_create_rasterizer_state(device, &wild, NULL), "CullMode");
    REQUIRE(warnings == 1 && !other);

    /* A description in a packed struct. */
    char packed[sizeof solid + 1];
    memcpy(packed + 1, &solid, sizeof solid);
    OK(d3dstate_d3d10_create_rasterizer_state(device, (const D3D10_RASTERIZER_DESC *)(packed + 1), &other));
    OK(d3dstate_d3d11_get_rasterizer_desc2(other, &read));
    REQUIRE(other == state && read.CullMode == 1 && d3dstate_rasterizer_add_ref(state) == 3);

    OK(d3dstate_rasterizer_set_host_data(state, &destroyed, count_call));
    REQUIRE(d3dstate_rasterizer_set_host_data(state, &loser, count_call) == D3DSTATE_S_FALSE);
    REQUIRE(d3dstate_rasterizer_get_host_data(state) == &destroyed);
    OK(d3dstate_rasterizer_add_binding(state));
    REQUIRE(d3dstate_rasterizer_release(state) == 2 && d3dstate_rasterizer_release(state) == 1);
    REQUIRE(d3dstate_rasterizer_release(state) == 0);
    /* The binding survives a release too many, and a COM wrapper does not see 0 again. */
    REQUIRE(d3dstate_rasterizer_release(state) == D3DSTATE_RELEASED_TOO_OFTEN);
    REQUIRE(strstr(d3dstate_last_error(), "d3dstate_rasterizer_release: "));
    REQUIRE(d3dstate_rasterizer_add_ref(state) == 1);
    OK(d3dstate_rasterizer_release_binding(state));
    REQUIRE(d3dstate_rasterizer_release_binding(state) == D3DSTATE_E_OUT_OF_ORDER);
    OK(d3dstate_rasterizer_add_binding(state));
    REQUIRE(d3dstate_rasterizer_release(state) == 0);
    REQUIRE(destroyed == 0);
    OK(d3dstate_rasterizer_release_binding(state));
    REQUIRE(destroyed == 1 && loser == 0);
}

static void samplers(d3dstate_device *device) {
    d3dstate_sampler *state;
    d3dstate_pinned_sampler *pin;
    VkSampler pinned, handle;
    uint64_t wait_for = 99;
    float bias = 0;
    OK(d3dstate_d3d11_create_sampler_state(device, &linear, &state));
    OK(d3dstate_sampler_with_create_info_for_view(state, NULL, read_bias, &bias));
    OK(d3dstate_sampler_pin_for_view(state, NULL, &pin, &pinned, NULL));
    REQUIRE(d3dstate_device_get_vk_sampler_for_view(device, NULL, NULL, 1, &handle, &wait_for) == D3DSTATE_E_SAMPLERS_BUSY);
    REQUIRE(bias == 0.5f && pinned && !handle && wait_for == 0 && d3dstate_sampler_release(state) == 0);
    OK(d3dstate_device_begin_submission(device, 2));
    d3dstate_pinned_sampler_release(pin);
    REQUIRE(d3dstate_device_get_vk_sampler_for_view(device, NULL, NULL, 3, &handle, &wait_for) == D3DSTATE_E_SAMPLERS_BUSY);
    REQUIRE(wait_for == 2);
    OK(d3dstate_device_complete_submission(device, 2));
    OK(d3dstate_device_get_vk_sampler_for_view(device, NULL, NULL, 3, &handle, NULL));
    OK(d3dstate_device_complete_submission(device, 3));

    const D3D11_SAMPLER_DESC white = {0, 4, 4, 4, 0, 1, 1, {1, 1, 1, 1}, 0, 9};
    d3dstate_texture_view view = {.size = sizeof view, .format = VK_FORMAT_R8_UINT};
    VkBorderColor border;
    OK(d3dstate_d3d11_create_sampler_state(device, &white, &state));
    OK(d3dstate_sampler_with_create_info_for_view(state, &view, read_border, &border));
    OK(d3dstate_sampler_pin_for_view(state, &view, &pin, &pinned, NULL));
    OK(d3dstate_device_get_vk_sampler_for_view(device, state, &view, 4, &handle, NULL));
    REQUIRE(border == VK_BORDER_COLOR_INT_OPAQUE_WHITE && handle == pinned);
    d3dstate_pinned_sampler_release(pin);
    REFUSED(d3dstate_device_get_vk_sampler_for_view(device, state, NULL, 4, &handle, NULL), "BORDER");
    view.stencil = 1;
    REFUSED(d3dstate_device_get_vk_sampler_for_view(device, state, &view, 4, &handle, NULL), "view.format");
    REFUSED(d3dstate_sampler_pin_for_view(state, NULL, NULL, &pinned, NULL), "out is NULL");
    REQUIRE(!handle && !pinned && d3dstate_sampler_release(state) == 0);
}

static void contexts(d3dstate_device *device) {
    d3dstate_device_info info = {.size = sizeof info};
    d3dstate_attachments pass = {
        .size = sizeof pass, .flags = D3DSTATE_ATTACHMENTS_D3D9_FORMATS, .samples = 4, .color_formats = {22},
        .color_vk_formats = {VK_FORMAT_B8G8R8A8_UNORM}, .render_area = {{0, 0}, {8, 8}}};
    d3dstate_shader_traits traits = {.size = sizeof traits, .output_primitive = 9};
    D3D11_VIEWPORT viewports[2] = {{0, 0, 8, 8, 0, 1}, {1, 1, 1, 1, 1, 1}};
    D3D11_RECT rects[2] = {{0, 0, 8, 8}, {1, 1, 2, 2}};
    d3dstate_context *context;
    d3dstate_rasterizer *state, *bound;
    d3dstate_pipeline_key key, by_default;
    VkFormat format;
    VkCommandPool pool;
    VkCommandBuffer commands;
    uint32_t value = 2;
    float factor[4];
    int found = 0, empty = 0;
    INFO(VkCommandPoolCreateInfo, pool_info, COMMAND_POOL_CREATE_INFO);
    INFO(VkCommandBufferAllocateInfo, allocate, COMMAND_BUFFER_ALLOCATE_INFO);
    INFO(VkCommandBufferBeginInfo, begin, COMMAND_BUFFER_BEGIN_INFO);

    OK(d3dstate_create_context(device, &context));
    OK(d3dstate_d3d11_create_rasterizer_state(device, &solid, &state));
    OK(d3dstate_context_set_rasterizer_state(context, state));
    REQUIRE(d3dstate_rasterizer_release(state) == 0);
    OK(d3dstate_context_get_rasterizer_state(context, &bound));
    REQUIRE(bound == state && d3dstate_rasterizer_release(bound) == 0);
    void *counted;
    for (uint32_t expected = 1; expected <= 2; expected++) {
        OK(d3dstate_context_get_state_counted(context, D3DSTATE_KIND_RASTERIZER, &counted, &value));
        REQUIRE(counted == state && value == expected);
    }
    REQUIRE(d3dstate_rasterizer_release(state) == 1 && d3dstate_rasterizer_release(state) == 0);
    OK(d3dstate_context_get_state_counted(context, D3DSTATE_KIND_BLEND, &counted, &value));
    REQUIRE(!counted && value == 0);
    REFUSED(d3dstate_context_get_state_counted(context, D3DSTATE_KIND_SAMPLER, &counted, &value), "kind is 0");
    REQUIRE(d3dstate_device_destroy(device) == D3DSTATE_E_OUT_OF_ORDER && strstr(d3dstate_last_error(), "rasterizer states: 1"));
    value = 2;
    OK(d3dstate_context_set_viewports(context, 1, viewports));
    OK(d3dstate_context_get_viewports(context, &value, viewports));
    REQUIRE(value == 1 && viewports[0].Width == 8 && viewports[1].Width == 0);
    OK(d3dstate_context_set_viewports(context, 2, viewports));
    OK(d3dstate_context_set_scissor_rects(context, 2, rects));
    viewports[1].Width = 5, rects[1].left = 5;
    OK(d3dstate_context_get_viewports(context, &value, viewports));
    REQUIRE(value == 1 && viewports[1].Width == 5);
    OK(d3dstate_context_get_scissor_rects(context, &value, rects));
    REQUIRE(value == 1 && rects[1].left == 5);
    OK(d3dstate_context_get_viewports(context, &value, NULL));
    REQUIRE(value == 2);
    REFUSED(d3dstate_context_set_viewports(context, UINT32_MAX, viewports), "count is 4294967295");
    d3dstate_blend *blend = (d3dstate_blend *)1;
    d3dstate_depth_stencil *tests = (d3dstate_depth_stencil *)1;
    REFUSED(d3dstate_context_get_blend_state(NULL, &blend, NULL, NULL), "context is NULL");
    REFUSED(d3dstate_context_get_depth_stencil_state(NULL, &tests, NULL), "context is NULL");
    REQUIRE(!blend && !tests);
    OK(d3dstate_context_set_depth_stencil_state(context, NULL, 0x1ff));
    OK(d3dstate_context_get_depth_stencil_state(context, NULL, &value));
    OK(d3dstate_context_get_blend_state(context, NULL, factor, NULL));
    REQUIRE(value == 0xff && factor[3] == 1);
    REFUSED(d3dstate_context_set_topology(context, 0xdeadbeef), "Topology");
    REFUSED(d3dstate_context_set_scissor_rects(context, 1, NULL), "rects is NULL");
    OK(d3dstate_context_set_topology(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST));
    REQUIRE(d3dstate_context_prepare_draw(context) == D3DSTATE_E_OUT_OF_ORDER);

    OK(d3dstate_device_get_info(device, &info));
    REQUIRE(!info.conservative_rasterization_tier == !(info.features & D3DSTATE_FEATURE_CONSERVATIVE_RASTERIZATION));
    pool_info.queueFamilyIndex = info.queue_family;
    VK(vkCreateCommandPool(info.device, &pool_info, NULL, &pool));
    allocate.commandPool = pool, allocate.commandBufferCount = 1;
    VK(vkAllocateCommandBuffers(info.device, &allocate, &commands));
    VK(vkBeginCommandBuffer(commands, &begin));
    if (!(info.features & D3DSTATE_FEATURE_DYNAMIC_RENDERING)) {
        VkRenderPassCreateInfo render_pass = *host_render_pass_info(&(Host){.physical_device = info.physical_device});
        VkAttachmentDescription target = render_pass.pAttachments[0];
        target.format = VK_FORMAT_B8G8R8A8_UNORM, target.samples = VK_SAMPLE_COUNT_4_BIT, render_pass.pAttachments = &target;
        OK(d3dstate_device_register_render_pass(device, &render_pass, &pass.render_pass));
    }
    OK(d3dstate_context_begin(context, commands, 4));
    OK(d3dstate_context_begin_pass(context, &pass));
    OK(d3dstate_context_get_rasterizer_sample_count(context, &value));
    OK(d3dstate_context_explain(context, find_cull_mode, &found));
    REFUSED(d3dstate_context_record_dynamic_state(context, &traits, &key), "output_primitive is 9");
    traits.output_primitive = D3DSTATE_PRIMITIVE_OF_TOPOLOGY;
    OK(d3dstate_context_record_dynamic_state(context, &traits, &key));
    /* Zeroed traits are the default ones, which write every target. */
    OK(d3dstate_context_record_dynamic_state(context, NULL, &by_default));
    OK(d3dstate_context_explain(context, find_empty, &empty));
    REQUIRE(!memcmp(&key, &by_default, sizeof key) && empty == 0);
    traits.unwritten_outputs = 1;
    OK(d3dstate_context_record_dynamic_state(context, &traits, &by_default));
    REQUIRE((info.features & D3DSTATE_FEATURE_DYNAMIC_COLOR_WRITE_MASK) || memcmp(&key, &by_default, sizeof key));
    OK(d3dstate_device_with_pipeline_create_info(device, &key, read_format, &format));
    REQUIRE(d3dstate_pipeline_key_is_dual_source(&key) == D3DSTATE_S_FALSE);
    REQUIRE(value == 4 && found == (info.features & D3DSTATE_FEATURE_EXTENDED_DYNAMIC_STATE ? 2 : 1));
    REQUIRE(format == (pass.render_pass ? VK_FORMAT_UNDEFINED : VK_FORMAT_B8G8R8A8_UNORM));
    /* However begin_pass fails, the pass before it is over. */
    for (int fault = 0; fault < 3; fault++) {
        d3dstate_attachments bad = pass;
        OK(d3dstate_context_begin_pass(context, &pass));
        *(fault ? &bad.flags : &bad.size) = 99;
        REFUSED(d3dstate_context_begin_pass(context, fault < 2 ? &bad : NULL), "attachments");
        REQUIRE(d3dstate_context_record_dynamic_state(context, &traits, &key) == D3DSTATE_E_OUT_OF_ORDER);
    }
    OK(d3dstate_context_begin_pass(context, &pass));
    OK(d3dstate_context_end_pass(context));
    REQUIRE(d3dstate_context_prepare_draw(context) == D3DSTATE_E_OUT_OF_ORDER && strstr(d3dstate_last_error(), "begin_pass"));
    OK(d3dstate_context_end(context));
    REQUIRE(d3dstate_context_prepare_draw(context) == D3DSTATE_E_OUT_OF_ORDER && strstr(d3dstate_last_error(), "no command buffer"));
    pass.render_area.extent = (VkExtent2D){0, 0};
    REFUSED(d3dstate_context_begin_pass(context, &pass), "render_area");
    pass.color_vk_formats[0] = (VkFormat)0x7fff1234;
    REFUSED(d3dstate_context_begin_pass(context, &pass), "colors[0].vk_format");
    vkDestroyCommandPool(info.device, pool, NULL);
    d3dstate_context_release(context);
}

static void reports(d3dstate_adapters *adapters, d3dstate_device *device) {
    d3dstate_fidelity_row row = {.size = sizeof row};
    d3dstate_format_support support = {.size = sizeof support};
    d3dstate_adapter_info adapter = {.size = sizeof adapter};
    uint32_t rows = 0, levels = 99;
    while (d3dstate_device_get_fidelity(device, rows, &row) == D3DSTATE_S_OK) rows++;
    OK(d3dstate_device_get_fidelity(device, 0, &row));
    REQUIRE(rows > 20 && !strcmp(row.feature, "sampler_count") && row.fidelity == D3DSTATE_EMULATED && row.reason[0]);
    REQUIRE(d3dstate_adapters_get_fidelity(adapters, 0, rows, &row) == D3DSTATE_S_FALSE);
    OK(d3dstate_adapters_get_info(adapters, 0, &adapter));
    REFUSED(d3dstate_adapters_get_info(adapters, d3dstate_adapters_count(adapters), &adapter), "adapter is");
    REQUIRE(adapter.name[0] && adapter.api_version >= VK_API_VERSION_1_1);

    /* An older caller's struct is shorter: nothing is written past it. */
    d3dstate_counters counters = {.size = offsetof(d3dstate_counters, refused), .refused = {77}};
    OK(d3dstate_device_get_counters(device, &counters));
    REQUIRE(counters.created[D3DSTATE_KIND_RASTERIZER] == 2 && counters.hits[D3DSTATE_KIND_RASTERIZER] == 1);
    REQUIRE(counters.live[D3DSTATE_KIND_RASTERIZER] == 0 && counters.refused[0] == 77);

    OK(d3dstate_d3d9_query_depth_stencil_match(adapters, 0, 1, 22, 21, 80, &support));
    REQUIRE(support.vk_format == VK_FORMAT_D16_UNORM && support.components.a == VK_COMPONENT_SWIZZLE_R);
    OK(d3dstate_adapters_set_converted(adapters, 0x32595559 /* YUY2 */, 1));
    OK(d3dstate_d3d9_check_device_format(adapters, 0, 1, 22, 0, 3, 0x32595559));
    OK(d3dstate_adapters_set_mixed_depths(adapters, 0));
    REQUIRE(d3dstate_d3d9_check_depth_stencil_match(adapters, 0, 1, 22, 21, 80) == D3DSTATE_D3DERR_NOTAVAILABLE);
    REQUIRE(strstr(d3dstate_last_error(), "bit depths"));
    REQUIRE(d3dstate_d3d9_check_device_format(adapters, 0, 1, 22, 0x400, 3, 80) == D3DSTATE_D3DOK_NOAUTOGEN);
    REQUIRE(d3dstate_d3d9_check_device_multi_sample_type(adapters, 0, 1, 22, 17, &levels) == D3DSTATE_D3DERR_INVALIDCALL);
    REQUIRE(levels == 99);
    REQUIRE(d3dstate_d3d9_check_device_multi_sample_type(adapters, 0, 1, 22, 15, &levels) == D3DSTATE_D3DERR_NOTAVAILABLE);
    REQUIRE(levels == 1);
}

int main(void) {
    d3dstate_adapters *adapters;
    d3dstate_device *device;
    /* A newer caller's struct is longer: that is fine as long as its new fields are zero. */
    struct { d3dstate_device_options known; uint64_t newer; } options = {{.size = sizeof options, .max_samplers = 1}, 1};
    REQUIRE(!*d3dstate_last_error());
    OK(d3dstate_open_adapters(&adapters));
    REFUSED(d3dstate_create_headless_device_on(adapters, 0, &options.known, &device), "options.size");
    options.newer = 0;
    options.known.unorm_depth_bias_step = 8;
    REFUSED(d3dstate_create_headless_device_on(adapters, 0, &options.known, &device), "options.quirks");
    options.known.quirks = D3DSTATE_QUIRKS_MEASURED | D3DSTATE_QUIRK_STALE_LOGIC_OP;
    REFUSED(d3dstate_create_headless_device_on(adapters, 0, &options.known, &device), "unorm_depth_bias_step");
    options.known.unorm_depth_bias_step = 2;
    OK(d3dstate_create_headless_device_on(adapters, 0, &options.known, &device));
    OK(d3dstate_device_add_ref(device));
    d3dstate_device_release(device);
    objects(device);
    samplers(device);
    contexts(device);
    reports(adapters, device);
    d3dstate_adapters_release(adapters);
    OK(d3dstate_device_destroy(device));
    return 0;
}
