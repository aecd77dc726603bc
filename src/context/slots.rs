//! The `Set` calls of samplers, shader resources, constant buffers and UAVs. None of them records anything.

use std::sync::Arc;

use ash::vk::ShaderStageFlags;

use super::{Context, Dirty};
use crate::d3d::InvalidField;
use crate::d3d9::{Changes, Seen, State};
use crate::device::{Binding, D3d9Samplers, Public, SamplerClaim, SamplerKind, SamplerState, Shared, check_owner};
use crate::error::Result;
use crate::slots::{ConstantBuffer, RegisterKind, ResourceView, Slot, SlotMask};
use crate::spirv::{PIXEL, VERTEX, stage_index};

/// What the slots of all stages hold.
pub(super) struct SlotContents {
    /// The slots that have changed since the last draw's sets were written.
    pub changed: SlotMask,
    samplers: [Option<Binding<SamplerKind>>; Slot::SAMPLERS],
    /// While the context has a Direct3D 9 state, the samplers of that state take the place of `samplers`.
    pub has_d3d9_samplers: bool,
    d3d9_samplers: D3d9Samplers,
    d3d9_seen: Seen,
    pub constant_buffers: [ConstantBuffer; Slot::CONSTANT_BUFFERS],
    pub views: [ResourceView; Slot::VIEWS],
}

impl SlotContents {
    /// A context gets its slots when it first needs them, so that a host with its own descriptors pays nothing.
    #[inline]
    pub(super) fn of(contents: &mut Option<Box<Self>>) -> &mut Self {
        contents.get_or_insert_with(Self::empty)
    }

    #[cold]
    fn empty() -> Box<Self> {
        Box::new(Self {
            changed: SlotMask::default(),
            samplers: [const { None }; _],
            has_d3d9_samplers: false,
            d3d9_samplers: D3d9Samplers::default(),
            d3d9_seen: Seen::default(),
            constant_buffers: [ConstantBuffer::default(); _],
            views: [ResourceView::default(); _],
        })
    }

    /// The caller has the sets written again.
    pub(super) fn clear(&mut self) {
        self.samplers.fill_with(|| None);
        self.constant_buffers.fill(ConstantBuffer::default());
        self.views.fill(ResourceView::default());
        self.has_d3d9_samplers = false;
    }

    /// `None` for an empty slot.
    #[inline]
    pub(super) fn sampler(&self, slot: Slot) -> Option<&SamplerClaim> {
        if self.has_d3d9_samplers {
            return self.d3d9_samplers.last(d3d9_place(slot)?);
        }
        self.samplers[slot.sampler()].as_ref().map(|state| &state.object().payload)
    }

    /// Takes the samplers of a Direct3D 9 state, and returns whether a slot may have changed.
    #[inline]
    pub(super) fn follow_d3d9(&mut self, state: &State, shared: &Arc<Shared>) -> bool {
        let read = Changes::SAMPLERS | Changes::SAMPLER_READS | Changes::TEXTURES | Changes::TEXTURE_FORMATS;
        let is_first = !std::mem::replace(&mut self.has_d3d9_samplers, true);
        if !state.changes_since(&mut self.d3d9_seen).intersects(read) && !is_first {
            return false;
        }
        let of_stage = |stage| (0..16).map(move |register| Slot::new(RegisterKind::Sampler, stage, register));
        for slot in of_stage(PIXEL).chain(of_stage(VERTEX)) {
            let Some(index) = d3d9_place(slot) else { break };
            let (_, is_new) = self.d3d9_samplers.follow(state, index, shared);
            if is_new || is_first {
                self.changed.insert(slot);
            }
        }
        true
    }
}

/// The place among Direct3D 9's 21 samplers of each sampler slot that has one. The displacement map's sampler has no slot.
#[inline]
fn d3d9_place(slot: Slot) -> Option<usize> {
    const FIRST_OF_VERTEX_SHADER: usize = 17;
    let of_stage = RegisterKind::Sampler.slots() as usize;
    match (slot.sampler() / of_stage, slot.sampler() % of_stage) {
        (PIXEL, register) => Some(register),
        (VERTEX, register @ 0..4) => Some(FIRST_OF_VERTEX_SHADER + register),
        _ => None,
    }
}

/// The slots of a `Set` call. Direct3D drops a call that reaches past the last slot.
#[inline]
pub(crate) fn slot_range(
    kind: RegisterKind,
    stage: ShaderStageFlags,
    first: u32,
    count: usize,
) -> Result<impl Iterator<Item = Slot>, InvalidField> {
    let stage = stage_index(stage)?;
    let end = (first as usize).saturating_add(count);
    let allowed = "at most 14 constant buffers, 128 shader resources, 16 samplers or 64 UAVs";
    InvalidField::unless(end <= kind.slots() as usize, "StartSlot + count", end, allowed)?;
    Ok((first..end as u32).map(move |register| Slot::new(kind, stage, register)))
}

impl Context {
    /// `VSSetSamplers`, `PSSetSamplers` and the others. `None` is Direct3D's default sampler. A binding keeps its state
    /// alive, but takes a `VkSampler` only when a draw uses it.
    #[doc(alias = "VSSetSamplers", alias = "PSSetSamplers")]
    #[inline]
    pub fn set_samplers(
        &mut self,
        stage: ShaderStageFlags,
        first_slot: u32,
        samplers: &[Option<&SamplerState>],
    ) -> Result<()> {
        self.set_samplers_with(stage, first_slot, samplers.len(), |index| samplers[index].map(|state| &state.0))
    }

    #[inline]
    pub(crate) fn set_samplers_with<S: std::ops::Deref<Target = Public<SamplerKind>>>(
        &mut self,
        stage: ShaderStageFlags,
        first_slot: u32,
        count: usize,
        sampler: impl Fn(usize) -> Option<S>,
    ) -> Result<()> {
        let slots = slot_range(RegisterKind::Sampler, stage, first_slot, count)?;
        for state in (0..count).filter_map(&sampler) {
            check_owner(&state.object().shared, &self.shared)?;
        }
        let contents = SlotContents::of(&mut self.slots);
        for (index, slot) in slots.enumerate() {
            let new = sampler(index);
            let bound = &mut contents.samplers[slot.sampler()];
            if bound.as_ref().map(Binding::as_raw) != new.as_deref().map(Public::as_raw) {
                contents.changed.insert(slot);
                self.dirty |= Dirty::SLOTS;
                *bound = new.map(|state| state.retain().0);
            }
        }
        Ok(())
    }

    /// `VSGetSamplers` and the others, for one slot.
    pub fn sampler(&self, stage: ShaderStageFlags, slot: u32) -> Result<Option<SamplerState>> {
        Ok(self.sampler_counted(stage, slot)?.map(|(state, _)| state))
    }

    /// A slot's sampler and its count, as [`rasterizer_state_counted`](Self::rasterizer_state_counted).
    pub fn sampler_counted(&self, stage: ShaderStageFlags, slot: u32) -> Result<Option<(SamplerState, u32)>> {
        let slot = slot_range(RegisterKind::Sampler, stage, slot, 1)?.next();
        let bound =
            self.slots.as_ref().zip(slot).and_then(|(contents, slot)| contents.samplers[slot.sampler()].as_ref());
        Ok(bound.map(Binding::retain).map(|(object, count)| (SamplerState(object), count)))
    }

    /// `VSSetConstantBuffers`, `PSSetConstantBuffers` and the others. [`ConstantBuffer::window`] gives the ranges of
    /// `*SetConstantBuffers1`. After a `DISCARD` has moved a bound buffer, set its slots again.
    ///
    /// # Safety
    /// Whenever a draw is prepared whose shaders use a slot, the slot's range can be a uniform buffer of this device,
    /// and stays so until that draw's submission or recording is done.
    #[doc(alias = "VSSetConstantBuffers", alias = "PSSetConstantBuffers")]
    #[inline]
    pub unsafe fn set_constant_buffers(
        &mut self,
        stage: ShaderStageFlags,
        first_slot: u32,
        buffers: &[ConstantBuffer],
    ) -> Result<()> {
        let slots = slot_range(RegisterKind::ConstantBuffer, stage, first_slot, buffers.len())?;
        for (index, buffer) in buffers.iter().enumerate() {
            buffer.check(&self.shared.caps.limits.slots).map_err(|error| error.within("buffers", Some(index)))?;
        }
        let contents = SlotContents::of(&mut self.slots);
        for (slot, buffer) in slots.zip(buffers) {
            let new = buffer.normalized();
            if std::mem::replace(&mut contents.constant_buffers[slot.constant_buffer()], new) != new {
                contents.changed.insert(slot);
                self.dirty |= Dirty::SLOTS;
            }
        }
        Ok(())
    }

    /// `VSSetShaderResources`, `PSSetShaderResources` and the others. A view whose type or kind of number is not the
    /// shader's counts as an empty slot.
    ///
    /// # Safety
    /// The views are of this device. Whenever a draw is prepared whose shaders use a slot, those shaders can read the
    /// slot's view as it was described, until that draw's submission or recording is done.
    #[doc(alias = "VSSetShaderResources", alias = "PSSetShaderResources")]
    #[inline]
    pub unsafe fn set_shader_resources(
        &mut self,
        stage: ShaderStageFlags,
        first_slot: u32,
        views: &[ResourceView],
    ) -> Result<()> {
        let slots = slot_range(RegisterKind::ShaderResource, stage, first_slot, views.len())?;
        self.set_views(slots.zip(views));
        Ok(())
    }

    /// The UAVs of `OMSetRenderTargetsAndUnorderedAccessViews`, which all stages share. The other slots stay as they are.
    ///
    /// # Safety
    /// As for [`set_shader_resources`](Self::set_shader_resources), and the shaders can write the views.
    #[doc(alias = "OMSetRenderTargetsAndUnorderedAccessViews")]
    pub unsafe fn set_unordered_access_views(&mut self, first_slot: u32, views: &[ResourceView]) -> Result<()> {
        let slots = slot_range(RegisterKind::UnorderedAccess, ShaderStageFlags::FRAGMENT, first_slot, views.len())?;
        self.set_views(slots.zip(views));
        Ok(())
    }

    /// Binds the counters of those UAVs. Each is a view of the four bytes where the host keeps the count.
    ///
    /// # Safety
    /// As for [`set_unordered_access_views`](Self::set_unordered_access_views).
    pub unsafe fn set_uav_counters(&mut self, first_slot: u32, counters: &[ResourceView]) -> Result<()> {
        let slots = slot_range(RegisterKind::UavCounter, ShaderStageFlags::FRAGMENT, first_slot, counters.len())?;
        self.set_views(slots.zip(counters));
        Ok(())
    }

    /// Only the `unsafe` calls that have the host vouch for the views call this.
    #[inline]
    pub(crate) fn set_views<'a>(&mut self, views: impl Iterator<Item = (Slot, &'a ResourceView)>) {
        let contents = SlotContents::of(&mut self.slots);
        for (slot, view) in views {
            let bound = &mut contents.views[slot.view()];
            if bound != view {
                *bound = *view;
                contents.changed.insert(slot);
                self.dirty |= Dirty::SLOTS;
            }
        }
    }
}
