//! Preparing a draw: translate, find the pipeline, and only then record, so that a failure records nothing.

use super::{Context, Dirty};
use crate::caps::VulkanFeatures as V;
use crate::error::{Error, Result};
use crate::translate::{self, PipelineKey, ShaderTraits};

/// A host may skip a refused draw without a word.
#[cold]
fn log_refusal(error: &Error) {
    match error {
        Error::NewPassRequired => tracing::debug!("draw put off: {error}"),
        _ => tracing::warn!("draw refused: {error}"),
    }
}

impl Context {
    /// Records the pipeline and the dynamic state that the next draw needs, as far as they have changed.
    ///
    /// On failure nothing is recorded, and the host skips the draw or repairs the cause and calls again.
    ///
    /// # Safety
    /// The command buffer of [`begin`](Self::begin) is of this device, is recording inside the pass of
    /// [`begin_pass`](Self::begin_pass), and is not in use by another thread.
    #[inline]
    pub unsafe fn prepare_draw(&mut self) -> Result<()> {
        if self.dirty.is_empty() && self.host_traits.is_none() {
            return Ok(());
        }
        // SAFETY: the caller's promise.
        unsafe { self.prepare(None) }.inspect_err(log_refusal)
    }

    /// For a host with its own pipelines: records only the dynamic state, and gives the key of the pipeline to bind.
    /// [`Device::with_pipeline_create_info`](crate::Device::with_pipeline_create_info) turns it into a create-info.
    ///
    /// # Safety
    /// As for [`prepare_draw`](Self::prepare_draw).
    #[inline]
    pub unsafe fn record_dynamic_state(&mut self, traits: &ShaderTraits) -> Result<&PipelineKey> {
        let traits = traits.hosted();
        if !self.dirty.is_empty() || self.host_traits != Some(traits) {
            // SAFETY: the caller's promise.
            unsafe { self.prepare(Some(traits)) }.inspect_err(log_refusal)?;
        }
        Ok(&self.key)
    }

    /// # Safety
    /// As for `prepare_draw`.
    #[inline(never)]
    unsafe fn prepare(&mut self, host_traits: Option<ShaderTraits>) -> Result<()> {
        if host_traits != self.host_traits {
            self.dirty |= Dirty::STATE | Dirty::PIPELINE;
        }
        let (Some(pass), false) = (&self.pass, self.submission == 0) else {
            return Err(Error::UndefinedDraw("no pass is open: call begin and begin_pass first"));
        };
        let program = self.bindings.program.as_ref().filter(|_| host_traits.is_none());
        let Some(traits) = host_traits.as_ref().or(program.map(|program| &program.0.traits)) else {
            return Err(Error::UndefinedDraw("no program is bound"));
        };
        let (shared, bindings) = (&*self.shared, &self.bindings);
        if self.dirty.contains(Dirty::PIPELINE) {
            self.recent.set(pass, traits);
        }
        let state = self.recent.get(bindings.identity(), || bindings.translate(pass, traits, &shared.caps))?;

        // Validation layers do not check this rule under dynamic rendering.
        let samples = state.fixed.samples;
        if self.pass_samples.is_some_and(|earlier| earlier != samples)
            && !pass.has_attachments()
            && !shared.caps.has(V::VARIABLE_MULTISAMPLE_RATE)
        {
            return Err(Error::NewPassRequired);
        }

        if state.placement != self.recorded.state().placement || state.placement.emulated {
            self.dirty |= Dirty::VIEWPORTS;
        }
        let moved = self.dirty.contains(Dirty::VIEWPORTS);
        if moved {
            translate::viewports(bindings.viewport_inputs(self.render_area), state, &shared.caps, &mut self.viewports)?;
        }

        let mut pipeline = None;
        if self.dirty.contains(Dirty::PIPELINE)
            || moved && self.viewports.constants != self.key.0.constants
            || state.shape != self.key.0.shape
            || state.fixed.differs_in(&shared.baked, &self.key.0.fixed)
        {
            let key = PipelineKey::new(state, &shared.baked, pass, &self.viewports.constants);
            pipeline = Some(program.map(|program| program.0.pipeline(&key, self.submission)).transpose()?);
            self.key = key;
        }

        shared.note(state.approximations);
        if moved && let Some(feature) = self.viewports.offset.approximation {
            shared.note(feature.into());
        }
        // SAFETY: the caller's promise; the values come from translation for this device.
        unsafe {
            let mut recorder = self.recorded.recorder(shared, self.command_buffer);
            if let Some(pipeline) = pipeline {
                recorder.pipeline(pipeline);
            }
            if moved {
                recorder.viewports(&self.viewports);
            }
            if self.dirty.contains(Dirty::CONSTANTS) {
                recorder.constants(bindings.stencil_reference, translate::blend_constants(bindings.blend_factor));
            }
            recorder.finish(state, self.viewports.depth_bias(state), pass.color_count);
        }
        (self.dirty, self.host_traits, self.pass_samples) = (Dirty::empty(), host_traits, Some(samples));
        Ok(())
    }
}
