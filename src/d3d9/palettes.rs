//! Texture palettes. The state only stores them, for a host that converts `P8` textures.

use std::collections::BTreeMap;

use super::values::Slot;
use super::{Changes, InvalidCall, State};
use crate::d3d::InvalidField;

/// 256 `PALETTEENTRY`s, each with red, green, blue and alpha.
pub type Palette = [[u8; 4]; 256];

pub(super) type Palettes = BTreeMap<u32, Box<Palette>>;

fn check_number(number: u32) -> Result<(), InvalidField> {
    InvalidField::unless(number <= u16::MAX.into(), "PaletteNumber", number, "0 to 65535")
}

impl State {
    /// `SetPaletteEntries`. An alpha other than 255 needs [`alpha_palettes`](super::Options::alpha_palettes). No block
    /// holds a palette's entries.
    pub fn set_palette_entries(&mut self, number: u32, entries: &Palette) -> Result<(), InvalidCall> {
        check_number(number)?;
        for (index, &[.., alpha]) in entries.iter().enumerate() {
            InvalidField::unless(
                alpha == u8::MAX || self.alpha_palettes,
                "peFlags",
                alpha,
                "255, without ALPHAPALETTE",
            )
            .map_err(|field| field.within("pEntries", Some(index)))?;
        }
        if self.palettes.get(&number).map(Box::as_ref) != Some(entries) {
            self.palettes.insert(number, Box::new(*entries));
            self.values.counters.note(Changes::PALETTES);
        }
        Ok(())
    }

    /// `GetPaletteEntries`. The call fails for a palette that has not been set.
    pub fn palette_entries(&self, number: u32) -> Result<&Palette, InvalidCall> {
        let unknown = || InvalidField::new("PaletteNumber", number, "one that SetPaletteEntries has set").into();
        self.palettes.get(&number).map(Box::as_ref).ok_or_else(unknown)
    }

    /// `SetCurrentTexturePalette`. The palette's entries may be set later.
    pub fn set_current_texture_palette(&mut self, number: u32) -> Result<(), InvalidCall> {
        check_number(number)?;
        self.set(Slot::Palette, number);
        Ok(())
    }

    /// `GetCurrentTexturePalette`.
    pub fn current_texture_palette(&self) -> u32 {
        self.values.get(Slot::Palette)
    }
}
