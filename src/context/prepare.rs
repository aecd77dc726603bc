//! Preparing a draw: translate, find the pipeline, and only then record, so that a failure records nothing.

use ash::vk;

use super::slots::SlotContents;
use super::vertex_buffers::DrawSlots;
use super::{Context, Dirty};
use crate::caps::VulkanFeatures as V;
use crate::device::{Recording, Shared};
use crate::error::{Error, Result};
use crate::pipeline::Lease;
use crate::state::{DynamicValues, PipelineKey};
use crate::translate::{self, ShaderTraits, Viewports};

/// A key gets its number only when a pipeline is looked for.
const UNNUMBERED: u64 = 0;

/// A host may skip a refused draw without a word.
#[cold]
fn log_refusal(error: &Error) {
    match error {
        Error::NewPassRequired | Error::NotReady => tracing::debug!("draw put off: {error}"),
        _ => tracing::warn!("draw refused: {error}"),
    }
}

#[cold]
pub(super) fn no_pass(call: &'static str) -> Error {
    Error::out_of_order(call, "no pass is open: call begin_pass after each pass or subpass begins")
}

/// A submission keeps a pipeline through its lease. A recording has to hold it.
#[inline(always)]
fn hold(recording: &mut Option<Recording>, lease: &Lease, pipeline: vk::Pipeline) -> Option<vk::Pipeline> {
    recording.as_mut().map_or(Some(pipeline), |recording| recording.hold_pipeline(lease, pipeline))
}

impl Context {
    /// Records the pipeline, the dynamic state, the vertex buffers and the slots that the next draw needs, as far as they
    /// have changed.
    ///
    /// On failure nothing is recorded, and the host skips the draw or repairs the cause and calls again.
    ///
    /// # Safety
    /// The command buffer of [`begin`](Self::begin) is of this device, is recording inside the pass of
    /// [`begin_pass`](Self::begin_pass), and is not in use by another thread. The bound shaders agree on their
    /// built-in variables and their tessellation modes. Their other inputs and outputs, and the input layout, need not
    /// match.
    #[inline]
    pub unsafe fn prepare_draw(&mut self) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.prepare_instanced_draw(0) }
    }

    /// [`prepare_draw`](Self::prepare_draw) for a draw whose `StartInstanceLocation` may be above 0. Some devices cannot
    /// draw that with a step rate other than 1, and the call then fails.
    ///
    /// # Safety
    /// As for [`prepare_draw`](Self::prepare_draw).
    #[inline]
    pub unsafe fn prepare_instanced_draw(&mut self, first_instance: u32) -> Result<()> {
        let skipped_instances = std::mem::replace(&mut self.skips_instances, first_instance != 0);
        if self.slot_use.limits_first_instance && skipped_instances != self.skips_instances {
            self.dirty |= Dirty::VERTEX_BUFFERS;
        }
        self.set_host_traits(None);
        if self.dirty.is_empty() && !self.submission_has_completed() {
            return Ok(());
        }
        // SAFETY: the caller's promise.
        unsafe { self.prepare() }.inspect_err(log_refusal)
    }

    /// For a host with its own pipelines: records only the dynamic state, and gives the key of the pipeline to bind.
    /// [`Device::with_pipeline_create_info`](crate::Device::with_pipeline_create_info) turns it into a create-info.
    ///
    /// # Safety
    /// As for [`prepare_draw`](Self::prepare_draw).
    #[inline]
    pub unsafe fn record_dynamic_state(&mut self, traits: &ShaderTraits) -> Result<&PipelineKey> {
        self.set_host_traits(Some(traits.hosted()));
        if !self.dirty.is_empty() || self.submission_has_completed() {
            // SAFETY: the caller's promise.
            unsafe { self.prepare() }.inspect_err(log_refusal)?;
        }
        Ok(&self.key)
    }

    #[inline(always)]
    fn set_host_traits(&mut self, traits: Option<ShaderTraits>) {
        if self.host_traits != traits {
            self.host_traits = traits;
            self.dirty |= Dirty::SHADERS | Dirty::SPECIALIZATION;
            // With its own pipelines the host binds its own vertex buffers.
            self.bindings.vertex_buffers.invalidate();
        }
    }

    /// # Safety
    /// As for `prepare_draw`.
    #[inline(never)]
    unsafe fn prepare(&mut self) -> Result<()> {
        let call = if self.host_traits.is_some() { "record_dynamic_state" } else { "prepare_draw" };
        self.check_open(call)?;
        if self.pass.is_none() {
            return Err(no_pass(call));
        }
        if self.dirty.contains(Dirty::SHADERS) {
            self.select_shaders()?;
        }
        let restated = self.dirty.intersects(Dirty::STATE | Dirty::VIEWPORTS | Dirty::CONSTANTS);
        let state = if restated { Some(self.translate()?) } else { None };
        let has_new_sets = self.has_slots && self.dirty.intersects(Dirty::SHADERS | Dirty::SLOTS);
        if has_new_sets {
            self.write_sets()?;
        }
        let mut vertex_buffers = None;
        if self.dirty.intersects(Dirty::SHADERS | Dirty::PIPELINE | Dirty::SPECIALIZATION | Dirty::VERTEX_BUFFERS) {
            if self.host_traits.is_some() {
                self.bound = None;
                self.recorded.forget_pipeline();
            } else {
                vertex_buffers = Some(self.select_variant());
                // SAFETY: the caller's promise.
                unsafe { self.bind_pipeline() }?;
            }
        }
        // SAFETY: the caller's promise; the values come from translation for this device.
        unsafe {
            if let Some(slots) = vertex_buffers {
                let (bundle, buffers) = (self.bindings.shaders.bundle(), &mut self.bindings.vertex_buffers);
                buffers.record(slots, bundle.input_layout_id(), || bundle.input(), &self.shared, self.command_buffer);
            }
            if has_new_sets && let Some(plan) = self.lookup.plan() {
                self.sets.bind(plan, self.command_buffer);
            }
            if let Some(state) = state {
                self.record_state(state);
            }
        }
        self.dirty = Dirty::empty();
        Ok(())
    }

    /// Most shaders have the same traits, and then a change of them leaves the state as it is.
    #[inline(always)]
    fn select_shaders(&mut self) -> Result<()> {
        let (traits, has_slots) = match &self.host_traits {
            Some(traits) => (self.lookup.traits.of(traits), false),
            None => {
                let selection = self.lookup.select(self.bindings.shaders.bundle(), &self.shared)?;
                self.variant.bundle = selection.number;
                self.slot_use = selection.slots;
                (selection.traits, selection.has_plan)
            }
        };
        // The host binds its own sets for the other shaders.
        if std::mem::replace(&mut self.has_slots, has_slots) != has_slots {
            self.sets.invalidate();
        }
        // The push constants of an emulated draw go with the shaders' layout.
        if std::mem::replace(&mut self.traits, traits) != traits || self.is_emulated {
            self.dirty |= Dirty::STATE;
        }
        Ok(())
    }

    #[inline(never)]
    fn write_sets(&mut self) -> Result<()> {
        let Some(plan) = self.lookup.plan() else { return Ok(()) };
        self.sets.write(plan, SlotContents::of(&mut self.slots), &mut self.recording, self.submission)
    }

    /// Brings the viewports and the key up to date, and gives the place of the state in `translations`.
    #[inline(never)]
    fn translate(&mut self) -> Result<usize> {
        let (shared, bindings) = (&*self.shared, &self.bindings);
        let pass = self.pass.as_ref().ok_or_else(|| no_pass("prepare_draw"))?;
        let translate = || bindings.translate(pass, &bindings.traits(self.host_traits, &shared.caps)?, &shared.caps);
        let place = self.translations.find(bindings.identity(), self.traits, translate)?;
        let state = self.translations.state(place);

        // Validation layers do not check this rule under dynamic rendering.
        if self.pass_samples.is_some_and(|earlier| earlier != state.graphics.samples)
            && !pass.has_attachments()
            && !shared.caps.has(V::VARIABLE_MULTISAMPLE_RATE)
        {
            return Err(Error::NewPassRequired);
        }

        self.is_emulated = state.placement.emulated;
        if self.dirty.contains(Dirty::VIEWPORTS) {
            self.viewports.invalidate();
        }
        let inputs = || bindings.viewport_inputs(self.render_area, &shared.caps);
        let moved =
            self.viewports.select(&state.placement, |out| translate::viewports(inputs(), state, &shared.caps, out))?;
        if moved {
            self.dirty |= Dirty::VIEWPORTS;
        }
        let edit_values = &self.viewports.current().values;
        if self.dirty.contains(Dirty::PASS)
            || moved && *edit_values != self.key.0.values
            || state.shape != self.key.0.shape
            || state.graphics.differs_in(&shared.baked, &self.key.0.graphics)
        {
            pass.check_drawable(&shared.caps)?;
            self.key = translate::key(state, &shared.baked, pass, edit_values);
            self.variant.key = UNNUMBERED;
            self.dirty |= Dirty::PIPELINE;
        }
        Ok(place)
    }

    /// Brings the variant up to date, and gives the vertex buffers that the draw reads.
    #[inline(always)]
    fn select_variant(&mut self) -> DrawSlots {
        let Self { lookup, variant, .. } = self;
        if variant.key == UNNUMBERED {
            variant.key = lookup.keys.of(&self.key);
        }
        let (shaders, buffers) = (&self.bindings.shaders, &self.bindings.vertex_buffers);
        if self.dirty.contains(Dirty::SPECIALIZATION) {
            variant.specialization = lookup.specializations.of(&shaders.specialization);
        }
        let slots =
            buffers.for_draw(self.slot_use, || shaders.bundle().input(), self.skips_instances, &self.shared.caps);
        variant.slots = slots.usual_number().unwrap_or_else(|| lookup.slots.of(&buffers.describe(slots)));
        slots
    }

    /// Within a pass, a draw that needs the same pipeline as the draw before keeps it, even if an optimised one has
    /// arrived. The host may have transform feedback active, which forbids a bind (VUID 02323).
    ///
    /// # Safety
    /// As for `prepare_draw`.
    #[inline(always)]
    unsafe fn bind_pipeline(&mut self) -> Result<()> {
        if self.bound == Some(self.variant) {
            return Ok(());
        }
        let pipeline = self.find_pipeline()?;
        self.bound = Some(self.variant);
        let Shared { device, caps, commands, .. } = &*self.shared;
        // SAFETY: the caller's promise; the pipeline is of this device.
        unsafe { self.recorded.recorder(device, caps, commands, self.command_buffer).pipeline(pipeline) };
        Ok(())
    }

    #[inline(always)]
    fn find_pipeline(&mut self) -> Result<vk::Pipeline> {
        let known = self.lookup.lease(&self.variant);
        let pipeline = known.and_then(|lease| hold(&mut self.recording, lease, lease.renew(self.submission)?));
        pipeline.map_or_else(|| self.ask_for_pipeline(), Ok)
    }

    #[cold]
    fn ask_for_pipeline(&mut self) -> Result<vk::Pipeline> {
        self.lookup.tidy(&self.variant, &self.shared);
        // Another thread may end the lease before it is taken up.
        loop {
            let request = self.bindings.request(&self.key, self.skips_instances, &self.shared.caps);
            let lease = self.shared.compiler.pipeline(&request, self.urgency)?;
            if let Some(pipeline) = lease.extend(self.submission).and_then(|it| hold(&mut self.recording, &lease, it)) {
                self.lookup.remember(self.variant, lease);
                return Ok(pipeline);
            }
        }
    }

    /// # Safety
    /// As for `prepare_draw`, and `translate` has just given this place.
    #[inline(never)]
    unsafe fn record_state(&mut self, place: usize) {
        let (shared, bindings, state) = (&*self.shared, &self.bindings, self.translations.state(place));
        let current = self.viewports.current();
        shared.note(state.approximations);
        self.pass_samples = Some(state.graphics.samples);
        // SAFETY: the caller's promise; the values come from translation for this device.
        unsafe {
            let mut recorder =
                self.recorded.recorder(&shared.device, &shared.caps, &shared.commands, self.command_buffer);
            if self.dirty.contains(Dirty::VIEWPORTS) {
                current.offset.approximation.inspect(|&feature| shared.note(feature.into()));
                let Viewports { count, viewports, scissors, offset, .. } = current;
                recorder.viewports(&viewports[..*count], &scissors[..*count], offset.device_clamp);
                if current.values.pushed != 0
                    && let Some(range) = shared.caps.emulation_push_constants(self.has_slots)
                {
                    let hosts_layout = || bindings.shaders.bundle().stages().base().layout;
                    let layout = self.lookup.plan().map_or_else(hosts_layout, |plan| plan.pipeline_layout);
                    recorder.push_constants(layout, range, bytemuck::bytes_of(&current.push_constants));
                }
            }
            if self.dirty.contains(Dirty::CONSTANTS) {
                let constants = bindings.constants();
                recorder.constants(constants.stencil_reference, translate::blend_constants(constants.blend_factor));
            }
            if state.graphics.depth_bounds != 0 {
                recorder.depth_bounds(bindings.constants().depth_bounds);
            }
            let dynamic = DynamicValues { depth_bias: current.depth_bias(state), ..state.dynamic };
            recorder.finish(&state.graphics, &dynamic, self.key.0.color_count);
        }
    }
}
