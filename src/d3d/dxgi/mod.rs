//! The formats of Direct3D 10 and 11: their families, the views that they allow, and the bits of `CheckFormatSupport`.

mod family;
mod format;
mod support;
mod views;

pub use family::{DxgiFormatInfo, NumberType};
pub use format::DxgiFormat;
pub use support::FormatSupportFlags;
pub use views::{BindFlags, ViewKind};

pub(crate) use views::Plane;
