//! Model-checks the real queue of compiles and the lease of a pipeline, compiled here against loom's types.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

use ash::vk::{self, Handle};
use loom::sync::Arc;
use loom::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use loom::thread::{JoinHandle, spawn};

use self::lease::Lease;
use self::queue::{Priority, Queue};

#[path = "../src/pipeline/lease.rs"]
mod lease;
#[path = "../src/pipeline/queue.rs"]
mod queue;

mod sync {
    pub use loom::sync::atomic::{AtomicBool, AtomicU64};
    pub use loom::sync::{Condvar, Mutex, MutexGuard};
}

const LIBRARY: u64 = 0;
const LINK: u64 = 1;

/// A library and the link that needs it. A job's work is its ID.
struct World {
    queue: Queue<u64, &'static str>,
    runs: [AtomicUsize; 2],
    /// What the jobs read and a release destroys. Loom objects if the two are not ordered.
    layout: loom::cell::UnsafeCell<bool>,
}

// SAFETY: loom checks each access to the cell.
unsafe impl Sync for World {}

impl World {
    fn new() -> Arc<Self> {
        let world = Self { queue: Queue::new(), runs: Default::default(), layout: true.into() };
        world.queue.add(LIBRARY, LIBRARY, Vec::new());
        world.queue.add(LINK, LINK, vec![LIBRARY]);
        Arc::new(world)
    }

    fn run(&self, job: u64) -> Result<(), &'static str> {
        assert!(job != LINK || self.runs[LIBRARY as usize].load(Relaxed) == 1, "a link has run before its library");
        // SAFETY: loom checks the access.
        assert!(self.layout.with(|alive| unsafe { *alive }), "a job has outlived its layout");
        self.runs[job as usize].fetch_add(1, Relaxed);
        Ok(())
    }

    fn draw(&self) {
        self.queue.finish(LINK, |&job| self.run(job)).unwrap();
        assert_eq!(self.runs.each_ref().map(|runs| runs.load(Relaxed)), [1, 1]);
    }
}

fn on_thread(world: &Arc<World>, body: fn(&World)) -> JoinHandle<()> {
    let world = world.clone();
    spawn(move || body(&world))
}

fn model(body: fn()) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(2);
    builder.check(body);
}

#[test]
fn two_draws_and_a_worker_run_each_job_once() {
    model(|| {
        let world = World::new();
        world.queue.schedule(LIBRARY, Priority::Guess).unwrap();
        let others = [
            on_thread(&world, World::draw),
            on_thread(&world, |world| _ = world.queue.run_next(|&job| world.run(job))),
        ];
        world.draw();
        others.into_iter().for_each(|other| other.join().unwrap());
        assert_eq!(world.queue.pending(), 0);
    });
}

#[test]
fn no_job_touches_the_layout_after_a_release() {
    model(|| {
        let world = World::new();
        world.queue.schedule(LINK, Priority::Optimize).unwrap();
        let worker = on_thread(&world, |world| while world.queue.run_next(|&job| world.run(job)) {});
        world.queue.cancel(LINK);
        world.queue.cancel(LIBRARY);
        world.queue.wait_for_cancelled(|_| true);
        // SAFETY: loom checks the access.
        world.layout.with_mut(|alive| unsafe { *alive = false });
        worker.join().unwrap();
    });
}

#[test]
fn a_draw_that_waits_for_a_failing_job_runs_it_again() {
    model(|| {
        let world = World::new();
        world.queue.schedule(LIBRARY, Priority::Draw).unwrap();
        let worker = on_thread(&world, |world| _ = world.queue.run_next(|_| Err("out of memory")));
        world.draw();
        worker.join().unwrap();
        assert_eq!(world.queue.schedule(LIBRARY, Priority::Draw), Ok(()));
    });
}

#[test]
fn a_sleeping_worker_misses_neither_a_job_nor_the_end() {
    model(|| {
        let world = World::new();
        let worker = on_thread(&world, |world| {
            for _library_and_link in 0..2 {
                assert!(world.queue.wait_for_work() && world.queue.run_next(|&job| world.run(job)));
            }
        });
        world.queue.schedule(LINK, Priority::Asked).unwrap();
        worker.join().unwrap();
        let worker = on_thread(&world, |world| assert!(!world.queue.wait_for_work()));
        world.queue.close();
        worker.join().unwrap();
    });
}

#[test]
fn a_link_that_is_parked_behind_its_library_is_not_forgotten() {
    model(|| {
        let world = World::new();
        world.queue.schedule(LINK, Priority::Draw).unwrap();
        let help = |world: &World| {
            while world.queue.wait_for_work_or_end() {
                world.queue.run_next(|&job| world.run(job));
            }
        };
        let other = on_thread(&world, help);
        help(&world);
        assert_eq!(world.runs.each_ref().map(|runs| runs.load(Relaxed)), [1, 1]);
        other.join().unwrap();
        assert_eq!((world.queue.pending(), world.queue.take_stale_draw()), (0, None));
    });
}

#[test]
fn a_pipeline_outlasts_every_submission_that_got_it() {
    loom::model(|| {
        let lease = |handle| Lease::new(vk::Pipeline::from_raw(handle), std::sync::Weak::<()>::new());
        let (linked, optimized) = (Arc::new(lease(1)), lease(2));
        let contexts = [5, u64::MAX].map(|submission| {
            let linked = linked.clone();
            spawn(move || linked.renew(submission).map(|_| submission))
        });
        let last = linked.hand_over(&optimized);
        let used = contexts.into_iter().filter_map(|context| context.join().unwrap()).max();
        assert_eq!((last, optimized.end(), linked.renew(1)), (used.unwrap_or(0), last, None));
        assert!(linked.hold().is_none());
    });
}
