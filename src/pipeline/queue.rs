//! The queue of compiles. Whichever thread comes first runs a job, and no other runs it again.
//!
//! A job may need others, as a link needs its libraries. Such a job starts only when they are done, so a thread that
//! serves the queue never sleeps inside a job.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, PoisonError};

use super::sync::{Condvar, Mutex, MutexGuard};

/// The caller chooses a job's ID, and never uses one twice.
pub(super) type JobId = u64;

/// How many jobs of `Priority::Draw` are kept. A constant that changes each frame would add one each frame for ever.
pub(super) const MAX_QUEUED_DRAWS: usize = 256;

/// The priorities, from the most urgent. Within `Draw` the newest job runs first, and within the others the oldest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    /// A draw needs the job, and work for that draw has begun. Newer draws must not push such a job out.
    Underway,
    /// A draw was skipped because the job is not done.
    Draw,
    /// The host has asked for the job ahead of a draw.
    Asked,
    /// A new shader will probably need the job.
    Guess,
    /// The job replaces a pipeline that works.
    Optimize,
}

/// A place in the queue: a priority, the order within that priority, and the job, which breaks ties.
type Rank = (Priority, u64, JobId);

enum Status<E> {
    /// Nobody has asked for the job.
    Idle,
    Queued(Rank),
    /// The job has left the queue until the running job that it needs has ended.
    Parked(Rank, JobId),
    Running,
    /// The job failed in the background, and nobody has been told.
    Failed(E),
}

struct Job<W, E> {
    work: Arc<W>,
    needs: Vec<JobId>,
    /// How often the job has been scheduled.
    requests: u64,
    status: Status<E>,
}

/// The next thing that a thread can do towards finishing a job.
enum Step {
    /// Run the job itself, or a job that it needs.
    Run(JobId),
    /// Wait for a job that another thread is running.
    Wait(JobId),
}

struct State<W, E> {
    /// A job that is done or cancelled is not here.
    jobs: HashMap<JobId, Job<W, E>>,
    queued: BTreeSet<Rank>,
    queued_draws: usize,
    /// Each pair is a running job, and a job that is parked until the running one ends.
    parked: BTreeSet<(JobId, JobId)>,
    /// The jobs that threads are running now, including those that have been cancelled.
    running: Vec<(JobId, Arc<W>)>,
    ranks_given: u64,
    closed: bool,
}

impl<W, E> State<W, E> {
    fn status(&self, id: JobId) -> Option<&Status<E>> {
        self.jobs.get(&id).map(|job| &job.status)
    }

    /// Returns the old status. Does nothing for a job that is gone.
    fn set_status(&mut self, id: JobId, new: Status<E>) -> Option<Status<E>> {
        let job = self.jobs.get_mut(&id)?;
        match job.status {
            Status::Queued(rank) => {
                self.queued.remove(&rank);
                self.queued_draws -= usize::from(rank.0 == Priority::Draw);
            }
            Status::Parked(_, need) => _ = self.parked.remove(&(need, id)),
            _ => {}
        }
        match new {
            Status::Queued(rank) => {
                self.queued.insert(rank);
                self.queued_draws += usize::from(rank.0 == Priority::Draw);
            }
            Status::Parked(_, need) => _ = self.parked.insert((need, id)),
            Status::Running => self.running.push((id, job.work.clone())),
            Status::Idle | Status::Failed(_) => {}
        }
        Some(std::mem::replace(&mut job.status, new))
    }

    /// A draw counts as newer for each time that it has asked. So a draw that comes in every frame overtakes later draws
    /// whose constants change in every frame.
    fn new_rank(&mut self, id: JobId, priority: Priority) -> Rank {
        const PLACES_FOR_A_REQUEST: u64 = 8;
        self.ranks_given += 1;
        if priority != Priority::Draw {
            return (priority, self.ranks_given, id);
        }
        let requests = self.jobs.get(&id).map_or(0, |job| job.requests);
        (priority, u64::MAX - self.ranks_given - requests * PLACES_FOR_A_REQUEST, id)
    }

    /// Returns `None` if the job is done or cancelled.
    fn next_step(&self, id: JobId) -> Option<Step> {
        let job = self.jobs.get(&id)?;
        let is_running = |id: &JobId| matches!(self.status(*id), Some(Status::Running));
        let mut unfinished = job.needs.iter().copied().filter(|need| self.jobs.contains_key(need));
        if let Some(need) = unfinished.clone().find(|need| !is_running(need)) {
            return Some(Step::Run(need));
        }
        Some(unfinished.next().or(Some(id).filter(is_running)).map_or(Step::Run(id), Step::Wait))
    }

    /// Puts the jobs that were parked on this one back into the queue. Returns whether there were any.
    fn unpark(&mut self, need: JobId) -> bool {
        let waiting: Vec<_> = self.parked.range((need, 0)..=(need, JobId::MAX)).map(|pair| pair.1).collect();
        for &id in &waiting {
            if let Some(&Status::Parked(rank, _)) = self.status(id) {
                self.set_status(id, Status::Queued(rank));
            }
        }
        !waiting.is_empty()
    }

    /// Chooses the most urgent queued job that can make progress, and returns that job or one that it needs.
    fn choose(&mut self) -> Option<JobId>
    where
        E: Clone,
    {
        while let Some(&rank @ (_, _, id)) = self.queued.first().filter(|_| !self.closed) {
            match self.next_step(id)? {
                Step::Wait(need) => _ = self.set_status(id, Status::Parked(rank, need)),
                Step::Run(need) if let Some(Status::Failed(error)) = self.status(need) => {
                    self.set_status(id, Status::Failed(error.clone()));
                }
                Step::Run(need) => {
                    if need != id && rank.0 == Priority::Draw {
                        let rank = self.new_rank(id, Priority::Underway);
                        self.set_status(id, Status::Queued(rank));
                    }
                    return Some(need);
                }
            }
        }
        None
    }
}

/// Jobs of work `W` that can fail with `E`. Work runs outside the lock.
pub(super) struct Queue<W, E> {
    state: Mutex<State<W, E>>,
    job_queued: Condvar,
    job_ended: Condvar,
}

/// Ends a running job when it is dropped, so that a panic in the work leaves nobody waiting.
struct Running<'a, W, E> {
    queue: &'a Queue<W, E>,
    id: JobId,
    /// The job's status afterwards, or `None` if the job is done.
    next: Option<Status<E>>,
    /// Dropped after the lock, as the work may hold the last reference to a Vulkan object.
    work: Arc<W>,
}

impl<W, E> Drop for Running<'_, W, E> {
    fn drop(&mut self) {
        let mut state = self.queue.lock();
        state.running.retain(|(id, _)| *id != self.id);
        match self.next.take() {
            Some(status) => drop(state.set_status(self.id, status)),
            None => drop(state.jobs.remove(&self.id)),
        }
        let has_unparked = state.unpark(self.id);
        drop(state);
        self.queue.job_ended.notify_all();
        if has_unparked {
            self.queue.job_queued.notify_all();
        }
    }
}

type Guard<'a, W, E> = MutexGuard<'a, State<W, E>>;

fn wait<'a, W, E>(event: &Condvar, state: Guard<'a, W, E>) -> Guard<'a, W, E> {
    event.wait(state).unwrap_or_else(PoisonError::into_inner)
}

impl<W, E> Queue<W, E> {
    pub(super) fn new() -> Self {
        let state = State {
            jobs: HashMap::new(),
            queued: BTreeSet::new(),
            queued_draws: 0,
            parked: BTreeSet::new(),
            running: Vec::new(),
            ranks_given: 0,
            closed: false,
        };
        Self { state: Mutex::new(state), job_queued: Condvar::new(), job_ended: Condvar::new() }
    }

    fn lock(&self) -> Guard<'_, W, E> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a job that runs once it is scheduled or finished. The jobs that it needs must need none themselves.
    pub(super) fn add(&self, id: JobId, work: W, needs: Vec<JobId>) {
        self.lock().jobs.insert(id, Job { work: Arc::new(work), needs, requests: 0, status: Status::Idle });
    }

    /// Queues a job, or moves it forward. If the job has failed since the last call, the error is returned instead.
    pub(super) fn schedule(&self, id: JobId, priority: Priority) -> Result<(), E> {
        let mut state = self.lock();
        state.jobs.entry(id).and_modify(|job| job.requests += 1);
        let rank = state.new_rank(id, priority);
        let new = match state.status(id) {
            Some(Status::Idle) => Status::Queued(rank),
            Some(&Status::Queued(old)) if rank < old => Status::Queued(rank),
            Some(&Status::Parked(old, need)) if rank < old => Status::Parked(rank, need),
            Some(Status::Failed(_)) => Status::Idle,
            _ => return Ok(()),
        };
        match state.set_status(id, new) {
            Some(Status::Failed(error)) => return Err(error),
            // Any failed job that this job needs gets another try.
            Some(Status::Idle) => {
                for need in state.jobs[&id].needs.clone() {
                    if let Some(Status::Failed(_)) = state.status(need) {
                        state.set_status(need, Status::Idle);
                    }
                }
            }
            _ => {}
        }
        drop(state);
        self.job_queued.notify_one();
        Ok(())
    }

    /// Takes the oldest job of `Priority::Draw` out of the queue, if there are more than `MAX_QUEUED_DRAWS`.
    pub(super) fn take_stale_draw(&self) -> Option<JobId> {
        let mut state = self.lock();
        if state.queued_draws <= MAX_QUEUED_DRAWS {
            return None;
        }
        let &(_, _, oldest) = state.queued.range(..=(Priority::Draw, u64::MAX, JobId::MAX)).next_back()?;
        state.set_status(oldest, Status::Idle);
        Some(oldest)
    }

    /// Returns once the job is done or cancelled. This thread runs the job and those that it needs, even if they have
    /// failed before, and waits only when other threads are running all that is left.
    pub(super) fn finish(&self, id: JobId, run: impl Fn(&W) -> Result<(), E>) -> Result<(), E> {
        let mut state = self.lock();
        while let Some(step) = state.next_step(id) {
            state = match step {
                Step::Wait(_) => wait(&self.job_ended, state),
                Step::Run(next) => {
                    let mut running = self.start(state, next);
                    run(&running.work)?;
                    running.next = None;
                    drop(running);
                    self.lock()
                }
            };
        }
        Ok(())
    }

    fn start(&self, mut state: Guard<'_, W, E>, id: JobId) -> Running<'_, W, E> {
        state.set_status(id, Status::Running);
        Running { queue: self, id, next: Some(Status::Idle), work: state.jobs[&id].work.clone() }
    }

    /// Runs the most urgent job that can run. Returns false if there is none.
    pub(super) fn run_next(&self, run: impl FnOnce(&W) -> Result<(), E>) -> bool
    where
        E: Clone,
    {
        let mut state = self.lock();
        let Some(id) = state.choose() else { return false };
        // One queued job can have work for several threads.
        if state.queued.iter().any(|&(_, _, other)| other != id) {
            self.job_queued.notify_one();
        }
        let mut running = self.start(state, id);
        running.next = run(&running.work).err().map(Status::Failed);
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

    /// Sleeps while jobs are running and none is queued. Returns whether a job is queued.
    pub(super) fn wait_for_work_or_end(&self) -> bool {
        let mut state = self.lock();
        let has_work = |state: &State<W, E>| !state.queued.is_empty() && !state.closed;
        while !has_work(&state) && !state.running.is_empty() {
            state = wait(&self.job_ended, state);
        }
        has_work(&state)
    }

    /// Keeps the job from starting. A job that has already started runs to its end.
    pub(super) fn cancel(&self, id: JobId) {
        let mut state = self.lock();
        state.set_status(id, Status::Idle);
        state.jobs.remove(&id);
    }

    /// Waits for each cancelled job that is still running and whose work `matters` accepts.
    pub(super) fn wait_for_cancelled(&self, matters: impl Fn(&W) -> bool) {
        let mut state = self.lock();
        while state.running.iter().any(|(id, work)| !state.jobs.contains_key(id) && matters(work)) {
            state = wait(&self.job_ended, state);
        }
    }

    /// How many jobs are queued or running.
    pub(super) fn pending(&self) -> usize {
        let state = self.lock();
        state.running.len() + if state.closed { 0 } else { state.queued.len() + state.parked.len() }
    }

    /// From now on only `finish` starts a job.
    pub(super) fn close(&self) {
        self.lock().closed = true;
        self.job_queued.notify_all();
    }
}
