//! The device limits that the translation heeds.

use ash::vk;

use super::rasterization::LineWidths;
use super::slot_limits::SlotLimits;
use super::vertex_limits::VertexLimits;
use super::{Faults, Quirks};

/// The limits of a device that matter to Direct3D's states. The names are Vulkan's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// How many `VkSampler`s can exist.
    pub max_sampler_allocation_count: u32,
    /// How many of them can have a custom border colour.
    pub max_custom_border_color_samplers: u32,
    /// The largest absolute LOD bias; 0 on a portability device without `samplerMipLodBias`.
    pub max_sampler_lod_bias: f32,
    /// The highest degree of anisotropy.
    pub max_sampler_anisotropy: f32,
    /// The fractional bits of a vertex position. Direct3D has 8.
    pub sub_pixel_precision_bits: u32,
    /// The sample counts, with the standard pattern, of a pass without attachments.
    pub framebuffer_no_attachments_sample_counts: vk::SampleCountFlags,
    /// The sample counts, with the standard pattern, of colour attachments.
    pub framebuffer_color_sample_counts: vk::SampleCountFlags,
    /// The sample counts whose locations can be moved within a pass.
    pub sample_location_sample_counts: vk::SampleCountFlags,
    /// Direct3D's `ConservativeRasterizationTier`, from 1 to 3. It is 0 without the feature.
    pub conservative_rasterization_tier: u32,
    /// An adapter has those that d3dstate knows of its driver, and a device those that are in force.
    pub quirks: Quirks,
    pub(crate) faults: Faults,
    /// Whether conservative rasterization keeps every rule of its tier.
    pub(crate) meets_conservative_tier: bool,
    pub(crate) vertex: VertexLimits,
    pub(crate) slots: SlotLimits,
    pub(crate) strict_lines: bool,
    pub(crate) line_widths: LineWidths,
    pub(crate) max_viewport_dimensions: [u32; 2],
    pub(crate) viewport_bounds_range: [f32; 2],
    pub(crate) max_color_attachments: u32,
    /// How many components a geometry shader can read and write, and a fragment shader read.
    pub(crate) geometry_components: [u32; 3],
    pub(crate) max_vertex_output_components: u32,
    pub(crate) max_tessellation_evaluation_output_components: u32,
    pub(crate) max_geometry_total_output_components: u32,
    /// Whether the device has `VK_KHR_portability_subset`, and so may lack parts of Vulkan 1.0.
    pub(crate) portability_subset: bool,
    /// Whether a pixel shader's library decides alone how its inputs are interpolated.
    pub(crate) independent_interpolation: bool,
    /// `transformFeedbackPreservesTriangleFanProvokingVertex`.
    pub(crate) preserves_fan_order: bool,
    /// Whether D24 formats have to be backed by 32-bit floats.
    pub(crate) lacks_d24: bool,
}

impl Limits {
    /// These limits with a host's budgets for samplers. `u32::MAX` is the default budget, which leaves a sixteenth of the
    /// limit, and at most 64, to the samplers that the host creates itself.
    pub(crate) fn with_sampler_budgets(self, samplers: u32, custom_borders: u32) -> Self {
        let budget =
            |limit: u32, asked| if asked == u32::MAX { limit - (limit / 16).min(64) } else { limit.min(asked) };
        Self {
            max_sampler_allocation_count: budget(self.max_sampler_allocation_count, samplers),
            max_custom_border_color_samplers: budget(self.max_custom_border_color_samplers, custom_borders),
            ..self
        }
    }
}

#[cfg(test)]
impl Limits {
    /// A generous desktop device, for tests to lower.
    pub(crate) const DESKTOP: Self = Self {
        max_sampler_allocation_count: 65536,
        max_custom_border_color_samplers: 4096,
        max_sampler_lod_bias: 16.0,
        max_sampler_anisotropy: 16.0,
        sub_pixel_precision_bits: 8,
        framebuffer_no_attachments_sample_counts: vk::SampleCountFlags::from_raw(0x1f),
        framebuffer_color_sample_counts: vk::SampleCountFlags::from_raw(0xf),
        sample_location_sample_counts: vk::SampleCountFlags::from_raw(0xf),
        conservative_rasterization_tier: 3,
        meets_conservative_tier: true,
        strict_lines: true,
        line_widths: LineWidths { range: [1.0, 8.0], step: 0.0 },
        max_viewport_dimensions: [16384; 2],
        viewport_bounds_range: [-32768.0, 32767.0],
        max_color_attachments: 8,
        geometry_components: [64, 128, 128],
        max_vertex_output_components: 128,
        max_tessellation_evaluation_output_components: 128,
        max_geometry_total_output_components: 1024,
        independent_interpolation: true,
        preserves_fan_order: true,
        lacks_d24: false,
        quirks: Quirks::NONE,
        faults: Faults::NONE,
        vertex: VertexLimits::DESKTOP,
        slots: SlotLimits::DESKTOP,
        portability_subset: false,
    };
}
