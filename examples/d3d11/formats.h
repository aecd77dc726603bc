// DXGI's formats in Vulkan.
#pragma once

#include "gpu.h"

enum class Number { TYPELESS, FLOAT, UINT, SINT }; // FLOAT includes the normalised formats.

struct Format {
    DXGI_FORMAT dxgi;
    DXGI_FORMAT family; // The formats of a family can view and copy one another.
    Number number;
    UINT block_bytes, block_side;
    // For a format that only depth-stencil textures have, this is undefined.
    VkFormat vk;
};

// Null for a format that this host lacks.
const Format *find_format(DXGI_FORMAT dxgi);
// The same, but that is a failure.
const Format &get_format(DXGI_FORMAT dxgi);

// How a texture of this family is made if it can be a depth-stencil target. Undefined if it cannot.
VkFormat depth_stencil_format(const Gpu &gpu, DXGI_FORMAT family);
bool is_depth_stencil_view(DXGI_FORMAT dxgi);
bool is_stencil_view(DXGI_FORMAT dxgi);
VkImageAspectFlags aspects_of(VkFormat format);

// The swizzle of a view that shaders read.
VkComponentMapping sampled_components(DXGI_FORMAT dxgi);

// The sample counts of a render target or a depth-stencil target.
VkSampleCountFlags sample_counts(const Gpu &gpu, VkFormat format);
