//! The rules of `CreateInputLayout`. Sections are those of the Direct3D 11.3 functional specification.

use super::{Semantic, Signature, SignatureElement};
use crate::d3d::{DxgiFormat, FeatureLevel, InvalidField, d3d_enum};

/// `D3D11_VS_INPUT_REGISTER_COUNT`.
const INPUT_REGISTERS: u32 = 32;
/// `D3D11_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES`.
const MAX_VERTEX_SIZE: u32 = 2048;
/// The input assembler generates these values, so a layout need not have them.
const GENERATED: [&[u8]; 2] = [b"SV_VertexID", b"SV_InstanceID"];

d3d_enum! {
    /// Whether a slot's elements advance with the vertex or with the instance.
    InputClassification(u32), "D3D11_INPUT_" {
        PER_VERTEX_DATA = 0,
        PER_INSTANCE_DATA = 1,
    }
}

/// `D3D11_INPUT_ELEMENT_DESC`, which Direct3D 10 shares. The name is a slice, so the layout is not C's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputElementDesc<'a> {
    /// The semantic's name, without a terminator. It matches the signature's in any case.
    pub semantic_name: &'a [u8],
    /// The semantic's index.
    pub semantic_index: u32,
    /// How the element is stored.
    pub format: DxgiFormat,
    /// The vertex buffer slot.
    pub input_slot: u32,
    /// The offset within the vertex, or [`APPEND_ALIGNED`](Self::APPEND_ALIGNED).
    pub aligned_byte_offset: u32,
    /// The same for all elements of a slot.
    pub input_slot_class: InputClassification,
    /// 0 for vertex data. For instance data, how many instances share a value, where 0 means all of them.
    pub instance_data_step_rate: u32,
}

impl<'a> InputElementDesc<'a> {
    /// `D3D11_APPEND_ALIGNED_ELEMENT`: the element follows the slot's previous element in the array.
    pub const APPEND_ALIGNED: u32 = u32::MAX;

    /// An element of vertex data. The arguments have the order of the fields.
    pub const fn per_vertex(name: &'a str, index: u32, format: DxgiFormat, slot: u32, offset: u32) -> Self {
        Self {
            semantic_name: name.as_bytes(),
            semantic_index: index,
            format,
            input_slot: slot,
            aligned_byte_offset: offset,
            input_slot_class: InputClassification::PER_VERTEX_DATA,
            instance_data_step_rate: 0,
        }
    }

    /// An element of instance data. The arguments have the order of the fields.
    pub const fn per_instance(
        name: &'a str,
        index: u32,
        format: DxgiFormat,
        slot: u32,
        offset: u32,
        step_rate: u32,
    ) -> Self {
        Self {
            input_slot_class: InputClassification::PER_INSTANCE_DATA,
            instance_data_step_rate: step_rate,
            ..Self::per_vertex(name, index, format, slot, offset)
        }
    }

    fn semantic(&self) -> Semantic<'a> {
        Semantic { name: self.semantic_name, index: self.semantic_index }
    }

    fn stepping(&self) -> Result<Stepping, InvalidField> {
        let rate = self.instance_data_step_rate;
        match self.input_slot_class {
            InputClassification::PER_VERTEX_DATA => {
                InvalidField::unless(rate == 0, "InstanceDataStepRate", rate, "0 for vertex data")?;
                Ok(Stepping::PerVertex)
            }
            InputClassification::PER_INSTANCE_DATA => Ok(Stepping::PerInstance(rate)),
            class => Err(InvalidField::new("InputSlotClass", class, "0 (PER_VERTEX_DATA) or 1 (PER_INSTANCE_DATA)")),
        }
    }
}

/// When a slot advances to its next value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stepping {
    /// With each vertex.
    PerVertex,
    /// After this many instances. With 0 the slot never advances.
    PerInstance(u32),
}

/// Where one input register of a shader gets its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LinkedInput {
    /// The shader's input register, below 32.
    pub register: u32,
    /// The vertex buffer slot, below 32.
    pub slot: u32,
    /// The offset within the vertex. `APPEND_ALIGNED` has been resolved.
    pub offset: u32,
    /// A format that has a [`vertex_size`](DxgiFormat::vertex_size).
    pub format: DxgiFormat,
    /// The same for all inputs of a slot.
    pub stepping: Stepping,
}

/// A valid element, and the bytes of the vertex that the element takes.
struct Placed<'a> {
    desc: &'a InputElementDesc<'a>,
    offset: u32,
    end: u32,
    stepping: Stepping,
}

/// Validates the arguments of `CreateInputLayout`, and gives the source of each input of the signature, in rising order
/// of registers.
///
/// Every element is validated, but the result leaves out the elements that the signature lacks, and `SV_VertexID` and
/// `SV_InstanceID`. No register comes twice: of the inputs that a later stage packs into one register, the first counts.
pub fn link_input_elements(
    elements: &[InputElementDesc<'_>],
    signature: Signature<'_>,
    level: FeatureLevel,
) -> Result<Vec<LinkedInput>, InvalidField> {
    let count = elements.len();
    let allowed = "at most 32, or 16 up to feature level 10_0";
    InvalidField::unless(count <= level.vertex_input_limit() as usize, "NumElements", count, allowed)?;

    let mut placed = Vec::with_capacity(count);
    for (index, element) in elements.iter().enumerate() {
        placed.push(place(element, &placed, level).map_err(|error| error.within("InputElementDescs", Some(index)))?);
    }

    let mut inputs = Vec::new();
    for (index, input) in signature.elements()?.iter().enumerate() {
        inputs.extend(link(input, &placed).map_err(|error| error.within("Signature", Some(index)))?);
    }
    inputs.sort_by_key(|input| input.register);
    inputs.dedup_by_key(|input| input.register);
    Ok(inputs)
}

/// Checks an element against those before it in the array.
fn place<'a>(
    desc: &'a InputElementDesc<'a>,
    earlier: &[Placed<'_>],
    level: FeatureLevel,
) -> Result<Placed<'a>, InvalidField> {
    let unique = earlier.iter().all(|other| other.desc.semantic() != desc.semantic());
    InvalidField::unless(unique, "SemanticName", desc.semantic(), "a name and index that no earlier element has")?;

    let size = desc.format.vertex_size().ok_or_else(|| InvalidField::new("Format", desc.format, "a vertex format"))?;

    let slot = desc.input_slot;
    let allowed = "0 to 31, or to 15 up to feature level 10_0";
    InvalidField::unless(slot < level.vertex_input_limit(), "InputSlot", slot, allowed)?;

    // The class and the step rate are properties of the slot (section 8.1.3).
    let stepping = desc.stepping()?;
    let previous = earlier.iter().rfind(|other| other.desc.input_slot == slot);
    if let Some(previous) = previous {
        let (class, rate) = (desc.input_slot_class, desc.instance_data_step_rate);
        let allowed = "that of the slot's earlier elements";
        InvalidField::unless(class == previous.desc.input_slot_class, "InputSlotClass", class, allowed)?;
        InvalidField::unless(stepping == previous.stepping, "InstanceDataStepRate", rate, allowed)?;
    }

    // The size of the whole element decides its alignment, and not the size of a channel (section 4.4.6).
    let alignment = size.min(4);
    let offset = match desc.aligned_byte_offset {
        InputElementDesc::APPEND_ALIGNED => previous.map_or(0, |previous| previous.end.next_multiple_of(alignment)),
        offset => offset,
    };
    let allowed = "a multiple of 4, or of 2 for a format of two bytes";
    InvalidField::unless(offset % alignment == 0, "AlignedByteOffset", offset, allowed)?;
    let allowed = "an offset at which the element ends within 2048 bytes";
    InvalidField::unless(offset <= MAX_VERTEX_SIZE - size, "AlignedByteOffset", offset, allowed)?;

    Ok(Placed { desc, offset, end: offset + size, stepping })
}

/// Every input needs an element, even one that the shader never reads. `None` is an input that nothing is fetched for.
fn link(input: &SignatureElement<'_>, placed: &[Placed<'_>]) -> Result<Option<LinkedInput>, InvalidField> {
    if GENERATED.iter().any(|name| name.eq_ignore_ascii_case(input.semantic_name)) {
        return Ok(None);
    }

    let Some(element) = placed.iter().find(|element| element.desc.semantic() == input.semantic()) else {
        return Err(InvalidField::new("SemanticName", input.semantic(), "a name and index that an element has"));
    };

    let register = input.register;
    if register == SignatureElement::NO_REGISTER {
        return Ok(None);
    }
    InvalidField::unless(register < INPUT_REGISTERS, "Register", register, "0 to 31")?;

    let &Placed { desc, offset, stepping, .. } = element;
    Ok(Some(LinkedInput { register, slot: desc.input_slot, offset, format: desc.format, stepping }))
}
