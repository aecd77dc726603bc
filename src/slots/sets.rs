//! Descriptor sets. Allocating one can cost a hundred times as much as writing it, so a set is never freed: it is written
//! again once its last submission has completed.

use std::collections::VecDeque;
use std::sync::Mutex;

use ash::vk;
use foldhash::HashMap;

use super::layouts::SetLayout;
use crate::cache::lock;
use crate::error::{Error, Result};
use crate::owned::Owned;

/// A set, and the last submission that uses it.
type UsedSet = (vk::DescriptorSet, u64);

/// A set that a recording holds, and the index of its layout.
pub(crate) type TakenSet = (vk::DescriptorSet, usize);

#[derive(Default)]
struct LayoutSets {
    /// The sets that contexts and recordings have given back.
    spare: Vec<UsedSet>,
    allocated: usize,
    pools: Vec<Owned<vk::DescriptorPool>>,
}

/// Owns all of a device's sets, by the index of their layout.
pub(crate) struct SetPool {
    layouts: Mutex<HashMap<usize, LayoutSets>>,
    device: ash::Device,
}

impl SetPool {
    /// # Safety
    /// The device outlives the pool, and no submission is pending when the pool is dropped.
    pub(crate) unsafe fn new(device: &ash::Device) -> Self {
        Self { layouts: Mutex::default(), device: device.clone() }
    }

    pub(crate) fn allocated(&self) -> u64 {
        lock(&self.layouts).values().map(|sets| sets.allocated as u64).sum()
    }

    /// Takes back sets that can be written again once `last_submission` has completed.
    pub(crate) fn give_back(&self, sets: impl Iterator<Item = (TakenSet, u64)>) {
        let mut layouts = lock(&self.layouts);
        for ((set, layout), last_submission) in sets {
            layouts.entry(layout).or_default().spare.push((set, last_submission));
        }
    }

    /// Gives at least one set that no pending submission uses. The more sets a layout has, the more come at once.
    fn take_some(&self, layout: &SetLayout, completed: u64) -> Result<Vec<vk::DescriptorSet>> {
        const FEWEST: usize = 4;
        const MOST: usize = 256;
        let mut layouts = lock(&self.layouts);
        let known = layouts.entry(layout.index).or_default();
        let count = (known.allocated / 4).clamp(FEWEST, MOST);
        let idle = known.spare.extract_if(.., |&mut (_, last_submission)| last_submission <= completed);
        let idle: Vec<_> = idle.take(count).map(|(set, _)| set).collect();
        drop(layouts);
        if !idle.is_empty() {
            return Ok(idle);
        }

        let (pool, sets) = self.allocate(layout, count)?;
        let mut layouts = lock(&self.layouts);
        let known = layouts.entry(layout.index).or_default();
        known.allocated += count;
        known.pools.push(pool);
        Ok(sets)
    }

    fn allocate(
        &self,
        layout: &SetLayout,
        count: usize,
    ) -> Result<(Owned<vk::DescriptorPool>, Vec<vk::DescriptorSet>)> {
        let mut sizes: Vec<vk::DescriptorPoolSize> = Vec::new();
        for binding in &layout.bindings {
            let descriptor_count = binding.count * count as u32;
            match sizes.iter_mut().find(|size| size.ty == binding.kind) {
                Some(size) => size.descriptor_count += descriptor_count,
                None => sizes.push(vk::DescriptorPoolSize { ty: binding.kind, descriptor_count }),
            }
        }
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(count as u32).pool_sizes(&sizes);
        let layouts = vec![layout.layout.handle; count];
        let device = &self.device;
        // SAFETY: the pool is new, so no other thread uses it, and it has room for exactly these sets.
        unsafe {
            let created = device.create_descriptor_pool(&info, None);
            let pool = Owned::new(created, "vkCreateDescriptorPool", device, device.fp_v1_0().destroy_descriptor_pool)?;
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool.handle).set_layouts(&layouts);
            let sets = device.allocate_descriptor_sets(&info).map_err(Error::vulkan("vkAllocateDescriptorSets"))?;
            Ok((pool, sets))
        }
    }
}

/// The sets of one context, which it takes without a lock. Each layout's are in the order of their last use.
#[derive(Default)]
pub(crate) struct SetRing(Vec<VecDeque<UsedSet>>);

impl SetRing {
    /// Removes a set that no pending submission uses. The layout is of the pool's device, and has a binding.
    #[inline]
    pub(crate) fn take(&mut self, layout: &SetLayout, completed: u64, pool: &SetPool) -> Result<vk::DescriptorSet> {
        let oldest = self.0.get_mut(layout.index).and_then(|sets| sets.pop_front_if(|set| set.1 <= completed));
        match oldest {
            Some((set, _)) => Ok(set),
            None => self.take_from_pool(layout, completed, pool),
        }
    }

    #[cold]
    fn take_from_pool(&mut self, layout: &SetLayout, completed: u64, pool: &SetPool) -> Result<vk::DescriptorSet> {
        if self.0.len() <= layout.index {
            self.0.resize_with(layout.index + 1, VecDeque::new);
        }
        let idle = pool.take_some(layout, completed)?;
        let sets = &mut self.0[layout.index];
        sets.reserve(idle.len());
        idle[1..].iter().for_each(|&set| sets.push_front((set, 0)));
        Ok(idle[0])
    }

    /// Puts back a set from `take`, which this submission uses.
    #[inline]
    pub(crate) fn put(&mut self, (set, layout): TakenSet, submission: u64) {
        self.0[layout].push_back((set, submission));
    }

    /// Gives all sets to the pool, for other contexts.
    pub(crate) fn give_back(&mut self, pool: &SetPool) {
        let of_layout = |(layout, sets): (usize, VecDeque<UsedSet>)| {
            sets.into_iter().map(move |(set, last_submission)| ((set, layout), last_submission))
        };
        pool.give_back(self.0.drain(..).enumerate().flat_map(of_layout));
    }
}
