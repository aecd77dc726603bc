//! Writing a PNG.

use std::fs::OpenOptions;
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Result, anyhow};

/// A file that is there stays as it is if there is no room for the new one.
pub fn write(path: &Path, [width, height]: [u32; 2], rgba: &[u8]) -> Result<()> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(rgba).and(writer.finish()))?;
    replace(path, &bytes).map_err(|error| {
        anyhow!("cannot write {} ({error}): name a file in a folder that you can write to", path.display())
    })
}

/// It stays the same file, for whoever has it open or a link to it. So the end is written first, as that is the part that
/// needs new room.
fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    if !path.is_file() {
        return std::fs::write(path, bytes);
    }
    let mut file = OpenOptions::new().write(true).open(path)?;
    let old_length = file.seek(SeekFrom::End(0))?;
    let (start, end) = bytes.split_at(bytes.len().min(old_length as usize));
    file.write_all(end).inspect_err(|_| _ = file.set_len(old_length))?;
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(bytes.len() as u64)
}
