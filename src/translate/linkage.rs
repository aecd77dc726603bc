//! Joining a stage's inputs to whatever comes before the stage.
//!
//! Direct3D joins stages by register and component, and an input that nothing feeds reads 0. Vulkan wants an output of
//! the same type and size for each input (VUID-RuntimeSpirv-OpEntryPoint-08743 and -07754, and without `maintenance4`
//! VUID-RuntimeSpirv-maintenance4-06817). So the later stage gets new inputs that mirror what it is really fed.

use ash::vk;

use super::vertex::VertexFormat;
use super::vk_format::{Channels, Number};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::error::{Error, Result};

/// The kind of number that a variable's components are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    #[default]
    Float,
    Sint,
    Uint,
}

impl Scalar {
    /// What a pixel shader has to write to an attachment of this format, or `None` if there is no attachment.
    pub(crate) fn of_attachment(format: vk::Format) -> Option<Self> {
        match Channels::of(format).number {
            _ if format == vk::Format::UNDEFINED => None,
            Number::Uint => Some(Self::Uint),
            Number::Sint => Some(Self::Sint),
            _ => Some(Self::Float),
        }
    }
}

/// A scalar or a vector among a shader's inputs or outputs. Arrays, matrices and structs have one for each part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Port {
    pub location: u32,
    pub first_component: u32,
    /// The number of components, or 0 if the type is not known.
    pub width: u32,
    pub scalar: Scalar,
    /// The size of one component.
    pub bits: u32,
    /// Whether a patch has one value, rather than one for each control point.
    pub per_patch: bool,
}

impl Port {
    pub(crate) fn components(&self) -> std::ops::Range<u32> {
        self.first_component..self.first_component.saturating_add(self.width)
    }

    /// Whether this port and `other` are at the same location, and this port has that component of it.
    pub(crate) fn has(&self, other: &Self, component: u32) -> bool {
        (self.location, self.per_patch) == (other.location, other.per_patch) && self.components().contains(&component)
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        other.components().take(4).any(|component| self.has(other, component))
    }

    /// Whether an edit can declare a variable like this. Narrower numbers may be allowed in interfaces and nowhere else.
    pub(crate) fn is_ordinary(&self) -> bool {
        self.bits == u32::BITS && self.width > 0 && self.components().end <= 4
    }
}

/// One of a shader's input ports.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub port: Port,
    /// The ID of the variable that the port is a part of.
    pub variable: u32,
    pub is_editable: bool,
}

impl Input {
    /// An input of unknown size, such as an array with a specialized length, may reach any later location.
    pub(crate) fn reads(&self, location: u32) -> bool {
        self.port.location == location || self.port.width == 0 && self.port.location < location
    }
}

/// A value that arrives at a stage, as the stage has to declare it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Feed {
    pub port: Port,
    /// The real format of a vertex element that is fetched as unsigned integers.
    pub encoded_as: Option<VertexFormat>,
}

/// The edit that turns some input variables into private ones, and fills those from new inputs. Bits are passed
/// unchanged whatever the types are, and a component that no feed has is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rewiring {
    pub variables: Vec<u32>,
    pub feeds: Vec<Feed>,
}

/// The edit that a stage with these inputs needs behind a stage with these outputs, if it needs one.
pub(crate) fn link_stages(outputs: &[Port], inputs: &[Input], caps: &Capabilities) -> Result<Option<Rewiring>> {
    // Nothing can be said of an output whose size is not known, so the host's word stands.
    if outputs.iter().any(|output| output.width == 0) {
        return Ok(None);
    }
    let matches = |output: &Port, input: &Port| {
        let is_wide_enough = caps.has(V::MAINTENANCE_4) && input.width > 1 && output.width > input.width;
        *output == *input || is_wide_enough && *output == Port { width: output.width, ..*input }
    };
    let feeds = outputs.iter().map(|&port| Feed { port, encoded_as: None });
    rewire(inputs, feeds, |input| outputs.iter().any(|output| matches(output, input)))
}

/// The edit for those inputs that are not `is_fed` as they are declared.
pub(super) fn rewire(
    inputs: &[Input],
    feeds: impl Iterator<Item = Feed>,
    is_fed: impl Fn(&Port) -> bool,
) -> Result<Option<Rewiring>> {
    let (mut replaced, mut kept): (Vec<&Input>, Vec<&Input>) =
        inputs.iter().partition(|input| input.port.width > 0 && !is_fed(&input.port));
    if replaced.is_empty() {
        return Ok(None);
    }
    // A variable is replaced as a whole, and a new input may cover every component of its location.
    let mut next = 0;
    while let Some(&&Input { variable, port, .. }) = replaced.get(next) {
        replaced
            .extend(kept.extract_if(.., |other| other.variable == variable || other.port.location == port.location));
        next += 1;
    }

    let feeds: Vec<Feed> = feeds.filter(|feed| replaced.iter().any(|input| feed.port.overlaps(&input.port))).collect();
    if !replaced.iter().all(|input| input.is_editable) || !feeds.iter().all(|feed| feed.port.is_ordinary()) {
        return Err(cannot_be_edited());
    }
    let mut variables: Vec<u32> = replaced.iter().map(|input| input.variable).collect();
    variables.sort_unstable();
    variables.dedup();
    Ok(Some(Rewiring { variables, feeds }))
}

/// Direct3D's shaders have only 32-bit registers, so a translated shader never gets this error.
pub(crate) fn cannot_be_edited() -> Error {
    Error::Unavailable {
        feature: Feature::StageLinkage,
        reason: "an input or output differs from what it is joined to, and cannot be edited: it is not made of 32-bit \
                 numbers, has no fixed size, is per-vertex in a pixel shader, or is used through an unknown instruction",
    }
}
