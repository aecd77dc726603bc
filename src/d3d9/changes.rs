//! How a reader of a state learns what has changed since it last looked.
//!
//! A `Set` call that changes a value adds one to the counter of that value's group. Each reader keeps its own copy of
//! the counters, so any number of readers can follow one state through a shared reference.

use std::sync::atomic::{AtomicU64, Ordering};

bitflags::bitflags! {
    /// Groups of a [`State`](super::State)'s values. The viewport and the scissor rectangle are in no group, as they
    /// are cheaper to compare.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Changes: u32 {
        /// The render states that no other group has, and the NPatch mode.
        const RENDER_STATES = 1;
        /// Render target 0, and the render states that [`ShaderState`](super::ShaderState) depends on.
        const SHADER_STATE = 1 << 1;
        /// The render states that choose among the formulas of lighting, vertex blending, fog, clipping and wrapping,
        /// and the mode of vertex processing.
        const SWITCHES = 1 << 2;
        /// The render states that are numbers in those formulas, `TEXTUREFACTOR` and the scale of points.
        const FACTORS = 1 << 3;
        /// The sampler states that `SAMPLER_READS` does not have.
        const SAMPLERS = 1 << 4;
        /// `SRGBTEXTURE`, and whether Fetch4 is on.
        const SAMPLER_READS = 1 << 5;
        /// The texture stages' operations, arguments, coordinate indices and transform flags.
        const STAGE_SWITCHES = 1 << 6;
        /// The texture stages' constants and bump values.
        const STAGE_FACTORS = 1 << 7;
        /// Which textures are bound, and their LODs.
        const TEXTURES = 1 << 8;
        /// Which samplers have a texture, and of which format and type.
        const TEXTURE_FORMATS = 1 << 9;
        /// World matrix 0.
        const WORLD = 1 << 10;
        /// The world matrices 1 to 255.
        const BLEND_MATRICES = 1 << 11;
        /// The view matrix.
        const VIEW = 1 << 12;
        /// The projection matrix.
        const PROJECTION = 1 << 13;
        /// The texture stages' matrices.
        const TEXTURE_MATRICES = 1 << 14;
        /// The material.
        const MATERIAL = 1 << 15;
        /// The lights, and which of them are on.
        const LIGHTS = 1 << 16;
        /// The equations of the user clip planes.
        const CLIP_PLANES = 1 << 17;
        /// The vertex shader's constants of all three types.
        const VERTEX_CONSTANTS = 1 << 18;
        /// The pixel shader's constants of all three types.
        const PIXEL_CONSTANTS = 1 << 19;
        /// The vertex shader.
        const VERTEX_SHADER = 1 << 20;
        /// The pixel shader.
        const PIXEL_SHADER = 1 << 21;
        /// The vertex declaration, which `SetFVF` also sets.
        const DECLARATION = 1 << 22;
        /// The streams' buffers, offsets and strides.
        const STREAMS = 1 << 23;
        /// The streams' frequencies.
        const FREQUENCIES = 1 << 24;
        /// The index buffer.
        const INDICES = 1 << 25;
        /// The palettes, and which of them is current.
        const PALETTES = 1 << 26;
    }
}

const GROUPS: usize = Changes::all().bits().count_ones() as usize;

/// The number of one group of `Changes`.
#[derive(Clone, Copy)]
pub(super) struct Group(u8);

impl Group {
    pub(super) const UNNAMED: Self = Self(u8::MAX);

    pub(super) const fn is_unnamed(self) -> bool {
        self.0 == Self::UNNAMED.0
    }

    #[inline(always)]
    pub(super) const fn of(group: Changes) -> Self {
        Self(group.bits().trailing_zeros() as u8)
    }
}

/// What one reader last saw of a state. The default has seen nothing.
#[derive(Clone, Debug, Default)]
pub struct Seen {
    history: u64,
    counts: [u64; GROUPS],
}

/// Returns a number that is not 0, and that no other call in this process has returned.
pub(super) fn serial_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(super) struct Counters {
    /// Counts can be compared only within one history. A new state, a clone and a `Reset` each start another.
    history: u64,
    /// The length is a power of two, so that no index needs a check.
    counts: [u64; u32::BITS as usize],
}

impl Clone for Counters {
    fn clone(&self) -> Self {
        Self { history: serial_number(), counts: self.counts }
    }
}

impl Counters {
    pub(super) fn new() -> Self {
        Self { history: serial_number(), counts: [0; _] }
    }

    /// Notes a change in one group.
    #[inline(always)]
    pub(super) fn note(&mut self, group: Changes) {
        self.note_group(Group::of(group));
    }

    #[inline(always)]
    pub(super) fn note_group(&mut self, group: Group) {
        let count = &mut self.counts[usize::from(group.0) % u32::BITS as usize];
        *count = count.wrapping_add(1);
    }

    #[inline(always)]
    pub(super) fn count(&self, group: Changes) -> u64 {
        self.counts[usize::from(Group::of(group).0)]
    }

    /// Stores a value that is made of words, and notes the change if any bit differs. Games set most values again
    /// for each draw.
    #[inline(always)]
    pub(super) fn store<T: bytemuck::Pod>(&mut self, group: Changes, stored: &mut T, value: &T) {
        // A call of `memcmp` would cost several times as much as these few vector instructions.
        let [old, new] = [&*stored, value].map(|value| bytemuck::cast_slice::<T, u32>(std::slice::from_ref(value)));
        let difference = old.iter().zip(new).fold(0, |bits, (old, new)| bits | old ^ new);
        if difference != 0 {
            *stored = *value;
            self.note(group);
        }
    }

    #[inline]
    pub(super) fn since(&self, seen: &mut Seen) -> Changes {
        let mut changed = 0;
        for group in 0..GROUPS {
            changed |= u32::from(seen.counts[group] != self.counts[group]) << group;
        }
        seen.counts.copy_from_slice(&self.counts[..GROUPS]);
        let same_history = std::mem::replace(&mut seen.history, self.history) == self.history;
        if same_history { Changes::from_bits_retain(changed) } else { Changes::all() }
    }
}
