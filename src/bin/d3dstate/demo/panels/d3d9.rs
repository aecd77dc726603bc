//! The panels of Direct3D 9's state.

use std::f32::consts::TAU;

use d3dstate::d3d::{SamplerDesc, TextureAddressMode, Topology};
use d3dstate::d3d9::{Cull, FillMode, RenderStateType as R, SamplerStateType as S, TextureFilterType as Filter};
use glam::{Mat4, Vec2, Vec3, vec2, vec3};

use super::rasterizing::shadow_draws;
use super::{GOLD, PALE, TEAL, front_camera};
use crate::demo::canvas::{Area, Canvas, State, Target, Vertex, WHITE, WHOLE_IMAGE, quad};
use crate::demo::images::{FINE_SIDE, Image, MAGNIFIED_SIZE, hue};
use crate::demo::mesh::{Mesh, camera, tumble};
use crate::description::StateType::{self, Render, Sampler};

pub type Values = [(StateType, u32)];

const LINEAR: &Values = &[(Sampler(S::MAGFILTER), Filter::LINEAR.0), (Sampler(S::MINFILTER), Filter::LINEAR.0)];

pub const HALF_PIXEL: &Values = LINEAR;
pub const DEPTH_BIAS: &Values =
    &[(Render(R::DEPTHBIAS), (-0.001_f32).to_bits()), (Render(R::SLOPESCALEDEPTHBIAS), 0), (Render(R::ZFUNC), 4)];
pub const SHADOW: &Values = &[
    (Render(R::DEPTHBIAS), 0.001_f32.to_bits()),
    (Render(R::SLOPESCALEDEPTHBIAS), 2_f32.to_bits()),
    (Render(R::CULLMODE), Cull::CCW.0),
    LINEAR[0],
    LINEAR[1],
    (Sampler(S::ADDRESSU), TextureAddressMode::CLAMP.0),
    (Sampler(S::ADDRESSV), TextureAddressMode::CLAMP.0),
];
pub const FILL: &Values = &[(Render(R::FILLMODE), FillMode::POINT.0), (Render(R::CULLMODE), Cull::NONE.0)];

/// A quad of as many pixels as its texture has texels. Direct3D 9 blurs it unless it is moved by half a pixel.
pub fn half_pixel(canvas: &mut Canvas, area: Area, _: f32, values: &Values) {
    let whole = Area::sized(MAGNIFIED_SIZE[0] as f32, MAGNIFIED_SIZE[1] as f32);
    let (shown, size) = (area.fit(whole.aspect()), vec2(26.0, 48.0));
    for (index, (shift, caption)) in [(0.0, "D3D11"), (0.0, "D3D9"), (-0.5, "-0.5")].into_iter().enumerate() {
        let viewport = whole.cell(index, [3, 1]);
        let [start, end] = [Vec2::ZERO, size].map(|corner| (corner + 3.0 + shift) * 2.0 / viewport.size - 1.0);
        let [u, v] = (size / FINE_SIDE as f32).into();
        let vertices = quad([start.x, -start.y, end.x, -end.y], [-5.0 / 16.0, 0.0, u - 5.0 / 16.0, v], WHITE);
        let state = State { target: Target::HalfPixel, ..State::solid(viewport, Image::Fine) };
        if index == 0 {
            canvas.draw(State { sampler: SamplerDesc { max_lod: 0.0, ..state.sampler }, ..state }, vertices);
        } else {
            canvas.draw_d3d9(state, values, vertices);
        }
        canvas.caption(shown.cell(index, [3, 1]), caption);
    }
    canvas.show(shown, Image::HalfPixel, WHOLE_IMAGE);
}

/// A decal in the plane of its floor.
pub fn depth_bias(canvas: &mut Canvas, area: Area, time: f32, values: &Values) {
    for (index, (values, caption)) in [(&[][..], "no bias"), (values, "DEPTHBIAS")].into_iter().enumerate() {
        let cell = area.cell(index, [2, 1]);
        let camera = camera(vec3(0.0, 3.6, -3.2), Vec3::ZERO, cell.aspect(), [0.5, 40.0]);
        let turned = |reach, angle| Mesh::floor(reach, 1.0).moved(Mat4::from_rotation_y(angle));
        canvas.draw_d3d9(State::solid(cell, Image::Tiles), LINEAR, turned(1.35, 0.3).shaded(camera, PALE));
        let decal = turned(0.8, time * 0.3);
        canvas.draw_d3d9(State::solid(cell, Image::Emblem), &[LINEAR, values].concat(), decal.shaded(camera, WHITE));
        canvas.caption(cell, caption);
    }
}

/// No state asks for the comparison: a depth texture is always compared.
pub fn shadow(canvas: &mut Canvas, area: Area, time: f32, values: &Values) {
    let [(casting, cast), (lighting, lit)] =
        shadow_draws(area, 2.0 - time, (Target::D3d9ShadowMap, Image::D3d9ShadowMap));
    let sampling: Vec<_> = values.iter().copied().filter(|(state, _)| matches!(state, Sampler(_))).collect();
    canvas.draw_d3d9(casting, values, cast);
    canvas.draw_d3d9(lighting, &sampling, lit);
}

pub fn fill(canvas: &mut Canvas, area: Area, time: f32, values: &Values) {
    let [left, right] = [0, 1].map(|index| area.cell(index, [2, 1]));
    let corner = |at: Vec2, color| Vertex { position: [at.x, at.y, 0.5, 1.0], coordinates: [0.0; 4], color };
    let rim = (0..=12_u8).map(|step| {
        let (turn, reach) = (f32::from(step) / 12.0, if step % 2 == 0 { 0.9 } else { 0.55 });
        corner(Vec2::from_angle(time * 0.2 - turn * TAU) * reach, hue(turn).extend(1.0).into())
    });
    let fan = State { topology: Topology::TRIANGLEFAN, ..State::solid(left.fit(1.0), Image::White) };
    canvas.draw_d3d9(fan, &[], std::iter::once(corner(Vec2::ZERO, GOLD)).chain(rim));
    canvas.caption(left, "fan");
    let ring = Mesh::torus(48, 1.0).moved(tumble(Vec3::ZERO, 1.0, time));
    canvas.draw_d3d9(State::solid(right, Image::White), values, ring.shaded(front_camera(right, 3.9), TEAL));
    canvas.caption(right, "FILLMODE");
}
