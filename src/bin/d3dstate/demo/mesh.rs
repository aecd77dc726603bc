//! Shapes and cameras. Space is left-handed, and triangles are clockwise from outside, as in Direct3D.

use std::f32::consts::TAU;

use glam::{Mat4, Vec2, Vec3, vec2, vec3, vec4};

use super::canvas::{Color, Vertex};

pub const TO_LIGHT: Vec3 = vec3(-0.53, 0.72, -0.448);

#[derive(Clone, Copy)]
pub struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
}

#[derive(Clone)]
pub struct Mesh(pub Vec<Point>);

impl Mesh {
    /// A grid of quads over a surface, whose parameters run from 0 to 1.
    fn surface([columns, rows]: [u32; 2], point: impl Fn(Vec2) -> Point) -> Self {
        let corners = (0..columns * rows).flat_map(|cell| {
            [[0, 0], [1, 0], [0, 1], [1, 0], [1, 1], [0, 1]]
                .map(|[x, y]| vec2((cell % columns + x) as f32, (cell / columns + y) as f32))
        });
        Self(corners.map(|corner| point(corner / vec2(columns as f32, rows as f32))).collect())
    }

    /// A square of the plane y = 0, on which the texture repeats.
    pub fn floor(reach: f32, repeats: f32) -> Self {
        Self::surface([1, 1], |at| Point {
            position: vec3(at.x - 0.5, 0.0, 0.5 - at.y) * 2.0 * reach,
            normal: Vec3::Y,
            uv: (at - 0.5) * repeats,
        })
    }

    /// A cube that reaches from -1 to 1 on each axis.
    pub fn cube() -> Self {
        let top = Self::floor(1.0, 1.0).moved(Mat4::from_translation(Vec3::Y));
        let turns = (0..4)
            .map(|turn| Mat4::from_rotation_x(turn as f32 * TAU / 4.0))
            .chain([0.25, -0.25].map(|turn| Mat4::from_rotation_z(turn * TAU)));
        Self(turns.flat_map(|turn| top.moved(turn).0).map(|point| Point { uv: point.uv + 0.5, ..point }).collect())
    }

    /// A ring of radius 1 around the y axis, or the part `arc` of one.
    pub fn torus(segments: u32, arc: f32) -> Self {
        Self::surface([segments, segments / 2], |at| {
            let (around, tube) = (Vec2::from_angle(at.x * arc * TAU), Vec2::from_angle(-at.y * TAU));
            let normal = vec3(around.x * tube.x, tube.y, around.y * tube.x);
            Point { position: vec3(around.x, 0.0, around.y) + normal * 0.42, normal, uv: at * vec2(4.0, 2.0) }
        })
    }

    pub fn moved(&self, transform: Mat4) -> Self {
        let point = |point: &Point| Point {
            position: transform.transform_point3(point.position),
            normal: transform.transform_vector3(point.normal).normalize(),
            uv: point.uv,
        };
        Self(self.0.iter().map(point).collect())
    }

    /// The mesh's vertices, lit and seen through a camera.
    pub fn shaded(&self, camera: Mat4, [red, green, blue, alpha]: Color) -> impl Iterator<Item = Vertex> {
        self.0.iter().map(move |point| {
            let light = 0.7 + 0.38 * point.normal.dot(TO_LIGHT);
            Vertex {
                position: (camera * point.position.extend(1.0)).into(),
                coordinates: [point.uv.x, point.uv.y, 0.0, 0.0],
                color: [red * light, green * light, blue * light, alpha],
            }
        })
    }
}

/// The transform from the world to the space of an eye that looks at `target`.
pub fn view(eye: Vec3, target: Vec3) -> Mat4 {
    let forward = (target - eye).normalize();
    let right = Vec3::Y.cross(forward).normalize();
    Mat4::from_cols(right.extend(0.0), forward.cross(right).extend(0.0), forward.extend(0.0), eye.extend(1.0)).inverse()
}

/// A perspective camera whose narrower side spans 45 degrees.
pub fn camera(eye: Vec3, target: Vec3, aspect: f32, [near, far]: [f32; 2]) -> Mat4 {
    let (zoom, depth) = (2.414 * aspect.min(1.0), far / (far - near));
    let columns = [
        vec4(zoom / aspect, 0.0, 0.0, 0.0),
        vec4(0.0, zoom, 0.0, 0.0),
        vec4(0.0, 0.0, depth, 1.0),
        vec4(0.0, 0.0, -near * depth, 0.0),
    ];
    Mat4::from_cols(columns[0], columns[1], columns[2], columns[3]) * view(eye, target)
}

/// Scales, tumbles with time, and then moves.
pub fn tumble(position: Vec3, scale: f32, time: f32) -> Mat4 {
    Mat4::from_translation(position)
        * Mat4::from_rotation_y(time * 0.6)
        * Mat4::from_rotation_x(time * 0.4 - 1.6)
        * Mat4::from_scale(Vec3::splat(scale))
}
