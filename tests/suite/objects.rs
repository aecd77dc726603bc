//! Identity, the cap, counters and events.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Device, Error, Feature, Fidelity, StateDesc, VulkanFeatures};

use crate::support::descs::*;
use crate::support::*;

#[expect(dead_code, reason = "only the hash is needed")]
#[path = "../../src/d3d/key.rs"]
mod key;

#[test]
fn handles_can_be_cloned_and_shared_between_threads() {
    fn shareable<T: Clone + Send + Sync>(value: T) -> T {
        std::thread::scope(|scope| scope.spawn(|| value.clone()).join().unwrap())
    }
    let gpu = Gpu::new();
    let device = shareable((*gpu).clone());
    let states = || {
        let (sampler, rasterizer) =
            (device.create_sampler_state(&sampler()), device.create_rasterizer_state1(&no_culling()));
        (
            sampler,
            rasterizer,
            device.create_depth_stencil_state(&no_depth()),
            device.create_blend_state(&BlendDesc::default()),
        )
    };
    assert_eq!(shareable(states()), states());
}

#[test]
fn any_true_bool_negative_zero_and_nan_find_the_same_object() {
    let gpu = Gpu::new();
    let rasterizer = |flag, depth_bias_clamp| {
        gpu.create_rasterizer_state1(&RasterizerDesc1 { scissor_enable: Bool(flag), depth_bias_clamp, ..no_culling() })
            .unwrap()
    };
    assert_eq!(rasterizer(2, -0.0), rasterizer(1, 0.0));
    assert_eq!(rasterizer(0, f32::NAN), rasterizer(0, f32::NAN));
    assert_ne!(rasterizer(0, f32::NAN), rasterizer(0, 0.0));
    assert_eq!(rasterizer(-1, 0.0).desc().scissor_enable, Bool(1));
    let border = |red| gpu.create_sampler_state(&bordered([red, 0.0, 0.0, 0.0])).unwrap();
    assert_eq!((border(f32::NAN), border(-0.0)), (border(f32::NAN), border(0.0)));
}

#[test]
fn junk_in_ignored_blend_fields_finds_the_clean_object() {
    let gpu = Gpu::new();
    let (junk, op) = (Blend(0xCDCD_CDCD), BlendOp(0xCDCD_CDCD));
    let off = RenderTargetBlendDesc {
        src_blend: junk,
        dest_blend: junk,
        blend_op: op,
        dest_blend_alpha: junk,
        ..Default::default()
    };
    let mut desc = BlendDesc::from(RenderTargetBlendDesc {
        blend_enable: Bool(7),
        render_target_write_mask: ColorWriteMask(0xCD),
        ..off
    });
    desc.render_target[0] = off;
    assert_eq!(gpu.create_blend_state(&desc), gpu.create_blend_state(&BlendDesc::default()));
}

#[test]
fn every_version_of_a_description_shares_one_pool() {
    let gpu = Gpu::new();
    let first = gpu.create_state(Api::D3d10, &RasterizerDesc::default()).unwrap();
    assert_eq!(gpu.create_rasterizer_state1(&Default::default()).as_ref(), Ok(&first));
    assert_eq!(gpu.create_rasterizer_state2(&Default::default()).as_ref(), Ok(&first));
    let forced =
        gpu.create_rasterizer_state1(&RasterizerDesc1 { forced_sample_count: 16, ..Default::default() }).unwrap();
    assert!(
        forced != first
            && forced.desc().forced_sample_count == 16
            && RasterizerDesc::from(forced.desc()) == Default::default()
    );
    assert_eq!(gpu.create_state(Api::D3d10, &sampler()), gpu.create_sampler_state(&sampler()));
    assert_eq!(gpu.create_state(Api::D3d10, &no_depth()), gpu.create_depth_stencil_state(&no_depth()));
}

#[test]
fn a_direct3d_10_blend_is_independent_only_if_its_targets_differ() {
    let gpu = Gpu::new();
    let mut old = D3d10BlendDesc { blend_enable: [Bool(3); 8], src_blend: Blend::SRC_ALPHA, ..Default::default() };
    old.blend_enable[4] = Bool::TRUE;
    assert_eq!(
        gpu.create_state(Api::D3d10, &old),
        gpu.create_blend_state1(&blending(Blend::SRC_ALPHA, Blend::ZERO).into())
    );
    old.blend_enable = [0, 1, 0, 0, 0, 0, 0, 0].map(Bool);
    let read = gpu.create_state(Api::D3d10, &old).unwrap().desc();
    assert_eq!((read.independent_blend_enable, D3d10BlendDesc::from(read)), (Bool::TRUE, old));
    assert_eq!([0, 1].map(|slot| read.render_target[slot].src_blend), [Blend::ONE, Blend::SRC_ALPHA]);
}

#[test]
fn the_4097th_object_of_a_kind_gets_the_code_of_the_api_that_asked() {
    fn check<D: StateDesc<State: PartialEq + std::fmt::Debug>>(gpu: &Gpu, nth: fn(u32) -> D) -> Vec<D::State> {
        let mut live: Vec<_> =
            (0..4096).map(|n| gpu.create_state([Api::D3d10, Api::D3d11][n as usize % 2], &nth(n)).unwrap()).collect();
        for (api, code) in [(Api::D3d10, 0x8879_0001), (Api::D3d11, 0x887C_0001)] {
            assert_eq!(gpu.create_state(api, &nth(4096)).unwrap_err().hresult().0 as u32, code);
            assert_eq!(gpu.create_state(api, &nth(7)).as_ref(), Ok(&live[7]));
            assert_eq!(gpu.validate_state(api, &nth(4096)), Ok(()));
        }
        live.swap_remove(9);
        live.push(gpu.create_state(Api::D3d11, &nth(4096)).unwrap());
        live
    }
    let gpu = Gpu::new();
    let _all =
        (check(&gpu, nth_sampler), check(&gpu, nth_rasterizer), check(&gpu, nth_depth_stencil), check(&gpu, nth_blend));
    let counters = gpu.counters();
    for kind in [counters.samplers, counters.rasterizers, counters.depth_stencils, counters.blends] {
        assert_eq!([kind.live, kind.created, kind.hits, kind.refused], [4096, 4097, 2, 2]);
    }
}

#[test]
fn an_object_that_only_a_binding_holds_takes_a_slot() {
    let gpu = Gpu::new();
    let mut context = gpu.create_context();
    context.set_rasterizer_state(Some(&gpu.create_rasterizer_state1(&nth_rasterizer(5000)).unwrap())).unwrap();
    let live: Vec<_> = (0..4096).map_while(|n| gpu.create_rasterizer_state1(&nth_rasterizer(n)).ok()).collect();
    assert_eq!(live.len(), 4095);
    context.set_rasterizer_state(None).unwrap();
    gpu.create_rasterizer_state1(&nth_rasterizer(4095)).unwrap();
}

#[test]
fn a_counted_create_gives_1_whenever_the_public_count_rises_from_0() {
    let (gpu, desc) = (Gpu::new(), no_culling());
    let (mut context, create) = (gpu.create_context(), || gpu.create_state_counted(Api::D3d11, &desc).unwrap());
    let ((first, one), (second, two)) = (create(), create());
    context.set_rasterizer_state(Some(&first)).unwrap();
    let (third, three) = second.add_ref();
    assert_eq!([one, two, three, third.release(), second.release(), first.release()], [1, 2, 3, 2, 1, 0]);
    // The binding has kept the object.
    assert_eq!((create().1, gpu.counters().rasterizers.created, gpu.counters().rasterizers.hits), (1, 1, 2));
}

/// A search holds the first object with its hash before it compares the keys. With two descriptions that share a hash,
/// every create of the second holds the first object for a moment.
#[test]
fn a_plain_create_on_another_thread_never_shows_in_the_count_of_another_object() {
    // These two floats equal a seed of the hash, which cancels the two fields after them.
    let [watched, searched] = [Bool::FALSE, Bool::TRUE].map(|scissor_enable| RasterizerDesc2 {
        depth_bias_clamp: f32::from_bits(0x299f_31d0),
        slope_scaled_depth_bias: f32::from_bits(0xa409_3822),
        scissor_enable,
        ..Default::default()
    });
    // SAFETY: the description is 48 bytes without padding. A rasterizer's key is those bytes.
    let hash = |desc| key::Key(unsafe { std::mem::transmute::<RasterizerDesc2, [u64; 6]>(desc) }).digest();
    assert_eq!(hash(watched), hash(searched), "the hash has changed, so choose another pair");

    let gpu = Gpu::new();
    let device: &Device = &gpu;
    let _alive = [watched, searched].map(|desc| device.create_rasterizer_state2(&desc).unwrap());
    std::thread::scope(|scope| {
        let searcher =
            scope.spawn(|| (0..100_000).for_each(|_| _ = device.create_rasterizer_state2(&searched).unwrap()));
        loop {
            let (state, count) = device.create_state_counted(Api::D3d11, &watched).unwrap();
            assert_eq!((count, state.release()), (2, 1));
            if searcher.is_finished() {
                break;
            }
        }
    });
}

#[test]
fn a_hit_allocates_nothing_and_every_hit_is_counted() {
    let gpu = Gpu::new();
    let create = || {
        let (sampler, rasterizer) = (gpu.create_sampler_state(&sampler()), gpu.create_rasterizer_state1(&no_culling()));
        (
            sampler,
            rasterizer,
            gpu.create_depth_stencil_state(&no_depth()),
            gpu.create_blend_state(&BlendDesc::default()),
        )
    };
    let live = create();
    assert_eq!(heap::measure(|| (0..10_000).for_each(|_| assert!(create() == live))), (0, 0));
    drop(live);
    assert_eq!(gpu.counters().blends.hits, 10_000);
}

#[test]
fn conservative_raster_needs_its_extension_at_creation() {
    let gpu = Gpu::new();
    let desc = RasterizerDesc2 { conservative_raster: ConservativeRaster::ON, ..Default::default() };
    let results = [gpu.create_rasterizer_state2(&desc).map(drop), gpu.validate_state(Api::D3d11, &desc)];
    let expected =
        if gpu.has(VulkanFeatures::CONSERVATIVE_RASTERIZATION) { Ok(()) } else { Err(HResult::E_INVALIDARG) };
    assert_eq!(results.map(|result| result.map_err(|error| error.hresult())), [expected; 2]);
    assert_eq!(gpu.fidelity_of(Feature::ConservativeRaster) != Fidelity::Unavailable, expected.is_ok());
}

#[test]
fn the_conservative_tier_promises_no_more_than_the_driver_does() {
    let gpu = Gpu::new();
    let (tier, claim) = (gpu.limits().conservative_rasterization_tier, gpu.fidelity_of(Feature::ConservativeRaster));
    if !gpu.has(VulkanFeatures::CONSERVATIVE_RASTERIZATION) {
        return assert_eq!(tier, 0);
    }
    let mut driver = vk::PhysicalDeviceConservativeRasterizationPropertiesEXT::default();
    let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
    // SAFETY: the device has the extension of this struct.
    unsafe { gpu.instance().raw.get_physical_device_properties2(gpu.instance().physical, &mut all) };
    let largest_margin = [0.5, 1.0 / 256.0, 1.0 / 256.0][tier as usize - 1];
    assert_eq!(claim == Fidelity::Exact, driver.primitive_overestimation_size <= largest_margin);
    assert_eq!(tier == 3, tier > 1 && driver.fully_covered_fragment_shader_input_variable != vk::FALSE);
    drop(gpu);
    assert_eq!(Gpu::without(VulkanFeatures::CONSERVATIVE_RASTERIZATION).limits().conservative_rasterization_tier, 0);
}

#[test]
fn states_with_one_create_info_share_a_vk_sampler() {
    let gpu = Gpu::new();
    let states = [-3.0, -1.0, 0.0]
        .map(|min_lod| gpu.create_sampler_state(&SamplerDesc { min_lod, mip_lod_bias: 1.0, ..sampler() }).unwrap());
    assert_eq!((gpu.counters().samplers.live, gpu.counters().vk_samplers), (3, 1));
    assert!(states.iter().all(|state| state.vk_sampler_for(None, 1) == states[0].vk_sampler_for(None, 1)));
}

#[test]
fn built_in_border_colours_take_no_custom_slot() {
    let gpu = Gpu::new();
    let colors = [[0.0; 4], [0.0, 0.0, 0.0, 1.0], WHITE];
    let plain = (0..100).map(|n| SamplerDesc { mip_lod_bias: n as f32 / 100.0, ..bordered(colors[n % 3]) });
    let comparing = [0.0, 1.0]
        .map(|red| SamplerDesc { filter: Filter::COMPARISON_MIN_MAG_MIP_POINT, ..bordered([red, 0.3, 0.4, 0.5]) });
    let pin = |desc| gpu.create_sampler_state(&desc).unwrap().pin_for(Some(&plain_view())).unwrap();
    let _live: Vec<_> = plain.chain(comparing).map(pin).collect();
    assert_eq!((gpu.counters().vk_samplers, gpu.counters().vk_custom_border_samplers), (102, 0));
}

#[test]
fn the_create_info_has_vulkans_rules_applied() {
    let gpu = Gpu::new();
    let desc = SamplerDesc { filter: Filter::ANISOTROPIC, max_anisotropy: 0, min_lod: 4.0, max_lod: 0.0, ..sampler() };
    let read = |info: &vk::SamplerCreateInfo<'_>| (info.min_lod, info.max_lod, info.anisotropy_enable);
    assert_eq!(gpu.create_sampler_state(&desc).unwrap().with_create_info_for(None, read), Ok((4.0, 4.0, vk::FALSE)));
}

#[test]
fn the_context_reads_back_what_is_bound_and_refuses_bad_arguments_without_losing_it() {
    let gpu = Gpu::new();
    let mut context = gpu.create_context();
    assert_eq!(
        (context.rasterizer_state(), context.depth_stencil_state(), context.blend_state()),
        (None, (None, 0), (None, WHITE, u32::MAX))
    );
    let (blend, viewport) = (gpu.create_blend_state1(&nth_blend(1)).unwrap(), Viewport::sized(8.0, 8.0));
    context.set_blend_state(Some(&blend), Some(RED), 5).unwrap();
    context.set_viewports(&[viewport]).unwrap();
    let field = |result: Result<(), Error>| match result {
        Err(Error::InvalidArgument(field)) => field.field().to_owned(),
        other => panic!("{other:?}"),
    };
    assert_eq!(field(context.set_viewports(&[viewport, Viewport::sized(f32::NAN, 1.0)])), "pViewports[1].Width");
    assert_eq!(field(context.set_viewports(&[Viewport { max_depth: 1.5, ..viewport }])), "pViewports[0].MaxDepth");
    assert_eq!(field(context.set_viewports(&[viewport; 17])), "NumViewports");
    assert_eq!(field(context.set_topology(Topology(7))), "Topology");
    assert_eq!(field(context.begin_pass(&d3dstate::Attachments::new(D16, None))), "colors[0].format");
    let too_coarse = d3dstate::Attachment::new(DxgiFormat::D32_FLOAT, vk::Format::D16_UNORM);
    assert_eq!(
        field(context.begin_pass(&d3dstate::Attachments::new(None, Some(too_coarse)))),
        "depth_stencil.vk_format"
    );
    assert_eq!(field(context.begin_pass(&multisampled(RGBA8, None, 3))), "samples");
    assert_eq!((context.blend_state(), context.viewports()), ((Some(blend), RED, 5), &[viewport][..]));
}

#[test]
fn creations_hits_refusals_and_the_first_use_of_a_fallback_are_traced() {
    let printed = child::in_child(
        |_| {},
        || {
            tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).with_ansi(false).init();
            let gpu = Gpu::without(VulkanFeatures::CUSTOM_BORDER_COLOR);
            let states = [0.25, 0.25, 0.75].map(|gray| gpu.create_sampler_state(&bordered([gray; 4])).unwrap());
            states.iter().for_each(|state| _ = state.vk_sampler_for(Some(&plain_view()), 1).unwrap());
            gpu.create_sampler_state(&SamplerDesc { filter: Filter(2), ..sampler() }).unwrap_err();
        },
    );
    let counts = ["state object created", "state object found", "refused: Filter is 2", "border_color is approximate"];
    assert_eq!(counts.map(|words| printed.stdout.matches(words).count()), [2, 1, 1, 1], "{}", printed.stdout);
}

#[test]
fn a_lazy_sampler_gets_its_vk_sampler_at_its_first_use_from_any_thread() {
    let gpu = Gpu::with(|options| options.lazy_samplers = true);
    let states: Vec<_> = (0..500).map(|n| gpu.create_sampler_state(&nth_sampler(n)).unwrap()).collect();
    assert_eq!(gpu.counters().vk_samplers, 0);
    let use_all = || states.iter().map(|state| state.vk_sampler_for(None, 1).unwrap()).collect::<Vec<_>>();
    let (ours, theirs) = std::thread::scope(|scope| {
        let other = scope.spawn(use_all);
        (use_all(), other.join().unwrap())
    });
    assert!(ours == theirs && gpu.counters().vk_samplers == 500);
    drop(states);
    // SAFETY: nothing was submitted.
    unsafe { gpu.complete_submission(1) };
    assert_eq!(gpu.counters().vk_samplers, 0);
}
