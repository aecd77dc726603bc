//! Which samples a triangle covers.

use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature as F, Result};
use fastrand::Rng;

use super::{Case, Comparison, Drawn};
use crate::check::model::raster::{Point, Triangle, inside_line, passes_scissor, pattern, sample_point};
use crate::check::rig::descs::{blending, no_culling};
use crate::check::rig::*;

pub(super) const AT_4X: Case = Case::new(F::Coverage, "triangles_at_4x", |gpu| triangles(gpu, 4, 16.0));

pub(super) const CASES: &[Case] = &[
    Case::new(F::Coverage, "top_left_rule", |gpu| triangles(gpu, 1, 16.0)),
    Case::new(F::Coverage, "snapping", |gpu| triangles(gpu, 1, 256.0)).admitted(),
    AT_4X,
    Case::new(F::Coverage, "scissor_at_4x", scissor_at_4x).showing(DriverBug::MultisampleScissorShifted),
    Case::new(F::Coverage, "depth_of_each_sample", depth_of_each_sample).showing(DriverBug::SampleDepthMirrored),
    Case::new(F::Wireframe, "edges_and_culling", wireframe),
    Case::new(F::Wireframe, "no_area_faces_back", no_area_faces_back).showing(DriverBug::ZeroAreaFacesFront),
    Case::new(F::ConservativeRaster, "touched_pixels", conservative),
    Case::new(F::CutIndexInLists, "strip", |gpu| cut(gpu, Topology::TRIANGLESTRIP, &[0, 1, 2, CUT, 3, 4, 5])),
    Case::new(F::CutIndexInLists, "list", |gpu| cut(gpu, Topology::TRIANGLELIST, &[0, 1, 2, 0, CUT, 3, 4, 5]))
        .admitted(),
    Case::new(F::CenterSampling, "triangle_at_level_10_0", centered_triangle)
        .with(at_level_10_0)
        .admitted_if(|gpu| !gpu.emulates()),
    Case::new(F::CenterSampling, "point_at_level_10_0", centered_point).with(at_level_10_0).admitted(),
];

pub const FULL: Viewport = Viewport::sized(SIDE as f32, SIDE as f32);
pub(super) const SKEWED: [[f32; 2]; 3] = [[3.25, 5.125], [60.25, 20.75], [20.875, 50.375]];
const SCISSOR: Rect = Rect { left: 10, top: 10, right: 20, bottom: 20 };
const CUT: u16 = u16::MAX;

pub(super) fn modelled(vertices: &[Vertex; 3]) -> Triangle {
    Triangle::new(vertices.map(|vertex| vertex[0]), &FULL)
}

/// Large, sliver, sub-pixel and sample-aligned triangles, with perspective. Triangle `n` marks UAV layer `n % 125`.
pub fn seeded_triangles(count: usize, grid: f32) -> Vec<[Vertex; 3]> {
    let rng = &mut Rng::with_seed(8);
    let triangle = |n: usize| {
        let mut point = |around: [f32; 2], reach: f32| around.map(|center| center + (rng.f32() * 2.0 - 1.0) * reach);
        let (a, b) = (point([32.0; 2], 30.0), point([32.0; 2], 30.0));
        let corners = match n % 5 {
            0 => [a, b, point([32.0; 2], 31.0)],
            1 => [a, b, point(b, 0.3)],
            2 => [a, point(a, 0.7), point(a, 0.7)],
            3 => [a, b, point([(a[0] + b[0]) / 2.0, (a[1] + b[1]) / 2.0], 0.05)],
            _ => [a, [b[0], a[1]], [a[0], b[1]]].map(|corner| corner.map(|pixels| (pixels * 16.0).round() / 16.0)),
        };
        corners.map(|corner| {
            // On a fine grid the vertices are also nudged off it, so that snapping has something to do.
            let [x, y] = corner
                .map(|pixels| ((pixels * grid).round() + if grid > 16.0 { rng.f32() * 0.6 - 0.3 } else { 0.0 }) / grid);
            let ([position, value], w) = (at(x, y, 0.5, [1.0, 0.0, 0.0, (n % 125) as f32]), 0.5 + 3.0 * rng.f32());
            [position.map(|component| component * w), value]
        })
    };
    (0..count).map(triangle).collect()
}

/// Counts the triangles on each sample.
fn triangles(gpu: &Gpu, samples: u32, grid: f32) -> Drawn {
    let triangles = seeded_triangles(60, grid);
    let counting = triangles.as_flattened().iter().map(|&[position, _]| [position, [1.0 / 255.0; 4]]);
    let mut scene = gpu.scene(multisampled(RGBA8, None, samples));
    scene.rasterizer(no_culling()).blend(blending(Blend::ONE, Blend::ONE), None, u32::MAX);
    let picture = scene.draw(Shaders::COLOR, &counting.collect::<Vec<_>>()).finish();
    let (models, samples): (Vec<_>, _) = (triangles.iter().map(modelled).collect(), picture.samples);
    let point =
        |index: usize| sample_point(index / samples % SIDE, index / samples / SIDE, pattern(samples)[index % samples]);
    let pairs = picture.colors[0].iter().enumerate().map(|(index, color)| {
        (models.iter().filter(|model| model.covers(point(index))).count() as f64, f64::from(color[0] * 255.0).round())
    });
    let seen = Comparison { width: SIDE * samples, ..Comparison::of_numbers(pairs, "triangles on a sample", 0.0) };

    // Snapping moves a vertex by less than a step of the coarser grid along each axis.
    let reach = std::f32::consts::SQRT_2 / (1 << gpu.limits().sub_pixel_precision_bits.min(8)) as f32;
    Ok(seen.or_between("edges that are off by a step of the device's grid", |index, count| {
        let in_doubt = triangles.iter().filter(|triangle| is_near_an_edge(triangle, point(index), reach)).count();
        [count - in_doubt as f64, count + in_doubt as f64]
    }))
}

/// `reach` is in pixels.
fn is_near_an_edge(triangle: &[Vertex; 3], point: Point, reach: f32) -> bool {
    let half = SIDE as f32 / 2.0;
    let [a, b, c] = triangle.map(|[[x, y, _, w], _]| [(1.0 + x / w) * half, (1.0 - y / w) * half]);
    [[a, b], [b, c], [c, a]].into_iter().any(|edge| inside_line(edge, 0.0, point) >= -reach)
}

pub fn draw_scissored_at_4x(gpu: &Gpu) -> Result<Picture> {
    let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
    scene.context.set_scissor_rects(&[SCISSOR])?;
    Ok(scene.rasterizer(RasterizerDesc1 { scissor_enable: Bool::TRUE, ..Default::default() }).fill(0.5, RED).finish())
}

fn scissor_at_4x(gpu: &Gpu) -> Drawn {
    let expected = |x, y| if passes_scissor(x, y, &FULL, Some(&SCISSOR)) { u32::MAX } else { 0 };
    Ok(Comparison::of_coverage(&draw_scissored_at_4x(gpu)?, expected))
}

/// Its depth passes the buffer's in the middle of column 32 for axis 0, and of row 32 for axis 1.
pub fn draw_ramp_at_4x(gpu: &Gpu, axis: usize) -> Picture {
    let ramp = rectangle([0.0, 0.0, 64.0, 64.0], 0.0, RED)
        .map(|[[x, y, _, w], value]| [[x, y, 0.5 + ([x, -y][axis] - 1.0 / 64.0) / 4.0, w], value]);
    gpu.scene_cleared_to(multisampled(RGBA8, D32F, 4), [0.0; 4], 0.5, 0).draw(Shaders::COLOR, &ramp).finish()
}

fn depth_of_each_sample(gpu: &Gpu) -> Drawn {
    let [across, down] = [0, 1].map(|axis| draw_ramp_at_4x(gpu, axis));
    let middle = sample_point(32, 32, pattern(1)[0])[0];
    let nearer = |x, y, sample: usize| Some(sample_point(x, y, pattern(4)[sample]).iter().all(|&at| at < middle));
    Ok(Comparison::of_masks(4, nearer, |x, y| across.mask(x, y) & down.mask(x, y)))
}

/// The second triangle is culled. Which edge draws a corner is open.
fn wireframe(gpu: &Gpu) -> Drawn {
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.rasterizer(RasterizerDesc1 { fill_mode: FillMode::WIREFRAME, ..Default::default() });
    let both = [[[4.5, 4.5], [28.5, 4.5], [4.5, 28.5]], [[36.5, 4.5], [36.5, 28.5], [60.5, 4.5]]];
    scene.try_draw(Shaders::COLOR, both.map(|corners| triangle(corners, 0.5, RED)).as_flattened())?;
    let expected = |x: usize, y: usize, _| {
        let at_a_corner = [(4, 4), (28, 4), (4, 28)].iter().any(|&(a, b)| x.abs_diff(a).max(y.abs_diff(b)) <= 1);
        (!at_a_corner).then_some(x >= 4 && y >= 4 && x + y <= 32 && (x == 4 || y == 4 || x + y == 32))
    };
    let picture = scene.finish();
    Ok(Comparison::of_masks(1, expected, |x, y| picture.mask(x, y)))
}

/// What `Shaders::FACING` writes for a triangle without area, with each winding as the front. Only its edges show it.
pub fn facing_without_area(gpu: &Gpu) -> Result<[[f32; 4]; 2]> {
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    for (y, front_counter_clockwise) in [(8.5, Bool::FALSE), (16.5, Bool::TRUE)] {
        scene.rasterizer(RasterizerDesc1 { fill_mode: FillMode::WIREFRAME, front_counter_clockwise, ..no_culling() });
        scene.try_draw(Shaders::FACING, &triangle([[4.0, y], [16.0, y], [28.0, y]], 0.0, WHITE))?;
    }
    let picture = scene.finish();
    Ok([8, 16].map(|y| picture.color(10, y)))
}

fn no_area_faces_back(gpu: &Gpu) -> Drawn {
    Ok(Comparison::of_colors(&[[0.0, 0.0, 1.0, 1.0]; 2], &facing_without_area(gpu)?, 0.0))
}

/// Tier 1 may also draw the pixels that are within half a pixel.
fn conservative(gpu: &Gpu) -> Drawn {
    let desc = RasterizerDesc2 { conservative_raster: ConservativeRaster::ON, ..Default::default() };
    let triangles = [SKEWED, [[50.125, 50.125], [50.375, 50.125], [50.125, 50.375]]].map(|at| triangle(at, 0.5, RED));
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.context.set_rasterizer_state(Some(&gpu.create_rasterizer_state2(&desc)?))?;
    scene.try_draw(Shaders::COLOR, triangles.as_flattened())?;
    let (picture, models) = (scene.finish(), triangles.each_ref().map(modelled));
    // In 256ths of a pixel: what the tier leaves open, and one more for snapping.
    let open = if gpu.limits().conservative_rasterization_tier > 1 { 2 } else { 129 };
    let expected = |x, y, _| {
        let [touched, near] = [0, open].map(|margin| models.iter().any(|model| model.overlaps(x, y, margin)));
        (touched == near).then_some(touched)
    };
    Ok(Comparison::of_masks(1, expected, |x, y| picture.mask(x, y)))
}

/// The indices are to give just the two triangles.
fn cut(gpu: &Gpu, topology: Topology, indices: &[u16]) -> Drawn {
    let both = [[[4.0, 4.0], [28.0, 4.0], [4.0, 28.0]], [[36.0, 4.0], [36.0, 28.0], [60.0, 4.0]]];
    let triangles = both.map(|corners| triangle(corners, 0.5, RED));
    let mut vertices: Vec<_> = (0..).zip(triangles.concat()).collect();
    vertices.push((CUT, at(20.0, 60.0, 0.5, RED)));
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.rasterizer(no_culling()).topology(topology).draw(Shaders::COLOR, &[]).draw_indexed(&vertices, indices);
    let [first, second] = triangles.each_ref().map(modelled);
    let picture = scene.finish();
    let seen = Comparison::of_coverage(&picture, |x, y| first.mask(x, y, 1) | second.mask(x, y, 1));

    let vertex = |index: u16| vertices[usize::from(index).min(vertices.len() - 1)].1;
    let listed: Vec<_> = indices.as_chunks().0.iter().map(|corners| modelled(&corners.map(vertex))).collect();
    let uncut = Comparison::of_coverage(&picture, |x, y| listed.iter().any(|model| model.mask(x, y, 1) != 0).into());
    Ok(seen.or_like("a list in which the cut index names a vertex", &uncut))
}

fn at_level_10_0(options: &mut d3dstate::DeviceOptions) {
    options.feature_level = FeatureLevel::LEVEL_10_0;
}

fn centered_triangle(gpu: &Gpu) -> Drawn {
    let (vertices, mut scene) = (triangle(SKEWED, 0.5, RED), gpu.scene(multisampled(RGBA8, None, 4)));
    let model = modelled(&vertices);
    let picture = scene.draw(Shaders::COLOR, &vertices).finish();
    let seen = Comparison::of_coverage(&picture, |x, y| 0b1111 * model.mask(x, y, 1));
    Ok(seen.or_like("a multisampled triangle", &Comparison::of_coverage(&picture, |x, y| model.mask(x, y, 4))))
}

fn centered_point(gpu: &Gpu) -> Drawn {
    let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
    scene.topology(Topology::POINTLIST).draw(Shaders::COLOR, &[at(8.75, 8.75, 0.5, RED)]);
    Ok(Comparison::of_pixels(&scene.finish(), &[(8, 8)]).or_within_a_pixel())
}
