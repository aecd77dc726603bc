//! The folder in which the layer keeps the reports of a program's devices. The layer's side is its `audit/spool`.
//!
//! Each device has a folder with `summary`, `states` and the lock `alive`. Beside those folders stand two empty files.
//! The tool removes `open` when it takes no more devices, and the layer removes `whole` when it cannot keep a report.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::program::Signals;
use crate::output::status;

const POLL: Duration = Duration::from_millis(50);
/// How long after a launcher's end its game may open the first device, and still count for the exit status.
const GRACE: Duration = Duration::from_secs(2);

pub struct Spool(tempfile::TempDir);

/// One device's audit.
pub struct Report {
    /// The names of its findings.
    pub findings: Vec<String>,
    pub text: String,
}

#[cfg(unix)]
fn is_locked(file: &File) -> bool {
    use std::os::fd::AsRawFd;
    // SAFETY: zeros are a valid lock, which reaches over the whole file.
    let mut whole: libc::flock = unsafe { std::mem::zeroed() };
    whole.l_type = libc::F_RDLCK as _;
    // SAFETY: the descriptor is open, and this command reads and writes one `flock`.
    let result = unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETLK, &mut whole) };
    result == 0 && whole.l_type != libc::F_UNLCK as libc::c_short
}

#[cfg(not(unix))]
fn is_locked(file: &File) -> bool {
    matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock))
}

impl Spool {
    pub fn create() -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        File::create(folder.path().join("open"))?;
        File::create(folder.path().join("whole"))?;
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Whether the layer has kept every report.
    pub fn is_whole(&self) -> bool {
        self.path().join("whole").exists()
    }

    /// The devices' folders, in the order of their creation.
    fn devices(&self) -> io::Result<Vec<PathBuf>> {
        let mut paths = fs::read_dir(self.path())?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| path.is_dir());
        paths.sort();
        Ok(paths)
    }

    /// The program may be a launcher, whose game is only starting.
    pub fn wait_for_a_first_device(&self, signals: &mut Signals) -> io::Result<()> {
        let start = Instant::now();
        while self.devices()?.is_empty() && self.is_whole() && start.elapsed() < GRACE && !signals.have_come() {
            std::thread::sleep(POLL);
        }
        Ok(())
    }

    fn wait_for_live_devices(&self, signals: &mut Signals) -> io::Result<()> {
        let is_alive = |device: &PathBuf| File::open(device.join("alive")).is_ok_and(|file| is_locked(&file));
        let mut has_told = false;
        while self.devices()?.iter().any(is_alive) && !signals.have_come() {
            if !has_told {
                status("d3dstate: waiting for a process that the program started, which still has a Vulkan device");
                has_told = true;
            }
            std::thread::sleep(POLL);
        }
        Ok(())
    }

    /// Waits until no device is alive. A later device delivers its report itself.
    pub fn close(&self, signals: &mut Signals) -> io::Result<()> {
        self.wait_for_live_devices(signals)?;
        fs::remove_file(self.path().join("open"))?;
        // A device may have come just before the removal.
        self.wait_for_live_devices(signals)
    }

    pub fn reports(&self) -> io::Result<Vec<Report>> {
        let mut reports = Vec::new();
        for device in self.devices()? {
            let states = match fs::read_to_string(device.join("states")) {
                // The device was never created whole, or its layer has withdrawn the report.
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                states => states?,
            };
            let summary = fs::read_to_string(device.join("summary"))?;
            let (names, summary) = summary.split_once('\n').unwrap_or_default();
            let findings = names.split_whitespace().map(String::from).collect();
            reports.push(Report { findings, text: format!("{summary}{states}") });
        }
        Ok(reports)
    }
}
