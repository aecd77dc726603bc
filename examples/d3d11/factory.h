// DXGI's factory, and its one adapter.
#pragma once

#include "gpu.h"

class Factory final : public Counted<IDXGIFactory1> {
public:
    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override {
        return query<IDXGIFactory1, IDXGIFactory, IDXGIObject, IUnknown>(this, iid, out);
    }
    HRESULT WINAPI GetParent(REFIID iid, void **out) override { return query<>(this, iid, out); }
    HRESULT WINAPI EnumAdapters(UINT index, IDXGIAdapter **out) override;
    HRESULT WINAPI EnumAdapters1(UINT index, IDXGIAdapter1 **out) override;
    HRESULT WINAPI CreateSwapChain(IUnknown *device, DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **out) override;
    BOOL WINAPI IsCurrent() override { return TRUE; }
    HRESULT WINAPI MakeWindowAssociation(HWND, UINT) override { return MISSING(); }
    HRESULT WINAPI GetWindowAssociation(HWND *) override { return MISSING(); }
    HRESULT WINAPI CreateSoftwareAdapter(HMODULE, IDXGIAdapter **) override { return MISSING(); }

    const Instance instance;
};

class Adapter final : public Counted<IDXGIAdapter1> {
public:
    explicit Adapter(Factory *parent) : factory(parent) { parent->AddRef(); }

    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override {
        return query<IDXGIAdapter1, IDXGIAdapter, IDXGIObject, IUnknown>(this, iid, out);
    }
    HRESULT WINAPI GetParent(REFIID iid, void **out) override { return factory->QueryInterface(iid, out); }
    HRESULT WINAPI GetDesc(DXGI_ADAPTER_DESC *out) override { return describe(out); }
    HRESULT WINAPI GetDesc1(DXGI_ADAPTER_DESC1 *out) override { return describe(out); }
    HRESULT WINAPI EnumOutputs(UINT, IDXGIOutput **out) override {
        missing(__func__, out);
        return DXGI_ERROR_NOT_FOUND; // Programs loop until they get this.
    }
    HRESULT WINAPI CheckInterfaceSupport(REFGUID, LARGE_INTEGER *) override { return MISSING(); }

private:
    template <class Desc>
    HRESULT describe(Desc *out) const {
        if (!out) return E_INVALIDARG;
        const Instance &instance = factory->instance;
        *out = {.VendorId = instance.properties.vendorID, .DeviceId = instance.properties.deviceID};
        MultiByteToWideChar(CP_UTF8, 0, instance.properties.deviceName, -1, out->Description, std::size(out->Description) - 1);
        for (uint32_t index = 0; index < instance.memory.memoryHeapCount; index++) {
            const VkMemoryHeap &heap = instance.memory.memoryHeaps[index];
            (heap.flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT ? out->DedicatedVideoMemory : out->SharedSystemMemory) += heap.size;
        }
        return S_OK;
    }

    const std::unique_ptr<Factory, ComRelease> factory;
};
