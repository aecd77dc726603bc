//! A bounded interning table with reference counts: equal keys give one object. A *hit*, which is a search that finds a
//! live object, takes its reference with one compare-and-swap and no lock.
//!
//! Slots never move and are freed only with the table, so a reader may load any slot's count and hash at any time. A
//! reader may use a slot's key and value only while holding a reference, and can take a reference only while the count
//! is above zero. A count reaches or leaves zero only under the lock, so the lock's holder knows that every slot in the
//! index is alive.

use std::ptr::{NonNull, null_mut};
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use super::sync::{AtomicPtr, AtomicU64, CHUNK, Mutex, MutexGuard, UnsafeCell, lock};

// A slot's count word has three fields. From the low end they are public references (32 bits), internal references (20
// bits) and hits (12 bits). Sharing a word lets one atomic update both take a reference and count the hit.
const PUBLIC_MASK: u64 = u32::MAX as u64;
const INTERNAL_ONE: u64 = 1 << 32;
const HIT_SHIFT: u32 = 52;
const HIT_ONE: u64 = 1 << HIT_SHIFT;
const REFERENCES_MASK: u64 = HIT_ONE - 1;
const HITS_PER_WRAP: u64 = 1 << (u64::BITS - HIT_SHIFT);

/// A release returns this in place of the public count if the object had no reference of the released kind left. The
/// value is not 0, because a COM wrapper releases its device whenever it sees 0.
pub(crate) const RELEASED_TOO_OFTEN: u32 = u32::MAX;

pub(crate) trait TableKey: Copy + Default + Eq {
    fn digest(&self) -> u64;
}

/// The kind of a reference. Both kinds keep an object alive, but `AddRef` and `Release` report only the public ones.
/// Bindings, pins and searches hold internal ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Public,
    Internal,
}

impl Holder {
    /// The amount that one reference adds to the count word, or 0 if the field is saturated. A saturated field never
    /// changes again, so its object is never destroyed. A program that creates a state for every draw and never
    /// releases it gets there.
    #[inline(always)]
    fn step(self, count: u64) -> u64 {
        let (one, mask) = self.field();
        if count & mask == mask { 0 } else { one }
    }

    /// Whether the field of this kind holds at least `least` references and is not saturated. The fast paths handle
    /// only this case.
    #[inline(always)]
    fn is_ordinary(self, count: u64, least: u64) -> bool {
        let (one, mask) = self.field();
        (count & mask).wrapping_sub(least * one) < mask - least * one
    }

    /// The count word less one reference. An empty field stays empty, so a program's extra `Release` of an object that
    /// a binding keeps alive does no harm.
    #[inline(always)]
    fn less(self, count: u64) -> u64 {
        if count & self.field().1 == 0 { count } else { count - self.step(count) }
    }

    /// The public count that a release returns, given the count word before the release.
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

/// The storage of one object. A hit touches only the first cache line, which no other slot shares.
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
        // SAFETY: while a reference is held the value is `Some`, and nobody writes to it.
        self.value.with(|value| unsafe { (*value).as_ref().unwrap_unchecked() })
    }

    /// # Safety
    /// The caller holds a reference to the slot for as long as it uses the result.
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

    /// Drops a reference without the lock, and returns the public count. For the object's last reference it does
    /// nothing and returns `None`, and the caller has to use `Table::release`.
    #[inline(always)]
    pub(crate) fn release_shared(&self, holder: Holder) -> Option<u32> {
        let old = self.count.load(Relaxed);
        let new = old.wrapping_sub(holder.field().0);
        // An internal reference is usually the only one of its kind, and a public reference keeps the object alive.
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

/// The slot allocator and its counters, which the table's lock guards.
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

/// The interning table. `CELLS` is the size of its hash index: a power of two, and at least twice the capacity.
pub(crate) struct Table<K, V, const CELLS: usize> {
    /// A hash index with linear probing. Writers hold the lock, and readers need not.
    index: Box<[AtomicPtr<Slot<K, V>>; CELLS]>,
    capacity: u32,
    /// Hits moved out of a slot's 12-bit counter when it wrapped or the slot was freed.
    earlier_hits: AtomicU64,
    slots: Mutex<Slots<K, V>>,
}

// SAFETY: the table owns its slots, and hands their keys and values to any thread.
unsafe impl<K: Send + Sync, V: Send + Sync, const CELLS: usize> Send for Table<K, V, CELLS> {}
// SAFETY: keys and values are `Send + Sync`, and the protocol at the top of this file orders all access to a slot.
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
        lock(&self.slots)
    }

    /// The probe sequence of a hash: each cell's position and slot, from the hash's home cell up to the first empty
    /// cell.
    #[inline(always)]
    fn probe(&self, hash: u64) -> impl Iterator<Item = (usize, &Slot<K, V>)> {
        let mask = CELLS - 1;
        (0..CELLS).map_while(move |step| {
            let cell = (hash as usize).wrapping_add(step) & mask;
            // SAFETY: a cell is null or points to a slot, and slots live as long as the table.
            unsafe { self.index[cell].load(Acquire).as_ref() }.map(|slot| (cell, slot))
        })
    }

    /// Takes a reference and counts a hit. Returns false if the slot holds no object.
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

    /// Takes a reference to the object with this key, without the lock. The search may miss a live object while another
    /// thread changes the table, so follow a miss with `intern`.
    ///
    /// The key can be read only under a reference, so the search may hold the wrong object for a moment, and that
    /// object's count of this kind is then one too high. If the wrong object loses all its other references meanwhile,
    /// the search passes its value to `orphan`.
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

    /// Undoes `acquire` after the keys turned out to differ. Either the slot was reused for another object since its
    /// hash was read, or two keys have one hash.
    #[cold]
    #[inline(never)]
    fn give_back(&self, slot: &Slot<K, V>, holder: Holder, orphan: impl FnOnce(V)) {
        self.earlier_hits.fetch_sub(1, Relaxed);
        // SAFETY: this gives back the reference just taken.
        if let (_, Some(value)) = unsafe { self.release(slot, holder) } {
            orphan(value);
        }
    }

    /// Takes a reference to the object with this key. If there is no such object, `make` creates the value under the
    /// lock, from the new object's serial number.
    ///
    /// Returns the slot and whether the object is new, or `Ok(None)` if the table is full.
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
        // SAFETY: the count is zero, so nobody without the lock reads the value.
        slot.value.with_mut(|stored| unsafe { *stored = Some(value) });
        slot.hash.store(hash, Relaxed);
        slot.count.store(holder.field().0, Release);
        self.index[cell & (CELLS - 1)].store(pointer.as_ptr(), Release);
        slots.live += 1;
        slots.created += 1;
        Ok(Some((pointer, true)))
    }

    /// Drops a reference under the lock, and returns the public count. For the last reference it also returns the
    /// value, so that the caller runs the destructor outside the lock.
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

    /// Removes a slot from the index. Later cells of the probe sequence shift back into the gap, so the index needs no
    /// tombstones.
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
