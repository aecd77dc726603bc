//! One device's report on disk, in a folder of its own.
//!
//! The report is `summary` followed by `states`. The first line of `summary` names the findings, and is no part of the
//! report. The file `alive` is locked while the device lives, so that `d3dstate run` can wait for a process that is not
//! its child.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::layer::audit::counts::Counts;
use crate::layer::audit::report;
use crate::layer::settings::AuditFormat;

/// The program's own threads spend at most `ALLOWANCE` on saving each file, plus one part in `SHARE` of the running
/// time. The spool's thread does the rest.
const ALLOWANCE: Duration = Duration::from_millis(200);
const SHARE: u32 = 200;

pub(super) struct Files {
    pub folder: PathBuf,
    format: AuditFormat,
    summary: File,
    /// Closing the file releases the lock.
    _alive: File,
    started: Instant,
    spent_on_summary: Duration,
    spent_on_states: Duration,
    /// How many findings the summary has.
    findings: usize,
}

/// A lock of `fcntl` belongs to this process alone, where a child of a fork would share that of `File::lock`.
#[cfg(unix)]
fn lock(file: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    // SAFETY: zeros are a valid lock, which reaches over the whole file.
    let mut whole: libc::flock = unsafe { std::mem::zeroed() };
    whole.l_type = libc::F_WRLCK as _;
    // SAFETY: the descriptor is open, and this command reads one `flock`.
    match unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETLK, &whole) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

#[cfg(not(unix))]
fn lock(file: &File) -> io::Result<()> {
    file.lock()
}

impl Files {
    pub(super) fn create(parent: &Path, format: AuditFormat) -> io::Result<Self> {
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        let name = format!("d3dstate-audit-{:020}-{}", now.as_nanos(), std::process::id());
        // The path is made absolute, as the program may change its directory later.
        let folder = std::path::absolute(parent.join(name))?;
        let builder = &mut fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
        builder.create(&folder)?;
        Self::create_in(&folder, format).inspect_err(|_| _ = fs::remove_dir_all(&folder))
    }

    fn create_in(folder: &Path, format: AuditFormat) -> io::Result<Self> {
        let alive = File::create(folder.join("alive"))?;
        lock(&alive)?;
        Ok(Self {
            folder: folder.into(),
            format,
            summary: File::create(folder.join("summary"))?,
            _alive: alive,
            started: Instant::now(),
            spent_on_summary: Duration::ZERO,
            spent_on_states: Duration::ZERO,
            findings: 0,
        })
    }

    /// The summary is short, so one write replaces it whole.
    fn write_summary(&mut self, counts: &Counts) -> io::Result<()> {
        let names: Vec<_> = counts.found.iter().map(|found| found.finding.name).collect();
        let text = format!("{}\n{}", names.join(" "), report::summary(counts, self.format));
        self.findings = names.len();
        self.summary.rewind()?;
        self.summary.write_all(text.as_bytes())?;
        self.summary.set_len(text.len() as u64)
    }

    fn write_states(&self, counts: &Counts) -> io::Result<()> {
        let draft = self.folder.join("draft");
        fs::write(&draft, report::states(counts, self.format))?;
        fs::rename(draft, self.folder.join("states"))
    }

    pub(super) fn save(&mut self, counts: &Counts) -> io::Result<()> {
        self.write_summary(counts)?;
        self.write_states(counts)
    }

    /// Saves what the allowance has time for, and any new finding. The result is true if both files are up to date.
    pub(super) fn save_if_cheap(&mut self, counts: &Counts) -> io::Result<bool> {
        let budget = ALLOWANCE + self.started.elapsed() / SHARE;
        let saves_summary = self.spent_on_summary <= budget || counts.found.len() > self.findings;
        let saves_states = self.spent_on_states <= budget;
        if saves_summary {
            let start = Instant::now();
            self.write_summary(counts)?;
            self.spent_on_summary += start.elapsed();
        }
        if saves_states {
            let start = Instant::now();
            self.write_states(counts)?;
            self.spent_on_states += start.elapsed();
        }
        Ok(saves_summary && saves_states)
    }

    /// Leaves no report to deliver, but keeps the lock.
    pub(super) fn withdraw(&self) {
        for name in ["states", "draft"] {
            _ = fs::remove_file(self.folder.join(name));
        }
    }

    pub(super) fn remove(self) {
        let folder = self.folder.clone();
        drop(self);
        _ = fs::remove_dir_all(folder);
    }
}
