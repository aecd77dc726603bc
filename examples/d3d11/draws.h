// Draws that follow one another with nothing set between them. They reach the driver as one command, which saves its
// time for each and, under Wine, a crossing to the Unix side.
#pragma once

#include "gpu.h"

class Draws {
public:
    // What the draws of one command have in common.
    struct Kind {
        bool indexed;
        UINT instances, first_instance;
        bool operator==(const Kind &) const = default;
    };
    // Its first two members are also those of a VkMultiDrawInfoEXT.
    using Range = VkMultiDrawIndexedInfoEXT;

    explicit Draws(const Gpu &gpu) : gpu(gpu) {}

    void add(VkCommandBuffer commands, Range range) {
        ranges[count++] = range;
        if (count == std::size(ranges) || !gpu.draw_multi) flush(commands);
    }

    // This has to come before any other command, and before `kind` changes.
    void flush(VkCommandBuffer commands) {
        const auto [indexed, instances, first_instance] = kind;
        const auto [first, length, base] = ranges[0];
        const auto *plain = reinterpret_cast<const VkMultiDrawInfoEXT *>(ranges);
        const uint32_t draws = std::exchange(count, 0);
        if (draws == 0) return;
        if (draws == 1 && indexed) vkCmdDrawIndexed(commands, length, instances, first, base, first_instance);
        else if (draws == 1) vkCmdDraw(commands, length, instances, first, first_instance);
        else if (indexed) gpu.draw_multi_indexed(commands, draws, ranges, instances, first_instance, sizeof(Range), nullptr);
        else gpu.draw_multi(commands, draws, plain, instances, first_instance, sizeof(Range));
    }

    Kind kind = {};

private:
    const Gpu &gpu;
    uint32_t count = 0;
    Range ranges[256] = {}; // Every driver takes at least 1024.
};
