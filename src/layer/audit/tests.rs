use ash::vk::{self, Handle};

use super::counts::Counts;
use super::drawn::Targets;
use super::pipeline::{Objects, Pipeline};
use super::report;
use crate::layer::settings::AuditFormat;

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

#[test]
fn names_that_would_steer_a_terminal_are_escaped_in_every_format() {
    let odd = "\u{1b}\u{7f}\u{9b}\u{2028}\u{202e}\u{2066}性";
    let (mut counts, sampler) = (Counts::new(odd.into(), None), vk::Sampler::from_raw(1));
    counts.add_sampler(sampler, None, false);
    let name = counts.intern(odd);
    counts.name_sampler(sampler, name);
    let whole = |format| report::summary(&counts, format) + &report::states(&counts, format);

    for format in [AuditFormat::Text, AuditFormat::Html] {
        assert_eq!(whole(format).matches(r"\u{1b}\u{7f}\u{9b}\u{2028}\u{202e}\u{2066}性").count(), 2, "{format:?}");
    }
    let json = whole(AuditFormat::Json);
    assert_eq!(json.matches(r"\u001b\u007f\u009b\u2028\u202e\u2066性").count(), 2);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).expect("valid JSON")["device"], odd);
}
