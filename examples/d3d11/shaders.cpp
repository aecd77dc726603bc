#include "shaders.h"

#include "dxbc.h"

Shader::Shader(Parent parent, Stage stage, const void *dxbc, size_t size, ID3D11ClassLinkage *linkage) : Held(parent) {
    require(dxbc && !linkage, "bytecode, and no class linkage");
    const Translation code(dxbc, size);
    const d3dstate_shader desc = {
        .size = sizeof desc, .stage = VK_STAGES[stage], .code = code.spirv.data(), .code_size = std::span(code.spirv).size_bytes(),
        .registers = code.registers.data(), .register_count = UINT(code.registers.size())};
    d3dstate_shader_object *created;
    ok(d3dstate_create_shader_object(parent.queue.gpu.states.get(), &desc, nullptr, &created));
    object.reset(created);

    d3dstate_used_slots used = {sizeof used};
    ok(d3dstate_shader_object_get_used_slots(created, &used));
    has_uavs = used.unordered_access_views;
    reads_sample_count = code.reads_sample_count;
}

InputLayout::InputLayout(Parent parent, const D3D11_INPUT_ELEMENT_DESC *elements, UINT count, const void *dxbc, size_t size)
    : Child(parent) {
    require(dxbc, "bytecode");
    const d3dstate_signature signature = {.size = sizeof signature, .bytecode = dxbc, .bytecode_length = size};
    d3dstate_input_layout *created;
    ok(d3dstate_create_input_layout_from_elements(parent.queue.gpu.states.get(), elements, count, &signature, &created));
    object.reset(created);
}
