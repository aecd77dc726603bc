//! Who compiles a pipeline, and when. Most of these devices have no threads, so that the test decides.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Barrier, mpsc};
use std::time::Duration;

use d3dstate::ash::vk::{self, ShaderStageFlags as Stage};
use d3dstate::d3d::*;
use d3dstate::{Attachments, Context, Device, DeviceOptions, Error, ShaderTraits, VulkanFeatures as V};

use crate::pipelines::{prepare, recording};
use crate::support::child::{finish_child, in_child, wait_until};
use crate::support::descs::*;
use crate::support::*;

const OUT_OF_MEMORY: vk::Result = vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;

/// With libraries where the driver has them, and without.
pub fn with_and_without_libraries() -> [Gpu; 2] {
    [V::empty(), V::GRAPHICS_PIPELINE_LIBRARY].map(Gpu::threadless)
}

pub fn links(gpu: &Gpu) -> bool {
    gpu.has(V::GRAPHICS_PIPELINE_LIBRARY)
}

pub fn drawing(gpu: &Gpu, shaders: Shaders) -> Context {
    let mut context = recording(gpu, gpu, &Attachments::new(RGBA8, D16));
    context.set_program(Some(&gpu.program(shaders))).unwrap();
    context
}

pub fn pass(gpu: &Gpu) -> Attachments {
    gpu.named_for(gpu, &Attachments::new(RGBA8, D16))
}

pub fn precompile(context: &Context, attachments: Attachments) -> Result<bool, Error> {
    // SAFETY: the tests bind what is valid together.
    unsafe { context.precompile(&attachments) }
}

/// Runs one queued compile on another thread, which stays in the driver until a while after `meanwhile` has begun.
/// Says whether `meanwhile` outlasted it.
fn waits_for_a_compile(device: &Device, meanwhile: impl FnOnce()) -> bool {
    let ((entered, inside), done) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    let flag = done.clone();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            spy::before_next_pipeline(move || {
                entered.send(()).unwrap();
                std::thread::sleep(Duration::from_millis(500));
                flag.store(true, SeqCst);
            });
            assert!(device.run_compile());
        });
        inside.recv().unwrap();
        meanwhile();
        done.load(SeqCst)
    })
}

#[test]
fn each_shader_is_compiled_once_in_the_background_and_a_new_pair_only_links() {
    let gpu = Gpu::with(|options| (options.compile_threads, options.optimize_pipelines) = (2, false));
    let [vertices, pixels] =
        ["smooth.vert", "smooth.frag"].map(|name| [0, 1, 2].map(|n| gpu.shader_of(stage_of(name), &spirv(name), n)));
    wait_until("the threads have compiled", || gpu.pending_compiles() == 0);
    let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, D16));
    context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    for vertex in &vertices {
        context.set_shader(Stage::VERTEX, Some(vertex)).unwrap();
        for pixel in pixels.iter().map(Some).chain([None]) {
            context.set_shader(Stage::FRAGMENT, pixel).unwrap();
            prepare(&mut context).unwrap();
        }
    }
    let all = gpu.counters();
    let expected = if links(&gpu) { [6, 0, 12] } else { [0, 12, 0] };
    assert_eq!([all.background_compiles, all.draw_compiles, all.pipelines_linked], expected);
    assert!(all.draw_wait_ns > 0 && all.pipelines_optimized == 0);
}

#[test]
fn a_programs_further_stages_and_sample_shading_are_compiled_early_too() {
    let gpu = Gpu::threadless(V::empty());
    let (mut cases, triangles) =
        (vec![(Shaders::NO_PIXEL_SHADER, Topology::TRIANGLELIST, 1, links(&gpu))], Topology::TRIANGLELIST);
    // The drivers with these stages also take interpolation from the pixel shader alone.
    if gpu.has(V::GEOMETRY_SHADER) {
        cases.push((Shaders::OUTLINE, triangles, 1, links(&gpu) && gpu.has(V::DYNAMIC_LINE_RASTERIZATION_MODE)));
    }
    if gpu.tessellates() {
        cases.push((Shaders::TESSELLATED, Topology(35), 1, links(&gpu) && gpu.has(V::DYNAMIC_PATCH_CONTROL_POINTS)));
        cases.push((Shaders::PER_SAMPLE, triangles, 4, links(&gpu)));
    }
    for (shaders, topology, samples, early) in cases {
        let mut context = recording(&gpu, &gpu, &multisampled(RGBA8, D16, samples));
        context.set_program(Some(&gpu.program(shaders))).unwrap();
        context.set_topology(topology).unwrap();
        gpu.finish_compiles();
        let before = gpu.counters().draw_compiles;
        prepare(&mut context).unwrap();
        assert_eq!(gpu.counters().draw_compiles - before, u64::from(!early), "{:?}", shaders.0);
    }
}

#[test]
fn an_optimised_pipeline_takes_over_once() {
    let gpu = Gpu::threadless(V::empty());
    let mut context = drawing(&gpu, Shaders::SMOOTH);
    prepare(&mut context).unwrap();
    assert_eq!(gpu.pending_compiles(), u32::from(links(&gpu)));
    gpu.finish_compiles();
    for expected in [&["BindPipeline"][..usize::from(links(&gpu))], &[]] {
        context.begin_pass(&pass(&gpu)).unwrap();
        assert_eq!(spy::commands(|| prepare(&mut context).unwrap()), expected);
    }
    let all = gpu.counters();
    assert_eq!((all.pipelines_optimized, all.pipelines, all.pipelines_created), (links(&gpu).into(), 1, 1));
}

#[test]
fn a_pipeline_and_its_key_can_be_had_on_another_thread_with_no_command_buffer() {
    for gpu in with_and_without_libraries() {
        let (device, program) = (Device::clone(&gpu), gpu.program(Shaders::SMOOTH));
        let blend = gpu.create_blend_state1(&blending(Blend::ONE, Blend::ONE).into()).unwrap();
        let attachments = pass(&gpu);
        let load = || {
            let mut loader = device.create_context();
            loader.set_program(Some(&program)).unwrap();
            loader.set_topology(Topology::TRIANGLELIST).unwrap();
            loader.set_blend_state(Some(&blend), None, u32::MAX).unwrap();
            assert_eq!(precompile(&loader, attachments), Ok(false));
            device.finish_compiles();
            assert_eq!(precompile(&loader, attachments), Ok(true));
            loader.pipeline_key(&attachments, Some(&ShaderTraits::default())).unwrap()
        };
        let key = std::thread::scope(|scope| scope.spawn(load).join().unwrap());

        let mut context = drawing(&gpu, Shaders::SMOOTH);
        context.set_blend_state(Some(&blend), None, u32::MAX).unwrap();
        prepare(&mut context).unwrap();
        let all = gpu.counters();
        assert_eq!((all.pipelines_created, all.draw_compiles, all.draw_wait_ns), (1, 0, 0));
        // SAFETY: the command buffer is recording.
        assert_eq!(unsafe { context.record_dynamic_state(&ShaderTraits::default()) }, Ok(&key));
    }
}

#[test]
fn a_draw_that_may_not_block_records_nothing_and_its_work_goes_first() {
    for gpu in with_and_without_libraries() {
        for constant in 1..=4 {
            assert_eq!(precompile(&drawing(&gpu, Shaders(Shaders::SMOOTH.0, constant)), pass(&gpu)), Ok(false));
        }
        let mut context = drawing(&gpu, Shaders::SMOOTH);
        context.set_blocking(false);
        // The two shaders' libraries, or the whole pipeline.
        for _ in 0..if links(&gpu) { 2 } else { 1 } {
            assert!(spy::commands(|| assert_eq!(prepare(&mut context), Err(Error::NotReady))).is_empty());
            assert!(gpu.run_compile());
        }
        assert!(spy::commands(|| prepare(&mut context).unwrap()).contains(&"BindPipeline"));
        let all = gpu.counters();
        assert_eq!((all.draw_compiles, all.draws_not_ready, all.pipelines), (0, all.background_compiles, 1));
        assert_eq!(Error::NotReady.hresult().0 as u32, 0x887A_000A);
    }
}

#[test]
fn threads_that_want_one_pipeline_compile_it_once() {
    for gpu in with_and_without_libraries() {
        let (contexts, barrier) = ([(); 4].map(|()| drawing(&gpu, Shaders::SMOOTH)), &Barrier::new(4));
        std::thread::scope(|scope| {
            for mut context in contexts {
                scope.spawn(move || {
                    spy::before_next_pipeline(|| std::thread::sleep(Duration::from_millis(100)));
                    barrier.wait();
                    prepare(&mut context).unwrap();
                });
            }
        });
        let all = gpu.counters();
        assert_eq!((all.pipelines_created, all.draw_compiles), (1, if links(&gpu) { 2 } else { 1 }));
    }
}

#[test]
fn a_release_cancels_what_is_queued_and_waits_for_what_is_running() {
    for gpu in with_and_without_libraries() {
        let queued = || {
            let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, D16));
            context.set_program(Some(&gpu.new_program(&gpu, Shaders::SMOOTH).unwrap())).unwrap();
            assert_eq!(precompile(&context, pass(&gpu)), Ok(false));
            context
        };
        drop(queued());
        assert!(gpu.pending_compiles() == 0 && !gpu.run_compile());

        let context = queued();
        assert!(waits_for_a_compile(&gpu, || drop(context)));
        assert_eq!((gpu.pending_compiles(), gpu.counters().pipelines), (0, 0));

        let (_context, unrelated) = (queued(), gpu.shader("color.frag"));
        assert!(!waits_for_a_compile(&gpu, || drop(unrelated)));
    }
}

#[test]
fn each_background_call_can_fail_and_the_draw_still_gets_its_pipeline() {
    for gpu in with_and_without_libraries() {
        for (skip, blocking) in (0..8).flat_map(|skip| [(skip, true), (skip, false)]) {
            let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, D16));
            context.set_program(Some(&gpu.new_program(&gpu, Shaders::SMOOTH).unwrap())).unwrap();
            context.set_blocking(blocking);
            precompile(&context, pass(&gpu)).unwrap();
            let before = gpu.counters().background_failures;
            let ((), failed) = spy::failing(skip, u32::MAX, OUT_OF_MEMORY, || gpu.finish_compiles());
            assert_eq!(gpu.counters().background_failures > before, failed);
            // Four libraries, the link and the optimised pipeline; or one pipeline.
            assert_eq!(failed, skip < if links(&gpu) { 6 } else { 1 });

            let lacks_shaders = skip < if links(&gpu) { 2 } else { 1 };
            if lacks_shaders && !blocking {
                assert_eq!(prepare(&mut context).unwrap_err().hresult(), HResult::E_OUTOFMEMORY);
                assert_eq!(prepare(&mut context), Err(Error::NotReady));
                gpu.finish_compiles();
            }
            prepare(&mut context).unwrap();
        }
    }
}

#[test]
fn a_panic_in_a_compile_that_the_host_runs_leaves_nobody_waiting() {
    struct Panicking;
    impl std::io::Write for Panicking {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            std::panic::resume_unwind(Box::new("the host's log"))
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let gpu = Gpu::threadless(V::empty());
    let (mut context, device) = (drawing(&gpu, Shaders::SMOOTH), Device::clone(&gpu));
    precompile(&context, pass(&gpu)).unwrap();
    let log = tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG).with_writer(|| Panicking).finish();
    assert!(
        std::thread::spawn(move || tracing::subscriber::with_default(log, || device.run_compile())).join().is_err()
    );
    prepare(&mut context).unwrap();
}

#[test]
fn a_callback_inside_a_compile_can_end_the_process() {
    in_child(
        |_| (),
        || {
            let gpu = Gpu::with(|options| options.compile_threads = 1);
            let mut context = drawing(&gpu, Shaders::SMOOTH);
            gpu.finish_compiles();
            spy::before_next_pipeline(|| finish_child());
            panic!("the draw made no pipeline: {:?}", prepare(&mut context));
        },
    );
}

#[test]
fn the_host_sets_the_number_of_threads_and_none_outlives_the_device() {
    in_child(
        |_| (),
        || {
            let threads = || {
                let name = |task: std::io::Result<std::fs::DirEntry>| {
                    std::fs::read_to_string(task.ok()?.path().join("comm")).ok()
                };
                std::fs::read_dir("/proc/self/task")
                    .unwrap()
                    .filter_map(name)
                    .filter(|name| name == "d3dstate\n")
                    .count()
            };
            let (gpu, mut options) = (Gpu::threadless(V::empty()), DeviceOptions::default());
            options.compile_threads = 3;
            let device = gpu.adopt(&options);
            device.create_sampler_state(&sampler()).unwrap();
            assert_eq!(threads(), 0);
            let mut context = recording(&gpu, &device, &Attachments::new(RGBA8, D16));
            context.set_program(Some(&gpu.new_program(&device, Shaders::SMOOTH).unwrap())).unwrap();
            precompile(&context, gpu.named_for(&device, &Attachments::new(RGBA8, D16))).unwrap();
            wait_until("three threads run", || threads() == 3);
            drop((device, context));
            wait_until("the threads have left the process", || threads() == 0);
        },
    );
}
