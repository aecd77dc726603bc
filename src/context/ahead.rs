//! A draw's key and pipeline, ahead of the draw.

use ash::vk;

use super::Context;
use crate::error::{Error, Result};
use crate::pipeline::Urgency;
use crate::state::PipelineKey;
use crate::translate::{self, Attachments, DrawState, Pass, ShaderTraits, Viewports};

impl Context {
    /// The key that a draw with the current bindings would have in a pass with these attachments. It needs no command
    /// buffer or pass, and changes nothing.
    ///
    /// With `traits` it is the key of [`record_dynamic_state`](Self::record_dynamic_state), and without them that of
    /// the bound shaders.
    pub fn pipeline_key(&self, attachments: &Attachments, traits: Option<&ShaderTraits>) -> Result<PipelineKey> {
        let (caps, pass) = (&self.shared.caps, self.shared.pass(attachments)?);
        pass.check_drawable(caps)?;
        let traits = self.bindings.traits(traits.map(|traits| traits.hosted()), caps)?;
        let (state, viewports) = self.translate_afresh(&pass, attachments.render_area, &traits)?;
        Ok(translate::key(&state, &self.shared.baked, &pass, &viewports.values))
    }

    /// What a draw with the current bindings would be translated to. It leaves the context's caches alone.
    pub(super) fn translate_afresh(
        &self,
        pass: &Pass,
        render_area: Option<vk::Rect2D>,
        traits: &ShaderTraits,
    ) -> Result<(DrawState, Viewports)> {
        let caps = &self.shared.caps;
        let state = self.bindings.translate(pass, traits, caps)?;
        let mut viewports = Viewports::default();
        translate::viewports(self.bindings.viewport_inputs(render_area, caps), &state, caps, &mut viewports)?;
        Ok((state, viewports))
    }

    /// Queues the pipeline that a draw with the current bindings would need in a pass with these attachments, and
    /// says whether it is there already. It needs no command buffer or pass, so a loading thread can use a context
    /// of its own. The vertex buffers count too, though not their handles. If the compile fails, the next call for that
    /// pipeline gets the error.
    ///
    /// # Safety
    /// The bound shaders agree as [`prepare_draw`](Self::prepare_draw) asks.
    pub unsafe fn precompile(&self, attachments: &Attachments) -> Result<bool> {
        let key = self.pipeline_key(attachments, None)?;
        match self.shared.compiler.pipeline(&self.bindings.request(&key, false, &self.shared.caps), Urgency::Ahead) {
            Err(Error::NotReady) => Ok(false),
            found => found.map(|_| true),
        }
    }
}
