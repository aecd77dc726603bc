//! Adapters, devices and the objects that they create. Everything here may be used from any thread.

mod adapter;
mod bundle;
mod create;
mod d3d9;
mod dxgi;
mod format_source;
mod headless;
mod object;
mod options;
mod program;
mod recording;
mod sampler;
mod shader;
mod shards;
mod shared;
mod slots;
mod states;

pub use adapter::{Adapter, Adapters};
pub use create::StateDesc;
pub use options::DeviceOptions;
pub use program::{Program, ProgramDesc};
pub use recording::Recording;
pub use sampler::PinnedSampler;
pub use shader::{InputLayout, Shader};
pub use states::{BlendState, DepthStencilState, RasterizerState, SamplerState};

pub(crate) use bundle::{Bundle, BundleIds};
pub(crate) use d3d9::D3d9Samplers;
pub(crate) use object::{Binding, Kind, Public};
pub(crate) use sampler::SamplerClaim;
pub(crate) use shards::{Shard, ShardIndex};
pub(crate) use shared::{Shared, check_owner};
pub(crate) use states::{BlendKind, DepthStencilKind, RasterizerKind, SamplerKind};
#[cfg(feature = "capi")]
pub(crate) use {
    object::{ForeignData, HostData, RawObject},
    program::ProgramData,
    shader::{InputLayoutHandle, ShaderHandle},
};

use std::fmt;
use std::sync::Arc;

use ash::vk;

use crate::caps::{FidelityRow, Limits, VulkanFeatures};
use crate::counters::Counters;
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::state::{Extras, PipelineKey, with_pipeline_info};
use crate::translate::RenderPassId;

/// Direct3D's state objects on one `VkDevice`. A clone is another handle to the same device.
///
/// Objects, programs and contexts keep their device alive, so the host can drop them in any order.
#[derive(Clone)]
pub struct Device(pub(crate) Arc<Shared>);

impl Device {
    /// Uses a device that the host created. `enabled` is what [`Requirements::add_to`](crate::Requirements::add_to)
    /// or [`VulkanFeatures::enabled_by`] returned for its create-info.
    ///
    /// # Safety
    /// - `device` was created from `adapter` with the features in `enabled`, and `get_device_proc_addr` serves it.
    /// - `device` and the options' pipeline cache outlive the result and every object created from the result.
    /// - If the last of those objects is dropped before every submission has been reported complete, the drop calls
    ///   `vkDeviceWaitIdle`, so no other thread may use the device's queues at that time.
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
    /// If anything else still keeps the device alive, the handle is returned with an error that lists the holders.
    /// Vulkan requires d3dstate's objects to be destroyed before the `VkDevice` is.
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

    /// The Vulkan device. Below Vulkan 1.3, its function table has the commands of enabled extensions under their core
    /// names. So `cmd_begin_rendering` works here even where the call would panic on the host's own `ash::Device`.
    pub fn vk_device(&self) -> &ash::Device {
        &self.0.device
    }

    /// The graphics queue of a headless device and the queue's family index, or `None` for an adopted device.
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

    /// The fidelity report: how closely this device reproduces each Direct3D feature.
    pub fn fidelity(&self) -> Vec<FidelityRow> {
        self.0.caps.report()
    }

    /// Reads the device's counters. The call visits every state object, so make it once a frame at most.
    pub fn counters(&self) -> Counters {
        self.0.counters()
    }

    /// Tells the device that the host is recording this submission. Submission numbers start at 1 and rise.
    ///
    /// [`Context::begin`](crate::Context::begin) and [`SamplerState::vk_sampler_for`] do this themselves, so only a
    /// host that uses nothing but pinned samplers has to make the call.
    pub fn begin_submission(&self, submission: u64) -> Result<()> {
        self.0.begin_submission(submission)
    }

    /// Tells the device that all submissions up to this one have completed. Samplers and pipelines that only those
    /// submissions used can then be destroyed or recycled.
    ///
    /// # Safety
    /// Those submissions have finished on the GPU or will never be submitted, and nothing is still being recorded for
    /// them (VUID-vkDestroySampler-sampler-01082, VUID-vkDestroyPipeline-pipeline-00765).
    pub unsafe fn complete_submission(&self, submission: u64) {
        self.0.completed.fetch_max(submission, std::sync::atomic::Ordering::Relaxed);
        self.0.samplers.complete(submission);
        self.0.compiler.complete(submission);
    }

    /// Runs the most urgent queued compile on this thread, or returns false if no compile can run now. A host with
    /// [no compile threads](DeviceOptions::compile_threads) calls this from its own job system.
    pub fn run_compile(&self) -> bool {
        self.0.compiler.run_next()
    }

    /// Runs queued compiles on this thread, and returns when no compile is queued or running. It suits a loading
    /// screen.
    pub fn finish_compiles(&self) {
        self.0.compiler.run_all();
    }

    /// How many compiles are queued or running.
    pub fn pending_compiles(&self) -> u32 {
        self.0.compiler.pending().try_into().unwrap_or(u32::MAX)
    }

    /// Calls `f` with the create-info of a key from
    /// [`Context::record_dynamic_state`](crate::Context::record_dynamic_state), for a host that creates its own
    /// pipelines. The host adds the shader stages, the vertex input and the layout.
    pub fn with_pipeline_create_info<R>(
        &self,
        key: &PipelineKey,
        f: impl FnOnce(vk::GraphicsPipelineCreateInfo<'_>) -> R,
    ) -> R {
        let render_pass = self.0.compiler.render_passes().handle(key.0.render_pass);
        with_pipeline_info(key, &self.0.caps, Extras { render_pass, ..Extras::default() }, f)
    }

    /// Returns the ID for [`Attachments::render_pass`](crate::Attachments::render_pass). Call this with the create-info
    /// of each `VkRenderPass`, because a pipeline can draw only in a compatible render pass
    /// (VUID-vkCmdDraw-renderPass-02684).
    ///
    /// Render passes that differ only in image layouts and in load and store operations get one ID, and so share
    /// pipelines. The host may destroy its own `VkRenderPass` at any time.
    ///
    /// # Safety
    /// The create-info is valid for this device.
    pub unsafe fn register_render_pass(&self, info: &vk::RenderPassCreateInfo<'_>) -> Result<RenderPassId> {
        // SAFETY: the caller's promise.
        unsafe { self.0.compiler.render_passes().register(info) }
    }

    /// Like [`register_render_pass`](Self::register_render_pass), for the create-info of `vkCreateRenderPass2`. The
    /// device needs Vulkan 1.2 or `VK_KHR_create_renderpass2`.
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
