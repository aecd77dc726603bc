// Buffers and 2D textures. A staging resource is plain memory. A dynamic texture has such memory too, which Unmap uploads,
// and a dynamic buffer has a ring.
#pragma once

#include <optional>

#include "child.h"
#include "ring.h"

// A DXGI format, with its family and its layout in memory. DXGI_FORMAT_UNKNOWN stands for the bytes of a buffer.
struct Format : d3dstate_dxgi_format_info {
    explicit Format(DXGI_FORMAT dxgi = DXGI_FORMAT_UNKNOWN);
    DXGI_FORMAT dxgi;
};

// A buffer counts as one row of one-byte texels.
class Resource : public Held {
public:
    Resource(Parent parent, const D3D11_BUFFER_DESC *desc, const D3D11_SUBRESOURCE_DATA *data);
    Resource(Parent parent, const D3D11_TEXTURE2D_DESC *desc, const D3D11_SUBRESOURCE_DATA *data);
    static Resource &of(ID3D11Resource *resource);
    virtual ID3D11Resource *as_interface() = 0;

    struct Subresource {
        UINT mip, layer, width, height;
        UINT row_pitch, size; // In `memory`.
        size_t offset;
    };
    const Subresource &subresource(UINT index) const;
    UINT byte_width() const { return subresources[0].width; }
    bool is_staging() const { return usage == D3D11_USAGE_STAGING; }
    bool is_buffer() const { return format.dxgi == DXGI_FORMAT_UNKNOWN; }

    const Format format;
    const D3D11_USAGE usage;
    const UINT bind_flags, cpu_access;
    UINT mips = 1, layers = 1, samples = 1;
    UINT structure_stride = 0;
    bool cube = false;
    std::vector<Subresource> subresources;

    std::vector<BYTE> memory;
    uint64_t last_write = 0; // The submission that a map waits for.

    Slice slice; // Where a buffer is now: in `storage`, or in the ring.
    GpuBuffer storage{parent.queue};
    std::optional<Ring> ring;

    Owned<VkDeviceMemory, vkFreeMemory> image_memory{parent.queue};
    Owned<VkImage, vkDestroyImage> image{parent.queue};
    d3dstate_image_backing backing = {sizeof backing};

private:
    void lay_out(UINT width, UINT height);
    void create_buffer(UINT size);
    void create_image(UINT width, UINT height);
    void fill(const D3D11_SUBRESOURCE_DATA *data);
};

template <class Interface, class Desc, D3D11_RESOURCE_DIMENSION dimension>
class ResourceObject final : public Child<Interface, Resource, ID3D11Resource> {
public:
    ResourceObject(Parent parent, const Desc *stated, const D3D11_SUBRESOURCE_DATA *data)
        : Child<Interface, Resource, ID3D11Resource>(parent, required(stated), data), desc(*stated) {
        if constexpr (dimension == D3D11_RESOURCE_DIMENSION_TEXTURE2D) desc.MipLevels = this->mips;
    }
    ID3D11Resource *as_interface() override { return this; }

    void WINAPI GetDesc(Desc *out) override { *out = desc; }
    void WINAPI GetType(D3D11_RESOURCE_DIMENSION *out) override { *out = dimension; }
    void WINAPI SetEvictionPriority(UINT) override { MISSING(); }
    UINT WINAPI GetEvictionPriority() override { return DXGI_RESOURCE_PRIORITY_NORMAL; }

private:
    static const Desc *required(const Desc *stated) {
        require(stated, "a description");
        return stated;
    }
    Desc desc;
};

using Buffer = ResourceObject<ID3D11Buffer, D3D11_BUFFER_DESC, D3D11_RESOURCE_DIMENSION_BUFFER>;
using Texture2D = ResourceObject<ID3D11Texture2D, D3D11_TEXTURE2D_DESC, D3D11_RESOURCE_DIMENSION_TEXTURE2D>;

// A box in a subresource, checked against its size. No box means all of it.
struct Region {
    Region(Resource &resource, UINT subresource, const D3D11_BOX *box = nullptr);

    bool empty() const { return width == 0 || height == 0; }
    UINT row_bytes() const;
    UINT rows() const;
    BYTE *in_memory() const;
    VkImageSubresourceLayers vk_layers(VkImageAspectFlags aspects) const { return {aspects, part.mip, part.layer, 1}; }
    VkOffset3D vk_offset() const { return {int32_t(x), int32_t(y), 0}; }
    VkExtent3D vk_extent() const { return {width, height, 1}; }

    Resource &resource;
    const Resource::Subresource &part;
    UINT x = 0, y = 0, width = part.width, height = part.height;
};

// These are in transfers.cpp, and need the queue's lock.
void zero(Resource &resource);
void upload(const Region &to, const void *data, UINT row_pitch);
void copy(const Region &to, const Region &from);
void resolve(const Region &to, const Region &from, DXGI_FORMAT format);
