//! How many output components a shader has, so that an edit does not take the shader past a device's limit.

use ash::vk::ShaderStageFlags;
use foldhash::HashMap;
use rspirv::spirv::{BuiltIn, ExecutionMode, Op};

use super::instruction::Id;
use super::shader::Shader;
use super::usage::Direction;
use crate::caps::Limits;

/// How many clip distances an edit adds: one for the near plane, and one for the far plane.
pub(super) const ADDED_CLIP_DISTANCES: u32 = 2;

/// The outputs that a stage before rasterization declares. An array whose length can be specialized is not counted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct OutputSize {
    components: u32,
    vertices: u32,
    pub declares_point_size: bool,
}

impl OutputSize {
    /// Whether a shader of this stage can have more components (VUID-RuntimeSpirv-Location-06272).
    pub(super) fn has_room_for(&self, added: u32, stage: ShaderStageFlags, limits: &Limits) -> bool {
        let components = self.components.saturating_add(added);
        match stage {
            ShaderStageFlags::VERTEX => components <= limits.max_vertex_output_components,
            ShaderStageFlags::GEOMETRY => {
                let [_, of_a_vertex, _] = limits.geometry_components;
                components <= of_a_vertex
                    && components.saturating_mul(self.vertices) <= limits.max_geometry_total_output_components
            }
            _ => components <= limits.max_tessellation_evaluation_output_components,
        }
    }
}

impl Shader {
    pub(super) fn output_size(&self) -> OutputSize {
        let sizes = self.type_sizes();
        let size = |variable| sizes.get(&self.module.type_of_variable(variable).ok()?).copied();
        OutputSize {
            components: self.variables(Direction::Output).into_iter().filter_map(size).fold(0, u32::saturating_add),
            vertices: self.output_vertices(),
            declares_point_size: self.built_in(Direction::Output, BuiltIn::PointSize).is_some(),
        }
    }

    fn output_vertices(&self) -> u32 {
        let stated = self.module.modes.iter().find(|mode| mode.operand(1) == Ok(ExecutionMode::OutputVertices as u32));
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
        // Each vertex has 8 components, and all may have 1024.
        for (vertices, has_room) in
            [(102, [true, true]), (103, [false, true]), (113, [false, true]), (114, [false, false])]
        {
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
            let reflection = shader.reflect().unwrap();
            let limits = &Limits::DESKTOP;
            assert_eq!(
                [reflection.has_room_for_clip_distances(limits), reflection.has_room_for_point_size(limits)],
                has_room,
                "{vertices}"
            );
        }
    }
}
