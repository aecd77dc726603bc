//! The audit: how many unique states of each kind a program has, against Direct3D's 4096.

mod hooks;
mod report;
mod states;

pub(super) use hooks::{
    create_pipelines, create_render_pass, create_render_pass2, destroy_pipeline, destroy_render_pass,
};

use std::collections::HashMap;
use std::ffi::{CStr, c_int};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Once};

use ash::vk::{self, Handle};

use self::states::{PipelineStates, State, Subpass};
use super::guard;
use super::settings::{AuditFormat, Settings};
use crate::cache::lock;
use crate::translate::SamplerKey;

/// The audits of the devices that are alive.
static UNFINISHED: Mutex<Vec<Arc<Audit>>> = Mutex::new(Vec::new());

unsafe extern "C" {
    /// In a shared library the function also runs when the library is unloaded.
    safe fn atexit(function: extern "C" fn()) -> c_int;
}

extern "C" fn finish_all() {
    guard((), || std::mem::take(&mut *lock(&UNFINISHED)).iter().for_each(|audit| report::write(audit)));
}

/// The states of one kind.
#[derive(Default)]
struct Tally {
    /// Every state ever seen, with the number of objects that have it now.
    users: HashMap<State, u64>,
    live: u64,
    peak: u64,
    requests: u64,
}

impl Tally {
    fn add(&mut self, state: &State) {
        let users = self.users.entry(state.clone()).or_default();
        *users += 1;
        self.live += u64::from(*users == 1);
        self.peak = self.peak.max(self.live);
        self.requests += 1;
    }

    fn remove(&mut self, state: &State) {
        if let Some(users) = self.users.get_mut(state) {
            *users -= 1;
            self.live -= u64::from(*users == 0);
        }
    }
}

#[derive(Default)]
struct Counts {
    sampler_states: Tally,
    /// Rasterizer, depth-stencil and blend.
    pipeline_states: [Tally; 3],
    duplicates_saved: u64,
    /// A handle is here once for each time that it was handed out.
    samplers: HashMap<vk::Sampler, Vec<State>>,
    pipelines: HashMap<vk::Pipeline, Vec<PipelineStates>>,
    render_passes: HashMap<vk::RenderPass, Vec<Subpass>>,
}

/// Takes one of the values of a handle.
fn take<H: Eq + std::hash::Hash, V>(map: &mut HashMap<H, Vec<V>>, handle: H) -> Option<V> {
    let values = map.get_mut(&handle)?;
    let value = values.pop();
    if values.is_empty() {
        map.remove(&handle);
    }
    value
}

pub(super) struct Audit {
    format: AuditFormat,
    file: Option<PathBuf>,
    device: String,
    counts: Mutex<Counts>,
}

impl Audit {
    pub(super) fn start(settings: &Settings, device: &CStr) -> Option<Arc<Self>> {
        static AT_EXIT: Once = Once::new();
        let (format, file) = (settings.audit?, settings.audit_file.clone());
        let audit = Arc::new(Self { format, file, device: device.to_string_lossy().into(), counts: Mutex::default() });
        AT_EXIT.call_once(|| {
            if atexit(finish_all) != 0 {
                super::log("the audit will be written only if the program destroys its device");
            }
        });
        lock(&UNFINISHED).push(audit.clone());
        Some(audit)
    }

    /// Writes the report, unless the end of the process already has.
    pub(super) fn finish(self: &Arc<Self>) {
        let found = lock(&UNFINISHED).extract_if(.., |other| Arc::ptr_eq(other, self)).count();
        if found > 0 {
            report::write(self);
        }
    }

    /// A sampler without a key counts as unique.
    pub(super) fn add_sampler(&self, handle: vk::Sampler, key: Option<SamplerKey>, duplicate: bool) {
        let state: State = key.map_or_else(|| [handle.as_raw()].into(), |key| key.0.into());
        let mut counts = lock(&self.counts);
        counts.sampler_states.add(&state);
        counts.duplicates_saved += u64::from(duplicate);
        counts.samplers.entry(handle).or_default().push(state);
    }

    pub(super) fn remove_sampler(&self, handle: vk::Sampler) {
        let mut counts = lock(&self.counts);
        if let Some(state) = take(&mut counts.samplers, handle) {
            counts.sampler_states.remove(&state);
        }
    }
}
