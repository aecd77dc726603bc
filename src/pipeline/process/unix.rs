//! A program may call `exit` with its device alive. `exit` destroys the driver's statics, so compiles must stop first.
//!
//! Exit handlers run in reverse order, and a shader compiler registers its statics' destructors as it first uses them.
//! So the handler that stops the threads is registered again as late as possible: `exit` runs the calling thread's
//! thread-local destructors before any handler, and one of those destructors registers the handler.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread::JoinHandle;

use super::Stop;
use crate::cache::lock;

struct Pool {
    id: usize,
    /// The process that started the threads. A forked child inherits the pool, but none of the threads.
    process: u32,
    stop: Stop,
}

static POOLS: Mutex<Vec<Pool>> = Mutex::new(Vec::new());
/// The process that last started threads. A forked child must not take a lock that a thread of its parent held.
static OWNER: AtomicU32 = AtomicU32::new(0);

extern "C" fn stop_all() {
    let process = std::process::id();
    if OWNER.load(Relaxed) == process {
        lock(&POOLS).iter().filter(|pool| pool.process == process).for_each(|pool| (pool.stop)());
    }
}

/// Makes `stop_all` the next handler to run. Returns false if the C library has no room for another.
fn register() -> bool {
    // SAFETY: the handler can run any number of times, and the C library runs it before it unloads this library.
    unsafe { libc::atexit(stop_all) == 0 }
}

/// Arranges that `stop_all` is the first handler to run if this thread calls `exit`.
pub(crate) fn watch_this_thread() {
    struct LastWord;
    impl Drop for LastWord {
        fn drop(&mut self) {
            if OWNER.load(Relaxed) == std::process::id() && !lock(&POOLS).is_empty() {
                register();
            }
        }
    }
    thread_local!(static LAST_WORD: LastWord = const { LastWord });
    // This fails only on a thread that is ending, whose destructor has already run.
    let _ = LAST_WORD.try_with(|_| ());
}

/// Covers an `exit` from a thread that never called d3dstate. A shader compiler makes its statics in its first jobs,
/// and a handler cannot be removed, so only those jobs register one.
pub(crate) fn after_job() {
    const FIRST_JOBS: u32 = 64;
    static JOBS: AtomicU32 = AtomicU32::new(0);
    if JOBS.load(Relaxed) < FIRST_JOBS {
        JOBS.fetch_add(1, Relaxed);
        register();
    }
}

pub(crate) fn threads_starting(id: usize, stop: Stop) {
    let process = std::process::id();
    OWNER.store(process, Relaxed);
    lock(&POOLS).push(Pool { id, process, stop });
    if !register() {
        tracing::warn!("atexit failed: release the device before the process exits");
    }
}

pub(crate) fn threads_stopped(id: usize, threads: Vec<JoinHandle<()>>) {
    // The panic hook has already reported any thread that panicked.
    threads.into_iter().for_each(|thread| drop(thread.join()));
    let mut pools = lock(&POOLS);
    pools.retain(|pool| pool.id != id);
    pools.shrink_to_fit();
}
