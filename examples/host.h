/* The plain Vulkan that the C and C++ examples share: a target, a red texture, and one submission at a time.
 * Nothing here knows d3dstate. */
#ifndef HOST_H
#define HOST_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "failed: %s\n", #condition), exit(1)))
#define VK(call) REQUIRE((call) == VK_SUCCESS)
/* Declares a zeroed Vulkan struct with its sType. */
#define INFO(type, name, tag) \
    type name;                \
    memset(&name, 0, sizeof name), name.sType = VK_STRUCTURE_TYPE_##tag

typedef struct HostImage {
    VkImage image;
    VkDeviceMemory memory;
    VkImageView view;
    VkImageSubresourceRange range;
} HostImage;

typedef struct Host {
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device; /* The example creates it, with one queue of family 0. */
    VkExtent2D size;
    HostImage target, texture;
    VkBuffer readback;
    VkDeviceMemory readback_memory;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkDescriptorPool descriptors;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkRenderPass render_pass; /* Null with dynamic rendering. */
    VkFramebuffer framebuffer;
} Host;

static const VkImageSubresourceRange host_whole_image = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
static const float host_queue_priority = 1.0f;
static const VkDeviceQueueCreateInfo host_queue = {
    VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, NULL, 0, 0, 1, &host_queue_priority};

static inline void host_open(Host *host, uint32_t layer_count, const char *const *layers) {
    uint32_t one = 1;
    INFO(VkApplicationInfo, application, APPLICATION_INFO);
    INFO(VkInstanceCreateInfo, info, INSTANCE_CREATE_INFO);
    application.apiVersion = VK_API_VERSION_1_3;
    info.pApplicationInfo = &application, info.enabledLayerCount = layer_count, info.ppEnabledLayerNames = layers;
    memset(host, 0, sizeof *host);
    VK(vkCreateInstance(&info, NULL, &host->instance));
    REQUIRE(vkEnumeratePhysicalDevices(host->instance, &one, &host->physical_device) >= 0 && one == 1);
}

/* The caller frees the result. */
static inline uint32_t *host_read_spirv(const char *folder, const char *name, size_t *size) {
    enum { MOST = 1 << 16 };
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.spv", folder, name);
    uint32_t *code = (uint32_t *)malloc(MOST);
    FILE *file = fopen(path, "rb");
    REQUIRE(code && file);
    *size = fread(code, 1, MOST, file);
    fclose(file);
    return code;
}

static inline VkDeviceMemory host_allocate(const Host *host, VkMemoryRequirements needs, VkMemoryPropertyFlags flags) {
    VkPhysicalDeviceMemoryProperties all;
    VkDeviceMemory memory;
    INFO(VkMemoryAllocateInfo, info, MEMORY_ALLOCATE_INFO);
    vkGetPhysicalDeviceMemoryProperties(host->physical_device, &all);
    info.allocationSize = needs.size;
    while (!(needs.memoryTypeBits >> info.memoryTypeIndex & 1) ||
           (all.memoryTypes[info.memoryTypeIndex].propertyFlags & flags) != flags)
        REQUIRE(++info.memoryTypeIndex < all.memoryTypeCount);
    VK(vkAllocateMemory(host->device, &info, NULL, &memory));
    return memory;
}

static inline HostImage host_create_image(const Host *host, VkFormat format, VkExtent2D size, VkImageUsageFlags usage) {
    HostImage made;
    VkMemoryRequirements needs;
    INFO(VkImageCreateInfo, info, IMAGE_CREATE_INFO);
    INFO(VkImageViewCreateInfo, view, IMAGE_VIEW_CREATE_INFO);
    info.imageType = VK_IMAGE_TYPE_2D, info.format = format, info.usage = usage;
    info.extent.width = size.width, info.extent.height = size.height;
    info.extent.depth = info.mipLevels = info.arrayLayers = 1;
    info.samples = VK_SAMPLE_COUNT_1_BIT;
    VK(vkCreateImage(host->device, &info, NULL, &made.image));
    vkGetImageMemoryRequirements(host->device, made.image, &needs);
    made.memory = host_allocate(host, needs, 0);
    VK(vkBindImageMemory(host->device, made.image, made.memory, 0));
    view.image = made.image, view.viewType = VK_IMAGE_VIEW_TYPE_2D, view.format = info.format;
    made.range = host_whole_image;
    if (usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)
        made.range.aspectMask = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    view.subresourceRange = made.range;
    VK(vkCreateImageView(host->device, &view, NULL, &made.view));
    return made;
}

static inline void host_transition(const Host *host, const HostImage *image, VkImageLayout from, VkImageLayout to) {
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    INFO(VkImageMemoryBarrier, barrier, IMAGE_MEMORY_BARRIER);
    barrier.srcAccessMask = barrier.dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    barrier.image = image->image, barrier.subresourceRange = image->range;
    barrier.oldLayout = from, barrier.newLayout = to;
    vkCmdPipelineBarrier(host->commands, all, all, 0, 0, NULL, 0, NULL, 1, &barrier);
}

/* Below Vulkan 1.3 the host draws to its target in this render pass, and has no depth buffer. Otherwise it is NULL. */
static inline const VkRenderPassCreateInfo *host_render_pass_info(const Host *host) {
    static const VkAttachmentReference reference = {0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    static const VkAttachmentDescription target = {
        0, VK_FORMAT_R8G8B8A8_UNORM, VK_SAMPLE_COUNT_1_BIT, VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE,
        VK_ATTACHMENT_LOAD_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_DONT_CARE, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    static const VkSubpassDescription subpass = {
        0, VK_PIPELINE_BIND_POINT_GRAPHICS, 0, NULL, 1, &reference, NULL, NULL, 0, NULL};
    static const VkRenderPassCreateInfo info = {
        VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, NULL, 0, 1, &target, 1, &subpass, 0, NULL};
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(host->physical_device, &properties);
    return properties.apiVersion < VK_API_VERSION_1_3 ? &info : NULL;
}

static inline void host_create_resources(Host *host, uint32_t width, uint32_t height) {
    const VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    const VkExtent2D extent = {width, height};
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    const VkDescriptorSetLayoutBinding binding = {0, type, 1, VK_SHADER_STAGE_FRAGMENT_BIT, NULL};
    const VkDescriptorPoolSize size = {type, 8};
    VkMemoryRequirements needs;
    INFO(VkBufferCreateInfo, buffer, BUFFER_CREATE_INFO);
    INFO(VkDescriptorSetLayoutCreateInfo, set_layout, DESCRIPTOR_SET_LAYOUT_CREATE_INFO);
    INFO(VkPipelineLayoutCreateInfo, layout, PIPELINE_LAYOUT_CREATE_INFO);
    INFO(VkDescriptorPoolCreateInfo, descriptors, DESCRIPTOR_POOL_CREATE_INFO);
    INFO(VkCommandPoolCreateInfo, pool, COMMAND_POOL_CREATE_INFO);
    INFO(VkCommandBufferAllocateInfo, commands, COMMAND_BUFFER_ALLOCATE_INFO);

    host->size = extent;
    host->target =
        host_create_image(host, format, extent, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    host->texture =
        host_create_image(host, format, extent, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    buffer.size = 4 * width * height, buffer.usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    VK(vkCreateBuffer(host->device, &buffer, NULL, &host->readback));
    vkGetBufferMemoryRequirements(host->device, host->readback, &needs);
    host->readback_memory =
        host_allocate(host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK(vkBindBufferMemory(host->device, host->readback, host->readback_memory, 0));
    set_layout.bindingCount = 1, set_layout.pBindings = &binding;
    VK(vkCreateDescriptorSetLayout(host->device, &set_layout, NULL, &host->set_layout));
    layout.setLayoutCount = 1, layout.pSetLayouts = &host->set_layout;
    VK(vkCreatePipelineLayout(host->device, &layout, NULL, &host->layout));
    descriptors.maxSets = size.descriptorCount, descriptors.poolSizeCount = 1, descriptors.pPoolSizes = &size;
    VK(vkCreateDescriptorPool(host->device, &descriptors, NULL, &host->descriptors));
    VK(vkCreateCommandPool(host->device, &pool, NULL, &host->pool));
    commands.commandPool = host->pool, commands.commandBufferCount = 1;
    VK(vkAllocateCommandBuffers(host->device, &commands, &host->commands));
    if (host_render_pass_info(host)) {
        INFO(VkFramebufferCreateInfo, framebuffer, FRAMEBUFFER_CREATE_INFO);
        VK(vkCreateRenderPass(host->device, host_render_pass_info(host), NULL, &host->render_pass));
        framebuffer.renderPass = host->render_pass;
        framebuffer.attachmentCount = 1, framebuffer.pAttachments = &host->target.view;
        framebuffer.width = width, framebuffer.height = height, framebuffer.layers = 1;
        VK(vkCreateFramebuffer(host->device, &framebuffer, NULL, &host->framebuffer));
    }
}

/* Leaves the command buffer recording outside a pass. */
static inline void host_begin_commands(const Host *host) {
    const VkClearColorValue red = {{1, 0, 0, 1}};
    INFO(VkCommandBufferBeginInfo, begin, COMMAND_BUFFER_BEGIN_INFO);
    VK(vkResetCommandPool(host->device, host->pool, 0));
    VK(vkResetDescriptorPool(host->device, host->descriptors, 0));
    VK(vkBeginCommandBuffer(host->commands, &begin));
    const VkImageLayout cleared = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    host_transition(host, &host->texture, VK_IMAGE_LAYOUT_UNDEFINED, cleared);
    vkCmdClearColorImage(host->commands, host->texture.image, cleared, &red, 1, &host_whole_image);
    host_transition(host, &host->texture, cleared, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

/* Begins a pass on the cleared target. `depth` may be NULL. */
static inline void host_begin_pass(const Host *host, const HostImage *depth) {
    INFO(VkRenderingAttachmentInfo, target, RENDERING_ATTACHMENT_INFO);
    INFO(VkRenderingAttachmentInfo, depth_stencil, RENDERING_ATTACHMENT_INFO);
    INFO(VkRenderingInfo, pass, RENDERING_INFO);
    target.imageView = host->target.view, target.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
    target.imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    host_transition(host, &host->target, VK_IMAGE_LAYOUT_UNDEFINED, target.imageLayout);
    if (host->render_pass) {
        INFO(VkRenderPassBeginInfo, render_pass, RENDER_PASS_BEGIN_INFO);
        render_pass.renderPass = host->render_pass, render_pass.framebuffer = host->framebuffer;
        render_pass.renderArea.extent = host->size;
        render_pass.clearValueCount = 1, render_pass.pClearValues = &target.clearValue;
        REQUIRE(!depth);
        vkCmdBeginRenderPass(host->commands, &render_pass, VK_SUBPASS_CONTENTS_INLINE);
        return;
    }
    if (depth) {
        depth_stencil.imageView = depth->view, depth_stencil.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
        depth_stencil.imageLayout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
        depth_stencil.clearValue.depthStencil.depth = 1;
        host_transition(host, depth, VK_IMAGE_LAYOUT_UNDEFINED, depth_stencil.imageLayout);
        pass.pDepthAttachment = pass.pStencilAttachment = &depth_stencil;
    }
    pass.renderArea.extent = host->size, pass.layerCount = 1;
    pass.colorAttachmentCount = 1, pass.pColorAttachments = &target;
    vkCmdBeginRendering(host->commands, &pass);
}

static inline void host_begin(const Host *host, const HostImage *depth) {
    host_begin_commands(host);
    host_begin_pass(host, depth);
}

/* For a program that keeps its own descriptors. */
static inline void host_bind_texture(const Host *host, VkSampler sampler) {
    const VkDescriptorImageInfo image = {sampler, host->texture.view, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    INFO(VkDescriptorSetAllocateInfo, info, DESCRIPTOR_SET_ALLOCATE_INFO);
    INFO(VkWriteDescriptorSet, write, WRITE_DESCRIPTOR_SET);
    info.descriptorPool = host->descriptors, info.descriptorSetCount = 1, info.pSetLayouts = &host->set_layout;
    VK(vkAllocateDescriptorSets(host->device, &info, &write.dstSet));
    write.descriptorCount = 1, write.descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    write.pImageInfo = &image;
    vkUpdateDescriptorSets(host->device, 1, &write, 0, NULL);
    vkCmdBindDescriptorSets(
        host->commands, VK_PIPELINE_BIND_POINT_GRAPHICS, host->layout, 0, 1, &write.dstSet, 0, NULL);
}

/* Submits, waits, and gives the pixels as 0xAABBGGRR. */
static inline void host_finish(const Host *host, uint32_t *pixels) {
    const VkBufferImageCopy region = {
        0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {0, 0, 0}, {host->size.width, host->size.height, 1}};
    const VkImageLayout copied = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    VkQueue queue;
    void *mapped;
    INFO(VkMemoryBarrier, to_host, MEMORY_BARRIER);
    INFO(VkSubmitInfo, submit, SUBMIT_INFO);
    (host->render_pass ? vkCmdEndRenderPass : vkCmdEndRendering)(host->commands);
    host_transition(host, &host->target, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, copied);
    vkCmdCopyImageToBuffer(host->commands, host->target.image, copied, host->readback, 1, &region);
    to_host.srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT, to_host.dstAccessMask = VK_ACCESS_HOST_READ_BIT;
    vkCmdPipelineBarrier(
        host->commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 0, NULL);
    VK(vkEndCommandBuffer(host->commands));
    submit.commandBufferCount = 1, submit.pCommandBuffers = &host->commands;
    vkGetDeviceQueue(host->device, 0, 0, &queue);
    VK(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE));
    VK(vkQueueWaitIdle(queue));
    VK(vkMapMemory(host->device, host->readback_memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    memcpy(pixels, mapped, 4 * host->size.width * host->size.height);
    vkUnmapMemory(host->device, host->readback_memory);
}

static inline void host_close(const Host *host) {
    const HostImage images[2] = {host->target, host->texture};
    vkDestroyFramebuffer(host->device, host->framebuffer, NULL);
    vkDestroyRenderPass(host->device, host->render_pass, NULL);
    vkDestroyCommandPool(host->device, host->pool, NULL);
    vkDestroyDescriptorPool(host->device, host->descriptors, NULL);
    vkDestroyPipelineLayout(host->device, host->layout, NULL);
    vkDestroyDescriptorSetLayout(host->device, host->set_layout, NULL);
    vkDestroyBuffer(host->device, host->readback, NULL);
    vkFreeMemory(host->device, host->readback_memory, NULL);
    for (int i = 0; i < 2; i++) {
        vkDestroyImageView(host->device, images[i].view, NULL);
        vkDestroyImage(host->device, images[i].image, NULL);
        vkFreeMemory(host->device, images[i].memory, NULL);
    }
    vkDestroyDevice(host->device, NULL);
    vkDestroyInstance(host->instance, NULL);
}

#endif
