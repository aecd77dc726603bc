//! Other processes: a test's own body, compilers, programs under validation, and an X server.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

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

/// Ends the child of `in_child` with success.
pub fn finish_child() -> ! {
    println!("{MARKER} finished");
    std::process::exit(0)
}

/// Runs the calling test again in a child, which runs `body` and exits. Gives what it printed.
#[track_caller]
pub fn in_child(configure: impl FnOnce(&mut Command), body: impl FnOnce()) -> Printed {
    let place = std::panic::Location::caller().to_string();
    match std::env::var(MARKER) {
        Ok(wanted) if wanted == place => {
            body();
            finish_child()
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

/// Puts a folder in front of a search path.
pub fn prepend(command: &mut Command, variable: &str, first: PathBuf) {
    let rest = std::env::var_os(variable).unwrap_or_default();
    command.env(variable, std::env::join_paths(std::iter::once(first).chain(std::env::split_paths(&rest))).unwrap());
}

/// Lets a child's loader find the layer.
pub fn offer_layer(command: &mut Command) {
    // The loader ignores the second variable when the first is set.
    let variable = if std::env::var_os("VK_LAYER_PATH").is_some() { "VK_LAYER_PATH" } else { "VK_ADD_LAYER_PATH" };
    prepend(command, variable, in_repository("layer-manifest"));
    prepend(command, "LD_LIBRARY_PATH", library_dir());
    // A loader that is older than VK_EXT_layer_settings refuses it otherwise.
    command.env("VK_LOADER_DISABLE_INST_EXT_FILTER", "1");
}

/// The settings are the child's to read for as long as the result lives.
pub struct Validated(#[expect(dead_code, reason = "held for its drop")] tempfile::TempDir);

/// Has the validation layer, wherever the child enables it, print its warnings too and check synchronisation.
pub fn configure_validation(command: &mut Command) -> Validated {
    let synchronisation = match std::env::var_os("NEW_VALIDATION") {
        Some(_) => "validate_sync = true",
        None => "enables = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
    };
    let settings = [
        "report_flags = error,warn,perf",
        "debug_action = VK_DBG_LAYER_ACTION_LOG_MSG",
        "log_filename = stdout",
        synchronisation,
    ];
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("vk_layer_settings.txt"),
        settings.map(|line| format!("khronos_validation.{line}\n")).concat(),
    )
    .unwrap();
    command.env("VK_LAYER_SETTINGS_PATH", folder.path()).env("VK_LOADER_DEBUG", "layer");
    Validated(folder)
}

impl Printed {
    /// Fails unless the loader has put the validation layer on a device, and that has said nothing.
    #[track_caller]
    pub fn assert_validated(&self) {
        assert!(self.stderr.contains("Inserted device layer \"VK_LAYER_KHRONOS_validation\""), "{}", self.stderr);
        assert!(
            !["VUID", "Validation", "SYNC-", "UNASSIGNED"].iter().any(|mark| self.stdout.contains(mark)),
            "{}",
            self.stdout
        );
    }
}

/// Runs a command under the validation layer, and fails at any message.
#[track_caller]
pub fn succeed_validated(command: &mut Command) -> Printed {
    let _settings = configure_validation(command);
    let printed = succeed(command.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"));
    printed.assert_validated();
    printed
}

/// Compiles a C99 or C++17 file against the headers, with warnings as errors.
pub fn compile(source: &Path, arguments: &[&str]) -> tempfile::TempPath {
    let (compiler, standard) =
        if source.extension().unwrap() == "c" { ("cc", "-std=c99") } else { ("c++", "-std=c++17") };
    let program = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let mut command = Command::new(compiler);
    command
        .args([standard, "-pedantic", "-Wall", "-Wextra", "-Werror", "-I"])
        .arg(in_repository("include"))
        .arg(source);
    succeed(
        command
            .arg("-o")
            .arg(&program)
            .arg("-L")
            .arg(library_dir())
            .arg(format!("-Wl,--disable-new-dtags,-rpath,{}", library_dir().display()))
            .args(arguments),
    );
    program
}

/// An X server with a window manager.
pub struct Display {
    pub name: String,
    _processes: [Running; 2],
}

/// A process that is killed on drop.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = (self.0.kill(), self.0.wait());
    }
}

/// Polls for up to a minute.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "timed out waiting until {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

impl Display {
    pub fn start() -> Self {
        let start = |command: &mut Command| {
            Running(
                command
                    .stdout(Stdio::piped())
                    .stderr(Stdio::null())
                    .spawn()
                    .expect("this test needs Xvfb and openbox: run `make setup`"),
            )
        };
        let mut server = start(Command::new("Xvfb").args([
            "-displayfd",
            "1",
            "-screen",
            "0",
            "1400x1000x24",
            "-nolisten",
            "tcp",
            "-noreset",
            // A key would repeat if a busy machine held up its release.
            "-r",
        ]));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let name = format!(":{}", number.trim());
        let display = Self { _processes: [start(Command::new("openbox").env("DISPLAY", &name)), server], name };
        // Openbox announces itself before it reads events, and what arrives in between waits for the next event. So it
        // is asked for two desktops until it has obeyed.
        let wmctrl = |arguments: &[&str]| run(display.command("wmctrl").args(arguments)).1.stdout;
        wait_until("the window manager takes requests", || {
            wmctrl(&["-n", "2"]);
            wmctrl(&["-d"]).lines().count() == 2
        });
        display
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.name).env_remove("WAYLAND_DISPLAY");
        command
    }
}
