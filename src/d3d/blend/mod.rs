//! Blend descriptions in their four forms, which share one pool of objects.

mod layouts;
mod rules;

pub use layouts::{BlendDesc, BlendDesc1, D3d10BlendDesc, RenderTargetBlendDesc, RenderTargetBlendDesc1};
pub(crate) use rules::{BlendForm, BlendKey};
