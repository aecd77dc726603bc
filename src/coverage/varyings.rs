//! Which inputs of a host's fragment shader the generated geometry shader hands on, and whether they fit the device.

use rspirv::spirv::BuiltIn;

use crate::caps::{Feature, Limits};
use crate::error::{Error, Result};
use crate::spirv::{BuiltInVariable, Direction, Id, Shader, Unreadable, Varying, VaryingReader};

/// The locations that the emulation adds: the polygon's, one for the window position, and the distances' if any.
pub(super) const POLYGON_LOCATIONS: u32 = 5;
pub(super) const MAX_DISTANCES: u32 = 8;
const DISTANCE_LOCATIONS: u32 = MAX_DISTANCES / 4;

pub(super) fn obstacle(reason: &'static str) -> Error {
    Error::Unavailable { feature: Feature::ForcedSamplesOtherDraws, reason }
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
        let mut built_ins = shader.built_ins(Direction::Input);
        let mut reader = VaryingReader::new(&shader.module);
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
                let varying = reader.read(id).map_err(|unreadable| match unreadable {
                    Unreadable::Unsupported(reason) => obstacle(reason),
                    Unreadable::Damaged(error) => error,
                })?;
                varyings.push((id, varying));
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
