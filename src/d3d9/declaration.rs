//! Vertex declarations, and what `CreateVertexDeclaration` refuses.

use super::{Failure, STREAMS, fvf};
use crate::d3d::{HResult, InvalidField, d3d_enum};

/// `MAXD3DDECLLENGTH`: the most elements that a declaration has, without its end.
pub const MAX_ELEMENTS: usize = 64;

d3d_enum! {
    /// `D3DDECLTYPE`: how an element is stored.
    DeclType(u8), "D3DDECLTYPE_" {
        FLOAT1 = 0,
        FLOAT2 = 1,
        FLOAT3 = 2,
        FLOAT4 = 3,
        D3DCOLOR = 4,
        UBYTE4 = 5,
        SHORT2 = 6,
        SHORT4 = 7,
        UBYTE4N = 8,
        SHORT2N = 9,
        SHORT4N = 10,
        USHORT2N = 11,
        USHORT4N = 12,
        UDEC3 = 13,
        DEC3N = 14,
        FLOAT16_2 = 15,
        FLOAT16_4 = 16,
        UNUSED = 17,
    }
}

d3d_enum! {
    /// `D3DDECLMETHOD`. Only the tessellation of patches reads another method than `DEFAULT`.
    DeclMethod(u8), "D3DDECLMETHOD_" {
        DEFAULT = 0,
        PARTIALU = 1,
        PARTIALV = 2,
        CROSSUV = 3,
        UV = 4,
        LOOKUP = 5,
        LOOKUPPRESAMPLED = 6,
    }
}

d3d_enum! {
    /// `D3DDECLUSAGE`: what an element means.
    DeclUsage(u8), "D3DDECLUSAGE_" {
        POSITION = 0,
        BLENDWEIGHT = 1,
        BLENDINDICES = 2,
        NORMAL = 3,
        PSIZE = 4,
        TEXCOORD = 5,
        TANGENT = 6,
        BINORMAL = 7,
        TESSFACTOR = 8,
        POSITIONT = 9,
        COLOR = 10,
        FOG = 11,
        DEPTH = 12,
        SAMPLE = 13,
    }
}

impl DeclType {
    /// The size of an element in bytes. `UNUSED` and junk have none.
    pub const fn size(self) -> u16 {
        match self {
            Self::FLOAT4 => 16,
            Self::FLOAT3 => 12,
            Self::FLOAT2 | Self::SHORT4 | Self::SHORT4N | Self::USHORT4N | Self::FLOAT16_4 => 8,
            _ if self.0 < Self::UNUSED.0 => 4,
            _ => 0,
        }
    }
}

/// `D3DVERTEXELEMENT9`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct VertexElement {
    /// The stream that the element is read from.
    pub stream: u16,
    /// Where the element starts in a vertex, in bytes.
    pub offset: u16,
    /// `Type`.
    pub kind: DeclType,
    /// How the tessellation of patches treats the element.
    pub method: DeclMethod,
    /// What the element means.
    pub usage: DeclUsage,
    /// Tells apart the elements of one usage.
    pub usage_index: u8,
}

impl VertexElement {
    /// `D3DDECL_END()`.
    pub const END: Self = Self::new(0xff, 0, DeclType::UNUSED, DeclUsage::POSITION, 0);

    /// An element with the default method.
    pub const fn new(stream: u16, offset: u16, kind: DeclType, usage: DeclUsage, usage_index: u8) -> Self {
        Self { stream, offset, kind, method: DeclMethod::DEFAULT, usage, usage_index }
    }

    /// Whether this element ends a list, which only its stream decides.
    pub const fn is_end(&self) -> bool {
        self.stream == Self::END.stream
    }

    fn check(&self) -> Result<(), InvalidField> {
        InvalidField::unless(usize::from(self.stream) < STREAMS, "Stream", self.stream, "0 to 15")?;
        InvalidField::unless(self.offset.is_multiple_of(4), "Offset", self.offset, "a multiple of 4")?;
        let generated = self.kind == DeclType::UNUSED && self.method != DeclMethod::DEFAULT;
        let allowed = "0 (FLOAT1) to 16 (FLOAT16_4), or UNUSED with another method than DEFAULT";
        InvalidField::unless(self.kind.size() > 0 || generated, "Type", self.kind, allowed)
    }
}

/// A valid vertex declaration, which a [`Token`](super::Token) holds.
#[derive(Debug)]
pub struct Declaration {
    elements: Box<[VertexElement]>,
    fvf: u32,
    streams: u16,
    pretransformed: bool,
}

impl Declaration {
    pub(super) fn new(list: &[VertexElement]) -> Result<Self, Failure> {
        let length = list.iter().position(VertexElement::is_end).unwrap_or(list.len());
        let elements = &list[..length];
        check(elements).map_err(|field| Failure::new(HResult::E_FAIL, field))?;
        Ok(Self::of_valid(elements.into(), fvf::of_elements(elements)))
    }

    pub(super) fn of_fvf(fvf: u32) -> Self {
        Self::of_valid(fvf::elements(fvf).into(), fvf)
    }

    fn of_valid(elements: Box<[VertexElement]>, fvf: u32) -> Self {
        let stored = elements.iter().filter(|element| element.kind != DeclType::UNUSED);
        let streams = stored.fold(0, |streams, element| streams | 1 << element.stream);
        let pretransformed = elements.iter().any(|element| element.usage == DeclUsage::POSITIONT);
        Self { elements, fvf, streams, pretransformed }
    }

    /// `GetDeclaration`, without the end.
    pub fn elements(&self) -> &[VertexElement] {
        &self.elements
    }

    /// The FVF that the declaration was made from. For a list of elements, this is the FVF with a position that expands
    /// to the same list, or else 0.
    pub fn fvf(&self) -> u32 {
        self.fvf
    }

    /// Bit `n` is set if an element is read from stream `n`.
    pub fn streams(&self) -> u16 {
        self.streams
    }

    /// Whether an element has the usage `POSITIONT`.
    pub fn is_pretransformed(&self) -> bool {
        self.pretransformed
    }
}

fn check(elements: &[VertexElement]) -> Result<(), InvalidField> {
    let count = format_args!("a list of more than {MAX_ELEMENTS}");
    InvalidField::unless(elements.len() <= MAX_ELEMENTS, "pVertexElements", count, "up to 64 elements and the end")?;
    for (index, element) in elements.iter().enumerate() {
        element.check().map_err(|field| field.within("pVertexElements", Some(index)))?;
    }
    Ok(())
}
