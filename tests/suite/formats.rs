//! Direct3D 9's queries.

use d3dstate::Adapters;
use d3dstate::ash::vk;
use d3dstate::d3d::{D3d9Format as F, DeviceType, HResult, ResourceType as R, Usage as U};

use crate::support::Gpu;

const OK: HResult = HResult(0);
const NOAUTOGEN: HResult = HResult(0x0876_086F);
const NOTAVAILABLE: HResult = HResult(0x8876_086A_u32 as i32);
const INVALIDCALL: HResult = HResult(0x8876_086C_u32 as i32);
const HAL: DeviceType = DeviceType::HAL;

/// Without a vendor, every format is offered that the adapter can back.
fn adapters(gpu: &Gpu) -> Adapters {
    let mut adapters = Adapters::new(vec![gpu.adapter().clone()]);
    adapters.set_vendor(d3dstate::d3d9::Vendor::NONE);
    adapters
}

#[test]
fn check_device_format_follows_direct3d_9() {
    let gpu = Gpu::new();
    let adapters = adapters(&gpu);
    for (usage, resource, format, expected) in [
        (U::NONE, R::TEXTURE, F::A8R8G8B8, OK),
        (U::NONE, R::VOLUMETEXTURE, F::L8, OK),
        (U::NONE, R::CUBETEXTURE, F::DXT5, OK),
        (U::NONE, R::TEXTURE, F::P8, NOTAVAILABLE),
        (U::NONE, R::TEXTURE, F::R8G8B8, NOTAVAILABLE),
        (U::QUERY_FILTER, R::TEXTURE, F(0x3149_5441), OK),
        (U::QUERY_FILTER, R::TEXTURE, F(0x3249_5441), OK),
        (U::QUERY_SRGBREAD, R::TEXTURE, F::ATI2, NOTAVAILABLE),
        (U::RENDERTARGET, R::TEXTURE, F::ATI1, NOTAVAILABLE),
        (U::RENDERTARGET, R::TEXTURE, F::A8, OK),
        (U::QUERY_FILTER | U::DEPTHSTENCIL, R::TEXTURE, F::D24S8, OK),
        (U::NONE, R::TEXTURE, F::UNKNOWN, NOTAVAILABLE),
        (U::NONE, R::VERTEXBUFFER, F::VERTEXDATA, INVALIDCALL),
        (U::NONE, R::INDEXBUFFER, F::INDEX16, INVALIDCALL),
        (U::QUERY_SRGBWRITE, R::SURFACE, F::A8R8G8B8, NOTAVAILABLE),
        (U::QUERY_SRGBWRITE | U::RENDERTARGET, R::SURFACE, F::A8R8G8B8, OK),
        (U::QUERY_SRGBWRITE, R::TEXTURE, F::A8R8G8B8, OK),
        (U::QUERY_SRGBREAD, R::TEXTURE, F::DXT1, OK),
        (U::QUERY_SRGBREAD, R::TEXTURE, F::R32F, NOTAVAILABLE),
        (U::QUERY_FILTER | U::QUERY_VERTEXTEXTURE | U::QUERY_WRAPANDMIP | U::DYNAMIC, R::TEXTURE, F::A16B16G16R16F, OK),
        (U::QUERY_POSTPIXELSHADER_BLENDING | U::RENDERTARGET, R::TEXTURE, F::A16B16G16R16F, OK),
        (U::QUERY_POSTPIXELSHADER_BLENDING, R::TEXTURE, F::DXT1, NOTAVAILABLE),
        (U::QUERY_LEGACYBUMPMAP, R::TEXTURE, F::V8U8, OK),
        (U::QUERY_LEGACYBUMPMAP, R::TEXTURE, F::A8R8G8B8, NOTAVAILABLE),
        (U::AUTOGENMIPMAP | U::RENDERTARGET, R::TEXTURE, F::X8R8G8B8, OK),
        (U::AUTOGENMIPMAP | U::RENDERTARGET, R::TEXTURE, F::DXT1, NOTAVAILABLE),
        (U::AUTOGENMIPMAP, R::TEXTURE, F::DXT1, NOAUTOGEN),
        (U::AUTOGENMIPMAP, R::TEXTURE, F::D16, NOAUTOGEN),
        (U::DEPTHSTENCIL, R::SURFACE, F::A8R8G8B8, NOTAVAILABLE),
        (U::RENDERTARGET, R::SURFACE, F::D24S8, NOTAVAILABLE),
        (U::RENDERTARGET, R::VOLUMETEXTURE, F::A8R8G8B8, NOTAVAILABLE),
        (U::DMAP, R::TEXTURE, F::A8R8G8B8, NOTAVAILABLE),
        (U::DEPTHSTENCIL, R::CUBETEXTURE, F::D16, NOTAVAILABLE),
        (U::NONE, R::SURFACE, F::D16, NOTAVAILABLE),
        (U::NONE, R::SURFACE, F::D16_LOCKABLE, OK),
        (U::DEPTHSTENCIL, R::TEXTURE, F(0x5A54_4E49), OK),
        (U::DEPTHSTENCIL, R::TEXTURE, F(0x3631_4644), OK),
        (U::DEPTHSTENCIL, R::TEXTURE, F(0x3432_4644), OK),
        (U::DEPTHSTENCIL, R::TEXTURE, F::RAWZ, NOTAVAILABLE),
        (U::RENDERTARGET, R::SURFACE, F(0x4C4C_554E), OK),
        (U::RENDERTARGET, R::TEXTURE, F::NULL, OK),
        (U::DEPTHSTENCIL, R::SURFACE, F::NULL, NOTAVAILABLE),
    ] {
        assert_eq!(
            adapters.check_device_format(0, HAL, F::X8R8G8B8, usage, resource, format).result,
            expected,
            "{usage:?} {resource:?} {format:?}"
        );
    }
}

#[test]
fn the_adapter_the_device_type_and_the_adapter_format_are_checked() {
    let gpu = Gpu::new();
    let adapters = adapters(&gpu);
    let both = |adapter, kind, display| {
        let format = adapters.check_device_format(adapter, DeviceType(kind), display, U::NONE, R::TEXTURE, F::A8R8G8B8);
        [
            format.result,
            adapters.check_depth_stencil_match(adapter, DeviceType(kind), display, F::X8R8G8B8, F::D16).result,
        ]
    };
    assert_eq!(
        [0, 1, 2, 3, 4, 5].map(|kind| both(0, kind, F::X8R8G8B8)),
        [INVALIDCALL, OK, OK, OK, OK, INVALIDCALL].map(|code| [code; 2])
    );
    assert_eq!([both(1, 1, F::X8R8G8B8), both(0, 1, F::UNKNOWN)], [[INVALIDCALL; 2]; 2]);
    assert_eq!(
        [21, 22, 23, 24, 25, 26, 35].map(|display| both(0, 1, F(display)).map(|code| code == OK)),
        [[false, true], [true; 2], [true; 2], [true; 2], [false, true], [false; 2], [true; 2]]
    );
    assert_eq!(adapters.check_device_multi_sample_type(1, HAL, F::X8R8G8B8, 0).format.result, INVALIDCALL);
}

#[test]
fn a_match_needs_both_formats_and_without_mixed_depths_equal_bit_depths() {
    let gpu = Gpu::new();
    let mut adapters = adapters(&gpu);
    for mixed in [true, false] {
        adapters.set_mixed_depths(mixed);
        let if_mixed = if mixed { OK } else { NOTAVAILABLE };
        for (target, depth, expected) in [
            (F::A8R8G8B8, F::D24S8, OK),
            (F::X8R8G8B8, F::D24X8, OK),
            (F::R5G6B5, F::D16, OK),
            (F::NULL, F::D24S8, OK),
            (F::NULL, F::D16, OK),
            (F::R5G6B5, F::D24S8, if_mixed),
            (F::A8R8G8B8, F::D16, if_mixed),
            (F::A8R8G8B8, F::D32, NOTAVAILABLE),
            (F::R5G6B5, F::D15S1, NOTAVAILABLE),
            (F::A8R8G8B8, F::D24X4S4, NOTAVAILABLE),
            (F::DXT1, F::D24S8, NOTAVAILABLE),
            (F::D24S8, F::D24S8, NOTAVAILABLE),
            (F::A8R8G8B8, F::A8R8G8B8, NOTAVAILABLE),
        ] {
            assert_eq!(
                adapters.check_depth_stencil_match(0, HAL, F::X8R8G8B8, target, depth).result,
                expected,
                "{target:?} {depth:?}"
            );
        }
    }
}

#[test]
fn every_format_that_is_offered_can_be_bound_with_its_backing() {
    let gpu = Gpu::new();
    let (adapters, mut context, mut offered) = (adapters(&gpu), gpu.create_context(), 0);
    for &(_, format) in F::NAMED.iter().filter(|named| named.1 != F::NULL) {
        let [color, depth] = [U::RENDERTARGET, U::DEPTHSTENCIL].map(|usage| {
            let support = adapters.check_device_format(0, HAL, F::X8R8G8B8, usage, R::SURFACE, format);
            support.succeeded().then_some(d3dstate::Attachment::new(format, support.vk_format))
        });
        context.begin_pass(&gpu.named_for(&gpu, &d3dstate::Attachments::new(color, depth))).unwrap();
        let matched = adapters.check_depth_stencil_match(0, HAL, F::X8R8G8B8, F::X8R8G8B8, format);
        assert_eq!(matched.succeeded().then_some(matched.vk_format), depth.map(|view| view.vk_format));
        offered += usize::from(color.or(depth).is_some());
    }
    assert!(offered >= 25);
    let d24 = adapters.check_depth_stencil_match(0, HAL, F::X8R8G8B8, F::X8R8G8B8, F::D24S8).vk_format;
    // SAFETY: a plain query.
    let native = unsafe {
        gpu.instance().raw.get_physical_device_format_properties(gpu.instance().physical, vk::Format::D24_UNORM_S8_UINT)
    };
    let has_d24 = native.optimal_tiling_features.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT);
    assert_eq!(d24, if has_d24 { vk::Format::D24_UNORM_S8_UINT } else { vk::Format::D32_SFLOAT_S8_UINT });
}

#[test]
fn check_device_multi_sample_type_follows_direct3d_9() {
    let gpu = Gpu::new();
    let adapters = adapters(&gpu);
    // A format can have more counts than `framebufferColorSampleCounts`, which is what all formats have.
    // SAFETY: a plain query.
    let image = unsafe {
        gpu.instance().raw.get_physical_device_image_format_properties(
            gpu.instance().physical,
            vk::Format::B8G8R8A8_UNORM,
            vk::ImageType::TYPE_2D,
            vk::ImageTiling::OPTIMAL,
            vk::ImageUsageFlags::COLOR_ATTACHMENT,
            vk::ImageCreateFlags::empty(),
        )
    };
    // Direct3D 9 has no count above 16.
    let counts = image.unwrap().sample_counts.as_raw() & 0x1f;
    for (format, kind, result, levels) in [
        (F::X8R8G8B8, 0, OK, 1),
        (F(65536), 0, OK, 1),
        (F::UNKNOWN, 0, INVALIDCALL, 0),
        (F::X8R8G8B8, 65536, INVALIDCALL, 0),
        (F::X8R8G8B8, 17, INVALIDCALL, 0),
        (F::X8R8G8B8, 15, NOTAVAILABLE, 1),
        (F::X8R8G8B8, 1, OK, counts.count_ones()),
        (F::X8R8G8B8, 2, if counts & 2 != 0 { OK } else { NOTAVAILABLE }, 1),
        (F::X8R8G8B8, 4, OK, 1),
        (F::D24S8, 4, OK, 1),
        (F::NULL, 4, OK, 1),
        (F::DXT5, 4, NOTAVAILABLE, 1),
        (F::INTZ, 4, NOTAVAILABLE, 1),
        (F::D16_LOCKABLE, 4, NOTAVAILABLE, 1),
    ] {
        let support = adapters.check_device_multi_sample_type(0, HAL, format, kind);
        assert_eq!((support.format.result, support.quality_levels), (result, levels), "{format:?} {kind}");
    }
}

#[test]
fn an_answer_has_the_swizzle_that_gives_direct3d_9s_channels() {
    use vk::ComponentSwizzle as S;
    let gpu = Gpu::new();
    for (format, backing, expected) in [
        (F::A8R8G8B8, vk::Format::B8G8R8A8_UNORM, [S::IDENTITY; 4]),
        (F::X8R8G8B8, vk::Format::B8G8R8A8_UNORM, [S::R, S::G, S::B, S::ONE]),
        (F::A8, vk::Format::R8_UNORM, [S::ZERO, S::ZERO, S::ZERO, S::R]),
        (F::A8L8, vk::Format::R8G8_UNORM, [S::R, S::R, S::R, S::G]),
        (F::R32F, vk::Format::R32_SFLOAT, [S::R, S::ONE, S::ONE, S::ONE]),
        (F::ATI1, vk::Format::BC4_UNORM_BLOCK, [S::R, S::ZERO, S::ZERO, S::ONE]),
        (F::ATI2, vk::Format::BC5_UNORM_BLOCK, [S::G, S::R, S::ONE, S::ONE]),
        (F::D16, vk::Format::D16_UNORM, [S::R; 4]),
    ] {
        let view = adapters(&gpu).check_device_format(0, HAL, F::X8R8G8B8, U::NONE, R::TEXTURE, format).view();
        let vk::ComponentMapping { r, g, b, a } = view.components;
        assert_eq!((view.format, [r, g, b, a]), (backing, expected), "{format:?}");
    }
}

#[test]
fn a_format_that_needs_converting_is_offered_while_the_host_says_that_it_converts_it() {
    let gpu = Gpu::new();
    let mut adapters = adapters(&gpu);
    let uses =
        [(U::NONE, R::SURFACE), (U::NONE, R::TEXTURE), (U::NONE, R::VOLUMETEXTURE), (U::RENDERTARGET, R::SURFACE)];
    for (format, offered) in [
        (F::YUY2, [true, true, false, false]),
        (F::UYVY, [true, true, false, false]),
        (F(0x3231_5659), [true, false, false, false]),
        (F(0x3231_564E), [true, false, false, false]),
        (F::L6V5U5, [true, true, true, false]),
    ] {
        for converted in [None, Some(true), Some(false)] {
            converted.inspect(|&converted| adapters.set_converted(format, converted).unwrap());
            let answers =
                uses.map(|(usage, kind)| adapters.check_device_format(0, HAL, F::X8R8G8B8, usage, kind, format));
            assert_eq!(
                answers.map(|answer| answer.succeeded()),
                offered.map(|yes| yes && converted == Some(true)),
                "{format:?}"
            );
        }
    }
    assert!(adapters.set_converted(F::DXT1, true).unwrap_err().to_string().starts_with("format is DXT1"));
}
