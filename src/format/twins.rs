//! The Vulkan formats that have the memory layouts of DXGI's, whatever the device.

use ash::vk::Format as Vk;

use super::source::{D24S8, Letters};
use crate::d3d::DxgiFormat as F;

/// The twin of a typed colour format. Vulkan names a packed format from its highest bits, and DXGI from its lowest.
#[inline]
pub(crate) fn twin(format: F) -> Option<Vk> {
    Some(match format {
        F::R32G32B32A32_FLOAT => Vk::R32G32B32A32_SFLOAT,
        F::R32G32B32A32_UINT => Vk::R32G32B32A32_UINT,
        F::R32G32B32A32_SINT => Vk::R32G32B32A32_SINT,
        F::R32G32B32_FLOAT => Vk::R32G32B32_SFLOAT,
        F::R32G32B32_UINT => Vk::R32G32B32_UINT,
        F::R32G32B32_SINT => Vk::R32G32B32_SINT,
        F::R16G16B16A16_FLOAT => Vk::R16G16B16A16_SFLOAT,
        F::R16G16B16A16_UNORM => Vk::R16G16B16A16_UNORM,
        F::R16G16B16A16_UINT => Vk::R16G16B16A16_UINT,
        F::R16G16B16A16_SNORM => Vk::R16G16B16A16_SNORM,
        F::R16G16B16A16_SINT => Vk::R16G16B16A16_SINT,
        F::R32G32_FLOAT => Vk::R32G32_SFLOAT,
        F::R32G32_UINT => Vk::R32G32_UINT,
        F::R32G32_SINT => Vk::R32G32_SINT,
        F::R10G10B10A2_UNORM => Vk::A2B10G10R10_UNORM_PACK32,
        F::R10G10B10A2_UINT => Vk::A2B10G10R10_UINT_PACK32,
        F::R11G11B10_FLOAT => Vk::B10G11R11_UFLOAT_PACK32,
        F::R8G8B8A8_UNORM => Vk::R8G8B8A8_UNORM,
        F::R8G8B8A8_UINT => Vk::R8G8B8A8_UINT,
        F::R8G8B8A8_SNORM => Vk::R8G8B8A8_SNORM,
        F::R8G8B8A8_SINT => Vk::R8G8B8A8_SINT,
        F::R16G16_FLOAT => Vk::R16G16_SFLOAT,
        F::R16G16_UNORM => Vk::R16G16_UNORM,
        F::R16G16_UINT => Vk::R16G16_UINT,
        F::R16G16_SNORM => Vk::R16G16_SNORM,
        F::R16G16_SINT => Vk::R16G16_SINT,
        F::R32_FLOAT => Vk::R32_SFLOAT,
        F::R32_UINT => Vk::R32_UINT,
        F::R32_SINT => Vk::R32_SINT,
        F::R8G8_UNORM => Vk::R8G8_UNORM,
        F::R8G8_UINT => Vk::R8G8_UINT,
        F::R8G8_SNORM => Vk::R8G8_SNORM,
        F::R8G8_SINT => Vk::R8G8_SINT,
        F::R16_FLOAT => Vk::R16_SFLOAT,
        F::R16_UNORM => Vk::R16_UNORM,
        F::R16_UINT => Vk::R16_UINT,
        F::R16_SNORM => Vk::R16_SNORM,
        F::R16_SINT => Vk::R16_SINT,
        F::R8_UNORM => Vk::R8_UNORM,
        F::R8_UINT => Vk::R8_UINT,
        F::R8_SNORM => Vk::R8_SNORM,
        F::R8_SINT => Vk::R8_SINT,
        F::B8G8R8A8_UNORM => Vk::B8G8R8A8_UNORM,
        F::R8G8B8A8_UNORM_SRGB => Vk::R8G8B8A8_SRGB,
        F::B8G8R8X8_UNORM => Vk::B8G8R8A8_UNORM,
        F::B8G8R8A8_UNORM_SRGB | F::B8G8R8X8_UNORM_SRGB => Vk::B8G8R8A8_SRGB,
        F::A8_UNORM => Vk::R8_UNORM,
        F::R9G9B9E5_SHAREDEXP => Vk::E5B9G9R9_UFLOAT_PACK32,
        F::B5G6R5_UNORM => Vk::R5G6B5_UNORM_PACK16,
        F::B5G5R5A1_UNORM => Vk::A1R5G5B5_UNORM_PACK16,
        F::B4G4R4A4_UNORM => Vk::A4R4G4B4_UNORM_PACK16,
        F::BC1_UNORM => Vk::BC1_RGBA_UNORM_BLOCK,
        F::BC1_UNORM_SRGB => Vk::BC1_RGBA_SRGB_BLOCK,
        F::BC2_UNORM => Vk::BC2_UNORM_BLOCK,
        F::BC2_UNORM_SRGB => Vk::BC2_SRGB_BLOCK,
        F::BC3_UNORM => Vk::BC3_UNORM_BLOCK,
        F::BC3_UNORM_SRGB => Vk::BC3_SRGB_BLOCK,
        F::BC4_UNORM => Vk::BC4_UNORM_BLOCK,
        F::BC4_SNORM => Vk::BC4_SNORM_BLOCK,
        F::BC5_UNORM => Vk::BC5_UNORM_BLOCK,
        F::BC5_SNORM => Vk::BC5_SNORM_BLOCK,
        F::BC6H_UF16 => Vk::BC6H_UFLOAT_BLOCK,
        F::BC6H_SF16 => Vk::BC6H_SFLOAT_BLOCK,
        F::BC7_UNORM => Vk::BC7_UNORM_BLOCK,
        F::BC7_UNORM_SRGB => Vk::BC7_SRGB_BLOCK,
        _ => return None,
    })
}

/// What a shader gets of a twin's channels.
pub(super) fn twin_letters(format: F) -> &'static Letters {
    match format {
        F::A8_UNORM => b"000R",
        F::B8G8R8X8_UNORM | F::B8G8R8X8_UNORM_SRGB => b"RGB1",
        _ => b"RGBA",
    }
}

/// What can stand in for a twin that the device lacks. A swizzle puts the channels in order, so only shaders can read
/// such an image. Every device can sample this one, while the twin needs Vulkan 1.3.
pub(super) fn stand_in(format: F) -> Option<(Vk, &'static Letters)> {
    (format == F::B4G4R4A4_UNORM).then_some((Vk::B4G4R4A4_UNORM_PACK16, b"GRAB"))
}

/// The candidates for the format of a depth-stencil view, in order.
pub(super) fn depth_candidates(format: F) -> &'static [Vk] {
    match format {
        F::D16_UNORM => &[Vk::D16_UNORM],
        F::D24_UNORM_S8_UINT => D24S8,
        F::D32_FLOAT => &[Vk::D32_SFLOAT],
        F::D32_FLOAT_S8X24_UINT => &[Vk::D32_SFLOAT_S8_UINT],
        _ => &[],
    }
}

impl F {
    /// The Vulkan format that backs a typed colour format, or that of a depth-stencil view, on a device that lacks
    /// nothing. [`Adapter::image_backing`](crate::Adapter::image_backing) answers for a real device.
    pub fn vk_twin(self) -> Option<Vk> {
        twin(self).or(depth_candidates(self).first().copied())
    }
}
