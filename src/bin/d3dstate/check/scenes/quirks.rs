//! Measuring what a driver does not report.

use d3dstate::{Attachments, Quirks, VulkanFeatures as V};

use super::depth::{D16_STEP, D24_STEP, added_by_bias, biased};
use super::{Case, Open, Outcome, depth, lines, merger, rasterizer};
use crate::check::rig::{D16, D24S8, Gpu, RED, RGBA8, SIDE};

/// The quirks that the driver has, whatever d3dstate knows of it, or why they cannot be told.
pub fn measure(open: Open<'_>) -> Result<Quirks, String> {
    if !fills_a_target(&open(&|_| ())) {
        return Err("they cannot be measured, as the driver does not even fill a target".into());
    }
    let outcome = |case: &Case, quirks: Quirks| {
        let (outcome, _) = case.run(&|configure| {
            open(&|options| {
                configure(options);
                options.quirks = Some(quirks);
            })
        });
        outcome
    };
    // A quirk is there if its scene is wrong without any workaround, and right with that one.
    let is_there = |case: &Case, set: fn(&mut Quirks)| {
        let mut with_it = Quirks::default();
        set(&mut with_it);
        outcome(case, Quirks::default()).breaks_the_claim()
            && matches!(outcome(case, with_it), Outcome::Matches(_) | Outcome::Admitted(_))
    };
    let mut quirks = Quirks::default();
    let without_help = open(&|options| {
        let mut unscaled = Quirks::default();
        unscaled.unorm_depth_bias_step = Some(1.0);
        options.quirks = Some(unscaled);
        options.disabled_features |= V::DEPTH_BIAS_FLOAT | V::DEPTH_BIAS_EXACT;
    });
    quirks.unorm_depth_bias_step = bias_step(&without_help).map_err(|error| error.to_string())?;
    drop(without_help);
    quirks.stale_logic_op = is_there(&merger::LOGIC_OPS, |quirks| quirks.stale_logic_op = true);
    quirks.sticky_smooth_lines = is_there(&lines::AFTER_SMOOTH, |quirks| quirks.sticky_smooth_lines = true);
    quirks.unbiased_frag_coord = is_there(&depth::SLOPE_WITHOUT_BUFFER, |quirks| quirks.unbiased_frag_coord = true);
    quirks.stale_sample_count = is_there(&rasterizer::AT_4X, |quirks| quirks.stale_sample_count = true);
    Ok(quirks)
}

fn fills_a_target(gpu: &Gpu) -> bool {
    gpu.scene(Attachments::new(RGBA8, None)).fill(0.5, RED).finish().lit().len() == SIDE * SIDE
}

/// With a step of 1, the bias that arrives is Direct3D's times the driver's step. `None` if no one step fits both
/// formats, or if it is far from what Vulkan allows.
fn bias_step(gpu: &Gpu) -> d3dstate::Result<Option<f32>> {
    let measure = |view, step: f64| -> d3dstate::Result<f64> {
        let steps = (0.24 / step).round();
        Ok(added_by_bias(gpu, view, biased(steps as i32, 0.0, 0.0), 0.0, [0.0; 2])? / (steps * step))
    };
    let coarse = measure(D16, D16_STEP)?;
    let fine = if gpu.d24s8() == D24S8 { measure(D24S8, D24_STEP)? } else { coarse };
    let fits = (fine - coarse).abs() < 1e-3 && (0.25..=4.0).contains(&fine);
    // D16 gives no more digits than these.
    Ok(fits.then_some(((fine * 1e4).round() / 1e4) as f32))
}
