// Moving texels between memory, buffers and images.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "resources.h"

constexpr VkImageAspectFlags DEPTH_AND_STENCIL = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
constexpr VkImageLayout GENERAL = VK_IMAGE_LAYOUT_GENERAL;

static void copy_rows(const Region &shape, BYTE *to, size_t to_pitch, const void *from, size_t from_pitch) {
    for (UINT row = 0; row < shape.rows(); row++)
        memmove(to + row * to_pitch, static_cast<const BYTE *>(from) + row * from_pitch, shape.row_bytes());
}

static BYTE *create_scratch(Queue &queue, GpuBuffer &scratch, size_t size) {
    queue.count_scratch(size);
    return scratch.create(queue.gpu, size, 0, true);
}

static VkBufferImageCopy packed(const Region &region, VkImageAspectFlags aspect, VkDeviceSize offset = 0) {
    return {offset, 0, 0, region.vk_layers(aspect), region.vk_offset(), region.vk_extent()};
}

static void copy_bytes(const Region &to, VkBuffer from, VkDeviceSize offset) {
    Queue &queue = to.resource.parent.queue;
    const VkBufferCopy range = {offset, to.resource.slice.offset + to.x, to.width};
    vkCmdCopyBuffer(queue.transfer(), from, to.resource.slice.buffer, 1, &range);
    to.resource.last_write = queue.submission();
}

void upload(const Region &to, const void *data, UINT row_pitch) {
    if (to.empty()) return;
    require(data && to.resource.samples == 1, "data, and one sample");
    Resource &resource = to.resource;
    Queue &queue = resource.parent.queue;
    if (!resource.memory.empty()) {
        queue.finish(resource.last_write, true);
        copy_rows(to, to.in_memory(), to.part.row_pitch, data, row_pitch);
    }
    if (resource.is_staging()) return;

    const VkImageAspectFlags aspects = resource.backing.aspects;
    implemented(aspects != DEPTH_AND_STENCIL, "writing depth and stencil from memory");
    GpuBuffer scratch(queue);
    copy_rows(to, create_scratch(queue, scratch, to.row_bytes() * to.rows()), to.row_bytes(), data, row_pitch);
    if (resource.is_buffer()) {
        copy_bytes(to, scratch.buffer, 0);
    } else {
        const VkBufferImageCopy range = packed(to, aspects);
        vkCmdCopyBufferToImage(queue.transfer(), scratch.buffer, resource.image, GENERAL, 1, &range);
    }
}

// Windows gives a program zeroed memory, and programs rely on that.
void zero(Resource &resource) {
    Queue &queue = resource.parent.queue;
    const VkImageSubresourceRange all = {resource.backing.aspects, 0, resource.mips, 0, resource.layers};
    const VkClearValue zeros = {};
    if (resource.is_staging()) return;
    if (resource.is_buffer()) {
        vkCmdFillBuffer(queue.transfer(), resource.slice.buffer, 0, VK_WHOLE_SIZE, 0);
    } else if (all.aspectMask & DEPTH_AND_STENCIL) {
        vkCmdClearDepthStencilImage(queue.transfer(), resource.image, GENERAL, &zeros.depthStencil, 1, &all);
    } else if (resource.format.block_side == 1) {
        vkCmdClearColorImage(queue.transfer(), resource.image, GENERAL, &zeros.color, 1, &all);
    } else {
        // Vulkan cannot clear a compressed image.
        const std::vector<BYTE> row(resource.subresources[0].row_pitch);
        for (UINT index = 0; index < resource.subresources.size(); index++) upload(Region(resource, index), row.data(), 0);
    }
}

// Vulkan copies depth and stencil apart, and Direct3D has them in one texel.
static void interleave(const Region &to, VkFormat format, const BYTE *depths, const BYTE *stencils) {
    constexpr uint32_t D24_ONE = 0xffffff;
    const UINT bytes = to.resource.format.block_bytes;
    const bool d24 = to.resource.format.family == DXGI_FORMAT_R24G8_TYPELESS;
    for (size_t index = 0; index < size_t(to.width) * to.height; index++) {
        uint32_t bits;
        float depth;
        memcpy(&bits, depths + 4 * index, 4);
        memcpy(&depth, depths + 4 * index, 4);
        if (d24 && format == VK_FORMAT_D32_SFLOAT_S8_UINT) bits = std::lround(std::clamp<double>(depth, 0, 1) * D24_ONE);
        const uint64_t stencil = stencils[index], texel = d24 ? (bits & D24_ONE) | stencil << 24 : bits | stencil << 32;
        memcpy(to.in_memory() + index / to.width * to.part.row_pitch + index % to.width * bytes, &texel, bytes);
    }
}

// The texels reach the staging resource when the submission has completed.
static void read_back(const Region &to, const Region &from) {
    Queue &queue = from.resource.parent.queue;
    const VkFormat format = from.resource.backing.vk_format;
    const VkImageAspectFlags aspects = from.resource.backing.aspects;
    const bool apart = aspects == DEPTH_AND_STENCIL;
    const size_t texels = size_t(from.width) * from.height, stencils = 4 * texels;
    GpuBuffer scratch(queue);
    const BYTE *bytes = create_scratch(queue, scratch, apart ? stencils + texels : from.row_bytes() * from.rows());
    if (from.resource.is_buffer()) {
        const VkBufferCopy range = {from.resource.slice.offset + from.x, 0, from.width};
        vkCmdCopyBuffer(queue.transfer(), from.resource.slice.buffer, scratch.buffer, 1, &range);
    } else {
        const VkBufferImageCopy ranges[] = {packed(from, aspects & ~VK_IMAGE_ASPECT_STENCIL_BIT),
                                            packed(from, VK_IMAGE_ASPECT_STENCIL_BIT, stencils)};
        vkCmdCopyImageToBuffer(queue.transfer(), from.resource.image, GENERAL, scratch.buffer, apart ? 2 : 1, ranges);
    }
    to.resource.last_write = queue.submission();
    // Jobs run in order, so the scratch buffer is still there.
    queue.later([=, held = Ref<Resource>(&to.resource)] {
        if (apart) interleave(to, format, bytes, bytes + stencils);
        else copy_rows(to, to.in_memory(), to.part.row_pitch, bytes, to.row_bytes());
    });
}

void copy(const Region &to, const Region &from) {
    if (from.empty()) return;
    Resource &target = to.resource, &source = from.resource;
    Queue &queue = source.parent.queue;
    implemented(target.format.family == source.format.family, "a copy between families of formats");
    require(to.row_bytes() == from.row_bytes() && to.rows() == from.rows(), "regions of one size");
    require(target.samples == source.samples && target.usage != D3D11_USAGE_IMMUTABLE, "equal samples and a mutable target");
    require(&to.part != &from.part || (source.is_buffer() && (to.x + to.width <= from.x || from.x + to.width <= to.x)),
            "regions that do not overlap");
    if (source.is_staging()) {
        queue.finish(source.last_write, true);
        upload(to, from.in_memory(), from.part.row_pitch);
    } else if (target.is_staging()) {
        read_back(to, from);
    } else if (source.is_buffer()) {
        copy_bytes(to, source.slice.buffer, source.slice.offset + from.x);
    } else if (target.usage == D3D11_USAGE_DYNAMIC) {
        missing("a copy by the GPU into a dynamic texture");
    } else {
        const VkImageAspectFlags aspects = source.backing.aspects;
        implemented(aspects == target.backing.aspects, "a copy between depth and colour");
        implemented(to.width == from.width && to.height == from.height, "a copy between a block and a smaller mip");
        const VkImageCopy range = {
            from.vk_layers(aspects), from.vk_offset(), to.vk_layers(aspects), to.vk_offset(), from.vk_extent()};
        vkCmdCopyImage(queue.transfer(), source.image, GENERAL, target.image, GENERAL, 1, &range);
    }
}

void resolve(const Region &to, const Region &from, DXGI_FORMAT format) {
    require(from.resource.samples > 1 && to.resource.samples == 1 && to.resource.usage == D3D11_USAGE_DEFAULT,
            "a multisampled source and a plain target");
    require(to.width == from.width && to.height == from.height, "subresources of one size");
    d3dstate_image_backing stated = {sizeof stated};
    ok(d3dstate_dxgi_get_image_backing(to.resource.parent.queue.gpu.adapters(), 0, format, D3D11_BIND_RENDER_TARGET, &stated));
    implemented(stated.vk_format == from.resource.backing.vk_format && stated.vk_format == to.resource.backing.vk_format,
                "a resolve in another format");
    const VkImageAspectFlags color = VK_IMAGE_ASPECT_COLOR_BIT;
    const VkImageResolve range = {from.vk_layers(color), {}, to.vk_layers(color), {}, from.vk_extent()};
    vkCmdResolveImage(from.resource.parent.queue.transfer(), from.resource.image, GENERAL, to.resource.image, GENERAL, 1, &range);
}
