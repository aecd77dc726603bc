//! The expected, actual and difference pictures of a scene.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::scenes::Comparison;
use crate::picture;

const WIDTH: usize = 512;
const RIGHT: [u8; 4] = [0, 0, 0, 255];
const WRONG: [u8; 4] = [255, 0, 0, 255];
/// Where Direct3D allows more than one result.
const OPEN: [u8; 4] = [0, 0, 128, 255];

/// Writes `STEM.expected.png` and its two companions. Both sides are scaled alike, to the largest value of either.
/// Alpha shows only in the difference.
pub fn write(folder: &Path, stem: &str, seen: &Comparison) -> Result<Vec<PathBuf>> {
    let numbers = || seen.expected.iter().flatten().chain(&seen.actual).flat_map(|value| &value[..3]).copied();
    let (least, most) = (numbers().fold(0.0, f64::min), numbers().fold(f64::MIN_POSITIVE, f64::max));
    let shade = |&[red, green, blue, _]: &[f64; 4]| {
        [red, green, blue, most].map(|number| ((number - least) / (most - least) * 255.0).round() as u8)
    };
    let mark = |error: f64| if error > seen.tolerance { WRONG } else { RIGHT };
    let pictures: [(_, Vec<_>); 3] = [
        ("expected", seen.expected.iter().map(|value| value.as_ref().map_or(OPEN, shade)).collect()),
        ("actual", seen.actual.iter().map(shade).collect()),
        ("difference", seen.errors().map(|error| error.map_or(OPEN, mark)).collect()),
    ];
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let write = |(kind, values): (&str, Vec<[u8; 4]>)| {
        let (path, rows) = (folder.join(format!("{stem}.{kind}.png")), values.len().div_ceil(seen.width));
        // A target is square, however its samples are laid out. A few numbers make a strip.
        let height = (rows * 32).min(WIDTH);
        let value = |at: usize| values.get(at / WIDTH * rows / height * seen.width + at % WIDTH * seen.width / WIDTH);
        let pixels: Vec<_> = (0..WIDTH * height).flat_map(|at| *value(at).unwrap_or(&OPEN)).collect();
        picture::write(&path, [WIDTH as u32, height as u32], &pixels).map(|()| path)
    };
    pictures.into_iter().map(write).collect()
}
