//! Seeded random states, junk included, against the CPU model and against Direct3D 11's.

use d3dstate::d3d::Blend;
use d3dstate::d3d9::{self, PrimitiveType, RenderStateType as R, Vendor, Version};
use d3dstate::{Feature, Fidelity};
use fastrand::Rng;

use crate::check::model::d3d9::{self as model, Values};
use crate::check::model::draw::{Draw, Format};
use crate::check::model::raster::Triangle;
use crate::draws::random::{FORMAT_D16, avoid_known_errors, check, d24, draw_with_d3d11, pick, random_draw};
use crate::support::*;

/// Mostly a value from 1 to `last`. Numbers above that count as `last`, up to `weighted`.
fn value(rng: &mut Rng, last: u32, weighted: u32) -> u32 {
    let junk = [0, last + 1, 0x100 + last, u32::MAX, rng.u32(..)];
    if rng.u8(..12) == 0 { pick(rng, &junk) } else { rng.u32(1..=weighted).min(last) }
}

fn random_values(rng: &mut Rng, biased: bool) -> Values {
    // First junk in every state that no draw reads.
    let mut values: Values = (7..210).map(|state| (state, rng.u32(..))).collect();
    let mut set =
        |states: &[R], value: fn(&mut Rng) -> u32| values.extend(states.iter().map(|state| (state.0, value(rng))));
    set(&[R::ZENABLE, R::ZWRITEENABLE, R::STENCILENABLE, R::ALPHABLENDENABLE], |rng| pick(rng, &[0, 1, 1, 2, 1 << 31]));
    set(&[R::TWOSIDEDSTENCILMODE, R::SEPARATEALPHABLENDENABLE], |rng| pick(rng, &[0, 0, 1, 256]));
    set(&[R::SCISSORTESTENABLE], |rng| pick(rng, &[0, 0, 7]));
    set(&[R::MULTISAMPLEANTIALIAS], |rng| pick(rng, &[0, 1, 1, 4]));
    set(&[R::FILLMODE], |rng| pick(rng, &[3, 3, 0, 4, 0x101]));
    set(&[R::CULLMODE], |rng| pick(rng, &[0, 1, 1, 2, 3, 4, 0x102]));
    set(&[R::ZFUNC, R::STENCILFUNC, R::CCW_STENCILFUNC], |rng| value(rng, 8, 14));
    set(&[R::STENCILFAIL, R::STENCILZFAIL, R::STENCILPASS], |rng| value(rng, 8, 8));
    set(&[R::CCW_STENCILFAIL, R::CCW_STENCILZFAIL, R::CCW_STENCILPASS], |rng| value(rng, 8, 8));
    set(&[R::SRCBLEND, R::DESTBLEND, R::SRCBLENDALPHA, R::DESTBLENDALPHA], |rng| value(rng, 17, 17));
    set(&[R::BLENDOP, R::BLENDOPALPHA], |rng| value(rng, 5, 5));
    set(&[R::STENCILMASK, R::STENCILWRITEMASK, R::COLORWRITEENABLE, R::MULTISAMPLEMASK], |rng| {
        rng.u32(..) | pick(rng, &[0, 255])
    });
    if biased {
        set(&[R::DEPTHBIAS], |rng| (rng.f32() * 0.02 - 0.01).to_bits());
        set(&[R::SLOPESCALEDEPTHBIAS], |rng| pick(rng, &[0.0, 0.25, -0.125, f32::NAN]).to_bits());
    } else {
        set(&[R::DEPTHBIAS, R::SLOPESCALEDEPTHBIAS], |rng| pick(rng, &[0.0, -0.0, f32::NAN]).to_bits());
    }
    values
}

/// Makes one draw, and gives it in the model's terms.
fn draw_at_random(scene: &mut Scene<'_>, rng: &mut Rng, format: &Format, biased: bool) -> Draw {
    let (gpu, samples) = (scene.gpu, scene.attachments.samples);
    // Direct3D 9 always clips, which the model does only for whole triangles.
    let clipped =
        |draw: &Draw| draw.rasterizer.depth_clip_enable.is_true() && (draw.rasterizer.depth_bias != 0 || !biased);
    let mut shapes = std::iter::repeat_with(|| random_draw(rng, false, 1000)).find(clipped).unwrap();
    let mut values = random_values(rng, biased);
    // The depth of a sliver is too steep for a float to hold it to the model's tolerance.
    shapes.triangles.retain(|corners| Triangle::new(corners.map(|vertex| vertex[0]), &shapes.viewport).slope() < 1.0);
    avoid_known_errors(gpu, format, samples, &mut shapes);
    if samples > 1 && gpu.has_bug(DriverBug::MultisampleScissorShifted) {
        values.insert(R::SCISSORTESTENABLE.0, 0);
    }
    if samples > 1 && gpu.fidelity_of(Feature::CenterSampling) > Fidelity::Emulated {
        values.insert(R::MULTISAMPLEANTIALIAS.0, 1);
    }
    let area = shapes.viewport;
    let [x, y, width, height] = [area.top_left_x, area.top_left_y, area.width, area.height].map(|side| side as u32);
    let viewport = d3d9::Viewport { x, y, width, height, min_z: area.min_depth, max_z: area.max_depth };

    let mut state = gpu.create_d3d9_state(&Default::default());
    state.set_render_target(&Nine::target(samples));
    state.set_viewport(&viewport).unwrap();
    state.set_scissor_rect(&shapes.scissor);
    values.iter().for_each(|(&number, &value)| _ = state.set_render_state(R(number), value));
    scene.context.set_d3d9_state(&state, PrimitiveType::TRIANGLELIST).unwrap();
    scene.draw(Shaders::COLOR, shapes.triangles.as_flattened());
    model::draw(&values, viewport, shapes.scissor, samples, shapes.triangles)
}

fn draw_either(scene: &mut Scene<'_>, rng: &mut Rng, format: &Format, _: u64) -> Draw {
    let biased = rng.bool();
    draw_at_random(scene, rng, format, biased)
}

#[test]
fn random_states_on_d24s8_match_the_model() {
    check(300..324, 1, |gpu| d24(gpu.d24s8()), draw_either);
}

#[test]
fn random_states_on_d16_match_the_model() {
    check(400..408, 1, |_| FORMAT_D16, draw_either);
}

#[test]
fn random_states_at_4x_match_the_model() {
    check(500..510, 4, |gpu| d24(gpu.d24s8()), draw_either);
}

#[test]
fn a_state_that_direct3d_11_has_too_gives_the_same_pixels() {
    let gpu = Gpu::new();
    let (format, mut drawn) = (d24(gpu.d24s8()), 0);
    for seed in 600..608 {
        let scene = || gpu.scene_cleared_to(multisampled(RGBA16, format.view, 1), [0.5; 4], 0.53, 1);
        let (mut nine, mut eleven, rng) = (scene(), scene(), &mut Rng::with_seed(seed));
        for _ in 0..4 {
            let mut draw = draw_at_random(&mut nine, rng, &format, false);
            // Direct3D 11 wants a factor of alpha by its own name.
            for factor in [&mut draw.blend.src_blend_alpha, &mut draw.blend.dest_blend_alpha] {
                *factor = Blend(match factor.0 {
                    3 | 4 => factor.0 + 2,
                    9 | 10 => factor.0 - 2,
                    same => same,
                });
            }
            draw_with_d3d11(&mut eleven, &draw, Shaders::COLOR);
        }
        let (nine, eleven) = (nine.finish(), eleven.finish());
        assert!(
            nine.colors == eleven.colors && nine.depths == eleven.depths && nine.stencils == eleven.stencils,
            "seed {seed}"
        );
        drawn += nine.colors[0].iter().filter(|&&color| color != nine.color(63, 63)).count();
    }
    assert!(drawn > 2000, "{drawn} pixels");
}

#[test]
fn junk_in_every_state_draws_without_a_validation_message() {
    let gpu = Gpu::new();
    let codes = [b"ATOC", b"NVDB", b"A2M1"].map(|code| u32::from_le_bytes(*code));
    let floats = [f32::NAN, f32::INFINITY, f32::MIN, -1.0, 0.5, 1e-40].map(f32::to_bits);
    for (seed, (_, vendor)) in (0..).zip(Vendor::NAMED) {
        let (rng, attachments) =
            (&mut Rng::with_seed(seed), multisampled(RGBA8, gpu.d24s8(), 1 + 3 * (seed as u32 % 2)));
        let mut nine = Nine::of(gpu.scene(attachments), Version::D3d9, *vendor);
        for _ in 0..12 {
            let mut junk = || {
                let kinds = [rng.u32(..), rng.u32(..20), rng.u32(..4), pick(rng, &codes), pick(rng, &floats)];
                pick(rng, &kinds)
            };
            (0..300).for_each(|number| _ = nine.state.set_render_state(R(number), junk()));
            let [x, y, width, height, min_z, max_z] = [(); 6].map(|()| junk());
            let [min_z, max_z] = [min_z, max_z].map(f32::from_bits);
            nine.state.set_viewport(&d3d9::Viewport { x, y, width, height, min_z, max_z }).unwrap();
            let primitive = PrimitiveType(rng.u32(1..=6));
            nine.draw(primitive, &rectangle([0.0, 0.0, 64.0, 64.0], 0.5, WHITE));
        }
        nine.state.reset(&Nine::target(attachments.samples), false);
        assert_eq!(nine.fill(0.5, RED).finish().color(30, 30), RED);
    }
}
