//! The translation under the limits of real drivers, for the paths that no software driver can run.

use ash::vk::{self, DepthBiasRepresentationEXT as Representation, SampleCountFlags};

use super::depth_range::OffsetPlan;
use super::*;
use crate::caps::{Capabilities, Feature, Fidelity, Limits, VulkanFeatures as V, find_in_chain};
use crate::d3d::*;
use crate::error::{Error, Result};
use crate::state::{EditValues, Extras, GraphicsState, Route, with_pipeline_info};

const MIXED: V = V::FRAMEBUFFER_MIXED_SAMPLES;
const ONLY_BRESENHAM: V = V::RECTANGULAR_LINES.union(V::SMOOTH_LINES);

fn device(missing: V, limits: Limits) -> Capabilities {
    Capabilities::new((V::all() - missing).coherent(), limits)
}

fn nvidia() -> Capabilities {
    let (max_sampler_allocation_count, max_sampler_lod_bias) = (4000, 15.0);
    device(V::DEPTH_BIAS_FLOAT, Limits { max_sampler_allocation_count, max_sampler_lod_bias, ..Limits::DESKTOP })
}

fn up_to_8x() -> Limits {
    Limits {
        framebuffer_no_attachments_sample_counts: SampleCountFlags::from_raw(0xf),
        strict_lines: false,
        ..Limits::DESKTOP
    }
}

fn amd_windows() -> Capabilities {
    device(
        V::DEPTH_BIAS_CONTROL | MIXED | ONLY_BRESENHAM,
        Limits { lacks_d24: true, max_sampler_lod_bias: 15.9961, ..up_to_8x() },
    )
}

fn radv() -> Capabilities {
    device(MIXED, Limits { lacks_d24: true, ..up_to_8x() })
}

fn intel_windows() -> Capabilities {
    device(V::DEPTH_BIAS_CONTROL | MIXED | ONLY_BRESENHAM, Limits { max_sampler_allocation_count: 4000, ..up_to_8x() })
}

fn molten_vk() -> Capabilities {
    let dynamic = V::DYNAMIC_POLYGON_MODE
        | V::DYNAMIC_DEPTH_CLAMP_ENABLE
        | V::DYNAMIC_DEPTH_CLIP_ENABLE
        | V::DYNAMIC_LINE_RASTERIZATION_MODE;
    let core =
        V::GEOMETRY_SHADER | V::LOGIC_OP | V::WIDE_LINES | V::SAMPLER_FILTER_MINMAX | V::VARIABLE_MULTISAMPLE_RATE;
    let framebuffer_no_attachments_sample_counts = SampleCountFlags::TYPE_1;
    let limits = Limits {
        max_sampler_allocation_count: 1024,
        max_sampler_lod_bias: 0.0,
        lacks_d24: true,
        framebuffer_no_attachments_sample_counts,
        ..up_to_8x()
    };
    device(core | (V::extensions() - dynamic - V::BRESENHAM_LINES), limits)
}

struct Draw {
    caps: Capabilities,
    rasterizer: RasterizerDesc2,
    attachments: Attachments,
    topology: Topology,
    shader: ShaderTraits,
    sample_mask: u32,
    depth_enable: Bool,
}

impl Draw {
    fn on(caps: Capabilities) -> Self {
        let target = Attachment::new(DxgiFormat::R8G8B8A8_UNORM, vk::Format::R8G8B8A8_UNORM);
        let (attachments, shader) = (Attachments::new(Some(target), None), ShaderTraits::ORDINARY);
        Self {
            caps,
            rasterizer: Default::default(),
            attachments,
            topology: Topology::TRIANGLELIST,
            shader,
            sample_mask: u32::MAX,
            depth_enable: Bool::FALSE,
        }
    }

    fn biased(caps: Capabilities, format: DxgiFormat, backing: vk::Format) -> Self {
        let mut draw = Self::on(caps);
        (draw.rasterizer.depth_bias, draw.attachments.depth_stencil) = (100, Some(Attachment::new(format, backing)));
        draw.depth_enable = Bool::TRUE;
        draw
    }

    fn forced(caps: Capabilities, count: u32, target_samples: u32) -> Self {
        let mut draw = Self::on(caps);
        (draw.rasterizer.forced_sample_count, draw.attachments.samples) = (count, target_samples.max(1));
        draw.attachments.colors[0].take_if(|_| target_samples == 0);
        draw
    }

    fn pass(&self) -> Pass {
        Pass::new(&self.attachments, &self.caps, |_| vk::FormatFeatureFlags::from_raw(u32::MAX)).unwrap()
    }

    fn state(&self) -> Result<DrawState> {
        let depth_stencil = DepthStencilDesc { depth_enable: self.depth_enable, ..Default::default() };
        let (rasterizer, sample_mask) = (self.rasterizer, self.sample_mask);
        let states = BoundStates { rasterizer, depth_stencil, sample_mask, ..BoundStates::DEFAULT };
        draw(&DrawInputs {
            asked: &states.lower(self.caps.feature_level),
            assembly: &InputAssembly::new(self.topology, &self.caps)?.unwrap(),
            pass: &self.pass(),
            shader: &self.shader,
            caps: &self.caps,
        })
    }

    fn viewports(&self, max_depth: f32) -> Viewports {
        let (bound, mut out) = ([Viewport { max_depth, ..Viewport::sized(8.0, 8.0) }], Viewports::default());
        let inputs = ViewportInputs { viewports: &bound, truncated: false, scissors: &[], render_area: None };
        viewports(inputs, &self.state().unwrap(), &self.caps, &mut out).unwrap();
        out
    }

    fn with_info<R>(&self, f: impl FnOnce(vk::GraphicsPipelineCreateInfo<'_>) -> R) -> R {
        let key =
            key(&self.state().unwrap(), &GraphicsState::baked_mask(&self.caps), &self.pass(), &EditValues::default());
        with_pipeline_info(&key, &self.caps, Extras::default(), f)
    }
}

fn approximations(state: &DrawState) -> Vec<Feature> {
    state.approximations.iter().collect()
}

#[test]
fn depth_bias_control_gives_direct3ds_step_on_any_backing() {
    let d24_on_float = |caps| Draw::biased(caps, DxgiFormat::D24_UNORM_S8_UINT, vk::Format::D32_SFLOAT_S8_UINT);
    let d16_on_float = |caps| Draw::biased(caps, DxgiFormat::D16_UNORM, vk::Format::D32_SFLOAT);
    for (draw, representation, constant) in [
        (d24_on_float(radv()), Representation::FLOAT, 100.0 / 16_777_215.0),
        (
            d24_on_float(nvidia()),
            Representation::LEAST_REPRESENTABLE_VALUE_FORCE_UNORM,
            100.0 * 16_777_216.0 / 16_777_215.0,
        ),
        (d16_on_float(nvidia()), Representation::LEAST_REPRESENTABLE_VALUE_FORCE_UNORM, 100.0 * 16_777_216.0 / 65535.0),
        (
            Draw::biased(nvidia(), DxgiFormat::D16_UNORM, vk::Format::D16_UNORM),
            Representation::LEAST_REPRESENTABLE_VALUE_FORMAT,
            100.0 * 65536.0 / 65535.0,
        ),
        (
            Draw::biased(radv(), DxgiFormat::D32_FLOAT, vk::Format::D32_SFLOAT),
            Representation::LEAST_REPRESENTABLE_VALUE_FORMAT,
            100.0_f64,
        ),
    ] {
        let state = draw.state().unwrap();
        assert_eq!(
            (state.dynamic.depth_bias.representation, state.dynamic.depth_bias.constant, state.placement.offset.value),
            (representation, constant as f32, 0.0)
        );
        // The bias is exact. What is left of a float in place of UNORM is that depth is not rounded.
        let unrounded = representation != Representation::LEAST_REPRESENTABLE_VALUE_FORMAT;
        assert_eq!(approximations(&state), [Feature::D24][..unrounded.into()]);
    }
}

#[test]
fn d24_on_float_takes_the_cheapest_exact_route_or_says_that_it_has_none() {
    let (offset, whole, nothing) = ((100.0 / 16_777_215.0) as f32, Some([0.0, 1.0]), OffsetPlan::default());
    let (shifted, approximation) = (OffsetPlan { shift: offset, ..nothing }, Some(Feature::DepthBiasD24OnFloat));
    let older_amd = Capabilities { features: amd_windows().features - V::DEPTH_CLAMP_CONTROL, ..amd_windows() };
    let unedited = |caps| Capabilities { depth_bias_edits: false, ..caps };
    let writes_depth = ShaderTraits { writes_depth: true, ..ShaderTraits::ORDINARY };
    for (caps, shader, samples, max_depth, expected) in [
        (amd_windows(), ShaderTraits::default(), 4, 1.0, OffsetPlan { device_clamp: whole, ..shifted }),
        (older_amd, ShaderTraits::ORDINARY, 1, 1.0, OffsetPlan { shader_clamp: whole, ..shifted }),
        (older_amd, ShaderTraits::ORDINARY, 4, 1.0, OffsetPlan { in_position: offset, position_z: offset, ..nothing }),
        (older_amd, ShaderTraits::default(), 1, 1.0, OffsetPlan { approximation, ..shifted }),
        (older_amd, writes_depth, 1, 1.0, nothing),
        (molten_vk(), ShaderTraits::ORDINARY, 1, 1.0, OffsetPlan { in_shader: offset, shader_clamp: whole, ..nothing }),
        (unedited(molten_vk()), ShaderTraits::ORDINARY, 1, 1.0, OffsetPlan { approximation, ..nothing }),
        (unedited(molten_vk()), ShaderTraits::ORDINARY, 1, 0.5, OffsetPlan { approximation, ..shifted }),
    ] {
        let mut draw = Draw::biased(caps, DxgiFormat::D24_UNORM_S8_UINT, vk::Format::D32_SFLOAT_S8_UINT);
        (draw.shader, draw.attachments.samples) = (shader, samples);
        let out = draw.viewports(max_depth);
        assert_eq!((out.offset, out.viewports[0].min_depth), (expected, expected.shift));
    }
}

#[test]
fn an_unknown_step_takes_the_routes_of_floats_and_is_approximate_only_without_them() {
    let (offset, whole, nothing) = ((100.0 / 65535.0) as f32, Some([0.0, 1.0]), OffsetPlan::default());
    let adreno = device(V::DEPTH_BIAS_CONTROL | V::DEPTH_CLAMP_CONTROL | V::DEPTH_RANGE_UNRESTRICTED, up_to_8x());
    let unrestricted = Capabilities { features: adreno.features | V::DEPTH_RANGE_UNRESTRICTED, ..adreno };
    let own_step = OffsetPlan { approximation: Some(Feature::DepthBiasUnorm), ..nothing };
    for (caps, shader, samples, expected) in [
        (intel_windows(), ShaderTraits::default(), 1, OffsetPlan { shift: offset, device_clamp: whole, ..nothing }),
        (adreno, ShaderTraits::ORDINARY, 1, OffsetPlan { in_shader: offset, shader_clamp: whole, ..nothing }),
        (adreno, ShaderTraits::ORDINARY, 4, OffsetPlan { in_position: offset, position_z: offset, ..nothing }),
        (adreno, ShaderTraits::default(), 1, own_step),
        (unrestricted, ShaderTraits::default(), 1, own_step),
    ] {
        let mut draw = Draw::biased(caps, DxgiFormat::D16_UNORM, vk::Format::D16_UNORM);
        (draw.shader, draw.attachments.samples) = (shader, samples);
        let (state, out) = (draw.state().unwrap(), draw.viewports(1.0));
        let left_to_the_rasterizer = if expected == own_step { (100.0 * 65536.0 / 65535.0) as f32 } else { 0.0 };
        assert_eq!((out.offset, out.depth_bias(&state).constant), (expected, left_to_the_rasterizer));
        assert_eq!(approximations(&state), []);
    }
}

#[test]
fn nvidia_forces_samples_in_fixed_function_and_spreads_bit_0_of_the_mask() {
    let mut draw = Draw::forced(nvidia(), 8, 1);
    for (sample_mask, expected) in [(1, u32::MAX), (!1, 0)] {
        draw.sample_mask = sample_mask;
        let state = draw.state().unwrap();
        assert!(
            state.shape.takes(Route::MixedSamples)
                && (state.graphics.samples, state.graphics.sample_mask) == (8, expected)
        );
    }
    // SAFETY: the create-info is valid during the call.
    let target_samples = draw.with_info(|info| unsafe {
        *find_in_chain::<vk::AttachmentSampleCountInfoNV<'_>>(info.p_next).unwrap().p_color_attachment_samples
    });
    assert_eq!(target_samples, SampleCountFlags::TYPE_1);
    draw.shader.writes_coverage = true;
    assert!(draw.state().unwrap().shape.takes(Route::Emulated));
    assert!(Draw::forced(nvidia(), 16, 0).state().unwrap().shape.takes(Route::Native));
}

#[test]
fn count_1_moves_every_sample_to_the_centre_unless_the_shader_reads_coverage() {
    let mut draw = Draw::forced(amd_windows(), 1, 4);
    // SAFETY: the create-info is valid during the call.
    let locations = draw.with_info(|info| unsafe {
        let state =
            find_in_chain::<vk::PipelineSampleLocationsStateCreateInfoEXT<'_>>((*info.p_multisample_state).p_next)
                .unwrap();
        let all = &state.sample_locations_info;
        crate::caps::slice(all.p_sample_locations, all.sample_locations_count)
            .iter()
            .map(|at| [at.x, at.y])
            .collect::<Vec<_>>()
    });
    assert_eq!(locations, [[0.5; 2]; 4]);
    for flags in [(true, false), (false, true)] {
        (draw.shader.reads_coverage, draw.shader.interpolates_at_sample) = flags;
        assert!(draw.state().unwrap().shape.takes(Route::Emulated));
    }
}

#[test]
fn conservative_rasterization_keeps_a_forced_count_in_fixed_function_or_is_refused() {
    let conservative = |caps, target| {
        let mut draw = Draw::forced(caps, 4, target);
        draw.rasterizer.conservative_raster = ConservativeRaster::ON;
        draw.state().map(|state| (state.graphics.samples, i32::from(state.graphics.conservative_mode)))
    };
    let native = Ok((4, vk::ConservativeRasterizationModeEXT::OVERESTIMATE.as_raw()));
    assert_eq!([conservative(radv(), 0), conservative(nvidia(), 1)], [native.clone(), native]);
    assert!(matches!(
        conservative(radv(), 1),
        Err(Error::Unavailable { feature: Feature::ForcedSamplesOtherDraws, .. })
    ));
}

#[test]
fn counts_that_a_device_lacks_are_emulated_or_refused() {
    for caps in [amd_windows(), intel_windows()] {
        assert!(Draw::forced(caps, 8, 0).state().unwrap().shape.takes(Route::Native));
        assert!(
            [(16, 0), (4, 1)].iter().all(|&(count, target)| Draw::forced(caps, count, target)
                .state()
                .unwrap()
                .shape
                .takes(Route::Emulated))
        );
    }
    assert!(Draw::forced(molten_vk(), 1, 0).state().unwrap().shape.takes(Route::Native));
    assert!(matches!(
        Draw::forced(molten_vk(), 4, 0).state(),
        Err(Error::Unavailable { feature: Feature::ForcedSamplesUavOnly, .. })
    ));
    assert!(matches!(
        Draw::forced(molten_vk(), 4, 1).state(),
        Err(Error::Unavailable { feature: Feature::ForcedSamplesWithTarget, .. })
    ));
}

#[test]
fn lines_fall_back_as_the_report_says() {
    use vk::LineRasterizationModeEXT as Mode;
    for (caps, [multisample, antialiased], mode, width, approximate) in [
        (nvidia(), [true, true], Mode::RECTANGULAR, 1.4, None),
        (nvidia(), [false, true], Mode::RECTANGULAR_SMOOTH, 1.0, None),
        (amd_windows(), [false, false], Mode::BRESENHAM, 1.0, None),
        (amd_windows(), [false, true], Mode::BRESENHAM, 1.0, Some(Feature::AntialiasedLines)),
        (intel_windows(), [true, false], Mode::DEFAULT, 1.4, Some(Feature::QuadrilateralLines)),
        (molten_vk(), [true, false], Mode::DEFAULT, 1.0, Some(Feature::QuadrilateralLines)),
    ] {
        let mut draw = Draw { topology: Topology::LINESTRIP, ..Draw::on(caps) };
        (draw.rasterizer.multisample_enable, draw.rasterizer.antialiased_line_enable) =
            (multisample.into(), antialiased.into());
        let state = draw.state().unwrap();
        assert_eq!((i32::from(state.graphics.line_mode), state.dynamic.line_width), (mode.as_raw(), width));
        assert_eq!(approximations(&state), Vec::from_iter(approximate));
        assert!(approximate.is_none_or(|feature| caps.fidelity(feature).fidelity == Fidelity::Approximate));
    }
}

#[test]
fn molten_vk_clips_or_clamps_and_bakes_what_it_cannot_make_dynamic() {
    for clip in [true, false] {
        let mut draw = Draw::on(molten_vk());
        draw.rasterizer.depth_clip_enable = clip.into();
        assert_eq!(draw.state().unwrap().graphics.depth_clamp != 0, !clip);
    }
    // SAFETY: the create-info is valid during the call.
    let (dynamic, mask) = Draw::on(molten_vk()).with_info(|info| unsafe {
        let states = &*info.p_dynamic_state;
        (
            crate::caps::slice(states.p_dynamic_states, states.dynamic_state_count).to_vec(),
            (*(*info.p_color_blend_state).p_attachments).color_write_mask,
        )
    });
    assert!(dynamic.contains(&vk::DynamicState::POLYGON_MODE_EXT) && mask == vk::ColorComponentFlags::RGBA);
    assert!(
        !dynamic.contains(&vk::DynamicState::DEPTH_CLIP_ENABLE_EXT)
            && !dynamic.contains(&vk::DynamicState::COLOR_WRITE_MASK_EXT)
    );
}

#[test]
fn a_portability_device_refuses_what_it_has_not_enabled() {
    let portable = |missing| device(missing, Limits { portability_subset: true, ..Limits::DESKTOP });
    let fan = |caps| Draw { topology: Topology::TRIANGLEFAN, ..Draw::on(caps) }.state().map(drop);
    assert!(matches!(
        fan(portable(V::PORTABLE_TRIANGLE_FANS)),
        Err(Error::Unavailable { feature: Feature::TriangleFan, .. })
    ));
    assert_eq!([fan(portable(V::empty())), fan(device(V::PORTABLE_TRIANGLE_FANS, Limits::DESKTOP))], [Ok(()), Ok(())]);
    let desc = SamplerDesc { filter: Filter::COMPARISON_MIN_MAG_MIP_POINT, ..Default::default() };
    let refusals = [V::PORTABLE_COMPARISON_SAMPLERS, V::empty()]
        .map(|missing| sampler(&desc.lower(), &TextureView::default(), &portable(missing)).err());
    assert_eq!(refusals, [Some(Feature::ComparisonFilter), None]);
}

#[test]
fn samplers_stay_within_each_devices_limits() {
    let desc = SamplerDesc {
        mip_lod_bias: -16.0,
        address_u: TextureAddressMode::BORDER,
        border_color: [0.9, 0.8, 0.7, 1.0],
        ..Default::default()
    };
    for (caps, bias, border) in [
        (nvidia(), -15.0, vk::BorderColor::FLOAT_CUSTOM_EXT),
        (amd_windows(), -15.9961, vk::BorderColor::FLOAT_CUSTOM_EXT),
        (molten_vk(), 0.0, vk::BorderColor::FLOAT_OPAQUE_WHITE),
    ] {
        let (info, approximate) =
            sampler(&desc.normalize(Api::D3d11).unwrap().lower(), &TextureView::default(), &caps).unwrap();
        assert_eq!((info.base.mip_lod_bias, info.base.border_color), (bias, border));
        assert!(approximate.iter().any(|feature| feature == Feature::LodBias));
        assert!(approximate.iter().all(|feature| caps.fidelity(feature).fidelity == Fidelity::Approximate));
    }
    let recycling = [nvidia(), amd_windows(), intel_windows(), molten_vk()]
        .map(|caps| caps.fidelity(Feature::SamplerCount).fidelity == Fidelity::Emulated);
    assert_eq!(recycling, [true, false, true, true]);
}

#[test]
fn without_border_swizzles_a_custom_colour_is_one_that_the_swizzle_leaves_as_it_is() {
    use vk::{ComponentSwizzle as S, Format};
    let polaris = device(V::BORDER_COLOR_SWIZZLE, Limits::DESKTOP);
    let (address_u, border_color) = (TextureAddressMode::BORDER, [0.25, 0.5, 0.75, 0.125]);
    let desc = SamplerDesc { address_u, border_color, ..Default::default() }.normalize(Api::D3d11).unwrap().lower();
    for (format, swizzle, expected) in [
        (Format::B8G8R8A8_UNORM, [S::R, S::G, S::B, S::ONE], Some([0.25, 0.5, 0.75, 1.0])),
        (Format::R8_UNORM, [S::R, S::R, S::R, S::ONE], Some([0.25, 0.25, 0.25, 1.0])),
        (Format::R16G16_UNORM, [S::R, S::G, S::ONE, S::ONE], Some([0.25, 0.5, 1.0, 1.0])),
        (Format::R8G8_UNORM, [S::R, S::R, S::R, S::G], None),
        (Format::R8_UNORM, [S::ZERO, S::ZERO, S::ZERO, S::R], None),
    ] {
        let (info, approximate) = sampler(&desc, &TextureView::swizzled(format, swizzle), &polaris).unwrap();
        assert_eq!(info.chain.custom_border.map(|(bits, _)| bits.map(f32::from_bits)), expected, "{swizzle:?}");
        assert!(info.chain.border_mapping.is_none() && approximate.iter().eq([Feature::BorderColor]));
    }
}

#[test]
fn an_adreno_750s_wide_lines_and_conservative_triangles_are_approximate() {
    let mut limits = Limits { conservative_rasterization_tier: 1, meets_conservative_tier: false, ..Limits::DESKTOP };
    limits.line_widths.step = 0.5;
    let mut draw = Draw::on(device(V::empty(), limits));
    (draw.rasterizer.multisample_enable, draw.rasterizer.conservative_raster) = (Bool::TRUE, ConservativeRaster::ON);
    for (topology, feature) in
        [(Topology::TRIANGLELIST, Feature::ConservativeRaster), (Topology::LINELIST, Feature::QuadrilateralLines)]
    {
        draw.topology = topology;
        assert_eq!(approximations(&draw.state().unwrap()), [feature]);
        assert_eq!(draw.caps.fidelity(feature).fidelity, Fidelity::Approximate);
    }
}
