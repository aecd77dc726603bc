//! Depth: its clip, clamp, bias and precision.

use d3dstate::d3d::*;
use d3dstate::{Attachment, Attachments, Feature as F, Fidelity, Result, VulkanFeatures as V};

use super::rasterizer::FULL;
use super::{Case, Comparison, Drawn, needs};
use crate::check::model::raster::depth_bias;
use crate::check::rig::descs::{depth, no_culling, no_depth};
use crate::check::rig::*;

pub(super) const SLOPE_WITHOUT_BUFFER: Case =
    Case::new(F::DepthBiasWithoutBuffer, "slope", |gpu| seen_without_a_buffer(gpu, biased(0, 2.0, 0.0)))
        .admitted_if(|gpu| gpu.limits().quirks.unbiased_frag_coord);

pub(super) const CASES: &[Case] = &[
    Case::new(F::DepthClip, "on", |gpu| crossing_both_planes(gpu, true)),
    Case::new(F::DepthClip, "off", |gpu| crossing_both_planes(gpu, false)),
    Case::new(F::DepthClip, "on_with_the_clamp", |gpu| {
        needs(gpu.has(V::DEPTH_CLAMP), "depthClamp")?;
        written_depth(gpu)
    })
    .admitted(),
    Case::new(F::DepthClamp, "within_the_range", |gpu| crossing_both_planes(gpu, true)),
    Case::new(F::DepthClamp, "written_depth", written_depth).admitted(),
    Case::new(F::DepthClamp, "biased_depth", |gpu| biased_past_the_ends(gpu, D32F)).admitted(),
    Case::new(F::DepthBiasUnorm, "d16", |gpu| constant_bias(gpu, D16, &[0.125], D16_STEP)),
    Case::new(F::DepthBiasUnorm, "d24", d24_bias),
    // A host need not enable the extension, and then gets the step that d3dstate has for the driver.
    Case::new(F::DepthBiasUnorm, "without_bias_control", |gpu| constant_bias(gpu, D16, &[0.125], D16_STEP))
        .with(|options| options.disabled_features |= V::DEPTH_BIAS_FLOAT | V::DEPTH_BIAS_EXACT),
    Case::new(F::DepthBiasUnorm, "at_most_twice", at_most_twice).with(|options| options.depth_bias_edits = false),
    Case::new(F::DepthBiasUnorm, "slope", steepest_slope),
    Case::new(F::DepthBiasUnorm, "seen_with_the_test_off", seen_with_the_test_off)
        .showing(DriverBug::FragCoordLacksDepthBias),
    Case::new(F::DepthBiasD24OnFloat, "at_every_depth", |gpu| {
        constant_bias(gpu, D24S8_ON_FLOAT, &[0.99, 0.6, 0.125, 0.001], D24_STEP)
    }),
    Case::new(F::DepthBiasD24OnFloat, "at_the_ends", |gpu| biased_past_the_ends(gpu, D24S8_ON_FLOAT))
        .admitted_if(|gpu| gpu.fidelity_of(F::DepthClamp) != Fidelity::Exact),
    Case::new(F::DepthBiasD24OnFloat, "at_4x", d24_on_float_at_4x).admitted(),
    Case::new(F::DepthBiasClamp, "both_signs", |gpu| {
        clamped_slope(gpu, &[biased(0, 2.0, 0.005), biased(0, 2.0, -0.005), biased(0, -2.0, -0.005)])
    }),
    Case::new(F::D24, "one_step_apart", |gpu| equal_in_d24(gpu, 1.0)),
    Case::new(F::D24, "within_one_step", |gpu| equal_in_d24(gpu, 0.25)).admitted(),
    Case::new(F::DepthBiasWithoutBuffer, "constant", |gpu| seen_without_a_buffer(gpu, biased(20_000, 0.0, 0.0))),
    SLOPE_WITHOUT_BUFFER,
];

pub const D16_STEP: f64 = 1.0 / 65535.0;
pub const D24_STEP: f64 = 1.0 / 16_777_215.0;
const D24_STEPS: &str = "steps of D24";
const NARROW: Viewport = Viewport { min_depth: 0.25, max_depth: 0.75, ..FULL };
const SLOPE: f32 = 1.0 / 256.0;

pub fn biased(depth_bias: i32, slope_scaled_depth_bias: f32, depth_bias_clamp: f32) -> RasterizerDesc1 {
    RasterizerDesc1 { depth_bias, slope_scaled_depth_bias, depth_bias_clamp, ..no_culling() }
}

/// Its depth rises from `z` by so much for each pixel to the right, and down.
fn plane(z: f32, [across, down]: [f32; 2]) -> [Vertex; 3] {
    [[0.0, 0.0], [64.0, 0.0], [0.0, 64.0]].map(|[x, y]| at(x, y, z + x * across + y * down, RED))
}

/// What the bias adds to such a plane.
pub fn added_by_bias(
    gpu: &Gpu,
    view: Option<Attachment>,
    desc: RasterizerDesc1,
    z: f32,
    slope: [f32; 2],
) -> Result<f64> {
    let [plain, biased] = [no_culling(), desc].map(|desc| -> Result<f64> {
        let mut scene = gpu.scene(Attachments::new(RGBA8, view));
        scene.rasterizer(desc).depth_stencil(depth(ComparisonFunc::ALWAYS), 0);
        scene.try_draw(Shaders::COLOR, &plane(z, slope))?;
        Ok(scene.finish().depth(8, 8))
    });
    Ok(biased? - plain?)
}

/// The depth of each pixel, in steps of D16.
fn depths(picture: &Picture, expected: impl Fn(usize) -> f64) -> Comparison {
    let pair = |(index, actual): (usize, &f64)| (expected(index % SIDE) / D16_STEP, actual / D16_STEP);
    Comparison::of_numbers(picture.depths.iter().enumerate().map(pair), "steps of D16", 1.0)
}

fn narrow_scene(gpu: &Gpu, view: Option<Attachment>) -> Scene<'_> {
    let mut scene = gpu.scene(Attachments::new(RGBA8, view));
    scene.viewport(NARROW).depth_stencil(depth(ComparisonFunc::ALWAYS), 0);
    scene
}

/// Columns 16 to 47 are between the planes.
fn crossing_both_planes(gpu: &Gpu, clip: bool) -> Drawn {
    let ramp = rectangle([0.0, 0.0, 64.0, 64.0], 0.0, RED).map(|[[x, y, _, w], value]| [[x, y, 0.5 + x, w], value]);
    let mut scene = narrow_scene(gpu, D32F);
    scene.rasterizer(RasterizerDesc1 { depth_clip_enable: clip.into(), ..no_culling() });
    scene.try_draw(Shaders::COLOR, &ramp)?;
    Ok(depths(&scene.finish(), |x| {
        let z = (x as f64 + 0.5) / 32.0 - 0.5;
        if clip && !(0.0..=1.0).contains(&z) { 1.0 } else { 0.25 + z.clamp(0.0, 1.0) / 2.0 }
    }))
}

/// The left half is to stop at the near end of the range, and the right half at the far end.
fn at_both_ends(picture: &Picture) -> Comparison {
    depths(picture, |x| f64::from(if x < SIDE / 2 { NARROW.min_depth } else { NARROW.max_depth }))
}

fn written_depth(gpu: &Gpu) -> Drawn {
    let halves = [(0.0, 0.1), (32.0, 0.9)].map(|(x, written)| rectangle([x, 0.0, x + 32.0, 64.0], 0.5, [written; 4]));
    let picture = narrow_scene(gpu, D32F).draw(Shaders::WRITES_DEPTH, halves.as_flattened()).finish();
    let unclamped = depths(&picture, |x| if x < SIDE / 2 { 0.1 } else { 0.9 });
    Ok(at_both_ends(&picture).or_like("the depth as it was written", &unclamped))
}

fn biased_past_the_ends(gpu: &Gpu, view: Option<Attachment>) -> Drawn {
    const STEPS: i32 = 1_000_000;
    let mut scene = narrow_scene(gpu, view);
    for (x, z, steps) in [(0.0, 0.0, -STEPS), (32.0, 1.0, STEPS)] {
        scene.rasterizer(biased(steps, 0.0, 0.0)).draw(Shaders::COLOR, &rectangle([x, 0.0, x + 32.0, 64.0], z, RED));
    }
    let reach = 2.0 * f64::from(STEPS) * D24_STEP / D16_STEP;
    let outwards = |index: usize, end: f64| [end, if index % SIDE < SIDE / 2 { end - reach } else { end + reach }];
    Ok(at_both_ends(&scene.finish()).or_between("past the end by up to twice the bias", outwards))
}

fn constant_bias(gpu: &Gpu, view: Option<Attachment>, depths: &[f32], step: f64) -> Drawn {
    let mut pairs = Vec::new();
    for &z in depths {
        for steps in [3, -100, 10_000] {
            pairs.push((steps.into(), added_by_bias(gpu, view, biased(steps, 0.0, 0.0), z, [0.0; 2])? / step));
        }
    }
    Ok(Comparison::of_numbers(pairs, "steps of the format", 1.01))
}

fn d24_bias(gpu: &Gpu) -> Drawn {
    needs(gpu.d24s8() == D24S8, "D24_UNORM_S8_UINT")?;
    constant_bias(gpu, D24S8, &[0.125], D24_STEP)
}

/// The bound that the report states for a draw without edits on a driver whose step is unknown.
fn at_most_twice(gpu: &Gpu) -> Drawn {
    let steps = added_by_bias(gpu, D16, biased(1000, 0.0, 0.0), 0.125, [0.0; 2])? / D16_STEP;
    Ok(Comparison::of_numbers([(steps.clamp(1000.0, 2000.0), steps)], "steps of D16", 1.01))
}

/// Direct3D takes the larger of the two slopes, where Vulkan also allows the length of both.
fn steepest_slope(gpu: &Gpu) -> Drawn {
    let mut pairs = Vec::new();
    for slope in [[SLOPE, 0.0], [0.0, -SLOPE], [SLOPE, SLOPE]] {
        let added = added_by_bias(gpu, D16, biased(0, 2.0, 0.0), 0.5, slope)?;
        pairs.push((f64::from(2.0 * SLOPE) / D16_STEP, added / D16_STEP));
    }
    Ok(Comparison::of_numbers(pairs, "steps of D16", 1.01))
}

fn clamped_slope(gpu: &Gpu, descs: &[RasterizerDesc1]) -> Drawn {
    let mut pairs = Vec::new();
    for desc in descs {
        let added = added_by_bias(gpu, D32F, *desc, 0.625, [SLOPE, 0.0])?;
        pairs.push((depth_bias(desc, D24_STEP, SLOPE.into()) / D24_STEP, added / D24_STEP));
    }
    Ok(Comparison::of_numbers(pairs, D24_STEPS, 4.0))
}

/// The depth that a pixel shader reads.
fn seen(gpu: &Gpu, view: Option<Attachment>, desc: RasterizerDesc1, slope: f32) -> f32 {
    let mut scene = gpu.scene(Attachments::new(RGBA32F, view));
    scene.rasterizer(desc).depth_stencil(no_depth(), 0).draw(Shaders::FACING, &plane(0.25, [slope, 0.0]));
    scene.finish().color(8, 8)[1]
}

/// At a depth of 0.25, with 1000 steps of D16.
pub fn depth_seen_with_the_test_off(gpu: &Gpu) -> f32 {
    seen(gpu, D16, biased(1000, 0.0, 0.0), 0.0)
}

/// It is to be the bias that the buffer would get, whether that is exact or not.
fn seen_with_the_test_off(gpu: &Gpu) -> Drawn {
    let steps = f64::from(depth_seen_with_the_test_off(gpu) - 0.25) / D16_STEP;
    let stored = added_by_bias(gpu, D16, biased(1000, 0.0, 0.0), 0.25, [0.0; 2])? / D16_STEP;
    Ok(Comparison::of_numbers([(stored, steps)], "steps of D16", 1.01))
}

fn seen_without_a_buffer(gpu: &Gpu, desc: RasterizerDesc1) -> Drawn {
    let plain = seen(gpu, None, no_culling(), SLOPE);
    let added = f64::from(seen(gpu, None, desc, SLOPE) - plain);
    let pair = (depth_bias(&desc, D24_STEP, SLOPE.into()) / D24_STEP, added / D24_STEP);
    // Nothing is added either where nothing is drawn.
    let is_unbiased = added == 0.0 && (plain - (0.25 + 8.5 * SLOPE)).abs() < SLOPE / 2.0;
    Ok(Comparison::of_numbers([pair], D24_STEPS, 4.0).or_where("the depth without the bias", |_, _, _| is_unbiased))
}

/// Multisampled depth cannot be copied. So columns are drawn ever further behind the sheet's unbiased depth, and those
/// that pass give the bias.
fn d24_on_float_at_4x(gpu: &Gpu) -> Drawn {
    const STEPS_APART: f64 = 32.0;
    let (z, mut scene) = (1.0 / 64.0, gpu.scene(multisampled(RGBA8, D24S8_ON_FLOAT, 4)));
    scene.rasterizer(biased(1024, 0.0, 0.0)).fill(z, [0.0; 4]).rasterizer(no_culling());
    for x in (0..SIDE).map(|x| x as f32) {
        let behind = (f64::from(x + 0.5) * STEPS_APART * D24_STEP) as f32;
        scene.draw(Shaders::COLOR, &rectangle([x, 0.0, x + 1.0, 1.0], z + behind, RED));
    }
    let seen = Comparison::of_numbers([(1024.0, scene.finish().lit().len() as f64 * STEPS_APART)], D24_STEPS, 0.0);
    // The sheet is five octaves below 0.5.
    Ok(seen.or_between("a bias that halves with each octave of depth below 0.5", |_, steps| [steps / 32.0, steps]))
}

/// Over a sheet at a whole step, the left half is drawn at its depth and the right half so many steps behind.
fn equal_in_d24(gpu: &Gpu, steps: f64) -> Drawn {
    let [z, behind] = [0.0, steps].map(|steps| ((1000.0 + steps) * D24_STEP) as f32);
    let mut scene = gpu.scene(Attachments::new(RGBA8, gpu.d24s8()));
    scene.fill(z, [0.0; 4]).depth_stencil(depth(ComparisonFunc::EQUAL), 0);
    let halves = [(0.0, z), (32.0, behind)].map(|(x, z)| rectangle([x, 0.0, x + 32.0, 64.0], z, RED));
    let picture = scene.draw(Shaders::COLOR, halves.as_flattened()).finish();
    let seen = Comparison::of_coverage(&picture, |x, _| (x < SIDE / 2 || steps < 0.5).into());
    let unrounded = Comparison::of_coverage(&picture, |x, _| (x < SIDE / 2).into());
    Ok(seen.or_like("depths that are not rounded, and so differ", &unrounded))
}
