//! Buffers and images, with memory from gpu-allocator.

use std::cell::Cell;
use std::rc::Rc;

use anyhow::{Context as _, Result};
use d3dstate::ash::vk::{self, ImageLayout as Layout};
use d3dstate::{Context, Device, ResourceViewDesc, TextureView};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use super::{Gpu, Owned, own};

struct Memory(Allocation, Rc<Gpu>);

impl Memory {
    fn new(gpu: &Rc<Gpu>, requirements: vk::MemoryRequirements, location: MemoryLocation) -> Result<Self> {
        let (linear, allocation_scheme) = (location != MemoryLocation::GpuOnly, AllocationScheme::GpuAllocatorManaged);
        let desc = AllocationCreateDesc { name: "demo", requirements, location, linear, allocation_scheme };
        Ok(Self(gpu.allocator.borrow_mut().allocate(&desc)?, gpu.clone()))
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Err(error) = self.1.allocator.borrow_mut().free(std::mem::take(&mut self.0)) {
            tracing::warn!("memory could not be freed: {error}");
        }
    }
}

/// A buffer that the CPU can reach.
pub(super) struct Buffer {
    buffer: Owned<vk::Buffer>,
    memory: Memory,
}

impl Buffer {
    pub fn new(gpu: &Rc<Gpu>, size: usize, usage: vk::BufferUsageFlags) -> Result<Self> {
        let is_read_back = usage == vk::BufferUsageFlags::TRANSFER_DST;
        let location = if is_read_back { MemoryLocation::GpuToCpu } else { MemoryLocation::CpuToGpu };
        let info = vk::BufferCreateInfo::default().size(size as u64).usage(usage);
        // SAFETY: the create-info is valid, and the memory fits the buffer.
        unsafe {
            let buffer = own!(gpu, create_buffer, destroy_buffer, info)?;
            let memory = Memory::new(gpu, gpu.vk.get_buffer_memory_requirements(buffer.handle), location)?;
            gpu.vk.bind_buffer_memory(buffer.handle, memory.0.memory(), memory.0.offset())?;
            Ok(Self { buffer, memory })
        }
    }

    pub fn handle(&self) -> vk::Buffer {
        self.buffer.handle
    }

    pub fn bytes(&mut self, range: std::ops::Range<usize>) -> Result<&mut [u8]> {
        let mapped = self.memory.0.mapped_slice_mut();
        mapped.and_then(|bytes| bytes.get_mut(range)).context("a buffer of the demo is too small")
    }
}

/// An image with a view, which knows the layout that the commands so far leave it in.
pub(super) struct Texture {
    pub image: vk::Image,
    pub size: vk::Extent2D,
    pub format: vk::Format,
    pub samples: vk::SampleCountFlags,
    pub aspects: vk::ImageAspectFlags,
    layout: Cell<Layout>,
    view: Owned<vk::ImageView>,
    /// This is `None` for an image that a swapchain owns.
    _owned: Option<(Owned<vk::Image>, Memory)>,
}

impl Texture {
    pub fn new(
        gpu: &Rc<Gpu>,
        format: vk::Format,
        [width, height]: [u32; 2],
        levels: u32,
        samples: u32,
        usage: vk::ImageUsageFlags,
    ) -> Result<Self> {
        let size = vk::Extent2D { width, height };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(size.into())
            .mip_levels(levels)
            .array_layers(1)
            .samples(vk::SampleCountFlags::from_raw(samples))
            .usage(usage);
        // SAFETY: the create-info is valid, and the memory fits the image.
        unsafe {
            let image = own!(gpu, create_image, destroy_image, info)?;
            let memory = Memory::new(gpu, gpu.vk.get_image_memory_requirements(image.handle), MemoryLocation::GpuOnly)?;
            gpu.vk.bind_image_memory(image.handle, memory.0.memory(), memory.0.offset())?;
            let texture = Self::of(gpu, image.handle, format, size)?;
            Ok(Self { samples: info.samples, _owned: Some((image, memory)), ..texture })
        }
    }

    /// # Safety
    /// The image has this format and size, and outlives the result.
    pub unsafe fn of(gpu: &Rc<Gpu>, image: vk::Image, format: vk::Format, size: vk::Extent2D) -> Result<Self> {
        let aspects = match format {
            vk::Format::D16_UNORM => vk::ImageAspectFlags::DEPTH,
            vk::Format::D24_UNORM_S8_UINT | vk::Format::D32_SFLOAT_S8_UINT => {
                vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL
            }
            _ => vk::ImageAspectFlags::COLOR,
        };
        let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D).format(format);
        // SAFETY: the caller's promise.
        let view = unsafe { own!(gpu, create_image_view, destroy_image_view, info.subresource_range(whole(aspects))) }?;
        let samples = vk::SampleCountFlags::TYPE_1;
        Ok(Self { image, size, format, samples, aspects, layout: Cell::new(Layout::UNDEFINED), view, _owned: None })
    }

    pub fn view(&self) -> vk::ImageView {
        self.view.handle
    }

    /// Binds the texture to the pixel shader's `t0`.
    ///
    /// # Safety
    /// The texture is in the layout for shaders at each draw that reads the slot, and outlives those draws.
    pub unsafe fn bind(&self, device: &Device, context: &mut Context) -> d3dstate::Result<()> {
        let sampled = TextureView::new(self.format, vk::ComponentMapping::default());
        let desc =
            ResourceViewDesc::image(self.view(), vk::ImageViewType::TYPE_2D, Layout::SHADER_READ_ONLY_OPTIMAL, sampled);
        // SAFETY: the caller's promise.
        unsafe {
            context.set_shader_resources(vk::ShaderStageFlags::FRAGMENT, 0, &[device.create_resource_view(&desc)?])
        }
    }

    /// Changes the layout, after all earlier work and before all later work.
    ///
    /// # Safety
    /// The command buffer is recording outside a pass, and will be submitted.
    pub unsafe fn transition(&self, commands: vk::CommandBuffer, layout: Layout) {
        let stages = vk::PipelineStageFlags::ALL_COMMANDS;
        let access = vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE;
        let barrier = vk::ImageMemoryBarrier::default()
            .src_access_mask(access)
            .dst_access_mask(access)
            .image(self.image)
            .subresource_range(whole(self.aspects))
            .old_layout(self.layout.replace(layout))
            .new_layout(layout);
        // SAFETY: the caller's promise.
        unsafe {
            self.view.gpu.vk.cmd_pipeline_barrier(commands, stages, stages, Default::default(), &[], &[], &[barrier])
        };
    }

    /// The copy of one level to or from an offset in a buffer.
    pub fn region(&self, mip_level: u32, offset: usize) -> vk::BufferImageCopy {
        let level = vk::ImageSubresourceLayers::default().aspect_mask(self.aspects).mip_level(mip_level).layer_count(1);
        let size = vk::Extent2D { width: self.size.width >> mip_level, height: self.size.height >> mip_level };
        vk::BufferImageCopy::default().buffer_offset(offset as u64).image_subresource(level).image_extent(size.into())
    }
}

fn whole(aspects: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(aspects).level_count(vk::REMAINING_MIP_LEVELS).layer_count(1)
}
