//! The packed form in which descriptions are hashed and compared.

use std::hash::{Hash, Hasher};

/// A normalised description as whole words: it has no padding, and a NaN equals itself.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Key<const N: usize>(pub [u64; N]);

impl<const N: usize> Default for Key<N> {
    fn default() -> Self {
        Self([0; N])
    }
}

impl<const N: usize> PartialEq for Key<N> {
    /// Word by word: a wider load of words that were just stored would stall.
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a == b)
    }
}

impl<const N: usize> Hash for Key<N> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|&word| state.write_u64(word));
    }
}

/// Two fields in one word.
#[inline(always)]
pub(crate) fn pair(low: u32, high: u32) -> u64 {
    u64::from(low) | u64::from(high) << 32
}

/// Turns -0.0 into 0.0 and leaves every other bit pattern alone.
#[inline(always)]
pub(super) fn unsigned_zero(value: f32) -> f32 {
    if value.to_bits() == (-0.0_f32).to_bits() { 0.0 } else { value }
}
