//! What a host adds to pipelines: flags, chains, feedback loops and the rasterized stream.

use d3dstate::ash::ext;
use d3dstate::ash::vk::{self, PipelineCreateFlags2KHR as Flags, ShaderStageFlags as Stage, StructureType as S};
use d3dstate::d3d::*;
use d3dstate::{Attachments, Chain, PipelineBase, ProgramDesc, ShaderDesc, ShaderTraits, VulkanFeatures as V};

use crate::pipelines::{prepare, recording};
use crate::support::*;

/// Every pipeline and library of a draw with these shaders, the optimised one included.
fn created_for(gpu: &Gpu, base: &PipelineBase, pixel_chain: Chain, attachments: &Attachments) -> Vec<spy::Created> {
    let mut context = recording(gpu, gpu, attachments);
    context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    for (name, next) in [("smooth.vert", Chain::default()), ("smooth.frag", pixel_chain)] {
        let code = spirv(name);
        let mut desc = ShaderDesc::new(stage_of(name), &code);
        desc.next = next;
        // SAFETY: the shader fits the base, and the chains outlive the context.
        context.set_shader(desc.stage, Some(&unsafe { gpu.create_shader(&desc, base) }.unwrap())).unwrap();
    }
    let created = spy::pipelines(|| {
        prepare(&mut context).unwrap();
        gpu.finish_compiles();
    });
    assert!(created.len() >= if gpu.has(V::GRAPHICS_PIPELINE_LIBRARY) { 6 } else { 1 });
    created
}

#[test]
fn flags_and_chains_reach_every_pipeline_and_the_right_stage() {
    let features = vk::PhysicalDevicePipelineRobustnessFeaturesEXT::default().pipeline_robustness(true);
    let robust = Gpu::enabling(&[ext::pipeline_robustness::NAME], &features);
    // A driver without that extension gets only the flags.
    let (chained, gpu) = (robust.is_some(), robust.unwrap_or_else(|| Gpu::threadless(V::empty())));
    let robustness = vk::PipelineRobustnessCreateInfoEXT::default();
    // SAFETY: the struct outlives the shaders.
    let chain = if chained { unsafe { Chain::new((&raw const robustness).cast()) } } else { Chain::default() };
    let mut base = PipelineBase::new(gpu.layout);
    (base.flags, base.next) = (Flags::DISABLE_OPTIMIZATION, chain);
    for created in created_for(&gpu, &base, chain, &Attachments::new(RGBA8, None)) {
        assert!(Flags::from_raw(created.flags).contains(Flags::DISABLE_OPTIMIZATION), "{created:?}");
        assert_eq!(created.chain.last() == Some(&S::PIPELINE_ROBUSTNESS_CREATE_INFO_EXT), chained);
        assert!(!created.chain.contains(&S::PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR));
        for (stage, chain) in created.stage_chains {
            assert_eq!(chain.len(), usize::from(chained && stage == Stage::FRAGMENT));
        }
    }
}

#[test]
fn a_flag_beyond_32_bits_goes_into_the_chain_and_descriptor_heaps_need_no_layout() {
    const DESCRIPTOR_HEAP: Flags = Flags::from_raw(1 << 36);
    let (gpu, code) = (Gpu::threadless(V::empty()), spirv("smooth.vert"));
    let (mut base, mut context) = (PipelineBase::default(), recording(&gpu, &gpu, &Attachments::new(RGBA8, None)));
    base.flags = DESCRIPTOR_HEAP;
    // SAFETY: the device has not enabled descriptor heaps, but the spy fails each pipeline before the driver sees it.
    let shader = unsafe { gpu.create_shader(&ShaderDesc::new(Stage::VERTEX, &code), &base) }.unwrap();
    context.set_shader(Stage::VERTEX, Some(&shader)).unwrap();
    context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    let attempt = || assert!(spy::failing(0, u32::MAX, vk::Result::ERROR_UNKNOWN, || prepare(&mut context)).0.is_err());
    let [created] = &spy::pipelines(attempt)[..] else { panic!("the first call fails") };
    let library = if gpu.has(V::GRAPHICS_PIPELINE_LIBRARY) { Flags::LIBRARY } else { Flags::empty() };
    assert_eq!(created.flags, (DESCRIPTOR_HEAP | library).as_raw());
}

#[test]
fn all_64_bits_of_a_programs_flags_reach_its_pipelines() {
    let flags = Flags::DISABLE_OPTIMIZATION | Flags::from_raw(1 << 36);
    let gpu = Gpu::threadless(V::empty());
    let code = spirv("smooth.vert");
    let shaders = [ShaderDesc::new(Stage::VERTEX, &code)];
    let mut desc = ProgramDesc::new(&shaders, vk::PipelineLayout::null());
    desc.flags = flags;
    (desc.vertex_bindings, desc.vertex_attributes) = (&Gpu::VERTEX_BINDINGS, &Gpu::VERTEX_ATTRIBUTES);
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    // SAFETY: no driver here has descriptor heaps (bit 36), so the spy fails each pipeline before the driver sees it.
    context.set_program(Some(&unsafe { gpu.create_program(&desc) }.unwrap())).unwrap();
    let attempt = || assert!(spy::failing(0, u32::MAX, vk::Result::ERROR_UNKNOWN, || prepare(&mut context)).0.is_err());
    let [created] = &spy::pipelines(attempt)[..] else { panic!("the first call fails") };
    assert_eq!(created.flags & !Flags::LIBRARY.as_raw(), flags.as_raw());
}

#[test]
fn a_feedback_loop_is_part_of_the_key_and_of_the_complete_pipelines() {
    use vk::{ImageAspectFlags as Aspect, PipelineCreateFlags as Old};
    let gpu = Gpu::threadless(V::empty());
    let (mut attachments, mut context) = (gpu.named_for(&gpu, &Attachments::new(RGBA8, D16)), gpu.create_context());
    context.set_topology(Topology::TRIANGLELIST).unwrap();
    for (aspects, flags) in [
        (Aspect::COLOR, Old::COLOR_ATTACHMENT_FEEDBACK_LOOP_EXT),
        (Aspect::DEPTH, Old::DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_EXT),
        (Aspect::empty(), Old::empty()),
    ] {
        attachments.feedback_loop = aspects;
        let key = context.pipeline_key(&attachments, Some(&ShaderTraits::default()));
        if !aspects.is_empty() && !gpu.has(V::FEEDBACK_LOOP_LAYOUT) {
            assert!(key.unwrap_err().to_string().contains("attachmentFeedbackLoopLayout"));
            continue;
        }
        assert_eq!(gpu.with_pipeline_create_info(&key.unwrap(), |info| info.flags), flags);
        let created = created_for(&gpu, &PipelineBase::new(gpu.layout), Chain::default(), &attachments);
        let mut complete = created.iter().filter(|created| created.flags & Flags::LIBRARY.as_raw() == 0);
        assert!(complete.all(|created| created.flags == u64::from(flags.as_raw())), "{created:?}");
    }
    attachments.feedback_loop = Aspect::METADATA;
    assert!(context.begin_pass(&attachments).unwrap_err().to_string().contains("feedback_loop"));
}

#[test]
fn the_rasterized_stream_is_chained_unless_it_is_0() {
    let (gpu, mut traits) = (Gpu::new(), ShaderTraits::default());
    let (attachments, mut context) = (gpu.named_for(&gpu, &Attachments::new(RGBA8, None)), gpu.create_context());
    context.set_topology(Topology::TRIANGLELIST).unwrap();
    for (stream, expected) in [(0, Ok(None)), (3, Ok(Some(3))), (4, Err(HResult::E_INVALIDARG))] {
        traits.rasterized_stream = Some(stream);
        // SAFETY: the create-info is valid, and a struct's tag gives its type.
        let read = |info: vk::GraphicsPipelineCreateInfo<'_>| unsafe {
            let first = (*info.p_rasterization_state).p_next.cast::<vk::BaseInStructure>().as_ref();
            let mut chain = std::iter::successors(first, |node| node.p_next.as_ref());
            let node = chain.find(|node| node.s_type == S::PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT)?;
            Some(
                (*std::ptr::from_ref(node).cast::<vk::PipelineRasterizationStateStreamCreateInfoEXT>())
                    .rasterization_stream,
            )
        };
        let key = context.pipeline_key(&attachments, Some(&traits)).map_err(|error| error.hresult());
        assert_eq!(key.map(|key| gpu.with_pipeline_create_info(&key, read)), expected);
    }
}
