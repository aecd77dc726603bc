//! Direct3D's three kinds of line.

use d3dstate::Feature as F;
use d3dstate::d3d::*;

use super::{Case, Comparison, Drawn};
use crate::check::model::raster::{exits_diamond, inside_line, pattern, sample_point};
use crate::check::rig::descs::no_culling;
use crate::check::rig::*;

pub(super) const AFTER_SMOOTH: Case =
    Case::new(F::QuadrilateralLines, "after_antialiased_ones", after_antialiased).admitted().keeping_its_pipeline();

pub(super) const CASES: &[Case] = &[
    Case::new(F::AliasedLines, "at_1x", |gpu| aliased(gpu, 1, &SLANTS))
        .admitted()
        .showing(DriverBug::BackwardLineLosesItsStart),
    Case::new(F::AliasedLines, "at_4x", |gpu| aliased(gpu, 4, &SLANTS))
        .admitted()
        .showing(DriverBug::BackwardLineLosesItsStart),
    Case::new(F::AliasedLines, "ends_between_centres", |gpu| aliased(gpu, 1, &BETWEEN_CENTERS))
        .admitted()
        .showing(DriverBug::LineEndsIgnoreDiamonds),
    Case::new(F::AntialiasedLines, "middle_and_surroundings", |gpu| {
        Ok(antialiased(gpu, 20.5, [(17, 0.0), (20, 0.75), (23, 0.0)]))
    }),
    Case::new(F::AntialiasedLines, "between_two_rows", between_two_rows).admitted(),
    Case::new(F::QuadrilateralLines, "level", |gpu| quadrilateral(gpu, LEVEL)).admitted(),
    Case::new(F::QuadrilateralLines, "diagonal", |gpu| quadrilateral(gpu, [[8.0, 6.25], [50.0, 48.25]])).admitted(),
    AFTER_SMOOTH,
    Case::new(F::LinesWithSampleCoverage, "alpha_to_coverage", with_alpha_to_coverage).admitted(),
];

type Ends = [[f32; 2]; 2];

/// A third of a pixel down for each across, so that it never passes midway between two centres.
pub const SLANTED: Ends = [[4.5, 10.5], [52.5, 26.5]];
pub(super) const LEVEL: Ends = [[4.0, 20.5], [60.0, 20.5]];
/// Wide and high, forwards and backwards.
pub const SLANTS: [Ends; 4] =
    [SLANTED, [[52.5, 6.5], [10.5, 0.5]], [[4.5, 20.5], [16.5, 56.5]], [[60.5, 60.5], [54.5, 30.5]]];
/// Each starts and ends before, inside or after a diamond, which reaches from 0.25 to 0.75 at this height.
pub const BETWEEN_CENTERS: [Ends; 4] = [
    [[4.125, 8.75], [20.125, 8.75]],
    [[4.625, 16.75], [20.625, 16.75]],
    [[4.875, 24.75], [20.875, 24.75]],
    [[20.125, 32.75], [4.125, 32.75]],
];

fn draw_line(scene: &mut Scene<'_>, [multisample, antialiased]: [bool; 2], ends: Ends, color: [f32; 4]) {
    let (multisample_enable, antialiased_line_enable) = (multisample.into(), antialiased.into());
    scene.rasterizer(RasterizerDesc1 { multisample_enable, antialiased_line_enable, ..no_culling() });
    scene.topology(Topology::LINELIST).draw(Shaders::COLOR, &ends.map(|[x, y]| at(x, y, 0.5, color)));
}

/// The flags are `MultisampleEnable` and `AntialiasedLineEnable`.
pub fn line(gpu: &Gpu, samples: u32, flags: [bool; 2], ends: Ends) -> Picture {
    let mut scene = gpu.scene(multisampled(RGBA8, None, samples));
    draw_line(&mut scene, flags, ends, WHITE);
    scene.finish()
}

pub(super) fn aliased_mask(lines: &[Ends], x: usize, y: usize) -> u32 {
    if lines.iter().any(|&ends| exits_diamond(ends, x, y)) { u32::MAX } else { 0 }
}

pub fn aliased(gpu: &Gpu, samples: u32, lines: &[Ends]) -> Drawn {
    let mut scene = gpu.scene(multisampled(RGBA8, None, samples));
    lines.iter().for_each(|&ends| draw_line(&mut scene, [false, false], ends, WHITE));
    Ok(Comparison::of_coverage(&scene.finish(), |x, y| aliased_mask(lines, x, y)).or_within_a_pixel())
}

/// Direct3D leaves the filter open, so the alpha of each row is only told roughly.
fn antialiased(gpu: &Gpu, y: f32, rows: [(usize, f64); 3]) -> Comparison {
    let picture = line(gpu, 1, [false, true], [[4.0, y], [60.0, y]]);
    let pair = |(row, expected): (usize, f64)| (expected, picture.color(30, row)[3].into());
    Comparison::of_numbers(rows.map(pair), "of full coverage", 0.4)
}

fn between_two_rows(gpu: &Gpu) -> Drawn {
    let seen = antialiased(gpu, 20.0, [(19, 0.5), (20, 0.5), (23, 0.0)]);
    let rows: Vec<_> = seen.actual.iter().map(|value| value[0]).collect();
    let is_aliased = rows == [1.0, 0.0, 0.0] || rows == [0.0, 1.0, 0.0];
    Ok(seen.or_where("an aliased line in one of the two rows", |_, _, _| is_aliased))
}

/// Whether a quadrilateral line covers a sample of the 4x pattern. Snapping decides what is very near its edge.
pub(super) fn covers(ends: Ends, x: usize, y: usize, sample: usize) -> Option<bool> {
    let inside = inside_line(ends, 1.4, sample_point(x, y, pattern(4)[sample]));
    (inside.abs() > 1.0 / 16.0).then_some(inside > 0.0)
}

fn against_rectangle(picture: &Picture, ends: Ends) -> Drawn {
    Ok(Comparison::of_masks(4, |x, y, sample| covers(ends, x, y, sample), |x, y| picture.mask(x, y))
        .or_within_a_pixel())
}

fn quadrilateral(gpu: &Gpu, ends: Ends) -> Drawn {
    against_rectangle(&line(gpu, 4, [true, false], ends), ends)
}

fn after_antialiased(gpu: &Gpu) -> Drawn {
    let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
    draw_line(&mut scene, [false, true], SLANTED, [0.0; 4]);
    draw_line(&mut scene, [true, false], LEVEL, WHITE);
    against_rectangle(&scene.finish(), LEVEL)
}

fn with_alpha_to_coverage(gpu: &Gpu) -> Drawn {
    let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
    scene.blend(BlendDesc1 { alpha_to_coverage_enable: Bool::TRUE, ..Default::default() }, None, u32::MAX);
    draw_line(&mut scene, [false, false], SLANTED, WHITE);
    Ok(Comparison::of_coverage(&scene.finish(), |x, y| aliased_mask(&[SLANTED], x, y)).or_within_a_pixel())
}
