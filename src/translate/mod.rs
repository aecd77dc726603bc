//! Pure functions from normalised descriptions, capabilities and attachments to Vulkan's values.

mod attachments;
mod blend;
mod border;
pub(crate) mod conv;
mod depth_bias;
mod depth_range;
mod depth_stencil;
mod draw;
mod draw_state;
mod empty;
mod forced_samples;
mod key;
mod linkage;
mod rasterizer;
mod sampler;
mod shader;
#[cfg(test)]
mod tests;
mod vertex;
mod viewport;
mod vk_format;

pub use attachments::{Attachment, Attachments, RenderPassId};
pub use border::TextureView;
pub use shader::{Primitive, ShaderTraits};
pub use vertex::InputLayoutDesc;

pub(crate) use attachments::{Pass, Subpass};
pub(crate) use blend::{blend_constants, check_blend_support};
pub(crate) use draw::{DrawInputs, InputAssembly, draw};
pub(crate) use draw_state::{DepthOffset, DrawState, Placement};
pub(crate) use empty::why_empty;
pub(crate) use key::{key, likely_key};
pub(crate) use linkage::{Feed, Input, Port, Rewiring, Scalar, cannot_be_edited, link_stages};
pub(crate) use rasterizer::check_rasterizer_support;
pub(crate) use sampler::{SamplerInfo, SamplerKey, check_sampler_support, sampler};
pub(crate) use shader::{Editable, check_rasterized_stream};
pub(crate) use vertex::{
    BoundSlots, Encoding, MAX_VERTEX_BUFFERS, Strides, VertexFetch, VertexFormat, VertexLayout, fetch,
};
pub(crate) use viewport::{ViewportInputs, Viewports, viewports};
#[cfg(feature = "layer")]
pub(crate) use {
    border::{is_built_in_border, needs_border_mapping},
    sampler::SamplerChain,
};

use crate::caps::{Capabilities, Feature};
use crate::error::Error;

/// The error for a feature that the fidelity report lists as unavailable.
#[cold]
pub(crate) fn unavailable(caps: &Capabilities, feature: Feature) -> Error {
    Error::Unavailable { feature, reason: caps.fidelity(feature).reason }
}
