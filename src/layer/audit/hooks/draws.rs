//! The other commands that are recorded: passes, bindings, labels and draws.

use std::ffi::c_void;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk;

use super::table::commands;
use crate::caps::slice;
use crate::layer::audit::device::{Audit, InCall};
use crate::layer::audit::drawn::{RESHAPING_STAGES, Targets};
use crate::layer::audit::pipeline::Objects;
use crate::layer::audit::recording::CommandBufferAudit;

/// # Safety
/// The command buffer is inside this render pass.
unsafe fn enter_subpass(recording: &mut CommandBufferAudit, audit: &Audit, (pass, index): (vk::RenderPass, u32)) {
    recording.subpass = (pass, index);
    // SAFETY: the caller's promise.
    recording.draw_mut().targets = unsafe { InCall::new(audit) }.subpass(pass, index).unwrap_or_default();
}

/// # Safety
/// The struct is valid.
unsafe fn begin_render_pass(recording: &mut CommandBufferAudit, audit: &Audit, info: &vk::RenderPassBeginInfo<'_>) {
    recording.begin_pass(info.render_area, Targets::default());
    // SAFETY: the caller's promise.
    unsafe { enter_subpass(recording, audit, (info.render_pass, 0)) };
}

/// # Safety
/// The struct is valid.
unsafe fn rendering_targets(audit: &Audit, info: &vk::RenderingInfo<'_>) -> Targets {
    // SAFETY: the caller's promise.
    unsafe {
        let [depth, stencil] = [info.p_depth_attachment, info.p_stencil_attachment].map(|it| {
            it.as_ref().and_then(|it| audit.views.get(it.image_view)).map(|view| view.format).unwrap_or_default()
        });
        let colors = slice(info.p_color_attachments, info.color_attachment_count).iter();
        Targets::new(colors.map(|it| it.image_view != vk::ImageView::null()), depth, stencil)
    }
}

/// # Safety
/// The shaders are null or alive.
unsafe fn bind_shaders(
    recording: &mut CommandBufferAudit,
    audit: &Audit,
    stages: &[vk::ShaderStageFlags],
    shaders: &[vk::ShaderEXT],
) {
    let draw = recording.draw_mut();
    for (index, &stage) in stages.iter().enumerate() {
        let (shader, bit) = (shaders.get(index).copied().unwrap_or_default(), (stage & RESHAPING_STAGES).as_raw());
        draw.reshaping_stages = draw.reshaping_stages & !bit | if shader == vk::ShaderEXT::null() { 0 } else { bit };
        if stage == vk::ShaderStageFlags::FRAGMENT {
            // SAFETY: the caller's promise.
            draw.names[0] = unsafe { audit.shaders.get(shader) }.map_or(0, |name| name.load(Relaxed));
        }
    }
}

commands! {
    fn begin_pass[c"vkCmdBeginRenderPass"](info: *const vk::RenderPassBeginInfo<'_>, _contents: vk::SubpassContents)
        = |it, audit| begin_render_pass(it, audit, &*info);
    fn begin_pass2[c"vkCmdBeginRenderPass2KHR", c"vkCmdBeginRenderPass2"](
        info: *const vk::RenderPassBeginInfo<'_>, _begin: *const c_void,
    ) = |it, audit| begin_render_pass(it, audit, &*info);
    fn next_subpass[c"vkCmdNextSubpass"](_contents: vk::SubpassContents)
        = |it, audit| enter_subpass(it, audit, (it.subpass.0, it.subpass.1 + 1));
    fn next_subpass2[c"vkCmdNextSubpass2KHR", c"vkCmdNextSubpass2"](_begin: *const c_void, _end: *const c_void)
        = |it, audit| enter_subpass(it, audit, (it.subpass.0, it.subpass.1 + 1));
    fn begin_rendering[c"vkCmdBeginRenderingKHR", c"vkCmdBeginRendering"](info: *const vk::RenderingInfo<'_>)
        = |it, audit| it.begin_pass((*info).render_area, rendering_targets(audit, &*info));
    fn execute_commands[c"vkCmdExecuteCommands"](number: u32, secondaries: *const vk::CommandBuffer)
        = |it, audit| slice(secondaries, number).iter().filter_map(|&other| audit.recorded(other)).for_each(|other| it.execute(other));

    fn bind_pipeline[c"vkCmdBindPipeline"](_point: vk::PipelineBindPoint, pipeline: vk::Pipeline)
        = |it, audit| audit.pipelines.get(pipeline).into_iter().for_each(|pipeline| it.bind(pipeline));
    fn bind_shader_objects[c"vkCmdBindShadersEXT"](
        number: u32, stages: *const vk::ShaderStageFlags, shaders: *const vk::ShaderEXT,
    ) = |it, audit| bind_shaders(it, audit, slice(stages, number), slice(shaders, number));
    fn begin_label[c"vkCmdBeginDebugUtilsLabelEXT"](label: *const vk::DebugUtilsLabelEXT<'_>)
        = |it, audit| it.push_label(audit.counts().intern_label(&(*label).label_name_as_c_str().unwrap_or_default().to_string_lossy()));
    fn end_label[c"vkCmdEndDebugUtilsLabelEXT"]() = |it| it.pop_label();

    fn draw[c"vkCmdDraw"](_vertices: u32, _instances: u32, _first: u32, _first_instance: u32) = |it| it.count(1);
    fn draw_indexed[c"vkCmdDrawIndexed"](_indices: u32, _instances: u32, _first: u32, _offset: i32, _first_instance: u32)
        = |it| it.count(1);
    fn draw_multi[c"vkCmdDrawMultiEXT"](draws: u32, _infos: *const c_void, _instances: u32, _first: u32, _stride: u32)
        = |it| it.count(draws);
    fn draw_multi_indexed[c"vkCmdDrawMultiIndexedEXT"](
        draws: u32, _infos: *const c_void, _instances: u32, _first: u32, _stride: u32, _offset: *const i32,
    ) = |it| it.count(draws);
    fn draw_indirect[c"vkCmdDrawIndirect"](_buffer: vk::Buffer, _offset: u64, draws: u32, _stride: u32)
        = |it| it.count(draws);
    fn draw_indexed_indirect[c"vkCmdDrawIndexedIndirect"](_buffer: vk::Buffer, _offset: u64, draws: u32, _stride: u32)
        = |it| it.count(draws);
    fn draw_mesh[c"vkCmdDrawMeshTasksEXT"](_x: u32, _y: u32, _z: u32) = |it| it.count(1);
    fn draw_mesh_indirect[c"vkCmdDrawMeshTasksIndirectEXT"](_buffer: vk::Buffer, _offset: u64, draws: u32, _stride: u32)
        = |it| it.count(draws);

    // Only the device knows how many draws these make.
    fn draw_byte_count[c"vkCmdDrawIndirectByteCountEXT"](
        _instances: u32, _first: u32, _buffer: vk::Buffer, _offset: u64, _counter_offset: u32, _stride: u32,
    ) = |it| it.count(1);
    fn draw_counted[c"vkCmdDrawIndirectCountAMD", c"vkCmdDrawIndirectCountKHR", c"vkCmdDrawIndirectCount"](
        _buffer: vk::Buffer, _offset: u64, _counter: vk::Buffer, _counter_offset: u64, _most: u32, _stride: u32,
    ) = |it| it.count(1);
    fn draw_indexed_counted[
        c"vkCmdDrawIndexedIndirectCountAMD", c"vkCmdDrawIndexedIndirectCountKHR", c"vkCmdDrawIndexedIndirectCount"
    ](
        _buffer: vk::Buffer, _offset: u64, _counter: vk::Buffer, _counter_offset: u64, _most: u32, _stride: u32,
    ) = |it| it.count(1);
    fn draw_mesh_counted[c"vkCmdDrawMeshTasksIndirectCountEXT"](
        _buffer: vk::Buffer, _offset: u64, _counter: vk::Buffer, _counter_offset: u64, _most: u32, _stride: u32,
    ) = |it| it.count(1);
}
