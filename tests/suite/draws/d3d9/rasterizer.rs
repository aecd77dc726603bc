use d3dstate::d3d::Rect;
use d3dstate::d3d9::{PrimitiveType as P, RenderStateType as R, Viewport};
use d3dstate::{Attachments, Error, Feature, Fidelity, VulkanFeatures};

use super::block;
use crate::check::model::raster::pattern;
use crate::check::scenes::d3d9::draw_point_fill;
use crate::support::*;

const CLOCKWISE: [[f32; 2]; 3] = [[8.0, 8.0], [40.0, 8.0], [8.0, 40.0]];

fn plain(gpu: &Gpu) -> Nine<'_> {
    Nine::new(gpu, Attachments::new(RGBA8, None))
}

#[test]
fn pixel_centres_are_at_whole_coordinates_with_the_top_left_rule() {
    let gpu = Gpu::new();
    // Windows tells a move of 1/128 pixel. A driver with 4 sub-pixel bits cannot.
    let nudge = if gpu.limits().sub_pixel_precision_bits >= 8 { 1.0 / 128.0 } else { 1.0 / 16.0 };
    for (shift, first) in [(0.0, 10), (-nudge, 10), (nudge, 11), (-0.5, 10), (0.5, 11)] {
        let corners = [10.0, 10.0, 12.0, 12.0].map(|edge| edge + shift);
        let lit = plain(&gpu).triangles(&rectangle(corners, 0.5, WHITE)).finish().lit();
        assert_eq!(lit, block([first, first, first + 2, first + 2]), "shifted by {shift}");
    }
}

#[test]
fn a_viewport_fills_its_own_pixels_and_is_cut_off_by_the_target() {
    let gpu = Gpu::new();
    for ([x, y, width, height], pixels) in [
        ([8, 4, 16, 32], [8, 4, 24, 36]),
        ([32, 48, 128, 128], [32, 48, 64, 64]),
        ([0, 0, 0, 16], [0; 4]),
        ([u32::MAX, u32::MAX, u32::MAX, u32::MAX], [0; 4]),
    ] {
        let mut nine = plain(&gpu);
        nine.state.set_viewport(&Viewport { x, y, width, height, min_z: 0.0, max_z: 1.0 }).unwrap();
        let beyond = rectangle([-64.0, -64.0, 128.0, 128.0], 0.5, WHITE);
        assert_eq!(nine.triangles(&beyond).finish().lit(), block(pixels));
    }
    // The left half of a viewport twice as wide as the target is all of the target.
    let mut nine = plain(&gpu);
    nine.state.set_viewport(&Viewport { width: 128, ..nine.state.viewport() }).unwrap();
    assert_eq!(nine.triangles(&rectangle([0.0, 0.0, 16.0, 2.0], 0.5, WHITE)).finish().lit(), block([0, 0, 32, 2]));
}

#[test]
fn the_scissor_is_not_shifted_and_counts_only_when_it_is_on() {
    let gpu = Gpu::new();
    for (on, [left, top, right, bottom], pixels) in [
        (1, [3, 5, 9, 7], [3, 5, 9, 7]),
        (0, [3, 5, 9, 7], [0, 0, 64, 64]),
        (1, [9, 7, 3, 5], [0; 4]),
        (1, [i32::MIN, -4, i32::MAX, 2], [0, 0, 64, 2]),
    ] {
        let mut nine = plain(&gpu);
        nine.state.set_scissor_rect(&Rect { left, top, right, bottom });
        assert_eq!(nine.set(&[(R::SCISSORTESTENABLE, on)]).fill(0.5, WHITE).finish().lit(), block(pixels));
    }
}

#[test]
fn clockwise_is_always_the_front_and_the_cull_mode_names_a_winding() {
    let gpu = Gpu::new();
    let [a, b, c] = CLOCKWISE;
    for (mode, drawn) in [(1, [true, true]), (2, [false, true]), (3, [true, false]), (0, [true; 2]), (99, [true; 2])] {
        for (corners, front, drawn) in [([a, b, c], 1.0, drawn[0]), ([a, c, b], 0.0, drawn[1])] {
            let mut nine = plain(&gpu);
            nine.set(&[(R::CULLMODE, mode)])
                .try_draw(Shaders::FACING, P::TRIANGLELIST, &triangle(corners, 0.5, WHITE))
                .unwrap();
            let [facing, _, blue, _] = nine.finish().color(12, 12);
            assert_eq!((blue != 0.0, facing), (drawn, if drawn { front } else { 0.0 }), "mode {mode}");
        }
    }
}

#[test]
fn point_fill_draws_the_vertices_of_triangles_that_are_not_culled() {
    let gpu = Gpu::new();
    let result = draw_point_fill(&gpu).map(|picture| picture.lit());
    if !gpu.has(VulkanFeatures::FILL_MODE_NON_SOLID) {
        return gpu.assert_unavailable(result, Feature::PointFill);
    }
    let backwards = gpu.has_bug(DriverBug::PointFillCullsBackwards);
    assert_eq!(result.unwrap(), if backwards { [(50, 50), (60, 50), (50, 60)] } else { [(8, 8), (40, 8), (8, 40)] });
}

#[test]
fn a_fill_mode_that_is_junk_is_solid_and_none_applies_to_lines() {
    let gpu = Gpu::new();
    for mode in [0, 4, u32::MAX] {
        assert_eq!(plain(&gpu).set(&[(R::FILLMODE, mode)]).fill(0.5, WHITE).finish().lit().len(), 64 * 64);
    }
    let line = [at(4.0, 9.0, 0.5, WHITE), at(20.0, 9.0, 0.5, WHITE)];
    assert!(plain(&gpu).set(&[(R::FILLMODE, 1)]).draw(P::LINELIST, &line).finish().lit().contains(&(12, 9)));
}

#[test]
fn index_0xffff_is_a_vertex_and_no_restart() {
    let gpu = Gpu::new();
    let mut nine = plain(&gpu);
    let corners = [(0, [8.0, 8.0]), (1, [16.0, 8.0]), (0xffff, [8.0, 16.0]), (2, [16.0, 16.0])];
    let vertices = corners.map(|(index, [x, y])| (index, at(x, y, 0.5, WHITE)));
    nine.draw(P::TRIANGLESTRIP, &[]).scene.draw_indexed(&vertices, &[0, 1, 0xffff, 2]);
    assert_eq!(nine.finish().lit(), block([8, 8, 16, 16]));
}

#[test]
fn a_primitive_type_that_direct3d_9_lacks_is_an_invalid_call() {
    let gpu = Gpu::new();
    for primitive in [0, 7, 10, 33] {
        let result = plain(&gpu).try_draw(Shaders::COLOR, P(primitive), &[]);
        assert!(
            matches!(&result, Err(Error::InvalidCall(call)) if call.field().field() == "PrimitiveType"),
            "{result:?}"
        );
    }
}

#[test]
fn the_sample_mask_counts_only_on_a_multisampled_target_that_is_maskable() {
    let gpu = Gpu::new();
    for (samples, nonmaskable, mask, written) in [(1, false, 0, 1), (4, false, 0b0101, 0b0101), (4, true, 0, 0b1111)] {
        let (mut nine, mut target) = (Nine::new(&gpu, multisampled(RGBA8, None, samples)), Nine::target(samples));
        target.nonmaskable = nonmaskable;
        nine.state.set_render_target(&target);
        assert_eq!(nine.set(&[(R::MULTISAMPLEMASK, mask)]).fill(0.5, WHITE).finish().mask(30, 30), written);
    }
}

#[test]
fn without_multisample_antialias_the_centre_decides_for_all_samples_and_depth_is_still_tested() {
    let gpu = Gpu::new();
    let mut nine = Nine::new(&gpu, multisampled(RGBA8, D16, 4));
    nine.triangles(&rectangle([-8.0, 29.5, 72.0, 72.0], 0.25, [0.0; 4])).set(&[(R::MULTISAMPLEANTIALIAS, 0)]);
    let picture = nine.triangles(&rectangle([9.75, 9.5, 20.0, 49.5], 0.5, WHITE)).finish();
    let masks = [9, 10, 19, 20].map(|x| picture.mask(x, 20));
    if gpu.fidelity_of(Feature::CenterSampling) <= Fidelity::Emulated {
        assert_eq!(masks, [0, 0b1111, 0b1111, 0]);
    } else {
        assert_eq!([masks[0], masks[2]], [0, 0b1111]);
    }
    assert_eq!(picture.mask(15, 40), 0);
}

#[test]
fn lines_are_rectangles_of_width_1_only_while_multisampling_is_in_effect() {
    let gpu = Gpu::new();
    let masks = |samples, states: &[(R, u32)]| {
        let line = [at(4.0, 20.25, 0.5, WHITE), at(60.0, 20.25, 0.5, WHITE)];
        let picture = Nine::new(&gpu, multisampled(RGBA8, None, samples)).set(states).draw(P::LINELIST, &line).finish();
        [19, 20, 21].map(|y| picture.mask(30, y))
    };
    let covered = |y: f32| {
        let inside = pattern(4).iter().map(|offset| (y - 0.5 + offset[1] as f32 / 16.0 - 20.25).abs() < 0.5);
        inside.enumerate().map(|(bit, inside)| u32::from(inside) << bit).sum::<u32>()
    };
    assert_eq!(masks(1, &[]), [0, 1, 0]);
    for antialiased in [0, 1] {
        assert_eq!(masks(4, &[(R::ANTIALIASEDLINEENABLE, antialiased)]), [19.0, 20.0, 21.0].map(covered));
    }
    if gpu.has(VulkanFeatures::BRESENHAM_LINES) {
        assert_eq!(masks(4, &[(R::MULTISAMPLEANTIALIAS, 0), (R::ANTIALIASEDLINEENABLE, 1)]), [0, 0b1111, 0]);
    }
    assert_eq!(gpu.fidelity_of(Feature::LastPixel), Fidelity::Approximate);
}

#[test]
fn direct3d_11s_bindings_come_back_when_the_state_is_unset() {
    let gpu = Gpu::new();
    let mut nine = plain(&gpu);
    let (first, second) =
        (rectangle([4.25, 4.25, 6.25, 5.25], 0.5, WHITE), rectangle([4.25, 9.25, 6.25, 10.25], 0.5, WHITE));
    nine.triangles(&first).scene.context.unset_d3d9_state();
    nine.scene.draw(Shaders::COLOR, &second);
    assert_eq!(nine.finish().lit(), [(5, 5), (6, 5), (4, 9), (5, 9)]);
}
