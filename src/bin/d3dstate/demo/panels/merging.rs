//! The panels of depth-stencil and blend state.

use std::f32::consts::TAU;

use d3dstate::d3d::*;
use glam::{Mat4, Vec2, Vec3, vec3};

use super::{CORAL, GOLD, TEAL, VIOLET, front_camera};
use crate::demo::canvas::{Area, Canvas, State, WHITE, WHOLE_IMAGE, WHOLE_VIEWPORT, blending, quad};
use crate::demo::images::Image;
use crate::demo::mesh::{Mesh, camera, tumble};

pub fn depth(canvas: &mut Canvas, area: Area, time: f32, desc: &DepthStencilDesc) {
    let (camera, state) =
        (front_camera(area, 5.2), |image| State { depth_stencil: *desc, ..State::solid(area, image) });
    canvas
        .draw(state(Image::Emblem), Mesh::cube().moved(tumble(vec3(-0.6, 0.0, 0.0), 1.0, time)).shaded(camera, WHITE));
    canvas.draw(
        state(Image::Tiles),
        Mesh::torus(28, 1.0).moved(tumble(vec3(0.8, 0.0, 0.0), 1.2, 0.4 - time * 0.2)).shaded(camera, TEAL),
    );
}

pub fn mirror(canvas: &mut Canvas, area: Area, time: f32, desc: &DepthStencilDesc) {
    let camera = camera(vec3(0.0, 2.6, -6.2), vec3(0.0, 0.35, 0.0), area.aspect(), [0.5, 40.0]);
    let glass = Mesh::floor(1.9, 1.0).moved(Mat4::from_rotation_y(0.5 + time * 0.15));
    let ring = Mesh::torus(28, 1.0).moved(tumble(vec3(-0.6, 1.25, -0.3), 0.8, time * 0.5));
    let cube = Mesh::cube().moved(tumble(vec3(1.3, 0.9, -0.6), 0.45, time));
    let solid = State { stencil_reference: 1, ..State::solid(area, Image::Tiles) };

    // The mirror marks its pixels, the reflection is drawn only there, and then the glass is laid over it.
    let face = DepthStencilOpDesc { stencil_pass_op: StencilOp::REPLACE, ..Default::default() };
    let mark = DepthStencilDesc {
        depth_enable: Bool::FALSE,
        stencil_enable: Bool::TRUE,
        front_face: face,
        ..Default::default()
    };
    canvas.draw(
        State { depth_stencil: mark, image: Image::White, ..solid },
        glass.shaded(camera, [0.1, 0.14, 0.24, 1.0]),
    );
    let reversed = RasterizerDesc2 { front_counter_clockwise: Bool::TRUE, ..Default::default() };
    let reflected = camera * Mat4::from_scale(vec3(1.0, -1.0, 1.0));
    let objects = |camera| ring.shaded(camera, CORAL).chain(cube.shaded(camera, GOLD));
    canvas.draw(State { depth_stencil: *desc, rasterizer: reversed, ..solid }, objects(reflected));
    canvas.draw(State::flat(area, Image::White), glass.shaded(camera, [0.3, 0.45, 0.8, 0.4]));
    canvas.draw(solid, objects(camera));
}

pub fn blend(canvas: &mut Canvas, area: Area, time: f32, desc: &BlendDesc1) {
    let modes = [
        (blending(Blend::ONE, Blend::INV_SRC_ALPHA, BlendOp::ADD), "alpha"),
        (blending(Blend::ONE, Blend::ONE, BlendOp::ADD), "add"),
        (blending(Blend::DEST_COLOR, Blend::INV_SRC_ALPHA, BlendOp::ADD), "multiply"),
        (blending(Blend::ONE, Blend::ONE, BlendOp::REV_SUBTRACT), "subtract"),
        (blending(Blend::ONE, Blend::ONE, BlendOp::MAX), "max"),
        (*desc, "editable"),
    ];
    for (index, (blend, caption)) in modes.into_iter().enumerate() {
        let cell = area.cell(index, [3, 2]).inset([2.0; 4]);
        let gray = if matches!(caption, "multiply" | "subtract") { 1.0 } else { 0.25 };
        canvas.draw(State::flat(cell, Image::Tiles), quad(WHOLE_VIEWPORT, WHOLE_IMAGE, [gray, gray, gray, 1.0]));
        let discs = (0..).zip([CORAL, TEAL, VIOLET]).flat_map(|(disc, color): (u8, _)| {
            let center = Vec2::from_angle(time * 0.7 + f32::from(disc) * TAU / 3.0) * 0.36;
            // The colour is premultiplied by alpha, as the texture is.
            let color = (Vec3::from_slice(&color).powf(2.0).extend(1.0) * 0.8).into();
            quad([center.x - 0.58, center.y + 0.58, center.x + 0.58, center.y - 0.58], WHOLE_IMAGE, color)
        });
        canvas.draw(State { blend, ..State::flat(cell.fit(1.0), Image::Disc) }, discs);
        canvas.caption(cell, caption);
    }
}
