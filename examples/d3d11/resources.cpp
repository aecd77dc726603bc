#include "resources.h"

#include <algorithm>
#include <bit>
#include <cstring>

constexpr size_t MAP_ALIGNMENT = 16;

Format::Format(DXGI_FORMAT dxgi) : d3dstate_dxgi_format_info{.size = sizeof(d3dstate_dxgi_format_info)}, dxgi(dxgi) {
    if (dxgi == DXGI_FORMAT_UNKNOWN) block_bytes = block_side = 1;
    else ok(d3dstate_dxgi_get_format_info(dxgi, this));
}

static UINT blocks(UINT texels, const Format &format) { return (texels + format.block_side - 1) / format.block_side; }

Resource::Resource(Parent parent, const D3D11_BUFFER_DESC *desc, const D3D11_SUBRESOURCE_DATA *data)
    : Held(parent), usage(desc->Usage), bind_flags(desc->BindFlags), cpu_access(desc->CPUAccessFlags) {
    const UINT known = D3D11_RESOURCE_MISC_BUFFER_ALLOW_RAW_VIEWS | D3D11_RESOURCE_MISC_BUFFER_STRUCTURED;
    implemented(!(desc->MiscFlags & ~known), "these MiscFlags of a buffer");
    require(desc->ByteWidth > 0, "a ByteWidth above 0");
    if (desc->MiscFlags & D3D11_RESOURCE_MISC_BUFFER_STRUCTURED) structure_stride = desc->StructureByteStride;
    lay_out(desc->ByteWidth, 1);
    if (!is_staging()) create_buffer(desc->ByteWidth);
    fill(data);
}

Resource::Resource(Parent parent, const D3D11_TEXTURE2D_DESC *desc, const D3D11_SUBRESOURCE_DATA *data)
    : Held(parent), format(desc->Format), usage(desc->Usage), bind_flags(desc->BindFlags),
      cpu_access(desc->CPUAccessFlags) {
    implemented(!(desc->MiscFlags & ~D3D11_RESOURCE_MISC_TEXTURECUBE), "these MiscFlags of a texture");
    const UINT side = std::max(desc->Width, desc->Height), all_mips = std::bit_width(side);
    mips = desc->MipLevels ? desc->MipLevels : all_mips;
    layers = desc->ArraySize;
    samples = desc->SampleDesc.Count;
    cube = desc->MiscFlags & D3D11_RESOURCE_MISC_TEXTURECUBE;
    require(desc->Format != DXGI_FORMAT_UNKNOWN, "a format");
    require(desc->Width && desc->Height && side <= D3D11_REQ_TEXTURE2D_U_OR_V_DIMENSION, "sides of 1 to 16384");
    require(mips <= all_mips, "no more MipLevels than the size has");
    require(layers && layers <= D3D11_REQ_TEXTURE2D_ARRAY_AXIS_DIMENSION, "an ArraySize of 1 to 2048");
    require(!cube || (desc->Width == desc->Height && layers >= 6), "a cube of six square faces");
    require(std::has_single_bit(samples), "a sample count that is a power of two");
    const UINT quality = desc->SampleDesc.Quality;
    implemented(quality == 0 || quality == UINT(D3D11_STANDARD_MULTISAMPLE_PATTERN), "another pattern than the standard one");
    require(samples == 1 || (mips == 1 && !cube && !data && usage == D3D11_USAGE_DEFAULT), "a plain multisampled texture");
    lay_out(desc->Width, desc->Height);
    if (!is_staging()) create_image(desc->Width, desc->Height);
    fill(data);
}

Resource &Resource::of(ID3D11Resource *resource) {
    require(resource, "a resource");
    D3D11_RESOURCE_DIMENSION dimension;
    resource->GetType(&dimension);
    if (dimension == D3D11_RESOURCE_DIMENSION_BUFFER) return *static_cast<Buffer *>(resource);
    return *static_cast<Texture2D *>(resource);
}

const Resource::Subresource &Resource::subresource(UINT index) const {
    require(index < subresources.size(), "a subresource that exists");
    return subresources[index];
}

void Resource::lay_out(UINT width, UINT height) {
    require(!is_staging() || !bind_flags, "a staging resource without BindFlags");
    require(!cpu_access || is_staging() || usage == D3D11_USAGE_DYNAMIC, "CPU access only if staging or dynamic");
    size_t offset = 0;
    for (UINT layer = 0; layer < layers; layer++) {
        for (UINT mip = 0; mip < mips; mip++) {
            Subresource part = {mip, layer, std::max(width >> mip, 1u), std::max(height >> mip, 1u), 0, 0, offset};
            part.row_pitch = blocks(part.width, format) * format.block_bytes;
            const uint64_t size = uint64_t(part.row_pitch) * blocks(part.height, format);
            if (size > UINT_MAX) throw std::bad_alloc();
            part.size = size;
            offset += (size + MAP_ALIGNMENT - 1) / MAP_ALIGNMENT * MAP_ALIGNMENT;
            subresources.push_back(part);
        }
    }
    if (is_staging() || (usage == D3D11_USAGE_DYNAMIC && !is_buffer())) memory.resize(offset);
}

void Resource::create_buffer(UINT size) {
    VkBufferUsageFlags uses = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
                              VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT;
    if (bind_flags & D3D11_BIND_UNORDERED_ACCESS) uses |= VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT;
    if (usage == D3D11_USAGE_DYNAMIC) {
        require(!(bind_flags & D3D11_BIND_UNORDERED_ACCESS), "a dynamic buffer that the GPU only reads");
        slice = ring.emplace(parent.queue, size, uses).take();
    } else {
        // The size is in whole words, as only those can be filled.
        storage.create(parent.queue.gpu, (VkDeviceSize(size) + 3) / 4 * 4, uses, false);
        slice.buffer = storage.buffer;
    }
}

void Resource::create_image(UINT width, UINT height) {
    const Gpu &gpu = parent.queue.gpu;
    ok(d3dstate_dxgi_get_image_backing(gpu.adapters(), 0, format.dxgi, bind_flags, &backing));
    require(backing.sample_counts & samples, "a sample count that the device has for this format");
    const VkImageFormatListCreateInfo view_formats = {
        VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, backing.view_format_count, backing.view_formats};
    VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, .pNext = &view_formats, .flags = backing.flags,
        .imageType = VK_IMAGE_TYPE_2D, .format = backing.vk_format, .extent = {width, height, 1}, .mipLevels = mips,
        .arrayLayers = layers, .samples = VkSampleCountFlagBits(samples), .usage = backing.usage};
    if (cube) info.flags |= VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    VK(vkCreateImage(gpu, &info, nullptr, &image.handle));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(gpu, image, &needs);
    image_memory.handle = gpu.allocate(needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    VK(vkBindImageMemory(gpu, image, image_memory, 0));

    const VkImageMemoryBarrier to_general = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .newLayout = VK_IMAGE_LAYOUT_GENERAL, .image = image, .subresourceRange = {backing.aspects, 0, mips, 0, layers}};
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    Queue::Lock lock(parent.queue);
    vkCmdPipelineBarrier(parent.queue.transfer(), all, all, 0, 0, nullptr, 0, nullptr, 1, &to_general);
}

void Resource::fill(const D3D11_SUBRESOURCE_DATA *data) {
    require(data || usage != D3D11_USAGE_IMMUTABLE, "initial data for an immutable resource");
    if (ring) {
        // No command has the slice yet, and a map that followed a copy would have to wait for it.
        require(!data || data->pSysMem, "data");
        if (data) memcpy(slice.bytes, data->pSysMem, byte_width());
        else memset(slice.bytes, 0, byte_width());
        return;
    }
    Queue::Lock lock(parent.queue);
    if (!data) return zero(*this);
    for (UINT index = 0; index < subresources.size(); index++)
        upload(Region(*this, index), data[index].pSysMem, data[index].SysMemPitch);
}

Region::Region(Resource &resource, UINT subresource, const D3D11_BOX *box)
    : resource(resource), part(resource.subresource(subresource)) {
    if (!box) return;
    if (box->left >= box->right || box->top >= box->bottom || box->front >= box->back) {
        width = height = 0;
        return;
    }
    // A box is in whole blocks, which in a small mip reach past the edge.
    const UINT side = resource.format.block_side;
    const auto fits = [&](UINT start, UINT end, UINT size) {
        return start % side == 0 && (end == size || (end % side == 0 && end <= blocks(size, resource.format) * side));
    };
    require(fits(box->left, box->right, part.width) && fits(box->top, box->bottom, part.height) && box->back == 1,
            "a box of whole blocks inside the subresource");
    x = box->left;
    y = box->top;
    width = std::min(box->right, part.width) - x;
    height = std::min(box->bottom, part.height) - y;
}

UINT Region::row_bytes() const { return blocks(width, resource.format) * resource.format.block_bytes; }
UINT Region::rows() const { return blocks(height, resource.format); }

BYTE *Region::in_memory() const {
    const Format &format = resource.format;
    return &resource.memory[part.offset + blocks(y, format) * part.row_pitch + blocks(x, format) * format.block_bytes];
}
