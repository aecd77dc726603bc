//! The scenes of `d3dstate check`, under validation and in every way that the tests draw.

use std::collections::HashSet;

use d3dstate::d3d::Viewport;
use d3dstate::{Feature, Quirks, VulkanFeatures};

use crate::check::model::raster::Triangle;
use crate::check::scenes::{Outcome, cases, quirks};
use crate::support::*;

fn describe(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Matches(seen) | Outcome::Admitted(seen) | Outcome::Differs(seen) => {
            let worst = seen.worst().map(|at| (at % seen.width, at / seen.width, seen.expected[at], seen.actual[at]));
            let unit = seen.unit.unwrap_or("samples");
            format!("{} wrong; the worst, with its place and the expected value, in {unit}: {worst:?}", seen.wrong())
        }
        Outcome::Unavailable(reason) | Outcome::Refused(reason) | Outcome::NotMeasured(reason) => reason.clone(),
    }
}

#[test]
fn every_claim_holds_but_for_the_known_bugs_of_the_driver() {
    let mut surprises = Vec::new();
    for case in cases() {
        let (outcome, known_bug) = case.run(&|configure| Gpu::with(configure));
        // A refusal does not depend on pixels.
        std::assert!(!matches!(outcome, Outcome::Refused(_)), "{}: {}", case.name, describe(&outcome));
        // A bug may lie outside the claim, or a mask may have made its row approximate.
        let is_hidden = matches!(outcome, Outcome::Admitted(_));
        if outcome.breaks_the_claim() != (known_bug && !is_hidden) {
            surprises.push(format!("{}, {}: {}", case.row.name(), case.name, describe(&outcome)));
        }
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}

#[test]
fn every_row_has_scenes_with_names_of_their_own() {
    let rows: HashSet<Feature> = Gpu::new().fidelity().iter().map(|row| row.feature).collect();
    assert_eq!(cases().map(|case| case.row).collect::<HashSet<_>>(), rows);
    assert_eq!(cases().map(|case| (case.row, case.name)).collect::<HashSet<_>>().len(), cases().count());
}

#[test]
fn the_measured_quirks_are_the_known_ones_of_the_features_in_use() {
    let gpu = Gpu::new();
    let measured = quirks::measure(&|configure| Gpu::with(configure));
    if no_pixels::is_set() {
        return std::assert!(measured.unwrap_err().contains("does not even fill a target"));
    }
    let (mut known, mut measured) = (gpu.limits().quirks, measured.unwrap());
    known.stale_logic_op &= gpu.has(VulkanFeatures::DYNAMIC_LOGIC_OP);
    known.sticky_smooth_lines &=
        gpu.has(VulkanFeatures::SMOOTH_LINES | VulkanFeatures::DYNAMIC_LINE_RASTERIZATION_MODE);
    if !gpu.has_bug(DriverBug::StaleDynamicState) {
        // Another release may no longer need a workaround.
        known.stale_logic_op &= measured.stale_logic_op;
        known.sticky_smooth_lines &= measured.sticky_smooth_lines;
    }
    let measured_step = measured.unorm_depth_bias_step.take().unwrap();
    assert_near([measured_step], [known.unorm_depth_bias_step.take().unwrap_or(measured_step)], 2e-4);
    assert_eq!(measured, known);
}

#[test]
fn a_hosts_quirks_replace_the_known_ones_and_a_wild_step_is_named() {
    let mut quirks = Quirks::default();
    quirks.stale_sample_count = true;
    let gpu = Gpu::with(|options| options.quirks = Some(quirks));
    assert!(gpu.limits().quirks == quirks && !gpu.has(VulkanFeatures::DYNAMIC_RASTERIZATION_SAMPLES));
    for step in [0.0, -1.0, 5.0, f32::NAN] {
        let mut options = d3dstate::DeviceOptions::default();
        quirks.unorm_depth_bias_step = Some(step);
        options.quirks = Some(quirks);
        // SAFETY: no device comes of it.
        let error = unsafe { gpu.new_device(&options) }.unwrap_err();
        assert!(error.to_string().starts_with("quirks.unorm_depth_bias_step"), "{error}");
    }
}

/// No driver here draws conservatively, so the model's rule is checked by itself.
#[test]
fn a_triangle_overlaps_the_pixels_that_it_reaches_into() {
    let overlapped = |corners, margin| {
        let model = Triangle::new(triangle(corners, 0.5, RED).map(|vertex| vertex[0]), &Viewport::sized(64.0, 64.0));
        (0..8)
            .flat_map(|y| (0..8).map(move |x| (x, y)))
            .filter(|&(x, y)| model.overlaps(x, y, margin))
            .collect::<Vec<_>>()
    };
    let speck = [[2.125, 2.125], [2.375, 2.125], [2.125, 2.375]];
    assert_eq!(overlapped(speck, 0), [(2, 2)]);
    assert_eq!(overlapped(speck, 128), [(1, 1), (2, 1), (1, 2), (2, 2)]);
    for corners in [[[1.0, 1.0], [3.0, 1.0], [1.0, 3.0]], [[1.0, 1.0], [1.0, 3.0], [3.0, 1.0]]] {
        assert_eq!(overlapped(corners, 0), [(1, 1), (2, 1), (1, 2)]);
    }
}
