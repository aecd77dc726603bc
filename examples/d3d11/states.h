// The four kinds of state object. d3dstate validates, finds, counts and owns them: each of its objects has a slot, and
// that holds a wrapper which only forwards.
#pragma once

#include <d3d10_1.h>

#include "child.h"

// d3dstate's functions for one kind.
#define STATE_KIND(Name, kind)                                                   \
    struct Name {                                                                \
        using Object = d3dstate_##kind;                                          \
        static constexpr auto add_ref = d3dstate_##kind##_add_ref;               \
        static constexpr auto release = d3dstate_##kind##_release;               \
        static constexpr auto get_host_data = d3dstate_##kind##_get_host_data;   \
        static constexpr auto set_host_data = d3dstate_##kind##_set_host_data;   \
    }
STATE_KIND(SamplerKind, sampler);
STATE_KIND(RasterizerKind, rasterizer);
STATE_KIND(DepthStencilKind, depth_stencil);
STATE_KIND(BlendKind, blend);

// Wine's heap is slow, so wrappers are allocated in blocks, and one that has gone serves the next of any device.
struct Pooled {
    union Cell {
        SLIST_ENTRY entry;
        void *wrapper[4];
    };
    static void *operator new(size_t, std::nothrow_t) noexcept {
        if (void *cell = InterlockedPopEntrySList(&spare)) return cell;
        Cell *block = new (std::nothrow) Cell[BLOCK];
        for (size_t index = 1; block && index < BLOCK; index++) InterlockedPushEntrySList(&spare, &block[index].entry);
        return block;
    }
    static void operator delete(void *cell) { InterlockedPushEntrySList(&spare, &static_cast<Cell *>(cell)->entry); }
    static constexpr size_t BLOCK = 128;
    static inline SLIST_HEADER spare;
};

template <class StateKind, class D3d11, class D3d10>
class State : public Implements<D3d11, D3d10>, public Pooled {
public:
    using Kind = StateKind;
    State(ID3D11Device *device, typename Kind::Object *object) : object(object), device(device) {}

    ULONG WINAPI AddRef() final {
        const ULONG count = Kind::add_ref(object);
        if (count == 1) device->AddRef();
        return count;
    }
    ULONG WINAPI Release() final {
        ID3D11Device *parent = device; // The release may delete this wrapper.
        const ULONG count = Kind::release(object);
        if (count == 0) parent->Release();
        return count;
    }
    void WINAPI GetDevice(ID3D11Device **out) final { give(out, device); }
    void WINAPI GetDevice(ID3D10Device **out) final {
        *out = nullptr;
        missing("ID3D10DeviceChild::GetDevice");
    }

    typename Kind::Object *const object;

protected:
    // `Older11` and `Older10` are what the two interfaces extend.
    template <class Older11 = D3d11, class Older10 = D3d10>
    HRESULT query_either(REFIID iid, void **out) {
        const HRESULT result = query<D3d11, Older11, ID3D11DeviceChild, IUnknown>(static_cast<D3d11 *>(this), iid, out);
        if (result != E_NOINTERFACE) return result;
        return query<D3d10, Older10, ID3D10DeviceChild>(static_cast<D3d10 *>(this), iid, out);
    }

private:
    ID3D11Device *const device;
};

struct SamplerState final : State<SamplerKind, ID3D11SamplerState, ID3D10SamplerState> {
    using State::State;
    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override { return query_either(iid, out); }
    void WINAPI GetDesc(D3D11_SAMPLER_DESC *desc) override { d3dstate_d3d11_get_sampler_desc(object, desc); }
    void WINAPI GetDesc(D3D10_SAMPLER_DESC *desc) override { d3dstate_d3d10_get_sampler_desc(object, desc); }
};

struct RasterizerState final : State<RasterizerKind, ID3D11RasterizerState1, ID3D10RasterizerState> {
    using State::State;
    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override { return query_either<ID3D11RasterizerState>(iid, out); }
    void WINAPI GetDesc(D3D11_RASTERIZER_DESC *desc) override { d3dstate_d3d11_get_rasterizer_desc(object, desc); }
    void WINAPI GetDesc1(D3D11_RASTERIZER_DESC1 *desc) override { d3dstate_d3d11_get_rasterizer_desc1(object, desc); }
    void WINAPI GetDesc(D3D10_RASTERIZER_DESC *desc) override { d3dstate_d3d10_get_rasterizer_desc(object, desc); }
};

struct DepthStencilState final : State<DepthStencilKind, ID3D11DepthStencilState, ID3D10DepthStencilState> {
    using State::State;
    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override { return query_either(iid, out); }
    void WINAPI GetDesc(D3D11_DEPTH_STENCIL_DESC *desc) override { d3dstate_d3d11_get_depth_stencil_desc(object, desc); }
    void WINAPI GetDesc(D3D10_DEPTH_STENCIL_DESC *desc) override { d3dstate_d3d10_get_depth_stencil_desc(object, desc); }
};

struct BlendState final : State<BlendKind, ID3D11BlendState1, ID3D10BlendState1> {
    using State::State;
    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override {
        return query_either<ID3D11BlendState, ID3D10BlendState>(iid, out);
    }
    void WINAPI GetDesc(D3D11_BLEND_DESC *desc) override { d3dstate_d3d11_get_blend_desc(object, desc); }
    void WINAPI GetDesc1(D3D11_BLEND_DESC1 *desc) override { d3dstate_d3d11_get_blend_desc1(object, desc); }
    void WINAPI GetDesc(D3D10_BLEND_DESC *desc) override { d3dstate_d3d10_get_blend_desc(object, desc); }
    void WINAPI GetDesc1(D3D10_BLEND_DESC1 *desc) override { d3dstate_d3d10_get_blend_desc1(object, desc); }
};

template <class Wrapper>
void D3DSTATE_CALL delete_wrapper(void *wrapper) {
    delete static_cast<Wrapper *>(wrapper);
}

// Create*State. `form` says which struct `desc` is.
template <class Wrapper, class Interface>
HRESULT create_state(Parent parent, uint32_t form, const void *desc, Interface **out) {
    using Kind = typename Wrapper::Kind;
    static_assert(sizeof(Wrapper) <= sizeof(Pooled::Cell));
    void *created = nullptr;
    uint32_t count;
    if (out) *out = nullptr;
    const HRESULT result =
        d3dstate_create_state_counted(parent.queue.gpu.states.get(), form, desc, out ? &created : nullptr, &count);
    if (!created) return result;
    if (count == 1) parent.device->AddRef();

    auto *object = static_cast<typename Kind::Object *>(created);
    void *wrapper = Kind::get_host_data(object);
    if (!wrapper) {
        wrapper = new (std::nothrow) Wrapper(parent.device, object);
        if (!wrapper) {
            if (Kind::release(object) == 0) parent.device->Release();
            return E_OUTOFMEMORY;
        }
        // Two threads may get here for one new object. The slot takes the first wrapper, and the other goes.
        if (Kind::set_host_data(object, wrapper, delete_wrapper<Wrapper>) != S_OK) {
            delete_wrapper<Wrapper>(wrapper);
            wrapper = Kind::get_host_data(object);
        }
    }
    *out = static_cast<Wrapper *>(wrapper);
    return S_OK;
}
