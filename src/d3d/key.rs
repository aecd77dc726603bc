//! The packed form in which descriptions are hashed and compared.
//!
//! A key holds every field that is not ignored, and loses nothing of it. Only valid, normalised descriptions are ever
//! stored, so a caller's description whose key matches a stored one is valid too: a hit needs no validation.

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

impl<const N: usize> std::hash::Hash for Key<N> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl<const N: usize> Key<N> {
    /// A hash. Each two words are multiplied and folded apart from the others, so the multiplications overlap.
    #[inline(always)]
    pub(crate) fn digest(&self) -> u64 {
        // The first hexadecimal digits of pi.
        const SEEDS: [[u64; 2]; 3] = [
            [0x243f_6a88_85a3_08d3, 0x1319_8a2e_0370_7344],
            [0xa409_3822_299f_31d0, 0x082e_fa98_ec4e_6c89],
            [0x4528_21e6_38d0_1377, 0xbe54_66cf_34e9_0c6c],
        ];
        const { assert!(N <= 2 * SEEDS.len()) };
        self.0.chunks(2).zip(SEEDS).fold(0, |hash, (words, [first, second])| {
            let product = u128::from(words[0] ^ first) * u128::from(words.get(1).unwrap_or(&0) ^ second);
            hash ^ product as u64 ^ (product >> u64::BITS) as u64
        })
    }
}

/// Two fields in one word.
#[inline(always)]
pub(crate) fn pair(low: u32, high: u32) -> u64 {
    u64::from(low) | u64::from(high) << 32
}

/// The two fields of a `pair`.
pub(super) fn halves(word: u64) -> [u32; 2] {
    [word as u32, (word >> 32) as u32]
}

/// Turns -0.0 into 0.0 and leaves every other bit pattern alone.
#[inline(always)]
pub(super) fn unsigned_zero(value: f32) -> f32 {
    if value.to_bits() == (-0.0_f32).to_bits() { 0.0 } else { value }
}

/// The numbers of the bits that are set in a mask of slots, lowest first.
#[inline]
pub(crate) fn set_bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(bit)
    })
}
