//! Model-checks the real interning table: its source is compiled here against loom's atomics, lock and cells.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::cell::Cell;
use std::ptr::NonNull;

use loom::sync::Arc;
use loom::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::table::{Holder, Slot, Table, TableKey};

#[path = "../src/cache/table.rs"]
mod table;

mod sync {
    pub use loom::cell::UnsafeCell;
    pub use loom::sync::atomic::{AtomicPtr, AtomicU64};
    pub use loom::sync::{Mutex, MutexGuard};

    pub const CHUNK: usize = 2;

    pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap()
    }
}

/// All keys share a hash, so that a reader can always meet a slot that has been given to another key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Key(u32);

impl TableKey for Key {
    fn digest(&self) -> u64 {
        0
    }
}

loom::thread_local! {
    static CREATING: Cell<bool> = Cell::new(false);
}

struct Value(u32, Arc<AtomicUsize>);

impl Drop for Value {
    fn drop(&mut self) {
        assert!(!CREATING.with(Cell::get), "a create has run a destructor");
        self.1.fetch_add(1, Relaxed);
    }
}

struct World {
    table: Table<Key, Value, 4>,
    destroyed: Arc<AtomicUsize>,
    orphans: std::sync::Mutex<Vec<Value>>,
}

struct Reference(NonNull<Slot<Key, Value>>);

impl World {
    fn new(capacity: u32) -> Arc<Self> {
        Arc::new(Self { table: Table::new(capacity), destroyed: Arc::default(), orphans: Default::default() })
    }

    /// Takes a public reference at once. `None` if the table is full.
    fn create(&self, key: u32) -> Option<Reference> {
        self.create_for(key, Holder::Public)
    }

    /// What a `Create*State` call does.
    fn create_counted(&self, key: u32) -> (Reference, u32) {
        let held = self.create_for(key, Holder::Internal).unwrap();
        // SAFETY: the reference is held.
        let count = unsafe { held.0.as_ref() }.publish();
        (held, count)
    }

    fn create_for(&self, key: u32, holder: Holder) -> Option<Reference> {
        let intern = || {
            self.table
                .intern(&Key(key), holder, |_| Ok::<_, ()>(Value(key, self.destroyed.clone())))
                .unwrap()
                .map(|found| found.0)
        };
        CREATING.with(|creating| creating.set(true));
        let slot =
            self.table.find(&Key(key), holder, |orphan| self.orphans.lock().unwrap().push(orphan)).or_else(intern);
        CREATING.with(|creating| creating.set(false));
        let slot = slot?;
        // SAFETY: the reference is held.
        assert_eq!(unsafe { (slot.as_ref().key().0, slot.as_ref().value().0) }, (key, key));
        Some(Reference(slot))
    }

    fn release(&self, Reference(slot): &Reference, holder: Holder) {
        // SAFETY: the caller gives up a reference to a slot of this table.
        unsafe {
            if slot.as_ref().release_shared(holder).is_none() {
                drop(self.table.release(slot.as_ref(), holder));
            }
        }
    }

    fn assert_each_was_destroyed_once(&self, calls: u64) {
        self.orphans.lock().unwrap().clear();
        let statistics = self.table.statistics();
        assert_eq!((statistics.live, statistics.created), (0, self.destroyed.load(Relaxed) as u64));
        assert_eq!(statistics.created + statistics.hits, calls);
    }
}

fn race(world: &Arc<World>, other: impl FnOnce(&World) + 'static, this: impl FnOnce(&World)) {
    let shared = world.clone();
    let thread = loom::thread::spawn(move || other(&shared));
    this(world);
    thread.join().unwrap();
}

/// The table is full, so a dying object that still took its slot would refuse the creator.
#[test]
fn the_last_release_against_a_create_of_the_same_description() {
    loom::model(|| {
        let world = World::new(1);
        let first = world.create(1).unwrap();
        race(
            &world,
            move |world| world.release(&first, Holder::Public),
            |world| world.release(&world.create(1).unwrap(), Holder::Public),
        );
        world.assert_each_was_destroyed_once(2);
    });
}

#[test]
fn two_creates_of_one_description_get_one_object() {
    loom::model(|| {
        let world = World::new(1);
        race(&world, |world| _ = world.create(1).unwrap(), |world| _ = world.create(1).unwrap());
        assert_eq!(world.table.statistics().created, 1);
        let object = world.create(1).unwrap();
        (0..3).for_each(|_| world.release(&object, Holder::Public));
        world.assert_each_was_destroyed_once(3);
    });
}

#[test]
fn a_look_up_against_the_reuse_of_its_slot_for_another_description() {
    static ORPHANED: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
    loom::model(|| {
        let world = World::new(2);
        let first = world.create(1).unwrap();
        let replace = move |world: &World| {
            world.release(&first, Holder::Public);
            world.release(&world.create(2).unwrap(), Holder::Public);
        };
        race(&world, replace, |world| world.release(&world.create(1).unwrap(), Holder::Public));
        ORPHANED.fetch_or(!world.orphans.lock().unwrap().is_empty(), Relaxed);
        world.assert_each_was_destroyed_once(3);
    });
    assert!(ORPHANED.load(Relaxed), "no schedule left a create with another object's last reference");
}

#[test]
fn a_counted_create_never_shows_in_the_count_of_the_object_that_took_its_slot() {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(3);
    builder.check(|| {
        let world = World::new(2);
        let (first, _) = world.create_counted(1);
        let replace = move |world: &World| {
            world.release(&first, Holder::Public);
            let (second, count) = world.create_counted(2);
            // SAFETY: the reference is held.
            assert_eq!((count, unsafe { second.0.as_ref() }.retain(Holder::Public)), (1, 2));
            (0..2).for_each(|_| world.release(&second, Holder::Public));
        };
        race(&world, replace, |world| world.release(&world.create_counted(1).0, Holder::Public));
        world.assert_each_was_destroyed_once(3);
    });
}

#[test]
fn the_last_public_release_against_the_last_unbinding() {
    loom::model(|| {
        let world = World::new(1);
        let object = world.create(1).unwrap();
        // SAFETY: the reference is held.
        assert_eq!(unsafe { object.0.as_ref() }.retain(Holder::Internal), 1);
        let binding = Reference(object.0);
        race(
            &world,
            move |world| world.release(&binding, Holder::Internal),
            |world| world.release(&object, Holder::Public),
        );
        world.assert_each_was_destroyed_once(1);
    });
}
