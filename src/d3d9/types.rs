//! The arguments of Direct3D 9's calls.

use std::fmt;

use super::PrimitiveType;
use crate::d3d::{D3d9Format, HResult, InvalidField, ResourceType};

/// How many samplers there are: 16 for pixel shaders, one for displacement maps and 4 for vertex shaders.
pub const SAMPLERS: usize = 21;
/// `D3DDMAPSAMPLER`.
pub const DMAP_SAMPLER: u32 = 256;
/// `D3DVERTEXTEXTURESAMPLER0`, the first of the four samplers of vertex shaders.
pub const VERTEX_SAMPLER_0: u32 = 257;

const PIXEL_SAMPLERS: u32 = 16;

/// A sampler's place among the 21.
#[inline]
pub(crate) fn sampler_index(sampler: u32) -> Option<usize> {
    let index = if sampler < PIXEL_SAMPLERS { sampler } else { sampler.checked_sub(DMAP_SAMPLER)? + PIXEL_SAMPLERS };
    Some(index as usize).filter(|&index| index < SAMPLERS)
}

/// The inverse of `sampler_index`.
pub(super) fn sampler_number(index: usize) -> u32 {
    let index = index as u32;
    if index < PIXEL_SAMPLERS { index } else { index - PIXEL_SAMPLERS + DMAP_SAMPLER }
}

/// One of a device's two shaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ShaderType {
    /// The vertex shader.
    Vertex,
    /// The pixel shader.
    Pixel,
}

/// Which of the `D3DCREATE_` flags for vertex processing a device has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VertexProcessing {
    /// 256 float constants for vertex shaders, and 16 of each other type.
    #[default]
    Hardware,
    /// 8192 float constants for vertex shaders, and 2048 of each other type.
    Software,
    /// The constants of `Software`. The program chooses the mode, which is hardware at first.
    Mixed,
}

/// The interface that the program uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Version {
    /// Direct3D 9.
    #[default]
    D3d9,
    /// Direct3D 9Ex, which keeps the states across `Reset` and has dual-source blending.
    D3d9Ex,
    /// Direct3D 8, which has no render state above 173 and validates its viewports.
    D3d8,
}

/// The options of a new [`State`](super::State). Start from the default and set fields. The version and the vendor are
/// [set on the adapters](crate::Adapters::set_vendor).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The initial render target. The default has a size of 0 by 0.
    pub back_buffer: Target,
    /// `EnableAutoDepthStencil`, which is the default of `ZENABLE`.
    pub auto_depth_stencil: bool,
    /// How the program has asked for vertices to be processed.
    pub vertex_processing: VertexProcessing,
    /// Whether the host reports `D3DPTEXTURECAPS_ALPHAPALETTE`.
    pub alpha_palettes: bool,
}

/// The surface in render target 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The width of the mip level that is bound.
    pub width: u32,
    /// The height of the mip level that is bound.
    pub height: u32,
    /// The surface's format, which decides the precision of the alpha test and whether sRGB can be written.
    pub format: D3d9Format,
    /// The sample count. Both 0 and 1 mean no multisampling.
    pub samples: u32,
    /// Whether the surface's multisample type is `D3DMULTISAMPLE_NONMASKABLE`.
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

/// The properties of a texture that its sampler depends on. The host's view has the format and swizzle that the format
/// queries give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texture {
    /// The texture's format. If the queries do not offer that format, give the format that the host has converted the
    /// texture to.
    pub format: D3d9Format,
    /// The resource type: `TEXTURE`, `VOLUMETEXTURE` or `CUBETEXTURE`.
    pub kind: ResourceType,
    /// The most detailed mip level, as set by `SetLOD`. The host's view starts at this level.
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
    /// The width, which may reach past the render target except in Direct3D 8.
    pub width: u32,
    /// The height, which may reach past the render target except in Direct3D 8.
    pub height: u32,
    /// The depth at the near plane.
    pub min_z: f32,
    /// The depth at the far plane.
    pub max_z: f32,
}

/// The properties of a draw call and its vertices that the draw's state depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrawCall {
    /// The call's primitive type.
    pub primitive: PrimitiveType,
    /// Whether the positions are in pixels: `D3DFVF_XYZRHW`, or `D3DDECLUSAGE_POSITIONT`. A host that
    /// gives the state its declarations need not set this.
    pub pretransformed: bool,
}

impl From<PrimitiveType> for DrawCall {
    fn from(primitive: PrimitiveType) -> Self {
        Self { primitive, pretransformed: false }
    }
}

/// The error of a call that Direct3D 9 answers with `D3DERR_INVALIDCALL`. The call has changed nothing.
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

/// The error of a call that Direct3D 9 answers with another code than `D3DERR_INVALIDCALL`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    result: HResult,
    field: InvalidField,
}

impl Failure {
    pub(super) fn new(result: HResult, field: InvalidField) -> Self {
        Self { result, field }
    }

    /// The code that Direct3D 9 returns.
    pub fn hresult(&self) -> HResult {
        self.result
    }

    /// The argument or the state that is at fault.
    pub fn field(&self) -> &InvalidField {
        &self.field
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.field.fmt(f)
    }
}

impl std::error::Error for Failure {}
