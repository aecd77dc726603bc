//! The built-in variables and the colour outputs of a shader.

use rspirv::spirv::{BuiltIn, Decoration, Op};

use super::instruction::{Id, damaged};
use super::module::MAX_DEPTH;
use super::shader::Shader;
use super::usage::Direction;
use crate::d3d::MAX_RENDER_TARGETS;
use crate::error::Result;

/// Four outputs can share a location, and so can the two sources of blending.
const MAX_OUTPUTS: usize = 8 * MAX_RENDER_TARGETS;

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

/// A scalar or vector among a pixel shader's outputs.
#[derive(Clone)]
pub(super) struct ColorOutput {
    pub variable: Id,
    /// From the variable to this part of it.
    pub path: Vec<u32>,
    pub value_type: Id,
    pub location: u32,
    /// 1 for the second source of blending.
    pub index: u32,
    pub first_component: u32,
    /// 0 if the type is not known.
    pub width: u32,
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

    /// Every colour output that is declared. An array whose length can be specialized counts as reaching the last
    /// target, and has no known type.
    pub(super) fn color_outputs(&self) -> Result<Vec<ColorOutput>> {
        let mut outputs = Vec::new();
        for variable in self.variables(Direction::Output) {
            let number = |decoration| self.module.number(variable, None, decoration);
            let value_type = self.module.type_of_variable(variable).unwrap_or_default();
            let Some(location) =
                number(Decoration::Location).or_else(|| self.module.number(value_type, Some(0), Decoration::Location))
            else {
                continue;
            };
            let [index, first_component] =
                [Decoration::Index, Decoration::Component].map(|kind| number(kind).unwrap_or(0));
            let whole =
                ColorOutput { variable, path: Vec::new(), value_type, location, index, first_component, width: 0 };
            self.flatten(whole, &mut outputs)?;
        }
        Ok(outputs)
    }

    /// Returns the location after the output's last.
    fn flatten(&self, output: ColorOutput, outputs: &mut Vec<ColorOutput>) -> Result<u32> {
        if output.path.len() > MAX_DEPTH || outputs.len() > MAX_OUTPUTS {
            return Err(damaged("the pixel shader's outputs are too large"));
        }
        let (module, mut location) = (&self.module, output.location);
        let definition = module.global(output.value_type).ok();
        let part_types = match definition {
            Some(found) if found.op == Op::TypeStruct => found.operands.clone(),
            Some(found) if found.op == Op::TypeArray => match module.constant(found.operand(1)?) {
                Some(length) => vec![found.operand(0)?; (length as usize).min(MAX_OUTPUTS)],
                None => vec![0; MAX_RENDER_TARGETS],
            },
            _ => Vec::new(),
        };
        for (index, &value_type) in (0..).zip(&part_types) {
            let own = |decoration| module.number(output.value_type, Some(index), decoration);
            let part = ColorOutput {
                path: [&output.path[..], &[index]].concat(),
                value_type,
                location: own(Decoration::Location).unwrap_or(location),
                first_component: own(Decoration::Component).unwrap_or(output.first_component),
                ..output
            };
            location = self.flatten(part, outputs)?;
        }
        if part_types.is_empty() {
            let width = match definition {
                Some(found) if found.op == Op::TypeVector => found.operand(1)?,
                Some(found) if matches!(found.op, Op::TypeFloat | Op::TypeInt) => 1,
                _ => 0,
            };
            outputs.push(ColorOutput { width, ..output });
            location = location.saturating_add(1);
        }
        Ok(location)
    }
}
