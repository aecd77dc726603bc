// What the program has bound. d3dstate has all that a draw needs. This copy keeps the host's objects alive, answers the
// Get calls, and shows when a Set call changes nothing.
#pragma once

#include <array>
#include <bitset>

#include "query.h"
#include "shaders.h"
#include "states.h"
#include "views.h"

template <class Slot, size_t size>
struct Slots : std::array<Slot, size> {
    UINT used = 0; // The slots from this one on have never been set, so a search can stop there.
};

// Gives the result of a Get call for slots in a row.
template <class Slot, size_t size, class Interface>
void get_slots(const std::array<Slot, size> &slots, size_t first, size_t count, Interface **out) {
    for (size_t index = 0; out && index < count; index++)
        give(&out[index], first + index < size ? std::to_address(slots[first + index]) : nullptr);
}

// d3dstate's object for a wrapper that may be null.
template <class Wrapper>
auto object_of(Wrapper *wrapper) {
    return wrapper ? std::to_address(wrapper->object) : nullptr;
}

struct StageBindings {
    Ref<Shader> shader;
    Slots<Ref<Buffer>, D3D11_COMMONSHADER_CONSTANT_BUFFER_API_SLOT_COUNT> constants;
    Slots<Ref<ShaderResourceView>, D3D11_COMMONSHADER_INPUT_RESOURCE_SLOT_COUNT> views;
    std::array<SamplerState *, D3D11_COMMONSHADER_SAMPLER_SLOT_COUNT> samplers = {};
};

struct VertexBuffer {
    Ref<Buffer> buffer;
    UINT stride = 0, offset = 0;
};

// A state needs no Ref, because d3dstate's binding keeps it alive with its wrapper.
struct Bindings {
    RasterizerState *rasterizer = nullptr;
    BlendState *blend = nullptr;
    std::optional<std::array<float, 4>> blend_factor;
    UINT sample_mask = D3D11_DEFAULT_SAMPLE_MASK;
    DepthStencilState *depth_stencil = nullptr;
    UINT stencil_reference = D3D11_DEFAULT_STENCIL_REFERENCE;

    D3D11_PRIMITIVE_TOPOLOGY topology = D3D11_PRIMITIVE_TOPOLOGY_UNDEFINED;
    Ref<InputLayout> input_layout;
    Slots<VertexBuffer, D3D11_IA_VERTEX_INPUT_RESOURCE_SLOT_COUNT> vertex_buffers;
    Ref<Buffer> index_buffer;
    DXGI_FORMAT index_format = DXGI_FORMAT_UNKNOWN;
    UINT index_offset = 0;

    StageBindings stages[STAGES];
    std::bitset<STAGES> has_uavs, reads_sample_count; // Of each stage's shader.

    std::array<Ref<RenderTargetView>, D3D11_SIMULTANEOUS_RENDER_TARGET_COUNT> targets;
    Ref<DepthStencilView> depth;
    std::array<Ref<UnorderedAccessView>, D3D11_1_UAV_SLOT_COUNT> uavs;
    Ref<Query> predicate;
    BOOL predicate_value = FALSE;
};
