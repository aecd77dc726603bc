#![doc = include_str!("../README.md")]

// docs/architecture.md gives the order in which these may import each other.
mod cache;
#[cfg(feature = "capi")]
mod capi;
mod caps;
mod context;
mod counters;
mod coverage;
pub mod d3d;
pub mod d3d9;
mod device;
mod error;
mod format;
#[cfg(feature = "layer")]
mod layer;
mod owned;
mod pipeline;
mod slots;
mod spirv;
mod state;
mod translate;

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
pub use format::{ImageBacking, ViewBacking};
#[cfg(feature = "layer")]
pub use layer::audit_findings;
pub use pipeline::{Chain, PipelineBase, ShaderDesc};
pub use slots::{ConstantBuffer, RegisterKind, RegisterRange, ResourceView, ResourceViewDesc, UsedSlots};
pub use state::PipelineKey;
pub use translate::{Attachment, Attachments, InputLayoutDesc, Primitive, RenderPassId, ShaderTraits, TextureView};

#[cfg(doctest)]
#[doc = include_str!("../docs/integration.md")]
struct IntegrationGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/shaders.md")]
struct ShaderGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/slots.md")]
struct SlotGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/hosts.md")]
struct HostGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/d3d9.md")]
struct Direct3d9Guide;
