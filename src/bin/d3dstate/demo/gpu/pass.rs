//! A pass as a `VkRenderPass`, which every Vulkan version has.

use std::rc::Rc;

use anyhow::Result;
use d3dstate::ash::vk::{self, ImageLayout as Layout};
use d3dstate::{Attachments, Device};

use super::resources::Texture;
use super::{Gpu, Owned, own};
use crate::demo::canvas::Color;

/// The attachments of a pass.
#[derive(Clone, Copy, Default)]
pub(super) struct Pass<'a> {
    pub color: Option<&'a Texture>,
    pub resolved: Option<&'a Texture>,
    pub depth: Option<&'a Texture>,
    /// `None` keeps the target's contents.
    pub clear: Option<Color>,
}

/// These objects are created anew in each frame. d3dstate still reuses its pipelines, as the render passes are
/// compatible.
pub(super) type PassObjects = (Owned<vk::Framebuffer>, Owned<vk::RenderPass>);

impl Pass<'_> {
    /// Also completes the attachments with the render pass and its area.
    ///
    /// # Safety
    /// The command buffer is recording outside a pass, and the objects outlive its submission.
    pub unsafe fn begin(
        self,
        gpu: &Rc<Gpu>,
        commands: vk::CommandBuffer,
        device: &Device,
        mut attachments: Attachments,
    ) -> Result<(PassObjects, Attachments)> {
        let (mut described, mut views, mut clears) = (Vec::new(), Vec::new(), Vec::new());
        let mut refer = |texture: &Texture, layout, clear: Option<vk::ClearValue>| {
            // SAFETY: the caller's promise.
            unsafe { texture.transition(commands, layout) };
            let load = if clear.is_some() { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::LOAD };
            let description = vk::AttachmentDescription::default().format(texture.format).samples(texture.samples);
            described.push(description.load_op(load).stencil_load_op(load).initial_layout(layout).final_layout(layout));
            views.push(texture.view());
            clears.push(clear.unwrap_or_default());
            vk::AttachmentReference { attachment: views.len() as u32 - 1, layout }
        };
        let clear = self.clear.map(|float32| vk::ClearValue { color: vk::ClearColorValue { float32 } });
        let far = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } };
        let color = self.color.map(|color| refer(color, Layout::COLOR_ATTACHMENT_OPTIMAL, clear));
        let resolved = self.resolved.map(|resolved| refer(resolved, Layout::COLOR_ATTACHMENT_OPTIMAL, None));
        let depth = self.depth.map(|depth| refer(depth, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL, Some(far)));

        let mut subpass = vk::SubpassDescription::default().color_attachments(color.as_slice());
        if resolved.is_some() {
            subpass = subpass.resolve_attachments(resolved.as_slice());
        }
        if let Some(depth) = &depth {
            subpass = subpass.depth_stencil_attachment(depth);
        }
        let info =
            vk::RenderPassCreateInfo::default().attachments(&described).subpasses(std::slice::from_ref(&subpass));
        let size = self.color.or(self.depth).map(|texture| texture.size).unwrap_or_default();
        attachments.render_area = Some(size.into());
        // SAFETY: the caller's promise; the create-infos are valid, and the attachments are in these layouts.
        unsafe {
            attachments.render_pass = Some(device.register_render_pass(&info)?);
            let pass = own!(gpu, create_render_pass, destroy_render_pass, info)?;
            let info = vk::FramebufferCreateInfo::default().render_pass(pass.handle).attachments(&views).layers(1);
            let framebuffer =
                own!(gpu, create_framebuffer, destroy_framebuffer, info.width(size.width).height(size.height))?;
            let begin = vk::RenderPassBeginInfo::default().render_pass(pass.handle).framebuffer(framebuffer.handle);
            let begin = begin.render_area(size.into()).clear_values(&clears);
            gpu.vk.cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
            Ok(((framebuffer, pass), attachments))
        }
    }
}
