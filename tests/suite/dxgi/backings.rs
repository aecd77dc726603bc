//! The images of textures, and which views they allow.

use d3dstate::ash::vk::{Format as Vk, ImageAspectFlags as Aspects, ImageCreateFlags as Flags};
use d3dstate::d3d::{BindFlags as B, DxgiFormat as F, ViewKind as Kind};

use super::*;

#[test]
fn a_typeless_texture_is_depth_or_colour_by_its_bind_flags() {
    let gpu = Gpu::new();
    let has_d24 =
        vulkan_features(&gpu, Vk::D24_UNORM_S8_UINT).contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT);
    let d24 = if has_d24 { Vk::D24_UNORM_S8_UINT } else { Vk::D32_SFLOAT_S8_UINT };
    let (read, depth, both) = (B::SHADER_RESOURCE, B::DEPTH_STENCIL, Aspects::DEPTH | Aspects::STENCIL);
    for (format, bind_flags, expected) in [
        (F::R32_TYPELESS, read, (Vk::R32_SFLOAT, Aspects::COLOR, Flags::MUTABLE_FORMAT)),
        (F::R32_TYPELESS, read | depth, (Vk::D32_SFLOAT, Aspects::DEPTH, Flags::empty())),
        (F::R16_TYPELESS, read | depth, (Vk::D16_UNORM, Aspects::DEPTH, Flags::empty())),
        (F::R32_FLOAT, read, (Vk::R32_SFLOAT, Aspects::COLOR, Flags::empty())),
        (F::D32_FLOAT, B::empty(), (Vk::D32_SFLOAT, Aspects::DEPTH, Flags::empty())),
        (F::R24G8_TYPELESS, read, (d24, both, Flags::empty())),
        (F::D24_UNORM_S8_UINT, depth, (d24, both, Flags::empty())),
        (F::BC1_TYPELESS, read, (Vk::BC1_RGBA_UNORM_BLOCK, Aspects::COLOR, Flags::MUTABLE_FORMAT)),
    ] {
        let image = gpu.adapter().image_backing(format, bind_flags).unwrap();
        assert_eq!((image.vk_format, image.aspects, image.flags), expected, "{format:?} with {bind_flags:?}");
    }

    let image = gpu.adapter().image_backing(F::R24G8_TYPELESS, read | depth).unwrap();
    for (format, kind, aspects) in [
        (F::D24_UNORM_S8_UINT, Kind::DepthStencil, both),
        (F::R24_UNORM_X8_TYPELESS, Kind::ShaderResource, Aspects::DEPTH),
        (F::X24_TYPELESS_G8_UINT, Kind::ShaderResource, Aspects::STENCIL),
    ] {
        let view = gpu.adapter().view_backing(&image, format, kind).unwrap();
        assert_eq!((view.vk_format, view.aspects), (d24, aspects));
        assert_eq!(view.texture_view().stencil, format == F::X24_TYPELESS_G8_UINT);
    }
}

#[test]
fn a_texture_that_direct3d_forbids_is_refused() {
    let gpu = Gpu::new();
    for (format, bind_flags, field) in [
        (F::UNKNOWN, B::empty(), "Format"),
        (F(1000), B::SHADER_RESOURCE, "Format"),
        (F::D32_FLOAT, B::DEPTH_STENCIL | B::SHADER_RESOURCE, "Format"),
        (F::R32_FLOAT, B::DEPTH_STENCIL, "Format"),
        (F::R24G8_TYPELESS, B::RENDER_TARGET, "Format"),
        (F::BC1_UNORM, B::RENDER_TARGET, "Format"),
        (F::R8G8B8A8_UNORM_SRGB, B::UNORDERED_ACCESS, "Format"),
        (F::R32_TYPELESS, B::DEPTH_STENCIL | B::RENDER_TARGET, "BindFlags"),
        (F::R32_TYPELESS, B::DEPTH_STENCIL | B::UNORDERED_ACCESS, "BindFlags"),
        (F::R32_FLOAT, B::from_bits_retain(1), "BindFlags"),
    ] {
        assert_eq!(refused_field(gpu.adapter().image_backing(format, bind_flags)), field, "{format:?} {bind_flags:?}");
    }
}

#[test]
fn a_view_has_its_textures_format_or_one_of_a_typeless_family() {
    let gpu = Gpu::new();
    let views = |texture, bind_flags, kind| {
        let image = gpu.adapter().image_backing(texture, bind_flags).unwrap();
        let allowed = F::NAMED.iter().filter(|named| gpu.adapter().view_backing(&image, named.1, kind).is_ok());
        allowed.map(|named| named.0).collect::<Vec<_>>().join(" ")
    };
    let (read, depth) = (B::SHADER_RESOURCE, B::DEPTH_STENCIL);
    assert_eq!(views(F::R8G8B8A8_UNORM, read, Kind::ShaderResource), "UNKNOWN R8G8B8A8_UNORM");
    assert_eq!(views(F::R32_TYPELESS, read, Kind::ShaderResource), "R32_FLOAT R32_UINT R32_SINT");
    assert_eq!(views(F::R32_TYPELESS, read | depth, Kind::ShaderResource), "R32_FLOAT");
    assert_eq!(views(F::R32_TYPELESS, read | depth, Kind::DepthStencil), "D32_FLOAT");
    assert_eq!(views(F::B8G8R8X8_TYPELESS, B::RENDER_TARGET, Kind::RenderTarget), "B8G8R8X8_UNORM B8G8R8X8_UNORM_SRGB");
    assert_eq!(views(F::BC5_TYPELESS, read, Kind::ShaderResource), "BC5_UNORM BC5_SNORM");
    assert_eq!(
        views(F::R8G8B8A8_TYPELESS, B::UNORDERED_ACCESS, Kind::UnorderedAccess),
        "R8G8B8A8_UNORM R8G8B8A8_UINT R8G8B8A8_SNORM R8G8B8A8_SINT R32_FLOAT R32_UINT R32_SINT"
    );

    let image = gpu.adapter().image_backing(F::R8_UNORM, read).unwrap();
    assert_eq!(refused_field(gpu.adapter().view_backing(&image, F::R8_UNORM, Kind::RenderTarget)), "BindFlags");
    assert_eq!(refused_field(gpu.adapter().view_backing(&image, F::R8_UINT, Kind::ShaderResource)), "Format");
}

#[test]
fn a_typed_buffer_has_the_formats_of_vertices() {
    let gpu = Gpu::new();
    let view = |format, kind| gpu.adapter().buffer_view_format(format, kind);
    assert_eq!(view(F::R16G16_FLOAT, Kind::ShaderResource), Ok(Vk::R16G16_SFLOAT));
    assert_eq!(view(F::R32_UINT, Kind::UnorderedAccess), Ok(Vk::R32_UINT));
    for format in [F::R32_TYPELESS, F::D32_FLOAT, F::A8_UNORM, F::BC1_UNORM, F::R8G8B8A8_UNORM_SRGB] {
        assert_eq!(refused_field(view(format, Kind::ShaderResource)), "Format");
    }
    assert_eq!(refused_field(view(F::R32G32B32_FLOAT, Kind::UnorderedAccess)), "Format");
    assert_eq!(refused_field(view(F::R32_UINT, Kind::RenderTarget)), "kind");
}
