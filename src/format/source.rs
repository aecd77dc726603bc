//! What the format tables of Direct3D 9 and of DXGI share.

use ash::vk::{self, ComponentSwizzle as Swizzle, Format as Vk, FormatFeatureFlags as Features};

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

pub(crate) const D24S8: &[Vk] = &[Vk::D24_UNORM_S8_UINT, Vk::D32_SFLOAT_S8_UINT];

pub(crate) fn swizzle(letters: &[u8; 4]) -> [Swizzle; 4] {
    if letters == b"RGBA" {
        return [Swizzle::IDENTITY; 4];
    }
    letters.map(|letter| match letter {
        b'R' => Swizzle::R,
        b'G' => Swizzle::G,
        b'B' => Swizzle::B,
        b'A' => Swizzle::A,
        b'0' => Swizzle::ZERO,
        _ => Swizzle::ONE,
    })
}
