//! The rules of `CreateInputLayout`, which need no device.

use std::time::{Duration, Instant};

use d3dstate::d3d::{DxgiFormat as F, *};
use fastrand::Rng;

use crate::support::dxbc;

const APPEND: u32 = InputElementDesc::APPEND_ALIGNED;
const INPUTS: [SignatureElement<'_>; 3] = [
    SignatureElement::new("POSITION", 0, 0),
    SignatureElement::new("SV_VertexID", 0, 1),
    SignatureElement::new("TEXCOORD", 3, 2),
];

fn element(name: &str, format: F, slot: u32, offset: u32) -> InputElementDesc<'_> {
    InputElementDesc::per_vertex(name, 0, format, slot, offset)
}

fn link(elements: &[InputElementDesc<'_>], inputs: &[SignatureElement<'_>]) -> Result<Vec<LinkedInput>, InvalidField> {
    link_input_elements(elements, Signature::List(inputs), FeatureLevel::LEVEL_11_0)
}

/// The offset of each element, under a signature that has them all.
fn offsets(elements: &[InputElementDesc<'_>]) -> Result<Vec<u32>, InvalidField> {
    let inputs = elements.iter().zip(0..).map(|(element, register)| SignatureElement {
        semantic_name: element.semantic_name,
        semantic_index: element.semantic_index,
        register,
    });
    Ok(link(elements, &inputs.collect::<Vec<_>>())?.iter().map(|input| input.offset).collect())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, InvalidField>, field: &str, value: &str) {
    let error = result.unwrap_err();
    assert_eq!((error.field(), error.value()), (field, value));
    assert_eq!(d3dstate::Error::from(error).hresult(), HResult::E_INVALIDARG);
}

#[test]
fn inputs_are_linked_by_name_in_any_case_and_by_index() {
    let elements = [
        InputElementDesc::per_instance("texcoord", 3, F::R16G16_FLOAT, 7, 4, 2),
        InputElementDesc::per_instance("TEXCOORD", 0, F::R8_UNORM, 9, 0, 0),
        element("SV_VERTEXID", F::R32_UINT, 1, 0),
        element("Position", F::R32G32B32_FLOAT, 0, 8),
    ];
    let reversed: Vec<_> = INPUTS.into_iter().rev().collect();
    let linked = link(&elements, &reversed).unwrap();
    let linked: Vec<_> = linked.iter().map(|it| (it.register, it.slot, it.offset, it.format, it.stepping)).collect();
    let position = (0, 0, 8, F::R32G32B32_FLOAT, Stepping::PerVertex);
    assert_eq!(linked, [position, (2, 7, 4, F::R16G16_FLOAT, Stepping::PerInstance(2))]);

    assert_refused(link(&elements[1..], &INPUTS), "Signature[2].SemanticName", "\"TEXCOORD\" with index 3");
    let with_digit = [element("POSITION", F::R32_FLOAT, 0, 0), element("TEXCOORD3", F::R32_FLOAT, 0, 4)];
    assert_refused(link(&with_digit, &INPUTS), "Signature[2].SemanticName", "\"TEXCOORD\" with index 3");
    let twice = [element("COLOR", F::R32_FLOAT, 0, 0), element("color", F::R32_FLOAT, 1, 0)];
    assert_refused(link(&twice, &[]), "InputElementDescs[1].SemanticName", "\"color\" with index 0");
}

#[test]
fn only_the_two_generated_values_need_no_element() {
    for name in ["SV_VertexID", "sv_instanceid"] {
        assert_eq!(link(&[], &[SignatureElement::new(name, 0, 0)]), Ok(vec![]));
    }
    for name in ["SV_Position", "SV_ClipDistance", "SV_PrimitiveID"] {
        let input = [SignatureElement::new(name, 0, 0)];
        assert_refused(link(&[], &input), "Signature[0].SemanticName", &format!("{name:?} with index 0"));
        assert_eq!(link(&[element(name, F::R32_FLOAT, 0, 0)], &input).unwrap().len(), 1);
    }
}

#[test]
fn a_later_stages_signature_gives_each_register_once() {
    let elements = ["A", "B", "C"].map(|name| element(name, F::R32_FLOAT, 0, APPEND));
    let input = |name, register| SignatureElement::new(name, 0, register);
    let linked = link(&elements, &[input("B", 31), input("A", 31), input("C", SignatureElement::NO_REGISTER)]).unwrap();
    assert_eq!(linked.iter().map(|it| (it.register, it.offset)).collect::<Vec<_>>(), [(31, 4)]);
    assert_refused(link(&elements, &[input("A", 32)]), "Signature[0].Register", "32");
}

#[test]
fn an_appended_element_follows_the_previous_one_of_its_slot() {
    let elements = [
        element("A", F::R8_UINT, 0, APPEND),
        element("B", F::R32G32_FLOAT, 1, 100),
        element("C", F::R8G8_UNORM, 0, APPEND),
        element("D", F::R8_UINT, 0, APPEND),
        element("E", F::R8G8B8A8_UNORM, 0, APPEND),
        element("F", F::R16_FLOAT, 1, 2),
        element("G", F::R32G32B32A32_FLOAT, 1, APPEND),
        element("H", F::R8_UINT, 1, APPEND),
    ];
    assert_eq!(offsets(&elements).unwrap(), [0, 100, 2, 4, 8, 2, 4, 20]);
    // An element that the shader ignores still takes its bytes.
    assert_eq!(link(&elements, &[SignatureElement::new("H", 0, 0)]).unwrap()[0].offset, 20);
}

#[test]
fn an_element_is_aligned_and_ends_within_2048_bytes() {
    let formats = [(F::R8_UINT, 1, 1), (F::R8G8_UNORM, 2, 2), (F::R16G16_SINT, 4, 4), (F::R32G32B32_FLOAT, 12, 4)];
    for (format, size, alignment) in formats {
        for offset in (0..9).chain(2030..2050).chain([u32::MAX - 3]) {
            let result = link(&[element("UNUSED", format, 0, offset)], &[]);
            if offset % alignment == 0 && offset <= 2048 - size {
                assert_eq!(result, Ok(vec![]));
            } else {
                assert_refused(result, "InputElementDescs[0].AlignedByteOffset", &offset.to_string());
            }
        }
    }
    let past_the_end = [element("A", F::R32_FLOAT, 0, 2044), element("B", F::R8_UINT, 0, APPEND)];
    assert_refused(offsets(&past_the_end), "InputElementDescs[1].AlignedByteOffset", "2048");
    assert_eq!(offsets(&[element("A", F::R32G32_FLOAT, 0, 0), element("B", F::R32_UINT, 0, 4)]).unwrap(), [0, 4]);
}

#[test]
fn a_slot_has_one_class_and_one_step_rate() {
    let first = InputElementDesc::per_instance("A", 0, F::R32_FLOAT, 3, 0, 2);
    let with = |slot, class, instance_data_step_rate| {
        let input_slot_class = InputClassification(class);
        let second = element("B", F::R32_FLOAT, slot, 0);
        link(&[first, InputElementDesc { input_slot_class, instance_data_step_rate, ..second }], &[])
    };
    for (slot, class, rate) in [(3, 1, 2), (4, 0, 0), (4, 1, 0), (4, 1, u32::MAX)] {
        assert_eq!(with(slot, class, rate), Ok(vec![]));
    }
    assert_refused(with(3, 0, 0), "InputElementDescs[1].InputSlotClass", "PER_VERTEX_DATA");
    assert_refused(with(4, 2, 0), "InputElementDescs[1].InputSlotClass", "2");
    assert_refused(with(3, 1, 1), "InputElementDescs[1].InstanceDataStepRate", "1");
    assert_refused(with(4, 0, 1), "InputElementDescs[1].InstanceDataStepRate", "1");
}

#[test]
fn the_feature_level_limits_elements_and_slots() {
    use FeatureLevel as L;
    for (level, limit) in [(L::LEVEL_9_3, 16), (L::LEVEL_10_0, 16), (L::LEVEL_10_1, 32), (L::LEVEL_11_1, 32)] {
        let link = |elements: &[InputElementDesc<'_>]| link_input_elements(elements, Signature::List(&[]), level);
        let elements: Vec<_> = (0..=limit).map(|n| InputElementDesc::per_vertex("A", n, F::R8_UINT, n, 0)).collect();
        assert_eq!(link(&elements[..limit as usize]), Ok(vec![]));
        assert_refused(link(&elements), "NumElements", &(limit + 1).to_string());
        assert_refused(link(&elements[limit as usize..]), "InputElementDescs[0].InputSlot", &limit.to_string());
    }
}

/// A format's channels, in the order of its name.
fn channels(name: &str) -> Vec<(char, u32)> {
    let layout = name.split('_').next().unwrap();
    let sizes = layout.split(char::is_alphabetic).filter_map(|digits| digits.parse().ok());
    layout.chars().filter(char::is_ascii_alphabetic).zip(sizes).collect()
}

#[test]
fn each_vertex_format_has_the_size_and_the_vulkan_format_that_its_name_says() {
    let mut accepted = 0;
    for format in (0..200).chain([u32::MAX]).map(F) {
        let name = format.name().unwrap_or("");
        let (layout, number) = name.split_once('_').unwrap_or_default();
        let plain = layout.starts_with('R') && ["FLOAT", "UNORM", "SNORM", "UINT", "SINT"].contains(&number);
        let result = link(&[element("A", format, 0, 0)], &[]);
        if !(plain && layout != "R1" || name == "B8G8R8A8_UNORM") {
            assert_refused(result, "InputElementDescs[0].Format", &format!("{format:?}"));
            assert_eq!((format.vertex_size(), format.vk_vertex_format()), (None, None));
            continue;
        }
        assert_eq!(result, Ok(vec![]));
        assert_eq!(format.vertex_size(), Some(channels(name).iter().map(|channel| channel.1).sum::<u32>() / 8));

        // Vulkan names a packed format from its highest bits down.
        let twin = format!("{:?}", format.vk_vertex_format().unwrap());
        let mut twin_channels = channels(&twin);
        if twin.ends_with("PACK32") {
            twin_channels.reverse();
        }
        assert_eq!(twin_channels, channels(name));
        assert!(twin.split('_').nth(1).unwrap().ends_with(number), "{name} is {twin}");
        accepted += 1;
    }
    assert_eq!(accepted, 4 * 3 + 3 * 5 + 3 * 4 + 4);
}

fn shader(tag: &[u8; 4]) -> Vec<u8> {
    let outputs = dxbc::signature(b"OSGN", &[SignatureElement::new("SV_Position", 0, 0)]);
    dxbc::container(&[outputs, dxbc::signature(tag, &INPUTS), (b"SHDR", vec![7; 24])])
}

#[test]
fn a_container_gives_the_inputs_of_either_kind_of_chunk() {
    for tag in [b"ISGN", b"ISG1"] {
        let mut bytes = shader(tag);
        assert_eq!(*Signature::Container(&bytes).elements().unwrap(), INPUTS);
        for length in 0..bytes.len() {
            assert!(Signature::Container(&bytes[..length]).elements().unwrap_err().field().starts_with("Bytecode."));
        }
        bytes.extend([0xFF; 5]);
        assert_eq!(*Signature::Container(&bytes).elements().unwrap(), INPUTS);
    }
    for bytes in [shader(b"PCSG"), dxbc::container(&[]), dxbc::container(&[dxbc::signature(b"ISGN", &[])])] {
        assert_eq!(link_input_elements(&[], Signature::Container(&bytes), FeatureLevel::LEVEL_11_0), Ok(vec![]));
    }
}

#[test]
fn damage_to_a_container_is_named() {
    let valid = dxbc::container(&[dxbc::signature(b"ISGN", &INPUTS)]);
    for (offset, value, field) in [
        (20, 2, "Version"),
        (24, 31, "Size"),
        (28, u32::MAX, "ChunkCount"),
        (32, u32::MAX, "Chunk[0].Offset"),
        (40, 1000, "Chunk[0].Size"),
        (44, 257, "Chunk[0].ElementCount"),
        (48, 100, "Chunk[0].ElementOffset"),
        (76, 1000, "Chunk[0].Element[1].NameOffset"),
    ] {
        let mut bytes = valid.clone();
        bytes[offset..][..4].copy_from_slice(&value.to_le_bytes());
        assert_refused(Signature::Container(&bytes).elements(), &format!("Bytecode.{field}"), &value.to_string());
    }
    assert_refused(Signature::Container(b"\x03\x02\x23\x07....").elements(), "Bytecode.Tag", r#""\x03\x02#\x07""#);
}

#[test]
fn randomly_damaged_containers_give_an_error_or_valid_inputs() {
    let elements =
        [element("POSITION", F::R32_FLOAT, 0, 0), InputElementDesc::per_vertex("TEXCOORD", 3, F::R8_UINT, 1, 5)];
    let (rng, mut refused, mut accepted) = (&mut Rng::with_seed(26), 0, 0);
    for round in 0..20_000 {
        let mut bytes = shader([b"ISGN", b"ISG1"][round % 2]);
        for _ in 0..rng.usize(1..5) {
            let word = [rng.u32(..40), rng.u32(..300), u32::MAX - rng.u32(..40), rng.u32(..)][rng.usize(..4)];
            let offset = rng.usize(..bytes.len() - 3) & if rng.bool() { !3 } else { !0 };
            bytes[offset..][..4].copy_from_slice(&word.to_le_bytes());
        }
        match link_input_elements(&elements, Signature::Container(&bytes), FeatureLevel::LEVEL_11_0) {
            Ok(inputs) => {
                assert!(inputs.is_sorted_by(|low, high| low.register < high.register), "round {round}");
                assert!(inputs.iter().all(|it| it.register < 32 && [(0, 0), (1, 5)].contains(&(it.slot, it.offset))));
                accepted += 1;
            }
            Err(error) => {
                assert!(error.field().starts_with("Bytecode.") || error.field().starts_with("Signature["), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 2000 && accepted > 2000, "{refused} refused, {accepted} accepted");
}

/// Reading the one name for each of 200,000 records, or the one chunk for each of its offsets, would take minutes.
#[test]
fn records_and_chunks_that_share_their_bytes_are_read_in_linear_time() {
    let sharing_a_name = |count: u32| {
        let record = [8 + 24 * count, 0, 0, 3, 0, 15];
        let words = [count, 8].into_iter().chain((0..count).flat_map(|_| record));
        let data = words.flat_map(u32::to_le_bytes).chain(vec![b'A'; 4 << 20]).chain([0]);
        (b"ISGN", data.collect::<Vec<_>>())
    };
    let many_records = dxbc::container(&[sharing_a_name(200_000)]);
    let mut chunks = vec![(b"NONE", vec![]); 200_000];
    chunks[0] = sharing_a_name(256);
    let mut many_chunks = dxbc::container(&chunks);
    let first_offset = many_chunks[32..36].repeat(chunks.len());
    many_chunks[32..][..first_offset.len()].copy_from_slice(&first_offset);

    let start = Instant::now();
    let link = |bytes| link_input_elements(&[], Signature::Container(bytes), FeatureLevel::LEVEL_11_0);
    assert_refused(link(&many_records), "Bytecode.Chunk[0].ElementCount", "200000");
    assert_refused(link(&many_chunks), "Signature[0].SemanticName", &format!("{:?} with index 0", "A".repeat(64)));
    assert!(start.elapsed() < Duration::from_secs(20));
}
