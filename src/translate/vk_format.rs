//! What the translation has to know of the Vulkan formats that back Direct3D's.

use std::ops::RangeInclusive;

use ash::vk::Format as F;

use crate::d3d::{DxgiFormat, FormatClass, ViewFormat};
use crate::d3d9::format::color_twin;
use crate::format::twin;

/// How a colour format's channels are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    Unorm,
    Snorm,
    Srgb,
    Uint,
    Sint,
    Ufloat,
    /// Floats, and whatever Direct3D has no twin of.
    Other,
}

/// The channels of a colour format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Channels {
    pub number: Number,
    /// The size of red, green, blue and alpha; 0 for a channel that the format lacks.
    pub bits: [u8; 4],
}

const PLAIN_8: &[Number] =
    &[Number::Unorm, Number::Snorm, Number::Other, Number::Other, Number::Uint, Number::Sint, Number::Srgb];
const PLAIN_16: &[Number] =
    &[Number::Unorm, Number::Snorm, Number::Other, Number::Other, Number::Uint, Number::Sint, Number::Other];
const PLAIN_32: &[Number] = &[Number::Uint, Number::Sint, Number::Other];
const UNORM: &[Number] = &[Number::Unorm];
const UNORM_SRGB: &[Number] = &[Number::Unorm, Number::Srgb];
const UNORM_SNORM: &[Number] = &[Number::Unorm, Number::Snorm];

/// Runs of consecutive formats with the same channels, whose number types repeat in this order.
const RUNS: &[(RangeInclusive<F>, [u8; 4], &[Number])] = &[
    (F::R4G4_UNORM_PACK8..=F::R4G4_UNORM_PACK8, [4, 4, 0, 0], UNORM),
    (F::R4G4B4A4_UNORM_PACK16..=F::B4G4R4A4_UNORM_PACK16, [4; 4], UNORM),
    (F::R5G6B5_UNORM_PACK16..=F::B5G6R5_UNORM_PACK16, [5, 6, 5, 0], UNORM),
    (F::R5G5B5A1_UNORM_PACK16..=F::A1R5G5B5_UNORM_PACK16, [5, 5, 5, 1], UNORM),
    (F::R8_UNORM..=F::R8_SRGB, [8, 0, 0, 0], PLAIN_8),
    (F::R8G8_UNORM..=F::R8G8_SRGB, [8, 8, 0, 0], PLAIN_8),
    (F::R8G8B8_UNORM..=F::B8G8R8_SRGB, [8, 8, 8, 0], PLAIN_8),
    (F::R8G8B8A8_UNORM..=F::A8B8G8R8_SRGB_PACK32, [8; 4], PLAIN_8),
    (F::A2R10G10B10_UNORM_PACK32..=F::A2R10G10B10_SINT_PACK32, [10, 10, 10, 2], PLAIN_8),
    (F::A2B10G10R10_UNORM_PACK32..=F::A2B10G10R10_SINT_PACK32, [10, 10, 10, 2], PLAIN_8),
    (F::R16_UNORM..=F::R16_SFLOAT, [16, 0, 0, 0], PLAIN_16),
    (F::R16G16_UNORM..=F::R16G16_SFLOAT, [16, 16, 0, 0], PLAIN_16),
    (F::R16G16B16_UNORM..=F::R16G16B16_SFLOAT, [16, 16, 16, 0], PLAIN_16),
    (F::R16G16B16A16_UNORM..=F::R16G16B16A16_SFLOAT, [16; 4], PLAIN_16),
    (F::R32_UINT..=F::R32_SFLOAT, [32, 0, 0, 0], PLAIN_32),
    (F::R32G32_UINT..=F::R32G32_SFLOAT, [32, 32, 0, 0], PLAIN_32),
    (F::R32G32B32_UINT..=F::R32G32B32_SFLOAT, [32, 32, 32, 0], PLAIN_32),
    (F::R32G32B32A32_UINT..=F::R32G32B32A32_SFLOAT, [32; 4], PLAIN_32),
    (F::B10G11R11_UFLOAT_PACK32..=F::E5B9G9R9_UFLOAT_PACK32, [11, 11, 10, 0], &[Number::Ufloat]),
    (F::BC1_RGB_UNORM_BLOCK..=F::BC1_RGB_SRGB_BLOCK, [8, 8, 8, 0], UNORM_SRGB),
    (F::BC1_RGBA_UNORM_BLOCK..=F::BC3_SRGB_BLOCK, [8; 4], UNORM_SRGB),
    (F::BC4_UNORM_BLOCK..=F::BC4_SNORM_BLOCK, [8, 0, 0, 0], UNORM_SNORM),
    (F::BC5_UNORM_BLOCK..=F::BC5_SNORM_BLOCK, [8, 8, 0, 0], UNORM_SNORM),
    (F::BC6H_UFLOAT_BLOCK..=F::BC6H_SFLOAT_BLOCK, [16, 16, 16, 0], &[Number::Ufloat, Number::Other]),
    (F::BC7_UNORM_BLOCK..=F::BC7_SRGB_BLOCK, [8; 4], UNORM_SRGB),
    (F::ETC2_R8G8B8_UNORM_BLOCK..=F::ETC2_R8G8B8_SRGB_BLOCK, [8, 8, 8, 0], UNORM_SRGB),
    (F::ETC2_R8G8B8A1_UNORM_BLOCK..=F::ETC2_R8G8B8A8_SRGB_BLOCK, [8; 4], UNORM_SRGB),
    (F::ASTC_4X4_UNORM_BLOCK..=F::ASTC_12X12_SRGB_BLOCK, [8; 4], UNORM_SRGB),
    (F::A4R4G4B4_UNORM_PACK16..=F::A4B4G4R4_UNORM_PACK16, [4; 4], UNORM),
    (F::A1B5G5R5_UNORM_PACK16_KHR..=F::A1B5G5R5_UNORM_PACK16_KHR, [5, 5, 5, 1], UNORM),
    (F::A8_UNORM_KHR..=F::A8_UNORM_KHR, [0, 0, 0, 8], UNORM),
];

impl Channels {
    /// Any other format counts as four floats.
    pub(super) fn of(format: F) -> Self {
        Self::known(format).unwrap_or(Self { number: Number::Other, bits: [32; 4] })
    }

    fn known(format: F) -> Option<Self> {
        let (run, bits, numbers) = RUNS.iter().find(|(run, ..)| run.contains(&format))?;
        Some(Self { number: numbers[(format.as_raw() - run.start().as_raw()) as usize % numbers.len()], bits: *bits })
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.bits[3] > 0
    }
}

/// Whether a render target behaves as `format` when its view has `backing`. The backing needs the format's type of
/// number and each of its channels, in any order and with as many bits or more.
#[inline]
pub(super) fn can_back_target(format: ViewFormat, backing: F) -> bool {
    let twin = match format {
        ViewFormat::Dxgi(format) => twin(format),
        ViewFormat::D3d9(format) => color_twin(format),
    };
    twin.is_some_and(|twin| twin == backing || can_replace(format, Channels::of(twin), backing))
}

fn can_replace(format: ViewFormat, mut needed: Channels, backing: F) -> bool {
    let Some(offered) = Channels::known(backing) else { return false };
    if format.is_alpha_only() && offered.has_alpha() {
        // The twin stores alpha in red.
        needed.bits.swap(0, 3);
    } else if matches!(format.class(), Some(FormatClass::Color { alpha: false, .. })) {
        needed.bits[3] = 0;
    }

    // Direct3D 9 writes sRGB by a render state, for which the host binds an sRGB view of the same target.
    let is_srgb_write =
        matches!(format, ViewFormat::D3d9(_)) && (needed.number, offered.number) == (Number::Unorm, Number::Srgb);
    // A wider integer would keep values, and the results of logic ops, that the format cannot hold.
    let is_integer = matches!(needed.number, Number::Uint | Number::Sint);
    let holds = |(needed, offered): (u8, u8)| needed == 0 || needed == offered || needed < offered && !is_integer;
    (needed.number == offered.number || is_srgb_write) && needed.bits.into_iter().zip(offered.bits).all(holds)
}

impl DxgiFormat {
    /// The Vulkan format that reads a vertex element as this one does, or `None` for a format that an input layout
    /// cannot have. A device need not be able to fetch every such format.
    pub fn vk_vertex_format(self) -> Option<F> {
        twin(self).filter(|_| self.is_for_buffers())
    }
}
