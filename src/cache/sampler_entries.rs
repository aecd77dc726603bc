//! The sampler pool: one `VkSampler` for each create-info, within a budget.
//!
//! Direct3D allows 4096 sampler states, but a Vulkan device may allow fewer samplers
//! (VUID-vkCreateSampler-maxSamplerAllocationCount-04110), and far fewer with a custom border colour
//! (VUID-VkSamplerCreateInfo-None-04012). So the pool keeps an entry for each create-info, and creates and destroys the
//! entries' `VkSampler`s as they are needed.
//!
//! An entry is *real* while it has a `VkSampler`. A real entry is *idle* if it is not pinned and the last submission
//! that used it has completed. Only an idle entry's `VkSampler` is destroyed (VUID-vkDestroySampler-sampler-01082).

use ash::vk::{self, Handle};
use hashbrown::HashTable;

use super::idle_list::IdleList;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::error::{Error, Result};
use crate::translate::{SamplerInfo, SamplerKey};

/// The two Vulkan functions that the pool calls.
#[derive(Clone, Copy)]
pub(crate) struct SamplerDriver {
    device: vk::Device,
    create: vk::PFN_vkCreateSampler,
    destroy: vk::PFN_vkDestroySampler,
}

impl SamplerDriver {
    pub(crate) fn of(device: &ash::Device) -> Self {
        let functions = device.fp_v1_0();
        Self { device: device.handle(), create: functions.create_sampler, destroy: functions.destroy_sampler }
    }
}

/// A number of `VkSampler`s, and how many of them have a custom border colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SamplerBudget {
    pub samplers: u32,
    pub custom_borders: u32,
}

/// The index of an entry. Each `acquire` gives one, and has to be matched by a `release`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerId(u32);

/// The part of an entry that a look-up reads, in one cache line. `Details` has the rest.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Entry {
    key: SamplerKey,
    /// The entry's sampler, or null if the entry is not real.
    handle: vk::Sampler,
    users: u64,
}

#[derive(Clone, Copy, Default)]
struct Details {
    info: SamplerInfo,
    last_use: u64,
    pins: u32,
    /// Whether the entry is in `retired`.
    retired: bool,
}

pub(crate) struct SamplerPool {
    driver: SamplerDriver,
    pub budget: SamplerBudget,
    pub real: SamplerBudget,
    /// How many `VkSampler`s have been created.
    pub created: u64,
    /// How many `VkSampler`s were destroyed to make room for another.
    pub recycled: u64,
    entries: Vec<Entry>,
    details: Vec<Details>,
    free: Vec<u32>,
    by_key: HashTable<u32>,
    /// The real entries that are not pinned, least recently used first.
    unpinned: IdleList,
    /// Entries that lost their last user while a submission still used their sampler.
    retired: Vec<u32>,
    completed: u64,
}

impl SamplerPool {
    /// # Safety
    /// The driver's functions can be called with its device until the pool is dropped, and the device supports every
    /// create-info that the pool is given. No submission uses the pool's samplers when it is dropped.
    pub(crate) unsafe fn new(driver: SamplerDriver, budget: SamplerBudget) -> Self {
        // Reserve room for a full table of states and the default sampler. Unused pages cost no physical memory.
        const ROOM: usize = MAX_UNIQUE_OBJECTS as usize + 1;
        Self {
            driver,
            budget,
            real: SamplerBudget::default(),
            created: 0,
            recycled: 0,
            entries: Vec::with_capacity(ROOM),
            details: Vec::with_capacity(ROOM),
            free: Vec::new(),
            by_key: HashTable::with_capacity(ROOM),
            unpinned: IdleList::new(),
            retired: Vec::new(),
            completed: 0,
        }
    }

    /// Adds a user to the entry of a create-info, and inserts the entry if it is new. With `eager`, the `VkSampler` is
    /// created now if the budget has room.
    pub(crate) fn acquire(&mut self, key: &SamplerKey, info: &SamplerInfo, eager: bool) -> Result<SamplerId> {
        let index = self.find(key).unwrap_or_else(|| self.insert(key, info));
        self.entries[index as usize].users += 1;
        if eager && !self.is_real(index) && self.has_room(info) {
            if let Err(error) = self.create(index) {
                self.release(SamplerId(index));
                return Err(error);
            }
            self.unpinned.move_to_front(index);
        }
        Ok(SamplerId(index))
    }

    pub(crate) fn release(&mut self, SamplerId(index): SamplerId) {
        let entry = &mut self.entries[index as usize];
        let details = &mut self.details[index as usize];
        entry.users -= 1;
        if entry.users > 0 || details.retired {
            return;
        }
        if details.last_use > self.completed {
            details.retired = true;
            self.retired.push(index);
        } else {
            self.remove(index);
        }
    }

    /// Returns the entry's sampler, and keeps the sampler until `submission` has completed.
    pub(crate) fn use_in(&mut self, SamplerId(index): SamplerId, submission: u64) -> Result<vk::Sampler> {
        let handle = self.make_real(index)?;
        self.touch(index, submission);
        Ok(handle)
    }

    /// Returns the entry's sampler, and keeps the sampler until `unpin`.
    pub(crate) fn pin(&mut self, SamplerId(index): SamplerId) -> Result<vk::Sampler> {
        let handle = self.make_real(index)?;
        self.details[index as usize].pins += 1;
        self.unpinned.remove(index);
        Ok(handle)
    }

    pub(crate) fn unpin(&mut self, SamplerId(index): SamplerId, last_submission: u64) {
        self.details[index as usize].pins -= 1;
        self.touch(index, last_submission);
    }

    /// Pins the entry and adds a user, so that the sampler outlives the state that the ID came from. `let_go` undoes
    /// both.
    pub(crate) fn hold(&mut self, id: SamplerId) -> Result<vk::Sampler> {
        let handle = self.pin(id)?;
        self.entries[id.0 as usize].users += 1;
        Ok(handle)
    }

    pub(crate) fn let_go(&mut self, id: SamplerId, last_submission: u64) {
        self.unpin(id, last_submission);
        self.release(id);
    }

    /// Notes that a submission has completed, and removes the retired entries that were waiting for it.
    pub(crate) fn complete(&mut self, submission: u64) {
        self.completed = self.completed.max(submission);
        let mut retired = std::mem::take(&mut self.retired);
        retired.retain(|&index| {
            let unused = self.entries[index as usize].users == 0;
            let details = &mut self.details[index as usize];
            let waiting = unused && details.last_use > self.completed;
            details.retired = waiting;
            if unused && !waiting {
                self.remove(index);
            }
            waiting
        });
        self.retired = retired;
    }

    #[inline(always)]
    fn find(&self, key: &SamplerKey) -> Option<u32> {
        self.by_key.find(key.digest(), |&index| self.entries[index as usize].key == *key).copied()
    }

    fn insert(&mut self, key: &SamplerKey, info: &SamplerInfo) -> u32 {
        let index = self.free.pop().unwrap_or_else(|| {
            self.entries.push(Entry::default());
            self.details.push(Details::default());
            self.unpinned.grow();
            self.entries.len() as u32 - 1
        });
        self.entries[index as usize] = Entry { key: *key, ..Entry::default() };
        self.details[index as usize] = Details { info: *info, ..Details::default() };
        let entries = &self.entries;
        self.by_key.insert_unique(key.digest(), index, |&index| entries[index as usize].key.digest());
        index
    }

    #[inline(never)]
    fn remove(&mut self, index: u32) {
        self.destroy(index);
        if let Ok(found) = self.by_key.find_entry(self.entries[index as usize].key.digest(), |&other| other == index) {
            found.remove();
        }
        self.free.push(index);
    }

    fn touch(&mut self, index: u32, submission: u64) {
        let details = &mut self.details[index as usize];
        details.last_use = details.last_use.max(submission);
        if details.pins == 0 {
            self.unpinned.move_to_back(index);
        }
    }

    fn is_real(&self, index: u32) -> bool {
        !self.entries[index as usize].handle.is_null()
    }

    fn lacks_border_slot(&self, info: &SamplerInfo) -> bool {
        info.has_custom_border() && self.real.custom_borders >= self.budget.custom_borders
    }

    fn has_room(&self, info: &SamplerInfo) -> bool {
        self.real.samplers < self.budget.samplers && !self.lacks_border_slot(info)
    }

    fn make_real(&mut self, index: u32) -> Result<vk::Sampler> {
        if !self.is_real(index) {
            let info = self.details[index as usize].info;
            while !self.has_room(&info) {
                self.recycle(self.lacks_border_slot(&info))?;
            }
            self.create(index)?;
        }
        Ok(self.entries[index as usize].handle)
    }

    /// Destroys the least recently used idle sampler. With `custom_border`, only samplers with a custom border colour
    /// qualify.
    fn recycle(&mut self, custom_border: bool) -> Result<()> {
        let details = |index: u32| &self.details[index as usize];
        let candidates =
            self.unpinned.iter().filter(|&index| !custom_border || details(index).info.has_custom_border());
        let Some(index) = candidates.clone().find(|&index| details(index).last_use <= self.completed) else {
            return Err(Error::SamplersBusy { wait_for: candidates.map(|index| details(index).last_use).min() });
        };
        drop(candidates);
        self.destroy(index);
        self.recycled += 1;
        Ok(())
    }

    fn create(&mut self, index: u32) -> Result<()> {
        let SamplerDriver { device, create, .. } = self.driver;
        let info = self.details[index as usize].info;
        let mut handle = vk::Sampler::null();
        // SAFETY: the caller of `new` has promised that the device is alive and supports this create-info.
        let mut attempt =
            || info.with_create_info(|info| unsafe { create(device, info, std::ptr::null(), &mut handle) });
        let mut result = attempt();
        // Some drivers run out of samplers below the limit that they report, so free one and try once more.
        if result != vk::Result::SUCCESS
            && result != vk::Result::ERROR_DEVICE_LOST
            && (info.has_custom_border() && self.recycle(true).is_ok() || self.recycle(false).is_ok())
        {
            result = attempt();
        }
        result.result().map_err(Error::vulkan("vkCreateSampler"))?;
        self.entries[index as usize].handle = handle;
        self.real.samplers += 1;
        self.real.custom_borders += u32::from(info.has_custom_border());
        self.created += 1;
        Ok(())
    }

    fn destroy(&mut self, index: u32) {
        let handle = std::mem::take(&mut self.entries[index as usize].handle);
        if handle.is_null() {
            return;
        }
        self.unpinned.remove(index);
        self.real.samplers -= 1;
        self.real.custom_borders -= u32::from(self.details[index as usize].info.has_custom_border());
        // SAFETY: the pool created the sampler, and callers pass only entries that no submission uses.
        unsafe { (self.driver.destroy)(self.driver.device, handle, std::ptr::null()) };
    }
}

impl Drop for SamplerPool {
    fn drop(&mut self) {
        (0..self.entries.len() as u32).for_each(|index| self.destroy(index));
    }
}
