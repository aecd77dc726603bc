//! Each row in a process of its own, so that a crash, a hang or a lost device ends only that row.
//!
//! The worker is this program with the same arguments. It writes a line of JSON for each scene to a file, as a driver
//! or a layer may print anything to its standard output.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use d3dstate::ash::vk;
use d3dstate::{Adapter, DeviceOptions};
use serde_json::{Value, json};
use wait_timeout::ChildExt;

use super::rig::{Gpu, Setup};
use super::scenes::{self, Case, Open, Outcome};
use super::{Options, QUIRKS, pictures, quirks};

const ROW_VARIABLE: &str = "D3DSTATE_CHECK_ROW";
const FILE_VARIABLE: &str = "D3DSTATE_CHECK_RESULTS";

/// What a worker wrote, and why it ended early if it did.
pub struct Work {
    pub results: Vec<Value>,
    pub failure: Option<String>,
}

pub fn run(row: &str, timeout: Duration) -> Result<Work> {
    let file = tempfile::NamedTempFile::new().context("cannot create a temporary file")?.into_temp_path();
    let mut command = Command::new(std::env::current_exe()?);
    command.args(std::env::args_os().skip(1)).env(ROW_VARIABLE, row).env(FILE_VARIABLE, &file);
    let mut child = command.stdin(Stdio::null()).stdout(std::io::stderr()).spawn().context("cannot start a worker")?;
    let ending = match child.wait_timeout(timeout)? {
        Some(status) => (!status.success()).then(|| format!("it crashed ({status})")),
        None => {
            // The worker is not waited for, as a hung driver can keep it from ending.
            child.kill()?;
            Some(format!("it hung for {} s", timeout.as_secs()))
        }
    };
    let (mut work, mut last_scene) = (Work { results: Vec::new(), failure: ending }, None);
    for line in std::fs::read_to_string(&file)?.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()) {
        match (line["starting"].as_str(), line["failure"].as_str()) {
            (Some(scene), _) => last_scene = Some(scene.to_owned()),
            (_, Some(failure)) => work.failure = Some(failure.into()),
            _ => work.results.push(line),
        }
    }
    if let (Some(failure), Some(scene)) = (&mut work.failure, last_scene) {
        *failure = format!("{scene}: {failure}");
    }
    Ok(work)
}

#[derive(Clone)]
pub struct Job {
    row: String,
    file: PathBuf,
}

impl Job {
    pub fn from_environment() -> Option<Self> {
        Some(Self { row: std::env::var(ROW_VARIABLE).ok()?, file: std::env::var_os(FILE_VARIABLE)?.into() })
    }

    fn note(&self, line: &Value) -> std::io::Result<()> {
        File::options().append(true).open(&self.file)?.write_all(format!("{line}\n").as_bytes())
    }

    pub fn work(&self, adapter: &Adapter, options: &Options) -> Result<()> {
        // Nothing is unwound, as the device may be lost.
        let job = self.clone();
        std::panic::set_hook(Box::new(move |panic| {
            let _ = job.note(&json!({ "failure": panic.payload_as_str().unwrap_or("it panicked") }));
            std::process::exit(1);
        }));
        let open = |configure: &dyn Fn(&mut DeviceOptions)| {
            let mut device_options = DeviceOptions::default();
            device_options.quirks = options.quirks;
            configure(&mut device_options);
            let (owner, info) = (Box::new(adapter.clone()), vk::DeviceCreateInfo::default());
            // SAFETY: an adapter that d3dstate opened keeps its instance alive, and nothing more is enabled.
            unsafe { Gpu::open(adapter, owner, info, Setup::default(), &device_options) }.expect("adopting the device")
        };
        if self.row == QUIRKS {
            let line = match scenes::quirks::measure(&open) {
                Ok(measured) => json!(quirks::list(measured)),
                Err(failure) => json!({ "failure": failure }),
            };
            return Ok(self.note(&line)?);
        }
        for case in scenes::cases().filter(|case| case.row.name() == self.row) {
            self.note(&json!({ "starting": case.name }))?;
            self.note(&draw(case, &open, options))?;
        }
        Ok(())
    }
}

/// A scene as the JSON report has it.
fn draw(case: &Case, open: Open<'_>, options: &Options) -> Value {
    let (outcome, known_bug) = case.run(open);
    let (result, seen) = match &outcome {
        Outcome::Matches(seen) => ("matches", Ok(seen)),
        Outcome::Admitted(seen) | Outcome::Differs(seen) => ("differs", Ok(seen)),
        Outcome::Unavailable(reason) | Outcome::Refused(reason) => ("refused", Err(reason)),
        Outcome::NotMeasured(reason) => ("not_measured", Err(reason)),
    };
    let breaks = outcome.breaks_the_claim();
    let mut scene = json!({ "name": case.name, "result": result, "breaks_claim": breaks, "known_bug": result == "differs" && known_bug });
    let seen = match seen {
        Ok(seen) => seen,
        Err(reason) => {
            scene["reason"] = json!(reason);
            return scene;
        }
    };
    scene["compared"] = json!(seen.errors().flatten().count());
    scene["wrong"] = json!(seen.wrong());
    scene["largest_error"] = json!(seen.errors().flatten().fold(0.0, f64::max));
    (scene["unit"], scene["tolerance"]) = (json!(seen.unit), json!(seen.tolerance));
    if let Some(bound) = seen.bound.as_ref().filter(|_| result == "differs") {
        scene["bound"] = json!({ "allows": bound.words, "beyond": bound.beyond });
    }
    if let Some(at) = seen.worst().filter(|_| result == "differs") {
        let (x, y) = (at % seen.width, at / seen.width);
        scene["worst"] = json!({ "x": x, "y": y, "expected": seen.expected[at], "actual": seen.actual[at] });
    }
    if breaks || options.all_pictures {
        match pictures::write(&options.pictures, &format!("{}.{}", case.row.name(), case.name), seen) {
            Ok(paths) => scene["pictures"] = paths.iter().map(|path| path.to_string_lossy()).collect(),
            Err(error) => scene["picture_error"] = json!(format!("{error:#}")),
        }
    }
    scene
}
