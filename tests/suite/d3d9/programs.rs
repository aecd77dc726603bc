//! Texture stages, shader constants, palettes, vertex processing and `ValidateDevice`.

use d3dstate::d3d::HResult;
use d3dstate::d3d9::ShaderType::{Pixel, Vertex};
use d3dstate::d3d9::{SamplerStateType as S, StateBlockType, Texture, TextureStageStateType as T, VertexProcessing};

use super::*;
use crate::support::heap;

fn state_with(gpu: &Gpu, change: impl FnOnce(&mut Options)) -> State {
    let mut options = Options::default();
    change(&mut options);
    gpu.create_d3d9_state(&options)
}

#[test]
fn texture_stages_have_their_defaults() {
    let state = state(&Gpu::new());
    for (stage, number) in (0..8).flat_map(|stage| (1..=32).map(move |number| (stage, number))) {
        assert_eq!(state.texture_stage_state(stage, T(number)), stage_default(stage, number), "{stage}, {number}");
    }
}

#[test]
fn a_stage_or_a_state_out_of_range_is_the_last_and_only_direct3d_8_reaches_samplers() {
    let mut state = state(&Gpu::new());
    for (stage, number) in [(8, 0), (u32::MAX, 33), (7, u32::MAX)] {
        state.set_texture_stage_state(stage, T(number), stage);
        assert_eq!(
            [state.texture_stage_state(7, T::CONSTANT), state.texture_stage_state(stage, T(number))],
            [stage; 2]
        );
    }
    state.set_texture_stage_state(0, T(13), 3);
    assert_eq!([state.texture_stage_state(0, T(13)), state.sampler_state(0, S::ADDRESSU)], [3, 1]);
}

#[test]
fn each_bank_of_constants_has_its_size_and_a_range_past_it_changes_nothing() {
    let gpu = Gpu::new();
    for (processing, floats, others, reported) in [
        (VertexProcessing::Hardware, 256, 16, 256),
        (VertexProcessing::Software, 8192, 2048, 8192),
        (VertexProcessing::Mixed, 8192, 2048, 256),
    ] {
        let mut state = state_with(&gpu, |options| options.vertex_processing = processing);
        assert_eq!(state.caps().max_vertex_shader_const, reported);
        for (shader, floats, others) in [(Vertex, floats, others), (Pixel, 224, 16)] {
            state.set_float_constants(shader, floats - 1, &[[1.5; 4]]).unwrap();
            state.set_int_constants(shader, others - 1, &[[-2; 4]]).unwrap();
            state.set_bool_constants(shader, others - 1, &[3]).unwrap();
            state.set_float_constants(shader, floats, &[]).unwrap();

            let refused = heap::measure(|| {
                for (float, other) in [(floats - 1, others - 1), (floats, others), (u32::MAX, u32::MAX)] {
                    let error = state.set_float_constants(shader, float, &[[9.0; 4]; 2]).unwrap_err();
                    assert_eq!(error.field().value(), (u64::from(float) + 2).to_string());
                    assert!(state.set_int_constants(shader, other, &[[9; 4]; 2]).is_err());
                    assert!(state.set_bool_constants(shader, other, &[9; 2]).is_err());
                    assert!(state.float_constants(shader, float, 2).is_err());
                    assert!(state.bool_constants(shader, 2, u32::MAX).is_err());
                }
            });
            assert_eq!(refused.1, 0);

            assert_eq!(state.float_constants(shader, floats - 2, 2).unwrap(), [[0.0; 4], [1.5; 4]]);
            assert_eq!(state.int_constants(shader, others - 2, 2).unwrap(), [[0; 4], [-2; 4]]);
            assert_eq!(state.bool_constants(shader, others - 2, 2).unwrap(), [0, 3]);
        }
    }
}

#[test]
fn a_block_from_a_state_with_more_constants_applies_those_that_exist() {
    let gpu = Gpu::new();
    let mut software = state_with(&gpu, |options| options.vertex_processing = VertexProcessing::Software);
    software.set_float_constants(Vertex, 255, &[[1.0; 4]; 2]).unwrap();
    let mut block = software.create_state_block(StateBlockType::ALL).unwrap();
    let mut hardware = state(&gpu);
    hardware.apply(&block).unwrap();
    hardware.capture(&mut block).unwrap();
    assert_eq!(hardware.float_constants(Vertex, 255, 1).unwrap(), [[1.0; 4]]);
}

#[test]
fn only_a_mixed_device_changes_its_vertex_processing() {
    let gpu = Gpu::new();
    for (processing, first, changes) in [
        (VertexProcessing::Hardware, false, false),
        (VertexProcessing::Software, true, false),
        (VertexProcessing::Mixed, false, true),
    ] {
        let mut state = state_with(&gpu, |options| options.vertex_processing = processing);
        assert_eq!(state.software_vertex_processing(), first);
        state.set_software_vertex_processing(first).unwrap();
        assert_eq!(state.set_software_vertex_processing(!first).is_ok(), changes);
        assert_eq!(state.software_vertex_processing(), first != changes);
        state.reset(&TARGET, false);
        assert_eq!(state.software_vertex_processing(), first);
    }
}

#[test]
fn a_palette_has_alpha_only_with_the_cap_and_outlasts_reset() {
    let gpu = Gpu::new();
    let opaque = std::array::from_fn(|index| [index as u8, 1, 2, 255]);
    let mut translucent = opaque;
    translucent[7][3] = 254;

    let mut state = state(&gpu);
    assert!(state.palette_entries(0).is_err());
    state.set_palette_entries(0xffff, &opaque).unwrap();
    assert_eq!(state.set_palette_entries(0xffff, &translucent).unwrap_err().field().field(), "pEntries[7].peFlags");
    assert!(
        state.set_palette_entries(0x1_0000, &opaque).is_err() && state.set_current_texture_palette(0x1_0000).is_err()
    );
    state.reset(&TARGET, false);
    assert_eq!(state.palette_entries(0xffff), Ok(&opaque));

    let mut state = state_with(&gpu, |options| options.alpha_palettes = true);
    state.set_palette_entries(0, &translucent).unwrap();
    assert_eq!(state.palette_entries(0), Ok(&translucent));
}

fn validate(state: &mut State, sampler: u32, filters: [u32; 3]) -> HResult {
    for (number, filter) in [S::MAGFILTER, S::MINFILTER, S::MIPFILTER].into_iter().zip(filters) {
        state.set_sampler_state(sampler, number, filter);
    }
    match state.validate_device() {
        Ok(passes) => {
            assert_eq!(passes, 1);
            HResult::S_OK
        }
        Err(failure) => failure.hresult(),
    }
}

#[test]
fn validate_device_refuses_a_missing_filter_with_or_without_a_texture() {
    let mut state = state(&Gpu::new());
    for texture in [None, Some(Texture::new(D3d9Format::A8R8G8B8))] {
        state.set_texture(0, texture.as_ref()).unwrap();
        for filters in [[0, 0, 0], [1, 0, 0], [0, 1, 0], [2, 0, 0]] {
            assert_eq!(validate(&mut state, 0, filters), HResult::D3DERR_UNSUPPORTEDTEXTUREFILTER);
        }
        for filters in [[1, 1, 0], [1, 1, 1], [2, 2, 2]] {
            assert_eq!(validate(&mut state, 0, filters), HResult::S_OK);
        }
    }
    validate(&mut state, 260, [1, 0, 0]);
    assert_eq!(state.validate_device().unwrap_err().field().field(), "Sampler[260].MINFILTER");
}
