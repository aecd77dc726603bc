//! The translations of recent draws, so that a combination of states that comes again is not translated again.

use crate::d3d::Key;
use crate::error::Result;
use crate::translate::{DrawState, Pass, ShaderTraits};

const ENTRIES: usize = 256;
/// The fractional parts of the square roots of the first primes.
const WEIGHTS: [u64; 5] =
    [0x6a09_e667_f3bc_c908, 0xbb67_ae85_84ca_a73b, 0x3c6e_f372_fe94_f82b, 0xa54f_f53a_5f1d_36f1, 0x510e_527f_ade6_82d1];

/// Direct-mapped: a new combination replaces whichever has its place.
pub(super) struct Recent {
    entries: Box<[(Key<5>, DrawState)]>,
    /// What the entries of this `epoch` were translated for. Empty entries have epoch 0.
    setting: Option<(Pass, ShaderTraits)>,
    epoch: u64,
}

impl Recent {
    pub(super) fn new() -> Self {
        Self { entries: vec![Default::default(); ENTRIES].into(), setting: None, epoch: 0 }
    }

    /// Call it before `get`, and again whenever either may have changed. Most programs have the same traits.
    pub(super) fn set(&mut self, pass: &Pass, traits: &ShaderTraits) {
        if self.setting.as_ref().is_none_or(|(old_pass, old_traits)| old_pass != pass || old_traits != traits) {
            (self.setting, self.epoch) = (Some((*pass, *traits)), self.epoch + 1);
        }
    }

    /// `bindings` stands for everything else that `translate` reads.
    #[inline(always)]
    pub(super) fn get(
        &mut self,
        bindings: [u64; 4],
        translate: impl FnOnce() -> Result<DrawState>,
    ) -> Result<&DrawState> {
        let [a, b, c, d] = bindings;
        let key = Key([a, b, c, d, self.epoch]);
        // Serial numbers are small and dense, which the top bits of a weighted sum spread more evenly than a hash.
        let sum =
            key.0.iter().zip(WEIGHTS).fold(0_u64, |sum, (word, weight)| sum.wrapping_add(word.wrapping_mul(weight)));
        let entry = &mut self.entries[(sum >> (u64::BITS - ENTRIES.ilog2())) as usize];
        if entry.0 != key {
            *entry = (key, translate()?);
        }
        Ok(&entry.1)
    }
}
