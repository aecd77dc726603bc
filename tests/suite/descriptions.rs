//! Validation and normalisation, which need no device.

use d3dstate::d3d::*;

use crate::support::descs::*;

const JUNK: u32 = 0xCDCD_CDCD;

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T, InvalidField>, field: &str) {
    assert_eq!(result.unwrap_err().field(), field);
}

#[test]
fn an_error_names_the_field_its_value_and_what_is_allowed() {
    let error = SamplerDesc { address_v: TextureAddressMode(6), ..sampler() }.normalize(Api::D3d11).unwrap_err();
    assert_eq!(error.to_string(), "AddressV is 6; allowed: 1 (WRAP) to 5 (MIRROR_ONCE)");
    assert_eq!(d3dstate::Error::from(error).hresult().0 as u32, 0x8007_0057);
}

#[test]
fn direct3d_11_has_36_filters_and_direct3d_10_the_18_without_min_and_max() {
    let legal = |api| {
        (0..0x400)
            .chain([0x8000_0000])
            .filter(move |&bits| SamplerDesc { filter: Filter(bits), ..sampler() }.normalize(api).is_ok())
    };
    let listed: Vec<_> = [0, 0x80, 0x100, 0x180]
        .iter()
        .flat_map(|kind| [0, 1, 4, 5, 0x10, 0x11, 0x14, 0x15, 0x55].map(|base| base + kind))
        .collect();
    assert_eq!(legal(Api::D3d11).collect::<Vec<_>>(), listed);
    assert_eq!(legal(Api::D3d10).collect::<Vec<_>>(), listed[..18]);
}

#[test]
fn sampler_fields_are_checked_only_where_they_are_used() {
    let check = |desc: SamplerDesc| desc.normalize(Api::D3d11);
    refused(check(SamplerDesc { address_w: TextureAddressMode(0), ..sampler() }), "AddressW");
    refused(check(SamplerDesc { min_lod: f32::NAN, ..sampler() }), "MinLOD");
    refused(check(SamplerDesc { max_lod: f32::NAN, ..sampler() }), "MaxLOD");
    for mip_lod_bias in [f32::NAN, -16.001, 15.991, f32::INFINITY] {
        refused(check(SamplerDesc { mip_lod_bias, ..sampler() }), "MipLODBias");
    }
    let junk =
        SamplerDesc { max_anisotropy: 17, comparison_func: ComparisonFunc(0), border_color: [7.0; 4], ..sampler() };
    refused(check(SamplerDesc { filter: Filter::ANISOTROPIC, ..junk }), "MaxAnisotropy");
    refused(check(SamplerDesc { filter: Filter::COMPARISON_MIN_MAG_MIP_POINT, ..junk }), "ComparisonFunc");
    let clean = SamplerDesc { max_anisotropy: 0, ..sampler() };
    assert_eq!(check(junk), Ok(clean));
    let maximum = Filter::MAXIMUM_MIN_MAG_MIP_POINT;
    assert_eq!(check(SamplerDesc { filter: maximum, ..junk }), Ok(SamplerDesc { filter: maximum, ..clean }));
    assert_eq!(check(SamplerDesc { address_w: TextureAddressMode::BORDER, ..junk }).unwrap().border_color, [7.0; 4]);
    for desc in [
        SamplerDesc { min_lod: 2.0, max_lod: f32::NEG_INFINITY, mip_lod_bias: -16.0, ..clean },
        SamplerDesc { filter: Filter::ANISOTROPIC, mip_lod_bias: 15.99, ..clean },
    ] {
        assert_eq!(check(desc), Ok(desc));
    }
}

#[test]
fn rasterizer_modes_counts_and_conservative_fill_are_checked() {
    let base = RasterizerDesc2::default();
    refused(RasterizerDesc2 { fill_mode: FillMode(1), ..base }.normalize(), "FillMode");
    refused(RasterizerDesc2 { cull_mode: CullMode(0), ..base }.normalize(), "CullMode");
    refused(RasterizerDesc2 { conservative_raster: ConservativeRaster(2), ..base }.normalize(), "ConservativeRaster");
    refused(
        RasterizerDesc2 { conservative_raster: ConservativeRaster::ON, fill_mode: FillMode::WIREFRAME, ..base }
            .normalize(),
        "FillMode",
    );
    let counts =
        (0..70).filter(|&forced_sample_count| RasterizerDesc2 { forced_sample_count, ..base }.normalize().is_ok());
    assert_eq!(counts.collect::<Vec<_>>(), [0, 1, 2, 4, 8, 16]);
}

#[test]
fn a_depth_or_stencil_test_that_is_off_reads_back_as_the_default() {
    let op = StencilOp(JUNK);
    let face = DepthStencilOpDesc {
        stencil_fail_op: op,
        stencil_depth_fail_op: op,
        stencil_pass_op: op,
        stencil_func: ComparisonFunc(0),
    };
    let junk = DepthStencilDesc {
        depth_write_mask: DepthWriteMask(2),
        depth_func: ComparisonFunc(0),
        stencil_read_mask: 3,
        back_face: face,
        ..no_depth()
    };
    let read = junk.normalize().unwrap();
    assert_eq!(
        (read.depth_write_mask, read.depth_func, read.stencil_read_mask),
        (DepthWriteMask::ALL, ComparisonFunc::LESS, 0xff)
    );
    assert_eq!(
        (read.back_face.stencil_pass_op, read.back_face.stencil_func),
        (StencilOp::KEEP, ComparisonFunc::ALWAYS)
    );
    refused(DepthStencilDesc { depth_enable: Bool(2), ..junk }.normalize(), "DepthWriteMask");
    refused(DepthStencilDesc { stencil_enable: Bool(-1), ..junk }.normalize(), "BackFace.StencilFailOp");
}

#[test]
fn blend_factors_exclude_the_reserved_values_and_alpha_excludes_colours() {
    let legal = |edit: fn(Blend) -> RenderTargetBlendDesc1| -> Vec<u32> {
        (0..70).filter(|&value| BlendDesc1::from(edit(Blend(value))).normalize().is_ok()).collect()
    };
    assert_eq!(
        legal(|factor| blending(Blend::ONE, factor)),
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19]
    );
    let alpha = |src_blend_alpha| RenderTargetBlendDesc1 { src_blend_alpha, ..blending(Blend::ONE, Blend::ONE) };
    assert_eq!(legal(alpha), [1, 2, 5, 6, 7, 8, 11, 14, 15, 18, 19]);
}

#[test]
fn later_targets_count_only_with_independent_blending() {
    let mut desc = BlendDesc1::from(blending(Blend::SRC_ALPHA, Blend::INV_SRC_ALPHA));
    let clean = desc;
    desc.render_target[5].render_target_write_mask = ColorWriteMask(16);
    assert_eq!(desc.normalize(), Ok(clean));
    refused(
        BlendDesc1 { independent_blend_enable: Bool::TRUE, ..desc }.normalize(),
        "RenderTarget[5].RenderTargetWriteMask",
    );
}

#[test]
fn a_logic_op_excludes_blending_and_independence() {
    let logic = RenderTargetBlendDesc1 { logic_op_enable: Bool::TRUE, logic_op: LogicOp::XOR, ..Default::default() };
    let check = |target: RenderTargetBlendDesc1| BlendDesc1::from(target).normalize();
    assert_eq!(check(logic), Ok(logic.into()));
    refused(check(RenderTargetBlendDesc1 { blend_enable: Bool::TRUE, ..logic }), "RenderTarget[0].LogicOpEnable");
    refused(check(RenderTargetBlendDesc1 { logic_op: LogicOp(16), ..logic }), "RenderTarget[0].LogicOp");
    refused(
        BlendDesc1 { independent_blend_enable: Bool::TRUE, ..logic.into() }.normalize(),
        "RenderTarget[0].LogicOpEnable",
    );
    assert_eq!(
        check(RenderTargetBlendDesc1 { logic_op: LogicOp(JUNK), ..Default::default() }),
        Ok(BlendDesc1::default())
    );
}
