//! Direct3D 9 and 8: a device's whole state, state blocks and caps.
//!
//! A [`State`] stores the values that a program sets, unchanged.
//! [`Device::create_d3d9_state`](crate::Device::create_d3d9_state) creates a state, and
//! [`Context::set_d3d9_state`](crate::Context::set_d3d9_state) uses a state for the next draw.
#![forbid(unsafe_code)]

mod bindings;
mod blocks;
mod caps;
mod changes;
mod cleaning;
mod constants;
mod declaration;
mod defaults;
mod enums;
pub(crate) mod format;
pub mod fvf;
mod hacks;
mod lights;
mod lower;
mod palettes;
mod samplers;
mod shader_state;
mod stages;
mod state;
mod streams;
mod tokens;
mod transforms;
mod types;
mod validate;
mod values;

pub use blocks::StateBlock;
pub use caps::Caps;
pub use changes::{Changes, Seen};
pub use declaration::{DeclMethod, DeclType, DeclUsage, Declaration, MAX_ELEMENTS, VertexElement};
pub use enums::{
    Blend, Cull, FillMode, PrimitiveType, RenderStateType, SamplerStateType, ShadeMode, StateBlockType,
    TextureArgument, TextureFilterType, TextureOp, TextureStageStateType, ZBufferType,
};
pub use hacks::{Command, Vendor};
pub use lights::{ACTIVE_LIGHTS, Light, Material};
pub use palettes::Palette;
pub use shader_state::ShaderState;
pub use stages::TEXTURE_STAGES;
pub use state::State;
pub use streams::{INDEXED_DATA, INSTANCE_DATA, STREAMS, Stream};
pub use tokens::{Token, TokenKind};
pub use transforms::{ClipStatus, Matrix, TransformType};
pub use types::{
    DMAP_SAMPLER, DrawCall, Failure, InvalidCall, Options, SAMPLERS, ShaderType, Target, Texture, VERTEX_SAMPLER_0,
    Version, VertexProcessing, Viewport,
};

pub(crate) use caps::Abilities;
pub(crate) use hacks::Dialect;
pub(crate) use lower::DrawValues;
pub(crate) use samplers::SamplerValues;
pub(crate) use types::sampler_index;
#[cfg(feature = "capi")]
pub(crate) use {
    constants::{Bank, ConstantType},
    tokens::TokenData,
};
