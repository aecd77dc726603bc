#include "views.h"

constexpr UINT THE_REST = ~0u;

View::View(Parent parent, ID3D11Resource *viewed, UINT bind_flag)
    : Held(parent), resource(&Resource::of(viewed)), bind_flag(bind_flag) {
    require(resource->bind_flags & bind_flag, "a resource with this view's bind flag");
}

bool View::overlaps(const View &other, VkImageAspectFlags aspects) const {
    const auto meet = [](uint32_t a, uint32_t as, uint32_t b, uint32_t bs) { return a < b + bs && b < a + as; };
    const VkImageSubresourceRange &a = range, &b = other.range;
    return resource == other.resource && (a.aspectMask & b.aspectMask & aspects) &&
           meet(a.baseMipLevel, a.levelCount, b.baseMipLevel, b.levelCount) &&
           meet(a.baseArrayLayer, a.layerCount, b.baseArrayLayer, b.layerCount);
}

VkExtent2D View::extent() const {
    const Resource::Subresource &part = resource->subresource(range.baseMipLevel);
    return {part.width, part.height};
}

static void take(UINT first, UINT &count, UINT total) {
    if (count == THE_REST) count = total - first;
    require(first < total && count && count <= total - first, "mips and slices that the texture has");
}

void View::take_mips(UINT first, UINT &count) {
    take(first, count, resource->mips);
    range.baseMipLevel = first;
    range.levelCount = count;
}

void View::take_layers(UINT first, UINT &count) {
    take(first, count, resource->layers);
    range.baseArrayLayer = first;
    range.layerCount = count;
}

void View::view_image(DXGI_FORMAT &stated, VkImageViewType type) {
    require(resource->image, "a texture");
    const Gpu &gpu = parent.queue.gpu;
    d3dstate_view_backing backing = {sizeof backing};
    ok(d3dstate_dxgi_get_view_backing(gpu.adapters(), 0, resource->format.dxgi, resource->bind_flags, stated, bind_flag, &backing));
    if (stated == DXGI_FORMAT_UNKNOWN) stated = resource->format.dxgi;
    format = Format(stated);
    range.aspectMask = backing.aspects;
    vk_format = backing.vk_format;

    // A view has only its own usage, as its format may not allow the others.
    const VkImageViewUsageCreateInfo usage = {VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, nullptr, backing.usage};
    const VkImageViewCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, &usage, 0, resource->image, type,
                                        backing.vk_format, backing.components, range};
    VK(vkCreateImageView(gpu, &info, nullptr, &image_view.handle));

    if (bind_flag != D3D11_BIND_SHADER_RESOURCE && bind_flag != D3D11_BIND_UNORDERED_ACCESS) return;
    const d3dstate_resource_view_desc desc = {
        .size = sizeof desc, .view_type = type, .image_view = image_view, .layout = VK_IMAGE_LAYOUT_GENERAL,
        .multisampled = resource->samples > 1, .format = vk_format, .components = backing.components,
        .stencil = backing.aspects == VK_IMAGE_ASPECT_STENCIL_BIT};
    ok(d3dstate_create_resource_view(gpu.states.get(), &desc, &described));
}

void View::view_buffer(DXGI_FORMAT stated, UINT first, UINT count) {
    require(resource->is_buffer(), "a buffer");
    // vkd3d-shader reads raw and structured buffers as words.
    const bool words = stated == DXGI_FORMAT_UNKNOWN || stated == DXGI_FORMAT_R32_TYPELESS;
    format = Format(words ? DXGI_FORMAT_R32_UINT : stated);
    const VkDeviceSize stride = stated == DXGI_FORMAT_UNKNOWN ? resource->structure_stride : format.block_bytes;
    offset = first * stride;
    size = count * stride;
    require(size && size % format.block_bytes == 0 && offset + size <= resource->byte_width(),
            "elements that the buffer has");
    const Gpu &gpu = parent.queue.gpu;
    ok(d3dstate_dxgi_get_buffer_view_format(gpu.adapters(), 0, format.dxgi, bind_flag, &vk_format));
    implemented(offset % gpu.instance.properties.limits.minTexelBufferOffsetAlignment == 0, "an unaligned first element");
    Queue::Lock lock(parent.queue); // The context's thread may be moving the buffer.
    view_slice();
}

void View::view_slice() {
    const Slice &slice = resource->slice;
    while (buffer_views.size() <= slice.number) buffer_views.emplace_back(parent.queue);
    VkBufferView &view = buffer_views[slice.number].handle;
    if (!view) {
        const VkBufferViewCreateInfo info = {
            VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, slice.buffer, vk_format, slice.offset + offset, size};
        VK(vkCreateBufferView(parent.queue.gpu, &info, nullptr, &view));
    }
    const d3dstate_resource_view_desc desc = {.size = sizeof desc, .format = vk_format, .buffer_view = view};
    ok(d3dstate_create_resource_view(parent.queue.gpu.states.get(), &desc, &described));
    slice_number = slice.number;
}

template <class Desc>
void View::view_target(Desc &desc, const Desc *stated, Dimensions dimensions) {
    const bool multisampled = resource->samples > 1;
    const int plain = multisampled ? dimensions.multisampled : dimensions.plain;
    const int array = multisampled ? dimensions.multisampled_array : dimensions.array;
    if (stated) desc = *stated;
    else desc.ViewDimension = decltype(desc.ViewDimension)(resource->layers > 1 ? array : plain);

    const int dimension = desc.ViewDimension;
    UINT one = 1;
    if (dimension == dimensions.plain && !multisampled) {
        take_mips(desc.Texture2D.MipSlice, one);
    } else if (dimension == dimensions.array && !multisampled) {
        if (!stated) desc.Texture2DArray.ArraySize = THE_REST;
        take_mips(desc.Texture2DArray.MipSlice, one);
        take_layers(desc.Texture2DArray.FirstArraySlice, desc.Texture2DArray.ArraySize);
    } else if constexpr (requires { desc.Texture2DMSArray; }) {
        implemented(dimension == dimensions.multisampled || dimension == dimensions.multisampled_array, "this ViewDimension");
        if (dimension == dimensions.multisampled_array) {
            if (!stated) desc.Texture2DMSArray.ArraySize = THE_REST;
            take_layers(desc.Texture2DMSArray.FirstArraySlice, desc.Texture2DMSArray.ArraySize);
        }
    } else {
        implemented(false, "this ViewDimension");
    }
    const bool arrayed = dimension == dimensions.array || dimension == dimensions.multisampled_array;
    view_image(desc.Format, arrayed ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D);
}

RenderTargetView::RenderTargetView(Parent parent, ID3D11Resource *viewed, const D3D11_RENDER_TARGET_VIEW_DESC *stated)
    : ViewObject(parent, viewed, D3D11_BIND_RENDER_TARGET) {
    view_target(desc, stated, {D3D11_RTV_DIMENSION_TEXTURE2D, D3D11_RTV_DIMENSION_TEXTURE2DARRAY,
                               D3D11_RTV_DIMENSION_TEXTURE2DMS, D3D11_RTV_DIMENSION_TEXTURE2DMSARRAY});
}

DepthStencilView::DepthStencilView(Parent parent, ID3D11Resource *viewed, const D3D11_DEPTH_STENCIL_VIEW_DESC *stated)
    : ViewObject(parent, viewed, D3D11_BIND_DEPTH_STENCIL) {
    view_target(desc, stated, {D3D11_DSV_DIMENSION_TEXTURE2D, D3D11_DSV_DIMENSION_TEXTURE2DARRAY,
                               D3D11_DSV_DIMENSION_TEXTURE2DMS, D3D11_DSV_DIMENSION_TEXTURE2DMSARRAY});
}

VkImageAspectFlags DepthStencilView::written_aspects() const {
    VkImageAspectFlags aspects = range.aspectMask;
    if (desc.Flags & D3D11_DSV_READ_ONLY_DEPTH) aspects &= ~VK_IMAGE_ASPECT_DEPTH_BIT;
    if (desc.Flags & D3D11_DSV_READ_ONLY_STENCIL) aspects &= ~VK_IMAGE_ASPECT_STENCIL_BIT;
    return aspects;
}

// How many elements a view without a description has.
static UINT structures(const Resource &buffer) {
    require(buffer.structure_stride, "a description, or a structured buffer");
    return buffer.byte_width() / buffer.structure_stride;
}

UnorderedAccessView::UnorderedAccessView(Parent parent, ID3D11Resource *viewed, const D3D11_UNORDERED_ACCESS_VIEW_DESC *stated)
    : ViewObject(parent, viewed, D3D11_BIND_UNORDERED_ACCESS) {
    if (!resource->is_buffer()) {
        view_target(desc, stated, {D3D11_UAV_DIMENSION_TEXTURE2D, D3D11_UAV_DIMENSION_TEXTURE2DARRAY, -1, -1});
        return;
    }
    if (stated) desc = *stated;
    else desc = {.ViewDimension = D3D11_UAV_DIMENSION_BUFFER, .Buffer = {0, structures(*resource)}};
    require(desc.ViewDimension == D3D11_UAV_DIMENSION_BUFFER, "the ViewDimension of a buffer");
    implemented(!(desc.Buffer.Flags & ~D3D11_BUFFER_UAV_FLAG_RAW), "a counter");
    view_buffer(desc.Format, desc.Buffer.FirstElement, desc.Buffer.NumElements);
}

static D3D11_SHADER_RESOURCE_VIEW_DESC whole_view(const Resource &resource) {
    const bool array = resource.layers > 1;
    if (resource.is_buffer()) return {.ViewDimension = D3D11_SRV_DIMENSION_BUFFER, .Buffer = {{0}, {structures(resource)}}};
    if (resource.samples > 1 && !array) return {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURE2DMS};
    if (resource.samples > 1) return {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURE2DMSARRAY, .Texture2DMSArray = {0, THE_REST}};
    if (resource.cube && resource.layers < 12) return {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURECUBE, .TextureCube = {0, THE_REST}};
    if (resource.cube) return {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURECUBEARRAY, .TextureCubeArray = {0, THE_REST, 0, THE_REST}};
    if (array) return {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURE2DARRAY, .Texture2DArray = {0, THE_REST, 0, THE_REST}};
    return {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURE2D, .Texture2D = {0, THE_REST}};
}

ShaderResourceView::ShaderResourceView(Parent parent, ID3D11Resource *viewed, const D3D11_SHADER_RESOURCE_VIEW_DESC *stated)
    : ViewObject(parent, viewed, D3D11_BIND_SHADER_RESOURCE) {
    desc = stated ? *stated : whole_view(*resource);
    UINT faces = 6;
    switch (desc.ViewDimension) {
    case D3D11_SRV_DIMENSION_BUFFER:
    case D3D11_SRV_DIMENSION_BUFFEREX: view_buffer(desc.Format, desc.Buffer.FirstElement, desc.Buffer.NumElements); break;
    case D3D11_SRV_DIMENSION_TEXTURE2D:
        take_mips(desc.Texture2D.MostDetailedMip, desc.Texture2D.MipLevels);
        [[fallthrough]];
    case D3D11_SRV_DIMENSION_TEXTURE2DMS: view_image(desc.Format, VK_IMAGE_VIEW_TYPE_2D); break;
    case D3D11_SRV_DIMENSION_TEXTURE2DARRAY:
        take_mips(desc.Texture2DArray.MostDetailedMip, desc.Texture2DArray.MipLevels);
        take_layers(desc.Texture2DArray.FirstArraySlice, desc.Texture2DArray.ArraySize);
        view_image(desc.Format, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
        break;
    case D3D11_SRV_DIMENSION_TEXTURE2DMSARRAY:
        take_layers(desc.Texture2DMSArray.FirstArraySlice, desc.Texture2DMSArray.ArraySize);
        view_image(desc.Format, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
        break;
    case D3D11_SRV_DIMENSION_TEXTURECUBE:
        require(resource->cube, "a cube");
        take_mips(desc.TextureCube.MostDetailedMip, desc.TextureCube.MipLevels);
        take_layers(0, faces);
        view_image(desc.Format, VK_IMAGE_VIEW_TYPE_CUBE);
        break;
    case D3D11_SRV_DIMENSION_TEXTURECUBEARRAY: {
        D3D11_TEXCUBE_ARRAY_SRV &cubes = desc.TextureCubeArray;
        if (cubes.NumCubes == THE_REST) cubes.NumCubes = (resource->layers - cubes.First2DArrayFace) / faces;
        require(resource->cube && cubes.NumCubes <= resource->layers, "so many cubes");
        take_mips(cubes.MostDetailedMip, cubes.MipLevels);
        take_layers(cubes.First2DArrayFace, faces *= cubes.NumCubes);
        view_image(desc.Format, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY);
        break;
    }
    default: implemented(false, "this ViewDimension");
    }
}
