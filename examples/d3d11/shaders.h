// Shaders and input layouts. vkd3d-shader turns DXBC into SPIR-V once, knowing no state. d3dstate makes the pipelines,
// and edits a shader where a state needs that.
#pragma once

#include "child.h"
#include "layout.h"

// The specialization constant that GetRenderTargetSampleCount reads.
constexpr uint32_t SAMPLE_COUNT_ID = 0;

class Shader : public Held {
public:
    Shader(Parent parent, const Layout &layout, Stage stage, const void *dxbc, size_t size, ID3D11ClassLinkage *linkage);

    struct Register {
        const Registers *kind;
        uint32_t index;
    };
    std::vector<Register> registers; // Those that it declares.
    bool has_uavs = false, reads_sample_count = false;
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
