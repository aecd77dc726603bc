//! The device's limits, and a host's mistakes.

use d3dstate::{Device, Feature, PipelineBase, ProgramDesc, RegisterKind, RegisterRange, Result, ShaderDesc};

use super::*;
use crate::shaders::assert_names;

pub fn create(gpu: &Gpu, code: &[u32], registers: &[RegisterRange]) -> Result<Shader> {
    // SAFETY: the shader is valid.
    unsafe { gpu.create_shader(&ShaderDesc::with_registers(PS, code, registers), &PipelineBase::default()) }
}

pub fn reading(declarations: &str, color: &str) -> String {
    format!(
        "frag: #extension GL_EXT_samplerless_texture_functions : require
        layout(location = 0) flat in vec4 value; layout(location = 0) out vec4 target;
        {declarations} void main() {{ target = {color} + value; }}"
    )
}

#[track_caller]
pub fn assert_refused_only_beyond<T>(gpu: &Gpu, result: Result<T>, is_beyond: bool, limit: &str) {
    assert_eq!(result.is_err(), is_beyond, "{limit}: {:?}", result.err());
    if let Err(error) = result {
        assert!(error.to_string().ends_with(limit), "{error}");
        gpu.assert_unavailable::<()>(Err(error), Feature::SlotCount);
    }
}

/// Each shader has as many registers as the limit allows, and then one more, as far as Direct3D has those. `floor`
/// reaches each limit for a stage, and SwiftShader the one for a pixel shader's outputs.
#[test]
fn a_shader_is_refused_by_the_name_of_the_limit_that_it_exceeds() {
    let gpu = Gpu::threadless(V::empty());
    let limits = gpu.adapter().properties().limits;
    let check = |(limit, name): (u32, &str), most: u32, declaration: &str, color: &str| {
        for count in if limit < most { limit..=limit + 1 } else { most..=most } {
            let result = gpu.slot_shader(&reading(&format!("layout({declaration} r[{count}];"), color));
            assert_refused_only_beyond(&gpu, result, count > limit, name);
        }
    };
    // The render target takes one of these.
    let outputs = (limits.max_fragment_combined_output_resources - 1, "maxFragmentCombinedOutputResources");
    let limit = (limits.max_per_stage_descriptor_uniform_buffers, "maxPerStageDescriptorUniformBuffers");
    check(limit, 14, "binding = 0) uniform B { vec4 member; }", "r[0].member");
    let limit = (limits.max_per_stage_descriptor_sampled_images, "maxPerStageDescriptorSampledImages");
    check(limit, 64, "binding = 100) uniform texture2D", "texelFetch(r[0], ivec2(0), 0)");
    let limit = (limits.max_per_stage_descriptor_storage_buffers, "maxPerStageDescriptorStorageBuffers");
    check(limit.min(outputs), 128, "binding = 100) readonly buffer T { vec4 member; }", "r[0].member");
    let limit = (limits.max_per_stage_descriptor_storage_images, "maxPerStageDescriptorStorageImages");
    check(limit.min(outputs), 64, "binding = 400, r32f) readonly uniform image2D", "imageLoad(r[0], ivec2(0))");

    // A host can give one sampler register two bindings.
    let code = spirv(&reading(
        "layout(binding = 100) uniform texture2D t; layout(binding = 300) uniform sampler s[16];
        layout(set = 1, binding = 0) uniform sampler again;",
        "texture(sampler2D(t, s[0]), vec2(0)) + texture(sampler2D(t, again), vec2(1))",
    ));
    let registers = [&slots::SHIFTS[..], &[RegisterRange::new(RegisterKind::Sampler, 0..1, 1, 0)]].concat();
    let is_beyond = limits.max_per_stage_descriptor_samplers < 17;
    assert_refused_only_beyond(&gpu, create(&gpu, &code, &registers), is_beyond, "maxPerStageDescriptorSamplers");
}

#[test]
fn registers_that_do_not_fit_the_shader_are_named() {
    let (gpu, code) = (Gpu::threadless(V::empty()), spirv("slots.frag"));
    let [b, t, s, _] = slots::SHIFTS;
    assert_names(create(&gpu, &code, &[b, t]), "no Sampler range for set 0, binding 315");
    assert_names(create(&gpu, &code, &[b, t, RegisterRange { set: 1, ..s }]), "set 0, binding 315");
    assert_names(create(&gpu, &code, &[b, t, RegisterRange { count: 15, ..s }]), "set 0, binding 315");
    assert_names(create(&gpu, &code, &[b, t, RegisterRange { first_register: 1, ..s }]), "registers[2]");
    assert_names(create(&gpu, &code, &[b, RegisterRange { count: u32::MAX, ..t }, s]), "registers[1]");
    assert_names(create(&gpu, &code, &[b; 513]), "513");
    let array = reading("layout(binding = 13) uniform B { vec4 member; } b[2];", "b[0].member");
    assert_names(gpu.slot_shader(&array), "ConstantBuffer 14");
    let pushed = reading("layout(push_constant) uniform P { vec4 member; };", "member");
    assert_names(gpu.slot_shader(&pushed), "push constants");
    let desc = ShaderDesc::with_registers(PS, &code, &slots::SHIFTS);
    // SAFETY: the call is refused.
    assert_names(unsafe { gpu.create_shader(&desc, &PipelineBase::new(gpu.layout)) }, "registers");
}

#[test]
fn shaders_with_slots_and_with_a_layout_do_not_mix() {
    let gpu = Gpu::threadless(V::empty());
    let context = &mut with_shaders(&gpu, &[]);
    let with_slots = ["plain.vert", "color.frag"].map(|name| gpu.slot_shader(name).unwrap());
    let with_layout = ["plain.vert", "color.frag"].map(|name| gpu.shader(name));
    for (vertex, pixel) in [(&with_slots, &with_layout), (&with_layout, &with_slots)] {
        set_shader(context, &vertex[0]);
        set_shader(context, &pixel[1]);
        assert_eq!(spy::commands(|| assert_names(prepare(context), "do not mix")), [""; 0]);
        set_shader(context, &vertex[1]);
        prepare(context).unwrap();
    }
}

#[test]
fn slots_need_their_set_up_and_that_needs_robust_buffers() {
    let gpu = Gpu::threadless(V::empty());
    let codes = ["slots.vert", "slots.frag"].map(spirv);
    let shaders = [0, 1].map(|index| ShaderDesc::with_registers([VS, PS][index], &codes[index], &slots::SHIFTS));
    let mut desc = ProgramDesc::new(&shaders, vk::PipelineLayout::null());
    (desc.vertex_bindings, desc.vertex_attributes) = (&Gpu::VERTEX_BINDINGS, &Gpu::VERTEX_ATTRIBUTES);
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
    let functions = spy::wrap(gpu.instance().raw.fp_v1_0().get_device_proc_addr);
    let features = gpu.features() - V::ROBUST_BUFFER_ACCESS;
    // SAFETY: the shaders are valid, and the command buffers are recording and never submitted.
    unsafe {
        context.set_program(Some(&gpu.create_program(&desc).unwrap())).unwrap();
        assert_names(prepare(&mut context), "record_slot_setup");
        assert_names(gpu.record_slot_setup(vk::CommandBuffer::null()), "command_buffer");
        let frail = Device::adopt(gpu.adapter(), gpu.vk.handle(), functions, features, &Default::default()).unwrap();
        assert_names(frail.record_slot_setup(gpu.begin_commands()), "robustBufferAccess");
        gpu.record_slot_setup(gpu.begin_commands()).unwrap();
    }
    assert!(spy::commands(|| prepare(&mut context).unwrap()).contains(&"BindSet"));
}
