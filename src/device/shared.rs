//! What a device, its objects, its programs and its contexts share.

use std::ffi::{CStr, CString};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use ash::vk;

use super::headless::OwnedDevice;
use super::object::{HostData, Objects};
use super::sampler::SamplerClaim;
use super::shards::Bindable;
use super::{Adapter, BlendKind, DepthStencilKind, DeviceOptions, RasterizerKind, SamplerKind};
use crate::cache::{ContentTable, SamplerBudget, SamplerPool};
use crate::caps::{Capabilities, FeatureSet, Sampling, VulkanFeatures as V};
use crate::counters::Counters;
use crate::d3d::neutral::Sampler;
use crate::d3d::{Api, ComparisonFunc, InvalidField, Reduction, SamplerDesc};
use crate::error::{Error, Result};
use crate::owned::has_lost_its_threads;
use crate::pipeline::{Compiler, CompilerOptions, Stage, Stages, VertexInput};
use crate::slots::{DrawPlan, Plans, SetPool, StandIns};
use crate::state::{Commands, GraphicsState};
use crate::translate::{Attachments, Pass, TextureView};

/// The fields are dropped in this order: Vulkan objects, then the device, then the instance.
pub(crate) struct Shared {
    pub(super) sampler_states: Objects<SamplerKind>,
    pub(super) rasterizer_states: Objects<RasterizerKind>,
    pub(super) depth_stencil_states: Objects<DepthStencilKind>,
    pub(super) blend_states: Objects<BlendKind>,
    /// Host data whose objects are gone, and whether there may be any.
    pub(super) orphans: Mutex<Vec<HostData>>,
    pub(super) has_orphans: AtomicBool,
    pub(super) samplers: SamplerPool,
    pub(super) lazy_samplers: bool,
    pub(super) shaders: ContentTable<Bindable<Stage>>,
    pub(super) input_layouts: ContentTable<Bindable<VertexInput>>,
    /// How many contexts there have been.
    pub contexts: AtomicUsize,
    pub compiler: Compiler,
    pub plans: Plans,
    pub sets: SetPool,
    pub stand_ins: StandIns,
    /// The sampler of a null binding, and its comparing twin. They take none of the 4096 slots.
    pub(super) default_samplers: [SamplerClaim; 2],
    /// The highest submission that has been begun, and the highest that has completed.
    pub(super) latest: AtomicU64,
    pub(super) completed: AtomicU64,
    warned: AtomicU64,
    pub caps: Capabilities,
    pub baked: GraphicsState,
    pub device: ash::Device,
    pub commands: Commands,
    pub(super) has_render_pass2: bool,
    pub(super) owned: Option<OwnedDevice>,
    pub adapter: Adapter,
}

/// The names that a command has in extensions. Below Vulkan 1.3 they are tried first, so that ash's tables for 1.2 and
/// 1.3 serve every device: for d3dstate, and for a host that calls through `Device::vk_device`.
fn older_names(name: &CStr, api_version: u32) -> impl Iterator<Item = CString> {
    let suffixes = if api_version < vk::API_VERSION_1_3 { &["KHR", "EXT"][..] } else { &[] };
    suffixes.iter().filter_map(move |suffix| CString::new([name.to_bytes(), suffix.as_bytes()].concat()).ok())
}

impl Shared {
    /// # Safety
    /// As for `Device::adopt`.
    pub(super) unsafe fn new(
        adapter: &Adapter,
        handle: vk::Device,
        get_device_proc_addr: vk::PFN_vkGetDeviceProcAddr,
        enabled: V,
        options: &DeviceOptions,
    ) -> Result<Self> {
        options.check(&adapter.properties().limits)?;
        adapter.check_version()?;
        let mut caps = adapter.capabilities(enabled, options.disabled_features).heeding(options.quirks);
        (caps.feature_level, caps.depth_bias_edits) = (options.feature_level, options.depth_bias_edits);
        let DeviceOptions { forced_anisotropy, lod_bias_offset, clamp_negative_lod_bias, .. } = *options;
        caps.sampling = Sampling { forced_anisotropy, lod_bias_offset, clamp_negative_lod_bias };
        caps.push_constants = options.spare_push_constants;
        caps.limits = caps.limits.with_sampler_budgets(options.max_samplers, options.max_custom_border_samplers);
        let limits = &caps.limits;
        let budget = SamplerBudget {
            samplers: limits.max_sampler_allocation_count,
            custom_borders: limits.max_custom_border_color_samplers,
        };

        // SAFETY: the function serves this device.
        let find = |name: &CStr| unsafe { get_device_proc_addr(handle, name.as_ptr()) };
        let load = |name: &CStr| {
            let found = older_names(name, adapter.api_version()).find_map(|older| find(&older)).or_else(|| find(name));
            found.map_or(std::ptr::null(), |function| function as *const std::ffi::c_void)
        };
        // SAFETY: `load` gives this device's functions.
        let device = unsafe { ash::Device::load_with(load, handle) };
        // SAFETY: as above.
        let commands = unsafe { Commands::load(&caps, load) }?;
        // SAFETY: the device outlives `self`, translation heeds `caps`, and `drop` waits for submissions.
        let samplers = unsafe { SamplerPool::new(&device, budget) };
        let plain = SamplerDesc::default().normalize(Api::D3d11)?.lower();
        let comparing = Sampler { reduction: Reduction::Comparison, comparison: ComparisonFunc::NEVER, ..plain };
        let default_samplers = [plain, comparing].map(|desc| SamplerClaim::new(desc, TextureView::default()));
        // SAFETY: the device outlives `self`, and `drop` waits for submissions.
        let (sets, stand_ins) = unsafe { (SetPool::new(&device), StandIns::new(&device, &caps)) };
        let compiling = CompilerOptions {
            pipeline_cache: options.pipeline_cache,
            max_pipelines: (options.max_pipelines != u32::MAX).then_some(options.max_pipelines as usize),
            threads: options.compile_threads,
            optimizes: options.optimize_pipelines,
        };
        // SAFETY: the device and the cache outlive `self`, and `drop` waits for submissions.
        let compiler = unsafe { Compiler::new(&device, &caps, &compiling) };
        tracing::info!(adapter = adapter.name(), features = ?caps.features, "device ready");
        Ok(Self {
            sampler_states: Objects::new(),
            rasterizer_states: Objects::new(),
            depth_stencil_states: Objects::new(),
            blend_states: Objects::new(),
            orphans: Mutex::default(),
            has_orphans: AtomicBool::new(false),
            samplers,
            lazy_samplers: options.lazy_samplers,
            shaders: ContentTable::default(),
            input_layouts: ContentTable::default(),
            contexts: AtomicUsize::new(0),
            compiler,
            plans: Plans::default(),
            sets,
            stand_ins,
            default_samplers,
            latest: AtomicU64::new(0),
            completed: AtomicU64::new(0),
            warned: AtomicU64::new(0),
            caps,
            baked: GraphicsState::baked_mask(&caps),
            device,
            commands,
            has_render_pass2: !load(c"vkCreateRenderPass2").is_null(),
            owned: None,
            adapter: adapter.clone(),
        })
    }

    /// The highest submission that the host has reported complete.
    #[inline(always)]
    pub(crate) fn last_completed(&self) -> u64 {
        self.completed.load(Relaxed)
    }

    #[inline]
    pub(crate) fn begin_submission(&self, submission: u64) -> Result<()> {
        let open = submission > self.completed.load(Relaxed);
        InvalidField::unless(open, "submission", submission, "a number above the last completed one, from 1")?;
        if submission > self.latest.load(Relaxed) {
            self.latest.fetch_max(submission, Relaxed);
        }
        Ok(())
    }

    pub(crate) fn pass(&self, attachments: &Attachments) -> Result<Pass> {
        let mut pass = Pass::new(attachments, &self.caps, |format| self.adapter.format_features(format))?;
        if pass.samples > 1 {
            for view in attachments.colors.iter().chain([&attachments.depth_stencil]).flatten() {
                let is_offered =
                    self.adapter.attachment_sample_counts(view.vk_format).as_raw() & attachments.samples != 0;
                let value = format_args!("{} with {:?}", attachments.samples, view.vk_format);
                InvalidField::unless(is_offered, "samples", value, "a count that this device has for the format")?;
            }
        }
        if let Some(id) = attachments.render_pass {
            self.compiler
                .render_passes()
                .with_subpass(id, attachments.subpass, |subpass| pass.enter(attachments, subpass))??;
        }
        Ok(pass)
    }

    /// How the descriptors of these shaders are written, unless the host writes them.
    pub(crate) fn plan(&self, stages: Stages<'_>) -> Result<Option<Arc<DrawPlan>>> {
        if !stages.base().has_slots() {
            return Ok(None);
        }
        self.stand_ins.check_set_up()?;
        let tables = stages.tables();
        self.plans.of(tables.each_ref().map(Vec::as_slice), self.compiler.layouts(), &self.stand_ins).map(Some)
    }

    /// Warns of each approximation the first time that it is used.
    #[inline(always)]
    pub(crate) fn note(&self, approximations: FeatureSet) {
        if approximations.0 & !self.warned.load(Relaxed) != 0 {
            self.warn(approximations);
        }
    }

    #[cold]
    fn warn(&self, approximations: FeatureSet) {
        for feature in FeatureSet(approximations.0 & !self.warned.fetch_or(approximations.0, Relaxed)).iter() {
            tracing::warn!("{} is approximate: {}", feature.name(), self.caps.difference(feature));
        }
    }

    /// What keeps the device alive, in words.
    pub(super) fn holders(&self) -> String {
        let counters = self.counters();
        let kinds = [
            (counters.samplers.live, "sampler states"),
            (counters.rasterizers.live, "rasterizer states"),
            (counters.depth_stencils.live, "depth-stencil states"),
            (counters.blends.live, "blend states"),
            (self.shaders.live(), "shaders"),
            (self.input_layouts.live(), "input layouts"),
        ];
        let alive: Vec<_> =
            kinds.iter().filter(|kind| kind.0 > 0).map(|(count, name)| format!("{name}: {count}")).collect();
        if alive.is_empty() {
            "a context, a recording or another handle to the device".into()
        } else {
            alive.join(", ")
        }
    }

    pub(super) fn counters(&self) -> Counters {
        let pool = self.samplers.counts();
        Counters {
            samplers: self.sampler_states.counters(),
            rasterizers: self.rasterizer_states.counters(),
            depth_stencils: self.depth_stencil_states.counters(),
            blends: self.blend_states.counters(),
            vk_samplers: pool.alive.samplers.into(),
            vk_custom_border_samplers: pool.alive.custom_borders.into(),
            vk_samplers_created: pool.created,
            vk_samplers_recycled: pool.recycled,
            descriptor_sets: self.sets.allocated(),
            ..self.compiler.counters()
        }
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        if self.latest.get_mut() > self.completed.get_mut() && !has_lost_its_threads() {
            // SAFETY: `adopt` has the host keep off its queues now; a headless queue is unreachable without us.
            if let Err(result) = unsafe { self.device.device_wait_idle() } {
                tracing::warn!("vkDeviceWaitIdle returned VK_{result:?} while the device was being released");
            }
        }
    }
}

/// Fails for an object of another device.
#[inline(always)]
pub(crate) fn check_owner(owner: &Shared, device: &Shared) -> Result<()> {
    if std::ptr::eq(owner, device) { Ok(()) } else { Err(Error::ForeignObject) }
}
