//! An adapter's answers about DXGI formats.

use ash::vk;

use super::Adapter;
use crate::d3d::{
    BindFlags, DxgiFormat, FeatureLevel, FormatSupportFlags, HResult, InvalidField, MAX_RENDER_TARGETS, ViewKind,
};
use crate::error::Result;
use crate::format::{self, ImageBacking, ViewBacking};
use crate::translate::{Attachment, Attachments};

impl Adapter {
    /// `ID3D11Device::CheckFormatSupport`, on a device of this feature level. Direct3D returns `E_FAIL` with an empty
    /// answer. A host clears the bits of what it does not implement, such as `SO_BUFFER` or `MIP_AUTOGEN`.
    pub fn check_format_support(&self, level: FeatureLevel, format: DxgiFormat) -> FormatSupportFlags {
        format::format_support(self.format_source(), level, format)
    }

    /// `ID3D11Device::CheckMultisampleQualityLevels`: 1 if a target of the format can have this many samples, and
    /// otherwise 0. The error is `E_FAIL` for a count of 0 or above 32, with which Direct3D stores 0 levels, and
    /// `E_INVALIDARG` for a value that is no format, with which Direct3D stores nothing.
    pub fn check_multisample_quality_levels(&self, format: DxgiFormat, samples: u32) -> Result<u32, HResult> {
        format::quality_levels(self.format_source(), format, samples)
    }

    /// How to create the image of a texture. Fails if Direct3D or the adapter lacks the format with these flags.
    pub fn image_backing(&self, format: DxgiFormat, bind_flags: BindFlags) -> Result<ImageBacking> {
        Ok(ImageBacking::new(self.format_source(), format, bind_flags)?)
    }

    /// How to create a view of an image of this adapter. `UNKNOWN` stands for the texture's own format. Fails if
    /// Direct3D or the adapter lacks the view.
    pub fn view_backing(&self, image: &ImageBacking, format: DxgiFormat, kind: ViewKind) -> Result<ViewBacking> {
        Ok(image.view(self.format_source(), format, kind)?)
    }

    /// The format of the `VkBufferView` of a typed shader resource or unordered-access view.
    pub fn buffer_view_format(&self, format: DxgiFormat, kind: ViewKind) -> Result<vk::Format> {
        Ok(format::buffer_view_format(self.format_source(), format, kind)?)
    }

    /// A single-sampled pass whose views have these formats, and the Vulkan formats that
    /// [`view_backing`](Self::view_backing) gives them. `UNKNOWN` is a slot without a view. The call asks the driver, so
    /// a host that begins many passes keeps each view's [`Attachment`].
    pub fn attachments(&self, colors: &[DxgiFormat], depth_stencil: DxgiFormat) -> Result<Attachments> {
        InvalidField::unless(colors.len() <= MAX_RENDER_TARGETS, "colors", colors, "up to 8 formats")?;
        let depth_stencil = self.attachment(depth_stencil, ViewKind::DepthStencil);
        let mut attachments =
            Attachments::new(None, depth_stencil.map_err(|error| error.within("depth_stencil", None))?);
        for (slot, &format) in colors.iter().enumerate() {
            let color = self.attachment(format, ViewKind::RenderTarget);
            attachments.colors[slot] = color.map_err(|error| error.within("colors", Some(slot)))?;
        }
        Ok(attachments)
    }

    fn attachment(&self, format: DxgiFormat, kind: ViewKind) -> Result<Option<Attachment>, InvalidField> {
        if format == DxgiFormat::UNKNOWN {
            return Ok(None);
        }
        let source = self.format_source();
        let view = ImageBacking::new(source, format, kind.bind_flag())?.view(source, format, kind)?;
        Ok(Some(Attachment::new(format, view.vk_format)))
    }
}
