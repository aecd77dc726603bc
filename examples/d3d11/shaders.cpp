#include "shaders.h"

// vkd3d-shader has a DLL of its own on Windows, and is inside wined3d.dll under Wine.
static void *find_in_vkd3d(const char *name) {
    static const HMODULE module = [] {
        const HMODULE own = LoadLibraryA("libvkd3d-shader-1.dll");
        return own ? own : LoadLibraryA("wined3d.dll");
    }();
    const FARPROC function = module ? GetProcAddress(module, name) : nullptr;
    implemented(function, "shaders without libvkd3d-shader-1.dll or Wine's wined3d.dll");
    return reinterpret_cast<void *>(function);
}
#define VKD3D(name) reinterpret_cast<PFN_vkd3d_shader_##name>(find_in_vkd3d("vkd3d_shader_" #name))

static void check_vkd3d(int result, char *&messages) {
    if (messages) fprintf(stderr, "vkd3d-shader: %s", messages);
    VKD3D(free_messages)(std::exchange(messages, nullptr));
    require(result >= 0, "DXBC that vkd3d-shader can read");
}

static std::vector<vkd3d_shader_descriptor_info> scan(vkd3d_shader_compile_info info) {
    vkd3d_shader_scan_descriptor_info found = {VKD3D_SHADER_STRUCTURE_TYPE_SCAN_DESCRIPTOR_INFO};
    char *messages = nullptr;
    info.next = &found;
    check_vkd3d(VKD3D(scan)(&info, &messages), messages);
    std::vector descriptors(found.descriptors, found.descriptors + found.descriptor_count);
    VKD3D(free_scan_descriptor_info)(&found);
    return descriptors;
}

static const Registers &registers_of(Stage stage, const vkd3d_shader_descriptor_info &descriptor) {
    const bool buffer = descriptor.resource_type == VKD3D_SHADER_RESOURCE_BUFFER;
    for (const Registers &kind : REGISTERS)
        if (kind.type == descriptor.type && kind.buffer == buffer && has_registers(stage, kind) &&
            descriptor.register_index < kind.count && !(descriptor.flags & VKD3D_SHADER_DESCRIPTOR_INFO_FLAG_UAV_COUNTER))
            return kind;
    throw Failure{missing("a register past t15 or u7, a counter, or a UAV outside the pixel shader")};
}

// The sample count is the only specialization constant, and vkd3d-shader declares it only in a shader that reads it.
static bool has_specialization_constant(const vkd3d_shader_code &spirv) {
    constexpr uint32_t HEADER_WORDS = 5, OP_SPEC_CONSTANT = 50;
    const auto *words = static_cast<const uint32_t *>(spirv.code);
    for (size_t at = HEADER_WORDS; at < spirv.size / sizeof *words; at += HIWORD(words[at]))
        if (LOWORD(words[at]) == OP_SPEC_CONSTANT) return true;
    return false;
}

Shader::Shader(Parent parent, const Layout &layout, Stage stage, const void *dxbc, size_t size, ID3D11ClassLinkage *linkage)
    : Held(parent) {
    require(dxbc && !linkage, "bytecode, and no class linkage");
    vkd3d_shader_compile_info info = {
        .type = VKD3D_SHADER_STRUCTURE_TYPE_COMPILE_INFO, .source = {dxbc, size}, .source_type = VKD3D_SHADER_SOURCE_DXBC_TPF,
        .target_type = VKD3D_SHADER_TARGET_SPIRV_BINARY, .log_level = VKD3D_SHADER_LOG_ERROR};
    std::vector<vkd3d_shader_resource_binding> bindings;
    for (const vkd3d_shader_descriptor_info &descriptor : scan(info)) {
        const Registers &kind = registers_of(stage, descriptor);
        const uint32_t index = descriptor.register_index;
        const auto flag = kind.buffer ? VKD3D_SHADER_BINDING_FLAG_BUFFER : VKD3D_SHADER_BINDING_FLAG_IMAGE;
        bindings.push_back({kind.type, 0, index, VKD3D_SHADER_VISIBILITY_ALL, flag, {stage, kind.first_binding + index, 1}});
        registers.push_back({&kind, index});
        has_uavs |= kind.type == VKD3D_SHADER_DESCRIPTOR_TYPE_UAV;
    }

    const vkd3d_shader_spirv_extension demote = VKD3D_SHADER_SPIRV_EXTENSION_EXT_DEMOTE_TO_HELPER_INVOCATION;
    const vkd3d_shader_parameter sample_count = {
        VKD3D_SHADER_PARAMETER_NAME_RASTERIZER_SAMPLE_COUNT, VKD3D_SHADER_PARAMETER_TYPE_SPECIALIZATION_CONSTANT,
        VKD3D_SHADER_PARAMETER_DATA_TYPE_UINT32, {.specialization_constant = {SAMPLE_COUNT_ID}}};
    const vkd3d_shader_spirv_target_info target = {
        .type = VKD3D_SHADER_STRUCTURE_TYPE_SPIRV_TARGET_INFO, .environment = VKD3D_SHADER_SPIRV_ENVIRONMENT_VULKAN_1_0,
        .extensions = &demote, .extension_count = 1, .parameters = &sample_count, .parameter_count = 1};
    const vkd3d_shader_interface_info resources = {
        VKD3D_SHADER_STRUCTURE_TYPE_INTERFACE_INFO, &target, bindings.data(), UINT(bindings.size())};
    info.next = &resources;
    vkd3d_shader_code spirv;
    char *messages = nullptr;
    check_vkd3d(VKD3D(compile)(&info, &spirv, &messages), messages);
    reads_sample_count = has_specialization_constant(spirv);

    const d3dstate_shader desc = {sizeof desc, VK_STAGES[stage], static_cast<const uint32_t *>(spirv.code), spirv.size};
    const d3dstate_pipeline_base base = {sizeof base, layout.pipeline};
    d3dstate_shader_object *created;
    const HRESULT result = d3dstate_create_shader_object(parent.queue.gpu.states.get(), &desc, &base, &created);
    VKD3D(free_shader_code)(&spirv);
    ok(result);
    object.reset(created);
}

InputLayout::InputLayout(Parent parent, const D3D11_INPUT_ELEMENT_DESC *elements, UINT count, const void *dxbc, size_t size)
    : Child(parent) {
    require(dxbc, "bytecode");
    const d3dstate_signature signature = {.size = sizeof signature, .bytecode = dxbc, .bytecode_length = size};
    d3dstate_input_layout *created;
    ok(d3dstate_create_input_layout_from_elements(parent.queue.gpu.states.get(), elements, count, &signature, &created));
    object.reset(created);
}
