//! Texture stage states.

use super::values::Slot;
use super::{SamplerStateType as S, State, TextureStageStateType as T, Version};

/// `MaxTextureBlendStages`.
pub const TEXTURE_STAGES: usize = 8;

/// Direct3D refuses no stage and no state. A number that is out of range means the last one, and so does state 0.
#[inline(always)]
fn slot_of(stage: u32, state: T) -> Slot {
    let stage = stage.min(TEXTURE_STAGES as u32 - 1);
    let state = if (T::COLOROP.0..=T::CONSTANT.0).contains(&state.0) { state } else { T::CONSTANT };
    Slot::of_stage(stage as usize, state)
}

impl State {
    /// `SetTextureStageState`, through which Direct3D 8 also sets its samplers. A stage above 7 means stage 7, and a
    /// state of 0 or above 32 means `CONSTANT`.
    #[inline]
    pub fn set_texture_stage_state(&mut self, stage: u32, state: T, value: u32) {
        match self.as_sampler_state(state) {
            None => self.set(slot_of(stage, state), value),
            Some(state) if stage < TEXTURE_STAGES as u32 => self.set_sampler_state(stage, state, value),
            Some(_) => {}
        }
    }

    /// `GetTextureStageState`, with the same rules.
    #[inline]
    pub fn texture_stage_state(&self, stage: u32, state: T) -> u32 {
        match self.as_sampler_state(state) {
            None => self.values.get(slot_of(stage, state)),
            Some(state) if stage < TEXTURE_STAGES as u32 => self.sampler_state(stage, state),
            Some(_) => 0,
        }
    }

    /// The sampler state that a `D3DTSS_` number of Direct3D 8 stands for.
    #[inline]
    fn as_sampler_state(&self, state: T) -> Option<S> {
        if self.dialect.version != Version::D3d8 {
            return None;
        }
        Some(match state.0 {
            13 => S::ADDRESSU,
            14 => S::ADDRESSV,
            15 => S::BORDERCOLOR,
            16 => S::MAGFILTER,
            17 => S::MINFILTER,
            18 => S::MIPFILTER,
            19 => S::MIPMAPLODBIAS,
            20 => S::MAXMIPLEVEL,
            21 => S::MAXANISOTROPY,
            25 => S::ADDRESSW,
            _ => return None,
        })
    }
}
