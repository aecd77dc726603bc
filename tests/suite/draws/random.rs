//! Seeded random states and triangles against the CPU model.
//!
//! Coverage and stencil must be equal. Colour may differ by 1/512 on a 16-bit target, and depth by 2 steps of D16 or
//! 2^-18 otherwise. A sample whose depth test is closer than that has no one right answer and is not compared; fewer
//! than 1 in 200 may be such.

use d3dstate::d3d::*;
use d3dstate::{Attachment, VulkanFeatures};
use fastrand::Rng;

use crate::check::model::draw::{Draw, Format, Sample, model_draw};
use crate::support::*;

const COLOR_TOLERANCE: f32 = 1.0 / 512.0;

pub fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    values[rng.usize(..values.len())]
}

fn color(rng: &mut Rng) -> [f32; 4] {
    [(); 4].map(|()| rng.f32())
}

fn random_blend(rng: &mut Rng, dual_source: bool) -> RenderTargetBlendDesc1 {
    let mut factor = |alpha: bool| loop {
        let (name, factor) = pick(rng, Blend::NAMED);
        if !(alpha && name.ends_with("COLOR")) && (dual_source || !name.contains("SRC1")) {
            return factor;
        }
    };
    let [src_blend, dest_blend, src_blend_alpha, dest_blend_alpha] = [false, false, true, true].map(&mut factor);
    RenderTargetBlendDesc1 {
        blend_enable: (rng.u8(..4) > 0).into(),
        src_blend,
        dest_blend,
        src_blend_alpha,
        dest_blend_alpha,
        blend_op: BlendOp(rng.u32(1..=5)),
        blend_op_alpha: BlendOp(rng.u32(1..=5)),
        render_target_write_mask: ColorWriteMask(if rng.bool() { 15 } else { rng.u8(..16) }),
        ..Default::default()
    }
}

pub fn random_draw(rng: &mut Rng, dual_source: bool, bias_reach: i32) -> Draw {
    let mut face = || DepthStencilOpDesc {
        stencil_fail_op: StencilOp(rng.u32(1..=8)),
        stencil_depth_fail_op: StencilOp(rng.u32(1..=8)),
        stencil_pass_op: StencilOp(rng.u32(1..=8)),
        stencil_func: ComparisonFunc(rng.u32(1..=11).min(8)),
    };
    let (front_face, back_face) = (face(), face());
    let [width, height] = [(); 2].map(|()| pick(rng, &[32.0, 64.0, 64.0]));
    let (min_depth, max_depth) = pick(rng, &[(0.0, 1.0), (0.25, 0.75), (0.125, 1.0)]);
    let [top_left_x, top_left_y] = [width, height].map(|size| rng.u32(..=64 - size as u32) as f32);
    let (biased, clip) = (rng.bool(), rng.bool());
    let triangles = (0..4).map(|_| {
        // Vertices lie on a 1/16 grid inside the viewport. Only unclipped triangles cross the near and far planes.
        let (value, w, flat) = (color(rng), pick(rng, &[1.0, 2.0, 0.5]), rng.u8(..3) == 0);
        let level = pick(rng, &[-0.5, 0.25, 0.375, 0.625, 0.625, 1.5]);
        [(); 3].map(|()| {
            let [x, y] = [width, height].map(|size| rng.u32(..=16 * size as u32) as f32 / (8.0 * size) - 1.0);
            let z = if flat {
                level
            } else if clip || biased {
                0.1 + 0.8 * rng.f32()
            } else {
                1.4 * rng.f32() - 0.2
            };
            [[x * w, y * w, if flat && biased { z.clamp(0.25, 0.75) } else { z } * w, w], value]
        })
    });
    Draw {
        triangles: triangles.collect(),
        depth_offset: 0.0,
        centered: false,
        rasterizer: RasterizerDesc1 {
            cull_mode: CullMode(rng.u32(0..=3).max(1)),
            front_counter_clockwise: rng.bool().into(),
            depth_bias: if biased { rng.i32(-bias_reach..=bias_reach) } else { 0 },
            slope_scaled_depth_bias: if biased { pick(rng, &[0.0, 0.25, -0.125]) } else { 0.0 },
            depth_bias_clamp: if biased { pick(rng, &[0.0, 0.0, 0.004, -0.004]) } else { 0.0 },
            depth_clip_enable: clip.into(),
            scissor_enable: (rng.u8(..3) == 0).into(),
            multisample_enable: rng.bool().into(),
            antialiased_line_enable: rng.bool().into(),
            ..Default::default()
        },
        depth_stencil: DepthStencilDesc {
            depth_enable: (rng.u8(..4) > 0).into(),
            depth_write_mask: DepthWriteMask(rng.u32(..4).min(1)),
            depth_func: ComparisonFunc(rng.u32(1..=10).min(8)),
            stencil_enable: (rng.u8(..4) > 0).into(),
            stencil_read_mask: rng.u8(..) | pick(rng, &[0, 255]),
            stencil_write_mask: rng.u8(..) | pick(rng, &[0, 255]),
            front_face,
            back_face,
        },
        reference: pick(rng, &[0, 1, 255, 0x1234_5680, 0x107]),
        blend: random_blend(rng, dual_source),
        factor: color(rng).map(|channel| channel * 1.4 - 0.2),
        sample_mask: if rng.u8(..4) == 0 { rng.u32(..) } else { u32::MAX },
        viewport: Viewport { top_left_x, top_left_y, width, height, min_depth, max_depth },
        scissor: Rect { left: rng.i32(-8..24), top: rng.i32(-8..24), right: rng.i32(20..80), bottom: rng.i32(20..80) },
    }
}

/// Keeps a draw clear of the named driver bugs, and of the stated error of D24 on floats.
pub fn avoid_known_errors(gpu: &Gpu, format: &Format, count: u32, draw: &mut Draw) {
    let desc = &mut draw.rasterizer;
    if count > 1 && gpu.has_bug(DriverBug::MultisampleScissorShifted) {
        desc.scissor_enable = Bool::FALSE;
    }
    for [first, rest @ ..] in
        draw.triangles.iter_mut().filter(|_| count > 1 && gpu.has_bug(DriverBug::SampleDepthMirrored))
    {
        rest.iter_mut().for_each(|vertex| vertex[0][2] = first[0][2]);
    }
    if format.view == D24S8_ON_FLOAT && desc.slope_scaled_depth_bias * desc.depth_bias_clamp < 0.0 {
        desc.slope_scaled_depth_bias = -desc.slope_scaled_depth_bias;
    }
}

pub const FORMAT_D16: Format = Format { view: D16, step: 1.0 / 65535.0, tolerance: 2.0 / 65535.0, stencil: false };

pub fn draw_with_d3d11(scene: &mut Scene<'_>, draw: &Draw, shaders: Shaders) {
    scene.rasterizer(draw.rasterizer).depth_stencil(draw.depth_stencil, draw.reference).viewport(draw.viewport);
    scene.blend(draw.blend, Some(draw.factor), draw.sample_mask).context.set_scissor_rects(&[draw.scissor]).unwrap();
    scene.draw(shaders, draw.triangles.as_flattened());
}

fn draw_at_random(scene: &mut Scene<'_>, rng: &mut Rng, format: &Format, seed: u64) -> Draw {
    let dual_source = scene.gpu.has(VulkanFeatures::DUAL_SRC_BLEND) && seed.is_multiple_of(3);
    let mut draw = random_draw(rng, dual_source, (0.01 / format.step) as i32);
    avoid_known_errors(scene.gpu, format, scene.attachments.samples, &mut draw);
    draw_with_d3d11(scene, &draw, if dual_source { Shaders::DUAL_SOURCE } else { Shaders::COLOR });
    draw
}

/// `draw` makes one draw, and gives it in the model's terms.
pub fn check(
    seeds: std::ops::Range<u64>,
    count: u32,
    format: impl Fn(&Gpu) -> Format,
    draw: impl Fn(&mut Scene<'_>, &mut Rng, &Format, u64) -> Draw,
) {
    let gpu = Gpu::new();
    let format = format(&gpu);
    let (mut undecided, mut touched, mut total) = (0, 0, 0);
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let (color, stencil) = (color(rng), pick(rng, &[0, 1, 128, 254, 255]));
        let clear = Sample { color, depth: 0.53, stencil, exact: false, undecided: false, touched: false };
        let mut expected = vec![clear; SIDE * SIDE * count as usize];
        let mut scene = gpu.scene_cleared_to(multisampled(RGBA16, format.view, count), color, 0.53, stencil.into());
        let draws = [(); 4].map(|()| draw(&mut scene, rng, &format, seed));
        draws.iter().for_each(|draw| model_draw(draw, &format, count as usize, &mut expected));
        let picture = scene.finish();
        for (index, sample) in expected.iter().enumerate() {
            (undecided, touched, total) =
                (undecided + usize::from(sample.undecided), touched + usize::from(sample.touched), total + 1);
            let (color, depth, stencil) =
                (picture.colors[0][index], picture.depths.get(index), picture.stencils.get(index));
            let right = color.iter().zip(sample.color).all(|(a, b)| (a - b).abs() <= COLOR_TOLERANCE)
                && depth.is_none_or(|depth| (depth - sample.depth).abs() <= format.tolerance)
                && stencil.is_none_or(|&stencil| !format.stencil || stencil == sample.stencil);
            let wanted = (sample.color, sample.depth, sample.stencil);

            assert!(
                right || sample.undecided,
                "seed {seed}, sample {index}: {:?}, not {wanted:?}\n{draws:?}",
                (color, depth, stencil)
            );
        }
    }
    assert!(
        undecided * 200 < total && touched * 8 > total,
        "of {total} samples {undecided} are undecided and {touched} drawn"
    );
}

pub fn d24(view: Option<Attachment>) -> Format {
    Format { view, step: 1.0 / 16_777_215.0, tolerance: 1.0 / 262_144.0, stencil: true }
}

#[test]
fn random_draws_on_d24s8_match_the_model() {
    check(0..30, 1, |gpu| d24(gpu.d24s8()), draw_at_random);
}

#[test]
fn random_draws_on_d16_match_the_model() {
    check(100..110, 1, |_| FORMAT_D16, draw_at_random);
}

#[test]
fn random_draws_at_4x_match_the_model() {
    check(200..212, 4, |gpu| d24(gpu.d24s8()), draw_at_random);
}
