//! What the format tables of Direct3D 9 and of DXGI share.

use ash::vk::{self, ComponentSwizzle as Swizzle, Format as Vk, FormatFeatureFlags as Features};

/// A physical device's answers about formats. Images have optimal tiling.
pub(crate) trait FormatSource {
    /// Nothing is set for a format that the device does not know.
    fn properties(&self, format: Vk) -> vk::FormatProperties;

    /// The sample counts of such an image; none if there can be no such image. The device knows the format.
    fn sample_counts(
        &self,
        format: Vk,
        kind: vk::ImageType,
        usage: vk::ImageUsageFlags,
        flags: vk::ImageCreateFlags,
    ) -> vk::SampleCountFlags;

    fn features(&self, format: Vk) -> Features {
        self.properties(format).optimal_tiling_features
    }

    /// The candidate that backs a format: the first that has these features.
    fn first_with(&self, candidates: &[Vk], needed: Features) -> Option<Vk> {
        candidates.iter().copied().find(|&candidate| self.features(candidate).contains(needed))
    }

    /// The sample counts of a colour or depth-stencil attachment; none if the format can be neither.
    fn attachment_sample_counts(&self, format: Vk) -> vk::SampleCountFlags {
        let usage = match self.features(format) {
            features if features.contains(Features::COLOR_ATTACHMENT) => vk::ImageUsageFlags::COLOR_ATTACHMENT,
            features if features.contains(Features::DEPTH_STENCIL_ATTACHMENT) => {
                vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT
            }
            _ => return vk::SampleCountFlags::empty(),
        };
        self.sample_counts(format, vk::ImageType::TYPE_2D, usage, vk::ImageCreateFlags::empty())
    }
}

/// The candidates for 24-bit depth with stencil. Every device has one of the two.
pub(crate) const D24S8: &[Vk] = &[Vk::D24_UNORM_S8_UINT, Vk::D32_SFLOAT_S8_UINT];

/// What a shader gets in red, green, blue and alpha: a channel's initial, `0` or `1`.
pub(crate) type Letters = [u8; 4];

pub(crate) fn swizzle(letters: &Letters) -> [Swizzle; 4] {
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
