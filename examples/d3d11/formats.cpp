#include "formats.h"

// One format, by the ends of its two names.
#define ROW(dxgi, family, number, bytes, side, vk) \
    {DXGI_FORMAT_##dxgi, DXGI_FORMAT_##family, Number::number, bytes, side, VK_FORMAT_##vk}
#define TYPED(name, type, number, bytes, vk) ROW(name##_##type, name##_TYPELESS, number, bytes, 1, vk)
// The families whose members differ in Vulkan only as they do in DXGI.
#define INTEGERS(name, bytes) \
    TYPED(name, UINT, UINT, bytes, name##_UINT), TYPED(name, SINT, SINT, bytes, name##_SINT)
#define NORMALISED(name, bytes) \
    TYPED(name, UNORM, FLOAT, bytes, name##_UNORM), TYPED(name, SNORM, FLOAT, bytes, name##_SNORM)
#define BITS_8(name, bytes) \
    TYPED(name, TYPELESS, TYPELESS, bytes, name##_UNORM), INTEGERS(name, bytes), NORMALISED(name, bytes)
#define BITS_16(name, bytes) BITS_8(name, bytes), TYPED(name, FLOAT, FLOAT, bytes, name##_SFLOAT)
#define BITS_32(name, bytes)                                                                          \
    TYPED(name, TYPELESS, TYPELESS, bytes, name##_SFLOAT), TYPED(name, FLOAT, FLOAT, bytes, name##_SFLOAT), \
        INTEGERS(name, bytes)
// A family of two members.
#define PAIR(name, bytes, side, first, vk_first, second, vk_second)                 \
    ROW(name##_TYPELESS, name##_TYPELESS, TYPELESS, bytes, side, vk_first),         \
        ROW(name##_##first, name##_TYPELESS, FLOAT, bytes, side, vk_first),         \
        ROW(name##_##second, name##_TYPELESS, FLOAT, bytes, side, vk_second)
#define ALONE(name, bytes, vk) ROW(name, name, FLOAT, bytes, 1, vk)

static const Format FORMATS[] = {
    BITS_32(R32G32B32A32, 16), BITS_32(R32G32B32, 12), BITS_32(R32G32, 8), BITS_32(R32, 4),
    BITS_16(R16G16B16A16, 8), BITS_16(R16G16, 4), BITS_16(R16, 2),
    BITS_8(R8G8B8A8, 4), BITS_8(R8G8, 2), BITS_8(R8, 1),
    TYPED(R8G8B8A8, UNORM_SRGB, FLOAT, 4, R8G8B8A8_SRGB),
    TYPED(R10G10B10A2, TYPELESS, TYPELESS, 4, A2B10G10R10_UNORM_PACK32),
    TYPED(R10G10B10A2, UNORM, FLOAT, 4, A2B10G10R10_UNORM_PACK32),
    TYPED(R10G10B10A2, UINT, UINT, 4, A2B10G10R10_UINT_PACK32),
    PAIR(B8G8R8A8, 4, 1, UNORM, B8G8R8A8_UNORM, UNORM_SRGB, B8G8R8A8_SRGB),
    PAIR(B8G8R8X8, 4, 1, UNORM, B8G8R8A8_UNORM, UNORM_SRGB, B8G8R8A8_SRGB),
    PAIR(BC1, 8, 4, UNORM, BC1_RGBA_UNORM_BLOCK, UNORM_SRGB, BC1_RGBA_SRGB_BLOCK),
    PAIR(BC2, 16, 4, UNORM, BC2_UNORM_BLOCK, UNORM_SRGB, BC2_SRGB_BLOCK),
    PAIR(BC3, 16, 4, UNORM, BC3_UNORM_BLOCK, UNORM_SRGB, BC3_SRGB_BLOCK),
    PAIR(BC4, 8, 4, UNORM, BC4_UNORM_BLOCK, SNORM, BC4_SNORM_BLOCK),
    PAIR(BC5, 16, 4, UNORM, BC5_UNORM_BLOCK, SNORM, BC5_SNORM_BLOCK),
    PAIR(BC6H, 16, 4, UF16, BC6H_UFLOAT_BLOCK, SF16, BC6H_SFLOAT_BLOCK),
    PAIR(BC7, 16, 4, UNORM, BC7_UNORM_BLOCK, UNORM_SRGB, BC7_SRGB_BLOCK),
    ALONE(A8_UNORM, 1, R8_UNORM),
    ALONE(R11G11B10_FLOAT, 4, B10G11R11_UFLOAT_PACK32),
    ALONE(R9G9B9E5_SHAREDEXP, 4, E5B9G9R9_UFLOAT_PACK32),
    ALONE(B5G6R5_UNORM, 2, R5G6B5_UNORM_PACK16),
    ALONE(B5G5R5A1_UNORM, 2, A1R5G5B5_UNORM_PACK16),
    ROW(D16_UNORM, R16_TYPELESS, FLOAT, 2, 1, UNDEFINED),
    ROW(D32_FLOAT, R32_TYPELESS, FLOAT, 4, 1, UNDEFINED),
    ROW(R24G8_TYPELESS, R24G8_TYPELESS, TYPELESS, 4, 1, UNDEFINED),
    ROW(D24_UNORM_S8_UINT, R24G8_TYPELESS, FLOAT, 4, 1, UNDEFINED),
    ROW(R24_UNORM_X8_TYPELESS, R24G8_TYPELESS, FLOAT, 4, 1, UNDEFINED),
    ROW(X24_TYPELESS_G8_UINT, R24G8_TYPELESS, UINT, 4, 1, UNDEFINED),
    ROW(R32G8X24_TYPELESS, R32G8X24_TYPELESS, TYPELESS, 8, 1, UNDEFINED),
    ROW(D32_FLOAT_S8X24_UINT, R32G8X24_TYPELESS, FLOAT, 8, 1, UNDEFINED),
    ROW(R32_FLOAT_X8X24_TYPELESS, R32G8X24_TYPELESS, FLOAT, 8, 1, UNDEFINED),
    ROW(X32_TYPELESS_G8X24_UINT, R32G8X24_TYPELESS, UINT, 8, 1, UNDEFINED),
};

const Format *find_format(DXGI_FORMAT dxgi) {
    for (const Format &format : FORMATS)
        if (format.dxgi == dxgi) return &format;
    return nullptr;
}

const Format &get_format(DXGI_FORMAT dxgi) {
    require(dxgi != DXGI_FORMAT_UNKNOWN, "a format");
    if (const Format *format = find_format(dxgi)) return *format;
    char name[32];
    snprintf(name, sizeof name, "DXGI_FORMAT %u", dxgi);
    throw Failure{missing(name)};
}

VkFormat depth_stencil_format(const Gpu &gpu, DXGI_FORMAT family) {
    switch (family) {
    case DXGI_FORMAT_R16_TYPELESS: return VK_FORMAT_D16_UNORM;
    case DXGI_FORMAT_R32_TYPELESS: return VK_FORMAT_D32_SFLOAT;
    case DXGI_FORMAT_R32G8X24_TYPELESS: return VK_FORMAT_D32_SFLOAT_S8_UINT;
    case DXGI_FORMAT_R24G8_TYPELESS: {
        // AMD has no D24. d3dstate is told both formats, and keeps the depth bias that of D24.
        const VkFormatFeatureFlags features = gpu.format_properties(VK_FORMAT_D24_UNORM_S8_UINT).optimalTilingFeatures;
        const bool native = features & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT;
        return native ? VK_FORMAT_D24_UNORM_S8_UINT : VK_FORMAT_D32_SFLOAT_S8_UINT;
    }
    default: return VK_FORMAT_UNDEFINED;
    }
}

bool is_depth_stencil_view(DXGI_FORMAT dxgi) {
    return dxgi == DXGI_FORMAT_D16_UNORM || dxgi == DXGI_FORMAT_D32_FLOAT || dxgi == DXGI_FORMAT_D24_UNORM_S8_UINT ||
           dxgi == DXGI_FORMAT_D32_FLOAT_S8X24_UINT;
}

bool is_stencil_view(DXGI_FORMAT dxgi) {
    return dxgi == DXGI_FORMAT_X24_TYPELESS_G8_UINT || dxgi == DXGI_FORMAT_X32_TYPELESS_G8X24_UINT;
}

VkImageAspectFlags aspects_of(VkFormat format) {
    switch (format) {
    case VK_FORMAT_D16_UNORM:
    case VK_FORMAT_D32_SFLOAT: return VK_IMAGE_ASPECT_DEPTH_BIT;
    case VK_FORMAT_D24_UNORM_S8_UINT:
    case VK_FORMAT_D32_SFLOAT_S8_UINT: return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    default: return VK_IMAGE_ASPECT_COLOR_BIT;
    }
}

VkComponentMapping sampled_components(DXGI_FORMAT dxgi) {
    const auto zero = VK_COMPONENT_SWIZZLE_ZERO, one = VK_COMPONENT_SWIZZLE_ONE, red = VK_COMPONENT_SWIZZLE_R;
    if (dxgi == DXGI_FORMAT_A8_UNORM) return {zero, zero, zero, red};
    if (is_stencil_view(dxgi)) return {zero, red, zero, one};
    if (get_format(dxgi).family == DXGI_FORMAT_B8G8R8X8_TYPELESS) return {.a = one};
    return {};
}

VkSampleCountFlags sample_counts(const Gpu &gpu, VkFormat format) {
    if (format == VK_FORMAT_UNDEFINED) return 0;
    const bool color = aspects_of(format) == VK_IMAGE_ASPECT_COLOR_BIT;
    const auto usage = color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    VkImageFormatProperties properties;
    const VkResult result = vkGetPhysicalDeviceImageFormatProperties(
        gpu.instance.physical_device, format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL, usage, 0, &properties);
    return result == VK_SUCCESS ? properties.sampleCounts : 0;
}
