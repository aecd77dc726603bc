//! The arguments of Direct3D 9's calls.

use std::fmt;

use super::PrimitiveType;
use crate::d3d::{D3d9Format, InvalidField, ResourceType};

/// How many samplers there are: 16 for pixel shaders, one for displacement maps and 4 for vertex shaders.
pub const SAMPLERS: usize = 21;
/// `D3DDMAPSAMPLER`.
pub const DMAP_SAMPLER: u32 = 256;
/// `D3DVERTEXTEXTURESAMPLER0`. Three more follow it.
pub const VERTEX_SAMPLER_0: u32 = 257;

/// A sampler's place among the 21.
#[inline]
pub(crate) fn sampler_index(sampler: u32) -> Option<usize> {
    const PIXEL_SAMPLERS: u32 = 16;
    let index = if sampler < PIXEL_SAMPLERS { sampler } else { sampler.checked_sub(DMAP_SAMPLER)? + PIXEL_SAMPLERS };
    Some(index as usize).filter(|&index| index < SAMPLERS)
}

/// The interface that the program uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Version {
    /// Direct3D 9.
    #[default]
    D3d9,
    /// Direct3D 9Ex: its `Reset` keeps the states, and it blends with a second source.
    D3d9Ex,
    /// Direct3D 8: it has no render state above 173, and checks its viewports.
    D3d8,
}

/// What a device is created with. Start from the default and set fields. The version and the vendor are
/// [the adapter's](crate::Adapters::set_vendor).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The first render target. By default it has no pixels.
    pub back_buffer: Target,
    /// `EnableAutoDepthStencil`, which is the default of `ZENABLE`.
    pub auto_depth_stencil: bool,
}

/// The surface in render target 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// That of the mip level.
    pub width: u32,
    /// That of the mip level.
    pub height: u32,
    /// It decides the precision of the alpha test, and whether sRGB can be written.
    pub format: D3d9Format,
    /// The sample count. 0 and 1 are the same.
    pub samples: u32,
    /// Whether its type is `D3DMULTISAMPLE_NONMASKABLE`.
    pub nonmaskable: bool,
}

impl Target {
    /// A surface without multisampling.
    pub const fn new(width: u32, height: u32, format: D3d9Format) -> Self {
        Self { width, height, format, samples: 1, nonmaskable: false }
    }
}

impl Default for Target {
    fn default() -> Self {
        Self::new(0, 0, D3d9Format::UNKNOWN)
    }
}

/// What a sampler depends on of its texture. The host's view has the format and swizzle that the format queries give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texture {
    /// For a format that the queries do not offer, the one that the host has converted it to.
    pub format: D3d9Format,
    /// `TEXTURE`, `VOLUMETEXTURE` or `CUBETEXTURE`.
    pub kind: ResourceType,
    /// The level that `SetLOD` has made the top one. The host's view starts there.
    pub lod: u32,
}

impl Texture {
    /// A 2D texture with all its levels.
    pub const fn new(format: D3d9Format) -> Self {
        Self { format, kind: ResourceType::TEXTURE, lod: 0 }
    }
}

/// `D3DVIEWPORT9` and `D3DVIEWPORT8`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Viewport {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// It may reach past the target.
    pub width: u32,
    /// It may reach past the target.
    pub height: u32,
    /// The depth at the near plane.
    pub min_z: f32,
    /// The depth at the far plane.
    pub max_z: f32,
}

/// What a draw's state depends on of the call and its vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrawCall {
    /// What is drawn.
    pub primitive: PrimitiveType,
    /// Whether the positions are in pixels: `D3DFVF_XYZRHW`, or `D3DDECLUSAGE_POSITIONT`.
    pub pretransformed: bool,
}

impl From<PrimitiveType> for DrawCall {
    fn from(primitive: PrimitiveType) -> Self {
        Self { primitive, pretransformed: false }
    }
}

/// A call that Direct3D 9 answers with `D3DERR_INVALIDCALL`. It has changed nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidCall(InvalidField);

impl InvalidCall {
    /// The argument that is at fault.
    pub fn field(&self) -> &InvalidField {
        &self.0
    }
}

impl From<InvalidField> for InvalidCall {
    fn from(field: InvalidField) -> Self {
        Self(field)
    }
}

impl fmt::Display for InvalidCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for InvalidCall {}
