use super::*;
use crate::support::child::{Display, configure_validation};

#[test]
fn vkcube_and_vulkaninfo_run_under_the_layer_with_validation_below_it() {
    let display = Display::start();
    let mut cube = display.command(TOOL);
    cube.args(["run", "--audit", "--validate", "--", "vkcube", "--c", "5"]).env("D3DSTATE_AUDIT", "json");
    let _settings = configure_validation(&mut cube);
    let printed = child::succeed(&mut cube);
    // vkcube has findings of its own under synchronisation validation. None may be about samplers.
    assert!(!printed.stdout.contains("Sampler"), "{}", printed.stdout);
    let stack = printed.stderr.split("vkCreateDevice layer callstack").nth(1).unwrap();
    assert!(stack.find("VK_LAYER_D3DSTATE_state").unwrap() < stack.find("VK_LAYER_KHRONOS_validation").unwrap());
    let audit: serde_json::Value = printed.stderr.lines().find_map(|line| serde_json::from_str(line).ok()).unwrap();
    assert_eq!(["sampler", "rasterizer", "depth_stencil", "blend"].map(|kind| &audit[kind]["peak"]), [1; 4]);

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
