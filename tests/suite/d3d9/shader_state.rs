use std::collections::HashSet;

use d3dstate::d3d::{ComparisonFunc, D3d9Format as F, ResourceType};
use d3dstate::d3d9::{RenderStateType as R, SamplerStateType as S, Texture};

use super::*;

fn set(state: &mut State, values: &[(R, u32)]) {
    values.iter().for_each(|&(number, value)| _ = state.set_render_state(number, value));
}

#[test]
fn the_alpha_test_has_the_low_byte_and_the_precision_of_target_0() {
    let mut state = state(&Gpu::new());
    set(&mut state, &[(R::ALPHAFUNC, 5), (R::ALPHAREF, 0x1280)]);
    assert_eq!((state.shader_state().alpha_func, state.shader_state().alpha_reference), (ComparisonFunc::ALWAYS, 0));
    set(&mut state, &[(R::ALPHATESTENABLE, 2)]);
    for (format, bits) in [(F::R5G6B5, 8), (F::A2R10G10B10, 10), (F::G16R16F, 15), (F::A16B16G16R16, 16), (F::R32F, 0)]
    {
        state.set_render_target(&Target::new(1, 1, format));
        let now = state.shader_state();
        assert_eq!((now.alpha_func, now.alpha_reference, now.alpha_precision), (ComparisonFunc::GREATER, 0x80, bits));
    }
    for (junk, clamped) in [(0, ComparisonFunc::NEVER), (9, ComparisonFunc::ALWAYS), (0x105, ComparisonFunc::ALWAYS)] {
        set(&mut state, &[(R::ALPHAFUNC, junk)]);
        assert_eq!(state.shader_state().alpha_func, clamped);
    }
}

#[test]
fn alpha_to_coverage_replaces_the_alpha_test_only_on_a_multisampled_target() {
    let mut state = state_of(&Gpu::new(), Version::D3d9, Vendor::NVIDIA);
    set(&mut state, &[(R::ALPHAFUNC, 5), (R::ALPHATESTENABLE, 1), (R::ADAPTIVETESS_Y, code(b"ATOC"))]);
    for (samples, func) in [(1, ComparisonFunc::GREATER), (4, ComparisonFunc::ALWAYS)] {
        let mut target = TARGET;
        target.samples = samples;
        state.set_render_target(&target);
        assert_eq!(state.shader_state().alpha_func, func);
    }
}

#[test]
fn shading_points_planes_and_the_depth_buffer_come_cleaned() {
    let gpu = Gpu::new();
    let mut state = state_of(&gpu, Version::D3d9, Vendor::AMD);
    let now = state.shader_state();
    assert!(!now.flat_shading && !now.uses_depth_buffer && now.clip_planes == 0 && now.point_size == 1.0);
    set(
        &mut state,
        &[(R::SHADEMODE, 1), (R::CLIPPLANEENABLE, 0x305), (R::STENCILENABLE, 1), (R::POINTSPRITEENABLE, 9)],
    );
    set(&mut state, &[(R::POINTSIZE, 4_f32.to_bits()), (R::POINTSIZE, code(b"A2M0")), (R::POINTSIZE, 0x7fa0_5000)]);
    set(&mut state, &[(R::POINTSIZE_MIN, 8_f32.to_bits()), (R::POINTSIZE_MAX, 1_f32.to_bits())]);
    let now = state.shader_state();
    assert!(now.flat_shading && now.uses_depth_buffer && now.point_sprite && !now.point_scale);
    // Vulkan offers at least eight clip distances, or none.
    assert_eq!(now.clip_planes, if gpu.core.shader_clip_distance != 0 { 5 } else { 0 });
    assert_eq!([now.point_size, now.point_size_min, now.point_size_max], [4.0, 1.0, 1.0]);
    set(&mut state, &[(R::POINTSIZE_MAX, (-1_f32).to_bits())]);
    let least = gpu.adapter().properties().limits.point_size_range[0];
    assert_eq!([state.shader_state().point_size_min, state.shader_state().point_size_max], [least; 2]);
    set(&mut state, &[(R::SHADEMODE, 3), (R::POINTSIZE, f32::NAN.to_bits())]);
    assert!(!state.shader_state().flat_shading && state.shader_state().point_size == 1.0);
}

#[test]
fn srgb_counts_only_for_formats_that_have_it_and_reads_take_bit_0() {
    let mut state = state(&Gpu::new());
    set(&mut state, &[(R::SRGBWRITEENABLE, 2)]);
    assert!(state.shader_state().srgb_write);
    state.set_render_target(&Target::new(1, 1, F::A16B16G16R16F));
    assert!(!state.shader_state().srgb_write);
    for (sampler, format, value) in
        [(0, F::A8R8G8B8, 1), (1, F::A8R8G8B8, 0x7e41_882a), (2, F::R32F, 1), (258, F::X8R8G8B8, 3)]
    {
        state.set_sampler_state(sampler, S::SRGBTEXTURE, value);
        state.set_texture(sampler, Some(&Texture::new(format))).unwrap();
    }
    assert_eq!(state.shader_state().srgb_samplers, 1 | 1 << 18);
}

#[test]
fn shadow_and_fetch4_masks_follow_the_textures() {
    let gpu = Gpu::new();
    for (vendor, fetch4) in [(Vendor::AMD, 0b1100), (Vendor::NVIDIA, 0)] {
        let mut state = state_of(&gpu, Version::D3d9, vendor);
        for (sampler, format) in (0..).zip([F::D24S8, F::D16, F::INTZ, F::R32F, F::A8R8G8B8, F::L8]) {
            state.set_texture(sampler, Some(&Texture::new(format))).unwrap();
            state.set_sampler_state(sampler, S::MIPMAPLODBIAS, code(b"GET4"));
        }
        state.set_sampler_state(3, S::MIPMAPLODBIAS, 1_f32.to_bits());
        state.set_sampler_state(5, S::MIPMAPLODBIAS, code(b"GET1"));
        state.set_texture(1, None).unwrap();
        assert_eq!((state.shader_state().shadow_samplers, state.shader_state().fetch4_samplers), (1, fetch4));
    }
}

#[test]
fn fetch4_applies_to_ati1_and_not_to_ati2() {
    let mut state = state_of(&Gpu::new(), Version::D3d9, Vendor::AMD);
    state.set_sampler_state(0, S::MIPMAPLODBIAS, code(b"GET4"));
    for (format, fetch4) in [(F::ATI1, 1), (F::ATI2, 0)] {
        // A device without BC formats refuses both.
        if state.set_texture(0, Some(&Texture::new(format))).is_ok() {
            assert_eq!(state.shader_state().fetch4_samplers, fetch4);
        }
    }
}

#[test]
fn a_texture_that_cannot_be_is_refused_and_the_old_one_stays() {
    let mut state = state(&Gpu::new());
    let mut surface = Texture::new(F::D16);
    state.set_texture(0, Some(&surface)).unwrap();
    surface.kind = ResourceType::SURFACE;
    for (texture, field) in [(surface, "texture.kind"), (Texture::new(F(12345)), "texture.format")] {
        assert_eq!(state.set_texture(0, Some(&texture)).unwrap_err().field().field(), field);
    }
    assert_eq!(state.shader_state().shadow_samplers, 1);
}

#[test]
fn changed_says_exactly_when_the_struct_differs() {
    let (gpu, rng) = (Gpu::new(), &mut fastrand::Rng::with_seed(2));
    let codes = [b"A2M1", b"A2M0", b"ATOC", b"NVDB", b"GET4", b"GET1"].map(code);
    for &(_, vendor) in Vendor::NAMED {
        let mut state = state_of(&gpu, Version::D3d9, vendor);
        let (mut last, mut seen) = (None, HashSet::new());
        let mut block = state.create_state_block(d3dstate::d3d9::StateBlockType::ALL).unwrap();
        for _ in 0..30_000 {
            let value = [rng.u32(..2), rng.u32(..9), codes[rng.usize(..6)], rng.f32().to_bits()][rng.usize(..4)];
            let mut target = Target::new(1, 1, [F::A8R8G8B8, F::R32F, F::D16][rng.usize(..3)]);
            target.samples = rng.u32(..5);
            match rng.u32(..200) {
                0 => state.capture(&mut block).unwrap(),
                1 => state.apply(&block).unwrap(),
                2..5 => state.set_render_target(&target),
                5..15 => state.set_texture(rng.u32(..3), Some(&Texture::new(target.format))).unwrap(),
                15..60 => state.set_sampler_state(rng.u32(..3), S(rng.u32(..14)), value),
                _ => _ = state.set_render_state(R(rng.u32(..210)), value),
            }
            let now = state.shader_state();
            assert_eq!(state.shader_state_changed(), last.replace(now) != Some(now));
            seen.insert(now);
        }
        assert!(seen.len() > 500, "{} states", seen.len());
    }
}
