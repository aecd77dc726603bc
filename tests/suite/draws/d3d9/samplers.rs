use d3dstate::ash::vk;
use d3dstate::d3d::D3d9Format as F;
use d3dstate::d3d9::{self, PrimitiveType, SamplerStateType as S};
use d3dstate::{Attachments, Feature, Fidelity, VulkanFeatures};
use fastrand::Rng;

use crate::check::model::d3d9::{self as model, Values};
use crate::check::model::sampler::sample;
use crate::check::scenes::d3d9::read_cube;
use crate::check::scenes::samplers::{numbered_levels, places, random_texture};
use crate::draws::random::pick;
use crate::support::*;

struct Reading<'a> {
    gpu: &'a Gpu,
    shaders: Shaders,
    image: Texture,
    stated: d3d9::Texture,
}

impl<'a> Reading<'a> {
    fn new(gpu: &'a Gpu, image: Texture, format: F) -> Self {
        Self { gpu, shaders: Shaders::TEXTURE, image, stated: d3d9::Texture::new(format) }
    }

    fn fetch(&self, states: &[(S, u32)], places: &[[f32; 4]]) -> Vec<[f32; 4]> {
        let mut nine = Nine::new(self.gpu, Attachments::new(RGBA32F, None));
        states.iter().for_each(|&(state, value)| nine.state.set_sampler_state(3, state, value));
        nine.state.set_texture(3, Some(&self.stated)).unwrap();
        let sampler = nine.scene.context.d3d9_vk_sampler(&nine.state, 3).unwrap();
        nine.scene.bind_vk_sampler(&self.image, sampler);
        let quads: Vec<_> = places.iter().enumerate().flat_map(|(index, &place)| pixel_quad(index, place)).collect();
        nine.try_draw(self.shaders, PrimitiveType::TRIANGLELIST, &quads).unwrap();
        nine.finish().colors[0][..places.len()].into()
    }

    fn red(&self, states: &[(S, u32)], place: [f32; 4]) -> f32 {
        self.fetch(states, &[place])[0][0]
    }
}

#[test]
fn random_sampler_states_match_the_model() {
    let (gpu, rng) = (Gpu::new(), &mut Rng::with_seed(9));
    let (image, levels) = random_texture(&gpu, rng);
    let reading = Reading::new(&gpu, image, F::A8B8G8R8);
    for _ in 0..30 {
        let mut values: Values = (1..=13).map(|state| (state, rng.u32(..))).collect();
        values.extend([1, 2].map(|axis| (axis, pick(rng, &[0, 1, 2, 3, 4, 4, 5, 6, 0x103]))));
        values.extend([5, 6, 7].map(|filter| (filter, pick(rng, &[0, 0, 1, 1, 2, 3, 6, u32::MAX]))));
        values.insert(S::MIPMAPLODBIAS.0, pick(rng, &[0.0, -1.0, 0.5, f32::NAN]).to_bits());
        values.insert(S::MAXMIPLEVEL.0, pick(rng, &[0, 0, 0, 1, 2, 9, u32::MAX]));
        values.extend([(S::MAXANISOTROPY.0, rng.u32(..2)), (S::SRGBTEXTURE.0, rng.u32(..) & !1)]);
        if !gpu.has(VulkanFeatures::CUSTOM_BORDER_COLOR) {
            values.insert(S::BORDERCOLOR.0, pick(rng, &[0, 0xff00_0000, u32::MAX]));
        }
        let (states, places): (Vec<_>, _) =
            (values.iter().map(|(&state, &value)| (S(state), value)).collect(), places(rng));
        for (actual, &place) in reading.fetch(&states, &places).into_iter().zip(&places) {
            let expected = sample(&model::sampler(&values), &levels, place);
            let near = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 0.01);
            assert!(near, "{actual:?}, not {expected:?}, at {place:?} with {states:?}");
        }
    }
}

#[test]
fn without_a_mip_filter_only_the_top_level_is_read_and_minifying_keeps_its_own_filter() {
    let gpu = Gpu::new();
    let levels = Reading::new(&gpu, numbered_levels(&gpu), F::A32B32G32R32F);
    assert_eq!(levels.red(&[(S::MAXMIPLEVEL, 2), (S::MIPMAPLODBIAS, 3_f32.to_bits())], [0.5, 0.5, 4.0, 0.0]), 0.0);
    let edge = Reading::new(&gpu, gpu.texture(vk::Format::R8G8B8A8_UNORM, &[vec![0, !0_u32, 0, !0]]), F::A8B8G8R8);
    let reds = [-1.0, 2.0].map(|lod| edge.red(&[(S::MINFILTER, 2)], [0.375, 0.25, lod, 0.0]));
    assert_near(reds, [0.0, 0.25], 0.01);
}

#[test]
fn maxmiplevel_is_the_finest_level_and_the_larger_of_it_and_setlod_wins() {
    let gpu = Gpu::new();
    let image = numbered_levels(&gpu);
    for (max_mip_level, lod, mip_filter, asked, level) in [
        (2, 0, 1, 0.0, 2.0),
        (2, 0, 1, 4.0, 4.0),
        (99, 0, 1, 0.0, 5.0),
        (3, 1, 1, 0.0, 3.0),
        (1, 2, 1, 0.0, 2.0),
        (4, 2, 0, 0.0, 2.0),
    ] {
        let range = vk::ImageSubresourceRange { base_mip_level: lod, level_count: 6 - lod, ..image.range };
        let view = d3dstate::TextureView::new(image.format, Default::default());
        let mut reading = Reading::new(&gpu, gpu.viewed(&Texture { range, ..image }, &view), F::A32B32G32R32F);
        reading.stated.lod = lod;
        let states = [(S::MAXMIPLEVEL, max_mip_level), (S::MIPFILTER, mip_filter)];
        assert_eq!(reading.red(&states, [0.5, 0.5, asked, 0.0]), level, "{states:?}, SetLOD {lod}");
    }
}

#[test]
fn a_shadow_format_is_always_compared_less_or_equal_and_filtered_as_set() {
    let gpu = Gpu::new();
    let image = gpu.texture(vk::Format::D16_UNORM, &[vec![0, u16::MAX, 0, u16::MAX]]);
    let shadow = Reading { shaders: Shaders::SHADOW, ..Reading::new(&gpu, image, F::D16) };
    let reds = [(0.25, 0.0), (0.25, 0.5), (0.75, 0.5), (0.75, 1.0)].map(|(u, z)| shadow.red(&[], [u, 0.25, 0.0, z]));
    assert_eq!(reds, [1.0, 0.0, 1.0, 1.0]);
    assert_near([shadow.red(&[(S::MAGFILTER, 2)], [0.375, 0.25, 0.0, 0.5])], [0.25], 0.01);
    assert_eq!(Reading::new(&gpu, image, F::DF16).red(&[], [0.75, 0.25, 0.0, 0.0]), 1.0);
}

#[test]
fn a_cube_map_is_not_filtered_across_faces_whatever_its_address_modes() {
    let gpu = Gpu::new();
    let red = read_cube(&gpu, 0.95).unwrap()[0];
    assert_eq!(red > 0.99, gpu.fidelity_of(Feature::CubeFaces) == Fidelity::Exact, "{red}");
}

#[test]
fn a_border_follows_the_swizzle_of_the_format() {
    let gpu = Gpu::new();
    let (r, g) = (vk::ComponentSwizzle::R, vk::ComponentSwizzle::G);
    let view = d3dstate::TextureView::new(vk::Format::R8G8_UNORM, vk::ComponentMapping { r, g: r, b: r, a: g });
    let image = gpu.viewed(&gpu.texture(view.format, &[vec![0_u16; 4]]), &view);
    let states = [(S::ADDRESSU, 4), (S::BORDERCOLOR, 0x6633_3333)];
    let border = Reading::new(&gpu, image, F::A8L8).fetch(&states, &[[-2.0, 0.5, 0.0, 0.0]])[0];
    let exact = gpu.fidelity_of(Feature::BorderColor) == Fidelity::Exact;
    assert_near(border, if exact { [0.2, 0.2, 0.2, 0.4] } else { [0.0; 4] }, 0.003);
}

#[test]
fn a_bias_that_changes_at_every_draw_keeps_a_bounded_number_of_samplers() {
    let (gpu, rng) = (Gpu::new(), &mut Rng::with_seed(10));
    let mut nine = Nine::new(&gpu, Attachments::new(RGBA8, None));
    nine.state.set_sampler_state(0, S::MIPFILTER, 2);
    let mut ask = |nine: &mut Nine<'_>, bias: fn(&mut Rng) -> u32| {
        for _ in 0..200 {
            nine.state.set_sampler_state(0, S::MIPMAPLODBIAS, bias(rng));
            nine.scene.context.d3d9_vk_sampler(&nine.state, 0).unwrap();
        }
        nine.finish();
        nine.scene.begin();
        gpu.counters().vk_samplers
    };
    assert_eq!(ask(&mut nine, |rng| f32::NAN.to_bits() | rng.u32(..)), 1);
    let most = (0..25).map(|_| ask(&mut nine, |rng| (rng.f32() * 30.0 - 15.0).to_bits())).max().unwrap();
    assert!((512..=1024 + 200).contains(&most), "{most} samplers");
    assert_eq!(gpu.counters().samplers.created, 0);
}
