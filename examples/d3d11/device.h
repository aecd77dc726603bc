// The device: it owns everything that is shared, and its Create methods only forward.
#pragma once

#include "context.h"
#include "factory.h"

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

    HRESULT WINAPI CreateSamplerState(const D3D11_SAMPLER_DESC *desc, ID3D11SamplerState **out) override {
        return create_state<SamplerState>(self(), D3DSTATE_DESC_D3D11_SAMPLER, desc, out);
    }
    HRESULT WINAPI CreateRasterizerState(const D3D11_RASTERIZER_DESC *desc, ID3D11RasterizerState **out) override {
        return create_state<RasterizerState>(self(), D3DSTATE_DESC_D3D11_RASTERIZER, desc, out);
    }
    HRESULT WINAPI CreateRasterizerState1(const D3D11_RASTERIZER_DESC1 *desc, ID3D11RasterizerState1 **out) override {
        return create_state<RasterizerState>(self(), D3DSTATE_DESC_D3D11_RASTERIZER1, desc, out);
    }
    HRESULT WINAPI CreateDepthStencilState(const D3D11_DEPTH_STENCIL_DESC *desc, ID3D11DepthStencilState **out) override {
        return create_state<DepthStencilState>(self(), D3DSTATE_DESC_D3D11_DEPTH_STENCIL, desc, out);
    }
    HRESULT WINAPI CreateBlendState(const D3D11_BLEND_DESC *desc, ID3D11BlendState **out) override {
        return create_state<BlendState>(self(), D3DSTATE_DESC_D3D11_BLEND, desc, out);
    }
    HRESULT WINAPI CreateBlendState1(const D3D11_BLEND_DESC1 *desc, ID3D11BlendState1 **out) override {
        return create_state<BlendState>(self(), D3DSTATE_DESC_D3D11_BLEND1, desc, out);
    }

    HRESULT WINAPI CreateBuffer(const D3D11_BUFFER_DESC *desc, const D3D11_SUBRESOURCE_DATA *data, ID3D11Buffer **out) override {
        return create<Buffer>(out, self(), desc, data);
    }
    HRESULT WINAPI CreateTexture2D(const D3D11_TEXTURE2D_DESC *desc, const D3D11_SUBRESOURCE_DATA *data,
                                   ID3D11Texture2D **out) override {
        return create<Texture2D>(out, self(), desc, data);
    }
    HRESULT WINAPI CreateShaderResourceView(ID3D11Resource *resource, const D3D11_SHADER_RESOURCE_VIEW_DESC *desc,
                                            ID3D11ShaderResourceView **out) override {
        return create<ShaderResourceView>(out, self(), resource, desc);
    }
    HRESULT WINAPI CreateUnorderedAccessView(ID3D11Resource *resource, const D3D11_UNORDERED_ACCESS_VIEW_DESC *desc,
                                             ID3D11UnorderedAccessView **out) override {
        return create<UnorderedAccessView>(out, self(), resource, desc);
    }
    HRESULT WINAPI CreateRenderTargetView(ID3D11Resource *resource, const D3D11_RENDER_TARGET_VIEW_DESC *desc,
                                          ID3D11RenderTargetView **out) override {
        return create<RenderTargetView>(out, self(), resource, desc);
    }
    HRESULT WINAPI CreateDepthStencilView(ID3D11Resource *resource, const D3D11_DEPTH_STENCIL_VIEW_DESC *desc,
                                          ID3D11DepthStencilView **out) override {
        return create<DepthStencilView>(out, self(), resource, desc);
    }

    HRESULT WINAPI CreateInputLayout(const D3D11_INPUT_ELEMENT_DESC *elements, UINT count, const void *dxbc, SIZE_T size,
                                     ID3D11InputLayout **out) override {
        return create<InputLayout>(out, self(), elements, count, dxbc, size);
    }
    HRESULT WINAPI CreateVertexShader(const void *dxbc, SIZE_T size, ID3D11ClassLinkage *linkage, ID3D11VertexShader **out) override {
        return create<VertexShader>(out, self(), VS, dxbc, size, linkage);
    }
    HRESULT WINAPI CreateHullShader(const void *dxbc, SIZE_T size, ID3D11ClassLinkage *linkage, ID3D11HullShader **out) override {
        return create<HullShader>(out, self(), HS, dxbc, size, linkage);
    }
    HRESULT WINAPI CreateDomainShader(const void *dxbc, SIZE_T size, ID3D11ClassLinkage *linkage, ID3D11DomainShader **out) override {
        return create<DomainShader>(out, self(), DS, dxbc, size, linkage);
    }
    HRESULT WINAPI CreateGeometryShader(const void *dxbc, SIZE_T size, ID3D11ClassLinkage *linkage,
                                        ID3D11GeometryShader **out) override {
        return create<GeometryShader>(out, self(), GS, dxbc, size, linkage);
    }
    HRESULT WINAPI CreatePixelShader(const void *dxbc, SIZE_T size, ID3D11ClassLinkage *linkage, ID3D11PixelShader **out) override {
        return create<PixelShader>(out, self(), PS, dxbc, size, linkage);
    }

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
