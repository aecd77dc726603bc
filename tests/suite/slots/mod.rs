//! What slots cost, and what they refuse. These tests compile and record, and draw nothing.

mod costs;
mod refusals;
mod with_memory;

use d3dstate::ash::vk::{self, ShaderStageFlags};
use d3dstate::{Attachments, Context, Shader, VulkanFeatures as V};

use crate::pipelines::{prepare, recording};
use crate::support::*;

const VS: ShaderStageFlags = ShaderStageFlags::VERTEX;
const PS: ShaderStageFlags = ShaderStageFlags::FRAGMENT;

/// A context with these shaders, on a device that is ready for slots.
fn with_shaders(gpu: &Gpu, names: &[&str]) -> Context {
    // SAFETY: the command buffer is recording outside a pass, and nothing is ever submitted.
    unsafe { gpu.record_slot_setup(gpu.begin_commands()) }.unwrap();
    let mut context = recording(gpu, gpu, &Attachments::new(RGBA8, None));
    context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    names.iter().for_each(|name| set_shader(&mut context, &gpu.slot_shader(name).unwrap()));
    context
}

fn set_shader(context: &mut Context, shader: &Shader) {
    context.set_shader(shader.stage(), Some(shader)).unwrap();
}

/// How many sets the next draw writes, and how many it binds.
fn writes_and_binds(context: &mut Context) -> [usize; 2] {
    let commands = spy::commands(|| prepare(context).unwrap());
    ["WriteSet", "BindSet"].map(|name| commands.iter().filter(|&&command| command == name).count())
}
