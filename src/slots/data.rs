//! One descriptor's contents, as an update template reads them.

use ash::vk::{self, Handle};
use bytemuck::{Pod, Zeroable};

/// A `VkDescriptorImageInfo`, a `VkDescriptorBufferInfo` or a `VkBufferView`. Unused bytes are zero, so that equal
/// descriptors have equal bytes.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct DescriptorData([u64; 3]);

impl DescriptorData {
    /// The sampler is left null.
    #[inline]
    pub(crate) fn image(view: vk::ImageView, layout: vk::ImageLayout) -> Self {
        Self([0, view.as_raw(), bytemuck::cast([layout.as_raw(), 0])])
    }

    #[inline]
    pub(crate) fn buffer(buffer: vk::Buffer, offset: u64, range: u64) -> Self {
        Self([buffer.as_raw(), offset, range])
    }

    #[inline]
    pub(crate) fn texels(view: vk::BufferView) -> Self {
        Self([view.as_raw(), 0, 0])
    }

    #[inline]
    pub(crate) fn with_sampler(self, sampler: vk::Sampler) -> Self {
        let Self([_, view, layout]) = self;
        Self([sampler.as_raw(), view, layout])
    }
}
