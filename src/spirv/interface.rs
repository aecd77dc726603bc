//! The inputs and outputs of a shader: its built-in variables, and its own by location.

use ash::vk::ShaderStageFlags;
use rspirv::spirv::{BuiltIn, Decoration, Op};

use super::instruction::{Id, damaged};
use super::module::MAX_DEPTH;
use super::shader::Shader;
use super::usage::Direction;
use crate::d3d::MAX_RENDER_TARGETS;
use crate::error::Result;
use crate::translate::{Input, Port, Scalar};

/// Four leaves can share a location, and no device has more than 128 locations.
const MAX_LEAVES: usize = 4 * 128;

/// The decorations that say which value of a varying arrives.
const QUALIFIERS: [Decoration; 5] =
    [Decoration::Flat, Decoration::NoPerspective, Decoration::Centroid, Decoration::Sample, Decoration::Patch];

/// A built-in, on its own or as a member of a block.
#[derive(Clone, Copy)]
pub(crate) struct BuiltInVariable {
    /// `None` if it is newer than the grammar.
    pub kind: Option<BuiltIn>,
    pub variable: Id,
    pub member: Option<u32>,
    pub value_type: Id,
    /// Whether the entry point reads this input or writes this output.
    pub is_used: bool,
}

/// A scalar or vector among a shader's own inputs or outputs.
#[derive(Clone, Default)]
pub(super) struct Leaf {
    pub variable: Id,
    /// The length of the variable's outer array, if the variable has an element for each vertex.
    pub vertices: Option<u32>,
    /// From the variable, or from one vertex's element of it, to this part.
    pub path: Vec<u32>,
    pub value_type: Id,
    pub port: Port,
    /// 1 for the second source of blending.
    pub index: u32,
    /// Those of `QUALIFIERS` that the part has or inherits.
    pub qualifiers: Vec<Decoration>,
}

/// What one stage is joined to others by.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interface {
    pub inputs: Vec<Input>,
    pub outputs: Vec<Port>,
}

impl Shader {
    pub(crate) fn built_ins(&self, direction: Direction) -> Vec<BuiltInVariable> {
        let mut found = Vec::new();
        for variable in self.variables(direction) {
            let whole = self.module.type_of_variable(variable).unwrap_or_default();
            let members = (0..).zip(self.members(whole)).map(|(index, &member)| (whole, Some(index), member));
            for (decorated, member, value_type) in [(variable, None, whole)].into_iter().chain(members) {
                if let Some(kind) = self.module.number(decorated, member, Decoration::BuiltIn) {
                    let is_used = self.usage.touches(variable, member.as_slice());
                    found.push(BuiltInVariable {
                        kind: BuiltIn::from_u32(kind),
                        variable,
                        member,
                        value_type,
                        is_used,
                    });
                }
            }
        }
        found
    }

    /// A built-in that the entry point declares, whether it uses the variable or not.
    pub(crate) fn built_in(&self, direction: Direction, kind: BuiltIn) -> Option<BuiltInVariable> {
        self.built_ins(direction).into_iter().find(|found| found.kind == Some(kind))
    }

    /// A built-in that the entry point reads or writes.
    pub(crate) fn used_built_in(&self, direction: Direction, kind: BuiltIn) -> Option<BuiltInVariable> {
        self.built_ins(direction).into_iter().find(|found| found.is_used && found.kind == Some(kind))
    }

    pub(crate) fn interface(&self) -> Result<Interface> {
        let input =
            |leaf: Leaf| Input { port: leaf.port, variable: leaf.variable, is_editable: self.can_replace(&leaf) };
        Ok(Interface {
            inputs: self.leaves(Direction::Input)?.into_iter().map(input).collect(),
            outputs: self.leaves(Direction::Output)?.into_iter().map(|leaf| leaf.port).collect(),
        })
    }

    /// Whether an edit can make a leaf's variable private, and declare a new one for the leaf.
    pub(super) fn can_replace(&self, leaf: &Leaf) -> bool {
        // `gl_MaxPatchVertices` is 32 in every compiler, and bounds the code of the edit.
        let has_few_vertices =
            leaf.vertices.is_none_or(|count| count <= 32 && self.stage != ShaderStageFlags::FRAGMENT);
        leaf.port.is_ordinary() && has_few_vertices && self.usage.is_followed(leaf.variable)
    }

    /// The parts of all declared inputs or outputs that have a location. An array whose length can be specialized
    /// counts as 8 locations of no known type, which reaches a pixel shader's last target.
    pub(super) fn leaves(&self, direction: Direction) -> Result<Vec<Leaf>> {
        let (module, mut leaves) = (&self.module, Vec::new());
        for variable in self.variables(direction) {
            let mut whole = Leaf { variable, ..Leaf::default() };
            whole.value_type = module.type_of_variable(variable).unwrap_or_default();
            if let Ok(array) = module.global(whole.value_type)
                && array.op == Op::TypeArray
                && self.is_per_vertex(variable, direction)
            {
                whole.value_type = array.operand(0)?;
                whole.vertices = Some(module.constant(array.operand(1)?).unwrap_or(u32::MAX));
            }
            let has_location = |id, member| module.is_decorated(id, member, Decoration::Location);
            if has_location(variable, None) || has_location(whole.value_type, Some(0)) {
                whole.index = module.number(variable, None, Decoration::Index).unwrap_or(0);
                self.flatten(self.decorated(whole, variable, None), &mut leaves)?;
            }
        }
        Ok(leaves)
    }

    /// Whether a variable that is an array has an element for each vertex of a primitive or a patch.
    fn is_per_vertex(&self, variable: Id, direction: Direction) -> bool {
        let is_decorated = |decoration| self.module.is_decorated(variable, None, decoration);
        match (self.stage, direction) {
            (ShaderStageFlags::TESSELLATION_CONTROL, _)
            | (ShaderStageFlags::TESSELLATION_EVALUATION | ShaderStageFlags::GEOMETRY, Direction::Input) => {
                !is_decorated(Decoration::Patch)
            }
            _ => is_decorated(Decoration::PerVertexKHR),
        }
    }

    /// Adds the decorations of a variable or a member to those that a part inherits.
    fn decorated(&self, mut leaf: Leaf, id: Id, member: Option<u32>) -> Leaf {
        let number = |decoration| self.module.number(id, member, decoration);
        leaf.port.location = number(Decoration::Location).unwrap_or(leaf.port.location);
        leaf.port.first_component = number(Decoration::Component).unwrap_or(leaf.port.first_component);
        let has = |qualifier| leaf.qualifiers.contains(qualifier) || self.module.is_decorated(id, member, *qualifier);
        leaf.qualifiers = QUALIFIERS.iter().filter(|&qualifier| has(qualifier)).copied().collect();
        leaf.port.per_patch = leaf.qualifiers.contains(&Decoration::Patch);
        leaf
    }

    /// Returns the location after the last one of `whole`.
    fn flatten(&self, mut whole: Leaf, leaves: &mut Vec<Leaf>) -> Result<u32> {
        if whole.path.len() > MAX_DEPTH || leaves.len() > MAX_LEAVES {
            return Err(damaged("the shader's inputs or outputs are too large"));
        }
        let (module, mut location) = (&self.module, whole.port.location);
        let repeated = |part, count: u32| vec![part; (count as usize).min(MAX_LEAVES + 2)];
        let part_types = match module.global(whole.value_type).map(|found| (found.op, &found.operands[..])) {
            Ok((Op::TypeStruct, members)) => members.to_vec(),
            Ok((Op::TypeMatrix, &[column, count])) => repeated(column, count),
            Ok((Op::TypeArray, &[element, length])) => match module.constant(length) {
                Some(length) => repeated(element, length),
                None => vec![0; MAX_RENDER_TARGETS],
            },
            _ => Vec::new(),
        };
        for (index, &value_type) in (0..).zip(&part_types) {
            let mut part = Leaf { value_type, ..whole.clone() };
            part.path.push(index);
            part.port.location = location;
            location = self.flatten(self.decorated(part, whole.value_type, Some(index)), leaves)?;
        }
        if part_types.is_empty() {
            let port = &mut whole.port;
            (port.scalar, port.bits, port.width) = self.numbers_in(whole.value_type).unwrap_or_default();
            // Three or four doubles take two locations.
            location = location.saturating_add(if port.bits > u32::BITS && port.width > 2 { 2 } else { 1 });
            leaves.push(whole);
        }
        Ok(location)
    }

    /// The kind, the size and the count of the numbers in a scalar or a vector.
    fn numbers_in(&self, value_type: Id) -> Option<(Scalar, u32, u32)> {
        let definition = self.module.global(value_type).ok()?;
        let (component, width) = match (definition.op, &definition.operands[..]) {
            (Op::TypeVector, &[component, width]) => (self.module.global(component).ok()?, width),
            _ => (definition, 1),
        };
        match (component.op, &component.operands[..]) {
            (Op::TypeFloat, &[bits, ..]) => Some((Scalar::Float, bits, width)),
            (Op::TypeInt, &[bits, 0]) => Some((Scalar::Uint, bits, width)),
            (Op::TypeInt, &[bits, _]) => Some((Scalar::Sint, bits, width)),
            _ => None,
        }
    }
}
