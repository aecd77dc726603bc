//! `CheckFormatSupport` and `CheckMultisampleQualityLevels`.

use d3dstate::d3d::{DxgiFormat as F, FeatureLevel as L, FormatSupportFlags as S, HResult, NumberType};

use crate::support::Gpu;

#[test]
fn formats_have_the_uses_that_both_apis_require_and_none_that_direct3d_forbids() {
    let gpu = Gpu::new();
    let texture = S::TEXTURE2D | S::TEXTURECUBE | S::MIP | S::CPU_LOCKABLE;
    let read = S::SHADER_LOAD | S::SHADER_SAMPLE | S::SHADER_GATHER;
    let drawn = S::RENDER_TARGET | S::BLENDABLE | S::MIP_AUTOGEN | S::MULTISAMPLE_RENDERTARGET | S::MULTISAMPLE_RESOLVE;
    let buffers = S::BUFFER | S::IA_VERTEX_BUFFER;
    let compared = S::SHADER_SAMPLE_COMPARISON | S::SHADER_GATHER_COMPARISON;
    let (unordered, cast) = (S::TYPED_UNORDERED_ACCESS_VIEW, S::CAST_WITHIN_BIT_LAYOUT);
    for (format, required, forbidden) in [
        (F::R8G8B8A8_UNORM, texture | read | drawn | buffers | unordered | cast | S::DISPLAY, compared | S::SO_BUFFER),
        (F::R8G8B8A8_UNORM_SRGB, texture | read | drawn | S::DISPLAY, buffers | unordered | S::DEPTH_STENCIL),
        (F::R8G8B8A8_TYPELESS, texture | S::TEXTURE3D | cast, read | drawn | buffers | unordered),
        (F::B8G8R8X8_UNORM, texture | read | drawn, buffers | unordered | S::DISPLAY),
        (F::A8_UNORM, texture | read | drawn, buffers | unordered | cast),
        (F::R32_UINT, buffers | S::IA_INDEX_BUFFER | S::SO_BUFFER | unordered, S::SHADER_SAMPLE | S::BLENDABLE),
        (F::R16_UINT, S::IA_INDEX_BUFFER | S::SHADER_LOAD | S::RENDER_TARGET, S::SO_BUFFER | S::MULTISAMPLE_RESOLVE),
        (F::R8_UINT, buffers, S::IA_INDEX_BUFFER | S::MIP_AUTOGEN),
        (F::R32G32B32_FLOAT, S::IA_VERTEX_BUFFER | S::SO_BUFFER, unordered),
        (F::R11G11B10_FLOAT, texture | read | S::IA_VERTEX_BUFFER, cast),
        (F::R9G9B9E5_SHAREDEXP, texture | read, drawn | buffers | unordered),
        (F::B4G4R4A4_UNORM, texture | read, buffers | unordered),
        (
            F::D16_UNORM,
            texture | S::DEPTH_STENCIL | S::MULTISAMPLE_RENDERTARGET,
            read | S::RENDER_TARGET | S::TEXTURE3D,
        ),
        (F::D24_UNORM_S8_UINT, S::TEXTURE2D | S::DEPTH_STENCIL, read | compared | S::MULTISAMPLE_RESOLVE),
        (F::R32_FLOAT, S::SHADER_LOAD | compared | S::RENDER_TARGET, S::DEPTH_STENCIL),
        (F::R24_UNORM_X8_TYPELESS, S::SHADER_LOAD | compared, drawn | S::DEPTH_STENCIL | S::TEXTURE3D),
        (F::X24_TYPELESS_G8_UINT, S::SHADER_LOAD, S::SHADER_SAMPLE | compared | drawn),
        (F::BC1_UNORM, texture | read | cast, S::TEXTURE1D | drawn | buffers | unordered),
        (F::BC7_UNORM_SRGB, texture | read, S::TEXTURE1D | drawn),
        (F::UNKNOWN, S::empty(), S::all()),
        (F::NV12, S::empty(), S::all()),
        (F(u32::MAX), S::empty(), S::all()),
    ] {
        let support = gpu.adapter().check_format_support(L::LEVEL_11_0, format);
        assert_eq!((required - support, forbidden & support), (S::empty(), S::empty()), "{format:?}");
    }
}

#[test]
fn vertex_formats_are_those_of_an_input_layout_on_every_device() {
    let gpu = Gpu::new();
    for &(name, format) in F::NAMED {
        let support = gpu.adapter().check_format_support(L::LEVEL_10_0, format);
        assert_eq!(support.contains(S::IA_VERTEX_BUFFER), format.vertex_size().is_some(), "{name}");
    }
}

#[test]
fn a_use_starts_at_its_feature_level() {
    let gpu = Gpu::new();
    for (format, flag, first) in [
        (F::R8G8B8A8_UNORM, S::BLENDABLE, L::LEVEL_10_0),
        (F::R8_UNORM, S::SHADER_GATHER, L::LEVEL_10_1),
        (F::R32_FLOAT, S::SHADER_GATHER_COMPARISON, L::LEVEL_11_0),
        (F::R32_UINT, S::TYPED_UNORDERED_ACCESS_VIEW, L::LEVEL_11_0),
        (F::BC6H_UF16, S::TEXTURE2D, L::LEVEL_11_0),
    ] {
        for level in [L::LEVEL_10_0, L::LEVEL_10_1, L::LEVEL_11_0, L::LEVEL_11_1] {
            let support = gpu.adapter().check_format_support(level, format);
            assert_eq!(support.contains(flag), level.0 >= first.0, "{flag:?} of {format:?} at {level:?}");
        }
    }
    assert!(!gpu.adapter().check_format_support(L::LEVEL_10_0, F::R8G8B8A8_SNORM).contains(S::BLENDABLE));
}

#[test]
fn check_multisample_quality_levels_follows_direct3d_11() {
    let gpu = Gpu::new();
    for (format, samples, expected) in [
        (F::R8G8B8A8_UNORM, 0, Err(HResult::E_FAIL)),
        (F::R8G8B8A8_UNORM, 1, Ok(1)),
        (F::R8G8B8A8_UNORM, 4, Ok(1)),
        (F::R8G8B8A8_UNORM, 5, Ok(0)),
        (F::R8G8B8A8_UNORM, 15, Ok(0)),
        (F::R8G8B8A8_UNORM, 33, Err(HResult::E_FAIL)),
        (F::R8G8B8A8_UNORM, 64, Err(HResult::E_FAIL)),
        (F::R8G8B8A8_TYPELESS, 4, Ok(1)),
        (F::D24_UNORM_S8_UINT, 4, Ok(1)),
        (F::R24G8_TYPELESS, 4, Ok(1)),
        (F::BC3_UNORM, 1, Ok(1)),
        (F::BC3_UNORM, 4, Ok(0)),
        (F::R9G9B9E5_SHAREDEXP, 4, Ok(0)),
        (F::UNKNOWN, 2, Ok(0)),
        (F(65536), 2, Err(HResult::E_INVALIDARG)),
    ] {
        assert_eq!(gpu.adapter().check_multisample_quality_levels(format, samples), expected, "{format:?} {samples}");
    }
}

#[test]
fn each_format_has_the_family_size_and_number_type_that_its_name_says() {
    let bits = |name: &str| name.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse::<u32>).sum::<u32>();
    let mut known = 0;
    for (name, info) in F::NAMED.iter().filter_map(|&(name, format)| Some((name, format.info()?))) {
        let block = match name.strip_prefix("BC") {
            Some(rest) => (if rest.starts_with(['1', '4']) { 8 } else { 16 }, 4),
            None => (bits(name) / 8, 1),
        };
        assert_eq!((info.block_bytes, info.block_side), block, "{name}");

        let layout = name.split('_').next().unwrap();
        let family = match layout {
            "D32" | "R32" | "X32" if name.contains("X24") => "R32G8X24",
            "D24" | "R24" | "X24" => "R24G8",
            "D32" => "R32",
            "D16" => "R16",
            other => other,
        };
        let family =
            F::NAMED.iter().find(|named| named.0 == format!("{family}_TYPELESS")).map_or(name, |named| named.0);
        assert_eq!(info.family.name(), Some(family));

        let number_type = match name.rsplit('_').next().unwrap() {
            _ if name == format!("{layout}_TYPELESS") => NumberType::Typeless,
            "UINT" if !name.starts_with('D') => NumberType::Uint,
            "SINT" => NumberType::Sint,
            _ => NumberType::Float,
        };
        assert_eq!(info.number_type, number_type, "{name}");
        known += 1;
    }
    // The values 1 to 99 and B4G4R4A4, less R1, the two subsampled formats and XR_BIAS.
    assert_eq!(known, 99 + 1 - 4);
}
