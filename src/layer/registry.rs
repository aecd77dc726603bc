//! The layer's data by Vulkan handle. A look-up takes no lock and writes nothing.

use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicU64};

use ash::vk::Handle;

use crate::d3d::Key;

const FREE: u64 = 0;

/// A list of blocks of `N` entries. The first block is inline, so a static registry leaves no allocation behind when
/// the layer is unloaded.
pub(super) struct Registry<T, const N: usize = 64> {
    entries: [(AtomicU64, AtomicPtr<T>); N],
    more: OnceLock<Box<Self>>,
}

impl<T: Send + Sync, const N: usize> Registry<T, N> {
    pub(super) const fn new() -> Self {
        Self { entries: [const { (AtomicU64::new(FREE), AtomicPtr::new(null_mut())) }; _], more: OnceLock::new() }
    }

    pub(super) fn insert(&self, key: u64, value: T) {
        match self.entries.iter().find(|entry| entry.0.compare_exchange(FREE, key, Acquire, Relaxed).is_ok()) {
            Some(entry) => entry.1.store(Box::into_raw(Box::new(value)), Release),
            None => self.more.get_or_init(|| Box::new(Self::new())).insert(key, value),
        }
    }

    #[inline(always)]
    fn entry(&self, key: u64) -> Option<&(AtomicU64, AtomicPtr<T>)> {
        let mut block = Some(self).filter(|_| key != FREE)?;
        loop {
            if let Some(entry) = block.entries.iter().find(|entry| entry.0.load(Relaxed) == key) {
                return Some(entry);
            }
            block = block.more.get()?;
        }
    }

    /// # Safety
    /// The key is not removed while the result is in use. Vulkan forbids destroying an object during a call on it.
    #[inline(always)]
    pub(super) unsafe fn get(&self, key: u64) -> Option<&T> {
        // SAFETY: the pointer is null or from `insert`, and stays until `remove`.
        unsafe { self.entry(key)?.1.load(Acquire).as_ref() }
    }

    pub(super) fn remove(&self, key: u64) -> Option<Box<T>> {
        let entry = self.entry(key)?;
        let value = std::ptr::NonNull::new(entry.1.swap(null_mut(), Acquire))?;
        entry.0.store(FREE, Release);
        // SAFETY: `insert` made the box, and the swap gave the box to this call alone.
        Some(unsafe { Box::from_raw(value.as_ptr()) })
    }
}

impl<T, const N: usize> Drop for Registry<T, N> {
    fn drop(&mut self) {
        for value in self.entries.iter_mut().map(|entry| *entry.1.get_mut()).filter(|value| !value.is_null()) {
            // SAFETY: `insert` made the box, and nothing can reach the box any more.
            drop(unsafe { Box::from_raw(value) });
        }
    }
}

/// A hash table of registries, for the many objects of one device.
pub(super) struct HandleMap<T>(Box<[Registry<T, 3>]>);

impl<T: Send + Sync> HandleMap<T> {
    /// The map holds any number of objects, but look-ups slow down beyond `usual`.
    pub(super) fn new(usual: usize) -> Self {
        Self((0..usual.next_power_of_two()).map(|_| Registry::new()).collect())
    }

    #[inline(always)]
    fn bucket(&self, key: u64) -> &Registry<T, 3> {
        &self.0[Key([key]).digest() as usize & (self.0.len() - 1)]
    }

    pub(super) fn insert(&self, handle: impl Handle, value: T) {
        let key = handle.as_raw();
        self.bucket(key).insert(key, value);
    }

    /// # Safety
    /// As for `Registry::get`.
    #[inline(always)]
    pub(super) unsafe fn get(&self, handle: impl Handle) -> Option<&T> {
        let key = handle.as_raw();
        // SAFETY: the caller's promise.
        unsafe { self.bucket(key).get(key) }
    }

    pub(super) fn remove(&self, handle: impl Handle) -> Option<Box<T>> {
        let key = handle.as_raw();
        self.bucket(key).remove(key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_more_than_one_block() {
        let registry = Registry::<_>::new();
        (1..=200).for_each(|key| registry.insert(key, key * 10));
        assert_eq!(registry.remove(3).as_deref(), Some(&30));
        for key in 1..=200 {
            // SAFETY: nothing is removed meanwhile.
            assert_eq!(unsafe { registry.get(key) }.copied(), (key != 3).then_some(key * 10));
        }
    }
}
