use std::path::Path;

use d3dstate::{Fidelity, VulkanFeatures};
use serde_json::{Value, json};

use super::*;
use crate::check::scenes::{Outcome, cases};
use crate::support::{DriverBug, Gpu};

const FALSE_CLAIM: Option<i32> = Some(3);

/// The exit status and the JSON report.
fn check(folder: &Path, arguments: &[&str], loader: Option<&Path>) -> (Option<i32>, Value) {
    let mut command = tool(&["check", "--json"]);
    loader.inspect(|loader| child::prepend(&mut command, "LD_LIBRARY_PATH", loader.into()));
    let (output, printed) = child::run(command.args(arguments).current_dir(folder));
    let report = serde_json::from_str(&printed.stdout).unwrap_or_else(|_| panic!("{}", printed.stderr));
    (output.status.code(), report)
}

/// Each scene with the name of its row.
fn scenes(report: &Value) -> impl Iterator<Item = (&str, &Value)> {
    report["rows"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|row| row["scenes"].as_array().unwrap().iter().map(|scene| (row["feature"].as_str().unwrap(), scene)))
}

fn field_of_rows(report: &Value, field: &str) -> Value {
    report["rows"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

fn red_pixels(path: &Path) -> usize {
    let mut reader =
        png::Decoder::new(std::io::BufReader::new(std::fs::File::open(path).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes.chunks(4).filter(|pixel| *pixel == [255, 0, 0, 255]).count()
}

/// Without the run's mask, which the tool does not know.
fn adapter_has(features: VulkanFeatures) -> bool {
    Gpu::new().adapter().requirements(Default::default()).unwrap().features().contains(features)
}

#[test]
fn it_finds_the_drivers_known_bugs_and_nothing_else_and_writes_their_pictures() {
    let (folder, gpu) = (tempfile::tempdir().unwrap(), Gpu::new());
    let (status, report) = check(folder.path(), &[], None);
    let claims = gpu.adapter().fidelity().unwrap();
    assert_eq!(field_of_rows(&report, "feature"), claims.iter().map(|row| row.feature.name()).collect::<Value>());
    assert_eq!(field_of_rows(&report, "claimed"), claims.iter().map(|row| row.fidelity.to_string()).collect::<Value>());
    assert_eq!(report["adapter"]["driver"], gpu.adapter().driver());
    assert_eq!(scenes(&report).count(), cases().count());

    let mut bugs = 0;
    for (row, scene) in scenes(&report) {
        let case = cases().find(|case| case.row.name() == row && scene["name"] == case.name).unwrap();
        let is_bug = case.bug.is_some_and(|bug| gpu.has_bug(bug));
        let is_false = is_bug && !case.name.ends_with("without_a_view");
        assert!(scene["breaks_claim"] == is_false && scene["known_bug"] == is_bug, "{row}: {scene}");
        if is_false {
            let pictures = [0, 1, 2].map(|index| folder.path().join(scene["pictures"][index].as_str().unwrap()));
            assert!(pictures[2].ends_with(format!("d3dstate-check/{row}.{}.difference.png", case.name)));
            assert!(red_pixels(&pictures[2]) > 0);
            assert_ne!(std::fs::read(&pictures[0]).unwrap(), std::fs::read(&pictures[1]).unwrap());
            bugs += 1;
        }
    }
    assert_eq!((status, &report["passed"]), (if bugs > 0 { FALSE_CLAIM } else { Some(0) }, &json!(bugs == 0)));
    assert_eq!(std::fs::read_dir(folder.path().join("d3dstate-check")).map_or(0, Iterator::count), 3 * bugs);
}

#[test]
fn no_scene_matches_on_a_driver_that_draws_nothing() {
    let (folder, loader) = (tempfile::tempdir().unwrap(), fake_loader("faulty_vulkan.c", &["-DNO_DRAWS"]));
    let (status, report) = check(folder.path(), &["--pictures", "/dev/null/none"], Some(loader.path()));
    assert_eq!((status, scenes(&report).count()), (FALSE_CLAIM, cases().count()));
    for (row, scene) in scenes(&report) {
        assert_ne!(scene["result"], "matches", "{row}: {scene}");
        let is_claimed = scene["name"] != "beyond_the_range_without_a_view";
        assert!(scene["result"] != "differs" || scene["breaks_claim"] == is_claimed, "{row}: {scene}");
        assert_eq!(scene["picture_error"].is_string(), scene["breaks_claim"] == true, "{row}: {scene}");
    }
    for row in report["rows"].as_array().unwrap().iter().filter(|row| row["verdict"] == "holds") {
        assert_eq!(row["measured"], "refused", "{row}");
    }
}

#[test]
fn a_driver_that_draws_nothing_is_advised_no_quirk() {
    let (loader, mut command) = (fake_loader("faulty_vulkan.c", &["-DNO_DRAWS"]), tool(&["check", "--only", "quirks"]));
    child::prepend(&mut command, "LD_LIBRARY_PATH", loader.path().into());
    let (output, Printed { stdout, .. }) = child::run(&mut command);
    assert_eq!(output.status.code(), FALSE_CLAIM, "{stdout}");
    assert!(stdout.contains("cannot be measured") && !stdout.contains("--quirks"), "{stdout}");
}

#[test]
fn an_approximate_row_is_false_where_the_picture_is_further_off_than_its_reason_says() {
    let (folder, loader) = (tempfile::tempdir().unwrap(), fake_loader("faulty_vulkan.c", &["-DSHIFTED"]));
    let only = "--only=lines_with_sample_coverage,center_sampling,last_pixel";
    let (status, report) = check(folder.path(), &[only], Some(loader.path()));
    assert_eq!((status, field_of_rows(&report, "verdict")), (FALSE_CLAIM, json!(["false", "false", "false"])));
    for (row, scene) in scenes(&report) {
        assert!(scene["breaks_claim"] == true, "{row}: {scene}");
    }
}

#[test]
fn without_the_features_that_make_a_row_exact_its_scenes_stay_within_their_bounds() {
    let lacking = VulkanFeatures::extensions() | VulkanFeatures::SAMPLER_ANISOTROPY | VulkanFeatures::WIDE_LINES;
    let rows = Gpu::without(lacking).fidelity();
    let is_approximate =
        |feature| rows.iter().any(|row| row.feature == feature && row.fidelity == Fidelity::Approximate);
    let mut bounded = 0;
    for case in cases().filter(|case| is_approximate(case.row)) {
        let (outcome, _) = case.run(&|configure| {
            Gpu::with(|options| {
                configure(options);
                options.disabled_features |= lacking;
            })
        });
        if let Outcome::Admitted(seen) | Outcome::Differs(seen) = outcome
            && let Some(bound) = seen.bound
        {
            assert_eq!(bound.beyond, 0, "{}, {}: not {}", case.row.name(), case.name, bound.words);
            bounded += 1;
        }
    }
    assert!(bounded >= 10, "only {bounded} scenes differ");
}

#[test]
fn a_crash_a_hang_and_a_lost_device_each_end_only_their_row() {
    let (folder, loader) = (tempfile::tempdir().unwrap(), fake_loader("faulty_vulkan.c", &["-DCRASHES"]));
    let arguments = ["--only", "mirror_once,anisotropy", "--only=comparison_filter,triangle_fan", "--timeout=10"];
    let (status, report) = check(folder.path(), &arguments, Some(loader.path()));
    assert_eq!(
        (status, field_of_rows(&report, "verdict")),
        (FALSE_CLAIM, json!(["failed", "failed", "failed", "holds"]))
    );
    for (row, words) in ["SIGABRT", "4_to_1: it hung for 10 s", "vkQueueSubmit: ERROR_DEVICE_LOST"].iter().enumerate() {
        assert!(report["rows"][row]["failure"].as_str().unwrap().contains(words), "{}", report["rows"][row]);
    }
}

#[test]
fn each_workaround_is_missed_when_it_is_off_and_the_measured_quirks_bring_it_back() {
    let (folder, known) = (tempfile::tempdir().unwrap(), Gpu::new().limits().quirks);
    let rows = ["depth_bias_unorm", "quadrilateral_lines", "logic_op", "depth_bias_without_buffer"];
    let only = format!("--only={}", rows.join(","));
    let differing = |quirks: &str| {
        let (_, report) = check(folder.path(), &[&only, "--quirks", quirks], None);
        let is_wrong = |scene: &Value| scene["breaks_claim"] == true && scene["known_bug"] == false;
        rows.map(|wanted| scenes(&report).any(|(row, scene)| row == wanted && is_wrong(scene)))
    };
    let (seen, is_stale) = (differing("unorm_depth_bias_step=1"), Gpu::new().has_bug(DriverBug::StaleDynamicState));
    let mut expected = [
        known.unorm_depth_bias_step.is_some_and(|step| step != 1.0),
        known.sticky_smooth_lines && adapter_has(VulkanFeatures::DYNAMIC_LINE_RASTERIZATION_MODE),
        known.stale_logic_op && adapter_has(VulkanFeatures::DYNAMIC_LOGIC_OP),
        known.unbiased_frag_coord,
    ];
    if !is_stale {
        // Another release may no longer need the workarounds for lines and logic ops.
        (expected[1], expected[2]) = (expected[1] && seen[1], expected[2] && seen[2]);
    }
    assert_eq!(seen, expected);

    let printed = child::succeed(&mut tool(&["check", "--only", "quirks", "--quirks", "none"]));
    let (_, measured) = printed.stdout.split_once("d3dstate check --adapter 0 --quirks ").unwrap();
    assert_eq!(differing(measured.lines().next().unwrap()), [false; 4]);
    assert!(printed.stderr.contains("[1/1] quirks") && printed.stdout.contains("D3DSTATE_QUIRKS_MEASURED"));
}

#[test]
fn a_wrong_step_of_depth_bias_is_false_even_beside_bias_control_and_an_unknown_one_holds() {
    let folder = tempfile::tempdir().unwrap();
    let scenes_that_differ = |quirks| {
        let (status, report) = check(folder.path(), &["--only=depth_bias_unorm", "--quirks", quirks], None);
        let differing =
            scenes(&report).filter(|(_, scene)| scene["result"] == "differs" && scene["known_bug"] == false);
        (status, differing.map(|(_, scene)| scene["name"].clone()).collect::<Vec<_>>())
    };
    let (status, names) = scenes_that_differ("unorm_depth_bias_step=1.5");
    assert!(status == FALSE_CLAIM && names.contains(&json!("without_bias_control")), "{names:?}");
    assert_eq!(scenes_that_differ("none").1, [Value::Null; 0]);
}

#[test]
fn a_row_that_holds_succeeds_under_validation_and_bad_arguments_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = tool(&["check", "--only", "last_pixel,mirror_once,d24", "--all-pictures", "--pictures", "all"]);
    let printed = child::succeed_validated(command.current_dir(folder.path()));
    assert!(printed.stdout.contains("approximate  differs       holds"));
    // The workers print to standard error.
    assert!(!printed.stderr.contains("VUID") && !printed.stderr.contains("SYNC-"), "{}", printed.stderr);
    assert!(red_pixels(&folder.path().join("all/last_pixel.on.difference.png")) > 0);
    assert_fails(&mut tool(&["check", "--only", "logic"]), &["no row \"logic\"", "logic_op"]);
    assert_fails(&mut tool(&["check", "--quirks", "unorm_depth_bias_step=9"]), &["unorm_depth_bias_step", "0.25 to 4"]);
    assert!(child::run(&mut tool(&["check", "--quirks", "stale"])).1.stderr.contains("stale_logic_op"));
}

#[test]
fn the_suite_can_be_given_one_adapter_of_several_drivers() {
    let adapter = Gpu::new().adapter().name().to_owned();
    let on = |wanted: &str| {
        let mut command = Command::new(child::in_repository("scripts/adapter.sh"));
        command.args([wanted, TOOL, "info"]).env("D3DSTATE_TOOL", TOOL);
        let drivers = std::env::var("VK_ICD_FILENAMES").map(|own| format!("/dev/null/none.json:{own}"));
        command.envs(drivers.map(|drivers| ("VK_ICD_FILENAMES", drivers)));
        command
    };
    let printed = child::succeed(&mut on(&adapter[..5]));
    assert!(printed.stdout.starts_with(&format!("Adapter 0: {adapter}")) && !printed.stdout.contains("Adapter 1"));
    assert_fails(&mut on("Voodoo"), &["no adapter Voodoo"]);
}
