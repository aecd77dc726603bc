//! What one frame in flight owns, and the plain Vulkan that it records.

use std::rc::Rc;

use anyhow::Result;
use d3dstate::ash::vk::{self, ImageLayout as Layout};
use d3dstate::{Attachments, Context, Device};

use super::pass::{Pass, PassObjects};
use super::resources::{Buffer, Texture};
use super::{Gpu, Owned, own};
use crate::demo::canvas::Vertex;
use crate::demo::images::Pixels;

const MAX_VERTICES: usize = 100_000;

/// The caller calls `begin`, then records transfers and passes, and then calls `submit`.
pub(super) struct Frame {
    gpu: Rc<Gpu>,
    pub commands: vk::CommandBuffer,
    /// The number of the last submission that was recorded here.
    pub submission: u64,
    /// A swapchain signals this semaphore when the frame's image has been acquired.
    pub acquired: Owned<vk::Semaphore>,
    finished: Owned<vk::Fence>,
    pool: Owned<vk::CommandPool>,
    vertices: Buffer,
    vertex_count: usize,
    staging: Vec<Buffer>,
    passes: Vec<PassObjects>,
}

impl Frame {
    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        let pool = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.family);
        let fence = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
        // SAFETY: the create-infos are valid.
        unsafe {
            let pool = own!(gpu, create_command_pool, destroy_command_pool, pool)?;
            let commands = vk::CommandBufferAllocateInfo::default().command_pool(pool.handle).command_buffer_count(1);
            Ok(Self {
                gpu: gpu.clone(),
                commands: gpu.vk.allocate_command_buffers(&commands)?[0],
                submission: 0,
                acquired: own!(gpu, create_semaphore, destroy_semaphore, vk::SemaphoreCreateInfo::default())?,
                finished: own!(gpu, create_fence, destroy_fence, fence)?,
                pool,
                vertices: Buffer::new(gpu, MAX_VERTICES * size_of::<Vertex>(), vk::BufferUsageFlags::VERTEX_BUFFER)?,
                vertex_count: 0,
                staging: Vec::new(),
                passes: Vec::new(),
            })
        }
    }

    pub fn wait(&self) -> Result<()> {
        // SAFETY: the fence is signalled, or its submission is pending.
        Ok(unsafe { self.gpu.vk.wait_for_fences(&[self.finished.handle], true, u64::MAX) }?)
    }

    pub fn begin(&mut self, submission: u64) -> Result<()> {
        self.wait()?;
        (self.submission, self.vertex_count) = (submission, 0);
        self.staging.clear();
        self.passes.clear();
        let vk = &self.gpu.vk;
        // SAFETY: the GPU is done with this frame.
        unsafe {
            vk.reset_command_pool(self.pool.handle, Default::default())?;
            let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
            vk.begin_command_buffer(self.commands, &once)?;
            vk.cmd_bind_vertex_buffers(self.commands, 0, &[self.vertices.handle()], &[0]);
        }
        Ok(())
    }

    /// With `present`, the submission waits for `acquired` and signals `present`.
    pub fn submit(&mut self, present: Option<vk::Semaphore>) -> Result<()> {
        let waits = present.map(|_| self.acquired.handle);
        let stages = present.map(|_| vk::PipelineStageFlags::ALL_COMMANDS);
        let info = vk::SubmitInfo::default()
            .command_buffers(std::slice::from_ref(&self.commands))
            .wait_semaphores(waits.as_slice())
            .wait_dst_stage_mask(stages.as_slice())
            .signal_semaphores(present.as_slice());
        // SAFETY: the frame is recording, outside a pass.
        unsafe {
            self.gpu.vk.end_command_buffer(self.commands)?;
            self.gpu.vk.reset_fences(&[self.finished.handle])?;
            Ok(self.gpu.vk.queue_submit(self.gpu.queue, &[info], self.finished.handle)?)
        }
    }

    pub fn upload(&mut self, Pixels(levels): &Pixels) -> Result<Texture> {
        let (side, texels) = (levels[0].len().isqrt() as u32, levels.concat());
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
        let texture = Texture::new(&self.gpu, vk::Format::R8G8B8A8_UNORM, [side; 2], levels.len() as u32, 1, usage)?;
        let mut buffer = Buffer::new(&self.gpu, 4 * texels.len(), vk::BufferUsageFlags::TRANSFER_SRC)?;
        buffer.bytes(0..4 * texels.len())?.copy_from_slice(texels.as_flattened());
        let offset = |level: usize| 4 * levels[..level].iter().map(Vec::len).sum::<usize>();
        let regions: Vec<_> = (0..levels.len()).map(|level| texture.region(level as u32, offset(level))).collect();
        // SAFETY: the frame is recording outside a pass, and keeps the buffer.
        unsafe {
            let layout = Layout::TRANSFER_DST_OPTIMAL;
            texture.transition(self.commands, layout);
            self.gpu.vk.cmd_copy_buffer_to_image(self.commands, buffer.handle(), texture.image, layout, &regions);
            texture.transition(self.commands, Layout::SHADER_READ_ONLY_OPTIMAL);
        }
        self.staging.push(buffer);
        Ok(texture)
    }

    /// Copies an image to a buffer that is large enough, for the CPU to read once the frame has finished.
    pub fn download(&mut self, texture: &Texture, buffer: &Buffer) {
        let (from, to) = (vk::PipelineStageFlags::TRANSFER, vk::PipelineStageFlags::HOST);
        let barrier = vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::TRANSFER_WRITE)
            .dst_access_mask(vk::AccessFlags::HOST_READ);
        // SAFETY: the frame is recording outside a pass.
        unsafe {
            let layout = Layout::TRANSFER_SRC_OPTIMAL;
            let regions = [texture.region(0, 0)];
            texture.transition(self.commands, layout);
            self.gpu.vk.cmd_copy_image_to_buffer(self.commands, texture.image, layout, buffer.handle(), &regions);
            self.gpu.vk.cmd_pipeline_barrier(self.commands, from, to, Default::default(), &[barrier], &[], &[]);
        }
    }

    /// Begins the pass in Vulkan, and tells the device's context.
    pub fn begin_pass(
        &mut self,
        pass: Pass<'_>,
        device: &Device,
        context: &mut Context,
        attachments: Attachments,
    ) -> Result<()> {
        // SAFETY: the frame is recording outside a pass, and keeps the objects until it has finished.
        let (objects, attachments) = unsafe { pass.begin(&self.gpu, self.commands, device, attachments) }?;
        self.passes.push(objects);
        Ok(context.begin_pass(&attachments)?)
    }

    /// Ends the pass, and puts its result into the layout of its next use.
    pub fn end_pass(&mut self, result: &Texture, layout: Layout) {
        // SAFETY: a pass is open.
        unsafe {
            self.gpu.vk.cmd_end_render_pass(self.commands);
            result.transition(self.commands, layout);
        }
    }

    /// Draws with what the context has recorded.
    pub fn draw(&mut self, vertices: &[Vertex]) -> Result<()> {
        let (first, stride) = (self.vertex_count, size_of::<Vertex>());
        self.vertex_count += vertices.len();
        self.vertices
            .bytes(first * stride..self.vertex_count * stride)?
            .copy_from_slice(bytemuck::cast_slice(vertices));
        // SAFETY: a pass is open, and the draw has been prepared.
        unsafe { self.gpu.vk.cmd_draw(self.commands, vertices.len() as u32, 1, first as u32, 0) };
        Ok(())
    }
}
