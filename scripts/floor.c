/* A driver that is lavapipe cut down to the least that d3dstate runs on, as on an older phone: Vulkan 1.1 with few
 * extensions and low limits, and without geometry shaders, clip distances or scaled vertex formats.
 * It mostly hides things, and the validation layer is what catches their use. DRIVER names the real library. */
#include <dlfcn.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

static const char *const kept[] = {"VK_KHR_swapchain", "VK_KHR_sampler_mirror_clamp_to_edge", "VK_KHR_driver_properties",
                                   "VK_KHR_maintenance1", "VK_EXT_vertex_attribute_divisor"};
static PFN_vkGetPhysicalDeviceProperties real_properties;
static PFN_vkGetPhysicalDeviceProperties2 real_properties2;
static PFN_vkGetPhysicalDeviceFeatures real_features;
static PFN_vkGetPhysicalDeviceFeatures2 real_features2;
static PFN_vkGetPhysicalDeviceFormatProperties real_format;
static PFN_vkGetPhysicalDeviceFormatProperties2 real_format2;
static PFN_vkEnumerateDeviceExtensionProperties real_extensions;
static PFN_vkCreateDevice real_create_device;

static void *real(const char *name) {
    static void *library;
    if (!library) library = dlopen(DRIVER, RTLD_NOW);
    return dlsym(library, name);
}

static void lower_properties(VkPhysicalDeviceProperties *properties) {
    VkPhysicalDeviceLimits *limits = &properties->limits;
    properties->apiVersion = VK_API_VERSION_1_1;

    limits->maxBoundDescriptorSets = 4;
    limits->maxPushConstantsSize = 128;
    limits->maxDescriptorSetUniformBuffersDynamic = 8;

    limits->maxPerStageDescriptorSamplers = limits->maxPerStageDescriptorSampledImages = 16;
    limits->maxPerStageDescriptorUniformBuffers = 12;
    limits->maxUniformBufferRange = 16384;
    limits->maxPerStageDescriptorStorageBuffers = limits->maxPerStageDescriptorStorageImages = 4;

    limits->maxVertexInputAttributes = limits->maxVertexInputBindings = 16;
    limits->maxVertexOutputComponents = limits->maxFragmentInputComponents = 16 * 4;
    limits->maxClipDistances = limits->maxCullDistances = limits->maxCombinedClipAndCullDistances = 0;

    limits->maxGeometryShaderInvocations = limits->maxGeometryOutputVertices = 0;
    limits->maxGeometryInputComponents = limits->maxGeometryOutputComponents = 0;
    limits->maxGeometryTotalOutputComponents = 0;
}

static void lower_features(VkPhysicalDeviceFeatures *features) {
    features->geometryShader = features->shaderClipDistance = features->shaderCullDistance = VK_FALSE;
}

static void lower_format(VkFormat format, VkFormatProperties *properties) {
#define SCALED(layout, packing) case VK_FORMAT_##layout##_USCALED##packing: case VK_FORMAT_##layout##_SSCALED##packing
    switch (format) {
    SCALED(R8, ): SCALED(R8G8, ): SCALED(R8G8B8, ): SCALED(B8G8R8, ): SCALED(R8G8B8A8, ): SCALED(B8G8R8A8, ):
    SCALED(R16, ): SCALED(R16G16, ): SCALED(R16G16B16, ): SCALED(R16G16B16A16, ):
    SCALED(A8B8G8R8, _PACK32): SCALED(A2R10G10B10, _PACK32): SCALED(A2B10G10R10, _PACK32):
        properties->bufferFeatures = 0;
        break;
    default:
        break;
    }
}

static void properties(VkPhysicalDevice device, VkPhysicalDeviceProperties *out) {
    real_properties(device, out);
    lower_properties(out);
}

static void properties2(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *out) {
    real_properties2(device, out);
    lower_properties(&out->properties);
}

static void features(VkPhysicalDevice device, VkPhysicalDeviceFeatures *out) {
    real_features(device, out);
    lower_features(out);
}

static void features2(VkPhysicalDevice device, VkPhysicalDeviceFeatures2 *out) {
    real_features2(device, out);
    lower_features(&out->features);
}

static void format(VkPhysicalDevice device, VkFormat which, VkFormatProperties *out) {
    real_format(device, which, out);
    lower_format(which, out);
}

static void format2(VkPhysicalDevice device, VkFormat which, VkFormatProperties2 *out) {
    real_format2(device, which, out);
    lower_format(which, &out->formatProperties);
}

/* Validation leaves it to the driver to refuse a feature that it lacks. */
static VkResult create_device(VkPhysicalDevice device, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *out) {
    VkPhysicalDeviceFeatures asked = {0};
    if (info->pEnabledFeatures) asked = *info->pEnabledFeatures;
    for (const VkBaseInStructure *next = info->pNext; next; next = next->pNext)
        if (next->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2)
            asked = ((const VkPhysicalDeviceFeatures2 *)next)->features;
    VkPhysicalDeviceFeatures granted = asked;
    lower_features(&granted);
    if (memcmp(&asked, &granted, sizeof asked)) return VK_ERROR_FEATURE_NOT_PRESENT;
    return real_create_device(device, info, allocator, out);
}

static VkResult extensions(VkPhysicalDevice device, const char *layer, uint32_t *count, VkExtensionProperties *out) {
    VkExtensionProperties all[400];
    uint32_t offered = 400, found = 0;
    real_extensions(device, layer, &offered, all);
    for (uint32_t i = 0; i < offered; i++)
        for (size_t k = 0; k < sizeof kept / sizeof *kept; k++)
            if (!strcmp(all[i].extensionName, kept[k])) all[found++] = all[i];
    if (!out || *count > found) *count = found;
    if (out) memcpy(out, all, *count * sizeof *out);
    return *count < found ? VK_INCOMPLETE : VK_SUCCESS;
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    if (*version > 5) *version = 5;
    return ((VkResult(*)(uint32_t *))real(__func__))(version);
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name) {
    return ((PFN_vkGetInstanceProcAddr)real(__func__))(instance, name);
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkVoidFunction function = ((PFN_vkGetInstanceProcAddr)real(__func__))(instance, name);
#define REPLACE(text, by) if (function && !strcmp(name, text)) return real_##by = (void *)function, (PFN_vkVoidFunction)by
    REPLACE("vkGetPhysicalDeviceProperties", properties);
    REPLACE("vkGetPhysicalDeviceProperties2", properties2);
    REPLACE("vkGetPhysicalDeviceProperties2KHR", properties2);
    REPLACE("vkGetPhysicalDeviceFeatures", features);
    REPLACE("vkGetPhysicalDeviceFeatures2", features2);
    REPLACE("vkGetPhysicalDeviceFeatures2KHR", features2);
    REPLACE("vkGetPhysicalDeviceFormatProperties", format);
    REPLACE("vkGetPhysicalDeviceFormatProperties2", format2);
    REPLACE("vkGetPhysicalDeviceFormatProperties2KHR", format2);
    REPLACE("vkEnumerateDeviceExtensionProperties", extensions);
    REPLACE("vkCreateDevice", create_device);
    return function;
}
