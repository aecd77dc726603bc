//! Every module that the emulation emits passes `spirv-val`, and damaged input gives an error or a result.

use ash::vk::ShaderStageFlags as Stage;

use super::{Emulation, Inputs, emulate, obstacle};
use crate::caps::{Capabilities, Limits};
use crate::error::{Error, Result};
use crate::spirv::tests::{all_with_suffix, assemble, assert_valid, damage, output_moves, parse, stored};
use crate::spirv::{Reflection, Shader, combine};
use crate::state::Float;
use crate::translate::Editable;

fn desktop() -> Capabilities {
    Capabilities::new(Default::default(), Limits::DESKTOP)
}

fn emulation(samples: u8) -> Emulation {
    let constants = [0.0, 0.0, 64.0, 64.0, 0.0, 1.0, 0.0, 0.0, 0.0].map(Float::new);
    Emulation { samples, depth_clip: false, float_depth: false, constants: Some(constants), push_offset: 0 }
}

fn vertex(name: &str) -> Reflection {
    parse(Stage::VERTEX, &stored(name)).reflect().unwrap()
}

fn assert_valid_when_emulated(vertex: &Reflection, code: &[u32], samples: u8) {
    let mut pixel = parse(Stage::FRAGMENT, code);
    assert_valid(&emulate(vertex, &mut pixel, &emulation(samples), &desktop()).unwrap());
    assert_valid(&pixel);
}

#[test]
fn every_fragment_shader_here_is_valid_when_patched_in_each_version_and_style() {
    let vertices = ["plain.vert", "clip_distance.vert"].map(vertex);
    for (index, code) in all_with_suffix(".frag").iter().enumerate() {
        assert_valid_when_emulated(&vertices[index % 2], code, [1, 4, 16][index % 3]);
    }
}

/// What translators emit and GLSL does not: unsigned coverage, `OpCopyMemory`, and several entry points.
#[test]
fn a_hand_assembled_module_is_valid_when_patched() {
    let source = r#"
        OpCapability Shader
        OpMemoryModel Logical GLSL450
        OpEntryPoint Vertex %other "other"
        OpEntryPoint Fragment %main "main" %mask %input %helper %target
        OpExecutionMode %main OriginUpperLeft
        OpDecorate %mask BuiltIn SampleMask
        OpDecorate %mask Flat
        OpDecorate %helper BuiltIn HelperInvocation
        OpDecorate %input Location 3
        OpDecorate %target Location 0
        %void = OpTypeVoid
        %function = OpTypeFunction %void
        %bool = OpTypeBool
        %uint = OpTypeInt 32 0
        %float = OpTypeFloat 32
        %vec4 = OpTypeVector %float 4
        %one = OpConstant %uint 1
        %masks = OpTypeArray %uint %one
        %in_masks = OpTypePointer Input %masks
        %in_bool = OpTypePointer Input %bool
        %in_vec4 = OpTypePointer Input %vec4
        %out_vec4 = OpTypePointer Output %vec4
        %mask = OpVariable %in_masks Input
        %helper = OpVariable %in_bool Input
        %input = OpVariable %in_vec4 Input
        %target = OpVariable %out_vec4 Output
        %other = OpFunction %void None %function
        %1 = OpLabel
        OpReturn
        OpFunctionEnd
        %main = OpFunction %void None %function
        %2 = OpLabel
        %3 = OpLoad %masks %mask
        %4 = OpLoad %bool %helper
        %5 = OpCopyObject %in_vec4 %input
        OpCopyMemory %target %5
        OpReturn
        OpFunctionEnd"#;
    assert_valid_when_emulated(&vertex("plain.vert"), &assemble(source), 8);
}

#[test]
fn an_input_with_a_decoration_from_the_future_is_an_obstacle() {
    let mut pixel = parse(Stage::FRAGMENT, &stored("color.frag"));
    let obstacle_of = |pixel: &Shader| obstacle(&vertex("plain.vert"), &Inputs::of(pixel).unwrap(), &Limits::DESKTOP);
    assert_eq!(obstacle_of(&pixel), None);
    let flat = pixel.module.annotations.iter().find(|annotation| annotation.operands.len() == 2).unwrap();
    let mut future = flat.clone();
    future.operands[1] = 65001;
    pixel.module.annotations.push(future);
    assert!(obstacle_of(&pixel).unwrap().contains("newer than d3dstate"));
}

/// Reads a pixel shader and, if asked, makes every edit that its traits allow.
fn read_and_edit(vertex: &Reflection, code: &[u32], edit: bool) -> Result<()> {
    let mut pixel = Shader::parse(Stage::FRAGMENT, code, c"main")?;
    let (editable, inputs) = (combine([pixel.reflect()?].iter()).editable, Inputs::of(&pixel)?);
    if edit && editable.contains(Editable::OUTPUTS) {
        pixel.move_outputs(output_moves(true, 1))?;
    }
    if edit && editable.contains(Editable::WRITE_DEPTH) {
        pixel.offset_depth(0.5, Some([0.0, 1.0]))?;
    }
    if edit && obstacle(vertex, &inputs, &Limits::DESKTOP).is_none() {
        emulate(vertex, &mut pixel, &emulation(4), &desktop())?;
    }
    Ok(())
}

#[test]
fn damaged_spirv_never_panics_or_hangs() {
    let (originals, vertex) =
        (["attributes.frag", "uav_and_target.frag", "texture.frag"].map(stored), vertex("plain.vert"));
    let (rng, mut outcomes) = (&mut fastrand::Rng::with_seed(8), [0; 2]);
    for round in 0..6000 {
        let mut code = originals[round % originals.len()].clone();
        damage(&mut code, rng);
        // Editing is slow without optimisation, so only a share of what is readable goes on to it.
        let result = read_and_edit(&vertex, &code, round % 4 == 0);
        assert!(matches!(result, Ok(()) | Err(Error::InvalidShader(_) | Error::Unavailable { .. })), "{result:?}");
        outcomes[usize::from(result.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}
