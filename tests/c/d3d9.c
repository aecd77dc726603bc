/* Direct3D 9's state from C: result codes, sized structs, and the calls that the example leaves out. */
#include <d3dstate.h>
#include <d3dstate_d3d9_types.h>
#include <d3dstate_descs.h>

#include "../../examples/host.h"

#define OK(call) REQUIRE((call) == D3DSTATE_S_OK)
#define NO(call) REQUIRE((call) == D3DSTATE_S_FALSE)
#define REFUSED(call, words) REQUIRE((call) == D3DSTATE_D3DERR_INVALIDCALL && strstr(d3dstate_last_error(), words))

enum { X8R8G8B8 = 22, D16 = 80, TEXTURE = 3, D3DTSS_ADDRESSU = 13 };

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

static void geometry(d3dstate_d3d9_state *state) {
    const D3DMATRIX twice = {{{2, 0, 0, 0}, {0, 2, 0, 0}, {0, 0, 2, 0}, {0, 0, 0, 2}}};
    D3DMATRIX matrix;
    D3DMATERIAL9 material = {.Power = 5};
    D3DLIGHT9 light = {.Type = D3DLIGHT_SPOT, .Phi = 1};
    D3DCLIPSTATUS9 status = {1, 2};
    float plane[4] = {1, 2, 3, 4};
    int32_t on;
    OK(d3dstate_d3d9_set_transform(state, D3DTS_WORLDMATRIX(255), &twice));
    OK(d3dstate_d3d9_multiply_transform(state, D3DTS_WORLDMATRIX(255), &twice));
    REQUIRE(d3dstate_d3d9_get_transform(state, 511, &matrix) == 0 && matrix.m[3][3] == 4);
    OK(d3dstate_d3d9_set_transform(state, 511, NULL));
    REQUIRE(d3dstate_d3d9_get_transform(state, 511, &matrix) == 0 && matrix.m[3][3] == 1);

    REFUSED(d3dstate_d3d9_set_material(state, NULL), "material is NULL");
    OK(d3dstate_d3d9_set_material(state, &material));
    OK(d3dstate_d3d9_set_light(state, 1u << 31, &light));
    OK(d3dstate_d3d9_set_light_enable(state, 1u << 31, -1));
    OK(d3dstate_d3d9_set_clip_plane(state, 0, plane));
    OK(d3dstate_d3d9_set_clip_status(state, &status));
    material.Power = light.Phi = plane[3] = status.ClipIntersection = 0;
    REQUIRE(d3dstate_d3d9_get_material(state, &material) == 0 && material.Power == 5);
    REFUSED(d3dstate_d3d9_get_light(state, 0, &light), "Index is 0");
    REQUIRE(d3dstate_d3d9_get_light(state, 1u << 31, &light) == 0 && light.Phi == 1);
    REQUIRE(d3dstate_d3d9_get_light_enable(state, 1u << 31, &on) == 0 && on == 128);
    REQUIRE(d3dstate_d3d9_get_clip_plane(state, 0, plane) == 0 && plane[3] == 4);
    REQUIRE(d3dstate_d3d9_get_clip_status(state, &status) == 0 && status.ClipIntersection == 2);
}

static void constants(d3dstate_d3d9_state *state) {
    const float floats[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    const int32_t ints[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    float f[4];
    int32_t i[4];
    OK(d3dstate_d3d9_set_vertex_shader_constant_f(state, 255, floats, 1));
    OK(d3dstate_d3d9_set_pixel_shader_constant_f(state, 222, floats, 2));
    OK(d3dstate_d3d9_set_vertex_shader_constant_i(state, 15, ints, 1));
    OK(d3dstate_d3d9_set_pixel_shader_constant_i(state, 14, ints, 2));
    OK(d3dstate_d3d9_set_vertex_shader_constant_b(state, 15, ints, 1));
    OK(d3dstate_d3d9_set_pixel_shader_constant_b(state, 14, ints, 2));
    OK(d3dstate_d3d9_set_vertex_shader_constant_f(state, 0, NULL, 0));
    OK(d3dstate_d3d9_get_vertex_shader_constant_f(state, 0, NULL, 0));
    REFUSED(d3dstate_d3d9_set_vertex_shader_constant_f(state, 0, NULL, 1), "data is NULL");
    REFUSED(d3dstate_d3d9_get_vertex_shader_constant_f(state, 0, NULL, 1), "data is NULL");
    REFUSED(d3dstate_d3d9_set_vertex_shader_constant_f(state, 255, floats, 0xffffff02), "Count is 4294967297");
    REFUSED(d3dstate_d3d9_get_pixel_shader_constant_f(state, 0xffffffff, f, 1), "Count is 4294967296");
    REQUIRE(d3dstate_d3d9_get_vertex_shader_constant_f(state, 255, f, 1) == 0 && f[3] == 4);
    REQUIRE(d3dstate_d3d9_get_pixel_shader_constant_f(state, 223, f, 1) == 0 && f[3] == 8);
    REQUIRE(d3dstate_d3d9_get_vertex_shader_constant_i(state, 15, i, 1) == 0 && i[3] == 4);
    REQUIRE(d3dstate_d3d9_get_pixel_shader_constant_i(state, 15, i, 1) == 0 && i[3] == 8);
    REQUIRE(d3dstate_d3d9_get_vertex_shader_constant_b(state, 15, i, 1) == 0 && i[0] == 1 && i[1] == 6);
    REQUIRE(d3dstate_d3d9_get_pixel_shader_constant_b(state, 15, i, 1) == 0 && i[0] == 2);
}

static void others(d3dstate_d3d9_state *state) {
    PALETTEENTRY palette[256];
    uint32_t value = 77;
    int32_t software;
    float segments;
    OK(d3dstate_d3d9_set_sampler_state(state, 0, D3DSAMP_MINFILTER, D3DTEXF_NONE));
    REQUIRE(d3dstate_d3d9_validate_device(state, &value) == D3DSTATE_D3DERR_UNSUPPORTEDTEXTUREFILTER && value == 77);
    OK(d3dstate_d3d9_set_sampler_state(state, 0, D3DSAMP_MINFILTER, D3DTEXF_POINT));
    REQUIRE(d3dstate_d3d9_validate_device(state, &value) == 0 && value == 1);

    memset(palette, 0xff, sizeof palette);
    OK(d3dstate_d3d9_set_palette_entries(state, 3, palette));
    palette[255].peFlags = 0;
    REFUSED(d3dstate_d3d9_set_palette_entries(state, 3, palette), "pEntries[255].peFlags is 0");
    REQUIRE(d3dstate_d3d9_get_palette_entries(state, 3, palette) == 0 && palette[255].peFlags == 0xff);
    OK(d3dstate_d3d9_set_current_texture_palette(state, 3));
    REQUIRE(d3dstate_d3d9_get_current_texture_palette(state, &value) == 0 && value == 3);
    OK(d3dstate_d3d9_set_npatch_mode(state, 2.5f));
    REQUIRE(d3dstate_d3d9_get_npatch_mode(state, &segments) == 0 && segments == 2.5f);
    REFUSED(d3dstate_d3d9_set_software_vertex_processing(state, 1), "bSoftware");
    REQUIRE(d3dstate_d3d9_get_software_vertex_processing(state, &software) == 0 && !software);
}

static void vertices(d3dstate_d3d9_state *state) {
    D3DVERTEXELEMENT9 list[] = {{1, 2, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_POSITION, 0}, D3DDECL_END()};
    D3DVERTEXELEMENT9 endless[65] = {{0}};
    d3dstate_d3d9_token *declaration, *buffer, *got;
    uint32_t value, stride;
    REQUIRE(d3dstate_d3d9_create_vertex_declaration(list, &declaration) == D3DSTATE_E_FAIL && !declaration);
    REQUIRE(d3dstate_d3d9_create_vertex_declaration(endless, &declaration) == D3DSTATE_E_FAIL);
    REFUSED(d3dstate_d3d9_create_vertex_declaration(NULL, &declaration), "elements is NULL");
    list[0].Offset = 0;
    OK(d3dstate_d3d9_create_vertex_declaration(list, &declaration));

    OK(d3dstate_d3d9_set_fvf(state, D3DFVF_XYZRHW));
    REQUIRE(d3dstate_d3d9_get_fvf(state, &value) == 0 && value == D3DFVF_XYZRHW);
    REQUIRE(d3dstate_d3d9_get_vertex_declaration(state, &got) == 0 && got && !d3dstate_d3d9_token_get_data(got));
    REQUIRE(d3dstate_d3d9_get_declaration_elements(got, NULL, &value) == 0 && value == 2);
    OK(d3dstate_d3d9_get_declaration_elements(got, endless, &value));
    REQUIRE(endless[0].Usage == D3DDECLUSAGE_POSITIONT && !memcmp(&endless[1], &list[1], sizeof list[1]));

    OK(d3dstate_d3d9_create_token(D3DSTATE_TOKEN_VERTEX_BUFFER, &buffer));
    REFUSED(d3dstate_d3d9_get_declaration_elements(buffer, NULL, &value), "token is VertexBuffer");
    OK(d3dstate_d3d9_set_vertex_declaration(state, declaration));
    OK(d3dstate_d3d9_set_stream_source(state, 0, buffer, 4, 32));
    REQUIRE(d3dstate_d3d9_get_stream_source(state, 0, &got, &value, &stride) == 0);
    REQUIRE(got == buffer && value == 4 && stride == 32);
    OK(d3dstate_d3d9_set_stream_source_freq(state, 0, D3DSTREAMSOURCE_INDEXEDDATA | 3));
    OK(d3dstate_d3d9_set_stream_source_freq(state, 1, D3DSTREAMSOURCE_INSTANCEDATA | 1));
    REQUIRE(d3dstate_d3d9_get_stream_source_freq(state, 1, &value) == 0 && value == 0x80000001);
    REQUIRE(d3dstate_d3d9_get_instance_count(state, &value) == 0 && value == 3);
    OK(d3dstate_d3d9_end_user_pointer_draw(state, 0));
    REQUIRE(d3dstate_d3d9_get_stream_source(state, 0, &got, NULL, NULL) == 0 && !got);
    d3dstate_d3d9_token_release(buffer);
    d3dstate_d3d9_token_release(declaration);
}

static int destroyed;
static void count_destruction(void *count) { ++*(int *)count; }

/* Leaves the two shaders bound, for the state's release to destroy. */
static void tokens(d3dstate_d3d9_state *state) {
    d3dstate_d3d9_token *texture, *indices, *vertex, *pixel, *got;
    d3dstate_d3d9_state_block *block;
    REFUSED(d3dstate_d3d9_create_token(0, &got), "kind is 0");
    OK(d3dstate_d3d9_create_token(D3DSTATE_TOKEN_INDEX_BUFFER, &indices));
    OK(d3dstate_d3d9_create_token(D3DSTATE_TOKEN_VERTEX_SHADER, &vertex));
    OK(d3dstate_d3d9_create_token(D3DSTATE_TOKEN_PIXEL_SHADER, &pixel));
    OK(d3dstate_d3d9_create_texture_token(state, D16, TEXTURE, &texture));
    OK(d3dstate_d3d9_token_set_data(vertex, &destroyed, count_destruction));
    OK(d3dstate_d3d9_token_set_data(pixel, &destroyed, count_destruction));
    OK(d3dstate_d3d9_token_set_data(texture, &destroyed, count_destruction));
    NO(d3dstate_d3d9_token_set_data(texture, NULL, count_destruction));

    REFUSED(d3dstate_d3d9_set_vertex_shader(state, pixel), "a vertex shader's token");
    OK(d3dstate_d3d9_set_vertex_shader(state, vertex));
    OK(d3dstate_d3d9_set_pixel_shader(state, pixel));
    OK(d3dstate_d3d9_set_indices(state, indices));
    OK(d3dstate_d3d9_set_texture_token(state, 3, texture));
    OK(d3dstate_d3d9_set_lod(state, texture, 1));
    d3dstate_d3d9_token_release(vertex);
    d3dstate_d3d9_token_release(pixel);
    d3dstate_d3d9_token_release(indices);
    d3dstate_d3d9_token_release(texture);
    REQUIRE(d3dstate_d3d9_get_vertex_shader(state, &got) == 0 && got == vertex);
    REQUIRE(d3dstate_d3d9_get_pixel_shader(state, &got) == 0 && got == pixel);
    REQUIRE(d3dstate_d3d9_get_indices(state, &got) == 0 && got == indices);
    REQUIRE(d3dstate_d3d9_get_texture_token(state, 3, &got) == 0 && d3dstate_d3d9_token_get_data(got) == &destroyed);

    OK(d3dstate_d3d9_create_state_block(state, D3DSBT_ALL, &block));
    OK(d3dstate_d3d9_set_texture_token(state, 3, NULL));
    OK(d3dstate_d3d9_token_add_ref(got));
    d3dstate_d3d9_state_block_release(block);
    REQUIRE(destroyed == 0);
    d3dstate_d3d9_token_release(got);
    REQUIRE(destroyed == 1 && !d3dstate_d3d9_token_get_data(NULL));
}

int main(void) {
    d3dstate_adapters *adapters;
    d3dstate_device *device;
    d3dstate_context *context;
    d3dstate_d3d9_state *state;
    d3dstate_d3d9_caps caps = {.size = sizeof caps};
    d3dstate_d3d9_shader_state needs = {.size = sizeof needs};
    d3dstate_d3d9_target target = {.size = sizeof target, .width = 64, .height = 32, .format = X8R8G8B8};
    d3dstate_d3d9_options options = {.size = sizeof options, .auto_depth_stencil = 1, .back_buffer = &target};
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
    geometry(state);
    constants(state);
    others(state);
    vertices(state);
    tokens(state);
    d3dstate_d3d9_state_release(state);
    REQUIRE(destroyed == 3);

    options.vertex_processing = 3;
    REFUSED(d3dstate_d3d9_create_state(device, &options, &state), "vertex_processing is 3");
    options.vertex_processing = D3DSTATE_PROCESSING_SOFTWARE;
    OK(d3dstate_d3d9_create_state(device, &options, &state));
    REQUIRE(d3dstate_d3d9_get_device_caps(state, &caps) == 0 && caps.max_vertex_shader_const == 8192);
    REQUIRE(caps.max_active_lights == 8 && caps.max_texture_blend_stages == 8 && caps.max_streams == 16);
    d3dstate_d3d9_state_release(state);

    /* The vendor and the version are given once, to the adapters, and the device's states have them too. */
    REQUIRE(d3dstate_adapters_set_d3d9_version(adapters, 3) == D3DSTATE_E_INVALIDARG);
    OK(d3dstate_adapters_set_d3d9_version(adapters, D3DSTATE_D3D8));
    d3dstate_adapters_release(adapters);
    OK(d3dstate_d3d9_create_state(device, &options, &state));
    REQUIRE(d3dstate_d3d9_set_render_state(state, D3DRS_POINTSIZE, 0x7fa05000) == D3DSTATE_S_RESOLVE_DEPTH);
    OK(d3dstate_d3d9_set_texture_stage_state(state, 1, D3DTSS_ADDRESSU, D3DTADDRESS_CLAMP));
    OK(d3dstate_d3d9_set_texture_stage_state(state, 1, D3DTSS_COLOROP, D3DTOP_ADD));
    REQUIRE(d3dstate_d3d9_get_texture_stage_state(state, 1, D3DTSS_COLOROP, &value) == 0 && value == D3DTOP_ADD);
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
