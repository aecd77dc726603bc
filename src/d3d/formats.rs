//! Direct3D 9's formats and their uses, and the format of a view in any version of Direct3D.

use super::dxgi::DxgiFormat;
use super::enums::d3d_enum;
use super::format_class::{DepthKind, FormatClass, Numeric, color, depth};

const fn four_cc(code: &[u8; 4]) -> u32 {
    u32::from_le_bytes(*code)
}

d3d_enum! {
    /// A Direct3D 9 `D3DFORMAT`, or a vendor's FOURCC format. `ATOC`, `NVDB`, `RESZ` and `INST` are not real formats: a
    /// program queries them to detect a driver hack.
    D3d9Format(u32), "D3DFMT_" {
        UNKNOWN = 0,
        R8G8B8 = 20,
        A8R8G8B8 = 21,
        X8R8G8B8 = 22,
        R5G6B5 = 23,
        X1R5G5B5 = 24,
        A1R5G5B5 = 25,
        A4R4G4B4 = 26,
        R3G3B2 = 27,
        A8 = 28,
        A8R3G3B2 = 29,
        X4R4G4B4 = 30,
        A2B10G10R10 = 31,
        A8B8G8R8 = 32,
        X8B8G8R8 = 33,
        G16R16 = 34,
        A2R10G10B10 = 35,
        A16B16G16R16 = 36,
        A8P8 = 40,
        P8 = 41,
        L8 = 50,
        A8L8 = 51,
        A4L4 = 52,
        V8U8 = 60,
        L6V5U5 = 61,
        X8L8V8U8 = 62,
        Q8W8V8U8 = 63,
        V16U16 = 64,
        A2W10V10U10 = 67,
        D16_LOCKABLE = 70,
        D32 = 71,
        D15S1 = 73,
        D24S8 = 75,
        D24X8 = 77,
        D24X4S4 = 79,
        D16 = 80,
        L16 = 81,
        D32F_LOCKABLE = 82,
        D24FS8 = 83,
        D32_LOCKABLE = 84,
        S8_LOCKABLE = 85,
        VERTEXDATA = 100,
        INDEX16 = 101,
        INDEX32 = 102,
        Q16W16V16U16 = 110,
        R16F = 111,
        G16R16F = 112,
        A16B16G16R16F = 113,
        R32F = 114,
        G32R32F = 115,
        A32B32G32R32F = 116,
        CXV8U8 = 117,
        DXT1 = four_cc(b"DXT1"),
        DXT2 = four_cc(b"DXT2"),
        DXT3 = four_cc(b"DXT3"),
        DXT4 = four_cc(b"DXT4"),
        DXT5 = four_cc(b"DXT5"),
        UYVY = four_cc(b"UYVY"),
        YUY2 = four_cc(b"YUY2"),
        YV12 = four_cc(b"YV12"),
        NV12 = four_cc(b"NV12"),
        R8G8_B8G8 = four_cc(b"RGBG"),
        G8R8_G8B8 = four_cc(b"GRGB"),
        ATI1 = four_cc(b"ATI1"),
        ATI2 = four_cc(b"ATI2"),
        INTZ = four_cc(b"INTZ"),
        DF16 = four_cc(b"DF16"),
        DF24 = four_cc(b"DF24"),
        RAWZ = four_cc(b"RAWZ"),
        NULL = four_cc(b"NULL"),
        ATOC = four_cc(b"ATOC"),
        NVDB = four_cc(b"NVDB"),
        RESZ = four_cc(b"RESZ"),
        INST = four_cc(b"INST"),
    }
}

d3d_enum! {
    /// A Direct3D 9 device type.
    DeviceType(u32), "D3DDEVTYPE_" {
        HAL = 1,
        REF = 2,
        SW = 3,
        NULLREF = 4,
    }
}

d3d_enum! {
    /// A Direct3D 9 resource type.
    ResourceType(u32), "D3DRTYPE_" {
        SURFACE = 1,
        VOLUME = 2,
        TEXTURE = 3,
        VOLUMETEXTURE = 4,
        CUBETEXTURE = 5,
        VERTEXBUFFER = 6,
        INDEXBUFFER = 7,
    }
}

d3d_enum! {
    /// Direct3D 9's usage and query bits. Combine bits with `|`.
    Usage(u32), "D3DUSAGE_" {
        NONE = 0,
        RENDERTARGET = 0x1,
        DEPTHSTENCIL = 0x2,
        SOFTWAREPROCESSING = 0x10,
        DYNAMIC = 0x200,
        AUTOGENMIPMAP = 0x400,
        DMAP = 0x4000,
        QUERY_LEGACYBUMPMAP = 0x8000,
        QUERY_SRGBREAD = 0x1_0000,
        QUERY_FILTER = 0x2_0000,
        QUERY_SRGBWRITE = 0x4_0000,
        QUERY_POSTPIXELSHADER_BLENDING = 0x8_0000,
        QUERY_VERTEXTEXTURE = 0x10_0000,
        QUERY_WRAPANDMIP = 0x20_0000,
    }
}

impl Usage {
    pub(crate) const fn has(self, bit: Self) -> bool {
        self.0 & bit.0 != 0
    }
}

impl std::ops::BitOr for Usage {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The format that a Direct3D program sees in a render target or depth buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ViewFormat {
    /// A format of Direct3D 10 or 11.
    Dxgi(DxgiFormat),
    /// A format of Direct3D 9.
    D3d9(D3d9Format),
}

impl From<DxgiFormat> for ViewFormat {
    fn from(format: DxgiFormat) -> Self {
        Self::Dxgi(format)
    }
}

impl From<D3d9Format> for ViewFormat {
    fn from(format: D3d9Format) -> Self {
        Self::D3d9(format)
    }
}

impl ViewFormat {
    /// `None` for a format that cannot be rendered to.
    pub(crate) fn class(self) -> Option<FormatClass> {
        match self {
            Self::Dxgi(format) => format.class(),
            Self::D3d9(format) => format.class(),
        }
    }

    pub(crate) fn is_alpha_only(self) -> bool {
        self == DxgiFormat::A8_UNORM.into() || self == D3d9Format::A8.into()
    }
}

impl D3d9Format {
    pub(crate) fn class(self) -> Option<FormatClass> {
        use D3d9Format as F;
        match self {
            F::A8R8G8B8
            | F::A8
            | F::A1R5G5B5
            | F::A4R4G4B4
            | F::A2B10G10R10
            | F::A8B8G8R8
            | F::A2R10G10B10
            | F::A16B16G16R16
            | F::A16B16G16R16F
            | F::A32B32G32R32F => color(Numeric::Real, true),
            F::X8R8G8B8
            | F::R5G6B5
            | F::X1R5G5B5
            | F::X4R4G4B4
            | F::X8B8G8R8
            | F::G16R16
            | F::R16F
            | F::G16R16F
            | F::R32F
            | F::G32R32F
            | F::L8
            | F::L16 => color(Numeric::Real, false),
            F::D16 | F::D16_LOCKABLE | F::DF16 => depth(DepthKind::Unorm { bits: 16 }, false),
            F::D24X8 | F::DF24 => depth(DepthKind::Unorm { bits: 24 }, false),
            F::D24S8 | F::INTZ => depth(DepthKind::Unorm { bits: 24 }, true),
            F::D32F_LOCKABLE => depth(DepthKind::Float, false),
            F::D24FS8 => depth(DepthKind::Float, true),
            _ => None,
        }
    }
}
