//! Transforms, user clip planes and the clip status.

use std::ops::Mul;

use bytemuck::{Pod, Zeroable};

use super::{Changes, State};
use crate::d3d::d3d_enum;

d3d_enum! {
    /// `D3DTRANSFORMSTATETYPE`. [`world`](Self::world) names the other world matrices.
    TransformType(u32), "D3DTS_" {
        VIEW = 2,
        PROJECTION = 3,
        TEXTURE0 = 16,
        TEXTURE1 = 17,
        TEXTURE2 = 18,
        TEXTURE3 = 19,
        TEXTURE4 = 20,
        TEXTURE5 = 21,
        TEXTURE6 = 22,
        TEXTURE7 = 23,
        WORLD = 256,
    }
}

// The order in which the matrices are stored: the view, the projection, and then these.
const FIRST_TEXTURE: u16 = 2;
const FIRST_WORLD: u16 = 10;
pub(super) const TRANSFORMS: usize = FIRST_WORLD as usize + 256;

/// The most user clip planes that a device has.
pub(super) const CLIP_PLANES: usize = 8;

impl TransformType {
    /// `D3DTS_WORLDMATRIX(index)`.
    pub const fn world(index: u8) -> Self {
        Self(Self::WORLD.0 + index as u32)
    }

    /// The matrix's place among those that are stored.
    #[inline(always)]
    fn index(self) -> Option<u16> {
        match self.0 {
            2..=3 => Some((self.0 - Self::VIEW.0) as u16),
            16..=23 => Some((self.0 - Self::TEXTURE0.0) as u16 + FIRST_TEXTURE),
            256..=511 => Some((self.0 - Self::WORLD.0) as u16 + FIRST_WORLD),
            _ => None,
        }
    }
}

#[inline(always)]
fn group_of(index: u16) -> Changes {
    match index {
        0 => Changes::VIEW,
        1 => Changes::PROJECTION,
        FIRST_TEXTURE..FIRST_WORLD => Changes::TEXTURE_MATRICES,
        FIRST_WORLD => Changes::WORLD,
        _ => Changes::BLEND_MATRICES,
    }
}

/// `D3DMATRIX`, as four rows. Vectors are rows too, so `a * b` applies `a` first.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Matrix(pub [[f32; 4]; 4]);

impl Matrix {
    /// The default of every transform.
    pub const IDENTITY: Self =
        Self([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]);
}

impl Mul for Matrix {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let [a, b, c, d] = other.0;
        let transform = |[x, y, z, w]: [f32; 4]| std::array::from_fn(|i| x * a[i] + y * b[i] + z * c[i] + w * d[i]);
        Self(self.0.map(transform))
    }
}

/// `D3DCLIPSTATUS9`. Only a host that processes vertices in software updates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct ClipStatus {
    /// The planes that any vertex was outside of, as `D3DCS_` bits.
    pub clip_union: u32,
    /// The planes that every vertex was outside of.
    pub clip_intersection: u32,
}

impl Default for ClipStatus {
    fn default() -> Self {
        Self { clip_union: 0, clip_intersection: u32::MAX }
    }
}

impl State {
    /// `SetTransform`. A number that names no transform is ignored.
    #[inline]
    pub fn set_transform(&mut self, transform: TransformType, matrix: &Matrix) {
        let Some(index) = transform.index() else { return };
        match &mut self.recording {
            Some(block) => block.transforms.insert(index, *matrix),
            None => self.store_transform(index, matrix),
        }
    }

    #[inline]
    pub(super) fn store_transform(&mut self, index: u16, matrix: &Matrix) {
        self.values.counters.store(group_of(index), &mut self.transforms[usize::from(index)], matrix);
    }

    /// `GetTransform`. A number that names no transform reads as the identity.
    #[inline]
    pub fn transform(&self, transform: TransformType) -> &Matrix {
        transform.index().map_or(&Matrix::IDENTITY, |index| &self.transforms[usize::from(index)])
    }

    /// `MultiplyTransform`: the transform becomes `matrix` times the transform. This changes the device's state at
    /// once, even while a block is being recorded.
    pub fn multiply_transform(&mut self, transform: TransformType, matrix: &Matrix) {
        let Some(index) = transform.index() else { return };
        let product = *matrix * self.transforms[usize::from(index)];
        self.store_transform(index, &product);
    }

    /// Windows takes any index past the last plane as the last plane. A device without planes still stores one.
    fn clip_plane_index(&self, index: u32) -> u8 {
        index.min(self.abilities.clip_planes.saturating_sub(1)) as u8
    }

    /// `SetClipPlane`. An index at or past `MaxUserClipPlanes` means the last plane.
    pub fn set_clip_plane(&mut self, index: u32, plane: &[f32; 4]) {
        let index = self.clip_plane_index(index);
        match &mut self.recording {
            Some(block) => block.clip_planes.insert(index, *plane),
            None => self.store_clip_plane(index, plane),
        }
    }

    pub(super) fn store_clip_plane(&mut self, index: u8, plane: &[f32; 4]) {
        self.values.counters.store(Changes::CLIP_PLANES, &mut self.clip_planes[usize::from(index)], plane);
    }

    /// `GetClipPlane`, with the same rule for the index.
    pub fn clip_plane(&self, index: u32) -> [f32; 4] {
        self.clip_planes[usize::from(self.clip_plane_index(index))]
    }

    /// `SetClipStatus`. No block holds the status.
    pub fn set_clip_status(&mut self, status: ClipStatus) {
        self.clip_status = status;
    }

    /// `GetClipStatus`.
    pub fn clip_status(&self) -> ClipStatus {
        self.clip_status
    }
}
