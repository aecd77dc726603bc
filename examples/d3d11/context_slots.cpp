// The samplers, shader resources and constant buffers of each stage. d3dstate writes the descriptors. The host keeps the
// views and buffers alive, and tells d3dstate where a buffer is after a DISCARD has moved it.
#include "context.h"

// Puts the objects in the slots, and says whether any is new. One that is not `allowed` empties its slot.
template <class Object, size_t size, class Interface>
static bool note(Slots<Ref<Object>, size> &slots, UINT first, UINT count, Interface *const *objects, auto allowed) {
    require(size_t(first) + count <= size, "slots that exist");
    bool changed = false;
    for (UINT index = 0; index < count; index++) {
        Object *object = objects ? static_cast<Object *>(objects[index]) : nullptr;
        if (object && !allowed(*object)) object = nullptr;
        if (slots[first + index] == object) continue;
        slots[first + index] = object;
        changed = true;
    }
    slots.used = std::max(slots.used, first + count);
    return changed;
}

void Context::set_slots(Stage stage, UINT first, UINT count, ID3D11SamplerState *const *samplers) {
    guard([&] {
        auto &slots = bound.stages[stage].samplers;
        const auto sampler = [&](UINT index) { return samplers ? static_cast<SamplerState *>(samplers[index]) : nullptr; };
        require(size_t(first) + count <= slots.size(), "slots that exist");
        while (count > 0 && sampler(count - 1) == slots[first + count - 1]) count--;
        if (count == 0) return;

        d3dstate_sampler *objects[D3D11_COMMONSHADER_SAMPLER_SLOT_COUNT];
        for (UINT index = 0; index < count; index++) objects[index] = object_of(sampler(index));
        if (!changed(d3dstate_context_set_samplers(states.get(), VK_STAGES[stage], first, count, objects))) return;
        for (UINT index = 0; index < count; index++) slots[first + index] = sampler(index);
    });
}

void Context::set_slots(Stage stage, UINT first, UINT count, ID3D11ShaderResourceView *const *views) {
    guard([&] {
        // What is being written cannot be read.
        const auto readable = [&](const View &view) { return !is_output(view); };
        if (note(bound.stages[stage].views, first, count, views, readable)) forward_views(stage, first, count);
    });
}

void Context::set_slots(Stage stage, UINT first, UINT count, ID3D11Buffer *const *buffers) {
    guard([&] {
        const auto holds_constants = [](const Buffer &buffer) { return buffer.bind_flags & D3D11_BIND_CONSTANT_BUFFER; };
        if (note(bound.stages[stage].constants, first, count, buffers, holds_constants)) forward_constants(stage, first, count);
    });
}

void Context::forward_views(Stage stage, UINT first, UINT count) {
    const d3dstate_resource_view *views[D3D11_COMMONSHADER_INPUT_RESOURCE_SLOT_COUNT];
    for (UINT index = 0; index < count; index++) {
        View *view = bound.stages[stage].views[first + index];
        views[index] = view ? view->for_slots() : nullptr;
    }
    changed(d3dstate_context_set_shader_resources(states.get(), VK_STAGES[stage], first, count, views));
}

void Context::forward_constants(Stage stage, UINT first, UINT count) {
    d3dstate_constant_buffer ranges[D3D11_COMMONSHADER_CONSTANT_BUFFER_API_SLOT_COUNT];
    for (UINT index = 0; index < count; index++) {
        const Buffer *buffer = bound.stages[stage].constants[first + index];
        if (buffer) ranges[index] = {buffer->slice.buffer, buffer->slice.offset, buffer->byte_width()};
        else ranges[index] = {};
    }
    changed(d3dstate_context_set_constant_buffers(states.get(), VK_STAGES[stage], first, count, ranges, nullptr, nullptr));
}

// The draws so far keep the old slice, and each binding follows the buffer to the new one.
void Context::discard(Resource &buffer) {
    buffer.ring->give_back(std::exchange(buffer.slice, buffer.ring->take()));
    buffer.last_write = 0;

    if (bound.index_buffer == &buffer) prepared = indices_bound = false;
    for (UINT slot = 0; slot < bound.vertex_buffers.used; slot++) {
        const VertexBuffer &binding = bound.vertex_buffers[slot];
        if (binding.buffer == &buffer) forward_vertex_buffer(slot, &buffer, binding.stride, binding.offset);
    }
    const bool viewed = buffer.bind_flags & D3D11_BIND_SHADER_RESOURCE;
    for (Stage stage : {VS, HS, DS, GS, PS}) {
        const StageBindings &slots = bound.stages[stage];
        for (UINT slot = 0; slot < slots.constants.used; slot++)
            if (slots.constants[slot] == &buffer) forward_constants(stage, slot, 1);
        for (UINT slot = 0; viewed && slot < slots.views.used; slot++)
            if (slots.views[slot] && slots.views[slot]->resource == &buffer) forward_views(stage, slot, 1);
    }
}
