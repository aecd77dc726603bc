//! What a shader reads from its slots.

use d3dstate::ash::vk;
use d3dstate::d3d::{ComparisonFunc, Topology, Viewport};
use d3dstate::{ConstantBuffer, Feature, Fidelity, ResourceViewDesc, TextureView};

use super::*;

const TINTING: &str = "vert: layout(location = 0) in vec4 position; layout(location = 1) in vec4 color;
    layout(location = 0) flat out vec4 value; layout(binding = 13) uniform B13 { vec4 tint; };
    void main() { gl_Position = position; value = color * tint; }";

#[test]
fn each_stage_reads_its_own_slots_up_to_the_last() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let pixel = pixel_shader(
        "layout(binding = 13) uniform B13 { vec4 added; };
        layout(binding = 227) uniform texture2D t127; layout(binding = 315) uniform sampler s15;",
        "value * texture(sampler2D(t127, s15), vec2(0.5, 1.5)) + added",
    );
    scene.slot_shaders(&[TINTING, &pixel]).unwrap();
    scene.constants(VS, 13, gpu.constants(&[[2.0; 4]])).constants(PS, 13, gpu.constants(&[[0.5; 4]]));
    scene.views(PS, 127, &[solid(&gpu, RED)]).views(VS, 127, &[solid(&gpu, GREEN)]).draw_pixel(0, WHITE).unwrap();
    scene.constants(VS, 13, gpu.constants(&[[3.0; 4]])).draw_pixel(1, WHITE).unwrap();
    scene.views(PS, 127, &[solid(&gpu, BLUE)]).draw_pixel(2, WHITE).unwrap();
    scene.context.set_samplers(PS, 15, &[Some(&bordered(&gpu, WHITE))]).unwrap();
    scene.draw_pixel(3, WHITE).unwrap();
    scene.constants(PS, 13, ConstantBuffer::default()).draw_pixel(4, WHITE).unwrap();
    let expected = [[2.5, 0.5, 0.5, 2.5], [3.5, 0.5, 0.5, 3.5], [0.5, 0.5, 3.5, 3.5], [3.5; 4], [3.0; 4]];
    assert_eq!(scene.finish().colors[0][..5], expected);
}

#[test]
fn an_empty_slot_of_every_type_reads_zeros() {
    let reads = [
        ("texture1D", "texture(sampler1D(t, s), 2.0)"),
        ("texture1DArray", "texture(sampler1DArray(t, s), vec2(2))"),
        ("texture2D", "texture(sampler2D(t, s), vec2(2))"),
        ("itexture2D", "textureGather(isampler2D(t, s), vec2(2), 3)"),
        ("utexture2DArray", "texelFetch(t, ivec3(0), 0)"),
        ("texture2DMS", "texelFetch(t, ivec2(0), 1)"),
        ("utexture2DMSArray", "texelFetch(t, ivec3(0), 1)"),
        ("texture3D", "texture(sampler3D(t, s), vec3(2))"),
        ("textureCube", "texture(samplerCube(t, s), vec3(2))"),
        ("texture2D", "texture(sampler2DShadow(t, s), vec3(2, 2, 0))"),
        ("textureCube", "texture(samplerCubeShadow(t, s), vec4(1, 0, 0, 0))"),
        ("textureBuffer", "texelFetch(t, 0)"),
        ("utextureBuffer", "texelFetch(t, 0)"),
        ("texture2D", "words[0] + words[1]"),
    ];
    with_and_without_null_descriptors(|gpu| {
        let mut scene = float_scene(gpu);
        scene.context.set_samplers(PS, 0, &[Some(&bordered(gpu, WHITE))]).unwrap();
        for (pixel, (kind, read)) in reads.into_iter().enumerate() {
            let declarations = format!(
                "layout(binding = 100) uniform {kind} t; layout(binding = 300) uniform sampler s;
                layout(binding = 101) readonly buffer T1 {{ float words[]; }};"
            );
            let shader = pixel_shader(&declarations, &format!("vec4({read}) + 0.5"));
            scene.slot_shaders(&["plain.vert", &shader]).unwrap().draw_pixel(pixel, WHITE).unwrap();
        }
        assert_eq!(scene.finish().colors[0][..reads.len()], reads.map(|_| [0.5; 4]));
    });
}

#[test]
fn a_view_of_another_type_counts_as_empty() {
    with_and_without_null_descriptors(|gpu| {
        let mut scene = float_scene(gpu);
        scene.views(PS, 0, &[solid(gpu, WHITE)]);
        let reads = [
            ("texture2D", "texelFetch(t, ivec2(0), 0)"),
            ("utexture2D", "texelFetch(t, ivec2(0), 0)"),
            ("texture2DArray", "texelFetch(t, ivec3(0), 0)"),
            ("textureBuffer", "texelFetch(t, 0)"),
            ("texture2D", "texture(sampler2DShadow(t, s), vec3(0))"),
        ];
        for (pixel, (kind, read)) in reads.into_iter().enumerate() {
            let declarations =
                format!("layout(binding = 100) uniform {kind} t; layout(binding = 300) uniform sampler s;");
            let shader = pixel_shader(&declarations, &format!("vec4({read}) + 0.5"));
            scene.slot_shaders(&["plain.vert", &shader]).unwrap().draw_pixel(pixel, WHITE).unwrap();
        }
        assert_eq!(scene.finish().colors[0][..5], [[1.5; 4], [0.5; 4], [0.5; 4], [0.5; 4], [0.5; 4]]);
    });
}

/// A border colour is clamped to its view's format, so white reads as 1.0 from one view and as 1 from the other.
#[test]
fn one_sampler_gives_each_texture_the_border_of_its_own_view() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let integers = gpu.resource_view(&gpu.texture(vk::Format::R8G8B8A8_UINT, &[vec![[7_u8; 4]]]));
    scene.views(PS, 2, &[solid(&gpu, BLUE), integers]);
    scene.context.set_samplers(PS, 5, &[Some(&bordered(&gpu, WHITE))]).unwrap();
    let shader = pixel_shader(
        "layout(binding = 102) uniform texture2D t2; layout(binding = 103) uniform utexture2D t3;
        layout(binding = 104) uniform texture2D t4; layout(binding = 304) uniform sampler s[2];",
        "texture(sampler2D(t2, s[1]), vec2(2)).r, texture(usampler2D(t3, s[1]), vec2(2)).r,
        texture(sampler2D(t4, s[1]), vec2(2)).r, texture(usampler2D(t3, s[0]), vec2(2)).r",
    );
    scene.slot_shaders(&["plain.vert", &shader]).unwrap().draw_pixel(0, WHITE).unwrap();
    assert_eq!(scene.finish().colors[0][0], [1.0, 1.0, 0.0, 7.0]);
}

#[test]
fn uavs_and_their_counters_are_written_and_an_empty_one_leaves_the_zeros_alone() {
    with_and_without_null_descriptors(|gpu| {
        let mut scene = float_scene(gpu);
        let (words, counter) = (gpu.buffer(16), gpu.buffer(4));
        counter.write(0, &[0; 4]);
        let view = |buffer, size| gpu.create_resource_view(&ResourceViewDesc::buffer(buffer, 0, size)).unwrap();
        let code = spirv(&pixel_shader(
            "layout(binding = 463) buffer U63 { float words[]; }; layout(set = 3, binding = 7) buffer C63 { uint count; };
            layout(binding = 400, r32f) uniform image2D u0; layout(binding = 100) readonly buffer T0 { float zero; };
            float run() { words[atomicAdd(count, 1)] = value.x; imageStore(u0, ivec2(0), value); return zero; }",
            "run()",
        ));
        let counters = d3dstate::RegisterRange::new(d3dstate::RegisterKind::UavCounter, 63..64, 3, 7);
        let registers = [&slots::SHIFTS[..], &[counters]].concat();
        let desc = d3dstate::ShaderDesc::with_registers(PS, &code, &registers);
        // SAFETY: the shader is valid, and the buffers outlive the draws.
        unsafe {
            let shader = gpu.create_shader(&desc, &Default::default()).unwrap();
            let used = shader.used_slots();
            assert_eq!(
                (used.unordered_access_views, used.uav_counters, used.shader_resources),
                (1 << 63 | 1, 1 << 63, 1)
            );
            scene.context.set_shader(PS, Some(&shader)).unwrap();
            scene.slot_shaders(&["plain.vert"]).unwrap().draw_pixel(0, [9.0; 4]).unwrap().restart_pass();
            scene.context.set_unordered_access_views(63, &[view(words.handle, 16)]).unwrap();
            scene.context.set_uav_counters(63, &[view(counter.handle, 4)]).unwrap();
        }
        scene.draw_pixel(1, [5.0; 4]).unwrap();
        assert_eq!(scene.finish().colors[0][..2], [[0.0; 4]; 2]);
        assert_eq!((words.read::<f32>(1), counter.read::<u32>(1)), (vec![5.0], vec![1]));
    });
}

#[test]
fn a_view_is_refused_by_the_field_that_is_wrong() {
    let gpu = Gpu::new();
    let (image, buffer) = (vk::Handle::from_raw(1), vk::Handle::from_raw(1));
    let texture = TextureView::new(vk::Format::R8_UNORM, Default::default());
    let of_image = |view_type, layout, texture| ResourceViewDesc::image(image, view_type, layout, texture);
    for (desc, field) in [
        (of_image(vk::ImageViewType::from_raw(7), vk::ImageLayout::GENERAL, texture), "view_type"),
        (of_image(vk::ImageViewType::TYPE_2D, vk::ImageLayout::UNDEFINED, texture), "layout"),
        (of_image(vk::ImageViewType::TYPE_2D, vk::ImageLayout::GENERAL, TextureView::default()), "view.format"),
        (ResourceViewDesc::buffer(buffer, 1, 4), "buffer.offset"),
        (ResourceViewDesc::buffer(buffer, 0, vk::WHOLE_SIZE), "buffer.range"),
    ] {
        let error = gpu.create_resource_view(&desc).unwrap_err().to_string();
        assert!(error.contains(field), "{error}");
    }
}

#[test]
fn a_window_starts_at_its_first_constant_and_reads_zeros_past_its_end() {
    let gpu = Gpu::new();
    let mut scene = adding_scene(&gpu);
    let buffer = gpu.constants(&std::array::from_fn::<_, 64, _>(|index| [index as f32; 4]));
    // The first constant, the count, the constant that is read, and its value.
    let reads = [(16, 16, 0, 16), (16, 16, 15, 31), (48, 4096, 15, 63), (64, 16, 0, 0), (16, 0, 0, 0)];
    let past_the_end = [(16, 16, 16, 0), (48, 4096, 16, 0)];
    let is_robust = gpu.fidelity_of(Feature::ShortBuffers) == Fidelity::Exact;
    let reads: Vec<_> = reads.into_iter().chain(past_the_end.into_iter().filter(|_| is_robust)).collect();
    for (pixel, &(first, count, index, _)) in reads.iter().enumerate() {
        scene.constants(PS, 13, buffer.window(first, count).unwrap());
        scene.draw_pixel(pixel, [0.0, 0.0, index as f32, 0.5]).unwrap();
    }
    let expected: Vec<_> = reads.iter().map(|read| read.3 as f32 + 0.5).collect();
    assert_eq!(reds::<7>(&mut scene)[..reads.len()], expected);
}

#[test]
fn clear_state_empties_every_slot_and_a_null_sampler_is_linear_and_clamps() {
    let gpu = Gpu::new();
    let mut scene = adding_scene(&gpu);
    let columns = gpu.resource_view(&gpu.texture(vk::Format::R8G8B8A8_UNORM, &[[[51_u8; 4], [153; 4]].repeat(2)]));
    let between = [0.375, 0.5, 0.0, 0.5];
    scene.context.set_samplers(PS, 15, &[Some(&bordered(&gpu, WHITE))]).unwrap();
    scene.views(PS, 127, &[columns]).constants(PS, 13, gpu.constants(&[[2.0; 4]]));
    scene.draw_pixel(0, OUTSIDE).unwrap().draw_pixel(1, between).unwrap();

    let (layout, shaders) = (gpu.input_layout(), [VS, PS].map(|stage| scene.context.shader(stage).unwrap()));
    scene.context.clear_state();
    assert!(scene.context.sampler(PS, 15).unwrap().is_none() && gpu.counters().samplers.live == 0);
    scene.context.set_input_layout(Some(&layout)).unwrap();
    for shader in shaders.iter().flatten() {
        scene.context.set_shader(shader.stage(), Some(shader)).unwrap();
    }
    scene.topology(Topology::TRIANGLELIST).viewport(Viewport::sized(SIDE as f32, SIDE as f32));
    scene.draw_pixel(2, OUTSIDE).unwrap();
    scene.views(PS, 127, &[columns]).draw_pixel(3, OUTSIDE).unwrap().draw_pixel(4, between).unwrap();
    assert_near(reds(&mut scene), [3.5, 2.7, 0.5, 0.7, 0.8], 0.01);
}

/// Soft shadows search the shadow map for blockers, and then compare against it.
#[test]
fn a_texture_that_is_compared_can_be_read_through_a_null_sampler_too() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let shader = pixel_shader(
        "layout(binding = 100) uniform texture2D t0; layout(binding = 300) uniform sampler s0;
        layout(binding = 301) uniform sampler s1;",
        "texture(sampler2D(t0, s0), vec2(0.5)).r, texture(sampler2DShadow(t0, s1), vec3(0.5)), 0, 1",
    );
    let (filter, comparison_func) = (Filter::COMPARISON_MIN_MAG_MIP_POINT, ComparisonFunc::LESS);
    let less = gpu.create_sampler_state(&SamplerDesc { filter, comparison_func, ..Default::default() }).unwrap();
    scene.context.set_samplers(PS, 0, &[None, Some(&less)]).unwrap();
    scene.views(PS, 0, &[gpu.resource_view(&gpu.texture(vk::Format::D16_UNORM, &[vec![0xc000_u16]]))]);
    let samplers =
        spy::samplers(|| _ = scene.slot_shaders(&["plain.vert", &shader]).unwrap().draw_pixel(0, WHITE).unwrap());
    // The drivers here ignore `compareEnable` without a `Dref`. Vulkan leaves the result undefined.
    assert!(samplers.contains(&false), "whether each new sampler compares: {samplers:?}");
    assert_near(scene.finish().colors[0][0], [0.75, 1.0, 0.0, 1.0], 0.001);
}
