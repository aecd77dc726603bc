//! The queue of compiles. Whichever thread comes first runs a job, and no other runs it again.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, PoisonError};

use super::sync::{Condvar, Mutex, MutexGuard};

/// Chosen by the caller, and never used twice.
pub(super) type JobId = u64;

/// The first goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    /// A draw needs it.
    Draw,
    /// A draw will probably need it.
    Ahead,
    /// It replaces something that works.
    Optimize,
}

enum Status<E> {
    /// Nobody has asked for it.
    Idle,
    Queued(Priority),
    Running,
    /// It failed in the background, and nobody has been told.
    Failed(E),
}

struct State<W, E> {
    /// A job that is done or cancelled is not here.
    jobs: HashMap<JobId, (Arc<W>, Status<E>)>,
    /// Older jobs have lower IDs.
    queued: BTreeMap<(Priority, JobId), Arc<W>>,
    /// Cancelled jobs stay here until they end.
    running: Vec<(JobId, Arc<W>)>,
    closed: bool,
}

impl<W, E> State<W, E> {
    /// Does nothing for a job that is gone.
    fn set_status(&mut self, id: JobId, new: Status<E>) -> Option<Status<E>> {
        let (work, status) = self.jobs.get_mut(&id)?;
        if let Status::Queued(priority) = *status {
            self.queued.remove(&(priority, id));
        }
        match new {
            Status::Queued(priority) => drop(self.queued.insert((priority, id), work.clone())),
            Status::Running => self.running.push((id, work.clone())),
            Status::Idle | Status::Failed(_) => {}
        }
        Some(std::mem::replace(status, new))
    }
}

/// Jobs of work `W` that can fail with `E`. Work runs outside the lock, and may finish other jobs.
pub(super) struct Queue<W, E> {
    state: Mutex<State<W, E>>,
    job_queued: Condvar,
    job_ended: Condvar,
}

/// Ends a running job when it is dropped, so that a panic in the work leaves nobody waiting.
struct Running<'a, W, E> {
    queue: &'a Queue<W, E>,
    id: JobId,
    /// `None` if the job is done.
    next: Option<Status<E>>,
}

impl<W, E> Drop for Running<'_, W, E> {
    fn drop(&mut self) {
        let mut state = self.queue.lock();
        state.running.retain(|(id, _)| *id != self.id);
        match self.next.take() {
            Some(status) => drop(state.set_status(self.id, status)),
            None => drop(state.jobs.remove(&self.id)),
        }
        drop(state);
        self.queue.job_ended.notify_all();
    }
}

type Guard<'a, W, E> = MutexGuard<'a, State<W, E>>;

fn wait<'a, W, E>(event: &Condvar, state: Guard<'a, W, E>) -> Guard<'a, W, E> {
    event.wait(state).unwrap_or_else(PoisonError::into_inner)
}

impl<W, E> Queue<W, E> {
    pub(super) fn new() -> Self {
        let state = State { jobs: HashMap::new(), queued: BTreeMap::new(), running: Vec::new(), closed: false };
        Self { state: Mutex::new(state), job_queued: Condvar::new(), job_ended: Condvar::new() }
    }

    fn lock(&self) -> Guard<'_, W, E> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a job that runs once it is scheduled or finished.
    pub(super) fn add(&self, id: JobId, work: W) {
        self.lock().jobs.insert(id, (Arc::new(work), Status::Idle));
    }

    /// Queues a job, or moves it forward. If it has failed since the last call, that is reported instead.
    pub(super) fn schedule(&self, id: JobId, priority: Priority) -> Result<(), E> {
        let mut state = self.lock();
        let new = match state.jobs.get(&id) {
            Some((_, Status::Idle)) => Status::Queued(priority),
            Some((_, Status::Queued(old))) if priority < *old => Status::Queued(priority),
            Some((_, Status::Failed(_))) => Status::Idle,
            _ => return Ok(()),
        };
        if let Some(Status::Failed(error)) = state.set_status(id, new) {
            return Err(error);
        }
        drop(state);
        self.job_queued.notify_one();
        Ok(())
    }

    /// Returns once the job is done or cancelled. Unless another thread is at it, this one runs it, even if it has
    /// failed before.
    pub(super) fn finish(&self, id: JobId, run: impl FnOnce(&W) -> Result<(), E>) -> Result<(), E> {
        let mut state = self.lock();
        let work = loop {
            match state.jobs.get(&id) {
                None => return Ok(()),
                Some((_, Status::Running)) => state = wait(&self.job_ended, state),
                Some((work, _)) => break work.clone(),
            }
        };
        let mut running = self.start(state, id);
        run(&work)?;
        running.next = None;
        Ok(())
    }

    fn start(&self, mut state: Guard<'_, W, E>, id: JobId) -> Running<'_, W, E> {
        state.set_status(id, Status::Running);
        Running { queue: self, id, next: Some(Status::Idle) }
    }

    /// Runs the most urgent job. Returns false if none is queued.
    pub(super) fn run_next(&self, run: impl FnOnce(&W) -> Result<(), E>) -> bool {
        let state = self.lock();
        let Some((&(_, id), work)) = state.queued.first_key_value().filter(|_| !state.closed) else { return false };
        let work = work.clone();
        let mut running = self.start(state, id);
        running.next = run(&work).err().map(Status::Failed);
        true
    }

    /// Sleeps until a job is queued. Returns false once the queue is closed.
    pub(super) fn wait_for_work(&self) -> bool {
        let mut state = self.lock();
        while state.queued.is_empty() && !state.closed {
            state = wait(&self.job_queued, state);
        }
        !state.closed
    }

    /// Sees to it that the job does not start. It may still be running.
    pub(super) fn cancel(&self, id: JobId) {
        let mut state = self.lock();
        state.set_status(id, Status::Idle);
        state.jobs.remove(&id);
    }

    /// Returns once no such work is running.
    pub(super) fn wait_for_running(&self, matters: impl Fn(&W) -> bool) {
        let mut state = self.lock();
        while state.running.iter().any(|(_, work)| matters(work)) {
            state = wait(&self.job_ended, state);
        }
    }

    /// How many jobs are queued or running.
    pub(super) fn pending(&self) -> usize {
        let state = self.lock();
        if state.closed { state.running.len() } else { state.queued.len() + state.running.len() }
    }

    /// From now on only `finish` starts a job.
    pub(super) fn close(&self) {
        self.lock().closed = true;
        self.job_queued.notify_all();
    }
}
