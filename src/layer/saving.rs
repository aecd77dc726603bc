//! Writing to a file so that a failure leaves the file as it was. The tool includes this file by its path.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// A file that takes the reports of one run, from the tool and from devices that come too late for the tool.
pub struct ReportFile {
    pub path: PathBuf,
    /// When an earlier run's report, which this run is to replace, was written.
    pub old_report: Option<u128>,
}

impl ReportFile {
    /// The run's first report replaces the old report, and the others are appended.
    pub fn add(&self, report: &str) -> io::Result<()> {
        let _turn = wait_for_turn(&self.path);
        if self.old_report.is_some() && written_at(&self.path) == self.old_report {
            return replace(&self.path, report.as_bytes());
        }
        let is_first = !fs::metadata(&self.path).is_ok_and(|metadata| metadata.len() > 0);
        append(&self.path, if is_first { report } else { without_head(report) }.as_bytes())
    }
}

/// Without a lock, two processes could both find the old report, and the second would replace the report of the first.
/// The wait is limited, as a script may hold the lock for the whole run. A lock of Windows would forbid the writing.
fn wait_for_turn(path: &Path) -> Option<File> {
    let file = (cfg!(unix) && path.is_file()).then(|| File::open(path))?.ok()?;
    for _ in 0..200 {
        let Err(TryLockError::WouldBlock) = file.try_lock() else { break };
        std::thread::sleep(Duration::from_millis(10));
    }
    Some(file)
}

/// The time of the last change, in nanoseconds.
pub fn written_at(path: &Path) -> Option<u128> {
    let modified = fs::metadata(path).ok()?.modified().ok()?;
    Some(modified.duration_since(SystemTime::UNIX_EPOCH).ok()?.as_nanos())
}

/// A page that continues another page needs only its section. The other formats have no head.
pub fn without_head(report: &str) -> &str {
    let section = report.starts_with("<!doctype").then(|| report.find("<section>")).flatten();
    &report[section.unwrap_or(0)..]
}

fn append(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old_length = fs::metadata(path).map(|metadata| metadata.len());
    let written = OpenOptions::new().create(true).append(true).open(path)?.write_all(bytes);
    if written.is_err() {
        // Windows cannot shorten a file that is open for appending.
        _ = match old_length {
            Ok(length) => OpenOptions::new().write(true).open(path).and_then(|file| file.set_len(length)),
            Err(_) => fs::remove_file(path),
        };
    }
    written
}

/// The file is not renamed over, so that it stays the same file for a link, a mount or a caller that has it open.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if !path.exists() {
        return append(path, bytes);
    }
    let mut file = OpenOptions::new().read(true).write(true).open(path)?;
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;

    // The end is written first, as most file systems need new room only for that part.
    let (start, end) = bytes.split_at(bytes.len().min(old.len()));
    let written = file.write_all(end).and_then(|()| write_start(&mut file, start));
    if written.is_err() {
        _ = file.set_len(old.len() as u64).and_then(|()| write_start(&mut file, &old));
        return written;
    }
    file.set_len(bytes.len() as u64)
}

fn write_start(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)
}
