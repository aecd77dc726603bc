//! Direct3D's input assembler, rasterizer, sampler and output merger on the CPU, written from its rules.
//!
//! It takes only the description structs from the library, and valid ones: it panics at any other value.

pub mod d3d9;
pub mod draw;
pub mod merger;
pub mod raster;
pub mod sampler;
pub mod vertex;

use d3dstate::d3d::ComparisonFunc;

pub fn compare<T: PartialOrd>(func: ComparisonFunc, new: T, stored: T) -> bool {
    match func {
        ComparisonFunc::NEVER => false,
        ComparisonFunc::LESS => new < stored,
        ComparisonFunc::EQUAL => new == stored,
        ComparisonFunc::LESS_EQUAL => new <= stored,
        ComparisonFunc::GREATER => new > stored,
        ComparisonFunc::NOT_EQUAL => new != stored,
        ComparisonFunc::GREATER_EQUAL => new >= stored,
        ComparisonFunc::ALWAYS => true,
        other => panic!("{other:?}"),
    }
}
