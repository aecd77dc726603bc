#include "queue.h"

// Jobs hold memory, and drivers allow few allocations.
constexpr size_t MOST_JOBS = 512, MOST_SCRATCH_BYTES = 32 << 20;

Queue::Queue(const Gpu &gpu) : gpu(gpu) {
    InitializeCriticalSection(&section);
    vkGetDeviceQueue(gpu, gpu.queue_family, 0, &handle);
    try {
        for (Batch &batch : batches) {
            const VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, gpu.queue_family};
            VK(vkCreateCommandPool(gpu, &pool, nullptr, &batch.pool));
            const VkCommandBufferAllocateInfo commands = {
                .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = batch.pool, .commandBufferCount = 1};
            VK(vkAllocateCommandBuffers(gpu, &commands, &batch.commands));
            const VkFenceCreateInfo fence = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
            VK(vkCreateFence(gpu, &fence, nullptr, &batch.fence));
        }
        begin();
    } catch (...) {
        destroy();
        throw;
    }
}

Queue::~Queue() {
    // A job may release a resource, which leaves more jobs.
    guard([&] {
        do finish(recording, true);
        while (!batches[recording % BATCHES].jobs.empty());
    });
    destroy();
}

void Queue::destroy() {
    for (Batch &batch : batches) {
        vkDestroyCommandPool(gpu, batch.pool, nullptr);
        vkDestroyFence(gpu, batch.fence, nullptr);
    }
    // What is left was recorded and never submitted.
    d3dstate_device_complete_submission(gpu.states.get(), recording);
    DeleteCriticalSection(&section);
}

void Queue::begin() {
    scratch_bytes = 0;
    const VkCommandBufferBeginInfo info = {
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr, VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    VK(vkBeginCommandBuffer(commands(), &info));
}

void Queue::barrier() {
    end_pass();
    const VkAccessFlags any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    const VkMemoryBarrier all = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, any, any | VK_ACCESS_HOST_READ_BIT};
    const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(commands(), stages, stages | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &all, 0, nullptr, 0, nullptr);
}

VkCommandBuffer Queue::transfer() {
    if (batches[recording % BATCHES].jobs.size() > MOST_JOBS || scratch_bytes > MOST_SCRATCH_BYTES) submit();
    barrier();
    return commands();
}

void Queue::begin_pass(const VkRenderingInfo &info) {
    vkCmdBeginRendering(transfer(), &info);
    open_pass = ++passes;
}

void Queue::end_pass() {
    draws.flush(commands());
    if (std::exchange(open_pass, 0)) vkCmdEndRendering(commands());
}

void Queue::submit() {
    // The next batch has to be free.
    if (recording >= BATCHES) finish(recording + 1 - BATCHES, true);
    Batch &batch = batches[recording % BATCHES];
    barrier();
    VK(vkEndCommandBuffer(batch.commands));
    const VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &batch.commands};
    VK(vkQueueSubmit(handle, 1, &info, batch.fence));
    recording++;
    begin();
}

bool Queue::finish(uint64_t submission, bool wait) {
    if (submission == recording) submit();
    while (completed < submission) {
        Batch &batch = batches[(completed + 1) % BATCHES];
        const VkResult result = vkWaitForFences(gpu, 1, &batch.fence, VK_TRUE, wait ? UINT64_MAX : 0);
        check_vulkan(result, "vkWaitForFences");
        if (result == VK_TIMEOUT) return false;
        VK(vkResetCommandPool(gpu, batch.pool, 0));
        VK(vkResetFences(gpu, 1, &batch.fence));
        ok(d3dstate_device_complete_submission(gpu.states.get(), ++completed));
        for (auto &job : std::exchange(batch.jobs, {})) job();
    }
    return true;
}

void Queue::later(std::function<void()> job) { batches[recording % BATCHES].jobs.push_back(std::move(job)); }
