//! Direct3D 9's format queries, answered from a physical device's format properties.

mod queries;
mod table;

pub use queries::{FormatSupport, MultiSampleSupport};

pub(crate) use queries::Formats;
pub(crate) use table::{FormatPolicy, FormatTable, color_twin};
