// The device: it owns everything that is shared, and its Create methods only forward.
#pragma once

#include "context.h"
#include "factory.h"

#define CREATE_STATE(name, Desc, Interface, Wrapper, form) \
    HRESULT WINAPI name(const Desc *desc, Interface **out) override { return create_state<Wrapper>(self(), form, desc, out); }
#define CREATE_VIEW(View, Desc)                                                                            \
    HRESULT WINAPI Create##View(ID3D11Resource *resource, const Desc *desc, ID3D11##View **out) override { \
        return create<View>(out, self(), resource, desc);                                                  \
    }
#define CREATE_SHADER(Shader, stage)                                                                                           \
    HRESULT WINAPI Create##Shader(const void *dxbc, SIZE_T size, ID3D11ClassLinkage *linkage, ID3D11##Shader **out) override { \
        return create<Shader>(out, self(), stage, dxbc, size, linkage);                                                        \
    }

class Device final : public Counted<PartialDevice, IDXGIDevice> {
public:
    Device(Factory *parent, D3D_FEATURE_LEVEL feature_level, UINT flags);

    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override;
    HRESULT WINAPI CheckFormatSupport(DXGI_FORMAT format, UINT *support) override;
    HRESULT WINAPI CheckMultisampleQualityLevels(DXGI_FORMAT format, UINT samples, UINT *levels) override;
    HRESULT WINAPI CheckFeatureSupport(D3D11_FEATURE feature, void *data, UINT size) override;
    D3D_FEATURE_LEVEL WINAPI GetFeatureLevel() override { return feature_level; }
    UINT WINAPI GetCreationFlags() override { return flags; }
    void WINAPI GetImmediateContext(ID3D11DeviceContext **out) override { give(out, &context); }

    CREATE_STATE(CreateSamplerState, D3D11_SAMPLER_DESC, ID3D11SamplerState, SamplerState, D3DSTATE_DESC_D3D11_SAMPLER)
    CREATE_STATE(CreateRasterizerState, D3D11_RASTERIZER_DESC, ID3D11RasterizerState, RasterizerState, D3DSTATE_DESC_D3D11_RASTERIZER)
    CREATE_STATE(CreateRasterizerState1, D3D11_RASTERIZER_DESC1, ID3D11RasterizerState1, RasterizerState, D3DSTATE_DESC_D3D11_RASTERIZER1)
    CREATE_STATE(CreateDepthStencilState, D3D11_DEPTH_STENCIL_DESC, ID3D11DepthStencilState, DepthStencilState, D3DSTATE_DESC_D3D11_DEPTH_STENCIL)
    CREATE_STATE(CreateBlendState, D3D11_BLEND_DESC, ID3D11BlendState, BlendState, D3DSTATE_DESC_D3D11_BLEND)
    CREATE_STATE(CreateBlendState1, D3D11_BLEND_DESC1, ID3D11BlendState1, BlendState, D3DSTATE_DESC_D3D11_BLEND1)

    HRESULT WINAPI CreateBuffer(const D3D11_BUFFER_DESC *desc, const D3D11_SUBRESOURCE_DATA *data, ID3D11Buffer **out) override {
        return create<Buffer>(out, self(), desc, data);
    }
    HRESULT WINAPI CreateTexture2D(const D3D11_TEXTURE2D_DESC *desc, const D3D11_SUBRESOURCE_DATA *data,
                                   ID3D11Texture2D **out) override {
        return create<Texture2D>(out, self(), desc, data);
    }
    CREATE_VIEW(ShaderResourceView, D3D11_SHADER_RESOURCE_VIEW_DESC)
    CREATE_VIEW(UnorderedAccessView, D3D11_UNORDERED_ACCESS_VIEW_DESC)
    CREATE_VIEW(RenderTargetView, D3D11_RENDER_TARGET_VIEW_DESC)
    CREATE_VIEW(DepthStencilView, D3D11_DEPTH_STENCIL_VIEW_DESC)

    HRESULT WINAPI CreateInputLayout(const D3D11_INPUT_ELEMENT_DESC *elements, UINT count, const void *dxbc, SIZE_T size,
                                     ID3D11InputLayout **out) override {
        return create<InputLayout>(out, self(), elements, count, dxbc, size);
    }
    CREATE_SHADER(VertexShader, VS)
    CREATE_SHADER(HullShader, HS)
    CREATE_SHADER(DomainShader, DS)
    CREATE_SHADER(GeometryShader, GS)
    CREATE_SHADER(PixelShader, PS)

    HRESULT WINAPI CreateQuery(const D3D11_QUERY_DESC *desc, ID3D11Query **out) override {
        return create<Query>(out, self(), desc, D3D11_QUERY_EVENT);
    }
    HRESULT WINAPI CreatePredicate(const D3D11_QUERY_DESC *desc, ID3D11Predicate **out) override {
        return create<Query>(out, self(), desc, D3D11_QUERY_OCCLUSION_PREDICATE);
    }

    // IDXGIDevice
    HRESULT WINAPI GetParent(REFIID iid, void **out) override { return adapter->QueryInterface(iid, out); }
    HRESULT WINAPI GetAdapter(IDXGIAdapter **out) override { return adapter->QueryInterface(IID_PPV_ARGS(out)); }
    LACKS_CREATE(CreateSurface, IDXGISurface, const DXGI_SURFACE_DESC *, UINT, DXGI_USAGE, const DXGI_SHARED_RESOURCE *)
    LACKS_RESULT(QueryResourceResidency, IUnknown *const *, DXGI_RESIDENCY *, UINT)
    LACKS_RESULT(SetGPUThreadPriority, INT)
    LACKS_RESULT(GetGPUThreadPriority, INT *)

private:
    Parent self() { return {this, queue}; }

    const D3D_FEATURE_LEVEL feature_level;
    const UINT flags;
    // These go in reverse order, and d3dstate asks no more than that: its objects before the VkDevice.
    const std::unique_ptr<IDXGIAdapter, ComRelease> adapter;
    const Gpu gpu;
    Queue queue{gpu};
    Context context{self()};
};
