//! What a device's descriptors can do.

use ash::vk;

/// A number for each class of descriptor that Vulkan limits: samplers, sampled images, uniform buffers, storage buffers
/// and storage images.
pub(crate) type DescriptorCounts = [u32; 5];

/// The colour formats that Direct3D can compare against, besides the depth formats.
pub(crate) const COMPARED_COLOR_FORMATS: [vk::Format; 2] = [vk::Format::R16_UNORM, vk::Format::R32_SFLOAT];

/// The formats that Direct3D 10.1 filters, and that Vulkan does not require a linear filter for.
const OPTIONALLY_FILTERED: [vk::Format; 6] = [
    vk::Format::R16_UNORM,
    vk::Format::R16G16B16A16_UNORM,
    vk::Format::R32_SFLOAT,
    vk::Format::R32G32B32A32_SFLOAT,
    vk::Format::D16_UNORM,
    vk::Format::D32_SFLOAT,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SlotLimits {
    pub per_stage: DescriptorCounts,
    pub per_layout: DescriptorCounts,
    /// `maxPerStageResources`.
    pub stage_resources: u32,
    /// `maxFragmentCombinedOutputResources`.
    pub pixel_outputs: u32,
    pub max_constant_bytes: u64,
    pub max_storage_bytes: u64,
    pub constant_alignment: u64,
    pub storage_alignment: u64,
    /// `robustUniformBufferAccessSizeAlignment`, or 0 without `VK_EXT_robustness2`.
    pub robust_constant_step: u64,
    /// Whether each of `COMPARED_COLOR_FORMATS` has `SAMPLED_IMAGE_DEPTH_COMPARISON`.
    pub compares_color: [bool; 2],
    pub filters_direct3d_formats: bool,
}

impl SlotLimits {
    /// Direct3D 11.1's 16 samplers, 128 textures, 14 constant buffers and 64 UAVs. A texture or a UAV can be a storage
    /// buffer.
    const DIRECT3D: DescriptorCounts = [16, 128, 14, 128 + 64, 64];

    pub(super) fn new(
        limits: &vk::PhysicalDeviceLimits,
        properties: impl Fn(vk::Format) -> vk::FormatProperties,
    ) -> Self {
        let filters = |&format: &vk::Format| {
            properties(format).optimal_tiling_features.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR)
        };
        Self {
            per_stage: [
                limits.max_per_stage_descriptor_samplers,
                limits.max_per_stage_descriptor_sampled_images,
                limits.max_per_stage_descriptor_uniform_buffers,
                limits.max_per_stage_descriptor_storage_buffers,
                limits.max_per_stage_descriptor_storage_images,
            ],
            per_layout: [
                limits.max_descriptor_set_samplers,
                limits.max_descriptor_set_sampled_images,
                limits.max_descriptor_set_uniform_buffers,
                limits.max_descriptor_set_storage_buffers,
                limits.max_descriptor_set_storage_images,
            ],
            stage_resources: limits.max_per_stage_resources,
            pixel_outputs: limits.max_fragment_combined_output_resources,
            max_constant_bytes: limits.max_uniform_buffer_range.into(),
            max_storage_bytes: limits.max_storage_buffer_range.into(),
            constant_alignment: limits.min_uniform_buffer_offset_alignment.max(1),
            storage_alignment: limits.min_storage_buffer_offset_alignment.max(1),
            robust_constant_step: 0,
            compares_color: [false; 2],
            filters_direct3d_formats: OPTIONALLY_FILTERED.iter().all(filters),
        }
    }

    /// Whether all five stages can use all their slots at once.
    pub(super) fn has_every_slot(&self) -> bool {
        const STAGES: u32 = 5;
        const RESOURCES: u32 = 128 + 14 + 64 + 8;
        const PIXEL_OUTPUTS: u32 = 128 + 64 + 8;
        let has_class = |class: usize| {
            self.per_stage[class] >= Self::DIRECT3D[class] && self.per_layout[class] >= STAGES * Self::DIRECT3D[class]
        };
        (0..Self::DIRECT3D.len()).all(has_class)
            && self.stage_resources >= RESOURCES
            && self.pixel_outputs >= PIXEL_OUTPUTS
            && self.max_constant_bytes >= 1 << 16
    }
}

#[cfg(test)]
impl SlotLimits {
    pub(super) const DESKTOP: Self = Self {
        per_stage: [1 << 20; 5],
        per_layout: [1 << 20; 5],
        stage_resources: 1 << 20,
        pixel_outputs: 1 << 20,
        max_constant_bytes: 1 << 16,
        max_storage_bytes: 1 << 31,
        constant_alignment: 16,
        storage_alignment: 16,
        robust_constant_step: 16,
        compares_color: [true; 2],
        filters_direct3d_formats: true,
    };
}
