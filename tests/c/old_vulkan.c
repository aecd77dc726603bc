/* Stands in for the loader, and has every device report Vulkan 1.0. LOADER is the path of the real one. */
#include <dlfcn.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

static PFN_vkGetPhysicalDeviceProperties real_properties;

static void get_properties(VkPhysicalDevice device, VkPhysicalDeviceProperties *properties) {
    real_properties(device, properties);
    properties->apiVersion = VK_API_VERSION_1_0;
}

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkGetInstanceProcAddr real;
    *(void **)&real = dlsym(dlopen(LOADER, RTLD_NOW), "vkGetInstanceProcAddr");
    if (strcmp(name, "vkGetPhysicalDeviceProperties")) return real(instance, name);
    real_properties = (PFN_vkGetPhysicalDeviceProperties)real(instance, name);
    return (PFN_vkVoidFunction)get_properties;
}
