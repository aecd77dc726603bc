use d3dstate::d3d::{D3d9Format as F, DeviceType, ResourceType, Usage};
use d3dstate::d3d9::{Command, RenderStateType as R};
use d3dstate::{Adapters, VulkanFeatures};

use super::*;

fn adapters(gpu: &Gpu, version: Version, vendor: Vendor) -> Adapters {
    let mut adapters = Adapters::new(vec![gpu.adapter().clone()]);
    adapters.set_d3d9_version(version);
    adapters.set_vendor(vendor);
    adapters
}

fn offered(adapters: &Adapters, usage: Usage, formats: &[F]) -> Vec<F> {
    let check =
        |format| adapters.check_device_format(0, DeviceType::HAL, F::X8R8G8B8, usage, ResourceType::SURFACE, format);
    formats.iter().copied().filter(|&format| check(format).succeeded()).collect()
}

#[test]
fn each_vendor_offers_its_own_hacks_and_depth_formats() {
    let gpu = Gpu::new();
    // SAFETY: the handle is valid.
    let bounds = unsafe { gpu.instance().raw.get_physical_device_features(gpu.instance().physical) }.depth_bounds != 0;
    let depths = [F::INTZ, F::DF16, F::DF24, F::D16_LOCKABLE, F::D32F_LOCKABLE, F::D24FS8];
    let backed = offered(&adapters(&gpu, Version::D3d9, Vendor::NONE), Usage::DEPTHSTENCIL, &depths);
    assert!(backed.starts_with(&depths[..3]), "{backed:?}");
    for (vendor, hacks, resz, lacks) in [
        (Vendor::NONE, &[][..], false, &[][..]),
        (Vendor::AMD, &[F::INST], true, &[F::D24FS8]),
        (
            Vendor::NVIDIA,
            &[F::ATOC, F::NVDB][..1 + usize::from(bounds)],
            false,
            &[F::DF16, F::DF24, F::D16_LOCKABLE, F::D24FS8],
        ),
        (Vendor::INTEL, &[F::ATOC], false, &[F::D16_LOCKABLE, F::D32F_LOCKABLE]),
    ] {
        for (version, hacks) in [(Version::D3d9, hacks), (Version::D3d8, &[])] {
            let adapters = adapters(&gpu, version, vendor);
            assert_eq!(
                offered(&adapters, Usage::NONE, &[F::ATOC, F::NVDB, F::INST, F(code(b"R2VB"))]),
                hacks,
                "{vendor:?}"
            );
            assert_eq!(offered(&adapters, Usage::RENDERTARGET, &[F::NULL, F::RESZ]).len(), 1 + usize::from(resz));
            let expected: Vec<_> = backed.iter().copied().filter(|format| !lacks.contains(format)).collect();
            assert_eq!(offered(&adapters, Usage::DEPTHSTENCIL, &depths), expected, "{vendor:?}");
        }
    }
}

#[test]
fn resz_asks_amds_host_for_a_resolve_each_time() {
    let gpu = Gpu::new();
    for (vendor, command) in
        [(Vendor::AMD, Command::ResolveDepth), (Vendor::NVIDIA, Command::None), (Vendor::NONE, Command::None)]
    {
        let mut state = state_of(&gpu, Version::D3d9, vendor);
        assert_eq!([(); 2].map(|()| state.set_render_state(R::POINTSIZE, 0x7fa0_5000)), [command; 2]);
        assert_eq!(get(&state, R::POINTSIZE.0), 0x7fa0_5000);
    }
}

#[test]
fn the_caps_are_direct3d_9s_less_what_the_adapter_lacks() {
    let gpu = Gpu::new();
    let caps = |version| adapters(&gpu, version, Vendor::NONE).d3d9_caps(0).unwrap();
    let (nine, eight) = (caps(Version::D3d9), caps(Version::D3d8));
    assert_eq!([nine.primitive_misc_caps, nine.raster_caps], [0x2e_4af2, 0xf02_2011]);
    assert_eq!([nine.cmp_caps, nine.stencil_caps, nine.blend_caps], [0xff, 0x1ff, 0x3fff]);
    assert_eq!([nine.texture_filter_caps, nine.texture_address_caps, nine.line_caps & 0x1f], [0x0703_0700, 0x3f, 0x1f]);
    let planes = if gpu.core.shader_clip_distance != 0 { 8 } else { 0 };
    assert_eq!([nine.max_anisotropy, nine.num_simultaneous_rts, nine.max_user_clip_planes], [16, 4, planes]);
    assert_eq!(nine.max_point_size, gpu.adapter().properties().limits.point_size_range[1]);
    assert_eq!(caps(Version::D3d9Ex).blend_caps == 0xffff, gpu.has(VulkanFeatures::DUAL_SRC_BLEND));
    assert_eq!([eight.raster_caps & !0x1000, eight.stencil_caps, eight.blend_caps], [0x2_6011, 0xff, 0x1fff]);
    assert_eq!(adapters(&gpu, Version::D3d9, Vendor::NONE).d3d9_caps(1).unwrap_err().field().field(), "Adapter");
}

#[test]
fn the_vendor_is_the_adapters_own_until_the_host_sets_one() {
    let gpu = Gpu::new();
    let resolves = || {
        let mut state = gpu.create_d3d9_state(&Default::default());
        let offered = offered(&Adapters::new(vec![gpu.adapter().clone()]), Usage::RENDERTARGET, &[F::RESZ]);
        (state.set_render_state(R::POINTSIZE, 0x7fa0_5000) == Command::ResolveDepth, !offered.is_empty())
    };
    let is_amd = gpu.adapter().properties().vendor_id == 0x1002;
    assert_eq!(resolves(), (is_amd, is_amd));
    for vendor in [Vendor::AMD, Vendor::NONE] {
        adapters(&gpu, Version::D3d9, vendor);
        assert_eq!(resolves(), (vendor == Vendor::AMD, vendor == Vendor::AMD));
    }
}
