#include "dxbc.h"

#include <vkd3d_shader.h>

#include <cstring>
#include <set>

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

static uint32_t kind_of(const vkd3d_shader_descriptor_info &descriptor) {
    implemented(!(descriptor.flags & VKD3D_SHADER_DESCRIPTOR_INFO_FLAG_UAV_COUNTER), "a UAV's counter");
    switch (descriptor.type) {
    case VKD3D_SHADER_DESCRIPTOR_TYPE_CBV: return D3DSTATE_REGISTER_CONSTANT_BUFFER;
    case VKD3D_SHADER_DESCRIPTOR_TYPE_SRV: return D3DSTATE_REGISTER_SHADER_RESOURCE;
    case VKD3D_SHADER_DESCRIPTOR_TYPE_UAV: return D3DSTATE_REGISTER_UNORDERED_ACCESS;
    default: return D3DSTATE_REGISTER_SAMPLER;
    }
}

// Numbers from the SPIR-V specification.
constexpr uint32_t HEADER_WORDS = 5, BUILT_IN = 11, LAYER = 9, VIEWPORT_INDEX = 10, VIEWPORT_INDEX_LAYER = 5254;
constexpr uint32_t OP_EXTENSION = 10, OP_ENTRY_POINT = 15, OP_CAPABILITY = 17, OP_SPEC_CONSTANT = 50, OP_DECORATE = 71;
constexpr uint32_t VERTEX_MODEL = 0, TESSELLATION_EVALUATION_MODEL = 2;

// Copies the code, less two faults of the vkd3d-shader in Wine 8. It repeats the decoration of a tessellation factor, and
// lets a vertex or domain shader choose the layer without the capability for that.
void Translation::take(std::span<const uint32_t> words) {
    std::set<std::vector<uint32_t>> decorations;
    size_t after_capabilities = HEADER_WORDS;
    bool needs_capability = false, chooses_layer = false;
    spirv.assign(words.begin(), words.begin() + HEADER_WORDS);
    for (size_t at = HEADER_WORDS; at < words.size(); at += HIWORD(words[at])) {
        const std::span instruction = words.subspan(at, HIWORD(words[at]));
        switch (LOWORD(instruction[0])) {
        case OP_CAPABILITY: after_capabilities += instruction.size(); break;
        case OP_ENTRY_POINT: needs_capability = instruction[1] == VERTEX_MODEL || instruction[1] == TESSELLATION_EVALUATION_MODEL; break;
        // The sample count is the only such constant, and is declared only where it is read.
        case OP_SPEC_CONSTANT: reads_sample_count = true; break;
        case OP_DECORATE:
            if (!decorations.emplace(instruction.begin(), instruction.end()).second) continue;
            chooses_layer |= instruction[2] == BUILT_IN && (instruction[3] == LAYER || instruction[3] == VIEWPORT_INDEX);
        }
        spirv.insert(spirv.end(), instruction.begin(), instruction.end());
    }
    if (!needs_capability || !chooses_layer) return;

    uint32_t added[12] = {2 << 16 | OP_CAPABILITY, VIEWPORT_INDEX_LAYER, 10 << 16 | OP_EXTENSION};
    strcpy(reinterpret_cast<char *>(added + 3), "SPV_EXT_shader_viewport_index_layer");
    spirv.insert(spirv.begin() + after_capabilities, std::begin(added), std::end(added));
}

Translation::Translation(const void *dxbc, size_t size) {
    vkd3d_shader_compile_info info = {
        .type = VKD3D_SHADER_STRUCTURE_TYPE_COMPILE_INFO, .source = {dxbc, size}, .source_type = VKD3D_SHADER_SOURCE_DXBC_TPF,
        .target_type = VKD3D_SHADER_TARGET_SPIRV_BINARY, .log_level = VKD3D_SHADER_LOG_ERROR};

    // Any numbering will do, as d3dstate renumbers the bindings.
    std::vector<vkd3d_shader_resource_binding> bindings;
    for (const vkd3d_shader_descriptor_info &descriptor : scan(info)) {
        const uint32_t binding = bindings.size();
        const bool buffer = descriptor.resource_type == VKD3D_SHADER_RESOURCE_BUFFER;
        const auto flag = buffer ? VKD3D_SHADER_BINDING_FLAG_BUFFER : VKD3D_SHADER_BINDING_FLAG_IMAGE;
        bindings.push_back({descriptor.type, 0, descriptor.register_index, VKD3D_SHADER_VISIBILITY_ALL, flag, {0, binding, 1}});
        registers.push_back({kind_of(descriptor), descriptor.register_index, 1, 0, binding});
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

    vkd3d_shader_code code;
    char *messages = nullptr;
    check_vkd3d(VKD3D(compile)(&info, &code, &messages), messages);
    take({static_cast<const uint32_t *>(code.code), code.size / sizeof(uint32_t)});
    VKD3D(free_shader_code)(&code);
}
