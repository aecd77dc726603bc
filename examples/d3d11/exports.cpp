// What d3d11.dll exports. dxgi.dll only forwards to it.
#include "device.h"

static std::unique_ptr<Factory, ComRelease> new_factory() {
    Factory *factory;
    ok(create<Factory>(&factory));
    return std::unique_ptr<Factory, ComRelease>(factory);
}

static D3D_FEATURE_LEVEL choose_level(const D3D_FEATURE_LEVEL *levels, UINT count) {
    if (!levels || count == 0) return D3D_FEATURE_LEVEL_11_0;
    for (UINT index = 0; index < count; index++)
        if (levels[index] >= D3D_FEATURE_LEVEL_10_0 && levels[index] <= D3D_FEATURE_LEVEL_11_1) return levels[index];
    missing("a feature level outside 10_0 to 11_1");
    throw Failure{DXGI_ERROR_UNSUPPORTED};
}

extern "C" {

// There is one adapter, so the first argument makes no difference.
HRESULT WINAPI D3D11CreateDeviceAndSwapChain(
    IDXGIAdapter *, D3D_DRIVER_TYPE type, HMODULE, UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count, UINT,
    const DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **swap_chain, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
    ID3D11DeviceContext **context) {
    if (swap_chain) *swap_chain = nullptr;
    if (device) *device = nullptr;
    if (level) *level = D3D_FEATURE_LEVEL(0);
    if (context) *context = nullptr;
    const HRESULT result = guard([&] {
        implemented(type == D3D_DRIVER_TYPE_UNKNOWN || type == D3D_DRIVER_TYPE_HARDWARE, "this D3D_DRIVER_TYPE");
        require(desc || !swap_chain, "a description of the swap chain");
        const auto factory = new_factory();
        ID3D11Device *created;
        ok(create<Device>(&created, factory.get(), choose_level(levels, level_count), flags));
        const std::unique_ptr<ID3D11Device, ComRelease> own(created);
        if (swap_chain) ok(factory->CreateSwapChain(created, const_cast<DXGI_SWAP_CHAIN_DESC *>(desc), swap_chain));
        give(device, created);
        created->GetImmediateContext(context);
        if (level) *level = created->GetFeatureLevel();
    });
    return result == S_OK && !swap_chain && !device && !context ? S_FALSE : result;
}

HRESULT WINAPI D3D11CreateDevice(
    IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software, UINT flags, const D3D_FEATURE_LEVEL *levels,
    UINT level_count, UINT sdk, ID3D11Device **device, D3D_FEATURE_LEVEL *level, ID3D11DeviceContext **context) {
    return D3D11CreateDeviceAndSwapChain(
        adapter, type, software, flags, levels, level_count, sdk, nullptr, nullptr, device, level, context);
}

HRESULT WINAPI CreateDXGIFactory1(REFIID iid, void **out) {
    if (out) *out = nullptr;
    return guard([&] { ok(new_factory()->QueryInterface(iid, out)); });
}

HRESULT WINAPI CreateDXGIFactory(REFIID iid, void **out) { return CreateDXGIFactory1(iid, out); }
}
