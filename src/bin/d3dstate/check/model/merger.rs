//! The stencil test, blending and logic ops.

use d3dstate::d3d::{Blend, BlendOp, DepthStencilDesc, LogicOp, RenderTargetBlendDesc1, StencilOp};

use super::compare;

/// Tests and updates a stencil value. Returns whether the stencil test passed.
pub fn stencil(desc: &DepthStencilDesc, front: bool, reference: u8, depth_passed: bool, stored: &mut u8) -> bool {
    if !desc.stencil_enable.is_true() {
        return true;
    }
    let face = if front { desc.front_face } else { desc.back_face };
    let passed = compare(face.stencil_func, reference & desc.stencil_read_mask, *stored & desc.stencil_read_mask);
    let op = match (passed, depth_passed) {
        (false, _) => face.stencil_fail_op,
        (true, false) => face.stencil_depth_fail_op,
        (true, true) => face.stencil_pass_op,
    };
    let new = match op {
        StencilOp::KEEP => *stored,
        StencilOp::ZERO => 0,
        StencilOp::REPLACE => reference,
        StencilOp::INCR_SAT => stored.saturating_add(1),
        StencilOp::DECR_SAT => stored.saturating_sub(1),
        StencilOp::INVERT => !*stored,
        StencilOp::INCR => stored.wrapping_add(1),
        StencilOp::DECR => stored.wrapping_sub(1),
        other => panic!("{other:?}"),
    };
    *stored = new & desc.stencil_write_mask | *stored & !desc.stencil_write_mask;
    passed
}

/// Blends into a UNORM target, whose range clamps the inputs and the result.
pub fn blend(desc: &RenderTargetBlendDesc1, sources: [[f32; 4]; 2], constant: [f32; 4], dest: [f32; 4]) -> [f32; 4] {
    let unit = |color: [f32; 4]| color.map(|channel| channel.clamp(0.0, 1.0));
    let (source, second, constant) = (unit(sources[0]), unit(sources[1]), unit(constant));
    unit(std::array::from_fn(|channel| {
        let factor = |factor| match factor {
            Blend::ZERO => 0.0,
            Blend::ONE => 1.0,
            Blend::SRC_COLOR => source[channel],
            Blend::INV_SRC_COLOR => 1.0 - source[channel],
            Blend::SRC_ALPHA => source[3],
            Blend::INV_SRC_ALPHA => 1.0 - source[3],
            Blend::DEST_ALPHA => dest[3],
            Blend::INV_DEST_ALPHA => 1.0 - dest[3],
            Blend::DEST_COLOR => dest[channel],
            Blend::INV_DEST_COLOR => 1.0 - dest[channel],
            Blend::SRC_ALPHA_SAT if channel == 3 => 1.0,
            Blend::SRC_ALPHA_SAT => source[3].min(1.0 - dest[3]),
            Blend::BLEND_FACTOR => constant[channel],
            Blend::INV_BLEND_FACTOR => 1.0 - constant[channel],
            Blend::SRC1_COLOR => second[channel],
            Blend::INV_SRC1_COLOR => 1.0 - second[channel],
            Blend::SRC1_ALPHA => second[3],
            Blend::INV_SRC1_ALPHA => 1.0 - second[3],
            other => panic!("{other:?}"),
        };
        let (source_factor, dest_factor, op) = match channel {
            3 => (desc.src_blend_alpha, desc.dest_blend_alpha, desc.blend_op_alpha),
            _ => (desc.src_blend, desc.dest_blend, desc.blend_op),
        };
        let (new, old) = (source[channel], dest[channel]);
        match op {
            _ if desc.render_target_write_mask.0 >> channel & 1 == 0 => old,
            _ if !desc.blend_enable.is_true() => new,
            BlendOp::ADD => new * factor(source_factor) + old * factor(dest_factor),
            BlendOp::SUBTRACT => new * factor(source_factor) - old * factor(dest_factor),
            BlendOp::REV_SUBTRACT => old * factor(dest_factor) - new * factor(source_factor),
            BlendOp::MIN => new.min(old),
            BlendOp::MAX => new.max(old),
            other => panic!("{other:?}"),
        }
    }))
}

pub fn logic(op: LogicOp, s: u8, d: u8) -> u8 {
    let by_value =
        [0, 255, s, !s, d, !d, s & d, !(s & d), s | d, !(s | d), s ^ d, !(s ^ d), s & !d, !s & d, s | !d, !s | d];
    by_value[op.0 as usize]
}
