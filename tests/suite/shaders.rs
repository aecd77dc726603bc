//! Shaders and input layouts as objects: sharing, binding, and what goes with them.

use d3dstate::ash::vk::{self, ShaderStageFlags as Stage};
use d3dstate::d3d::*;
use d3dstate::{
    Attachments, DeviceOptions, Error, InputLayoutDesc, PipelineBase, ShaderDesc, VertexBuffer, VulkanFeatures as V,
};

use crate::pipelines::{prepare, recording};
use crate::support::*;

#[track_caller]
pub fn assert_names<T>(result: Result<T, Error>, words: &str) {
    let text = result.err().expect("it is refused").to_string();
    assert!(text.contains(words), "{text}");
}

#[test]
fn equal_content_gives_one_object_and_one_module() {
    let (gpu, code) = (Gpu::threadless(V::empty()), spirv("smooth.frag"));
    let first = gpu.shader_of(Stage::FRAGMENT, &code, 0);
    let failure = vk::Result::ERROR_OUT_OF_HOST_MEMORY;
    let (others, called) =
        spy::failing(0, 1, failure, || [0, 1].map(|n| gpu.shader_of(Stage::FRAGMENT, &code.clone(), n)));
    assert!(others[0] == first && others[1] != first && !called);
    assert_eq!(gpu.input_layout(), gpu.input_layout());
    let shorter = InputLayoutDesc::new(&Gpu::VERTEX_BINDINGS, &Gpu::VERTEX_ATTRIBUTES[..1]);
    assert_ne!(gpu.create_input_layout(&shorter).unwrap(), gpu.input_layout());
}

#[test]
fn a_program_is_a_bundle_of_the_same_objects_and_shares_their_pipeline() {
    let gpu = Gpu::new();
    let (vertex, pixel, layout) = (gpu.shader("smooth.vert"), gpu.shader("smooth.frag"), gpu.input_layout());
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_program(Some(&gpu.program(Shaders::SMOOTH))).unwrap();
    prepare(&mut context).unwrap();
    assert_eq!((context.shader(Stage::VERTEX), context.input_layout()), (Ok(Some(vertex.clone())), Some(layout)));

    context.set_shader(Stage::FRAGMENT, None).unwrap();
    assert_eq!((context.shader(Stage::VERTEX), context.shader(Stage::FRAGMENT)), (Ok(Some(vertex)), Ok(None)));
    context.set_shader(Stage::FRAGMENT, Some(&pixel)).unwrap();
    prepare(&mut context).unwrap();
    assert_eq!(gpu.counters().pipelines_created, 1);

    context.set_program(None).unwrap();
    assert_eq!((context.shader(Stage::FRAGMENT), context.input_layout()), (Ok(None), None));
}

#[test]
fn a_shader_that_only_bindings_hold_is_still_the_one_for_its_content() {
    let gpu = Gpu::threadless(V::empty());
    // More contexts than have a count of their own.
    let mut contexts: Vec<_> = (0..20).map(|_| recording(&gpu, &gpu, &Attachments::new(RGBA8, None))).collect();
    for context in &mut contexts {
        context.set_shader(Stage::VERTEX, Some(&gpu.shader("smooth.vert"))).unwrap();
        context.set_input_layout(Some(&gpu.input_layout())).unwrap();
        prepare(context).unwrap();
    }
    assert_eq!(contexts[3].shader(Stage::VERTEX), Ok(Some(gpu.shader("smooth.vert"))));
    // SAFETY: the command buffers are never submitted.
    unsafe { gpu.complete_submission(20) };
    contexts.truncate(1);
    assert_eq!((gpu.counters().pipelines_created, gpu.counters().pipelines), (1, 1));
    contexts.clear();
    assert_eq!(gpu.counters().pipelines, 0);
}

#[test]
fn a_pipeline_lives_as_long_as_its_shaders_and_its_input_layout() {
    let (gpu, code) = (Gpu::new(), spirv("smooth.frag"));
    let (vertex, layout) = (gpu.shader("smooth.vert"), gpu.input_layout());
    let mut pixels: Vec<_> = (0..3).map(|n| gpu.shader_of(Stage::FRAGMENT, &code, n)).collect();
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_shader(Stage::VERTEX, Some(&vertex)).unwrap();
    context.set_input_layout(Some(&layout)).unwrap();
    for pixel in &pixels {
        context.set_shader(Stage::FRAGMENT, Some(pixel)).unwrap();
        prepare(&mut context).unwrap();
    }
    pixels.remove(0);
    assert_eq!(gpu.counters().pipelines, 3, "its submission is open");
    // SAFETY: the command buffer is never submitted.
    unsafe { gpu.complete_submission(1) };
    assert_eq!(gpu.counters().pipelines, 2);
    pixels.pop();
    assert_eq!(gpu.counters().pipelines, 2, "it is bound");
    context.clear_state();
    assert_eq!(gpu.counters().pipelines, 1);
    drop(layout);
    assert_eq!(gpu.counters().pipelines, 0);
}

#[test]
fn more_than_4096_pairs_are_kept_and_a_warm_change_of_shaders_allocates_nothing() {
    let gpu = Gpu::threadless(V::empty());
    // Without libraries each pair is a whole compile.
    let each = if gpu.has(V::GRAPHICS_PIPELINE_LIBRARY) { 66 } else { 8 };
    let [vertices, pixels] = ["smooth.vert", "smooth.frag"].map(|name| {
        let code = spirv(name);
        (0..each).map(|n| gpu.shader_of(stage_of(name), &code, n)).collect::<Vec<_>>()
    });
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    let mut frame = || {
        for (vertex, pixel) in vertices.iter().flat_map(|vertex| pixels.iter().map(move |pixel| (vertex, pixel))) {
            context.set_shader(Stage::VERTEX, Some(vertex)).unwrap();
            context.set_shader(Stage::FRAGMENT, Some(pixel)).unwrap();
            prepare(&mut context).unwrap();
        }
    };
    frame();
    assert_eq!(heap::measure(frame), (0, 0));
    assert_eq!(gpu.counters().pipelines_created, u64::from(each * each));
}

#[test]
fn a_context_does_not_grow_with_the_shaders_that_have_gone() {
    let (gpu, code) = (Gpu::threadless(V::empty()), spirv("smooth.frag"));
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_program(Some(&gpu.program(Shaders::SMOOTH))).unwrap();
    context.set_blocking(false);
    let mut churn = |constants: std::ops::Range<u32>| {
        for constant in constants {
            context.set_shader(Stage::FRAGMENT, Some(&gpu.shader_of(Stage::FRAGMENT, &code, constant))).unwrap();
            assert_eq!(prepare(&mut context), Err(Error::NotReady));
        }
    };
    churn(1..9_000);
    let (_, grown) = heap::measure(|| churn(9_000..30_000));
    assert!(grown < 16 << 10, "{grown} bytes");
}

#[test]
fn bad_arguments_are_named_and_change_nothing() {
    let (gpu, code) = (Gpu::new(), spirv("smooth.vert"));
    let (vertex, other) = (gpu.shader("smooth.vert"), gpu.adopt(&DeviceOptions::default()));
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_shader(Stage::VERTEX, Some(&vertex)).unwrap();
    assert_names(context.set_shader(Stage::FRAGMENT, Some(&vertex)), "a shader of the stage that is set");
    assert_names(context.set_shader(Stage::COMPUTE, None), "stage");
    assert_names(context.shader(Stage::ALL_GRAPHICS), "stage");
    // SAFETY: both calls are refused.
    unsafe {
        assert_names(context.set_specialization_constants(Stage::COMPUTE, &[]), "stages");
        assert_names(context.set_specialization_constants(Stage::VERTEX, &[0; 65]), "65");
    }
    assert_names(gpu.create_input_layout(&InputLayoutDesc::new(&[], &Gpu::VERTEX_ATTRIBUTES)), "attributes[0].binding");
    let foreign = other.create_input_layout(&InputLayoutDesc::default()).unwrap();
    assert_eq!(context.set_input_layout(Some(&foreign)), Err(Error::ForeignObject));

    let mut desc = ShaderDesc::new(Stage::VERTEX, &code);
    // SAFETY: what is not refused is valid, and no draw is prepared with it.
    unsafe {
        let foreign = other.create_shader(&desc, &PipelineBase::new(gpu.layout)).unwrap();
        assert_eq!(context.set_shader(Stage::VERTEX, Some(&foreign)), Err(Error::ForeignObject));
        let mut with_slots = PipelineBase::default();
        with_slots.flags = vk::PipelineCreateFlags2KHR::DESCRIPTOR_BUFFER_EXT;
        assert_names(gpu.create_shader(&desc, &with_slots), "no descriptor buffers for a shader with slots");
        desc.specialization_entries = &[vk::SpecializationMapEntry { constant_id: 0, offset: u32::MAX, size: 4 }];
        assert_names(gpu.create_shader(&desc, &PipelineBase::new(gpu.layout)), "specialization_entries[0].offset");
        assert_names(context.set_vertex_buffers(31, &[VertexBuffer::default(); 2]), "33");
        assert_names(
            context.set_vertex_buffers(0, &[VertexBuffer::new(vk::Buffer::null(), 0, 2049)]),
            "buffers[0].stride",
        );
    }
    assert_eq!((context.shader(Stage::VERTEX), context.input_layout()), (Ok(Some(vertex)), None));
}

#[test]
fn stages_that_cannot_make_a_pipeline_are_refused_at_the_draw() {
    let (gpu, code) = (Gpu::new(), spirv("smooth.frag"));
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    context.set_shader(Stage::FRAGMENT, Some(&gpu.shader("smooth.frag"))).unwrap();
    assert_names(prepare(&mut context), "vertex shader");
    context.set_program(Some(&gpu.program(Shaders::SMOOTH))).unwrap();
    // SAFETY: the layout goes with the device, and the shader uses no descriptor.
    let pixel = unsafe {
        let layout = gpu.vk.create_pipeline_layout(&Default::default(), None).unwrap();
        gpu.on_drop(move |vk| vk.destroy_pipeline_layout(layout, None));
        gpu.create_shader(&ShaderDesc::new(Stage::FRAGMENT, &code), &PipelineBase::new(layout)).unwrap()
    };
    context.set_shader(Stage::FRAGMENT, Some(&pixel)).unwrap();
    assert_names(prepare(&mut context), "that of the vertex shader");
    if gpu.tessellates() {
        context.set_program(Some(&gpu.program(Shaders::TESSELLATED))).unwrap();
        context.set_topology(Topology(35)).unwrap();
        context.set_shader(Stage::TESSELLATION_EVALUATION, None).unwrap();
        assert_names(prepare(&mut context), "domain shader");
    }
}
