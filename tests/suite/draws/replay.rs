//! Command buffers that are recorded once and submitted often, and secondary ones.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachments, Error};

use crate::support::descs::*;
use crate::support::*;

/// Has the scene draw into a secondary command buffer, and gives that.
pub fn record_secondary<T>(
    scene: &mut Scene<'_>,
    replayed: bool,
    draw: impl FnOnce(&mut Scene<'_>) -> T,
) -> (vk::CommandBuffer, T) {
    let (gpu, primary) = (scene.gpu, scene.commands);
    let formats = [scene.attachments.colors[0].unwrap().vk_format];
    let mut rendering = vk::CommandBufferInheritanceRenderingInfo::default()
        .color_attachment_formats(&formats)
        .rasterization_samples(vk::SampleCountFlags::TYPE_1);
    let inherited = match scene.attachments.render_pass {
        Some(_) => vk::CommandBufferInheritanceInfo::default().render_pass(scene.render_pass().0),
        None => vk::CommandBufferInheritanceInfo::default().push_next(&mut rendering),
    };
    let usage = vk::CommandBufferUsageFlags::RENDER_PASS_CONTINUE | vk::CommandBufferUsageFlags::SIMULTANEOUS_USE;
    // SAFETY: the pool goes with the device, and the command buffer is recorded in the inherited pass.
    unsafe {
        let pool = gpu.vk.create_command_pool(&Default::default(), None).unwrap();
        gpu.on_drop(move |vk| vk.destroy_command_pool(pool, None));
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).level(vk::CommandBufferLevel::SECONDARY);
        let commands = gpu.vk.allocate_command_buffers(&info.command_buffer_count(1)).unwrap()[0];
        gpu.vk
            .begin_command_buffer(
                commands,
                &vk::CommandBufferBeginInfo::default().flags(usage).inheritance_info(&inherited),
            )
            .unwrap();
        gpu.vk.cmd_bind_vertex_buffers(commands, 0, &[scene.vertices.handle], &[0]);
        if replayed {
            scene.context.begin_recording(commands)
        } else {
            scene.context.begin(commands, scene.submission)
        }
        .unwrap();
        scene.context.begin_pass(&scene.attachments).unwrap();
        scene.commands = commands;
        let result = draw(scene);
        scene.commands = primary;
        gpu.vk.end_command_buffer(commands).unwrap();
        (commands, result)
    }
}

/// Executes it in a pass of its own, and goes on with the scene's.
pub fn execute(scene: &mut Scene<'_>, secondary: vk::CommandBuffer) {
    let area = scene.attachments.render_area.unwrap();
    scene.end_pass();
    scene.gpu.barrier(scene.commands, &[]);
    match scene.attachments.render_pass {
        Some(_) => scene.begin_render_pass(area, vk::SubpassContents::SECONDARY_COMMAND_BUFFERS),
        None => scene.begin_rendering(area, vk::RenderingFlags::CONTENTS_SECONDARY_COMMAND_BUFFERS),
    }
    // SAFETY: the secondary command buffer has been recorded for this pass. It leaves the primary with nothing bound.
    unsafe { scene.gpu.vk.cmd_execute_commands(scene.commands, &[secondary]) };
    scene.context.begin(scene.commands, scene.submission).unwrap();
    scene.restart_pass();
    // SAFETY: the command buffer is recording.
    unsafe { scene.gpu.vk.cmd_bind_vertex_buffers(scene.commands, 0, &[scene.vertices.handle], &[0]) };
}

#[test]
fn a_secondary_command_buffer_gets_all_its_state() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.draw(Shaders::COLOR, &pixel_quad(0, RED));
    let (secondary, ()) =
        record_secondary(&mut scene, false, |scene| _ = scene.draw(Shaders::COLOR, &pixel_quad(1, RED)));
    execute(&mut scene, secondary);
    assert_eq!(scene.draw(Shaders::COLOR, &pixel_quad(2, RED)).finish().lit(), [(0, 0), (1, 0), (2, 0)]);
}

#[test]
fn a_recording_outlives_its_shaders_and_states_eviction_and_the_sampler_budget() {
    const FRAMES: u32 = 4;
    let gpu = Gpu::with(|options| (options.max_pipelines, options.max_samplers) = (1, 2));
    let (mut scene, texture) =
        (gpu.scene(Attachments::new(RGBA32F, None)), gpu.texture(vk::Format::R32G32B32A32_SFLOAT, &[vec![RED]]));
    let (secondary, recording) = record_secondary(&mut scene, true, |scene| {
        scene.bind_texture(&texture, Some(&gpu.create_sampler_state(&nth_sampler(99)).unwrap())).unwrap();
        scene.context.set_program(Some(&gpu.new_program(&gpu, Shaders::TEXTURE).unwrap())).unwrap();
        scene.blend(blending(Blend::ONE, Blend::ONE), None, u32::MAX).prepare().unwrap();
        scene.draw_prepared(&pixel_quad(0, [0.5, 0.5, 0.0, 0.0]));
        scene.context.set_program(None).unwrap();
        scene.context.end_recording().unwrap()
    });
    assert_eq!(gpu.counters().samplers.live, 0, "it takes none of the 4096");
    assert!(matches!(scene.prepare(), Err(Error::OutOfOrder { .. })) && scene.context.end_recording().is_err());

    let mut recording = Some(recording);
    for frame in 1..=FRAMES {
        recording.as_ref().unwrap().submit(scene.submission).unwrap();
        execute(&mut scene, secondary);
        scene.context.vk_sampler_for(Some(&gpu.create_sampler_state(&nth_sampler(frame)).unwrap()), None).unwrap();
        scene.draw(Shaders(Shaders::SMOOTH.0, frame), &pixel_quad(1, RED));
        gpu.finish_compiles();
        if frame == FRAMES {
            // Its last submission has not even been submitted.
            recording = None;
            assert_eq!(gpu.counters().vk_samplers, 2);
        }
        assert_eq!(scene.finish().color(0, 0)[0], frame as f32);
        scene.begin();
    }
    assert_eq!(gpu.counters().vk_samplers, 0);
}

#[test]
fn a_recording_that_is_given_up_or_never_submitted_holds_nothing() {
    let gpu = Gpu::with(|options| options.max_samplers = 1);
    let (mut context, states) =
        (gpu.create_context(), [1, 2].map(|n| gpu.create_sampler_state(&nth_sampler(n)).unwrap()));
    for ended in [false, true] {
        context.begin_recording(gpu.begin_commands()).unwrap();
        assert_eq!(
            context.vk_sampler_for(Some(&states[0]), None).unwrap(),
            context.vk_sampler_for(Some(&states[0]), None).unwrap()
        );
        assert!(matches!(
            context.vk_sampler_for(Some(&states[1]), None),
            Err(Error::SamplersBusy { wait_for: None, .. })
        ));
        if ended {
            assert!(context.end_recording().unwrap().submit(0).is_err());
        } else {
            assert!(context.begin_recording(vk::CommandBuffer::null()).is_err());
        }
        drop(states[1].pin_for(None).unwrap());
    }
}
