//! The rules of `CheckFormatSupport` and `CheckMultisampleQualityLevels`. Both report the images and views that
//! `backing` would make.

use ash::vk::{self, FormatFeatureFlags as Features};

use super::backing::{ImageBacking, buffer_view_format};
use super::source::FormatSource;
use crate::d3d::{BindFlags, DxgiFormat, FeatureLevel, FormatSupportFlags as S, HResult, ViewKind};

/// `D3D11_MAX_MULTISAMPLE_SAMPLE_COUNT`.
const MAX_SAMPLES: u32 = 32;

/// The plainest texture that a program can use: one that shaders read, or else a depth buffer.
fn plain_image(source: &dyn FormatSource, format: DxgiFormat) -> Option<ImageBacking> {
    let image = |bind_flags| ImageBacking::new(source, format, bind_flags).ok();
    image(BindFlags::SHADER_RESOURCE).or_else(|| image(BindFlags::DEPTH_STENCIL))
}

/// A texture of the format that can be drawn to, and has these flags too. A format that reads a plane of a depth buffer
/// stands for its family's depth buffer.
fn drawn_image(source: &dyn FormatSource, format: DxgiFormat, also: BindFlags) -> Option<ImageBacking> {
    let (format, bind_flag) = match format.depth_format(BindFlags::empty()) {
        Some(_) => (format.info()?.family, BindFlags::DEPTH_STENCIL),
        None => (format, BindFlags::RENDER_TARGET),
    };
    ImageBacking::new(source, format, bind_flag | also).ok()
}

/// Whether shaders can read a depth buffer through a view of the format. Vulkan compares only with depth formats
/// (VUID-vkCmdDraw-None-06479), and filters the comparisons of all of them.
fn compares(source: &dyn FormatSource, format: DxgiFormat) -> bool {
    let bind_flags = BindFlags::DEPTH_STENCIL | BindFlags::SHADER_RESOURCE;
    let depth_buffer = format.info().and_then(|info| ImageBacking::new(source, info.family, bind_flags).ok());
    depth_buffer.is_some_and(|image| image.view(source, format, ViewKind::ShaderResource).is_ok())
}

/// What the device can do with textures of the format, whether or not Direct3D has that use for the format.
fn texture_support(source: &dyn FormatSource, format: DxgiFormat) -> S {
    let Some(image) = plain_image(source, format) else { return S::empty() };
    let has_shape =
        |kind, flags| !source.sample_counts(image.vk_format, kind, image.usage, image.flags | flags).is_empty();
    let features = source.features(image.vk_format);
    let is_read = image.usage.contains(vk::ImageUsageFlags::SAMPLED);
    let filters = is_read && features.contains(Features::SAMPLED_IMAGE_FILTER_LINEAR);

    let counts = |also| drawn_image(source, format, also).map(|image| image.sample_counts).unwrap_or_default();
    let (drawn_counts, read_counts) = (counts(BindFlags::empty()), counts(BindFlags::SHADER_RESOURCE));
    let is_drawn = !drawn_counts.is_empty();
    let is_multisampled = drawn_counts.as_raw() > vk::SampleCountFlags::TYPE_1.as_raw();

    S::those([
        (S::TEXTURE1D, has_shape(vk::ImageType::TYPE_1D, vk::ImageCreateFlags::empty())),
        (S::TEXTURE2D | S::MIP | S::CPU_LOCKABLE | S::CAST_WITHIN_BIT_LAYOUT, true),
        (S::TEXTURE3D, has_shape(vk::ImageType::TYPE_3D, vk::ImageCreateFlags::empty())),
        (S::TEXTURECUBE, has_shape(vk::ImageType::TYPE_2D, vk::ImageCreateFlags::CUBE_COMPATIBLE)),
        (S::SHADER_LOAD | S::SHADER_GATHER, is_read),
        (S::SHADER_SAMPLE, filters),
        (S::SHADER_SAMPLE_COMPARISON | S::SHADER_GATHER_COMPARISON, compares(source, format)),
        (S::RENDER_TARGET | S::DEPTH_STENCIL | S::DISPLAY | S::BACK_BUFFER_CAST, is_drawn),
        (S::BLENDABLE, is_drawn && features.contains(Features::COLOR_ATTACHMENT_BLEND)),
        (S::MIP_AUTOGEN, is_drawn && filters),
        (S::MULTISAMPLE_RENDERTARGET | S::MULTISAMPLE_RESOLVE, is_multisampled),
        // A program may take any count that has quality levels, and then read the texture.
        (S::MULTISAMPLE_LOAD, is_multisampled && read_counts == drawn_counts),
        (S::TYPED_UNORDERED_ACCESS_VIEW, ImageBacking::new(source, format, BindFlags::UNORDERED_ACCESS).is_ok()),
    ])
}

/// The uses that both Direct3D and the device have for the format.
pub(crate) fn format_support(source: &dyn FormatSource, level: FeatureLevel, format: DxgiFormat) -> S {
    let buffers = S::those([
        (S::BUFFER, buffer_view_format(source, format, ViewKind::ShaderResource).is_ok()),
        // Indices and stream output have no `VkFormat`, and a shader converts the vertices that a device cannot fetch.
        (S::IA_VERTEX_BUFFER | S::IA_INDEX_BUFFER | S::SO_BUFFER, true),
    ]);
    format.possible_support(level) & (buffers | texture_support(source, format))
}

/// Vulkan has one pattern for each count, so there is one quality level or none.
pub(crate) fn quality_levels(source: &dyn FormatSource, format: DxgiFormat, samples: u32) -> Result<u32, HResult> {
    if format.name().is_none() {
        return Err(HResult::E_INVALIDARG);
    }
    let image = match samples {
        1 => plain_image(source, format),
        2..=MAX_SAMPLES => drawn_image(source, format, BindFlags::empty()),
        _ => return Err(HResult::E_FAIL),
    };
    let has_count = image.is_some_and(|image| image.sample_counts.as_raw() & samples != 0);
    Ok((samples.is_power_of_two() && has_count).into())
}
