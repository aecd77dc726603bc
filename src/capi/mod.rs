//! The C API. `include/d3dstate.h` documents each function and states what its caller promises; those promises are
//! the safety contract of every function here. A test checks the header against this module.

mod adapters;
mod boundary;
mod context;
mod d3d9;
mod d3d9_tokens;
mod d3d9_values;
mod device;
mod dxgi;
#[cfg(test)]
mod header_check;
mod input_elements;
mod log;
mod objects;
mod program;
mod samplers;
mod shaders;
mod slots;
mod structs;
#[cfg(any(test, feature = "layer"))]
mod table;

#[cfg(all(test, feature = "layer"))]
pub(crate) use header_check::assert_in_c;
#[cfg(feature = "layer")]
pub(crate) use table::{API, API_VERSION, Api};
