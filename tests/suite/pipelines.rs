//! How many pipelines are made and kept. These tests compile and record, and draw nothing.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachment, Attachments, Context, Device, Error, ProgramDesc, ShaderDesc, VulkanFeatures as V};

use crate::support::descs::*;
use crate::support::*;

/// A context on a command buffer that is never submitted.
pub fn recording(gpu: &Gpu, device: &Device, attachments: &Attachments) -> Context {
    let mut context = device.create_context();
    context.begin(gpu.begin_commands(), gpu.next_submission()).unwrap();
    context.begin_pass(&gpu.named_for(device, attachments)).unwrap();
    context.set_topology(Topology::TRIANGLELIST).unwrap();
    context
}

pub fn prepare(context: &mut Context) -> Result<(), Error> {
    // SAFETY: the command buffer is recording. These commands need no pass, as nothing is drawn.
    unsafe { context.prepare_draw() }
}

/// Complete pipelines and libraries that `count` more states make.
fn made_for(gpu: &Gpu, count: u32, bind: impl Fn(&mut Context, u32)) -> [u64; 2] {
    let mut context = recording(gpu, gpu, &Attachments::new(RGBA8, D32FS8));
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    prepare(&mut context).unwrap();
    let before = gpu.counters();
    for n in 0..count {
        bind(&mut context, n);
        prepare(&mut context).unwrap();
    }
    let after = gpu.counters();
    [
        after.pipelines_created - before.pipelines_created,
        after.pipeline_libraries_created - before.pipeline_libraries_created,
    ]
}

fn bind_blend(gpu: &Gpu, context: &mut Context, n: u32) {
    let desc = blending(Blend(n % 8 + 3), Blend(n / 8 + 1));
    context.set_blend_state(Some(&gpu.create_blend_state1(&desc.into()).unwrap()), None, u32::MAX).unwrap();
}

#[test]
fn thirty_two_new_combinations_make_no_pipeline_with_dynamic_state_3() {
    let gpu = Gpu::new();
    let made = made_for(&gpu, 32, |context, n| {
        let (fill_mode, depth_clip_enable) = (FillMode(2 + n % 2), Bool(n as i32 & 2));
        let rasterizer = RasterizerDesc1 {
            fill_mode,
            depth_clip_enable,
            multisample_enable: Bool(n as i32 & 4),
            ..nth_rasterizer(n)
        };
        context.set_rasterizer_state(Some(&gpu.create_rasterizer_state1(&rasterizer).unwrap())).unwrap();
        context
            .set_depth_stencil_state(Some(&gpu.create_depth_stencil_state(&nth_depth_stencil(n << 16)).unwrap()), n)
            .unwrap();
        bind_blend(&gpu, context, n);
    });
    assert_eq!(made[0], if gpu.has(V::DYNAMIC_COLOR_BLEND_EQUATION) { 0 } else { 32 });
}

#[test]
fn without_dynamic_state_a_new_blend_state_links_and_compiles_no_shader() {
    let gpu = Gpu::without(V::dynamic_state());
    // One fragment output library for each, and no second library of shaders.
    let libraries = if gpu.has(V::GRAPHICS_PIPELINE_LIBRARY) { 32 } else { 0 };
    assert_eq!(made_for(&gpu, 32, |context, n| bind_blend(&gpu, context, n)), [32, libraries]);
}

#[test]
fn what_cannot_affect_the_draw_makes_no_pipeline() {
    let gpu = Gpu::without(V::dynamic_state());
    let made = made_for(&gpu, 1000, |context, n| {
        let rasterizer = RasterizerDesc1 {
            slope_scaled_depth_bias: n as f32,
            antialiased_line_enable: Bool(n as i32 & 1),
            ..nth_rasterizer(n)
        };
        context.set_rasterizer_state(Some(&gpu.create_rasterizer_state1(&rasterizer).unwrap())).unwrap();
        // Only unbound targets and absent samples differ.
        context
            .set_blend_state(Some(&gpu.create_blend_state1(&nth_blend(n << 4)).unwrap()), Some([n as f32; 4]), n | 1)
            .unwrap();
        context.set_topology([Topology::TRIANGLELIST, Topology::TRIANGLESTRIP][n as usize % 2]).unwrap();
    });
    // Where those are baked: a list with a bias, and a strip with and without one. The first draw has no bias.
    let expected = if gpu.has(BASIC_DYNAMIC_STATE) { 0 } else { 3 };
    assert_eq!((made[0], gpu.counters().rasterizers.created), (expected, 1000));
    assert!(made[1] <= expected);
}

#[test]
fn the_cache_keeps_its_bound_and_a_released_program_takes_its_pipelines() {
    let gpu = Gpu::with(|options| (options.disabled_features, options.max_pipelines) = (V::dynamic_state(), 4));
    let program = gpu.new_program(&gpu, Shaders::COLOR).unwrap();
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_program(Some(&program)).unwrap();
    for n in [0, 1, 2, 3, 0, 4, 5, 6, 0] {
        bind_blend(&gpu, &mut context, n);
        prepare(&mut context).unwrap();
    }
    assert_eq!(
        (gpu.counters().pipelines, gpu.counters().pipelines_created),
        (7, 7),
        "evicted pipelines wait for their submission"
    );
    // SAFETY: the command buffers are never submitted.
    let complete = |submission| unsafe { gpu.complete_submission(submission) };
    complete(1);
    assert_eq!(gpu.counters().pipelines, 4);
    let mut second = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    second.set_program(Some(&program)).unwrap();
    bind_blend(&gpu, &mut second, 6);
    prepare(&mut second).unwrap();
    drop((context, second, program));
    assert_eq!(gpu.counters().pipelines, 1);
    complete(2);
    assert_eq!(gpu.counters().pipelines, 0);
}

#[test]
fn the_hosts_pipeline_cache_is_passed_to_the_driver() {
    let gpu = Gpu::new();
    let mut options = d3dstate::DeviceOptions::default();
    // SAFETY: the cache goes with the Vulkan device.
    unsafe {
        let cache = gpu.vk.create_pipeline_cache(&Default::default(), None).unwrap();
        gpu.on_drop(move |vk| vk.destroy_pipeline_cache(cache, None));
        options.pipeline_cache = cache;
    }
    let device = gpu.adopt(&options);
    let mut context = recording(&gpu, &device, &Attachments::new(RGBA8, None));
    context.set_program(Some(&gpu.new_program(&device, Shaders::COLOR).unwrap())).unwrap();
    prepare(&mut context).unwrap();
    assert_eq!(spy::last_pipeline_cache(), options.pipeline_cache);
}

#[test]
fn every_kind_of_pipeline_compiles() {
    for gpu in [Gpu::new(), Gpu::without(V::dynamic_state())] {
        let mut gap = Attachments::new(RGBA8, gpu.d24s8());
        gap.colors[2] = RGBA8;
        let conservative =
            if gpu.has(V::CONSERVATIVE_RASTERIZATION) { ConservativeRaster::ON } else { ConservativeRaster::OFF };
        let emulates = gpu.emulates();
        let has_16 = gpu.limits().framebuffer_no_attachments_sample_counts.contains(vk::SampleCountFlags::TYPE_16);
        let plain = RasterizerDesc2::default();
        let cases = [
            (Attachments::new(None, D16), plain, Shaders::NO_PIXEL_SHADER, true),
            (multisampled(RGBA16, D32FS8, 4), plain, Shaders::PER_SAMPLE, true),
            (
                Attachments::new(RGBA8, None),
                RasterizerDesc2 { conservative_raster: conservative, ..plain },
                Shaders::COLOR,
                true,
            ),
            (
                Attachments::new(Some(Attachment::new(D3d9Format::R5G6B5, vk::Format::R5G6B5_UNORM_PACK16)), None),
                plain,
                Shaders::COLOR,
                true,
            ),
            (gap, plain, Shaders::COLOR, true),
            (Attachments::default(), forced(4).into(), Shaders::UAV, true),
            (Attachments::default(), forced(16).into(), Shaders::UAV, emulates || has_16),
            (multisampled(RGBA8, None, 4), forced(1).into(), Shaders::COLOR, emulates),
            (
                Attachments::new(RGBA32F, None),
                forced(8).into(),
                Shaders(&["attributes.vert", "attributes.frag"], 5),
                emulates,
            ),
        ];
        for (attachments, desc, shaders, available) in cases {
            let mut context = recording(&gpu, &gpu, &attachments);
            context.set_program(Some(&gpu.program(shaders))).unwrap();
            context.set_viewports(&[Viewport::sized(64.0, 64.0)]).unwrap();
            context.set_rasterizer_state(Some(&gpu.create_rasterizer_state2(&desc).unwrap())).unwrap();
            context.set_depth_stencil_state(Some(&gpu.create_depth_stencil_state(&no_depth()).unwrap()), 0).unwrap();
            assert_eq!(prepare(&mut context).is_ok(), available, "{desc:?}");
        }
        // With a dynamic sample count, the counts that the device rasterizes itself share a pipeline.
        let shared = u64::from(has_16 && gpu.has(V::DYNAMIC_RASTERIZATION_SAMPLES));
        assert_eq!(gpu.counters().pipelines, cases.iter().filter(|case| case.3).count() as u64 - shared);
    }
}

#[test]
fn depth_clamp_control_keeps_the_clamp_of_a_shifted_range() {
    let gpu = Gpu::without(V::DEPTH_BIAS_FLOAT | V::DEPTH_BIAS_FORCE_UNORM | V::DEPTH_BIAS_EXACT);
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, D24S8_ON_FLOAT));
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    context.set_viewports(&[Viewport::sized(64.0, 64.0)]).unwrap();
    prepare(&mut context).unwrap();
    let biased = RasterizerDesc { depth_bias: 100, ..Default::default() };
    context.set_rasterizer_state(Some(&gpu.create_rasterizer_state(&biased).unwrap())).unwrap();
    let clamps = spy::commands(|| prepare(&mut context).unwrap()).contains(&"SetDepthClampRangeEXT");
    let has_control = gpu.has(V::DEPTH_CLAMP_CONTROL | V::DEPTH_RANGE_UNRESTRICTED);
    assert_eq!((clamps, gpu.counters().pipelines), (has_control, if has_control { 1 } else { 2 }));
}

#[test]
fn a_program_needs_a_vertex_shader_readable_spirv_and_its_entry_point() {
    let gpu = Gpu::new();
    let (vertex, fragment) = (spirv("plain.vert"), spirv("color.frag"));
    let vertex_stage = |code| ShaderDesc::new(vk::ShaderStageFlags::VERTEX, code);
    for (shaders, words) in [
        (vec![ShaderDesc::new(vk::ShaderStageFlags::FRAGMENT, &fragment)], "a vertex shader"),
        (vec![vertex_stage(&vertex), vertex_stage(&vertex)], "shaders[1].stage"),
        (vec![vertex_stage(&fragment)], r#"no Vertex entry point named "main"; the module has "main" (Fragment)"#),
        (vec![vertex_stage(&vertex[..vertex.len() - 9])], "unreadable SPIR-V"),
        (vec![vertex_stage(&[])], "header"),
    ] {
        // SAFETY: each is refused before the driver sees it.
        let error = unsafe { gpu.create_program(&ProgramDesc::new(&shaders, gpu.layout)) }.unwrap_err();
        assert!(error.to_string().contains(words) && error.hresult() == HResult::E_INVALIDARG, "{error}");
    }
}

#[test]
fn a_draw_needs_a_pass_a_program_and_a_fitting_topology() {
    let gpu = Gpu::new();
    let mut context = gpu.create_context();
    let refused = |context: &mut Context, words| {
        assert!(matches!(prepare(context), Err(Error::UndefinedDraw(reason)) if reason.contains(words)))
    };
    assert!(matches!(prepare(&mut context), Err(Error::OutOfOrder { call: "prepare_draw", .. })));
    context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    refused(&mut context, "no program");
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    context.set_topology(Topology::UNDEFINED).unwrap();
    refused(&mut context, "UNDEFINED");
    context.set_topology(Topology(35)).unwrap();
    refused(&mut context, "patch lists");
}

#[test]
fn explain_lists_the_topology_restart_discard_and_control_points() {
    let gpu = Gpu::new();
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    let explained = |context: &Context| {
        let lines = context.explain().unwrap();
        ["topology", "primitiveRestartEnable", "rasterizerDiscardEnable", "patchControlPoints"]
            .map(|name| lines.iter().find(|line| line.name == name).map_or(String::new(), |line| line.value.clone()))
    };
    // Direct3D 11 always cuts strips.
    context.set_topology(Topology::LINESTRIP).unwrap();
    assert_eq!(explained(&context), ["LINE_STRIP", "true", "false", ""]);
    if gpu.tessellates() {
        context.set_program(Some(&gpu.program(Shaders::TESSELLATED))).unwrap();
        context.set_topology(Topology(35)).unwrap();
        let [topology, _, _, control_points] = explained(&context);
        assert_eq!([topology, control_points], ["PATCH_LIST", "3"]);
    }
}
