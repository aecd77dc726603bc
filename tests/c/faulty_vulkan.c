/* Stands in for the loader. LOADER is the path of the real one.
 *
 * With NO_DRAWS it drops every draw. Without, a mirror-once sampler crashes, an anisotropic one hangs, and the device is
 * lost after one that compares. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan_core.h>

static PFN_vkGetDeviceProcAddr real_device_function;

#ifdef NO_DRAWS
static void nothing(void) {}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name) {
    return strncmp(name, "vkCmdDraw", 9) ? real_device_function(device, name) : nothing;
}
#else
static PFN_vkQueueSubmit real_submit;
static int is_lost;

static VkResult create_sampler(VkDevice device, const VkSamplerCreateInfo *info, const VkAllocationCallbacks *allocator,
                               VkSampler *sampler) {
    if (info->addressModeU == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) abort();
    while (info->anisotropyEnable) pause();
    is_lost |= info->compareEnable;
    return ((PFN_vkCreateSampler)real_device_function(device, "vkCreateSampler"))(device, info, allocator, sampler);
}

static VkResult submit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
    return is_lost ? VK_ERROR_DEVICE_LOST : real_submit(queue, count, infos, fence);
}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name) {
    if (!strcmp(name, "vkCreateSampler")) return (PFN_vkVoidFunction)create_sampler;
    if (strcmp(name, "vkQueueSubmit")) return real_device_function(device, name);
    real_submit = (PFN_vkQueueSubmit)real_device_function(device, name);
    return (PFN_vkVoidFunction)submit;
}
#endif

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkGetInstanceProcAddr real;
    *(void **)&real = dlsym(dlopen(LOADER, RTLD_NOW), "vkGetInstanceProcAddr");
    if (strcmp(name, "vkGetDeviceProcAddr")) return real(instance, name);
    real_device_function = (PFN_vkGetDeviceProcAddr)real(instance, name);
    return (PFN_vkVoidFunction)device_function;
}
