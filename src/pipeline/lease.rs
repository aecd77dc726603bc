//! How a context uses a pipeline without a lock, while another thread may retire it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use ash::vk;

use super::sync::{AtomicBool, AtomicU64};

/// Above every submission, so that no renewal undoes it.
const ENDED: u64 = u64::MAX;
/// Stands for itself and for the one submission above it.
const LAST: u64 = ENDED - 1;

/// Keeps a pipeline from being destroyed.
pub(crate) type Hold = Arc<dyn Send + Sync>;

/// The right to bind a pipeline. One word decides each race, so no ordering is needed.
pub(crate) struct Lease {
    pipeline: vk::Pipeline,
    owner: Weak<dyn Send + Sync>,
    last_submission: AtomicU64,
    /// Whether it has been used since eviction last looked.
    used: AtomicBool,
}

impl Lease {
    pub(super) fn new(pipeline: vk::Pipeline, owner: Weak<dyn Send + Sync>) -> Self {
        Self { pipeline, owner, last_submission: AtomicU64::new(0), used: AtomicBool::new(false) }
    }

    /// The pipeline, which then stays until `submission` has completed. `None` if the lease has ended.
    ///
    /// Only the first use in a submission writes, so threads that share a pipeline share its cache line.
    #[inline]
    pub(crate) fn renew(&self, submission: u64) -> Option<vk::Pipeline> {
        self.mark_used();
        self.extend(submission)
    }

    #[inline]
    pub(super) fn mark_used(&self) {
        if !self.used.load(Relaxed) {
            self.used.store(true, Relaxed);
        }
    }

    /// The same, without counting as a use for eviction.
    #[inline]
    pub(crate) fn extend(&self, submission: u64) -> Option<vk::Pipeline> {
        let mut last = self.last_submission.load(Relaxed);
        if last < submission {
            last = self.last_submission.fetch_max(submission.min(LAST), Relaxed);
        }
        (last != ENDED).then_some(self.pipeline)
    }

    /// For a use that no submission stands for. `None` if the pipeline has gone.
    pub(crate) fn hold(&self) -> Option<Hold> {
        self.owner.upgrade()
    }

    /// Whether it has been used since the last call.
    pub(super) fn take_used(&self) -> bool {
        self.used.swap(false, Relaxed)
    }

    /// Ends this lease for another, which counts as having been used as this one was. Gives what `end` gives.
    pub(super) fn hand_over(&self, successor: &Self) -> u64 {
        let last = self.end();
        successor.extend(last);
        successor.used.store(self.take_used(), Relaxed);
        last
    }

    /// Gives the submission that the pipeline has to outlast.
    pub(super) fn end(&self) -> u64 {
        match self.last_submission.swap(ENDED, Relaxed) {
            LAST => u64::MAX,
            last => last,
        }
    }
}
