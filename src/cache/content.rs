//! Deduplicates objects by content, such as shaders and input layouts.

use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, Weak};

use foldhash::quality::FixedState;
use hashbrown::HashTable;

use super::lock;
use crate::error::Result;

/// A hash set of weak references, each stored beside the hash of its object's content.
pub(crate) struct ContentTable<T>(Mutex<HashTable<(u64, Weak<T>)>>);

impl<T> Default for ContentTable<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> ContentTable<T> {
    /// Returns the live object that `is_it` accepts, or else makes one. Objects that match must have equal `content`.
    pub(crate) fn share(
        &self,
        content: impl Hash,
        is_it: impl Fn(&T) -> bool,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let hash = FixedState::default().hash_one(content);
        if let Some(found) = self.find_or_insert(hash, &is_it, None) {
            return Ok(found);
        }
        // `make` is slow, so it runs outside the lock. If another thread inserts first, that thread's object is used.
        let new = Arc::new(make()?);
        Ok(self.find_or_insert(hash, &is_it, Some(&new)).unwrap_or(new))
    }

    /// Counts the live objects by visiting every entry.
    pub(crate) fn live(&self) -> u64 {
        lock(&self.0).iter().filter(|entry| entry.1.strong_count() > 0).count() as u64
    }

    fn find_or_insert(&self, hash: u64, is_it: impl Fn(&T) -> bool, new: Option<&Arc<T>>) -> Option<Arc<T>> {
        // A candidate may turn out to be a last reference. Declared first, the candidates are dropped after the guard.
        let mut candidates = Vec::new();
        let mut table = lock(&self.0);
        candidates.extend(table.iter_hash(hash).filter(|entry| entry.0 == hash).filter_map(|entry| entry.1.upgrade()));
        let found = candidates.iter().find(|candidate| is_it(candidate)).cloned();
        if let (None, Some(new)) = (&found, new) {
            if table.len() == table.capacity() {
                table.retain(|entry| entry.1.strong_count() > 0);
                // Leave room for as many entries again, so that a sweep costs constant time for each insertion.
                let alive = table.len();
                table.reserve(alive, |entry| entry.0);
            }
            table.insert_unique(hash, (hash, Arc::downgrade(new)), |entry| entry.0);
        }
        found
    }
}
