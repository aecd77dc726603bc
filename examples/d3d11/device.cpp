#include "device.h"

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

HRESULT Device::CheckFormatSupport(DXGI_FORMAT format, UINT *support) {
    const UINT lacking = D3D11_FORMAT_SUPPORT_SO_BUFFER | D3D11_FORMAT_SUPPORT_TEXTURE1D | D3D11_FORMAT_SUPPORT_TEXTURE3D |
                         D3D11_FORMAT_SUPPORT_MIP_AUTOGEN | D3D11_FORMAT_SUPPORT_BACK_BUFFER_CAST;
    const HRESULT result = d3dstate_dxgi_check_format_support(gpu.adapters(), 0, feature_level, format, support);
    if (result == S_OK) *support &= ~lacking;
    return result;
}

HRESULT Device::CheckMultisampleQualityLevels(DXGI_FORMAT format, UINT samples, UINT *levels) {
    return d3dstate_dxgi_check_multisample_quality_levels(gpu.adapters(), 0, format, samples, levels);
}

template <class Data>
static void answer(void *data, UINT size, Data value) {
    require(data && size == sizeof value, "room for the feature's struct");
    *static_cast<Data *>(data) = value;
}

HRESULT Device::CheckFeatureSupport(D3D11_FEATURE feature, void *data, UINT size) {
    const bool logic_op = gpu.d3dstate_features & D3DSTATE_FEATURE_LOGIC_OP;
    return guard([&] {
        if (feature == D3D11_FEATURE_D3D11_OPTIONS) answer<D3D11_FEATURE_DATA_D3D11_OPTIONS>(data, size, {logic_op});
        else if (feature == D3D11_FEATURE_D3D11_OPTIONS3) answer<D3D11_FEATURE_DATA_D3D11_OPTIONS3>(data, size, {gpu.has_layer_output});
        else implemented(false, "CheckFeatureSupport of this feature");
    });
}
