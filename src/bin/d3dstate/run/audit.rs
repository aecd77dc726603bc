//! Collecting the audits of a program's devices, which the layer keeps in a folder of ours.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::builder::PossibleValuesParser;

use crate::output::status;

const FORMATS: [&str; 3] = ["text", "json", "html"];

#[derive(clap::Args)]
#[group(id = "auditing")]
pub struct Options {
    /// Report the states that the program draws with, and where they differ from Direct3D's
    #[arg(long, value_name = "FORMAT", require_equals = true, num_args = 0..=1, ignore_case = true, value_parser = FORMATS)]
    audit: Option<Option<String>>,
    /// Write the audit to this file, in the format of its extension unless --audit names one
    #[arg(long, short, value_name = "FILE", alias = "audit-file")]
    output: Option<PathBuf>,
    /// Exit with 123 if the audit has one of these findings, a finding of one of these kinds, or no device
    #[arg(long, value_name = "FINDINGS", value_delimiter = ',', value_parser = selectors())]
    fail_on: Vec<String>,
}

fn selectors() -> PossibleValuesParser {
    let (names, mut kinds): (Vec<_>, Vec<_>) = d3dstate::audit_findings().unzip();
    kinds.dedup();
    [vec!["any"], kinds, names].concat().into()
}

impl Options {
    /// `None` if there is to be no audit.
    fn format(&self) -> Option<String> {
        let known = |text: &str| FORMATS.into_iter().find(|format| text.eq_ignore_ascii_case(format));
        let asked = self.audit.as_ref().and_then(|format| known(format.as_ref()?));
        let extension = || known(self.output.as_ref()?.extension()?.to_str()?);
        let set = || known(&std::env::var("D3DSTATE_AUDIT").ok()?);
        let audits = self.audit.is_some() || self.output.is_some() || !self.fail_on.is_empty();
        audits.then(|| asked.or_else(extension).or_else(set).unwrap_or(FORMATS[0]).into())
    }
}

pub struct Collection<'a> {
    options: &'a Options,
    folder: tempfile::TempDir,
    is_page: bool,
    /// `None` is standard error.
    file: Option<File>,
}

impl<'a> Collection<'a> {
    /// The file is opened now, so that a bad name does not waste a long run.
    pub fn prepare(options: &'a Options, command: &mut Command) -> Result<Option<Self>> {
        let Some(format) = options.format() else { return Ok(None) };
        let appended = std::env::var_os("D3DSTATE_AUDIT_FILE").filter(|path| !path.is_empty()).map(PathBuf::from);
        let open = |path: &Path| {
            let file = OpenOptions::new().create(true).append(true).open(path);
            file.map_err(|error| {
                anyhow!("cannot write {} ({error}): name a file in a folder that you can write to", path.display())
            })
        };
        let file = match &options.output {
            Some(path) => Some(open(path)?),
            None => appended
                .and_then(|path| open(&path).inspect_err(|error| status(format_args!("d3dstate: {error}"))).ok()),
        };
        let folder = tempfile::tempdir().map_err(|error| anyhow!("cannot keep the audit ({error}): set TMPDIR"))?;
        command
            .env("D3DSTATE_AUDIT", &format)
            .env("D3DSTATE_AUDIT_SPOOL", folder.path())
            .env_remove("D3DSTATE_AUDIT_FILE");
        Ok(Some(Self { options, folder, is_page: format == "html", file }))
    }

    fn devices(&self) -> io::Result<Vec<PathBuf>> {
        fs::read_dir(&self.folder)?.map(|entry| Ok(entry?.path())).collect()
    }

    /// A launcher may end before the game that it has started.
    pub fn wait_for_devices(&self, is_interrupted: fn() -> bool) -> Result<()> {
        let is_alive = |device: &PathBuf| {
            File::open(device.join("alive"))
                .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
        };
        let mut has_told = false;
        while self.devices()?.iter().any(is_alive) && !is_interrupted() {
            if !std::mem::replace(&mut has_told, true) {
                status("d3dstate: waiting for a process that the program started, which still has a Vulkan device");
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        Ok(())
    }

    /// Writes the reports, in the order of their devices' creation. Gives what `--fail-on` objects to.
    pub fn deliver(self) -> Result<Option<anyhow::Error>> {
        let mut devices = self.devices()?;
        devices.sort();
        let (mut all, mut found) = (String::new(), Vec::new());
        for device in devices {
            // A process that ended while it created its device has left less.
            let [Ok(summary), Ok(states)] = ["summary", "states"].map(|part| fs::read_to_string(device.join(part)))
            else {
                continue;
            };
            let (names, summary) = summary.split_once('\n').unwrap_or_default();
            found.extend(names.split_whitespace().map(String::from));
            let section = summary.find("<section>").filter(|_| self.is_page && !all.is_empty());
            all.extend([&summary[section.unwrap_or(0)..], &states]);
        }
        if all.is_empty() {
            // An earlier run's report would pass for this one's.
            self.options.output.as_ref().map(File::create).transpose()?;
            status("d3dstate: the program created no Vulkan device under the layer, so there is no audit");
            return Ok((!self.options.fail_on.is_empty()).then(|| anyhow!("--fail-on has nothing to check")));
        }
        match (self.file, &self.options.output) {
            (Some(mut file), output) => {
                // Windows cannot shorten a file that is open for appending.
                if let Some(path) = output {
                    file = File::create(path)?;
                }
                file.write_all(all.as_bytes()).map_err(|error| anyhow!("cannot write the audit ({error}):\n{all}"))?;
            }
            (None, _) => _ = io::stderr().write_all(all.as_bytes()),
        }
        let selected = |(name, kind): &(&str, &str)| {
            self.options.fail_on.iter().any(|it| [*name, *kind, "any"].contains(&&it[..]))
        };
        let failed: Vec<_> = d3dstate::audit_findings()
            .filter(selected)
            .map(|it| it.0)
            .filter(|name| found.iter().any(|it| it == name))
            .collect();
        Ok((!failed.is_empty()).then(|| anyhow!("the audit found {}", failed.join(", "))))
    }
}
