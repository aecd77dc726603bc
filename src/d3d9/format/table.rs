//! Which Vulkan format backs each Direct3D 9 format. Queries and hosts read this one table.

use ash::vk::{self, ComponentSwizzle as Swizzle, Format as Vk, FormatFeatureFlags as Features};

use crate::d3d::{D3d9Format as F, FormatClass, InvalidField};
use crate::format::{D24S8, FormatSource, Letters, swizzle};

const D24: &[Vk] = &[Vk::X8_D24_UNORM_PACK32, Vk::D24_UNORM_S8_UINT, Vk::D32_SFLOAT];

/// The format, its bits per pixel (0 where that does not apply), its candidates in order, their sRGB form, and what a
/// shader gets in red, green, blue and alpha.
type Row = (F, u8, &'static [Vk], Option<Vk>, &'static Letters);

/// A candidate has the format's memory layout. Windows drivers no longer offer palettes, 3-3-2, R8G8B8, D32, D15S1,
/// D24X4S4, RAWZ or the lockable formats of Direct3D 9Ex, and neither does this.
const ROWS: &[Row] = &[
    (F::A8R8G8B8, 32, &[Vk::B8G8R8A8_UNORM], Some(Vk::B8G8R8A8_SRGB), b"RGBA"),
    (F::X8R8G8B8, 32, &[Vk::B8G8R8A8_UNORM], Some(Vk::B8G8R8A8_SRGB), b"RGB1"),
    (F::A8B8G8R8, 32, &[Vk::R8G8B8A8_UNORM], Some(Vk::R8G8B8A8_SRGB), b"RGBA"),
    (F::X8B8G8R8, 32, &[Vk::R8G8B8A8_UNORM], Some(Vk::R8G8B8A8_SRGB), b"RGB1"),
    (F::R5G6B5, 16, &[Vk::R5G6B5_UNORM_PACK16], None, b"RGBA"),
    (F::X1R5G5B5, 16, &[Vk::A1R5G5B5_UNORM_PACK16], None, b"RGB1"),
    (F::A1R5G5B5, 16, &[Vk::A1R5G5B5_UNORM_PACK16], None, b"RGBA"),
    (F::A4R4G4B4, 16, &[Vk::A4R4G4B4_UNORM_PACK16], None, b"RGBA"),
    (F::X4R4G4B4, 16, &[Vk::A4R4G4B4_UNORM_PACK16], None, b"RGB1"),
    (F::A2B10G10R10, 32, &[Vk::A2B10G10R10_UNORM_PACK32], None, b"RGBA"),
    (F::A2R10G10B10, 32, &[Vk::A2R10G10B10_UNORM_PACK32], None, b"RGBA"),
    (F::G16R16, 32, &[Vk::R16G16_UNORM], None, b"RG11"),
    (F::A16B16G16R16, 64, &[Vk::R16G16B16A16_UNORM], None, b"RGBA"),
    (F::A8, 8, &[Vk::R8_UNORM], None, b"000R"),
    (F::L8, 8, &[Vk::R8_UNORM], Some(Vk::R8_SRGB), b"RRR1"),
    (F::A8L8, 16, &[Vk::R8G8_UNORM], None, b"RRRG"),
    (F::A4L4, 8, &[Vk::R4G4_UNORM_PACK8], None, b"GGGR"),
    (F::L16, 16, &[Vk::R16_UNORM], None, b"RRR1"),
    (F::V8U8, 16, &[Vk::R8G8_SNORM], None, b"RG11"),
    (F::Q8W8V8U8, 32, &[Vk::R8G8B8A8_SNORM], None, b"RGBA"),
    (F::V16U16, 32, &[Vk::R16G16_SNORM], None, b"RG11"),
    (F::Q16W16V16U16, 64, &[Vk::R16G16B16A16_SNORM], None, b"RGBA"),
    (F::R16F, 16, &[Vk::R16_SFLOAT], None, b"R111"),
    (F::G16R16F, 32, &[Vk::R16G16_SFLOAT], None, b"RG11"),
    (F::A16B16G16R16F, 64, &[Vk::R16G16B16A16_SFLOAT], None, b"RGBA"),
    (F::R32F, 32, &[Vk::R32_SFLOAT], None, b"R111"),
    (F::G32R32F, 64, &[Vk::R32G32_SFLOAT], None, b"RG11"),
    (F::A32B32G32R32F, 128, &[Vk::R32G32B32A32_SFLOAT], None, b"RGBA"),
    (F::DXT1, 0, &[Vk::BC1_RGBA_UNORM_BLOCK], Some(Vk::BC1_RGBA_SRGB_BLOCK), b"RGBA"),
    (F::DXT2, 0, &[Vk::BC2_UNORM_BLOCK], Some(Vk::BC2_SRGB_BLOCK), b"RGBA"),
    (F::DXT3, 0, &[Vk::BC2_UNORM_BLOCK], Some(Vk::BC2_SRGB_BLOCK), b"RGBA"),
    (F::DXT4, 0, &[Vk::BC3_UNORM_BLOCK], Some(Vk::BC3_SRGB_BLOCK), b"RGBA"),
    (F::DXT5, 0, &[Vk::BC3_UNORM_BLOCK], Some(Vk::BC3_SRGB_BLOCK), b"RGBA"),
    (F::ATI1, 0, &[Vk::BC4_UNORM_BLOCK], None, b"R001"),
    (F::ATI2, 0, &[Vk::BC5_UNORM_BLOCK], None, b"GR11"),
    (F::D16, 16, &[Vk::D16_UNORM], None, b"RRRR"),
    (F::D16_LOCKABLE, 16, &[Vk::D16_UNORM], None, b"RRRR"),
    // Vulkan leaves a swizzle of ONE undefined on depth, whose alpha is 1 anyway.
    (F::DF16, 16, &[Vk::D16_UNORM], None, b"R00A"),
    (F::D24S8, 32, D24S8, None, b"RRRR"),
    (F::INTZ, 32, D24S8, None, b"RRRR"),
    (F::D24X8, 32, D24, None, b"RRRR"),
    (F::DF24, 32, D24, None, b"R00A"),
    (F::D32F_LOCKABLE, 32, &[Vk::D32_SFLOAT], None, b"RRRR"),
    (F::D24FS8, 32, &[Vk::D32_SFLOAT_S8_UINT], None, b"RRRR"),
];

/// The formats that Vulkan has no twin of, with what a host converts them to.
const CONVERTED: &[Row] = &[
    (F::YUY2, 0, &[Vk::B8G8R8A8_UNORM], None, b"RGB1"),
    (F::UYVY, 0, &[Vk::B8G8R8A8_UNORM], None, b"RGB1"),
    (F::YV12, 0, &[Vk::B8G8R8A8_UNORM], None, b"RGB1"),
    (F::NV12, 0, &[Vk::B8G8R8A8_UNORM], None, b"RGB1"),
    (F::R8G8_B8G8, 0, &[Vk::B8G8R8A8_UNORM], None, b"RGB1"),
    (F::G8R8_G8B8, 0, &[Vk::B8G8R8A8_UNORM], None, b"RGB1"),
    (F::L6V5U5, 16, &[Vk::R16G16B16A16_SFLOAT], None, b"RGB1"),
    (F::X8L8V8U8, 32, &[Vk::R16G16B16A16_SFLOAT], None, b"RGB1"),
    (F::A2W10V10U10, 32, &[Vk::R16G16B16A16_SFLOAT], None, b"RGBA"),
];

/// The host's choices among the answers.
#[derive(Clone, Debug, Default)]
pub(crate) struct FormatPolicy {
    pub no_mixed_depths: bool,
    converted: Vec<F>,
}

impl FormatPolicy {
    pub(crate) fn set_converted(&mut self, format: F, converted: bool) -> Result<(), InvalidField> {
        let allowed = "YUY2, UYVY, YV12, NV12, R8G8_B8G8, G8R8_G8B8, L6V5U5, X8L8V8U8 or A2W10V10U10";
        InvalidField::unless(needs_conversion(format), "format", format, allowed)?;
        self.converted.retain(|&other| other != format);
        self.converted.extend(converted.then_some(format));
        Ok(())
    }

    pub(in crate::d3d9) fn allows(&self, format: F) -> bool {
        !needs_conversion(format) || self.converted.contains(&format)
    }
}

fn needs_conversion(format: F) -> bool {
    CONVERTED.iter().any(|row| row.0 == format)
}

/// The Vulkan format that has the memory layout of a colour format, whatever the device.
#[inline]
pub(crate) fn color_twin(format: F) -> Option<Vk> {
    let (_, _, candidates, ..) = ROWS.iter().find(|row| row.0 == format)?;
    candidates.first().copied()
}

/// What one device can do with one format.
#[derive(Clone, Copy, Debug)]
pub(in crate::d3d9) struct Backing {
    pub format: F,
    pub bits: u8,
    pub vk_format: Vk,
    pub swizzle: [Swizzle; 4],
    pub features: Features,
    pub srgb_format: Option<Vk>,
    pub srgb_features: Features,
    /// The sample counts of an attachment; none if the format cannot be one.
    pub samples: vk::SampleCountFlags,
    pub volume: bool,
    pub depth: bool,
}

impl Backing {
    pub(in crate::d3d9) fn is_render_target(&self) -> bool {
        !self.depth && !self.samples.is_empty()
    }

    /// Reading it always compares. The vendors' depth formats give the depth itself.
    pub(in crate::d3d9) fn is_shadow(&self) -> bool {
        self.depth && !matches!(self.format, F::INTZ | F::DF16 | F::DF24)
    }

    /// Vulkan filters the comparisons of every depth format.
    pub(in crate::d3d9) fn filters(&self) -> bool {
        self.is_shadow() || self.features.contains(Features::SAMPLED_IMAGE_FILTER_LINEAR)
    }

    pub(in crate::d3d9) fn reads_srgb(&self) -> bool {
        self.srgb_features.contains(Features::SAMPLED_IMAGE)
    }

    pub(in crate::d3d9) fn writes_srgb(&self) -> bool {
        self.is_render_target() && self.srgb_features.contains(Features::COLOR_ATTACHMENT)
    }
}

/// The formats that one adapter offers.
#[derive(Clone, Debug)]
pub(crate) struct FormatTable {
    backings: Vec<Backing>,
    pub(in crate::d3d9) null_samples: vk::SampleCountFlags,
}

impl FormatTable {
    /// `null_samples` are the counts that the `NULL` target has.
    pub(crate) fn new(source: &impl FormatSource, null_samples: vk::SampleCountFlags) -> Self {
        let backings = ROWS.iter().chain(CONVERTED).filter_map(|&(format, bits, candidates, srgb_format, letters)| {
            let class = format.class();
            let depth = matches!(class, Some(FormatClass::Depth { .. }));
            let needed = if depth { Features::DEPTH_STENCIL_ATTACHMENT } else { Features::SAMPLED_IMAGE };
            let vk_format = source.first_with(candidates, needed)?;
            let (kind, usage) = (vk::ImageType::TYPE_3D, vk::ImageUsageFlags::SAMPLED);
            Some(Backing {
                format,
                bits,
                vk_format,
                swizzle: swizzle(letters),
                features: source.features(vk_format),
                srgb_format,
                srgb_features: srgb_format.map(|srgb| source.features(srgb)).unwrap_or_default(),
                samples: class.map(|_| source.attachment_sample_counts(vk_format)).unwrap_or_default(),
                volume: !depth && !source.sample_counts(vk_format, kind, usage, Default::default()).is_empty(),
                depth,
            })
        });
        Self { backings: backings.collect(), null_samples }
    }

    pub(in crate::d3d9) fn backing(&self, format: F) -> Option<&Backing> {
        self.backings.iter().find(|backing| backing.format == format)
    }
}
