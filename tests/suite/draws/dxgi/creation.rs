//! What the library offers can be created, under the validation layer.

use d3dstate::ash::vk::{self, ImageViewType as Type};
use d3dstate::d3d::{BindFlags as B, DxgiFormat as F, FeatureLevel, FormatSupportFlags as S, ViewKind as Kind};

use super::*;
use crate::dxgi::vulkan_features;

fn formats() -> impl Iterator<Item = F> {
    F::NAMED.iter().map(|named| named.1)
}

#[test]
fn every_image_and_view_that_has_a_backing_can_be_created() {
    let gpu = Gpu::new();
    let (adapter, mut images, mut views) = (gpu.adapter(), 0, 0);
    let all_flags = (0..=B::all().bits()).filter_map(B::from_bits);
    for (format, bind_flags) in all_flags.flat_map(|flags| formats().map(move |format| (format, flags))) {
        let Ok(backing) = adapter.image_backing(format, bind_flags) else { continue };
        let image = create_image(&gpu, &backing, PLAIN);
        images += 1;
        for kind in Kind::ALL {
            let offered = formats().filter_map(|view| adapter.view_backing(&backing, view, kind).ok());
            let created: Vec<_> = offered.map(|view| create_view(&gpu, image, &view, PLAIN)).collect();
            let count = created.len();
            assert_eq!(count > 0, bind_flags.contains(kind.bind_flag()), "{kind:?} of {format:?} with {bind_flags:?}");
            views += count;
        }
        assert_eq!(gpu.instance().take_messages(), [""; 0], "{format:?} with {bind_flags:?}");
    }
    // Vulkan requires over 30 of these formats to be sampled and drawn to, which is four sets of flags for each.
    assert!(images > 120 && views > 120, "{images} images, {views} views");
}

/// Creates a texture and its view of one kind, and gives the features of the view's format.
fn create(gpu: &Gpu, texture: F, bind_flags: B, view: F, kind: Kind, shape: Shape) -> vk::FormatFeatureFlags {
    let backing = gpu.adapter().image_backing(texture, bind_flags).unwrap();
    let view = gpu.adapter().view_backing(&backing, view, kind).unwrap();
    create_view(gpu, create_image(gpu, &backing, shape), &view, shape);
    vulkan_features(gpu, view.vk_format)
}

fn create_buffer_view(gpu: &Gpu, format: vk::Format) {
    let info = vk::BufferCreateInfo::default().size(48).usage(vk::BufferUsageFlags::UNIFORM_TEXEL_BUFFER);
    // SAFETY: the size holds whole elements of every format, and the validation layer checks the format.
    unsafe {
        let buffer = gpu.vk.create_buffer(&info, None).unwrap();
        let memory = gpu.allocate(gpu.vk.get_buffer_memory_requirements(buffer), Default::default());
        gpu.vk.bind_buffer_memory(buffer, memory, 0).unwrap();
        let view = vk::BufferViewCreateInfo::default().buffer(buffer).format(format).range(48);
        gpu.vk.destroy_buffer_view(gpu.vk.create_buffer_view(&view, None).unwrap(), None);
        gpu.vk.destroy_buffer(buffer, None);
    }
}

#[test]
fn every_use_that_check_format_support_reports_can_be_created() {
    let gpu = Gpu::new();
    let (adapter, mut seen) = (gpu.adapter(), S::empty());
    for format in formats() {
        let support = adapter.check_format_support(FeatureLevel::LEVEL_11_1, format);
        let has = |flag| support.contains(flag);
        let own = |kind: Kind| create(&gpu, format, kind.bind_flag(), format, kind, PLAIN);
        seen |= support;

        let shapes = [
            (S::TEXTURE1D, Shape { kind: Type::TYPE_1D, ..PLAIN }),
            (S::TEXTURE2D, PLAIN),
            (S::TEXTURE3D, Shape { kind: Type::TYPE_3D, ..PLAIN }),
            (S::TEXTURECUBE, Shape { kind: Type::CUBE, ..PLAIN }),
            (S::MIP, Shape { levels: 3, ..PLAIN }),
        ];
        for (_, shape) in shapes.into_iter().filter(|&(flag, _)| has(flag)) {
            let bind_flags = if has(S::DEPTH_STENCIL) { B::DEPTH_STENCIL } else { B::SHADER_RESOURCE };
            create_image(&gpu, &adapter.image_backing(format, bind_flags).unwrap(), shape);
        }

        let needs = [
            (S::SHADER_LOAD, Kind::ShaderResource, vk::FormatFeatureFlags::SAMPLED_IMAGE),
            (S::SHADER_SAMPLE, Kind::ShaderResource, vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR),
            (S::RENDER_TARGET, Kind::RenderTarget, vk::FormatFeatureFlags::COLOR_ATTACHMENT),
            (S::BLENDABLE, Kind::RenderTarget, vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND),
            (S::DEPTH_STENCIL, Kind::DepthStencil, vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT),
            (S::TYPED_UNORDERED_ACCESS_VIEW, Kind::UnorderedAccess, vk::FormatFeatureFlags::STORAGE_IMAGE),
        ];
        for (flag, kind, feature) in needs.into_iter().filter(|&(flag, ..)| has(flag)) {
            assert!(own(kind).contains(feature), "{flag:?} of {format:?}");
        }

        if has(S::SHADER_SAMPLE_COMPARISON) {
            let (family, bind_flags) = (format.info().unwrap().family, B::DEPTH_STENCIL | B::SHADER_RESOURCE);
            create(&gpu, family, bind_flags, format, Kind::ShaderResource, PLAIN);
        }
        if has(S::BUFFER) {
            create_buffer_view(&gpu, adapter.buffer_view_format(format, Kind::ShaderResource).unwrap());
        }
        assert_eq!(gpu.instance().take_messages(), [""; 0], "{format:?}");
    }
    assert_eq!(seen, S::all());
}

#[test]
fn every_sample_count_that_has_a_quality_level_can_be_created() {
    let gpu = Gpu::new();
    let (adapter, mut created) = (gpu.adapter(), 0);
    for format in formats() {
        let support = adapter.check_format_support(FeatureLevel::LEVEL_11_1, format);
        let counts = (2..=32).filter(|&count| adapter.check_multisample_quality_levels(format, count) == Ok(1));
        let counts: Vec<_> = counts.collect();
        if support.intersects(S::RENDER_TARGET | S::DEPTH_STENCIL) {
            assert_eq!(support.contains(S::MULTISAMPLE_RENDERTARGET), !counts.is_empty(), "{format:?}");
        }

        for samples in counts {
            let (family, shape) = (format.info().unwrap().family, Shape { samples, ..PLAIN });
            let is_color = adapter.image_backing(format, B::RENDER_TARGET).is_ok();
            let (texture, drawn) = if is_color { (format, B::RENDER_TARGET) } else { (family, B::DEPTH_STENCIL) };
            create_image(&gpu, &adapter.image_backing(texture, drawn).unwrap(), shape);
            if support.contains(S::MULTISAMPLE_LOAD) {
                create(&gpu, texture, drawn | B::SHADER_RESOURCE, format, Kind::ShaderResource, shape);
            }
            created += 1;
        }
        assert_eq!(gpu.instance().take_messages(), [""; 0], "{format:?}");
    }
    assert!(created > 20, "{created}");
}
