//! A small host that draws on 64x64 attachments and reads them back.
//!
//! A Vulkan call that fails panics with its name. That fails a test, and `check` gives each row a process of its own.

pub mod descs;
mod driver_bugs;
mod gpu;
mod nine;
mod passes;
mod resources;
mod scene;
mod shaders;
pub mod slots;

pub use driver_bugs::DriverBug;
pub use gpu::{Gpu, Pipelines, Setup};
pub use nine::Nine;
pub use passes::with_render_pass_info;
pub use resources::Texture;
pub use scene::{Picture, SIDE, Scene, Vertex, at, pixel_quad, rectangle, triangle};
pub use shaders::{Shaders, embedded_spirv, stage_of};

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
pub const RGBA32_UINT: Option<Attachment> = view(DxgiFormat::R32G32B32A32_UINT, vk::Format::R32G32B32A32_UINT);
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
