//! Starts and stops the threads that compile in the background.

use std::cell::Cell;
use std::sync::{Arc, PoisonError, RwLock};
use std::thread::JoinHandle;

use super::process;
use crate::owned::has_lost_its_threads;

/// The work of the threads, which the compiler implements.
pub(super) trait Work: Send + Sync + 'static {
    /// Runs jobs until `stop` is called.
    fn work(&self);
    /// Returns once no job is running in the background, and no further job can start there.
    fn stop(&self);
}

thread_local! {
    static JOBS_ENTERED: Cell<u32> = const { Cell::new(0) };
}

/// A guard that marks this thread as running a job. Guards can nest.
pub(super) struct InsideJob(());

impl InsideJob {
    pub(super) fn enter() -> Self {
        JOBS_ENTERED.set(JOBS_ENTERED.get() + 1);
        Self(())
    }

    pub(super) fn is_this_thread() -> bool {
        JOBS_ENTERED.get() > 0
    }
}

impl Drop for InsideJob {
    fn drop(&mut self) {
        JOBS_ENTERED.set(JOBS_ENTERED.get() - 1);
    }
}

/// The threads' only way to the work. Each thread holds a read lock for as long as it works, so taking the work away
/// waits for them all, without a join. A thread that starts after that finds no work, and ends.
type Gate = RwLock<Option<Arc<dyn Work>>>;

fn work_through(gate: &Gate) {
    if let Some(work) = &*gate.read().unwrap_or_else(PoisonError::into_inner) {
        work.work();
    }
}

/// One device's threads. The drop stops them, and waits until none of them can reach the work.
pub(super) struct Workers {
    work: Arc<dyn Work>,
    gate: Arc<Gate>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    /// Shader compilers recurse deeply.
    const STACK_SIZE: usize = 8 << 20;

    pub(super) fn start(work: Arc<dyn Work>, count: u32) -> Self {
        let stopped = work.clone();
        let gate = Arc::new(Gate::new(Some(work.clone())));
        process::threads_starting(Arc::as_ptr(&gate).addr(), Box::new(move || stopped.stop()));
        let mut threads = Vec::new();
        for _ in 0..count {
            let builder = std::thread::Builder::new().name("d3dstate".into()).stack_size(Self::STACK_SIZE);
            let gate = gate.clone();
            match builder.spawn(move || work_through(&gate)) {
                Ok(thread) => threads.push(thread),
                Err(error) => {
                    tracing::warn!("only {} of {count} compile threads could be started: {error}", threads.len());
                    break;
                }
            }
        }
        Self { work, gate, threads }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.threads.is_empty()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        // A thread that was killed may hold the gate, or a lock of the work.
        if has_lost_its_threads() {
            return std::mem::forget(self.work.clone());
        }
        self.work.stop();
        *self.gate.write().unwrap_or_else(PoisonError::into_inner) = None;
        process::threads_stopped(Arc::as_ptr(&self.gate).addr(), std::mem::take(&mut self.threads));
    }
}
