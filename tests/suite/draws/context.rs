//! What the context records, and hosts with pipelines of their own.

use std::collections::HashMap;

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachments, Error, PipelineKey, ShaderTraits, VulkanFeatures};

use crate::support::descs::*;
use crate::support::*;

#[test]
fn only_what_has_changed_is_recorded() {
    // An optimised pipeline would be bound whenever it is ready.
    let gpu = Gpu::with(|options| options.optimize_pipelines = false);
    let mut scene = gpu.scene(Attachments::new(RGBA8, gpu.d24s8()));
    scene.fill(0.5, RED);
    let mut after = |change: &dyn Fn(&mut Scene<'_>)| {
        change(&mut scene);
        spy::commands(|| scene.prepare().unwrap())
    };
    assert_eq!(after(&|_| ()), [""; 0]);
    assert_eq!(
        after(&|scene| _ = scene.rasterizer(Default::default()).blend(BlendDesc1::default(), None, u32::MAX)),
        [""; 0]
    );
    let dynamic = gpu.has(VulkanFeatures::EXTENDED_DYNAMIC_STATE);
    assert_eq!(
        after(&|scene| _ = scene.rasterizer(no_culling())),
        [if dynamic { "SetCullMode" } else { "BindPipeline" }]
    );
    assert_eq!(after(&|scene| _ = scene.rasterizer(no_culling()).topology(Topology::TRIANGLELIST)), [""; 0]);
    assert_eq!(
        after(&|scene| _ = scene.depth_stencil(depth(ComparisonFunc::GREATER), 9)),
        if dynamic { ["SetStencilReference", "SetDepthCompareOp"] } else { ["BindPipeline", "SetStencilReference"] }
    );
    assert_eq!(after(&|scene| _ = scene.blend(BlendDesc1::default(), Some(RED), u32::MAX)), ["SetBlendConstants"]);
    assert_eq!(after(&|scene| scene.context.set_scissor_rects(&[Rect::default()]).unwrap()), [""; 0]);
    assert_eq!(
        after(&|scene| _ = scene.viewport(Viewport { max_depth: 0.5, ..Viewport::sized(64.0, 64.0) })),
        [if dynamic { "SetViewportWithCount" } else { "SetViewport" }]
    );
    assert_eq!(after(&|scene| scene.restart_pass()), [""; 0]);
    let all = after(&|scene| scene.context.invalidate());
    assert!(all.len() >= if dynamic { 20 } else { 9 } && all.contains(&"BindPipeline"), "{all:?}");
}

#[test]
fn invalidate_repairs_what_the_host_has_recorded() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.draw(Shaders::COLOR, &pixel_quad(0, RED));
    let nothing = [vk::Rect2D::default()];
    // SAFETY: the command buffer is recording.
    unsafe {
        if gpu.has(VulkanFeatures::EXTENDED_DYNAMIC_STATE) {
            gpu.vk.cmd_set_cull_mode(scene.commands, vk::CullModeFlags::FRONT);
        } else {
            gpu.vk.cmd_set_scissor(scene.commands, 0, &nothing);
        }
    }
    scene.draw(Shaders::COLOR, &pixel_quad(1, RED)).context.invalidate();
    assert_eq!(scene.draw(Shaders::COLOR, &pixel_quad(2, RED)).finish().lit(), [(0, 0), (2, 0)]);
}

#[test]
fn a_refused_draw_records_nothing_and_the_next_one_is_right() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, D16));
    scene.draw(Shaders::COLOR, &pixel_quad(0, RED)).viewport(Viewport::sized(32.0, 32.0)).rasterizer(forced(4));
    assert_eq!(spy::commands(|| assert!(matches!(scene.prepare(), Err(Error::UndefinedDraw(_))))), [""; 0]);
    assert_eq!(scene.rasterizer(no_culling()).fill(0.25, RED).finish().lit().len(), 32 * 32);
}

#[test]
fn a_state_that_only_its_binding_holds_draws_and_is_found_again() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.rasterizer(no_culling()).draw(Shaders::COLOR, &rectangle([8.0, 0.0, 0.0, 8.0], 0.5, RED));
    assert_eq!(Some(gpu.create_rasterizer_state1(&no_culling()).unwrap()), scene.context.rasterizer_state());
    assert_eq!((scene.finish().lit().len(), gpu.counters().rasterizers.created), (64, 1));
    scene.context.clear_state();
    assert_eq!(gpu.counters().rasterizers.live, 0);
}

#[test]
fn a_warm_draw_allocates_nothing() {
    let gpu = Gpu::with(|options| options.optimize_pipelines = false);
    let mut scene = gpu.scene(Attachments::new(RGBA8, gpu.d24s8()));
    let states: Vec<_> = (0..4)
        .map(|n| {
            let (rasterizer, tests) = (
                gpu.create_rasterizer_state1(&nth_rasterizer(n)),
                gpu.create_depth_stencil_state(&nth_depth_stencil(n)),
            );
            (
                rasterizer.unwrap(),
                tests.unwrap(),
                gpu.create_blend_state1(&nth_blend(n)).unwrap(),
                gpu.create_sampler_state(&nth_sampler(n)).unwrap(),
            )
        })
        .collect();
    scene.fill(0.5, RED);
    let frame = |scene: &mut Scene<'_>| {
        for (rasterizer, tests, blend, sampler) in &states {
            scene.context.set_rasterizer_state(Some(rasterizer)).unwrap();
            scene.context.set_depth_stencil_state(Some(tests), 1).unwrap();
            scene.context.set_blend_state(Some(blend), None, u32::MAX).unwrap();
            scene.context.vk_sampler_for(Some(sampler), None).unwrap();
            scene.prepare().unwrap();
        }
    };
    assert!(heap::measure(|| drop(std::hint::black_box(vec![0; 8]))).0 == 1, "the allocator counts");
    frame(&mut scene);
    scene.finish();
    scene.begin();
    assert_eq!(heap::measure(|| frame(&mut scene)), (0, 0));
}

fn host_pipeline(gpu: &Gpu, key: &PipelineKey) -> vk::Pipeline {
    let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&Gpu::VERTEX_BINDINGS)
        .vertex_attribute_descriptions(&Gpu::VERTEX_ATTRIBUTES);
    // SAFETY: the create-infos are valid, and everything goes with the device.
    unsafe {
        let stages = [("plain.vert", vk::ShaderStageFlags::VERTEX), ("color.frag", vk::ShaderStageFlags::FRAGMENT)]
            .map(|(name, stage)| {
                let module = gpu
                    .vk
                    .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&spirv(name)), None)
                    .unwrap();
                gpu.on_drop(move |vk| vk.destroy_shader_module(module, None));
                vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main")
            });
        let pipeline = gpu.with_pipeline_create_info(key, |info| {
            let info = info.stages(&stages).vertex_input_state(&vertex_input).layout(gpu.layout);
            gpu.vk.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0]
        });
        gpu.on_drop(move |vk| vk.destroy_pipeline(pipeline, None));
        pipeline
    }
}

#[test]
fn a_host_with_its_own_pipelines_takes_the_key_and_the_dynamic_state() {
    let gpu = Gpu::new();
    let (mut scene, mut pipelines) =
        (gpu.scene_cleared_to(Attachments::new(RGBA8, None), [0.0, 1.0, 0.0, 0.0], 1.0, 0), HashMap::new());
    scene.draw(Shaders::COLOR, &pixel_quad(3, RED));
    for (pixel, dest) in [Blend::ZERO, Blend::ONE, Blend::ZERO].into_iter().enumerate() {
        scene.blend(blending(Blend::ONE, dest), None, u32::MAX);
        // SAFETY: the command buffer is recording inside the pass.
        unsafe {
            let key = *scene.context.record_dynamic_state(&ShaderTraits::default()).unwrap();
            let pipeline = *pipelines.entry(key).or_insert_with(|| host_pipeline(&gpu, &key));
            gpu.vk.cmd_bind_pipeline(scene.commands, vk::PipelineBindPoint::GRAPHICS, pipeline);
        }
        scene.draw_prepared(&pixel_quad(pixel, RED));
    }
    assert!(spy::commands(|| scene.prepare().unwrap()).contains(&"BindPipeline"));
    assert_eq!(scene.finish().colors[0][..4], [RED, [1.0, 1.0, 0.0, 1.0], RED, RED]);
    assert_eq!(pipelines.len(), if gpu.has(VulkanFeatures::DYNAMIC_COLOR_BLEND_EQUATION) { 1 } else { 2 });
}

#[test]
fn after_a_failed_begin_nothing_is_drawn_with_what_came_before() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.may_repeat_begin_pass = false;
    scene.fill(0.5, RED);
    let mut three_samples = Attachments::new(RGBA8, None);
    three_samples.samples = 3;
    assert!(scene.context.begin_pass(&three_samples).is_err());
    assert!(matches!(scene.prepare(), Err(Error::OutOfOrder { .. })));
    scene.restart_pass();
    scene.prepare().unwrap();
    assert!(scene.context.begin(scene.commands, 0).is_err());
    scene.restart_pass();
    assert!(matches!(scene.prepare(), Err(Error::OutOfOrder { .. })));
}

#[test]
fn a_new_object_in_the_place_of_a_released_one_is_translated_anew() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    for mask in 0..16 {
        scene.context.set_blend_state(None, None, u32::MAX).unwrap();
        assert_eq!(gpu.counters().blends.live, 0);
        let desc = RenderTargetBlendDesc1 { render_target_write_mask: ColorWriteMask(mask), ..Default::default() };
        scene.blend(desc, None, u32::MAX).draw(Shaders::COLOR, &pixel_quad(mask.into(), WHITE));
    }
    let picture = scene.finish();
    for mask in 0..16 {
        assert_eq!(picture.color(mask, 0), [0, 1, 2, 3].map(|channel| (mask >> channel & 1) as f32));
    }
}
