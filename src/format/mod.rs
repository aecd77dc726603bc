//! Which Vulkan formats back Direct3D's on a physical device.
#![forbid(unsafe_code)]

mod backing;
mod queries;
mod source;
#[cfg(test)]
mod tests;
mod twins;

pub use backing::{ImageBacking, ViewBacking};

pub(crate) use backing::buffer_view_format;
pub(crate) use queries::{format_support, quality_levels};
pub(crate) use source::{D24S8, FormatSource, Letters, swizzle};
pub(crate) use twins::twin;
