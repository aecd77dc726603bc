//! How far from Direct3D's result an approximate row may be. Each scene derives its bound from the row's reason.

use super::comparison::{Bound, Comparison, Value};
use crate::check::rig::SIDE;

impl Comparison {
    /// `allows` takes the index of a wrong value, what was expected there and what was drawn.
    pub fn or_where(self, words: &'static str, allows: impl Fn(usize, Value, Value) -> bool) -> Self {
        let is_beyond = |&(index, error): &(usize, Option<f64>)| match error.zip(self.expected[index]) {
            Some((error, expected)) => error > self.tolerance && !allows(index, expected, self.actual[index]),
            None => false,
        };
        let beyond = self.errors().enumerate().filter(is_beyond).count();
        Self { bound: Some(Bound { words, beyond }), ..self }
    }

    /// `ends` takes the index of a number and what was expected there, and gives the range in either order.
    pub fn or_between(self, words: &'static str, ends: impl Fn(usize, f64) -> [f64; 2]) -> Self {
        let tolerance = self.tolerance;
        self.or_where(words, |index, [expected, ..], [actual, ..]| {
            let [first, second] = ends(index, expected);
            (first.min(second) - tolerance..=first.max(second) + tolerance).contains(&actual)
        })
    }

    /// For an approximation that has one result. `other` compares the same picture with that result.
    pub fn or_like(self, words: &'static str, other: &Self) -> Self {
        Self { bound: Some(Bound { words, beyond: other.wrong() }), ..self }
    }

    /// For coverage. Whatever one side covers, the other covers too in that pixel or in one that touches it.
    pub fn or_within_a_pixel(self) -> Self {
        let (across, down) = (self.width / SIDE, self.actual.len() / self.width / SIDE);
        let width = self.width;
        let pixel = move |index: usize| (index % width / across, index / width / down);
        let (mut expected, mut drawn) = (Vec::new(), Vec::new());
        for (index, actual) in self.actual.iter().enumerate() {
            if self.expected[index].is_none_or(|value| value[0] != 0.0) {
                expected.push(pixel(index));
            }
            if actual[0] != 0.0 {
                drawn.push(pixel(index));
            }
        }
        self.or_where("coverage within a pixel of Direct3D's", |index, _, [actual, ..]| {
            let (x, y) = pixel(index);
            let other_side = if actual != 0.0 { &expected } else { &drawn };
            other_side.iter().any(|&(other_x, other_y)| x.abs_diff(other_x) <= 1 && y.abs_diff(other_y) <= 1)
        })
    }

    pub fn is_within_its_bound(&self) -> bool {
        self.bound.as_ref().is_some_and(|bound| bound.beyond == 0)
    }
}
