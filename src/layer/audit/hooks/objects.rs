//! The objects that a draw's state comes from, and their debug names.

use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use ash::vk::{self, Handle};

use super::table::{Allocator, hooks, on_success};
use crate::cache::lock;
use crate::caps::slice;
use crate::layer::audit::device::{Audit, InCall, RenderPass, this_thread};
use crate::layer::audit::drawn::Targets;
use crate::layer::audit::findings::D24;
use crate::layer::audit::pipeline::{Pipeline, code_digest, digest};
use crate::translate::TextureView;

/// # Safety
/// The create-infos are valid, and each handle is its pipeline or null.
unsafe fn add_pipelines(
    audit: &Audit,
    infos: &[vk::GraphicsPipelineCreateInfo<'_>],
    handles: &[vk::Pipeline],
    time: Duration,
) {
    let created = handles.iter().zip(infos).filter(|(handle, _)| !handle.is_null());
    // SAFETY: the caller's promise.
    let read = |info| unsafe { Pipeline::read(info, &audit.could_be_dynamic, &InCall::new(audit)) };
    let created: Vec<_> = created.map(|(&handle, info)| (handle, read(info))).collect();
    let compiles = created.iter().filter(|(_, pipeline)| pipeline.is_full_compile).count() as u64;
    let is_recording = lock(&audit.pools).open.values().any(|&thread| thread == this_thread());
    audit.update(|counts| {
        created.iter().for_each(|(_, pipeline)| counts.add_pipeline(pipeline, &audit.dynamic_mask));
        if is_recording && compiles > 0 {
            counts.add_stall(compiles, time);
        }
    });
    created.into_iter().for_each(|(handle, pipeline)| audit.pipelines.insert(handle, pipeline));
}

/// Reads either version of a render pass's create-info. Their fields have the same names but different types.
macro_rules! read_render_pass {
    ($info:expr) => {{
        let attachments = slice($info.p_attachments, $info.attachment_count);
        let subpasses = slice($info.p_subpasses, $info.subpass_count).iter().map(|subpass| {
            let depth =
                subpass.p_depth_stencil_attachment.as_ref().and_then(|it| attachments.get(it.attachment as usize));
            let colors = slice(subpass.p_color_attachments, subpass.color_attachment_count).iter();
            let format = depth.map(|it| it.format).unwrap_or_default();
            Targets::new(colors.map(|it| it.attachment != vk::ATTACHMENT_UNUSED), format, format)
        });
        let formats = slice($info.p_subpasses, $info.subpass_count).iter().map(|subpass| {
            let used = [
                slice(subpass.p_input_attachments, subpass.input_attachment_count),
                slice(subpass.p_color_attachments, subpass.color_attachment_count),
                slice(subpass.p_depth_stencil_attachment, (!subpass.p_depth_stencil_attachment.is_null()).into()),
            ];
            let format = |index: u32| attachments.get(index as usize).map(|it| (it.format, it.samples));
            used.map(|references| references.iter().map(|it| format(it.attachment)).collect::<Vec<_>>())
        });
        RenderPass { subpasses: subpasses.collect(), identity: digest(formats.collect::<Vec<_>>()) }
    }};
}

/// # Safety
/// The struct is valid, and its object is alive.
unsafe fn name(audit: &Audit, info: &vk::DebugUtilsObjectNameInfoEXT<'_>) {
    use vk::ObjectType as Type;
    if ![Type::SAMPLER, Type::PIPELINE, Type::SHADER_EXT].contains(&info.object_type) {
        return;
    }
    let (mut counts, raw) = (audit.counts(), info.object_handle);
    // SAFETY: the caller's promise.
    unsafe {
        let name = counts.intern(&info.object_name_as_c_str().unwrap_or_default().to_string_lossy());
        let shader = vk::ShaderEXT::from_raw(raw);
        match info.object_type {
            Type::SAMPLER => counts.name_sampler(vk::Sampler::from_raw(raw), name),
            Type::PIPELINE => {
                audit.pipelines.get(vk::Pipeline::from_raw(raw)).iter().for_each(|it| it.name.store(name, Relaxed))
            }
            _ => match audit.shaders.get(shader) {
                Some(old) => old.store(name, Relaxed),
                None => audit.shaders.insert(shader, AtomicU16::new(name)),
            },
        }
    }
}

hooks! {
    fn create_pipelines[c"vkCreateGraphicsPipelines"](
        device: vk::Device, cache: vk::PipelineCache, count: u32, infos: *const vk::GraphicsPipelineCreateInfo<'_>,
        allocator: Allocator<'_>, out: *mut vk::Pipeline,
    ) -> vk::Result = |audit, next| {
        let start = Instant::now();
        let result = next();
        add_pipelines(audit, slice(infos, count), slice(out, count), start.elapsed());
        result
    };
    fn destroy_pipeline[c"vkDestroyPipeline"](device: vk::Device, handle: vk::Pipeline, allocator: Allocator<'_>)
    -> () = |audit, next| {
        audit.pipelines.get(handle).inspect(|pipeline| audit.counts().remove_pipeline(pipeline));
        audit.pipelines.remove(handle);
        next()
    };
    fn create_module[c"vkCreateShaderModule"](
        device: vk::Device, info: *const vk::ShaderModuleCreateInfo<'_>, allocator: Allocator<'_>, out: *mut vk::ShaderModule,
    ) -> vk::Result = |audit, next| on_success(next(), || audit.modules.insert(*out, code_digest(&*info)));
    fn create_render_pass[c"vkCreateRenderPass"](
        device: vk::Device, info: *const vk::RenderPassCreateInfo<'_>, allocator: Allocator<'_>, out: *mut vk::RenderPass,
    ) -> vk::Result = |audit, next| on_success(next(), || audit.render_passes.insert(*out, read_render_pass!(&*info)));
    fn create_render_pass2[c"vkCreateRenderPass2KHR", c"vkCreateRenderPass2"](
        device: vk::Device, info: *const vk::RenderPassCreateInfo2<'_>, allocator: Allocator<'_>, out: *mut vk::RenderPass,
    ) -> vk::Result = |audit, next| on_success(next(), || audit.render_passes.insert(*out, read_render_pass!(&*info)));
    fn create_image[c"vkCreateImage"](
        device: vk::Device, info: *const vk::ImageCreateInfo<'_>, allocator: Allocator<'_>, out: *mut vk::Image,
    ) -> vk::Result = |audit, next| on_success(next(), || {
        let vk::ImageCreateInfo { format, extent: vk::Extent3D { width, height, .. }, .. } = *info;
        if matches!(format, vk::Format::D24_UNORM_S8_UINT | vk::Format::X8_D24_UNORM_PACK32) {
            audit.update(|counts| counts.find(&D24, 1, |_| format!("a {width}x{height} image of {format:?}")));
        }
    });
    fn create_view[c"vkCreateImageView"](
        device: vk::Device, info: *const vk::ImageViewCreateInfo<'_>, allocator: Allocator<'_>, out: *mut vk::ImageView,
    ) -> vk::Result = |audit, next| on_success(next(), || {
        let view = TextureView::new((*info).format, (*info).components);
        if view.is_depth_or_stencil() || view.is_swizzled() {
            audit.views.insert(*out, view);
        }
    });
    fn destroy_module[c"vkDestroyShaderModule"](device: vk::Device, handle: vk::ShaderModule, allocator: Allocator<'_>)
    -> () = |audit, next| {
        audit.modules.remove(handle);
        next()
    };
    fn destroy_shader[c"vkDestroyShaderEXT"](device: vk::Device, handle: vk::ShaderEXT, allocator: Allocator<'_>)
    -> () = |audit, next| {
        audit.shaders.remove(handle);
        next()
    };
    fn destroy_render_pass[c"vkDestroyRenderPass"](device: vk::Device, handle: vk::RenderPass, allocator: Allocator<'_>)
    -> () = |audit, next| {
        audit.render_passes.remove(handle);
        next()
    };
    fn destroy_view[c"vkDestroyImageView"](device: vk::Device, handle: vk::ImageView, allocator: Allocator<'_>)
    -> () = |audit, next| {
        audit.views.remove(handle);
        next()
    };
    fn set_name[c"vkSetDebugUtilsObjectNameEXT"](device: vk::Device, info: *const vk::DebugUtilsObjectNameInfoEXT<'_>)
    -> vk::Result = |audit, next| {
        name(audit, &*info);
        next()
    };
}
