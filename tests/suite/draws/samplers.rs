//! Samplers against the CPU model, within 1/100 of full scale: drivers filter with 8 bits of fraction.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Feature, Fidelity, VulkanFeatures};
use fastrand::Rng;

use crate::check::model::sampler::sample;
use crate::check::scenes::samplers::*;
use crate::support::descs::*;
use crate::support::*;

fn fetch(
    gpu: &Gpu,
    shaders: Shaders,
    texture: &Texture,
    desc: Option<&SamplerDesc>,
    places: &[[f32; 4]],
) -> Vec<[f32; 4]> {
    try_fetch(gpu, shaders, texture, desc, places).unwrap()
}

fn random_sampler(gpu: &Gpu, rng: &mut Rng, reduction: u32) -> SamplerDesc {
    let [address_u, address_v] = [(); 2].map(|()| TextureAddressMode(rng.u32(1..=5)));
    let [min_lod, max_lod] =
        [-f32::MAX, f32::MAX].map(|open| if rng.bool() { open } else { rng.i32(0..3) as f32 + 0.25 });
    let custom = gpu.has(VulkanFeatures::CUSTOM_BORDER_COLOR) && rng.bool();
    SamplerDesc {
        filter: Filter(rng.u32(..) & 0x15 | reduction),
        address_u,
        address_v,
        mip_lod_bias: rng.i32(-2..=2) as f32 / 2.0,
        comparison_func: ComparisonFunc(rng.u32(1..=8)),
        border_color: if custom { [(); 4].map(|()| f32::from(rng.u8(..)) / 255.0) } else { [f32::from(rng.bool()); 4] },
        min_lod,
        max_lod,
        ..sampler()
    }
}

fn check_against_model(
    gpu: &Gpu,
    shaders: Shaders,
    (texture, levels): &(Texture, Levels),
    desc: &SamplerDesc,
    places: &[[f32; 4]],
) {
    for (actual, &place) in fetch(gpu, shaders, texture, Some(desc), places).into_iter().zip(places) {
        let expected = sample(desc, levels, place);
        assert!(
            actual.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 0.01),
            "{actual:?}, not {expected:?}, at {place:?} with {desc:?}"
        );
    }
}

#[test]
fn random_filters_address_modes_and_lod_clamps_match_the_model() {
    let (gpu, rng) = (Gpu::new(), &mut Rng::with_seed(1));
    let texture = random_texture(&gpu, rng);
    for _ in 0..40 {
        check_against_model(&gpu, Shaders::TEXTURE, &texture, &random_sampler(&gpu, rng, 0), &places(rng));
    }
}

#[test]
fn min_and_max_filters_match_the_model() {
    let (gpu, rng) = (Gpu::new(), &mut Rng::with_seed(2));
    if !gpu.has(VulkanFeatures::SAMPLER_FILTER_MINMAX) {
        assert_eq!(gpu.fidelity_of(Feature::MinMaxFilter), Fidelity::Unavailable);
        let error = gpu
            .create_sampler_state(&SamplerDesc { filter: Filter::MINIMUM_MIN_MAG_MIP_LINEAR, ..sampler() })
            .unwrap_err();
        return assert!(error.hresult() == HResult::E_INVALIDARG && error.to_string().contains("samplerFilterMinmax"));
    }
    // Vulkan promises these filters only for formats with one channel.
    let reds = [8, 4, 2, 1].map(|side| (0..side * side).map(|_| rng.f32()).collect::<Vec<_>>());
    let levels = reds.iter().map(|level| level.iter().map(|&red| [red, 0.0, 0.0, 1.0]).collect()).collect();
    let texture = (gpu.texture(vk::Format::R32_SFLOAT, &reds), levels);
    for filter in [Filter::MINIMUM_MIN_MAG_LINEAR_MIP_POINT, Filter::MAXIMUM_MIN_MAG_LINEAR_MIP_POINT].repeat(3) {
        check_against_model(
            &gpu,
            Shaders::TEXTURE,
            &texture,
            &SamplerDesc { filter, border_color: [0.0, 0.0, 0.0, 1.0], ..random_sampler(&gpu, rng, 0) },
            &places(rng),
        );
    }
}

#[test]
fn comparison_filters_match_the_model_and_read_only_the_borders_red() {
    let (gpu, rng) = (Gpu::new(), &mut Rng::with_seed(3));
    let depths: Vec<_> = (0..64).map(|_| rng.i32(0..8) as f32 / 8.0).collect();
    let texture = (
        gpu.texture(vk::Format::D32_SFLOAT, std::slice::from_ref(&depths)),
        vec![depths.iter().map(|&depth| [depth; 4]).collect()],
    );
    for func in 1..=8 {
        let red =
            if gpu.has(VulkanFeatures::CUSTOM_BORDER_COLOR) { [0.0, 1.0, 0.4][func % 3] } else { (func % 2) as f32 };
        let (border_color, comparison_func) = ([red, 0.3, 0.6, 0.9], ComparisonFunc(func as u32));
        let desc = SamplerDesc {
            address_u: TextureAddressMode::BORDER,
            border_color,
            comparison_func,
            ..random_sampler(&gpu, rng, 0x80)
        };
        let places: Vec<_> = places(rng).into_iter().map(|[u, v, _, reference]| [u, v, 0.0, reference]).collect();
        check_against_model(&gpu, Shaders::SHADOW, &texture, &desc, &places);
    }
}

#[test]
fn a_reference_is_clamped_to_the_range_of_a_unorm_texture() {
    let gpu = Gpu::new();
    let desc = SamplerDesc {
        filter: Filter::COMPARISON_MIN_MAG_MIP_POINT,
        comparison_func: ComparisonFunc::EQUAL,
        ..sampler()
    };
    for (texel, reference, passes) in [(u16::MAX, 1.5, 1.0), (0, -0.5, 1.0), (0x8000, 1.5, 0.0)] {
        let texture = gpu.texture(vk::Format::D16_UNORM, &[vec![texel; 64]]);
        assert_eq!(fetch(&gpu, Shaders::SHADOW, &texture, Some(&desc), &[[0.5, 0.5, 0.0, reference]])[0][0], passes);
    }
}

#[test]
fn the_null_sampler_is_linear_and_clamps() {
    let (gpu, rng) = (Gpu::new(), &mut Rng::with_seed(4));
    let ((texture, levels), places) = (random_texture(&gpu, rng), places(rng));
    for (actual, &place) in fetch(&gpu, Shaders::TEXTURE, &texture, None, &places).into_iter().zip(&places) {
        assert_near(actual, sample(&SamplerDesc::default(), &levels, place), 0.01);
    }
    assert_eq!(gpu.counters().samplers.created, 0);
}

#[test]
fn a_border_colour_is_exact_or_the_nearest_built_in_one() {
    let gpu = Gpu::new();
    let (texture, _) = random_texture(&gpu, &mut Rng::with_seed(5));
    let exact = gpu.has(VulkanFeatures::CUSTOM_BORDER_COLOR);
    let (black, beyond) = ([0.0, 0.0, 0.0, 1.0], [2.0, -1.0, 0.8, 1.0]);
    for (color, custom, nearest) in [
        ([0.0; 4], [0.0; 4], [0.0; 4]),
        (black, black, black),
        (WHITE, WHITE, WHITE),
        ([0.2, 0.4, 0.0, 0.8], [0.2, 0.4, 0.0, 0.8], black),
        ([f32::NAN, 0.2, 0.2, 0.2], [0.0, 0.2, 0.2, 0.2], [0.0; 4]),
        (beyond, [1.0, 0.0, 0.8, 1.0], WHITE),
    ] {
        assert_near(
            fetch(&gpu, Shaders::TEXTURE, &texture, Some(&bordered(color)), &[OUTSIDE])[0],
            if exact { custom } else { nearest },
            0.003,
        );
    }
}

#[test]
fn a_border_gives_only_the_channels_that_the_format_has() {
    let gpu = Gpu::new();
    let texture = gpu.texture(vk::Format::R8_UNORM, &[vec![0_u8; 16]]);
    assert_eq!(fetch(&gpu, Shaders::TEXTURE, &texture, Some(&bordered(WHITE)), &[OUTSIDE]), [RED]);
}

#[test]
fn min_lod_wins_over_max_lod() {
    let gpu = Gpu::new();
    let desc = SamplerDesc { min_lod: 4.0, max_lod: 0.0, ..sampler() };
    assert_eq!(fetch(&gpu, Shaders::TEXTURE, &numbered_levels(&gpu), Some(&desc), &[[0.5, 0.5, 1.0, 0.0]])[0][0], 4.0);
}

#[test]
fn the_extreme_biases_apply_within_the_devices_limit() {
    let gpu = Gpu::new();
    let (texture, limit) = (numbered_levels(&gpu), gpu.limits().max_sampler_lod_bias);
    assert_eq!(gpu.fidelity_of(Feature::LodBias) == Fidelity::Exact, limit >= 16.0);
    for (mip_lod_bias, lod) in [(-16.0_f32, 18.0), (15.99, -13.0)] {
        let desc = SamplerDesc { filter: Filter::MIN_MAG_MIP_POINT, mip_lod_bias, ..sampler() };
        let level = fetch(&gpu, Shaders::TEXTURE, &texture, Some(&desc), &[[0.5, 0.5, lod, 0.0]])[0][0];
        assert_eq!(level, (lod + mip_lod_bias.clamp(-limit, limit)).round());
    }
}

#[test]
fn anisotropy_applies_only_to_an_anisotropic_filter_with_a_degree() {
    let gpu = Gpu::new();
    let texture = stripes(&gpu);
    for (filter, max_anisotropy, sharp) in
        [(Filter::ANISOTROPIC, 16, true), (Filter::ANISOTROPIC, 0, false), (Filter::MIN_MAG_MIP_LINEAR, 16, false)]
    {
        let desc = SamplerDesc { filter, max_anisotropy, ..sampler() };
        let red = fetch(&gpu, Shaders::TEXTURE_GRADIENTS, &texture, Some(&desc), &[along_a_stripe(8.0)])[0][0];
        assert!(if sharp { red > 0.75 } else { (red - 0.5).abs() < 0.01 }, "{red} with {desc:?}");
    }
}

#[test]
fn mirror_once_without_the_feature_is_created_and_refused_at_use() {
    let gpu = Gpu::without(VulkanFeatures::SAMPLER_MIRROR_CLAMP_TO_EDGE);
    let state =
        gpu.create_sampler_state(&SamplerDesc { address_w: TextureAddressMode::MIRROR_ONCE, ..sampler() }).unwrap();
    gpu.assert_unavailable(state.vk_sampler_for(None, 1), Feature::MirrorOnce);
}

#[test]
fn a_players_lod_bias_moves_linear_samplers_and_no_description() {
    // The offset, the clamp, the filter, its own bias, and the level that a level of detail of 2 then reads.
    for (offset, clamp, filter, mip_lod_bias, level) in [
        (1.0, false, Filter::MIN_MAG_LINEAR_MIP_POINT, 1.0, 4.0),
        (-1.0, false, Filter::MIN_MAG_LINEAR_MIP_POINT, -1.0, 0.0),
        (1.0, true, Filter::MIN_MAG_LINEAR_MIP_POINT, -2.0, 2.0),
        (1.0, true, Filter::MIN_MAG_MIP_POINT, -2.0, 0.0),
    ] {
        let gpu = Gpu::with(|options| (options.lod_bias_offset, options.clamp_negative_lod_bias) = (offset, clamp));
        let desc = SamplerDesc { filter, mip_lod_bias, ..sampler() };
        assert_eq!(gpu.create_sampler_state(&desc).unwrap().desc().mip_lod_bias, mip_lod_bias);
        assert_eq!(
            fetch(&gpu, Shaders::TEXTURE, &numbered_levels(&gpu), Some(&desc), &[[0.5, 0.5, 2.0, 0.0]])[0][0],
            level
        );
    }
}

#[test]
fn forced_anisotropy_takes_the_place_of_a_linear_samplers_own() {
    for forced in [1, 8] {
        let gpu = Gpu::with(|options| options.forced_anisotropy = Some(forced));
        let create = |filter, max_anisotropy| {
            gpu.create_sampler_state(&SamplerDesc { filter, max_anisotropy, ..sampler() }).unwrap()
        };
        for (filter, expected) in [
            (Filter::MIN_MAG_MIP_LINEAR, forced),
            (Filter::ANISOTROPIC, forced),
            (Filter::MIN_MAG_MIP_POINT, 1),
            (Filter::COMPARISON_ANISOTROPIC, 4),
        ] {
            let degree =
                create(filter, 4).with_create_info_for(None, |info| (info.anisotropy_enable != 0, info.max_anisotropy));
            assert_eq!(degree, Ok((expected > 1, expected as f32)), "{filter:?}");
        }
        let [two, four] = [2, 4].map(|degree| create(Filter::ANISOTROPIC, degree));
        assert!(
            two != four
                && two.desc().max_anisotropy == 2
                && two.vk_sampler_for(None, 1) == four.vk_sampler_for(None, 1)
        );
    }
}
