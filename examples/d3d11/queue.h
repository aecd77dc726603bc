// Command buffers and their submission. d3dstate shares the numbers of the submissions.
//
// Synchronisation is as plain as can be: each image stays in the GENERAL layout, and a full barrier comes before each
// pass and each transfer.
#pragma once

#include <functional>
#include <vector>

#include "draws.h"

class Queue {
public:
    explicit Queue(const Gpu &gpu);
    ~Queue();

    // Any thread may create or release a resource, so whatever uses the queue holds one of these. They nest.
    class Lock {
    public:
        explicit Lock(Queue &queue) : section(&queue.section) { EnterCriticalSection(section); }
        ~Lock() { LeaveCriticalSection(section); }

    private:
        CRITICAL_SECTION *section;
    };

    // The submission that is being recorded, and its command buffer.
    uint64_t submission() const { return recording; }
    VkCommandBuffer commands() const { return batches[recording % BATCHES].commands; }

    // The same outside a pass and after all earlier work. This may submit.
    VkCommandBuffer transfer();

    // Counts memory that this submission holds until it has completed.
    void count_scratch(size_t bytes) { scratch_bytes += bytes; }

    // Each pass has a new number. That is 0 outside a pass.
    uint64_t pass() const { return open_pass; }
    void begin_pass(const VkRenderingInfo &info);
    void end_pass();

    void submit();
    bool has_completed(uint64_t submission) const { return submission <= completed; }
    // Says whether a submission has completed. It is submitted first if need be.
    bool finish(uint64_t submission, bool wait);
    // Runs the job when what has been recorded so far has completed.
    void later(std::function<void()> job);

    const Gpu &gpu;
    VkQueue handle;
    Draws draws{gpu}; // The end of a pass records those that are waiting.

private:
    struct Batch {
        VkCommandPool pool = VK_NULL_HANDLE;
        VkCommandBuffer commands = nullptr;
        VkFence fence = VK_NULL_HANDLE;
        std::vector<std::function<void()>> jobs;
    };
    static constexpr size_t BATCHES = 3;

    void begin();
    void barrier();
    void destroy();

    CRITICAL_SECTION section;
    Batch batches[BATCHES];
    size_t scratch_bytes = 0;
    uint64_t recording = 1, completed = 0, passes = 0, open_pass = 0;
};

// A Vulkan object that is destroyed when the GPU has done with it.
template <class Handle, auto destroy>
class Owned {
public:
    explicit Owned(Queue &queue) : queue(queue) {}
    Owned(const Owned &) = delete;
    ~Owned() {
        if (!handle) return;
        Queue::Lock lock(queue);
        queue.later([device = VkDevice(queue.gpu), old = handle] { destroy(device, old, nullptr); });
    }
    operator Handle() const { return handle; }

    Handle handle = VK_NULL_HANDLE;

private:
    Queue &queue;
};
