//! Renumbered shaders pass `spirv-val` and SPIRV-Cross, and damaged ones give an error or a result.

use ash::vk::ShaderStageFlags as Stage;

use super::{RegisterRange, StageTable};
use crate::caps::Limits;
use crate::error::{Error, Result};
use crate::spirv::Shader;
use crate::spirv::tests::{STYLES, assert_fits_metal, assert_valid, compile, damage, stored};

const SHIFTS: [RegisterRange; 4] = RegisterRange::shifted(0, 100, 300, 400);

/// Each class of descriptor, a sampler that has to be split, one in an array, and resources that are never used.
const EVERY_KIND: &str = "#version 450
    layout(location = 0) flat in vec4 value; layout(location = 0) out vec4 target;
    layout(binding = 2) uniform B2 { vec4 constant; };
    layout(set = 5, binding = 2) uniform Unused { vec4 unused_constant; };
    layout(set = 1, binding = 0) uniform texture3D unused_texture;
    layout(binding = 100) uniform texture2D t0; layout(binding = 101) uniform textureCube t1;
    layout(binding = 102) uniform texture2D t2[2]; layout(binding = 104) uniform samplerBuffer t4;
    layout(binding = 105) readonly buffer T5 { vec4 read[]; };
    layout(binding = 300) uniform sampler s0; layout(binding = 301) uniform sampler s1[2];
    layout(binding = 400, r32f) uniform image2D u0; layout(binding = 401) buffer U1 { vec4 written[]; };
    vec4 through(texture2D image) { return texture(sampler2D(image, s0), value.xy); }
    void main() {
        target = constant + read[1] + texelFetch(t4, 0) + through(t0) + through(t2[0]);
        if (value.w > 0) target += texture(samplerCube(t1, s0), value.xyz);
        target += texture(sampler2D(t0, s1[1]), value.xy) + texture(sampler2D(t2[1], s1[1]), value.xy);
        imageStore(u0, ivec2(0), target);
        written[0] = target;
    }";

fn renumbered(code: &[u32]) -> Result<(Shader, StageTable)> {
    let mut shader = Shader::parse(Stage::FRAGMENT, code, c"main")?;
    let table = StageTable::assign(&mut shader, &SHIFTS, &Limits::DESKTOP.slots)?;
    Ok((shader, table))
}

#[test]
fn a_renumbered_shader_is_valid_in_each_version_and_style_and_has_the_bindings_of_its_table() {
    for style in STYLES {
        let code = compile(".frag", EVERY_KIND, style);
        let (shader, table) = renumbered(&code).unwrap();
        assert_valid(&shader);
        assert_fits_metal(&shader);
        assert!(shader.module.assemble() == renumbered(&code).unwrap().0.module.assemble(), "{style:?}");

        let used = table.used;
        let masks = (used.constant_buffers, used.shader_resources, used.samplers, used.unordered_access_views);
        assert_eq!(masks, (0b100, 0b11_1111, 0b111, 0b11), "{style:?}");
        let mut declared: Vec<_> =
            shader.resources().unwrap().iter().map(|it| (it.set, it.binding, it.count)).collect();
        declared.sort_unstable();
        assert_eq!(declared, Vec::from_iter(table.bindings.iter().map(|it| (1, it.number, it.count))), "{style:?}");
    }
}

#[test]
fn damaged_spirv_with_registers_never_panics_or_hangs() {
    let originals = [compile(".frag", EVERY_KIND, STYLES[2]), stored("shared_sampler.frag"), stored("slots.frag")];
    let (rng, mut outcomes) = (&mut fastrand::Rng::with_seed(27), [0; 2]);
    for round in 0..6000 {
        let mut code = originals[round % originals.len()].clone();
        damage(&mut code, rng);
        let result = renumbered(&code).map(|(shader, _)| drop(shader.module.assemble()));
        let is_refusal = matches!(result, Err(Error::InvalidShader(_) | Error::InvalidArgument(_)));
        assert!(result.is_ok() || is_refusal, "{result:?}");
        outcomes[usize::from(result.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}
