//! A pixel shader's inputs: their types, locations and interpolation.

use rspirv::spirv::{Decoration, Op};

use super::instruction::{Id, damaged};
use super::module::{MAX_DEPTH, Module};
use crate::error::Error;

/// More than any device has. It bounds the work that a damaged module can cause.
const MAX_LOCATIONS: u32 = 128;

/// An input, or a part of one.
#[derive(Clone, Debug)]
pub(crate) struct Varying {
    pub type_id: Id,
    pub flat: bool,
    pub perspective: bool,
    pub centroid: bool,
    /// Elements, columns or members; none for a scalar or vector.
    pub parts: Vec<Varying>,
    pub is_struct: bool,
}

/// Why a varying cannot be read.
pub(crate) enum Unreadable {
    /// The shader is valid, but has something that the reader does not know.
    Unsupported(&'static str),
    Damaged(Error),
}

impl From<Error> for Unreadable {
    fn from(error: Error) -> Self {
        Self::Damaged(error)
    }
}

type Result<T> = std::result::Result<T, Unreadable>;

pub(crate) struct VaryingReader<'a> {
    module: &'a Module,
    leaves: u32,
    next_location: u32,
    /// The first location past all the varyings that have been read.
    pub end: u32,
}

impl<'a> VaryingReader<'a> {
    pub(crate) fn new(module: &'a Module) -> Self {
        Self { module, leaves: 0, next_location: 0, end: 0 }
    }

    /// Reads an input variable that is no built-in.
    pub(crate) fn read(&mut self, variable: Id) -> Result<Varying> {
        let type_id = self.module.type_of_variable(variable)?;
        let smooth =
            Varying { type_id, flat: false, perspective: true, centroid: false, parts: Vec::new(), is_struct: false };
        let varying = self.qualified(smooth, variable, None)?;
        self.expand(varying, 0)
    }

    /// Adds the decorations of a variable or member to those that it inherits.
    fn qualified(&mut self, mut varying: Varying, id: Id, member: Option<u32>) -> Result<Varying> {
        let has = |decoration| self.module.is_decorated(id, member, decoration);
        let is_unknown = |found: &[u32]| found.first().is_some_and(|&kind| Decoration::from_u32(kind).is_none());
        if has(Decoration::PerVertexKHR) || self.module.decorations(id, member).any(is_unknown) {
            return Err(Unreadable::Unsupported(
                "an input of the pixel shader is per-vertex, or has a decoration newer than d3dstate",
            ));
        }
        varying.flat |= has(Decoration::Flat);
        varying.perspective &= !has(Decoration::NoPerspective);
        varying.centroid |= has(Decoration::Centroid);
        self.next_location = self.module.number(id, member, Decoration::Location).unwrap_or(self.next_location);
        Ok(varying)
    }

    fn expand(&mut self, mut varying: Varying, depth: usize) -> Result<Varying> {
        // Four inputs can share a location.
        if depth > MAX_DEPTH || self.leaves > 4 * MAX_LOCATIONS || self.next_location > MAX_LOCATIONS {
            return Err(damaged("the fragment shader's inputs are too large").into());
        }
        let module = self.module;
        let unknown =
            |_| Unreadable::Unsupported("an input of the pixel shader has a type that is newer than d3dstate");
        let definition = module.global(varying.type_id).map_err(unknown)?;
        let count = match definition.op {
            Op::TypeStruct => definition.operands.len() as u32,
            Op::TypeMatrix => definition.operand(1)?,
            Op::TypeArray => module
                .constant(definition.operand(1)?)
                .ok_or(Unreadable::Unsupported("the length of an input array is a specialization constant"))?,
            op => {
                let scalar = if op == Op::TypeVector {
                    module.global(definition.operand(0)?).map_err(unknown)?
                } else {
                    definition
                };
                if !matches!(scalar.op, Op::TypeFloat | Op::TypeInt) || scalar.operand(0)? != 32 {
                    return Err(Unreadable::Unsupported("an input of the pixel shader is not made of 32-bit numbers"));
                }
                varying.flat |= scalar.op == Op::TypeInt;
                self.leaves += 1;
                self.next_location += 1;
                self.end = self.end.max(self.next_location);
                return Ok(varying);
            }
        };
        if count == 0 {
            return Err(damaged("an input is empty").into());
        }
        let is_struct = definition.op == Op::TypeStruct;
        let mut parts = Vec::new();
        for index in 0..count {
            let mut part =
                Varying { type_id: definition.operand(if is_struct { index as usize } else { 0 })?, ..varying.clone() };
            if is_struct {
                part = self.qualified(part, varying.type_id, Some(index))?;
            }
            parts.push(self.expand(part, depth + 1)?);
        }
        Ok(Varying { parts, is_struct, ..varying })
    }
}
