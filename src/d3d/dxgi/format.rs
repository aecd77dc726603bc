//! DXGI's formats, and what each one holds.

use crate::d3d::d3d_enum;
use crate::d3d::format_class::{DepthKind, FormatClass, Numeric, color, depth};

d3d_enum! {
    /// A `DXGI_FORMAT`. Only the formats that a render-target or depth-stencil view can have are named.
    DxgiFormat(u32), "DXGI_FORMAT_" {
        UNKNOWN = 0,
        R32G32B32A32_FLOAT = 2,
        R32G32B32A32_UINT = 3,
        R32G32B32A32_SINT = 4,
        R32G32B32_FLOAT = 6,
        R32G32B32_UINT = 7,
        R32G32B32_SINT = 8,
        R16G16B16A16_FLOAT = 10,
        R16G16B16A16_UNORM = 11,
        R16G16B16A16_UINT = 12,
        R16G16B16A16_SNORM = 13,
        R16G16B16A16_SINT = 14,
        R32G32_FLOAT = 16,
        R32G32_UINT = 17,
        R32G32_SINT = 18,
        D32_FLOAT_S8X24_UINT = 20,
        R10G10B10A2_UNORM = 24,
        R10G10B10A2_UINT = 25,
        R11G11B10_FLOAT = 26,
        R8G8B8A8_UNORM = 28,
        R8G8B8A8_UNORM_SRGB = 29,
        R8G8B8A8_UINT = 30,
        R8G8B8A8_SNORM = 31,
        R8G8B8A8_SINT = 32,
        R16G16_FLOAT = 34,
        R16G16_UNORM = 35,
        R16G16_UINT = 36,
        R16G16_SNORM = 37,
        R16G16_SINT = 38,
        D32_FLOAT = 40,
        R32_FLOAT = 41,
        R32_UINT = 42,
        R32_SINT = 43,
        D24_UNORM_S8_UINT = 45,
        R8G8_UNORM = 49,
        R8G8_UINT = 50,
        R8G8_SNORM = 51,
        R8G8_SINT = 52,
        R16_FLOAT = 54,
        D16_UNORM = 55,
        R16_UNORM = 56,
        R16_UINT = 57,
        R16_SNORM = 58,
        R16_SINT = 59,
        R8_UNORM = 61,
        R8_UINT = 62,
        R8_SNORM = 63,
        R8_SINT = 64,
        A8_UNORM = 65,
        B5G6R5_UNORM = 85,
        B5G5R5A1_UNORM = 86,
        B8G8R8A8_UNORM = 87,
        B8G8R8X8_UNORM = 88,
        B8G8R8A8_UNORM_SRGB = 91,
        B8G8R8X8_UNORM_SRGB = 93,
        B4G4R4A4_UNORM = 115,
    }
}

impl DxgiFormat {
    /// The bytes of a vertex element, or `None` for a format that an input layout cannot have.
    pub fn vertex_size(self) -> Option<u32> {
        use DxgiFormat as F;
        Some(match self {
            F::R32G32B32A32_FLOAT | F::R32G32B32A32_UINT | F::R32G32B32A32_SINT => 16,
            F::R32G32B32_FLOAT | F::R32G32B32_UINT | F::R32G32B32_SINT => 12,
            F::R32G32_FLOAT | F::R32G32_UINT | F::R32G32_SINT => 8,
            F::R16G16B16A16_FLOAT | F::R16G16B16A16_UNORM | F::R16G16B16A16_SNORM => 8,
            F::R16G16B16A16_UINT | F::R16G16B16A16_SINT => 8,
            F::R32_FLOAT | F::R32_UINT | F::R32_SINT => 4,
            F::R16G16_FLOAT | F::R16G16_UNORM | F::R16G16_SNORM | F::R16G16_UINT | F::R16G16_SINT => 4,
            F::R8G8B8A8_UNORM | F::R8G8B8A8_SNORM | F::R8G8B8A8_UINT | F::R8G8B8A8_SINT => 4,
            F::R10G10B10A2_UNORM | F::R10G10B10A2_UINT | F::R11G11B10_FLOAT | F::B8G8R8A8_UNORM => 4,
            F::R16_FLOAT | F::R16_UNORM | F::R16_SNORM | F::R16_UINT | F::R16_SINT => 2,
            F::R8G8_UNORM | F::R8G8_SNORM | F::R8G8_UINT | F::R8G8_SINT => 2,
            F::R8_UNORM | F::R8_SNORM | F::R8_UINT | F::R8_SINT => 1,
            _ => return None,
        })
    }

    pub(crate) fn class(self) -> Option<FormatClass> {
        use DxgiFormat as F;
        match self {
            F::R32G32B32A32_FLOAT
            | F::R16G16B16A16_FLOAT
            | F::R16G16B16A16_UNORM
            | F::R16G16B16A16_SNORM
            | F::R10G10B10A2_UNORM
            | F::R8G8B8A8_UNORM
            | F::R8G8B8A8_UNORM_SRGB
            | F::R8G8B8A8_SNORM
            | F::A8_UNORM
            | F::B5G5R5A1_UNORM
            | F::B8G8R8A8_UNORM
            | F::B8G8R8A8_UNORM_SRGB
            | F::B4G4R4A4_UNORM => color(Numeric::Real, true),
            F::R32G32B32_FLOAT
            | F::R32G32_FLOAT
            | F::R11G11B10_FLOAT
            | F::R16G16_FLOAT
            | F::R16G16_UNORM
            | F::R16G16_SNORM
            | F::R32_FLOAT
            | F::R8G8_UNORM
            | F::R8G8_SNORM
            | F::R16_FLOAT
            | F::R16_UNORM
            | F::R16_SNORM
            | F::R8_UNORM
            | F::R8_SNORM
            | F::B5G6R5_UNORM
            | F::B8G8R8X8_UNORM
            | F::B8G8R8X8_UNORM_SRGB => color(Numeric::Real, false),
            F::R32G32B32A32_UINT | F::R16G16B16A16_UINT | F::R10G10B10A2_UINT | F::R8G8B8A8_UINT => {
                color(Numeric::Uint, true)
            }
            F::R32G32B32_UINT
            | F::R32G32_UINT
            | F::R16G16_UINT
            | F::R32_UINT
            | F::R8G8_UINT
            | F::R16_UINT
            | F::R8_UINT => color(Numeric::Uint, false),
            F::R32G32B32A32_SINT | F::R16G16B16A16_SINT | F::R8G8B8A8_SINT => color(Numeric::Sint, true),
            F::R32G32B32_SINT
            | F::R32G32_SINT
            | F::R16G16_SINT
            | F::R32_SINT
            | F::R8G8_SINT
            | F::R16_SINT
            | F::R8_SINT => color(Numeric::Sint, false),
            F::D16_UNORM => depth(DepthKind::Unorm { bits: 16 }, false),
            F::D24_UNORM_S8_UINT => depth(DepthKind::Unorm { bits: 24 }, true),
            F::D32_FLOAT => depth(DepthKind::Float, false),
            F::D32_FLOAT_S8X24_UINT => depth(DepthKind::Float, true),
            _ => None,
        }
    }
}
