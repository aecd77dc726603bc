// The memory of a dynamic buffer: a ring of mapped slices. DISCARD moves on to a slice that the GPU has done with, so it
// neither waits nor ends the pass.
#pragma once

#include <deque>

#include "queue.h"

// A VkBuffer with memory of its own.
struct GpuBuffer {
    explicit GpuBuffer(Queue &queue) : memory(queue), buffer(queue) {}
    // Gives the bytes if it is to be mapped. Otherwise the memory is the device's.
    BYTE *create(const Gpu &gpu, VkDeviceSize size, VkBufferUsageFlags usage, bool mapped);

    Owned<VkDeviceMemory, vkFreeMemory> memory;
    Owned<VkBuffer, vkDestroyBuffer> buffer;
};

struct Slice {
    VkBuffer buffer = VK_NULL_HANDLE;
    VkDeviceSize offset = 0;
    BYTE *bytes = nullptr;
    size_t number = 0;     // The slices of a ring are numbered from 0.
    uint64_t last_use = 0; // The submission in which the buffer left it.
};

class Ring {
public:
    Ring(Queue &queue, VkDeviceSize size, VkBufferUsageFlags usage);

    // Gives a slice that the GPU does not use.
    Slice take();
    // Takes back a slice that the submission being recorded may still use.
    void give_back(Slice slice) { spare.emplace_back(slice).last_use = queue.submission(); }

private:
    void grow();

    Queue &queue;
    const VkDeviceSize stride;
    const VkBufferUsageFlags usage;
    std::deque<GpuBuffer> blocks;
    std::deque<Slice> spare; // The one that has been spare for longest comes first.
    size_t count = 0;
};
