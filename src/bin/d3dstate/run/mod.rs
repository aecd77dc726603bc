//! `d3dstate run`.

mod audit;
mod destination;
mod layers;
mod program;
mod spool;

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Result, anyhow, ensure};

use self::audit::Collection;
use self::layers::{LAYER, VALIDATION, find_layer, has_validation};
use self::program::Signals;

const FOUND: u8 = 123;
// These three statuses are those that `env` and the shells use.
const OWN_FAILURE: u8 = 125;
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    audit: audit::Options,
    /// Add the Khronos validation layer. Samplers are then not shared, so that it misses nothing
    #[arg(long)]
    validate: bool,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    command: Vec<OsString>,
}

/// Puts entries at the front of a list in the environment, such as a search path.
fn prepend(command: &mut Command, variable: &str, first: &[PathBuf]) -> Result<()> {
    let old = env::var_os(variable).unwrap_or_default();
    let rest = env::split_paths(&old).filter(|entry| !first.contains(entry) && !entry.as_os_str().is_empty());
    let joined = env::join_paths(first.iter().cloned().chain(rest))
        .map_err(|error| anyhow!("{variable} cannot name {first:?} ({error}): rename that folder"))?;
    command.env(variable, joined);
    Ok(())
}

fn command(options: &Options) -> Result<Command> {
    let mut command = Command::new(&options.command[0]);
    command.args(&options.command[1..]);
    // The loader ignores VK_ADD_LAYER_PATH when VK_LAYER_PATH is set.
    let search = if env::var_os("VK_LAYER_PATH").is_some() { "VK_LAYER_PATH" } else { "VK_ADD_LAYER_PATH" };
    prepend(&mut command, search, &[find_layer(&env::current_exe()?)?])?;
    ensure!(
        !options.validate || has_validation(),
        "the validation layer is missing: install it (Debian: vulkan-validationlayers)"
    );
    // Some loaders go by the search path instead of this order. Without sharing, either order works.
    prepend(&mut command, "VK_INSTANCE_LAYERS", &[LAYER.into(), VALIDATION.into()][..=options.validate.into()])?;
    if options.validate {
        command.env("D3DSTATE_SHARE_SAMPLERS", "0");
    }
    Ok(command)
}

fn cannot_run(options: &Options, error: &std::io::Error) -> ExitCode {
    let name = options.command[0].display();
    let remedy = match options.command[0].to_str() {
        Some("text" | "json" | "html") => format!("for a format, write --audit={name}"),
        _ => "check its name and permissions".into(),
    };
    let status = if error.kind() == std::io::ErrorKind::NotFound { NOT_FOUND } else { CANNOT_RUN };
    crate::fail(&anyhow!("cannot run {name} ({error}): {remedy}"), status)
}

fn launch(options: &Options) -> Result<ExitCode> {
    let mut command = command(options)?;
    let Some(collection) = Collection::prepare(&options.audit, &mut command)? else {
        return Ok(cannot_run(options, &program::replace_this_process(&mut command)));
    };
    let mut child = match command.spawn() {
        Ok(child) => child,
        Err(error) => return Ok(cannot_run(options, &error)),
    };
    let mut signals = Signals::catch()?;
    let status = signals.forward_to(&mut child)?;
    match collection.finish(status.success(), &mut signals)? {
        Some(failure) if status.success() => Ok(failure.into()),
        _ => program::end_as(status),
    }
}

pub fn run(options: &Options) -> ExitCode {
    launch(options).unwrap_or_else(|error| crate::fail(&error, OWN_FAILURE))
}
