//! Older Vulkan versions, and `VkRenderPass`.

use d3dstate::ash::vk::{self, ImageLayout as Layout};
use d3dstate::d3d::*;
use d3dstate::{Attachments, DeviceOptions, RenderPassId, ShaderTraits, VulkanFeatures as V};

use crate::check::rig::with_render_pass_info;
use crate::pipelines::prepare;
use crate::support::descs::*;
use crate::support::instance::{Instance, VALIDATION};
use crate::support::*;

/// Registers the pass of these attachments after a change to its first attachment.
fn register(gpu: &Gpu, attachments: &Attachments, change: fn(&mut vk::AttachmentDescription)) -> RenderPassId {
    with_render_pass_info(attachments, Layout::GENERAL, |info| {
        // SAFETY: the create-info is valid before and after the change.
        unsafe {
            let mut described = std::slice::from_raw_parts(info.p_attachments, info.attachment_count as usize).to_vec();
            change(&mut described[0]);
            gpu.register_render_pass(&info.attachments(&described)).unwrap()
        }
    })
}

#[test]
fn an_older_instance_finds_the_features_under_their_extensions_names_or_does_without() {
    let core = V::DYNAMIC_RENDERING | V::DEMOTE_TO_HELPER_INVOCATION | BASIC_DYNAMIC_STATE;
    let offered = Gpu::new().features() & BASIC_DYNAMIC_STATE;
    for version in [vk::API_VERSION_1_1, vk::API_VERSION_1_2] {
        for disabled in [V::empty(), core, V::all()] {
            let gpu =
                Gpu::on(Instance::with(&[VALIDATION], version, &[]), |options| options.disabled_features = disabled);
            assert!(gpu.adapter().api_version() <= version);
            assert_eq!(gpu.features() & BASIC_DYNAMIC_STATE, offered - disabled);
            assert!(!gpu.features().intersects(disabled));
            // The scene itself knows dynamic rendering only by its core name.
            let mut attachments = Attachments::new(RGBA8, D32FS8);
            attachments.render_pass = Some(register(&gpu, &attachments, |_| ()));
            let mut scene = gpu.scene(attachments);
            scene
                .depth_stencil(stencil(ComparisonFunc::ALWAYS, StencilOp::REPLACE), 7)
                .draw(Shaders::COLOR, &pixel_quad(1, RED));
            let picture =
                scene.depth_stencil(stencil(ComparisonFunc::NOT_EQUAL, StencilOp::KEEP), 7).fill(0.25, WHITE).finish();
            assert_eq!([picture.color(0, 0), picture.color(1, 0)], [WHITE, RED]);
        }
    }
}

#[test]
fn strips_and_draws_without_a_rasterizer_work_with_either_kind_of_dynamic_state_alone() {
    for missing in [V::EXTENDED_DYNAMIC_STATE, V::EXTENDED_DYNAMIC_STATE_2, BASIC_DYNAMIC_STATE] {
        let gpu = Gpu::without(missing);
        let mut scene = gpu.scene(Attachments::new(RGBA8, D16));
        scene.depth_stencil(no_depth(), 0);
        for (index, topology) in [Topology::TRIANGLESTRIP, Topology::TRIANGLELIST].into_iter().enumerate() {
            scene.topology(topology).draw(Shaders::NO_PIXEL_SHADER, &pixel_quad(index, RED));
            scene.draw(
                Shaders::COLOR,
                &triangle([[index as f32, 0.0], [index as f32 + 1.5, 0.0], [index as f32, 1.5]], 0.5, RED),
            );
        }
        assert_eq!(scene.finish().lit(), [(0, 0), (1, 0)]);
    }
}

#[test]
fn compatible_passes_share_an_id_and_their_pipelines() {
    let (gpu, mut attachments) = (Gpu::new(), Attachments::new(RGBA8, D16));
    let id = register(&gpu, &attachments, |_| ());
    assert_eq!(register(&gpu, &attachments, |first| first.load_op = vk::AttachmentLoadOp::CLEAR), id);
    assert_eq!(register(&gpu, &attachments, |first| first.final_layout = Layout::TRANSFER_SRC_OPTIMAL), id);
    assert_ne!(register(&gpu, &attachments, |first| first.format = vk::Format::B8G8R8A8_UNORM), id);
    assert_ne!(register(&gpu, &multisampled(RGBA8, D16, 4), |_| ()), id);
    with_render_pass_info(&attachments, Layout::GENERAL, |info| {
        let stages = vk::PipelineStageFlags::ALL_GRAPHICS;
        let dependency = vk::SubpassDependency::default().src_subpass(vk::SUBPASS_EXTERNAL);
        let dependencies = [dependency.src_stage_mask(stages).dst_stage_mask(stages)];
        // SAFETY: the create-info is valid.
        assert_ne!(unsafe { gpu.register_render_pass(&info.dependencies(&dependencies)) }, Ok(id));
    });

    attachments.render_pass = Some(id);
    let mut scene = gpu.scene(attachments);
    // Each pass of a scene is a new `VkRenderPass`.
    for index in 0..3 {
        scene.draw(Shaders::COLOR, &pixel_quad(index, RED)).restart_pass();
    }
    assert_eq!((scene.finish().lit().len(), gpu.counters().pipelines_created), (3, 1));
}

#[test]
fn the_second_create_info_is_compared_alike() {
    let gpu = Gpu::new();
    let register = |layout, format| {
        let described = [vk::AttachmentDescription2::default().format(format).samples(vk::SampleCountFlags::TYPE_1)];
        let (described, colors) = (
            described.map(|it| it.initial_layout(layout).final_layout(layout)),
            [vk::AttachmentReference2::default().layout(layout)],
        );
        let subpasses = [vk::SubpassDescription2::default().color_attachments(&colors)];
        // SAFETY: the create-info is valid, and a device that lacks the function says so.
        unsafe {
            gpu.register_render_pass2(
                &vk::RenderPassCreateInfo2::default().attachments(&described).subpasses(&subpasses),
            )
        }
    };
    let (rgba, bgra) = (vk::Format::R8G8B8A8_UNORM, vk::Format::B8G8R8A8_UNORM);
    let id = register(Layout::GENERAL, rgba);
    if gpu.adapter().api_version() < vk::API_VERSION_1_2 {
        return assert!(id.unwrap_err().to_string().contains("vkCreateRenderPass2"));
    }
    assert!(register(Layout::COLOR_ATTACHMENT_OPTIMAL, rgba) == id && register(Layout::GENERAL, bgra) != id);
    let mut attachments = Attachments::new(RGBA8, None);
    attachments.render_pass = Some(id.unwrap());
    let mut context = crate::pipelines::recording(&gpu, &gpu, &attachments);
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    prepare(&mut context).unwrap();
}

#[test]
fn each_subpass_has_its_pipelines_and_the_hosts_pass_may_go_and_come_back() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.may_repeat_begin_pass = false;
    let (area, view) = (scene.attachments.render_area.unwrap(), scene.target_view());
    let described =
        vk::AttachmentDescription::default().format(vk::Format::R8G8B8A8_UNORM).samples(vk::SampleCountFlags::TYPE_1);
    let described = [described.initial_layout(Layout::GENERAL).final_layout(Layout::GENERAL)];
    // The second subpass has a slot that is not used.
    let references =
        [0, vk::ATTACHMENT_UNUSED].map(|attachment| vk::AttachmentReference { attachment, layout: Layout::GENERAL });
    let subpasses = [1, 2].map(|count| vk::SubpassDescription::default().color_attachments(&references[..count]));
    let (stages, access) = (vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT, vk::AccessFlags::COLOR_ATTACHMENT_WRITE);
    let dependency = vk::SubpassDependency::default().dst_subpass(1).src_stage_mask(stages).dst_stage_mask(stages);
    let dependencies = [dependency.src_access_mask(access).dst_access_mask(access)];
    let info =
        vk::RenderPassCreateInfo::default().attachments(&described).subpasses(&subpasses).dependencies(&dependencies);
    for round in 0..2 {
        scene.end_pass();
        gpu.barrier(scene.commands, &[]);
        // SAFETY: the create-infos are valid, and the objects are destroyed after their submission.
        unsafe {
            let (pass, mut named) = (gpu.vk.create_render_pass(&info, None).unwrap(), scene.attachments);
            let made = vk::FramebufferCreateInfo::default().render_pass(pass).width(64).height(64).layers(1);
            let framebuffer = gpu.vk.create_framebuffer(&made.attachments(&[view]), None).unwrap();
            let begin = vk::RenderPassBeginInfo::default().render_pass(pass).framebuffer(framebuffer).render_area(area);
            gpu.vk.cmd_begin_render_pass(scene.commands, &begin, vk::SubpassContents::INLINE);
            named.render_pass = Some(gpu.register_render_pass(&info).unwrap());
            for subpass in 0..2 {
                if subpass > 0 {
                    gpu.vk.cmd_next_subpass(scene.commands, vk::SubpassContents::INLINE);
                }
                named.subpass = subpass;
                scene.context.begin_pass(&named).unwrap();
                scene.draw(Shaders::COLOR, &pixel_quad(2 * round + subpass as usize, RED));
            }
            gpu.vk.cmd_end_render_pass(scene.commands);
            gpu.wait(gpu.submit(scene.commands));
            gpu.vk.destroy_framebuffer(framebuffer, None);
            gpu.vk.destroy_render_pass(pass, None);
        }
        scene.begin();
    }
    assert_eq!((scene.finish().lit().len(), gpu.counters().pipelines_created), (4, 2));
}

#[test]
fn attachments_that_are_not_the_subpasses_are_refused() {
    let (gpu, plain) = (Gpu::new(), Attachments::new(RGBA8, D16));
    let (id, mut context) = (register(&gpu, &plain, |_| ()), gpu.create_context());
    for (mut attachments, subpass, words) in [
        (plain, 1, "subpass is 1"),
        (Attachments::new(RGBA8, None), 0, "depth_stencil.vk_format"),
        (Attachments::new(RGBA32F, D16), 0, "colors[0].vk_format"),
        (multisampled(RGBA8, D16, 4), 0, "samples"),
    ] {
        (attachments.render_pass, attachments.subpass) = (Some(id), subpass);
        let error = context.begin_pass(&attachments).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let mut foreign = plain;
    foreign.render_pass = Some(id);
    let error = gpu.adopt(&DeviceOptions::default()).create_context().begin_pass(&foreign).unwrap_err();
    assert!(error.to_string().contains("this device has registered"));

    context.set_topology(Topology::TRIANGLELIST).unwrap();
    let key = context.pipeline_key(&plain, Some(&ShaderTraits::default()));
    assert_eq!(key.is_ok(), gpu.has(V::DYNAMIC_RENDERING));
    let key = context.pipeline_key(&foreign, Some(&ShaderTraits::default())).unwrap();
    gpu.with_pipeline_create_info(&key, |info| {
        assert!(info.render_pass != vk::RenderPass::null() && info.p_next.is_null())
    });
    let ((), failed) = spy::failing(0, 1, vk::Result::ERROR_OUT_OF_HOST_MEMORY, || {
        // SAFETY: the create-info is valid.
        let result = with_render_pass_info(&Attachments::default(), Layout::GENERAL, |info| unsafe {
            gpu.register_render_pass(info)
        });
        assert_eq!(result.unwrap_err().hresult(), HResult::E_OUTOFMEMORY);
    });
    assert!(failed);
}
