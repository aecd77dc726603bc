//! State descriptions as lists of named fields, for `explain` to fill in and the demo to step through.

pub mod assign;
mod d3d9;
mod field;
mod kinds;
mod number;
pub mod parse;
pub mod source;

pub use d3d9::StateType;
pub use kinds::{Description, is_later_target};
