//! Direct3D 9's samplers in slots.

use d3dstate::d3d::D3d9Format;
use d3dstate::d3d9::{Options, PrimitiveType, SamplerStateType as S, Target, Texture};

use super::*;

#[test]
fn a_direct3d_9_state_fills_the_sampler_slots_until_it_is_unset() {
    const VERTEX_SAMPLER_1: u32 = 258;
    const BORDER: u32 = 4;
    const VERTEX: &str = "vert: layout(location = 0) in vec4 position; layout(location = 0) flat out vec4 value;
        layout(binding = 101) uniform texture2D t1; layout(binding = 301) uniform sampler s1;
        void main() { gl_Position = position; value = textureLod(sampler2D(t1, s1), vec2(2.5), 0); }";
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let pixel = pixel_shader(
        "layout(binding = 115) uniform texture2D t15; layout(binding = 315) uniform sampler s15;",
        "value.g, texture(sampler2D(t15, s15), vec2(2.5)).g, 0, 0",
    );
    let mut options = Options::default();
    options.back_buffer = Target::new(64, 64, D3d9Format::A8R8G8B8);
    let mut state = gpu.create_d3d9_state(&options);
    scene.context.set_d3d9_state(&state, PrimitiveType::TRIANGLELIST).unwrap();
    scene.slot_shaders(&[VERTEX, &pixel]).unwrap();
    scene.views(VS, 1, &[solid(&gpu, RED)]).views(PS, 15, &[solid(&gpu, RED)]);
    scene.context.set_samplers(PS, 15, &[Some(&bordered(&gpu, WHITE))]).unwrap();
    scene.draw_pixel(0, WHITE).unwrap();

    for (pixel, sampler) in [(1, VERTEX_SAMPLER_1), (2, 15)] {
        state.set_texture(sampler, Some(&Texture::new(D3d9Format::A8B8G8R8))).unwrap();
        state.set_sampler_state(sampler, S::ADDRESSU, BORDER);
        state.set_sampler_state(sampler, S::BORDERCOLOR, u32::MAX);
        scene.context.set_d3d9_state(&state, PrimitiveType::TRIANGLELIST).unwrap();
        scene.draw_pixel(pixel, WHITE).unwrap();
    }
    scene.context.unset_d3d9_state();
    scene.draw_pixel(3, WHITE).unwrap();
    scene.context.set_d3d9_state(&state, PrimitiveType::TRIANGLELIST).unwrap();
    scene.draw_pixel(4, WHITE).unwrap();
    let greens: Vec<_> = scene.finish().colors[0][..5].iter().map(|color| [color[0], color[1]]).collect();
    assert_eq!(greens, [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 1.0]]);
}
