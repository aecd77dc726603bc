//! Samplers, views and constants by slot.

mod contents;
mod d3d9;

use d3dstate::ash::vk::{Format, ShaderStageFlags};
use d3dstate::d3d::{Filter, SamplerDesc, TextureAddressMode};
use d3dstate::{Attachments, ResourceView, SamplerState, VulkanFeatures as V};

use crate::support::*;

const VS: ShaderStageFlags = ShaderStageFlags::VERTEX;
const PS: ShaderStageFlags = ShaderStageFlags::FRAGMENT;
const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

/// A pixel shader with these declarations, whose colour is this expression of `value`.
fn pixel_shader(declarations: &str, color: &str) -> String {
    format!(
        "frag: #extension GL_EXT_samplerless_texture_functions : require
        layout(location = 0) flat in vec4 value; layout(location = 0) out vec4 target;
        {declarations}
        void main() {{ target = vec4({color}) + 0 * value; }}"
    )
}

fn float_scene(gpu: &Gpu) -> Scene<'_> {
    gpu.slot_scene(Attachments::new(RGBA32F, None)).unwrap()
}

/// A texture of one texel.
fn solid(gpu: &Gpu, color: [f32; 4]) -> ResourceView {
    gpu.resource_view(&gpu.texture(Format::R8G8B8A8_UNORM, &[vec![color.map(|channel| (channel * 255.0) as u8)]]))
}

fn bordered(gpu: &Gpu, border_color: [f32; 4]) -> SamplerState {
    let (filter, mode) = (Filter::MIN_MAG_MIP_POINT, TextureAddressMode::BORDER);
    let desc = SamplerDesc { filter, address_u: mode, address_v: mode, border_color, ..Default::default() };
    gpu.create_sampler_state(&desc).unwrap()
}

/// Runs a test with null descriptors where the driver has them, and with stand-ins.
fn with_and_without_null_descriptors(test: impl Fn(&Gpu)) {
    test(&Gpu::new());
    test(&Gpu::without(V::NULL_DESCRIPTOR));
}
