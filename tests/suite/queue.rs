//! The queue of compiles under a game's load: its order, its bounds, and who may wait for whom.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc;
use std::time::Duration;

use d3dstate::ash::vk::ShaderStageFlags as Stage;
use d3dstate::{Attachments, Context, Device, Error, Shader, VulkanFeatures as V};

use crate::compiling::{drawing, links, pass, precompile, with_and_without_libraries};
use crate::pipelines::{prepare, recording};
use crate::support::child::{finish_child, in_child};
use crate::support::*;

/// A hook that says when the driver has been entered and stays there, and the two ends that watch and release it.
/// The hook fails its thread if it is never released, which is how a call that waits for it shows.
fn stuck_in_the_driver() -> (impl FnOnce() + Send, mpsc::Receiver<()>, mpsc::Sender<()>) {
    let ((entered, inside), (release, released)) = (mpsc::channel(), mpsc::channel());
    let hook = move || {
        entered.send(()).unwrap();
        released.recv_timeout(Duration::from_secs(120)).expect("another thread has waited for this driver call");
    };
    (hook, inside, release)
}

/// Runs `meanwhile` while another thread is inside the driver, in the most urgent compile.
fn during_a_compile(device: &Device, meanwhile: impl FnOnce()) {
    let (hook, inside, release) = stuck_in_the_driver();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            spy::before_next_pipeline(hook);
            assert!(device.run_compile());
        });
        inside.recv().unwrap();
        meanwhile();
        release.send(()).unwrap();
    });
}

fn shaders<const N: usize>(gpu: &Gpu, name: &str) -> [Shader; N] {
    let code = spirv(name);
    std::array::from_fn(|n| gpu.shader_of(stage_of(name), &code, n as u32))
}

fn with_pair(gpu: &Gpu, vertex: &Shader, pixel: &Shader) -> Context {
    let mut context = recording(gpu, gpu, &Attachments::new(RGBA8, D16));
    context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    context.set_shader(Stage::VERTEX, Some(vertex)).unwrap();
    context.set_shader(Stage::FRAGMENT, Some(pixel)).unwrap();
    context.set_blocking(false);
    context
}

#[test]
fn pairs_behind_a_slow_shader_hold_up_no_thread_and_no_other_draw() {
    for gpu in with_and_without_libraries() {
        let ([slow, quick], pixels) = (shaders(&gpu, "smooth.vert"), shaders::<3>(&gpu, "smooth.frag"));
        let asked = pixels.each_ref().map(|pixel| with_pair(&gpu, &slow, pixel));
        asked.iter().for_each(|context| assert_eq!(precompile(context, pass(&gpu)), Ok(false)));
        let mut other = with_pair(&gpu, &quick, &pixels[0]);
        during_a_compile(&gpu, || {
            assert_eq!(prepare(&mut other), Err(Error::NotReady));
            while gpu.run_compile() {}
            prepare(&mut other).unwrap();
            assert_eq!(precompile(&asked[0], pass(&gpu)), Ok(false));
        });
        gpu.finish_compiles();
        asked.iter().for_each(|context| assert_eq!(precompile(context, pass(&gpu)), Ok(true)));
    }
}

#[test]
fn what_is_asked_for_goes_before_every_guess() {
    for gpu in with_and_without_libraries() {
        let (vertices, pixels) = (shaders::<200>(&gpu, "smooth.vert"), shaders::<200>(&gpu, "smooth.frag"));
        let context = with_pair(&gpu, &vertices[199], &pixels[199]);
        // Four libraries and the link, or one pipeline.
        for _ in 0..if links(&gpu) { 5 } else { 1 } {
            assert_eq!(precompile(&context, pass(&gpu)), Ok(false));
            assert!(gpu.run_compile());
        }
        assert_eq!(precompile(&context, pass(&gpu)), Ok(true));
    }
}

#[test]
fn a_constant_that_changes_each_frame_leaves_a_bounded_queue_with_the_newest_draw_first() {
    for gpu in with_and_without_libraries() {
        let mut context = drawing(&gpu, Shaders::SMOOTH);
        context.set_blocking(false);
        let mut draw = |value| {
            // SAFETY: the constant is only added to a colour, and the shaders are valid together.
            unsafe {
                context.set_specialization_constants(Stage::ALL_GRAPHICS, &[value]).unwrap();
                assert!(value != 1 || context.precompile(&pass(&gpu)).is_ok());
            }
            prepare(&mut context)
        };
        (1..=2000).for_each(|frame| assert_eq!(draw(frame), Err(Error::NotReady)));
        // Besides 256 draws, the first frame's pipeline that was also asked for, and the two guesses for the program.
        assert_eq!(gpu.pending_compiles(), 257 + if links(&gpu) { 2 } else { 0 });
        for _ in 0..if links(&gpu) { 2 } else { 1 } {
            assert!(gpu.run_compile());
        }
        assert_eq!(draw(2000), Ok(()));
    }
}

/// If the queue forgot a draw whose first library it has compiled, no draw of such a frame would ever appear.
#[test]
fn a_frame_with_more_new_draws_than_the_queue_holds_still_gains_pipelines() {
    let gpu = Gpu::threadless(V::empty());
    let mut context = drawing(&gpu, Shaders::SMOOTH);
    context.set_blocking(false);
    for _frame in 0..3 {
        for value in 1..=600 {
            // SAFETY: the constant is only added to a colour.
            unsafe { context.set_specialization_constants(Stage::ALL_GRAPHICS, &[value]) }.unwrap();
            assert!(matches!(prepare(&mut context), Ok(()) | Err(Error::NotReady)));
            if value == 100 {
                assert!(gpu.run_compile());
            }
        }
    }
    assert!(gpu.counters().pipelines > 0);
}

#[test]
fn a_shader_is_released_while_its_partner_compiles() {
    for gpu in with_and_without_libraries() {
        let [vertex] = shaders(&gpu, "smooth.vert");
        gpu.finish_compiles();
        let [pixel] = shaders(&gpu, "smooth.frag");
        let context = with_pair(&gpu, &vertex, &pixel);
        assert_eq!(precompile(&context, pass(&gpu)), Ok(false));
        during_a_compile(&gpu, || drop((context, vertex)));
        gpu.finish_compiles();
        assert_eq!(gpu.counters().pipelines, 0);
    }
}

#[test]
fn a_draw_does_not_wait_for_a_thread_that_destroys_pipelines() {
    for gpu in with_and_without_libraries() {
        let (vertices, [pixel]) = (shaders::<2>(&gpu, "smooth.vert"), shaders(&gpu, "smooth.frag"));
        let mut other = drawing(&gpu, Shaders::COLOR);
        other.set_blocking(false);
        // One level's pipelines go with its shader, and the other's when their submission completes.
        let [mut unused, mut drawn] = vertices.map(|vertex| with_pair(&gpu, &vertex, &pixel));
        for context in [&mut unused, &mut drawn] {
            precompile(context, pass(&gpu)).unwrap();
        }
        gpu.finish_compiles();
        let submission = gpu.next_submission();
        drawn.begin(gpu.begin_commands(), submission).and_then(|()| drawn.begin_pass(&pass(&gpu))).unwrap();
        prepare(&mut drawn).unwrap();
        drop(drawn);
        other.begin(gpu.begin_commands(), gpu.next_submission()).and_then(|()| other.begin_pass(&pass(&gpu))).unwrap();

        let device = Device::clone(&gpu);
        // SAFETY: the command buffers of the submission are never submitted.
        let complete = move || unsafe { device.complete_submission(submission) };
        let unloads: [Box<dyn FnOnce() + Send>; 2] = [Box::new(move || drop(unused)), Box::new(complete)];
        for (constant, unload) in (1..).zip(unloads) {
            let (hook, inside, release) = stuck_in_the_driver();
            let unloading = std::thread::spawn(move || {
                spy::before_next_destruction(hook);
                unload();
            });
            inside.recv().unwrap();
            other.set_program(Some(&gpu.program(Shaders(Shaders::SMOOTH.0, constant + 7)))).unwrap();
            assert_eq!(prepare(&mut other), Err(Error::NotReady));
            release.send(()).unwrap();
            unloading.join().unwrap();
        }
    }
}

#[test]
fn a_samplers_first_use_does_not_wait_for_another_threads_sampler() {
    let gpu = Gpu::new();
    let device: &Device = &gpu;
    let sampler = |n| device.create_sampler_state(&descs::nth_sampler(n)).unwrap();
    let [released, retired] = [1, 2].map(sampler);
    retired.vk_sampler_for(None, 1).unwrap();
    drop(retired);
    let calls: [Box<dyn FnOnce() + Send>; 3] = [
        Box::new(|| drop(sampler(3))),
        Box::new(|| drop(released)),
        // SAFETY: nothing has been submitted.
        Box::new(|| unsafe { device.complete_submission(1) }),
    ];
    for (n, call) in (4..).zip(calls) {
        let (needed, (hook, inside, release)) = (sampler(n), stuck_in_the_driver());
        std::thread::scope(|scope| {
            scope.spawn(|| {
                spy::before_next_sampler_call(hook);
                call();
            });
            inside.recv().unwrap();
            needed.vk_sampler_for(None, 2).unwrap();
            device.default_vk_sampler(2).unwrap();
            release.send(()).unwrap();
        });
    }
}

#[test]
fn a_sampler_counts_against_the_budget_while_the_driver_creates_or_destroys_it() {
    for is_destroying in [false, true] {
        let gpu = Gpu::with(|options| (options.max_samplers, options.lazy_samplers) = (1, true));
        let device: &Device = &gpu;
        let [first, second] = [1, 2].map(|n| device.create_sampler_state(&descs::nth_sampler(n)).unwrap());
        let (hook, inside, release) = stuck_in_the_driver();
        let released = AtomicBool::new(false);
        std::thread::scope(|scope| {
            scope.spawn(move || {
                if is_destroying {
                    drop(first.pin_for(None).unwrap());
                    spy::before_next_sampler_call(hook);
                } else {
                    spy::before_next_sampler_call(hook);
                    first.vk_sampler_for(None, 1).unwrap();
                }
            });
            inside.recv().unwrap();
            let user = scope.spawn(|| (second.pin_for(None).map(drop), released.load(SeqCst)));
            std::thread::sleep(Duration::from_millis(50));
            released.store(true, SeqCst);
            release.send(()).unwrap();
            let (pinned, has_waited) = user.join().unwrap();
            assert!(has_waited);
            match pinned {
                Ok(()) => assert!(is_destroying),
                Err(error) => assert!(!is_destroying && matches!(error, Error::SamplersBusy { wait_for: Some(1), .. })),
            }
        });
        assert_eq!(gpu.counters().vk_samplers, 1);
    }
}

#[test]
fn threads_that_need_one_new_sampler_create_it_once() {
    let gpu = Gpu::with(|options| options.lazy_samplers = true);
    let state = gpu.create_sampler_state(&descs::nth_sampler(1)).unwrap();
    let (hook, inside, release) = stuck_in_the_driver();
    std::thread::scope(|scope| {
        let first = scope.spawn(|| {
            spy::before_next_sampler_call(hook);
            state.vk_sampler_for(None, 1).unwrap()
        });
        inside.recv().unwrap();
        let second = scope.spawn(|| state.vk_sampler_for(None, 1).unwrap());
        std::thread::sleep(Duration::from_millis(50));
        release.send(()).unwrap();
        assert_eq!(first.join().unwrap(), second.join().unwrap());
    });
    assert_eq!(gpu.counters().vk_samplers_created, 1);
}

#[test]
fn max_pipelines_bounds_the_libraries_of_shaders_that_are_never_drawn_with() {
    let gpu = Gpu::with(|options| (options.max_pipelines, options.compile_threads) = (8, 0));
    let (code, before) = (spirv("smooth.frag"), spy::pipelines_destroyed());
    let create = |n| {
        let shader = gpu.shader_of(Stage::FRAGMENT, &code, n);
        gpu.finish_compiles();
        shader
    };
    let pixels: Vec<_> = (0..40).map(create).collect();
    let alive = gpu.counters().pipeline_libraries_created - (spy::pipelines_destroyed() - before);
    assert_eq!(alive, if links(&gpu) { 8 } else { 0 });

    // A shader whose library has gone still draws.
    let mut context = with_pair(&gpu, &gpu.shader("smooth.vert"), &pixels[0]);
    context.set_blocking(true);
    prepare(&mut context).unwrap();
}

/// As a shader compiler does, the hook registers a static's destructor in the middle of the first compile.
#[test]
fn exit_destroys_no_static_of_the_driver_while_a_thread_compiles() {
    static COMPILING: AtomicBool = AtomicBool::new(false);
    extern "C" fn destroy_a_static() {
        if COMPILING.load(SeqCst) {
            std::process::abort();
        }
    }
    in_child(
        |_| (),
        || {
            let gpu = Gpu::with(|options| options.compile_threads = 1);
            let (entered, inside) = mpsc::channel();
            spy::before_next_pipeline_anywhere(move || {
                COMPILING.store(true, SeqCst);
                // SAFETY: the handler only reads a static.
                assert_eq!(unsafe { libc::atexit(destroy_a_static) }, 0);
                entered.send(()).unwrap();
                std::thread::sleep(Duration::from_millis(500));
                COMPILING.store(false, SeqCst);
            });
            let context = drawing(&gpu, Shaders::SMOOTH);
            precompile(&context, pass(&gpu)).unwrap();
            inside.recv().unwrap();
            finish_child();
        },
    );
}

#[test]
fn a_steady_draw_is_not_starved_by_a_later_one_whose_constant_changes_in_each_frame() {
    for gpu in with_and_without_libraries() {
        let (mut steady, mut changing) = (drawing(&gpu, Shaders::COLOR), drawing(&gpu, Shaders::SMOOTH));
        steady.set_blocking(false);
        changing.set_blocking(false);
        let is_drawn_in = |frame: u32| {
            let is_drawn = prepare(&mut steady).is_ok();
            // SAFETY: the shaders are valid with any value.
            unsafe { changing.set_specialization_constants(Stage::ALL_GRAPHICS, &[frame]).unwrap() };
            assert_eq!(prepare(&mut changing), Err(Error::NotReady));
            gpu.run_compile();
            is_drawn
        };
        assert!((1..=20).any(is_drawn_in));
    }
}

#[test]
fn the_log_may_call_exit_when_a_queued_compile_fails() {
    in_child(
        |_| (),
        || {
            let gpu = Gpu::with(|options| options.compile_threads = 1);
            // The device's one thread stays in the driver, so that this thread runs the job that fails.
            let (hook, inside, release) = stuck_in_the_driver();
            spy::before_next_pipeline_anywhere(hook);
            let first = drawing(&gpu, Shaders::COLOR);
            precompile(&first, pass(&gpu)).unwrap();
            inside.recv().unwrap();
            let second = drawing(&gpu, Shaders::SMOOTH);
            precompile(&second, pass(&gpu)).unwrap();

            let exit = move || -> std::io::Sink {
                release.send(()).unwrap();
                std::thread::spawn(|| {
                    std::thread::sleep(Duration::from_secs(60));
                    std::process::abort();
                });
                finish_child()
            };
            let log = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN).with_writer(exit).finish();
            let out_of_memory = d3dstate::ash::vk::Result::ERROR_OUT_OF_HOST_MEMORY;
            tracing::subscriber::with_default(log, || spy::failing(0, u32::MAX, out_of_memory, || gpu.run_compile()));
            panic!("the failure was not logged");
        },
    );
}
