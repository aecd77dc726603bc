//! `CreateInputLayout`: vertex elements, the input signature of a shader, and the rules that join them.

mod elements;
mod signature;

pub use elements::{InputClassification, InputElementDesc, LinkedInput, Stepping, link_input_elements};
pub use signature::{Signature, SignatureElement};

use std::fmt;

/// A semantic's name and index. Names are equal in any case, and digits at the end of a name belong to the name.
#[derive(Clone, Copy)]
struct Semantic<'a> {
    name: &'a [u8],
    index: u32,
}

impl PartialEq for Semantic<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && self.name.eq_ignore_ascii_case(other.name)
    }
}

impl fmt::Debug for Semantic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A name from a damaged container can be as long as the container.
        const LONGEST_SHOWN: usize = 64;
        let shown = self.name.get(..LONGEST_SHOWN).unwrap_or(self.name);
        write!(f, "\"{}\" with index {}", shown.escape_ascii(), self.index)
    }
}
