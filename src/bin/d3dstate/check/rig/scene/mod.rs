//! A pass on 64x64 attachments, drawn through a d3dstate context.

mod picture;

pub use picture::Picture;

use d3dstate::ash::vk;
use d3dstate::d3d::{BlendDesc1, DepthStencilDesc, RasterizerDesc1, Topology, Viewport};
use d3dstate::{Attachments, Context, Result, SamplerState, TextureView};

use super::passes::with_render_pass_info;
use super::resources::{Buffer, Texture};
use super::{Gpu, Pipelines, Shaders};

pub const SIDE: usize = 64;
const STORAGE_BYTES: usize = 4 << 20;

/// A clip-space position, and a value for the pixel shader.
pub type Vertex = [[f32; 4]; 2];

/// A vertex in pixels from the top left.
pub fn at(x: f32, y: f32, z: f32, value: [f32; 4]) -> Vertex {
    [[x / 32.0 - 1.0, 1.0 - y / 32.0, z, 1.0], value]
}

pub fn triangle(corners: [[f32; 2]; 3], z: f32, value: [f32; 4]) -> [Vertex; 3] {
    corners.map(|[x, y]| at(x, y, z, value))
}

/// Two clockwise triangles.
pub fn rectangle([left, top, right, bottom]: [f32; 4], z: f32, value: [f32; 4]) -> [Vertex; 6] {
    [[left, top], [right, top], [left, bottom], [right, top], [right, bottom], [left, bottom]]
        .map(|[x, y]| at(x, y, z, value))
}

/// The pixel with this index in reading order.
pub fn pixel_quad(index: usize, value: [f32; 4]) -> [Vertex; 6] {
    let (x, y) = ((index % SIDE) as f32, (index / SIDE) as f32);
    rectangle([x, y, x + 1.0, y + 1.0], 0.5, value)
}

pub struct Scene<'a> {
    pub gpu: &'a Gpu,
    pub context: Context,
    pub commands: vk::CommandBuffer,
    pub submission: u64,
    pub attachments: Attachments,
    /// False for a test of `begin_pass`, which `prepare` may otherwise call to take an optimised pipeline.
    pub may_repeat_begin_pass: bool,
    colors: Vec<Option<Texture>>,
    depth: Option<Texture>,
    pub vertices: Buffer,
    vertex_count: u32,
    storage: Buffer,
    descriptors: vk::DescriptorPool,
}

impl Gpu {
    /// Cleared to transparent black, depth 1 and stencil 0, with a full viewport and triangle lists.
    pub fn scene(&self, attachments: Attachments) -> Scene<'_> {
        self.scene_cleared_to(attachments, [0.0; 4], 1.0, 0)
    }

    pub fn scene_cleared_to(&self, attachments: Attachments, color: [f32; 4], depth: f32, stencil: u32) -> Scene<'_> {
        let image = |view: d3dstate::Attachment| self.image(view.vk_format, SIDE as u32, 1, attachments.samples);
        let count = attachments.colors.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let sizes = [vk::DescriptorType::COMBINED_IMAGE_SAMPLER, vk::DescriptorType::STORAGE_BUFFER]
            .map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: 4500 });
        // SAFETY: the pool goes with the device.
        let descriptors = unsafe {
            let pool = self
                .vk
                .create_descriptor_pool(
                    &vk::DescriptorPoolCreateInfo::default().max_sets(4500).pool_sizes(&sizes),
                    None,
                )
                .expect("vkCreateDescriptorPool");
            self.on_drop(move |vk| vk.destroy_descriptor_pool(pool, None));
            pool
        };
        let mut scene = Scene {
            gpu: self,
            context: self.create_context(),
            commands: vk::CommandBuffer::null(),
            submission: 0,
            attachments,
            may_repeat_begin_pass: true,
            colors: attachments.colors[..count].iter().map(|view| view.map(image)).collect(),
            depth: attachments.depth_stencil.map(image),
            vertices: self.buffer(1 << 20),
            vertex_count: 0,
            storage: self.buffer(STORAGE_BYTES),
            descriptors,
        };
        // SAFETY: the images are in the general layout.
        self.run(|commands| unsafe {
            self.vk.cmd_fill_buffer(commands, scene.storage.handle, 0, vk::WHOLE_SIZE, 0);
            for target in scene.colors.iter().flatten() {
                let value = match target.format {
                    vk::Format::R8G8B8A8_UINT => vk::ClearColorValue { uint32: color.map(|channel| channel as u32) },
                    _ => vk::ClearColorValue { float32: color },
                };
                self.vk.cmd_clear_color_image(
                    commands,
                    target.image,
                    vk::ImageLayout::GENERAL,
                    &value,
                    &[target.range],
                );
            }
            if let Some(buffer) = &scene.depth {
                let value = vk::ClearDepthStencilValue { depth, stencil };
                self.vk.cmd_clear_depth_stencil_image(
                    commands,
                    buffer.image,
                    vk::ImageLayout::GENERAL,
                    &value,
                    &[buffer.range],
                );
            }
        });
        scene.context.set_viewports(&[Viewport::sized(SIDE as f32, SIDE as f32)]).expect("d3dstate refused the scene");
        scene.context.set_topology(Topology::TRIANGLELIST).expect("d3dstate refused the scene");
        scene.begin();
        scene
    }
}

impl Scene<'_> {
    /// A read-only aspect gets a read-only layout, so that validation objects to a write.
    fn depth_layout(&self) -> vk::ImageLayout {
        match (self.attachments.read_only_depth, self.attachments.read_only_stencil) {
            (true, true) => vk::ImageLayout::DEPTH_STENCIL_READ_ONLY_OPTIMAL,
            (true, false) => vk::ImageLayout::DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
            (false, true) => vk::ImageLayout::DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
            (false, false) => vk::ImageLayout::GENERAL,
        }
    }

    /// Starts the next submission.
    pub fn begin(&mut self) {
        (self.commands, self.submission) = (self.gpu.begin_commands(), self.gpu.next_submission());
        self.context.begin(self.commands, self.submission).expect("d3dstate refused the scene");
        self.depth
            .inspect(|depth| self.gpu.transition(self.commands, depth, vk::ImageLayout::GENERAL, self.depth_layout()));
        // SAFETY: the command buffer is recording.
        unsafe { self.gpu.vk.cmd_bind_vertex_buffers(self.commands, 0, &[self.vertices.handle], &[0]) };
        self.bind_storage(vk::PipelineBindPoint::GRAPHICS);
        self.begin_pass();
    }

    fn begin_pass(&mut self) {
        self.attachments = self.gpu.named_for(self.gpu, &self.attachments);
        let area = self.attachments.render_area.unwrap_or_default();
        if self.attachments.render_pass.is_some() {
            self.begin_render_pass(area, vk::SubpassContents::INLINE);
        } else {
            self.begin_rendering(area, vk::RenderingFlags::empty());
        }
        self.context.begin_pass(&self.attachments).expect("d3dstate refused the scene");
    }

    /// Each is a new `VkRenderPass`, whose layouts may differ from the registered one's.
    pub fn render_pass(&self) -> (vk::RenderPass, vk::Framebuffer) {
        let views: Vec<_> = self.colors.iter().chain([&self.depth]).flatten().map(|texture| texture.view).collect();
        with_render_pass_info(&self.attachments, self.depth_layout(), |info| {
            self.gpu.framebuffer(info, &views, SIDE as u32)
        })
    }

    pub fn begin_render_pass(&self, area: vk::Rect2D, contents: vk::SubpassContents) {
        let (pass, framebuffer) = self.render_pass();
        let info = vk::RenderPassBeginInfo::default().render_pass(pass).framebuffer(framebuffer).render_area(area);
        // SAFETY: the command buffer is recording, outside a pass.
        unsafe { self.gpu.vk.cmd_begin_render_pass(self.commands, &info, contents) };
    }

    pub fn end_pass(&self) {
        // SAFETY: a pass is open.
        unsafe {
            if self.attachments.render_pass.is_some() {
                self.gpu.vk.cmd_end_render_pass(self.commands);
            } else {
                self.gpu.vk.cmd_end_rendering(self.commands);
            }
        }
    }

    pub fn begin_rendering(&self, area: vk::Rect2D, flags: vk::RenderingFlags) {
        let attachment = |texture: Option<Texture>, layout| {
            vk::RenderingAttachmentInfo::default()
                .image_view(texture.map(|texture| texture.view).unwrap_or_default())
                .image_layout(layout)
        };
        let colors: Vec<_> = self.colors.iter().map(|&color| attachment(color, vk::ImageLayout::GENERAL)).collect();
        let depth = attachment(self.depth, self.depth_layout());
        let stencil = attachment(self.depth.filter(Self::has_stencil), self.depth_layout());
        let mut info =
            vk::RenderingInfo::default().flags(flags).render_area(area).layer_count(1).color_attachments(&colors);
        if self.depth.is_some() {
            info = info.depth_attachment(&depth);
        }
        if self.depth.as_ref().is_some_and(Self::has_stencil) {
            info = info.stencil_attachment(&stencil);
        }
        // SAFETY: the command buffer is recording, outside a pass.
        unsafe { self.gpu.vk.cmd_begin_rendering(self.commands, &info) };
    }

    pub fn target_view(&self) -> vk::ImageView {
        self.colors[0].expect("the scene has no target").view
    }

    fn has_stencil(texture: &Texture) -> bool {
        texture.range.aspect_mask.contains(vk::ImageAspectFlags::STENCIL)
    }

    pub fn restart_pass(&mut self) {
        self.end_pass();
        self.gpu.barrier(self.commands, &[]);
        self.begin_pass();
    }

    /// Submits without waiting.
    pub fn submit(&mut self) -> vk::Fence {
        self.end_pass();
        self.depth
            .inspect(|depth| self.gpu.transition(self.commands, depth, self.depth_layout(), vk::ImageLayout::GENERAL));
        self.gpu.submit(self.commands)
    }

    fn bind_set(&self, point: vk::PipelineBindPoint, index: usize, write: vk::WriteDescriptorSet<'_>) {
        let (vk, layouts) = (&self.gpu.vk, [self.gpu.set_layouts[index]]);
        // SAFETY: the set is new, and what it names outlives the submission.
        unsafe {
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.descriptors).set_layouts(&layouts);
            let set = vk.allocate_descriptor_sets(&info).expect("vkAllocateDescriptorSets")[0];
            vk.update_descriptor_sets(&[write.dst_set(set)], &[]);
            vk.cmd_bind_descriptor_sets(self.commands, point, self.gpu.layout, index as u32, &[set], &[]);
        }
    }

    fn bind_storage(&self, point: vk::PipelineBindPoint) {
        let buffers = [vk::DescriptorBufferInfo { buffer: self.storage.handle, offset: 0, range: vk::WHOLE_SIZE }];
        let write = vk::WriteDescriptorSet::default().descriptor_type(vk::DescriptorType::STORAGE_BUFFER);
        self.bind_set(point, 1, write.buffer_info(&buffers));
    }

    fn bind_image(&self, point: vk::PipelineBindPoint, texture: &Texture, sampler: vk::Sampler) {
        let images =
            [vk::DescriptorImageInfo { sampler, image_view: texture.view, image_layout: vk::ImageLayout::GENERAL }];
        let write = vk::WriteDescriptorSet::default().descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER);
        self.bind_set(point, 0, write.image_info(&images));
    }

    pub fn bind_vk_sampler(&self, texture: &Texture, sampler: vk::Sampler) {
        self.bind_image(vk::PipelineBindPoint::GRAPHICS, texture, sampler);
    }

    pub fn bind_texture(&self, texture: &Texture, sampler: Option<&SamplerState>) -> Result<()> {
        let view = TextureView::new(texture.format, vk::ComponentMapping::default());
        self.context.vk_sampler_for(sampler, Some(&view)).map(|sampler| self.bind_vk_sampler(texture, sampler))
    }

    // These three release their object at once, so that only the binding holds it.

    pub fn rasterizer(&mut self, desc: RasterizerDesc1) -> &mut Self {
        self.context
            .set_rasterizer_state(Some(&self.gpu.create_rasterizer_state1(&desc).expect("d3dstate refused the scene")))
            .expect("d3dstate refused the scene");
        self
    }

    pub fn depth_stencil(&mut self, desc: DepthStencilDesc, reference: u32) -> &mut Self {
        self.context
            .set_depth_stencil_state(
                Some(&self.gpu.create_depth_stencil_state(&desc).expect("d3dstate refused the scene")),
                reference,
            )
            .expect("d3dstate refused the scene");
        self
    }

    pub fn blend(&mut self, desc: impl Into<BlendDesc1>, factor: Option<[f32; 4]>, sample_mask: u32) -> &mut Self {
        self.context
            .set_blend_state(
                Some(&self.gpu.create_blend_state1(&desc.into()).expect("d3dstate refused the scene")),
                factor,
                sample_mask,
            )
            .expect("d3dstate refused the scene");
        self
    }

    pub fn topology(&mut self, topology: Topology) -> &mut Self {
        self.context.set_topology(topology).expect("d3dstate refused the scene");
        self
    }

    pub fn viewport(&mut self, viewport: Viewport) -> &mut Self {
        self.context.set_viewports(&[viewport]).expect("d3dstate refused the scene");
        self
    }

    pub fn prepare(&mut self) -> Result<()> {
        if self.gpu.setup.pipelines == Pipelines::Switched {
            self.take_optimized_pipelines();
        }
        // SAFETY: the command buffer is recording inside the pass.
        unsafe {
            self.context.prepare_draw()?;
            if self.gpu.setup.pipelines == Pipelines::Optimized && self.take_optimized_pipelines() {
                self.context.prepare_draw()?;
            }
        }
        Ok(())
    }

    /// Has the next draw look for its pipeline again if one was queued, and leaves the recorded state alone.
    pub fn take_optimized_pipelines(&mut self) -> bool {
        let queued = self.may_repeat_begin_pass && self.gpu.pending_compiles() > 0;
        if queued {
            self.gpu.finish_compiles();
            self.context.begin_pass(&self.attachments).expect("d3dstate refused the scene");
        }
        queued
    }

    /// Stores vertices, and gives the index of the first.
    pub fn upload(&mut self, vertices: &[Vertex]) -> u32 {
        self.vertices.write(self.vertex_count as usize * size_of::<Vertex>(), bytemuck::cast_slice(vertices));
        self.vertex_count += vertices.len() as u32;
        self.vertex_count - vertices.len() as u32
    }

    /// Draws with whatever has been recorded.
    pub fn draw_prepared(&mut self, vertices: &[Vertex]) {
        let first = self.upload(vertices);
        // SAFETY: the command buffer is recording inside the pass, and validation checks the rest.
        unsafe { self.gpu.vk.cmd_draw(self.commands, vertices.len() as u32, 1, first, 0) };
    }

    /// Draws with whatever has been recorded, from buffers of its own.
    pub fn draw_indexed(&mut self, vertices: &[(u16, Vertex)], indices: &[u16]) {
        let (vertex_buffer, index_buffer) =
            (self.gpu.buffer(size_of::<Vertex>() << u16::BITS), self.gpu.buffer(size_of_val(indices)));
        for (index, vertex) in vertices {
            vertex_buffer.write(usize::from(*index) * size_of::<Vertex>(), bytemuck::bytes_of(vertex));
        }
        index_buffer.write(0, bytemuck::cast_slice(indices));
        let vk = &self.gpu.vk;
        // SAFETY: the command buffer is recording inside the pass, and every index is within the buffer.
        unsafe {
            vk.cmd_bind_vertex_buffers(self.commands, 0, &[vertex_buffer.handle], &[0]);
            vk.cmd_bind_index_buffer(self.commands, index_buffer.handle, 0, vk::IndexType::UINT16);
            vk.cmd_draw_indexed(self.commands, indices.len() as u32, 1, 0, 0, 0);
            vk.cmd_bind_vertex_buffers(self.commands, 0, &[self.vertices.handle], &[0]);
        }
    }

    pub fn try_draw(&mut self, shaders: Shaders, vertices: &[Vertex]) -> Result<()> {
        self.context.set_program(Some(&self.gpu.program(shaders)))?;
        self.prepare().map(|()| self.draw_prepared(vertices))
    }

    #[track_caller]
    pub fn draw(&mut self, shaders: Shaders, vertices: &[Vertex]) -> &mut Self {
        self.try_draw(shaders, vertices).expect("d3dstate refused the scene");
        self
    }

    /// Covers the whole target with one colour.
    #[track_caller]
    pub fn fill(&mut self, z: f32, color: [f32; 4]) -> &mut Self {
        self.draw(Shaders::COLOR, &rectangle([0.0, 0.0, 64.0, 64.0], z, color))
    }
}
