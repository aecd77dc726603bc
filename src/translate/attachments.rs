//! The attachments of a pass, as the host states them and as the translation needs them.

use std::num::NonZeroU32;

use ash::vk;

use super::vk_format::{Channels, can_back_target};
use crate::caps::{Capabilities, VulkanFeatures};
use crate::d3d::{DepthKind, FormatClass, InvalidField, MAX_RENDER_TARGETS, Numeric, ViewFormat};
use crate::state::FormatCode;

/// A bound view: the format that the Direct3D program sees, and the Vulkan format that backs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attachment {
    /// Decides which channels and aspects exist, and the unit of depth bias.
    pub format: ViewFormat,
    /// The format of the image view. It needs the channels or aspects of `format` with at least their precision, and a
    /// render target's needs the same type of number. [`Adapter::attachments`](crate::Adapter::attachments) chooses one.
    pub vk_format: vk::Format,
}

impl Attachment {
    /// Takes a [`DxgiFormat`](crate::d3d::DxgiFormat) or a [`D3d9Format`](crate::d3d::D3d9Format).
    pub fn new(format: impl Into<ViewFormat>, vk_format: vk::Format) -> Self {
        Self::of(format.into(), vk_format)
    }

    /// The same, for constants.
    pub const fn of(format: ViewFormat, vk_format: vk::Format) -> Self {
        Self { format, vk_format }
    }
}

/// The attachments of `vkCmdBeginRendering`, or of a subpass. The default has none.
///
/// With dynamic rendering, `colorAttachmentCount` must reach just past the last bound target, and the depth-stencil
/// view must be bound for each aspect that its Vulkan format has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attachments {
    /// The render targets, by slot.
    pub colors: [Option<Attachment>; MAX_RENDER_TARGETS],
    /// The depth-stencil view.
    pub depth_stencil: Option<Attachment>,
    /// The sample count that all of them have.
    pub samples: u32,
    /// `D3D11_DSV_READ_ONLY_DEPTH`.
    pub read_only_depth: bool,
    /// `D3D11_DSV_READ_ONLY_STENCIL`.
    pub read_only_stencil: bool,
    /// The pass's `renderArea`. Vulkan forbids drawing outside it, so the scissor is kept inside.
    /// [`begin_pass`](crate::Context::begin_pass) refuses `None`. A pipeline does not depend on the area, so the calls
    /// that work ahead of a pass do without it.
    pub render_area: Option<vk::Rect2D>,
    /// The `VkRenderPass`, or `None` with dynamic rendering.
    pub render_pass: Option<RenderPassId>,
    /// The subpass of that.
    pub subpass: u32,
    /// The aspects that shaders read while they are attached. Any but none need
    /// [`FEEDBACK_LOOP_LAYOUT`](crate::VulkanFeatures::FEEDBACK_LOOP_LAYOUT).
    pub feedback_loop: vk::ImageAspectFlags,
}

/// Stands for all `VkRenderPass`es that are compatible with one another, as long as its device lives.
/// [`Device::register_render_pass`](crate::Device::register_render_pass) gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RenderPassId(pub(crate) NonZeroU32);

/// The format and the sample count of each attachment of a subpass. `None` is `VK_ATTACHMENT_UNUSED`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Subpass {
    pub colors: Vec<Option<(vk::Format, u32)>>,
    pub depth_stencil: Option<(vk::Format, u32)>,
}

impl Default for Attachments {
    fn default() -> Self {
        Self::new(None, None)
    }
}

impl Attachments {
    /// A single-sampled pass with up to one render target, in slot 0.
    pub fn new(color: Option<Attachment>, depth_stencil: Option<Attachment>) -> Self {
        let mut colors = [None; MAX_RENDER_TARGETS];
        colors[0] = color;
        Self {
            colors,
            depth_stencil,
            samples: 1,
            read_only_depth: false,
            read_only_stencil: false,
            render_area: None,
            render_pass: None,
            subpass: 0,
            feedback_loop: vk::ImageAspectFlags::empty(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub numeric: Numeric,
    pub alpha: bool,
    pub blendable: bool,
    /// Whether the format has only alpha, and its backing stores that in red.
    pub alpha_in_red: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DepthBuffer {
    /// As Direct3D sees it.
    pub kind: DepthKind,
    /// As Vulkan stores it.
    pub backing: DepthKind,
    pub stencil: bool,
    pub read_only_depth: bool,
    pub read_only_stencil: bool,
}

/// Checked attachments.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pass {
    pub targets: [Option<Target>; MAX_RENDER_TARGETS],
    pub color_formats: [FormatCode; MAX_RENDER_TARGETS],
    /// With a render pass, that of the subpass.
    pub color_count: u8,
    pub depth: Option<DepthBuffer>,
    pub depth_format: FormatCode,
    pub stencil_format: FormatCode,
    /// 0 with dynamic rendering.
    pub render_pass: u32,
    pub subpass: u32,
    pub feedback_loop: u8,
    pub has_attachments: bool,
    pub samples: u8,
}

/// How a Vulkan format stores depth, and whether it has stencil.
fn depth_backing(format: vk::Format) -> Option<(DepthKind, bool)> {
    Some(match format {
        vk::Format::D16_UNORM => (DepthKind::Unorm { bits: 16 }, false),
        vk::Format::D16_UNORM_S8_UINT => (DepthKind::Unorm { bits: 16 }, true),
        vk::Format::X8_D24_UNORM_PACK32 => (DepthKind::Unorm { bits: 24 }, false),
        vk::Format::D24_UNORM_S8_UINT => (DepthKind::Unorm { bits: 24 }, true),
        vk::Format::D32_SFLOAT => (DepthKind::Float, false),
        vk::Format::D32_SFLOAT_S8_UINT => (DepthKind::Float, true),
        _ => return None,
    })
}

impl Pass {
    pub(crate) fn new(
        attachments: &Attachments,
        caps: &Capabilities,
        features: impl Fn(vk::Format) -> vk::FormatFeatureFlags,
    ) -> Result<Self, InvalidField> {
        let samples = attachments.samples;
        InvalidField::unless(samples.is_power_of_two() && samples <= 32, "samples", samples, "1, 2, 4, 8, 16 or 32")?;
        if let Some(area @ vk::Rect2D { offset, extent }) = attachments.render_area {
            let fits = |start: i32, size: u32| start >= 0 && start.checked_add_unsigned(size).is_some();
            let valid = fits(offset.x, extent.width) && fits(offset.y, extent.height);
            InvalidField::unless(valid, "render_area", area, "a rectangle whose edges are from 0 to 2147483647")?;
        }
        let (looped, known) = (
            attachments.feedback_loop,
            vk::ImageAspectFlags::COLOR | vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL,
        );
        InvalidField::unless(known.contains(looped), "feedback_loop", looped, "COLOR, DEPTH and STENCIL")?;
        let can_loop = looped.is_empty() || caps.has(VulkanFeatures::FEEDBACK_LOOP_LAYOUT);
        InvalidField::unless(can_loop, "feedback_loop", looped, "no aspect without attachmentFeedbackLoopLayout")?;
        let mut pass = Self { samples: samples as u8, feedback_loop: looped.as_raw() as u8, ..Self::default() };
        for (slot, color) in attachments.colors.iter().enumerate() {
            let Some(color) = color else { continue };
            let in_range = slot < caps.limits.max_color_attachments as usize;
            let target = InvalidField::unless(in_range, "slot", slot, "below maxColorAttachments")
                .and_then(|()| target(color, features(color.vk_format)));
            pass.targets[slot] = Some(target.map_err(|error| error.within("colors", Some(slot)))?);
            pass.color_formats[slot] = FormatCode::of(color.vk_format);
            pass.color_count = slot as u8 + 1;
        }
        if let Some(view) = &attachments.depth_stencil {
            pass.bind_depth(view, attachments, features(view.vk_format))
                .map_err(|error| error.within("depth_stencil", None))?;
        }
        pass.has_attachments = pass.color_count > 0 || pass.depth.is_some();
        if !pass.has_attachments {
            pass.samples = 1;
        }
        Ok(pass)
    }

    /// Takes on the render pass that the attachments name, if they are those of this subpass.
    pub(crate) fn enter(&mut self, attachments: &Attachments, subpass: &Subpass) -> Result<(), InvalidField> {
        let count = subpass.colors.len();
        InvalidField::unless(
            count <= MAX_RENDER_TARGETS,
            "subpass",
            attachments.subpass,
            "one with up to 8 colour attachments",
        )?;
        let check = |view: Option<Attachment>, expected: Option<(vk::Format, u32)>| {
            let stated = view.map(|view| (view.vk_format, attachments.samples));
            let value = format_args!("{stated:?} where the subpass has {expected:?}");
            InvalidField::unless(stated == expected, "vk_format and samples", value, "those of the subpass")
        };
        for (slot, &color) in attachments.colors.iter().enumerate() {
            check(color, subpass.colors.get(slot).copied().flatten())
                .map_err(|error| error.within("colors", Some(slot)))?;
        }
        check(attachments.depth_stencil, subpass.depth_stencil).map_err(|error| error.within("depth_stencil", None))?;
        self.render_pass = attachments.render_pass.map_or(0, |id| id.0.get());
        (self.subpass, self.color_count) = (attachments.subpass, count as u8);
        Ok(())
    }

    /// Fails unless there can be a pipeline for it.
    pub(crate) fn check_drawable(&self, caps: &Capabilities) -> Result<(), InvalidField> {
        let drawable = self.render_pass != 0 || caps.has(VulkanFeatures::DYNAMIC_RENDERING);
        InvalidField::unless(drawable, "render_pass", None::<RenderPassId>, "a render pass, as dynamicRendering is off")
    }

    fn bind_depth(
        &mut self,
        view: &Attachment,
        all: &Attachments,
        features: vk::FormatFeatureFlags,
    ) -> Result<(), InvalidField> {
        let Some(FormatClass::Depth { kind, stencil }) = view.format.class() else {
            return Err(InvalidField::new("format", view.format, "a depth format"));
        };
        let fits = |&(backing, has_stencil): &(DepthKind, bool)| {
            let precise = match (kind, backing) {
                (_, DepthKind::Float) => true,
                (DepthKind::Unorm { bits }, DepthKind::Unorm { bits: stored }) => bits <= stored,
                (DepthKind::Float, DepthKind::Unorm { .. }) => false,
            };
            precise && (has_stencil || !stencil) && features.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT)
        };
        let Some((backing, has_stencil)) = depth_backing(view.vk_format).filter(fits) else {
            let allowed = "a depth format of this device with the Direct3D format's aspects and precision";
            return Err(InvalidField::new("vk_format", view.vk_format, allowed));
        };
        let Attachments { read_only_depth, read_only_stencil, .. } = *all;
        self.depth = Some(DepthBuffer { kind, backing, stencil, read_only_depth, read_only_stencil });
        self.depth_format = FormatCode::of(view.vk_format);
        self.stencil_format = if has_stencil { self.depth_format } else { FormatCode::default() };
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn has_attachments(&self) -> bool {
        self.has_attachments
    }

    /// Whether a 24-bit depth buffer is stored as floats.
    pub(crate) fn has_d24_on_float(&self) -> bool {
        self.depth.is_some_and(|depth| depth.kind != DepthKind::Float && depth.backing == DepthKind::Float)
    }
}

fn target(view: &Attachment, features: vk::FormatFeatureFlags) -> Result<Target, InvalidField> {
    let Some(FormatClass::Color { numeric, alpha }) = view.format.class() else {
        return Err(InvalidField::new("format", view.format, "a render-target format"));
    };
    let renderable = features.contains(vk::FormatFeatureFlags::COLOR_ATTACHMENT);
    InvalidField::unless(renderable, "vk_format", view.vk_format, "a colour attachment format of this device")?;
    let allowed = "a format with the Direct3D format's channels, precision and type of number";
    InvalidField::unless(can_back_target(view.format, view.vk_format), "vk_format", view.vk_format, allowed)?;
    Ok(Target {
        numeric,
        alpha,
        blendable: features.contains(vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND),
        alpha_in_red: view.format.is_alpha_only() && !Channels::of(view.vk_format).has_alpha(),
    })
}
