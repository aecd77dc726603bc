//! The `vkCmdSet` commands.

use ash::vk;

use super::table::commands;
use crate::caps::slice;
use crate::layer::audit::drawn::{self, Drawn, FOREIGN, byte, flag};
use crate::translate::TargetBlend;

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
    state.blending.targets.iter_mut().skip(first as usize).zip(values).for_each(|(target, value)| set(target, value));
}

commands! {
    fn cull_mode[c"vkCmdSetCullModeEXT", c"vkCmdSetCullMode"](value: vk::CullModeFlags)
        = |it| it.state().rasterizer.cull_mode = value.as_raw() as u8;
    fn line_width[c"vkCmdSetLineWidth"](value: f32) = |it| it.state().rasterizer.line_width = value.to_bits();
    fn rasterization_samples[c"vkCmdSetRasterizationSamplesEXT"](value: vk::SampleCountFlags)
        = |it| it.state().samples = value.as_raw() as u8;
    fn depth_clip_enable[c"vkCmdSetDepthClipEnableEXT"](value: vk::Bool32)
        = |it| it.state().rasterizer.depth_clip = 1 + flag(value);
    fn primitive_topology[c"vkCmdSetPrimitiveTopologyEXT", c"vkCmdSetPrimitiveTopology"](value: vk::PrimitiveTopology)
        = |it| it.state().topology = byte(value.as_raw());
    fn front_face[c"vkCmdSetFrontFaceEXT", c"vkCmdSetFrontFace"](value: vk::FrontFace)
        = |it| it.state().rasterizer.front_face = byte(value.as_raw());
    fn polygon_mode[c"vkCmdSetPolygonModeEXT"](value: vk::PolygonMode)
        = |it| it.state().rasterizer.polygon_mode = byte(value.as_raw());
    fn line_rasterization_mode[c"vkCmdSetLineRasterizationModeEXT"](value: vk::LineRasterizationModeEXT)
        = |it| it.state().rasterizer.line_mode = byte(value.as_raw());
    fn conservative_rasterization_mode[c"vkCmdSetConservativeRasterizationModeEXT"](value: vk::ConservativeRasterizationModeEXT)
        = |it| it.state().rasterizer.conservative_mode = byte(value.as_raw());
    fn depth_compare_op[c"vkCmdSetDepthCompareOpEXT", c"vkCmdSetDepthCompareOp"](value: vk::CompareOp)
        = |it| it.state().tests.depth_compare = byte(value.as_raw());
    fn logic_op[c"vkCmdSetLogicOpEXT"](value: vk::LogicOp) = |it| it.state().blending.logic_op = byte(value.as_raw());
    fn depth_clamp_enable[c"vkCmdSetDepthClampEnableEXT"](value: vk::Bool32)
        = |it| it.state().rasterizer.depth_clamp = flag(value);
    fn depth_bias_enable[c"vkCmdSetDepthBiasEnableEXT", c"vkCmdSetDepthBiasEnable"](value: vk::Bool32)
        = |it| it.state().rasterizer.bias_enable = flag(value);
    fn rasterizer_discard_enable[c"vkCmdSetRasterizerDiscardEnableEXT", c"vkCmdSetRasterizerDiscardEnable"](value: vk::Bool32)
        = |it| it.state().rasterizer.discard = flag(value);
    fn depth_test_enable[c"vkCmdSetDepthTestEnableEXT", c"vkCmdSetDepthTestEnable"](value: vk::Bool32)
        = |it| it.state().tests.depth = flag(value);
    fn depth_write_enable[c"vkCmdSetDepthWriteEnableEXT", c"vkCmdSetDepthWriteEnable"](value: vk::Bool32)
        = |it| it.state().tests.depth_write = flag(value);
    fn stencil_test_enable[c"vkCmdSetStencilTestEnableEXT", c"vkCmdSetStencilTestEnable"](value: vk::Bool32)
        = |it| it.state().tests.stencil = flag(value);
    fn depth_bounds_test_enable[c"vkCmdSetDepthBoundsTestEnableEXT", c"vkCmdSetDepthBoundsTestEnable"](value: vk::Bool32)
        = |it| it.state().tests.depth_bounds = flag(value);
    fn alpha_to_coverage_enable[c"vkCmdSetAlphaToCoverageEnableEXT"](value: vk::Bool32)
        = |it| it.state().blending.alpha_to_coverage = flag(value);
    fn logic_op_enable[c"vkCmdSetLogicOpEnableEXT"](value: vk::Bool32)
        = |it| it.state().blending.logic_op_enable = flag(value);

    fn depth_bias[c"vkCmdSetDepthBias"](constant: f32, clamp: f32, slope: f32)
        = |it| it.state().rasterizer.set_bias([constant, clamp, slope], std::ptr::null());
    fn depth_bias2[c"vkCmdSetDepthBias2EXT"](info: *const vk::DepthBiasInfoEXT<'_>) = |it| {
        let factors = [(*info).depth_bias_constant_factor, (*info).depth_bias_clamp, (*info).depth_bias_slope_factor];
        it.state().rasterizer.set_bias(factors, (*info).p_next)
    };
    fn scissor[c"vkCmdSetScissor"](first: u32, count: u32, scissors: *const vk::Rect2D)
        = |it| it.set_scissors(first, slice(scissors, count), None);
    fn scissor_with_count[c"vkCmdSetScissorWithCountEXT", c"vkCmdSetScissorWithCount"](
        count: u32, scissors: *const vk::Rect2D,
    ) = |it| it.set_scissors(0, slice(scissors, count), Some(count));

    fn stencil_op[c"vkCmdSetStencilOpEXT", c"vkCmdSetStencilOp"](
        faces: vk::StencilFaceFlags, fail: vk::StencilOp, pass: vk::StencilOp, depth_fail: vk::StencilOp, op: vk::CompareOp,
    ) = |it| set_faces(faces, &mut it.state().tests.faces, drawn::stencil_face(fail, pass, depth_fail, op));
    fn stencil_compare_mask[c"vkCmdSetStencilCompareMask"](faces: vk::StencilFaceFlags, mask: u32)
        = |it| set_faces(faces, &mut it.state().tests.compare_masks, mask as u8);
    fn stencil_write_mask[c"vkCmdSetStencilWriteMask"](faces: vk::StencilFaceFlags, mask: u32)
        = |it| set_faces(faces, &mut it.state().tests.write_masks, mask as u8);

    fn blend_enable[c"vkCmdSetColorBlendEnableEXT"](first: u32, count: u32, values: *const vk::Bool32)
        = |it| set_targets(it.state(), first, slice(values, count), |target, &on| target.enable = flag(on));
    fn write_mask[c"vkCmdSetColorWriteMaskEXT"](first: u32, count: u32, values: *const vk::ColorComponentFlags)
        = |it| set_targets(it.state(), first, slice(values, count), |target, mask| target.write_mask = mask.as_raw() as u8);
    fn equation[c"vkCmdSetColorBlendEquationEXT"](first: u32, count: u32, values: *const vk::ColorBlendEquationEXT)
        = |it| set_targets(it.state(), first, slice(values, count), |target, new| target.equation = drawn::equation(new));
    fn advanced[c"vkCmdSetColorBlendAdvancedEXT"](first: u32, count: u32, values: *const vk::ColorBlendAdvancedEXT)
        = |it| set_targets(it.state(), first, slice(values, count), |target, _| target.equation = [FOREIGN; 6]);
    fn write_enable[c"vkCmdSetColorWriteEnableEXT"](count: u32, values: *const vk::Bool32)
        = |it| it.state().blending.unwritten = drawn::unwritten(slice(values, count));
}
