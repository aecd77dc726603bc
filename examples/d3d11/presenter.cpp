#include "presenter.h"

#include <algorithm>

Presenter::~Presenter() {
    Queue::Lock lock(queue);
    destroy_swapchain();
    vkDestroySurfaceKHR(queue.gpu.instance, surface, nullptr);
}

void Presenter::destroy_swapchain() {
    if (!swapchain) return;
    vkQueueWaitIdle(queue.handle);
    vkDestroySwapchainKHR(queue.gpu, std::exchange(swapchain, VK_NULL_HANDLE), nullptr);
}

void Presenter::create_swapchain(const VkSurfaceCapabilitiesKHR &surface_has, VkFormat format, bool wait_for_blank) {
    const VkPhysicalDevice physical = queue.gpu.instance.physical_device;
    destroy_swapchain();

    // A blit decodes sRGB and floats are linear, so those have to be encoded again.
    const bool encode = format == VK_FORMAT_R8G8B8A8_SRGB || format == VK_FORMAT_B8G8R8A8_SRGB ||
                        format == VK_FORMAT_R16G16B16A16_SFLOAT;
    const VkFormat shown = encode ? VK_FORMAT_B8G8R8A8_SRGB : VK_FORMAT_B8G8R8A8_UNORM;
    VkSurfaceFormatKHR formats[64];
    uint32_t count = std::size(formats);
    VK(vkGetPhysicalDeviceSurfaceFormatsKHR(physical, surface, &count, formats));
    implemented(std::any_of(formats, formats + count, [&](auto each) { return each.format == shown; }), "a surface without B8G8R8A8");

    VkPresentModeKHR modes[16];
    count = std::size(modes);
    VK(vkGetPhysicalDeviceSurfacePresentModesKHR(physical, surface, &count, modes));
    const bool immediate = !wait_for_blank && std::count(modes, modes + count, VK_PRESENT_MODE_IMMEDIATE_KHR);

    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR, .surface = surface, .minImageCount = surface_has.minImageCount,
        .imageFormat = shown, .imageExtent = surface_has.currentExtent, .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT, .preTransform = surface_has.currentTransform,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = immediate ? VK_PRESENT_MODE_IMMEDIATE_KHR : VK_PRESENT_MODE_FIFO_KHR, .clipped = VK_TRUE};
    VK(vkCreateSwapchainKHR(queue.gpu, &info, nullptr, &swapchain));
    VK(vkGetSwapchainImagesKHR(queue.gpu, swapchain, &count, nullptr));
    images.resize(count);
    VK(vkGetSwapchainImagesKHR(queue.gpu, swapchain, &count, images.data()));
    extent = surface_has.currentExtent;
    source_format = format;
    waits_for_blank = wait_for_blank;
}

void Presenter::blit(const Resource &texture, VkImage image) {
    const VkCommandBuffer commands = queue.transfer();
    const auto transition = [&](VkImageLayout from, VkImageLayout to) {
        const VkImageMemoryBarrier barrier = {
            VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_MEMORY_WRITE_BIT, from, to,
            0, 0, image, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        vkCmdPipelineBarrier(commands, all, all, 0, 0, nullptr, 0, nullptr, 1, &barrier);
    };
    const VkImageSubresourceLayers layer = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const Resource::Subresource &whole = texture.subresource(0);
    const VkImageBlit range = {layer, {{}, {int32_t(whole.width), int32_t(whole.height), 1}},
                               layer, {{}, {int32_t(extent.width), int32_t(extent.height), 1}}};
    const VkImageLayout target = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    transition(VK_IMAGE_LAYOUT_UNDEFINED, target);
    vkCmdBlitImage(commands, texture.image, VK_IMAGE_LAYOUT_GENERAL, image, target, 1, &range, VK_FILTER_LINEAR);
    transition(target, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
}

void Presenter::present(const Resource &texture, bool wait_for_blank) {
    const Gpu &gpu = queue.gpu;
    if (!acquired) {
        const VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
        VK(vkCreateFence(gpu, &info, nullptr, &acquired.handle));
    }
    if (!surface) {
        const VkWin32SurfaceCreateInfoKHR info = {
            VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR, nullptr, 0, GetModuleHandleA(nullptr), window};
        VK(vkCreateWin32SurfaceKHR(gpu.instance, &info, nullptr, &surface));
    }
    VkBool32 presents;
    VK(vkGetPhysicalDeviceSurfaceSupportKHR(gpu.instance.physical_device, gpu.queue_family, surface, &presents));
    implemented(presents, "presenting from another queue than the graphics queue");
    VkSurfaceCapabilitiesKHR surface_has;
    VK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.instance.physical_device, surface, &surface_has));
    const VkExtent2D size = surface_has.currentExtent;
    if (size.width == 0 || size.height == 0) return queue.submit();
    if (!swapchain || size.width != extent.width || size.height != extent.height ||
        texture.backing.vk_format != source_format || wait_for_blank != waits_for_blank)
        create_swapchain(surface_has, texture.backing.vk_format, wait_for_blank);

    uint32_t index;
    VkResult result = vkAcquireNextImageKHR(gpu, swapchain, UINT64_MAX, VK_NULL_HANDLE, acquired, &index);
    if (result >= VK_SUCCESS) {
        VK(vkWaitForFences(gpu, 1, &acquired.handle, VK_TRUE, UINT64_MAX));
        VK(vkResetFences(gpu, 1, &acquired.handle));
        blit(texture, images[index]);
        queue.finish(queue.submission(), true);
        const VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 0, nullptr, 1, &swapchain, &index};
        result = vkQueuePresentKHR(queue.handle, &info);
    }
    // The window has changed meanwhile, so the next frame starts anew.
    if (result == VK_ERROR_OUT_OF_DATE_KHR) destroy_swapchain();
    else check_vulkan(result, "presenting");
}
