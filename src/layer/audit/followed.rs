//! What the audit knows of a program's objects. A driver may give equal objects one handle, which then lives until it
//! has been destroyed as often as it was created.

use std::sync::Mutex;

use ash::vk::Handle;
use foldhash::HashMap;

use crate::cache::lock;
use crate::layer::registry::HandleMap;

pub(super) struct Followed<T> {
    objects: HandleMap<T>,
    creations: Mutex<HashMap<u64, u64>>,
}

impl<T: Send + Sync> Followed<T> {
    /// The map is fastest up to `usual` objects.
    pub(super) fn new(usual: usize) -> Self {
        Self { objects: HandleMap::new(usual), creations: Mutex::default() }
    }

    pub(super) fn insert(&self, handle: impl Handle + Copy, value: T) {
        let mut creations = lock(&self.creations);
        let count = creations.entry(handle.as_raw()).or_default();
        *count += 1;
        if *count == 1 {
            self.objects.insert(handle, value);
        }
    }

    /// # Safety
    /// The program holds the object while the result is in use.
    #[inline(always)]
    pub(super) unsafe fn get(&self, handle: impl Handle) -> Option<&T> {
        // SAFETY: the caller's promise.
        unsafe { self.objects.get(handle) }
    }

    pub(super) fn remove(&self, handle: impl Handle + Copy) {
        let mut creations = lock(&self.creations);
        let Some(count) = creations.get_mut(&handle.as_raw()) else { return };
        *count -= 1;
        if *count == 0 {
            creations.remove(&handle.as_raw());
            self.objects.remove(handle);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_handle_that_was_given_twice_keeps_its_data_until_both_are_destroyed() {
        let (followed, handle) = (Followed::new(4), ash::vk::Pipeline::from_raw(7));
        // SAFETY: the value is copied at once.
        let get = || unsafe { followed.get(handle) }.copied();
        ["first", "second"].into_iter().for_each(|value| followed.insert(handle, value));
        followed.remove(handle);
        assert_eq!(get(), Some("first"));
        followed.remove(handle);
        assert_eq!(get(), None);
    }
}
