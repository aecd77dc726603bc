use std::collections::HashSet;
use std::io::BufReader;

use super::*;
use crate::support::child::{
    Display, Running, compile, configure_validation, in_repository, succeed_validated, wait_until,
};
use crate::support::{Gpu, no_pixels};

/// The picture's pixels, and what the tool printed.
fn screenshot(arguments: &[&str]) -> (Vec<[u8; 4]>, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut demo = tool(&["demo", "--screenshot"]);
    let printed = succeed_validated(demo.arg(file.path()).args(arguments).env("RUST_LOG", "d3dstate::pipeline=warn"));
    assert!(!printed.stderr.contains(" returned VK_"), "a Vulkan call failed: {}", printed.stderr);
    let mut reader = png::Decoder::new(BufReader::new(file.reopen().unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    assert!(!printed.stdout.contains("wrote"), "a status line belongs on standard error");
    (bytes.as_chunks().0.to_vec(), printed.stderr)
}

fn emulates() -> bool {
    Gpu::new().emulates()
}

#[test]
fn the_offscreen_gallery_draws_every_panel_or_says_why_not() {
    let (pixels, printed) = screenshot(&[]);
    assert_eq!(pixels.len(), 1280 * 800);
    for panel in (0..16).filter(|_| !no_pixels::is_set()) {
        let (left, top) = (20 + panel % 4 * 316, 85 + panel / 4 * 180);
        let inside = (0..280 * 125).map(|index| pixels[(top + index / 280) * 1280 + left + index % 280]);
        let bright: Vec<_> = inside.filter(|pixel| pixel[..3].iter().any(|&channel| channel > 100)).collect();
        assert!(bright.len() > 1000 && bright.iter().collect::<HashSet<_>>().len() >= 8, "panel {panel} is blank");
    }
    let failures: Vec<_> =
        printed.lines().filter(|line| line.contains(" is unavailable") || line.contains("undefined")).collect();
    let gpu = Gpu::new();
    let missing = if gpu.has(d3dstate::VulkanFeatures::GEOMETRY_SHADER) {
        "shaderDemoteToHelperInvocation"
    } else {
        "geometryShader"
    };
    assert_eq!(
        failures,
        [format!("forced: forced_samples_with_target is unavailable: no {missing}")][..usize::from(!emulates())]
    );
}

#[test]
fn the_forced_sample_panel_has_smooth_edges_only_where_a_count_is_forced() {
    let (pixels, printed) = screenshot(&["--panel", "forced", "--frames", "3"]);
    if !emulates() {
        return assert!(printed.contains("forced: forced_samples_with_target is unavailable"));
    }
    // The reds across the upper star of each column: with n samples there are up to n + 1, give or take rounding.
    let shades = [20, 285, 555].map(|left| {
        let star = (0..260 * 260).map(|index| pixels[(140 + index / 260) * 1280 + left + index % 260]);
        star.map(|pixel| (f32::from(pixel[0] - 22) / 255.0 * 16.0).round() as u8).collect::<HashSet<_>>().len()
    });
    assert!(shades[0] == 2 && shades[1] == 5 && shades[2] >= 12, "{shades:?}");
}

#[test]
fn direct3d_9_blurs_a_quad_unless_it_is_moved_by_half_a_pixel() {
    let pixels = screenshot(&["--panel", "d3d9-half-pixel"]).0;
    let colors = [60, 335, 610].map(|left| {
        (0..150 * 300).map(|index| pixels[(250 + index / 150) * 1280 + left + index % 150]).collect::<HashSet<_>>()
    });
    assert!(colors[0] == colors[2] && colors[0].len() > 3 && colors[1].len() > colors[0].len(), "{colors:?}");
}

#[test]
fn a_screenshot_that_fails_leaves_the_file_as_it_was() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "an earlier picture").unwrap();
    let full = format!("-DFULL={:?}", file.path());
    let full_disk = compile(&in_repository("tests/c/full_disk.c"), &["-shared", "-fPIC", &full]);
    let mut demo = Command::new(TOOL);
    demo.args(["demo", "--panel", "depth", "--screenshot"]).arg(file.path()).env("LD_PRELOAD", &*full_disk);
    assert_fails(&mut demo, &["cannot write", "No space left"]);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "an earlier picture");
}

#[test]
fn the_smallest_picture_still_draws() {
    assert_eq!(screenshot(&["--size", "64x64", "--panel", "MIRROR"]).0.len(), 64 * 64);
}

#[test]
fn the_window_exits_after_its_frames_at_a_high_dpi_scale() {
    let display = Display::start();
    let mut demo = display.command(TOOL);
    demo.args(["demo", "--frames", "4", "--size", "500x300", "--panel", "depth"])
        .env("WINIT_X11_SCALE_FACTOR", "2")
        .env("RUST_LOG", "debug");
    assert!(succeed_validated(&mut demo).stderr.contains("swapchain created size.width=1000 size.height=600"));
}

#[test]
fn a_window_beyond_the_devices_limits_and_a_lost_surface_get_a_cause_and_a_remedy() {
    let display = Display::start();
    for (fault, words) in [("-DSMALL_LIMITS", ["500x300", "--size"]), ("-DLOST_SURFACE", ["window", "--screenshot"])] {
        let (loader, mut demo) = (fake_loader("faulty_vulkan.c", &[fault]), display.command(TOOL));
        demo.args(["demo", "--frames", "2", "--size", "500x300", "--panel", "depth"])
            .env("WINIT_X11_SCALE_FACTOR", "1");
        child::prepend(&mut demo, "LD_LIBRARY_PATH", loader.path().into());
        assert_eq!(assert_fails(&mut demo, &words), Some(1));
    }
}

#[test]
fn the_window_takes_keys_survives_resize_and_minimise_and_closes() {
    let display = Display::start();
    let [stdout, stderr] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
    let read = |file: &tempfile::NamedTempFile| std::fs::read_to_string(file).unwrap();
    let mut command = display.command(TOOL);
    command
        .args(["demo", "--size", "640x400", "--panel", "cull"])
        .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation");
    command
        .env("RUST_LOG", "debug,d3dstate::demo::window=trace")
        .stdout(stdout.reopen().unwrap())
        .stderr(stderr.reopen().unwrap());
    let _settings = configure_validation(&mut command);
    let mut demo = Running(command.spawn().unwrap());

    let xdotool =
        |arguments: &[&str]| child::run(display.command("xdotool").args(arguments)).1.stdout.trim().to_owned();
    let logged = |words: &str| wait_until(words, || read(&stderr).contains(words));
    logged("pipeline created");
    // The window manager names the active window before that window takes keys, so only the demo can tell.
    let has_focus = || read(&stderr).rsplit_once("focused=").is_some_and(|(_, rest)| rest.starts_with("true"));
    let mut window = String::new();
    wait_until("the window has the focus", || {
        window = xdotool(&["getactivewindow"]);
        !window.is_empty() && has_focus()
    });
    let press = |keys: &[&str], title: &str| {
        xdotool(&[&["key"], keys].concat());
        wait_until(title, || xdotool(&["getwindowname", &window]) == format!("d3dstate demo - {title}"));
    };
    press(&["Down", "Left"], "cull: CullMode = FRONT");
    logged("fill_mode: WIREFRAME, cull_mode: FRONT");
    press(&["r"], "cull: CullMode = BACK");
    for (width, height) in [("900", "500"), ("70", "40"), ("700", "450")] {
        xdotool(&["windowsize", &window, width, height]);
        logged(&format!("swapchain created size.width={width} size.height={height}"));
    }
    xdotool(&["windowminimize", "--sync", &window]);
    wait_until("the window has lost the focus", || !has_focus());
    xdotool(&["windowactivate", "--sync", &window]);
    wait_until("the window has the focus again", has_focus);
    press(&["Escape", "Up", "Right", "Return", "Right"], "shadow: FillMode = WIREFRAME");
    logged("fill_mode: WIREFRAME, cull_mode: BACK, front_counter_clockwise: FALSE, depth_bias: 100");

    // The window is 700x450, so its text is small: rows of 16 pixels start at 44, and the panels are 172 by 98.
    let click = |[x, y]: [u32; 2], button: &str, title: &str| {
        // X11 gives a step of the wheel for both the press and the release of its button.
        let (action, mut clicked) = (if button == "4" { "mousedown" } else { "click" }, false);
        // A click counts for the picture that is on show, which may be a frame behind.
        wait_until(title, || {
            let done = xdotool(&["getwindowname", &window]) == format!("d3dstate demo - {title}");
            if !done && !std::mem::replace(&mut clicked, true) {
                let frames = || read(&stderr).matches("frame shown").count();
                let shown = frames();
                wait_until("two more frames are shown", || frames() > shown + 1);
                xdotool(&["mousemove", "--window", &window, &x.to_string(), &y.to_string(), action, button]);
            }
            done
        });
    };
    click([400, 84], "1", "shadow: CullMode = BACK");
    click([400, 84], "1", "shadow: CullMode = NONE");
    click([400, 84], "3", "shadow: CullMode = BACK");
    click([100, 200], "3", "shadow");
    click([260, 380], "1", "d3d9-bias");
    click([260, 380], "1", "d3d9-bias: D3DRS_DEPTHBIAS = -0.001");
    click([400, 100], "4", "d3d9-bias: D3DRS_ZFUNC = GREATER");

    child::succeed(display.command("wmctrl").args(["-c", "d3dstate demo"]));
    wait_until("the demo exits", || demo.0.try_wait().unwrap().is_some());
    assert!(demo.0.wait().unwrap().success());
    Printed { stdout: read(&stdout), stderr: read(&stderr) }.assert_validated();
}
