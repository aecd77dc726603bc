//! Snapping, edge functions with the top-left rule, and depth.

use d3dstate::d3d::{CullMode, RasterizerDesc1, Rect, Viewport};

/// The standard sample positions, in 1/16 pixel from the top left of the pixel.
pub fn pattern(samples: usize) -> &'static [[i64; 2]] {
    match samples {
        1 => &[[8, 8]],
        2 => &[[12, 12], [4, 4]],
        4 => &[[6, 2], [14, 6], [2, 10], [10, 14]],
        8 => &[[9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1]],
        16 => &[
            [9, 9],
            [7, 5],
            [5, 10],
            [12, 7],
            [3, 6],
            [10, 13],
            [13, 11],
            [11, 3],
            [6, 14],
            [8, 1],
            [4, 2],
            [2, 12],
            [0, 8],
            [15, 4],
            [14, 15],
            [1, 0],
        ],
        other => panic!("no pattern of {other}"),
    }
}

/// A point in 1/256 pixel.
pub type Point = [i64; 2];

pub fn sample_point(x: usize, y: usize, [dx, dy]: [i64; 2]) -> Point {
    [x as i64 * 256 + dx * 16, y as i64 * 256 + dy * 16]
}

fn edge(a: Point, b: Point, p: Point) -> i64 {
    (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])
}

pub struct Triangle {
    points: [Point; 3],
    /// z / w.
    depths: [f64; 3],
    /// Twice the area; positive if clockwise on the target.
    area: i64,
}

impl Triangle {
    /// From clip-space positions with w above 0. +Y is up, and row 0 is the top.
    pub fn new(positions: [[f32; 4]; 3], viewport: &Viewport) -> Self {
        let positions = positions.map(|position| position.map(f64::from));
        let points = positions.map(|[x, y, _, w]| {
            let column = f64::from(viewport.top_left_x) + (x / w + 1.0) / 2.0 * f64::from(viewport.width);
            let row = f64::from(viewport.top_left_y) + (1.0 - y / w) / 2.0 * f64::from(viewport.height);
            [column, row].map(|pixels| (pixels * 256.0).round_ties_even() as i64)
        });
        Self { points, depths: positions.map(|[_, _, z, w]| z / w), area: edge(points[0], points[1], points[2]) }
    }

    pub fn is_front(&self, desc: &RasterizerDesc1) -> bool {
        self.area != 0 && (self.area < 0) == desc.front_counter_clockwise.is_true()
    }

    pub fn is_culled(&self, desc: &RasterizerDesc1) -> bool {
        desc.cull_mode == if self.is_front(desc) { CullMode::FRONT } else { CullMode::BACK }
    }

    pub fn covers(&self, p: Point) -> bool {
        let [a, b, c] = self.points;
        let clockwise = if self.area > 0 { [(a, b), (b, c), (c, a)] } else { [(a, c), (c, b), (b, a)] };
        self.area != 0
            && clockwise.into_iter().all(|(from, to)| {
                let top_or_left = to[1] < from[1] || to[1] == from[1] && to[0] > from[0];
                edge(from, to, p) > 0 || edge(from, to, p) == 0 && top_or_left
            })
    }

    /// Whether it overlaps a pixel that has grown by `margin`, in 1/256 pixel, on each side.
    pub fn overlaps(&self, x: usize, y: usize, margin: i64) -> bool {
        let [low, high] =
            [(0, -margin), (16, margin)].map(|(at, by)| sample_point(x, y, [at; 2]).map(|edge| edge + by));
        let (corners, [a, b, c]) = ([low, high, [low[0], high[1]], [high[0], low[1]]], self.points);
        let reaches = |axis: usize| {
            self.points.iter().any(|p| p[axis] > low[axis]) && self.points.iter().any(|p| p[axis] < high[axis])
        };
        let has_corner_inside = |(from, to)| corners.iter().any(|&p| edge(from, to, p) * self.area.signum() > 0);
        reaches(0) && reaches(1) && [(a, b), (b, c), (c, a)].into_iter().all(has_corner_inside)
    }

    pub fn mask(&self, x: usize, y: usize, samples: usize) -> u32 {
        // Most pixels are outside the bounding box, and the tests run unoptimised.
        let ([a, b, c], [left, top]) = (self.points, sample_point(x, y, [0, 0]));
        let is_apart = |start: i64, a: i64, b: i64, c: i64| a.max(b).max(c) < start || a.min(b).min(c) > start + 256;
        if is_apart(left, a[0], b[0], c[0]) || is_apart(top, a[1], b[1], c[1]) {
            return 0;
        }
        let covered = pattern(samples).iter().map(|&offset| self.covers(sample_point(x, y, offset)));
        covered.enumerate().map(|(index, covered)| u32::from(covered) << index).sum()
    }

    /// The weight of each vertex at a point, on the screen.
    pub fn weights(&self, p: Point) -> [f64; 3] {
        let [a, b, c] = self.points;
        [edge(b, c, p), edge(c, a, p), edge(a, b, p)].map(|part| part as f64 / self.area as f64)
    }

    /// z / w at a point.
    pub fn depth(&self, p: Point) -> f64 {
        let ([_, b, c], [z0, z1, z2]) = (self.weights(p), self.depths);
        z0 + b * (z1 - z0) + c * (z2 - z0)
    }

    /// The larger change of z / w from one pixel to the next.
    pub fn slope(&self) -> f64 {
        let origin = self.depth([0, 0]);
        (self.depth([256, 0]) - origin).abs().max((self.depth([0, 256]) - origin).abs())
    }
}

/// `step` is the format's smallest step, and `slope` the triangle's in the viewport's depth range.
pub fn depth_bias(desc: &RasterizerDesc1, step: f64, slope: f64) -> f64 {
    let bias = f64::from(desc.depth_bias) * step + f64::from(desc.slope_scaled_depth_bias) * slope;
    match f64::from(desc.depth_bias_clamp) {
        clamp if clamp > 0.0 => bias.min(clamp),
        clamp if clamp < 0.0 => bias.max(clamp),
        _ => bias,
    }
}

/// The viewport scissors too, with its edges rounded down.
pub fn passes_scissor(x: usize, y: usize, viewport: &Viewport, scissor: Option<&Rect>) -> bool {
    let within =
        |pixel: usize, start: f32, size: f32| (start.floor()..(start + size).floor()).contains(&(pixel as f32));
    within(x, viewport.top_left_x, viewport.width)
        && within(y, viewport.top_left_y, viewport.height)
        && scissor.is_none_or(|rect| {
            (rect.left..rect.right).contains(&(x as i32)) && (rect.top..rect.bottom).contains(&(y as i32))
        })
}

/// Whether an aliased line leaves the diamond around a pixel's centre. It must touch no diamond's edge or corner.
pub fn exits_diamond([from, to]: [[f32; 2]; 2], x: usize, y: usize) -> bool {
    // Turned by 45 degrees, the diamond is the square from -0.5 to 0.5.
    let turned = |[px, py]: [f32; 2]| {
        let (right, down) = (px - x as f32 - 0.5, py - y as f32 - 0.5);
        [right + down, right - down]
    };
    let (mut enters, mut exits) = (f32::MIN, f32::MAX);
    for (start, end) in turned(from).into_iter().zip(turned(to)) {
        let [first, second] = [-0.5, 0.5].map(|edge| (edge - start) / (end - start));
        (enters, exits) = (enters.max(first.min(second)), exits.min(first.max(second)));
    }
    enters < exits && (0.0..1.0).contains(&exits)
}

/// How many pixels a point lies inside the rectangle around a line. It is negative outside.
pub fn inside_line([[x0, y0], [x1, y1]]: [[f32; 2]; 2], width: f32, point: Point) -> f32 {
    let ([x, y], length) = (point.map(|fixed| fixed as f32 / 256.0), (x1 - x0).hypot(y1 - y0));
    let along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / length;
    let across = ((y - y0) * (x1 - x0) - (x - x0) * (y1 - y0)) / length;
    (width / 2.0 - across.abs()).min(along).min(length - along)
}
