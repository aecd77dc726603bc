//! Keeps a command buffer valid while it is submitted many times.

use std::collections::hash_map::Entry;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use ash::vk;
use foldhash::HashMap;

use super::Shared;
use super::sampler::SamplerClaim;
use crate::cache::{SamplerId, lock};
use crate::error::Result;
use crate::pipeline::{Hold, Lease};
use crate::slots::TakenSet;

/// Keeps a command buffer's pipelines, descriptor sets and `VkSampler`s alive, even if their shaders and states are released. They are
/// let go once the `Recording` has been dropped and its last submission has completed.
///
/// [`Context::end_recording`](crate::Context::end_recording) returns a `Recording`.
#[must_use = "dropping it lets go of what the command buffer uses"]
pub struct Recording {
    pipelines: HashMap<vk::Pipeline, Hold>,
    samplers: Mutex<HashMap<SamplerId, vk::Sampler>>,
    sets: Vec<TakenSet>,
    last_submission: AtomicU64,
    shared: Arc<Shared>,
}

impl Recording {
    pub(crate) fn new(shared: &Arc<Shared>) -> Self {
        let (pipelines, samplers, sets, last_submission) = Default::default();
        Self { pipelines, samplers, sets, last_submission, shared: shared.clone() }
    }

    /// Declares that the command buffer is part of this submission. Call this before each submission of the command
    /// buffer.
    pub fn submit(&self, submission: u64) -> Result<()> {
        self.shared.begin_submission(submission)?;
        self.last_submission.fetch_max(submission, Relaxed);
        Ok(())
    }

    /// Holds the lease's pipeline and returns it, or returns `None` if the lease has ended meanwhile.
    pub(crate) fn hold_pipeline(&mut self, lease: &Lease, pipeline: vk::Pipeline) -> Option<vk::Pipeline> {
        if let Entry::Vacant(place) = self.pipelines.entry(pipeline) {
            place.insert(lease.hold()?);
        }
        Some(pipeline)
    }

    pub(crate) fn hold_set(&mut self, set: TakenSet) {
        self.sets.push(set);
    }

    pub(crate) fn vk_sampler(&self, claim: &SamplerClaim) -> Result<vk::Sampler> {
        let id = claim.id_for_use(&self.shared)?;
        match lock(&self.samplers).entry(id) {
            Entry::Occupied(held) => Ok(*held.get()),
            Entry::Vacant(place) => {
                let handle = self.shared.samplers.pin(id);
                Ok(*place.insert(handle.inspect_err(|error| tracing::warn!("sampler refused: {error}"))?))
            }
        }
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        let last_submission = *self.last_submission.get_mut();
        self.shared.compiler.retire(self.pipelines.drain().map(|(_, hold)| hold), last_submission);
        self.shared.sets.give_back(self.sets.drain(..).map(|set| (set, last_submission)));
        for &id in lock(&self.samplers).keys() {
            self.shared.samplers.unpin(id, last_submission);
        }
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recording").field("last_submission", &self.last_submission).finish_non_exhaustive()
    }
}
