//! From the contents of slots to descriptors.

use ash::vk::{self, Handle};

use super::slots::SlotContents;
use super::use_sampler;
use crate::caps::Feature;
use crate::device::{Recording, SamplerClaim, Shared};
use crate::error::{Error, Result};
use crate::slots::{ConstantBuffer, Descriptor, DescriptorData, ResourceView, Sampled, Slot, Texture};
use crate::translate::Scalar;

/// What one draw's descriptors are made from.
pub(super) struct Sources<'a> {
    pub contents: &'a SlotContents,
    pub shared: &'a Shared,
    pub recording: Option<&'a Recording>,
    pub submission: u64,
}

impl Sources<'_> {
    /// `empty` is what the descriptor holds while its slot is empty.
    #[inline]
    pub(super) fn data(&self, descriptor: &Descriptor, empty: DescriptorData) -> Result<DescriptorData> {
        Ok(match descriptor {
            Descriptor::Constants { slot, exceeds_limit } => self.constants(*slot, *exceeds_limit)?.unwrap_or(empty),
            Descriptor::Buffer { slot, .. } => self.contents.views[slot.view()].range().unwrap_or(empty),
            Descriptor::Texels(texture) => self.view(texture)?.map_or(empty, ResourceView::texels),
            Descriptor::Image(texture) => self.view(texture)?.map_or(empty, ResourceView::image),
            Descriptor::Sampler { slot, is_compared, textures } => empty.with_sampler(match &**textures {
                [texture] => self.sampler(*slot, *is_compared, texture, self.view(texture)?)?,
                _ => self.shared_sampler(*slot, *is_compared, textures)?,
            }),
            Descriptor::Combined { texture, sampler } => {
                let view = self.view(texture)?;
                view.map_or(empty, ResourceView::image).with_sampler(self.sampler(
                    *sampler,
                    texture.is_compared,
                    texture,
                    view,
                )?)
            }
        })
    }

    #[inline]
    fn constants(&self, slot: Slot, exceeds_limit: bool) -> Result<Option<DescriptorData>> {
        let ConstantBuffer { buffer, offset, size } = self.contents.constant_buffers[slot.constant_buffer()];
        let limit = self.shared.caps.limits.slots.max_constant_bytes;
        if exceeds_limit && size > limit {
            let reason = "the shader reads a constant buffer that is larger than maxUniformBufferRange";
            return Err(Error::Unavailable { feature: Feature::SlotCount, reason });
        }
        Ok((!buffer.is_null()).then(|| DescriptorData::buffer(buffer, offset, size.min(limit))))
    }

    /// The slot's view, unless the slot counts as empty for this declaration.
    #[inline]
    fn view(&self, texture: &Texture) -> Result<Option<&ResourceView>> {
        let view = &self.contents.views[texture.slot.view()];
        if !view.has_type(texture.image) {
            return Ok(None);
        }
        if !texture.is_compared || view.can_be(Sampled::COMPARED_HERE) {
            return Ok(Some(view));
        }
        // Direct3D compares two colour formats too. For any other it leaves the result undefined.
        if view.can_be(Sampled::COMPARED) {
            let reason = "the device compares only depth formats: give the texture a depth image";
            return Err(Error::Unavailable { feature: Feature::ColorComparison, reason });
        }
        Ok(None)
    }

    /// A slot's sampler, for the view that a texture has. Most samplers are the same for every view, and are held for the
    /// submission already.
    #[inline(always)]
    fn sampler(
        &self,
        slot: Slot,
        is_compared: bool,
        texture: &Texture,
        view: Option<&ResourceView>,
    ) -> Result<vk::Sampler> {
        let Some(view) = view else { return self.sampler_for_nothing(is_compared) };
        let claim = self.contents.sampler(slot).unwrap_or_else(|| self.shared.default_sampler(is_compared));
        let suits_view = view.can_be(Sampled::FILTERED) && !claim.has_border();
        match claim.held_for(self.submission) {
            Some(sampler) if suits_view && self.recording.is_none() => Ok(sampler),
            _ => self.sampler_for_view(claim, texture, view),
        }
    }

    #[inline(never)]
    fn sampler_for_view(&self, claim: &SamplerClaim, texture: &Texture, view: &ResourceView) -> Result<vk::Sampler> {
        let is_filtered = view.can_be(Sampled::FILTERED);
        // Direct3D gathers integers but never filters them, so only floats lose anything.
        if !is_filtered && claim.needs_filtering() && texture.image.scalar == Scalar::Float {
            self.shared.note(Feature::TextureFiltering.into());
        }
        use_sampler(claim.variant(&view.texture(), is_filtered), self.recording, self.shared, self.submission)
    }

    /// An empty slot reads 0 whatever the sampler is. The default sampler has no border, and its comparison gives 0.
    #[cold]
    fn sampler_for_nothing(&self, is_compared: bool) -> Result<vk::Sampler> {
        let claim = self.shared.default_sampler(is_compared).variant(&Default::default(), false);
        use_sampler(claim, self.recording, self.shared, self.submission)
    }

    /// The sampler for several textures that could not each get a descriptor. A view that cannot be filtered goes first,
    /// because Vulkan forbids a linear filter for it (VUID-vkCmdDraw-magFilter-04553).
    #[cold]
    fn shared_sampler(&self, slot: Slot, is_compared: bool, textures: &[Texture]) -> Result<vk::Sampler> {
        let mut chosen = None;
        let mut is_exact = true;
        for texture in textures {
            let Some(view) = self.view(texture)? else {
                is_exact &= self.contents.sampler(slot).is_none_or(|claim| !claim.has_border());
                continue;
            };
            let sampler = self.sampler(slot, is_compared, texture, Some(view))?;
            is_exact &= chosen.is_none_or(|chosen| chosen == sampler);
            if chosen.is_none() || !view.can_be(Sampled::FILTERED) {
                chosen = Some(sampler);
            }
        }
        if !is_exact && chosen.is_some() {
            self.shared.note(Feature::SharedSamplers.into());
        }
        chosen.map_or_else(|| self.sampler_for_nothing(is_compared), Ok)
    }
}
