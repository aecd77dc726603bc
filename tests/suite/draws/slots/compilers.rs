//! Shaders as real compilers emit them.

use std::process::Command;

use d3dstate::ash::vk;
use d3dstate::{PipelineBase, RegisterKind, RegisterRange, ResourceViewDesc, Shader, ShaderDesc};

use super::*;
use crate::support::child::{in_repository, succeed};

const HLSL: &str = "
    cbuffer Object : register(b0) { float4 scale; };
    cbuffer Material : register(b3) { float4 tint; };
    cbuffer Unused : register(b4) { float4 unused; };
    Texture2D diffuse : register(t0);
    Texture2D glow : register(t1);
    StructuredBuffer<float4> lights : register(t2);
    Texture2D<float> shadows : register(t3);
    SamplerState edges : register(s0);
    SamplerComparisonState closer : register(s1);

    struct Varyings { float4 position : SV_Position; float4 value : COLOR; };
    Varyings vs(float4 position : POSITION, float4 value : COLOR) {
        Varyings result = { position, value * scale };
        return result;
    }
    float4 read(Texture2D image, SamplerState state, float2 place) { return image.Sample(state, place); }
    float4 ps(Varyings input) : SV_Target {
        float lit = shadows.SampleCmpLevelZero(closer, input.value.xy, 0.5);
        return read(diffuse, edges, input.value.xy) * tint + read(glow, edges, input.value.zw) + lights[1] * lit;
    }";

fn compile_hlsl(stage: &str, entry_point: &str, shifts: [u32; 4]) -> Vec<u32> {
    let folder = tempfile::tempdir().unwrap();
    let (text, binary) = (folder.path().join("shader.hlsl"), folder.path().join("shader.spv"));
    std::fs::write(&text, HLSL).unwrap();
    let mut command = Command::new("glslangValidator");
    command.args([
        "-V",
        "-D",
        "--quiet",
        "--hlsl-iomap",
        "-S",
        stage,
        "-e",
        "main",
        "--source-entrypoint",
        entry_point,
    ]);
    for (kind, shift) in ["cbuffer", "texture", "sampler", "uav"].into_iter().zip(shifts) {
        command.args([format!("--shift-{kind}-binding"), shift.to_string()]);
    }
    succeed(command.arg(text).arg("-o").arg(&binary));
    read_spirv(&binary)
}

fn bind(scene: &mut Scene<'_>, stage: ShaderStageFlags, code: &[u32], registers: &[RegisterRange]) -> Shader {
    let desc = ShaderDesc::with_registers(stage, code, registers);
    // SAFETY: the compiler's output is valid.
    let shader = unsafe { scene.gpu.create_shader(&desc, &PipelineBase::default()) }.unwrap();
    scene.context.set_shader(stage, Some(&shader)).unwrap();
    shader
}

/// Without shifts `b0`, `t0` and `s0` have one binding, and only their types tell them apart.
#[test]
fn glslangs_hlsl_draws_with_shifts_and_without() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let lights = gpu.constants(&[[0.0; 4], [10.0, 20.0, 30.0, 40.0]]);
    let lights = gpu.create_resource_view(&ResourceViewDesc::buffer(lights.buffer, 0, lights.size)).unwrap();
    let shadows = gpu.resource_view(&gpu.texture(vk::Format::D16_UNORM, &[vec![u16::MAX]]));
    let (filter, comparison_func) = (Filter::COMPARISON_MIN_MAG_MIP_POINT, d3dstate::d3d::ComparisonFunc::LESS);
    let closer = gpu.create_sampler_state(&SamplerDesc { filter, comparison_func, ..Default::default() }).unwrap();
    scene.context.set_samplers(PS, 0, &[Some(&bordered(&gpu, WHITE)), Some(&closer)]).unwrap();
    scene.views(PS, 0, &[solid(&gpu, RED), solid(&gpu, GREEN), lights, shadows]);
    scene.constants(VS, 0, gpu.constants(&[[0.5, 0.5, 2.0, 2.0]])).constants(PS, 3, gpu.constants(&[[2.0; 4]]));
    for (pixel, [b, t, s, u]) in [[16, 32, 0, 160], [0; 4]].into_iter().enumerate() {
        let registers = RegisterRange::shifted(b, t, s, u);
        bind(&mut scene, VS, &compile_hlsl("vert", "vs", [b, t, s, u]), &registers);
        let used = bind(&mut scene, PS, &compile_hlsl("frag", "ps", [b, t, s, u]), &registers).used_slots();
        assert_eq!((used.constant_buffers, used.shader_resources, used.samplers), (0b1000, 0b1111, 0b11));
        scene.draw_pixel(pixel, WHITE).unwrap();
    }
    // Twice the red texel, the white border, and the light.
    assert_eq!(scene.finish().colors[0][..2], [[13.0, 21.0, 31.0, 43.0]; 2]);
}

/// MojoShader has a set for each stage's samplers and for each stage's constants. It combines each texture with its
/// sampler, and packs the constants that are used.
#[test]
fn a_pair_from_mojoshader_draws() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    for (stage, name, first_set) in [(VS, "pair.vsh.spv", 0), (PS, "pair.psh.spv", 2)] {
        let registers = [
            RegisterRange::new(RegisterKind::ShaderResource, 0..16, first_set, 0),
            RegisterRange::new(RegisterKind::Sampler, 0..16, first_set, 0),
            RegisterRange::new(RegisterKind::ConstantBuffer, 0..1, first_set + 1, 0),
        ];
        bind(&mut scene, stage, &read_spirv(&in_repository("shaders/mojoshader").join(name)), &registers);
    }
    let [c2, c5, c7] = [[1.0 / 32.0, 0.0, 0.0, 0.0], [0.25, 0.5, 0.75, 1.0], [1.0; 4]];
    let [c4, c9] = [[40.0; 4], [2.0; 4]];
    scene.constants(VS, 0, gpu.constants(&[c2, c5, c7])).constants(PS, 0, gpu.constants(&[c4, c9]));
    scene.views(PS, 0, &[solid(&gpu, RED)]).views(PS, 3, &[solid(&gpu, BLUE)]).draw_pixel(0, OUTSIDE).unwrap();
    scene.context.set_samplers(PS, 3, &[Some(&bordered(&gpu, WHITE))]).unwrap();
    scene.draw_pixel(1, OUTSIDE).unwrap();
    // `c2` moves each draw one pixel to the right.
    let picture = scene.finish();
    for (pixel, expected) in [[0.0; 4], [11.0, 20.0, 32.0, 43.0], [13.0, 22.0, 32.0, 43.0]].into_iter().enumerate() {
        assert_near(picture.colors[0][pixel], expected, 1e-3);
    }
}
