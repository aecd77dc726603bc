//! Seeded property tests.

use std::collections::{BTreeMap, BTreeSet};

use d3dstate::d3d::*;
use d3dstate::{Attachments, Error, RasterizerState, SamplerState, StateDesc};
use fastrand::Rng;

use crate::pipelines::recording;
use crate::support::descs::*;
use crate::support::*;

/// A description's bytes with some words replaced: by small numbers, awkward floats or noise.
fn mutated<D: Copy>(rng: &mut Rng, valid: D) -> D {
    let mut desc = valid;
    let (words, floats) = (size_of::<D>() / 4, [f32::NAN, f32::INFINITY, -f32::MAX, -0.0, 1e-40, 15.99, -3.5, 0.3]);
    for _ in 0..[1, 2, 4, 3 * words][rng.usize(..4)] {
        let word = match rng.u8(..8) {
            0..4 => rng.u32(..6),
            4 => rng.u32(..20),
            5 => Filter::NAMED[rng.usize(..36)].1.0,
            6 => floats[rng.usize(..floats.len())].to_bits(),
            _ => rng.u32(..),
        };
        // SAFETY: the word lies inside the description, for which every bit pattern is valid.
        unsafe { (&raw mut desc).cast::<u32>().add(rng.usize(..words)).write(word) };
    }
    desc
}

/// Any bytes give an error or an object, and the object's description is a fixed point that finds it again.
fn check<D, Newest>(gpu: &Gpu, valid: D, desc: impl Fn(&D::State) -> Newest, mut use_it: impl FnMut(&D::State))
where
    D: StateDesc<State: PartialEq + std::fmt::Debug> + Copy,
    Newest: StateDesc<State = D::State> + std::fmt::Debug,
{
    let (rng, mut accepted) = (&mut Rng::with_seed(4), 0);
    for _ in 0..3000 {
        let (bytes, api) = (mutated(rng, valid), [Api::D3d10, Api::D3d11][rng.usize(..2)]);
        assert_eq!(gpu.validate_state(api, &bytes).err(), gpu.create_state(api, &bytes).err());
        match gpu.create_state(api, &bytes) {
            Err(error) => assert!(matches!(error, Error::InvalidArgument(_)), "{error}"),
            Ok(state) => {
                let read = desc(&state);
                assert_eq!(gpu.create_state(api, &read).as_ref(), Ok(&state));
                use_it(&state);
                drop(state);
                assert_eq!(format!("{:?}", desc(&gpu.create_state(api, &read).unwrap())), format!("{read:?}"));
                accepted += 1;
            }
        }
    }
    assert!((200..2900).contains(&accepted), "{accepted} of 3000 were accepted");
}

#[test]
fn any_bytes_give_an_error_or_an_object_that_vulkan_accepts() {
    let gpu = Gpu::new();
    let context = std::cell::RefCell::new(recording(&gpu, &gpu, &Attachments::new(RGBA8, gpu.d24s8())));
    context.borrow_mut().set_viewports(&[Viewport::sized(64.0, 64.0)]).unwrap();
    let record = |bind: &dyn Fn(&mut d3dstate::Context) -> Result<(), Error>| {
        let context = &mut *context.borrow_mut();
        bind(context).unwrap();
        // SAFETY: the command buffer is recording, and nothing is drawn.
        let result = unsafe { context.record_dynamic_state(&Default::default()) };
        assert!(matches!(result, Ok(_) | Err(Error::UndefinedDraw(_) | Error::Unavailable { .. })), "{result:?}");
        context
            .set_rasterizer_state(None)
            .and(context.set_depth_stencil_state(None, 0))
            .and(context.set_blend_state(None, None, 1))
            .unwrap();
    };
    check(&gpu, SamplerDesc { filter: Filter::ANISOTROPIC, ..bordered(RED) }, SamplerState::desc, |state| {
        drop(state.pin_for(Some(&plain_view())).unwrap())
    });
    check(&gpu, RasterizerDesc2::default(), RasterizerState::desc, |state| {
        record(&|context| context.set_rasterizer_state(Some(state)))
    });
    check(
        &gpu,
        nth_depth_stencil(9),
        |state| state.desc(),
        |state| record(&|context| context.set_depth_stencil_state(Some(state), 1)),
    );
    let blend = BlendDesc1 { independent_blend_enable: Bool::TRUE, ..blending(Blend::SRC_ALPHA, Blend::ONE).into() };
    let bind_blend =
        |state: &d3dstate::BlendState| record(&|context| context.set_blend_state(Some(state), Some([f32::NAN; 4]), 1));
    check(&gpu, blend, |state| state.desc(), bind_blend);
    check(&gpu, BlendDesc::from(blend), |state| state.desc(), bind_blend);
    check(&gpu, D3d10BlendDesc::from(blend), |state| state.desc(), bind_blend);
}

/// A hit is not validated, so no description may be taken for a live one that it resembles.
fn check_neighbours<D, Newest>(gpu: &Gpu, live: D, desc: impl Fn(&D::State) -> Newest)
where
    D: StateDesc + Copy + std::fmt::Debug,
    Newest: std::fmt::Debug,
{
    let read = |api, bytes: &D| gpu.create_state(api, bytes).map(|state| format!("{:?}", desc(&state)));
    // A stray bit above each small value shows whether a field spills into its neighbour in the key.
    let words = (0..u32::BITS).flat_map(|bit| (0..6).map(move |small| 1 << bit | small)).chain([0]);
    for (index, word) in words.flat_map(|word| (0..size_of::<D>() / 4).map(move |index| (index, word))) {
        for api in [Api::D3d10, Api::D3d11] {
            let mut bytes = live;
            // SAFETY: the word lies inside the description, for which every bit pattern is valid.
            unsafe { (&raw mut bytes).cast::<u32>().add(index).write(word) };
            let alone = read(api, &bytes);
            let _live = gpu.create_state(Api::D3d11, &live).unwrap();
            assert_eq!(read(api, &bytes), alone, "{api:?} {bytes:?}");
            assert_eq!(alone.err(), gpu.validate_state(api, &bytes).err());
        }
    }
}

#[test]
fn a_live_object_does_not_change_the_answer_for_a_similar_description() {
    let gpu = Gpu::new();
    for filter in [Filter::MIN_MAG_MIP_POINT, Filter::COMPARISON_ANISOTROPIC, Filter::MAXIMUM_MIN_MAG_MIP_LINEAR] {
        let live = SamplerDesc { filter, ..bordered(RED) };
        match gpu.validate_state(Api::D3d11, &live) {
            Ok(_) => check_neighbours(&gpu, live, SamplerState::desc),
            // Min and max filters are optional.
            Err(_) => assert_eq!(filter, Filter::MAXIMUM_MIN_MAG_MIP_LINEAR),
        }
    }
    check_neighbours(&gpu, RasterizerDesc2::from(forced(4)), RasterizerState::desc);
    check_neighbours(&gpu, nth_depth_stencil(9), |state| state.desc());
    let blend = BlendDesc1::from(blending(Blend::SRC_ALPHA, Blend::ONE));
    check_neighbours(&gpu, blend, |state| state.desc());
    check_neighbours(&gpu, BlendDesc1 { independent_blend_enable: Bool::TRUE, ..blend }, |state| state.desc());
    check_neighbours(&gpu, BlendDesc::from(blend), |state| state.desc());
    check_neighbours(&gpu, D3d10BlendDesc::from(blend), |state| state.desc());
}

#[test]
fn random_creates_binds_releases_and_completions_agree_with_a_plain_model() {
    const BUDGET: usize = 6;
    for seed in 0..8 {
        let (gpu, rng) = (Gpu::with(|options| options.max_samplers = BUDGET as u32), &mut Rng::with_seed(seed));
        let (mut context, mut bound) = (gpu.create_context(), None);
        let (mut rasterizers, mut samplers, mut pins) = (Vec::new(), Vec::<(u32, SamplerState)>::new(), Vec::new());
        // The handle and last submission of each sampler that must not change.
        let (mut in_flight, mut submission) = (BTreeMap::new(), 1);
        for _ in 0..3000 {
            let n = rng.u32(1..20);
            let pinned: BTreeMap<_, _> =
                pins.iter().map(|(n, pin): &(u32, d3dstate::PinnedSampler)| (*n, pin.vk_sampler())).collect();
            let mut held: BTreeMap<_, _> = in_flight.iter().map(|(&n, &(handle, _))| (n, handle)).collect();
            held.extend(pinned.clone());
            let chosen = samplers.get(rng.usize(..samplers.len().max(1))).cloned();
            match (rng.u8(..12), chosen) {
                (0, _) => rasterizers.push((n, gpu.create_rasterizer_state1(&nth_rasterizer(n)).unwrap())),
                (1, _) => rasterizers.retain(|held| held.0 != n),
                (2, _) => {
                    let state = rasterizers.iter().find(|held| held.0 == n);
                    context.set_rasterizer_state(state.map(|held| &held.1)).unwrap();
                    bound = state.map(|held| held.0);
                }
                (3, _) => samplers.push((n, gpu.create_sampler_state(&nth_sampler(n)).unwrap())),
                (4, _) => samplers.retain(|held| held.0 != n),
                (5, _) => {
                    let done = submission - rng.u64(..2);
                    submission += 1;
                    // SAFETY: nothing is submitted.
                    unsafe { gpu.complete_submission(done) };
                    gpu.begin_submission(submission).unwrap();
                    in_flight.retain(|_, &mut (_, last)| last > done);
                }
                (6, _) if !pins.is_empty() => {
                    let (n, pin) = pins.swap_remove(0);
                    gpu.begin_submission(submission).unwrap();
                    in_flight.insert(n, (pin.vk_sampler(), submission));
                }
                (action, Some((n, state))) => {
                    let result = if action == 7 {
                        state.pin_for(None).map(|pin| pins.push((n, pin))).map(|()| pins.last().unwrap().1.vk_sampler())
                    } else {
                        state.vk_sampler_for(None, submission)
                    };
                    match result {
                        Ok(handle) => {
                            assert!(held.get(&n).map_or(
                                held.len() < BUDGET && held.values().all(|&other| other != handle),
                                |&same| same == handle
                            ));
                            if action != 7 {
                                in_flight.insert(n, (handle, submission));
                            }
                        }
                        Err(Error::SamplersBusy { wait_for, .. }) => {
                            let first = in_flight
                                .iter()
                                .filter(|(n, _)| !pinned.contains_key(n))
                                .map(|(_, &(_, last))| last)
                                .min();
                            assert_eq!((held.len(), held.contains_key(&n), wait_for), (BUDGET, false, first));
                        }
                        Err(error) => panic!("{error}"),
                    }
                }
                _ => {}
            }
            let counters = gpu.counters();
            let live_samplers: BTreeSet<_> =
                samplers.iter().map(|held| held.0).chain(pins.iter().map(|pin| pin.0)).collect();
            assert_eq!(
                counters.rasterizers.live as usize,
                rasterizers.iter().map(|held| held.0).chain(bound).collect::<BTreeSet<_>>().len()
            );
            assert_eq!(counters.samplers.live as usize, live_samplers.len());
            assert!(
                counters.vk_samplers as usize
                    <= BUDGET.min(live_samplers.iter().chain(in_flight.keys()).collect::<BTreeSet<_>>().len())
            );
        }
    }
}
