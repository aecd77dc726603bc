//! `d3dstate run`.

use std::env::{self, consts};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, anyhow, ensure};
use d3dstate::ash;

const LAYER: &str = "VK_LAYER_D3DSTATE_state";
const VALIDATION: &str = "VK_LAYER_KHRONOS_validation";
const MANIFEST_NAME: &str = "VkLayer_D3DSTATE_state.json";
const MANIFEST: &str = include_str!("../../../layer-manifest/VkLayer_D3DSTATE_state.json");

// The statuses that `env` and the shells use.
const OWN_FAILURE: u8 = 125;
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;

#[derive(clap::Args)]
pub struct Options {
    /// Report the program's unique states when it ends
    #[arg(long)]
    audit: bool,
    /// Put the Khronos validation layer below ours
    #[arg(long)]
    validate: bool,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true, value_name = "PROGRAM")]
    command: Vec<OsString>,
}

/// The folder with the layer's manifest: that of the prefix, or one that is written into the build tree.
fn find_layer(tool: &Path) -> Result<PathBuf> {
    let folder = tool.parent().context("the tool is in no folder")?;
    let file = format!("{}d3dstate{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    // Cargo copies the library up from `deps` only when it is asked for by name.
    if let Some(library) = [folder.join("deps").join(&file), folder.join(&file)].into_iter().find(|path| path.is_file())
    {
        let (manifests, mut manifest) = (folder.join("layer"), serde_json::from_str::<serde_json::Value>(MANIFEST)?);
        manifest["layer"]["library_path"] = library.to_string_lossy().into();
        let (path, text) = (manifests.join(MANIFEST_NAME), format!("{manifest:#}"));
        if !std::fs::read_to_string(&path).is_ok_and(|old| old == text) {
            // Renamed into place, so that a program that starts meanwhile never reads half of it.
            let draft = manifests.join(format!("{}.draft", std::process::id()));
            (std::fs::create_dir_all(&manifests)
                .and_then(|()| std::fs::write(&draft, text))
                .and_then(|()| std::fs::rename(&draft, &path)))
            .map_err(|error| {
                anyhow!("cannot write {} ({error}): make its folder writable, or use `make install`", path.display())
            })?;
        }
        return Ok(manifests);
    }
    let prefixes = [folder.join(".."), "/usr/local".into(), "/usr".into()];
    let installed = prefixes
        .into_iter()
        .map(|prefix| prefix.join("share/vulkan/explicit_layer.d"))
        .find(|path| path.join(MANIFEST_NAME).is_file());
    installed.context("the layer was not found, as `cargo install` installs only this tool: run `make install` in a d3dstate checkout")
}

fn has_validation() -> bool {
    // SAFETY: this loads the system's Vulkan loader, and makes a plain query.
    let layers = unsafe { ash::Entry::load().ok().and_then(|entry| entry.enumerate_instance_layer_properties().ok()) };
    layers
        .iter()
        .flatten()
        .any(|layer| layer.layer_name_as_c_str().is_ok_and(|name| name.to_bytes() == VALIDATION.as_bytes()))
}

/// Puts entries in front of those of a list in the environment.
fn prepend(command: &mut Command, variable: &str, first: &[PathBuf]) -> Result<()> {
    let old = env::var_os(variable).unwrap_or_default();
    let rest = env::split_paths(&old).filter(|entry| !first.contains(entry) && !entry.as_os_str().is_empty());
    command.env(variable, env::join_paths(first.iter().cloned().chain(rest))?);
    Ok(())
}

fn command(options: &Options) -> Result<Command> {
    let mut command = Command::new(&options.command[0]);
    command.args(&options.command[1..]);
    // The loader ignores the second variable when the first is set.
    let search = if env::var_os("VK_LAYER_PATH").is_some() { "VK_LAYER_PATH" } else { "VK_ADD_LAYER_PATH" };
    prepend(&mut command, search, &[find_layer(&env::current_exe()?)?])?;
    ensure!(
        !options.validate || has_validation(),
        "the validation layer is missing: install it (Debian: vulkan-validationlayers)"
    );
    // The first layer is nearest to the program, so validation sees only the samplers that reach the driver.
    prepend(&mut command, "VK_INSTANCE_LAYERS", &[LAYER.into(), VALIDATION.into()][..=options.validate.into()])?;
    if options.audit && !env::var("D3DSTATE_AUDIT").is_ok_and(|format| format.eq_ignore_ascii_case("json")) {
        command.env("D3DSTATE_AUDIT", "text");
    }
    Ok(command)
}

pub fn run(options: &Options) -> ExitCode {
    let mut command = match command(options) {
        Ok(command) => command,
        Err(error) => return crate::fail(&error, OWN_FAILURE),
    };
    // The program replaces this process, so its status and signals are its own.
    #[cfg(unix)]
    let error = std::os::unix::process::CommandExt::exec(&mut command);
    #[cfg(not(unix))]
    let error = match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(OWN_FAILURE.into())),
        Err(error) => error,
    };
    let status = if error.kind() == std::io::ErrorKind::NotFound { NOT_FOUND } else { CANNOT_RUN };
    crate::fail(
        &anyhow!("cannot run {} ({error}): check its name and permissions", options.command[0].display()),
        status,
    )
}
