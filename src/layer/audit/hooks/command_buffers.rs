//! The life of a command buffer.

use ash::vk;

use super::table::{Allocator, hooks, on_success};
use crate::cache::lock;
use crate::caps::{find_in_chain, slice};
use crate::layer::audit::device::{Audit, InCall, Pools, this_thread};
use crate::layer::audit::drawn::Targets;
use crate::layer::audit::pipeline::Objects;

/// # Safety
/// The struct is valid, and is that of a secondary command buffer.
unsafe fn inherited(audit: &Audit, info: &vk::CommandBufferBeginInfo<'_>) -> Option<Targets> {
    // SAFETY: the caller's promise.
    unsafe {
        let continues = info.flags.contains(vk::CommandBufferUsageFlags::RENDER_PASS_CONTINUE);
        let info = info.p_inheritance_info.as_ref().filter(|_| continues)?;
        if info.render_pass != vk::RenderPass::null() {
            return InCall::new(audit).subpass(info.render_pass, info.subpass);
        }
        let it = find_in_chain::<vk::CommandBufferInheritanceRenderingInfo<'_>>(info.p_next)?;
        let colors = slice(it.p_color_attachment_formats, it.color_attachment_count).iter();
        let colors = colors.map(|&format| format != vk::Format::UNDEFINED);
        Some(Targets::new(colors, it.depth_attachment_format, it.stencil_attachment_format))
    }
}

/// # Safety
/// The command buffers are being submitted.
unsafe fn submit(audit: &Audit, all: impl Iterator<Item = vk::CommandBuffer>) {
    // SAFETY: the caller's promise.
    let recordings = all.filter_map(|commands| unsafe { audit.recorded(commands) });
    audit.update(|counts| recordings.flat_map(|it| &it.finished).for_each(|draws| draws.submit(counts)));
}

hooks! {
    fn allocate[c"vkAllocateCommandBuffers"](
        device: vk::Device, info: *const vk::CommandBufferAllocateInfo<'_>, out: *mut vk::CommandBuffer,
    ) -> vk::Result = |audit, next| {
        on_success(next(), || audit.add_command_buffers(&*info, slice(out, (*info).command_buffer_count)))
    };
    fn free[c"vkFreeCommandBuffers"](device: vk::Device, pool: vk::CommandPool, count: u32, all: *const vk::CommandBuffer)
    -> () = |audit, next| {
        audit.remove_command_buffers(pool, Some(slice(all, count)));
        next()
    };
    fn destroy_pool[c"vkDestroyCommandPool"](device: vk::Device, pool: vk::CommandPool, allocator: Allocator<'_>)
    -> () = |audit, next| {
        audit.remove_command_buffers(pool, None);
        next()
    };
    fn reset_pool[c"vkResetCommandPool"](device: vk::Device, pool: vk::CommandPool, flags: vk::CommandPoolResetFlags)
    -> vk::Result = |audit, next| {
        {
            let Pools { members, open } = &mut *lock(&audit.pools);
            open.retain(|commands, _| !members.get(&pool).is_some_and(|members| members.contains(commands)));
        }
        next()
    };
    fn reset[c"vkResetCommandBuffer"](commands: vk::CommandBuffer, flags: vk::CommandBufferResetFlags)
    -> vk::Result = |audit, next| {
        lock(&audit.pools).open.remove(&commands);
        next()
    };
    fn begin[c"vkBeginCommandBuffer"](commands: vk::CommandBuffer, info: *const vk::CommandBufferBeginInfo<'_>)
    -> vk::Result = |audit, next| {
        if let Some(recording) = audit.recording(commands) {
            recording.begin(recording.is_secondary.then(|| inherited(audit, &*info)).flatten().unwrap_or_default());
        }
        lock(&audit.pools).open.insert(commands, this_thread());
        next()
    };
    fn end[c"vkEndCommandBuffer"](commands: vk::CommandBuffer) -> vk::Result = |audit, next| {
        audit.recording(commands).into_iter().for_each(|recording| recording.end(&mut audit.counts()));
        lock(&audit.pools).open.remove(&commands);
        next()
    };
    fn queue_submit[c"vkQueueSubmit"](queue: vk::Queue, count: u32, infos: *const vk::SubmitInfo<'_>, fence: vk::Fence)
    -> vk::Result = |audit, next| {
        submit(audit, slice(infos, count).iter().flat_map(|it| slice(it.p_command_buffers, it.command_buffer_count)).copied());
        next()
    };
    fn queue_submit2[c"vkQueueSubmit2KHR", c"vkQueueSubmit2"](
        queue: vk::Queue, count: u32, infos: *const vk::SubmitInfo2<'_>, fence: vk::Fence,
    ) -> vk::Result = |audit, next| {
        let all = slice(infos, count).iter().flat_map(|it| slice(it.p_command_buffer_infos, it.command_buffer_info_count));
        submit(audit, all.map(|it| it.command_buffer));
        next()
    };
}
