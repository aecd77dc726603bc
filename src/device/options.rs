//! What a host can set on a device, and what it can read back.

use ash::vk;

use crate::caps::{Quirks, VulkanFeatures};
use crate::d3d::{FeatureLevel, InvalidField};
use crate::state::EmulationPushConstants;

/// Pipelines can fill a 32-bit address space.
const DEFAULT_MAX_PIPELINES: u32 = if usize::BITS > 32 { u32::MAX } else { 512 };
const MAX_COMPILE_THREADS: u32 = 64;

/// Options of a [`Device`](crate::Device). Start from the default and set fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Features to leave unused even if they are there.
    pub disabled_features: VulkanFeatures,
    /// How many `VkSampler`s may exist, at most the device's limit. The default, `u32::MAX`, leaves a sixteenth of the
    /// limit, and at most 64, to the host's own samplers.
    pub max_samplers: u32,
    /// How many of them may have a custom border colour. The limit and the default work alike.
    pub max_custom_border_samplers: u32,
    /// How many pipelines are kept. Beyond it one that has not been used for long goes, once its last submission has
    /// completed. By default a pipeline lives as long as its shaders, but a 32-bit build keeps 512. The same number bounds
    /// the libraries that are compiled early for new shaders: the oldest of those goes first.
    pub max_pipelines: u32,
    /// The host's cache for compiling pipelines, or null. It must not be externally synchronised. The threads use it
    /// at any time, so call [`finish_compiles`](crate::Device::finish_compiles) before merging into it.
    pub pipeline_cache: vk::PipelineCache,
    /// The Direct3D device's level, 11_1 by default. Below 11_0 a viewport has whole pixels and half the range. Below
    /// 10_1, `MultisampleEnable` false also samples triangles and points at the centre.
    pub feature_level: FeatureLevel,
    /// Whether a pixel shader may be edited where nothing else gives Direct3D's depth bias. True by default. Such a
    /// draw writes its depth, and so loses the early depth test.
    pub depth_bias_edits: bool,
    /// How many threads compile in the background, up to 64. They start with the first shader. The default leaves one
    /// core free, and is from 1 to 8. With 0 the host calls [`run_compile`](crate::Device::run_compile).
    pub compile_threads: u32,
    /// Whether a pipeline that was linked is compiled again in one piece, in the background. True by default.
    pub optimize_pipelines: bool,
    /// 36 bytes of push constants that every pipeline layout leaves to d3dstate, with the stages of the layout's range
    /// that holds them. Those include the geometry stage. Emulated forced samples then need no pipeline for each
    /// viewport.
    pub spare_push_constants: Option<vk::PushConstantRange>,
    /// A player's setting: the degree of anisotropy, from 1 (off) to 16, in place of the description's.
    ///
    /// This and the next two apply to samplers that minify and magnify linearly, and neither compare nor reduce. They
    /// change no description and no object's identity.
    pub forced_anisotropy: Option<u32>,
    /// A player's setting: what is added to `MipLODBias`, from -16 to 16.
    pub lod_bias_offset: f32,
    /// A player's setting: whether a negative sum counts as 0.
    pub clamp_negative_lod_bias: bool,
    /// Whether a sampler state gets its `VkSampler` at its first use, and not when it is created. Creating is then
    /// several times quicker, and the driver's time and its failures fall to that use. False by default. A sampler with
    /// a `BORDER` address mode always waits for its first use, which names the view.
    pub lazy_samplers: bool,
    /// The driver's quirks, as `d3dstate check` measures them. They replace all those that d3dstate knows, which are in
    /// the adapter's [`Limits`](crate::Limits).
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
        let (degree, offset) = (self.forced_anisotropy.unwrap_or(1), self.lod_bias_offset);
        InvalidField::unless((1..=16).contains(&degree), "forced_anisotropy", degree, "1 to 16")?;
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
    /// Complete pipelines that exist now. An optimised one counts as the linked one that it replaces, here and next.
    /// One that only a recording still holds does not count.
    pub pipelines: u64,
    /// Complete pipelines ever compiled or linked.
    pub pipelines_created: u64,
    /// Pipeline libraries ever created, with shaders or without.
    pub pipeline_libraries_created: u64,
    /// Pipelines ever linked from libraries.
    pub pipelines_linked: u64,
    /// Those of them that were then compiled in one piece.
    pub pipelines_optimized: u64,
    /// Pipelines and libraries with shaders that a draw compiled itself. Each is a stall.
    pub draw_compiles: u64,
    /// Those that were compiled from the queue.
    pub background_compiles: u64,
    /// Jobs of the queue that failed.
    pub background_failures: u64,
    /// The nanoseconds that draws have spent linking, compiling and waiting for another thread's compile.
    pub draw_wait_ns: u64,
    /// Draws that got [`Error::NotReady`](crate::Error::NotReady).
    pub draws_not_ready: u64,
}
