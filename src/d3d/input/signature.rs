//! A shader's input signature, as a list or in a DXBC container.

use std::borrow::Cow;
use std::ffi::CStr;

use super::Semantic;
use crate::d3d::InvalidField;

/// One input of a shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SignatureElement<'a> {
    /// The semantic's name, without a terminator.
    pub semantic_name: &'a [u8],
    /// The semantic's index.
    pub semantic_index: u32,
    /// The input register, which is the `Location` in SPIR-V: 0 to 31, or [`NO_REGISTER`](Self::NO_REGISTER).
    pub register: u32,
}

impl<'a> SignatureElement<'a> {
    /// The register of a system value that has none, such as a geometry shader's `SV_PrimitiveID`.
    pub const NO_REGISTER: u32 = u32::MAX;

    /// An input whose name is text.
    pub const fn new(semantic_name: &'a str, semantic_index: u32, register: u32) -> Self {
        Self { semantic_name: semantic_name.as_bytes(), semantic_index, register }
    }

    pub(super) fn semantic(&self) -> Semantic<'a> {
        Semantic { name: self.semantic_name, index: self.semantic_index }
    }
}

/// The inputs of a shader.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Signature<'a> {
    /// A DXBC container: the bytecode of any stage, or only its signature. A container without an input signature,
    /// such as a compute shader's, has no inputs. The checksum is not read.
    Container(&'a [u8]),
    /// The inputs themselves.
    List(&'a [SignatureElement<'a>]),
}

impl<'a> Signature<'a> {
    /// The inputs, in the signature's order. Fails if the container is damaged.
    pub fn elements(self) -> Result<Cow<'a, [SignatureElement<'a>]>, InvalidField> {
        match self {
            Self::List(elements) => Ok(elements.into()),
            Self::Container(bytes) => {
                read_container(bytes).map(Cow::Owned).map_err(|error| error.within("Bytecode", None))
            }
        }
    }
}

/// Where the records of one kind of signature chunk have their fields, in bytes.
struct RecordLayout {
    tag: &'static [u8; 4],
    size: usize,
    name: usize,
    index: usize,
    register: usize,
}

/// `ISG1` puts a stream before the fields of `ISGN`, and a minimum precision after them.
const INPUT_CHUNKS: [RecordLayout; 2] = [
    RecordLayout { tag: b"ISGN", size: 24, name: 0, index: 4, register: 16 },
    RecordLayout { tag: b"ISG1", size: 32, name: 4, index: 8, register: 20 },
];

// A container starts with its tag and a checksum of 16 bytes. These are the offsets of the fields that follow.
const VERSION: usize = 20;
const TOTAL_SIZE: usize = 24;
const CHUNK_COUNT: usize = 28;
const CHUNK_OFFSETS: usize = 32;

/// A signature fills at most 32 registers of four components, and a few system values have no register. The bound keeps
/// the time linear when the records of a damaged chunk all point at one long name.
const MAX_RECORDS: u32 = 256;

fn span(bytes: &[u8], start: usize, length: usize) -> Option<&[u8]> {
    bytes.get(start..)?.get(..length)
}

/// The little-endian word at `offset`, which is the field of that name.
fn word(bytes: &[u8], offset: usize, field: &str) -> Result<u32, InvalidField> {
    let word = bytes.get(offset..).and_then(<[u8]>::first_chunk);
    let word = word.ok_or_else(|| InvalidField::new(field, format_args!("cut off"), "four bytes"))?;
    Ok(u32::from_le_bytes(*word))
}

fn read_container(bytes: &[u8]) -> Result<Vec<SignatureElement<'_>>, InvalidField> {
    let tag = bytes.get(..4).unwrap_or(bytes);
    InvalidField::unless(tag == b"DXBC", "Tag", format_args!("\"{}\"", tag.escape_ascii()), "\"DXBC\"")?;
    let version = word(bytes, VERSION, "Version")?;
    InvalidField::unless(version == 1, "Version", version, "1")?;

    let size = word(bytes, TOTAL_SIZE, "Size")?;
    let container = bytes.get(..size as usize).filter(|container| container.len() >= CHUNK_OFFSETS);
    let container = container.ok_or_else(|| InvalidField::new("Size", size, "from 32 to the bytecode's length"))?;

    let count = word(container, CHUNK_COUNT, "ChunkCount")?;
    let listed = count as usize <= (container.len() - CHUNK_OFFSETS) / size_of::<u32>();
    InvalidField::unless(listed, "ChunkCount", count, "a count whose offsets fit in the container")?;

    let mut signature = None;
    for index in 0..count as usize {
        let (tag, data) = chunk(container, index).map_err(|error| error.within("Chunk", Some(index)))?;
        let layout = INPUT_CHUNKS.iter().find(|layout| layout.tag == tag);
        signature = signature.or(layout.map(|layout| (index, layout, data)));
    }

    let Some((index, layout, data)) = signature else { return Ok(Vec::new()) };
    read_signature(data, layout).map_err(|error| error.within("Chunk", Some(index)))
}

/// The tag and the data of a chunk. The data's size stands between them.
fn chunk(container: &[u8], index: usize) -> Result<(&[u8], &[u8]), InvalidField> {
    const HEADER_SIZE: usize = 8;
    let offset = word(container, CHUNK_OFFSETS + index * size_of::<u32>(), "Offset")?;
    let header = span(container, offset as usize, HEADER_SIZE);
    let header = header.ok_or_else(|| InvalidField::new("Offset", offset, "an offset inside the container"))?;

    let size = word(header, 4, "Size")?;
    let data = span(container, offset as usize + HEADER_SIZE, size as usize);
    let data = data.ok_or_else(|| InvalidField::new("Size", size, "a size that ends inside the container"))?;
    Ok((&header[..4], data))
}

/// A signature chunk has the count and the offset of its records. Its offsets count from the start of its data.
fn read_signature<'a>(data: &'a [u8], layout: &RecordLayout) -> Result<Vec<SignatureElement<'a>>, InvalidField> {
    let count = word(data, 0, "ElementCount")?;
    InvalidField::unless(count <= MAX_RECORDS, "ElementCount", count, "0 to 256")?;

    let offset = word(data, 4, "ElementOffset")?;
    let allowed = "an offset from which all elements fit in the chunk";
    let records = span(data, offset as usize, count as usize * layout.size);
    let records = records.ok_or_else(|| InvalidField::new("ElementOffset", offset, allowed))?;

    let records = records.chunks_exact(layout.size).enumerate();
    records
        .map(|(index, record)| read_record(data, record, layout).map_err(|error| error.within("Element", Some(index))))
        .collect()
}

fn read_record<'a>(data: &'a [u8], record: &[u8], layout: &RecordLayout) -> Result<SignatureElement<'a>, InvalidField> {
    let offset = word(record, layout.name, "NameOffset")?;
    let name = data.get(offset as usize..).and_then(|rest| CStr::from_bytes_until_nul(rest).ok());
    let name = name.ok_or_else(|| InvalidField::new("NameOffset", offset, "that of a name that ends in the chunk"))?;
    Ok(SignatureElement {
        semantic_name: name.to_bytes(),
        semantic_index: word(record, layout.index, "SemanticIndex")?,
        register: word(record, layout.register, "Register")?,
    })
}
