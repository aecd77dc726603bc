//! The sets that one command buffer has written, by their contents. A frame comes back to its materials, and binding a
//! set again costs a driver far less than writing another.
//!
//! Only within a command buffer is each handle known to stand for one object, so nothing is remembered beyond it.

use std::hash::BuildHasher;

use ash::vk;
use foldhash::fast::FixedState;

use super::data::DescriptorData;

/// A new set takes the place of whichever has the same low bits in its hash.
const PLACES: usize = 1024;
/// When this many descriptors have been stored, all sets are forgotten. It bounds the memory at 192 KiB.
const MOST_DESCRIPTORS: usize = 8192;

#[derive(Clone, Copy, Default)]
struct Entry {
    hash: u64,
    set: vk::DescriptorSet,
    layout: usize,
    /// Where the set's contents start, counted over all descriptors ever stored.
    start: u64,
}

#[derive(Default)]
pub(crate) struct RecentSets {
    entries: Vec<Entry>,
    contents: Vec<DescriptorData>,
    /// How many descriptors were stored before the first of `contents`. An entry that starts earlier is forgotten.
    forgotten: u64,
}

impl RecentSets {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.forgotten += self.contents.len() as u64;
        self.contents.clear();
    }

    /// Returns the set of this layout that has these contents, or else stores the set that `write` gives.
    #[inline]
    pub(crate) fn find_or_write<E>(
        &mut self,
        layout: usize,
        data: &[DescriptorData],
        write: impl FnOnce() -> Result<vk::DescriptorSet, E>,
    ) -> Result<vk::DescriptorSet, E> {
        let bytes: &[u8] = bytemuck::cast_slice(data);
        let hash = FixedState::with_seed(layout as u64).hash_one(bytes);
        let place = hash as usize % PLACES;
        if let Some(entry) = self.entries.get(place).filter(|entry| entry.hash == hash && entry.layout == layout)
            && self.contents_of(entry, data.len()) == Some(bytes)
        {
            return Ok(entry.set);
        }

        let set = write()?;
        if self.entries.is_empty() {
            self.allocate();
        }
        if self.contents.len() + data.len() > MOST_DESCRIPTORS {
            self.clear();
        }
        self.entries[place] = Entry { hash, set, layout, start: self.forgotten + self.contents.len() as u64 };
        self.contents.extend_from_slice(data);
        Ok(set)
    }

    fn contents_of(&self, entry: &Entry, count: usize) -> Option<&[u8]> {
        let start = entry.start.checked_sub(self.forgotten)? as usize;
        self.contents.get(start..start + count).map(bytemuck::cast_slice)
    }

    /// No layout has the index of an unused entry.
    #[cold]
    fn allocate(&mut self) {
        self.entries = vec![Entry { layout: usize::MAX, ..Entry::default() }; PLACES];
        self.contents.reserve_exact(MOST_DESCRIPTORS);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use ash::vk::Handle;

    use super::*;

    #[test]
    fn a_set_is_found_only_with_its_own_layout_and_contents_and_only_until_a_clear() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut recent, mut written, mut hits) = (RecentSets::default(), HashMap::new(), 0);
        for step in 1..50_000 {
            if rng.usize(..5000) == 0 {
                recent.clear();
                written.clear();
            }
            let layout = rng.usize(..4);
            let handles: Vec<u64> = (0..=layout / 2).map(|_| rng.u64(..40)).collect();
            let data: Vec<_> = handles.iter().map(|&raw| DescriptorData::texels(Handle::from_raw(raw))).collect();
            let set = recent.find_or_write(layout, &data, || Ok::<_, ()>(Handle::from_raw(step))).unwrap();
            if set.as_raw() == step {
                written.insert(set, (layout, handles));
            } else {
                assert_eq!(written[&set], (layout, handles));
                hits += 1;
            }
        }
        assert!(hits > 10_000, "{hits}");
    }
}
