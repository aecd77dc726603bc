//! Where `run` puts an audit, and what it says when it cannot.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};

use super::*;
use crate::layer::parse_audits;
use crate::support::child::{Running, compile, in_repository, library_dir, wait_until};

const OWN_FAILURE: Option<i32> = Some(125);

/// A Vulkan program, and a folder to run it in.
struct Place {
    program: tempfile::TempPath,
    folder: tempfile::TempDir,
}

impl Place {
    fn new() -> Self {
        let program = compile(&in_repository("tests/c/plain_program.c"), &["-lvulkan"]);
        Self { program, folder: tempfile::tempdir().unwrap() }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a script under the tool. In the script, `$0` is the Vulkan program.
    fn run(&self, options: &[&str], script: &str) -> Command {
        let mut command = tool(&["run"]);
        command.args(options).args(["sh", "-c", script]).arg(&self.program).current_dir(&self.folder);
        command
    }
}

/// A library to preload.
fn full_disk(path: &Path, room: usize) -> tempfile::TempPath {
    let (full, room) = (format!("-DFULL={path:?}"), format!("-DROOM={room}"));
    compile(&in_repository("tests/c/full_disk.c"), &["-shared", "-fPIC", &full, &room])
}

#[test]
fn a_stream_keeps_what_it_had_and_what_the_program_wrote() {
    let place = Place::new();
    for (name, redirection) in
        [("-", ">>log"), ("/dev/stdout", ">>log"), ("/dev/stderr", "2>>log"), ("/dev/fd/3", "3>>log"), ("log", ">>log")]
    {
        fs::write(place.path("log"), "earlier\n").unwrap();
        let script = format!(r#""$0" run --audit=json -o {name} sh -c 'echo program >>log; "$0"' "$1" {redirection}"#);
        child::succeed(Command::new("sh").args(["-c", &script, TOOL]).arg(&place.program).current_dir(&place.folder));
        let log = place.read("log");
        assert!(log.starts_with("earlier\nprogram\n"), "{name}: {log}");
        assert_eq!(parse_audits(&log).len(), 1, "{name}: {log}");
    }
    assert!(!place.path("-").exists());
}

#[test]
fn what_is_written_to_standard_output_later_follows_the_report() {
    let place = Place::new();
    let script = r#"{ "$0" run --audit=json -o /dev/stdout "$1"; echo later; } >log"#;
    child::succeed(Command::new("sh").args(["-c", script, TOOL]).arg(&place.program).current_dir(&place.folder));
    let log = place.read("log");
    assert!(parse_audits(&log).len() == 1 && log.ends_with("}\nlater\n"), "{log}");
}

#[test]
fn a_screenshot_to_standard_output_is_appended_too() {
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "earlier\n").unwrap();
    let mut demo = tool(&["demo", "--panel", "depth", "--size", "64x64", "--screenshot", "/dev/stdout"]);
    child::succeed(demo.stdout(File::options().append(true).open(&log).unwrap()));
    assert!(fs::read(&log).unwrap().starts_with(b"earlier\n\x89PNG"));
}

#[test]
fn a_full_disk_leaves_the_old_report_and_gives_the_new_one_on_standard_error() {
    let place = Place::new();
    let library = full_disk(&place.path("old.html"), 512);
    // The new report is longer than the first of these, and shorter than the second.
    for old in [Some("old".to_owned()), Some("old".repeat(10_000)), None] {
        match &old {
            Some(old) => fs::write(place.path("old.html"), old).unwrap(),
            None => fs::remove_file(place.path("old.html")).unwrap(),
        }
        let (output, printed) = child::run(place.run(&["-o", "old.html"], "$0").env("LD_PRELOAD", &*library));
        assert_eq!(output.status.code(), OWN_FAILURE);
        assert!(printed.stderr.contains("No space left") && printed.stderr.contains("</section>"));
        assert_eq!(fs::read_to_string(place.path("old.html")).ok(), old);
    }
}

#[test]
fn a_full_disk_leaves_no_half_report_in_a_file_that_is_appended_to() {
    let place = Place::new();
    let library = full_disk(&place.path("all"), 512);
    fs::write(place.path("all"), "earlier\n").unwrap();
    let mut command = place.run(&["--audit=json"], "$0");
    let (output, printed) = child::run(command.env("LD_PRELOAD", &*library).env("D3DSTATE_AUDIT_FILE", "all"));
    assert_eq!((output.status.code(), parse_audits(&printed.stderr).len()), (OWN_FAILURE, 1));
    assert_eq!(place.read("all"), "earlier\n");

    // Without an audit of the tool's own, the layer appends.
    let mut command = place.run(&[], "D3DSTATE_AUDIT=json $0");
    let printed = child::succeed(command.env("LD_PRELOAD", &*library).env("D3DSTATE_AUDIT_FILE", "all"));
    assert_eq!(parse_audits(&printed.stderr).len(), 1);
    assert_eq!(place.read("all"), "earlier\n");
}

#[test]
fn a_report_that_standard_error_has_no_room_for_is_a_failure() {
    let place = Place::new();
    let full = File::options().write(true).open("/dev/full").unwrap();
    assert_eq!(place.run(&["--audit"], "$0").stderr(full).status().unwrap().code(), OWN_FAILURE);
}

#[test]
fn without_a_device_the_old_report_stays_and_the_status_says_so() {
    let place = Place::new();
    fs::write(place.path("old.html"), "old").unwrap();
    let words = ["no Vulkan device", "old.html"];
    assert_eq!(assert_fails(&mut place.run(&["-o", "old.html"], "true"), &words), OWN_FAILURE);
    assert_eq!(assert_fails(&mut place.run(&["-o", "old.html"], "exit 7"), &words), Some(7));
    assert_eq!(place.read("old.html"), "old");

    assert_eq!(assert_fails(&mut tool(&["run", "-o", place.path("new").to_str().unwrap(), "/none"]), &[]), Some(127));
    assert!(!place.path("new").exists());
}

#[test]
fn a_full_temporary_folder_is_a_failure_and_no_part_passes_for_the_whole() {
    let place = Place::new();
    fs::create_dir(place.path("temporary")).unwrap();
    fs::write(place.path("old.json"), "old").unwrap();
    for room in [0, 20_000] {
        let library = full_disk(&place.path("temporary"), room);
        let mut command = place.run(&["-o", "old.json"], "$0 thousand");
        let (output, printed) = child::run(command.env("LD_PRELOAD", &*library).env("TMPDIR", place.path("temporary")));
        assert_eq!((output.status.code(), place.read("old.json")), (OWN_FAILURE, "old".into()));
        assert!(printed.stderr.contains("TMPDIR"), "{}", printed.stderr);

        let audits = parse_audits(&printed.stderr);
        let listed: Vec<_> = audits.iter().map(|audit| audit["states"]["sampler"].as_array().unwrap().len()).collect();
        assert_eq!(listed, [1000]);
        assert_eq!(fs::read_dir(place.path("temporary")).unwrap().count(), 0);
    }
}

#[test]
fn the_tool_finds_its_layer_in_a_folder_whose_name_is_not_utf_8() {
    let place = Place::new();
    let folder = place.folder.path().join(OsStr::from_bytes(b"caf\xe9"));
    fs::create_dir(&folder).unwrap();
    // A copy by this process could leave the file open for writing in another test's child, and so not executable.
    child::succeed(Command::new("cp").arg(TOOL).arg(library_dir().join("libd3dstate.so")).arg(&folder));
    let mut command = Command::new(folder.join("d3dstate"));
    let printed = child::succeed(command.args(["run", "--audit=json"]).arg(&place.program));
    assert_eq!(parse_audits(&printed.stderr).len(), 1, "{}", printed.stderr);
}

#[test]
fn a_forked_child_without_a_device_is_not_waited_for() {
    let place = Place::new();
    // The child lives until its standard input is closed, which is when `running` is dropped.
    let mut command = place.run(&["-o", "audit.json"], "exec $0 killed-with-child");
    let mut running = Running(command.stdin(Stdio::piped()).spawn().unwrap());
    wait_until("the tool ends", || running.0.try_wait().unwrap().is_some());
    assert_eq!(running.0.try_wait().unwrap().unwrap().signal(), Some(9));
    assert_eq!(parse_audits(&place.read("audit.json"))[0]["end"], "interrupted");
}

/// Runs a launcher under the tool, and its game after the tool has ended. Gives the standard error of all three.
fn run_late(place: &Place, file: &str, launcher: &str, game: &str) -> String {
    // The game starts when its standard input is closed.
    let mut command = place.run(&["-o", file], &format!("{launcher}; exec 3<&0; (read _ <&3; {game}) &"));
    let mut running = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until("the tool ends", || running.try_wait().unwrap().is_some());
    String::from_utf8(running.wait_with_output().unwrap().stderr).unwrap()
}

#[test]
fn a_game_that_opens_its_device_after_the_tool_has_ended_reports_to_the_file() {
    let place = Place::new();
    for (launcher, game, devices) in [
        ("true", "$0", 1),
        ("true", "$0 _exit", 1),
        ("true", "$0; $0 _exit", 2),
        ("true", "$0 _exit & $0 _exit & $0", 3),
        ("$0", "$0", 2),
    ] {
        fs::write(place.path("audit.html"), "the old report").unwrap();
        let stderr = run_late(&place, "audit.html", launcher, game);
        assert!(!stderr.contains("<section>"), "{stderr}");
        let page = place.read("audit.html");
        let parts = ["the old report", "<!doctype", "<section>", "</section>"].map(|part| page.matches(part).count());
        assert_eq!(parts, [0, 1, devices, devices], "{launcher}, {game}");
        assert_eq!(fs::read_dir(&place.folder).unwrap().count(), 1);
    }
}

#[test]
fn the_old_report_stays_while_a_late_game_runs() {
    let place = Place::new();
    fs::write(place.path("audit.json"), "old").unwrap();
    let game = "$0 wait >said & until grep -qs waiting said; do sleep 0.1; done; cp audit.json meanwhile; kill -9 $!";
    run_late(&place, "audit.json", "true", game);
    assert_eq!(place.read("meanwhile"), "old");
    let audit: serde_json::Value = serde_json::from_str(&place.read("audit.json")).unwrap();
    assert_eq!(audit["end"], "interrupted");
}

#[test]
fn a_late_game_on_a_full_disk_leaves_the_old_report() {
    let place = Place::new();
    let library = full_disk(&place.path("audit.json"), 512);
    fs::write(place.path("audit.json"), "old").unwrap();
    // The layer's shell inherits only PATH, so there a `cat` that cannot write to the file stands for the full disk.
    let cat = "#!/bin/sh\ncase $(readlink /proc/$$/fd/1) in *audit.json*) exit 1; esac\nexec /bin/cat \"$@\"";
    fs::write(place.path("cat.txt"), cat).unwrap();
    let crashing = "install cat.txt cat; PATH=$PWD:$PATH $0 _exit";
    for game in [&format!("LD_PRELOAD={} $0", library.display()), crashing] {
        let stderr = run_late(&place, "audit.json", "true", game);
        assert_eq!((place.read("audit.json"), parse_audits(&stderr).len()), ("old".into(), 1), "{game}: {stderr}");
    }

    // A report that would have been appended leaves no part of itself either.
    let stderr = run_late(&place, "audit.json", "$0", crashing);
    assert_eq!(parse_audits(&stderr).len(), 1, "{stderr}");
    serde_json::from_str::<serde_json::Value>(&place.read("audit.json")).unwrap();
}

#[test]
fn a_replaced_report_is_the_same_file_and_keeps_nothing_of_a_longer_one() {
    let place = Place::new();
    fs::write(place.path("audit.json"), "").unwrap();
    fs::hard_link(place.path("audit.json"), place.path("link")).unwrap();
    for (launcher, game) in [("$0", "true"), ("true", "$0"), ("true", "$0 _exit")] {
        fs::write(place.path("audit.json"), "old".repeat(10_000)).unwrap();
        run_late(&place, "audit.json", launcher, game);
        let audit: serde_json::Value = serde_json::from_str(&place.read("link")).unwrap();
        assert_eq!(audit["sampler"]["seen"], 3, "{launcher}, {game}");
    }
}

#[test]
fn a_relative_temporary_folder_is_left_empty() {
    let place = Place::new();
    fs::create_dir(place.path("temporary")).unwrap();
    for mode in ["chdir", "_exit"] {
        // In the second, the layer delivers the report itself.
        for options in [&["--audit=json"][..], &[]] {
            let mut command = place.run(options, &format!("$0 {mode}"));
            let printed = child::succeed(command.env("TMPDIR", "temporary").env("D3DSTATE_AUDIT", "json"));
            assert_eq!(parse_audits(&printed.stderr).len(), 1, "{mode} {options:?}");
            assert_eq!(fs::read_dir(place.path("temporary")).unwrap().count(), 0, "{mode} {options:?}");
        }
    }
}

#[test]
fn a_devices_name_cannot_steer_the_terminal_in_any_report() {
    let loader = fake_loader("faulty_vulkan.c", &["-DODD_NAME"]);
    let printed = |arguments: &[&str]| {
        let mut command = tool(arguments);
        child::prepend(command.env("CLICOLOR_FORCE", "1"), "LD_LIBRARY_PATH", loader.path().into());
        let printed = child::run(&mut command).1;
        printed.stdout + &printed.stderr
    };
    for arguments in [&["info"][..], &["check", "--only", "triangle_fan"], &["info", "--adapter", "Voodoo"]] {
        let text = printed(arguments);
        assert!(text.contains(r"odd\u{1b}[2J\u{9b}\u{202e}"), "{text}");
    }
    let json = printed(&["info", "--json"]);
    assert!(json.contains(r#""odd\u001b[2J\u009b\u202e""#), "{json}");
}
