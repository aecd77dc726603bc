//! `ForcedSampleCount` where Vulkan has no fixed-function form, and the reading of SPIR-V that it rests on.
//!
//! A generated geometry shader replaces each triangle by its bounding box. The host's fragment shader is patched to
//! test the standard sample positions against the snapped triangle. docs/mapping.md gives the method and its limits.

mod fragment;
mod geometry;
mod reflect;
#[cfg(test)]
mod tests;
mod varyings;

pub(crate) use reflect::reflect;

use crate::error::Result;
use crate::spirv::{Stage, module};
use crate::translate::PipelineKey;

/// The geometry and fragment shaders that serve a key whose route is `Emulated`. The geometry shader's entry point is
/// `main`; the fragment shader keeps its own.
pub(crate) fn emulate(fragment: &Stage<'_>, key: &PipelineKey) -> Result<[Vec<u32>; 2]> {
    let mut host = module::Module::parse(fragment.code)?;
    let entry = host.entry_point(fragment)?;
    let interface = varyings::Interface::read(&host, &entry)?;
    let geometry = geometry::generate(&host, &interface, key)?;
    fragment::patch(&mut host, &entry, &interface, key.0.shape.emulated_samples)?;
    Ok([geometry.assemble(), host.assemble()])
}
