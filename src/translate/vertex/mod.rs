//! Vertex input: from an input layout, the bound buffers and a vertex shader to what the device can fetch.

mod fetch;
mod format;
mod layout;
#[cfg(test)]
mod tests;

pub use layout::InputLayoutDesc;

pub(crate) use fetch::{BoundSlots, Strides, VertexFetch, fetch};
pub(crate) use format::{Encoding, VertexFormat};
pub(crate) use layout::{MAX_VERTEX_BUFFERS, VertexLayout};
