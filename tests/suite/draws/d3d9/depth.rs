use d3dstate::d3d9::{DrawCall, PrimitiveType as P, RenderStateType as R, Vendor, Version, Viewport};
use d3dstate::{Attachments, VulkanFeatures};

use crate::support::*;

const CLOSE: f64 = 2.0 / 65535.0;

#[track_caller]
fn assert_depth(picture: &Picture, expected: f64) {
    assert!((picture.depth(30, 30) - expected).abs() <= CLOSE, "{}, not {expected}", picture.depth(30, 30));
}

#[test]
fn the_constant_bias_is_in_depth_units_on_every_backing() {
    let gpu = Gpu::new();
    for view in [D16, gpu.d24s8(), D24S8_ON_FLOAT, D32F] {
        for (z, bias) in [(0.5, 0.25_f32), (0.75, -0.125), (0.0625, 0.001), (0.01, -0.005)] {
            let mut nine = Nine::new(&gpu, Attachments::new(RGBA8, view));
            assert_depth(&nine.set(&[(R::DEPTHBIAS, bias.to_bits())]).fill(z, WHITE).finish(), f64::from(z + bias));
        }
    }
}

#[test]
fn the_slope_bias_adds_to_it_and_neither_touches_a_line() {
    let gpu = Gpu::new();
    let biases = [(R::DEPTHBIAS, 0.125_f32.to_bits()), (R::SLOPESCALEDEPTHBIAS, 4_f32.to_bits())];
    // Depth rises by 1/128 for each pixel to the right.
    let slope = [[0.0, 0.0], [64.0, 0.0], [0.0, 64.0]].map(|[x, y]| at(x, y, x / 128.0, WHITE));
    let scene = || Nine::new(&gpu, Attachments::new(RGBA8, D16));
    assert_depth(&scene().set(&biases).triangles(&slope).finish(), (30.0 + 4.0) / 128.0 + 0.125);
    let line = [at(4.0, 30.0, 0.5, WHITE), at(60.0, 30.0, 0.5, WHITE)];
    assert_depth(&scene().set(&biases).draw(P::LINELIST, &line).finish(), 0.5);
}

#[test]
fn a_bias_that_is_not_a_number_is_none() {
    let gpu = Gpu::new();
    let mut nine = Nine::new(&gpu, Attachments::new(RGBA8, D16));
    assert_depth(
        &nine.set(&[(R::DEPTHBIAS, u32::MAX), (R::SLOPESCALEDEPTHBIAS, u32::MAX)]).fill(0.5, WHITE).finish(),
        0.5,
    );
}

#[test]
fn a_larger_zbias_is_nearer_in_direct3d_8_and_nothing_in_9() {
    let gpu = Gpu::new();
    for (version, steps) in [(Version::D3d8, 16.0), (Version::D3d9, 0.0)] {
        let mut nine = Nine::of(gpu.scene(Attachments::new(RGBA8, gpu.d24s8())), version, Vendor::NONE);
        assert_depth(&nine.set(&[(R::ZBIAS, 16)]).fill(0.5, WHITE).finish(), 0.5 - steps / 65535.0);
        assert_eq!(nine.state.render_state(R::ZBIAS), Ok(16));
    }
}

#[test]
fn a_depth_range_is_never_flat_or_reversed_and_is_clamped_last() {
    let gpu = Gpu::new();
    for (min_z, max_z, at_far_plane) in [
        (0.25, 0.25, 0.251),
        (0.75, 0.25, 0.751),
        (0.25, 0.2501, 0.251),
        (0.75, 0.7501, 0.7501),
        (-2.0, 0.5, 0.5),
        (-2.0, -1.0, 0.0),
        (0.0, 8.0, 1.0),
        (f32::NAN, 0.5, 0.5),
    ] {
        let mut nine = Nine::of(
            gpu.scene_cleared_to(Attachments::new(RGBA8, D16), [0.0; 4], 0.125, 0),
            Version::D3d9,
            Vendor::NONE,
        );
        nine.state.set_viewport(&Viewport { min_z, max_z, ..nine.state.viewport() }).unwrap();
        assert_depth(&nine.set(&[(R::ZFUNC, 8)]).fill(1.0, WHITE).finish(), at_far_plane);
    }
}

#[test]
fn depth_is_clipped_unless_the_vertices_are_pretransformed_and_depth_is_not_tested() {
    let gpu = Gpu::new();
    for (pretransformed, zenable, buffer, drawn) in [
        (false, 1, D16, false),
        (false, 0, D16, false),
        (true, 1, D16, false),
        (true, 0, D16, true),
        (true, 1, None, true),
    ] {
        let (mut nine, mut call) = (Nine::new(&gpu, Attachments::new(RGBA8, buffer)), DrawCall::from(P::TRIANGLELIST));
        call.pretransformed = pretransformed;
        nine.set(&[(R::ZENABLE, zenable), (R::ZFUNC, 8), (R::CLIPPING, 0)]);
        let picture = nine.draw(call, &rectangle([0.0, 0.0, 64.0, 64.0], 1.5, WHITE)).finish();
        assert_eq!(picture.mask(30, 30) != 0, drawn, "pretransformed {pretransformed}, ZENABLE {zenable}");
    }
}

#[test]
fn the_declaration_says_whether_the_vertices_are_pretransformed() {
    let gpu = Gpu::new();
    for (fvf, drawn) in [(d3dstate::d3d9::fvf::XYZ, false), (d3dstate::d3d9::fvf::XYZRHW, true)] {
        let mut nine = Nine::new(&gpu, Attachments::new(RGBA8, None));
        nine.state.set_fvf(fvf);
        assert_eq!(nine.fill(1.5, WHITE).finish().mask(30, 30) != 0, drawn);
    }
}

#[test]
fn zenable_0_also_stops_writes_and_any_other_value_tests() {
    let gpu = Gpu::new();
    for (zenable, depth) in [(0, 1.0), (1, 0.5), (2, 0.5), (0x100, 0.5)] {
        let mut nine = Nine::new(&gpu, Attachments::new(RGBA8, D16));
        assert_depth(&nine.set(&[(R::ZENABLE, zenable)]).fill(0.5, WHITE).fill(0.75, RED).finish(), depth);
    }
}

#[test]
fn counter_clockwise_triangles_have_their_own_stencil_states_only_in_two_sided_mode() {
    let gpu = Gpu::new();
    let clockwise = triangle([[0.0, 0.0], [30.0, 0.0], [0.0, 30.0]], 0.5, WHITE);
    let counter_clockwise = triangle([[32.0, 0.0], [32.0, 30.0], [62.0, 0.0]], 0.5, WHITE);
    for (two_sided, stored) in [(0, [0x34, 0x34]), (1, [0x34, 0xff])] {
        let mut nine = Nine::new(&gpu, Attachments::new(RGBA8, gpu.d24s8()));
        nine.set(&[(R::STENCILENABLE, 1), (R::STENCILREF, 0x1234), (R::STENCILPASS, 3), (R::CCW_STENCILPASS, 8)]);
        let picture = nine
            .set(&[(R::TWOSIDEDSTENCILMODE, two_sided)])
            .triangles(&[clockwise, counter_clockwise].concat())
            .finish();
        assert_eq!([picture.stencil(4, 4), picture.stencil(36, 4)], stored);
    }
}

#[test]
fn nvidias_depth_bounds_test_the_stored_depth() {
    let gpu = Gpu::new();
    let code = u32::from_le_bytes(*b"NVDB");
    // A device that lacks the feature does not offer the hack, and then the states mean nothing.
    let offered = gpu.has(VulkanFeatures::DEPTH_BOUNDS);
    for (vendor, [low, high], cut) in [
        (Vendor::NVIDIA, [0.5_f32, 2.0], offered),
        (Vendor::NVIDIA, [-1.0, 0.3], false),
        (Vendor::NVIDIA, [0.9, 0.5], false),
        (Vendor::AMD, [0.5, 1.0], false),
    ] {
        let mut nine = Nine::of(gpu.scene(Attachments::new(RGBA8, D16)), Version::D3d9, vendor);
        nine.fill(0.25, RED).set(&[(R::ZFUNC, 8), (R::ADAPTIVETESS_X, code)]);
        nine.set(&[(R::ADAPTIVETESS_Z, low.to_bits()), (R::ADAPTIVETESS_W, high.to_bits())]);
        assert_eq!(nine.fill(0.75, WHITE).finish().color(30, 30), if cut { RED } else { WHITE }, "{low} to {high}");
    }
}
