#include "swap_chain.h"

#include <algorithm>

SwapChain::SwapChain(IDXGIFactory *parent, IUnknown *on, const DXGI_SWAP_CHAIN_DESC *stated) {
    ID3D11Device *found;
    require(stated && stated->OutputWindow, "a description with a window");
    require(on && on->QueryInterface(IID_PPV_ARGS(&found)) == S_OK, "a Direct3D 11 device");
    device.reset(found);
    parent->AddRef();
    factory.reset(parent);
    desc = *stated;
    implemented(desc.Windowed && desc.SampleDesc.Count == 1, "a fullscreen or multisampled swap chain");
    create_back_buffer(desc.BufferDesc);
    presenter = std::make_unique<Presenter>(back_buffer->parent.queue, desc.OutputWindow);
}

void SwapChain::create_back_buffer(DXGI_MODE_DESC mode) {
    RECT client = {};
    GetClientRect(desc.OutputWindow, &client);
    if (!mode.Width) mode.Width = std::max(client.right, 1L);
    if (!mode.Height) mode.Height = std::max(client.bottom, 1L);
    UINT bind_flags = D3D11_BIND_RENDER_TARGET;
    if (desc.BufferUsage & DXGI_USAGE_SHADER_INPUT) bind_flags |= D3D11_BIND_SHADER_RESOURCE;
    if (desc.BufferUsage & DXGI_USAGE_UNORDERED_ACCESS) bind_flags |= D3D11_BIND_UNORDERED_ACCESS;
    const D3D11_TEXTURE2D_DESC texture = {mode.Width, mode.Height, 1, 1, mode.Format, {1, 0}, D3D11_USAGE_DEFAULT, bind_flags};
    ID3D11Texture2D *created;
    ok(device->CreateTexture2D(&texture, nullptr, &created));
    back_buffer = static_cast<Texture2D *>(created);
    created->Release();
    desc.BufferDesc = mode;
}

HRESULT SwapChain::Present(UINT interval, UINT flags) {
    if (flags & DXGI_PRESENT_TEST) return S_OK;
    Queue::Lock lock(back_buffer->parent.queue);
    return guard([&] { presenter->present(*back_buffer, interval != 0); });
}

HRESULT SwapChain::GetBuffer(UINT index, REFIID iid, void **out) {
    return index == 0 ? back_buffer->QueryInterface(iid, out) : missing("a back buffer other than the first", out);
}

HRESULT SwapChain::ResizeBuffers(UINT count, UINT width, UINT height, DXGI_FORMAT format, UINT flags) {
    if (back_buffer->references != 0) return DXGI_ERROR_INVALID_CALL;
    return guard([&] {
        create_back_buffer({width, height, desc.BufferDesc.RefreshRate, format ? format : desc.BufferDesc.Format});
        if (count) desc.BufferCount = count;
        desc.Flags = flags;
    });
}

HRESULT SwapChain::GetDesc(DXGI_SWAP_CHAIN_DESC *out) {
    if (!out) return E_INVALIDARG;
    *out = desc;
    return S_OK;
}

HRESULT SwapChain::GetFullscreenState(BOOL *fullscreen, IDXGIOutput **output) {
    if (fullscreen) *fullscreen = FALSE;
    if (output) *output = nullptr;
    return S_OK;
}
