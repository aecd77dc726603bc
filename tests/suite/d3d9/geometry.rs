//! Transforms, clip planes, the material and lights.

use d3dstate::d3d9::{ClipStatus, Light, Material, Matrix, StateBlockType, TransformType as T};

use super::*;
use crate::support::heap;

fn scaling(factor: f32) -> Matrix {
    Matrix([[factor, 0.0, 0.0, 0.0], [0.0, factor, 0.0, 0.0], [0.0, 0.0, factor, 0.0], [0.0, 0.0, 0.0, 1.0]])
}

fn translation(x: f32) -> Matrix {
    Matrix([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [x, 0.0, 0.0, 1.0]])
}

#[test]
fn each_transform_has_its_own_matrix_and_other_numbers_read_as_the_identity() {
    let mut state = state(&Gpu::new());
    let numbers = || (0..600).chain([1 << 31, u32::MAX]);
    for number in numbers() {
        assert_eq!(*state.transform(T(number)), scaling(1.0));
        state.set_transform(T(number), &translation(number as f32));
    }
    for number in numbers() {
        let exists = matches!(number, 2 | 3 | 16..=23 | 256..=511);
        assert_eq!(*state.transform(T(number)), translation(if exists { number as f32 } else { 0.0 }), "{number}");
    }
    assert_eq!(T::world(255), T(511));
}

#[test]
fn multiply_transform_applies_its_argument_first_and_is_never_recorded() {
    let mut state = state(&Gpu::new());
    state.set_transform(T::WORLD, &scaling(2.0));
    state.begin_state_block().unwrap();
    state.multiply_transform(T::WORLD, &translation(3.0));
    let mut block = state.end_state_block().unwrap();
    // The origin moves to 3, and is then scaled to 6.
    assert_eq!(state.transform(T::WORLD).0[3], [6.0, 0.0, 0.0, 1.0]);

    state.capture(&mut block).unwrap();
    state.set_transform(T::WORLD, &scaling(5.0));
    state.apply(&block).unwrap();
    assert_eq!(*state.transform(T::WORLD), scaling(5.0));
}

#[test]
fn a_clip_plane_past_the_last_is_the_last() {
    let mut state = state(&Gpu::new());
    let last = state.caps().max_user_clip_planes.saturating_sub(1);
    assert!((0..64).all(|index| state.clip_plane(index) == [0.0; 4]));
    for index in 0..64 {
        state.set_clip_plane(index, &[2.0, 8.0, 5.0, index as f32]);
    }
    for index in (0..64).chain([u32::MAX]) {
        assert_eq!(state.clip_plane(index), [2.0, 8.0, 5.0, if index >= last { 63.0 } else { index as f32 }]);
    }
}

#[test]
fn the_clip_status_is_in_no_block_and_reset_restores_it() {
    let mut state = state(&Gpu::new());
    let first = ClipStatus { clip_union: 0, clip_intersection: 0xffff_ffff };
    let other = ClipStatus { clip_union: 5, clip_intersection: 4 };
    assert_eq!(state.clip_status(), first);
    let block = state.create_state_block(StateBlockType::ALL).unwrap();
    state.set_clip_status(other);
    state.apply(&block).unwrap();
    assert_eq!(state.clip_status(), other);
    state.reset(&TARGET, false);
    assert_eq!(state.clip_status(), first);
}

#[test]
fn a_light_exists_once_it_is_set_or_enabled_and_reads_as_128_when_on() {
    let mut state = state(&Gpu::new());
    assert_eq!(bytemuck::bytes_of::<Material>(state.material()), [0; 68]);
    assert_eq!(state.light(0).unwrap_err().field().field(), "Index");
    assert!(state.light_enable(0).is_err());

    state.set_light_enable(0, false);
    let mut words = [0_f32; 26];
    words[..4].copy_from_slice(&[f32::from_bits(3), 1.0, 1.0, 1.0]);
    words[18] = 1.0;
    assert_eq!(bytemuck::bytes_of(state.light(0).unwrap()), bytemuck::bytes_of(&words));
    assert_eq!(state.light_enable(0), Ok(0));

    let junk = Light { kind: 0x1337, attenuation0: -1.0, ..Light::default() };
    state.set_light(1, &junk);
    assert_eq!((state.light(1), state.light_enable(1)), (Ok(&junk), Ok(0)));
    state.set_light_enable(1, true);
    assert_eq!((state.light(1), state.light_enable(1)), (Ok(&junk), Ok(128)));
}

#[test]
fn the_eight_lowest_valid_lights_that_are_on_count() {
    let mut state = state(&Gpu::new());
    for index in (0..12).rev() {
        state
            .set_light(index, &Light { kind: if index == 4 { 4 } else { 1 }, range: index as f32, ..Light::default() });
        state.set_light_enable(index, index != 2);
    }
    let active: Vec<_> = state.active_lights().map(|light| light.range).collect();
    assert_eq!(active, [0.0, 1.0, 3.0, 5.0, 6.0, 7.0, 8.0, 9.0]);
    assert_eq!(state.light_enable(11), Ok(128));
}

#[test]
fn a_huge_light_index_costs_no_more_memory_than_a_small_one() {
    let gpu = Gpu::new();
    let [small, huge, last] = [0, 1 << 31, u32::MAX].map(|index| {
        let (mut state, mut blocks) = (state(&gpu), Vec::with_capacity(2));
        let (_, bytes) = heap::measure(|| {
            state.set_light_enable(index, true);
            blocks.push(state.create_state_block(StateBlockType::VERTEXSTATE).unwrap());
            state.begin_state_block().unwrap();
            state.set_light(index, &Light::default());
            blocks.push(state.end_state_block().unwrap());
        });
        assert_eq!((state.light_enable(index), state.active_lights().count()), (Ok(128), 1));
        bytes
    });
    assert_eq!([huge, last], [small; 2]);
}
