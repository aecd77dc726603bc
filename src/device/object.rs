//! What the four kinds of state object have in common: interning, references and the host's data.

use std::any::Any;
use std::ffi::c_void;
use std::fmt::Debug;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::Shared;
use crate::cache::{Holder, Slot, Table, TableKey, lock};
use crate::caps::Capabilities;
use crate::counters::ObjectCounters;
use crate::d3d::{Api, InvalidField, MAX_UNIQUE_OBJECTS};
use crate::error::{Error, Result};

/// The data that a host stores in an object. A C host's data needs no allocation.
pub(crate) enum HostData {
    Boxed(Box<dyn Any + Send + Sync>),
    #[cfg_attr(not(feature = "capi"), expect(dead_code, reason = "only the C API makes one"))]
    Foreign(ForeignData),
}

pub(crate) struct ForeignData {
    pub data: *mut c_void,
    pub destructor: Option<unsafe extern "C" fn(*mut c_void)>,
}

// SAFETY: the header says that any thread may read the pointer and run the destructor.
unsafe impl Send for ForeignData {}
// SAFETY: a shared reference can only read the pointer.
unsafe impl Sync for ForeignData {}

impl Drop for ForeignData {
    fn drop(&mut self) {
        if let Some(destructor) = self.destructor {
            // SAFETY: the host gave the C API this destructor for this pointer, and a value is dropped only once.
            unsafe { destructor(self.data) };
        }
    }
}

/// A kind of state object.
pub(crate) trait Kind: Sized + 'static {
    const NAME: &str;
    /// A normalised description.
    type Normal: Copy + Debug;
    type Key: TableKey + Send + Sync;
    /// The data that an object stores besides its key. An object without a payload takes two cache lines.
    type Payload: Send + Sync;

    fn key(desc: &Self::Normal) -> Self::Key;
    fn objects(shared: &Shared) -> &Objects<Self>;
    /// Refuses a description that needs a feature which is optional in Direct3D and missing from the device.
    fn check_support(desc: &Self::Normal, caps: &Capabilities) -> Result<(), InvalidField>;
    fn create(desc: Self::Normal, shared: &Shared) -> Result<Self::Payload>;
    fn destroy(_payload: &Self::Payload, _shared: &Shared) {}
}

/// A state object. Its fields are dropped in this order, so the device is still alive when the host's destructor runs.
pub(crate) struct Object<K: Kind> {
    pub payload: K::Payload,
    /// A number that no other object of this kind on the device ever has, whereas addresses are reused. It is never 0.
    pub serial: u64,
    pub host_data: OnceLock<HostData>,
    pub shared: Arc<Shared>,
}

impl<K: Kind> Object<K> {
    /// Destroys an object whose last reference a create happened to hold. The host's destructor is put off until the
    /// next release, because the host may call a create while holding a lock that the destructor takes.
    #[cold]
    fn orphan(mut self) {
        lock(&self.shared.orphans).extend(self.host_data.take());
        self.shared.has_orphans.store(true, Relaxed);
    }
}

impl Shared {
    /// Runs the destructors that `Object::orphan` has put off.
    pub(crate) fn drop_orphans(&self) {
        if self.has_orphans.load(Relaxed) {
            let mut orphans = lock(&self.orphans);
            self.has_orphans.store(false, Relaxed);
            let taken = std::mem::take(&mut *orphans);
            drop(orphans);
            drop(taken);
        }
    }
}

impl<K: Kind> Drop for Object<K> {
    fn drop(&mut self) {
        K::destroy(&self.payload, &self.shared);
    }
}

/// The objects of one kind on one device.
pub(crate) struct Objects<K: Kind> {
    table: Table<K::Key, Object<K>, { 4 * MAX_UNIQUE_OBJECTS as usize }>,
    refused: AtomicU64,
}

impl<K: Kind> Objects<K> {
    pub(super) fn new() -> Self {
        Self { table: Table::new(MAX_UNIQUE_OBJECTS), refused: AtomicU64::new(0) }
    }

    pub(super) fn counters(&self) -> ObjectCounters {
        let table = self.table.statistics();
        ObjectCounters {
            live: table.live.into(),
            created: table.created,
            hits: table.hits,
            refused: self.refused.load(Relaxed),
        }
    }
}

pub(crate) type RawObject<K> = Slot<<K as Kind>::Key, Object<K>>;

/// One reference to an object.
#[derive(PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Reference<K: Kind, const PUBLIC: bool>(NonNull<RawObject<K>>);

/// A reference that shows in the count that a Direct3D program sees.
pub(crate) type Public<K> = Reference<K, true>;
/// A reference that keeps the object alive without showing in the public count.
pub(crate) type Binding<K> = Reference<K, false>;

// SAFETY: counts are atomic, and keys, payloads and host data are `Send + Sync`.
unsafe impl<K: Kind, const PUBLIC: bool> Send for Reference<K, PUBLIC> {}
// SAFETY: a shared reference gives only shared access to the object, and changes counts atomically.
unsafe impl<K: Kind, const PUBLIC: bool> Sync for Reference<K, PUBLIC> {}

/// A search may hold the wrong object for a moment, and that must not show in the wrong object's public count. So every
/// search takes an internal reference, and publishes the reference only once the keys have matched.
impl<K: Kind> Public<K> {
    /// Returns the live object with this key and its new public count. Misses, and hits that have to be traced, are
    /// left to `create`.
    #[inline(always)]
    pub(crate) fn find(shared: &Shared, key: Option<K::Key>) -> Option<(Self, u32)> {
        let key = key.filter(|_| !tracing::level_enabled!(tracing::Level::TRACE))?;
        K::objects(shared).table.find(&key, Holder::Internal, Object::orphan).map(|slot| Reference(slot).publish())
    }

    pub(crate) fn create(shared: &Arc<Shared>, api: Api, desc: Result<K::Normal, InvalidField>) -> Result<(Self, u32)> {
        desc.map_err(Error::from)
            .and_then(|desc| Self::intern(shared, api, desc))
            .map_err(|error| refuse::<K>(shared, error))
    }

    fn intern(shared: &Arc<Shared>, api: Api, desc: K::Normal) -> Result<(Self, u32)> {
        K::check_support(&desc, &shared.caps)?;
        let make = |serial| {
            K::create(desc, shared).map(|payload| Object {
                payload,
                serial,
                host_data: OnceLock::new(),
                shared: shared.clone(),
            })
        };
        let table = &K::objects(shared).table;
        let key = K::key(&desc);
        // A description that was not in its normal form may still be a hit.
        let found = table
            .find(&key, Holder::Internal, Object::orphan)
            .map_or_else(|| table.intern(&key, Holder::Internal, make), |slot| Ok(Some((slot, false))));
        let (slot, new) = found?.ok_or(Error::TooManyObjects { kind: K::NAME, api })?;
        let object = Reference(slot).publish();
        if new {
            tracing::debug!(kind = K::NAME, ?desc, "state object created");
        } else {
            tracing::trace!(kind = K::NAME, "state object found");
        }
        Ok(object)
    }

    /// Returns the error that `create` would give, apart from a full table and a failure of the driver.
    pub(crate) fn validate(shared: &Shared, desc: Result<K::Normal, InvalidField>) -> Result<()> {
        desc.and_then(|desc| K::check_support(&desc, &shared.caps)).map_err(|field| refuse::<K>(shared, field.into()))
    }
}

impl<K: Kind> Binding<K> {
    /// Turns this reference into a public one, and returns the new public count too.
    #[inline(always)]
    fn publish(self) -> (Public<K>, u32) {
        let held = ManuallyDrop::new(self);
        (Reference(held.0), held.slot().publish())
    }
}

#[cold]
#[inline(never)]
fn refuse<K: Kind>(shared: &Shared, error: Error) -> Error {
    K::objects(shared).refused.fetch_add(1, Relaxed);
    tracing::warn!(kind = K::NAME, "state object refused: {error}");
    error
}

impl<K: Kind, const PUBLIC: bool> Reference<K, PUBLIC> {
    const HOLDER: Holder = if PUBLIC { Holder::Public } else { Holder::Internal };

    /// # Safety
    /// `raw` is a live object. The result takes over one reference of this kind, unless it is never dropped.
    #[cfg(feature = "capi")]
    #[inline(always)]
    pub(crate) unsafe fn from_raw(raw: NonNull<RawObject<K>>) -> Self {
        Self(raw)
    }

    #[inline(always)]
    pub(crate) fn as_raw(&self) -> NonNull<RawObject<K>> {
        self.0
    }

    #[inline(always)]
    fn slot(&self) -> &RawObject<K> {
        // SAFETY: the object keeps its device alive, and so the table that holds the slot.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub(crate) fn object(&self) -> &Object<K> {
        // SAFETY: `self` holds a reference to the slot, and the result borrows from `self`.
        unsafe { self.slot().value() }
    }

    pub(crate) fn key(&self) -> &K::Key {
        // SAFETY: `self` holds a reference to the slot, and the result borrows from `self`.
        unsafe { self.slot().key() }
    }

    /// Returns another reference, and the public count after taking it.
    #[inline(always)]
    pub(crate) fn retain<const OTHER: bool>(&self) -> (Reference<K, OTHER>, u32) {
        let count = self.slot().retain(Reference::<K, OTHER>::HOLDER);
        (Reference(self.0), count)
    }

    /// Drops the reference, and returns the remaining public count.
    #[inline(always)]
    pub(crate) fn release(self) -> u32 {
        // SAFETY: `self` is not dropped, so its reference is given up once.
        unsafe { Self::release_raw(ManuallyDrop::new(self).0) }
    }

    /// # Safety
    /// The caller gives up one reference of this kind.
    #[inline(always)]
    unsafe fn release_raw(raw: NonNull<RawObject<K>>) -> u32 {
        // SAFETY: the reference keeps the slot alive until it has been given up.
        unsafe { raw.as_ref().release_shared(Self::HOLDER).unwrap_or_else(|| Self::release_last(raw)) }
    }

    /// # Safety
    /// As for `release_raw`.
    #[inline(never)]
    unsafe fn release_last(raw: NonNull<RawObject<K>>) -> u32 {
        // SAFETY: the caller's reference is still held. The clone keeps the table alive after the release.
        let shared = unsafe { raw.as_ref().value() }.shared.clone();
        // SAFETY: the slot is in this table, and the caller gives up the reference.
        let (count, object) = unsafe { K::objects(&shared).table.release(raw.as_ref(), Self::HOLDER) };
        if object.is_some() {
            tracing::debug!(kind = K::NAME, "state object destroyed");
        }
        drop(object);
        shared.drop_orphans();
        count
    }
}

impl<K: Kind, const PUBLIC: bool> Clone for Reference<K, PUBLIC> {
    #[inline(always)]
    fn clone(&self) -> Self {
        self.retain().0
    }
}

impl<K: Kind, const PUBLIC: bool> Drop for Reference<K, PUBLIC> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: `self` owns one reference and is not used again.
        unsafe { Self::release_raw(self.0) };
    }
}
