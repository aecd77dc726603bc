// Shows a texture in a window, through a Vulkan swapchain. It waits for the GPU at each frame.
#pragma once

#include "resources.h"

class Presenter {
public:
    Presenter(Queue &queue, HWND window) : queue(queue), window(window) {}
    ~Presenter();
    // Does nothing while the window has no area. It needs the queue's lock.
    void present(const Resource &texture, bool wait_for_blank);

private:
    void create_swapchain(const VkSurfaceCapabilitiesKHR &surface_has, VkFormat format, bool wait_for_blank);
    void destroy_swapchain();
    void blit(const Resource &texture, VkImage image);

    Queue &queue;
    const HWND window;
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    VkSwapchainKHR swapchain = VK_NULL_HANDLE;
    Owned<VkFence, vkDestroyFence> acquired{queue};
    std::vector<VkImage> images;
    // What the swapchain was made for.
    VkExtent2D extent = {};
    VkFormat source_format = VK_FORMAT_UNDEFINED;
    bool waits_for_blank = false;
};
