// The four kinds of view. Each constructor completes its description, as GetDesc gives it.
#pragma once

#include "resources.h"

class View : public Held {
public:
    View(Parent parent, ID3D11Resource *viewed, UINT bind_flag);

    // Whether they share a texel, given the aspects of this one that count.
    bool overlaps(const View &other, VkImageAspectFlags aspects = ~0u) const;
    VkExtent2D extent() const;
    // What d3dstate's slots take. The view of a buffer is that of the slice which the buffer is in now.
    const d3dstate_resource_view *for_slots() {
        if (slice_number != resource->slice.number) view_slice();
        return &described;
    }

    const Ref<Resource> resource;
    Format format;
    VkImageSubresourceRange range = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    VkDeviceSize offset = 0, size = 0; // In a buffer.
    VkFormat vk_format = VK_FORMAT_UNDEFINED;
    Owned<VkImageView, vkDestroyImageView> image_view{parent.queue};

protected:
    void view_image(DXGI_FORMAT &stated, VkImageViewType type);
    void view_buffer(DXGI_FORMAT stated, UINT first, UINT count);
    void take_mips(UINT first, UINT &count);
    void take_layers(UINT first, UINT &count);
    // The dimensions that the descriptions of targets share, by their values in one of them.
    struct Dimensions {
        int plain, array, multisampled, multisampled_array;
    };
    template <class Desc>
    void view_target(Desc &desc, const Desc *stated, Dimensions dimensions);

private:
    void view_slice();

    const UINT bind_flag;
    d3dstate_resource_view described = {};
    size_t slice_number = 0;
    std::deque<Owned<VkBufferView, vkDestroyBufferView>> buffer_views; // By the number of the slice.
};

template <class Interface, class Desc>
struct ViewObject : Child<Interface, View, ID3D11View> {
    using Child<Interface, View, ID3D11View>::Child;
    void WINAPI GetResource(ID3D11Resource **out) final { give(out, this->resource->as_interface()); }
    void WINAPI GetDesc(Desc *out) final { *out = desc; }
    Desc desc = {};
};

struct ShaderResourceView final : ViewObject<ID3D11ShaderResourceView, D3D11_SHADER_RESOURCE_VIEW_DESC> {
    ShaderResourceView(Parent parent, ID3D11Resource *viewed, const D3D11_SHADER_RESOURCE_VIEW_DESC *stated);
};

struct RenderTargetView final : ViewObject<ID3D11RenderTargetView, D3D11_RENDER_TARGET_VIEW_DESC> {
    RenderTargetView(Parent parent, ID3D11Resource *viewed, const D3D11_RENDER_TARGET_VIEW_DESC *stated);
};

struct DepthStencilView final : ViewObject<ID3D11DepthStencilView, D3D11_DEPTH_STENCIL_VIEW_DESC> {
    DepthStencilView(Parent parent, ID3D11Resource *viewed, const D3D11_DEPTH_STENCIL_VIEW_DESC *stated);
    VkImageAspectFlags written_aspects() const;
};

struct UnorderedAccessView final : ViewObject<ID3D11UnorderedAccessView, D3D11_UNORDERED_ACCESS_VIEW_DESC> {
    UnorderedAccessView(Parent parent, ID3D11Resource *viewed, const D3D11_UNORDERED_ACCESS_VIEW_DESC *stated);
};
