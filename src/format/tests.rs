//! Devices that lack formats which the drivers of the integration tests all have.

use ash::vk::{self, Format as Vk, FormatFeatureFlags as Features, ImageCreateFlags as Flags, SampleCountFlags};

use super::*;
use crate::d3d::{BindFlags as B, DxgiFormat as F, FeatureLevel, FormatSupportFlags as S, ViewKind};

/// Has everything but these features. Its attachments have 1, 2 and 4 samples, but its sampled integers only 1 and 4.
struct Lacking(&'static [(Vk, Features)]);

const EVERYTHING: Features = Features::from_raw(!0);

impl FormatSource for Lacking {
    fn properties(&self, format: Vk) -> vk::FormatProperties {
        let lacking = self.0.iter().find(|row| row.0 == format).map_or(Features::empty(), |row| row.1);
        vk::FormatProperties::default().optimal_tiling_features(!lacking).buffer_features(!lacking)
    }

    fn sample_counts(&self, format: Vk, _: vk::ImageType, usage: vk::ImageUsageFlags, _: Flags) -> SampleCountFlags {
        let reads_integers = format == Vk::R8_UINT && usage.contains(vk::ImageUsageFlags::SAMPLED);
        SampleCountFlags::from_raw(if reads_integers { 1 | 4 } else { 1 | 2 | 4 })
    }
}

fn support(device: &Lacking, format: F) -> S {
    format_support(device, FeatureLevel::LEVEL_11_1, format)
}

#[test]
fn a_typeless_image_takes_the_first_member_that_has_every_use() {
    let device = Lacking(&[(Vk::R8G8_UNORM, Features::STORAGE_IMAGE), (Vk::R8G8_SNORM, EVERYTHING)]);
    let read = ImageBacking::new(&device, F::R8G8_TYPELESS, B::SHADER_RESOURCE).unwrap();
    assert_eq!(read.view_formats(), [Vk::R8G8_UNORM, Vk::R8G8_UINT, Vk::R8G8_SINT]);
    assert!(read.view(&device, F::R8G8_SNORM, ViewKind::ShaderResource).is_err());

    let written = ImageBacking::new(&device, F::R8G8_TYPELESS, B::SHADER_RESOURCE | B::UNORDERED_ACCESS).unwrap();
    assert_eq!((written.vk_format, written.flags), (Vk::R8G8_UINT, Flags::MUTABLE_FORMAT));
    assert!(written.view(&device, F::R8G8_UNORM, ViewKind::ShaderResource).is_ok());
    assert!(written.view(&device, F::R8G8_UNORM, ViewKind::UnorderedAccess).is_err());
}

#[test]
fn a_use_that_only_a_view_of_words_has_needs_extended_usage() {
    let device =
        Lacking(&[(Vk::B8G8R8A8_UNORM, Features::STORAGE_IMAGE), (Vk::B8G8R8A8_SRGB, Features::STORAGE_IMAGE)]);
    let image = ImageBacking::new(&device, F::B8G8R8A8_TYPELESS, B::UNORDERED_ACCESS).unwrap();
    assert_eq!(image.flags, Flags::MUTABLE_FORMAT | Flags::EXTENDED_USAGE);
    assert_eq!(image.view_formats(), [Vk::B8G8R8A8_UNORM, Vk::R32_SFLOAT, Vk::R32_UINT, Vk::R32_SINT]);
    assert!(ImageBacking::new(&device, F::B8G8R8A8_UNORM, B::UNORDERED_ACCESS).is_err());
}

#[test]
fn the_list_of_view_formats_has_room_for_every_view() {
    let device = Lacking(&[]);
    let all = B::SHADER_RESOURCE | B::RENDER_TARGET | B::UNORDERED_ACCESS;
    for format in [F::R8G8B8A8_TYPELESS, F::R16G16_TYPELESS] {
        assert_eq!(ImageBacking::new(&device, format, all).unwrap().view_formats().len(), 5 + 3);
    }
}

#[test]
fn a_missing_feature_clears_the_bits_that_need_it() {
    const FORMAT: Vk = Vk::R32_SFLOAT;
    let drawing = S::RENDER_TARGET | S::BLENDABLE | S::MIP_AUTOGEN;
    let multisampling = S::MULTISAMPLE_RENDERTARGET | S::MULTISAMPLE_RESOLVE | S::MULTISAMPLE_LOAD;
    for (device, lost) in [
        (Lacking(&[(FORMAT, Features::SAMPLED_IMAGE_FILTER_LINEAR)]), S::SHADER_SAMPLE | S::MIP_AUTOGEN),
        (Lacking(&[(FORMAT, Features::COLOR_ATTACHMENT_BLEND)]), S::BLENDABLE),
        (Lacking(&[(FORMAT, Features::COLOR_ATTACHMENT)]), drawing | multisampling),
        (Lacking(&[(FORMAT, Features::STORAGE_IMAGE)]), S::TYPED_UNORDERED_ACCESS_VIEW),
        (Lacking(&[(FORMAT, Features::UNIFORM_TEXEL_BUFFER)]), S::BUFFER),
        (Lacking(&[(FORMAT, Features::VERTEX_BUFFER)]), S::empty()),
        (Lacking(&[(Vk::D32_SFLOAT, EVERYTHING)]), S::SHADER_SAMPLE_COMPARISON | S::SHADER_GATHER_COMPARISON),
    ] {
        assert_eq!(support(&Lacking(&[]), F::R32_FLOAT) ^ support(&device, F::R32_FLOAT), lost);
    }
}

#[test]
fn multisampled_loads_need_every_count_that_has_quality_levels() {
    let device = Lacking(&[]);
    assert_eq!(quality_levels(&device, F::R8_UINT, 2), Ok(1));
    let loads = [F::R8_UINT, F::R8_SINT].map(|format| support(&device, format).contains(S::MULTISAMPLE_LOAD));
    assert_eq!(loads, [false, true]);
}

#[test]
fn a_device_without_bc_or_float_stencil_offers_neither() {
    let device = Lacking(&[
        (Vk::BC3_UNORM_BLOCK, EVERYTHING),
        (Vk::BC3_SRGB_BLOCK, EVERYTHING),
        (Vk::D32_SFLOAT_S8_UINT, EVERYTHING),
    ]);
    for format in [F::BC3_TYPELESS, F::BC3_UNORM, F::R32G8X24_TYPELESS, F::D32_FLOAT_S8X24_UINT] {
        assert_eq!((support(&device, format), quality_levels(&device, format, 1)), (S::empty(), Ok(0)));
        assert_eq!(ImageBacking::new(&device, format, B::empty()).unwrap_err().field(), "Format");
    }
}
