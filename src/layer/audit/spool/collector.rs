//! The `d3dstate run` that has started this program. Its side of the arrangement is the tool's `run/spool.rs`.

use std::env::var_os;
use std::fs::{self, File};
use std::path::PathBuf;
use std::time::SystemTime;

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

    /// The file for a report that comes too late for the tool. An earlier run's report is removed from the file.
    pub(super) fn take_over_file(&self) -> Option<PathBuf> {
        let path = self.file.clone().filter(|_| !self.is_open())?;
        let modified = fs::metadata(&path).and_then(|metadata| metadata.modified()).ok();
        let written = modified.and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
        if written.is_some_and(|written| Some(written.as_nanos()) == self.old_report) {
            // A file that cannot be written is named in the log when the report is appended.
            _ = File::create(&path);
        }
        Some(path)
    }
}
