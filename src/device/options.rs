//! What a host can set on a device.

use ash::vk;

use crate::caps::{Quirks, VulkanFeatures};
use crate::d3d::{FeatureLevel, InvalidField};
use crate::state::EmulationPushConstants;

/// A 32-bit build has a bound by default, because a driver's pipelines can fill its address space.
const DEFAULT_MAX_PIPELINES: u32 = if usize::BITS > 32 { u32::MAX } else { 512 };
const MAX_COMPILE_THREADS: u32 = 64;

/// Options of a [`Device`](crate::Device). Start from the default and set fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Features to leave unused even if the device has them.
    pub disabled_features: VulkanFeatures,
    /// How many `VkSampler`s d3dstate may have at a time, up to `maxSamplerAllocationCount`. The default, `u32::MAX`,
    /// leaves a sixteenth of that limit, and at most 64, to the host's own samplers.
    pub max_samplers: u32,
    /// How many `VkSampler`s may have a custom border colour, up to `maxCustomBorderColorSamplers`. The default leaves
    /// the host a share, as for `max_samplers`.
    pub max_custom_border_samplers: u32,
    /// How many pipelines are kept. Beyond this number, a pipeline that has not been used lately is evicted, and
    /// destroyed once its last submission has completed. By default a pipeline lives as long as its shaders, but a
    /// 32-bit build keeps 512.
    ///
    /// The number also bounds the libraries that are compiled early for new shaders. The oldest library is evicted
    /// first.
    pub max_pipelines: u32,
    /// The host's `VkPipelineCache`, or null. The cache must not have the flag `EXTERNALLY_SYNCHRONIZED`. The compile
    /// threads use it at any time, so call [`finish_compiles`](crate::Device::finish_compiles) before merging into it.
    pub pipeline_cache: vk::PipelineCache,
    /// The Direct3D device's feature level, 11_1 by default. Below 11_0, a viewport has whole pixels and half the
    /// range. Below 10_1, triangles and points are also sampled at the pixel's centre when `MultisampleEnable` is
    /// false.
    pub feature_level: FeatureLevel,
    /// Whether a pixel shader may be edited where nothing else gives Direct3D's depth bias. The default is true. The
    /// edited shader writes depth, so its draws lose the early depth test.
    pub depth_bias_edits: bool,
    /// How many threads compile in the background, up to 64. The threads start when the first shader is created. The
    /// default leaves one core free, and is from 1 to 8. With 0, the host calls
    /// [`run_compile`](crate::Device::run_compile).
    pub compile_threads: u32,
    /// Whether a pipeline that was linked from libraries is replaced by an optimised one, compiled in the background.
    /// The default is true.
    pub optimize_pipelines: bool,
    /// 36 bytes of push constants that each of the host's pipeline layouts leaves to d3dstate. The emulation of
    /// `ForcedSampleCount` passes the viewport there, and otherwise needs a pipeline for each viewport. Shaders with slots
    /// need none.
    ///
    /// `stage_flags` are all the stages of the layout's range that holds the bytes
    /// (VUID-vkCmdPushConstants-offset-01796), and must include the geometry stage.
    pub spare_push_constants: Option<vk::PushConstantRange>,
    /// A player's setting: the degree of anisotropy, from 1 (off) to 16, in place of the description's.
    ///
    /// This setting, `lod_bias_offset` and `clamp_negative_lod_bias` apply to samplers that minify and magnify
    /// linearly, and that neither compare nor reduce. They change no description and no object's identity.
    pub forced_anisotropy: Option<u32>,
    /// A player's setting: an offset from -16 to 16 that is added to `MipLODBias`.
    pub lod_bias_offset: f32,
    /// A player's setting: whether a negative sum of `MipLODBias` and `lod_bias_offset` counts as 0.
    pub clamp_negative_lod_bias: bool,
    /// Whether a sampler state gets its `VkSampler` at its first use rather than at creation. Creation is then several
    /// times quicker, and the driver's time and failures move to the first use. The default is false.
    ///
    /// A sampler with a `BORDER` address mode always waits for its first use, because its create-info depends on the
    /// view.
    pub lazy_samplers: bool,
    /// The driver's quirks, as `d3dstate check` measures them. They replace all the built-in quirks, which the
    /// adapter's [`Limits`](crate::Limits) list.
    pub quirks: Option<Quirks>,
}

impl Default for DeviceOptions {
    fn default() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            disabled_features: VulkanFeatures::empty(),
            max_samplers: u32::MAX,
            max_custom_border_samplers: u32::MAX,
            max_pipelines: DEFAULT_MAX_PIPELINES,
            pipeline_cache: vk::PipelineCache::null(),
            feature_level: FeatureLevel::LEVEL_11_1,
            depth_bias_edits: true,
            compile_threads: (cores - 1).clamp(1, 8) as u32,
            optimize_pipelines: true,
            spare_push_constants: None,
            forced_anisotropy: None,
            lod_bias_offset: 0.0,
            clamp_negative_lod_bias: false,
            lazy_samplers: false,
            quirks: None,
        }
    }
}

impl DeviceOptions {
    pub(super) fn check(&self, limits: &vk::PhysicalDeviceLimits) -> Result<(), InvalidField> {
        let degree = self.forced_anisotropy.unwrap_or(1);
        InvalidField::unless((1..=16).contains(&degree), "forced_anisotropy", degree, "1 to 16")?;
        let offset = self.lod_bias_offset;
        InvalidField::unless((-16.0..=16.0).contains(&offset), "lod_bias_offset", offset, "-16 to 16")?;
        self.quirks.unwrap_or_default().check()?;
        let threads = self.compile_threads;
        InvalidField::unless(threads <= MAX_COMPILE_THREADS, "compile_threads", threads, "0 to 64")?;
        if let Some(range @ vk::PushConstantRange { stage_flags, offset, size }) = self.spare_push_constants {
            let fits = size as usize >= size_of::<EmulationPushConstants>()
                && offset.is_multiple_of(size_of::<u32>() as u32)
                && offset.saturating_add(size) <= limits.max_push_constants_size
                && stage_flags.contains(vk::ShaderStageFlags::GEOMETRY);
            let allowed = "36 bytes or more for the geometry stage, aligned to 4 and within maxPushConstantsSize";
            InvalidField::unless(fits, "spare_push_constants", range, allowed)?;
        }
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
