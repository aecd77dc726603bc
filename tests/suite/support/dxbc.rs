//! Writes DXBC containers.

use d3dstate::d3d::SignatureElement;

fn bytes(words: impl IntoIterator<Item = u32>) -> impl Iterator<Item = u8> {
    words.into_iter().flat_map(u32::to_le_bytes)
}

/// A container of chunks, each a tag and its data. The checksum is 0.
pub fn container(chunks: &[(&[u8; 4], Vec<u8>)]) -> Vec<u8> {
    let start = 32 + 4 * chunks.len();
    let (mut offsets, mut body) = (Vec::new(), Vec::new());
    for (tag, data) in chunks {
        offsets.push((start + body.len()) as u32);
        body.extend(tag.iter().copied().chain(bytes([data.len() as u32])).chain(data.iter().copied()));
    }
    let header = [u32::from_le_bytes(*b"DXBC"), 0, 0, 0, 0, 1, (start + body.len()) as u32, chunks.len() as u32];
    bytes(header).chain(bytes(offsets)).chain(body).collect()
}

/// A signature chunk of four floats for each element. A tag that ends in 1 gets the longer records of Direct3D 11.1.
pub fn signature<'a>(tag: &'a [u8; 4], elements: &[SignatureElement<'_>]) -> (&'a [u8; 4], Vec<u8>) {
    const FLOAT: u32 = 3;
    const ALL_DECLARED_AND_READ: u32 = 0x0F0F;
    let extra = (tag[3] == b'1').then_some(0);
    let names_start = 8 + elements.len() * if extra.is_some() { 32 } else { 24 };
    let (mut words, mut names) = (vec![elements.len() as u32, 8], Vec::new());
    for element in elements {
        let name = (names_start + names.len()) as u32;
        let fields = [name, element.semantic_index, 0, FLOAT, element.register, ALL_DECLARED_AND_READ];
        words.extend(extra.into_iter().chain(fields).chain(extra));
        names.extend(element.semantic_name.iter().chain(&[0]));
    }
    (tag, bytes(words).chain(names).collect())
}
