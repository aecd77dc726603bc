/* For peer_bench.c: a Direct3D 11 device and a minimal scene to draw. */
#ifndef PEER_COMMON_H
#define PEER_COMMON_H

#define COBJMACROS
#define INITGUID
#include <windows.h>
#include <d3d11_1.h>
#include <d3d9types.h>
#include <d3dcompiler.h>
#include "peer_harness.h"
#include "workload.h"

static inline ID3D11Device *new_device(void)
{
    static const D3D_FEATURE_LEVEL levels[] = {
        D3D_FEATURE_LEVEL_11_1, D3D_FEATURE_LEVEL_11_0, D3D_FEATURE_LEVEL_10_1, D3D_FEATURE_LEVEL_10_0};
    ID3D11Device *dev;
    CHECK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, levels, COUNT(levels),
                            D3D11_SDK_VERSION, &dev, NULL, NULL));
    return dev;
}

/* ---- State descriptions ------------------------------------------------ */

static inline HRESULT create_state(ID3D11Device *dev, Kind kind, const Desc *x, void **out)
{
    switch (kind) {
    case SAMPLER: return ID3D11Device_CreateSamplerState(dev, &x->s, (ID3D11SamplerState **)out);
    case RASTERIZER: return ID3D11Device_CreateRasterizerState(dev, &x->r, (ID3D11RasterizerState **)out);
    case DEPTH_STENCIL: return ID3D11Device_CreateDepthStencilState(dev, &x->d, (ID3D11DepthStencilState **)out);
    default: return ID3D11Device_CreateBlendState(dev, &x->b, (ID3D11BlendState **)out);
    }
}

static inline void *nth_state(ID3D11Device *dev, Kind kind, unsigned n)
{
    Desc x = nth_desc(kind, n);
    void *state;
    CHECK(create_state(dev, kind, &x, &state));
    return state;
}

/* ---- Scene: one white textured triangle on a 64x64 RGBA8 target -------- */

enum { SIDE = 64 };

typedef struct {
    ID3D11Device *dev;
    ID3D11DeviceContext *ctx;
    ID3D11Texture2D *target;
    ID3D11Query *event;
} Scene;

static inline ID3D11Texture2D *new_texture(ID3D11Device *dev, DXGI_FORMAT format, UINT samples, UINT bind)
{
    D3D11_TEXTURE2D_DESC d = {SIDE, SIDE, 1, 1, format, {samples, 0},
                              bind ? D3D11_USAGE_DEFAULT : D3D11_USAGE_STAGING, bind,
                              bind ? 0 : D3D11_CPU_ACCESS_READ, 0};
    ID3D11Texture2D *t;
    CHECK(ID3D11Device_CreateTexture2D(dev, &d, NULL, &t));
    return t;
}

static inline ID3D11ShaderResourceView *new_white_texture(const Scene *s)
{
    static uint32_t white[SIDE * SIDE];
    ID3D11Resource *texture = (ID3D11Resource *)new_texture(s->dev, DXGI_FORMAT_R8G8B8A8_UNORM, 1, D3D11_BIND_SHADER_RESOURCE);
    ID3D11ShaderResourceView *view;

    memset(white, 0xff, sizeof white);
    ID3D11DeviceContext_UpdateSubresource(s->ctx, texture, 0, NULL, white, SIDE * 4, 0);
    CHECK(ID3D11Device_CreateShaderResourceView(s->dev, texture, NULL, &view));
    return view;
}

static inline ID3DBlob *compile(const char *hlsl, const char *profile)
{
    ID3DBlob *code;
    CHECK(D3DCompile(hlsl, strlen(hlsl), NULL, NULL, NULL, "main", profile, 0, 0, &code, NULL));
    return code;
}

/* `tri` is in pixels, y down. The scene's objects live until the process ends. */
static inline Scene new_scene(const float tri[3][2], UINT samples, BOOL with_depth)
{
    static const D3D11_INPUT_ELEMENT_DESC element = {
        "POSITION", 0, DXGI_FORMAT_R32G32B32A32_FLOAT, 0, 0, D3D11_INPUT_PER_VERTEX_DATA, 0};
    const float black[4] = {0};
    float vertices[3][4];
    const UINT stride = sizeof vertices[0], offset = 0;
    Scene s = {.dev = new_device()};
    ID3D11RenderTargetView *rtv;
    ID3D11DepthStencilView *dsv = NULL;
    ID3D11VertexShader *vs;
    ID3D11PixelShader *ps;
    ID3D11InputLayout *layout;
    ID3D11Buffer *vb;

    ID3D11Device_GetImmediateContext(s.dev, &s.ctx);
    CHECK(ID3D11Device_CreateQuery(s.dev, &(D3D11_QUERY_DESC){.Query = D3D11_QUERY_EVENT}, &s.event));

    ID3DBlob *vsc = compile("float4 main(float4 p : POSITION) : SV_Position { return p; }", "vs_4_0");
    ID3DBlob *psc = compile("Texture2D t; SamplerState s;"
                            "float4 main(float4 p : SV_Position) : SV_Target { return t.Sample(s, p.xy * 0.01); }",
                            "ps_4_0");
    CHECK(ID3D11Device_CreateVertexShader(s.dev, ID3D10Blob_GetBufferPointer(vsc), ID3D10Blob_GetBufferSize(vsc), NULL, &vs));
    CHECK(ID3D11Device_CreatePixelShader(s.dev, ID3D10Blob_GetBufferPointer(psc), ID3D10Blob_GetBufferSize(psc), NULL, &ps));
    CHECK(ID3D11Device_CreateInputLayout(s.dev, &element, 1, ID3D10Blob_GetBufferPointer(vsc), ID3D10Blob_GetBufferSize(vsc), &layout));

    for (int i = 0; i < 3; i++) {
        vertices[i][0] = tri[i][0] * 2 / SIDE - 1;
        vertices[i][1] = 1 - tri[i][1] * 2 / SIDE;
        vertices[i][2] = 0.5f;
        vertices[i][3] = 1;
    }
    D3D11_BUFFER_DESC vb_desc = {.ByteWidth = sizeof vertices, .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    CHECK(ID3D11Device_CreateBuffer(s.dev, &vb_desc, &(D3D11_SUBRESOURCE_DATA){.pSysMem = vertices}, &vb));

    ID3D11ShaderResourceView *srv = new_white_texture(&s);

    s.target = new_texture(s.dev, DXGI_FORMAT_R8G8B8A8_UNORM, samples, D3D11_BIND_RENDER_TARGET);
    CHECK(ID3D11Device_CreateRenderTargetView(s.dev, (ID3D11Resource *)s.target, NULL, &rtv));
    ID3D11DeviceContext_ClearRenderTargetView(s.ctx, rtv, black);
    if (with_depth) {
        ID3D11Texture2D *depth = new_texture(s.dev, DXGI_FORMAT_D24_UNORM_S8_UINT, samples, D3D11_BIND_DEPTH_STENCIL);
        CHECK(ID3D11Device_CreateDepthStencilView(s.dev, (ID3D11Resource *)depth, NULL, &dsv));
        ID3D11DeviceContext_ClearDepthStencilView(s.ctx, dsv, D3D11_CLEAR_DEPTH | D3D11_CLEAR_STENCIL, 1, 0);
    }

    D3D11_VIEWPORT viewport = {0, 0, SIDE, SIDE, 0, 1};
    D3D11_RECT scissor = {0, 0, SIDE, SIDE};
    ID3D11DeviceContext_OMSetRenderTargets(s.ctx, 1, &rtv, dsv);
    ID3D11DeviceContext_RSSetViewports(s.ctx, 1, &viewport);
    ID3D11DeviceContext_RSSetScissorRects(s.ctx, 1, &scissor);
    ID3D11DeviceContext_IASetInputLayout(s.ctx, layout);
    ID3D11DeviceContext_IASetVertexBuffers(s.ctx, 0, 1, &vb, &stride, &offset);
    ID3D11DeviceContext_IASetPrimitiveTopology(s.ctx, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D11DeviceContext_VSSetShader(s.ctx, vs, NULL, 0);
    ID3D11DeviceContext_PSSetShader(s.ctx, ps, NULL, 0);
    ID3D11DeviceContext_PSSetShaderResources(s.ctx, 0, 1, &srv);
    return s;
}

/* Submits everything so far, and sleeps until it has completed. Gives the CPU time that this thread spent submitting,
 * and in the poll that saw the completion. The other polls are left out, as their number depends only on the driver. */
static inline double finish(const Scene *s)
{
    ID3D11Asynchronous *event = (ID3D11Asynchronous *)s->event;
    double begin = cpu_ns(THREAD_CLOCK), polling;
    BOOL done = FALSE;
    HRESULT hr;

    ID3D11DeviceContext_End(s->ctx, event);
    ID3D11DeviceContext_Flush(s->ctx);
    const double submitting = cpu_ns(THREAD_CLOCK) - begin;
    if (on_shim())
        settle();
    for (;;) {
        begin = cpu_ns(THREAD_CLOCK);
        hr = ID3D11DeviceContext_GetData(s->ctx, event, &done, sizeof done, 0);
        polling = cpu_ns(THREAD_CLOCK) - begin;
        if (hr != S_FALSE || on_shim())
            break;
        Sleep(1);
    }
    CHECK(hr);
    return submitting + polling;
}

/* Reads the target back (resolved, if multisampled) and counts non-black pixels. */
static inline unsigned touched_pixels(const Scene *s)
{
    ID3D11Resource *source = (ID3D11Resource *)s->target;
    ID3D11Resource *staging = (ID3D11Resource *)new_texture(s->dev, DXGI_FORMAT_R8G8B8A8_UNORM, 1, 0);
    D3D11_TEXTURE2D_DESC d;
    D3D11_MAPPED_SUBRESOURCE map;
    unsigned touched = 0;

    ID3D11Texture2D_GetDesc(s->target, &d);
    if (d.SampleDesc.Count > 1) {
        source = (ID3D11Resource *)new_texture(s->dev, d.Format, 1, D3D11_BIND_RENDER_TARGET);
        ID3D11DeviceContext_ResolveSubresource(s->ctx, source, 0, (ID3D11Resource *)s->target, 0, d.Format);
    }
    ID3D11DeviceContext_CopyResource(s->ctx, staging, source);
    CHECK(ID3D11DeviceContext_Map(s->ctx, staging, 0, D3D11_MAP_READ, 0, &map));
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            touched += ((const uint32_t *)((const char *)map.pData + y * map.RowPitch))[x] != 0;
    ID3D11DeviceContext_Unmap(s->ctx, staging, 0);
    release(staging);
    return touched;
}

#endif
