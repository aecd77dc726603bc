//! Vulkan's graphics state, described once: its table, the pipeline key, the create-info and the commands.
//!
//! Nothing here knows a rule of Direct3D. docs/architecture.md says how to add a piece of state.

mod commands;
mod create_info;
mod edit_requests;
mod key;
mod record;
mod table;

pub use key::PipelineKey;

pub(crate) use commands::{Commands, DepthBias};
pub(crate) use create_info::{Extras, with_pipeline_info};
pub(crate) use edit_requests::{DepthPlanes, EditValues, EmulationPushConstants, Float};
pub(crate) use key::{FormatCode, KeyFields, Route, Shape};
pub(crate) use record::{CommandBufferState, DynamicValues};
pub(crate) use table::{GraphicsState, Group, PLAIN_PIECES, StencilFace, TargetBlend};
#[cfg(feature = "layer")]
pub(crate) use {
    create_info::dynamic_states,
    table::{pieces, with_plain_pieces},
};
