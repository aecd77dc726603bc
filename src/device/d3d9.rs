//! Direct3D 9's state on a device, and the `VkSampler`s of its samplers.

use std::sync::Arc;

use ash::vk;
use foldhash::HashMap;

use super::sampler::SamplerClaim;
use super::{Device, Shared};
use crate::d3d::{InvalidField, Key, TextureAddressMode};
use crate::d3d9::{InvalidCall, Options, SAMPLERS, SamplerValues, State, sampler_index};
use crate::error::Result;
use crate::translate::TextureView;

impl Device {
    /// Creates the state of a new Direct3D 9 or 8 device, with every value at its default.
    pub fn create_d3d9_state(&self, options: &Options) -> State {
        let adapter = self.adapter();
        State::new(options, adapter.dialect(), adapter.d3d9_abilities(), adapter.format_table().clone())
    }

    /// Calls `f` with the create-info of one of a state's samplers, for a host that creates its own `VkSampler`s.
    pub fn with_d3d9_sampler_create_info<R>(
        &self,
        state: &State,
        sampler: u32,
        f: impl FnOnce(&vk::SamplerCreateInfo<'_>) -> R,
    ) -> Result<R> {
        let values = state.sampler_values(checked_index(sampler)?);
        SamplerClaim::new(values.lower(), view_of(&values)).with_create_info(&self.0, f)
    }
}

#[inline]
fn checked_index(sampler: u32) -> Result<usize, InvalidCall> {
    sampler_index(sampler).ok_or_else(|| InvalidField::new("Sampler", sampler, "0 to 15, or 256 to 260").into())
}

fn view_of(values: &SamplerValues) -> TextureView {
    values.view().map(|(format, swizzle)| TextureView::swizzled(format, swizzle)).unwrap_or_default()
}

/// A claim that is given up when the last of its holders goes.
struct Held(SamplerClaim, Arc<Shared>);

impl Drop for Held {
    fn drop(&mut self) {
        self.0.release(&self.1);
    }
}

/// A neutral sampler, and the view if it has a border.
type Identity = (Key<5>, Option<(vk::Format, [vk::ComponentSwizzle; 4])>);

/// The samplers that one context has used lately. Direct3D 9 has no sampler objects, so nothing else says when one goes.
#[derive(Default)]
pub(crate) struct D3d9Samplers {
    /// What each of the 21 was last asked for.
    last: [Option<(SamplerValues, Arc<Held>)>; SAMPLERS],
    /// When the first is full it becomes the second, and what is left in the second goes.
    generations: [HashMap<Identity, Arc<Held>>; 2],
}

impl D3d9Samplers {
    const GENERATION: usize = 512;

    #[inline]
    pub(crate) fn claim(&mut self, state: &State, sampler: u32, shared: &Arc<Shared>) -> Result<&SamplerClaim> {
        Ok(self.follow(state, checked_index(sampler)?, shared).0)
    }

    /// The claim for the sampler at this place among the 21, and whether it is another than at the last call.
    #[inline]
    pub(crate) fn follow(&mut self, state: &State, index: usize, shared: &Arc<Shared>) -> (&SamplerClaim, bool) {
        let (values, last) = (state.sampler_values(index), &mut self.last[index]);
        last.take_if(|last| last.0 != values);
        let is_new = last.is_none();
        (&last.get_or_insert_with(|| (values, Self::find(&mut self.generations, &values, shared))).1.0, is_new)
    }

    /// What `follow` gave last.
    #[inline]
    pub(crate) fn last(&self, index: usize) -> Option<&SamplerClaim> {
        self.last.get(index)?.as_ref().map(|(_, held)| &held.0)
    }

    fn find(
        [newer, older]: &mut [HashMap<Identity, Arc<Held>>; 2],
        values: &SamplerValues,
        shared: &Arc<Shared>,
    ) -> Arc<Held> {
        let sampler = values.lower();
        let identity = (sampler.key(), values.view().filter(|_| sampler.addresses(TextureAddressMode::BORDER)));
        if let Some(held) = newer.get(&identity) {
            return held.clone();
        }
        let held = older
            .remove(&identity)
            .unwrap_or_else(|| Arc::new(Held(SamplerClaim::new(sampler, view_of(values)), shared.clone())));
        if newer.len() == Self::GENERATION {
            older.clear();
            std::mem::swap(newer, older);
        }
        newer.insert(identity, held.clone());
        held
    }
}
