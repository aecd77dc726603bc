//! Shader constants.

use std::ops::Range;

use super::{Changes, InvalidCall, ShaderType, State, VertexProcessing};
use crate::d3d::InvalidField;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstantType {
    Float,
    Int,
    Bool,
}

/// The registers of one type for one shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bank(pub ShaderType, pub ConstantType);

const BANKS: usize = 6;

impl Bank {
    pub(super) const ALL: [Self; BANKS] = [
        Self(ShaderType::Vertex, ConstantType::Float),
        Self(ShaderType::Vertex, ConstantType::Int),
        Self(ShaderType::Vertex, ConstantType::Bool),
        Self(ShaderType::Pixel, ConstantType::Float),
        Self(ShaderType::Pixel, ConstantType::Int),
        Self(ShaderType::Pixel, ConstantType::Bool),
    ];

    /// The bank's place in `ALL`.
    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize * (BANKS / 2) + self.1 as usize
    }

    /// How many words one register has.
    #[inline(always)]
    fn width(self) -> usize {
        if self.1 == ConstantType::Bool { 1 } else { 4 }
    }

    /// How many registers the bank has. A mixed device has those of software in either mode.
    pub(super) fn registers(self, processing: VertexProcessing) -> u32 {
        let software = processing != VertexProcessing::Hardware;
        match self {
            Self(ShaderType::Vertex, ConstantType::Float) if software => 8192,
            Self(ShaderType::Vertex, _) if software => 2048,
            Self(ShaderType::Vertex, ConstantType::Float) => 256,
            Self(ShaderType::Pixel, ConstantType::Float) => 224,
            _ => 16,
        }
    }
}

/// The words of each bank.
#[derive(Clone)]
pub(super) struct Constants([Box<[u32]>; BANKS]);

impl Constants {
    pub(super) fn zeroed(processing: VertexProcessing) -> Self {
        Self(Bank::ALL.map(|bank| vec![0; bank.registers(processing) as usize * bank.width()].into()))
    }

    /// The words that some registers have in their bank.
    #[inline(always)]
    fn range(&self, bank: Bank, start: u32, count: usize) -> Result<Range<usize>, InvalidField> {
        let registers = self.0[bank.index()].len() / bank.width();
        let end = u64::from(start).saturating_add(count as u64);
        let allowed = "up to the device's number of constants of this type";
        InvalidField::unless(end <= registers as u64, "StartRegister + Count", end, allowed)?;
        Ok(start as usize * bank.width()..end as usize * bank.width())
    }
}

/// The constants that a state block holds.
#[derive(Clone, Debug, Default)]
pub(super) struct HeldConstants([HeldBank; BANKS]);

#[derive(Clone, Debug, Default)]
struct HeldBank {
    /// Which of the words are held. No two ranges overlap or touch.
    ranges: Vec<Range<usize>>,
    words: Vec<u32>,
}

impl HeldBank {
    /// Adds a range to those that are held, and returns its words.
    fn hold(&mut self, range: Range<usize>) -> &mut [u32] {
        let mut merged = range.clone();
        self.ranges.retain(|other| {
            let apart = other.end < range.start || range.end < other.start;
            if !apart {
                merged = merged.start.min(other.start)..merged.end.max(other.end);
            }
            apart
        });
        self.ranges.push(merged);
        self.words.resize(self.words.len().max(range.end), 0);
        &mut self.words[range]
    }
}

impl HeldConstants {
    /// Holds every register of a bank, with its current value.
    pub(super) fn hold_bank(&mut self, bank: Bank, current: &Constants) {
        let words = &current.0[bank.index()];
        self.0[bank.index()].hold(0..words.len()).copy_from_slice(words);
    }

    pub(super) fn capture(&mut self, current: &Constants) {
        for (held, words) in self.0.iter_mut().zip(&current.0) {
            for range in &held.ranges {
                let range = within(range, words.len());
                held.words[range.clone()].copy_from_slice(&words[range]);
            }
        }
    }
}

/// A block may come from a state that has more registers.
fn within(range: &Range<usize>, length: usize) -> Range<usize> {
    range.start.min(length)..range.end.min(length)
}

impl State {
    /// Sets `count` registers. `bytes` is asked for their values only once the range is known to be valid, and gives as
    /// many bytes as its argument says.
    #[inline(always)]
    pub(crate) fn set_constants<'a>(
        &mut self,
        bank: Bank,
        start: u32,
        count: usize,
        bytes: impl FnOnce(usize) -> &'a [u8],
    ) -> Result<(), InvalidCall> {
        let range = self.constants.range(bank, start, count)?;
        if range.is_empty() {
            return Ok(());
        }
        let bytes = bytes(range.len() * size_of::<u32>());
        match &mut self.recording {
            Some(block) => bytemuck::cast_slice_mut(block.constants.0[bank.index()].hold(range)).copy_from_slice(bytes),
            None => self.store_constants(bank, range, bytes),
        }
        Ok(())
    }

    #[inline(always)]
    fn store_constants(&mut self, bank: Bank, range: Range<usize>, bytes: &[u8]) {
        let stored: &mut [u8] = bytemuck::cast_slice_mut(&mut self.constants.0[bank.index()][range]);
        if stored != bytes {
            stored.copy_from_slice(bytes);
            let group = if bank.0 == ShaderType::Vertex { Changes::VERTEX_CONSTANTS } else { Changes::PIXEL_CONSTANTS };
            self.values.counters.note(group);
        }
    }

    pub(super) fn apply_constants(&mut self, constants: &HeldConstants) {
        for (bank, held) in Bank::ALL.into_iter().zip(&constants.0) {
            for range in &held.ranges {
                let range = within(range, self.constants.0[bank.index()].len());
                self.store_constants(bank, range.clone(), bytemuck::cast_slice(&held.words[range]));
            }
        }
    }

    /// The words of `count` registers.
    #[inline(always)]
    pub(crate) fn constant_words(&self, bank: Bank, start: u32, count: u32) -> Result<&[u32], InvalidCall> {
        let range = self.constants.range(bank, start, count as usize)?;
        Ok(&self.constants.0[bank.index()][range])
    }

    /// `SetVertexShaderConstantF` and `SetPixelShaderConstantF`. A range that passes the last register sets nothing.
    #[inline]
    pub fn set_float_constants(
        &mut self,
        shader: ShaderType,
        start: u32,
        values: &[[f32; 4]],
    ) -> Result<(), InvalidCall> {
        self.set_constants(Bank(shader, ConstantType::Float), start, values.len(), |_| bytemuck::cast_slice(values))
    }

    /// `SetVertexShaderConstantI` and `SetPixelShaderConstantI`, with the same rule.
    #[inline]
    pub fn set_int_constants(
        &mut self,
        shader: ShaderType,
        start: u32,
        values: &[[i32; 4]],
    ) -> Result<(), InvalidCall> {
        self.set_constants(Bank(shader, ConstantType::Int), start, values.len(), |_| bytemuck::cast_slice(values))
    }

    /// `SetVertexShaderConstantB` and `SetPixelShaderConstantB`, with the same rule. Each `BOOL` is stored as it came.
    #[inline]
    pub fn set_bool_constants(&mut self, shader: ShaderType, start: u32, values: &[i32]) -> Result<(), InvalidCall> {
        self.set_constants(Bank(shader, ConstantType::Bool), start, values.len(), |_| bytemuck::cast_slice(values))
    }

    /// `GetVertexShaderConstantF` and `GetPixelShaderConstantF`.
    #[inline]
    pub fn float_constants(&self, shader: ShaderType, start: u32, count: u32) -> Result<&[[f32; 4]], InvalidCall> {
        self.constant_words(Bank(shader, ConstantType::Float), start, count).map(bytemuck::cast_slice)
    }

    /// `GetVertexShaderConstantI` and `GetPixelShaderConstantI`.
    #[inline]
    pub fn int_constants(&self, shader: ShaderType, start: u32, count: u32) -> Result<&[[i32; 4]], InvalidCall> {
        self.constant_words(Bank(shader, ConstantType::Int), start, count).map(bytemuck::cast_slice)
    }

    /// `GetVertexShaderConstantB` and `GetPixelShaderConstantB`.
    #[inline]
    pub fn bool_constants(&self, shader: ShaderType, start: u32, count: u32) -> Result<&[i32], InvalidCall> {
        self.constant_words(Bank(shader, ConstantType::Bool), start, count).map(bytemuck::cast_slice)
    }
}
