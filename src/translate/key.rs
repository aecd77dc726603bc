//! From a draw's state to its pipeline key.

use super::{DrawInputs, DrawState, InputAssembly, Pass, ShaderTraits, draw};
use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::d3d::{BoundStates, Topology};
use crate::state::{EditValues, GraphicsState, KeyFields, PipelineKey, Route};

/// `baked` is the device's [`GraphicsState::baked_mask`].
#[inline]
pub(crate) fn key(state: &DrawState, baked: &GraphicsState, pass: &Pass, values: &EditValues) -> PipelineKey {
    PipelineKey(KeyFields {
        graphics: state.graphics.masked(baked),
        color_formats: pass.color_formats,
        depth_format: pass.depth_format,
        stencil_format: pass.stencil_format,
        render_pass: pass.render_pass,
        subpass: pass.subpass,
        feedback_loop: pass.feedback_loop,
        values: *values,
        shape: state.shape,
        color_count: pass.color_count,
        target_samples: pass.samples.max(state.shape.subpass_samples),
        padding: [0; _],
    })
}

/// The key that a new shader's library is compiled for: that of Direct3D's default states. `None` if there is no good
/// guess.
pub(crate) fn likely_key(caps: &Capabilities, shaders: &ShaderTraits) -> Option<PipelineKey> {
    let ShaderTraits { tessellates, per_sample, output_primitive, lacks_point_size, selects_viewport, .. } = *shaders;
    const TRIANGLE_PATCHES: Topology = Topology(35);
    const USUAL_SAMPLES: u8 = 4;
    // A library serves only one kind of render pass.
    if !caps.has(V::DYNAMIC_RENDERING) || tessellates && !caps.has(V::DYNAMIC_PATCH_CONTROL_POINTS) {
        return None;
    }
    let topology = if tessellates { TRIANGLE_PATCHES } else { Topology::TRIANGLELIST };
    let pass = Pass {
        samples: if per_sample { USUAL_SAMPLES } else { 1 },
        color_count: 1,
        has_attachments: true,
        ..Pass::default()
    };
    let state = draw(&DrawInputs {
        asked: &BoundStates::DEFAULT.lower(caps.feature_level),
        assembly: &InputAssembly::new(topology, caps).ok()??,
        pass: &pass,
        shader: &ShaderTraits {
            tessellates,
            per_sample,
            output_primitive,
            lacks_point_size,
            selects_viewport,
            ..ShaderTraits::ORDINARY
        },
        caps,
    });
    let state = state.ok().filter(|state| state.shape.takes(Route::Native))?;
    Some(key(&state, &GraphicsState::baked_mask(caps), &pass, &EditValues::default()))
}
