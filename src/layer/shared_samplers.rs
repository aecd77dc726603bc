//! One `VkSampler` for equal create-infos, in the library's interning table. A create or a destroy that only changes a
//! reference count takes no lock.

use std::ptr::NonNull;
use std::sync::Mutex;

use ash::vk;

use super::log;
use super::registry::HandleMap;
use crate::cache::{Holder, Slot, Table, lock};
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::translate::{SamplerInfo, SamplerKey};

/// The size of the table. Without the cap, further samplers come from the driver unshared.
const MOST_SHARED: u32 = 16384;

/// A slot of the table.
struct Place(NonNull<Slot<SamplerKey, vk::Sampler>>);

// SAFETY: the table hands its slots to any thread.
unsafe impl Send for Place {}
// SAFETY: as above.
unsafe impl Sync for Place {}

/// How many `VkSampler`s a device may have.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The most shared samplers.
    pub cap: u32,
    /// The most samplers of any kind, shared or not.
    pub driver: u32,
}

#[derive(Default)]
struct Alive {
    shared: u32,
    passed_through: u32,
    refusal_logged: bool,
}

/// Samplers that the program leaks are never destroyed here, so that a validation layer below can report them.
pub(super) struct SharedSamplers {
    table: Table<SamplerKey, vk::Sampler, { 2 * MOST_SHARED as usize }>,
    places: HandleMap<Place>,
    limits: Limits,
    /// Held while a sampler is created or destroyed, so that the table and `places` change together.
    alive: Mutex<Alive>,
    device: vk::Device,
    create: vk::PFN_vkCreateSampler,
    destroy: vk::PFN_vkDestroySampler,
}

/// Why the table got no new sampler.
enum Unshared {
    Failed(vk::Result),
    /// The driver shares too, and has given the handle of another create-info.
    Aliased(vk::Sampler),
}

impl SharedSamplers {
    /// # Safety
    /// The device outlives the result.
    pub(super) unsafe fn new(next: &ash::Device, limits: Limits) -> Self {
        Self {
            table: Table::new(MOST_SHARED),
            places: HandleMap::new(MAX_UNIQUE_OBJECTS as usize),
            limits,
            alive: Mutex::default(),
            device: next.handle(),
            create: next.fp_v1_0().create_sampler,
            destroy: next.fp_v1_0().destroy_sampler,
        }
    }

    /// Takes one more reference to the sampler with this key. The search may miss while another thread changes the
    /// table, so `share` repeats the search under the lock.
    #[inline(always)]
    pub(super) fn find(&self, key: &SamplerKey) -> Option<vk::Sampler> {
        let slot = self.table.find(key, Holder::Public, |orphan| self.destroy(orphan, &mut lock(&self.alive)))?;
        // SAFETY: the reference is held.
        Some(unsafe { *slot.as_ref().value() })
    }

    /// Gives a sampler, and whether the sampler existed already. A sampler that cannot be shared comes from
    /// `pass_through`, which makes the program's own call, because its destruction will have the program's allocator
    /// (VUID-vkDestroySampler-sampler-01084).
    ///
    /// # Safety
    /// The device supports the create-info.
    pub(super) unsafe fn share(
        &self,
        key: &SamplerKey,
        info: &SamplerInfo,
        pass_through: impl FnOnce() -> Result<vk::Sampler, vk::Result>,
    ) -> Result<(vk::Sampler, bool), vk::Result> {
        let alive = &mut *lock(&self.alive);
        let make = |_| {
            self.check_room(alive).map_err(Unshared::Failed)?;
            // SAFETY: the caller's promise.
            let handle = unsafe { self.create(info) }.map_err(Unshared::Failed)?;
            // SAFETY: the lock keeps every place from being removed.
            if unsafe { self.places.get(handle) }.is_some() { Err(Unshared::Aliased(handle)) } else { Ok(handle) }
        };
        match self.table.intern(key, Holder::Public, make) {
            Ok(Some((slot, is_new))) => {
                // SAFETY: the reference is held.
                let handle = unsafe { *slot.as_ref().value() };
                if is_new {
                    self.places.insert(handle, Place(slot));
                    alive.shared += 1;
                }
                return Ok((handle, !is_new));
            }
            Ok(None) => self.check_room(alive)?,
            // SAFETY: this undoes the creation just above, which nobody else knows of.
            Err(Unshared::Aliased(handle)) => unsafe { (self.destroy)(self.device, handle, std::ptr::null()) },
            Err(Unshared::Failed(result)) => return Err(result),
        }
        let handle = pass_through()?;
        alive.passed_through += 1;
        Ok((handle, false))
    }

    fn check_room(&self, alive: &mut Alive) -> Result<(), vk::Result> {
        let room = self.limits.driver.saturating_sub(alive.passed_through);
        if alive.shared >= room.min(self.limits.cap) {
            if !std::mem::replace(&mut alive.refusal_logged, true) {
                let limit = if room <= self.limits.cap {
                    "the driver's limit"
                } else {
                    "Direct3D's limit, which D3DSTATE_UNLIMITED_SAMPLERS=1 lifts"
                };
                log(format_args!("vkCreateSampler refused: {} unique samplers are alive, {limit}", alive.shared));
            }
            // VK_ERROR_TOO_MANY_OBJECTS is not among this command's results.
            return Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
        }
        Ok(())
    }

    /// # Safety
    /// As for `share`.
    unsafe fn create(&self, info: &SamplerInfo) -> Result<vk::Sampler, vk::Result> {
        let mut handle = vk::Sampler::null();
        // SAFETY: the caller's promise. A shared sampler has no single owner, so no caller's allocator is used.
        let result =
            info.with_create_info(|info| unsafe { (self.create)(self.device, info, std::ptr::null(), &mut handle) });
        result.result_with_success(handle)
    }

    /// Counts a sampler that the program got from the driver itself.
    pub(super) fn note_passed_through(&self) {
        lock(&self.alive).passed_through += 1;
    }

    /// Drops a reference. False means that the sampler is not shared, and is the caller's to destroy.
    ///
    /// # Safety
    /// The program holds the sampler, and gives it up.
    #[inline(always)]
    pub(super) unsafe fn release(&self, handle: vk::Sampler) -> bool {
        // SAFETY: the program's reference keeps the place.
        let counted =
            unsafe { self.places.get(handle).and_then(|place| place.0.as_ref().release_shared(Holder::Public)) };
        // SAFETY: the caller's promise.
        counted.is_some() || unsafe { self.release_with_lock(handle) }
    }

    /// # Safety
    /// As for `release`.
    #[inline(never)]
    unsafe fn release_with_lock(&self, handle: vk::Sampler) -> bool {
        let alive = &mut *lock(&self.alive);
        // SAFETY: the lock keeps the place, and the slot's reference is the program's.
        match unsafe { self.places.get(handle).map(|place| self.table.release(place.0.as_ref(), Holder::Public)) } {
            Some((_, last)) => last.into_iter().for_each(|handle| self.destroy(handle, alive)),
            None => {
                alive.passed_through = alive.passed_through.saturating_sub(1);
                return false;
            }
        }
        true
    }

    #[cold]
    fn destroy(&self, handle: vk::Sampler, alive: &mut Alive) {
        self.places.remove(handle);
        alive.shared -= 1;
        // SAFETY: the sampler's last reference is gone.
        unsafe { (self.destroy)(self.device, handle, std::ptr::null()) };
    }
}
