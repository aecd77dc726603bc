use std::collections::BTreeSet;
use std::os::unix::process::ExitStatusExt;

use super::*;
use crate::layer::{finding, parse_audits};
use crate::support::child::{Display, Running, compile, configure_validation, in_repository, wait_until};

fn plain_program() -> tempfile::TempPath {
    compile(&in_repository("tests/c/plain_program.c"), &["-lvulkan"])
}

#[test]
fn vkcube_and_vulkaninfo_run_under_the_layer_with_validation() {
    let display = Display::start();
    let mut cube = display.command(TOOL);
    cube.args(["run", "--audit", "--validate", "--", "vkcube", "--c", "5"]).env("D3DSTATE_AUDIT", "json");
    let _settings = configure_validation(&mut cube);
    let printed = child::succeed(&mut cube);
    // vkcube has findings of its own under synchronisation validation. None may be about samplers.
    assert!(!printed.stdout.contains("Sampler"), "{}", printed.stdout);
    let stack = printed.stderr.split("vkCreateDevice layer callstack").nth(1).unwrap();
    assert!(stack.contains("VK_LAYER_D3DSTATE_state") && stack.contains("VK_LAYER_KHRONOS_validation"));
    let audit: serde_json::Value = printed.stderr.lines().find_map(|line| serde_json::from_str(line).ok()).unwrap();
    assert_eq!(["sampler", "rasterizer", "depth_stencil", "blend"].map(|kind| &audit[kind]["peak"]), [1; 4]);
    assert!(audit["draws"].as_u64() >= Some(5));

    let info = child::succeed(&mut tool(&["run", "--audit", "vulkaninfo"]));
    assert!(info.stdout.contains("VK_D3DSTATE_state_objects") && info.stderr.contains("d3dstate audit of"));
}

#[test]
fn the_programs_exit_status_is_passed_on() {
    assert_eq!(child::run(&mut tool(&["run", "--", "sh", "-c", "exit 7"])).0.status.code(), Some(7));
    assert_eq!(assert_fails(&mut tool(&["run", "no-such-program"]), &["cannot run no-such-program"]), Some(127));
}

#[test]
fn a_missing_validation_layer_is_named() {
    assert_fails(tool(&["run", "--validate", "true"]).env("VK_LAYER_PATH", "/dev/null"), &["vulkan-validationlayers"]);
}

#[test]
fn validation_reports_under_the_layer_all_that_it_reports_alone() {
    let program = plain_program();
    let errors = |command: &mut Command| {
        let _settings = configure_validation(command);
        let printed = child::run(command).1.stdout;
        printed.split([' ', '\n']).filter(|word| word.starts_with("VUID-")).map(String::from).collect::<BTreeSet<_>>()
    };
    for mode in ["leak", "use-after-destroy", "wrong-allocator", "bad-duplicate"] {
        let alone = errors(Command::new(&program).arg(mode).env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"));
        assert!(!alone.is_empty(), "{mode}");
        for options in [&["run", "--validate"][..], &["run", "--validate", "--audit"]] {
            assert_eq!(errors(tool(options).arg(&program).arg(mode)), alone, "{mode}");
        }
    }
}

#[test]
fn the_demo_lives_within_the_cap_and_earns_no_finding_that_its_fidelity_report_does_not_admit() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let demo = [TOOL, "demo", "--size", "640x400", "--screenshot", file.path().to_str().unwrap()];
    assert!(!child::succeed(tool(&["run", "--"]).args(demo)).stderr.contains("refused"));
    let audit = parse_audits(&child::succeed(tool(&["run", "--audit=json"]).args(demo)).stderr).remove(0);
    assert!(audit["draws"].as_u64() > Some(4096));
    let fidelity = d3dstate::Adapters::open().unwrap()[0].fidelity().unwrap();
    for found in audit["findings"].as_array().unwrap().iter().filter(|found| found["kind"] != "speed") {
        let row = fidelity.iter().find(|row| found["feature"] == row.feature.name());
        assert!(row.is_some_and(|row| row.fidelity == d3dstate::Fidelity::Approximate), "{found}");
    }
}

#[test]
fn fail_on_takes_names_and_kinds_and_the_output_file_names_its_format() {
    let (program, folder) = (plain_program(), tempfile::tempdir().unwrap());
    let status = |options: &[&str], mode| {
        child::run(tool(&["run"]).args(options).arg(&program).arg(mode).current_dir(&folder)).0.status.code()
    };
    assert_eq!(status(&["--fail-on", "any", "-o", "a.html"], "clean"), Some(0));
    assert_eq!(status(&["--fail-on", "speed,d24s8"], "many"), Some(0));
    assert_eq!(status(&["--fail-on=portability"], "many"), Some(123));
    assert_eq!(status(&["--fail-on=lod_bias_over_15"], "launcher"), Some(123));
    for _ in 0..2 {
        assert_eq!(status(&["--fail-on", "samplers_over_direct3d_limit", "--output", "a.json"], "many"), Some(123));
    }
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let audit: serde_json::Value = serde_json::from_str(&read("a.json")).unwrap();
    assert!(audit["end"] == "interrupted" && finding(&audit, "samplers_over_direct3d_limit").is_some());
    assert!(read("a.html").starts_with("<!doctype html>"));
}

#[test]
fn a_signal_for_the_tool_ends_the_program_and_the_audit_still_comes() {
    let (program, [stdout, stderr]) = (plain_program(), [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap()));
    let mut command = tool(&["run", "--audit=json"]);
    command.arg(&program).arg("wait").stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
    let mut running = Running(command.spawn().unwrap());
    wait_until("the program waits", || std::fs::read_to_string(&stdout).unwrap().contains("waiting"));
    child::succeed(Command::new("sh").args(["-c", &format!("kill {}", running.0.id())]));
    assert_eq!(running.0.wait().unwrap().signal(), Some(15));
    assert_eq!(parse_audits(&std::fs::read_to_string(&stderr).unwrap())[0]["sampler"]["seen"], 3);
}

#[test]
fn a_mistyped_option_gets_a_suggestion_and_a_program_without_a_device_a_notice() {
    for (mistake, suggestion) in [("--audti", "'--audit'"), ("--audit=jsno", "'json'"), ("--fail-on=d24s", "'d24s8'")] {
        let (output, printed) = child::run(&mut tool(&["run", mistake, "true"]));
        assert!(
            !output.status.success() && printed.stderr.contains("similar") && printed.stderr.contains(suggestion),
            "{}",
            printed.stderr
        );
    }
    assert_fails(&mut tool(&["run", "--audit", "json", "true"]), &["write --audit=json"]);
    assert_fails(&mut tool(&["run", "-o", "/dev/null/audit", "true"]), &["cannot write /dev/null/audit"]);
    assert!(
        child::succeed(&mut tool(&["run", "--audit", "ls", "--color"])).stderr.contains("created no Vulkan device")
    );
    assert_eq!(child::run(&mut tool(&["run", "--fail-on", "any", "true"])).0.status.code(), Some(123));
    assert_eq!(child::run(&mut tool(&["run", "--audit", "sh", "-c", "exit 7"])).0.status.code(), Some(7));
}
