/* What both sides of the comparison do. Include Direct3D 11's descriptions and Direct3D 9's types first. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    REPEATS = 7,      /* each figure is the median of this many, after a warm-up */
    LIVE = 4096,      /* D3D11's limit on unique objects of one kind */
    HIT_OPS = 200000, /* per thread and repeat */
    DRAWS = 4000,     /* per repeat; lavapipe 25 maps memory per descriptor set, and
                         about 65000 sets in all hit Linux's vm.max_map_count */
    WARM_FRAMES = 3,  /* untimed repeats before the timed draws */
    COMBOS = 16,      /* state combinations the warm draws cycle through */
    NEW_COMBOS = 32,  /* state combinations used for the first time */
};

/* A frame like a game's. Each draw has another material: a pair of shaders, a combination of states and four samplers. */
enum {
    GAME_DRAWS = 2000,
    VERTEX_SHADERS = 10,
    PIXEL_SHADERS = 20,
    MATERIALS = VERTEX_SHADERS * PIXEL_SHADERS,
    GAME_COMBOS = 30,
    SAMPLERS_A_DRAW = 4,
    GAME_TEXTURES = 100, /* for the frame that also changes a texture for each sampler, and its constants */
};

typedef struct { unsigned vertex, pixel, combo, samplers[SAMPLERS_A_DRAW]; } Material;

/* The samplers are those of combinations. */
static inline Material material_of_draw(unsigned draw)
{
    unsigned n = draw * 37 % MATERIALS;
    Material material = {n / PIXEL_SHADERS, n % PIXEL_SHADERS, n % GAME_COMBOS, {0}};
    for (unsigned slot = 0; slot < SAMPLERS_A_DRAW; slot++)
        material.samplers[slot] = (n + 7 * slot) % GAME_COMBOS;
    return material;
}

/* A shim is a real GPU's driver without the GPU. It records and submits, but draws nothing and signals no event. */
static inline int on_shim(void)
{
    return getenv("D3DSTATE_TEST_NO_PIXELS") != NULL;
}

static inline int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static inline double median(double *v, size_t n)
{
    qsort(v, n, sizeof *v, by_value);
    return v[n / 2];
}

/* Direct3D 9: combination n of six render states. From each to the next, and from the last to the first, all six change. */
enum { SIX = 6, SET_OPS = 600000 };

typedef struct { unsigned state, value; } Setting;

static inline void fill_settings(Setting settings[COMBOS][SIX])
{
    for (unsigned n = 0; n < COMBOS; n++) {
        const Setting combination[SIX] = {
            {D3DRS_CULLMODE, n % 2 ? D3DCULL_CCW : D3DCULL_NONE},
            {D3DRS_ZFUNC, n % 2 ? D3DCMP_LESSEQUAL : D3DCMP_ALWAYS},
            {D3DRS_ZWRITEENABLE, n % 2},
            {D3DRS_STENCILPASS, D3DSTENCILOP_KEEP + n % 8},
            {D3DRS_SRCBLEND, n % 2 ? D3DBLEND_ONE : D3DBLEND_SRCALPHA},
            {D3DRS_DESTBLEND, D3DBLEND_ZERO + n % 4 + n / 8 * 4}};
        memcpy(settings[n], combination, sizeof combination);
    }
}

typedef enum { SAMPLER, RASTERIZER, DEPTH_STENCIL, BLEND, KINDS } Kind;
static const char *const kind_name[KINDS] = {"sampler", "rasterizer", "depth_stencil", "blend"};

typedef union {
    D3D11_SAMPLER_DESC s;
    D3D11_RASTERIZER_DESC r;
    D3D11_DEPTH_STENCIL_DESC d;
    D3D11_BLEND_DESC b;
} Desc;

/* Takes the next mixed-radix digit off *n. */
static inline unsigned digit(unsigned *n, unsigned radix)
{
    unsigned d = *n % radix;
    *n /= radix;
    return d;
}

/* The n-th description of a kind. All are valid, and all n < 221184 differ in
 * a field that takes effect, so no normalisation can merge two of them. */
static inline Desc nth_desc(Kind kind, unsigned n)
{
    static const unsigned factor[10] = { /* the first six are legal for alpha */
        D3D11_BLEND_ONE, D3D11_BLEND_SRC_ALPHA, D3D11_BLEND_INV_SRC_ALPHA, D3D11_BLEND_DEST_ALPHA,
        D3D11_BLEND_INV_DEST_ALPHA, D3D11_BLEND_BLEND_FACTOR, D3D11_BLEND_SRC_COLOR,
        D3D11_BLEND_INV_SRC_COLOR, D3D11_BLEND_DEST_COLOR, D3D11_BLEND_INV_DEST_COLOR};
    D3D11_RENDER_TARGET_BLEND_DESC *rt;
    Desc x;

    memset(&x, 0, sizeof x);
    switch (kind) {
    case SAMPLER:
        x.s.Filter = D3D11_FILTER_MIN_MAG_MIP_LINEAR;
        x.s.AddressU = D3D11_TEXTURE_ADDRESS_WRAP + digit(&n, 3);
        x.s.AddressV = D3D11_TEXTURE_ADDRESS_WRAP + digit(&n, 3);
        x.s.AddressW = D3D11_TEXTURE_ADDRESS_WRAP + digit(&n, 3);
        x.s.MipLODBias = digit(&n, 256) / 32.0f;
        x.s.MinLOD = digit(&n, 32) / 4.0f;
        x.s.MaxLOD = FLT_MAX;
        x.s.MaxAnisotropy = 1;
        x.s.ComparisonFunc = D3D11_COMPARISON_NEVER;
        break;
    case RASTERIZER:
        x.r.FillMode = D3D11_FILL_SOLID;
        x.r.CullMode = digit(&n, 2) ? D3D11_CULL_BACK : D3D11_CULL_NONE;
        x.r.ScissorEnable = digit(&n, 2);
        x.r.DepthClipEnable = !digit(&n, 2);
        x.r.DepthBias = n;
        break;
    case DEPTH_STENCIL:
        x.d.DepthEnable = x.d.StencilEnable = 1;
        x.d.DepthWriteMask = digit(&n, 2);
        x.d.DepthFunc = digit(&n, 2) ? D3D11_COMPARISON_LESS_EQUAL : D3D11_COMPARISON_ALWAYS;
        x.d.FrontFace.StencilPassOp = D3D11_STENCIL_OP_KEEP + digit(&n, 8);
        x.d.FrontFace.StencilFailOp = D3D11_STENCIL_OP_INCR;
        x.d.FrontFace.StencilDepthFailOp = D3D11_STENCIL_OP_KEEP;
        x.d.FrontFace.StencilFunc = D3D11_COMPARISON_LESS_EQUAL;
        x.d.BackFace = x.d.FrontFace;
        x.d.StencilReadMask = 255 - digit(&n, 255);
        x.d.StencilWriteMask = 255 - digit(&n, 255);
        break;
    default:
        rt = &x.b.RenderTarget[0];
        rt->BlendEnable = 1;
        rt->SrcBlend = factor[digit(&n, 10)];
        rt->DestBlend = factor[digit(&n, 10)];
        rt->SrcBlendAlpha = factor[digit(&n, 6)];
        rt->DestBlendAlpha = factor[digit(&n, 6)];
        rt->BlendOp = D3D11_BLEND_OP_ADD + digit(&n, 3);
        rt->BlendOpAlpha = D3D11_BLEND_OP_ADD + digit(&n, 3);
        rt->RenderTargetWriteMask = 15 - digit(&n, 7);
        break;
    }
    return x;
}

#endif
