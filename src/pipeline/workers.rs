//! The background threads.

use std::cell::Cell;
use std::sync::Arc;
use std::thread::JoinHandle;

/// What the threads do.
pub(super) trait Work: Send + Sync + 'static {
    /// Runs jobs until `stop` is called.
    fn work(&self);
    /// Returns once no job is running in the background, and none will.
    fn stop(&self);
}

thread_local! {
    static JOBS_ENTERED: Cell<u32> = const { Cell::new(0) };
}

/// Marks this thread as running a job, until it is dropped.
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

/// Dropping it stops the threads and joins them.
pub(super) struct Workers {
    work: Arc<dyn Work>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    /// Shader compilers recurse deeply.
    const STACK_SIZE: usize = 8 << 20;

    pub(super) fn start(work: Arc<dyn Work>, count: u32) -> Self {
        let mut threads = Vec::new();
        for _ in 0..count {
            let (builder, work) = (std::thread::Builder::new().name("d3dstate".into()), work.clone());
            match builder.stack_size(Self::STACK_SIZE).spawn(move || work.work()) {
                Ok(thread) => threads.push(thread),
                Err(error) => {
                    tracing::warn!("only {} of {count} compile threads could be started: {error}", threads.len());
                    break;
                }
            }
        }
        #[cfg(unix)]
        at_exit::watch(&work);
        Self { work, threads }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.threads.is_empty()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.work.stop();
        // A thread that has panicked has said so already.
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
        #[cfg(unix)]
        at_exit::forget(&self.work);
    }
}

/// A program may call `exit` with its device alive. That destroys the driver's globals, so no compile may be running
/// then. Windows ends the other threads first.
#[cfg(unix)]
mod at_exit {
    use std::sync::{Arc, Mutex};

    use super::Work;
    use crate::cache::lock;

    /// With the process that has the threads: a forked child has none.
    static STARTED: Mutex<Vec<(u32, Arc<dyn Work>)>> = Mutex::new(Vec::new());

    unsafe extern "C" {
        safe fn atexit(handler: extern "C" fn()) -> std::ffi::c_int;
    }

    extern "C" fn stop_all() {
        let Ok(started) = STARTED.try_lock() else { return };
        let ours = started.iter().filter(|(process, _)| *process == std::process::id());
        ours.for_each(|(_, work)| work.stop());
    }

    pub(super) fn forget(work: &Arc<dyn Work>) {
        let mut started = lock(&STARTED);
        started.retain(|(_, other)| !Arc::ptr_eq(other, work));
        started.shrink_to_fit();
    }

    pub(super) fn watch(work: &Arc<dyn Work>) {
        lock(&STARTED).push((std::process::id(), work.clone()));
        // Handlers run in reverse order, and this device's driver may have been loaded since the last call.
        if atexit(stop_all) != 0 {
            tracing::warn!("atexit failed: release the device before the process exits");
        }
    }
}
