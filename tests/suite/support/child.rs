//! Running a test's body in a process of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const MARKER: &str = "D3DSTATE_TEST_CHILD";

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

/// Fails unless the command succeeds.
#[track_caller]
pub fn succeed(command: &mut Command) -> Printed {
    let (output, printed) = run(command);
    assert!(output.status.success(), "{command:?}: {}\n{}\n{}", output.status, printed.stdout, printed.stderr);
    printed
}

#[track_caller]
pub fn run(command: &mut Command) -> (Output, Printed) {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}; `make setup` installs what the tests need"));
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    (output, Printed { stdout, stderr })
}

/// Runs the calling test again in a child, which runs `body` and exits. Gives what it printed.
#[track_caller]
pub fn in_child(configure: impl FnOnce(&mut Command), body: impl FnOnce()) -> Printed {
    let place = std::panic::Location::caller().to_string();
    match std::env::var(MARKER) {
        Ok(wanted) if wanted == place => {
            body();
            println!("{MARKER} finished");
            std::process::exit(0);
        }
        Ok(_) => panic!("a test can have only one child"),
        Err(_) => {}
    }
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", std::thread::current().name().unwrap(), "--nocapture"]).env(MARKER, place);
    configure(&mut command);
    let printed = succeed(&mut command);
    assert!(
        printed.stdout.contains(&format!("{MARKER} finished")),
        "the child did not run the body:\n{}",
        printed.stdout
    );
    printed
}

/// Where cargo has put the shared library for this test run.
pub fn library_dir() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Lets a child's loader find the layer.
pub fn offer_layer(command: &mut Command) {
    let prepend = |first: PathBuf, variable| {
        let rest = std::env::var_os(variable).unwrap_or_default();
        std::env::join_paths(std::iter::once(first).chain(std::env::split_paths(&rest))).unwrap()
    };
    // The loader ignores the second variable when the first is set.
    let variable = if std::env::var_os("VK_LAYER_PATH").is_some() { "VK_LAYER_PATH" } else { "VK_ADD_LAYER_PATH" };
    command.env(variable, prepend(in_repository("layer-manifest"), variable));
    command.env("LD_LIBRARY_PATH", prepend(library_dir(), "LD_LIBRARY_PATH"));
}
