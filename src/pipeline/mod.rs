//! From shaders, an input layout and a key to a `VkPipeline`: libraries early, a link at the draw, and an optimised
//! pipeline later. docs/architecture.md follows one pipeline through its life.

mod base;
mod cache;
mod compiler;
mod driver;
mod edits;
mod input_layout;
mod lease;
mod process;
mod queue;
mod recipe;
mod render_pass;
mod shader;
mod workers;

pub use base::{Chain, PipelineBase};
pub use shader::ShaderDesc;

pub(crate) use compiler::{Compiler, CompilerOptions, Urgency};
pub(crate) use input_layout::{NO_INPUT, SlotUse, VertexInput};
pub(crate) use lease::{Hold, Lease};
pub(crate) use recipe::{Request, Specialization};
pub(crate) use shader::{MAX_SPECIALIZATION_CONSTANTS, Stage, Stages};

/// What `queue` and `lease` synchronise with. The model check compiles those files against loom's versions.
mod sync {
    pub(super) use std::sync::atomic::{AtomicBool, AtomicU64};
    pub(super) use std::sync::{Condvar, Mutex, MutexGuard};
}
