//! Delivering the report, however the process ends.
//!
//! No code runs at `_exit`, a crash or a fatal signal. So the report is kept up to date in `files`, where `d3dstate
//! run` finds it as their `collector`. Without a collector, `delivery` is the layer's own job.

mod collector;
mod delivery;
mod files;
mod thread;

use std::io;
use std::path::PathBuf;
use std::process::ChildStdin;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use self::collector::Collector;
use self::files::Files;
use super::counts::{Counts, End};
use super::report;
use crate::cache::lock;
use crate::layer::log;
use crate::layer::saving::ReportFile;
use crate::layer::settings::AuditFormat;

/// The thread pauses for 50 times as long as its last save took, within these bounds.
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// What the program's threads share with the spool's own thread.
#[derive(Default)]
struct Shared {
    collector: Option<Collector>,
    files: Mutex<Option<Files>>,
    /// Whether a save has failed, after which the files hold no report.
    has_failed: AtomicBool,
    is_stale: AtomicBool,
    has_ended: Mutex<bool>,
    ending: Condvar,
}

impl Shared {
    /// `write` gives false if it has left part of the report for the spool's thread to save.
    fn save_with(&self, write: impl FnOnce(&mut Files) -> io::Result<bool>) {
        let mut files = lock(&self.files);
        let Some(files) = files.as_mut().filter(|_| !self.has_failed.load(Relaxed)) else { return };
        match write(files) {
            Ok(saved_all) => self.is_stale.store(!saved_all, Relaxed),
            Err(error) => {
                log(format_args!("the audit cannot be kept in {} ({error})", files.folder.display()));
                self.has_failed.store(true, Relaxed);
                // What was saved before would pass for the whole report.
                self.collector.iter().for_each(Collector::note_loss);
                files.withdraw();
            }
        }
    }

    fn save(&self, counts: &Counts) {
        self.save_with(|files| files.save(counts).map(|()| true));
    }

    /// The body of the spool's thread, which saves the changes that the program's threads had no time to save.
    fn catch_up(&self, counts: &Mutex<Counts>) {
        let mut pause = SHORTEST_PAUSE;
        loop {
            let waited = self.ending.wait_timeout_while(lock(&self.has_ended), pause, |ended| !*ended);
            if *waited.unwrap_or_else(PoisonError::into_inner).0 {
                return;
            }
            let start = Instant::now();
            if self.is_stale.load(Relaxed) {
                self.save(&lock(counts));
            }
            pause = (start.elapsed() * 50).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }
}

pub(super) struct Spool {
    shared: Arc<Shared>,
    format: AuditFormat,
    /// The setting `audit_file`.
    file: Option<PathBuf>,
    /// Whether the files are in the collector's folder.
    is_collected: bool,
    /// The process that created the device. The child of a fork inherits a copy of the audit, and must not deliver that
    /// copy.
    process: u32,
    thread: Mutex<Option<JoinHandle<()>>>,
    /// The pipe that the shell waits on.
    pipe: Mutex<Option<ChildStdin>>,
}

fn warn_of_risk(error: &io::Error) {
    log(format_args!("the audit will be lost if the program ends abruptly: {error}"));
}

/// Files that the collector will wait for and deliver.
fn collected_files(collector: &Collector, format: AuditFormat) -> Option<Files> {
    let Ok(files) = Files::create(&collector.folder, format) else {
        if collector.is_open() {
            collector.note_loss();
        }
        return None;
    };
    // The lock comes before this question, and the collector closes before it looks for locks. So either the collector
    // sees the device, or the device sees that it is late.
    if collector.is_open() {
        return Some(files);
    }
    files.remove();
    None
}

/// The file that the layer itself delivers a report to, if any.
fn report_file(setting: &Option<PathBuf>, collector: &Option<Collector>) -> Option<ReportFile> {
    let named = setting.clone().map(|path| ReportFile { path, old_report: None });
    named.or_else(|| collector.as_ref()?.late_file())
}

impl Spool {
    pub(super) fn start(counts: &Arc<Mutex<Counts>>, format: AuditFormat, file: Option<PathBuf>) -> Self {
        let collector = Collector::from_environment();
        let mut files = collector.as_ref().and_then(|collector| collected_files(collector, format));
        let is_collected = files.is_some();
        let mut pipe = None;
        if !is_collected {
            files = Files::create(&std::env::temp_dir(), format).inspect_err(warn_of_risk).ok();
            let file = report_file(&file, &collector);
            if let Some(files) = &files {
                pipe = delivery::watch(&files.folder, format, file.as_ref()).inspect_err(warn_of_risk).ok().flatten();
            }
        }

        let shared = Arc::new(Shared { collector, files: Mutex::new(files), ..Shared::default() });
        shared.save(&lock(counts));
        let for_thread = shared.clone();
        let counts = counts.clone();
        let thread = thread::spawn(move || for_thread.catch_up(&counts)).inspect_err(warn_of_risk).ok();
        let process = std::process::id();
        Self { shared, format, file, is_collected, process, thread: Mutex::new(thread), pipe: Mutex::new(pipe) }
    }

    pub(super) fn mark_stale(&self) {
        self.shared.is_stale.store(true, Relaxed);
    }

    pub(super) fn save_if_cheap(&self, counts: &Counts) {
        if counts.end.is_none() && self.process == std::process::id() {
            self.shared.save_with(|files| files.save_if_cheap(counts));
        }
    }

    fn stop_thread(&self, end: End) {
        *lock(&self.shared.has_ended) = true;
        self.shared.ending.notify_all();
        // Windows has ended every other thread by the time that a library hears of an exit.
        if let Some(thread) = lock(&self.thread).take().filter(|_| cfg!(unix) || end == End::Destroyed) {
            _ = thread.join();
        }
    }

    pub(super) fn finish(&self, counts: &Mutex<Counts>, end: End) {
        if self.process != std::process::id() {
            return;
        }
        self.stop_thread(end);
        let counts = &mut *lock(counts);
        counts.end = Some(end);
        if self.is_collected {
            self.shared.save(counts);
        }

        // The collector waits until the files are dropped, and the shell until the pipe is.
        let _pipe = lock(&self.pipe).take();
        let files = lock(&self.shared.files).take();
        let collector_has_it = self.is_collected && !self.shared.has_failed.load(Relaxed);
        if !collector_has_it || self.file.is_some() {
            let file = report_file(&self.file, &self.shared.collector);
            let report = report::summary(counts, self.format) + &report::states(counts, self.format);
            delivery::deliver(&report, file.as_ref());
        }
        if let Some(files) = files.filter(|_| !collector_has_it) {
            files.remove();
        }
    }
}
