//! Depth and stencil tests, against the aspects that exist and can be written.

use super::{DrawInputs, DrawState, conv, unavailable};
use crate::caps::{Feature, VulkanFeatures as V};
use crate::d3d::{DepthStencilOpDesc, StencilOp};
use crate::error::Result;
use crate::state::StencilFace;

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let asked = &inputs.asked.tests;
    let tests = &mut state.graphics;
    // A test on a missing aspect passes.
    let Some(buffer) = inputs.pass.depth else { return Ok(()) };
    if let Some(depth) = asked.depth {
        tests.depth_test = 1;
        tests.depth_write = (depth.write && !buffer.read_only_depth).into();
        tests.depth_compare = conv::compare_op(depth.func).as_raw() as u8;
    }
    if let Some(stencil) = asked.stencil.filter(|_| buffer.stencil) {
        tests.stencil_test = 1;
        state.dynamic.stencil_compare_mask = stencil.read_mask;
        state.dynamic.stencil_write_mask = if buffer.read_only_stencil { 0 } else { stencil.write_mask };
        tests.stencil_faces = stencil.faces.map(|desc| face(&desc, state.dynamic.stencil_write_mask != 0));
    }
    if asked.depth_bounds && !inputs.caps.has(V::DEPTH_BOUNDS) {
        return Err(unavailable(inputs.caps, Feature::DepthBounds));
    }
    tests.depth_bounds = asked.depth_bounds.into();
    Ok(())
}

#[inline(always)]
fn face(desc: &DepthStencilOpDesc, writes: bool) -> StencilFace {
    let op = |op| conv::stencil_op(if writes { op } else { StencilOp::KEEP }).as_raw() as u8;
    let compare = conv::compare_op(desc.stencil_func).as_raw() as u8;
    [op(desc.stencil_fail_op), op(desc.stencil_pass_op), op(desc.stencil_depth_fail_op), compare]
}
