//! The writes, the samplers and the memory that draws with slots take.

use d3dstate::d3d::MAX_UNIQUE_OBJECTS;
use d3dstate::{Error, PipelineBase, ShaderDesc};

use super::*;
use crate::support::descs::{bordered, nth_sampler};

#[test]
fn a_set_is_written_and_bound_only_when_a_slot_that_it_uses_has_changed() {
    let gpu = Gpu::threadless(V::empty());
    let context = &mut with_shaders(&gpu, &["slots.vert", "slots.frag"]);
    let (view, buffer) = (new_view(&gpu), gpu.constants(&[[0.0; 4]; 32]));
    let sampler = gpu.create_sampler_state(&nth_sampler(1)).unwrap();
    assert_eq!(writes_and_binds(context), [2, 2]);

    let set_view = |context: &mut Context, stage, back: u32| set_view(context, stage, 127 - back, view);
    let set_buffer = |context: &mut Context, stage, back: u32| set_constants(context, stage, 13 - back, buffer);
    let set_window = |context: &mut Context, stage, back: u32| {
        set_constants(context, stage, 13 - back, buffer.window(16, 16).unwrap());
    };
    let set_sampler = |context: &mut Context, stage, back: u32| {
        context.set_samplers(stage, 15 - back, &[Some(&sampler)]).unwrap();
    };
    type Set<'a> = &'a dyn Fn(&mut Context, ShaderStageFlags, u32);
    for set in [&set_view as Set<'_>, &set_buffer, &set_window, &set_sampler] {
        for (stage, slots_before_the_last, expected) in
            [(PS, 1, 0), (ShaderStageFlags::GEOMETRY, 0, 0), (PS, 0, 1), (PS, 0, 0), (VS, 0, 1), (VS, 0, 0)]
        {
            let commands = spy::commands(|| set(context, stage, slots_before_the_last));
            assert_eq!((commands.len(), writes_and_binds(context)), (0, [expected; 2]), "{stage:?}");
        }
    }
    set_constants(context, VS, 13, ConstantBuffer::default());
    set_constants(context, VS, 13, buffer.window(16, 16).unwrap());
    assert_eq!(writes_and_binds(context), [0, 0], "a change that is undone before the draw");
    let mut round = || {
        [16, 32, 48, 64].map(|size| {
            set_constants(context, VS, 13, ConstantBuffer { size, ..buffer });
            writes_and_binds(context)
        })
    };
    assert_eq!(round(), [[1, 1]; 4]);
    // Recent sets are bound again, unless their hashes collide.
    let again = round();
    assert!(again.contains(&[0, 1]) && again.iter().all(|&[_, binds]| binds == 1), "{again:?}");
    context.begin_pass(&gpu.named_for(&gpu, &Attachments::new(RGBA8, D16))).unwrap();
    assert_eq!(writes_and_binds(context), [0, 0], "another pass");
    assert_eq!(spy::commands(|| prepare(context).unwrap()), [""; 0]);
}

/// The budget is SwiftShader's limit, so that every driver runs short.
#[test]
fn binding_4096_samplers_takes_no_vk_sampler_and_the_draw_that_runs_short_says_what_to_wait_for() {
    let gpu = Gpu::with(|options| (options.max_samplers, options.lazy_samplers) = (4000, true));
    let context = &mut with_shaders(&gpu, &["plain.vert", "slots.frag"]);
    let states: Vec<_> = (0..MAX_UNIQUE_OBJECTS).map(|n| gpu.create_sampler_state(&nth_sampler(n))).collect();
    let states: Vec<_> = states.into_iter().map(Result::unwrap).collect();
    set_view(context, PS, 127, new_view(&gpu));
    states.iter().for_each(|state| context.set_samplers(PS, 15, &[Some(state)]).unwrap());
    assert_eq!(gpu.counters().vk_samplers, 0);

    let mut refused = Vec::new();
    for (index, state) in states.iter().enumerate() {
        context.set_samplers(PS, 15, &[Some(state)]).unwrap();
        let mut result = Ok(());
        let commands = spy::commands(|| result = prepare(context));
        if let Err(error) = result {
            assert!(matches!(error, Error::SamplersBusy { wait_for: Some(1), .. }) && commands.is_empty(), "{error}");
            refused.push(index as u32);
            // SAFETY: the command buffer is never submitted.
            unsafe { gpu.complete_submission(1) };
            context.begin(gpu.begin_commands(), gpu.next_submission()).unwrap();
            context.begin_pass(&gpu.named_for(&gpu, &Attachments::new(RGBA8, None))).unwrap();
            assert_eq!(writes_and_binds(context), [1, 1]);
        }
    }
    let budget = gpu.limits().max_sampler_allocation_count.min(4000);
    assert_eq!((refused, gpu.counters().vk_samplers), (vec![budget], budget.into()));
}

/// Frames that are recorded and never submitted. Each completes two frames later.
struct Frames<'a> {
    gpu: &'a Gpu,
    context: Context,
    attachments: Attachments,
    command_buffers: Vec<vk::CommandBuffer>,
    pixel_shaders: [Shader; 2],
    views: [ResourceView; 2],
    constants: ConstantBuffer,
}

impl<'a> Frames<'a> {
    const IN_FLIGHT: u64 = 2;
    const DRAWS: u32 = 4;

    fn new(gpu: &'a Gpu) -> Self {
        let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        // SAFETY: the pool goes with the device.
        let command_buffers = unsafe {
            let pool = gpu.vk.create_command_pool(&info, None).unwrap();
            gpu.on_drop(move |vk| vk.destroy_command_pool(pool, None));
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool);
            gpu.vk.allocate_command_buffers(&info.command_buffer_count(Self::IN_FLIGHT as u32 + 1)).unwrap()
        };
        Self {
            gpu,
            context: with_shaders(gpu, &["slots.vert"]),
            attachments: gpu.named_for(gpu, &Attachments::new(RGBA8, None)),
            command_buffers,
            pixel_shaders: ["slots.frag", "shared_sampler.frag"].map(|name| gpu.slot_shader(name).unwrap()),
            views: [new_view(gpu), new_view(gpu)],
            constants: gpu.constants(&[[0.0; 4]; 16 * Self::DRAWS as usize]),
        }
    }

    /// Gives the next frame's command buffer and submission.
    fn next(&self) -> (vk::CommandBuffer, u64) {
        let (gpu, submission) = (self.gpu, self.gpu.next_submission());
        let commands = self.command_buffers[(submission % (Self::IN_FLIGHT + 1)) as usize];
        // SAFETY: nothing is ever submitted.
        unsafe {
            gpu.complete_submission(submission.saturating_sub(Self::IN_FLIGHT + 1));
            gpu.vk.reset_command_buffer(commands, Default::default()).unwrap();
            gpu.vk.begin_command_buffer(commands, &Default::default()).unwrap();
        }
        (commands, submission)
    }

    /// Each draw changes the shader, a view, a sampler and the constants.
    fn draw(&mut self, samplers: [&d3dstate::SamplerState; 2]) {
        let context = &mut self.context;
        context.begin_pass(&self.attachments).unwrap();
        for draw in 0..Self::DRAWS {
            let either = draw as usize % 2;
            set_shader(context, &self.pixel_shaders[either]);
            set_constants(context, VS, 13, self.constants.window(16 * draw, 16).unwrap());
            [0, 127].into_iter().for_each(|slot| set_view(context, PS, slot, self.views[draw as usize / 2]));
            context.set_samplers(PS, 0, &[Some(samplers[either]); 16]).unwrap();
            prepare(context).unwrap();
        }
    }

    fn frame(&mut self, samplers: [&d3dstate::SamplerState; 2]) {
        let (commands, submission) = self.next();
        self.context.begin(commands, submission).unwrap();
        self.draw(samplers);
    }
}

#[test]
fn a_warm_frame_allocates_nothing() {
    for gpu in [V::empty(), V::NULL_DESCRIPTOR].into_iter().map(Gpu::threadless) {
        let mut frames = Frames::new(&gpu);
        let samplers = [nth_sampler(1), bordered(WHITE)].map(|desc| gpu.create_sampler_state(&desc).unwrap());
        let mut run = |count| (0..count).for_each(|_| frames.frame(samplers.each_ref()));
        run(10);
        assert_eq!(heap::measure(|| run(50)), (0, 0));
    }
}

/// Samplers come and go in each frame. Now and then a recording, a context and a shader do.
#[test]
fn sets_and_memory_reach_a_plateau_over_10_000_frames() {
    let (gpu, code) = (Gpu::threadless(V::empty()), spirv("slots.frag"));
    let (mut frames, kept) = (Frames::new(&gpu), gpu.create_sampler_state(&bordered(WHITE)).unwrap());
    let mut run = |numbers: std::ops::Range<u32>| {
        for frame in numbers {
            let new = gpu.create_sampler_state(&nth_sampler(frame)).unwrap();
            if frame % 10 != 0 {
                frames.frame([&new, &kept]);
                continue;
            }
            if frame % 500 == 0 {
                let vertex = frames.context.shader(VS).unwrap().unwrap();
                let mut context = gpu.create_context();
                context.set_input_layout(frames.context.input_layout().as_ref()).unwrap();
                context.set_topology(frames.context.topology()).unwrap();
                set_shader(&mut context, &vertex);
                frames.context = context;

                let mut registers = slots::SHIFTS;
                registers[3].first_binding += frame;
                let desc = ShaderDesc::with_registers(PS, &code, &registers);
                // SAFETY: the shader is valid.
                frames.pixel_shaders[0] = unsafe { gpu.create_shader(&desc, &PipelineBase::default()) }.unwrap();
            }
            let (commands, submission) = frames.next();
            frames.context.begin_recording(commands).unwrap();
            frames.draw([&new, &kept]);
            frames.context.end_recording().unwrap().submit(submission).unwrap();
        }
    };
    run(0..2000);
    let sets = gpu.counters().descriptor_sets;
    let (_, grown) = heap::measure(|| run(2000..10_000));
    assert!(grown < 16 << 10, "{grown} bytes");
    // A draw writes two sets, and three frames hold theirs at one time.
    let needed = u64::from(2 * Frames::DRAWS) * (Frames::IN_FLIGHT + 1);
    assert!((needed..3 * needed).contains(&sets), "{sets} sets");
    assert_eq!(gpu.counters().descriptor_sets, sets);
}
