//! What a host can set on a device, and what it can read back.

use ash::vk;

use crate::caps::VulkanFeatures;
use crate::d3d::{FeatureLevel, InvalidField};

/// Options of a [`Device`](crate::Device). Start from the default and set fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Features to leave unused even if they are there.
    pub disabled_features: VulkanFeatures,
    /// How many `VkSampler`s may exist, at most the device's limit. Lower it to leave room for the host's own.
    pub max_samplers: u32,
    /// How many of them may have a custom border colour, at most the device's limit.
    pub max_custom_border_samplers: u32,
    /// How many pipelines are kept, 4096 by default. Beyond it the one used longest ago goes, once its last
    /// submission has completed.
    pub max_pipelines: u32,
    /// The host's cache for compiling pipelines, or null. It must not be externally synchronised.
    pub pipeline_cache: vk::PipelineCache,
    /// The Direct3D device's level, 11_1 by default. Below 11_0 a viewport has whole pixels and half the range. Below
    /// 10_1, `MultisampleEnable` false also samples triangles and points at the centre.
    pub feature_level: FeatureLevel,
    /// Whether a pixel shader may be edited where nothing else gives Direct3D's depth bias. True by default. Such a
    /// draw writes its depth, and so loses the early depth test.
    pub depth_bias_edits: bool,
}

impl Default for DeviceOptions {
    fn default() -> Self {
        Self {
            disabled_features: VulkanFeatures::empty(),
            max_samplers: u32::MAX,
            max_custom_border_samplers: u32::MAX,
            max_pipelines: 4096,
            pipeline_cache: vk::PipelineCache::null(),
            feature_level: FeatureLevel::LEVEL_11_1,
            depth_bias_edits: true,
        }
    }
}

impl DeviceOptions {
    pub(super) fn check(&self) -> Result<(), InvalidField> {
        let level = self.feature_level;
        InvalidField::unless(
            level.name().is_some(),
            "feature_level",
            level,
            "a D3D_FEATURE_LEVEL from 9_1 (0x9100) to 12_1 (0xc100)",
        )?;
        let budgets = [
            ("max_samplers", self.max_samplers),
            ("max_custom_border_samplers", self.max_custom_border_samplers),
            ("max_pipelines", self.max_pipelines),
        ];
        budgets.into_iter().try_for_each(|(field, value)| InvalidField::unless(value > 0, field, value, "1 or more"))
    }
}

/// The counters of one kind of state object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ObjectCounters {
    /// Objects alive now, of 4096.
    pub live: u64,
    /// Calls that made a new object.
    pub created: u64,
    /// Calls that found an object with an equal description.
    pub hits: u64,
    /// Calls that failed.
    pub refused: u64,
}

/// What a device holds and has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Sampler states.
    pub samplers: ObjectCounters,
    /// Rasterizer states.
    pub rasterizers: ObjectCounters,
    /// Depth-stencil states.
    pub depth_stencils: ObjectCounters,
    /// Blend states.
    pub blends: ObjectCounters,
    /// `VkSampler`s that exist now.
    pub vk_samplers: u64,
    /// Those of them with a custom border colour.
    pub vk_custom_border_samplers: u64,
    /// `VkSampler`s ever created.
    pub vk_samplers_created: u64,
    /// `VkSampler`s destroyed to make room for another.
    pub vk_samplers_recycled: u64,
    /// Complete pipelines that exist now.
    pub pipelines: u64,
    /// Complete pipelines ever compiled or linked.
    pub pipelines_created: u64,
    /// Pipeline libraries ever created, with shaders or without.
    pub pipeline_libraries_created: u64,
}
