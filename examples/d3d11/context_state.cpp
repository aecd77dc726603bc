// States, shaders and vertex input, forwarded to d3dstate. It logs what it refuses, and the old binding then stays.
#include "context.h"

Context::Context(Parent parent) : Held(parent), queue(parent.queue) {
    d3dstate_context *created;
    ok(d3dstate_create_context(queue.gpu.states.get(), &created));
    states.reset(created);
    ok(d3dstate_device_record_slot_setup(queue.gpu.states.get(), queue.transfer()));
}

void Context::ClearState() {
    d3dstate_context_clear_state(states.get());
    bound = {};
    pass = NO_PASS;
}

void Context::RSSetState(ID3D11RasterizerState *state) {
    auto *ours = static_cast<RasterizerState *>(state);
    if (ours == bound.rasterizer) return;
    if (changed(d3dstate_context_set_rasterizer_state(states.get(), object_of(ours)))) bound.rasterizer = ours;
}

void Context::OMSetBlendState(ID3D11BlendState *state, const FLOAT factor[4], UINT mask) {
    auto *ours = static_cast<BlendState *>(state);
    std::optional<std::array<float, 4>> stated;
    if (factor) stated = {factor[0], factor[1], factor[2], factor[3]};
    if (ours == bound.blend && stated == bound.blend_factor && mask == bound.sample_mask) return;
    if (!changed(d3dstate_context_set_blend_state(states.get(), object_of(ours), factor, mask))) return;
    bound.blend = ours;
    bound.blend_factor = stated;
    bound.sample_mask = mask;
}

void Context::OMGetBlendState(ID3D11BlendState **out, FLOAT factor[4], UINT *mask) {
    give(out, bound.blend);
    d3dstate_context_get_blend_state(states.get(), nullptr, factor, mask);
}

void Context::OMSetDepthStencilState(ID3D11DepthStencilState *state, UINT reference) {
    auto *ours = static_cast<DepthStencilState *>(state);
    if (ours == bound.depth_stencil && reference == bound.stencil_reference) return;
    if (!changed(d3dstate_context_set_depth_stencil_state(states.get(), object_of(ours), reference))) return;
    bound.depth_stencil = ours;
    bound.stencil_reference = reference;
}

void Context::OMGetDepthStencilState(ID3D11DepthStencilState **out, UINT *reference) {
    give(out, bound.depth_stencil);
    d3dstate_context_get_depth_stencil_state(states.get(), nullptr, reference);
}

void Context::RSSetViewports(UINT count, const D3D11_VIEWPORT *viewports) {
    changed(d3dstate_context_set_viewports(states.get(), count, viewports));
    // Such a pass takes its size from the viewports.
    if (!has_attachments) pass = NO_PASS;
}

void Context::RSSetScissorRects(UINT count, const D3D11_RECT *rects) {
    changed(d3dstate_context_set_scissor_rects(states.get(), count, rects));
}

void Context::IASetPrimitiveTopology(D3D11_PRIMITIVE_TOPOLOGY topology) {
    if (topology == bound.topology) return;
    if (changed(d3dstate_context_set_topology(states.get(), topology))) bound.topology = topology;
}

void Context::IASetInputLayout(ID3D11InputLayout *input_layout) {
    auto *ours = static_cast<InputLayout *>(input_layout);
    if (ours == bound.input_layout) return;
    if (changed(d3dstate_context_set_input_layout(states.get(), object_of(ours)))) bound.input_layout = ours;
}

void Context::set_shader(Stage stage, Shader *shader) {
    StageBindings &bindings = bound.stages[stage];
    if (bindings.shader == shader) return;
    if (!changed(d3dstate_context_set_shader(states.get(), VK_STAGES[stage], object_of(shader)))) return;
    bindings.shader = shader;
    bound.has_uavs[stage] = shader && shader->has_uavs;
    bound.reads_sample_count[stage] = shader && shader->reads_sample_count;
}

void Context::forward_vertex_buffer(UINT slot, const Resource *buffer, UINT stride, UINT offset) {
    const bool readable = buffer && offset < buffer->byte_width();
    const VkBuffer handle = readable ? buffer->slice.buffer : VK_NULL_HANDLE;
    const uint64_t start = readable ? buffer->slice.offset + offset : 0;
    const uint64_t size = readable ? buffer->byte_width() - offset : 0;
    ok(d3dstate_context_set_vertex_buffers(states.get(), slot, 1, &handle, &stride, &start, &size));
    prepared = false;
}

void Context::IASetVertexBuffers(UINT first, UINT count, ID3D11Buffer *const *buffers, const UINT *strides, const UINT *offsets) {
    guard([&] {
        require(size_t(first) + count <= std::size(bound.vertex_buffers), "slots that exist");
        for (UINT index = 0; index < count; index++) {
            auto *buffer = buffers ? static_cast<Buffer *>(buffers[index]) : nullptr;
            const UINT stride = buffer ? strides[index] : 0, offset = buffer ? offsets[index] : 0;
            VertexBuffer &slot = bound.vertex_buffers[first + index];
            if (slot.buffer == buffer && slot.stride == stride && slot.offset == offset) continue;
            forward_vertex_buffer(first + index, buffer, stride, offset);
            slot = {buffer, stride, offset};
            bound.vertex_buffers.used = std::max(bound.vertex_buffers.used, first + index + 1);
        }
    });
}

void Context::IAGetVertexBuffers(UINT first, UINT count, ID3D11Buffer **buffers, UINT *strides, UINT *offsets) {
    for (size_t index = 0; index < count; index++) {
        const VertexBuffer slot = first + index < std::size(bound.vertex_buffers) ? bound.vertex_buffers[first + index] : VertexBuffer{};
        if (buffers) give(&buffers[index], slot.buffer.get());
        if (strides) strides[index] = slot.stride;
        if (offsets) offsets[index] = slot.offset;
    }
}
