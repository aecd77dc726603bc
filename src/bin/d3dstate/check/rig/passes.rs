//! Render passes, for the devices and the runs that do without dynamic rendering.

use d3dstate::ash::vk;
use d3dstate::{Attachments, Device, VulkanFeatures};

use super::{Gpu, SIDE};

/// Calls `f` with a pass of one subpass that loads and stores these attachments: the targets, and then depth.
pub fn with_render_pass_info<R>(
    attachments: &Attachments,
    depth_layout: vk::ImageLayout,
    f: impl FnOnce(&vk::RenderPassCreateInfo<'_>) -> R,
) -> R {
    let mut described = Vec::new();
    let mut refer = |view: Option<d3dstate::Attachment>, layout| {
        let Some(view) = view else { return vk::AttachmentReference { attachment: vk::ATTACHMENT_UNUSED, layout } };
        let samples = vk::SampleCountFlags::from_raw(attachments.samples);
        let description = vk::AttachmentDescription::default().format(view.vk_format).samples(samples);
        described.push(description.initial_layout(layout).final_layout(layout));
        vk::AttachmentReference { attachment: described.len() as u32 - 1, layout }
    };
    let count = attachments.colors.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let colors: Vec<_> =
        attachments.colors[..count].iter().map(|&view| refer(view, vk::ImageLayout::GENERAL)).collect();
    let depth = refer(attachments.depth_stencil, depth_layout);
    let subpasses = [vk::SubpassDescription::default().color_attachments(&colors).depth_stencil_attachment(&depth)];
    f(&vk::RenderPassCreateInfo::default().attachments(&described).subpasses(&subpasses))
}

impl Gpu {
    /// The attachments as this run names them to a device. The render area is the whole target unless they have one.
    pub fn named_for(&self, device: &Device, attachments: &Attachments) -> Attachments {
        let mut named = *attachments;
        named.render_area.get_or_insert(vk::Extent2D { width: SIDE as u32, height: SIDE as u32 }.into());
        let uses_render_passes =
            self.setup.render_passes || !device.features().contains(VulkanFeatures::DYNAMIC_RENDERING);
        if uses_render_passes && named.render_pass.is_none() {
            let register = |info: &vk::RenderPassCreateInfo<'_>| {
                // SAFETY: the create-info is valid.
                unsafe { device.register_render_pass(info) }.expect("d3dstate refused the pass")
            };
            named.render_pass = Some(with_render_pass_info(attachments, vk::ImageLayout::GENERAL, register));
        }
        named
    }

    /// A render pass and a framebuffer that go with the device.
    pub fn framebuffer(
        &self,
        info: &vk::RenderPassCreateInfo<'_>,
        views: &[vk::ImageView],
        side: u32,
    ) -> (vk::RenderPass, vk::Framebuffer) {
        // SAFETY: the views are those of the create-info.
        unsafe {
            let pass = self.vk.create_render_pass(info, None).expect("vkCreateRenderPass");
            let info = vk::FramebufferCreateInfo::default().render_pass(pass).attachments(views);
            let framebuffer = self
                .vk
                .create_framebuffer(&info.width(side).height(side).layers(1), None)
                .expect("vkCreateFramebuffer");
            self.on_drop(move |vk| {
                vk.destroy_framebuffer(framebuffer, None);
                vk.destroy_render_pass(pass, None);
            });
            (pass, framebuffer)
        }
    }
}
