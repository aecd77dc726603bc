//! The inputs of a host's fragment shader: their types, places and interpolation.

use rspirv::spirv::{BuiltIn, Decoration, Op};

use crate::caps::{Feature, Limits};
use crate::error::{Error, Result};
use crate::spirv::{BuiltInVariable, Direction, Id, MAX_DEPTH, Module, Shader, damaged};

/// The locations that the emulation adds: the polygon's, one for the window position, and the distances' if any.
pub(super) const POLYGON_LOCATIONS: u32 = 5;
pub(super) const MAX_DISTANCES: u32 = 8;
const DISTANCE_LOCATIONS: u32 = MAX_DISTANCES / 4;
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

/// What the generated geometry shader has to hand on to a pixel shader, or why it cannot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inputs(Result<Size, &'static str>);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    /// The first location past all varyings.
    pub locations: u32,
    built_ins: u32,
    pub primitive_id: bool,
}

impl Inputs {
    /// Those of a missing pixel shader.
    pub(crate) const NONE: Self = Self(Ok(Size { locations: 0, built_ins: 0, primitive_id: false }));

    pub(crate) fn of(shader: &Shader) -> Result<Self> {
        match Interface::read(shader, [0; 2], false) {
            Ok(interface) => Ok(Self(Ok(interface.size))),
            Err(Error::Unavailable { reason, .. }) => Ok(Self(Err(reason))),
            Err(error) => Err(error),
        }
    }

    pub(super) fn obstacle(&self, distances: [u32; 2], limits: &Limits) -> Option<&'static str> {
        match self.0 {
            Ok(size) if size.fits(distances, limits) => None,
            Ok(_) => Some("the pixel shader has too many inputs to pass through a geometry shader"),
            Err(reason) => Some(reason),
        }
    }
}

impl Size {
    /// Built-in variables count against the limits too. Each is taken to fill a location.
    fn fits(&self, distances: [u32; 2], limits: &Limits) -> bool {
        const POSITION: u32 = 1;
        // A depth edit may add a read of `FragCoord`.
        const FRAG_COORD: u32 = 1;
        let geometry_built_ins = POSITION + u32::from(self.primitive_id);
        let read_distances: u32 = distances.iter().map(|count| count.div_ceil(4)).sum();
        let handed_on =
            self.locations + POLYGON_LOCATIONS + 1 + if read_distances > 0 { DISTANCE_LOCATIONS } else { 0 };
        let needed = [
            self.locations + geometry_built_ins + read_distances,
            handed_on + geometry_built_ins,
            handed_on + self.built_ins + FRAG_COORD,
        ];
        needed.into_iter().zip(limits.geometry_components).all(|(locations, components)| 4 * locations <= components)
    }
}

pub(super) struct Interface {
    pub varyings: Vec<(Id, Varying)>,
    /// Those that are read.
    pub built_ins: Vec<BuiltInVariable>,
    /// Inputs that are declared, never read and not handed on.
    pub dropped: Vec<Id>,
    pub size: Size,
    /// How many clip and cull distances the vertex shader writes.
    pub distances: [u32; 2],
}

impl Interface {
    /// Varyings that are never read are handed on too if that can be done, as validation would warn of the vertex
    /// shader's outputs otherwise.
    pub(super) fn fitting(shader: &Shader, distances: [u32; 2], limits: &Limits) -> Result<Self> {
        match Self::read(shader, distances, true) {
            Ok(whole) if whole.size.fits(distances, limits) => Ok(whole),
            _ => Self::read(shader, distances, false),
        }
    }

    fn read(shader: &Shader, distances: [u32; 2], with_unread: bool) -> Result<Self> {
        let (module, mut built_ins) = (&shader.module, shader.built_ins(Direction::Input));
        let mut reader = Reader { module, leaves: 0, next_location: 0, end: 0 };
        let (mut varyings, mut dropped) = (Vec::new(), Vec::new());
        for id in shader.variables(Direction::Input) {
            let is_built_in = built_ins.iter().any(|built_in| built_in.variable == id);
            if !shader.usage.touches(id, &[]) && (is_built_in || !with_unread) {
                dropped.push(id);
            } else if !shader.usage.is_followed(id) {
                return Err(obstacle(
                    "the pixel shader hands a pointer to an input to a function or an unknown instruction",
                ));
            } else if !is_built_in {
                let type_id = module.type_of_variable(id)?;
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
        built_ins.retain(|built_in| built_in.is_used);
        built_ins.iter().try_for_each(check_built_in)?;
        let count = |kind| built_ins.iter().filter(|built_in| built_in.kind == Some(kind)).count() as u32;
        let size = Size {
            locations: reader.end,
            built_ins: built_ins.len() as u32 - count(BuiltIn::FragCoord),
            primitive_id: count(BuiltIn::PrimitiveId) > 0,
        };
        Ok(Self { varyings, built_ins, dropped, size, distances })
    }

    pub(super) fn has_distances(&self) -> bool {
        self.distances != [0; 2]
    }
}

fn check_built_in(built_in: &BuiltInVariable) -> Result<()> {
    Err(obstacle(match built_in.kind {
        _ if built_in.member.is_some() => "the pixel shader reads a block of built-in inputs",
        None => "the pixel shader reads a built-in input that is newer than d3dstate",
        Some(BuiltIn::Layer | BuiltIn::ViewportIndex) => "the pixel shader reads a layer or a viewport index",
        Some(BuiltIn::BaryCoordKHR | BuiltIn::BaryCoordNoPerspKHR | BuiltIn::FullyCoveredEXT) => {
            "the pixel shader reads barycentrics or inner coverage"
        }
        Some(_) => return Ok(()),
    }))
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
        let has = |decoration| self.module.is_decorated(id, member, decoration);
        let is_unknown = |found: &[u32]| found.first().is_some_and(|&kind| Decoration::from_u32(kind).is_none());
        if has(Decoration::PerVertexKHR) || self.module.decorations(id, member).any(is_unknown) {
            return Err(obstacle(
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
            return Err(damaged("the fragment shader's inputs are too large"));
        }
        let module = self.module;
        let unknown = |_| obstacle("an input of the pixel shader has a type that is newer than d3dstate");
        let definition = module.global(varying.type_id).map_err(unknown)?;
        let count = match definition.op {
            Op::TypeStruct => definition.operands.len() as u32,
            Op::TypeMatrix => definition.operand(1)?,
            Op::TypeArray => module
                .constant(definition.operand(1)?)
                .ok_or_else(|| obstacle("the length of an input array is a specialization constant"))?,
            op => {
                let scalar = if op == Op::TypeVector {
                    module.global(definition.operand(0)?).map_err(unknown)?
                } else {
                    definition
                };
                if !matches!(scalar.op, Op::TypeFloat | Op::TypeInt) || scalar.operand(0)? != 32 {
                    return Err(obstacle("an input of the pixel shader is not made of 32-bit numbers"));
                }
                varying.flat |= scalar.op == Op::TypeInt;
                self.leaves += 1;
                self.next_location += 1;
                self.end = self.end.max(self.next_location);
                return Ok(varying);
            }
        };
        if count == 0 {
            return Err(damaged("an input is empty"));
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
