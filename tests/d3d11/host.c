/* A Direct3D 11 program that checks what Wine's tests leave out. It knows nothing of d3dstate. */
#include "peer_common.h"

static int failures;
#define EXPECT(actual, wanted) expect(actual, wanted, #actual, __LINE__)

static void expect(unsigned long actual, unsigned long wanted, const char *what, int line) {
    if (actual == wanted) return;
    printf("line %d: %s is %lu (%#lx), not %lu\n", line, what, actual, actual, wanted);
    failures++;
}

static const float slanted[3][2] = {{3.28125f, 5.15625f}, {59.71875f, 17.40625f}, {21.34375f, 60.84375f}};
static const float everywhere[3][2] = {{0, 0}, {2 * SIDE, 0}, {0, 2 * SIDE}};

/* The pixels of `slanted` with a sample inside, at Direct3D's standard positions. No sample is on an edge. */
static unsigned covered_pixels(unsigned samples, const int (*sixteenths)[2]) {
    unsigned covered = 0;
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++) {
        BOOL any = FALSE;
        for (unsigned sample = 0; sample < samples; sample++) {
            double x = pixel % SIDE + sixteenths[sample][0] / 16.0, y = pixel / SIDE + sixteenths[sample][1] / 16.0;
            BOOL inside = TRUE;
            for (int edge = 0; edge < 3; edge++) {
                const float *a = slanted[edge], *b = slanted[(edge + 1) % 3];
                inside &= (b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x - a[0]);
            }
            any |= inside;
        }
        covered += any;
    }
    return covered;
}

static unsigned pixels_with_forced_count(UINT count) {
    Scene s = new_scene(slanted, 1, FALSE);
    const D3D11_RASTERIZER_DESC1 forced = {D3D11_FILL_SOLID, D3D11_CULL_NONE, .DepthClipEnable = TRUE, .ForcedSampleCount = count};
    const D3D11_DEPTH_STENCIL_DESC no_depth = {.DepthFunc = D3D11_COMPARISON_ALWAYS};
    ID3D11Device1 *device;
    ID3D11RasterizerState1 *rasterizer;
    ID3D11DepthStencilState *depth;
    CHECK(ID3D11Device_QueryInterface(s.dev, &IID_ID3D11Device1, (void **)&device));
    CHECK(ID3D11Device1_CreateRasterizerState1(device, &forced, &rasterizer));
    CHECK(ID3D11Device_CreateDepthStencilState(s.dev, &no_depth, &depth));
    ID3D11DeviceContext_OMSetDepthStencilState(s.ctx, depth, 0);
    ID3D11DeviceContext_RSSetState(s.ctx, (ID3D11RasterizerState *)rasterizer);
    ID3D11DeviceContext_Draw(s.ctx, 3, 0);
    return touched_pixels(&s);
}

static void forced_samples_cover_a_plain_target(void) {
    static const int center[][2] = {{8, 8}}, four[][2] = {{6, 2}, {14, 6}, {2, 10}, {10, 14}};
    EXPECT(covered_pixels(1, center), 1462);
    EXPECT(covered_pixels(4, four), 1523);
    EXPECT(pixels_with_forced_count(0), 1462);
    EXPECT(pixels_with_forced_count(4), 1523);
}

static void the_4097th_state_of_each_kind_is_refused(void) {
    static void *states[LIVE];
    ID3D11Device *device = new_device();
    for (Kind kind = 0; kind < KINDS; kind++) {
        const Desc another = nth_desc(kind, LIVE);
        void *state = &state;
        for (unsigned n = 0; n < LIVE; n++) states[n] = nth_state(device, kind, n);
        EXPECT(create_state(device, kind, &another, &state), D3D11_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS);
        EXPECT(state == NULL, TRUE);
        EXPECT(release(nth_state(device, kind, 7)), 1);
        EXPECT(release(states[0]), 0);
        states[0] = nth_state(device, kind, LIVE);
        for (unsigned n = 0; n < LIVE; n++) release(states[n]);
    }
    EXPECT(release(device), 0);
}

/* Each draw has to see the vertices as they were when it was made. */
static void dynamic_buffers_and_instances_draw(void) {
    static const D3D11_INPUT_ELEMENT_DESC elements[] = {
        {"POSITION", 0, DXGI_FORMAT_R32G32_FLOAT, 0, 0, D3D11_INPUT_PER_VERTEX_DATA, 0},
        {"SHIFT", 0, DXGI_FORMAT_R32G32_FLOAT, 1, D3D11_APPEND_ALIGNED_ELEMENT, D3D11_INPUT_PER_INSTANCE_DATA, 2}};
    static const float shifts[][2] = {{0, 0}, {0.5f, 0}, {1, 0}, {1.5f, 0}};
    const UINT strides[] = {8, 8}, offsets[] = {0, 0};
    Scene s = new_scene(everywhere, 1, FALSE);
    ID3DBlob *code = compile("float4 main(float2 p : POSITION, float2 s : SHIFT) : SV_Position { return float4(p + s, 0, 1); }", "vs_4_0");
    const void *bytes = ID3D10Blob_GetBufferPointer(code);
    ID3D11VertexShader *shader;
    ID3D11InputLayout *layout;
    ID3D11Buffer *buffers[2];
    CHECK(ID3D11Device_CreateVertexShader(s.dev, bytes, ID3D10Blob_GetBufferSize(code), NULL, &shader));
    CHECK(ID3D11Device_CreateInputLayout(s.dev, elements, 2, bytes, ID3D10Blob_GetBufferSize(code), &layout));
    D3D11_BUFFER_DESC desc = {sizeof shifts, D3D11_USAGE_DYNAMIC, D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE};
    CHECK(ID3D11Device_CreateBuffer(s.dev, &desc, NULL, &buffers[0]));
    CHECK(ID3D11Device_CreateBuffer(s.dev, &desc, &(D3D11_SUBRESOURCE_DATA){shifts}, &buffers[1]));
    ID3D11DeviceContext_VSSetShader(s.ctx, shader, NULL, 0);
    ID3D11DeviceContext_IASetInputLayout(s.ctx, layout);
    ID3D11DeviceContext_IASetVertexBuffers(s.ctx, 0, 2, buffers, strides, offsets);
    ID3D11DeviceContext_IASetPrimitiveTopology(s.ctx, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP);
    for (int row = 0; row < 3; row++) {
        const float top = 1 - row * 0.5f, square[4][2] = {{-1, top}, {-0.75f, top}, {-1, top - 0.25f}, {-0.75f, top - 0.25f}};
        D3D11_MAPPED_SUBRESOURCE map;
        CHECK(ID3D11DeviceContext_Map(s.ctx, (ID3D11Resource *)buffers[0], 0, D3D11_MAP_WRITE_DISCARD, 0, &map));
        memcpy(map.pData, square, sizeof square);
        ID3D11DeviceContext_Unmap(s.ctx, (ID3D11Resource *)buffers[0], 0);
        ID3D11DeviceContext_DrawInstanced(s.ctx, 4, 4, 0, 0);
    }
    /* Three rows of squares with sides of 8. Four instances at a step rate of 2 have two places. */
    EXPECT(touched_pixels(&s), 3 * 2 * 8 * 8);
}

/* Draws with nothing set between them may reach the driver as one command, and a Set or a DISCARD has to part them. */
static void draws_in_a_row_keep_their_ranges_and_bindings(void) {
    enum { ROW = SIDE, POINTS = 10 * ROW };
    static float points[POINTS][4];
    static uint16_t indices[ROW];
    const UINT stride = sizeof points[0], offset = 0;
    const D3D11_BUFFER_DESC vertex_desc = {sizeof points, D3D11_USAGE_DEFAULT, D3D11_BIND_VERTEX_BUFFER};
    const D3D11_BUFFER_DESC index_desc = {sizeof indices, D3D11_USAGE_DYNAMIC, D3D11_BIND_INDEX_BUFFER, D3D11_CPU_ACCESS_WRITE};
    Scene s = new_scene(everywhere, 1, FALSE);
    ID3D11Buffer *vertex_buffer, *index_buffer;
    for (int n = 0; n < POINTS; n++) {
        const float center[4] = {(n % ROW + 0.5f) * 2 / SIDE - 1, 1 - (n / ROW + 0.5f) * 2 / SIDE, 0, 1};
        memcpy(points[n], center, sizeof center);
    }
    CHECK(ID3D11Device_CreateBuffer(s.dev, &vertex_desc, &(D3D11_SUBRESOURCE_DATA){points}, &vertex_buffer));
    CHECK(ID3D11Device_CreateBuffer(s.dev, &index_desc, NULL, &index_buffer));
    ID3D11DeviceContext_IASetVertexBuffers(s.ctx, 0, 1, &vertex_buffer, &stride, &offset);
    ID3D11DeviceContext_IASetIndexBuffer(s.ctx, index_buffer, DXGI_FORMAT_R16_UINT, 0);
    ID3D11DeviceContext_IASetPrimitiveTopology(s.ctx, D3D11_PRIMITIVE_TOPOLOGY_POINTLIST);

    /* Five rows point by point, and then four by index. Each of those takes its odd points from another base. */
    for (int n = 0; n < 5 * ROW; n++) ID3D11DeviceContext_Draw(s.ctx, 1, n);
    for (int row = 5; row < 9; row++) {
        D3D11_MAPPED_SUBRESOURCE map;
        for (int n = 0; n < ROW; n++) indices[n] = row * ROW + n / 2 * 2;
        CHECK(ID3D11DeviceContext_Map(s.ctx, (ID3D11Resource *)index_buffer, 0, D3D11_MAP_WRITE_DISCARD, 0, &map));
        memcpy(map.pData, indices, sizeof indices);
        ID3D11DeviceContext_Unmap(s.ctx, (ID3D11Resource *)index_buffer, 0);
        for (int n = 0; n < ROW; n++) ID3D11DeviceContext_DrawIndexed(s.ctx, 1, n, n % 2);
    }
    /* The sample mask lets only three points of the last row through. */
    for (int n = 0; n < ROW; n++) {
        ID3D11DeviceContext_OMSetBlendState(s.ctx, NULL, NULL, n >= 7 && n < 10 ? ~0u : 0);
        ID3D11DeviceContext_Draw(s.ctx, 1, 9 * ROW + n);
    }
    EXPECT(touched_pixels(&s), 9 * ROW + 3);
}

/* Two stages read the buffer, which is bound once. Later frames write to the memory that earlier ones have left. */
static void each_draw_keeps_its_discarded_constants(void) {
    static const float corner[3][2] = {{0.5f, 0.5f}};
    const D3D11_BUFFER_DESC desc = {sizeof(float[8]), D3D11_USAGE_DYNAMIC, D3D11_BIND_CONSTANT_BUFFER, D3D11_CPU_ACCESS_WRITE};
#define CONSTANTS "cbuffer constants : register(b3) { float4 shift, color; };"
    ID3DBlob *vertex_code = compile(CONSTANTS "float4 main(float4 p : POSITION) : SV_Position { return p + shift; }", "vs_4_0");
    ID3DBlob *pixel_code = compile(CONSTANTS "float4 main() : SV_Target { return color; }", "ps_4_0");
    Scene s = new_scene(corner, 1, FALSE);
    ID3D11VertexShader *vertex;
    ID3D11PixelShader *pixel;
    ID3D11Buffer *buffer;
    CHECK(ID3D11Device_CreateVertexShader(s.dev, ID3D10Blob_GetBufferPointer(vertex_code), ID3D10Blob_GetBufferSize(vertex_code), NULL, &vertex));
    CHECK(ID3D11Device_CreatePixelShader(s.dev, ID3D10Blob_GetBufferPointer(pixel_code), ID3D10Blob_GetBufferSize(pixel_code), NULL, &pixel));
    CHECK(ID3D11Device_CreateBuffer(s.dev, &desc, NULL, &buffer));
    ID3D11DeviceContext_VSSetShader(s.ctx, vertex, NULL, 0);
    ID3D11DeviceContext_PSSetShader(s.ctx, pixel, NULL, 0);
    ID3D11DeviceContext_VSSetConstantBuffers(s.ctx, 3, 1, &buffer);
    ID3D11DeviceContext_PSSetConstantBuffers(s.ctx, 3, 1, &buffer);
    ID3D11DeviceContext_IASetPrimitiveTopology(s.ctx, D3D11_PRIMITIVE_TOPOLOGY_POINTLIST);
    for (int frame = 0; frame < 8; frame++) {
        for (int x = 0; x < SIDE; x++) {
            const float values[8] = {x * 2.0f / SIDE, frame * -2.0f / SIDE, 0, 0, x % 4 != 0};
            D3D11_MAPPED_SUBRESOURCE map;
            CHECK(ID3D11DeviceContext_Map(s.ctx, (ID3D11Resource *)buffer, 0, D3D11_MAP_WRITE_DISCARD, 0, &map));
            memcpy(map.pData, values, sizeof values);
            ID3D11DeviceContext_Unmap(s.ctx, (ID3D11Resource *)buffer, 0);
            ID3D11DeviceContext_Draw(s.ctx, 1, 0);
        }
        ID3D11DeviceContext_Flush(s.ctx);
    }
    EXPECT(touched_pixels(&s), 8 * SIDE * 3 / 4);
}

static void points_need_no_size_and_a_layout_needs_every_input(void) {
    static const float centers[3][2] = {{4.5f, 4.5f}, {20.5f, 9.5f}, {33.5f, 60.5f}};
    Scene s = new_scene(centers, 1, FALSE);
    ID3DBlob *code = compile("float4 main(float4 p : POSITION) : SV_Position { return p; }", "vs_4_0");
    const D3D11_INPUT_ELEMENT_DESC other = {"NORMAL", 0, DXGI_FORMAT_R32G32_FLOAT};
    ID3D11InputLayout *layout;
    ID3D11DeviceContext_IASetPrimitiveTopology(s.ctx, D3D11_PRIMITIVE_TOPOLOGY_POINTLIST);
    ID3D11DeviceContext_Draw(s.ctx, 3, 0);
    EXPECT(touched_pixels(&s), 3);
    EXPECT(ID3D11Device_CreateInputLayout(s.dev, &other, 1, ID3D10Blob_GetBufferPointer(code), ID3D10Blob_GetBufferSize(code), &layout),
           E_INVALIDARG);
}

static void regions_are_copied_and_depth_is_read_with_its_stencil(void) {
    Scene s = new_scene(everywhere, 1, FALSE);
    ID3D11Resource *other = (ID3D11Resource *)new_texture(s.dev, DXGI_FORMAT_R8G8B8A8_UNORM, 1, D3D11_BIND_SHADER_RESOURCE);
    const uint32_t texels[2][4] = {{1, 0, 1, 1}, {1, 1, 1, 0}};
    const D3D11_BOX written = {5, 6, 0, 8, 8, 1}, copied = {6, 6, 0, 8, 8, 1};
    ID3D11DeviceContext_UpdateSubresource(s.ctx, other, 0, &written, texels, sizeof texels[0], 0);
    ID3D11DeviceContext_CopySubresourceRegion(s.ctx, (ID3D11Resource *)s.target, 0, 62, 62, 0, other, 0, &copied);
    EXPECT(touched_pixels(&s), 3);

    ID3D11Resource *depth = (ID3D11Resource *)new_texture(s.dev, DXGI_FORMAT_D24_UNORM_S8_UINT, 1, D3D11_BIND_DEPTH_STENCIL);
    ID3D11Resource *staging = (ID3D11Resource *)new_texture(s.dev, DXGI_FORMAT_D24_UNORM_S8_UINT, 1, 0);
    ID3D11DepthStencilView *view;
    D3D11_MAPPED_SUBRESOURCE map;
    CHECK(ID3D11Device_CreateDepthStencilView(s.dev, depth, NULL, &view));
    ID3D11DeviceContext_ClearDepthStencilView(s.ctx, view, D3D11_CLEAR_DEPTH | D3D11_CLEAR_STENCIL, 1, 0x5a);
    ID3D11DeviceContext_CopyResource(s.ctx, staging, depth);
    CHECK(ID3D11DeviceContext_Map(s.ctx, staging, 0, D3D11_MAP_READ, 0, &map));
    EXPECT(((const uint32_t *)((const char *)map.pData + 9 * map.RowPitch))[9], 0x5affffff);
}

static void a_swap_chain_presents_resizes_and_goes(void) {
    const DXGI_SWAP_CHAIN_DESC desc = {
        {.Format = DXGI_FORMAT_B8G8R8A8_UNORM}, {1, 0}, DXGI_USAGE_RENDER_TARGET_OUTPUT, 1,
        CreateWindowA("static", "", WS_POPUP | WS_VISIBLE, 0, 0, 64, 48, NULL, NULL, NULL, NULL), TRUE};
    IDXGISwapChain *chain;
    ID3D11Device *device;
    ID3D11Texture2D *buffer;
    D3D11_TEXTURE2D_DESC found;
    CHECK(D3D11CreateDeviceAndSwapChain(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &desc, &chain,
                                        &device, NULL, NULL));
    EXPECT(IDXGISwapChain_Present(chain, 0, 0), S_OK);
    MoveWindow(desc.OutputWindow, 0, 0, 100, 30, FALSE);
    EXPECT(IDXGISwapChain_Present(chain, 1, 0), S_OK);
    EXPECT(IDXGISwapChain_ResizeBuffers(chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0), S_OK);
    CHECK(IDXGISwapChain_GetBuffer(chain, 0, &IID_ID3D11Texture2D, (void **)&buffer));
    ID3D11Texture2D_GetDesc(buffer, &found);
    EXPECT(found.Width * 1000 + found.Height, 100030);
    EXPECT(IDXGISwapChain_ResizeBuffers(chain, 0, 8, 8, DXGI_FORMAT_UNKNOWN, 0), DXGI_ERROR_INVALID_CALL);
    release(buffer);
    EXPECT(IDXGISwapChain_Present(chain, 0, 0), S_OK);
    EXPECT(release(chain), 0);
    EXPECT(release(device), 0);
    DestroyWindow(desc.OutputWindow);
}

int main(void) {
    init_output();
    forced_samples_cover_a_plain_target();
    the_4097th_state_of_each_kind_is_refused();
    dynamic_buffers_and_instances_draw();
    draws_in_a_row_keep_their_ranges_and_bindings();
    each_draw_keeps_its_discarded_constants();
    points_need_no_size_and_a_layout_needs_every_input();
    regions_are_copied_and_depth_is_read_with_its_stencil();
    a_swap_chain_presents_resizes_and_goes();
    printf("%d failures\n", failures);
    return failures != 0;
}
