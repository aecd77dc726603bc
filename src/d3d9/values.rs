//! The values of the states that are one `DWORD` each: as they came, and cleaned.

use super::changes::{Counters, Group};
use super::cleaning::{RENDER_RULES, RENDER_SLOTS, RENDER_WORDS, SAMPLER_RULES, SAMPLER_SLOTS, SAMPLER_WORDS};
use super::{
    Changes, RenderStateType, SAMPLERS, STREAMS, SamplerStateType, TEXTURE_STAGES, TextureStageStateType as T,
};

const STAGE_SLOTS: usize = T::CONSTANT.0 as usize + 1;

/// Where a value is kept. Its numbers are in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Render(u16),
    /// The sampler's index, and the state.
    Sampler(u8, u8),
    /// The texture stage, and the state.
    Stage(u8, u8),
    /// A stream's frequency.
    Frequency(u8),
    /// The bits of the NPatch mode.
    Patches,
    /// The number of the current palette.
    Palette,
}

impl From<RenderStateType> for Slot {
    #[inline(always)]
    fn from(state: RenderStateType) -> Self {
        Self::Render(state.0 as u16)
    }
}

impl Slot {
    #[inline(always)]
    pub(super) fn of_sampler(index: usize, state: SamplerStateType) -> Self {
        Self::Sampler(index as u8, state.0 as u8)
    }

    #[inline(always)]
    pub(super) fn of_stage(stage: usize, state: T) -> Self {
        Self::Stage(stage as u8, state.0 as u8)
    }
}

#[inline(always)]
fn group_of_stage_state(state: T) -> Changes {
    match state {
        T::BUMPENVMAT00 | T::BUMPENVMAT01 | T::BUMPENVMAT10 | T::BUMPENVMAT11 => Changes::STAGE_FACTORS,
        T::BUMPENVLSCALE | T::BUMPENVLOFFSET | T::CONSTANT => Changes::STAGE_FACTORS,
        _ => Changes::STAGE_SWITCHES,
    }
}

#[derive(Clone)]
pub(super) struct Values {
    pub words: [u64; RENDER_WORDS],
    pub sampler_words: [[u64; SAMPLER_WORDS]; SAMPLERS],
    /// The changes of the whole state, and not only of these values.
    pub counters: Counters,
    render: [u32; RENDER_SLOTS],
    samplers: [[u32; SAMPLER_SLOTS]; SAMPLERS],
    stages: [[u32; STAGE_SLOTS]; TEXTURE_STAGES],
    frequencies: [u32; STREAMS],
    patches: u32,
    palette: u32,
}

impl Values {
    /// Every state is 0.
    pub(super) fn zeroed() -> Self {
        let (mut words, mut sampler_words) = Default::default();
        RENDER_RULES.iter().for_each(|rule| rule.store(&mut words, 0));
        SAMPLER_RULES.iter().for_each(|rule| rule.store(&mut sampler_words, 0));
        Self {
            words,
            sampler_words: [sampler_words; _],
            counters: Counters::new(),
            render: [0; _],
            samplers: [[0; _]; _],
            stages: [[0; _]; _],
            frequencies: [0; _],
            patches: 0,
            palette: 0,
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, slot: impl Into<Slot>) -> u32 {
        match slot.into() {
            Slot::Render(state) => self.render[usize::from(state)],
            Slot::Sampler(index, state) => self.samplers[usize::from(index)][usize::from(state)],
            Slot::Stage(stage, state) => self.stages[usize::from(stage)][usize::from(state)],
            Slot::Frequency(stream) => self.frequencies[usize::from(stream)],
            Slot::Patches => self.patches,
            Slot::Palette => self.palette,
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: impl Into<Slot>, value: u32) {
        let slot = slot.into();
        if self.get(slot) == value {
            return;
        }
        let group = match slot {
            Slot::Render(state) => {
                self.render[usize::from(state)] = value;
                let rule = &RENDER_RULES[usize::from(state)];
                rule.store(&mut self.words, value);
                rule.group
            }
            Slot::Sampler(index, state) => {
                self.samplers[usize::from(index)][usize::from(state)] = value;
                let rule = &SAMPLER_RULES[usize::from(state)];
                rule.store(&mut self.sampler_words[usize::from(index)], value);
                rule.group
            }
            Slot::Stage(stage, state) => {
                self.stages[usize::from(stage)][usize::from(state)] = value;
                Group::of(group_of_stage_state(T(state.into())))
            }
            Slot::Frequency(stream) => {
                self.frequencies[usize::from(stream)] = value;
                Group::of(Changes::FREQUENCIES)
            }
            Slot::Patches => {
                self.patches = value;
                Group::of(Changes::RENDER_STATES)
            }
            Slot::Palette => {
                self.palette = value;
                Group::of(Changes::PALETTES)
            }
        };
        self.counters.note_group(group);
    }

    /// A render state's value for a draw.
    #[inline(always)]
    pub(super) fn clean(&self, state: RenderStateType) -> u32 {
        RENDER_RULES[state.0 as usize].read(&self.words)
    }

    #[inline(always)]
    pub(super) fn is_on(&self, state: RenderStateType) -> bool {
        self.clean(state) != 0
    }
}
