//! What a device's vertex input can do.

use ash::vk::{self, Format as F};

/// The vertex formats of Direct3D 9 to 11 that Vulkan does not require.
const OPTIONAL_FORMATS: [F; 7] = [
    F::R8G8B8A8_USCALED,
    F::R16G16_SSCALED,
    F::R16G16B16A16_SSCALED,
    F::A2B10G10R10_USCALED_PACK32,
    F::A2B10G10R10_SNORM_PACK32,
    F::A2B10G10R10_UINT_PACK32,
    F::B10G11R11_UFLOAT_PACK32,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VertexLimits {
    pub attributes: u32,
    pub bindings: u32,
    pub max_offset: u32,
    pub max_stride: u32,
    /// `minVertexInputBindingStrideAlignment` on a portability device, and else 1.
    pub stride_alignment: u32,
    pub max_divisor: u32,
    /// `supportsNonZeroFirstInstance`.
    pub divides_from_any_instance: bool,
    /// A bit for each `VkFormat` that can be fetched. The compressed formats and all later ones cannot.
    formats: u128,
}

impl VertexLimits {
    pub(super) fn new(limits: &vk::PhysicalDeviceLimits, properties: impl Fn(F) -> vk::FormatProperties) -> Self {
        let can_fetch =
            |&raw: &i32| properties(F::from_raw(raw)).buffer_features.contains(vk::FormatFeatureFlags::VERTEX_BUFFER);
        let uncompressed = F::R4G4_UNORM_PACK8.as_raw()..=F::E5B9G9R9_UFLOAT_PACK32.as_raw();
        Self {
            attributes: limits.max_vertex_input_attributes,
            bindings: limits.max_vertex_input_bindings,
            max_offset: limits.max_vertex_input_attribute_offset,
            max_stride: limits.max_vertex_input_binding_stride,
            stride_alignment: 1,
            max_divisor: 1,
            divides_from_any_instance: true,
            formats: uncompressed.filter(can_fetch).fold(0, |formats, raw| formats | 1 << raw),
        }
    }

    pub(crate) fn can_fetch(&self, format: F) -> bool {
        self.formats.checked_shr(format.as_raw() as u32).is_some_and(|bits| bits & 1 != 0)
    }

    pub(super) fn has_direct3d_formats(&self) -> bool {
        OPTIONAL_FORMATS.iter().all(|&format| self.can_fetch(format))
    }
}

#[cfg(test)]
impl VertexLimits {
    pub(super) const DESKTOP: Self = Self {
        attributes: 32,
        bindings: 32,
        max_offset: 2047,
        max_stride: 2048,
        stride_alignment: 1,
        max_divisor: u32::MAX,
        divides_from_any_instance: true,
        formats: u128::MAX,
    };
}
