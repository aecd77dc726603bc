use ash::vk;

use super::drawn::Targets;
use super::pipeline::{Objects, Pipeline};

struct NoObjects;

impl Objects for NoObjects {
    fn subpass(&self, _: vk::RenderPass, _: u32) -> Option<Targets> {
        None
    }

    fn pass_identity(&self, _: vk::RenderPass) -> Option<u64> {
        None
    }

    fn code(&self, _: vk::ShaderModule) -> Option<u64> {
        None
    }

    fn library(&self, _: vk::Pipeline) -> Option<&Pipeline> {
        None
    }
}

/// Validation and SwiftShader crash on this valid create-info, so it goes to no driver.
#[test]
fn the_states_of_attachments_without_a_format_are_not_read() {
    let mut rendering = vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&[vk::Format::UNDEFINED]);
    let mut info = vk::GraphicsPipelineCreateInfo::default().push_next(&mut rendering);
    (info.p_color_blend_state, info.p_depth_stencil_state) = (std::ptr::dangling(), std::ptr::dangling());
    // SAFETY: Vulkan ignores both pointers here.
    assert_eq!(unsafe { Pipeline::read(&info, &[], &NoObjects) }.has, [false; 3]);
}
