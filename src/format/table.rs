//! Which Vulkan format backs each Direct3D 9 format. Queries and hosts read this one table.

use ash::vk::{self, Format as Vk, FormatFeatureFlags as Features};

use crate::d3d::{D3d9Format as F, FormatClass};

/// A physical device's answers about formats, for optimal tiling.
pub(crate) trait FormatSource {
    fn features(&self, format: vk::Format) -> Features;
    /// The sample counts of an image with this type and usage; none if there can be no such image.
    fn sample_counts(
        &self,
        format: vk::Format,
        kind: vk::ImageType,
        usage: vk::ImageUsageFlags,
    ) -> vk::SampleCountFlags;
}

const D24S8: &[Vk] = &[Vk::D24_UNORM_S8_UINT, Vk::D32_SFLOAT_S8_UINT];
const D24: &[Vk] = &[Vk::X8_D24_UNORM_PACK32, Vk::D24_UNORM_S8_UINT, Vk::D32_SFLOAT];

/// The format, its bits per pixel (0 where that does not apply), its candidates in order, and their sRGB form.
///
/// A candidate has the format's memory layout, so some need a swizzle in the host's view. Formats with no such
/// Vulkan twin (palettes, YUV, mixed signs, 3-3-2) are not offered; nor are D32, D15S1, D24X4S4, RAWZ and the
/// lockable formats of Direct3D 9Ex.
const ROWS: &[(F, u8, &[Vk], Option<Vk>)] = &[
    (F::A8R8G8B8, 32, &[Vk::B8G8R8A8_UNORM], Some(Vk::B8G8R8A8_SRGB)),
    (F::X8R8G8B8, 32, &[Vk::B8G8R8A8_UNORM], Some(Vk::B8G8R8A8_SRGB)),
    (F::A8B8G8R8, 32, &[Vk::R8G8B8A8_UNORM], Some(Vk::R8G8B8A8_SRGB)),
    (F::X8B8G8R8, 32, &[Vk::R8G8B8A8_UNORM], Some(Vk::R8G8B8A8_SRGB)),
    (F::R8G8B8, 24, &[Vk::B8G8R8_UNORM], Some(Vk::B8G8R8_SRGB)),
    (F::R5G6B5, 16, &[Vk::R5G6B5_UNORM_PACK16], None),
    (F::X1R5G5B5, 16, &[Vk::A1R5G5B5_UNORM_PACK16], None),
    (F::A1R5G5B5, 16, &[Vk::A1R5G5B5_UNORM_PACK16], None),
    (F::A4R4G4B4, 16, &[Vk::A4R4G4B4_UNORM_PACK16], None),
    (F::X4R4G4B4, 16, &[Vk::A4R4G4B4_UNORM_PACK16], None),
    (F::A2B10G10R10, 32, &[Vk::A2B10G10R10_UNORM_PACK32], None),
    (F::A2R10G10B10, 32, &[Vk::A2R10G10B10_UNORM_PACK32], None),
    (F::G16R16, 32, &[Vk::R16G16_UNORM], None),
    (F::A16B16G16R16, 64, &[Vk::R16G16B16A16_UNORM], None),
    (F::A8, 8, &[Vk::R8_UNORM], None),
    (F::L8, 8, &[Vk::R8_UNORM], Some(Vk::R8_SRGB)),
    (F::A8L8, 16, &[Vk::R8G8_UNORM], None),
    (F::A4L4, 8, &[Vk::R4G4_UNORM_PACK8], None),
    (F::L16, 16, &[Vk::R16_UNORM], None),
    (F::V8U8, 16, &[Vk::R8G8_SNORM], None),
    (F::Q8W8V8U8, 32, &[Vk::R8G8B8A8_SNORM], None),
    (F::V16U16, 32, &[Vk::R16G16_SNORM], None),
    (F::Q16W16V16U16, 64, &[Vk::R16G16B16A16_SNORM], None),
    (F::R16F, 16, &[Vk::R16_SFLOAT], None),
    (F::G16R16F, 32, &[Vk::R16G16_SFLOAT], None),
    (F::A16B16G16R16F, 64, &[Vk::R16G16B16A16_SFLOAT], None),
    (F::R32F, 32, &[Vk::R32_SFLOAT], None),
    (F::G32R32F, 64, &[Vk::R32G32_SFLOAT], None),
    (F::A32B32G32R32F, 128, &[Vk::R32G32B32A32_SFLOAT], None),
    (F::DXT1, 0, &[Vk::BC1_RGBA_UNORM_BLOCK], Some(Vk::BC1_RGBA_SRGB_BLOCK)),
    (F::DXT2, 0, &[Vk::BC2_UNORM_BLOCK], Some(Vk::BC2_SRGB_BLOCK)),
    (F::DXT3, 0, &[Vk::BC2_UNORM_BLOCK], Some(Vk::BC2_SRGB_BLOCK)),
    (F::DXT4, 0, &[Vk::BC3_UNORM_BLOCK], Some(Vk::BC3_SRGB_BLOCK)),
    (F::DXT5, 0, &[Vk::BC3_UNORM_BLOCK], Some(Vk::BC3_SRGB_BLOCK)),
    (F::D16, 16, &[Vk::D16_UNORM], None),
    (F::D16_LOCKABLE, 16, &[Vk::D16_UNORM], None),
    (F::DF16, 16, &[Vk::D16_UNORM], None),
    (F::D24S8, 32, D24S8, None),
    (F::INTZ, 32, D24S8, None),
    (F::D24X8, 32, D24, None),
    (F::DF24, 32, D24, None),
    (F::D32F_LOCKABLE, 32, &[Vk::D32_SFLOAT], None),
    (F::D24FS8, 32, &[Vk::D32_SFLOAT_S8_UINT], None),
];

/// What one device can do with one format.
#[derive(Clone, Copy, Debug)]
pub(super) struct Backing {
    pub format: F,
    pub bits: u8,
    pub vk_format: Vk,
    pub features: Features,
    pub srgb_format: Option<Vk>,
    pub srgb_features: Features,
    /// The sample counts of an attachment; none if the format cannot be one.
    pub samples: vk::SampleCountFlags,
    pub volume: bool,
    pub depth: bool,
}

impl Backing {
    pub(super) fn is_render_target(&self) -> bool {
        !self.depth && !self.samples.is_empty()
    }
}

/// The formats that one adapter offers.
#[derive(Clone, Debug)]
pub(crate) struct FormatTable {
    backings: Vec<Backing>,
    pub(super) null_samples: vk::SampleCountFlags,
}

impl FormatTable {
    /// `null_samples` are the counts that the `NULL` target has.
    pub(crate) fn new(source: &impl FormatSource, null_samples: vk::SampleCountFlags) -> Self {
        let backings = ROWS.iter().filter_map(|&(format, bits, candidates, srgb_format)| {
            let class = format.class();
            let depth = matches!(class, Some(FormatClass::Depth { .. }));
            let (needed, attachment, usage) = if depth {
                let attachment = Features::DEPTH_STENCIL_ATTACHMENT;
                (attachment, attachment, vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT)
            } else {
                (Features::SAMPLED_IMAGE, Features::COLOR_ATTACHMENT, vk::ImageUsageFlags::COLOR_ATTACHMENT)
            };
            let &vk_format = candidates.iter().find(|&&candidate| source.features(candidate).contains(needed))?;
            let features = source.features(vk_format);
            let attachable = class.is_some() && features.contains(attachment);
            Some(Backing {
                format,
                bits,
                vk_format,
                features,
                srgb_format,
                srgb_features: srgb_format.map(|srgb| source.features(srgb)).unwrap_or_default(),
                samples: if attachable {
                    source.sample_counts(vk_format, vk::ImageType::TYPE_2D, usage)
                } else {
                    Default::default()
                },
                volume: !depth
                    && !source
                        .sample_counts(vk_format, vk::ImageType::TYPE_3D, vk::ImageUsageFlags::SAMPLED)
                        .is_empty(),
                depth,
            })
        });
        Self { backings: backings.collect(), null_samples }
    }

    pub(super) fn backing(&self, format: F) -> Option<&Backing> {
        self.backings.iter().find(|backing| backing.format == format)
    }
}
