//! Leases, which let a context bind a pipeline without a lock while another thread may be retiring the pipeline.
//!
//! A pipeline must outlive the submissions that use it (VUID-vkDestroyPipeline-pipeline-00765). A draw raises the
//! lease's last submission, and the cache ends the lease with a swap of the same word. So either the cache sees the
//! draw's submission and waits for it, or the draw sees that the lease has ended and looks the pipeline up again.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use ash::vk;

use super::sync::{AtomicBool, AtomicU64};

/// Marks an ended lease. The value is above every stored submission, so a renewal cannot overwrite it.
const ENDED: u64 = u64::MAX;
/// The highest submission stored. `u64::MAX` is clamped to it, as that value means `ENDED`.
const LAST: u64 = ENDED - 1;

/// Keeps a pipeline from being destroyed.
pub(crate) type Hold = Arc<dyn Send + Sync>;

/// The right to bind a pipeline. Every race is decided on `last_submission` alone, so relaxed ordering is enough.
pub(crate) struct Lease {
    pipeline: vk::Pipeline,
    owner: Weak<dyn Send + Sync>,
    last_submission: AtomicU64,
    /// Whether the pipeline has been used since eviction last checked.
    used: AtomicBool,
}

impl Lease {
    pub(super) fn new(pipeline: vk::Pipeline, owner: Weak<dyn Send + Sync>) -> Self {
        Self { pipeline, owner, last_submission: AtomicU64::new(0), used: AtomicBool::new(false) }
    }

    /// Returns the pipeline and keeps it until `submission` has completed, or returns `None` if the lease has ended.
    ///
    /// Only the first use in a submission writes, so threads that share a pipeline do not contend for the cache line.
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

    /// Like `renew`, but does not count as a use for eviction.
    #[inline]
    pub(crate) fn extend(&self, submission: u64) -> Option<vk::Pipeline> {
        let mut last = self.last_submission.load(Relaxed);
        if last < submission {
            last = self.last_submission.fetch_max(submission.min(LAST), Relaxed);
        }
        (last != ENDED).then_some(self.pipeline)
    }

    /// Returns a reference to the pipeline for a recording, which has no submission, or `None` if the pipeline is gone.
    pub(crate) fn hold(&self) -> Option<Hold> {
        self.owner.upgrade()
    }

    /// Returns whether the pipeline has been used since the last call.
    pub(super) fn take_used(&self) -> bool {
        self.used.swap(false, Relaxed)
    }

    /// Like `end`, and also passes the last submission and the mark of use on to the optimised pipeline's lease.
    pub(super) fn hand_over(&self, successor: &Self) -> u64 {
        let last = self.end();
        successor.extend(last);
        successor.used.store(self.take_used(), Relaxed);
        last
    }

    /// Ends the lease, and returns the submission that has to complete before the pipeline is destroyed.
    pub(super) fn end(&self) -> u64 {
        match self.last_submission.swap(ENDED, Relaxed) {
            LAST => u64::MAX,
            last => last,
        }
    }
}
