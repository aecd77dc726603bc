//! The interning tables and the sampler pool.

mod content;
mod idle_list;
mod sampler_entries;
mod samplers;
mod table;

pub(crate) use content::ContentTable;
pub(crate) use sampler_entries::SamplerId;
pub(crate) use samplers::{SamplerBudget, SamplerPool};
#[cfg(feature = "capi")]
pub(crate) use table::RELEASED_TOO_OFTEN;
pub(crate) use table::{Holder, Slot, Table, TableKey};

use crate::d3d::Key;

impl<const N: usize> TableKey for Key<N> {
    #[inline(always)]
    fn digest(&self) -> u64 {
        Key::digest(self)
    }
}

/// The synchronisation types that `table` uses. `tests/loom.rs` compiles `table.rs` against loom's versions of them.
mod sync {
    pub(super) use std::sync::atomic::{AtomicPtr, AtomicU64};
    #[cfg(not(target_vendor = "win7"))]
    pub(super) use {
        super::lock,
        std::sync::{Mutex, MutexGuard},
    };

    // For Windows 7 the standard library takes an SRW lock, which under Wine makes a new state a tenth slower.
    #[cfg(target_vendor = "win7")]
    pub(super) use parking_lot::{Mutex, MutexGuard};

    #[cfg(target_vendor = "win7")]
    pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock()
    }

    /// The standard library's `UnsafeCell` behind loom's interface.
    #[derive(Default)]
    pub(super) struct UnsafeCell<T>(std::cell::UnsafeCell<T>);

    impl<T> UnsafeCell<T> {
        pub(super) fn new(value: T) -> Self {
            Self(value.into())
        }

        #[inline(always)]
        pub(super) fn with<R>(&self, f: impl FnOnce(*const T) -> R) -> R {
            f(self.0.get())
        }

        #[inline(always)]
        pub(super) fn with_mut<R>(&self, f: impl FnOnce(*mut T) -> R) -> R {
            f(self.0.get())
        }
    }

    /// How many slots are allocated at a time.
    pub(super) const CHUNK: usize = 32;
}

/// Locks a mutex and ignores poisoning. Use it only for data that stays consistent if the lock's holder panics, for
/// example in a host's log callback.
#[inline(always)]
pub(crate) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
