//! A bounded interning table with reference counts. A hit takes no lock and costs one atomic update.
//!
//! Slots never move and are freed only with the table, so a reader may look at any slot at any time. It may read a
//! slot's key and value only while it holds a reference, which it can take only while the count is above zero. A
//! count reaches or leaves zero only under the lock, so under the lock every indexed slot is alive.

use std::ptr::{NonNull, null_mut};
use std::sync::PoisonError;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use super::sync::{AtomicPtr, AtomicU64, CHUNK, Mutex, MutexGuard, UnsafeCell};

// A slot's count word holds, from the low end: public references, internal references and recent hits.
const PUBLIC_MASK: u64 = u32::MAX as u64;
const INTERNAL_ONE: u64 = 1 << 32;
const HIT_SHIFT: u32 = 52;
const HIT_ONE: u64 = 1 << HIT_SHIFT;
const REFERENCES_MASK: u64 = HIT_ONE - 1;
const HITS_PER_WRAP: u64 = 1 << (u64::BITS - HIT_SHIFT);

/// What a release gives in place of the public count if the object had no reference of that kind left. It is never 0, as
/// a COM wrapper releases its device at 0.
pub(crate) const RELEASED_TOO_OFTEN: u32 = u32::MAX;

pub(crate) trait TableKey: Copy + Default + Eq {
    fn digest(&self) -> u64;
}

/// Who holds a reference. Both kinds keep an object alive; Direct3D programs see only the public ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Public,
    Internal,
}

impl Holder {
    /// What a reference adds to `count`. A count that is full stays full, and its object is never destroyed: that is
    /// what becomes of a program that creates a state for every draw and never releases it.
    #[inline(always)]
    fn step(self, count: u64) -> u64 {
        let (one, mask) = self.field();
        if count & mask == mask { 0 } else { one }
    }

    /// Whether `count` has at least `least` references of this kind and is not full: the usual case, which needs none
    /// of the care above and below.
    #[inline(always)]
    fn is_ordinary(self, count: u64, least: u64) -> bool {
        let (one, mask) = self.field();
        (count & mask).wrapping_sub(least * one) < mask - least * one
    }

    /// `count` without one reference. A release too many, of an object that a binding keeps alive, does nothing.
    #[inline(always)]
    fn less(self, count: u64) -> u64 {
        if count & self.field().1 == 0 { count } else { count - self.step(count) }
    }

    /// What a release tells its caller, given the count word before the release.
    fn public_count_after_release(self, old: u64) -> u32 {
        if old & self.field().1 == 0 { RELEASED_TOO_OFTEN } else { self.less(old) as u32 }
    }

    #[inline(always)]
    fn field(self) -> (u64, u64) {
        match self {
            Self::Public => (1, PUBLIC_MASK),
            Self::Internal => (INTERNAL_ONE, REFERENCES_MASK & !PUBLIC_MASK),
        }
    }
}

/// A place for one object. What a hit touches is in the first cache line, which no other slot shares.
#[repr(C, align(64))]
pub(crate) struct Slot<K, V> {
    count: AtomicU64,
    hash: AtomicU64,
    key: UnsafeCell<K>,
    value: UnsafeCell<Option<V>>,
}

impl<K, V> Slot<K, V> {
    /// # Safety
    /// The caller holds a reference to the slot for as long as it uses the result.
    #[inline(always)]
    pub(crate) unsafe fn value(&self) -> &V {
        // SAFETY: while a reference is held the value is there, and nobody writes to it.
        self.value.with(|value| unsafe { (*value).as_ref().unwrap_unchecked() })
    }

    /// # Safety
    /// As for `value`.
    pub(crate) unsafe fn key(&self) -> &K {
        // SAFETY: while a reference is held nobody writes to the key.
        self.key.with(|key| unsafe { &*key })
    }

    /// Adds a reference for a caller that already holds one, and returns the public count.
    #[inline(always)]
    pub(crate) fn retain(&self, holder: Holder) -> u32 {
        let (Ok(old) | Err(old)) = self.count.fetch_update(Relaxed, Relaxed, |count| Some(count + holder.step(count)));
        (old + holder.step(old)) as u32
    }

    /// Turns the caller's internal reference into a public one, and returns the public count.
    #[inline(always)]
    pub(crate) fn publish(&self) -> u32 {
        let published = |count| Holder::Internal.less(count + Holder::Public.step(count));
        let (Ok(old) | Err(old)) = self.count.fetch_update(Relaxed, Relaxed, |count| Some(published(count)));
        published(old) as u32
    }

    /// Drops a reference and returns the public count, unless that reference is the last.
    #[inline(always)]
    pub(crate) fn release_shared(&self, holder: Holder) -> Option<u32> {
        let old = self.count.load(Relaxed);
        let new = old.wrapping_sub(holder.field().0);
        // A binding is usually the only one, beside a public reference.
        let stays = match holder {
            Holder::Public => holder.is_ordinary(old, 2),
            Holder::Internal => holder.is_ordinary(old, 1) && new & REFERENCES_MASK != 0,
        };
        if stays && self.count.compare_exchange(old, new, Release, Relaxed).is_ok() {
            return Some(new as u32);
        }
        self.release_shared_with_care(holder)
    }

    #[inline(never)]
    fn release_shared_with_care(&self, holder: Holder) -> Option<u32> {
        let old = self
            .count
            .fetch_update(Release, Relaxed, |count| Some(holder.less(count)).filter(|new| new & REFERENCES_MASK != 0));
        old.ok().map(|old| holder.public_count_after_release(old))
    }
}

/// What the lock guards besides the index.
struct Slots<K, V> {
    chunks: Vec<NonNull<[Slot<K, V>]>>,
    free: Vec<NonNull<Slot<K, V>>>,
    live: u32,
    created: u64,
}

/// A table's counters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Statistics {
    pub live: u32,
    pub created: u64,
    pub hits: u64,
}

/// `CELLS` is the size of the index: a power of two, and at least twice the capacity.
pub(crate) struct Table<K, V, const CELLS: usize> {
    /// Open addressing. Written under the lock and read without it.
    index: Box<[AtomicPtr<Slot<K, V>>; CELLS]>,
    capacity: u32,
    /// The hits that count words no longer hold.
    earlier_hits: AtomicU64,
    slots: Mutex<Slots<K, V>>,
}

// SAFETY: the table owns its slots, and hands their keys and values to any thread.
unsafe impl<K: Send + Sync, V: Send + Sync, const CELLS: usize> Send for Table<K, V, CELLS> {}
// SAFETY: as above; the module's protocol orders all access to a slot.
unsafe impl<K: Send + Sync, V: Send + Sync, const CELLS: usize> Sync for Table<K, V, CELLS> {}

impl<K: TableKey, V, const CELLS: usize> Table<K, V, CELLS> {
    pub(crate) fn new(capacity: u32) -> Self {
        assert!(CELLS.is_power_of_two() && CELLS >= 2 * capacity as usize);
        let cells: Box<[_]> = (0..CELLS).map(|_| AtomicPtr::new(null_mut())).collect();
        Self {
            index: cells.try_into().unwrap_or_else(|_| unreachable!("there are CELLS of them")),
            capacity,
            earlier_hits: AtomicU64::new(0),
            slots: Mutex::new(Slots { chunks: Vec::new(), free: Vec::new(), live: 0, created: 0 }),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Slots<K, V>> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The slots from a hash's home cell up to the first empty one, with their cells.
    #[inline(always)]
    fn probe(&self, hash: u64) -> impl Iterator<Item = (usize, &Slot<K, V>)> {
        let mask = CELLS - 1;
        (0..CELLS).map_while(move |step| {
            let cell = (hash as usize).wrapping_add(step) & mask;
            // SAFETY: a cell is null or points to a slot, and slots live as long as the table.
            unsafe { self.index[cell].load(Acquire).as_ref() }.map(|slot| (cell, slot))
        })
    }

    /// Takes a reference and counts a hit, if the slot is alive.
    #[inline(always)]
    fn acquire(&self, slot: &Slot<K, V>, holder: Holder) -> bool {
        let old = slot.count.load(Relaxed);
        let has_room =
            Holder::Public.is_ordinary(old, 1) && (matches!(holder, Holder::Public) || holder.step(old) != 0);
        let new = old.checked_add(HIT_ONE + holder.field().0).filter(|_| has_room);
        new.is_some_and(|new| slot.count.compare_exchange(old, new, Acquire, Relaxed).is_ok())
            || self.acquire_with_care(slot, holder)
    }

    #[cold]
    #[inline(never)]
    fn acquire_with_care(&self, slot: &Slot<K, V>, holder: Holder) -> bool {
        let more =
            |count: u64| (count & REFERENCES_MASK != 0).then(|| count.wrapping_add(HIT_ONE + holder.step(count)));
        let Ok(old) = slot.count.fetch_update(Acquire, Relaxed, more) else { return false };
        if old.checked_add(HIT_ONE).is_none() {
            self.earlier_hits.fetch_add(HITS_PER_WRAP, Relaxed);
        }
        true
    }

    /// Takes a reference to the object with this key, without the lock. It may miss while another thread
    /// changes the table; `intern` does not. If the search outlives another object's last reference, `orphan` gets
    /// that object's value. That object's count of this kind is one too high for a moment.
    #[inline(always)]
    pub(crate) fn find(&self, key: &K, holder: Holder, orphan: impl FnOnce(V)) -> Option<NonNull<Slot<K, V>>> {
        let hash = key.digest();
        let (_, slot) = self.probe(hash).find(|(_, slot)| slot.hash.load(Relaxed) == hash)?;
        if !self.acquire(slot, holder) {
            return None;
        }
        // SAFETY: the reference just taken keeps the key from being written.
        if slot.key.with(|stored| unsafe { *stored == *key }) {
            return Some(slot.into());
        }
        self.give_back(slot, holder, orphan);
        None
    }

    /// Undoes `acquire`: the slot was given to another object in between, or two keys share a hash.
    #[cold]
    #[inline(never)]
    fn give_back(&self, slot: &Slot<K, V>, holder: Holder, orphan: impl FnOnce(V)) {
        self.earlier_hits.fetch_sub(1, Relaxed);
        // SAFETY: this gives back the reference just taken.
        if let (_, Some(value)) = unsafe { self.release(slot, holder) } {
            orphan(value);
        }
    }

    /// Takes a reference to the object with this key, which `make` creates under the lock if need be, given
    /// its serial number. `Ok(None)` means that the table is full. The flag says whether the object is new.
    #[expect(clippy::type_complexity, reason = "one caller, which takes it apart at once")]
    pub(crate) fn intern<E>(
        &self,
        key: &K,
        holder: Holder,
        make: impl FnOnce(u64) -> Result<V, E>,
    ) -> Result<Option<(NonNull<Slot<K, V>>, bool)>, E> {
        let hash = key.digest();
        let mut slots = self.lock();
        let mut cell = hash as usize;
        for (taken, slot) in self.probe(hash) {
            // SAFETY: keys are written only under the lock.
            let equal = || slot.key.with(|stored| unsafe { *stored == *key });
            if slot.hash.load(Relaxed) == hash && equal() && self.acquire(slot, holder) {
                return Ok(Some((slot.into(), false)));
            }
            cell = taken + 1;
        }
        if slots.live == self.capacity {
            return Ok(None);
        }
        let value = make(slots.created + 1)?;
        let pointer = slots.take_free();
        // SAFETY: slots live as long as the table.
        let slot = unsafe { pointer.as_ref() };
        // SAFETY: the count is zero, so nobody without the lock reads the key.
        slot.key.with_mut(|stored| unsafe { *stored = *key });
        // SAFETY: nor the value.
        slot.value.with_mut(|stored| unsafe { *stored = Some(value) });
        slot.hash.store(hash, Relaxed);
        slot.count.store(holder.field().0, Release);
        self.index[cell & (CELLS - 1)].store(pointer.as_ptr(), Release);
        slots.live += 1;
        slots.created += 1;
        Ok(Some((pointer, true)))
    }

    /// Drops a reference. Returns the public count and, if that was the last reference, the value: the caller drops
    /// it outside the lock.
    ///
    /// # Safety
    /// The caller gives up a reference of this kind to a slot of this table, and the table outlives the call.
    #[cold]
    pub(crate) unsafe fn release(&self, slot: &Slot<K, V>, holder: Holder) -> (u32, Option<V>) {
        let mut slots = self.lock();
        let (Ok(old) | Err(old)) = slot.count.fetch_update(AcqRel, Relaxed, |count| Some(holder.less(count)));
        let count = holder.less(old);
        if count & REFERENCES_MASK != 0 {
            return (holder.public_count_after_release(old), None);
        }
        self.earlier_hits.fetch_add(count >> HIT_SHIFT, Relaxed);
        slot.count.store(0, Relaxed);
        self.unindex(slot);
        slots.free.push(slot.into());
        slots.live -= 1;
        // SAFETY: the count is zero and the lock is held, so nobody else can reach the value.
        (0, slot.value.with_mut(|value| unsafe { (*value).take() }))
    }

    /// Removes a slot from the index, and closes the gap so that the index never fills with tombstones.
    fn unindex(&self, slot: &Slot<K, V>) {
        let mask = CELLS - 1;
        let mut run = self.probe(slot.hash.load(Relaxed)).skip_while(|(_, other)| !std::ptr::eq(*other, slot));
        let Some((mut gap, _)) = run.next() else { return };
        for (cell, later) in run {
            let from_home = cell.wrapping_sub(later.hash.load(Relaxed) as usize) & mask;
            if from_home >= cell.wrapping_sub(gap) & mask {
                self.index[gap].store(std::ptr::from_ref(later).cast_mut(), Release);
                gap = cell;
            }
        }
        self.index[gap].store(null_mut(), Release);
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let slots = self.lock();
        // SAFETY: chunks live as long as the table.
        let all = slots.chunks.iter().flat_map(|chunk| unsafe { chunk.as_ref() });
        let recent: u64 = all.map(|slot| slot.count.load(Relaxed) >> HIT_SHIFT).sum();
        Statistics {
            live: slots.live,
            created: slots.created,
            hits: recent.wrapping_add(self.earlier_hits.load(Relaxed)),
        }
    }
}

impl<K: Default, V> Slots<K, V> {
    fn take_free(&mut self) -> NonNull<Slot<K, V>> {
        loop {
            if let Some(slot) = self.free.pop() {
                return slot;
            }
            let empty = |_| Slot {
                count: AtomicU64::new(0),
                hash: AtomicU64::new(0),
                key: UnsafeCell::new(K::default()),
                value: UnsafeCell::new(None),
            };
            let chunk = NonNull::from(Box::leak((0..CHUNK).map(empty).collect()));
            self.chunks.push(chunk);
            // SAFETY: the chunk was just allocated.
            self.free.extend(unsafe { chunk.as_ref() }.iter().rev().map(NonNull::from));
        }
    }
}

impl<K, V> Drop for Slots<K, V> {
    fn drop(&mut self) {
        for chunk in &self.chunks {
            // SAFETY: `take_free` leaked this box, and the table is gone.
            drop(unsafe { Box::from_raw(chunk.as_ptr()) });
        }
    }
}
