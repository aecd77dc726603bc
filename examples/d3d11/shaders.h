// Shaders and input layouts. d3dstate makes the descriptor layouts and the pipelines, and edits a shader where a state
// needs that.
#pragma once

#include "child.h"

enum Stage { VS, HS, DS, GS, PS, STAGES };
constexpr VkShaderStageFlagBits VK_STAGES[STAGES] = {
    VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
    VK_SHADER_STAGE_GEOMETRY_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};

class Shader : public Held {
public:
    Shader(Parent parent, Stage stage, const void *dxbc, size_t size, ID3D11ClassLinkage *linkage);

    bool has_uavs, reads_sample_count;
    Unique<d3dstate_shader_object, d3dstate_shader_object_release> object;
};

using VertexShader = Child<ID3D11VertexShader, Shader>;
using HullShader = Child<ID3D11HullShader, Shader>;
using DomainShader = Child<ID3D11DomainShader, Shader>;
using GeometryShader = Child<ID3D11GeometryShader, Shader>;
using PixelShader = Child<ID3D11PixelShader, Shader>;

struct InputLayout final : Child<ID3D11InputLayout> {
    InputLayout(Parent parent, const D3D11_INPUT_ELEMENT_DESC *elements, UINT count, const void *dxbc, size_t size);

    Unique<d3dstate_input_layout, d3dstate_input_layout_release> object;
};
