use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature, Fidelity, VulkanFeatures};

use crate::check::model::raster::pattern;
use crate::check::scenes::lines::{BETWEEN_CENTERS, SLANTED, SLANTS, aliased, line};
use crate::support::descs::*;
use crate::support::*;

#[test]
fn with_both_flags_false_lines_are_aliased_even_at_4x() {
    let gpu = Gpu::new();
    for samples in [1, 4] {
        let picture = line(&gpu, samples, [false, false], SLANTED);
        for x in 6..50 {
            let column: Vec<_> = (0..SIDE).map(|y| (y, picture.mask(x, y))).filter(|pixel| pixel.1 != 0).collect();
            let row = (10.5 + (x as f32 - 4.0) / 3.0) as usize;
            if gpu.has(VulkanFeatures::BRESENHAM_LINES) {
                assert_eq!(column, [(row, (1 << samples) - 1)], "column {x} at {samples}x");
            } else {
                assert_eq!(gpu.fidelity_of(Feature::AliasedLines), Fidelity::Approximate);
                assert!(column.iter().any(|pixel| pixel.0 == row));
            }
        }
    }
}

#[test]
fn an_aliased_line_has_the_pixels_whose_diamonds_it_leaves() {
    let gpu = Gpu::new();
    if !gpu.has(VulkanFeatures::BRESENHAM_LINES) {
        return assert_eq!(gpu.fidelity_of(Feature::AliasedLines), Fidelity::Approximate);
    }
    let wrong = |lines: &[_]| -> Vec<_> {
        let seen = aliased(&gpu, 1, lines).unwrap();
        seen.errors()
            .enumerate()
            .filter(|(_, error)| *error > Some(0.0))
            .map(|(at, _)| (at % SIDE, at / SIDE))
            .collect()
    };
    let bugs = [DriverBug::BackwardLineLosesItsStart, DriverBug::LineEndsIgnoreDiamonds];
    let expected: [&[_]; 2] = match bugs.map(|bug| gpu.has_bug(bug)) {
        [true, true] => [&[(10, 0), (52, 6), (54, 30), (60, 60)], &[(4, 16), (20, 16)]],
        [true, false] => [&[(60, 60)], &[]],
        [false, _] => [&[], &[]],
    };
    assert_eq!([wrong(&SLANTS), wrong(&BETWEEN_CENTERS)], expected);
}

#[test]
fn multisample_enable_makes_quadrilaterals_of_width_1_4() {
    let gpu = Gpu::new();
    let exact = gpu.fidelity_of(Feature::QuadrilateralLines) == Fidelity::Exact;
    let is_wide = gpu.has(VulkanFeatures::WIDE_LINES);
    let limits = gpu.adapter().properties().limits;
    let is_rectangular = gpu.has(VulkanFeatures::RECTANGULAR_LINES) || limits.strict_lines != 0;
    let mut offered = (0..1024_u16).map(|n| limits.line_width_range[0] + f32::from(n) * limits.line_width_granularity);
    let has_width = limits.line_width_granularity == 0.0 || offered.any(|width| (width - 1.4).abs() <= 1.0 / 128.0);
    assert_eq!(exact, is_wide && is_rectangular && has_width);
    for antialiased in [false, true] {
        let picture = line(&gpu, 4, [true, antialiased], [[4.0, 20.5], [60.0, 20.5]]);
        for y in 18..23 {
            let inside =
                |offset: &[i64; 2]| (y as f32 + offset[1] as f32 / 16.0 - 20.5).abs() < if is_wide { 0.7 } else { 0.5 };
            assert_eq!(
                picture.mask(30, y),
                pattern(4).iter().enumerate().map(|(bit, offset)| u32::from(inside(offset)) << bit).sum::<u32>()
            );
        }
    }
}

#[test]
fn the_line_mode_changes_within_a_pass() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
    let (modes, lowered) = ([[false, false], [false, true], [true, false], [false, false]], |row: usize| {
        SLANTED.map(|[x, y]| [x, y + 9.0 * row as f32])
    });
    for (row, flags) in modes.into_iter().enumerate() {
        let [multisample_enable, antialiased_line_enable] = flags.map(Bool::from);
        scene.rasterizer(RasterizerDesc1 { multisample_enable, antialiased_line_enable, ..no_culling() });
        scene.topology(Topology::LINELIST).draw(Shaders::COLOR, &lowered(row).map(|[x, y]| at(x, y, 0.5, WHITE)));
    }
    let together = scene.finish();
    for (row, flags) in modes.into_iter().enumerate() {
        let alone = line(&gpu, 4, flags, lowered(row));
        assert!(alone.lit().into_iter().all(|(x, y)| together.mask(x, y) == alone.mask(x, y)), "{flags:?}");
        assert!(!flags[0] || alone.lit().into_iter().any(|(x, y)| alone.mask(x, y) != 15));
    }
}

#[test]
fn antialiased_lines_multiply_coverage_into_alpha_and_do_not_blend() {
    let gpu = Gpu::new();
    let picture = line(&gpu, 1, [false, true], SLANTED);
    let colors: Vec<_> = picture.lit().into_iter().map(|(x, y)| picture.color(x, y)).collect();
    assert!(colors.len() >= 48 && colors.iter().all(|color| color[..3] == [1.0; 3]));
    let smooth = colors.iter().any(|color| color[3] > 0.1 && color[3] < 0.9);
    assert_eq!(smooth, gpu.fidelity_of(Feature::AntialiasedLines) == Fidelity::Exact);
}

#[test]
fn the_line_flags_do_nothing_to_solid_triangles() {
    let gpu = Gpu::new();
    let pictures = [[false, false], [false, true], [true, false]].map(|flags| {
        let [multisample_enable, antialiased_line_enable] = flags.map(Bool::from);
        let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
        scene.rasterizer(RasterizerDesc1 { multisample_enable, antialiased_line_enable, ..no_culling() });
        scene.draw(Shaders::COLOR, &triangle([[3.0, 5.0], [60.0, 20.0], [20.0, 50.0]], 0.5, WHITE)).finish()
    });
    assert!(pictures[0].lit().iter().any(|&(x, y)| pictures[0].mask(x, y) != 15));
    assert!(pictures.iter().all(|picture| picture.colors == pictures[0].colors));
}

#[test]
fn lines_with_alpha_to_coverage_or_sample_shading_fall_back_to_the_default_mode() {
    let gpu = Gpu::new();
    let ends = SLANTED.map(|[x, y]| at(x, y, 0.5, WHITE));
    for (shaders, alpha_to_coverage) in [(Shaders::COLOR, true), (Shaders::PER_SAMPLE, false)] {
        let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
        scene.blend(
            BlendDesc1 { alpha_to_coverage_enable: alpha_to_coverage.into(), ..Default::default() },
            None,
            u32::MAX,
        );
        assert_ne!(scene.topology(Topology::LINELIST).draw(shaders, &ends).finish().mask(28, 18), 0);
    }
    assert_eq!(gpu.fidelity_of(Feature::LinesWithSampleCoverage), Fidelity::Approximate);
}

#[test]
fn a_geometry_shaders_output_decides_what_is_a_line() {
    let gpu = Gpu::new();
    if !gpu.has(VulkanFeatures::GEOMETRY_SHADER) {
        let error = gpu.create_context().set_topology(Topology::TRIANGLELIST_ADJ).unwrap_err();
        return assert!(error.to_string().contains("geometryShader"));
    }
    let mut scene = gpu.scene(Attachments::new(RGBA8, D32F));
    scene.rasterizer(RasterizerDesc1 { depth_bias: 100_000, ..no_culling() });
    let picture = scene.draw(Shaders::OUTLINE, &triangle([[4.5, 4.5], [40.5, 4.5], [4.5, 40.5]], 0.5, RED)).finish();
    assert_eq!((picture.depth(20, 4), picture.depth(10, 10)), (0.5, 1.0));
}
