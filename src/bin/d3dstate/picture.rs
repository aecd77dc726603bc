//! Writing a PNG.

use std::path::Path;

use anyhow::{Result, anyhow};

use crate::output::Target;

/// Writes 8-bit RGBA pixels as a PNG. If the disk has no room for the new picture, an existing file is left unchanged.
pub fn write(path: &Path, [width, height]: [u32; 2], rgba: &[u8]) -> Result<()> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(rgba).and(writer.finish()))?;
    Target::open(path).and_then(|mut target| target.replace(&bytes)).map_err(|error| {
        anyhow!("cannot write {} ({error}): name a file in a folder that you can write to", path.display())
    })
}
