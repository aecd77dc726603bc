//! What a host puts into slots: views of its images and buffers, and ranges of constants.

use ash::vk::{self, Handle};

use super::data::DescriptorData;
use crate::caps::{COMPARED_COLOR_FORMATS, SlotLimits};
use crate::d3d::InvalidField;
use crate::spirv::{ImageType, Shape};
use crate::translate::{Scalar, TextureView};

/// `D3D11_REQ_CONSTANT_BUFFER_ELEMENT_COUNT`.
const MAX_CONSTANTS: u32 = 4096;
const CONSTANT_BYTES: u64 = 16;

/// What a constant buffer slot holds: a range of a buffer. The default is an empty slot, and so is a size of 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct ConstantBuffer {
    /// The buffer, or null.
    pub buffer: vk::Buffer,
    /// Where the constants start: a multiple of `minUniformBufferOffsetAlignment`.
    pub offset: u64,
    /// How many bytes there are. `VK_WHOLE_SIZE` is refused. A shader can read the first 65,536.
    pub size: u64,
}

impl ConstantBuffer {
    /// A range of a buffer, in bytes.
    pub const fn new(buffer: vk::Buffer, offset: u64, size: u64) -> Self {
        Self { buffer, offset, size }
    }

    /// The part that `*SetConstantBuffers1` binds with this `pFirstConstant` and `pNumConstants`. Both are multiples of
    /// 16, and the part may reach past the end.
    pub fn window(self, first_constant: u32, constant_count: u32) -> Result<Self, InvalidField> {
        InvalidField::unless(first_constant.is_multiple_of(16), "FirstConstant", first_constant, "a multiple of 16")?;
        let is_valid = constant_count.is_multiple_of(16) && constant_count <= MAX_CONSTANTS;
        InvalidField::unless(is_valid, "NumConstants", constant_count, "a multiple of 16, up to 4096")?;
        self.check_size()?;
        let skipped = u64::from(first_constant) * CONSTANT_BYTES;
        let size = self.size.saturating_sub(skipped).min(u64::from(constant_count) * CONSTANT_BYTES);
        Ok(Self { buffer: self.buffer, offset: self.offset.saturating_add(skipped), size })
    }

    #[inline]
    fn check_size(&self) -> Result<(), InvalidField> {
        let is_known = self.size != vk::WHOLE_SIZE || self.buffer.is_null();
        InvalidField::unless(is_known, "size", self.size, "the number of bytes, not VK_WHOLE_SIZE")
    }

    /// The offset has to be aligned (VUID-VkWriteDescriptorSet-descriptorType-00327).
    #[inline]
    pub(crate) fn check(&self, limits: &SlotLimits) -> Result<(), InvalidField> {
        let is_aligned = self.offset & (limits.constant_alignment - 1) == 0 || self.buffer.is_null();
        InvalidField::unless(is_aligned, "offset", self.offset, "a multiple of minUniformBufferOffsetAlignment")?;
        self.check_size()
    }

    /// The same range without what no shader can read. Every empty range becomes the default.
    #[inline]
    pub(crate) fn normalized(self) -> Self {
        if self.buffer.is_null() || self.size == 0 {
            return Self::default();
        }
        Self { size: self.size.min(u64::from(MAX_CONSTANTS) * CONSTANT_BYTES), ..self }
    }
}

/// A host's shader resource view or unordered access view, in Vulkan's terms.
///
/// It has an image view, or else a buffer view, a range of a buffer, or both of those. A shader takes the buffer view if
/// it declares a texel buffer, and the range if it declares a storage buffer.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ResourceViewDesc {
    /// The view of an image, or null.
    pub image_view: vk::ImageView,
    /// The type of `image_view`.
    pub view_type: vk::ImageViewType,
    /// The layout that the image is in at each draw that reads the view.
    pub layout: vk::ImageLayout,
    /// Whether the image has more than one sample.
    pub multisampled: bool,
    /// The format, the swizzle and the aspect of `image_view`, or the format of `buffer_view`.
    pub texture: TextureView,
    /// The view of a buffer, or null.
    pub buffer_view: vk::BufferView,
    /// A range of a buffer. Its offset is a multiple of `minStorageBufferOffsetAlignment`.
    pub buffer: vk::DescriptorBufferInfo,
}

impl ResourceViewDesc {
    /// A view of an image with one sample.
    pub fn image(
        view: vk::ImageView,
        view_type: vk::ImageViewType,
        layout: vk::ImageLayout,
        texture: TextureView,
    ) -> Self {
        Self { image_view: view, view_type, layout, texture, ..Self::default() }
    }

    /// A view of a typed buffer.
    pub fn texels(view: vk::BufferView, format: vk::Format) -> Self {
        Self { buffer_view: view, texture: TextureView::new(format, Default::default()), ..Self::default() }
    }

    /// A view of a raw or structured buffer.
    pub fn buffer(buffer: vk::Buffer, offset: u64, size: u64) -> Self {
        Self { buffer: vk::DescriptorBufferInfo { buffer, offset, range: size }, ..Self::default() }
    }

    fn image_shape(&self) -> Result<Shape, InvalidField> {
        use vk::ImageViewType as Type;
        let has_buffer = !self.buffer_view.is_null() || !self.buffer.buffer.is_null();
        InvalidField::unless(!has_buffer, "image_view", self.image_view, "null beside a buffer or a buffer view")?;
        let is_readable = !matches!(self.layout, vk::ImageLayout::UNDEFINED | vk::ImageLayout::PREINITIALIZED);
        InvalidField::unless(is_readable, "layout", self.layout, "a layout in which a shader can read the image")?;
        Ok(match (self.view_type, self.multisampled) {
            (Type::TYPE_1D, false) => Shape::Line,
            (Type::TYPE_1D_ARRAY, false) => Shape::LineArray,
            (Type::TYPE_2D, false) => Shape::Plane,
            (Type::TYPE_2D_ARRAY, false) => Shape::PlaneArray,
            (Type::TYPE_2D, true) => Shape::Multisampled,
            (Type::TYPE_2D_ARRAY, true) => Shape::MultisampledArray,
            (Type::TYPE_3D, false) => Shape::Volume,
            (Type::CUBE, false) => Shape::Cube,
            (Type::CUBE_ARRAY, false) => Shape::CubeArray,
            (other, _) => {
                return Err(InvalidField::new("view_type", other, "a VkImageViewType, and 2D if multisampled"));
            }
        })
    }

    fn check_range(&self, limits: &SlotLimits) -> Result<(), InvalidField> {
        let vk::DescriptorBufferInfo { offset, range, .. } = self.buffer;
        let allowed = "a multiple of minStorageBufferOffsetAlignment";
        InvalidField::unless(offset.is_multiple_of(limits.storage_alignment), "buffer.offset", offset, allowed)?;
        let fits = (1..=limits.max_storage_bytes).contains(&range);
        InvalidField::unless(fits, "buffer.range", range, "1 to maxStorageBufferRange bytes")
    }
}

/// What a shader resource slot or a UAV slot holds. The default is an empty slot.
///
/// It is a checked copy of a [`ResourceViewDesc`], from
/// [`Device::create_resource_view`](crate::Device::create_resource_view). It owns nothing, so keep one beside each of
/// your views.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct ResourceView {
    /// A `VkImageView` or a `VkBufferView`.
    handle: u64,
    buffer: u64,
    offset: u64,
    size: u64,
    format: i32,
    layout: i32,
    swizzle: [u8; 4],
    /// The `type_number` of the declarations that can read `handle`, or 0.
    image_type: u16,
    sampled: Sampled,
}

/// How a view can be sampled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Sampled(u16);

bitflags::bitflags! {
    impl Sampled: u16 {
        /// With a linear filter.
        const FILTERED = 1;
        /// With a `Dref`, in Direct3D.
        const COMPARED = 1 << 1;
        /// With a `Dref`, on this device.
        const COMPARED_HERE = 1 << 2;
        const STENCIL = 1 << 3;
    }
}

#[inline]
fn type_number(image: ImageType) -> u16 {
    (1 + image.shape as u16) << u8::BITS | image.scalar as u16
}

impl ResourceView {
    /// `features` are those of the description's format, which the device knows.
    pub(crate) fn new(
        desc: &ResourceViewDesc,
        features: vk::FormatFeatureFlags,
        limits: &SlotLimits,
    ) -> Result<Self, InvalidField> {
        let mut view = Self::default();
        if !desc.buffer.buffer.is_null() {
            desc.check_range(limits)?;
            (view.buffer, view.offset, view.size) =
                (desc.buffer.buffer.as_raw(), desc.buffer.offset, desc.buffer.range);
        }
        let (handle, shape) = match (desc.image_view.as_raw(), desc.buffer_view.as_raw()) {
            (0, 0) => return Ok(view),
            (0, buffer_view) => (buffer_view, Shape::Texels),
            (image_view, _) => (image_view, desc.image_shape()?),
        };
        let texture @ TextureView { format, components, stencil } = desc.texture;
        let scalar = texture.scalar();
        let is_depth = texture.is_depth_or_stencil() && scalar == Scalar::Float;
        let compared_color = COMPARED_COLOR_FORMATS.iter().position(|&other| other == format);
        let is_filtered = features.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR);

        let mut sampled = Sampled::empty();
        sampled.set(Sampled::FILTERED, is_filtered && scalar == Scalar::Float);
        sampled.set(Sampled::COMPARED, is_depth || compared_color.is_some());
        sampled
            .set(Sampled::COMPARED_HERE, is_depth || compared_color.is_some_and(|index| limits.compares_color[index]));
        sampled.set(Sampled::STENCIL, stencil);
        Ok(Self {
            handle,
            format: format.as_raw(),
            layout: desc.layout.as_raw(),
            swizzle: [components.r, components.g, components.b, components.a].map(|source| source.as_raw() as u8),
            image_type: type_number(ImageType { shape, scalar }),
            sampled,
            ..view
        })
    }

    /// Whether a shader that declares this type can read the view (VUID-vkCmdDraw-viewType-07752 and -format-07753).
    #[inline]
    pub(crate) fn has_type(&self, image: ImageType) -> bool {
        self.image_type == type_number(image)
    }

    #[inline]
    pub(crate) fn can_be(&self, sampled: Sampled) -> bool {
        self.sampled.contains(sampled)
    }

    #[inline]
    pub(crate) fn image(&self) -> DescriptorData {
        DescriptorData::image(vk::ImageView::from_raw(self.handle), vk::ImageLayout::from_raw(self.layout))
    }

    #[inline]
    pub(crate) fn texels(&self) -> DescriptorData {
        DescriptorData::texels(vk::BufferView::from_raw(self.handle))
    }

    #[inline]
    pub(crate) fn range(&self) -> Option<DescriptorData> {
        (self.buffer != 0).then(|| DescriptorData::buffer(vk::Buffer::from_raw(self.buffer), self.offset, self.size))
    }

    pub(crate) fn texture(&self) -> TextureView {
        let swizzle = self.swizzle.map(|source| vk::ComponentSwizzle::from_raw(source.into()));
        let stencil = self.can_be(Sampled::STENCIL);
        TextureView { stencil, ..TextureView::swizzled(vk::Format::from_raw(self.format), swizzle) }
    }
}
