//! The formats of Direct3D 10 and 11.

mod format;

pub use format::DxgiFormat;
