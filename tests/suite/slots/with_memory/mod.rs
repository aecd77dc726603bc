//! The tests that need images or buffers, which RADV's null device cannot create.

mod costs;
mod refusals;

use d3dstate::{ConstantBuffer, ResourceView};

use super::*;

fn new_view(gpu: &Gpu) -> ResourceView {
    gpu.resource_view(&gpu.image(vk::Format::R8G8B8A8_UNORM, 1, 1, 1))
}

fn set_view(context: &mut Context, stage: ShaderStageFlags, slot: u32, view: ResourceView) {
    // SAFETY: the rig's images live as long as the device.
    unsafe { context.set_shader_resources(stage, slot, &[view]) }.unwrap();
}

fn set_constants(context: &mut Context, stage: ShaderStageFlags, slot: u32, buffer: ConstantBuffer) {
    // SAFETY: the rig's buffers live as long as the device.
    unsafe { context.set_constant_buffers(stage, slot, &[buffer]) }.unwrap();
}
