//! The coverage of `ForcedSampleCount`.

use d3dstate::d3d::*;
use d3dstate::{Attachments, Error, Feature, Fidelity, VulkanFeatures};

use crate::check::model::raster::{self, Triangle};
use crate::check::scenes::forced::forced_scene;
use crate::check::scenes::rasterizer::{FULL, seeded_triangles};
use crate::support::descs::*;
use crate::support::*;

const PIXELS: usize = SIDE * SIDE;

/// A device that can compute coverage in shaders. On any other, this asserts the reported refusal.
pub fn emulating_gpu() -> Option<Gpu> {
    let gpu = Gpu::new();
    if gpu.emulates() {
        assert_eq!(gpu.fidelity_of(Feature::ForcedSamplesWithTarget), Fidelity::Emulated);
        return Some(gpu);
    }
    let result = forced_scene(&gpu, Attachments::new(RGBA8, None), 4).try_draw(Shaders::COLOR, &[]);
    gpu.assert_unavailable(result, Feature::ForcedSamplesWithTarget);
    let result = forced_scene(&gpu, Attachments::default(), 16).try_draw(Shaders::UAV, &[]);
    gpu.assert_unavailable(result, Feature::ForcedSamplesUavOnly);
    None
}

/// Invocations and coverage for each triangle and pixel.
fn coverage(gpu: &Gpu, attachments: Attachments, count: u32, triangles: &[[Vertex; 3]]) -> Vec<[u32; 2]> {
    let shaders = if attachments.colors[0].is_some() { Shaders::UAV_AND_TARGET } else { Shaders::UAV };
    let batch = |batch: &[[Vertex; 3]]| {
        let picture = forced_scene(gpu, attachments, count).draw(shaders, batch.as_flattened()).finish();
        if let Some(colors) = picture.colors.first() {
            for (pixel, color) in colors.iter().enumerate() {
                let touched = (0..batch.len()).any(|layer| picture.uav[layer * PIXELS + pixel][1] != 0);
                assert_eq!(*color, if touched { RED } else { [0.0; 4] }, "the whole pixel is written, or none of it");
            }
        }
        picture.uav[..batch.len() * PIXELS].to_vec()
    };
    triangles.chunks(125).flat_map(batch).collect()
}

fn assert_model(actual: &[[u32; 2]], count: u32, triangles: &[[Vertex; 3]], viewport: &Viewport) {
    for (vertices, layer) in triangles.iter().zip(actual.chunks(PIXELS)) {
        let triangle = Triangle::new(vertices.map(|vertex| vertex[0]), viewport);
        for (pixel, &seen) in layer.iter().enumerate() {
            let (x, y) = (pixel % SIDE, pixel / SIDE);
            let mask =
                if raster::passes_scissor(x, y, viewport, None) { triangle.mask(x, y, count as usize) } else { 0 };
            assert_eq!(seen, [(mask != 0).into(), mask], "pixel ({x}, {y}) at {count}x of {vertices:?}");
        }
    }
}

#[test]
fn the_drivers_own_coverage_without_attachments_matches_the_model() {
    let gpu = Gpu::new();
    let triangles = seeded_triangles(125, (1 << gpu.limits().sub_pixel_precision_bits) as f32);
    for count in [1, 4] {
        assert_model(&coverage(&gpu, Attachments::default(), count, &triangles), count, &triangles, &FULL);
    }
}

#[test]
fn five_hundred_triangles_on_a_1x_target_match_the_model_at_every_count() {
    let Some(gpu) = emulating_gpu() else { return };
    let triangles = seeded_triangles(500, 256.0);
    for count in [1, 2, 4, 8, 16] {
        let seen = coverage(&gpu, Attachments::new(RGBA8, None), count, &triangles);
        assert_model(&seen, count, &triangles, &FULL);
        assert!(
            count != 4 || seen == coverage(&gpu, Attachments::default(), 4, &triangles),
            "the driver's own 4x differs"
        );
    }
}

#[test]
fn five_hundred_triangles_without_attachments_match_the_model_at_the_other_counts() {
    let Some(gpu) = emulating_gpu() else { return };
    let triangles = seeded_triangles(500, 256.0);
    for count in [2, 8, 16] {
        assert_model(&coverage(&gpu, Attachments::default(), count, &triangles), count, &triangles, &FULL);
    }
}

#[test]
fn without_attachments_the_inside_is_0xf_whatever_the_sample_mask_and_the_host_learns_the_count() {
    let gpu = Gpu::new();
    let mut scene = forced_scene(&gpu, Attachments::default(), 4);
    scene
        .blend(BlendDesc1::default(), None, 0)
        .draw(Shaders::UAV, &triangle([[0.0, 0.0], [60.0, 0.0], [0.0, 60.0]], 0.5, [0.0; 4]));
    assert_eq!(scene.context.rasterizer_sample_count(), 4);
    assert_eq!(scene.finish().uav[10 * SIDE + 10], [1, 0xf]);
}

#[test]
fn without_variable_multisample_rate_another_count_needs_another_pass() {
    for gpu in [Gpu::new(), Gpu::without(VulkanFeatures::VARIABLE_MULTISAMPLE_RATE)] {
        let corner = |layer| triangle([[0.0, 0.0], [60.0, 0.0], [0.0, 60.0]], 0.5, [layer; 4]);
        let mut scene = forced_scene(&gpu, Attachments::default(), 0);
        scene.may_repeat_begin_pass = false;
        let result = scene.draw(Shaders::UAV, &corner(0.0)).rasterizer(forced(4)).prepare();
        assert_eq!(
            result,
            if gpu.has(VulkanFeatures::VARIABLE_MULTISAMPLE_RATE) { Ok(()) } else { Err(Error::NewPassRequired) }
        );
        if result.is_err() {
            scene.restart_pass();
        }
        let picture = scene.draw(Shaders::UAV, &corner(1.0)).finish();
        assert_eq!([picture.uav[0], picture.uav[PIXELS]], [[1, 1], [1, 0xf]]);
    }
}

#[test]
fn a_sliver_on_one_sample_runs_once_and_writes_the_pixel() {
    let Some(gpu) = emulating_gpu() else { return };
    let sliver = triangle([[10.25, 10.0625], [10.5, 10.0625], [10.375, 10.25]], 0.5, [1.0, 0.0, 0.0, 0.0]);
    let picture = forced_scene(&gpu, Attachments::new(RGBA8, None), 4).draw(Shaders::UAV_AND_TARGET, &sliver).finish();
    assert_eq!((picture.lit(), picture.color(10, 10), picture.uav[10 * SIDE + 10]), (vec![(10, 10)], RED, [1, 0b0001]));
}

#[test]
fn count_1_on_a_multisampled_target_tests_the_centre_and_writes_every_enabled_sample() {
    let Some(gpu) = emulating_gpu() else { return };
    let vertices = triangle([[3.3, 5.1], [60.2, 20.7], [20.9, 50.4]], 0.5, RED);
    let model = Triangle::new(vertices.map(|vertex| vertex[0]), &FULL);
    for sample_mask in [0b1111, 0b0110] {
        let mut scene = forced_scene(&gpu, multisampled(RGBA8, None, 4), 1);
        let picture = scene.blend(BlendDesc1::default(), None, sample_mask).draw(Shaders::COLOR, &vertices).finish();
        for (x, y) in (0..PIXELS).map(|pixel| (pixel % SIDE, pixel / SIDE)) {
            assert_eq!(picture.mask(x, y), model.mask(x, y, 1) * sample_mask, "({x}, {y})");
        }
    }
}

#[test]
fn pixels_blend_whole_and_in_primitive_order_and_only_bit_0_of_the_mask_counts() {
    let Some(gpu) = emulating_gpu() else { return };
    let mut scene = forced_scene(&gpu, Attachments::new(RGBA32F, None), 8);
    // Each covers only a corner of pixel (4, 4).
    let corner = |value| triangle([[4.0, 4.0], [4.9, 4.0], [4.0, 4.9]], 0.5, [value; 4]);
    let halving = blending(Blend::ONE, Blend::BLEND_FACTOR);
    scene.blend(halving, Some([0.5; 4]), 1).draw(Shaders::COLOR, [1.0, 2.0, 8.0].map(corner).as_flattened());
    scene.blend(halving, Some([0.5; 4]), !1).draw(Shaders::COLOR, &corner(100.0));
    scene.blend(halving, Some([0.5; 4]), 1).draw(Shaders::WRITES_COVERAGE, &corner(2.0));
    assert_eq!(scene.finish().color(4, 4)[0], (1.0 * 0.5 + 2.0) * 0.5 + 8.0);
}

#[test]
fn culling_scissor_and_any_viewport_apply() {
    let Some(gpu) = emulating_gpu() else { return };
    let viewport = Viewport { top_left_x: -3.75, top_left_y: 6.75, ..Viewport::sized(64.0, 32.0) };
    let scissor = Rect { left: 5, top: 0, right: 50, bottom: 30 };
    let desc = RasterizerDesc1 { cull_mode: CullMode::FRONT, scissor_enable: Bool::TRUE, ..forced(16) };
    let mut triangles = seeded_triangles(40, 16.0);
    triangles[0] = triangle([[-900.0, -700.0], [20.0, 4000.0], [300.0, 250.0]], 0.5, [1.0, 0.0, 0.0, 0.0]);
    let mut scene = forced_scene(&gpu, Attachments::new(RGBA8, None), 16);
    scene
        .viewport(viewport)
        .draw(Shaders::UAV_AND_TARGET, &[])
        .rasterizer(desc)
        .context
        .set_scissor_rects(&[scissor])
        .unwrap();
    let picture = scene.draw(Shaders::UAV_AND_TARGET, triangles.as_flattened()).finish();
    for (vertices, layer) in triangles.iter().zip(picture.uav.chunks(PIXELS)) {
        let model = Triangle::new(vertices.map(|vertex| vertex[0]), &viewport);
        for (pixel, seen) in layer.iter().enumerate() {
            let (x, y) = (pixel % SIDE, pixel / SIDE);
            let drawn = !model.is_culled(&desc) && raster::passes_scissor(x, y, &viewport, Some(&scissor));
            assert_eq!(seen[1], if drawn { model.mask(x, y, 16) } else { 0 }, "({x}, {y}) of {vertices:?}");
        }
    }
    assert!(picture.lit().len() > 100);
}

/// A fan around a point, which reaches beyond the viewport and, on one side, behind the eye.
fn floor_fan() -> Vec<[Vertex; 3]> {
    let rim = |index: usize| {
        let angle = (index % 9) as f32 * std::f32::consts::TAU / 9.0;
        [8.0 * angle.cos(), 2.0 + 8.0 * angle.sin()]
    };
    // The floor is 1 below the eye; the near plane is at distance 1.25 and the far plane at 5.
    let vertex = |[x, distance]: [f32; 2], layer: usize| {
        [[x, -1.0, (distance - 1.25) * 5.0 / 3.75, distance], [1.0, 0.0, 0.0, layer as f32]]
    };
    (0..9).map(|index| [[0.1, 2.0], rim(index), rim(index + 1)].map(|corner| vertex(corner, index))).collect()
}

#[test]
fn shared_edges_neither_gap_nor_overlap_even_across_the_near_and_far_planes() {
    let Some(gpu) = emulating_gpu() else { return };
    for clip in [true, false] {
        let mut scene = forced_scene(&gpu, Attachments::new(RGBA8, None), 16);
        scene.rasterizer(RasterizerDesc1 { depth_clip_enable: clip.into(), ..forced(16) });
        let picture = scene.draw(Shaders::UAV_AND_TARGET, floor_fan().as_flattened()).finish();
        assert!(picture.uav.iter().all(|pixel| pixel[0] <= 1), "a clipped triangle still runs once for each pixel");
        for (pixel, (bit, offset)) in
            (0..PIXELS).flat_map(|pixel| raster::pattern(16).iter().enumerate().map(move |sample| (pixel, sample)))
        {
            let owners = (0..9).filter(|layer| picture.uav[layer * PIXELS + pixel][1] >> bit & 1 != 0).count();
            // The floor at this distance shows in row 32 + 32 / distance.
            let row = (pixel / SIDE) as f32 + offset[1] as f32 / 16.0;
            let expected = match row {
                ..=32.0 => 0,
                _ if clip => usize::from((32.0 + 32.0 / 5.0..32.0 + 32.0 / 1.25).contains(&row)),
                39.0.. => 1,
                _ => owners.min(1),
            };
            assert_eq!(owners, expected, "sample {bit} of pixel {pixel}, clip {clip}");
        }
    }
}

#[test]
fn what_direct3d_leaves_undefined_is_a_named_error() {
    let gpu = Gpu::new();
    for (attachments, tests, shaders, words) in [
        (Attachments::new(RGBA8, D16), no_depth(), Shaders::COLOR, "depth-stencil view"),
        (Attachments::new(RGBA8, None), DepthStencilDesc::default(), Shaders::COLOR, "DepthEnable"),
        (Attachments::new(RGBA8, None), no_depth(), Shaders::WRITES_DEPTH, "writes depth"),
        (Attachments::new(RGBA8, None), no_depth(), Shaders::PER_SAMPLE, "per sample"),
        (multisampled(RGBA8, None, 4), no_depth(), Shaders::COLOR, "multisampled"),
    ] {
        let result = forced_scene(&gpu, attachments, 4).depth_stencil(tests, 0).try_draw(shaders, &[]);
        assert!(matches!(result, Err(Error::UndefinedDraw(reason)) if reason.contains(words)), "{result:?}");
    }
}

#[test]
fn what_the_emulation_cannot_serve_is_a_named_error() {
    let Some(gpu) = emulating_gpu() else { return };
    let wireframe = RasterizerDesc1 { fill_mode: FillMode::WIREFRAME, ..forced(4) };
    for (desc, topology, shaders, words) in [
        (forced(4), Topology::LINELIST, Shaders::COLOR, "points and lines"),
        (wireframe, Topology::TRIANGLELIST, Shaders::COLOR, "wireframe"),
        (forced(4), Topology::TRIANGLELIST_ADJ, Shaders::COLOR, "adjacency"),
        (forced(4), Topology::TRIANGLELIST, Shaders::OUTLINE, "geometry or tessellation stage"),
        (forced(4), Topology(35), Shaders::TESSELLATED, "geometry or tessellation stage"),
    ] {
        let result = forced_scene(&gpu, Attachments::new(RGBA8, None), 4)
            .rasterizer(desc)
            .topology(topology)
            .try_draw(shaders, &[]);
        assert!(result.as_ref().unwrap_err().to_string().contains(words), "{result:?}");
        gpu.assert_unavailable(result, Feature::ForcedSamplesOtherDraws);
    }
    let mut scene = forced_scene(&gpu, Attachments::new(RGBA8, None), 4);
    // SAFETY: the command buffer is recording inside the pass.
    let result = unsafe { scene.context.record_dynamic_state(&gpu.program(Shaders::COLOR).traits()) };
    gpu.assert_unavailable(result, Feature::ForcedSamplesOtherDraws);
}
