use d3dstate::d3d::{D3d9Format, Rect};
use d3dstate::d3d9::{
    PrimitiveType, RenderStateType as R, SamplerStateType as S, Target, Texture, TextureStageStateType as T, Vendor,
    Version, Viewport,
};
use d3dstate::{Attachments, Error};

use super::*;
use crate::check::model::d3d9::{render_default, sampler_default};
use crate::support::{RGBA8, Shaders, heap};

const SMALL: Viewport = Viewport { x: 1, y: 2, width: 3, height: 4, min_z: 0.25, max_z: 0.5 };

#[track_caller]
fn assert_defaults(gpu: &Gpu, state: &State) {
    let largest = gpu.adapter().properties().limits.point_size_range[1];
    for number in 8..256 {
        let expected = if number == R::POINTSIZE_MAX.0 { largest.to_bits() } else { render_default(number) };
        assert_eq!(get(state, number), expected, "{:?}", R(number));
    }
    for (sampler, number) in samplers().flat_map(|sampler| (1..=13).map(move |number| (sampler, number))) {
        assert_eq!(state.sampler_state(sampler, S(number)), sampler_default(number), "{:?}", S(number));
    }
}

#[test]
fn every_state_starts_with_its_default() {
    let gpu = Gpu::new();
    let state = state(&gpu);
    assert_defaults(&gpu, &state);
    assert_eq!(get(&state, 7), 0);
    assert_eq!(state.viewport(), Viewport { x: 0, y: 0, width: 640, height: 480, min_z: 0.0, max_z: 1.0 });
    assert_eq!(state.scissor_rect(), Rect { left: 0, top: 0, right: 640, bottom: 480 });
    assert_eq!(R::NAMED.len(), 103 + 6);
}

#[test]
fn any_value_is_read_back_as_it_came_and_none_counts_against_the_4096() {
    let (gpu, rng) = (Gpu::new(), &mut fastrand::Rng::with_seed(1));
    for &(_, vendor) in Vendor::NAMED {
        let mut state = state_of(&gpu, Version::D3d9, vendor);
        for salt in [0, code(b"A2M1"), code(b"GET4"), 0x7fa0_5000, rng.u32(..)] {
            for step in [0, 1] {
                let value = |sampler: u32, number: u32| salt ^ (step * (sampler * 256 + number));
                (7..210).for_each(|number| _ = state.set_render_state(R(number), value(0, number)));
                let all = || samplers().flat_map(|sampler| (1..=13).map(move |number| (sampler, number)));
                all().for_each(|(sampler, number)| state.set_sampler_state(sampler, S(number), value(sampler, number)));
                assert!((7..210).all(|number| get(&state, number) == value(0, number)));
                assert!(
                    all().all(|(sampler, number)| state.sampler_state(sampler, S(number)) == value(sampler, number))
                );
            }
        }
    }
    let counters = gpu.counters();
    assert_eq!([counters.samplers.created, counters.blends.created, counters.vk_samplers], [0; 3]);
}

#[test]
fn a_number_that_names_no_state_or_sampler_changes_nothing() {
    let gpu = Gpu::new();
    let mut state = state(&gpu);
    for number in (0..7).chain(210..300).chain([u32::MAX]) {
        state.set_render_state(R(number), 5);
        match state.render_state(R(number)) {
            Ok(value) => assert!(value == 0 && matches!(number, 0 | 210..=255), "{number}"),
            Err(call) => assert!(call.field().field() == "State" && matches!(number, 1..=6 | 256..), "{number}"),
        }
    }
    for (sampler, number) in [(16, 1), (20, 1), (255, 1), (261, 1), (u32::MAX, 1), (0, 0), (0, 14), (260, u32::MAX)] {
        state.set_sampler_state(sampler, S(number), 5);
        assert_eq!(state.sampler_state(sampler, S(number)), 0);
    }
    assert_defaults(&gpu, &state);
    let result = gpu.with_d3d9_sampler_create_info(&state, 16, |_| ());
    assert!(matches!(&result, Err(Error::InvalidCall(call)) if call.field().value() == "16"), "{result:?}");
}

#[test]
fn a_viewport_keeps_its_values_unless_its_range_is_flat_or_reversed() {
    let mut state = state(&Gpu::new());
    for (min_z, max_z, stored) in [(-1.0, 2.0, 2.0), (0.5, 0.5, 0.501), (1.0, 0.0, 1.001), (0.0, 0.0001, 0.0001)] {
        state.set_viewport(&Viewport { min_z, max_z, width: 9999, ..SMALL }).unwrap();
        assert_eq!(state.viewport(), Viewport { min_z, max_z: stored, width: 9999, ..SMALL });
    }
}

#[test]
fn set_render_target_resets_the_viewport_and_the_scissor_even_while_recording() {
    let mut state = state(&Gpu::new());
    state.set_viewport(&SMALL).unwrap();
    state.begin_state_block().unwrap();
    state.set_render_target(&Target::new(32, 16, D3d9Format::R5G6B5));
    assert_eq!(state.viewport(), Viewport { x: 0, y: 0, width: 32, height: 16, min_z: 0.0, max_z: 1.0 });
    assert_eq!(state.scissor_rect(), Rect { left: 0, top: 0, right: 32, bottom: 16 });
    let block = state.end_state_block().unwrap();
    state.set_viewport(&SMALL).unwrap();
    state.apply(&block).unwrap();
    assert_eq!(state.viewport(), SMALL);
}

#[test]
fn reset_restores_every_default_but_in_direct3d_9ex() {
    let gpu = Gpu::new();
    for version in [Version::D3d9, Version::D3d9Ex] {
        let mut state = state_of(&gpu, version, Vendor::NONE);
        (7..210).for_each(|number| _ = state.set_render_state(R(number), 77));
        state.set_sampler_state(260, S::ADDRESSU, 77);
        state.set_viewport(&SMALL).unwrap();
        state.reset(&Target::new(800, 600, D3d9Format::X8R8G8B8), true);
        let whole = Viewport { x: 0, y: 0, width: 800, height: 600, ..SMALL };
        if version == Version::D3d9 {
            assert_defaults(&gpu, &state);
            assert_eq!((get(&state, 7), state.viewport()), (1, Viewport { min_z: 0.0, max_z: 1.0, ..whole }));
        } else {
            assert_eq!((get(&state, 7), state.sampler_state(260, S::ADDRESSU), state.viewport()), (77, 77, whole));
        }
        assert_eq!(state.scissor_rect().right, 800);
    }
}

#[test]
fn direct3d_8_sets_samplers_through_texture_stages_and_checks_its_viewport() {
    let mut state = state_of(&Gpu::new(), Version::D3d8, Vendor::NONE);
    for (stage_state, sampler_state) in
        [(13, 1), (14, 2), (25, 3), (15, 4), (16, 5), (17, 6), (18, 7), (19, 8), (20, 9), (21, 10)]
    {
        state.set_texture_stage_state(7, T(stage_state), stage_state + 100);
        assert_eq!(state.sampler_state(7, S(sampler_state)), stage_state + 100);
        assert_eq!(state.texture_stage_state(7, T(stage_state)), stage_state + 100);
    }
    state.set_texture_stage_state(0, T::COLOROP, 7);
    assert_eq!([state.texture_stage_state(0, T::COLOROP), state.sampler_state(0, S(1))], [7, 1]);
    state.set_render_state(R::SCISSORTESTENABLE, 1);
    assert_eq!([get(&state, R::SCISSORTESTENABLE.0), get(&state, R::POINTSIZE_MIN.0)], [0, 0]);

    let edge = Viewport { x: 637, y: 476, ..SMALL };
    state.set_viewport(&edge).unwrap();
    for (past, field) in [(Viewport { x: 638, ..edge }, "X + Width"), (Viewport { y: u32::MAX, ..edge }, "Y + Height")]
    {
        assert_eq!(state.set_viewport(&past).unwrap_err().field().field(), field);
    }
    assert_eq!(state.viewport(), edge);
}

#[test]
fn anisotropy_needs_the_min_filter_and_a_mip_filter() {
    let gpu = Gpu::new();
    let most = gpu.limits().max_sampler_anisotropy.min(16.0);
    let mut state = state(&gpu);
    for (min, mag, mip, degree, expected) in
        [(3, 1, 1, 4, 4.0), (3, 1, 2, 99, most), (2, 3, 2, 4, 0.0), (3, 3, 0, 4, 0.0), (3, 3, 2, 0, 0.0)]
    {
        for (number, value) in
            [(S::MINFILTER, min), (S::MAGFILTER, mag), (S::MIPFILTER, mip), (S::MAXANISOTROPY, degree)]
        {
            state.set_sampler_state(0, number, value);
        }
        let degree =
            gpu.with_d3d9_sampler_create_info(&state, 0, |info| info.max_anisotropy * info.anisotropy_enable as f32);
        assert_eq!(degree.unwrap(), expected);
    }
}

#[test]
fn setting_states_and_preparing_a_known_draw_allocate_nothing() {
    let gpu = Gpu::threadless(Default::default());
    let (mut state, mut context) = (state(&gpu), gpu.create_context());
    context.begin(gpu.begin_commands(), gpu.next_submission()).unwrap();
    context.begin_pass(&gpu.named_for(&gpu, &Attachments::new(RGBA8, None))).unwrap();
    context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    let mut frame = || {
        for round in 0..4 {
            for number in [R::CULLMODE, R::ZFUNC, R::SRCBLEND, R::ALPHABLENDENABLE, R::ALPHAREF, R::POINTSIZE] {
                state.set_render_state(number, round);
            }
            state.set_sampler_state(0, S::ADDRESSU, round);
            state
                .set_texture(0, Some(&Texture::new([D3d9Format::A8R8G8B8, D3d9Format::L8][round as usize % 2])))
                .unwrap();
            std::hint::black_box(state.shader_state_changed());
            context.d3d9_vk_sampler(&state, 0).unwrap();
            context.set_d3d9_state(&state, PrimitiveType::TRIANGLELIST).unwrap();
            // SAFETY: the command buffer is recording, and is never submitted.
            unsafe { context.prepare_draw() }.unwrap();
        }
    };
    frame();
    assert_eq!(heap::measure(frame), (0, 0));
}
