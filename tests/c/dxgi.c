/* DXGI's formats from C: result codes, what a failure stores, and sized structs. */
#include <d3dstate.h>

#include "../../examples/host.h"

#define OK(call) REQUIRE((call) == D3DSTATE_S_OK)
#define FAILS(call, result, words) REQUIRE((call) == result && strstr(d3dstate_last_error(), words))
#define REFUSED(call, words) FAILS(call, D3DSTATE_E_INVALIDARG, words)

enum { RGBA8 = 28, R32_TYPELESS = 39, D32_FLOAT = 40, R32_FLOAT = 41, R32_UINT = 42, A8 = 65, BC1_TYPELESS = 70, BC1 = 71 };
enum { SHADER_RESOURCE = 0x8, RENDER_TARGET = 0x20, DEPTH_STENCIL = 0x40, UNORDERED_ACCESS = 0x80 };
enum { LEVEL_11_0 = 0xb000, SUPPORTS_RENDER_TARGET = 0x4000, UNTOUCHED = 77 };

static void queries(const d3dstate_adapters *adapters) {
    uint32_t value;
    OK(d3dstate_dxgi_check_format_support(adapters, 0, LEVEL_11_0, RGBA8, &value));
    REQUIRE(value & SUPPORTS_RENDER_TARGET);
    FAILS(d3dstate_dxgi_check_format_support(adapters, 0, LEVEL_11_0, ~0u, &value), D3DSTATE_E_FAIL, "no use");
    REQUIRE(value == 0);
    REFUSED(d3dstate_dxgi_check_format_support(adapters, 0, LEVEL_11_0, RGBA8, NULL), "support is NULL");
    REFUSED(d3dstate_dxgi_check_format_support(adapters, 99, LEVEL_11_0, RGBA8, &value), "adapter is 99");

    OK(d3dstate_dxgi_check_multisample_quality_levels(adapters, 0, RGBA8, 4, &value));
    REQUIRE(value == 1);
    FAILS(d3dstate_dxgi_check_multisample_quality_levels(adapters, 0, RGBA8, 33, &value), D3DSTATE_E_FAIL, "is 33");
    REQUIRE(value == 0);
    value = UNTOUCHED;
    REFUSED(d3dstate_dxgi_check_multisample_quality_levels(adapters, 0, 65536, 2, &value), "Format is 65536");
    REQUIRE(value == UNTOUCHED);
    REFUSED(d3dstate_dxgi_check_multisample_quality_levels(adapters, 0, RGBA8, 0, NULL), "quality_levels is NULL");
}

static void backings(const d3dstate_adapters *adapters) {
    const uint32_t shadow_map = DEPTH_STENCIL | SHADER_RESOURCE;
    d3dstate_dxgi_format_info info = {.size = sizeof info};
    d3dstate_image_backing image = {.size = sizeof image};
    d3dstate_view_backing view = {.size = sizeof view};
    VkFormat format;

    OK(d3dstate_dxgi_get_format_info(BC1, &info));
    REQUIRE(info.family == BC1_TYPELESS && info.number_type == D3DSTATE_NUMBER_FLOAT);
    REQUIRE(info.block_bytes == 8 && info.block_side == 4);
    REFUSED(d3dstate_dxgi_get_format_info(0, &info), "Format is UNKNOWN");

    OK(d3dstate_dxgi_get_image_backing(adapters, 0, R32_TYPELESS, RENDER_TARGET, &image));
    REQUIRE(image.flags == VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT && (image.usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT));
    REQUIRE(image.view_format_count == 3 && image.view_formats[1] == VK_FORMAT_R32_UINT && (image.sample_counts & 1));
    OK(d3dstate_dxgi_get_image_backing(adapters, 0, R32_TYPELESS, shadow_map, &image));
    REQUIRE(image.vk_format == VK_FORMAT_D32_SFLOAT && image.aspects == VK_IMAGE_ASPECT_DEPTH_BIT);
    REFUSED(d3dstate_dxgi_get_image_backing(adapters, 0, RGBA8, 1, &image), "BindFlags");

    OK(d3dstate_dxgi_get_view_backing(adapters, 0, R32_TYPELESS, shadow_map, R32_FLOAT, SHADER_RESOURCE, &view));
    REQUIRE(view.vk_format == VK_FORMAT_D32_SFLOAT && view.aspects == VK_IMAGE_ASPECT_DEPTH_BIT);
    OK(d3dstate_dxgi_get_view_backing(adapters, 0, A8, SHADER_RESOURCE, 0, SHADER_RESOURCE, &view));
    REQUIRE(view.components.a == VK_COMPONENT_SWIZZLE_R && view.usage == VK_IMAGE_USAGE_SAMPLED_BIT);
    REFUSED(d3dstate_dxgi_get_view_backing(adapters, 0, R32_TYPELESS, shadow_map, R32_FLOAT, shadow_map, &view), "kind is 72");

    OK(d3dstate_dxgi_get_buffer_view_format(adapters, 0, R32_UINT, UNORDERED_ACCESS, &format));
    REQUIRE(format == VK_FORMAT_R32_UINT);
    REFUSED(d3dstate_dxgi_get_buffer_view_format(adapters, 0, BC1, SHADER_RESOURCE, &format), "Format is BC1_UNORM");
}

static void attachments(const d3dstate_adapters *adapters, d3dstate_context *context) {
    d3dstate_attachments pass = {
        .size = sizeof pass, .color_formats = {0, R32_UINT}, .color_vk_formats = {VK_FORMAT_R8_UNORM},
        .depth_stencil_format = D32_FLOAT, .render_area = {{0, 0}, {8, 8}}};
    OK(d3dstate_dxgi_fill_attachments(adapters, 0, &pass));
    REQUIRE(pass.color_vk_formats[0] == VK_FORMAT_UNDEFINED && pass.color_vk_formats[1] == VK_FORMAT_R32_UINT);
    REQUIRE(pass.depth_stencil_vk_format == VK_FORMAT_D32_SFLOAT && pass.size == sizeof pass);
    OK(d3dstate_context_begin_pass(context, &pass));

    pass.color_vk_formats[1] = VK_FORMAT_R8G8B8A8_UNORM;
    REFUSED(d3dstate_context_begin_pass(context, &pass), "colors[1].vk_format is R8G8B8A8_UNORM");
    pass.color_formats[2] = BC1;
    REFUSED(d3dstate_dxgi_fill_attachments(adapters, 0, &pass), "colors[2].Format is BC1_UNORM");
    REQUIRE(pass.color_vk_formats[1] == VK_FORMAT_R8G8B8A8_UNORM);
    pass.flags = D3DSTATE_ATTACHMENTS_D3D9_FORMATS;
    REFUSED(d3dstate_dxgi_fill_attachments(adapters, 0, &pass), "attachments.flags");
}

int main(void) {
    d3dstate_adapters *adapters;
    d3dstate_device *device;
    d3dstate_context *context;
    OK(d3dstate_open_adapters(&adapters));
    OK(d3dstate_create_headless_device_on(adapters, 0, NULL, &device));
    OK(d3dstate_create_context(device, &context));
    queries(adapters);
    backings(adapters);
    attachments(adapters, context);
    d3dstate_context_release(context);
    d3dstate_device_release(device);
    d3dstate_adapters_release(adapters);
    return 0;
}
