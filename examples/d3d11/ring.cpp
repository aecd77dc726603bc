#include "ring.h"

// No device asks more of the offset of a constant buffer or a buffer view.
constexpr VkDeviceSize SLICE_ALIGNMENT = 256;
// A ring of this size waits for the GPU rather than grow.
constexpr VkDeviceSize MOST_RING_BYTES = 64 << 20;

BYTE *GpuBuffer::create(const Gpu &gpu, VkDeviceSize size, VkBufferUsageFlags usage, bool mapped) {
    usage |= VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, size, usage};
    VK(vkCreateBuffer(gpu, &info, nullptr, &buffer.handle));

    const VkMemoryPropertyFlags coherent = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(gpu, buffer, &needs);
    memory.handle = gpu.allocate(needs, mapped ? coherent : VkMemoryPropertyFlags(VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT));
    VK(vkBindBufferMemory(gpu, buffer, memory, 0));

    void *bytes = nullptr;
    if (mapped) VK(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &bytes));
    return static_cast<BYTE *>(bytes);
}

Ring::Ring(Queue &queue, VkDeviceSize size, VkBufferUsageFlags usage)
    : queue(queue), stride((size + SLICE_ALIGNMENT - 1) / SLICE_ALIGNMENT * SLICE_ALIGNMENT), usage(usage) {}

Slice Ring::take() {
    if (spare.empty()) {
        grow();
    } else if (!queue.has_completed(spare.front().last_use)) {
        if (count * stride < MOST_RING_BYTES) grow();
        else queue.finish(spare.front().last_use, true);
    }
    const Slice slice = spare.front();
    spare.pop_front();
    return slice;
}

// The ring doubles, because drivers allow few allocations.
void Ring::grow() {
    const size_t added = std::max<size_t>(count, 1);
    GpuBuffer &block = blocks.emplace_back(queue);
    BYTE *bytes = block.create(queue.gpu, added * stride, usage, true);
    for (VkDeviceSize offset = added * stride; offset > 0;) {
        offset -= stride;
        spare.push_front({block.buffer, offset, bytes + offset, count++});
    }
}
