// Where Direct3D's registers are in Vulkan: one descriptor set for each stage, in the pipeline layout that all shaders
// share.
#pragma once

#include <vkd3d_shader.h>

#include "queue.h"

enum Stage { VS, HS, DS, GS, PS, STAGES };
constexpr VkShaderStageFlagBits VK_STAGES[STAGES] = {
    VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
    VK_SHADER_STAGE_GEOMETRY_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};

// The registers of one kind have consecutive bindings.
struct Registers {
    vkd3d_shader_descriptor_type type;
    bool buffer;
    VkDescriptorType vk_type;
    uint32_t first_binding, count;
};
constexpr Registers SAMPLERS = {VKD3D_SHADER_DESCRIPTOR_TYPE_SAMPLER, false, VK_DESCRIPTOR_TYPE_SAMPLER, 14, 16};
constexpr Registers REGISTERS[] = {
    {VKD3D_SHADER_DESCRIPTOR_TYPE_CBV, true, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 0, 14},
    SAMPLERS,
    {VKD3D_SHADER_DESCRIPTOR_TYPE_SRV, false, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 30, 16},
    {VKD3D_SHADER_DESCRIPTOR_TYPE_SRV, true, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, 46, 16},
    {VKD3D_SHADER_DESCRIPTOR_TYPE_UAV, false, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 62, 8},
    {VKD3D_SHADER_DESCRIPTOR_TYPE_UAV, true, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, 70, 8},
};
constexpr uint32_t BINDINGS = 78;

inline bool has_registers(Stage stage, const Registers &registers) {
    return registers.type != VKD3D_SHADER_DESCRIPTOR_TYPE_UAV || stage == PS;
}

struct Layout {
    explicit Layout(Queue &queue);

    Owned<VkDescriptorSetLayout, vkDestroyDescriptorSetLayout> sets[STAGES];
    Owned<VkPipelineLayout, vkDestroyPipelineLayout> pipeline;
};
