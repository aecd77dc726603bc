//! Every module that the emulation emits passes `spirv-val`, and damaged input gives an error or a result.

use std::process::Command;

use ash::vk::ShaderStageFlags;

use super::{emulate, reflect};
use crate::caps::Limits;
use crate::error::Error;
use crate::spirv::Stage;
use crate::translate::{PipelineKey, Primitive};

const SHADERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders");

fn run(command: &mut Command) {
    let output =
        command.output().expect("this test needs spirv-val and glslangValidator (Debian: spirv-tools glslang-tools)");
    assert!(
        output.status.success(),
        "{command:?}: {}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
}

fn read(path: impl AsRef<std::path::Path>) -> Vec<u32> {
    ash::util::read_spv(&mut std::fs::File::open(path).unwrap()).unwrap()
}

fn stage(stage: ShaderStageFlags, code: &[u32]) -> Stage<'_> {
    Stage { stage, code, entry_point: c"main" }
}

fn key(samples: u8) -> PipelineKey {
    let mut key = PipelineKey::default();
    key.0.shape.emulated_samples = samples;
    key.0.emulated_viewport = [0.0, 0.0, 64.0, 64.0, 0.0, 1.0].map(f32::to_bits);
    key
}

fn assert_valid_when_emulated(code: &[u32], samples: u8) {
    for module in emulate(&stage(ShaderStageFlags::FRAGMENT, code), &key(samples)).unwrap() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytemuck::cast_slice(&module)).unwrap();
        run(Command::new("spirv-val").args(["--target-env", "vulkan1.3"]).arg(file.path()));
    }
}

#[test]
fn every_fragment_shader_here_is_valid_when_patched_in_each_version_and_style() {
    let folders = ["test", "demo"].map(|folder| std::fs::read_dir(format!("{SHADERS}/{folder}")).unwrap());
    let sources: Vec<_> = folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "frag")
        .collect();
    assert!(sources.len() > 10);
    for source in sources {
        for (samples, options) in [(1, ["vulkan1.0", "-g"]), (4, ["vulkan1.2", "-Os"]), (16, ["vulkan1.3", "-g0"])] {
            let file = tempfile::NamedTempFile::new().unwrap();
            run(Command::new("glslangValidator")
                .args(["-V", "--target-env"])
                .args(options)
                .arg(&source)
                .arg("-o")
                .arg(file.path()));
            assert_valid_when_emulated(&read(file.path()), samples);
        }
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
    let [text, binary] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&text, source).unwrap();
    run(Command::new("spirv-as").args(["--target-env", "vulkan1.3"]).arg(text.path()).arg("-o").arg(binary.path()));
    assert_valid_when_emulated(&read(binary.path()), 8);
}

#[test]
fn traits_are_read_from_the_shaders() {
    let traits = |kind, name: &str| {
        reflect(&[stage(kind, &read(format!("{SHADERS}/test/{name}.spv")))], &Limits::DESKTOP).unwrap()
    };
    let pixel = |name| traits(ShaderStageFlags::FRAGMENT, name);
    assert_eq!(["uav.frag", "dual_source.frag", "two_targets.frag"].map(|name| pixel(name).color_outputs), [0, 1, 3]);
    assert!(pixel("writes_depth.frag").writes_depth && pixel("per_sample.frag").per_sample);
    assert_eq!(
        ["uav.frag", "writes_coverage.frag"].map(pixel).map(|traits| (traits.reads_coverage, traits.writes_coverage)),
        [(true, false), (false, true)]
    );
    let flags = ["attributes.frag", "no_alpha.frag"]
        .map(pixel)
        .map(|traits| (traits.interpolates_at_sample, traits.lacks_alpha));
    assert_eq!(flags, [(true, false), (false, true)]);
    assert_eq!(traits(ShaderStageFlags::GEOMETRY, "outline.geom").output_primitive, Some(Primitive::Line));
    assert!(!traits(ShaderStageFlags::VERTEX, "plain.vert").has_pixel_shader);
}

#[test]
fn damaged_spirv_never_panics_or_hangs() {
    let originals = ["attributes.frag", "uav_and_target.frag", "texture.frag"]
        .map(|name| read(format!("{SHADERS}/test/{name}.spv")));
    let (rng, mut outcomes) = (&mut fastrand::Rng::with_seed(8), [0; 2]);
    for round in 0..6000 {
        let mut code = originals[round % originals.len()].clone();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..code.len()), code[rng.usize(..code.len())]);
            match rng.u8(..16) {
                0 => code.truncate(at + 1),
                1 => code.insert(at, other),
                2 => code[at] = rng.u32(..),
                3 => code[at] = u32::MAX,
                4..6 => code[at] ^= 1 << rng.u32(..32),
                6..9 => code[at] = code[at] & !0xffff | rng.u32(..400),
                9..11 => code[at] = other,
                _ => code[at] = rng.u32(..100),
            }
        }
        let stages = [stage(ShaderStageFlags::FRAGMENT, &code)];
        // Patching is slow without optimisation, so only a share of what is readable goes on to it.
        let result = reflect(&stages, &Limits::DESKTOP)
            .and_then(|_| if round % 4 == 0 { emulate(&stages[0], &key(4)).map(drop) } else { Ok(()) });
        assert!(matches!(result, Ok(()) | Err(Error::InvalidShader(_) | Error::Unavailable { .. })), "{result:?}");
        outcomes[usize::from(result.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}
