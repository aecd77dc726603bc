//! Direct3D's descriptions, constants and rules. Nothing here knows Vulkan.
//!
//! Every state description has Direct3D's exact layout. Every bit pattern is a valid Rust value, because enumerations are
//! integer newtypes with named constants. `normalize` validates a description and returns what `GetDesc` would report.
#![forbid(unsafe_code)]

mod blend;
mod depth_stencil;
mod dxgi;
mod enums;
mod error;
mod format_class;
mod formats;
mod input;
mod key;
mod lower;
pub(crate) mod neutral;
mod rasterizer;
mod sampler;
mod viewport;

pub use blend::{BlendDesc, BlendDesc1, D3d10BlendDesc, RenderTargetBlendDesc, RenderTargetBlendDesc1};
pub use depth_stencil::{DepthStencilDesc, DepthStencilOpDesc};
pub use dxgi::{BindFlags, DxgiFormat, DxgiFormatInfo, FormatSupportFlags, NumberType, ViewKind};
pub use enums::{
    Blend, BlendOp, Bool, ColorWriteMask, ComparisonFunc, ConservativeRaster, CullMode, DepthWriteMask, FeatureLevel,
    FillMode, Filter, LogicOp, StencilOp, TextureAddressMode, Topology,
};
pub use error::{HResult, InvalidField};
pub use formats::{D3d9Format, DeviceType, ResourceType, Usage, ViewFormat};
pub use input::{
    InputClassification, InputElementDesc, LinkedInput, Signature, SignatureElement, Stepping, link_input_elements,
};
pub use rasterizer::{RasterizerDesc, RasterizerDesc1, RasterizerDesc2};
pub use sampler::SamplerDesc;
pub use viewport::{Rect, Viewport};

pub(crate) use blend::{BlendForm, BlendKey};
pub(crate) use dxgi::Plane;
pub(crate) use enums::{Reduction, d3d_enum};
pub(crate) use format_class::{DepthKind, FormatClass, Numeric};
pub(crate) use key::{Key, pair, set_bits};
pub(crate) use lower::BoundStates;
pub(crate) use lower::QUADRILATERAL_WIDTH;

/// How many unique objects of one kind a device holds at a time.
pub const MAX_UNIQUE_OBJECTS: u32 = 4096;
/// How many render targets can be bound at a time.
pub const MAX_RENDER_TARGETS: usize = 8;
/// How many viewports and scissor rectangles can be bound at a time.
pub const MAX_VIEWPORTS: usize = 16;

/// The interface that a call came through. Direct3D 10 and 11 share their state objects, but differ in the filters that
/// they allow and in their result codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Api {
    /// Direct3D 10 and 10.1.
    D3d10,
    /// Direct3D 11 to 11.4.
    D3d11,
}

/// Asserts at compile time that a struct has the size and offsets of its C original.
macro_rules! assert_layout {
    ($name:ty, $size:literal, { $($field:ident: $offset:literal),* $(,)? }) => {
        const _: () = {
            assert!(size_of::<$name>() == $size);
            $(assert!(std::mem::offset_of!($name, $field) == $offset);)*
        };
    };
}
use assert_layout;
