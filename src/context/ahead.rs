//! A draw's key and pipeline, ahead of the draw.

use super::Context;
use crate::error::{Error, Result};
use crate::pipeline::Urgency;
use crate::translate::{self, Attachments, PipelineKey, ShaderTraits, Viewports};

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
        let (state, mut viewports) = (self.bindings.translate(&pass, &traits, caps)?, Viewports::default());
        translate::viewports(
            self.bindings.viewport_inputs(attachments.render_area, caps),
            &state,
            caps,
            &mut viewports,
        )?;
        Ok(PipelineKey::new(&state, &self.shared.baked, &pass, &viewports.constants))
    }

    /// Queues the pipeline that a draw with the current bindings would need in a pass with these attachments, and
    /// says whether it is there already. It needs no command buffer or pass, so a loading thread can use a context
    /// of its own. The vertex buffers count too, though not their handles. If the compile fails, the next call for that
    /// pipeline gets the error.
    ///
    /// # Safety
    /// The bound shaders and input layout are valid together.
    pub unsafe fn precompile(&self, attachments: &Attachments) -> Result<bool> {
        let key = self.pipeline_key(attachments, None)?;
        match self.shared.compiler.pipeline(&self.bindings.request(&key, &self.shared.caps), Urgency::Ahead) {
            Err(Error::NotReady) => Ok(false),
            found => found.map(|_| true),
        }
    }
}
