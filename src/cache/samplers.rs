//! The sampler pool: one `VkSampler` for each create-info, within a budget.
//!
//! Direct3D allows 4096 sampler states, but a Vulkan device may allow fewer samplers
//! (VUID-vkCreateSampler-maxSamplerAllocationCount-04110), and far fewer with a custom border colour
//! (VUID-VkSamplerCreateInfo-None-04012). So the pool creates and destroys `VkSampler`s as they are needed.
//!
//! A draw takes the pool's lock, so the driver is called only outside that lock. A sampler counts against the budget
//! from before the driver creates the sampler until after the driver has destroyed it.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use ash::vk;

use super::lock;
use super::sampler_entries::{Detached, Entries, SamplerId};
use crate::error::{Error, Result};
use crate::owned::has_lost_its_threads;
use crate::translate::{SamplerInfo, SamplerKey};

/// A number of `VkSampler`s, and how many of them have a custom border colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SamplerBudget {
    pub samplers: u32,
    pub custom_borders: u32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct SamplerCounts {
    pub alive: SamplerBudget,
    pub created: u64,
    /// How many `VkSampler`s were destroyed to make room for another.
    pub recycled: u64,
}

struct State {
    entries: Entries,
    counts: SamplerCounts,
    /// The entries whose sampler the driver is creating now.
    creating: Vec<SamplerId>,
    /// How many threads are inside the driver, and how many wait for one of those.
    calling: u32,
    waiting: u32,
}

type Locked<'a> = MutexGuard<'a, State>;

pub(crate) struct SamplerPool {
    device: vk::Device,
    create: vk::PFN_vkCreateSampler,
    destroy: vk::PFN_vkDestroySampler,
    budget: SamplerBudget,
    state: Mutex<State>,
    driver_returned: Condvar,
}

impl SamplerPool {
    /// # Safety
    /// The device outlives the pool, and supports every create-info that the pool is given. No submission uses the
    /// pool's samplers when the pool is dropped.
    pub(crate) unsafe fn new(device: &ash::Device, budget: SamplerBudget) -> Self {
        let (counts, creating, calling, waiting) = Default::default();
        Self {
            device: device.handle(),
            create: device.fp_v1_0().create_sampler,
            destroy: device.fp_v1_0().destroy_sampler,
            budget,
            state: Mutex::new(State { entries: Entries::new(), counts, creating, calling, waiting }),
            driver_returned: Condvar::new(),
        }
    }

    pub(crate) fn counts(&self) -> SamplerCounts {
        lock(&self.state).counts
    }

    /// Adds a user to the entry of a create-info, until `release`. With `eager`, the `VkSampler` is created now if the
    /// budget has room.
    pub(crate) fn acquire(&self, key: &SamplerKey, info: &SamplerInfo, eager: bool) -> Result<SamplerId> {
        let mut state = lock(&self.state);
        let id = state.entries.find_or_insert(key, info);
        state.entries.add_user(id);
        if eager && state.entries.sampler(id).is_none() && !state.creating.contains(&id) && self.has_room(&state, info)
        {
            drop(self.create(state, id).inspect_err(|_| self.release(id))?);
        }
        Ok(id)
    }

    pub(crate) fn release(&self, id: SamplerId) {
        let mut state = lock(&self.state);
        let detached = state.entries.remove_user(id);
        drop(self.destroy(state, detached));
    }

    /// Returns the entry's sampler, and keeps the sampler until `submission` has completed.
    pub(crate) fn use_in(&self, id: SamplerId, submission: u64) -> Result<vk::Sampler> {
        let (mut state, sampler) = self.make_real(id)?;
        state.entries.use_in(id, submission);
        Ok(sampler)
    }

    /// Returns the entry's sampler, and keeps the sampler until `unpin`, even if the entry's other users go.
    pub(crate) fn pin(&self, id: SamplerId) -> Result<vk::Sampler> {
        let (mut state, sampler) = self.make_real(id)?;
        state.entries.pin(id);
        state.entries.add_user(id);
        Ok(sampler)
    }

    pub(crate) fn unpin(&self, id: SamplerId, last_submission: u64) {
        lock(&self.state).entries.unpin(id, last_submission);
        self.release(id);
    }

    /// Notes that a submission has completed, and destroys the samplers that were waiting for the submission.
    pub(crate) fn complete(&self, submission: u64) {
        let mut state = lock(&self.state);
        let detached = state.entries.complete(submission);
        drop(self.destroy(state, detached));
    }

    fn lacks_border_slot(&self, state: &State, info: &SamplerInfo) -> bool {
        info.has_custom_border() && state.counts.alive.custom_borders >= self.budget.custom_borders
    }

    fn has_room(&self, state: &State, info: &SamplerInfo) -> bool {
        state.counts.alive.samplers < self.budget.samplers && !self.lacks_border_slot(state, info)
    }

    /// Returns the entry's sampler with the lock held, so that the caller can keep the sampler from being recycled.
    ///
    /// A thread waits for another's driver call only if that call creates this very sampler, or may leave the only room.
    fn make_real(&self, id: SamplerId) -> Result<(Locked<'_>, vk::Sampler)> {
        let mut state = lock(&self.state);
        loop {
            if let Some(sampler) = state.entries.sampler(id) {
                return Ok((state, sampler));
            }
            let info = state.entries.info(id);
            state = if state.creating.contains(&id) {
                self.wait_for_driver(state)
            } else if self.has_room(&state, &info) {
                self.create(state, id)?
            } else {
                let custom_border = self.lacks_border_slot(&state, &info);
                match state.entries.detach_idle(custom_border) {
                    Ok(idle) => self.recycle(state, idle),
                    Err(_) if state.calling > 0 => self.wait_for_driver(state),
                    Err(busy) => return Err(busy),
                }
            };
        }
    }

    /// Makes an entry real. The budget has room, and no other thread is creating the entry's sampler.
    fn create<'a>(&'a self, mut state: Locked<'a>, id: SamplerId) -> Result<Locked<'a>> {
        let info = state.entries.info(id);
        let custom_borders = u32::from(info.has_custom_border());
        state.counts.alive.samplers += 1;
        state.counts.alive.custom_borders += custom_borders;
        state.creating.push(id);

        let mut sampler = vk::Sampler::null();
        let mut attempt = || {
            // SAFETY: the caller of `new` has promised that the device is alive and supports this create-info.
            info.with_create_info(|info| unsafe { (self.create)(self.device, info, std::ptr::null(), &mut sampler) })
        };
        let (mut state, mut result) = self.call_driver(state, &mut attempt);
        // Some drivers run out of samplers below the limit that they report, so free one and try once more.
        if result != vk::Result::SUCCESS && result != vk::Result::ERROR_DEVICE_LOST {
            let entries = &mut state.entries;
            if let Ok(idle) = entries.detach_idle(info.has_custom_border()).or_else(|_| entries.detach_idle(false)) {
                (state, result) = self.call_driver(self.recycle(state, idle), attempt);
            }
        }

        state.creating.retain(|&other| other != id);
        if result != vk::Result::SUCCESS {
            state.counts.alive.samplers -= 1;
            state.counts.alive.custom_borders -= custom_borders;
            return Err(Error::Vulkan { call: "vkCreateSampler", result });
        }
        state.counts.created += 1;
        state.entries.attach(id, sampler);
        Ok(state)
    }

    fn recycle<'a>(&'a self, mut state: Locked<'a>, idle: Option<Detached>) -> Locked<'a> {
        state.counts.recycled += 1;
        self.destroy(state, idle)
    }

    fn destroy<'a>(&'a self, mut state: Locked<'a>, samplers: impl IntoIterator<Item = Detached>) -> Locked<'a> {
        for Detached { handle, has_custom_border } in samplers.into_iter().filter(|_| !has_lost_its_threads()) {
            // SAFETY: the pool created the sampler, and `Entries` detaches only what no submission uses.
            (state, ()) = self.call_driver(state, || unsafe { (self.destroy)(self.device, handle, std::ptr::null()) });
            state.counts.alive.samplers -= 1;
            state.counts.alive.custom_borders -= u32::from(has_custom_border);
        }
        state
    }

    /// Gives up the lock for the time of `call`.
    fn call_driver<'a, T>(&'a self, mut state: Locked<'a>, call: impl FnOnce() -> T) -> (Locked<'a>, T) {
        state.calling += 1;
        drop(state);
        let result = call();
        let mut state = lock(&self.state);
        state.calling -= 1;
        // A notification is a system call even if nobody waits.
        if state.waiting > 0 {
            self.driver_returned.notify_all();
        }
        (state, result)
    }

    fn wait_for_driver<'a>(&self, mut state: Locked<'a>) -> Locked<'a> {
        state.waiting += 1;
        let mut state = self.driver_returned.wait(state).unwrap_or_else(PoisonError::into_inner);
        state.waiting -= 1;
        state
    }
}

impl Drop for SamplerPool {
    fn drop(&mut self) {
        let mut state = lock(&self.state);
        let all = state.entries.detach_all();
        drop(self.destroy(state, all));
    }
}
