//! Declarations, FVFs and streams.

use d3dstate::d3d::HResult;
use d3dstate::d3d9::{DeclMethod, DeclType as T, DeclUsage as U, StateBlockType, Token, VertexElement, fvf};

use super::*;
use crate::support::heap;

const INDEXED: u32 = 0x4000_0000;
const INSTANCED: u32 = 0x8000_0000;

fn element(offset: u16, kind: T, usage: U, index: u8) -> VertexElement {
    VertexElement::new(0, offset, kind, usage, index)
}

fn fvf_of(elements: &[VertexElement]) -> u32 {
    Token::declaration(elements).unwrap().as_declaration().unwrap().fvf()
}

#[test]
fn an_fvf_with_blending_has_the_weights_and_indices_that_windows_gives() {
    // The position's bits, the type of the weights, and the offset and the type of the indices.
    let cases = [
        (0x0006, Some(T::FLOAT1), None),
        (0x1006, None, Some((12, T::UBYTE4))),
        (0x8006, None, Some((12, T::D3DCOLOR))),
        (0x0008, Some(T::FLOAT2), None),
        (0x1008, Some(T::FLOAT1), Some((16, T::UBYTE4))),
        (0x8008, Some(T::D3DCOLOR), Some((16, T::UBYTE4))),
        (0x000a, Some(T::FLOAT3), None),
        (0x100a, Some(T::FLOAT2), Some((20, T::UBYTE4))),
        (0x800a, Some(T::FLOAT2), Some((20, T::D3DCOLOR))),
        (0x000c, Some(T::FLOAT4), None),
        (0x100c, Some(T::FLOAT3), Some((24, T::UBYTE4))),
        (0x800c, Some(T::FLOAT3), Some((24, T::D3DCOLOR))),
        (0x000e, Some(T::FLOAT4), Some((28, T::FLOAT1))),
        (0x100e, Some(T::FLOAT4), Some((28, T::UBYTE4))),
        (0x800e, Some(T::FLOAT4), Some((28, T::D3DCOLOR))),
    ];
    for (bits, weights, indices) in cases {
        let mut expected = vec![element(0, T::FLOAT3, U::POSITION, 0)];
        expected.extend(weights.map(|kind| element(12, kind, U::BLENDWEIGHT, 0)));
        expected.extend(indices.map(|(offset, kind)| element(offset, kind, U::BLENDINDICES, 0)));
        assert_eq!(fvf::elements(bits), expected, "{bits:#x}");
    }
}

#[test]
fn an_fvf_packs_its_elements_in_order() {
    assert_eq!(fvf::elements(0x4002), [element(0, T::FLOAT4, U::POSITION, 0)]);
    assert_eq!(fvf::elements(0x0004), [element(0, T::FLOAT4, U::POSITIONT, 0)]);
    let everything = [
        element(0, T::FLOAT3, U::POSITION, 0),
        element(12, T::FLOAT3, U::NORMAL, 0),
        element(24, T::FLOAT1, U::PSIZE, 0),
        element(28, T::D3DCOLOR, U::COLOR, 0),
        element(32, T::D3DCOLOR, U::COLOR, 1),
        element(36, T::FLOAT1, U::TEXCOORD, 0),
        element(40, T::FLOAT3, U::TEXCOORD, 1),
        element(52, T::FLOAT2, U::TEXCOORD, 2),
        element(60, T::FLOAT4, U::TEXCOORD, 3),
    ];
    assert_eq!(fvf::elements(0b10_00_01_11 << 16 | 0x4f2), everything);
    assert_eq!(fvf::elements(0xf00).len(), 8);
}

#[test]
fn an_fvf_with_a_position_comes_back_from_its_elements_and_not_from_a_changed_list() {
    let mut rng = fastrand::Rng::with_seed(9);
    let blended = [6, 8, 0xa, 0xc, 0xe].into_iter().flat_map(|bits| [bits, bits | 0x1000, bits | 0x8000]);
    let positions: Vec<u32> = [2, 4, 0x4002].into_iter().chain(blended).collect();
    for _ in 0..2000 {
        let sets = rng.u32(0..=8);
        let rest = rng.u32(..16) << 4 | sets << 8 | rng.u32(..1 << (2 * sets)) << 16;
        let bits = positions[rng.usize(..positions.len())] | rest;
        let mut elements = fvf::elements(bits);
        assert_eq!(fvf_of(&elements), bits, "{bits:#x}");
        assert_eq!(fvf_of(&fvf::elements(rest)), 0, "{rest:#x}");

        let index = rng.usize(..elements.len());
        match rng.u8(..4) {
            0 => elements[index].stream = 1,
            1 => elements[index].offset += 4,
            2 => elements[index].usage_index += 8,
            _ => elements[index].kind = T::SHORT2,
        }
        assert_eq!(fvf_of(&elements), 0, "{elements:?}");

        // Any bits at all give a valid declaration.
        Token::declaration(&fvf::elements(rng.u32(..))).unwrap();
    }
}

#[test]
fn one_fvf_gives_one_declaration_and_0_changes_nothing() {
    let mut state = state(&Gpu::new());
    assert_eq!((state.fvf(), state.vertex_declaration()), (0, None));
    state.set_fvf(fvf::XYZRHW);
    let first = state.vertex_declaration().unwrap().clone();
    assert!(first.as_declaration().unwrap().is_pretransformed());
    state.set_fvf(fvf::NORMAL);
    state.set_fvf(0);
    assert_eq!(state.fvf(), 0x10);

    let (_, bytes) = heap::measure(|| (1..20_000).for_each(|sizes| state.set_fvf(sizes << 16 | 0x802)));
    assert!(bytes < 1 << 20, "{bytes}");
    state.reset(&TARGET, false);
    state.set_fvf(fvf::XYZRHW);
    assert_eq!(state.vertex_declaration(), Some(&first));
}

#[test]
fn a_bad_declaration_gives_e_fail_and_names_the_element() {
    let position = element(0, T::FLOAT3, U::POSITION, 0);
    let color = element(16, T::D3DCOLOR, U::COLOR, 0);
    for (bad, field) in [
        (VertexElement { offset: 17, ..color }, "Offset"),
        (VertexElement { offset: 18, ..color }, "Offset"),
        (VertexElement { kind: T::UNUSED, ..color }, "Type"),
        (VertexElement { kind: T(18), ..color }, "Type"),
        (VertexElement { stream: 16, ..color }, "Stream"),
    ] {
        let failure = Token::declaration(&[position, bad]).unwrap_err();
        assert_eq!(failure.hresult(), HResult::E_FAIL);
        assert_eq!(failure.field().field(), format!("pVertexElements[1].{field}"));
        assert_eq!(fvf_of(&[position, VertexElement::END, bad]), 2);
    }
    assert!(Token::declaration(&[color; 65]).is_err());
    let generated = VertexElement { kind: T::UNUSED, method: DeclMethod::UV, ..color };
    for valid in [&[][..], &[color; 64], &[generated]] {
        assert_eq!(Token::declaration(valid).unwrap().as_declaration().unwrap().elements(), valid);
    }
}

#[test]
fn a_block_without_a_declaration_leaves_the_bound_one() {
    let mut state = state(&Gpu::new());
    let block = state.create_state_block(StateBlockType::VERTEXSTATE).unwrap();
    state.set_fvf(fvf::XYZ);
    state.apply(&block).unwrap();
    assert_eq!(state.fvf(), 2);
}

#[test]
fn a_stream_without_a_buffer_keeps_its_offset_and_stride_until_a_user_pointer_draw() {
    let (mut state, buffer, indices) = (state(&Gpu::new()), Token::vertex_buffer(), Token::index_buffer());
    let source = |state: &State| state.stream_source(0).map(|at| (at.buffer.is_some(), at.offset, at.stride)).unwrap();
    state.set_stream_source(0, Some(&buffer), 4, 32).unwrap();
    state.set_stream_source(0, None, 0, 0).unwrap();
    assert_eq!(source(&state), (false, 4, 32));
    assert!(state.set_stream_source(16, None, 0, 0).is_err() && state.stream_source(16).is_err());

    state.set_stream_source(0, Some(&buffer), 4, 32).unwrap();
    state.set_indices(Some(&indices)).unwrap();
    state.begin_state_block().unwrap();
    state.end_user_pointer_draw(false);
    assert_eq!((source(&state), state.indices()), ((false, 0, 0), Some(&indices)));
    state.end_user_pointer_draw(true);
    assert_eq!(state.indices(), None);
}

#[test]
fn a_frequency_reads_back_as_it_came_unless_it_is_refused() {
    let mut state = state(&Gpu::new());
    assert!((0..16).all(|stream| state.stream_source_freq(stream) == Ok(1)));
    for setting in [2, INDEXED, INSTANCED] {
        state.set_stream_source_freq(1, setting).unwrap();
        assert_eq!(state.stream_source_freq(1), Ok(setting));
    }
    for (stream, setting) in [(1, 0), (1, INDEXED | INSTANCED), (0, INSTANCED | 1), (16, 1)] {
        assert!(state.set_stream_source_freq(stream, setting).is_err());
    }
    assert_eq!([0, 1].map(|stream| state.stream_source_freq(stream).unwrap()), [1, INSTANCED]);
}

#[test]
fn the_instance_count_is_stream_0s_if_a_declared_stream_has_instance_data() {
    let mut state = state(&Gpu::new());
    let in_stream = |stream| VertexElement::new(stream, 0, T::FLOAT3, U::TEXCOORD, stream as u8);
    state.set_vertex_declaration(Some(&Token::declaration(&[in_stream(1), in_stream(2)]).unwrap())).unwrap();
    for (stream, setting, count) in
        [(0, INDEXED | 4, 1), (3, INSTANCED | 1, 1), (2, INSTANCED | 1, 4), (1, INDEXED | 7, 4), (0, INDEXED, 1)]
    {
        state.set_stream_source_freq(stream, setting).unwrap();
        assert_eq!(state.instance_count(), count);
    }
}
