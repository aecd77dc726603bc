//! A host's mistakes get an error that names the call, and never reach the driver.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachments, DeviceOptions, Error, ShaderTraits, TextureView, VulkanFeatures as V};

use crate::pipelines::{prepare, recording};
use crate::support::descs::*;
use crate::support::*;

#[track_caller]
fn assert_out_of_order<T: std::fmt::Debug>(result: Result<T, Error>, start: &str) {
    let error = result.unwrap_err();
    assert!(error.to_string().starts_with(start) && error.hresult().0 as u32 == 0x8000_000E, "{error}");
}

#[test]
fn a_draw_outside_a_pass_or_a_command_buffer_is_refused_and_records_nothing() {
    let gpu = Gpu::new();
    let pass = gpu.named_for(&gpu, &Attachments::new(RGBA8, None));
    let mut context = recording(&gpu, &gpu, &pass);
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    prepare(&mut context).unwrap();
    let commands = spy::commands(|| {
        context.end_pass();
        assert_out_of_order(prepare(&mut context), "prepare_draw: no pass is open: call begin_pass");
        assert_out_of_order(context.explain(), "explain: no pass is open");
        context.end().unwrap();
        context.begin_pass(&pass).unwrap();
        assert_out_of_order(prepare(&mut context), "prepare_draw: no command buffer is open: call begin");
        assert_out_of_order(context.vk_sampler_for(None, None), "vk_sampler_for: no command buffer is open");
        assert_out_of_order(context.end_recording(), "end_recording: no recording is open");
        context.begin_recording(gpu.begin_commands()).unwrap();
        assert_out_of_order(context.end(), "end: a recording is open");
        drop(context.end_recording().unwrap());
    });
    assert_eq!(commands, [""; 0]);
}

#[test]
fn a_draw_for_a_completed_submission_is_refused_even_if_nothing_has_changed() {
    let gpu = Gpu::new();
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    prepare(&mut context).unwrap();
    // SAFETY: the command buffer is never submitted, and the draws below are refused.
    unsafe {
        gpu.complete_submission(1);
        assert_out_of_order(context.prepare_draw(), "prepare_draw: submission 1 has been reported complete");
        assert_out_of_order(
            context.record_dynamic_state(&ShaderTraits::default()),
            "record_dynamic_state: submission 1",
        );
    }
}

#[test]
fn a_pass_needs_its_render_area_and_a_pipeline_key_does_not() {
    let gpu = Gpu::new();
    let mut attachments = gpu.named_for(&gpu, &Attachments::new(RGBA8, None));
    let mut context = recording(&gpu, &gpu, &attachments);
    let key = context.pipeline_key(&attachments, Some(&ShaderTraits::default())).unwrap();
    attachments.render_area = None;
    assert!(context.begin_pass(&attachments).unwrap_err().to_string().starts_with("render_area is None"));
    assert_eq!(context.pipeline_key(&attachments, Some(&ShaderTraits::default())), Ok(key));
}

#[test]
fn work_ahead_of_a_pass_is_checked_against_the_device() {
    let gpu = Gpu::without(V::FEEDBACK_LOOP_LAYOUT);
    let mut context = gpu.create_context();
    context.set_topology(Topology::TRIANGLELIST).unwrap();
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    let mut looped = Attachments::new(RGBA8, None);
    looped.feedback_loop = vk::ImageAspectFlags::COLOR;
    for (attachments, start) in [
        (multisampled(RGBA8, None, 32), "samples is 32 with R8G8B8A8_UNORM"),
        (multisampled(None, D16, 32), "samples is 32 with D16_UNORM"),
        (looped, "feedback_loop is COLOR"),
    ] {
        // SAFETY: a program's shaders are valid together.
        let errors =
            [unsafe { context.precompile(&attachments) }.err(), context.pipeline_key(&attachments, None).err()];
        assert!(errors.iter().all(|error| error.as_ref().unwrap().to_string().starts_with(start)), "{errors:?}");
    }
}

#[test]
fn a_border_needs_a_view_whose_format_the_device_knows() {
    let gpu = Gpu::new();
    let state = gpu.create_sampler_state(&bordered([0.25; 4])).unwrap();
    let view = |format| Some(TextureView::new(vk::Format::from_raw(format), Default::default()));
    for (view, start) in [(None, "view is None"), (view(0), "view.format"), (view(0x7fff_0000), "view.format")] {
        let errors = [
            state.pin_for(view.as_ref()).err(),
            state.vk_sampler_for(view.as_ref(), 1).err(),
            state.with_create_info_for(view.as_ref(), |_| ()).err(),
        ];
        assert!(errors.iter().all(|error| error.as_ref().unwrap().to_string().starts_with(start)), "{errors:?}");
    }
    assert_eq!(gpu.counters().vk_samplers_created, 0);
}

#[test]
fn destroy_says_what_keeps_the_device_alive() {
    let gpu = Gpu::new();
    let device = gpu.adopt(&DeviceOptions::default());
    let (context, state) = (device.create_context(), device.create_sampler_state(&sampler()).unwrap());
    let program = gpu.new_program(&device, Shaders::COLOR).unwrap();
    let (device, error) = device.destroy().unwrap_err();
    assert_out_of_order(
        Err::<(), _>(error),
        "destroy: release these first: sampler states: 1, shaders: 2, input layouts: 1",
    );
    drop((state, program));
    let (device, error) = device.destroy().unwrap_err();
    assert_out_of_order(Err::<(), _>(error), "destroy: release these first: a context");
    drop(context);
    device.destroy().unwrap();
}

#[test]
fn explain_says_why_a_draw_is_empty_and_what_is_approximate() {
    let gpu = Gpu::without(V::BRESENHAM_LINES);
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, D16));
    let notes = |context: &d3dstate::Context, group| -> Vec<String> {
        context.explain().unwrap().into_iter().filter(|line| line.group == group).map(|line| line.name).collect()
    };
    assert_eq!(notes(&context, "empty"), ["Viewports"]);
    context.set_viewports(&[Viewport { top_left_x: 64.0, ..Viewport::sized(8.0, 8.0) }]).unwrap();
    assert_eq!(notes(&context, "empty"), ["Viewports"]);
    context.set_viewports(&[Viewport::sized(8.0, 8.0)]).unwrap();
    assert_eq!(notes(&context, "empty"), [""; 0]);

    let scissored = RasterizerDesc1 { scissor_enable: Bool::TRUE, ..no_culling() };
    let masked = RenderTargetBlendDesc1 { render_target_write_mask: ColorWriteMask(0), ..Default::default() };
    let never = DepthStencilDesc { depth_write_mask: DepthWriteMask::ZERO, ..depth(ComparisonFunc::NEVER) };
    context.set_rasterizer_state(Some(&gpu.create_rasterizer_state1(&scissored).unwrap())).unwrap();
    context.set_blend_state(Some(&gpu.create_blend_state1(&masked.into()).unwrap()), None, 2).unwrap();
    context.set_depth_stencil_state(Some(&gpu.create_depth_stencil_state(&never).unwrap()), 0).unwrap();
    assert_eq!(notes(&context, "empty"), ["ScissorRects", "SampleMask", "DepthFunc", "RenderTargetWriteMask"]);

    assert!(!notes(&context, "approximate").contains(&"aliased_lines".into()));
    context.set_topology(Topology::LINELIST).unwrap();
    assert!(notes(&context, "approximate").contains(&"aliased_lines".into()));
}

#[test]
fn the_default_budget_leaves_samplers_to_the_host_and_a_stated_one_does_not() {
    let gpu = Gpu::new();
    let limit = gpu.adapter().limits().max_sampler_allocation_count;
    assert_eq!(gpu.limits().max_sampler_allocation_count, limit - 64);
    let mut options = DeviceOptions::default();
    options.max_samplers = limit;
    assert_eq!(gpu.adopt(&options).limits().max_sampler_allocation_count, limit);
}
