//! Draws with Direct3D 9's state.

mod depth;
mod merger;
mod random;
mod rasterizer;
mod samplers;

/// The pixels from the first corner up to, and without, the second.
fn block([left, top, right, bottom]: [usize; 4]) -> Vec<(usize, usize)> {
    (top..bottom).flat_map(|y| (left..right).map(move |x| (x, y))).collect()
}
