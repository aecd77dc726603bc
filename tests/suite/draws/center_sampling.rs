//! Feature level 10_0: `MultisampleEnable` false takes coverage and depth at the pixel's centre.

use d3dstate::d3d::*;
use d3dstate::{Feature, Fidelity};

use crate::check::model::raster::Triangle;
use crate::support::descs::*;
use crate::support::*;

const CORNERS: [[f32; 2]; 3] = [[3.25, 5.125], [60.25, 20.75], [20.875, 50.375]];

fn at_level(level: FeatureLevel) -> Gpu {
    Gpu::with(|options| options.feature_level = level)
}

fn assert_masks(picture: &Picture, expected: impl Fn(usize, usize) -> u32) {
    for (x, y) in (0..SIDE * SIDE).map(|pixel| (pixel % SIDE, pixel / SIDE)) {
        assert_eq!(picture.mask(x, y), expected(x, y), "({x}, {y})");
    }
}

#[test]
fn only_level_10_0_without_the_flag_samples_triangles_at_the_centre() {
    let vertices = triangle(CORNERS, 0.5, RED);
    let model = Triangle::new(vertices.map(|vertex| vertex[0]), &Viewport::sized(64.0, 64.0));
    for (level, flag) in
        [(FeatureLevel::LEVEL_10_0, false), (FeatureLevel::LEVEL_10_0, true), (FeatureLevel::LEVEL_10_1, false)]
    {
        let gpu = at_level(level);
        assert_eq!(gpu.fidelity_of(Feature::CenterSampling), Fidelity::Approximate);
        let centered = level == FeatureLevel::LEVEL_10_0 && !flag && gpu.emulates();
        let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
        scene.rasterizer(RasterizerDesc1 { multisample_enable: flag.into(), ..no_culling() });
        assert_eq!(scene.context.rasterizer_sample_count(), 4);
        let picture = scene.draw(Shaders::COLOR, &vertices).finish();
        assert_masks(&picture, |x, y| if centered { 15 * model.mask(x, y, 1) } else { model.mask(x, y, 4) });
    }
}

/// A ramp is laid down with a bias and without a pixel shader. A flat sheet then passes where it is nearer.
#[test]
fn every_sample_gets_the_biased_depth_of_the_centre() {
    let gpu = at_level(FeatureLevel::LEVEL_10_0);
    if !gpu.emulates() {
        let row = gpu.fidelity().into_iter().find(|row| row.feature == Feature::CenterSampling).unwrap();
        return assert!(row.reason.contains("stay multisampled"));
    }
    // Depth is 0.5 + x / 256. Each bias is worth 8 pixels of that, and the sheet is at the depth of x = 32.4.
    let ramp = [[0.0, 0.0], [128.0, 0.0], [0.0, 128.0]].map(|[x, y]| at(x, y, 0.5 + x / 256.0 - 1e-6, RED));
    for (view, depth_bias, slope_scaled_depth_bias) in
        [(D16, 2048, 0.0), (D32F, 1 << 19, 0.0), (D24S8_ON_FLOAT, 0, 8.0)]
    {
        let mut scene = gpu.scene(multisampled(RGBA8, view, 4));
        scene.rasterizer(RasterizerDesc1 { depth_bias, slope_scaled_depth_bias, ..no_culling() });
        scene.draw(Shaders::NO_PIXEL_SHADER, &ramp).rasterizer(no_culling());
        assert_masks(&scene.fill(0.5 + 32.4 / 256.0, RED).finish(), |x, _| if x >= 24 { 15 } else { 0 });
    }
}
