//! Which Vulkan formats back Direct3D's on a physical device.
#![forbid(unsafe_code)]

mod source;

pub(crate) use source::{D24S8, FormatSource, swizzle};
