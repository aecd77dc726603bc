//! The demo's textures, which are computed.

use glam::{Vec2, Vec3, Vec4, vec2, vec3};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Image {
    White,
    Tiles,
    /// A picture with no symmetry, so that mirroring shows.
    Emblem,
    /// Each level has a hue of its own.
    Levels,
    Disc,
    /// Lines of one texel.
    Fine,
    Font,
    // These are rendered to.
    ShadowMap,
    D3d9ShadowMap,
    HalfPixel,
    Lines,
    Coverage,
    Wall,
}

pub const SHADOW_MAP_SIZE: [u32; 2] = [512, 512];
/// The lines and the coverage are drawn this small, and magnified.
pub const MAGNIFIED_SIZE: [u32; 2] = [96, 64];
pub const FINE_SIDE: usize = 16;
pub const WALL_SIZE: [u32; 2] = [256, 256];

/// The RGBA texels of each level of a square texture.
pub struct Pixels(pub Vec<Vec<[u8; 4]>>);

pub fn hue(turn: f32) -> Vec3 {
    0.58 + 0.4 * vec3(0.0, -0.33, -0.67).map(|phase| ((turn + phase) * std::f32::consts::TAU).cos())
}

/// Paints level 0 and averages the others from it; `tint` colours each level.
fn paint(side: usize, texel: impl Fn(Vec2) -> Vec4, tint: impl Fn(usize) -> Vec3) -> Pixels {
    let first: Vec<_> = (0..side * side)
        .map(|index| texel((vec2((index % side) as f32, (index / side) as f32) + 0.5) / side as f32))
        .collect();
    let halve = |level: &Vec<Vec4>| {
        let half = level.len().isqrt() / 2;
        let average = |index: usize| {
            [0, 1, 2 * half, 2 * half + 1]
                .iter()
                .map(|at| level[index / half * 4 * half + index % half * 2 + at])
                .sum::<Vec4>()
                / 4.0
        };
        (half > 0).then(|| (0..half * half).map(average).collect())
    };
    let bytes = |(number, level): (usize, Vec<Vec4>)| {
        level
            .into_iter()
            .map(|texel| (texel * tint(number).extend(1.0) * 255.0).round().to_array().map(|channel| channel as u8))
            .collect()
    };
    Pixels(std::iter::successors(Some(first), halve).enumerate().map(bytes).collect())
}

fn tiles(at: Vec2) -> Vec4 {
    let (tile, within) = ((at * 4.0).floor(), (at * 4.0).fract());
    let gray = if within.min_element() < 0.07 {
        0.12
    } else if (tile.x + tile.y) % 2.0 == 0.0 {
        1.0
    } else {
        0.62
    };
    Vec3::splat(gray).extend(1.0)
}

fn emblem(at: Vec2) -> Vec4 {
    let ridge = 0.42 + (at.x - 0.68).abs() * 0.9;
    let color = if at.y > 0.84 {
        vec3(0.1, 0.55, 0.5)
    } else if at.y > ridge {
        vec3(0.16, 0.2, 0.42)
    } else if at.distance(vec2(0.3, 0.3)) < 0.17 {
        vec3(1.0, 0.92, 0.55)
    } else {
        vec3(0.45, 0.4, 0.85).lerp(vec3(1.0, 0.55, 0.4), at.y * 1.3)
    };
    color.extend(1.0)
}

fn fine(at: Vec2) -> Vec4 {
    let ring = ((at - 0.5).abs().max_element() * FINE_SIDE as f32) as usize;
    if ring % 2 == 1 { vec3(0.1, 0.12, 0.2) } else { hue(0.1 + ring as f32 / 14.0) * 1.2 }.min(Vec3::ONE).extend(1.0)
}

pub fn computed() -> [(Image, Pixels); 6] {
    let plain = |_| Vec3::ONE;
    [
        (Image::White, paint(1, |_| Vec4::ONE, plain)),
        (Image::Tiles, paint(128, tiles, plain)),
        (Image::Fine, paint(FINE_SIDE, fine, plain)),
        (Image::Emblem, paint(64, emblem, plain)),
        (Image::Levels, paint(128, tiles, |level| hue(0.62 + level as f32 / 8.0) * 1.25)),
        (
            Image::Disc,
            paint(128, |at| Vec4::splat(((0.48 - at.distance(Vec2::splat(0.5))) * 40.0).clamp(0.0, 1.0)), plain),
        ),
    ]
}
