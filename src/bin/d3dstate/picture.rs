//! Writing a PNG.

use std::path::Path;

use anyhow::{Result, anyhow};

use crate::output::Target;

/// A file that is there stays as it is if there is no room for the new one.
pub fn write(path: &Path, [width, height]: [u32; 2], rgba: &[u8]) -> Result<()> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(rgba).and(writer.finish()))?;
    Target::open(path).and_then(|mut target| target.replace(&bytes)).map_err(|error| {
        anyhow!("cannot write {} ({error}): name a file in a folder that you can write to", path.display())
    })
}
