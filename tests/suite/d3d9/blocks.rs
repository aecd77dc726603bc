use d3dstate::d3d::Rect;
use d3dstate::d3d9::{Command, RenderStateType as R, SamplerStateType as S, StateBlockType as Type, Viewport};

use super::*;

const SMALL: Viewport = Viewport { x: 1, y: 2, width: 3, height: 4, min_z: 0.25, max_z: 0.5 };

fn in_pixel_block(state: u32) -> bool {
    matches!(state, 7..=9 | 14..=16 | 19 | 20 | 23..=27 | 36..=38 | 52..=60 | 128..=135 | 168 | 171 | 174..=176 | 185..=195 | 198..=209)
}

fn in_vertex_block(state: u32) -> bool {
    matches!(state, 9 | 22 | 28 | 29 | 34..=38 | 48 | 136 | 137 | 139..=143 | 145..=148 | 151 | 152 | 154..=163 | 166 | 167 | 170 | 172 | 173 | 178..=184)
}

fn set_all(state: &mut State, value: u32) {
    (7..210).for_each(|number| _ = state.set_render_state(R(number), value));
    samplers().for_each(|sampler| (1..=13).for_each(|number| state.set_sampler_state(sampler, S(number), value)));
    state.set_viewport(&Viewport { x: value, ..SMALL }).unwrap();
    state.set_scissor_rect(&Rect { left: value as i32, ..Default::default() });
}

#[test]
fn each_type_of_block_captures_its_own_states_at_once() {
    let mut state = state(&Gpu::new());
    for (kind, pixel, vertex) in
        [(Type::ALL, true, true), (Type::PIXELSTATE, true, false), (Type::VERTEXSTATE, false, true)]
    {
        set_all(&mut state, 1);
        let block = state.create_state_block(kind).unwrap();
        set_all(&mut state, 2);
        state.apply(&block).unwrap();
        for number in 7..210 {
            let captured = pixel && in_pixel_block(number) || vertex && in_vertex_block(number);
            assert_eq!(get(&state, number) == 1, captured, "{:?} in {kind:?}", R(number));
        }
        for (sampler, number) in samplers().flat_map(|sampler| (1..=13).map(move |number| (sampler, number))) {
            assert_eq!(state.sampler_state(sampler, S(number)) == 1, if number == 13 { vertex } else { pixel });
        }
        assert_eq!([state.viewport().x == 1, state.scissor_rect().left == 1], [kind == Type::ALL; 2]);
    }
    for kind in [0, 4] {
        assert_eq!(state.create_state_block(Type(kind)).unwrap_err().field().field(), "Type");
    }
}

#[test]
fn a_recorded_set_goes_only_into_the_block_even_if_it_changes_nothing() {
    let mut state = state(&Gpu::new());
    let whole = state.viewport();
    state.begin_state_block().unwrap();
    state.set_render_state(R::ZFUNC, 2);
    state.set_render_state(R::CULLMODE, 3);
    state.set_sampler_state(257, S::MINFILTER, 2);
    state.set_viewport(&SMALL).unwrap();
    assert_eq!((get(&state, 23), state.sampler_state(257, S::MINFILTER), state.viewport()), (4, 1, whole));
    let mut block = state.end_state_block().unwrap();

    set_all(&mut state, 9);
    state.apply(&block).unwrap();
    assert_eq!(
        [get(&state, 23), get(&state, 22), state.sampler_state(257, S::MINFILTER), get(&state, 8)],
        [2, 3, 2, 9]
    );
    assert_eq!((state.viewport(), state.scissor_rect().left), (SMALL, 9));

    // Capture refreshes these, and adds no others.
    set_all(&mut state, 5);
    state.capture(&mut block).unwrap();
    set_all(&mut state, 6);
    state.apply(&block).unwrap();
    assert_eq!([get(&state, 23), get(&state, 8), state.viewport().x, state.scissor_rect().left as u32], [5, 6, 5, 6]);
}

#[test]
fn while_recording_only_the_end_is_allowed() {
    let mut state = state(&Gpu::new());
    let mut block = state.create_state_block(Type::ALL).unwrap();
    assert!(state.end_state_block().is_err() && !state.is_recording());
    state.begin_state_block().unwrap();
    state.set_render_state(R::ZFUNC, 2);
    assert!(state.begin_state_block().is_err() && state.create_state_block(Type::ALL).is_err());
    assert!(state.capture(&mut block).is_err() && state.apply(&block).is_err() && state.is_recording());
    let recorded = state.end_state_block().unwrap();
    state.apply(&recorded).unwrap();
    assert_eq!(get(&state, 23), 2);
}

#[test]
fn a_vertex_block_holds_the_hacks_and_a_recorded_resz_does_not_resolve() {
    let mut state = state_of(&Gpu::new(), Version::D3d9, Vendor::AMD);
    let mut target = TARGET;
    target.samples = 4;
    state.set_render_target(&target);
    for (number, value) in
        [(R::ALPHATESTENABLE, 1), (R::ALPHAFUNC, 5), (R::POINTSIZE, code(b"A2M1")), (R::POINTSIZE, 3_f32.to_bits())]
    {
        state.set_render_state(number, value);
    }
    let (block, covering) = (state.create_state_block(Type::VERTEXSTATE).unwrap(), state.shader_state());
    state.set_render_state(R::POINTSIZE, code(b"A2M0"));
    assert_ne!(state.shader_state(), covering);
    state.apply(&block).unwrap();
    assert_eq!(state.shader_state(), covering);

    state.begin_state_block().unwrap();
    assert_eq!(state.set_render_state(R::POINTSIZE, 0x7fa0_5000), Command::None);
}

#[test]
fn capturing_a_recorded_state_captures_what_its_vendor_codes_have_set() {
    let mut state = state_of(&Gpu::new(), Version::D3d9, Vendor::AMD);
    state.set_texture(0, Some(&d3dstate::d3d9::Texture::new(D3d9Format::R32F))).unwrap();
    let set = |state: &mut State, size: u32, bias: u32| {
        state.set_render_state(R::POINTSIZE, size);
        state.set_sampler_state(0, S::MIPMAPLODBIAS, bias);
    };
    state.begin_state_block().unwrap();
    set(&mut state, code(b"A2M1"), 0);
    let mut block = state.end_state_block().unwrap();
    set(&mut state, 8_f32.to_bits(), code(b"GET1"));
    state.capture(&mut block).unwrap();
    set(&mut state, 2_f32.to_bits(), code(b"GET4"));
    state.apply(&block).unwrap();
    assert_eq!((state.shader_state().point_size, state.shader_state().fetch4_samplers), (8.0, 0));
}
