use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachment, Attachments, Feature, Fidelity, VulkanFeatures};

use crate::check::scenes::depth::{D24_STEP, added_by_bias, biased, depth_seen_with_the_test_off};
use crate::support::descs::*;
use crate::support::*;

pub(super) const BIAS_CONTROL: VulkanFeatures = VulkanFeatures::DEPTH_BIAS_FLOAT
    .union(VulkanFeatures::DEPTH_BIAS_FORCE_UNORM)
    .union(VulkanFeatures::DEPTH_BIAS_EXACT);

fn offset(gpu: &Gpu, view: Option<Attachment>, desc: RasterizerDesc1, z: f32, slope: f32) -> f64 {
    added_by_bias(gpu, view, desc, z, [slope, 0.0]).unwrap()
}

#[track_caller]
fn assert_offset(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "the offset is {actual:e}, not {expected:e}: {} times that",
        actual / expected
    );
}

#[test]
fn the_step_of_a_unorm_format_is_one_over_its_largest_value() {
    let gpu = Gpu::new();
    for (view, step) in [(D16, 1.0 / 65535.0), (gpu.d24s8(), D24_STEP)] {
        for steps in [1, 100, -100, 10_000] {
            // A whole number of steps, near 0, so that no rounding blurs the result.
            let z = (1000.0 * step) as f32;
            assert_offset(offset(&gpu, view, biased(steps, 0.0, 0.0), z, 0.0), f64::from(steps) * step, 0.01 * step);
        }
    }
}

#[test]
fn the_step_of_a_float_format_follows_the_exponent_of_depth() {
    let gpu = Gpu::new();
    for (z, exponent) in [(0.75, -1), (0.3, -2), (0.02, -6)] {
        let step = 2_f64.powi(exponent - 23);
        assert_offset(offset(&gpu, D32F, biased(1000, 0.0, 0.0), z, 0.0), 1000.0 * step, step);
    }
}

#[test]
fn the_step_is_that_of_the_direct3d_format_whatever_backs_it() {
    let gpu = Gpu::new();
    let d16_on_float = Some(Attachment::new(D3d9Format::D16, vk::Format::D32_SFLOAT));
    assert_offset(offset(&gpu, d16_on_float, biased(100, 0.0, 0.0), 0.625, 0.0), 100.0 / 65535.0, 1e-7);
}

#[test]
fn the_slope_term_scales_the_steepest_slope_and_the_clamp_limits_the_sum() {
    let gpu = Gpu::new();
    let slope = 1.0 / 256.0;
    for view in [gpu.d24s8(), D24S8_ON_FLOAT] {
        for (desc, expected) in [
            (biased(0, 2.0, 0.0), 2.0 / 256.0),
            (biased(20_000, 2.0, 0.0), 2.0 / 256.0 + 20_000.0 * D24_STEP),
            (biased(20_000, 2.0, 0.005), 0.005),
            (biased(20_000, 2.0, 0.0005), 0.0005),
            (biased(20_000, 2.0, -0.005), 2.0 / 256.0 + 20_000.0 * D24_STEP),
            (biased(-20_000, -2.0, -0.005), -0.005),
            (biased(0, f32::NAN, f32::NAN), 0.0),
        ] {
            assert_offset(offset(&gpu, view, desc, 0.625, slope), expected, 4.0 * D24_STEP);
        }
    }
}

#[test]
fn points_and_lines_get_no_bias_but_wireframe_triangles_do() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, D16));
    scene.rasterizer(RasterizerDesc1 { fill_mode: FillMode::WIREFRAME, ..biased(1000, 0.0, 0.0) });
    scene.draw(Shaders::COLOR, &triangle([[4.5, 30.5], [40.5, 30.5], [4.5, 60.5]], 0.25, RED));
    scene.topology(Topology::POINTLIST).draw(Shaders::COLOR, &[at(4.5, 4.5, 0.25, RED)]);
    scene.topology(Topology::LINELIST).draw(Shaders::COLOR, &[at(10.0, 8.5, 0.25, RED), at(30.0, 8.5, 0.25, RED)]);
    let picture = scene.finish();
    let steps = [(4, 4), (20, 8), (20, 30)].map(|(x, y)| ((picture.depth(x, y) - 0.25) * 65535.0) as f32);
    let wireframe = if gpu.has_bug(DriverBug::WireframeLacksFloatBias) { 0.0 } else { 1000.0 };
    assert_near(steps, [0.0, 0.0, wireframe], 1.0);
}

#[test]
fn bias_shows_in_the_position_with_the_depth_test_off() {
    let gpu = Gpu::new();
    let bias = if gpu.has_bug(DriverBug::FragCoordLacksDepthBias) { 0.0 } else { 1000.0 / 65535.0 };
    assert_near([depth_seen_with_the_test_off(&gpu)], [0.25 + bias], 1e-5);
}

#[test]
fn d24_on_floats_has_d24s_step_at_a_depth_of_one_64th() {
    let gpu = Gpu::new();
    for (stored, steps, passes) in [(0x3c80_0020, 0, false), (0x3c80_0020, 1, true), (0x3c80_0200, 1, false)] {
        let mut scene =
            gpu.scene_cleared_to(Attachments::new(RGBA8, D24S8_ON_FLOAT), [0.0; 4], f32::from_bits(stored), 0);
        scene.rasterizer(biased(steps, 0.0, 0.0)).depth_stencil(depth(ComparisonFunc::GREATER_EQUAL), 0);
        assert_eq!(scene.fill(1.0 / 64.0, RED).finish().mask(8, 8), u32::from(passes), "{stored:#x} with bias {steps}");
    }
}

#[test]
fn without_edits_d24_on_floats_has_the_error_that_the_report_states() {
    use VulkanFeatures as V;
    for lacking in [V::empty(), BIAS_CONTROL] {
        let gpu = Gpu::with(|options| (options.depth_bias_edits, options.disabled_features) = (false, lacking));
        let controls = gpu.has(V::DEPTH_BIAS_FLOAT) || gpu.has(V::DEPTH_BIAS_FORCE_UNORM | V::DEPTH_BIAS_EXACT);
        let claim = if controls { Fidelity::Emulated } else { Fidelity::Approximate };
        std::assert_eq!(gpu.fidelity_of(Feature::DepthBiasD24OnFloat), claim);
        let is_whole = controls || gpu.has(V::DEPTH_RANGE_UNRESTRICTED);
        for (z, octaves_below_half) in [(0.999, 0), (0.6, 0), (0.3, 1), (0.01, 6), (0.001, 9)] {
            for steps in [1, 3, -1, 1000, -1000] {
                let expected =
                    f64::from(steps) * D24_STEP / f64::from(if is_whole { 1 } else { 1 << octaves_below_half });
                assert_offset(offset(&gpu, D24S8_ON_FLOAT, biased(steps, 0.0, 0.0), z, 0.0), expected, 0.51 * D24_STEP);
            }
        }
    }
}

fn with_and_without_a_shift() -> [Gpu; 2] {
    [Gpu::new(), Gpu::without(VulkanFeatures::DEPTH_RANGE_UNRESTRICTED)]
}

#[test]
fn d24_on_floats_is_within_a_step_at_every_depth() {
    for gpu in with_and_without_a_shift() {
        for z in [0.999, 0.6, 0.125, 0.001] {
            for steps in [1, 50, -1, -1000] {
                assert_offset(
                    offset(&gpu, D24S8_ON_FLOAT, biased(steps, 0.0, 0.0), z, 0.0),
                    f64::from(steps) * D24_STEP,
                    0.51 * D24_STEP,
                );
            }
        }
    }
}

#[test]
fn d24_on_floats_is_clamped_to_the_viewports_range_after_the_bias() {
    use ComparisonFunc as C;
    for gpu in with_and_without_a_shift() {
        // The range, z, the bias, whether depth is clipped, the test, and the depth that is there before and after.
        for ([min_depth, max_depth], z, steps, clip, func, expected) in [
            ([0.0, 1.0], 1.0, 100, true, C::LESS_EQUAL, 1.0),
            ([0.0, 1.0], 0.0, -100, true, C::GREATER_EQUAL, 0.0),
            ([0.25, 0.75], 1.0, 100, true, C::EQUAL, 0.75),
            ([0.25, 0.75], 0.0, -100, true, C::EQUAL, 0.25),
            ([1.0, 1.0], 0.5, 100, true, C::EQUAL, 1.0),
            ([0.0, 1.0], -0.5, 100, false, C::EQUAL, 0.0),
            ([0.0, 1.0], 1.5, -100, false, C::EQUAL, 1.0),
        ] {
            let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, D24S8_ON_FLOAT), [0.0; 4], expected, 0);
            scene.viewport(Viewport { min_depth, max_depth, ..Viewport::sized(64.0, 64.0) });
            scene.rasterizer(RasterizerDesc1 { depth_clip_enable: clip.into(), ..biased(steps, 0.0, 0.0) });
            let picture = scene.depth_stencil(depth(func), 0).fill(z, RED).finish();
            assert_eq!((picture.mask(8, 8), picture.depth(8, 8)), (1, expected.into()), "{z} and {steps} steps");
        }
    }
}

#[test]
fn d24_on_floats_is_clamped_with_multisampling_too() {
    for gpu in with_and_without_a_shift() {
        for (z, steps, func) in [(1.0, 100, ComparisonFunc::LESS_EQUAL), (0.0, -100, ComparisonFunc::GREATER_EQUAL)] {
            let mut scene = gpu.scene_cleared_to(multisampled(RGBA8, D24S8_ON_FLOAT, 4), [0.0; 4], z, 0);
            let picture = scene.rasterizer(biased(steps, 0.0, 0.0)).depth_stencil(depth(func), 0).fill(z, RED).finish();
            assert_eq!(picture.mask(8, 8), 0xf, "{z} and {steps} steps");
        }
    }
}

#[test]
fn a_viewport_that_the_draw_cannot_use_is_not_shifted_out_of_range() {
    let gpu = Gpu::without(VulkanFeatures::DEPTH_RANGE_UNRESTRICTED);
    let (mut scene, whole) = (gpu.scene(Attachments::new(RGBA8, D24S8_ON_FLOAT)), Viewport::sized(64.0, 64.0));
    scene.context.set_viewports(&[Viewport { max_depth: 0.5, ..whole }, whole]).unwrap();
    let picture = scene.rasterizer(biased(100, 0.0, 0.0)).fill(0.25, RED).finish();
    assert_offset(picture.depth(8, 8) - 0.125, 100.0 * D24_STEP, D24_STEP);
}

#[test]
fn a_shadow_map_on_floats_is_biased_and_clamped_without_a_pixel_shader() {
    for gpu in with_and_without_a_shift() {
        let mut scene = gpu.scene(Attachments::new(None, D24S8_ON_FLOAT));
        scene.rasterizer(biased(50, 0.0, 0.0)).depth_stencil(depth(ComparisonFunc::ALWAYS), 0);
        scene.draw(Shaders::NO_PIXEL_SHADER, &rectangle([0.0, 0.0, 32.0, 64.0], 0.125, RED));
        let picture = scene.draw(Shaders::NO_PIXEL_SHADER, &rectangle([32.0, 0.0, 64.0, 64.0], 1.0, RED)).finish();
        assert_offset(picture.depth(8, 8) - 0.125, 50.0 * D24_STEP, 0.51 * D24_STEP);
        assert_eq!(picture.depth(40, 8), 1.0);
    }
}

#[test]
fn one_edited_shader_serves_every_bias_where_the_range_can_be_shifted() {
    let gpu = Gpu::without(BIAS_CONTROL);
    let mut scene = gpu.scene(Attachments::new(RGBA8, D24S8_ON_FLOAT));
    (1..=8).for_each(|steps| _ = scene.rasterizer(biased(steps, 0.0, 0.0)).fill(0.5, RED));
    assert_eq!(gpu.counters().pipelines, if gpu.has(VulkanFeatures::DEPTH_RANGE_UNRESTRICTED) { 1 } else { 8 });
}

#[test]
fn a_shader_sees_the_bias_without_a_depth_buffer_and_on_floats() {
    for gpu in with_and_without_a_shift() {
        let plane = [[0.0, 0.0], [64.0, 0.0], [0.0, 64.0]].map(|[x, y]| at(x, y, 0.25 + x / 256.0 - y / 1024.0, RED));
        let seen = |view, desc| {
            let mut scene = gpu.scene(Attachments::new(RGBA32F, view));
            scene
                .rasterizer(desc)
                .depth_stencil(if view.is_some() { depth(ComparisonFunc::ALWAYS) } else { no_depth() }, 0);
            f64::from(scene.draw(Shaders::FACING, &plane).finish().color(8, 8)[1])
        };
        let mut cases = vec![(None, 0), (D24S8_ON_FLOAT, 0)];
        cases.extend(gpu.emulates().then_some((None, 4)));
        for (view, forced_sample_count) in cases {
            let slope =
                if view.is_none() && gpu.has_bug(DriverBug::FragCoordLacksDepthBias) { 0.0 } else { 2.0 / 256.0 };
            let [plain, one, sloped, clamped] = [(0, 0.0, 0.0), (1, 0.0, 0.0), (0, 2.0, 0.0), (20_000, 0.0, 0.0005)]
                .map(|(steps, slope, clamp)| {
                    seen(view, RasterizerDesc1 { forced_sample_count, ..biased(steps, slope, clamp) })
                });
            assert_offset(one - plain, D24_STEP, 0.51 * D24_STEP);
            assert_offset(sloped - plain, slope, 4.0 * D24_STEP);
            assert_offset(clamped - plain, 0.0005, 4.0 * D24_STEP);
        }
    }
}

#[test]
fn a_clamp_needs_depth_bias_clamp() {
    let gpu = Gpu::without(VulkanFeatures::DEPTH_BIAS_CLAMP);
    let mut scene = gpu.scene(Attachments::new(RGBA8, D16));
    scene.rasterizer(biased(10, 1.0, 0.0)).fill(0.5, RED).rasterizer(biased(10, 1.0, 0.5));
    gpu.assert_unavailable(scene.prepare(), Feature::DepthBiasClamp);
}

#[test]
fn the_bias_of_an_emulated_draw_never_reaches_the_rasterizer() {
    let gpu = Gpu::without(VulkanFeatures::DEPTH_BIAS_CLAMP);
    let mut scene = gpu.scene(Attachments::new(RGBA32F, None));
    scene.rasterizer(RasterizerDesc1 { forced_sample_count: 4, ..biased(100, 1.0, 0.5) }).depth_stencil(no_depth(), 0);
    let drawn = scene.try_draw(Shaders::FACING, &pixel_quad(0, RED));
    if !gpu.emulates() {
        return gpu.assert_unavailable(drawn, Feature::ForcedSamplesWithTarget);
    }
    assert_eq!((drawn, spy::last_depth_bias()), (Ok(()), [0.0; 3]));
    assert_offset(f64::from(scene.finish().color(0, 0)[1]) - 0.5, 100.0 * D24_STEP, D24_STEP);
}
