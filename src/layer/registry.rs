//! The layer's data by dispatch key. A look-up takes no lock and writes nothing.

use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicUsize};

const FREE: usize = 0;

/// Up to 64 entries it owns no memory of its own, so a layer that is unloaded leaves nothing behind.
pub(super) struct Registry<T> {
    entries: [(AtomicUsize, AtomicPtr<T>); 64],
    more: OnceLock<Box<Self>>,
}

impl<T: Send + Sync> Registry<T> {
    pub(super) const fn new() -> Self {
        Self { entries: [const { (AtomicUsize::new(FREE), AtomicPtr::new(null_mut())) }; _], more: OnceLock::new() }
    }

    pub(super) fn insert(&self, key: usize, value: T) {
        match self.entries.iter().find(|entry| entry.0.compare_exchange(FREE, key, Acquire, Relaxed).is_ok()) {
            Some(entry) => entry.1.store(Box::into_raw(Box::new(value)), Release),
            None => self.more.get_or_init(|| Box::new(Self::new())).insert(key, value),
        }
    }

    #[inline(always)]
    fn entry(&self, key: usize) -> Option<&(AtomicUsize, AtomicPtr<T>)> {
        let mut block = self;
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
    pub(super) unsafe fn get(&self, key: usize) -> Option<&T> {
        // SAFETY: the pointer is null or from `insert`, and stays until `remove`.
        unsafe { self.entry(key)?.1.load(Acquire).as_ref() }
    }

    pub(super) fn remove(&self, key: usize) -> Option<Box<T>> {
        let entry = self.entry(key)?;
        let value = std::ptr::NonNull::new(entry.1.swap(null_mut(), Acquire))?;
        entry.0.store(FREE, Release);
        // SAFETY: `insert` made the box, and the swap gave it to this call alone.
        Some(unsafe { Box::from_raw(value.as_ptr()) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_more_than_one_block() {
        let registry = Registry::new();
        (1..=200).for_each(|key| registry.insert(key, key * 10));
        assert_eq!(registry.remove(3).as_deref(), Some(&30));
        for key in 1..=200 {
            // SAFETY: nothing is removed meanwhile.
            assert_eq!(unsafe { registry.get(key) }.copied(), (key != 3).then_some(key * 10));
        }
    }
}
