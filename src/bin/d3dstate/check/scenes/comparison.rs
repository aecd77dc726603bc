//! What a scene drew, beside what Direct3D would have.

use crate::check::rig::{Picture, SIDE};

/// A colour, or one number in red, green and blue.
pub type Value = [f64; 4];

pub struct Comparison {
    /// How many values make a row of its picture.
    pub width: usize,
    /// `None` where Direct3D allows more than one result.
    pub expected: Vec<Option<Value>>,
    pub actual: Vec<Value>,
    /// What the values count. Coverage has none, as a sample is right or wrong.
    pub unit: Option<&'static str>,
    pub tolerance: f64,
    /// How far the scene may be off where its row is approximate.
    pub bound: Option<Bound>,
}

pub struct Bound {
    /// What is allowed in place of Direct3D's result.
    pub words: &'static str,
    /// How many values are outside it.
    pub beyond: usize,
}

fn grey(number: f64) -> Value {
    [number, number, number, 0.0]
}

impl Comparison {
    /// The tolerance is in steps of an 8-bit colour.
    pub fn of_colors(expected: &[[f32; 4]], actual: &[[f32; 4]], tolerance: f64) -> Self {
        let steps = |color: &[f32; 4]| color.map(|channel| f64::from(channel) * 255.0);
        Self {
            width: expected.len().min(SIDE),
            expected: expected.iter().map(steps).map(Some).collect(),
            actual: actual[..expected.len()].iter().map(steps).collect(),
            unit: Some("steps of 8-bit colour"),
            tolerance,
            bound: None,
        }
    }

    /// From pairs of an expected and an actual number.
    pub fn of_numbers(pairs: impl IntoIterator<Item = (f64, f64)>, unit: &'static str, tolerance: f64) -> Self {
        let (expected, actual): (Vec<_>, Vec<_>) =
            pairs.into_iter().map(|(expected, actual)| (Some(grey(expected)), grey(actual))).unzip();
        Self { width: actual.len().min(SIDE), expected, actual, unit: Some(unit), tolerance, bound: None }
    }

    /// `expected` takes a pixel and a sample's number, and `actual` gives a pixel's mask. A pixel's samples lie side by
    /// side in the picture.
    pub fn of_masks(
        samples: usize,
        expected: impl Fn(usize, usize, usize) -> Option<bool>,
        actual: impl Fn(usize, usize) -> u32,
    ) -> Self {
        let down = 1 << (samples.ilog2() / 2);
        let (across, value) = (samples / down, |covered: bool| grey(f64::from(covered)));
        let width = SIDE * across;
        let (expected, actual) = (0..SIDE * SIDE * samples)
            .map(|index| {
                let (column, row) = (index % width, index / width);
                let (x, y, sample) = (column / across, row / down, row % down * across + column % across);
                (expected(x, y, sample).map(value), value(actual(x, y) >> sample & 1 != 0))
            })
            .unzip();
        Self { width, expected, actual, unit: None, tolerance: 0.0, bound: None }
    }

    /// Which samples of a picture have red, against the mask that each pixel should have.
    pub fn of_coverage(picture: &Picture, expected: impl Fn(usize, usize) -> u32) -> Self {
        let expected = |x, y, sample: usize| Some(expected(x, y) >> sample & 1 != 0);
        Self::of_masks(picture.samples, expected, |x, y| picture.mask(x, y))
    }

    /// The same, against the pixels that should be covered whole.
    pub fn of_pixels(picture: &Picture, expected: &[(usize, usize)]) -> Self {
        Self::of_coverage(picture, |x, y| if expected.contains(&(x, y)) { u32::MAX } else { 0 })
    }

    /// How far each value is off. What is no number is off by the most that there is.
    pub fn errors(&self) -> impl Iterator<Item = Option<f64>> {
        let distance = |(expected, actual): (f64, &f64)| (expected - actual).abs().min(f64::MAX);
        let largest = move |expected: Value, actual| expected.into_iter().zip(actual).map(distance).fold(0.0, f64::max);
        self.expected.iter().zip(&self.actual).map(move |(expected, actual)| Some(largest((*expected)?, actual)))
    }

    /// The index of the value that is off the most.
    pub fn worst(&self) -> Option<usize> {
        let errors = self.errors().enumerate().filter_map(|(index, error)| Some((index, error?)));
        errors.min_by(|first, second| second.1.total_cmp(&first.1)).map(|(index, _)| index)
    }

    pub fn wrong(&self) -> usize {
        self.errors().flatten().filter(|&error| error > self.tolerance).count()
    }
}
