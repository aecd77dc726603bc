//! The `d3dstate` tool, as a user runs it.

mod check;
mod delivery;
mod demo;
mod pasting;
mod reports;
mod run;

use std::process::{Command, Stdio};

use crate::support::child::{self, Printed};

const TOOL: &str = env!("CARGO_BIN_EXE_d3dstate");

fn tool(arguments: &[&str]) -> Command {
    let mut command = Command::new(TOOL);
    command.args(arguments).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("RUST_LOG");
    command
}

/// Fails unless the command fails with one line that has all these words.
#[track_caller]
fn assert_fails(command: &mut Command, words: &[&str]) -> Option<i32> {
    let (output, Printed { stderr, .. }) = child::run(command);
    let own: Vec<_> = stderr.lines().filter(|line| line.starts_with("d3dstate: ")).collect();
    assert!(!output.status.success() && own.len() == 1 && !stderr.contains("panicked"), "{stderr}");
    assert!(words.iter().all(|word| own[0].contains(word)), "{stderr}");
    output.status.code()
}

/// A folder for the library path, in which a file of `tests/c` stands in for the loader.
fn fake_loader(source: &str, options: &[&str]) -> tempfile::TempDir {
    let loader = child::succeed(Command::new("cc").arg("-print-file-name=libvulkan.so.1")).stdout;
    let (loader, folder) = (format!("-DLOADER={:?}", loader.trim()), tempfile::tempdir().unwrap());
    let options = [&["-shared", "-fPIC", &loader], options].concat();
    let shim = child::compile(&child::in_repository("tests/c").join(source), &options);
    std::fs::copy(shim, folder.path().join("libvulkan.so.1")).unwrap();
    folder
}

#[test]
fn a_missing_loader_driver_display_or_adapter_and_an_unwritable_file_get_a_cause_and_a_remedy() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("libvulkan.so.1"), "not a library").unwrap();
    let picture = folder.path().join("picture.png");
    for arguments in [
        &["info"][..],
        &["check"],
        &["formats"],
        &["explain", "blend"],
        &["demo", "--screenshot", picture.to_str().unwrap()],
    ] {
        assert_fails(tool(arguments).env("LD_LIBRARY_PATH", folder.path()), &["loader is missing", "libvulkan1"]);
        assert_fails(tool(arguments).env("VK_ICD_FILENAMES", "/dev/null/none.json"), &["no Vulkan driver", "install"]);
        assert_fails(tool(arguments).args(["--adapter", "Voodoo"]), &["no adapter Voodoo", "choose from 0 ("]);
    }
    assert!(!picture.exists());
    assert_fails(&mut tool(&["demo"]), &["no display", "--screenshot"]);
    assert_fails(
        &mut tool(&["demo", "--screenshot", "/dev/null/picture.png"]),
        &["cannot write /dev/null/picture.png", "folder"],
    );
}

#[test]
fn a_vulkan_1_0_device_is_named_and_still_answers_format_queries() {
    let folder = fake_loader("old_vulkan.c", &[]);
    let old = |arguments: &[&str]| {
        let mut command = tool(arguments);
        child::prepend(&mut command, "LD_LIBRARY_PATH", folder.path().into());
        command
    };
    for arguments in [&["info"][..], &["check"], &["explain", "sampler"], &["demo", "--screenshot", "/dev/null"]] {
        assert_fails(&mut old(arguments), &["has Vulkan 1.0", "update its driver"]);
    }
    assert!(child::succeed(&mut old(&["formats", "X8R8G8B8", "D16"])).stdout.contains("VK_FORMAT_D16_UNORM"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = tool(&["formats"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn colour_is_only_for_a_terminal_and_rust_log_shows_the_librarys_events() {
    let piped = child::succeed(tool(&["explain", "sampler"]).env("RUST_LOG", "debug"));
    assert!(
        !piped.stdout.contains('\x1b')
            && !piped.stderr.contains('\x1b')
            && piped.stderr.contains("state object created")
    );
    let mut terminal = Command::new("script");
    terminal.args(["-qec", &format!("'{TOOL}' info"), "/dev/null"]).env("TERM", "xterm").env_remove("NO_COLOR");
    assert!(child::succeed(&mut terminal).stdout.contains("\x1b[32mexact"));
}
