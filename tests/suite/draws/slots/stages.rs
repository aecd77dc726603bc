//! Slots in every stage, and beside the stages and the layouts that are not theirs.

use d3dstate::ash::vk::ShaderStageFlags as Stage;
use d3dstate::d3d::{Topology, Viewport};
use d3dstate::{PipelineBase, ShaderDesc};

use super::*;
use crate::draws::forced_samples::emulating_gpu;
use crate::support::descs::{forced, no_depth};

/// What `slots.vert` adds to a value's `w`, for the stages after it.
const ADDED: &str = "layout(binding = 13) uniform B13 { float constant; };
    layout(binding = 227) uniform texture2D t127; layout(binding = 315) uniform sampler s15;
    layout(location = 0) in vec4 values[];
    vec4 added() { return values[0] + vec4(0, 0, 0, textureLod(sampler2D(t127, s15), values[0].xy, 0).r + constant); }";

fn source_of(stage: Stage) -> String {
    match stage {
        Stage::TESSELLATION_CONTROL => format!(
            "tesc: {ADDED} layout(vertices = 3) out; layout(location = 0) out vec4 colors[];
            void main() {{
                gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
                colors[gl_InvocationID] = added();
                gl_TessLevelOuter = float[](1, 1, 1, 1), gl_TessLevelInner = float[](1, 1);
            }}"
        ),
        Stage::TESSELLATION_EVALUATION => format!(
            "tese: {ADDED} layout(triangles, cw) in; layout(location = 0) flat out vec4 color;
            void main() {{
                gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
                color = added();
            }}"
        ),
        Stage::GEOMETRY => format!(
            "geom: {ADDED} layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
            layout(location = 0) flat out vec4 color;
            void main() {{ for (int i = 0; i < 3; i++) gl_Position = gl_in[i].gl_Position, color = added(), EmitVertex(); }}"
        ),
        Stage::VERTEX => "slots.vert".into(),
        _ => "slots.frag".into(),
    }
}

/// Each texture and each constant is a bit of the sum.
#[test]
fn each_stage_that_the_device_has_reads_its_own_texture_sampler_and_constants() {
    const PATCHES_OF_3: Topology = Topology(35);
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let mut stages = vec![VS, PS];
    if gpu.has(V::GEOMETRY_SHADER) {
        stages.push(Stage::GEOMETRY);
    }
    if gpu.tessellates() {
        stages.extend([Stage::TESSELLATION_CONTROL, Stage::TESSELLATION_EVALUATION]);
        scene.topology(PATCHES_OF_3);
    }
    let bits = |index: usize| [2, 4].map(|bit| (bit << (2 * index)) as f32);
    for (index, &stage) in stages.iter().enumerate() {
        let [texel, constant] = bits(index);
        scene.slot_shaders(&[&source_of(stage)]).unwrap();
        scene.views(stage, 127, &[number(&gpu, texel)]).constants(stage, 13, gpu.constants(&[[constant; 4]]));
    }
    let mut sum = OUTSIDE[3] + (0..stages.len()).flat_map(bits).sum::<f32>();
    let mut expected = Vec::new();
    let mut draw = |scene: &mut Scene<'_>, change: f32| {
        scene.draw_pixel(expected.len(), OUTSIDE).unwrap();
        sum += change;
        expected.push(sum);
    };
    draw(&mut scene, 0.0);
    for (index, &stage) in stages.iter().enumerate() {
        let [texel, constant] = bits(index);
        scene.context.set_samplers(stage, 15, &[Some(&bordered(&gpu, WHITE))]).unwrap();
        draw(&mut scene, 1.0 - texel);
        draw(scene.constants(stage, 13, Default::default()), -constant);
    }
    // The vertex shader is left alone in its set, and the pixel shader's set has to outlast that.
    for &stage in &stages[2..] {
        scene.context.set_shader(stage, None).unwrap();
    }
    draw(scene.topology(Topology::TRIANGLELIST), 2.0 - stages.len() as f32);
    assert_eq!(reds::<12>(&mut scene)[..expected.len()], expected);
}

#[test]
fn a_draw_without_a_pixel_shader_or_without_rasterization_binds_the_vertex_shaders_slots() {
    const DEEP: &str = "vert: layout(location = 0) in vec4 position; layout(location = 1) in vec4 value;
        layout(binding = 0) uniform B0 { float depth; };
        void main() { gl_Position = vec4(position.xy, depth * value.x, 1); }";
    let gpu = Gpu::new();
    let mut scene = gpu.slot_scene(Attachments::new(None, D32F)).unwrap();
    let code = spirv(DEEP);
    for (pixel, (stream, depth)) in [(Some(0), 0.25), (None, 0.5), (Some(0), 0.75)].into_iter().enumerate() {
        let mut desc = ShaderDesc::with_registers(VS, &code, &slots::SHIFTS);
        desc.rasterized_stream = stream;
        // SAFETY: the shader is valid.
        let shader = unsafe { gpu.create_shader(&desc, &PipelineBase::default()) }.unwrap();
        scene.context.set_shader(VS, Some(&shader)).unwrap();
        scene.constants(VS, 0, gpu.constants(&[[depth; 4]])).draw_pixel(pixel, WHITE).unwrap();
    }
    assert_eq!(scene.finish().depths[..3], [0.25, 1.0, 0.75]);
}

#[test]
fn draws_with_slots_alternate_with_draws_that_have_the_hosts_layout() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let hosts = gpu.texture(Format::R32_SFLOAT, &[vec![100_f32]]);
    let point = gpu.create_sampler_state(&SamplerDesc { filter: Filter::MIN_MAG_MIP_POINT, ..Default::default() });
    let (point, shaders) = (point.unwrap(), ["slots.vert", "slots.frag"].map(|name| gpu.slot_shader(name).unwrap()));
    scene.views(VS, 127, &[number(&gpu, 2.0)]).views(PS, 127, &[number(&gpu, 4.0)]);
    for round in 0..2 {
        for shader in &shaders {
            scene.context.set_shader(shader.stage(), Some(shader)).unwrap();
        }
        scene.draw_pixel(3 * round, OUTSIDE).unwrap();
        // With no draw of its own in between, the host has to say that it has bound a set.
        scene.bind_texture(&hosts, Some(&point)).unwrap();
        scene.context.invalidate();
        scene.draw_pixel(3 * round + 1, OUTSIDE).unwrap();
        scene.bind_texture(&hosts, Some(&point)).unwrap();
        scene.draw(Shaders::TEXTURE, &pixel_quad(3 * round + 2, OUTSIDE));
    }
    assert_eq!(reds(&mut scene), [6.5, 6.5, 100.0, 6.5, 6.5, 100.0]);
}

/// Each draw covers one half of a viewport that is two pixels wide.
#[test]
fn emulated_forced_samples_take_no_pipeline_for_each_viewport() {
    let Some(gpu) = emulating_gpu() else { return };
    let mut scene = float_scene(&gpu);
    scene.rasterizer(forced(4)).depth_stencil(no_depth(), 0).constants(PS, 13, gpu.constants(&[[2.0; 4]]));
    scene.slot_shaders(&["plain.vert"]).unwrap();
    let pixel_shaders = ["slots.frag", "color.frag"].map(|name| gpu.slot_shader(name).unwrap());
    for index in 0..8_usize {
        if index % 2 == 0 {
            scene.viewport(Viewport { top_left_x: index as f32, ..Viewport::sized(2.0, 1.0) });
        }
        // The second draw in a viewport has another pipeline layout, and needs the push constants all the same.
        scene.context.set_shader(PS, Some(&pixel_shaders[index.div_ceil(2) % 2])).unwrap();
        let left = (index % 2 * SIDE / 2) as f32;
        scene.prepare().unwrap();
        scene.draw_prepared(&rectangle([left, 0.0, left + SIDE as f32 / 2.0, SIDE as f32], 0.5, [7.0, 0.0, 0.0, 0.5]));
    }
    assert_eq!(gpu.counters().pipelines_created, 2);
    assert_eq!(reds(&mut scene), [2.5, 7.0, 7.0, 2.5, 2.5, 7.0, 7.0, 2.5, 0.0]);
}
