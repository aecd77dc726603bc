//! The inputs of a host's fragment shader: their types, places and interpolation.

use rspirv::spirv::{BuiltIn, Decoration, Op, StorageClass};

use crate::caps::Feature;
use crate::error::{Error, Result};
use crate::spirv::link::MAX_DEPTH;
use crate::spirv::module::{EntryPoint, Id, Module, Operands, damaged};

/// How many locations the emulation adds: the polygon's, then one for the window position.
pub(super) const POLYGON_LOCATIONS: u32 = 5;
pub(super) const ADDED_LOCATIONS: u32 = POLYGON_LOCATIONS + 1;
/// More than any device has. It bounds the work that a damaged module can cause.
const MAX_LOCATIONS: u32 = 128;

pub(super) fn obstacle(reason: &'static str) -> Error {
    Error::Unavailable { feature: Feature::ForcedSamplesOtherDraws, reason }
}

/// An input, or a part of one.
#[derive(Clone, Debug)]
pub(super) struct Varying {
    pub type_id: Id,
    pub flat: bool,
    pub perspective: bool,
    pub centroid: bool,
    /// Elements, columns or members; none for a scalar or vector.
    pub parts: Vec<Varying>,
    pub is_struct: bool,
}

pub(super) struct Interface {
    pub varyings: Vec<(Id, Varying)>,
    pub built_ins: Vec<(Id, BuiltIn)>,
    /// The first location past all inputs.
    pub free_location: u32,
}

impl Interface {
    pub(super) fn read(module: &Module, entry: &EntryPoint) -> Result<Self> {
        let mut reader = Reader { module, leaves: 0, next_location: 0, end: 0 };
        let (mut varyings, mut built_ins) = (Vec::new(), Vec::new());
        for &id in &entry.interface {
            let (StorageClass::Input, type_id) = module.variable(id)? else { continue };
            match module.built_in(id, None) {
                Some(BuiltIn::ClipDistance | BuiltIn::CullDistance | BuiltIn::Layer | BuiltIn::ViewportIndex) => {
                    return Err(obstacle("the pixel shader reads clip distances, a layer or a viewport index"));
                }
                Some(BuiltIn::BaryCoordKHR | BuiltIn::BaryCoordNoPerspKHR | BuiltIn::FullyCoveredEXT) => {
                    return Err(obstacle("the pixel shader reads barycentrics or inner coverage"));
                }
                Some(built_in) => built_ins.push((id, built_in)),
                None => {
                    let smooth = Varying {
                        type_id,
                        flat: false,
                        perspective: true,
                        centroid: false,
                        parts: Vec::new(),
                        is_struct: false,
                    };
                    let varying = reader.qualified(smooth, id, None)?;
                    varyings.push((id, reader.expand(varying, 0)?));
                }
            }
        }
        Ok(Self { varyings, built_ins, free_location: reader.end })
    }
}

struct Reader<'a> {
    module: &'a Module,
    leaves: u32,
    next_location: u32,
    end: u32,
}

impl Reader<'_> {
    /// Adds the decorations of a variable or member to those that it inherits.
    fn qualified(&mut self, mut varying: Varying, id: Id, member: Option<u32>) -> Result<Varying> {
        let has = |decoration| self.module.decoration(id, member, decoration).is_some();
        if has(Decoration::BuiltIn) || has(Decoration::PerVertexKHR) {
            return Err(obstacle("the pixel shader has a block of built-in inputs, or a per-vertex input"));
        }
        varying.flat |= has(Decoration::Flat);
        varying.perspective &= !has(Decoration::NoPerspective);
        varying.centroid |= has(Decoration::Centroid);
        self.next_location = self.module.number(id, member, Decoration::Location).unwrap_or(self.next_location);
        Ok(varying)
    }

    fn expand(&mut self, mut varying: Varying, depth: u32) -> Result<Varying> {
        // Four inputs can share a location.
        if depth > MAX_DEPTH || self.leaves > 4 * MAX_LOCATIONS || self.next_location > MAX_LOCATIONS {
            return Err(damaged("the fragment shader's inputs are too large"));
        }
        let module = self.module;
        let definition = module.global(varying.type_id)?;
        let count = match definition.op() {
            Op::TypeStruct => definition.operands.len() as u32,
            Op::TypeMatrix => definition.literal(1)?,
            Op::TypeArray => match module.global(definition.id(1)?)? {
                length if length.op() == Op::Constant => length.literal(0)?,
                _ => return Err(obstacle("the length of an input array is a specialization constant")),
            },
            op => {
                let scalar = if op == Op::TypeVector { module.global(definition.id(0)?)? } else { definition };
                if !matches!(scalar.op(), Op::TypeFloat | Op::TypeInt) || scalar.literal(0)? != 32 {
                    return Err(obstacle("an input of the pixel shader is not made of 32-bit numbers"));
                }
                varying.flat |= scalar.op() == Op::TypeInt;
                self.leaves += 1;
                self.next_location += 1;
                self.end = self.end.max(self.next_location);
                return Ok(varying);
            }
        };
        if count == 0 {
            return Err(damaged("an input is empty"));
        }
        let is_struct = definition.op() == Op::TypeStruct;
        let mut parts = Vec::new();
        for index in 0..count {
            let mut part =
                Varying { type_id: definition.id(if is_struct { index as usize } else { 0 })?, ..varying.clone() };
            if is_struct {
                part = self.qualified(part, varying.type_id, Some(index))?;
            }
            parts.push(self.expand(part, depth + 1)?);
        }
        Ok(Varying { parts, is_struct, ..varying })
    }
}
