//! How many output components a shader has, so that an edit does not take the shader past a device's limit.

use ash::vk::ShaderStageFlags;
use foldhash::HashMap;
use rspirv::spirv::{ExecutionMode, Op};

use super::instruction::Id;
use super::shader::Shader;
use super::usage::Direction;

/// Vulkan's least limit on the output components of one vertex, in each stage.
const COMPONENTS_OF_A_VERTEX: u32 = 64;
/// Vulkan's least `maxGeometryTotalOutputComponents`, which is Direct3D's limit too.
const COMPONENTS_OF_ALL_VERTICES: u32 = 1024;

impl Shader {
    /// Whether this many more output components fit on every device (VUID-RuntimeSpirv-Location-06272).
    pub(super) fn has_room_for_outputs(&self, added: u32) -> bool {
        let sizes = self.type_sizes();
        let size = |variable| sizes.get(&self.module.type_of_variable(variable).ok()?).copied();
        let components = (self.variables(Direction::Output).into_iter())
            .fold(added, |sum, variable| sum.saturating_add(size(variable).unwrap_or(u32::MAX)));
        components <= COMPONENTS_OF_A_VERTEX
            && components.saturating_mul(self.output_vertices()) <= COMPONENTS_OF_ALL_VERTICES
    }

    fn output_vertices(&self) -> u32 {
        let stated = self.module.modes.iter().find(|mode| mode.operand(1) == Ok(ExecutionMode::OutputVertices as u32));
        let stated = stated.filter(|_| self.stage == ShaderStageFlags::GEOMETRY);
        stated.and_then(|mode| mode.operand(2).ok()).unwrap_or(1)
    }

    /// The 32-bit components of each type whose size is known. A type is declared after its parts, so one pass is enough.
    fn type_sizes(&self) -> HashMap<Id, u32> {
        let mut sizes = HashMap::default();
        for global in &self.module.globals {
            let size_of = |id: &Id| sizes.get(id).copied();
            let times = |id, count: Option<u32>| Some(u32::saturating_mul(size_of(id)?, count?));
            let size = match (global.op, &global.operands[..]) {
                (Op::TypeFloat | Op::TypeInt, [bits, ..]) => Some(bits.div_ceil(32)),
                (Op::TypeVector | Op::TypeMatrix, [part, count]) => times(part, Some(*count)),
                (Op::TypeArray, [part, length]) => times(part, self.module.constant(*length)),
                (Op::TypeStruct, members) => {
                    members.iter().try_fold(0, |sum, id| Some(size_of(id)?.saturating_add(sum)))
                }
                _ => None,
            };
            sizes.extend(global.result_id.zip(size));
        }
        sizes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spirv::tests::assemble;

    #[test]
    fn a_geometry_shader_at_direct3ds_limit_has_no_room() {
        for (vertices, has_room) in [(102, true), (103, false), (128, false)] {
            let code = assemble(&format!(
                r#"OpCapability Geometry
                OpMemoryModel Logical GLSL450
                OpEntryPoint Geometry %main "main" %colors
                OpExecutionMode %main InputPoints
                OpExecutionMode %main Invocations 1
                OpExecutionMode %main OutputPoints
                OpExecutionMode %main OutputVertices {vertices}
                OpDecorate %colors Location 0
                %void = OpTypeVoid
                %function = OpTypeFunction %void
                %float = OpTypeFloat 32
                %vec4 = OpTypeVector %float 4
                %pair = OpTypeMatrix %vec4 2
                %pointer = OpTypePointer Output %pair
                %colors = OpVariable %pointer Output
                %main = OpFunction %void None %function
                %start = OpLabel
                OpReturn
                OpFunctionEnd"#
            ));
            let shader = Shader::parse(ShaderStageFlags::GEOMETRY, &code, c"main").unwrap();
            assert_eq!(shader.can_add_clip_distances(), has_room, "{vertices} vertices of 8 components");
        }
    }
}
