//! Direct3D 9 and 8: render states, sampler states, state blocks and caps.
//!
//! A [`State`] stores the values that a program sets, unchanged.
//! [`Device::create_d3d9_state`](crate::Device::create_d3d9_state) creates a state, and
//! [`Context::set_d3d9_state`](crate::Context::set_d3d9_state) uses a state for the next draw.
#![forbid(unsafe_code)]

mod blocks;
mod caps;
mod cleaning;
mod defaults;
mod enums;
pub(crate) mod format;
mod hacks;
mod lower;
mod samplers;
mod shader_state;
mod state;
mod types;
mod values;

pub use blocks::StateBlock;
pub use caps::Caps;
pub use enums::{
    Blend, Cull, FillMode, PrimitiveType, RenderStateType, SamplerStateType, ShadeMode, StateBlockType,
    TextureFilterType, ZBufferType,
};
pub use hacks::{Command, Vendor};
pub use shader_state::ShaderState;
pub use state::State;
pub use types::{
    DMAP_SAMPLER, DrawCall, InvalidCall, Options, SAMPLERS, Target, Texture, VERTEX_SAMPLER_0, Version, Viewport,
};

pub(crate) use caps::Abilities;
pub(crate) use hacks::Dialect;
pub(crate) use lower::DrawValues;
pub(crate) use samplers::SamplerValues;
pub(crate) use types::sampler_index;
