// Maps, copies, clears and events: the commands that no state affects.
#include "context.h"

HRESULT Context::Map(ID3D11Resource *mapped, UINT index, D3D11_MAP type, UINT flags, D3D11_MAPPED_SUBRESOURCE *out) {
    if (out) *out = {};
    return record([&] {
        const Region region(Resource::of(mapped), index);
        const bool reads = type == D3D11_MAP_READ || type == D3D11_MAP_READ_WRITE;
        const UINT access = (reads ? D3D11_CPU_ACCESS_READ : 0) | (type != D3D11_MAP_READ ? D3D11_CPU_ACCESS_WRITE : 0);
        require(out && (region.resource.cpu_access & access) == access, "CPUAccessFlags that allow this map");
        Resource &resource = region.resource;
        if (resource.ring && type == D3D11_MAP_WRITE_DISCARD) discard(resource);
        else if (!queue.finish(resource.last_write, !(flags & D3D11_MAP_FLAG_DO_NOT_WAIT))) throw Failure{DXGI_ERROR_WAS_STILL_DRAWING};
        *out = {resource.ring ? resource.slice.bytes : region.in_memory(), region.part.row_pitch, region.part.size};
    });
}

void Context::Unmap(ID3D11Resource *mapped, UINT index) {
    guard([&] {
        const Region region(Resource::of(mapped), index);
        if (region.resource.usage != D3D11_USAGE_DYNAMIC || region.resource.ring) return;
        Queue::Lock lock(queue);
        upload(region, region.in_memory(), region.part.row_pitch);
    });
}

void Context::UpdateSubresource(ID3D11Resource *resource, UINT index, const D3D11_BOX *box, const void *data, UINT row_pitch, UINT) {
    record([&] {
        require(Resource::of(resource).usage != D3D11_USAGE_IMMUTABLE, "a mutable resource");
        upload(Region(Resource::of(resource), index, box), data, row_pitch);
    });
}

void Context::CopyResource(ID3D11Resource *to, ID3D11Resource *from) {
    record([&] {
        Resource &target = Resource::of(to), &source = Resource::of(from);
        require(target.mips == source.mips && target.layers == source.layers, "resources of one shape");
        for (UINT index = 0; index < source.subresources.size(); index++) copy(Region(target, index), Region(source, index));
    });
}

void Context::CopySubresourceRegion(ID3D11Resource *to, UINT to_index, UINT x, UINT y, UINT z, ID3D11Resource *from,
                                    UINT from_index, const D3D11_BOX *box) {
    record([&] {
        const Region source(Resource::of(from), from_index, box);
        const UINT side = source.resource.format.block_side;
        const D3D11_BOX place = {x, y, z, x + (source.width + side - 1) / side * side, y + source.rows() * side, z + 1};
        copy(Region(Resource::of(to), to_index, &place), source);
    });
}

void Context::ResolveSubresource(ID3D11Resource *to, UINT to_index, ID3D11Resource *from, UINT from_index, DXGI_FORMAT format) {
    record([&] { resolve(Region(Resource::of(to), to_index), Region(Resource::of(from), from_index), format); });
}

// An empty pass, as that clears in the view's format and not the image's.
static void clear(Queue &queue, const View &view, VkImageAspectFlags aspects, VkClearValue value) {
    const VkRenderingAttachmentInfo attachment = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, .imageView = view.image_view,
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR, .clearValue = value};
    queue.begin_pass({.sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{}, view.extent()},
                      .layerCount = view.range.layerCount,
                      .colorAttachmentCount = aspects == VK_IMAGE_ASPECT_COLOR_BIT, .pColorAttachments = &attachment,
                      .pDepthAttachment = aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &attachment : nullptr,
                      .pStencilAttachment = aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &attachment : nullptr});
    queue.end_pass();
}

// NaN gives the low end.
static double saturate(double value, double low, double high) { return value > low ? std::min(value, high) : low; }

void Context::ClearRenderTargetView(ID3D11RenderTargetView *target, const FLOAT color[4]) {
    record([&] {
        require(target && color, "a view and a colour");
        const View &view = *static_cast<RenderTargetView *>(target);
        VkClearValue value;
        for (int channel = 0; channel < 4; channel++) {
            const float stated = color[view.format.dxgi == DXGI_FORMAT_A8_UNORM ? 3 : channel];
            if (view.format.number_type == D3DSTATE_NUMBER_UINT) value.color.uint32[channel] = saturate(stated, 0, UINT32_MAX);
            else if (view.format.number_type == D3DSTATE_NUMBER_SINT) value.color.int32[channel] = saturate(stated, INT32_MIN, INT32_MAX);
            else value.color.float32[channel] = stated;
        }
        clear(queue, view, VK_IMAGE_ASPECT_COLOR_BIT, value);
    });
}

void Context::ClearDepthStencilView(ID3D11DepthStencilView *target, UINT flags, FLOAT depth, UINT8 stencil) {
    record([&] {
        require(target, "a view");
        const DepthStencilView &view = *static_cast<DepthStencilView *>(target);
        VkImageAspectFlags aspects = view.written_aspects();
        if (!(flags & D3D11_CLEAR_DEPTH)) aspects &= ~VK_IMAGE_ASPECT_DEPTH_BIT;
        if (!(flags & D3D11_CLEAR_STENCIL)) aspects &= ~VK_IMAGE_ASPECT_STENCIL_BIT;
        if (aspects) clear(queue, view, aspects, {.depthStencil = {float(saturate(depth, 0, 1)), stencil}});
    });
}

void Context::ClearUnorderedAccessViewUint(ID3D11UnorderedAccessView *target, const UINT values[4]) {
    record([&] {
        require(target && values, "a view and values");
        const View &view = *static_cast<UnorderedAccessView *>(target);
        implemented(view.format.family == DXGI_FORMAT_R32_TYPELESS, "clearing a UAV whose format is not R32");
        if (view.resource->is_buffer()) {
            vkCmdFillBuffer(queue.transfer(), view.resource->slice.buffer, view.offset, view.size, values[0]);
        } else {
            // The bits are the same whichever R32 format the image has.
            const VkClearColorValue bits = {.uint32 = {values[0]}};
            vkCmdClearColorImage(queue.transfer(), view.resource->image, VK_IMAGE_LAYOUT_GENERAL, &bits, 1, &view.range);
        }
    });
}

void Context::End(ID3D11Asynchronous *event) {
    record([&] {
        auto *query = static_cast<Query *>(event);
        implemented(query && query->desc.Query == D3D11_QUERY_EVENT, "ending a query that is no event");
        query->submission = queue.submission();
    });
}

HRESULT Context::GetData(ID3D11Asynchronous *event, void *data, UINT size, UINT) {
    BOOL done = FALSE;
    const HRESULT result = record([&] {
        auto *query = static_cast<Query *>(event);
        require(query && (!data || !size || size == sizeof done), "a query, and room for a BOOL");
        if (!query->submission) throw Failure{DXGI_ERROR_INVALID_CALL};
        done = queue.finish(query->submission, false);
        if (data && size) *static_cast<BOOL *>(data) = done;
    });
    return result == S_OK && !done ? S_FALSE : result;
}
