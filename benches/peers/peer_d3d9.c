/* Peer side of the Direct3D 9 benchmark: times whichever d3d9.dll is loaded. Prints one "name<TAB>ns" line per figure. */
#define COBJMACROS
#include <windows.h>
#include <d3d11.h>
#include <d3d9.h>

#include "peer_harness.h"
#include "workload.h"

enum { SIDE = 64 };

static IDirect3DDevice9 *device;
static IDirect3DQuery9 *event;
static Setting settings[COMBOS][SIX];

/* The scene of the other benchmarks: a textured triangle of three pixels, with blending, depth and stencil on. */
static void open_scene(void)
{
    static const float corners[3][2] = {{7.5f, 7.5f}, {9.75f, 7.5f}, {7.5f, 9.75f}};
    D3DPRESENT_PARAMETERS parameters = {
        .BackBufferWidth = SIDE, .BackBufferHeight = SIDE, .BackBufferFormat = D3DFMT_A8R8G8B8, .Windowed = TRUE,
        .SwapEffect = D3DSWAPEFFECT_DISCARD, .EnableAutoDepthStencil = TRUE, .AutoDepthStencilFormat = D3DFMT_D24S8,
        .Flags = D3DPRESENTFLAG_LOCKABLE_BACKBUFFER, .PresentationInterval = D3DPRESENT_INTERVAL_IMMEDIATE};
    HWND window = CreateWindowA("static", "", WS_POPUP | WS_VISIBLE, 0, 0, SIDE, SIDE, NULL, NULL, NULL, NULL);
    IDirect3D9 *d3d = Direct3DCreate9(D3D_SDK_VERSION);
    IDirect3DVertexBuffer9 *buffer;
    IDirect3DTexture9 *texture;
    D3DLOCKED_RECT texel;
    float (*vertices)[5];

    CHECK(IDirect3D9_CreateDevice(d3d, 0, D3DDEVTYPE_HAL, window, D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters, &device));
    CHECK(IDirect3DDevice9_CreateQuery(device, D3DQUERYTYPE_EVENT, &event));
    CHECK(IDirect3DDevice9_CreateVertexBuffer(device, 3 * sizeof *vertices, D3DUSAGE_WRITEONLY, 0, D3DPOOL_DEFAULT, &buffer, NULL));
    CHECK(IDirect3DVertexBuffer9_Lock(buffer, 0, 0, (void **)&vertices, 0));
    for (int i = 0; i < 3; i++)
        memcpy(vertices[i], (float[5]){corners[i][0] * 2 / SIDE - 1, 1 - corners[i][1] * 2 / SIDE, 0.5f}, sizeof *vertices);
    CHECK(IDirect3DVertexBuffer9_Unlock(buffer));
    CHECK(IDirect3DDevice9_CreateTexture(device, 1, 1, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture, NULL));
    CHECK(IDirect3DTexture9_LockRect(texture, 0, &texel, NULL, 0));
    memset(texel.pBits, 0xff, 4);
    CHECK(IDirect3DTexture9_UnlockRect(texture, 0));
    CHECK(IDirect3DDevice9_SetTexture(device, 0, (IDirect3DBaseTexture9 *)texture));
    CHECK(IDirect3DDevice9_SetStreamSource(device, 0, buffer, 0, sizeof *vertices));
    CHECK(IDirect3DDevice9_SetFVF(device, D3DFVF_XYZ | D3DFVF_TEX1));
    CHECK(IDirect3DDevice9_SetRenderState(device, D3DRS_LIGHTING, FALSE));
    CHECK(IDirect3DDevice9_SetRenderState(device, D3DRS_ALPHABLENDENABLE, TRUE));
    CHECK(IDirect3DDevice9_SetRenderState(device, D3DRS_STENCILENABLE, TRUE));
}

static void finish(void)
{
    HRESULT hr;
    CHECK(IDirect3DQuery9_Issue(event, D3DISSUE_END));
    while ((hr = IDirect3DQuery9_GetData(event, NULL, 0, D3DGETDATA_FLUSH)) == S_FALSE)
        Sleep(1);
    CHECK(hr);
}

static inline void set_combination(unsigned n)
{
    for (unsigned i = 0; i < SIX; i++)
        IDirect3DDevice9_SetRenderState(device, settings[n][i].state, settings[n][i].value);
}

/* Cycles through `count` combinations. */
static void bench_set(const char *name, unsigned count)
{
    double ns[1 + REPEATS];
    for (int r = 0; r <= REPEATS; r++) {
        double begin = cpu_ns(THREAD_CLOCK);
        for (unsigned i = 0; i < SET_OPS / SIX; i++)
            set_combination(i & (count - 1));
        ns[r] = (cpu_ns(THREAD_CLOCK) - begin) / SET_OPS;
        finish();
    }
    printf("d3d9/set_%s\t%.2f\n", name, median(ns + 1, REPEATS));
}

static unsigned touched_pixels(void)
{
    IDirect3DSurface9 *target;
    D3DLOCKED_RECT map;
    unsigned touched = 0;
    CHECK(IDirect3DDevice9_GetRenderTarget(device, 0, &target));
    CHECK(IDirect3DSurface9_LockRect(target, &map, NULL, D3DLOCK_READONLY));
    for (int at = 0; at < SIDE * SIDE; at++)
        touched += ((const uint32_t *)((const char *)map.pBits + at / SIDE * map.Pitch))[at % SIDE] != 0;
    CHECK(IDirect3DSurface9_UnlockRect(target));
    release(target);
    return touched;
}

static void bench_draw(void)
{
    double app[WARM_FRAMES + REPEATS], worker[WARM_FRAMES + REPEATS];
    const Workers workers = find_workers();
    for (int r = 0; r < WARM_FRAMES + REPEATS; r++) {
        CHECK(IDirect3DDevice9_Present(device, NULL, NULL, NULL, NULL));
        CHECK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL, 0, 1, 0));
        finish();
        settle();
        CHECK(IDirect3DDevice9_BeginScene(device));
        double w = workers_ns(&workers), a = cpu_ns(THREAD_CLOCK);
        for (unsigned i = 0; i < DRAWS; i++) {
            set_combination(i % COMBOS);
            IDirect3DDevice9_DrawPrimitive(device, D3DPT_TRIANGLELIST, 0, 1);
        }
        app[r] = (cpu_ns(THREAD_CLOCK) - a) / DRAWS;
        CHECK(IDirect3DDevice9_EndScene(device));
        finish();
        worker[r] = (workers_ns(&workers) - w) / DRAWS;
    }
    CHECK(touched_pixels() == 3 ? S_OK : E_UNEXPECTED);
    printf("d3d9/draw/app_thread_cpu\t%.1f\n", median(app + WARM_FRAMES, REPEATS));
    printf("d3d9/draw/worker_thread_cpu\t%.1f\n", median(worker + WARM_FRAMES, REPEATS));
}

int main(void)
{
    init_output();
    fill_settings(settings);
    open_scene();
    bench_set("redundant", 1);
    bench_set("changed", COMBOS);
    bench_draw();
    return 0;
}
