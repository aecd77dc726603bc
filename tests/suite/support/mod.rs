//! The rig of `d3dstate check` under the validation layer, and what only tests need.

pub mod child;
pub mod disguise;
pub mod dxbc;
mod gpu;
pub mod heap;
pub mod instance;
pub mod no_pixels;
mod shaders;
pub mod spy;

pub use crate::check::rig::*;
pub use gpu::{BASIC_DYNAMIC_STATE, masked};
pub use shaders::{read_spirv, spirv};

use d3dstate::{TextureView, ash::vk};

/// The view of an ordinary texture.
pub fn plain_view() -> TextureView {
    TextureView::new(vk::Format::R8G8B8A8_UNORM, vk::ComponentMapping::default())
}

#[track_caller]
pub fn assert_near<const N: usize>(actual: [f32; N], expected: [f32; N], tolerance: f32) {
    let near = actual.iter().zip(expected).all(|(actual, expected)| (actual - expected).abs() <= tolerance);
    assert!(near || no_pixels::excuses(), "{actual:?} is not within {tolerance} of {expected:?}");
}
