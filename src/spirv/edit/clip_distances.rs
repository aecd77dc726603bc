//! Making room for two more clip distances, behind those that a shader writes itself.

use rspirv::spirv::{BuiltIn, Capability, Decoration, Op, StorageClass};

use crate::error::Result;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::interface::BuiltInVariable;
use crate::spirv::output_size::ADDED_CLIP_DISTANCES;
use crate::spirv::shader::Shader;
use crate::spirv::usage::Direction;

/// The least `maxCombinedClipAndCullDistances` of a device with `shaderClipDistance`.
const MOST_DISTANCES: u32 = 8;

impl Shader {
    /// Whether the array of clip distances can grow by two. Its type changes, so nothing may use the array as a whole.
    pub(in crate::spirv) fn can_add_clip_distances(&self) -> bool {
        let culls = self.built_in(Direction::Output, BuiltIn::CullDistance).map_or(0, |found| self.length_of(&found));
        let clips = self.written_distances(BuiltIn::ClipDistance);
        if clips.saturating_add(culls) > MOST_DISTANCES - ADDED_CLIP_DISTANCES {
            return false;
        }
        let Some(BuiltInVariable { variable, member, .. }) = self.built_in(Direction::Output, BuiltIn::ClipDistance)
        else {
            return true;
        };
        let module = &self.module;
        let names_variable = |found: &&Instruction| {
            found.operands.contains(&variable) && found.id_positions().iter().any(|&at| found.operands[at] == variable)
        };
        let passes_the_array = |found: &Instruction| match (member, &found.operands[1..]) {
            _ if !matches!(found.op, Op::AccessChain | Op::InBoundsAccessChain) => false,
            (None, [_element, ..]) | (Some(_), [_, _element, ..]) => true,
            (Some(_), &[other]) => module.constant(other) != member,
            (_, []) => false,
        };
        let has_no_initializer = module.global(variable).is_ok_and(|found| found.operands.len() == 1);
        has_no_initializer && module.globals.iter().chain(&module.code).filter(names_variable).all(passes_the_array)
    }

    /// How many clip or cull distances the shader writes; `u32::MAX` if that number can be specialized.
    pub(in crate::spirv) fn written_distances(&self, kind: BuiltIn) -> u32 {
        self.used_built_in(Direction::Output, kind).map_or(0, |found| self.length_of(&found))
    }

    fn length_of(&self, array: &BuiltInVariable) -> u32 {
        let length = self.module.global(array.value_type).and_then(|found| found.operand(1));
        length.ok().and_then(|length| self.module.constant(length)).unwrap_or(u32::MAX)
    }

    /// Grows the array, and emits pointers to its two new elements. `can_add_clip_distances` holds.
    pub(super) fn add_clip_distances(&mut self, code: &mut Vec<Instruction>) -> Result<[Id; 2]> {
        let first = self.written_distances(BuiltIn::ClipDistance);
        let declared = self.built_in(Direction::Output, BuiltIn::ClipDistance);
        let module = &mut self.module;
        module.require(Capability::ClipDistance);
        let float = module.float_type();
        let array = module.array_type(float, first + ADDED_CLIP_DISTANCES);
        let (variable, member) = match declared {
            Some(found) => {
                self.retype(&found, array)?;
                (found.variable, found.member)
            }
            None => {
                let variable = module.add_variable(StorageClass::Output, array);
                module.decorate(variable, Decoration::BuiltIn, BuiltIn::ClipDistance as u32);
                (variable, None)
            }
        };
        Ok([first, first + 1].map(|element| {
            let path: Vec<u32> = member.into_iter().chain([element]).collect();
            self.module.emit_access(code, StorageClass::Output, float, variable, &path)
        }))
    }

    /// Gives a built-in output another type. A block gets a new struct, since an input may share the old one.
    fn retype(&mut self, built_in: &BuiltInVariable, new_type: Id) -> Result<()> {
        let mut whole = new_type;
        if let Some(member) = built_in.member {
            let old_block = self.module.type_of_variable(built_in.variable)?;
            let mut members = self.members(old_block).to_vec();
            members[member as usize] = new_type;
            whole = self.module.add_global(Op::TypeStruct, None, &members);
            for mut annotation in self.module.annotations.within(old_block).cloned().collect::<Vec<_>>() {
                annotation.operands[0] = whole;
                self.module.annotations.push(annotation);
            }
        }
        // The variable moves behind the declaration of its new type.
        let pointer = self.module.pointer_type(StorageClass::Output, whole);
        let mut variable = self.module.remove_global(built_in.variable)?;
        variable.result_type = Some(pointer);
        self.module.push_global(variable);
        Ok(())
    }
}
