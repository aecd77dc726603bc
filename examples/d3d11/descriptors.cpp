#include "descriptors.h"

#include <algorithm>

// A border colour depends on the view, and vkd3d-shader does not say which one a sampler is used with. This takes the
// texture of the same number, or else the shader's first. An empty slot reads 0 with any border, so any view will do for it.
static const d3dstate_texture_view *view_for_sampler(const StageBindings &bound, uint32_t sampler) {
    static const d3dstate_texture_view empty = {sizeof empty, VK_FORMAT_R8G8B8A8_UNORM};
    const View *view = nullptr;
    for (auto [kind, index] : bound.shader->registers)
        if (kind->vk_type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE && (!view || index == sampler)) view = bound.views[index];
    return view && view->image_view ? &view->as_sampled : &empty;
}

// Vulkan lets a descriptor that no shader uses stay unwritten, but lavapipe 22 crashes on such a sampler.
static HRESULT fill_samplers(const Gpu &gpu, d3dstate_context *context, VkDescriptorSet set, uint64_t *wait_for) {
    const VkPhysicalDeviceProperties &device = gpu.instance.properties;
    if (device.vendorID != VK_VENDOR_ID_MESA || VK_API_VERSION_MINOR(device.apiVersion) > 3) return S_OK;
    VkDescriptorImageInfo infos[SAMPLERS.count] = {};
    const HRESULT result = d3dstate_context_get_vk_sampler(context, nullptr, nullptr, &infos[0].sampler, wait_for);
    if (FAILED(result)) return result;
    std::ranges::fill(infos, infos[0]);
    const VkWriteDescriptorSet write = {
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, SAMPLERS.first_binding, 0, SAMPLERS.count, SAMPLERS.vk_type, infos};
    vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
    return S_OK;
}

HRESULT bind_descriptors(Queue &queue, const Layout &layout, d3dstate_context *context, Stage stage,
                         const StageBindings &bound, uint64_t *wait_for) {
    if (!bound.shader || bound.shader->registers.empty()) return S_OK;
    const VkDescriptorSet set = queue.allocate_set(layout.sets[stage]);
    if (const HRESULT result = fill_samplers(queue.gpu, context, set, wait_for); FAILED(result)) return result;
    struct {
        VkDescriptorImageInfo image;
        VkDescriptorBufferInfo buffer;
        VkBufferView texels;
    } contents[BINDINGS];
    VkWriteDescriptorSet writes[BINDINGS];
    uint32_t count = 0;

    for (auto [kind, index] : bound.shader->registers) {
        auto &content = contents[count] = {{.imageLayout = VK_IMAGE_LAYOUT_GENERAL}, {.range = VK_WHOLE_SIZE}};
        View *view = nullptr;
        switch (kind->type) {
        case VKD3D_SHADER_DESCRIPTOR_TYPE_SAMPLER: {
            const SamplerState *sampler = bound.samplers[index];
            const HRESULT result = d3dstate_context_get_vk_sampler(
                context, sampler ? sampler->object : nullptr, view_for_sampler(bound, index), &content.image.sampler, wait_for);
            if (FAILED(result)) return result;
            break;
        }
        case VKD3D_SHADER_DESCRIPTOR_TYPE_CBV:
            if (const Buffer *buffer = bound.constants[index]; buffer && !buffer->is_staging()) {
                const UINT most = D3D11_REQ_CONSTANT_BUFFER_ELEMENT_COUNT * sizeof(float[4]);
                content.buffer = {buffer->slice.buffer, buffer->slice.offset, std::min(buffer->byte_width(), most)};
            }
            break;
        case VKD3D_SHADER_DESCRIPTOR_TYPE_SRV: view = bound.views[index]; break;
        default: view = bound.uavs[index];
        }
        if (view) {
            content.image.imageView = view->image_view;
            content.texels = view->buffer_view();
        }
        writes[count++] = {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, kind->first_binding + index, 0, 1,
                           kind->vk_type, &content.image, &content.buffer, &content.texels};
    }
    vkUpdateDescriptorSets(queue.gpu, count, writes, 0, nullptr);
    vkCmdBindDescriptorSets(queue.commands(), VK_PIPELINE_BIND_POINT_GRAPHICS, layout.pipeline, stage, 1, &set, 0, nullptr);
    return S_OK;
}
