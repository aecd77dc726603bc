//! The `d3dstate run` that has started this program. Its side of the arrangement is the tool's `run/spool.rs`.

use std::env::var_os;
use std::fs;
use std::path::PathBuf;

use crate::layer::saving::ReportFile;

pub(super) struct Collector {
    /// Each device keeps a folder of its own in this one.
    pub folder: PathBuf,
    /// The file that the tool writes the reports to.
    file: Option<PathBuf>,
    /// When an earlier run's report in that file was written, in nanoseconds.
    old_report: Option<u128>,
}

impl Collector {
    pub(super) fn from_environment() -> Option<Self> {
        Some(Self {
            folder: var_os("D3DSTATE_AUDIT_SPOOL")?.into(),
            file: var_os("D3DSTATE_AUDIT_LATE_FILE").map(PathBuf::from),
            old_report: var_os("D3DSTATE_AUDIT_OLD_REPORT").and_then(|time| time.to_str()?.parse().ok()),
        })
    }

    /// Whether the tool will still wait for a device that has taken its lock by now.
    pub(super) fn is_open(&self) -> bool {
        self.folder.join("open").exists()
    }

    /// Tells the tool that its folder lacks a report. Removing a file works on a full disk too.
    pub(super) fn note_loss(&self) {
        _ = fs::remove_file(self.folder.join("whole"));
    }

    /// The file for a report that comes too late for the tool.
    pub(super) fn late_file(&self) -> Option<ReportFile> {
        let path = self.file.clone().filter(|_| !self.is_open())?;
        Some(ReportFile { path, old_report: self.old_report })
    }
}
