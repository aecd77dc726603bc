//! `d3dstate check`: draws scenes for each row of the fidelity report, and compares them with a model on the CPU.
//!
//! The tests include `model`, `rig` and `scenes` by their paths.

#[expect(dead_code, reason = "the tests use the rest")]
mod model;
mod pictures;
mod quirks;
mod report;
#[expect(dead_code, unused_imports, reason = "the tests use the rest")]
mod rig;
mod scenes;
mod worker;

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, bail};
use d3dstate::{FidelityRow, Quirks};

use crate::adapter::Choice;
use crate::output::{Format, status};
use report::Report;

/// The exit status when a claim is false, or could not be checked for a crash.
const FALSE_CLAIM: u8 = 3;

#[derive(clap::Args)]
#[command(
    after_help = "The exit status is 0 if every claim holds, 3 if one is false or its scenes failed, and 1 if the check cannot run."
)]
pub struct Options {
    #[command(flatten)]
    choice: Choice,
    /// Check only these rows of `d3dstate info`; `quirks` is the measurement of the driver's quirks
    #[arg(long, value_name = "ROW,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Draw with these quirks in place of the known ones: `none`, or a list as the report prints it
    #[arg(long, value_name = "LIST", value_parser = quirks::parse)]
    quirks: Option<Quirks>,
    /// The folder for the expected, actual and difference pictures of scenes that show a false claim
    #[arg(long, value_name = "FOLDER", default_value = "d3dstate-check")]
    pictures: PathBuf,
    /// Write the pictures of every scene
    #[arg(long)]
    all_pictures: bool,
    /// How long one row may take before it counts as hung
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    #[command(flatten)]
    format: Format,
}

/// The name that `--only` has for measuring the quirks.
const QUIRKS: &str = "quirks";

impl Options {
    fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|wanted| wanted == name)
    }

    fn check_names(&self, rows: &[FidelityRow]) -> Result<()> {
        let names: Vec<_> = rows.iter().map(|row| row.feature.name()).chain([QUIRKS]).collect();
        match self.only.iter().find(|wanted| !names.contains(&wanted.as_str())) {
            Some(unknown) => bail!("--only: there is no row {unknown:?}: choose from {}", names.join(", ")),
            None => Ok(()),
        }
    }
}

/// One line that is overwritten on a terminal, and a line for each step elsewhere.
fn show_progress(line: &str) {
    let mut stderr = std::io::stderr();
    if stderr.is_terminal() {
        let _ = write!(stderr, "\r{line:<48}\r");
    } else if !line.is_empty() {
        status(line);
    }
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let (adapters, ordinal) = options.choice.open()?;
    let adapter = &adapters[ordinal];
    if let Some(job) = worker::Job::from_environment() {
        return job.work(adapter, options).map(|()| ExitCode::SUCCESS);
    }
    let mut device_options = d3dstate::DeviceOptions::default();
    device_options.quirks = options.quirks;
    let device = d3dstate::Device::headless_on(adapter, &device_options)?;
    let (mut rows, mut report) = (device.fidelity(), Report::new(ordinal, adapter, device.limits().quirks));
    drop(device);
    options.check_names(&rows)?;
    rows.retain(|row| options.wants(row.feature.name()));

    let (steps, timeout) =
        (rows.len() + usize::from(options.wants(QUIRKS)), Duration::from_secs(options.timeout.into()));
    let run_step = |step: usize, name: &str| {
        show_progress(&format!("[{step}/{steps}] {name}"));
        worker::run(name, timeout)
    };
    for (step, row) in (1..).zip(rows) {
        report.add_row(row, run_step(step, row.feature.name())?);
    }
    if options.wants(QUIRKS) {
        report.add_quirks(run_step(steps, QUIRKS)?);
    }
    show_progress("");
    let verdict = if report.passes() { ExitCode::SUCCESS } else { FALSE_CLAIM.into() };
    match options.format.print(&report.json(), &report.lines()) {
        // A reader that has seen enough does not change the verdict.
        Err(error) if !crate::output::is_closed_pipe(&error) => Err(error),
        _ => Ok(verdict),
    }
}
