//! Families of formats, whose members have the same layout in memory.

use super::DxgiFormat as F;
use crate::d3d::{FormatClass, InvalidField, Numeric};

/// What a shader reads from a format, or writes to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum NumberType {
    /// Nothing: a view has to name another member of the family.
    Typeless,
    /// Floats, which the normalised formats give too.
    Float,
    /// Unsigned integers.
    Uint,
    /// Signed integers.
    Sint,
}

/// How a format lies in memory, which is the same on every adapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DxgiFormatInfo {
    /// The typeless format of the family, or the format itself if there is none.
    pub family: F,
    /// What a shader reads or writes.
    pub number_type: NumberType,
    /// The bytes of one block.
    pub block_bytes: u32,
    /// The texels along each side of a block: 4 for the BC formats, and 1 for the others.
    pub block_side: u32,
}

/// The bytes and the side of a block, and the members. A family of several members starts with its typeless one.
#[rustfmt::skip]
const FAMILIES: &[(u32, u32, &[F])] = &[
    (16, 1, &[F::R32G32B32A32_TYPELESS, F::R32G32B32A32_FLOAT, F::R32G32B32A32_UINT, F::R32G32B32A32_SINT]),
    (12, 1, &[F::R32G32B32_TYPELESS, F::R32G32B32_FLOAT, F::R32G32B32_UINT, F::R32G32B32_SINT]),
    (8, 1, &[F::R16G16B16A16_TYPELESS, F::R16G16B16A16_FLOAT, F::R16G16B16A16_UNORM, F::R16G16B16A16_UINT,
             F::R16G16B16A16_SNORM, F::R16G16B16A16_SINT]),
    (8, 1, &[F::R32G32_TYPELESS, F::R32G32_FLOAT, F::R32G32_UINT, F::R32G32_SINT]),
    (8, 1, &[F::R32G8X24_TYPELESS, F::D32_FLOAT_S8X24_UINT, F::R32_FLOAT_X8X24_TYPELESS, F::X32_TYPELESS_G8X24_UINT]),
    (4, 1, &[F::R10G10B10A2_TYPELESS, F::R10G10B10A2_UNORM, F::R10G10B10A2_UINT]),
    (4, 1, &[F::R11G11B10_FLOAT]),
    (4, 1, &[F::R8G8B8A8_TYPELESS, F::R8G8B8A8_UNORM, F::R8G8B8A8_UNORM_SRGB, F::R8G8B8A8_UINT, F::R8G8B8A8_SNORM,
             F::R8G8B8A8_SINT]),
    (4, 1, &[F::R16G16_TYPELESS, F::R16G16_FLOAT, F::R16G16_UNORM, F::R16G16_UINT, F::R16G16_SNORM, F::R16G16_SINT]),
    (4, 1, &[F::R32_TYPELESS, F::D32_FLOAT, F::R32_FLOAT, F::R32_UINT, F::R32_SINT]),
    (4, 1, &[F::R24G8_TYPELESS, F::D24_UNORM_S8_UINT, F::R24_UNORM_X8_TYPELESS, F::X24_TYPELESS_G8_UINT]),
    (2, 1, &[F::R8G8_TYPELESS, F::R8G8_UNORM, F::R8G8_UINT, F::R8G8_SNORM, F::R8G8_SINT]),
    (2, 1, &[F::R16_TYPELESS, F::R16_FLOAT, F::D16_UNORM, F::R16_UNORM, F::R16_UINT, F::R16_SNORM, F::R16_SINT]),
    (1, 1, &[F::R8_TYPELESS, F::R8_UNORM, F::R8_UINT, F::R8_SNORM, F::R8_SINT]),
    (1, 1, &[F::A8_UNORM]),
    (4, 1, &[F::R9G9B9E5_SHAREDEXP]),
    (2, 1, &[F::B5G6R5_UNORM]),
    (2, 1, &[F::B5G5R5A1_UNORM]),
    (2, 1, &[F::B4G4R4A4_UNORM]),
    (4, 1, &[F::B8G8R8A8_TYPELESS, F::B8G8R8A8_UNORM, F::B8G8R8A8_UNORM_SRGB]),
    (4, 1, &[F::B8G8R8X8_TYPELESS, F::B8G8R8X8_UNORM, F::B8G8R8X8_UNORM_SRGB]),
    (8, 4, &[F::BC1_TYPELESS, F::BC1_UNORM, F::BC1_UNORM_SRGB]),
    (16, 4, &[F::BC2_TYPELESS, F::BC2_UNORM, F::BC2_UNORM_SRGB]),
    (16, 4, &[F::BC3_TYPELESS, F::BC3_UNORM, F::BC3_UNORM_SRGB]),
    (8, 4, &[F::BC4_TYPELESS, F::BC4_UNORM, F::BC4_SNORM]),
    (16, 4, &[F::BC5_TYPELESS, F::BC5_UNORM, F::BC5_SNORM]),
    (16, 4, &[F::BC6H_TYPELESS, F::BC6H_UF16, F::BC6H_SF16]),
    (16, 4, &[F::BC7_TYPELESS, F::BC7_UNORM, F::BC7_UNORM_SRGB]),
];

impl F {
    fn family_row(self) -> Option<(u32, u32, &'static [Self])> {
        FAMILIES.iter().copied().find(|(.., members)| members.contains(&self))
    }

    /// The format's family and layout. `None` for a format that no adapter offers: `UNKNOWN`, `R1_UNORM`,
    /// `R10G10B10_XR_BIAS_A2_UNORM`, and the subsampled, video and palette formats.
    pub fn info(self) -> Option<DxgiFormatInfo> {
        let (block_bytes, block_side, members) = self.family_row()?;
        let number_type = match self.class() {
            _ if members.len() > 1 && self == members[0] => NumberType::Typeless,
            _ if matches!(self, F::X24_TYPELESS_G8_UINT | F::X32_TYPELESS_G8X24_UINT) => NumberType::Uint,
            Some(FormatClass::Color { numeric: Numeric::Uint, .. }) => NumberType::Uint,
            Some(FormatClass::Color { numeric: Numeric::Sint, .. }) => NumberType::Sint,
            _ => NumberType::Float,
        };
        Some(DxgiFormatInfo { family: members[0], number_type, block_bytes, block_side })
    }

    pub(crate) fn checked_info(self) -> Result<DxgiFormatInfo, InvalidField> {
        self.info()
            .ok_or_else(|| InvalidField::new("Format", self, "a colour, depth or BC format that Vulkan can hold"))
    }

    /// All formats of the family, this one too.
    pub(crate) fn family_members(self) -> &'static [Self] {
        self.family_row().map_or(&[], |(.., members)| members)
    }

    pub(crate) fn is_typeless(self) -> bool {
        self.info().is_some_and(|info| info.number_type == NumberType::Typeless)
    }

    /// The bytes of a vertex element, or `None` for a format that an input layout cannot have.
    pub fn vertex_size(self) -> Option<u32> {
        self.info().filter(|_| self.is_for_buffers()).map(|info| info.block_bytes)
    }

    /// Whether vertices and typed buffers can have the format. They can have those of render targets, except for sRGB,
    /// `A8_UNORM` and the formats that Direct3D leaves optional in buffers.
    pub(crate) fn is_for_buffers(self) -> bool {
        let is_srgb = matches!(self, F::R8G8B8A8_UNORM_SRGB | F::B8G8R8A8_UNORM_SRGB | F::B8G8R8X8_UNORM_SRGB);
        let is_optional = matches!(self, F::B5G6R5_UNORM | F::B5G5R5A1_UNORM | F::B4G4R4A4_UNORM | F::B8G8R8X8_UNORM);
        matches!(self.class(), Some(FormatClass::Color { .. })) && !is_srgb && !is_optional && self != F::A8_UNORM
    }
}
