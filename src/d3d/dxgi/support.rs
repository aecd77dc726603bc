//! The most that `CheckFormatSupport` can say of a format, whatever the adapter.

use super::{BindFlags, DxgiFormat as F, NumberType, Plane, ViewKind};
use crate::d3d::FeatureLevel;

bitflags::bitflags! {
    /// The answer of `CheckFormatSupport`, whose bits Direct3D 10 shares. The bits for video are never set.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct FormatSupportFlags: u32 {
        /// `D3D11_FORMAT_SUPPORT_BUFFER`.
        const BUFFER = 0x1;
        /// `D3D11_FORMAT_SUPPORT_IA_VERTEX_BUFFER`.
        const IA_VERTEX_BUFFER = 0x2;
        /// `D3D11_FORMAT_SUPPORT_IA_INDEX_BUFFER`.
        const IA_INDEX_BUFFER = 0x4;
        /// `D3D11_FORMAT_SUPPORT_SO_BUFFER`.
        const SO_BUFFER = 0x8;
        /// `D3D11_FORMAT_SUPPORT_TEXTURE1D`.
        const TEXTURE1D = 0x10;
        /// `D3D11_FORMAT_SUPPORT_TEXTURE2D`.
        const TEXTURE2D = 0x20;
        /// `D3D11_FORMAT_SUPPORT_TEXTURE3D`.
        const TEXTURE3D = 0x40;
        /// `D3D11_FORMAT_SUPPORT_TEXTURECUBE`.
        const TEXTURECUBE = 0x80;
        /// `D3D11_FORMAT_SUPPORT_SHADER_LOAD`.
        const SHADER_LOAD = 0x100;
        /// `D3D11_FORMAT_SUPPORT_SHADER_SAMPLE`.
        const SHADER_SAMPLE = 0x200;
        /// `D3D11_FORMAT_SUPPORT_SHADER_SAMPLE_COMPARISON`.
        const SHADER_SAMPLE_COMPARISON = 0x400;
        /// `D3D11_FORMAT_SUPPORT_MIP`.
        const MIP = 0x1000;
        /// `D3D11_FORMAT_SUPPORT_MIP_AUTOGEN`.
        const MIP_AUTOGEN = 0x2000;
        /// `D3D11_FORMAT_SUPPORT_RENDER_TARGET`.
        const RENDER_TARGET = 0x4000;
        /// `D3D11_FORMAT_SUPPORT_BLENDABLE`.
        const BLENDABLE = 0x8000;
        /// `D3D11_FORMAT_SUPPORT_DEPTH_STENCIL`.
        const DEPTH_STENCIL = 0x1_0000;
        /// `D3D11_FORMAT_SUPPORT_CPU_LOCKABLE`.
        const CPU_LOCKABLE = 0x2_0000;
        /// `D3D11_FORMAT_SUPPORT_MULTISAMPLE_RESOLVE`.
        const MULTISAMPLE_RESOLVE = 0x4_0000;
        /// `D3D11_FORMAT_SUPPORT_DISPLAY`.
        const DISPLAY = 0x8_0000;
        /// `D3D11_FORMAT_SUPPORT_CAST_WITHIN_BIT_LAYOUT`.
        const CAST_WITHIN_BIT_LAYOUT = 0x10_0000;
        /// `D3D11_FORMAT_SUPPORT_MULTISAMPLE_RENDERTARGET`.
        const MULTISAMPLE_RENDERTARGET = 0x20_0000;
        /// `D3D11_FORMAT_SUPPORT_MULTISAMPLE_LOAD`.
        const MULTISAMPLE_LOAD = 0x40_0000;
        /// `D3D11_FORMAT_SUPPORT_SHADER_GATHER`.
        const SHADER_GATHER = 0x80_0000;
        /// `D3D11_FORMAT_SUPPORT_BACK_BUFFER_CAST`.
        const BACK_BUFFER_CAST = 0x100_0000;
        /// `D3D11_FORMAT_SUPPORT_TYPED_UNORDERED_ACCESS_VIEW`.
        const TYPED_UNORDERED_ACCESS_VIEW = 0x200_0000;
        /// `D3D11_FORMAT_SUPPORT_SHADER_GATHER_COMPARISON`.
        const SHADER_GATHER_COMPARISON = 0x400_0000;
    }
}

impl FormatSupportFlags {
    /// The union of the flags whose conditions hold.
    pub(crate) fn those(conditions: impl IntoIterator<Item = (Self, bool)>) -> Self {
        conditions.into_iter().filter_map(|(flags, holds)| holds.then_some(flags)).collect()
    }
}

impl F {
    /// The uses that Direct3D has for the format at this level. A level below 10_0 is answered as 10_0.
    pub(crate) fn possible_support(self, level: FeatureLevel) -> FormatSupportFlags {
        use FormatSupportFlags as S;
        let Some(info) = self.info() else { return S::empty() };
        let from_10_1 = level.0 >= FeatureLevel::LEVEL_10_1.0;
        let from_11_0 = level.0 >= FeatureLevel::LEVEL_11_0.0;

        let [read, target, depth_stencil, unordered] = ViewKind::ALL.map(|kind| self.suits(kind));
        let is_float = info.number_type == NumberType::Float;
        let stores_depth = self.depth_format(BindFlags::empty()).is_some();
        let compares = self.plane() == Some(Plane::Depth);
        let is_snorm = matches!(
            self,
            F::R16G16B16A16_SNORM | F::R16G16_SNORM | F::R16_SNORM | F::R8G8B8A8_SNORM | F::R8G8_SNORM | F::R8_SNORM
        );
        let has_words = matches!(
            info.family,
            F::R32G32B32A32_TYPELESS | F::R32G32B32_TYPELESS | F::R32G32_TYPELESS | F::R32_TYPELESS
        );
        let is_8_bit_back_buffer =
            matches!(self, F::R8G8B8A8_UNORM | F::R8G8B8A8_UNORM_SRGB | F::B8G8R8A8_UNORM | F::B8G8R8A8_UNORM_SRGB);
        let is_deep_back_buffer = matches!(self, F::R10G10B10A2_UNORM | F::R16G16B16A16_FLOAT);

        // Shader model 5 brought BC6H and BC7.
        if matches!(info.family, F::BC6H_TYPELESS | F::BC7_TYPELESS) && !from_11_0 {
            return S::empty();
        }
        S::those([
            (S::BUFFER | S::IA_VERTEX_BUFFER, self.is_for_buffers()),
            (S::IA_INDEX_BUFFER, matches!(self, F::R16_UINT | F::R32_UINT)),
            (S::SO_BUFFER, self.is_for_buffers() && has_words),
            (S::TEXTURE1D, info.block_side == 1),
            (S::TEXTURE2D | S::TEXTURECUBE | S::MIP | S::CPU_LOCKABLE, true),
            (S::TEXTURE3D, !stores_depth),
            (S::CAST_WITHIN_BIT_LAYOUT, info.family.is_typeless()),
            (S::SHADER_LOAD, read),
            (S::SHADER_SAMPLE, read && is_float),
            (S::SHADER_GATHER, read && is_float && from_10_1),
            (S::SHADER_SAMPLE_COMPARISON, compares),
            (S::SHADER_GATHER_COMPARISON, compares && from_11_0),
            (S::RENDER_TARGET, target),
            (S::BLENDABLE, target && is_float && (from_10_1 || !is_snorm)),
            (S::MIP_AUTOGEN | S::MULTISAMPLE_RESOLVE, target && is_float),
            (S::DEPTH_STENCIL, depth_stencil),
            (S::MULTISAMPLE_RENDERTARGET, target || depth_stencil),
            (S::MULTISAMPLE_LOAD, target || read && stores_depth && from_10_1),
            (S::TYPED_UNORDERED_ACCESS_VIEW, unordered && from_11_0),
            (S::DISPLAY, is_8_bit_back_buffer || is_deep_back_buffer),
            (S::BACK_BUFFER_CAST, is_8_bit_back_buffer),
        ])
    }
}
