//! `make bench`: creating states and recording draws through the Rust API, on the first adapter.

use std::io::Cursor;
use std::sync::atomic::{AtomicU64, Ordering};

use d3dstate::ash::{self, ext, vk};
use d3dstate::d3d::*;
use d3dstate::{
    Attachment, Attachments, BlendState, Context, DepthStencilState, Device, ProgramDesc, RasterizerState, ShaderDesc,
    StateDesc, VulkanFeatures,
};
use divan::counter::ItemsCount;
use divan::{Bencher, black_box};

const LIVE: u32 = 4096;
const DRAWS: usize = 4000;
const COMBINATIONS: usize = 16;

fn main() {
    divan::main();
}

/// Distinct valid descriptions, as in `peers/workload.h`.
trait Numbered: StateDesc<State: Sync> + Sync {
    fn nth(n: u32) -> Self;
}

impl Numbered for SamplerDesc {
    fn nth(n: u32) -> Self {
        let [address_u, address_v, address_w] = [1, 3, 9].map(|place| TextureAddressMode(1 + n / place % 3));
        Self { address_u, address_v, address_w, mip_lod_bias: (n / 27) as f32 / 32.0, ..Self::default() }
    }
}

impl Numbered for RasterizerDesc {
    fn nth(n: u32) -> Self {
        let (scissor_enable, depth_clip_enable) = ((n & 2 != 0).into(), (n & 4 == 0).into());
        let cull_mode = if n & 1 != 0 { CullMode::BACK } else { CullMode::NONE };
        Self { cull_mode, scissor_enable, depth_clip_enable, depth_bias: n as i32 / 8, ..Self::default() }
    }
}

impl Numbered for DepthStencilDesc {
    fn nth(n: u32) -> Self {
        let face = DepthStencilOpDesc { stencil_pass_op: StencilOp(1 + n / 4 % 8), ..Default::default() };
        Self {
            depth_write_mask: DepthWriteMask(n & 1),
            depth_func: if n & 2 != 0 { ComparisonFunc::LESS_EQUAL } else { ComparisonFunc::ALWAYS },
            stencil_enable: Bool::TRUE,
            stencil_read_mask: !(n / 32) as u8,
            front_face: face,
            back_face: face,
            ..Self::default()
        }
    }
}

impl Numbered for BlendDesc {
    fn nth(n: u32) -> Self {
        let factor = |index: u32| Blend([2, 5, 6, 7, 8, 14, 3, 4, 9, 10][index as usize]);
        Self::from(RenderTargetBlendDesc {
            blend_enable: Bool::TRUE,
            src_blend: factor(n % 10),
            dest_blend: factor(n / 10 % 10),
            src_blend_alpha: factor(n / 100 % 6),
            dest_blend_alpha: factor(n / 600 % 6),
            blend_op: BlendOp(1 + n / 3600),
            ..Default::default()
        })
    }
}

fn device() -> Device {
    Device::headless().expect("the benchmarks need a Vulkan 1.3 device")
}

fn create<D: Numbered>(device: &Device, desc: &D) -> D::State {
    device.create_state(Api::D3d11, desc).expect("the description is valid")
}

/// The floor of any reference count.
#[divan::bench]
fn atomic_increment_and_decrement(bencher: Bencher<'_, '_>) {
    let count = AtomicU64::new(0);
    bencher.bench_local(|| (black_box(&count).fetch_add(1, Ordering::Acquire), count.fetch_sub(1, Ordering::Release)));
}

/// Create and release a live description.
#[divan::bench(types = [SamplerDesc, RasterizerDesc, DepthStencilDesc, BlendDesc], args = [1, LIVE])]
fn hit<D: Numbered>(bencher: Bencher<'_, '_>, live: u32) {
    let (device, descs) = (device(), Vec::from_iter((0..live).map(D::nth)));
    let (_live, mut next) = (Vec::from_iter(descs.iter().map(|desc| create(&device, desc))), 0);
    bencher.bench_local(|| {
        next = (next + 1) & (descs.len() - 1);
        drop(create(&device, black_box(&descs[next])));
    });
}

/// Create 4096 new descriptions.
#[divan::bench(types = [SamplerDesc, RasterizerDesc, DepthStencilDesc, BlendDesc], sample_count = 10, sample_size = 1)]
fn miss<D: Numbered>(bencher: Bencher<'_, '_>) {
    let descs = Vec::from_iter((0..LIVE).map(D::nth));
    let create_all = |device: &mut Device| Vec::from_iter(descs.iter().map(|desc| create(device, desc)));
    bencher.counter(ItemsCount::new(LIVE)).with_inputs(device).bench_local_refs(create_all);
}

/// A command buffer inside a pass. It is never submitted, so its attachments need no images.
struct Frame {
    context: Context,
    states: Vec<(RasterizerState, DepthStencilState, BlendState)>,
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    device: Device,
}

impl Frame {
    fn new() -> Result<Self, Box<dyn std::error::Error>> {
        let device = device();
        let vertex = ash::util::read_spv(&mut Cursor::new(include_bytes!("../shaders/example/cover.vert.spv")))?;
        let fragment = ash::util::read_spv(&mut Cursor::new(include_bytes!("../shaders/bench/pushed.frag.spv")))?;
        let shaders = [
            ShaderDesc::new(vk::ShaderStageFlags::VERTEX, &vertex),
            ShaderDesc::new(vk::ShaderStageFlags::FRAGMENT, &fragment),
        ];
        let constants = [vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::FRAGMENT, offset: 0, size: 16 }];
        let (vk, mut context) = (device.vk_device(), device.create_context());
        // SAFETY: the create-infos are valid. The frame is leaked, and so outlives them.
        let (pool, commands) = unsafe {
            let layout = vk.create_pipeline_layout(
                &vk::PipelineLayoutCreateInfo::default().push_constant_ranges(&constants),
                None,
            )?;
            context.set_program(Some(&device.create_program(&ProgramDesc::new(&shaders, layout))?))?;
            let pool = vk.create_command_pool(
                &vk::CommandPoolCreateInfo::default().queue_family_index(device.queue().ok_or("no queue")?.1),
                None,
            )?;
            (
                pool,
                vk.allocate_command_buffers(
                    &vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1),
                )?[0],
            )
        };
        context.set_topology(Topology::TRIANGLELIST)?;
        context.set_viewports(&[Viewport::sized(64.0, 64.0)])?;
        context.set_scissor_rects(&[Rect { left: 0, top: 0, right: 64, bottom: 64 }])?;
        let states = (0..COMBINATIONS as u32).map(|n| {
            (
                create(&device, &RasterizerDesc::nth(n)),
                create(&device, &DepthStencilDesc::nth(n)),
                create(&device, &BlendDesc::nth(n)),
            )
        });
        Ok(Self { context, states: states.collect(), pool, commands, device })
    }

    fn restart(&mut self) -> Result<(), Box<dyn std::error::Error>> {
        let vk = self.device.vk_device();
        // SAFETY: the command buffer is not pending.
        unsafe {
            vk.reset_command_pool(self.pool, Default::default())?;
            vk.begin_command_buffer(self.commands, &Default::default())?;
            vk.cmd_begin_rendering(
                self.commands,
                &vk::RenderingInfo::default().render_area(vk::Extent2D { width: 64, height: 64 }.into()).layer_count(1),
            );
        }
        let target = Attachment::new(DxgiFormat::R8G8B8A8_UNORM, vk::Format::R8G8B8A8_UNORM);
        let depth = Attachment::new(DxgiFormat::D32_FLOAT_S8X24_UINT, vk::Format::D32_SFLOAT_S8_UINT);
        self.context.begin(self.commands, 1)?;
        let mut attachments = Attachments::new(Some(target), Some(depth));
        attachments.render_area = Some(vk::Extent2D { width: 64, height: 64 }.into());
        self.context.begin_pass(&attachments)?;
        Ok(self.draw(COMBINATIONS - 1)?)
    }

    #[inline(always)]
    fn draw(&mut self, combination: usize) -> d3dstate::Result<()> {
        let (rasterizer, depth_stencil, blend) = &self.states[combination];
        self.context.set_rasterizer_state(Some(rasterizer))?;
        self.context.set_depth_stencil_state(Some(depth_stencil), 0)?;
        self.context.set_blend_state(Some(blend), None, u32::MAX)?;
        // SAFETY: the command buffer is recording inside a pass.
        unsafe {
            self.context.prepare_draw()?;
            self.device.vk_device().cmd_draw(self.commands, 3, 1, 0, 0);
        }
        Ok(())
    }
}

/// Times frames of 4000 draws.
fn bench_frames(bencher: Bencher<'_, '_>, mut draw: impl FnMut(&mut Frame, usize)) {
    let frame = std::mem::ManuallyDrop::new(std::cell::RefCell::new(Frame::new().expect("the frame can be set up")));
    bencher
        .counter(ItemsCount::new(DRAWS))
        .with_inputs(|| frame.borrow_mut().restart().expect("the frame can begin"))
        .bench_local_values(|()| {
            let frame = &mut *frame.borrow_mut();
            (0..DRAWS).for_each(|index| draw(frame, index % COMBINATIONS));
        });
}

#[divan::bench_group(sample_count = 200, sample_size = 1)]
mod draw {
    use super::*;

    #[divan::bench]
    fn vk_cmd_draw_alone(bencher: Bencher<'_, '_>) {
        // SAFETY: the command buffer is recording inside a pass.
        bench_frames(bencher, |frame, _| unsafe { frame.device.vk_device().cmd_draw(frame.commands, 3, 1, 0, 0) });
    }

    #[divan::bench]
    fn rebind_same(bencher: Bencher<'_, '_>) {
        bench_frames(bencher, |frame, _| frame.draw(black_box(0)).expect("the draw is valid"));
    }

    #[divan::bench]
    fn change_three_states(bencher: Bencher<'_, '_>) {
        bench_frames(bencher, |frame, combination| frame.draw(combination).expect("the draw is valid"));
    }

    /// The commands that `change_three_states` records, with all that is known of the cycle written in.
    #[divan::bench]
    fn change_three_states_by_hand(bencher: Bencher<'_, '_>) {
        let mut functions = None;
        bench_frames(bencher, |Frame { device, commands, .. }, n| {
            let (vk, commands) = (device.vk_device(), *commands);
            let dynamic3 = functions.get_or_insert_with(|| {
                let needed = VulkanFeatures::DYNAMIC_DEPTH_CLIP_ENABLE | VulkanFeatures::DYNAMIC_COLOR_BLEND_EQUATION;
                assert!(device.features().contains(needed), "this baseline needs dynamic state 3");
                ext::extended_dynamic_state3::Device::new(device.adapter().vk_instance(), vk)
            });
            let factor = |index: usize| vk::BlendFactor::from_raw([1, 6, 7, 8, 9, 10, 2, 3, 4, 5][index]);
            // SAFETY: the command buffer is recording inside a pass, and the features are on.
            unsafe {
                vk.cmd_set_cull_mode(
                    commands,
                    if n & 1 != 0 { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE },
                );
                vk.cmd_set_depth_write_enable(commands, n & 1 != 0);
                if n % 2 == 0 {
                    vk.cmd_set_depth_compare_op(
                        commands,
                        if n & 2 != 0 { vk::CompareOp::LESS_OR_EQUAL } else { vk::CompareOp::ALWAYS },
                    );
                }
                if n % 4 == 0 {
                    let (keep, pass) = (vk::StencilOp::KEEP, vk::StencilOp::from_raw(n as i32 / 4));
                    vk.cmd_set_stencil_op(
                        commands,
                        vk::StencilFaceFlags::FRONT_AND_BACK,
                        keep,
                        pass,
                        keep,
                        vk::CompareOp::ALWAYS,
                    );
                    dynamic3.cmd_set_depth_clip_enable(commands, n & 4 == 0);
                }
                if n % 8 == 0 {
                    vk.cmd_set_depth_bias_enable(commands, n == 8);
                }
                let equation = vk::ColorBlendEquationEXT::default()
                    .src_color_blend_factor(factor(n % 10))
                    .dst_color_blend_factor(factor(n / 10));
                dynamic3.cmd_set_color_blend_equation(commands, 0, &[equation]);
                vk.cmd_draw(commands, 3, 1, 0, 0);
            }
        });
    }
}
