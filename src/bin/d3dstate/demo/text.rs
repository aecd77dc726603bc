//! Text, from an atlas of the printable ASCII characters in a monospaced font.

use anyhow::{Result, anyhow};
use glam::{Vec2, vec2};

use super::canvas::{Area, Canvas, Color, State, quad};
use super::images::{Image, Pixels};

const CHARACTERS: std::ops::RangeInclusive<u8> = b' '..=b'~';
const COLUMNS: usize = 14;
const SIZE: f32 = 12.0;

#[derive(Clone, Copy)]
pub struct Font {
    /// The room for one character, in pixels.
    pub cell: Vec2,
    atlas_side: f32,
}

impl Font {
    /// Text is smaller on a small screen, in steps, and never below three quarters.
    pub fn scale_for(screen: Area, window_scale: f32) -> f32 {
        let room = (screen.size / window_scale / vec2(960.0, 600.0)).min_element();
        window_scale * ((room * 12.0).floor() / 12.0).clamp(0.75, 1.0)
    }

    /// The font at a window's scale, and its atlas.
    pub fn new(scale: f32) -> Result<(Self, Pixels)> {
        let font = fontdue::Font::from_bytes(epaint_default_fonts::HACK_REGULAR, Default::default())
            .map_err(|error| anyhow!(error))?;
        let size = SIZE * scale;
        let (width, height) = (font.metrics('M', size).advance_width.round() as usize, (size * 1.4).round() as usize);
        let side = (COLUMNS * width).max(CHARACTERS.len().div_ceil(COLUMNS) * height);
        let mut atlas = vec![[255, 255, 255, 0]; side * side];
        for (index, character) in CHARACTERS.enumerate() {
            let (metrics, coverage) = font.rasterize(character.into(), size);
            let top = (size * 1.05) as i32 - metrics.height as i32 - metrics.ymin;
            for (at, &alpha) in coverage.iter().enumerate() {
                let (x, y) = (metrics.xmin + (at % metrics.width) as i32, top + (at / metrics.width) as i32);
                if (0..width as i32).contains(&x) && (0..height as i32).contains(&y) {
                    atlas[(index / COLUMNS * height + y as usize) * side + index % COLUMNS * width + x as usize][3] =
                        alpha;
                }
            }
        }
        Ok((Self { cell: vec2(width as f32, height as f32), atlas_side: side as f32 }, Pixels(vec![atlas])))
    }

    /// How many characters fit across an area.
    pub fn columns(&self, area: Area) -> usize {
        (area.size.x / self.cell.x) as usize
    }

    /// Writes a line at the top left of an area, as far as it fits.
    pub fn write(&self, canvas: &mut Canvas, area: Area, text: &str, color: Color) {
        let glyphs = text.chars().take(self.columns(area)).enumerate().flat_map(|(column, character)| {
            let index = usize::from(
                u8::try_from(character).ok().filter(|byte| CHARACTERS.contains(byte)).unwrap_or(b'?') - b' ',
            );
            let [start, end] = [vec2(column as f32, 0.0), vec2(column as f32 + 1.0, 1.0)]
                .map(|at| at * self.cell / area.size * 2.0 - 1.0);
            let [from, to] = [0.0, 1.0].map(|far| {
                (vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32) + far) * self.cell / self.atlas_side
            });
            quad([start.x, -start.y, end.x, -end.y], [from.x, from.y, to.x, to.y], color)
        });
        if text.len() > self.columns(area) || area.size.y < self.cell.y {
            canvas.cut_off.push(text.into());
        }
        if area.size.y >= 1.0 {
            canvas.draw(State::flat(area, Image::Font), glyphs);
        }
    }

    /// Breaks a text after spaces and underscores into lines that fit across an area.
    pub fn wrap(&self, area: Area, text: &str) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_inclusive([' ', '_']) {
            match lines.last_mut().filter(|line| line.len() + word.trim_end().len() <= self.columns(area)) {
                Some(line) => *line += word,
                None => lines.push(word.into()),
            }
        }
        lines.iter().map(|line| line.trim_end().into()).collect()
    }

    /// An area less its first lines.
    pub fn below(&self, area: Area, lines: f32) -> Area {
        area.inset([0.0, lines * self.cell.y, 0.0, 0.0])
    }
}
