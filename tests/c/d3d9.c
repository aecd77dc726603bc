/* Direct3D 9's state from C: result codes, sized structs, and the calls that the example leaves out. */
#include <d3dstate.h>
#include <d3dstate_d3d9_types.h>
#include <d3dstate_descs.h>

#include "../../examples/host.h"

#define OK(call) REQUIRE((call) == D3DSTATE_S_OK)
#define NO(call) REQUIRE((call) == D3DSTATE_S_FALSE)
#define REFUSED(call, words) REQUIRE((call) == D3DSTATE_D3DERR_INVALIDCALL && strstr(d3dstate_last_error(), words))

enum { X8R8G8B8 = 22, D16 = 80, TEXTURE = 3, D3DTSS_COLOROP = 1, D3DTSS_ADDRESSU = 13 };

static void read_compare(void *op, const VkSamplerCreateInfo *info) { *(uint32_t *)op = info->compareOp; }

static void blocks(d3dstate_d3d9_state *state) {
    d3dstate_d3d9_state_block *all, *recorded = (void *)state;
    uint32_t value;
    REFUSED(d3dstate_d3d9_create_state_block(state, 4, &all), "Type is 4");
    REFUSED(d3dstate_d3d9_end_state_block(state, &recorded), "BeginStateBlock");
    REQUIRE(!all && recorded == (void *)state);
    OK(d3dstate_d3d9_create_state_block(state, D3DSBT_ALL, &all));
    OK(d3dstate_d3d9_begin_state_block(state));
    OK(d3dstate_d3d9_set_render_state(state, D3DRS_ZFUNC, 77));
    REFUSED(d3dstate_d3d9_end_state_block(state, NULL), "out is NULL");
    OK(d3dstate_d3d9_is_recording(state));
    OK(d3dstate_d3d9_end_state_block(state, &recorded));
    NO(d3dstate_d3d9_is_recording(state));
    OK(d3dstate_d3d9_capture_state_block(state, all));
    OK(d3dstate_d3d9_apply_state_block(state, recorded));
    REQUIRE(d3dstate_d3d9_get_render_state(state, D3DRS_ZFUNC, &value) == 0 && value == 77);
    OK(d3dstate_d3d9_apply_state_block(state, all));
    REQUIRE(d3dstate_d3d9_get_render_state(state, D3DRS_ZFUNC, &value) == 0 && value == D3DCMP_LESSEQUAL);
    d3dstate_d3d9_state_block_release(all);
    d3dstate_d3d9_state_block_release(recorded);
}

int main(void) {
    d3dstate_adapters *adapters;
    d3dstate_device *device;
    d3dstate_context *context;
    d3dstate_d3d9_state *state;
    d3dstate_d3d9_caps caps = {.size = sizeof caps};
    d3dstate_d3d9_shader_state needs = {.size = sizeof needs};
    d3dstate_d3d9_target target = {.size = sizeof target, .width = 64, .height = 32, .format = X8R8G8B8};
    d3dstate_d3d9_options options = {sizeof options, 1, &target};
    D3DVIEWPORT9 viewport;
    D3D11_RECT rect;
    uint32_t value;

    OK(d3dstate_open_adapters(&adapters));
    OK(d3dstate_adapters_set_vendor(adapters, D3DSTATE_VENDOR_AMD));
    OK(d3dstate_d3d9_check_device_format(adapters, 0, 1, X8R8G8B8, 1, 1, 0x5a534552 /* RESZ */));
    OK(d3dstate_adapters_set_d3d9_version(adapters, D3DSTATE_D3D8));
    REQUIRE(d3dstate_d3d9_get_caps(adapters, 0, &caps) == 0 && caps.stencil_caps == 0xff && caps.guard_band == 32768);
    OK(d3dstate_create_headless_device_on(adapters, 0, NULL, &device));
    OK(d3dstate_adapters_set_d3d9_version(adapters, D3DSTATE_D3D9));

    OK(d3dstate_d3d9_create_state(device, NULL, &state));
    REQUIRE(d3dstate_d3d9_get_render_state(state, D3DRS_CULLMODE, &value) == 0 && value == D3DCULL_CCW);
    REQUIRE(d3dstate_d3d9_get_sampler_state(state, 260, D3DSAMP_MINFILTER, &value) == 0 && value == D3DTEXF_POINT);
    OK(d3dstate_d3d9_set_render_state(state, 999, 1));
    REFUSED(d3dstate_d3d9_get_render_state(state, 999, &value), "State is 999");
    REFUSED(d3dstate_d3d9_get_sampler_state(state, 0, 1, NULL), "value is NULL");
    REFUSED(d3dstate_d3d9_set_viewport(state, NULL), "viewport is NULL");
    blocks(state);
    d3dstate_d3d9_state_release(state);

    /* The vendor and the version are given once, to the adapters, and the device's states have them too. */
    REQUIRE(d3dstate_adapters_set_d3d9_version(adapters, 3) == D3DSTATE_E_INVALIDARG);
    OK(d3dstate_adapters_set_d3d9_version(adapters, D3DSTATE_D3D8));
    d3dstate_adapters_release(adapters);
    OK(d3dstate_d3d9_create_state(device, &options, &state));
    REQUIRE(d3dstate_d3d9_set_render_state(state, D3DRS_POINTSIZE, 0x7fa05000) == D3DSTATE_S_RESOLVE_DEPTH);
    OK(d3dstate_d3d9_set_texture_stage_state(state, 1, D3DTSS_ADDRESSU, D3DTADDRESS_CLAMP));
    NO(d3dstate_d3d9_set_texture_stage_state(state, 1, D3DTSS_COLOROP, 2));
    NO(d3dstate_d3d9_get_texture_stage_state(state, 1, D3DTSS_COLOROP, &value));
    REQUIRE(d3dstate_d3d9_get_texture_stage_state(state, 1, D3DTSS_ADDRESSU, &value) == 0 && value == 3);
    REQUIRE(d3dstate_d3d9_get_viewport(state, &viewport) == 0 && viewport.Height == 32 && viewport.MaxZ == 1);
    viewport.X = 1;
    REFUSED(d3dstate_d3d9_set_viewport(state, &viewport), "X + Width is 65");
    target.width = 128;
    OK(d3dstate_d3d9_set_render_target(state, &target));
    OK(d3dstate_d3d9_set_viewport(state, &viewport));
    REQUIRE(d3dstate_d3d9_get_scissor_rect(state, &rect) == 0 && rect.right == 128);

    OK(d3dstate_d3d9_shader_state_changed(state));
    NO(d3dstate_d3d9_shader_state_changed(state));
    OK(d3dstate_d3d9_set_texture(state, 2, D16, TEXTURE, 0));
    OK(d3dstate_d3d9_shader_state_changed(state));
    REQUIRE(d3dstate_d3d9_get_shader_state(state, &needs) == 0 && needs.shadow_samplers == 4 && needs.uses_depth_buffer);
    OK(d3dstate_device_with_d3d9_sampler_create_info(device, state, 2, read_compare, &value));
    REQUIRE(value == VK_COMPARE_OP_LESS_OR_EQUAL);
    OK(d3dstate_d3d9_reset(state, &target, 0));
    REQUIRE(d3dstate_d3d9_get_shader_state(state, &needs) == 0 && !needs.shadow_samplers && !needs.uses_depth_buffer);

    OK(d3dstate_create_context(device, &context));
    REFUSED(d3dstate_context_set_d3d9_state(context, state, D3DPT_LINELIST, 2), "flags is 2");
    OK(d3dstate_context_set_d3d9_state(context, state, D3DPT_LINELIST, D3DSTATE_DRAW_PRETRANSFORMED));
    OK(d3dstate_context_set_d3d9_state(context, NULL, 0, 0));
    d3dstate_context_release(context);
    d3dstate_device_release(device);
    d3dstate_d3d9_state_release(state);
    return 0;
}
