// What is bound to a stage's registers, and the descriptor set that is written from it.
#pragma once

#include "shaders.h"
#include "states.h"
#include "views.h"

struct StageBindings {
    Ref<Shader> shader;
    Ref<Buffer> constants[D3D11_COMMONSHADER_CONSTANT_BUFFER_API_SLOT_COUNT];
    Ref<SamplerState> samplers[D3D11_COMMONSHADER_SAMPLER_SLOT_COUNT];
    Ref<ShaderResourceView> views[D3D11_COMMONSHADER_INPUT_RESOURCE_SLOT_COUNT];
    Ref<UnorderedAccessView> uavs[D3D11_PS_CS_UAV_REGISTER_COUNT];
    bool dirty = true;
};

// Writes and binds a set for the registers that the stage's shader declares. Gives d3dstate's result for its samplers.
HRESULT bind_descriptors(Queue &queue, const Layout &layout, d3dstate_context *context, Stage stage,
                         const StageBindings &bound, uint64_t *wait_for);
