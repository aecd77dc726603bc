// The Vulkan instance and device, which are the host's, and the d3dstate device that adopts them.
#pragma once

#include <d3dstate.h>
#include <vulkan/vulkan.h>

#include <memory>

#include "com.h"

// Throws if a Vulkan call has failed.
void check_vulkan(VkResult result, const char *call);
#define VK(call) check_vulkan((call), #call)

template <auto release>
struct ReleaseWith {
    void operator()(auto *object) const { release(object); }
};
template <class Object, auto release>
using Unique = std::unique_ptr<Object, ReleaseWith<release>>;

// The instance, and the one physical device that this host offers.
class Instance {
    static void destroy(VkInstance instance) { vkDestroyInstance(instance, nullptr); }
    Unique<VkInstance_T, destroy> handle;

public:
    Instance();
    operator VkInstance() const { return handle.get(); }

    VkPhysicalDevice physical_device = nullptr;
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceMemoryProperties memory;
    // It has that physical device at index 0, and answers for formats.
    Unique<d3dstate_adapters, d3dstate_adapters_release> adapters;
};

class Gpu {
    static void destroy(VkDevice device) { vkDestroyDevice(device, nullptr); }
    Unique<VkDevice_T, destroy> handle;

public:
    Gpu(const Instance &instance, D3D_FEATURE_LEVEL feature_level);
    operator VkDevice() const { return handle.get(); }

    VkDeviceMemory allocate(const VkMemoryRequirements &needs, VkMemoryPropertyFlags flags) const;
    const d3dstate_adapters *adapters() const { return instance.adapters.get(); }

    const Instance &instance;
    uint32_t queue_family = 0;
    bool has_layer_output; // Whether a vertex or domain shader can choose the layer and the viewport.
    // These two are null without VK_EXT_multi_draw.
    PFN_vkCmdDrawMultiEXT draw_multi;
    PFN_vkCmdDrawMultiIndexedEXT draw_multi_indexed;
    uint64_t d3dstate_features;
    Unique<d3dstate_device, d3dstate_device_release> states;
};
