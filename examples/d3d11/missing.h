// The methods of the device and its context that this host lacks. Each logs its name and fails.
#pragma once

#include <algorithm>

#include "com.h"

#define LACKS(name, ...) void WINAPI name(__VA_ARGS__) override { MISSING(); }
#define LACKS_RESULT(name, ...) HRESULT WINAPI name(__VA_ARGS__) override { return MISSING(); }
#define LACKS_CREATE(name, Interface, ...) \
    HRESULT WINAPI name(__VA_ARGS__ __VA_OPT__(,) Interface **out) override { return missing(__func__, out); }
// Nothing can be bound to these slots, so unbinding works and so does asking.
#define EMPTY_SLOTS(set, get, Interface)                                                  \
    void WINAPI set(UINT, UINT count, Interface *const *objects) override { only_null(__func__, count, objects); } \
    void WINAPI get(UINT, UINT count, Interface **out) override { std::fill_n(out, count, nullptr); }

template <class Interface>
void only_null(const char *what, UINT count, Interface *const *objects) {
    if (objects && std::any_of(objects, objects + count, [](Interface *object) { return object; })) missing(what);
}

struct PartialDevice : ID3D11Device1 {
    LACKS_CREATE(CreateTexture1D, ID3D11Texture1D, const D3D11_TEXTURE1D_DESC *, const D3D11_SUBRESOURCE_DATA *)
    LACKS_CREATE(CreateTexture3D, ID3D11Texture3D, const D3D11_TEXTURE3D_DESC *, const D3D11_SUBRESOURCE_DATA *)
    LACKS_CREATE(CreateGeometryShaderWithStreamOutput, ID3D11GeometryShader, const void *, SIZE_T,
                 const D3D11_SO_DECLARATION_ENTRY *, UINT, const UINT *, UINT, UINT, ID3D11ClassLinkage *)
    LACKS_CREATE(CreateComputeShader, ID3D11ComputeShader, const void *, SIZE_T, ID3D11ClassLinkage *)
    LACKS_CREATE(CreateClassLinkage, ID3D11ClassLinkage)
    LACKS_CREATE(CreateCounter, ID3D11Counter, const D3D11_COUNTER_DESC *)
    LACKS_CREATE(CreateDeferredContext, ID3D11DeviceContext, UINT)
    LACKS_CREATE(CreateDeferredContext1, ID3D11DeviceContext1, UINT)
    LACKS_CREATE(CreateDeviceContextState, ID3DDeviceContextState, UINT, const D3D_FEATURE_LEVEL *, UINT, UINT, REFIID,
                 D3D_FEATURE_LEVEL *)
    LACKS_CREATE(OpenSharedResource, void, HANDLE, REFIID)
    LACKS_CREATE(OpenSharedResource1, void, HANDLE, REFIID)
    LACKS_CREATE(OpenSharedResourceByName, void, LPCWSTR, DWORD, REFIID)
    LACKS_RESULT(CheckCounter, const D3D11_COUNTER_DESC *, D3D11_COUNTER_TYPE *, UINT *, LPSTR, UINT *, LPSTR, UINT *, LPSTR,
                 UINT *)
    LACKS_RESULT(SetExceptionMode, UINT)
    LACKS_RESULT(GetDeviceRemovedReason)
    void WINAPI CheckCounterInfo(D3D11_COUNTER_INFO *info) override { *info = {}; }
    void WINAPI GetImmediateContext1(ID3D11DeviceContext1 **out) override { missing(__func__, out); }
    UINT WINAPI GetExceptionMode() override { return 0; }
};

struct PartialContext : ID3D11DeviceContext {
    EMPTY_SLOTS(CSSetShaderResources, CSGetShaderResources, ID3D11ShaderResourceView)
    EMPTY_SLOTS(CSSetSamplers, CSGetSamplers, ID3D11SamplerState)
    EMPTY_SLOTS(CSSetConstantBuffers, CSGetConstantBuffers, ID3D11Buffer)
    void WINAPI CSSetShader(ID3D11ComputeShader *shader, ID3D11ClassInstance *const *, UINT) override { only_null(__func__, 1, &shader); }
    void WINAPI CSGetShader(ID3D11ComputeShader **out, ID3D11ClassInstance **, UINT *instances) override {
        if (out) *out = nullptr;
        if (instances) *instances = 0;
    }
    void WINAPI CSSetUnorderedAccessViews(UINT, UINT count, ID3D11UnorderedAccessView *const *views, const UINT *) override {
        only_null(__func__, count, views);
    }
    void WINAPI CSGetUnorderedAccessViews(UINT, UINT count, ID3D11UnorderedAccessView **out) override {
        std::fill_n(out, count, nullptr);
    }
    void WINAPI SOSetTargets(UINT count, ID3D11Buffer *const *buffers, const UINT *) override {
        only_null(__func__, count, buffers);
    }
    void WINAPI SOGetTargets(UINT count, ID3D11Buffer **out) override { std::fill_n(out, count, nullptr); }
    LACKS(Begin, ID3D11Asynchronous *)
    LACKS(DrawAuto)
    LACKS(DrawIndexedInstancedIndirect, ID3D11Buffer *, UINT)
    LACKS(DrawInstancedIndirect, ID3D11Buffer *, UINT)
    LACKS(Dispatch, UINT, UINT, UINT)
    LACKS(DispatchIndirect, ID3D11Buffer *, UINT)
    LACKS(CopyStructureCount, ID3D11Buffer *, UINT, ID3D11UnorderedAccessView *)
    LACKS(ClearUnorderedAccessViewFloat, ID3D11UnorderedAccessView *, const FLOAT[4])
    LACKS(GenerateMips, ID3D11ShaderResourceView *)
    LACKS(SetResourceMinLOD, ID3D11Resource *, FLOAT)
    LACKS(ExecuteCommandList, ID3D11CommandList *, BOOL)
    LACKS_CREATE(FinishCommandList, ID3D11CommandList, BOOL)
    FLOAT WINAPI GetResourceMinLOD(ID3D11Resource *) override { return 0; }
};
