//! Submissions, pins, threads, drop order and memory.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier};

use d3dstate::{Attachments, DeviceOptions, Error, SamplerState};

use crate::pipelines::{prepare, recording};
use crate::support::descs::*;
use crate::support::*;

fn complete(gpu: &Gpu, submission: u64) {
    // SAFETY: these tests submit nothing.
    unsafe { gpu.complete_submission(submission) };
}

fn samplers<const N: usize>(gpu: &Gpu) -> [SamplerState; N] {
    std::array::from_fn(|n| gpu.create_sampler_state(&nth_sampler(n as u32 + 1)).unwrap())
}

fn busy<T: std::fmt::Debug>(result: Result<T, Error>) -> Option<u64> {
    match result {
        Err(Error::SamplersBusy { wait_for, .. }) => wait_for,
        other => panic!("{other:?}"),
    }
}

#[test]
fn past_the_budget_the_sampler_idle_longest_is_recycled() {
    let gpu = Gpu::with(|options| options.max_samplers = 3);
    let [a, b, c, d] = samplers(&gpu);
    assert_eq!(gpu.counters().vk_samplers_created, 3, "real at once while the budget allows");
    for (state, submission) in [(&b, 1), (&a, 2), (&c, 3)] {
        state.vk_sampler_for(None, submission).unwrap();
    }
    assert_eq!(busy(d.vk_sampler_for(None, 4)), Some(1));
    complete(&gpu, 3);
    for (state, recycled) in [(&d, 1), (&a, 1), (&c, 1)] {
        state.vk_sampler_for(None, 4).unwrap();
        assert_eq!(gpu.counters().vk_samplers_recycled, recycled);
    }
    assert_eq!(busy(b.vk_sampler_for(None, 5)), Some(4));
    assert!(a.vk_sampler_for(None, 3).unwrap_err().to_string().starts_with("submission is 3"));
}

#[test]
fn a_pinned_sampler_stays_and_after_the_pin_waits_for_the_latest_submission() {
    let gpu = Gpu::with(|options| options.max_samplers = 1);
    let [a, b] = samplers(&gpu);
    let pinned = a.pin_for(None).unwrap();
    assert_eq!(a.vk_sampler_for(None, 1), Ok(pinned.vk_sampler()));
    drop(a);
    complete(&gpu, 5);
    assert_eq!((busy(b.vk_sampler_for(None, 6)), busy(b.pin_for(None))), (None, None));
    gpu.begin_submission(7).unwrap();
    drop(pinned);
    assert_eq!((busy(b.vk_sampler_for(None, 8)), gpu.counters().samplers.live), (Some(7), 1));
    complete(&gpu, 7);
    b.vk_sampler_for(None, 8).unwrap();
}

#[test]
fn a_released_sampler_in_flight_is_revived_by_an_equal_description() {
    let gpu = Gpu::new();
    let handle = samplers::<1>(&gpu)[0].vk_sampler_for(None, 1).unwrap();
    let [again] = samplers(&gpu);
    complete(&gpu, 1);
    assert_eq!((again.vk_sampler_for(None, 2), gpu.counters().vk_samplers_created), (Ok(handle), 1));
}

#[test]
fn an_object_of_another_device_is_refused() {
    let gpu = Gpu::new();
    let other = gpu.adopt(&DeviceOptions::default());
    let mut context = recording(&gpu, &gpu, &Attachments::default());
    let results = [
        context.set_rasterizer_state(Some(&other.create_rasterizer_state1(&no_culling()).unwrap())),
        context.set_depth_stencil_state(Some(&other.create_depth_stencil_state(&no_depth()).unwrap()), 9),
        context.set_blend_state(Some(&other.create_blend_state1(&nth_blend(1)).unwrap()), Some(RED), 9),
        context.set_program(Some(&gpu.new_program(&other, Shaders::COLOR).unwrap())),
        context.vk_sampler_for(Some(&other.create_sampler_state(&sampler()).unwrap()), None).map(drop),
    ];
    assert!(results.iter().all(|result| *result == Err(Error::ForeignObject)));
    assert_eq!((context.depth_stencil_state(), context.blend_state()), ((None, 0), (None, WHITE, u32::MAX)));
}

#[test]
fn device_context_program_pin_and_objects_drop_in_every_order_and_leak_nothing() {
    let gpu = Gpu::new();
    let commands = gpu.begin_commands();
    // Whichever test first reads a shader fills a table that the process keeps.
    drop(gpu.new_program(&gpu, Shaders::COLOR).unwrap());
    for (mut order, threads) in (0..120).flat_map(|order| [(order, 0), (order, 2)]) {
        let mut options = DeviceOptions::default();
        options.compile_threads = threads;
        let token = Arc::new(());
        let (_, grown) = heap::measure(|| {
            let device = gpu.adopt(&options);
            let (state, program) =
                (device.create_sampler_state(&sampler()).unwrap(), gpu.new_program(&device, Shaders::COLOR).unwrap());
            let mut context = device.create_context();
            context.begin(commands, 1).unwrap();
            context.set_program(Some(&program)).unwrap();
            context.set_blend_state(Some(&device.create_blend_state1(&nth_blend(1)).unwrap()), None, 0).unwrap();
            context.vk_sampler_for(None, None).unwrap();
            state.set_host_data(Box::new(token.clone())).unwrap();
            let mut parts: Vec<Box<dyn Any>> = vec![
                Box::new(state.pin_for(None).unwrap()),
                Box::new(state),
                Box::new(device),
                Box::new(program),
                Box::new(context),
            ];
            for left in (1..=5).rev() {
                drop(parts.swap_remove(order % left));
                order /= left;
            }
        });
        // The heap is measured for one thread. With more, validation still sees a Vulkan object that leaks.
        assert!(grown == 0 || threads > 0, "{grown} bytes");
        assert_eq!(Arc::strong_count(&token), 1);
    }
}

#[test]
fn the_last_drop_waits_for_a_submission_that_is_still_open() {
    let mut gpu = Gpu::new();
    let device = gpu.take_device();
    let mut context = recording(&gpu, &device, &Attachments::new(RGBA8, None));
    context.set_program(Some(&gpu.new_program(&device, Shaders::COLOR).unwrap())).unwrap();
    prepare(&mut context).unwrap();
    assert_eq!(spy::commands(|| drop((device, context))), ["DeviceWaitIdle"]);
}

/// Runs a closure when its object is destroyed.
struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

#[test]
fn a_host_destructor_may_create_and_release_other_objects() {
    let gpu = Gpu::new();
    let ([outer, inner], device) = (samplers(&gpu), (*gpu).clone());
    let recreate =
        OnDrop(move || assert_eq!(device.create_sampler_state(&nth_sampler(1)).unwrap().host_data().map(drop), None));
    outer.set_host_data(Box::new((inner, recreate))).unwrap();
    assert!(outer.set_host_data(Box::new(7)).unwrap_err().is::<i32>(), "the slot is taken, and the data comes back");
    drop(outer);
    assert_eq!((gpu.counters().samplers.live, gpu.counters().samplers.created, gpu.counters().vk_samplers), (0, 3, 0));
}

#[test]
fn threads_that_race_to_create_and_release_destroy_each_object_once() {
    let gpu = Gpu::with(|options| options.max_samplers = 16);
    let (device, start, filled, destroyed) =
        (&*gpu, Barrier::new(4), AtomicUsize::new(0), Arc::new(AtomicUsize::new(0)));
    let work = |seed: u64| {
        let (mut rng, mut context) = (fastrand::Rng::with_seed(seed), device.create_context());
        start.wait();
        for round in 0..40_000 {
            let n = rng.u32(1..7);
            let state = device.create_rasterizer_state1(&nth_rasterizer(n)).unwrap();
            assert_eq!(state.desc().depth_bias, n as i32);
            let destroyed = destroyed.clone();
            match state.set_host_data(Box::new(OnDrop(move || _ = destroyed.fetch_add(1, SeqCst)))) {
                Ok(()) => _ = filled.fetch_add(1, SeqCst),
                Err(data) => std::mem::forget(data),
            }
            context.set_rasterizer_state(rng.bool().then_some(&state)).unwrap();
            if round % 16 == 0 {
                let sampler = device.create_sampler_state(&nth_sampler(n)).unwrap();
                assert_eq!(
                    sampler.pin_for(None).unwrap().vk_sampler(),
                    device.create_sampler_state(&nth_sampler(n)).unwrap().pin_for(None).unwrap().vk_sampler()
                );
            }
        }
    };
    std::thread::scope(|scope| (0..4).for_each(|seed| _ = scope.spawn(move || work(seed))));
    let counters = gpu.counters().rasterizers;
    assert_eq!([filled.into_inner(), destroyed.load(SeqCst)], [counters.created as usize; 2]);
    assert_eq!((counters.live, counters.created + counters.hits, gpu.counters().vk_samplers), (0, 160_000, 0));
}

/// Data alone: how much code the kernel maps around a first call differs from run to run by a MiB.
fn resident_kib() -> i64 {
    let rollup = std::fs::read_to_string("/proc/self/smaps_rollup").unwrap();
    let field = |name| rollup.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim_end_matches("kB").trim();
    ["Anonymous:", "Pss_Shmem:"].map(|name| field(name).parse::<i64>().unwrap()).iter().sum()
}

/// Without validation, which keeps memory of its own, and in a process where nothing else runs.
#[test]
fn memory_follows_live_objects() {
    let printed = child::in_child(
        |_| {},
        || {
            let device = d3dstate::Device::headless().unwrap();
            let churn = |range: std::ops::Range<u32>| {
                let before = resident_kib();
                let (_, bytes) = heap::measure(|| {
                    for n in range {
                        // Every other sampler is released in flight, with three submissions open.
                        let (sampler, submission) =
                            (device.create_sampler_state(&nth_sampler(n + 1)).unwrap(), u64::from(n / 16 + 3));
                        if n % 2 == 0 {
                            sampler.vk_sampler_for(None, submission).unwrap();
                        }
                        // SAFETY: nothing is submitted.
                        unsafe { device.complete_submission(submission - 3) };
                        device.create_rasterizer_state1(&nth_rasterizer(n)).unwrap();
                        device.create_depth_stencil_state(&nth_depth_stencil(n)).unwrap();
                        device.create_blend_state1(&nth_blend(n)).unwrap();
                    }
                });
                (bytes, resident_kib() - before)
            };
            // Ten times as many are slow without optimisation, so CI asks for them once.
            let total = if std::env::var_os("D3DSTATE_TEST_LONG").is_some() { 2_200_000 } else { 300_000 };
            let (first, later) = (churn(0..200_000), churn(200_000..total));
            println!(
                "heap bytes and resident KiB: {first:?} after 200,000 of each kind, then {later:?} more up to {total}"
            );
            assert!(first.0 < 1 << 20 && first.1 < 512 && later.0 == 0 && later.1 <= 64);
            // SAFETY: nothing is submitted.
            unsafe { device.complete_submission(total.into()) };
            assert_eq!(device.counters().vk_samplers, 0);
            assert_eq!(device.counters().blends.created, u64::from(total));
        },
    );
    print!("{}", printed.stdout);
}
