//! Flexible vertex formats: their `D3DFVF_` bits, and their conversion to and from vertex elements.

use super::{DeclType, DeclUsage, VertexElement};

/// A position of three floats.
pub const XYZ: u32 = 0x2;
/// A pretransformed position.
pub const XYZRHW: u32 = 0x4;
/// A position and one value for vertex blending.
pub const XYZB1: u32 = 0x6;
/// A position and two values for vertex blending.
pub const XYZB2: u32 = 0x8;
/// A position and three values for vertex blending.
pub const XYZB3: u32 = 0xa;
/// A position and four values for vertex blending.
pub const XYZB4: u32 = 0xc;
/// A position and five values for vertex blending.
pub const XYZB5: u32 = 0xe;
/// A position of four floats.
pub const XYZW: u32 = 0x4002;
/// A normal.
pub const NORMAL: u32 = 0x10;
/// A point size.
pub const PSIZE: u32 = 0x20;
/// Colour 0.
pub const DIFFUSE: u32 = 0x40;
/// Colour 1.
pub const SPECULAR: u32 = 0x80;
/// One set of texture coordinates. Multiply this by the number of sets, up to 8.
pub const TEX1: u32 = 0x100;
/// The last value for vertex blending is four indices, as bytes.
pub const LASTBETA_UBYTE4: u32 = 0x1000;
/// The last value for vertex blending is four indices, as a colour.
pub const LASTBETA_D3DCOLOR: u32 = 0x8000;

const TEXCOUNT_MASK: u32 = 0xf00;
const MOST_TEXCOORDS: u32 = 8;

/// The type of a set of texture coordinates, by its two bits.
const TEXCOORD_TYPES: [DeclType; 4] = [DeclType::FLOAT2, DeclType::FLOAT3, DeclType::FLOAT4, DeclType::FLOAT1];

/// The elements between the position's and the texture coordinates, in order.
const OPTIONAL: [(u32, DeclType, DeclUsage, u8); 4] = [
    (NORMAL, DeclType::FLOAT3, DeclUsage::NORMAL, 0),
    (PSIZE, DeclType::FLOAT1, DeclUsage::PSIZE, 0),
    (DIFFUSE, DeclType::D3DCOLOR, DeclUsage::COLOR, 0),
    (SPECULAR, DeclType::D3DCOLOR, DeclUsage::COLOR, 1),
];

fn texcoord_shift(set: u32) -> u32 {
    16 + 2 * set
}

/// The elements of an FVF, packed in stream 0 and without the end. Bits that mean nothing are ignored, and more than 8
/// sets of texture coordinates count as 8.
pub fn elements(fvf: u32) -> Vec<VertexElement> {
    let mut elements = Vec::new();
    let mut offset = 0;
    let mut add = |kind: DeclType, usage, usage_index| {
        elements.push(VertexElement::new(0, offset, kind, usage, usage_index));
        offset += kind.size();
    };

    match fvf & XYZB5 {
        0 => {}
        XYZ if fvf & XYZW == XYZW => add(DeclType::FLOAT4, DeclUsage::POSITION, 0),
        XYZRHW => add(DeclType::FLOAT4, DeclUsage::POSITIONT, 0),
        _ => add(DeclType::FLOAT3, DeclUsage::POSITION, 0),
    }

    let (weights, indices) = blending(fvf);
    if let Some(kind) = weights {
        add(kind, DeclUsage::BLENDWEIGHT, 0);
    }
    if let Some(kind) = indices {
        add(kind, DeclUsage::BLENDINDICES, 0);
    }

    for (bit, kind, usage, usage_index) in OPTIONAL {
        if fvf & bit != 0 {
            add(kind, usage, usage_index);
        }
    }

    let sets = ((fvf & TEXCOUNT_MASK) / TEX1).min(MOST_TEXCOORDS);
    for set in 0..sets {
        let size = fvf >> texcoord_shift(set) & 3;
        add(TEXCOORD_TYPES[size as usize], DeclUsage::TEXCOORD, set as u8);
    }
    elements
}

/// The types of an FVF's blend weights and blend indices.
fn blending(fvf: u32) -> (Option<DeclType>, Option<DeclType>) {
    let position = fvf & XYZB5;
    if position < XYZB1 {
        return (None, None);
    }

    let indices = if fvf & LASTBETA_UBYTE4 != 0 {
        Some(DeclType::UBYTE4)
    } else if fvf & LASTBETA_D3DCOLOR != 0 {
        Some(DeclType::D3DCOLOR)
    } else if position == XYZB5 {
        // No element has five floats.
        Some(DeclType::FLOAT1)
    } else {
        None
    };

    // In this one case Windows takes the colour as the weights.
    if position == XYZB2 && indices == Some(DeclType::D3DCOLOR) {
        return (Some(DeclType::D3DCOLOR), Some(DeclType::UBYTE4));
    }

    let values = (position - XYZB1) / 2 + 1;
    let weights = values - u32::from(indices.is_some());
    let floats = weights.checked_sub(1).map(|beyond_one| DeclType(DeclType::FLOAT1.0 + beyond_one as u8));
    (floats, indices)
}

/// The FVF with a position whose [`elements`] are exactly these, or 0 if there is none.
pub fn of_elements(list: &[VertexElement]) -> u32 {
    let rest = list.iter().fold(0, |fvf, element| fvf | bits_of(element));
    let sets = list.iter().filter(|element| element.usage == DeclUsage::TEXCOORD).take(MOST_TEXCOORDS as usize);
    let rest = rest | (sets.count() as u32 * TEX1);

    // Trying each position keeps the rules of blending in one place.
    let blended = [XYZB1, XYZB2, XYZB3, XYZB4, XYZB5]
        .into_iter()
        .flat_map(|position| [position, position | LASTBETA_UBYTE4, position | LASTBETA_D3DCOLOR]);
    let mut candidates = [XYZ, XYZRHW, XYZW].into_iter().chain(blended).map(|position| position | rest);
    candidates.find(|&fvf| elements(fvf) == list).unwrap_or(0)
}

/// The bits that an element needs, apart from those of the position and of the number of sets.
fn bits_of(element: &VertexElement) -> u32 {
    let set = u32::from(element.usage_index);
    if element.usage == DeclUsage::TEXCOORD && set < MOST_TEXCOORDS {
        let size = TEXCOORD_TYPES.iter().position(|&kind| kind == element.kind).unwrap_or(0);
        return (size as u32) << texcoord_shift(set);
    }
    let semantic = (element.usage, element.usage_index);
    OPTIONAL.iter().find(|&&(_, _, usage, index)| (usage, index) == semantic).map_or(0, |&(bit, ..)| bit)
}
