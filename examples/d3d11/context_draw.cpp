// Draws. The host begins the pass and binds the indices. d3dstate binds the pipeline, the dynamic state, the vertex
// buffers and the descriptors.
#include <cmath>

#include "context.h"
#include "dxbc.h"

// A pass without attachments is as large as its viewports.
static VkExtent2D extent_of_viewports(const d3dstate_context *states, const VkPhysicalDeviceLimits &limits) {
    D3D11_VIEWPORT viewports[D3D11_VIEWPORT_AND_SCISSORRECT_OBJECT_COUNT_PER_PIPELINE];
    uint32_t count = std::size(viewports);
    ok(d3dstate_context_get_viewports(states, &count, viewports));
    float right = 1, bottom = 1;
    for (const D3D11_VIEWPORT &viewport : viewports) {
        right = std::max(right, std::ceil(viewport.TopLeftX + viewport.Width));
        bottom = std::max(bottom, std::ceil(viewport.TopLeftY + viewport.Height));
    }
    return {uint32_t(std::min<float>(right, limits.maxFramebufferWidth)), uint32_t(std::min<float>(bottom, limits.maxFramebufferHeight))};
}

void Context::begin_pass() {
    d3dstate_attachments attachments = {sizeof attachments};
    VkRenderingAttachmentInfo colors[D3D11_SIMULTANEOUS_RENDER_TARGET_COUNT], depth, stencil;
    VkRenderingInfo info = {.sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{}, {~0u, ~0u}}, .layerCount = ~0u,
                            .pColorAttachments = colors};
    const auto attach = [&](const View *view, bool written) {
        VkRenderingAttachmentInfo attachment = {VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO};
        if (!view) return attachment;
        require(!attachments.samples || attachments.samples == view->resource->samples, "targets with equal sample counts");
        attachments.samples = view->resource->samples;
        VkExtent2D &extent = info.renderArea.extent;
        extent = {std::min(extent.width, view->extent().width), std::min(extent.height, view->extent().height)};
        info.layerCount = std::min(info.layerCount, view->range.layerCount);
        attachment.imageView = view->image_view;
        attachment.imageLayout = VK_IMAGE_LAYOUT_GENERAL;
        attachment.storeOp = written ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_NONE;
        return attachment;
    };

    // d3dstate is told both names of each format: Direct3D's decides how it blends, and the unit of the depth bias.
    for (uint32_t slot = 0; slot < std::size(colors); slot++) {
        const View *view = bound.targets[slot];
        colors[slot] = attach(view, true);
        if (!view) continue;
        attachments.color_formats[slot] = view->format.dxgi;
        attachments.color_vk_formats[slot] = view->vk_format;
        info.colorAttachmentCount = slot + 1;
    }
    if (const DepthStencilView *view = bound.depth) {
        depth = attach(view, view->written_aspects() & VK_IMAGE_ASPECT_DEPTH_BIT);
        stencil = attach(view, view->written_aspects() & VK_IMAGE_ASPECT_STENCIL_BIT);
        info.pDepthAttachment = &depth;
        if (view->range.aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT) info.pStencilAttachment = &stencil;
        attachments.depth_stencil_format = view->format.dxgi;
        attachments.depth_stencil_vk_format = view->vk_format;
        attachments.flags = view->desc.Flags;
    }
    has_attachments = attachments.samples != 0;
    if (!has_attachments) {
        info.renderArea.extent = extent_of_viewports(states.get(), queue.gpu.instance.properties.limits);
        info.layerCount = 1;
    }
    attachments.render_area = info.renderArea;

    queue.begin_pass(info);
    if (submission != queue.submission()) ok(d3dstate_context_begin(states.get(), queue.commands(), queue.submission()));
    submission = queue.submission();
    ok(d3dstate_context_begin_pass(states.get(), &attachments));
    pass = queue.pass();
    indices_bound = false;
}

void Context::specialize_sample_count() {
    static_assert(SAMPLE_COUNT_ID == 0);
    uint32_t samples;
    ok(d3dstate_context_get_rasterizer_sample_count(states.get(), &samples));
    ok(d3dstate_context_set_specialization_constants(states.get(), VK_SHADER_STAGE_ALL_GRAPHICS, 1, &samples));
}

void Context::prepare_draw() {
    const Draws::Kind &kind = queue.draws.kind;
    prepared = false;
    implemented(!bound.predicate, "a draw under a predicate");
    for (;;) {
        if (pass != queue.pass()) begin_pass();
        if (bound.reads_sample_count.any()) specialize_sample_count();

        const HRESULT result = d3dstate_context_prepare_instanced_draw(states.get(), kind.first_instance);
        if (result == D3DSTATE_E_NEW_PASS_REQUIRED) queue.end_pass();
        else if (result == D3DSTATE_E_SAMPLERS_BUSY && d3dstate_last_wait_for()) queue.finish(d3dstate_last_wait_for(), true);
        else if (FAILED(result)) throw Failure{result};
        else break;
    }
    if (kind.indexed && !std::exchange(indices_bound, true)) {
        const Slice &slice = bound.index_buffer->slice;
        const VkIndexType type = bound.index_format == DXGI_FORMAT_R32_UINT ? VK_INDEX_TYPE_UINT32 : VK_INDEX_TYPE_UINT16;
        vkCmdBindIndexBuffer(queue.commands(), slice.buffer, slice.offset + bound.index_offset, type);
    }
    prepared = true;
}

void Context::draw(bool indexed, UINT count, UINT instances, UINT first, INT base, UINT first_instance) {
    record([&] {
        const Draws::Kind kind = {indexed, instances, first_instance};
        if (!prepared || pass != queue.pass() || kind != queue.draws.kind) {
            queue.draws.flush(queue.commands());
            queue.draws.kind = kind;
            prepare_draw();
        }
        queue.draws.add(queue.commands(), {first, count, base});
        // The next draw has to see what this one wrote to its UAVs, and the barrier is between passes.
        if (bound.has_uavs.any()) queue.end_pass();
    });
}

void Context::DrawIndexedInstanced(UINT count, UINT instances, UINT first, INT base, UINT first_instance) {
    guard([&] {
        const Buffer *indices = bound.index_buffer;
        const bool wide = bound.index_format == DXGI_FORMAT_R32_UINT;
        require(wide || bound.index_format == DXGI_FORMAT_R16_UINT, "indices of 16 or 32 bits");
        const uint64_t size = wide ? 4 : 2, end = bound.index_offset + (uint64_t(first) + count) * size;
        implemented(indices && indices->slice.buffer && end <= indices->byte_width() && bound.index_offset % size == 0,
                    "indices that are unaligned, or outside their buffer");
        if (count > 0) draw(true, count, instances, first, base, first_instance);
    });
}

void Context::IASetIndexBuffer(ID3D11Buffer *buffer, DXGI_FORMAT format, UINT offset) {
    if (bound.index_buffer == buffer && bound.index_format == format && bound.index_offset == offset) return;
    bound.index_buffer = static_cast<Buffer *>(buffer);
    bound.index_format = format;
    bound.index_offset = offset;
    prepared = indices_bound = false;
}

void Context::IAGetIndexBuffer(ID3D11Buffer **buffer, DXGI_FORMAT *format, UINT *offset) {
    give(buffer, bound.index_buffer.get());
    if (format) *format = bound.index_format;
    if (offset) *offset = bound.index_offset;
}

void Context::SetPredication(ID3D11Predicate *predicate, BOOL value) {
    bound.predicate = static_cast<Query *>(predicate);
    bound.predicate_value = value;
    prepared = false;
}

void Context::GetPredication(ID3D11Predicate **predicate, BOOL *value) {
    give(predicate, bound.predicate.get());
    if (value) *value = bound.predicate_value;
}
