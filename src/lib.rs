#![doc = include_str!("../README.md")]

// Each module imports only from those above it.
pub mod d3d;

mod format;

pub mod d3d9;

mod caps;

mod error;

mod counters;

mod state;

mod translate;

mod cache;

mod spirv;

mod coverage;

mod pipeline;

mod device;

mod context;

#[cfg(feature = "capi")]
mod capi;

#[cfg(feature = "layer")]
mod layer;

pub use ash;

pub use caps::{Feature, Fidelity, FidelityRow, Limits, Quirks, Requirements, VulkanFeatures};
pub use context::{Context, TranslatedState, VertexBuffer};
pub use counters::{Counters, ObjectCounters};
pub use d3d9::format::{FormatSupport, MultiSampleSupport};
pub use device::{
    Adapter, Adapters, BlendState, DepthStencilState, Device, DeviceOptions, InputLayout, PinnedSampler, Program,
    ProgramDesc, RasterizerState, Recording, SamplerState, Shader, StateDesc,
};
pub use error::{Error, Result};
#[cfg(feature = "layer")]
pub use layer::audit_findings;
pub use pipeline::{Chain, InputLayoutDesc, PipelineBase, ShaderDesc};
pub use state::PipelineKey;
pub use translate::{Attachment, Attachments, Primitive, RenderPassId, ShaderTraits, TextureView};

#[cfg(doctest)]
#[doc = include_str!("../docs/integration.md")]
struct IntegrationGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/shaders.md")]
struct ShaderGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/hosts.md")]
struct HostGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/d3d9.md")]
struct Direct3d9Guide;
