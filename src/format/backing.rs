//! The `VkImage` of a texture with a DXGI format, and the views of textures and buffers.

use ash::vk::{self, Format as Vk, FormatFeatureFlags as Features, ImageAspectFlags as Aspects};

use super::source::{FormatSource, Letters, swizzle};
use super::twins::{depth_candidates, stand_in, twin, twin_letters};
use crate::d3d::{BindFlags, DxgiFormat, FormatClass, InvalidField, Plane, ViewKind};

/// The formats of an image's views: five of a family, and the three that take a texel as one word.
const MAX_VIEW_FORMATS: usize = 8;

/// How to create the `VkImage` of a texture, with optimal tiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageBacking {
    /// The image's format.
    pub vk_format: Vk,
    /// `MUTABLE_FORMAT` if views can have other formats, and `EXTENDED_USAGE` if only those have some of the usage. The
    /// host adds the flags of a cube or a volume.
    pub flags: vk::ImageCreateFlags,
    /// The usage that the bind flags need, and transfers in both directions.
    pub usage: vk::ImageUsageFlags,
    /// The aspects of `vk_format`.
    pub aspects: Aspects,
    /// The sample counts of a 2D image with these flags and this usage.
    pub sample_counts: vk::SampleCountFlags,
    /// The image's own format comes first, and `UNDEFINED` fills the rest.
    pub(crate) view_formats: [Vk; MAX_VIEW_FORMATS],
    texture: Texture,
}

/// How to create a `VkImageView`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ViewBacking {
    /// The view's format.
    pub vk_format: Vk,
    /// The swizzle, which is the identity unless shaders read the view.
    pub components: vk::ComponentMapping,
    /// The aspects of the view's subresource range.
    pub aspects: Aspects,
    /// The view's one usage, for `VkImageViewUsageCreateInfo`. The view's format need not allow the image's others.
    pub usage: vk::ImageUsageFlags,
}

/// What Direct3D says of a texture, and the Vulkan format of its depth if it stores any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Texture {
    format: DxgiFormat,
    bind_flags: BindFlags,
    depth: Option<(Vk, Aspects)>,
}

/// The feature that a view's format needs, and the usage that its image needs.
fn needs(kind: ViewKind) -> (Features, vk::ImageUsageFlags) {
    use vk::ImageUsageFlags as Usage;
    match kind {
        ViewKind::ShaderResource => (Features::SAMPLED_IMAGE, Usage::SAMPLED),
        ViewKind::RenderTarget => (Features::COLOR_ATTACHMENT, Usage::COLOR_ATTACHMENT),
        ViewKind::DepthStencil => (Features::DEPTH_STENCIL_ATTACHMENT, Usage::DEPTH_STENCIL_ATTACHMENT),
        ViewKind::UnorderedAccess => (Features::STORAGE_IMAGE, Usage::STORAGE),
    }
}

/// The backing of a typed colour format. The backing does not depend on the use, so that all textures of one format can
/// be copied to one another.
fn color_backing(source: &dyn FormatSource, format: DxgiFormat) -> Option<(Vk, &'static Letters)> {
    let candidates = twin(format).map(|twin| (twin, twin_letters(format))).into_iter();
    candidates.chain(stand_in(format)).find(|&(candidate, _)| !source.features(candidate).is_empty())
}

/// The backing of a depth-stencil view's format, and its aspects.
fn depth_backing(source: &dyn FormatSource, format: DxgiFormat) -> Option<(Vk, Aspects)> {
    let backing = source.first_with(depth_candidates(format), Features::DEPTH_STENCIL_ATTACHMENT)?;
    let has_stencil = matches!(format.class(), Some(FormatClass::Depth { stencil: true, .. }));
    Some((backing, if has_stencil { Aspects::DEPTH | Aspects::STENCIL } else { Aspects::DEPTH }))
}

impl Texture {
    /// `None` if the device cannot have this view, which Direct3D allows.
    fn view(&self, source: &dyn FormatSource, format: DxgiFormat, kind: ViewKind) -> Option<ViewBacking> {
        let is_read = kind == ViewKind::ShaderResource;
        let (vk_format, letters, aspects) = match self.depth {
            Some((backing, aspects)) if !is_read => (backing, b"RGBA", aspects),
            // A view of a depth image has the image's format (VUID-VkImageViewCreateInfo-image-01761), so no integer
            // view can read the bits of depth.
            Some((backing, _)) => match format.plane()? {
                Plane::Depth => (backing, b"RGBA", Aspects::DEPTH),
                // Vulkan leaves a swizzle of ONE undefined on stencil, whose alpha is 1 anyway.
                Plane::Stencil => (backing, b"0R0A", Aspects::STENCIL),
            },
            None if is_read => {
                color_backing(source, format).map(|(backing, letters)| (backing, letters, Aspects::COLOR))?
            }
            // Attachments and storage images have no swizzle (VUID-VkFramebufferCreateInfo-pAttachments-00884,
            // VUID-VkWriteDescriptorSet-descriptorType-00336), so only the twin will do.
            None => (twin(format)?, b"RGBA", Aspects::COLOR),
        };

        let ((feature, usage), [r, g, b, a]) = (needs(kind), swizzle(letters));
        let view = ViewBacking { vk_format, components: vk::ComponentMapping { r, g, b, a }, aspects, usage };
        source.features(vk_format).contains(feature).then_some(view)
    }

    /// The image's format, and whether that has all the features that the bind flags need.
    fn image_format(&self, source: &dyn FormatSource) -> Option<(Vk, bool)> {
        if let Some((backing, _)) = self.depth {
            return Some((backing, true));
        }
        let needed = self.bind_flags.view_kinds().fold(Features::empty(), |all, kind| all | needs(kind).0);
        let members = self.format.view_formats(ViewKind::ShaderResource);
        let candidates: Vec<_> = members.filter_map(|member| Some(color_backing(source, member)?.0)).collect();
        let complete = source.first_with(&candidates, needed);
        Some((complete.or(candidates.first().copied())?, complete.is_some()))
    }

    /// `None` if the device cannot have this texture, which Direct3D allows.
    fn image(self, source: &dyn FormatSource) -> Option<ImageBacking> {
        let (vk_format, is_complete) = self.image_format(source)?;

        let mut usage = vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST;
        let mut formats = vec![vk_format];
        for kind in self.bind_flags.view_kinds() {
            let mut views = self.format.view_formats(kind).filter_map(|view| self.view(source, view, kind)).peekable();
            usage |= views.peek()?.usage;
            for view in views {
                if !formats.contains(&view.vk_format) {
                    formats.push(view.vk_format);
                }
            }
        }

        let mut flags = vk::ImageCreateFlags::empty();
        if formats.len() > 1 {
            flags |= vk::ImageCreateFlags::MUTABLE_FORMAT;
        }
        if !is_complete {
            flags |= vk::ImageCreateFlags::EXTENDED_USAGE;
        }

        let sample_counts = source.sample_counts(vk_format, vk::ImageType::TYPE_2D, usage, flags);
        (!sample_counts.is_empty()).then(|| ImageBacking {
            vk_format,
            flags,
            usage,
            aspects: self.depth.map_or(Aspects::COLOR, |(_, aspects)| aspects),
            sample_counts,
            view_formats: std::array::from_fn(|index| formats.get(index).copied().unwrap_or_default()),
            texture: self,
        })
    }
}

impl ImageBacking {
    pub(crate) fn new(
        source: &dyn FormatSource,
        format: DxgiFormat,
        bind_flags: BindFlags,
    ) -> Result<Self, InvalidField> {
        format.check_texture(bind_flags)?;
        let lacking = || {
            let value = format_args!("{format:?} with {bind_flags}");
            InvalidField::new("Format", value, "a format that this adapter has for these bind flags")
        };

        let depth = format.depth_format(bind_flags).map(|depth| depth_backing(source, depth).ok_or_else(lacking));
        Texture { format, bind_flags, depth: depth.transpose()? }.image(source).ok_or_else(lacking)
    }

    /// The formats of the image and of all its views, for `VkImageFormatListCreateInfo`. With that list a driver can
    /// keep a mutable image compressed.
    pub fn view_formats(&self) -> &[Vk] {
        &self.view_formats[..self.view_formats.iter().take_while(|&&format| format != Vk::UNDEFINED).count()]
    }

    /// `UNKNOWN` stands for the texture's own format.
    pub(crate) fn view(
        &self,
        source: &dyn FormatSource,
        format: DxgiFormat,
        kind: ViewKind,
    ) -> Result<ViewBacking, InvalidField> {
        let Texture { format: own, bind_flags, .. } = self.texture;
        let value = format_args!("{bind_flags} for {kind:?}");
        InvalidField::unless(bind_flags.contains(kind.bind_flag()), "BindFlags", value, "the flag of the view's kind")?;

        let format = if format == DxgiFormat::UNKNOWN { own } else { format };
        let refuse = |allowed| InvalidField::new("Format", format_args!("{format:?} for {kind:?} of {own:?}"), allowed);
        if !own.view_formats(kind).any(|allowed| allowed == format) {
            return Err(refuse(
                "a typed texture's own format, or a member of a typeless one's family that suits the view",
            ));
        }
        self.texture.view(source, format, kind).ok_or_else(|| refuse("a format that this adapter has for the view"))
    }
}

/// The format of the `VkBufferView` of a typed buffer.
pub(crate) fn buffer_view_format(
    source: &dyn FormatSource,
    format: DxgiFormat,
    kind: ViewKind,
) -> Result<Vk, InvalidField> {
    let feature = match kind {
        ViewKind::ShaderResource => Features::UNIFORM_TEXEL_BUFFER,
        ViewKind::UnorderedAccess => Features::STORAGE_TEXEL_BUFFER,
        _ => return Err(InvalidField::new("kind", kind, "a shader resource or unordered-access view")),
    };
    let twin = twin(format).filter(|_| format.is_for_buffers() && format.suits(kind));
    let twin = twin.filter(|&twin| source.properties(twin).buffer_features.contains(feature));
    twin.ok_or_else(|| InvalidField::new("Format", format, "a format that this adapter has for this view of a buffer"))
}
