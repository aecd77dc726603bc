//! Why a draw that Direct3D accepts changes no pixel, for a person who is looking for the missing picture.

use ash::vk::CompareOp;

use super::viewport::{drawable, intersect};
use super::{DrawState, Pass, ShaderTraits, ViewportInputs};
use crate::caps::Capabilities;

/// A Direct3D state's name, and what that state does to the draw.
type Cause = (&'static str, &'static str);

/// Each state that keeps the draw from its targets, whatever the vertices are.
pub(crate) fn why_empty(
    inputs: &ViewportInputs<'_>,
    state: &DrawState,
    pass: &Pass,
    shader: &ShaderTraits,
    caps: &Capabilities,
) -> Vec<Cause> {
    let graphics = &state.graphics;
    let never = CompareOp::NEVER.as_raw() as u8;
    let stencil_never_passes = graphics.stencil_test != 0 && graphics.stencil_faces.iter().all(|face| face[3] == never);
    let writes_depth_or_stencil = graphics.depth_write != 0 || state.dynamic.stencil_write_mask != 0;
    let writes_color = graphics.targets.iter().any(|target| target.write_mask != 0);
    let misses_every_target = pass.has_attachments() && !state.discards() && !writes_color && !writes_depth_or_stencil;
    let has_stream = shader.rasterized_stream.is_some();

    let causes = [
        (!has_stream, ("RasterizedStream", "no stream is rasterized")),
        (has_stream && state.discards(), ("PixelShader", "there is no pixel shader, depth test or stencil test")),
        (graphics.sample_mask == 0, ("SampleMask", "the mask has none of the target's samples")),
        (state.tests_depth() && graphics.depth_compare == never, ("DepthFunc", "the depth test is NEVER")),
        (stencil_never_passes, ("StencilFunc", "the stencil test is NEVER for both faces")),
        (
            misses_every_target,
            ("RenderTargetWriteMask", "no bound target is written by the shader and the mask, nor depth or stencil"),
        ),
    ];
    let of_state = causes.into_iter().filter_map(|(applies, cause)| applies.then_some(cause));
    without_pixels(inputs, state, caps).into_iter().chain(of_state).collect()
}

/// What leaves the first viewport without a pixel, if every viewport that the draw can use has none.
fn without_pixels(inputs: &ViewportInputs<'_>, state: &DrawState, caps: &Capabilities) -> Option<Cause> {
    if inputs.viewports.is_empty() {
        return Some(("Viewports", "no viewport is bound"));
    }
    let area = drawable(inputs.render_area, caps);
    let cause = |index: usize| {
        let Some(pixels) = intersect(&inputs.viewport(index).pixels(), &area) else {
            return Some(("Viewports", "the viewport has no pixel inside the render area"));
        };
        match inputs.scissors.get(index) {
            _ if !state.placement.scissor_enable => None,
            None => Some(("ScissorRects", "the scissor test is on, and no rectangle is bound")),
            Some(scissor) if intersect(&pixels, scissor).is_some() => None,
            Some(_) => Some(("ScissorRects", "the scissor rectangle has no pixel of the viewport")),
        }
    };
    let usable = if state.placement.selects_viewport { inputs.viewports.len() } else { 1 };
    cause(0).filter(|_| (1..usable).all(|index| cause(index).is_some()))
}
