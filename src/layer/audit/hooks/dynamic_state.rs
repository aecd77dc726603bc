//! The `vkCmdSet` commands that have a shape of their own.

use ash::vk;

use super::table::commands;
use crate::caps::slice;
use crate::layer::audit::drawn::{self, Drawn, FOREIGN, flag};
use crate::state::TargetBlend;

#[inline(always)]
fn set_faces<T: Copy>(faces: vk::StencilFaceFlags, both: &mut [T; 2], value: T) {
    for (face, old) in [vk::StencilFaceFlags::FRONT, vk::StencilFaceFlags::BACK].into_iter().zip(both) {
        if faces.contains(face) {
            *old = value;
        }
    }
}

#[inline(always)]
fn set_targets<T>(state: &mut Drawn, first: u32, values: &[T], set: impl Fn(&mut TargetBlend, &T)) {
    state.graphics.targets.iter_mut().skip(first as usize).zip(values).for_each(|(target, value)| set(target, value));
}

commands! {
    fn line_width[c"vkCmdSetLineWidth"](value: f32) = |it| it.state().line_width = value.to_bits();
    fn depth_bias[c"vkCmdSetDepthBias"](constant: f32, clamp: f32, slope: f32)
        = |it| it.state().set_bias([constant, clamp, slope], std::ptr::null());
    fn depth_bias2[c"vkCmdSetDepthBias2EXT"](info: *const vk::DepthBiasInfoEXT<'_>) = |it| {
        let factors = [(*info).depth_bias_constant_factor, (*info).depth_bias_clamp, (*info).depth_bias_slope_factor];
        it.state().set_bias(factors, (*info).p_next)
    };
    fn scissor[c"vkCmdSetScissor"](first: u32, count: u32, scissors: *const vk::Rect2D)
        = |it| it.set_scissors(first, slice(scissors, count), None);
    fn scissor_with_count[c"vkCmdSetScissorWithCountEXT", c"vkCmdSetScissorWithCount"](
        count: u32, scissors: *const vk::Rect2D,
    ) = |it| it.set_scissors(0, slice(scissors, count), Some(count));

    fn stencil_op[c"vkCmdSetStencilOpEXT", c"vkCmdSetStencilOp"](
        faces: vk::StencilFaceFlags, fail: vk::StencilOp, pass: vk::StencilOp, depth_fail: vk::StencilOp, op: vk::CompareOp,
    ) = |it| set_faces(faces, &mut it.state().graphics.stencil_faces, drawn::stencil_face(fail, pass, depth_fail, op));
    fn stencil_compare_mask[c"vkCmdSetStencilCompareMask"](faces: vk::StencilFaceFlags, mask: u32)
        = |it| set_faces(faces, &mut it.state().compare_masks, mask as u8);
    fn stencil_write_mask[c"vkCmdSetStencilWriteMask"](faces: vk::StencilFaceFlags, mask: u32)
        = |it| set_faces(faces, &mut it.state().write_masks, mask as u8);

    fn blend_enable[c"vkCmdSetColorBlendEnableEXT"](first: u32, count: u32, values: *const vk::Bool32)
        = |it| set_targets(it.state(), first, slice(values, count), |target, &on| target.enable = flag(on));
    fn write_mask[c"vkCmdSetColorWriteMaskEXT"](first: u32, count: u32, values: *const vk::ColorComponentFlags)
        = |it| set_targets(it.state(), first, slice(values, count), |target, mask| target.write_mask = mask.as_raw() as u8);
    fn equation[c"vkCmdSetColorBlendEquationEXT"](first: u32, count: u32, values: *const vk::ColorBlendEquationEXT)
        = |it| set_targets(it.state(), first, slice(values, count), |target, new| target.equation = drawn::equation(new));
    fn advanced[c"vkCmdSetColorBlendAdvancedEXT"](first: u32, count: u32, values: *const vk::ColorBlendAdvancedEXT)
        = |it| set_targets(it.state(), first, slice(values, count), |target, _| target.equation = [FOREIGN; 6]);
    fn write_enable[c"vkCmdSetColorWriteEnableEXT"](count: u32, values: *const vk::Bool32)
        = |it| it.state().unwritten = drawn::unwritten(slice(values, count));
}
