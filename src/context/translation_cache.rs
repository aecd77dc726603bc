//! The translations of recent draws, so that a combination of states that comes again is not translated again.

use crate::d3d::Key;
use crate::error::Result;
use crate::translate::{DrawState, Pass};

const ENTRIES: usize = 256;
const PASSES: usize = 32;
/// The fractional parts of the square roots of the first primes.
const WEIGHTS: [u64; 6] = [
    0x6a09_e667_f3bc_c908,
    0xbb67_ae85_84ca_a73b,
    0x3c6e_f372_fe94_f82b,
    0xa54f_f53a_5f1d_36f1,
    0x510e_527f_ade6_82d1,
    0x9b05_688c_2b3e_6c1f,
];

/// Serial numbers are small and dense, which the top bits of this spread more evenly than a hash.
#[inline(always)]
pub(super) fn weighted_sum(serials: &[u64; 6]) -> u64 {
    serials.iter().zip(WEIGHTS).fold(0, |sum, (serial, weight)| sum.wrapping_add(serial.wrapping_mul(weight)))
}

/// Stands for a context's bound states. Each front end gives the words its own meaning.
pub(super) struct Identity {
    pub is_d3d9: bool,
    pub words: [u64; 4],
}

/// Direct-mapped: a new combination replaces whichever has its place.
pub(super) struct TranslationCache {
    /// Each entry has its key, and whether its front end is Direct3D 9. Empty entries have pass 0.
    entries: Box<[(Key<6>, bool, DrawState)]>,
    /// The latest kinds of pass. The last has the number `last_pass`, and the others count down from it.
    passes: Vec<Pass>,
    last_pass: u64,
    pass: u64,
}

impl TranslationCache {
    pub(super) fn new() -> Self {
        Self { entries: vec![Default::default(); ENTRIES].into(), passes: Vec::new(), last_pass: 0, pass: 0 }
    }

    /// Call it before `find`.
    pub(super) fn begin_pass(&mut self, pass: &Pass) {
        if let Some(age) = self.passes.iter().rev().position(|known| known == pass) {
            self.pass = self.last_pass - age as u64;
            return;
        }
        if self.passes.len() == PASSES {
            self.passes.remove(0);
        }
        self.passes.push(*pass);
        self.last_pass += 1;
        self.pass = self.last_pass;
    }

    /// `bindings` and `traits` stand for all that `translate` reads besides the pass. Gives the state's place.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        bindings: Identity,
        traits: u64,
        translate: impl FnOnce() -> Result<DrawState>,
    ) -> Result<usize> {
        let [a, b, c, d] = bindings.words;
        let key = Key([a, b, c, d, traits, self.pass]);
        let place = (weighted_sum(&key.0) >> (u64::BITS - ENTRIES.ilog2())) as usize;
        let entry = &mut self.entries[place];
        if entry.0 != key || entry.1 != bindings.is_d3d9 {
            *entry = (key, bindings.is_d3d9, translate()?);
        }
        Ok(place)
    }

    #[inline(always)]
    pub(super) fn state(&self, place: usize) -> &DrawState {
        &self.entries[place].2
    }
}
