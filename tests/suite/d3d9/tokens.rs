//! The host's objects, as tokens.

use std::sync::Arc;

use d3dstate::d3d9::{Changes, Seen, ShaderType, StateBlockType, Texture, Token};

use super::*;
use crate::support::heap;

fn texture(state: &State, format: D3d9Format) -> Token {
    state.create_texture_token(&Texture::new(format)).unwrap()
}

#[test]
fn a_hosts_object_lives_while_a_state_or_a_block_holds_its_token() {
    let (mut state, object) = (state(&Gpu::new()), Arc::new(()));
    let token = texture(&state, D3d9Format::A8R8G8B8);
    token.attach(|| object.clone());
    state.set_texture_token(257, Some(&token)).unwrap();
    drop(token);
    assert!(Arc::ptr_eq(state.texture_token(257).unwrap().attached().unwrap(), &object));

    let mut block = state.create_state_block(StateBlockType::ALL).unwrap();
    state.reset(&TARGET, false);
    assert_eq!((state.texture_token(257), Arc::strong_count(&object)), (None, 2));
    state.capture(&mut block).unwrap();
    assert_eq!(Arc::strong_count(&object), 1);
}

#[test]
fn a_token_keeps_the_first_value_of_each_type() {
    let token = Token::vertex_buffer();
    assert_eq!(token.attached::<u8>(), None);
    assert_eq!((token.attach(|| 1_u8), token.attach(|| "two"), token.attach(|| 3_u8)), (&1, &"two", &1));
    assert_eq!((token.attached(), token.attached::<u16>()), (Some(&"two"), None));
    assert_ne!(token.id(), Token::vertex_buffer().id());
}

#[test]
fn each_set_call_refuses_the_other_kinds_of_token() {
    let (mut state, pixel) = (state(&Gpu::new()), Token::shader(ShaderType::Pixel));
    let refusals = [
        state.set_shader(ShaderType::Vertex, Some(&pixel)),
        state.set_texture_token(0, Some(&pixel)),
        state.set_lod(&pixel, 1),
        state.set_vertex_declaration(Some(&pixel)),
        state.set_indices(Some(&Token::vertex_buffer())),
        state.set_stream_source(0, Some(&Token::index_buffer()), 0, 4),
    ];
    assert_eq!(refusals.map(|refusal| refusal.unwrap_err().field().field() == "token"), [true; 6]);
    assert!(state.create_texture_token(&Texture::new(D3d9Format(12345))).is_err());

    state.set_texture_token(16, Some(&texture(&state, D3d9Format::D16))).unwrap();
    assert_eq!((state.texture_token(16), state.shader_state().shadow_samplers), (None, 0));
}

#[test]
fn a_block_brings_back_a_textures_format_and_its_latest_lod() {
    let gpu = Gpu::new();
    let mut state = state(&gpu);
    let min_lod = |state: &State| gpu.with_d3d9_sampler_create_info(state, 2, |info| info.min_lod).unwrap();
    let depth = texture(&state, D3d9Format::D16);
    state.set_sampler_state(2, d3dstate::d3d9::SamplerStateType::MIPFILTER, 1);
    state.set_sampler_state(2, d3dstate::d3d9::SamplerStateType::MAXMIPLEVEL, 5);
    state.set_texture_token(2, Some(&depth)).unwrap();
    state.set_lod(&depth, 1).unwrap();
    assert_eq!(min_lod(&state), 4.0);

    let block = state.create_state_block(StateBlockType::ALL).unwrap();
    state.set_texture_token(2, None).unwrap();
    state.set_lod(&depth, 3).unwrap();
    assert!(state.shader_state_changed() && state.shader_state().shadow_samplers == 0);
    state.apply(&block).unwrap();
    assert!(state.shader_state_changed() && state.shader_state().shadow_samplers == 4);
    assert_eq!(min_lod(&state), 2.0);
}

#[test]
fn a_block_leaves_alone_a_texture_that_has_no_token() {
    let mut state = state(&Gpu::new());
    let block = state.create_state_block(StateBlockType::ALL).unwrap();
    state.set_texture(0, Some(&Texture::new(D3d9Format::D16))).unwrap();
    state.apply(&block).unwrap();
    assert_eq!(state.shader_state().shadow_samplers, 1);
    state.set_texture_token(0, None).unwrap();
    assert_eq!(state.shader_state().shadow_samplers, 0);
}

#[test]
fn another_texture_of_the_same_format_allocates_nothing_and_changes_no_format() {
    let (mut state, mut seen) = (state(&Gpu::new()), Seen::default());
    let [first, second] = [(); 2].map(|()| texture(&state, D3d9Format::A8R8G8B8));
    state.set_texture_token(0, Some(&first)).unwrap();
    state.changes_since(&mut seen);
    assert_eq!(heap::measure(|| state.set_texture_token(0, Some(&second)).unwrap()).0, 0);
    assert_eq!(state.changes_since(&mut seen), Changes::TEXTURES);
    state.set_lod(&second, 1).unwrap();
    assert_eq!(state.changes_since(&mut seen), Changes::TEXTURES);
    state.set_lod(&first, 1).unwrap();
    assert_eq!(state.changes_since(&mut seen), Changes::empty());
}

#[test]
fn each_reader_learns_of_a_change_once_and_of_another_state_in_full() {
    let mut state = state(&Gpu::new());
    let [mut first, mut second] = [Seen::default(), Seen::default()];
    assert_eq!([&mut first, &mut second].map(|seen| state.changes_since(seen)), [Changes::all(); 2]);
    state.set_light_enable(0, true);
    assert_eq!(state.changes_since(&mut first), Changes::LIGHTS);
    state.set_palette_entries(0, &[[255; 4]; 256]).unwrap();
    assert_eq!(state.changes_since(&mut first), Changes::PALETTES);
    assert_eq!(state.changes_since(&mut second), Changes::LIGHTS | Changes::PALETTES);
    assert_eq!(state.changes_since(&mut second), Changes::empty());
    assert_eq!(state.clone().changes_since(&mut second), Changes::all());
}
