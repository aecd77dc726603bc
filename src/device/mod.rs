//! Adapters, devices and the objects that they create. Everything here may be used from any thread.

mod adapter;
mod bundle;
mod create;
mod d3d9;
mod headless;
mod object;
mod options;
mod program;
mod recording;
mod sampler;
mod shader;
mod shards;
mod shared;
mod states;

pub use adapter::{Adapter, Adapters};
pub use create::StateDesc;
pub use options::{Counters, DeviceOptions, ObjectCounters};
pub use program::{Program, ProgramDesc};
pub use recording::Recording;
pub use sampler::PinnedSampler;
pub use shader::{InputLayout, Shader};
pub use states::{BlendState, DepthStencilState, RasterizerState, SamplerState};

pub(crate) use bundle::{Bundle, BundleIds};
pub(crate) use d3d9::D3d9Samplers;
pub(crate) use object::{Binding, ForeignData, HostData, Kind, Public, RawObject};
pub(crate) use program::ProgramData;
pub(crate) use sampler::SamplerClaim;
pub(crate) use shader::{InputLayoutHandle, ShaderHandle};
pub(crate) use shards::{Shard, ShardIndex};
pub(crate) use shared::{Shared, check_owner};
pub(crate) use states::{BlendKind, DepthStencilKind, RasterizerKind, SamplerKind};

use std::fmt;
use std::sync::Arc;

use ash::vk;

use crate::cache::lock;
use crate::caps::{FidelityRow, Limits, VulkanFeatures};
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::state::{Extras, PipelineKey, with_pipeline_info};
use crate::translate::RenderPassId;

/// Direct3D's state objects on one `VkDevice`. Clones share everything.
///
/// Objects, programs and contexts keep their device alive, so all can be dropped in any order.
#[derive(Clone)]
pub struct Device(pub(crate) Arc<Shared>);

impl Device {
    /// Uses a device that the host created. `enabled` is what [`Requirements::add_to`](crate::Requirements::add_to)
    /// or [`VulkanFeatures::enabled_by`] returned for its create-info.
    ///
    /// # Safety
    /// - `device` was created from `adapter` with the features in `enabled`, and `get_device_proc_addr` serves it.
    /// - It, and the options' pipeline cache, outlive the result and all that is created from the result.
    /// - If the last of those is dropped before every submission has been reported complete, that drop calls
    ///   `vkDeviceWaitIdle`: no other thread may use the device's queues then.
    pub unsafe fn adopt(
        adapter: &Adapter,
        device: vk::Device,
        get_device_proc_addr: vk::PFN_vkGetDeviceProcAddr,
        enabled: VulkanFeatures,
        options: &DeviceOptions,
    ) -> Result<Self> {
        // SAFETY: the caller's promise.
        Ok(Self(Arc::new(unsafe { Shared::new(adapter, device, get_device_proc_addr, enabled, options) }?)))
    }

    /// Drops the device's last handle, so that the host may destroy the `VkDevice` afterwards.
    ///
    /// If anything else keeps the device alive, the handle comes back with an error that says what does.
    pub fn destroy(self) -> Result<(), (Self, Error)> {
        self.0.drop_orphans();
        Arc::try_unwrap(self.0).map(drop).map_err(|shared| {
            let error = Error::out_of_order("destroy", format!("release these first: {}", shared.holders()));
            (Self(shared), error)
        })
    }

    /// The adapter that the device runs on.
    pub fn adapter(&self) -> &Adapter {
        &self.0.adapter
    }

    /// The Vulkan device. Below Vulkan 1.3 its table has the commands of enabled extensions under their core names, so
    /// `cmd_begin_rendering` works here even where it would panic on the host's own `ash::Device`.
    pub fn vk_device(&self) -> &ash::Device {
        &self.0.device
    }

    /// The graphics queue of a headless device, and its family. `None` for an adopted device.
    pub fn queue(&self) -> Option<(vk::Queue, u32)> {
        self.0.owned.as_ref().map(|owned| (owned.queue, owned.family))
    }

    /// The Vulkan features in use.
    pub fn features(&self) -> VulkanFeatures {
        self.0.caps.features
    }

    /// The limits in force, with the options' budgets applied.
    pub fn limits(&self) -> Limits {
        self.0.caps.limits
    }

    /// How closely this device gives each Direct3D feature.
    pub fn fidelity(&self) -> Vec<FidelityRow> {
        self.0.caps.report()
    }

    /// What the device holds and has done. It visits every object, so read it once a frame at most.
    pub fn counters(&self) -> Counters {
        self.0.counters()
    }

    /// Says that the host is recording this submission. Numbers rise, and start at 1.
    ///
    /// [`Context::begin`](crate::Context::begin) and [`SamplerState::vk_sampler_for`] imply it, so only a host that uses
    /// nothing but pinned samplers has to call it.
    pub fn begin_submission(&self, submission: u64) -> Result<()> {
        self.0.begin_submission(submission)
    }

    /// Says that all submissions up to this one have completed, so that what only they used can go.
    ///
    /// # Safety
    /// They have finished on the GPU or will never be submitted, and nothing is still being recorded for them.
    pub unsafe fn complete_submission(&self, submission: u64) {
        self.0.completed.fetch_max(submission, std::sync::atomic::Ordering::Relaxed);
        lock(&self.0.samplers).complete(submission);
        self.0.compiler.complete(submission);
    }

    /// Runs the most urgent queued compile on this thread. Returns false if none can run now. A host with
    /// [no compile threads](DeviceOptions::compile_threads) calls it from its own jobs.
    pub fn run_compile(&self) -> bool {
        self.0.compiler.run_next()
    }

    /// Helps with the queued compiles until none is queued or running, as a loading screen may.
    pub fn finish_compiles(&self) {
        self.0.compiler.run_all();
    }

    /// How many compiles are queued or running.
    pub fn pending_compiles(&self) -> u32 {
        self.0.compiler.pending().try_into().unwrap_or(u32::MAX)
    }

    /// For a host with its own pipelines: calls `f` with the create-info of a key from
    /// [`Context::record_dynamic_state`](crate::Context::record_dynamic_state). It lacks only the stages, the vertex
    /// input and the layout.
    pub fn with_pipeline_create_info<R>(
        &self,
        key: &PipelineKey,
        f: impl FnOnce(vk::GraphicsPipelineCreateInfo<'_>) -> R,
    ) -> R {
        let render_pass = self.0.compiler.render_passes().handle(key.0.render_pass);
        with_pipeline_info(key, &self.0.caps, Extras { render_pass, ..Extras::default() }, f)
    }

    /// Gives the ID for [`Attachments::render_pass`](crate::Attachments::render_pass). Call it with the create-info of
    /// each `VkRenderPass`. Those that differ only in layouts and in load and store operations get the same ID, and so
    /// share pipelines. The host may destroy its own at any time.
    ///
    /// # Safety
    /// The create-info is valid for this device.
    pub unsafe fn register_render_pass(&self, info: &vk::RenderPassCreateInfo<'_>) -> Result<RenderPassId> {
        // SAFETY: the caller's promise.
        unsafe { self.0.compiler.render_passes().register(info) }
    }

    /// The same for `vkCreateRenderPass2`, which needs Vulkan 1.2 or `VK_KHR_create_renderpass2`.
    ///
    /// # Safety
    /// The create-info is valid for this device.
    pub unsafe fn register_render_pass2(&self, info: &vk::RenderPassCreateInfo2<'_>) -> Result<RenderPassId> {
        let allowed = "the first version on a device without vkCreateRenderPass2";
        InvalidField::unless(self.0.has_render_pass2, "info", info.s_type, allowed)?;
        // SAFETY: the caller's promise.
        unsafe { self.0.compiler.render_passes().register2(info) }
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Device").field("handle", &self.0.device.handle()).field("adapter", self.adapter()).finish()
    }
}
