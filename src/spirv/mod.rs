//! Reading a host's SPIR-V, and making small edits to it.
//!
//! Instructions stay the words that they came as, so whatever is newer than this code passes through untouched. No
//! input makes it panic: what is missing or malformed is an error.

mod annotations;
mod build;
mod edit;
mod instruction;
mod interface;
mod link;
mod module;
mod output_size;
mod reflect;
mod resources;
mod sampling;
mod shader;
mod stage;
#[cfg(test)]
pub(crate) mod tests;
mod usage;
mod varyings;

pub(crate) use edit::OutputMoves;
pub(crate) use instruction::{Id, Instruction, damaged};
pub(crate) use interface::{BuiltInVariable, Interface};
pub(crate) use link::Linker;
pub(crate) use module::Module;
pub(crate) use reflect::{Reflection, combine};
pub(crate) use resources::{ImageType, MAX_RESOURCES, Resource, ResourceKind, Shape};
pub(crate) use sampling::{Element, Sampling};
pub(crate) use shader::Shader;
pub(crate) use stage::{DOMAIN, HULL, PIXEL, STAGES, VERTEX, stage_index};
pub(crate) use usage::Direction;
pub(crate) use varyings::{Unreadable, Varying, VaryingReader};
