/* Stands in for the loader. LOADER is the path of the real one, and one of these macros chooses the fault:
 *
 *   CRASHES       A mirror-once sampler crashes, an anisotropic one hangs, and the device is lost after one that compares.
 *   NO_DRAWS      Every draw is dropped.
 *   SHIFTED       Everything is drawn three pixels too low.
 *   LOST_SURFACE  The surface is lost when an image is acquired.
 *   SMALL_LIMITS  A framebuffer may be only 400 pixels wide.
 *   ODD_NAME      The device's name has characters that steer a terminal. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan_core.h>

static PFN_vkGetDeviceProcAddr real_device_function;
static PFN_vkGetPhysicalDeviceProperties real_properties;

#if defined(CRASHES)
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
#elif defined(NO_DRAWS)
static void nothing(void) {}
#elif defined(SHIFTED)
static PFN_vkCmdSetViewport real_set_viewport;
static PFN_vkCmdSetViewportWithCount real_set_viewports;

static const VkViewport *shift(uint32_t count, const VkViewport *viewports) {
    static VkViewport shifted[16];
    for (uint32_t n = 0; n < count; n++) shifted[n] = viewports[n], shifted[n].y += 3;
    return shifted;
}

static void set_viewport(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkViewport *viewports) {
    real_set_viewport(commands, first, count, shift(count, viewports));
}

static void set_viewports(VkCommandBuffer commands, uint32_t count, const VkViewport *viewports) {
    real_set_viewports(commands, count, shift(count, viewports));
}
#elif defined(LOST_SURFACE)
static VkResult lose_surface(void) { return VK_ERROR_SURFACE_LOST_KHR; }
#endif

static PFN_vkVoidFunction device_function(VkDevice device, const char *name) {
    const PFN_vkVoidFunction real = real_device_function(device, name);
    if (!real) return NULL;
#if defined(CRASHES)
    if (!strcmp(name, "vkCreateSampler")) return (PFN_vkVoidFunction)create_sampler;
    if (!strcmp(name, "vkQueueSubmit")) return real_submit = (PFN_vkQueueSubmit)real, (PFN_vkVoidFunction)submit;
#elif defined(NO_DRAWS)
    if (!strncmp(name, "vkCmdDraw", 9)) return nothing;
#elif defined(SHIFTED)
    if (!strcmp(name, "vkCmdSetViewport"))
        return real_set_viewport = (PFN_vkCmdSetViewport)real, (PFN_vkVoidFunction)set_viewport;
    if (!strncmp(name, "vkCmdSetViewportWithCount", 25))
        return real_set_viewports = (PFN_vkCmdSetViewportWithCount)real, (PFN_vkVoidFunction)set_viewports;
#elif defined(LOST_SURFACE)
    if (!strcmp(name, "vkAcquireNextImageKHR")) return (PFN_vkVoidFunction)lose_surface;
#endif
    return real;
}

static void get_properties(VkPhysicalDevice device, VkPhysicalDeviceProperties *properties) {
    real_properties(device, properties);
#if defined(SMALL_LIMITS)
    properties->limits.maxFramebufferWidth = 400;
#elif defined(ODD_NAME)
    strcpy(properties->deviceName, "odd\x1b[2J\xc2\x9b\xe2\x80\xae");
#endif
}

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkGetInstanceProcAddr find;
    *(void **)&find = dlsym(dlopen(LOADER, RTLD_NOW), "vkGetInstanceProcAddr");
    const PFN_vkVoidFunction real = find(instance, name);
    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return real_device_function = (PFN_vkGetDeviceProcAddr)real, (PFN_vkVoidFunction)device_function;
    if (!strcmp(name, "vkGetPhysicalDeviceProperties"))
        return real_properties = (PFN_vkGetPhysicalDeviceProperties)real, (PFN_vkVoidFunction)get_properties;
    return real;
}
