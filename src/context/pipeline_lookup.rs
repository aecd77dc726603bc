//! What a context remembers of shaders and pipelines, so that a warm draw takes no lock and hashes little.

use std::hash::Hash;
use std::sync::Arc;

use foldhash::HashMap;
use hashbrown::HashTable;

use super::translation_cache::weighted_sum;
use crate::device::{Bundle, BundleIds, Shared};
use crate::error::Result;
use crate::pipeline::{Lease, SlotUse, Specialization};
use crate::slots::DrawPlan;
use crate::state::PipelineKey;
use crate::translate::{BoundSlots, ShaderTraits};

/// Numbers for values, from `FIRST` on. A number never stands for another value, even after `tidy`.
pub(super) struct Numbers<T> {
    numbers: HashMap<T, u64>,
    next: u64,
}

impl<T: Hash + Eq + Clone> Numbers<T> {
    /// The numbers below it are free for special meanings.
    const FIRST: u64 = 2;

    fn new() -> Self {
        Self { numbers: HashMap::default(), next: Self::FIRST }
    }

    pub(super) fn of(&mut self, value: &T) -> u64 {
        self.numbers.get(value).copied().unwrap_or_else(|| {
            self.numbers.insert(value.clone(), self.next);
            self.next += 1;
            self.next - 1
        })
    }
}

/// The numbers of all that a pipeline depends on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub bundle: u64,
    pub key: u64,
    pub slots: u64,
    pub specialization: u64,
}

/// What a draw has to know of its bundle, so that a warm draw reads neither the shaders nor the input layout.
#[derive(Clone, Copy)]
pub(super) struct Selection {
    pub number: u64,
    /// The number of the shaders' traits.
    pub traits: u64,
    pub slots: SlotUse,
    /// Whether the bundle has a plan for descriptors.
    pub has_plan: bool,
}

/// A bundle that has been drawn with.
struct Entry {
    ids: BundleIds,
    selection: Selection,
    plan: Option<Arc<DrawPlan>>,
    /// Its last pipeline. On most devices and in most passes it has no other.
    last: Option<(Variant, Arc<Lease>)>,
}

/// Holds no shader or pipeline alive. The entries of those that have gone are dropped with all others, now and then.
pub(super) struct PipelineLookup {
    bundles: HashTable<Entry>,
    /// The bucket of the bundle that was selected last.
    selected: usize,
    leases: HashMap<Variant, Arc<Lease>>,
    last_bundle_number: u64,
    pub traits: Numbers<ShaderTraits>,
    pub keys: Numbers<PipelineKey>,
    pub slots: Numbers<BoundSlots>,
    pub specializations: Numbers<Specialization>,
    /// How many entries are allowed before the next look at the device.
    limit: usize,
}

/// A table takes its index from the low bits, where a sum is weak.
#[inline]
fn hash(ids: &BundleIds) -> u64 {
    let sum = weighted_sum(ids);
    sum ^ (sum >> 32)
}

impl PipelineLookup {
    const LEAST_LIMIT: usize = 4096;

    pub(super) fn new() -> Self {
        Self {
            bundles: HashTable::new(),
            selected: 0,
            leases: HashMap::default(),
            last_bundle_number: 0,
            traits: Numbers::new(),
            keys: Numbers::new(),
            slots: Numbers::new(),
            specializations: Numbers::new(),
            limit: Self::LEAST_LIMIT,
        }
    }

    /// Chooses the bundle that the next calls are about.
    #[inline]
    pub(super) fn select(&mut self, bundle: &Bundle, shared: &Shared) -> Result<Selection> {
        let ids = bundle.ids();
        let found = self.bundles.find_bucket_index(hash(ids), |entry| entry.ids == *ids);
        match found.and_then(|bucket| Some((bucket, self.bundles.get_bucket(bucket)?))) {
            Some((bucket, entry)) => {
                self.selected = bucket;
                Ok(entry.selection)
            }
            None => self.add(bundle, shared),
        }
    }

    #[cold]
    fn add(&mut self, bundle: &Bundle, shared: &Shared) -> Result<Selection> {
        let (ids, traits) = (*bundle.ids(), self.traits.of(&bundle.stages().traits(&shared.caps.limits)?));
        let plan = shared.plan(bundle.stages())?;
        self.last_bundle_number += 1;
        let slots = bundle.input().slot_use(bundle.stages(), &shared.caps);
        let selection = Selection { number: self.last_bundle_number, traits, slots, has_plan: plan.is_some() };
        let entry = Entry { ids, selection, plan, last: None };
        self.selected = self.bundles.insert_unique(hash(&ids), entry, |entry| hash(&entry.ids)).bucket_index();
        Ok(selection)
    }

    /// That of the selected bundle, if its shaders use slots.
    #[inline]
    pub(super) fn plan(&self) -> Option<&DrawPlan> {
        self.bundles.get_bucket(self.selected)?.plan.as_deref()
    }

    /// That of the selected bundle's pipeline. It may have ended.
    #[inline]
    pub(super) fn lease(&self, variant: &Variant) -> Option<&Arc<Lease>> {
        let entry = self.bundles.get_bucket(self.selected)?;
        match &entry.last {
            Some((last, lease)) if last == variant => Some(lease),
            _ => self.leases.get(variant),
        }
    }

    /// Notes a pipeline of the selected bundle.
    pub(super) fn remember(&mut self, variant: Variant, lease: Arc<Lease>) {
        let Some(entry) = self.bundles.get_bucket_mut(self.selected) else { return };
        if let Some((earlier, lease)) = entry.last.replace((variant, lease)).filter(|last| last.0 != variant) {
            self.leases.insert(earlier, lease);
        }
    }

    /// Forgets all but the current draw's entries if most entries must be dead. A live pipeline is then found again
    /// on the device.
    pub(super) fn tidy(&mut self, current: &Variant, shared: &Shared) {
        const ENTRIES_FOR_EACH_PIPELINE: usize = 8;
        let numbers = self.keys.numbers.len() + self.slots.numbers.len() + self.specializations.numbers.len();
        let entries = self.bundles.len() + self.leases.len() + numbers;
        if entries <= self.limit {
            return;
        }
        self.limit = Self::LEAST_LIMIT.max(shared.compiler.counters().pipelines as usize * ENTRIES_FOR_EACH_PIPELINE);
        if entries > self.limit {
            let selected = self.bundles.get_bucket(self.selected).map(|entry| entry.ids);
            self.bundles.retain(|entry| Some(entry.ids) == selected);
            self.leases.clear();
            self.keys.numbers.retain(|_, number| *number == current.key);
            self.slots.numbers.retain(|_, number| *number == current.slots);
            self.specializations.numbers.retain(|_, number| *number == current.specialization);
        }
    }
}
