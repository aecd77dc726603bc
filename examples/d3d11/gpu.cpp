#include "gpu.h"

#include <algorithm>
#include <cstring>
#include <vector>

void check_vulkan(VkResult result, const char *call) {
    if (result >= VK_SUCCESS) return;
    fprintf(stderr, "d3d11: VkResult %d from %s\n", result, call);
    if (result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY) throw Failure{E_OUTOFMEMORY};
    throw Failure{result == VK_ERROR_DEVICE_LOST ? DXGI_ERROR_DEVICE_REMOVED : E_FAIL};
}

static void supported(bool condition, const char *what) {
    if (condition) return;
    fprintf(stderr, "d3d11: this host needs %s\n", what);
    throw Failure{DXGI_ERROR_UNSUPPORTED};
}

Instance::Instance() {
    const char *extensions[] = {VK_KHR_SURFACE_EXTENSION_NAME, VK_KHR_WIN32_SURFACE_EXTENSION_NAME};
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application,
                                       .enabledExtensionCount = 2, .ppEnabledExtensionNames = extensions};
    VkInstance created;
    VK(vkCreateInstance(&info, nullptr, &created));
    handle.reset(created);

    VkPhysicalDevice all[16];
    uint32_t count = std::size(all);
    VK(vkEnumeratePhysicalDevices(created, &count, all));
    for (uint32_t index = 0; index < count; index++) {
        vkGetPhysicalDeviceProperties(all[index], &properties);
        const bool better = !physical_device || properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
        if (better && properties.apiVersion >= VK_API_VERSION_1_3) physical_device = all[index];
    }
    supported(physical_device, "Vulkan 1.3");
    vkGetPhysicalDeviceProperties(physical_device, &properties);
    vkGetPhysicalDeviceMemoryProperties(physical_device, &memory);

    d3dstate_adapters *adopted;
    ok(d3dstate_adopt_adapters_with_version(vkGetInstanceProcAddr, created, VK_API_VERSION_1_3, 1, &physical_device, &adopted));
    adapters.reset(adopted);
}

// Adds the extension to the list if the device has it.
static bool enable(VkPhysicalDevice device, std::vector<const char *> &list, const char *name) {
    uint32_t count;
    VK(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, nullptr));
    std::vector<VkExtensionProperties> all(count);
    VK(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, all.data()));
    const bool found = std::ranges::any_of(all, [&](auto &each) { return !strcmp(each.extensionName, name); });
    if (found) list.push_back(name);
    return found;
}

static uint32_t graphics_family(VkPhysicalDevice device) {
    VkQueueFamilyProperties all[16];
    uint32_t count = std::size(all), family = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(device, &count, all);
    while (family < count && !(all[family].queueFlags & VK_QUEUE_GRAPHICS_BIT)) family++;
    supported(family < count, "a graphics queue");
    return family;
}

static void D3DSTATE_CALL print_message(void *, uint32_t, const char *message) {
    fprintf(stderr, "d3dstate: %s\n", message);
}

Gpu::Gpu(const Instance &instance, D3D_FEATURE_LEVEL feature_level) : instance(instance) {
    const VkPhysicalDevice physical = instance.physical_device;
    ok(d3dstate_set_log_callback(D3DSTATE_LOG_WARN, print_message, nullptr));

    // The tests set this to run the paths of a device without VK_EXT_robustness2 and VK_EXT_multi_draw.
    const bool plain = getenv("D3D11_PLAIN_DEVICE");

    // What the host wants for its own resources, shaders and draws.
    std::vector<const char *> extensions;
    supported(enable(physical, extensions, VK_KHR_SWAPCHAIN_EXTENSION_NAME), VK_KHR_SWAPCHAIN_EXTENSION_NAME);
    has_layer_output = enable(physical, extensions, VK_EXT_SHADER_VIEWPORT_INDEX_LAYER_EXTENSION_NAME);
    VkPhysicalDeviceMultiDrawFeaturesEXT multi_draw = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT};
    VkPhysicalDeviceVulkan13Features vulkan13 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
    VkPhysicalDeviceVulkan11Features vulkan11 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, &vulkan13};
    VkPhysicalDeviceFeatures2 features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &vulkan11};
    if (!plain && enable(physical, extensions, VK_EXT_MULTI_DRAW_EXTENSION_NAME)) vulkan13.pNext = &multi_draw;
    vkGetPhysicalDeviceFeatures2(physical, &features);
    // Without this, the points of a geometry shader have Direct3D's size.
    features.features.shaderTessellationAndGeometryPointSize = VK_FALSE;

    const float priority = 1;
    queue_family = graphics_family(physical);
    const VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, queue_family, 1, &priority};
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .pNext = &features,
                               .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue,
                               .enabledExtensionCount = uint32_t(extensions.size()),
                               .ppEnabledExtensionNames = extensions.data()};

    // d3dstate adds what it wants for state and slots.
    d3dstate_requirements *requirements;
    ok(d3dstate_create_requirements(adapters(), 0, 0, &requirements));
    const Unique<d3dstate_requirements, d3dstate_requirements_release> own_requirements(requirements);
    uint32_t slot_features = D3DSTATE_SLOT_FEATURE_ROBUST_BUFFER_ACCESS;
    if (plain) ok(d3dstate_requirements_add_to(requirements, &info, &d3dstate_features));
    else ok(d3dstate_requirements_add_to_with_slots(requirements, &info, &d3dstate_features, &slot_features));

    VkDevice device;
    VK(vkCreateDevice(physical, &info, nullptr, &device));
    handle.reset(device);
    const auto find = [&](const char *name) { return multi_draw.multiDraw ? vkGetDeviceProcAddr(device, name) : nullptr; };
    draw_multi = reinterpret_cast<PFN_vkCmdDrawMultiEXT>(find("vkCmdDrawMultiEXT"));
    draw_multi_indexed = reinterpret_cast<PFN_vkCmdDrawMultiIndexedEXT>(find("vkCmdDrawMultiIndexedEXT"));

    const d3dstate_device_options options = {.size = sizeof options, .feature_level = uint32_t(feature_level),
                                             .flags = D3DSTATE_DEVICE_LAZY_SAMPLERS, .slot_features = slot_features};
    d3dstate_device *adopted;
    ok(d3dstate_adopt_device(adapters(), 0, device, vkGetDeviceProcAddr, d3dstate_features, &options, &adopted));
    states.reset(adopted);
}

VkDeviceMemory Gpu::allocate(const VkMemoryRequirements &needs, VkMemoryPropertyFlags flags) const {
    for (uint32_t type = 0; type < instance.memory.memoryTypeCount; type++) {
        if (!(needs.memoryTypeBits >> type & 1) || (instance.memory.memoryTypes[type].propertyFlags & flags) != flags)
            continue;
        const VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, type};
        VkDeviceMemory memory;
        VK(vkAllocateMemory(*this, &info, nullptr, &memory));
        return memory;
    }
    throw Failure{missing("a resource that no memory type suits")};
}
