//! The fields of `D3DCAPS9` that follow from state.

use super::constants::{Bank, ConstantType};
use super::{ACTIVE_LIGHTS, STREAMS, ShaderType, TEXTURE_STAGES, Version, VertexProcessing};

/// What an adapter can do, as far as the caps and the defaults depend on it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(test, derive(Default))]
pub(crate) struct Abilities {
    pub independent_blend: bool,
    pub dual_source: bool,
    pub mirror_once: bool,
    pub smooth_lines: bool,
    pub lod_bias: bool,
    /// 1 without anisotropic filtering.
    pub max_anisotropy: u32,
    pub min_point_size: f32,
    pub max_point_size: f32,
    /// At most 8.
    pub clip_planes: u32,
}

/// The fields of `D3DCAPS9` and `D3DCAPS8` that follow from state. The host adds its own bits to `primitive_misc_caps`
/// and `raster_caps`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Caps {
    /// `D3DPMISCCAPS_` bits.
    pub primitive_misc_caps: u32,
    /// `D3DPRASTERCAPS_` bits.
    pub raster_caps: u32,
    /// `ZCmpCaps` and `AlphaCmpCaps`.
    pub cmp_caps: u32,
    /// `SrcBlendCaps` and `DestBlendCaps`.
    pub blend_caps: u32,
    /// `TextureFilterCaps`, `CubeTextureFilterCaps` and `VolumeTextureFilterCaps`.
    pub texture_filter_caps: u32,
    /// `TextureAddressCaps` and `VolumeTextureAddressCaps`.
    pub texture_address_caps: u32,
    /// `D3DLINECAPS_` bits.
    pub line_caps: u32,
    /// `D3DSTENCILCAPS_` bits.
    pub stencil_caps: u32,
    /// `MaxAnisotropy`, from 1 to 16.
    pub max_anisotropy: u32,
    /// `MaxUserClipPlanes`. The host has to enable `shaderClipDistance` for them.
    pub max_user_clip_planes: u32,
    /// `NumSimultaneousRTs`.
    pub num_simultaneous_rts: u32,
    /// `MaxPointSize`, and the default of `POINTSIZE_MAX`.
    pub max_point_size: f32,
    /// `MaxVertexW`.
    pub max_vertex_w: f32,
    /// `GuardBandRight` and `GuardBandBottom`. `GuardBandLeft` and `GuardBandTop` are the negative of this value.
    pub guard_band: f32,
    /// `MaxActiveLights`.
    pub max_active_lights: u32,
    /// `MaxTextureBlendStages` and `MaxSimultaneousTextures`.
    pub max_texture_blend_stages: u32,
    /// `MaxStreams`.
    pub max_streams: u32,
    /// `MaxVertexShaderConst`.
    pub max_vertex_shader_const: u32,
}

// D3DPMISCCAPS_
const MASKZ: u32 = 0x2;
const CULL_MODES: u32 = 0x70;
const COLORWRITEENABLE: u32 = 0x80;
const CLIPTLVERTS: u32 = 0x200;
const BLENDOP: u32 = 0x800;
const INDEPENDENTWRITEMASKS: u32 = 0x4000;
const SEPARATEALPHABLEND: u32 = 0x2_0000;
const MRTINDEPENDENTBITDEPTHS: u32 = 0x4_0000;
const MRTPOSTPIXELSHADERBLENDING: u32 = 0x8_0000;
const POSTBLENDSRGBCONVERT: u32 = 0x20_0000;
// D3DPRASTERCAPS_
const DITHER: u32 = 0x1;
const ZTEST: u32 = 0x10;
const ANTIALIASEDGES: u32 = 0x1000;
const MIPMAPLODBIAS: u32 = 0x2000;
const ZBIAS: u32 = 0x4000;
const ANISOTROPY: u32 = 0x2_0000;
const SCISSORTEST: u32 = 0x100_0000;
const SLOPESCALEDEPTHBIAS: u32 = 0x200_0000;
const DEPTHBIAS: u32 = 0x400_0000;
const MULTISAMPLE_TOGGLE: u32 = 0x800_0000;
// The other fields: what every device has, and what some add.
const COMPARISONS: u32 = 0xff;
const FACTORS: u32 = 0x1fff;
const BLENDFACTOR: u32 = 0x2000;
const SECOND_SOURCE: u32 = 0xc000;
const POINT_AND_LINEAR: u32 = 0x0303_0300;
const ANISOTROPIC: u32 = 0x0400_0400;
const ADDRESS_MODES: u32 = 0x1f;
const MIRRORONCE: u32 = 0x20;
const LINES: u32 = 0x1f;
const LINE_ANTIALIAS: u32 = 0x20;
const STENCIL_OPS: u32 = 0xff;
const TWOSIDED: u32 = 0x100;

impl Caps {
    pub(crate) fn new(has: &Abilities, version: Version, processing: VertexProcessing) -> Self {
        // A mixed device takes the constants of software, but reports those of hardware.
        let reported = if processing == VertexProcessing::Mixed { VertexProcessing::Hardware } else { processing };
        let when = |condition: bool, bits: u32| if condition { bits } else { 0 };
        let (d3d8, anisotropic) = (version == Version::D3d8, has.max_anisotropy > 1);
        let (misc, raster) = if d3d8 {
            (0, ZBIAS | when(has.smooth_lines, ANTIALIASEDGES))
        } else {
            let targets = MRTINDEPENDENTBITDEPTHS | MRTPOSTPIXELSHADERBLENDING;
            (
                SEPARATEALPHABLEND
                    | POSTBLENDSRGBCONVERT
                    | targets
                    | when(has.independent_blend, INDEPENDENTWRITEMASKS),
                SCISSORTEST | SLOPESCALEDEPTHBIAS | DEPTHBIAS | MULTISAMPLE_TOGGLE,
            )
        };
        Self {
            primitive_misc_caps: MASKZ | CULL_MODES | COLORWRITEENABLE | CLIPTLVERTS | BLENDOP | misc,
            raster_caps: DITHER | ZTEST | when(has.lod_bias, MIPMAPLODBIAS) | when(anisotropic, ANISOTROPY) | raster,
            cmp_caps: COMPARISONS,
            blend_caps: FACTORS
                | when(!d3d8, BLENDFACTOR)
                | when(version == Version::D3d9Ex && has.dual_source, SECOND_SOURCE),
            texture_filter_caps: POINT_AND_LINEAR | when(anisotropic, ANISOTROPIC),
            texture_address_caps: ADDRESS_MODES | when(has.mirror_once, MIRRORONCE),
            line_caps: LINES | when(!d3d8 && has.smooth_lines, LINE_ANTIALIAS),
            stencil_caps: STENCIL_OPS | when(!d3d8, TWOSIDED),
            max_anisotropy: has.max_anisotropy,
            max_user_clip_planes: has.clip_planes,
            num_simultaneous_rts: if d3d8 { 1 } else { 4 },
            max_point_size: has.max_point_size,
            max_vertex_w: 1e10,
            guard_band: 32768.0,
            max_active_lights: ACTIVE_LIGHTS as u32,
            max_texture_blend_stages: TEXTURE_STAGES as u32,
            max_streams: STREAMS as u32,
            max_vertex_shader_const: Bank(ShaderType::Vertex, ConstantType::Float).registers(reported),
        }
    }
}
