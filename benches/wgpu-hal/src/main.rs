//! Hits in wgpu-hal's sampler cache, timed as `peers/our_bench.c` times those in the layer.

use std::error::Error;
use std::sync::Barrier;
use std::time::Instant;

use wgpu_hal::{Adapter, Device, Instance, InstanceDescriptor, SamplerDescriptor, vulkan};
use wgpu_types as wgt;

const REPEATS: usize = 7;
const OPERATIONS: usize = 200_000;

fn nth(n: usize) -> SamplerDescriptor<'static> {
    SamplerDescriptor {
        label: None,
        address_modes: [wgt::AddressMode::Repeat; 3],
        mag_filter: wgt::FilterMode::Linear,
        min_filter: wgt::FilterMode::Linear,
        mipmap_filter: wgt::MipmapFilterMode::Linear,
        lod_clamp: n as f32 / 256.0..32.0,
        compare: None,
        anisotropy_clamp: 1,
        border_color: None,
    }
}

/// Wall time from the first start to the last end, for one operation of one thread.
fn time_hits(device: &vulkan::Device, descs: &[SamplerDescriptor<'_>], threads: usize) -> f64 {
    let barrier = Barrier::new(threads);
    let work = |thread: usize| {
        barrier.wait();
        let begin = Instant::now();
        for operation in 0..OPERATIONS {
            let desc = &descs[(thread * descs.len() / 2 + operation) & (descs.len() - 1)];
            // SAFETY: the descriptor is valid, and the sampler is unused.
            unsafe { device.destroy_sampler(device.create_sampler(desc).expect("a hit cannot fail")) };
        }
        (begin, Instant::now())
    };
    let spans: Vec<_> = std::thread::scope(|scope| {
        let handles: Vec<_> = (0..threads).map(|thread| scope.spawn(move || work(thread))).collect();
        handles.into_iter().map(|handle| handle.join().expect("the thread does not panic")).collect()
    });
    let (begin, end) = spans.iter().fold(spans[0], |all, span| (all.0.min(span.0), all.1.max(span.1)));
    (end - begin).as_nanos() as f64 / OPERATIONS as f64
}

fn main() -> Result<(), Box<dyn Error>> {
    let desc = InstanceDescriptor {
        name: "bench",
        flags: wgt::InstanceFlags::empty(),
        memory_budget_thresholds: Default::default(),
        backend_options: Default::default(),
        telemetry: None,
        display: None,
    };
    // SAFETY: the descriptors are valid, and each sampler is destroyed before the device.
    unsafe {
        let adapter = vulkan::Instance::init(&desc)?.enumerate_adapters(None).pop().ok_or("no adapter")?;
        let open = adapter.adapter.open(wgt::Features::empty(), &adapter.capabilities.limits, &Default::default())?;
        for live in [1, 4096] {
            let descs: Vec<_> = (0..live).map(nth).collect();
            let samplers = descs.iter().map(|desc| open.device.create_sampler(desc)).collect::<Result<Vec<_>, _>>()?;
            for threads in [1, 2] {
                let mut times: Vec<_> =
                    (0..=REPEATS).map(|_| time_hits(&open.device, &descs, threads)).skip(1).collect();
                times.sort_by(f64::total_cmp);
                println!("hit/vulkan_sampler/live{live}/threads{threads}\t{:.1}", times[REPEATS / 2]);
            }
            samplers.into_iter().for_each(|sampler| open.device.destroy_sampler(sampler));
        }
    }
    Ok(())
}
