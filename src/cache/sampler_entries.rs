//! The sampler pool's bookkeeping: which create-infos are known, who uses each, and which have a `VkSampler`.
//!
//! An entry is *real* while it has a `VkSampler`. A real entry is *idle* if it is not pinned and the last submission
//! that used it has completed. Only an idle entry's `VkSampler` is destroyed (VUID-vkDestroySampler-sampler-01082).

use ash::vk::{self, Handle};
use hashbrown::HashTable;

use super::idle_list::IdleList;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::error::{Error, Result};
use crate::translate::{SamplerInfo, SamplerKey};

/// The index of an entry.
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

/// A sampler that no entry has any more, and that the pool has to destroy.
#[must_use]
pub(super) struct Detached {
    pub handle: vk::Sampler,
    pub has_custom_border: bool,
}

pub(super) struct Entries {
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

impl Entries {
    pub(super) fn new() -> Self {
        // Reserve room for a full table of states and the default sampler. Unused pages cost no physical memory.
        const ROOM: usize = MAX_UNIQUE_OBJECTS as usize + 1;
        Self {
            entries: Vec::with_capacity(ROOM),
            details: Vec::with_capacity(ROOM),
            free: Vec::new(),
            by_key: HashTable::with_capacity(ROOM),
            unpinned: IdleList::new(),
            retired: Vec::new(),
            completed: 0,
        }
    }

    /// Returns the entry of a create-info. A new entry has no user yet.
    #[inline(always)]
    pub(super) fn find_or_insert(&mut self, key: &SamplerKey, info: &SamplerInfo) -> SamplerId {
        let found = self.by_key.find(key.digest(), |&index| self.entries[index as usize].key == *key).copied();
        SamplerId(found.unwrap_or_else(|| self.insert(key, info)))
    }

    pub(super) fn info(&self, SamplerId(index): SamplerId) -> SamplerInfo {
        self.details[index as usize].info
    }

    pub(super) fn sampler(&self, SamplerId(index): SamplerId) -> Option<vk::Sampler> {
        Some(self.entries[index as usize].handle).filter(|handle| !handle.is_null())
    }

    /// Makes an entry real. Until its first use the sampler is the first to be recycled.
    pub(super) fn attach(&mut self, SamplerId(index): SamplerId, sampler: vk::Sampler) {
        self.entries[index as usize].handle = sampler;
        self.unpinned.move_to_front(index);
    }

    pub(super) fn add_user(&mut self, SamplerId(index): SamplerId) {
        self.entries[index as usize].users += 1;
    }

    /// Removes the entry with its last user, unless a submission still uses the sampler.
    pub(super) fn remove_user(&mut self, SamplerId(index): SamplerId) -> Option<Detached> {
        let entry = &mut self.entries[index as usize];
        let details = &mut self.details[index as usize];
        entry.users -= 1;
        if entry.users > 0 || details.retired {
            return None;
        }
        if details.last_use > self.completed {
            details.retired = true;
            self.retired.push(index);
            return None;
        }
        self.remove(index)
    }

    /// Keeps a real entry's sampler until `submission` has completed.
    pub(super) fn use_in(&mut self, SamplerId(index): SamplerId, submission: u64) {
        let details = &mut self.details[index as usize];
        details.last_use = details.last_use.max(submission);
        if details.pins == 0 {
            self.unpinned.move_to_back(index);
        }
    }

    pub(super) fn pin(&mut self, SamplerId(index): SamplerId) {
        self.details[index as usize].pins += 1;
        self.unpinned.remove(index);
    }

    pub(super) fn unpin(&mut self, id: SamplerId, last_submission: u64) {
        self.details[id.0 as usize].pins -= 1;
        self.use_in(id, last_submission);
    }

    /// Notes that a submission has completed, and removes the retired entries that were waiting for it.
    pub(super) fn complete(&mut self, submission: u64) -> Vec<Detached> {
        self.completed = self.completed.max(submission);
        let mut detached = Vec::new();
        let mut retired = std::mem::take(&mut self.retired);
        retired.retain(|&index| {
            let unused = self.entries[index as usize].users == 0;
            let details = &mut self.details[index as usize];
            let waiting = unused && details.last_use > self.completed;
            details.retired = waiting;
            if unused && !waiting {
                detached.extend(self.remove(index));
            }
            waiting
        });
        self.retired = retired;
        detached
    }

    /// Takes the least recently used idle sampler from its entry. With `custom_border`, only samplers with a custom
    /// border colour qualify.
    pub(super) fn detach_idle(&mut self, custom_border: bool) -> Result<Option<Detached>> {
        let details = |index: u32| &self.details[index as usize];
        let candidates =
            self.unpinned.iter().filter(|&index| !custom_border || details(index).info.has_custom_border());
        let Some(index) = candidates.clone().find(|&index| details(index).last_use <= self.completed) else {
            return Err(Error::SamplersBusy { wait_for: candidates.map(|index| details(index).last_use).min() });
        };
        drop(candidates);
        Ok(self.detach(index))
    }

    pub(super) fn detach_all(&mut self) -> Vec<Detached> {
        (0..self.entries.len() as u32).filter_map(|index| self.detach(index)).collect()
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
    fn remove(&mut self, index: u32) -> Option<Detached> {
        if let Ok(found) = self.by_key.find_entry(self.entries[index as usize].key.digest(), |&other| other == index) {
            found.remove();
        }
        self.free.push(index);
        self.detach(index)
    }

    fn detach(&mut self, index: u32) -> Option<Detached> {
        let handle = self.sampler(SamplerId(index))?;
        self.entries[index as usize].handle = vk::Sampler::null();
        self.unpinned.remove(index);
        Some(Detached { handle, has_custom_border: self.details[index as usize].info.has_custom_border() })
    }
}
