//! Reading judges a shader by what it does, and every edit passes `spirv-val` and SPIRV-Cross.

use std::process::Command;

use ash::vk::{Format as F, ShaderStageFlags as Stage};

use super::{OutputMoves, Shader, combine};
use crate::state::DepthPlanes;
use crate::translate::{Editable, Feed, Port, Primitive, Rewiring, Scalar, ShaderTraits, VertexFormat};

const SHADERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders");
pub(crate) const STYLES: [[&str; 2]; 4] =
    [["vulkan1.0", "-g"], ["vulkan1.2", "-Os"], ["vulkan1.3", "-g0"], ["vulkan1.1", "-gV"]];

/// Returns what the command prints.
fn run(command: &mut Command) -> String {
    let output = command.output().expect("this test needs spirv-tools, spirv-cross and glslang-tools");
    let [out, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {out}{errors}");
    out.into()
}

/// Runs a compiler on a text.
fn translate(command: &mut Command, suffix: &str, source: &str) -> Vec<u32> {
    let [text, binary] = [suffix, ".spv"].map(|suffix| tempfile::Builder::new().suffix(suffix).tempfile().unwrap());
    std::fs::write(&text, source).unwrap();
    run(command.arg(text.path()).arg("-o").arg(binary.path()));
    ash::util::read_spv(&mut binary.reopen().unwrap()).unwrap()
}

pub(crate) fn compile(suffix: &str, source: &str, style: [&str; 2]) -> Vec<u32> {
    translate(Command::new("glslangValidator").args(["-V", "--target-env"]).args(style), suffix, source)
}

pub(crate) fn assemble(source: &str) -> Vec<u32> {
    translate(Command::new("spirv-as").args(["--target-env", "vulkan1.3"]), ".spvasm", source)
}

pub(crate) fn stored(name: &str) -> Vec<u32> {
    ash::util::read_spv(&mut std::fs::File::open(format!("{SHADERS}/test/{name}.spv")).unwrap()).unwrap()
}

pub(crate) fn parse(stage: Stage, code: &[u32]) -> Shader {
    Shader::parse(stage, code, c"main").unwrap()
}

pub(crate) fn output_moves(dual_source: bool, alpha_in_red: u8) -> OutputMoves {
    OutputMoves { dual_source, alpha_in_red, types: [(alpha_in_red != 0 && !dual_source).then_some(Scalar::Sint); _] }
}

/// Changes, adds or cuts off a few words.
pub(crate) fn damage(code: &mut Vec<u32>, rng: &mut fastrand::Rng) {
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
}

/// Runs a tool on a shader's module.
fn inspect(command: &mut Command, shader: &Shader) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytemuck::cast_slice(&shader.module.assemble())).unwrap();
    run(command.arg(file.path()));
}

#[track_caller]
pub(crate) fn assert_valid(shader: &Shader) {
    inspect(Command::new("spirv-val").args(["--target-env", "vulkan1.3"]), shader);
}

/// Translates a shader to Metal's language, as MoltenVK does, and returns the source.
#[track_caller]
pub(crate) fn assert_fits_metal(shader: &Shader) -> String {
    // Debian's SPIRV-Cross cannot switch on an expression of specialization constants, so those are folded first.
    let folded = tempfile::NamedTempFile::new().unwrap();
    let folding = ["--freeze-spec-const", "--fold-spec-const-op-composite", "-o"];
    inspect(Command::new("spirv-opt").args(folding).arg(folded.path()), shader);
    let source = run(Command::new("spirv-cross").args(["--msl", "--msl-version", "20300"]).arg(folded.path()));
    // SPIRV-Cross itself does not notice a second function with the entry point's name.
    assert_eq!(source.matches(" main0(").count(), 1, "{source}");
    source
}

/// The shaders of the tests and the demo for one stage, in each version and style.
pub(crate) fn all_with_suffix(suffix: &str) -> Vec<Vec<u32>> {
    let folders = ["test", "demo"].map(|folder| std::fs::read_dir(format!("{SHADERS}/{folder}")).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let sources = paths
        .filter(|path| path.to_str().unwrap().ends_with(suffix))
        .map(|path| std::fs::read_to_string(path).unwrap());
    let all: Vec<_> =
        sources.flat_map(|source| STYLES[..3].iter().map(move |&style| compile(suffix, &source, style))).collect();
    assert!(!all.is_empty());
    all
}

fn traits(shader: &Shader) -> ShaderTraits {
    combine([shader.reflect().unwrap()].iter())
}

fn pixel_shader(body: &str) -> Shader {
    parse(Stage::FRAGMENT, &compile(".frag", &format!("#version 450\n{body}"), STYLES[0]))
}

#[test]
fn traits_are_read_from_the_shaders() {
    let pixel = |name| traits(&parse(Stage::FRAGMENT, &stored(name)));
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
    assert_eq!(["facing.frag", "uav.frag"].map(|name| pixel(name).reads_depth), [true, false]);
    assert_eq!(traits(&parse(Stage::GEOMETRY, &stored("outline.geom"))).output_primitive, Some(Primitive::Line));
    assert!(!traits(&parse(Stage::VERTEX, &stored("plain.vert"))).has_pixel_shader);
}

#[test]
fn an_output_counts_by_the_elements_and_components_that_are_written() {
    for (body, outputs, lacks_alpha) in [
        ("layout(location = 0) out vec4 o[4]; void main() { o[0].rgb = vec3(1); o[2] = vec4(1); }", 0b101, true),
        ("layout(location = 1) out vec4 o[2]; void main() { o[int(gl_FragCoord.x)] = vec4(1); }", 0b110, true),
        ("layout(location = 0) out vec4 a; layout(location = 1) out vec4 b; void main() { a = b; }", 0b1, false),
        ("layout(location = 0, component = 3) out float a; void main() { a = 1.0; }", 0b1, false),
    ] {
        let traits = traits(&pixel_shader(body));
        assert_eq!((traits.color_outputs, traits.lacks_alpha), (outputs, lacks_alpha), "{body}");
    }
}

/// Every input and output is listed, and only another entry point's function touches any.
#[test]
fn what_only_another_function_does_is_not_counted() {
    let shader = parse(
        Stage::FRAGMENT,
        &assemble(
            r#"
        OpCapability Shader
        OpCapability SampleRateShading
        OpMemoryModel Logical GLSL450
        OpEntryPoint Fragment %main "main" %id %depth %target %mask
        OpEntryPoint Fragment %other "other" %id %depth %target
        OpExecutionMode %main OriginUpperLeft
        OpExecutionMode %main DepthReplacing
        OpDecorate %id BuiltIn SampleId
        OpDecorate %depth BuiltIn FragDepth
        OpDecorate %mask BuiltIn SampleMask
        OpDecorate %target Location 0
        %void = OpTypeVoid
        %function = OpTypeFunction %void
        %int = OpTypeInt 32 1
        %float = OpTypeFloat 32
        %one = OpConstant %int 1
        %masks = OpTypeArray %int %one
        %in_int = OpTypePointer Input %int
        %out_float = OpTypePointer Output %float
        %out_masks = OpTypePointer Output %masks
        %id = OpVariable %in_int Input
        %depth = OpVariable %out_float Output
        %target = OpVariable %out_float Output
        %mask = OpVariable %out_masks Output
        %other = OpFunction %void None %function
        %1 = OpLabel
        %2 = OpLoad %int %id
        %3 = OpConvertSToF %float %2
        OpStore %depth %3
        OpStore %target %3
        OpReturn
        OpFunctionEnd
        %main = OpFunction %void None %function
        %4 = OpLabel
        OpReturn
        OpFunctionEnd"#,
        ),
    );
    let ShaderTraits { color_outputs, writes_depth, writes_coverage, per_sample, .. } = traits(&shader);
    assert_eq!((color_outputs, writes_depth, writes_coverage, per_sample), (0, false, false, false));
}

const NEW_OPCODE: u32 = 0xfff0;

/// `extra` comes last in the entry point.
fn from_the_future(extra: &str) -> Vec<u32> {
    assemble(&format!(
        r#"
        OpCapability Shader
        OpCapability !6912
        OpMemoryModel Logical GLSL450
        OpEntryPoint Fragment %1 "main" %2 %3 %4 %5
        OpExecutionMode %1 OriginUpperLeft
        OpExecutionMode %1 !65000
        OpDecorate %2 Location 0
        OpDecorate %3 Location 1
        OpDecorate %4 !65001
        %void = OpTypeVoid
        %function = OpTypeFunction %void
        %float = OpTypeFloat 32
        %half = OpConstant %float 0.5
        %out = OpTypePointer Output %float
        %2 = OpVariable %out Output
        %3 = OpVariable %out Output
        ; OpTypeUntypedPointerKHR and OpUntypedVariableKHR in StorageBuffer, then a variable of an unknown kind.
        OpNoLine
        !0x31141 %untyped !12
        !0x41142 %untyped %4 !12
        !{} %untyped %5
        %1 = OpFunction %void None %function
        %6 = OpLabel
        OpStore %2 %half
        {extra}
        OpReturn
        OpFunctionEnd"#,
        3 << 16 | NEW_OPCODE
    ))
}

#[test]
fn what_is_newer_than_the_grammar_is_kept_and_blocks_only_the_edits_that_it_touches() {
    for (operand, outputs, can_move) in [("%half", 0b01, true), ("%3", 0b11, false)] {
        let code = from_the_future(&format!("OpNop\n!{} {operand}", 2 << 16 | NEW_OPCODE));
        let shader = parse(Stage::FRAGMENT, &code);
        assert_eq!(shader.module.assemble()[3..], code[3..]);
        let traits = traits(&shader);
        assert_eq!((traits.color_outputs, traits.editable.contains(Editable::OUTPUTS)), (outputs, can_move));
    }
}

#[test]
fn decoration_groups_are_read_and_edited() {
    let mut shader = parse(
        Stage::FRAGMENT,
        &assemble(
            r#"
        OpCapability Shader
        OpMemoryModel Logical GLSL450
        OpEntryPoint Fragment %main "main" %target
        OpExecutionMode %main OriginUpperLeft
        OpDecorate %group Location 1
        %group = OpDecorationGroup
        OpGroupDecorate %group %target
        %void = OpTypeVoid
        %function = OpTypeFunction %void
        %float = OpTypeFloat 32
        %half = OpConstant %float 0.5
        %out = OpTypePointer Output %float
        %target = OpVariable %out Output %half
        %main = OpFunction %void None %function
        %1 = OpLabel
        OpReturn
        OpFunctionEnd"#,
        ),
    );
    assert_eq!(traits(&shader).color_outputs, 0b10, "an initialiser is a write");
    shader.move_outputs(output_moves(true, 0)).unwrap();
    assert_valid(&shader);
}

#[test]
fn every_pixel_shader_is_valid_with_its_outputs_moved_and_its_depth_offset() {
    let arrays = "#version 450
        layout(location = 0) out vec2 low[3];
        layout(location = 0, component = 2) out vec2 high[3];
        void main() { for (int i = 0; i < 3; i++) { low[i] = gl_FragCoord.zw; high[i].y = modf(gl_FragCoord.x, high[i].x); } }";
    let mut all = all_with_suffix(".frag");
    all.extend(STYLES.map(|style| compile(".frag", arrays, style)));
    for (index, code) in all.iter().enumerate() {
        let mut shader = parse(Stage::FRAGMENT, code);
        let before = traits(&shader);
        assert!(before.editable.contains(Editable::OUTPUTS | Editable::WRITE_DEPTH));
        shader.move_outputs(output_moves(index % 2 == 0, 0b11)).unwrap();
        shader.offset_depth(0.25, Some([0.0, 1.0]).filter(|_| !before.writes_depth)).unwrap();
        assert_valid(&shader);
        assert_fits_metal(&shader);
        let after = traits(&shader);
        assert_eq!(after.color_outputs, before.color_outputs & if index % 2 == 0 { 1 } else { u8::MAX });
        assert!(after.writes_depth);
    }
}

#[test]
fn every_last_stage_is_valid_with_its_built_in_outputs_edited() {
    for (stage, suffix) in
        [(Stage::VERTEX, ".vert"), (Stage::TESSELLATION_EVALUATION, ".tese"), (Stage::GEOMETRY, ".geom")]
    {
        for code in all_with_suffix(suffix) {
            let mut shader = parse(stage, &code);
            let planes =
                if shader.can_add_clip_distances() { DepthPlanes::ClipDistances } else { DepthPlanes::KeepInside };
            shader.transform_position([2.0, 3.0], [0.5, -0.5]);
            shader.offset_position_z(0.25, planes).unwrap();
            shader.offset_position_z(0.25, DepthPlanes::KeepInside).unwrap();
            shader.write_point_size();
            shader.bound_viewport_index();
            assert_valid(&shader);
            // Metal has no geometry stage.
            if stage != Stage::GEOMETRY {
                assert_fits_metal(&shader);
            }
        }
    }
}

#[test]
fn every_shader_is_valid_with_its_inputs_rewired() {
    let stages = [
        (".vert", Stage::VERTEX),
        (".tesc", Stage::TESSELLATION_CONTROL),
        (".tese", Stage::TESSELLATION_EVALUATION),
        (".geom", Stage::GEOMETRY),
        (".frag", Stage::FRAGMENT),
    ];
    // Each of these is decoded in another way.
    let formats = [F::A2B10G10R10_SNORM_PACK32, F::B10G11R11_UFLOAT_PACK32, F::R16G16_SSCALED, F::R32G32B32_SFLOAT];
    let mut formats = formats.into_iter().cycle();
    for (suffix, stage) in stages {
        for code in all_with_suffix(suffix) {
            let mut shader = parse(stage, &code);
            let mut variables: Vec<_> = shader.interface().unwrap().inputs.iter().map(|input| input.variable).collect();
            variables.dedup();
            let Some(first) = shader.interface().unwrap().inputs.first().map(|input| input.port) else { continue };
            let port = Port { first_component: 0, width: 4, scalar: Scalar::Uint, ..first };
            let encoded_as = formats.next().and_then(VertexFormat::of).filter(|_| stage == Stage::VERTEX);
            shader.rewire_inputs(&Rewiring { variables, feeds: vec![Feed { port, encoded_as }] }).unwrap();
            assert_valid(&shader);
            assert_eq!(shader.interface().unwrap().inputs.iter().map(|input| input.port).collect::<Vec<_>>(), [port]);
            if stage != Stage::GEOMETRY {
                assert_fits_metal(&shader);
            }
        }
    }
}

#[test]
fn dual_source_blending_gives_metal_a_second_source_even_if_the_shader_has_none() {
    for (name, needs_edit) in [("color.frag", true), ("two_targets.frag", true), ("dual_source.frag", false)] {
        let mut shader = parse(Stage::FRAGMENT, &stored(name));
        assert_eq!(traits(&shader).edited_for_dual_source, needs_edit, "{name}");
        shader.move_outputs(output_moves(true, 0)).unwrap();
        assert_eq!(assert_fits_metal(&shader).matches("[[color(0), index(1)]]").count(), 1, "{name}");
    }
}

#[test]
fn the_pixel_shader_that_stands_in_for_none_fits_metal_with_its_depth_written() {
    let mut shader = Shader::empty_pixel_shader().unwrap();
    shader.offset_depth(0.25, Some([0.0, 1.0])).unwrap();
    assert_valid(&shader);
    assert!(assert_fits_metal(&shader).contains("[[depth(any)]]"));
}

#[test]
fn a_viewport_index_from_a_vertex_shader_fits_metal_when_it_is_bounded() {
    let source = "#version 450
        #extension GL_ARB_shader_viewport_layer_array : require
        void main() { gl_Position = vec4(1); gl_ViewportIndex = gl_InstanceIndex; }";
    let mut shader = parse(Stage::VERTEX, &compile(".vert", source, STYLES[0]));
    shader.bound_viewport_index();
    assert_valid(&shader);
    assert!(assert_fits_metal(&shader).contains("[[viewport_array_index]]"));
}

/// A pixel shader with so many specialization constants, each with its ID through a decoration group of its own.
fn with_many_constants(count: u32) -> Vec<u32> {
    use rspirv::spirv::{Decoration, Op};
    let mut module = parse(Stage::FRAGMENT, &stored("color.frag")).module;
    let int = module.int_type();
    let mut section = Vec::new();
    for id in 0..count {
        let (constant, group) = (module.add_global(Op::SpecConstant, Some(int), &[id + 7]), module.new_id());
        section.push(super::Instruction::plain(Op::Decorate, &[group, Decoration::SpecId as u32, id]));
        section.push(super::Instruction::new(Op::DecorationGroup, None, Some(group), &[]));
        section.push(super::Instruction::plain(Op::GroupDecorate, &[group, constant]));
    }
    // The debug section comes just before the annotations, and is assembled as it is.
    module.debug.extend(section);
    module.assemble()
}

/// At this size a quadratic reader takes hours in a debug build.
#[test]
fn a_large_module_is_read_whole_and_a_larger_one_is_refused() {
    let constants = parse(Stage::FRAGMENT, &with_many_constants(200_000)).specialization_constants();
    assert!(constants.into_iter().eq((0..200_000).map(|id| (id, id + 7))));

    let mut code = stored("color.frag");
    code.resize((4 << 20) + 1, 0);
    let error = Shader::parse(Stage::FRAGMENT, &code, c"main").err().unwrap();
    assert!(error.to_string().ends_with("16777220 bytes; allowed: up to 16 MiB"), "{error}");
}

#[test]
fn a_wrong_entry_point_lists_those_that_the_module_has() {
    for (stage, name) in [(Stage::FRAGMENT, c"PSMain"), (Stage::VERTEX, c"main")] {
        let error = Shader::parse(stage, &stored("color.frag"), name).err().unwrap();
        assert!(error.to_string().ends_with(r#"the module has "main" (Fragment)"#), "{error}");
    }
}
