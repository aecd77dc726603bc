// A windowed swap chain with one back buffer.
#pragma once

#include "presenter.h"

class SwapChain final : public Counted<IDXGISwapChain> {
public:
    SwapChain(IDXGIFactory *parent, IUnknown *on, const DXGI_SWAP_CHAIN_DESC *stated);

    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override {
        return query<IDXGISwapChain, IDXGIDeviceSubObject, IDXGIObject, IUnknown>(this, iid, out);
    }
    HRESULT WINAPI GetParent(REFIID iid, void **out) override { return factory->QueryInterface(iid, out); }
    HRESULT WINAPI GetDevice(REFIID iid, void **out) override { return device->QueryInterface(iid, out); }
    HRESULT WINAPI Present(UINT interval, UINT flags) override;
    HRESULT WINAPI GetBuffer(UINT index, REFIID iid, void **out) override;
    HRESULT WINAPI ResizeBuffers(UINT count, UINT width, UINT height, DXGI_FORMAT format, UINT flags) override;
    HRESULT WINAPI GetDesc(DXGI_SWAP_CHAIN_DESC *out) override;
    HRESULT WINAPI GetFullscreenState(BOOL *fullscreen, IDXGIOutput **output) override;
    HRESULT WINAPI SetFullscreenState(BOOL fullscreen, IDXGIOutput *) override { return fullscreen ? MISSING() : S_OK; }
    HRESULT WINAPI ResizeTarget(const DXGI_MODE_DESC *) override { return MISSING(); }
    HRESULT WINAPI GetContainingOutput(IDXGIOutput **out) override { return missing(__func__, out); }
    HRESULT WINAPI GetFrameStatistics(DXGI_FRAME_STATISTICS *) override { return MISSING(); }
    HRESULT WINAPI GetLastPresentCount(UINT *) override { return MISSING(); }

private:
    void create_back_buffer(DXGI_MODE_DESC mode);

    std::unique_ptr<IDXGIFactory, ComRelease> factory;
    std::unique_ptr<ID3D11Device, ComRelease> device;
    DXGI_SWAP_CHAIN_DESC desc;
    Ref<Texture2D> back_buffer;
    std::unique_ptr<Presenter> presenter;
};
