//! The values of the states: as they came, and cleaned.

use super::cleaning::{RENDER_RULES, RENDER_SLOTS, RENDER_WORDS, SAMPLER_RULES, SAMPLER_SLOTS, SAMPLER_WORDS};
use super::{RenderStateType, SAMPLERS, SamplerStateType};

/// Where a value is kept. Its numbers are in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Render(u16),
    /// The sampler's index, and the state.
    Sampler(u8, u8),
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
}

#[derive(Clone)]
pub(super) struct Values {
    pub words: [u64; RENDER_WORDS],
    pub sampler_words: [[u64; SAMPLER_WORDS]; SAMPLERS],
    /// Whether something that the host's shaders depend on has been set.
    pub for_shaders: bool,
    render: [u32; RENDER_SLOTS],
    samplers: [[u32; SAMPLER_SLOTS]; SAMPLERS],
}

impl Values {
    /// Every state is 0.
    pub(super) fn zeroed() -> Self {
        let (mut words, mut sampler_words) = Default::default();
        RENDER_RULES.iter().for_each(|rule| rule.store(&mut words, 0));
        SAMPLER_RULES.iter().for_each(|rule| rule.store(&mut sampler_words, 0));
        Self { words, sampler_words: [sampler_words; _], for_shaders: true, render: [0; _], samplers: [[0; _]; _] }
    }

    #[inline(always)]
    pub(super) fn get(&self, slot: impl Into<Slot>) -> u32 {
        match slot.into() {
            Slot::Render(state) => self.render[usize::from(state)],
            Slot::Sampler(index, state) => self.samplers[usize::from(index)][usize::from(state)],
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: impl Into<Slot>, value: u32) {
        let slot = slot.into();
        if self.get(slot) == value {
            return;
        }
        let rule = match slot {
            Slot::Render(state) => {
                self.render[usize::from(state)] = value;
                let rule = &RENDER_RULES[usize::from(state)];
                rule.store(&mut self.words, value);
                rule
            }
            Slot::Sampler(index, state) => {
                self.samplers[usize::from(index)][usize::from(state)] = value;
                let rule = &SAMPLER_RULES[usize::from(state)];
                rule.store(&mut self.sampler_words[usize::from(index)], value);
                rule
            }
        };
        self.for_shaders |= rule.for_shaders;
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
