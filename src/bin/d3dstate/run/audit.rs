//! The audit's options, and what its reports mean for the exit status.

use std::io;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, anyhow, bail};
use clap::builder::PossibleValuesParser;

use super::destination::Destination;
use super::program::Signals;
use super::spool::{Report, Spool};
use super::{FOUND, OWN_FAILURE};
use crate::output::status;

const FORMATS: [&str; 3] = ["text", "json", "html"];

#[derive(clap::Args)]
#[group(id = "auditing")]
pub struct Options {
    /// Report the states that the program draws with, and where they differ from Direct3D's
    #[arg(long, value_name = "FORMAT", require_equals = true, num_args = 0..=1, ignore_case = true, value_parser = FORMATS)]
    audit: Option<Option<String>>,
    /// Write the audit to this file, in the format of its extension unless --audit names one. `-` is standard output
    #[arg(long, short, value_name = "FILE")]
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

    /// The names of the findings that `--fail-on` objects to.
    fn objections(&self, reports: &[Report]) -> Vec<&'static str> {
        let mut objections = Vec::new();
        for (name, kind) in d3dstate::audit_findings() {
            let is_selected = self.fail_on.iter().any(|selector| [name, kind, "any"].contains(&selector.as_str()));
            let is_found = reports.iter().flat_map(|report| &report.findings).any(|found| found == name);
            if is_selected && is_found {
                objections.push(name);
            }
        }
        objections
    }
}

pub struct Collection<'a> {
    options: &'a Options,
    spool: Spool,
    destination: Destination,
}

impl<'a> Collection<'a> {
    /// `None` if there is to be no audit.
    pub fn prepare(options: &'a Options, command: &mut Command) -> Result<Option<Self>> {
        let Some(format) = options.format() else { return Ok(None) };
        let destination = Destination::choose(options.output.as_deref())?;
        let spool = Spool::create().map_err(|error| anyhow!("cannot keep the audit ({error}): set TMPDIR"))?;
        command.env("D3DSTATE_AUDIT", &format).env("D3DSTATE_AUDIT_SPOOL", spool.path());
        destination.announce(command);
        Ok(Some(Self { options, spool, destination }))
    }

    /// Call this when the program has ended. Gives the exit status that takes the place of the program's success, if any.
    pub fn finish(mut self, has_succeeded: bool, signals: &mut Signals) -> Result<Option<u8>> {
        if has_succeeded {
            self.spool.wait_for_a_first_device(signals)?;
        }
        self.spool.close(signals)?;
        let reports = self.spool.reports()?;
        self.deliver(&reports)?;
        if reports.is_empty() {
            return Ok(self.without_a_device());
        }
        let objections = self.options.objections(&reports);
        if objections.is_empty() {
            return Ok(None);
        }
        status(format_args!("d3dstate: the audit found {}", objections.join(", ")));
        Ok(Some(FOUND))
    }

    /// What cannot go to the destination goes to standard error, rather than being lost.
    fn deliver(&mut self, reports: &[Report]) -> Result<()> {
        let rescue = || _ = Destination::standard_error().write(reports);
        if !self.spool.is_whole() {
            rescue();
            bail!("the layer could not keep the audit in the temporary folder: make room there, or set TMPDIR");
        }
        if reports.is_empty() {
            return Ok(());
        }
        match self.destination.write(reports) {
            // A reader that has seen enough is no failure.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                rescue();
                bail!("cannot write the audit ({error}), so it stands above: make room, or name another file")
            }
            _ => Ok(()),
        }
    }

    fn without_a_device(&self) -> Option<u8> {
        let consequence = match &self.options.output {
            Some(path) => format!("no audit was written to {}", path.display()),
            None => "there is no audit".into(),
        };
        status(format_args!("d3dstate: the program created no Vulkan device under the layer, so {consequence}"));
        if !self.options.fail_on.is_empty() {
            status("d3dstate: --fail-on has nothing to check");
            return Some(FOUND);
        }
        // With success, an earlier run's report would pass for this one's.
        self.options.output.is_some().then_some(OWN_FAILURE)
    }
}
