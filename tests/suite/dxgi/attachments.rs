//! Passes from DXGI formats, and the Vulkan formats that can back a target.

use d3dstate::ash::vk::Format as Vk;
use d3dstate::d3d::{D3d9Format, DxgiFormat as F, FeatureLevel, FormatSupportFlags as S, ViewFormat};
use d3dstate::{Attachment, Attachments};

use super::*;

#[test]
fn every_target_that_is_reported_makes_a_pass() {
    let gpu = Gpu::new();
    let (adapter, mut context, mut passes) = (gpu.adapter(), gpu.create_context(), 0);
    for &(name, format) in &F::NAMED[1..] {
        let support = adapter.check_format_support(FeatureLevel::LEVEL_11_1, format);
        let roles = [
            (S::RENDER_TARGET, adapter.attachments(&[format], F::UNKNOWN)),
            (S::DEPTH_STENCIL, adapter.attachments(&[], format)),
        ];
        for (flag, attachments) in roles {
            assert_eq!(attachments.is_ok(), support.contains(flag), "{flag:?} of {name}");
            if let Ok(attachments) = attachments {
                context.begin_pass(&gpu.named_for(&gpu, &attachments)).unwrap();
                passes += 1;
            }
        }
    }
    assert!(passes > 30, "{passes}");
}

#[test]
fn a_pass_keeps_its_slots_and_names_the_one_that_is_refused() {
    let gpu = Gpu::new();
    let pass = gpu.adapter().attachments(&[F::UNKNOWN, F::A8_UNORM], F::D24_UNORM_S8_UINT).unwrap();
    assert_eq!(pass.colors[..3], [None, Some(Attachment::new(F::A8_UNORM, Vk::R8_UNORM)), None]);
    assert_eq!(pass.depth_stencil, gpu.d24s8());

    let field = |colors: &[F], depth| refused_field(gpu.adapter().attachments(colors, depth));
    assert_eq!(field(&[F::R8_UNORM, F::R8_TYPELESS], F::UNKNOWN), "colors[1].Format");
    assert_eq!(field(&[], F::R32_FLOAT), "depth_stencil.Format");
    assert_eq!(field(&[F::R8_UNORM; 9], F::UNKNOWN), "colors");
}

#[test]
fn a_target_needs_a_backing_with_its_channels_precision_and_type_of_number() {
    let gpu = Gpu::new();
    let mut context = gpu.create_context();
    let rows: [(ViewFormat, &[Vk], &[Vk]); 9] = [
        (F::R32_UINT.into(), &[Vk::R32G32_UINT], &[Vk::R8G8B8A8_UNORM, Vk::R32_SINT, Vk::R32_SFLOAT, Vk::R16_UINT]),
        (F::R8_UINT.into(), &[Vk::R8_UINT], &[Vk::R16_UINT, Vk::R8_UNORM]),
        (
            F::R8G8B8A8_UNORM.into(),
            &[Vk::B8G8R8A8_UNORM],
            &[Vk::R8G8B8A8_SRGB, Vk::R8G8_UNORM, Vk::R16G16B16A16_SFLOAT],
        ),
        (F::R8G8B8A8_UNORM_SRGB.into(), &[Vk::B8G8R8A8_SRGB], &[Vk::R8G8B8A8_UNORM]),
        (F::B5G6R5_UNORM.into(), &[Vk::R8G8B8A8_UNORM], &[Vk::A1R5G5B5_UNORM_PACK16]),
        (F::R16_FLOAT.into(), &[Vk::R32_SFLOAT], &[Vk::R16_UINT]),
        (F::A8_UNORM.into(), &[Vk::R8_UNORM, Vk::R8G8B8A8_UNORM], &[Vk::A2B10G10R10_UNORM_PACK32]),
        (D3d9Format::X8R8G8B8.into(), &[Vk::B8G8R8A8_SRGB, Vk::A2B10G10R10_UNORM_PACK32], &[Vk::R8G8B8A8_UINT]),
        (D3d9Format::A8R8G8B8.into(), &[Vk::R8G8B8A8_SRGB], &[Vk::A2B10G10R10_UNORM_PACK32, Vk::R5G6B5_UNORM_PACK16]),
    ];
    for (format, taken, refused) in rows {
        let mut begin = |backing| {
            let attachments = Attachments::new(Some(Attachment::new(format, backing)), None);
            context.begin_pass(&gpu.named_for(&gpu, &attachments))
        };
        for &backing in taken {
            assert_eq!(begin(backing), Ok(()), "{format:?} on {backing:?}");
        }
        for &backing in refused {
            let error = begin(backing).unwrap_err().to_string();
            assert!(error.starts_with(&format!("colors[0].vk_format is {backing:?}")), "{error}");
            assert!(error.ends_with("channels, precision and type of number"), "{error}");
        }
    }
}
