#include "factory.h"

#include "swap_chain.h"

template <class Interface>
static HRESULT nth_adapter(Factory *factory, UINT index, Interface **out) {
    if (!out) return DXGI_ERROR_INVALID_CALL;
    *out = nullptr;
    return index == 0 ? create<Adapter>(out, factory) : DXGI_ERROR_NOT_FOUND;
}

HRESULT Factory::EnumAdapters(UINT index, IDXGIAdapter **out) { return nth_adapter(this, index, out); }
HRESULT Factory::EnumAdapters1(UINT index, IDXGIAdapter1 **out) { return nth_adapter(this, index, out); }

HRESULT Factory::CreateSwapChain(IUnknown *device, DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **out) {
    return out ? create<SwapChain>(out, this, device, desc) : DXGI_ERROR_INVALID_CALL;
}
