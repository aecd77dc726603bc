#include "layout.h"

using OwnedSet = Owned<VkDescriptorSetLayout, vkDestroyDescriptorSetLayout>;

Layout::Layout(Queue &queue) : sets{OwnedSet(queue), OwnedSet(queue), OwnedSet(queue), OwnedSet(queue), OwnedSet(queue)}, pipeline(queue) {
    for (Stage stage : {VS, HS, DS, GS, PS}) {
        std::vector<VkDescriptorSetLayoutBinding> bindings;
        for (const Registers &registers : REGISTERS)
            for (uint32_t index = 0; index < registers.count && has_registers(stage, registers); index++)
                bindings.push_back({registers.first_binding + index, registers.vk_type, 1, VK_STAGES[stage]});
        const VkDescriptorSetLayoutCreateInfo info = {
            VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, uint32_t(bindings.size()), bindings.data()};
        VK(vkCreateDescriptorSetLayout(queue.gpu, &info, nullptr, &sets[stage].handle));
    }
    const VkDescriptorSetLayout handles[] = {sets[VS], sets[HS], sets[DS], sets[GS], sets[PS]};
    const VkPipelineLayoutCreateInfo info = {
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, STAGES, handles, 1, &SPARE_PUSH_CONSTANTS};
    VK(vkCreatePipelineLayout(queue.gpu, &info, nullptr, &pipeline.handle));
}
