//! Buffers, images and command buffers. They live as long as the `Gpu`, and images stay in the general layout.

use d3dstate::ash::vk;

use super::Gpu;

const ANY_ACCESS: vk::AccessFlags =
    vk::AccessFlags::from_raw(vk::AccessFlags::MEMORY_READ.as_raw() | vk::AccessFlags::MEMORY_WRITE.as_raw());

#[derive(Clone, Copy)]
pub struct Buffer {
    pub handle: vk::Buffer,
    mapped: *mut u8,
    size: usize,
}

impl Buffer {
    pub fn write(&self, offset: usize, bytes: &[u8]) {
        assert!(offset + bytes.len() <= self.size);
        // SAFETY: the range is mapped, and the GPU is not using it.
        unsafe { self.mapped.add(offset).copy_from(bytes.as_ptr(), bytes.len()) };
    }

    pub fn read<T: bytemuck::Pod>(&self, count: usize) -> Vec<T> {
        assert!(count * size_of::<T>() <= self.size);
        // SAFETY: the range is mapped and aligned, and the GPU is done with it.
        unsafe { std::slice::from_raw_parts(self.mapped.cast(), count) }.to_vec()
    }
}

#[derive(Clone, Copy)]
pub struct Texture {
    pub image: vk::Image,
    pub view: vk::ImageView,
    pub format: vk::Format,
    pub range: vk::ImageSubresourceRange,
}

impl Gpu {
    pub fn allocate(&self, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> vk::DeviceMemory {
        // SAFETY: the memory is freed after what is bound to it has been used for the last time.
        unsafe {
            let (instance, physical) = (self.adapter.vk_instance(), self.adapter.vk_physical_device());
            let types = instance.get_physical_device_memory_properties(physical).memory_types;
            let fits = |&index: &u32| {
                needs.memory_type_bits >> index & 1 != 0 && types[index as usize].property_flags.contains(flags)
            };
            let info = vk::MemoryAllocateInfo::default()
                .allocation_size(needs.size)
                .memory_type_index((0..32).find(fits).expect("no memory type fits"));
            let memory = self.vk.allocate_memory(&info, None).expect("vkAllocateMemory");
            self.on_drop(move |vk| vk.free_memory(memory, None));
            memory
        }
    }

    pub fn buffer(&self, size: usize) -> Buffer {
        use vk::BufferUsageFlags as U;
        let usage = U::VERTEX_BUFFER
            | U::INDEX_BUFFER
            | U::INDIRECT_BUFFER
            | U::UNIFORM_BUFFER
            | U::STORAGE_BUFFER
            | U::UNIFORM_TEXEL_BUFFER
            | U::STORAGE_TEXEL_BUFFER
            | U::TRANSFER_SRC
            | U::TRANSFER_DST;
        // SAFETY: the create-info is valid, and the buffer goes with the device.
        unsafe {
            let handle = self
                .vk
                .create_buffer(&vk::BufferCreateInfo::default().size(size as u64).usage(usage), None)
                .expect("vkCreateBuffer");
            let flags = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
            let memory = self.allocate(self.vk.get_buffer_memory_requirements(handle), flags);
            self.vk.bind_buffer_memory(handle, memory, 0).expect("vkBindBufferMemory");
            self.on_drop(move |vk| vk.destroy_buffer(handle, None));
            Buffer {
                handle,
                mapped: self.vk.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default()).expect("vkMapMemory").cast(),
                size,
            }
        }
    }

    pub fn image(&self, format: vk::Format, side: u32, levels: u32, samples: u32) -> Texture {
        self.image_of_kind(vk::ImageViewType::TYPE_2D, format, side, levels, samples)
    }

    /// A cube map of 2x2 faces, each of one colour.
    pub fn cube(&self, colors: [[f32; 4]; 6]) -> Texture {
        let cube = self.image_of_kind(vk::ImageViewType::CUBE, vk::Format::B8G8R8A8_UNORM, 2, 1, 1);
        self.run(|commands| {
            for (base_array_layer, float32) in (0..).zip(colors) {
                let face = [vk::ImageSubresourceRange { base_array_layer, layer_count: 1, ..cube.range }];
                let (layout, color) = (vk::ImageLayout::GENERAL, vk::ClearColorValue { float32 });
                // SAFETY: the image has the face, in this layout.
                unsafe { self.vk.cmd_clear_color_image(commands, cube.image, layout, &color, &face) };
            }
        });
        cube
    }

    fn image_of_kind(
        &self,
        kind: vk::ImageViewType,
        format: vk::Format,
        side: u32,
        levels: u32,
        samples: u32,
    ) -> Texture {
        let (flags, layer_count) = match kind {
            vk::ImageViewType::CUBE => (vk::ImageCreateFlags::CUBE_COMPATIBLE, 6),
            _ => (vk::ImageCreateFlags::empty(), 1),
        };
        use vk::{ImageAspectFlags as A, ImageUsageFlags as U};
        let (aspect_mask, usage) = match format {
            vk::Format::D16_UNORM | vk::Format::D32_SFLOAT => (A::DEPTH, U::DEPTH_STENCIL_ATTACHMENT | U::SAMPLED),
            vk::Format::D24_UNORM_S8_UINT | vk::Format::D32_SFLOAT_S8_UINT => {
                (A::DEPTH | A::STENCIL, U::DEPTH_STENCIL_ATTACHMENT | U::SAMPLED)
            }
            _ => (A::COLOR, U::COLOR_ATTACHMENT | U::SAMPLED),
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width: side, height: side, depth: 1 })
            .mip_levels(levels)
            .array_layers(layer_count)
            .flags(flags)
            .samples(vk::SampleCountFlags::from_raw(samples))
            .usage(usage | U::TRANSFER_SRC | U::TRANSFER_DST);
        let range = vk::ImageSubresourceRange { aspect_mask, level_count: levels, layer_count, ..Default::default() };
        // SAFETY: the create-infos are valid, and the image goes with the device.
        let texture = unsafe {
            let image = self.vk.create_image(&info, None).expect("vkCreateImage");
            let memory = self.allocate(self.vk.get_image_memory_requirements(image), Default::default());
            self.vk.bind_image_memory(image, memory, 0).expect("vkBindImageMemory");
            let view = vk::ImageViewCreateInfo::default().image(image).view_type(kind);
            let view = self
                .vk
                .create_image_view(&view.format(format).subresource_range(range), None)
                .expect("vkCreateImageView");
            self.on_drop(move |vk| {
                vk.destroy_image_view(view, None);
                vk.destroy_image(image, None);
            });
            Texture { image, view, format, range }
        };
        self.run(|commands| self.transition(commands, &texture, vk::ImageLayout::UNDEFINED, vk::ImageLayout::GENERAL));
        texture
    }

    /// The same image through another view.
    pub fn viewed(&self, texture: &Texture, view: &d3dstate::TextureView) -> Texture {
        let mut range = texture.range;
        if view.stencil {
            range.aspect_mask = vk::ImageAspectFlags::STENCIL;
        }
        let info = vk::ImageViewCreateInfo::default().image(texture.image).view_type(vk::ImageViewType::TYPE_2D);
        let info = info.format(view.format).components(view.components).subresource_range(range);
        // SAFETY: the create-info is valid, and the view goes with the device.
        unsafe {
            let view = self.vk.create_image_view(&info, None).expect("vkCreateImageView");
            self.on_drop(move |vk| vk.destroy_image_view(view, None));
            Texture { view, ..*texture }
        }
    }

    /// A square texture from the texels of each level.
    pub fn texture<T: bytemuck::Pod>(&self, format: vk::Format, levels: &[Vec<T>]) -> Texture {
        let side = levels[0].len().isqrt() as u32;
        let texture = self.image(format, side, levels.len() as u32, 1);
        for (level, texels) in (0..).zip(levels) {
            let staging = self.buffer(size_of_val(&texels[..]));
            staging.write(0, bytemuck::cast_slice(texels));
            let region = [region(texture.range.aspect_mask, level, side >> level)];
            // SAFETY: the buffer holds the whole level.
            self.run_in(&texture, vk::ImageLayout::TRANSFER_DST_OPTIMAL, |commands, layout| unsafe {
                self.vk.cmd_copy_buffer_to_image(commands, staging.handle, texture.image, layout, &region);
            });
        }
        texture
    }

    /// A layout change that is also a barrier for all memory.
    pub fn transition(
        &self,
        commands: vk::CommandBuffer,
        texture: &Texture,
        from: vk::ImageLayout,
        to: vk::ImageLayout,
    ) {
        let image = vk::ImageMemoryBarrier::default()
            .image(texture.image)
            .subresource_range(texture.range)
            .src_access_mask(ANY_ACCESS)
            .dst_access_mask(ANY_ACCESS)
            .old_layout(from)
            .new_layout(to);
        self.barrier(commands, &[image]);
    }

    pub fn barrier(&self, commands: vk::CommandBuffer, images: &[vk::ImageMemoryBarrier<'_>]) {
        let (stages, read_back) = (vk::PipelineStageFlags::ALL_COMMANDS, ANY_ACCESS | vk::AccessFlags::HOST_READ);
        let memory = [vk::MemoryBarrier::default().src_access_mask(ANY_ACCESS).dst_access_mask(read_back)];
        // SAFETY: the command buffer is recording, outside a pass.
        unsafe {
            self.vk.cmd_pipeline_barrier(
                commands,
                stages,
                stages | vk::PipelineStageFlags::HOST,
                Default::default(),
                &memory,
                &[],
                images,
            )
        };
    }

    /// A command buffer that is recording.
    pub fn begin_commands(&self) -> vk::CommandBuffer {
        // SAFETY: the pool goes with the device.
        unsafe {
            let info = vk::CommandPoolCreateInfo::default().queue_family_index(self.family);
            let pool = self.vk.create_command_pool(&info, None).expect("vkCreateCommandPool");
            self.on_drop(move |vk| vk.destroy_command_pool(pool, None));
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = self.vk.allocate_command_buffers(&info).expect("vkAllocateCommandBuffers")[0];
            if self.setup.executes {
                self.vk
                    .begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())
                    .expect("vkBeginCommandBuffer");
                self.barrier(commands, &[]);
            }
            commands
        }
    }

    pub fn submit(&self, commands: vk::CommandBuffer) -> vk::Fence {
        self.barrier(commands, &[]);
        // SAFETY: the command buffer is recording, and the fence goes with the device.
        unsafe {
            let fence = self.vk.create_fence(&vk::FenceCreateInfo::default(), None).expect("vkCreateFence");
            self.on_drop(move |vk| vk.destroy_fence(fence, None));
            self.vk.end_command_buffer(commands).expect("vkEndCommandBuffer");
            self.vk
                .queue_submit(self.queue, &[vk::SubmitInfo::default().command_buffers(&[commands])], fence)
                .expect("vkQueueSubmit");
            fence
        }
    }

    pub fn wait(&self, fence: vk::Fence) {
        // SAFETY: the fence has been submitted.
        unsafe { self.vk.wait_for_fences(&[fence], true, u64::MAX) }.expect("vkWaitForFences");
    }

    /// Runs commands with an image in another layout.
    pub fn run_in(
        &self,
        texture: &Texture,
        layout: vk::ImageLayout,
        record: impl FnOnce(vk::CommandBuffer, vk::ImageLayout),
    ) {
        self.run(|commands| {
            self.transition(commands, texture, vk::ImageLayout::GENERAL, layout);
            record(commands, layout);
            self.transition(commands, texture, layout, vk::ImageLayout::GENERAL);
        });
    }

    pub fn run(&self, record: impl FnOnce(vk::CommandBuffer)) {
        let commands = self.begin_commands();
        record(commands);
        self.wait(self.submit(commands));
    }
}

pub(super) fn region(aspect_mask: vk::ImageAspectFlags, mip_level: u32, side: u32) -> vk::BufferImageCopy {
    vk::BufferImageCopy::default()
        .image_subresource(vk::ImageSubresourceLayers { aspect_mask, mip_level, base_array_layer: 0, layer_count: 1 })
        .image_extent(vk::Extent3D { width: side, height: side, depth: 1 })
}
