//! `VkPipeline`s by program and key, up to a bound. A pipeline leaves the cache at once, and is destroyed when its
//! last submission has completed.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use ash::vk;
use foldhash::fast::FixedState;

use crate::translate::PipelineKey;

/// Owns a pipeline, and keeps the libraries that it was linked from.
pub(crate) struct Pipeline {
    pub handle: vk::Pipeline,
    device: vk::Device,
    destroy: vk::PFN_vkDestroyPipeline,
    _libraries: Vec<Arc<Pipeline>>,
}

impl Pipeline {
    /// # Safety
    /// `handle` is a pipeline of `device`, and the device outlives the result.
    pub(crate) unsafe fn new(device: &ash::Device, handle: vk::Pipeline, libraries: Vec<Arc<Self>>) -> Self {
        Self { handle, device: device.handle(), destroy: device.fp_v1_0().destroy_pipeline, _libraries: libraries }
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        // SAFETY: the cache keeps a pipeline until its submissions have completed, and the device is alive.
        unsafe { (self.destroy)(self.device, self.handle, std::ptr::null()) };
    }
}

/// Names a pipeline library.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum LibraryKey {
    /// The vertex input and shaders of one program.
    Shaders(u64, PipelineKey),
    /// A fragment output interface, which all programs share.
    Output(vk::PipelineCreateFlags, PipelineKey),
}

struct Entry {
    pipeline: Pipeline,
    last_submission: u64,
    last_look_up: u64,
}

#[derive(Default)]
pub(crate) struct PipelineCache {
    bound: usize,
    entries: HashMap<(u64, PipelineKey), Entry, FixedState>,
    /// A library lives as long as a pipeline that was linked from it.
    libraries: HashMap<LibraryKey, Weak<Pipeline>, FixedState>,
    retired: Vec<Entry>,
    look_ups: u64,
    completed: u64,
    pub created: u64,
    pub libraries_created: u64,
}

impl PipelineCache {
    pub(crate) fn new(bound: u32) -> Self {
        Self { bound: bound as usize, ..Self::default() }
    }

    /// How many pipelines exist, not counting libraries.
    pub(crate) fn live(&self) -> usize {
        self.entries.len() + self.retired.len()
    }

    /// The pipeline, which then stays until `submission` has completed.
    #[inline]
    pub(crate) fn find(&mut self, program: u64, key: &PipelineKey, submission: u64) -> Option<vk::Pipeline> {
        let entry = self.entries.get_mut(&(program, *key))?;
        self.look_ups += 1;
        entry.last_look_up = self.look_ups;
        entry.last_submission = entry.last_submission.max(submission);
        Some(entry.pipeline.handle)
    }

    /// Adds a pipeline in place of the one used longest ago. If another thread was quicker, its pipeline is returned.
    pub(crate) fn insert(
        &mut self,
        program: u64,
        key: &PipelineKey,
        pipeline: Pipeline,
        submission: u64,
    ) -> vk::Pipeline {
        self.created += 1;
        if let Some(handle) = self.find(program, key, submission) {
            return handle;
        }
        if self.entries.len() >= self.bound {
            let oldest = self.entries.values().map(|entry| entry.last_look_up).min();
            self.retire(|_, entry| Some(entry.last_look_up) == oldest);
        }
        self.look_ups += 1;
        let handle = pipeline.handle;
        self.entries
            .insert((program, *key), Entry { pipeline, last_submission: submission, last_look_up: self.look_ups });
        handle
    }

    pub(crate) fn library(&self, key: &LibraryKey) -> Option<Arc<Pipeline>> {
        self.libraries.get(key)?.upgrade()
    }

    pub(crate) fn insert_library(&mut self, key: LibraryKey, library: &Arc<Pipeline>) {
        self.libraries_created += 1;
        self.libraries.retain(|_, library| library.strong_count() > 0);
        self.libraries.insert(key, Arc::downgrade(library));
    }

    pub(crate) fn remove_program(&mut self, program: u64) {
        self.retire(|owner, _| owner == program);
    }

    pub(crate) fn complete(&mut self, submission: u64) {
        self.completed = self.completed.max(submission);
        self.retired.retain(|entry| entry.last_submission > self.completed);
    }

    fn retire(&mut self, leaves: impl Fn(u64, &Entry) -> bool) {
        self.retired.extend(self.entries.extract_if(|key, entry| leaves(key.0, entry)).map(|(_, entry)| entry));
        self.complete(self.completed);
    }
}
