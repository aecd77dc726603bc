//! Draws with Direct3D 9's state.

use d3dstate::d3d::{D3d9Format, DeviceType, ResourceType, Usage};
use d3dstate::d3d9::{self, PrimitiveType as P, RenderStateType as R, SamplerStateType as S, Vendor, Version};
use d3dstate::{Adapters, Attachment, Attachments, Feature as F, Result, VulkanFeatures as V};

use super::depth::D16_STEP;
use super::lines::{SLANTED, aliased_mask};
use super::rasterizer::SKEWED;
use super::{Case, Comparison, Drawn, Undrawn};
use crate::check::model::d3d9::{self as model, Values};
use crate::check::model::draw::{Format, Sample, model_draw};
use crate::check::rig::*;

pub(super) const CASES: &[Case] = &[
    Case::new(F::Coverage, "d3d9_half_pixel", half_pixel),
    Case::new(F::CenterSampling, "d3d9_triangle", centered_triangle).admitted_if(|gpu| !gpu.emulates()),
    Case::new(F::DepthBiasUnorm, "d3d9", |gpu| bias(gpu, D16)),
    Case::new(F::DepthBiasD24OnFloat, "d3d9", |gpu| bias(gpu, D24S8_ON_FLOAT)),
    Case::new(F::TriangleFan, "flat_shaded", fan),
    Case::new(F::PointFill, "vertices_and_culling", point_fill).showing(DriverBug::PointFillCullsBackwards),
    Case::new(F::LastPixel, "off", |gpu| last_pixel(gpu, false)).admitted_if(|gpu| !gpu.has(V::BRESENHAM_LINES)),
    Case::new(F::LastPixel, "on", |gpu| last_pixel(gpu, true)).admitted(),
    Case::new(F::CubeFaces, "middle_of_a_face", |gpu| cube_faces(gpu, 0.0)),
    Case::new(F::CubeFaces, "near_an_edge", |gpu| cube_faces(gpu, 0.95)).admitted(),
    Case::new(F::DepthBounds, "stored_depth", depth_bounds).showing(DriverBug::DepthBoundsWithWrites),
];

const CULLING_NOTHING: (R, u32) = (R::CULLMODE, 1);
const CLOCKWISE: [(usize, usize); 3] = [(8, 8), (40, 8), (8, 40)];
const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];

/// The colour of each sample after these triangles, by the model.
fn modelled(nine: &Nine<'_>, states: &[(R, u32)], triangles: &[[Vertex; 3]]) -> Vec<[f32; 4]> {
    let values: Values = states.iter().chain([&CULLING_NOTHING]).map(|&(state, value)| (state.0, value)).collect();
    let count = nine.scene.attachments.samples;
    let draw = model::draw(&values, nine.state.viewport(), nine.state.scissor_rect(), count, triangles.into());
    let clear = Sample { color: [0.0; 4], depth: 1.0, stencil: 0, exact: true, undecided: false, touched: false };
    let mut samples = vec![clear; SIDE * SIDE * count as usize];
    model_draw(&draw, &Format { view: None, step: 0.0, tolerance: 0.0, stencil: false }, count as usize, &mut samples);
    samples.iter().map(|sample| sample.color).collect()
}

/// Draws a triangle with the first states, and compares it with the model of each list of states.
fn skewed<const N: usize>(gpu: &Gpu, count: u32, models: [&[(R, u32)]; N]) -> [Comparison; N] {
    let (vertices, mut nine) = (triangle(SKEWED, 0.5, RED), Nine::new(gpu, multisampled(RGBA8, None, count)));
    let picture = nine.set(models[0]).triangles(&vertices).finish();
    models.map(|states| {
        let (colors, count) = (modelled(&nine, states, &[vertices]), picture.samples);
        let expected = |x, y, sample| Some(colors[(y * SIDE + x) * count + sample] == RED);
        Comparison::of_masks(count, expected, |x, y| picture.mask(x, y))
    })
}

fn half_pixel(gpu: &Gpu) -> Drawn {
    let [seen] = skewed(gpu, 1, [&[]]);
    Ok(seen)
}

fn centered_triangle(gpu: &Gpu) -> Drawn {
    let [seen, multisampled] = skewed(gpu, 4, [&[(R::MULTISAMPLEANTIALIAS, 0)], &[]]);
    Ok(seen.or_like("a multisampled triangle", &multisampled))
}

fn bias(gpu: &Gpu, view: Option<Attachment>) -> Drawn {
    let sheets = [(0.75, -0.125_f32), (0.0625, 0.01)];
    let pairs = sheets.map(|(z, bias)| {
        let mut nine = Nine::new(gpu, Attachments::new(RGBA8, view));
        let picture = nine.set(&[(R::DEPTHBIAS, bias.to_bits())]).fill(z, WHITE).finish();
        (f64::from(z + bias) / D16_STEP, picture.depth(30, 30) / D16_STEP)
    });
    Ok(Comparison::of_numbers(pairs, "steps of D16", 2.0))
}

/// A triangle has the colour of its first vertex that is not the hub.
fn fan(gpu: &Gpu) -> Drawn {
    let corners = [(8.0, 8.0, WHITE), (50.0, 12.0, RED), (44.0, 50.0, GREEN), (6.0, 40.0, WHITE)];
    let fan @ [hub, first, second, third] = corners.map(|(x, y, color)| at(x, y, 0.5, color));
    let mut nine = Nine::new(gpu, Attachments::new(RGBA8, None));
    nine.try_draw(Shaders::COLOR, P::TRIANGLEFAN, &fan)?;
    let expected = modelled(&nine, &[], &[[first, second, hub], [second, third, hub]]);
    Ok(Comparison::of_colors(&expected, &nine.finish().colors[0], 0.0))
}

/// A clockwise triangle, and a counter-clockwise one that is to be culled.
pub fn draw_point_fill(gpu: &Gpu) -> Result<Picture> {
    let both = [CLOCKWISE, [(50, 50), (50, 60), (60, 50)]].concat();
    let vertices: Vec<_> = both.iter().map(|&(x, y)| at(x as f32, y as f32, 0.5, WHITE)).collect();
    let mut nine = Nine::new(gpu, Attachments::new(RGBA8, None));
    nine.set(&[(R::FILLMODE, 1), (R::CULLMODE, 3)]).try_draw(Shaders::COLOR, P::TRIANGLELIST, &vertices)?;
    Ok(nine.finish())
}

fn point_fill(gpu: &Gpu) -> Drawn {
    Ok(Comparison::of_pixels(&draw_point_fill(gpu)?, &CLOCKWISE))
}

fn last_pixel(gpu: &Gpu, on: bool) -> Drawn {
    let mut nine = Nine::new(gpu, Attachments::new(RGBA8, None));
    nine.set(&[(R::LASTPIXEL, on.into())]).draw(P::LINELIST, &SLANTED.map(|[x, y]| at(x - 0.5, y - 0.5, 0.5, WHITE)));
    let last = |x, y| u32::from(on && [x, y] == SLANTED[1].map(|centre| centre as usize));
    let picture = nine.finish();
    let seen = Comparison::of_coverage(&picture, |x, y| aliased_mask(&[SLANTED], x, y) | last(x, y));
    if !gpu.has(V::BRESENHAM_LINES) {
        return Ok(seen.or_within_a_pixel());
    }
    let shorter = Comparison::of_coverage(&picture, |x, y| aliased_mask(&[SLANTED], x, y));
    Ok(seen.or_like("the line without its last pixel", &shorter))
}

/// Filters a red face at `z` of the way to a black one, with address modes that a cube map ignores.
pub fn read_cube(gpu: &Gpu, z: f32) -> Result<[f32; 4]> {
    let (black, mut texture) = ([0.0, 0.0, 0.0, 1.0], d3d9::Texture::new(D3d9Format::A8R8G8B8));
    texture.kind = ResourceType::CUBETEXTURE;
    let cube = gpu.cube([RED, black, black, black, black, black]);
    let mut nine = Nine::new(gpu, Attachments::new(RGBA32F, None));
    for (state, value) in [(S::MAGFILTER, 2), (S::ADDRESSU, 4), (S::ADDRESSV, 4)] {
        nine.state.set_sampler_state(0, state, value);
    }
    nine.state.set_texture(0, Some(&texture))?;
    let sampler = nine.scene.context.d3d9_vk_sampler(&nine.state, 0)?;
    nine.scene.bind_vk_sampler(&cube, sampler);
    nine.try_draw(Shaders::CUBE, P::TRIANGLELIST, &pixel_quad(0, [1.0, 0.0, z, 0.0]))?;
    Ok(nine.finish().color(0, 0))
}

fn cube_faces(gpu: &Gpu, z: f32) -> Drawn {
    let seen = Comparison::of_colors(&[RED], &[read_cube(gpu, z)?], 1.0);
    let is_mixed = |_, _, [red, rest @ ..]: [f64; 4]| red >= 127.0 && rest == [0.0, 0.0, 255.0];
    Ok(seen.or_where("up to half of the next face", is_mixed))
}

/// The stored depth rises in four bands, of which the middle two are within the bounds.
fn depth_bounds(gpu: &Gpu) -> Drawn {
    let (mut adapters, code) = (Adapters::new(vec![gpu.adapter().clone()]), D3d9Format::NVDB);
    adapters.set_vendor(Vendor::NVIDIA);
    let answer = adapters.check_device_format(
        0,
        DeviceType::HAL,
        D3d9Format::X8R8G8B8,
        Usage::NONE,
        ResourceType::SURFACE,
        code,
    );
    if !answer.succeeded() || !gpu.has(V::DEPTH_BOUNDS) {
        return Err(Undrawn::NotOffered);
    }
    let mut nine = Nine::of(gpu.scene(Attachments::new(RGBA8, D16)), Version::D3d9, Vendor::NVIDIA);
    for x in [0.0, 16.0, 32.0, 48.0] {
        nine.triangles(&rectangle([x, 0.0, x + 16.0, 64.0], (x + 8.0) / 64.0, [0.0; 4]));
    }
    let [low, high] = [0.25, 0.75].map(f32::to_bits);
    nine.set(&[(R::ZFUNC, 8), (R::ADAPTIVETESS_X, code.0), (R::ADAPTIVETESS_Z, low), (R::ADAPTIVETESS_W, high)]);
    Ok(Comparison::of_coverage(&nine.fill(0.9, WHITE).finish(), |x, _| (16..48).contains(&x).into()))
}
