//! The panels of sampler state.

use d3dstate::d3d::*;
use glam::{Vec3, vec3};

use super::PALE;
use crate::demo::canvas::{Area, Canvas, Color, State, WHITE, WHOLE_IMAGE, WHOLE_VIEWPORT, quad};
use crate::demo::images::Image;
use crate::demo::mesh::{Mesh, camera};

/// One floor that recedes to the horizon, cut by scissors into a strip for each sampler.
fn strips(
    canvas: &mut Canvas,
    area: Area,
    time: f32,
    (image, color): (Image, Color),
    samplers: &[(SamplerDesc, String)],
) {
    let eye = vec3(0.0, 1.0, time * 0.5 % 2.0);
    let camera = camera(eye, eye + Vec3::Z - Vec3::Y * 0.33, area.aspect(), [0.2, 200.0]);
    let rasterizer = RasterizerDesc2 { scissor_enable: Bool::TRUE, ..Default::default() };
    for (index, (sampler, caption)) in samplers.iter().enumerate() {
        let scissor = area.cell(index, [samplers.len(), 1]).inset([index.min(1) as f32 * 2.0, 0.0, 0.0, 0.0]);
        canvas.draw(
            State { sampler: *sampler, rasterizer, scissor, ..State::solid(area, image) },
            Mesh::floor(60.0, 60.0).shaded(camera, color),
        );
        canvas.caption(scissor, caption);
    }
}

pub fn filters(canvas: &mut Canvas, area: Area, time: f32, desc: &SamplerDesc) {
    let with =
        |filter, max_anisotropy, caption: &str| (SamplerDesc { filter, max_anisotropy, ..*desc }, caption.into());
    let caption = if desc.filter == Filter::ANISOTROPIC {
        format!("{}x aniso", desc.max_anisotropy)
    } else {
        format!("{:?}", desc.filter)
    };
    let samplers = [
        with(Filter::MIN_MAG_MIP_POINT, 1, "point"),
        with(Filter::MIN_MAG_MIP_LINEAR, 1, "linear"),
        with(Filter::ANISOTROPIC, 4, "4x aniso"),
        (*desc, caption),
    ];
    strips(canvas, area, time, (Image::Tiles, PALE), &samplers);
}

pub fn levels(canvas: &mut Canvas, area: Area, time: f32, desc: &SamplerDesc) {
    let plain = SamplerDesc { mip_lod_bias: 0.0, min_lod: 0.0, max_lod: f32::MAX, ..*desc };
    let samplers = [
        (SamplerDesc { filter: Filter::MIN_MAG_LINEAR_MIP_POINT, ..plain }, "mip point".into()),
        (SamplerDesc { min_lod: 2.0, ..plain }, "MinLOD 2".into()),
        (*desc, format!("bias {}, max {}", desc.mip_lod_bias, desc.max_lod.clamp(0.0, 7.0))),
    ];
    strips(canvas, area, time, (Image::Levels, WHITE), &samplers);
}

pub fn address_modes(canvas: &mut Canvas, area: Area, time: f32, desc: &SamplerDesc) {
    let with = |mode| SamplerDesc { address_u: mode, address_v: mode, ..*desc };
    let modes = [
        TextureAddressMode::WRAP,
        TextureAddressMode::MIRROR,
        TextureAddressMode::CLAMP,
        TextureAddressMode::MIRROR_ONCE,
    ];
    let reach = 1.7 + 0.25 * (time * 0.8).sin();
    let cell = |index| area.cell(index, [3, 2]).inset([2.0; 4]);
    canvas.show(cell(0), Image::Emblem, WHOLE_IMAGE);
    canvas.caption(cell(0), "texture");
    for (index, sampler) in (1..).zip(modes.map(with).into_iter().chain([*desc])) {
        let coordinates = [0.2 - reach, 0.2 - reach, 0.2 + reach, 0.2 + reach];
        canvas.draw(
            State { sampler, ..State::flat(cell(index), Image::Emblem) },
            quad(WHOLE_VIEWPORT, coordinates, WHITE),
        );
        canvas.caption(cell(index), format!("{:?}", sampler.address_u));
    }
}

/// `gpu::wall` draws the tiles, as its samplers live on a device of their own.
pub fn wall(canvas: &mut Canvas, area: Area, _: f32, desc: &SamplerDesc) {
    canvas.wall = canvas.panel.map(|panel| (panel, *desc));
    let smooth = State { sampler: Default::default(), ..State::flat(area, Image::Wall) };
    canvas.draw(smooth, quad(WHOLE_VIEWPORT, WHOLE_IMAGE, WHITE));
}
