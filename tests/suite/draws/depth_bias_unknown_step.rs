//! The constant bias of D16 and D24 on a driver that has no bias control, and whose step is unknown.

use d3dstate::d3d::*;
use d3dstate::{Attachment, Attachments, Feature, Fidelity, Quirks, VulkanFeatures as V};

use super::depth_bias::BIAS_CONTROL;
use crate::check::scenes::depth::{D16_STEP, D24_STEP, added_by_bias, biased};
use crate::support::descs::*;
use crate::support::*;

/// Runs a test on each UNORM format with its step, on a device that can shift the depth range and on one that cannot.
fn with_an_unknown_step(edits: bool, test: impl Fn(&Gpu, Option<Attachment>, f64)) {
    for lacking in [V::empty(), V::DEPTH_RANGE_UNRESTRICTED] {
        let gpu = Gpu::with(|options| {
            (options.quirks, options.disabled_features) = (Some(Quirks::default()), BIAS_CONTROL | lacking);
            options.depth_bias_edits = edits;
        });
        std::assert_eq!(gpu.fidelity_of(Feature::DepthBiasUnorm), Fidelity::Approximate);
        test(&gpu, D16, D16_STEP);
        if gpu.d24s8() == D24S8 {
            test(&gpu, D24S8, D24_STEP);
        }
    }
}

#[test]
fn the_bias_is_within_one_step_at_every_depth_and_beside_a_slope() {
    with_an_unknown_step(true, |gpu, view, step| {
        for (z, steps) in [(0.02, 1), (0.02, -1000), (0.3, 3), (0.7, 10_000), (0.98, -1)] {
            let added = added_by_bias(gpu, view, biased(steps, 0.0, 0.0), z, [0.0; 2]).unwrap() / step;
            assert!((added - f64::from(steps)).abs() <= 1.01, "{added} steps at {z}, and not {steps}");
        }
        let added = added_by_bias(gpu, view, biased(1000, 2.0, 0.0), 0.125, [1.0 / 256.0, 0.0]).unwrap() / step;
        assert!((added - 1000.0 - 2.0 / 256.0 / step).abs() <= 1.01, "{added} steps with a slope");
    });
}

#[test]
fn every_sample_is_within_one_step() {
    with_an_unknown_step(true, |gpu, view, step| {
        for (func, bound) in [(ComparisonFunc::GREATER_EQUAL, 999.0), (ComparisonFunc::LESS_EQUAL, 1001.0)] {
            let [z, stored] = [0.0, bound].map(|steps| ((5000.0 + steps) * step) as f32);
            let mut scene = gpu.scene_cleared_to(multisampled(RGBA8, view, 4), [0.0; 4], stored, 0);
            scene.rasterizer(biased(1000, 0.0, 0.0)).depth_stencil(depth(func), 0);
            assert_eq!(scene.fill(z, RED).finish().mask(8, 8), 0xf, "{func:?} on {view:?}");
        }
    });
}

#[test]
fn the_sum_is_clamped_to_the_depth_range_with_or_without_a_pixel_shader() {
    with_an_unknown_step(true, |gpu, view, _| {
        for (shaders, z, steps) in [(Shaders::COLOR, 1.0, 100), (Shaders::NO_PIXEL_SHADER, 0.0, -100)] {
            let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, view), [0.0; 4], 0.5, 0);
            scene.rasterizer(biased(steps, 0.0, 0.0)).depth_stencil(depth(ComparisonFunc::ALWAYS), 0);
            assert_eq!(
                scene.draw(shaders, &rectangle([0.0, 0.0, 64.0, 64.0], z, RED)).finish().depth(8, 8),
                f64::from(z)
            );
        }
    });
}

#[test]
fn without_edits_the_bias_is_at_most_twice_as_large() {
    with_an_unknown_step(false, |gpu, view, step| {
        let added = added_by_bias(gpu, view, biased(1000, 0.0, 0.0), 0.125, [0.0; 2]).unwrap() / step;
        assert!((999.0..=2001.0).contains(&added), "{added} steps");
    });
}
