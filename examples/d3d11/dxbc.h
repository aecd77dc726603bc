// DXBC to SPIR-V, through vkd3d-shader. It runs once for each shader, and knows no state.
#pragma once

#include <span>
#include <vector>

#include "gpu.h"

// The specialization constant that GetRenderTargetSampleCount reads.
constexpr uint32_t SAMPLE_COUNT_ID = 0;

struct Translation {
    Translation(const void *dxbc, size_t size);

    std::vector<uint32_t> spirv;
    std::vector<d3dstate_register_range> registers; // Which register each binding is.
    bool reads_sample_count = false;

private:
    void take(std::span<const uint32_t> words);
};
