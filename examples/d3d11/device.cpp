#include "device.h"

#include <bit>

static IDXGIAdapter *adapter_of(Factory *factory) {
    IDXGIAdapter *adapter;
    ok(factory->EnumAdapters(0, &adapter));
    return adapter;
}

Device::Device(Factory *parent, D3D_FEATURE_LEVEL feature_level, UINT flags)
    : feature_level(feature_level), flags(flags), adapter(adapter_of(parent)), gpu(parent->instance, feature_level) {}

HRESULT Device::QueryInterface(REFIID iid, void **out) {
    const HRESULT result = query<ID3D11Device1, ID3D11Device, IUnknown>(static_cast<ID3D11Device *>(this), iid, out);
    return result == E_NOINTERFACE ? query<IDXGIDevice, IDXGIObject>(static_cast<IDXGIDevice *>(this), iid, out) : result;
}

HRESULT Device::CheckMultisampleQualityLevels(DXGI_FORMAT dxgi, UINT samples, UINT *levels) {
    if (!levels) return E_INVALIDARG;
    *levels = 0;
    if (samples == 0 || samples > D3D11_MAX_MULTISAMPLE_SAMPLE_COUNT) return E_FAIL;
    if (const Format *format = find_format(dxgi)) {
        const VkFormat vk_format = format->vk ? format->vk : depth_stencil_format(gpu, format->family);
        *levels = std::has_single_bit(samples) && (sample_counts(gpu, vk_format) & samples);
    }
    return S_OK;
}

HRESULT Device::CheckFeatureSupport(D3D11_FEATURE feature, void *data, UINT size) {
    return guard([&] {
        implemented(feature == D3D11_FEATURE_D3D11_OPTIONS, "CheckFeatureSupport of this feature");
        require(data && size == sizeof(D3D11_FEATURE_DATA_D3D11_OPTIONS), "room for the feature's struct");
        const bool logic_op = gpu.d3dstate_features & D3DSTATE_FEATURE_LOGIC_OP;
        *static_cast<D3D11_FEATURE_DATA_D3D11_OPTIONS *>(data) = {.OutputMergerLogicOp = logic_op};
    });
}
