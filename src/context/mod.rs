//! Binding states and recording what a draw needs.

mod ahead;
mod bindings;
mod d3d9;
mod descriptor_sets;
mod descriptors;
mod explain;
mod pipeline_lookup;
mod prepare;
mod shaders;
mod slots;
mod translation_cache;
mod vertex_buffers;
mod viewport_cache;

pub use explain::TranslatedState;
pub use vertex_buffers::VertexBuffer;

#[cfg(feature = "capi")]
pub(crate) use slots::slot_range;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk::{self, Handle};

use self::bindings::Bindings;
use self::descriptor_sets::DescriptorSets;
use self::pipeline_lookup::{PipelineLookup, Variant};
use self::slots::SlotContents;
use self::translation_cache::TranslationCache;
use self::viewport_cache::ViewportCache;
use crate::d3d::InvalidField;
use crate::device::{D3d9Samplers, Device, Recording, SamplerClaim, SamplerState, ShardIndex, Shared};
use crate::error::{Error, Result};
use crate::pipeline::{SlotUse, Urgency};
use crate::state::{CommandBufferState, PipelineKey};
use crate::translate::{Attachments, Pass, ShaderTraits, TextureView};

bitflags::bitflags! {
    /// What has changed since the last draw was prepared.
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Dirty: u16 {
        /// Anything that `translate::draw` reads.
        const STATE = 1;
        const VIEWPORTS = 1 << 1;
        /// The stencil reference or the blend factor.
        const CONSTANTS = 1 << 2;
        const PASS = 1 << 3;
        /// A shader, the input layout, or the traits of the host's own pipeline.
        const SHADERS = 1 << 4;
        const SPECIALIZATION = 1 << 5;
        const VERTEX_BUFFERS = 1 << 6;
        /// The pipeline key has changed, so the pipeline must be looked up again.
        const PIPELINE = 1 << 7;
        /// A sampler, a view or a constant buffer.
        const SLOTS = 1 << 8;
    }
}

/// The state half of a Direct3D device context. Use one for each thread that records.
///
/// Bindings last until they are changed, across command buffers and passes. Before each draw the host calls
/// [`prepare_draw`](Self::prepare_draw) or [`record_dynamic_state`](Self::record_dynamic_state), which records only
/// what differs from the draw before.
pub struct Context {
    dirty: Dirty,
    bindings: Bindings,
    command_buffer: vk::CommandBuffer,
    /// 0 if there is none, as in a recording.
    submission: u64,
    recording: Option<Recording>,
    pass: Option<Pass>,
    render_area: Option<vk::Rect2D>,
    /// The sample count of the earlier draws in this pass.
    pass_samples: Option<u8>,
    /// The traits of the last draw if the host brought its own pipeline to it.
    host_traits: Option<ShaderTraits>,
    viewports: ViewportCache,
    /// Whether shaders computed the last draw's coverage.
    is_emulated: bool,
    key: PipelineKey,
    /// The numbers that `lookup` has for the traits and for the rest of the last draw.
    traits: u64,
    variant: Variant,
    /// What the last draw's input layout does with the vertex buffer slots.
    slot_use: SlotUse,
    /// Whether the last draw started past instance 0.
    skips_instances: bool,
    /// The variant whose pipeline an earlier draw of this pass has bound.
    bound: Option<Variant>,
    urgency: Urgency,
    shard: ShardIndex,
    lookup: PipelineLookup,
    translations: TranslationCache,
    recorded: CommandBufferState,
    slots: Option<Box<SlotContents>>,
    /// Whether the last draw's shaders use slots.
    has_slots: bool,
    sets: DescriptorSets,
    d3d9_samplers: Option<Box<D3d9Samplers>>,
    shared: Arc<Shared>,
}

impl Device {
    /// A context with nothing bound, as after `ClearState`.
    pub fn create_context(&self) -> Context {
        Context {
            dirty: Dirty::all(),
            bindings: Bindings::default(),
            command_buffer: vk::CommandBuffer::null(),
            submission: 0,
            recording: None,
            pass: None,
            render_area: None,
            pass_samples: None,
            host_traits: None,
            viewports: ViewportCache::default(),
            is_emulated: false,
            key: PipelineKey::default(),
            traits: 0,
            variant: Variant::default(),
            slot_use: SlotUse::default(),
            skips_instances: false,
            bound: None,
            urgency: Urgency::Now,
            shard: ShardIndex(self.0.contexts.fetch_add(1, Relaxed)),
            lookup: PipelineLookup::new(),
            translations: TranslationCache::new(),
            recorded: CommandBufferState::default(),
            slots: None,
            has_slots: false,
            sets: DescriptorSets::new(&self.0),
            d3d9_samplers: None,
            shared: self.0.clone(),
        }
    }
}

impl Context {
    /// Starts on a command buffer that will be part of this submission. Numbers rise, and start at 1.
    ///
    /// After a failure there is no command buffer, so that no draw is recorded into the one before.
    pub fn begin(&mut self, command_buffer: vk::CommandBuffer, submission: u64) -> Result<()> {
        self.start(command_buffer)?;
        self.shared.begin_submission(submission)?;
        self.submission = submission;
        Ok(())
    }

    /// Starts on a command buffer that may be submitted any number of times, such as a deferred context's. Take its
    /// samplers from [`vk_sampler_for`](Self::vk_sampler_for), and finish with [`end_recording`](Self::end_recording).
    pub fn begin_recording(&mut self, command_buffer: vk::CommandBuffer) -> Result<()> {
        self.start(command_buffer)?;
        self.recording = Some(Recording::new(&self.shared));
        Ok(())
    }

    /// Says that the host is done with the command buffer of [`begin`](Self::begin). A draw before the next `begin` is
    /// then an error, and not a command in a buffer that has been submitted or freed.
    pub fn end(&mut self) -> Result<()> {
        if self.recording.is_some() {
            return Err(Error::out_of_order("end", "a recording is open, which only end_recording ends"));
        }
        self.leave_command_buffer();
        Ok(())
    }

    /// Gives what keeps the command buffer valid. Afterwards the context has no command buffer.
    pub fn end_recording(&mut self) -> Result<Recording> {
        let not_begun = || Error::out_of_order("end_recording", "no recording is open: call begin_recording first");
        let recording = self.recording.take().ok_or_else(not_begun)?;
        self.leave_command_buffer();
        Ok(recording)
    }

    /// A recording that was not ended is given up.
    fn leave_command_buffer(&mut self) {
        self.command_buffer = vk::CommandBuffer::null();
        self.submission = 0;
        self.recording = None;
        self.end_pass();
        self.invalidate();
    }

    fn start(&mut self, command_buffer: vk::CommandBuffer) -> Result<(), InvalidField> {
        self.leave_command_buffer();
        self.command_buffer = command_buffer;
        InvalidField::unless(!command_buffer.is_null(), "command_buffer", command_buffer, "a command buffer")
    }

    /// Whether the host has reported the command buffer's submission complete. False without a submission.
    #[inline(always)]
    fn submission_has_completed(&self) -> bool {
        self.submission.wrapping_sub(1) < self.shared.last_completed()
    }

    /// Fails unless there is a command buffer that may still be recorded into.
    #[inline(always)]
    fn check_open(&self, call: &'static str) -> Result<()> {
        if self.submission == 0 && self.recording.is_none() {
            return Err(Error::out_of_order(call, "no command buffer is open: call begin or begin_recording first"));
        }
        if self.submission_has_completed() {
            return Err(self.completed_error(call));
        }
        Ok(())
    }

    #[cold]
    fn completed_error(&self, call: &'static str) -> Error {
        let submission = self.submission;
        Error::out_of_order(
            call,
            format!("submission {submission} has been reported complete: call begin for the next one"),
        )
    }

    /// Says that the host has begun a pass with these attachments. Call it after each `vkCmdBeginRendering`,
    /// `vkCmdBeginRenderPass` and `vkCmdNextSubpass`. In a secondary command buffer, call it for the inherited pass.
    ///
    /// After a failure there is no pass, so that no draw is prepared for the attachments before.
    pub fn begin_pass(&mut self, attachments: &Attachments) -> Result<()> {
        self.end_pass();
        let pass = self.shared.pass(attachments)?;
        // A viewport may be larger than its target, and Vulkan forbids a scissor that lets pixels out of the area.
        let area = attachments.render_area;
        InvalidField::unless(area.is_some(), "render_area", area, "the renderArea of the pass")?;
        self.translations.begin_pass(self.pass.insert(pass));
        if std::mem::replace(&mut self.render_area, attachments.render_area) != attachments.render_area {
            self.dirty |= Dirty::VIEWPORTS;
        }
        Ok(())
    }

    /// Says that the host has ended the pass. A draw before the next [`begin_pass`](Self::begin_pass) is then an error,
    /// and not a draw that was prepared for the wrong attachments.
    pub fn end_pass(&mut self) {
        (self.pass, self.pass_samples, self.bound) = (None, None, None);
        self.dirty |= Dirty::STATE | Dirty::PASS;
    }

    /// Forgets what has been recorded. Call it after binding a graphics pipeline that is not from a d3dstate key,
    /// setting dynamic state, binding a vertex buffer to a slot that the context has one for, binding graphics
    /// descriptor sets between two draws that use slots, or executing secondary command buffers.
    pub fn invalidate(&mut self) {
        self.dirty = Dirty::all();
        self.bound = None;
        self.recorded.invalidate();
        self.sets.invalidate();
        self.bindings.vertex_buffers.invalidate();
    }

    /// Whether [`prepare_draw`](Self::prepare_draw) waits for shaders to be compiled, as it does at first. If not, it
    /// queues that work before all other and fails with [`Error::NotReady`](crate::Error::NotReady). It still links.
    pub fn set_blocking(&mut self, blocking: bool) {
        self.urgency = if blocking { Urgency::Now } else { Urgency::Soon };
    }

    /// The `VkSampler` of a binding for the current submission, on the terms of [`SamplerState::vk_sampler_for`].
    /// In a recording it stays as long as the recording does. No state gives Direct3D's default sampler.
    #[inline]
    pub fn vk_sampler_for(&self, state: Option<&SamplerState>, view: Option<&TextureView>) -> Result<vk::Sampler> {
        self.check_open("vk_sampler_for")?;
        use_sampler(self.shared.claim(state, view)?, self.recording.as_ref(), &self.shared, self.submission)
    }

    /// The same for one of a Direct3D 9 state's samplers, 0 to 15 or 256 to 260, with the texture that it has now.
    #[inline]
    pub fn d3d9_vk_sampler(&mut self, state: &crate::d3d9::State, sampler: u32) -> Result<vk::Sampler> {
        self.check_open("d3d9_vk_sampler")?;
        let claim = self.d3d9_samplers.get_or_insert_default().claim(state, sampler, &self.shared)?;
        use_sampler(claim, self.recording.as_ref(), &self.shared, self.submission)
    }

    /// What `GetRenderTargetSampleCount` gives in a pixel shader: the forced count, or else that of the attachments.
    pub fn rasterizer_sample_count(&self) -> u32 {
        match self.bindings.forced_sample_count() {
            0 => self.pass.map_or(1, |pass| pass.samples.into()),
            forced => forced,
        }
    }
}

#[inline(always)]
fn use_sampler(
    claim: &SamplerClaim,
    recording: Option<&Recording>,
    shared: &Shared,
    submission: u64,
) -> Result<vk::Sampler> {
    recording.map_or_else(|| claim.use_in(shared, submission), |recording| recording.vk_sampler(claim))
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("command_buffer", &self.command_buffer)
            .field("submission", &self.submission)
            .finish()
    }
}
