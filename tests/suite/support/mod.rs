//! A real device under the validation layer, and the means to draw on it and read the result.

pub mod child;
pub mod descs;
mod driver_bugs;
mod gpu;
pub mod heap;
pub mod instance;
pub mod passes;
mod resources;
mod scene;
mod shaders;
pub mod spy;

pub use driver_bugs::DriverBug;
pub use gpu::{BASIC_DYNAMIC_STATE, Gpu};
pub use resources::Texture;
pub use scene::{Picture, SIDE, Scene, Vertex, at, pixel_quad, rectangle, triangle};
pub use shaders::{Shaders, spirv, stage_of};

use d3dstate::ash::vk;
use d3dstate::d3d::DxgiFormat;
use d3dstate::{Attachment, Attachments};

pub const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
pub const WHITE: [f32; 4] = [1.0; 4];

const fn view(format: DxgiFormat, vk_format: vk::Format) -> Option<Attachment> {
    Some(Attachment::of(d3dstate::d3d::ViewFormat::Dxgi(format), vk_format))
}

pub const RGBA8: Option<Attachment> = view(DxgiFormat::R8G8B8A8_UNORM, vk::Format::R8G8B8A8_UNORM);
pub const RGBA8_UINT: Option<Attachment> = view(DxgiFormat::R8G8B8A8_UINT, vk::Format::R8G8B8A8_UINT);
pub const BGRX8: Option<Attachment> = view(DxgiFormat::B8G8R8X8_UNORM, vk::Format::B8G8R8A8_UNORM);
pub const RGBA16: Option<Attachment> = view(DxgiFormat::R16G16B16A16_UNORM, vk::Format::R16G16B16A16_UNORM);
pub const RGBA32F: Option<Attachment> = view(DxgiFormat::R32G32B32A32_FLOAT, vk::Format::R32G32B32A32_SFLOAT);
pub const D16: Option<Attachment> = view(DxgiFormat::D16_UNORM, vk::Format::D16_UNORM);
pub const D24S8: Option<Attachment> = view(DxgiFormat::D24_UNORM_S8_UINT, vk::Format::D24_UNORM_S8_UINT);
pub const D24S8_ON_FLOAT: Option<Attachment> = view(DxgiFormat::D24_UNORM_S8_UINT, vk::Format::D32_SFLOAT_S8_UINT);
pub const D32F: Option<Attachment> = view(DxgiFormat::D32_FLOAT, vk::Format::D32_SFLOAT);
pub const D32FS8: Option<Attachment> = view(DxgiFormat::D32_FLOAT_S8X24_UINT, vk::Format::D32_SFLOAT_S8_UINT);

pub fn multisampled(color: Option<Attachment>, depth: Option<Attachment>, samples: u32) -> Attachments {
    let mut attachments = Attachments::new(color, depth);
    attachments.samples = samples;
    attachments
}

#[track_caller]
pub fn assert_near<const N: usize>(actual: [f32; N], expected: [f32; N], tolerance: f32) {
    let near = actual.iter().zip(expected).all(|(actual, expected)| (actual - expected).abs() <= tolerance);
    assert!(near, "{actual:?} is not within {tolerance} of {expected:?}");
}
