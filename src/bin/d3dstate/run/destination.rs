//! Where the reports of a run go.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, anyhow};

use super::spool::Report;
use crate::output::saving::{ReportFile, without_head, written_at};
use crate::output::{Target, status};

const LATE_FILE: &str = "D3DSTATE_AUDIT_LATE_FILE";
const OLD_REPORT: &str = "D3DSTATE_AUDIT_OLD_REPORT";

pub struct Destination {
    target: Target,
    /// The ordinary file that the target leads to, if any.
    file: Option<PathBuf>,
    /// When an earlier run's report, which this run is to replace, was written.
    old_report: Option<u128>,
}

fn file_behind(stream: &Path) -> Option<PathBuf> {
    fs::canonicalize(stream).ok().filter(|path| path.is_file())
}

impl Destination {
    /// Takes the value of `--output`. A bad name fails now, so that it does not waste a long run.
    pub fn choose(output: Option<&Path>) -> Result<Self> {
        let setting = std::env::var_os("D3DSTATE_AUDIT_FILE").filter(|path| !path.is_empty());
        match (output, setting) {
            (Some(path), _) if path == "-" => {
                let file = file_behind(Path::new("/dev/stdout"));
                Ok(Self { target: Target::Stream(Box::new(io::stdout())), file, old_report: None })
            }
            (Some(path), _) => {
                let mut destination = Self::appending_to(path)?;
                if let Target::File(path) = &destination.target {
                    destination.old_report = written_at(path);
                }
                Ok(destination)
            }
            (None, Some(path)) => Ok(Self::appending_to(path.as_ref()).unwrap_or_else(|error| {
                status(format_args!("d3dstate: {error}"));
                Self::standard_error()
            })),
            (None, None) => Ok(Self::standard_error()),
        }
    }

    pub fn standard_error() -> Self {
        Self { target: Target::Stream(Box::new(io::stderr())), file: None, old_report: None }
    }

    fn appending_to(path: &Path) -> Result<Self> {
        let target = Target::open(path).map_err(|error| {
            anyhow!("cannot write {} ({error}): name a file in a folder that you can write to", path.display())
        })?;
        let file = match &target {
            Target::File(path) => Some(path.clone()),
            Target::Stream(_) => file_behind(path),
        };
        Ok(Self { target, file, old_report: None })
    }

    /// Tells the layer where to put a report that comes after this process has ended.
    pub fn announce(&self, command: &mut Command) {
        command.env_remove("D3DSTATE_AUDIT_FILE").env_remove(LATE_FILE).env_remove(OLD_REPORT);
        command.envs(self.file.as_ref().map(|path| (LATE_FILE, path)));
        command.envs(self.old_report.map(|time| (OLD_REPORT, time.to_string())));
    }

    /// Writes one report for each device. Pages become one, which has the head of the first.
    pub fn write(&mut self, reports: &[Report]) -> io::Result<()> {
        let mut all = String::new();
        for report in reports {
            all += if all.is_empty() { &report.text } else { without_head(&report.text) };
        }
        match &mut self.target {
            Target::File(path) => ReportFile { path: path.clone(), old_report: self.old_report }.add(&all),
            stream => stream.replace(all.as_bytes()),
        }
    }
}
