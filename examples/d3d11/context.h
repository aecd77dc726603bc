// The immediate context. It forwards the Set calls to d3dstate, and context_draw.cpp is where the two meet.
#pragma once

#include "bindings.h"
#include "missing.h"

// The eight methods of a stage.
#define STAGE_METHODS(stage, Interface, Object)                                                                     \
    STAGE_SLOTS(stage##SetConstantBuffers, stage##GetConstantBuffers, ID3D11Buffer, stage, constants)                       \
    STAGE_SLOTS(stage##SetSamplers, stage##GetSamplers, ID3D11SamplerState, stage, samplers)                                \
    STAGE_SLOTS(stage##SetShaderResources, stage##GetShaderResources, ID3D11ShaderResourceView, stage, views)               \
    void WINAPI stage##SetShader(Interface *shader, ID3D11ClassInstance *const *, UINT) override {                      \
        set_shader(stage, static_cast<Object *>(shader));                                                           \
    }                                                                                                               \
    void WINAPI stage##GetShader(Interface **out, ID3D11ClassInstance **, UINT *instances) override {                   \
        give(out, static_cast<Object *>(bound.stages[stage].shader.get()));                                         \
        if (instances) *instances = 0;                                                                              \
    }
#define STAGE_SLOTS(set, get, Interface, stage, slots)                              \
    void WINAPI set(UINT first, UINT count, Interface *const *objects) override {   \
        set_slots(stage, first, count, objects);                                    \
    }                                                                               \
    void WINAPI get(UINT first, UINT count, Interface **out) override { get_slots(bound.stages[stage].slots, first, count, out); }

class Context final : public Implements<PartialContext>, public Held {
public:
    explicit Context(Parent parent);

    // The device owns its context, and they have one count.
    HRESULT WINAPI QueryInterface(REFIID iid, void **out) override {
        if (iid == __uuidof(ID3D11DeviceContext1)) missing("ID3D11DeviceContext1");
        return query<ID3D11DeviceContext, ID3D11DeviceChild, IUnknown>(this, iid, out);
    }
    ULONG WINAPI AddRef() override { return parent.device->AddRef(); }
    ULONG WINAPI Release() override { return parent.device->Release(); }
    void WINAPI GetDevice(ID3D11Device **out) override { give(out, parent.device); }
    D3D11_DEVICE_CONTEXT_TYPE WINAPI GetType() override { return D3D11_DEVICE_CONTEXT_IMMEDIATE; }
    UINT WINAPI GetContextFlags() override { return 0; }

    // context_state.cpp
    void WINAPI RSSetState(ID3D11RasterizerState *state) override;
    void WINAPI RSGetState(ID3D11RasterizerState **out) override { give(out, bound.rasterizer); }
    void WINAPI RSSetViewports(UINT count, const D3D11_VIEWPORT *viewports) override;
    void WINAPI RSGetViewports(UINT *count, D3D11_VIEWPORT *viewports) override {
        d3dstate_context_get_viewports(states.get(), count, viewports);
    }
    void WINAPI RSSetScissorRects(UINT count, const D3D11_RECT *rects) override;
    void WINAPI RSGetScissorRects(UINT *count, D3D11_RECT *rects) override {
        d3dstate_context_get_scissor_rects(states.get(), count, rects);
    }
    void WINAPI OMSetBlendState(ID3D11BlendState *state, const FLOAT factor[4], UINT mask) override;
    void WINAPI OMGetBlendState(ID3D11BlendState **out, FLOAT factor[4], UINT *mask) override;
    void WINAPI OMSetDepthStencilState(ID3D11DepthStencilState *state, UINT reference) override;
    void WINAPI OMGetDepthStencilState(ID3D11DepthStencilState **out, UINT *reference) override;
    void WINAPI IASetPrimitiveTopology(D3D11_PRIMITIVE_TOPOLOGY topology) override;
    void WINAPI IAGetPrimitiveTopology(D3D11_PRIMITIVE_TOPOLOGY *out) override { *out = bound.topology; }
    void WINAPI IASetInputLayout(ID3D11InputLayout *layout) override;
    void WINAPI IAGetInputLayout(ID3D11InputLayout **out) override { give(out, bound.input_layout.get()); }
    void WINAPI IASetVertexBuffers(UINT first, UINT count, ID3D11Buffer *const *buffers, const UINT *strides,
                                   const UINT *offsets) override;
    void WINAPI IAGetVertexBuffers(UINT first, UINT count, ID3D11Buffer **buffers, UINT *strides, UINT *offsets) override;
    void WINAPI ClearState() override;

    // context_slots.cpp
    STAGE_METHODS(VS, ID3D11VertexShader, VertexShader)
    STAGE_METHODS(HS, ID3D11HullShader, HullShader)
    STAGE_METHODS(DS, ID3D11DomainShader, DomainShader)
    STAGE_METHODS(GS, ID3D11GeometryShader, GeometryShader)
    STAGE_METHODS(PS, ID3D11PixelShader, PixelShader)

    // context_views.cpp
    void WINAPI OMSetRenderTargets(UINT count, ID3D11RenderTargetView *const *targets, ID3D11DepthStencilView *depth) override {
        OMSetRenderTargetsAndUnorderedAccessViews(count, targets, depth, 0, 0, nullptr, nullptr);
    }
    void WINAPI OMGetRenderTargets(UINT count, ID3D11RenderTargetView **targets, ID3D11DepthStencilView **depth) override;
    void WINAPI OMSetRenderTargetsAndUnorderedAccessViews(
        UINT count, ID3D11RenderTargetView *const *targets, ID3D11DepthStencilView *depth, UINT first_uav, UINT uav_count,
        ID3D11UnorderedAccessView *const *uavs, const UINT *counters) override;
    void WINAPI OMGetRenderTargetsAndUnorderedAccessViews(
        UINT count, ID3D11RenderTargetView **targets, ID3D11DepthStencilView **depth, UINT first_uav, UINT uav_count,
        ID3D11UnorderedAccessView **uavs) override;

    // context_draw.cpp
    void WINAPI IASetIndexBuffer(ID3D11Buffer *buffer, DXGI_FORMAT format, UINT offset) override;
    void WINAPI IAGetIndexBuffer(ID3D11Buffer **buffer, DXGI_FORMAT *format, UINT *offset) override;
    void WINAPI SetPredication(ID3D11Predicate *predicate, BOOL value) override;
    void WINAPI GetPredication(ID3D11Predicate **predicate, BOOL *value) override;
    void WINAPI Draw(UINT count, UINT first) override { draw(false, count, 1, first, 0, 0); }
    void WINAPI DrawIndexed(UINT count, UINT first, INT base) override { DrawIndexedInstanced(count, 1, first, base, 0); }
    void WINAPI DrawInstanced(UINT count, UINT instances, UINT first, UINT first_instance) override {
        draw(false, count, instances, first, 0, first_instance);
    }
    void WINAPI DrawIndexedInstanced(UINT count, UINT instances, UINT first, INT base, UINT first_instance) override;

    // context_transfers.cpp
    HRESULT WINAPI Map(ID3D11Resource *resource, UINT index, D3D11_MAP type, UINT flags, D3D11_MAPPED_SUBRESOURCE *out) override;
    void WINAPI Unmap(ID3D11Resource *resource, UINT index) override;
    void WINAPI UpdateSubresource(ID3D11Resource *resource, UINT index, const D3D11_BOX *box, const void *data, UINT row_pitch,
                                  UINT depth_pitch) override;
    void WINAPI CopyResource(ID3D11Resource *to, ID3D11Resource *from) override;
    void WINAPI CopySubresourceRegion(ID3D11Resource *to, UINT to_index, UINT x, UINT y, UINT z, ID3D11Resource *from,
                                      UINT from_index, const D3D11_BOX *box) override;
    void WINAPI ResolveSubresource(ID3D11Resource *to, UINT to_index, ID3D11Resource *from, UINT from_index,
                                   DXGI_FORMAT format) override;
    void WINAPI ClearRenderTargetView(ID3D11RenderTargetView *target, const FLOAT color[4]) override;
    void WINAPI ClearDepthStencilView(ID3D11DepthStencilView *target, UINT flags, FLOAT depth, UINT8 stencil) override;
    void WINAPI ClearUnorderedAccessViewUint(ID3D11UnorderedAccessView *target, const UINT values[4]) override;
    void WINAPI End(ID3D11Asynchronous *event) override;
    HRESULT WINAPI GetData(ID3D11Asynchronous *event, void *data, UINT size, UINT flags) override;
    void WINAPI Flush() override { record([&] { queue.submit(); }); }

private:
    void set_shader(Stage stage, Shader *shader);
    void set_slots(Stage stage, UINT first, UINT count, ID3D11SamplerState *const *samplers);
    void set_slots(Stage stage, UINT first, UINT count, ID3D11ShaderResourceView *const *views);
    void set_slots(Stage stage, UINT first, UINT count, ID3D11Buffer *const *buffers);
    void forward_views(Stage stage, UINT first, UINT count);
    void forward_constants(Stage stage, UINT first, UINT count);
    void forward_vertex_buffer(UINT slot, const Resource *buffer, UINT stride, UINT offset);
    void discard(Resource &buffer);
    bool is_output(const View &view) const;
    void begin_pass();
    void specialize_sample_count();
    void prepare_draw();
    void draw(bool indexed, UINT count, UINT instances, UINT first, INT base, UINT first_instance);

    // Takes the result of a Set call of d3dstate, and says whether the binding has changed.
    bool changed(HRESULT result) {
        prepared = false;
        return result == S_OK;
    }

    // Runs the body of a method that records.
    template <class Body>
    [[gnu::always_inline]] HRESULT record(Body body) {
        Queue::Lock lock(queue);
        return guard(body);
    }

    Queue &queue;
    Unique<d3dstate_context, d3dstate_context_release> states;
    Bindings bound;
    static constexpr uint64_t NO_PASS = UINT64_MAX;
    uint64_t submission = 0; // The one that d3dstate's context was begun for.
    uint64_t pass = NO_PASS; // The queue's pass for the bound targets, until they change.
    bool prepared = false;   // Whether nothing has changed since the last draw, so that the next can join it.
    bool indices_bound = false, has_attachments = false;
};
