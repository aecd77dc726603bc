//! Vulkan's graphics state.

mod create_info;
mod record;

pub(crate) use create_info::{Extras, dynamic_states, stencil_ops, with_pipeline_info};
pub(crate) use record::CommandBufferState;
