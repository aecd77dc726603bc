//! Coverage where Vulkan has no fixed-function form: `ForcedSampleCount`, and sampling at the centre.
//!
//! A generated geometry shader replaces each triangle by its bounding box. The host's fragment shader is patched to
//! test the standard sample positions against the snapped triangle. docs/mapping.md gives the method and its limits.

mod fragment;
mod geometry;
#[cfg(test)]
mod tests;
mod varyings;

pub(crate) use varyings::Inputs;

use ash::vk::ShaderStageFlags;

use self::varyings::{Interface, MAX_DISTANCES};
use crate::caps::{Capabilities, Limits};
use crate::error::Result;
use crate::spirv::{Reflection, Shader};
use crate::state::EmulationPushConstants;

/// What the shaders that compute coverage are made for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Emulation {
    pub samples: u8,
    pub depth_clip: bool,
    /// Whether the constant bias is in the steps of a float format.
    pub float_depth: bool,
    /// The viewport and the bias. `None` if the shader reads them from push constants.
    pub constants: Option<EmulationPushConstants>,
    /// Where those push constants start.
    pub push_offset: u32,
}

/// Why shaders cannot compute the coverage of a program, if they cannot. `last` is its last stage before
/// rasterization, and `inputs` are its pixel shader's.
pub(crate) fn obstacle(last: &Reflection, inputs: &Inputs, limits: &Limits) -> Option<&'static str> {
    if last.stage != ShaderStageFlags::VERTEX {
        return Some("the program has a geometry or tessellation stage of its own");
    }
    if last.routes_primitives {
        return Some("the vertex shader writes a layer, a viewport index or stream output");
    }
    if last.distances[0].saturating_add(last.distances[1]) > MAX_DISTANCES {
        return Some("the vertex shader writes more than 8 clip and cull distances, or a specialized number");
    }
    inputs.obstacle(last.distances, limits)
}

/// Patches the pixel shader of a program without an obstacle, and gives the geometry shader that goes with it, whose
/// entry point is `main`.
pub(crate) fn emulate(
    vertex: &Reflection,
    pixel: &mut Shader,
    emulation: &Emulation,
    caps: &Capabilities,
) -> Result<Shader> {
    let interface = Interface::fitting(pixel, vertex.distances, &caps.limits)?;
    let geometry = geometry::generate(&pixel.module, &interface, emulation, caps)?;
    fragment::patch(pixel, &interface, emulation.samples)?;
    Ok(geometry)
}
