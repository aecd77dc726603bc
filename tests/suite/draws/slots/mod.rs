//! Samplers, views and constants by slot.

mod compilers;
mod contents;
mod d3d9;
mod lifetimes;
mod random;
mod stages;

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

/// A texture of one texel, which reads (red, 0, 0, 1).
fn number(gpu: &Gpu, red: f32) -> ResourceView {
    gpu.resource_view(&gpu.texture(Format::R32_SFLOAT, &[vec![red]]))
}

/// A scene with `slots.frag`, which adds `t127`, a constant of `b13`, and the value's `w`.
fn adding_scene(gpu: &Gpu) -> Scene<'_> {
    let mut scene = float_scene(gpu);
    scene.slot_shaders(&["plain.vert", "slots.frag"]).unwrap();
    scene
}

/// For `slots.frag`: a place outside the texture, the first constant, and 0.5 more to show that the pixel was drawn.
const OUTSIDE: [f32; 4] = [-2.0, -2.0, 0.0, 0.5];

/// The red of the first pixels.
fn reds<const N: usize>(scene: &mut Scene<'_>) -> [f32; N] {
    let picture = scene.finish();
    std::array::from_fn(|pixel| picture.colors[0][pixel][0])
}
