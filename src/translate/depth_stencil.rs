//! Depth and stencil tests, against the aspects that exist and can be written.

use super::{DrawInputs, DrawState, StencilFace, conv};
use crate::d3d::{DepthStencilOpDesc, DepthWriteMask, StencilOp};

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) {
    let desc = inputs.depth_stencil;
    // A test on a missing aspect passes.
    let Some(buffer) = inputs.pass.depth else { return };
    if desc.depth_enable.is_true() {
        state.fixed.tests.depth = 1;
        state.fixed.tests.depth_write =
            (desc.depth_write_mask == DepthWriteMask::ALL && !buffer.read_only_depth).into();
        state.fixed.tests.depth_compare = conv::compare_op(desc.depth_func).as_raw() as u8;
    }
    if desc.stencil_enable.is_true() && buffer.stencil {
        state.fixed.tests.stencil = 1;
        state.stencil_compare_mask = desc.stencil_read_mask;
        state.stencil_write_mask = if buffer.read_only_stencil { 0 } else { desc.stencil_write_mask };
        let writes = state.stencil_write_mask != 0;
        state.fixed.tests.stencil_faces = [face(&desc.front_face, writes), face(&desc.back_face, writes)];
    }
}

#[inline(always)]
fn face(desc: &DepthStencilOpDesc, writes: bool) -> StencilFace {
    let op = |op| conv::stencil_op(if writes { op } else { StencilOp::KEEP }).as_raw() as u8;
    let compare = conv::compare_op(desc.stencil_func).as_raw() as u8;
    [op(desc.stencil_fail_op), op(desc.stencil_pass_op), op(desc.stencil_depth_fail_op), compare]
}
