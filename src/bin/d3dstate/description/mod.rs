//! State descriptions as lists of named fields, for `explain` to fill in and the demo to step through.

mod d3d9;
mod field;
mod kinds;
mod number;
pub mod parse;
pub mod source;
mod syntax;
pub mod text;

pub use d3d9::StateType;
pub use kinds::{Description, Kind, is_later_target};
