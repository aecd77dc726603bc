//! What the descriptor of an empty slot holds: null where the device allows that, and otherwise a small resource of ours.
//!
//! Direct3D reads zeros from an empty slot, and drops writes to it. So there is one group of resources that stays zero,
//! and one that takes the writes.

use std::sync::{Arc, Mutex, OnceLock};

use ash::vk::{self, Format, ImageType as Dimensions};
use foldhash::HashMap;

use super::data::DescriptorData;
use super::layouts::find_or_make;
use super::table::{Descriptor, Texture};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::error::{Error, Result};
use crate::format::FormatSource;
use crate::owned::Owned;
use crate::spirv::{ImageType, Shape};
use crate::translate::Scalar;

/// The least `maxUniformBufferRange`.
const BUFFER_BYTES: u64 = 16 << 10;
const CUBE_FACES: u32 = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose {
    Zeros,
    /// Vulkan promises comparisons only for depth formats (VUID-vkCmdDraw-None-06479).
    Depth,
    Writes,
}

/// One image serves the views of all types and all kinds of number.
#[derive(Clone, Copy, PartialEq, Eq)]
struct ImageKind {
    purpose: Purpose,
    dimensions: Dimensions,
    is_multisampled: bool,
}

impl ImageKind {
    fn all() -> impl Iterator<Item = Self> {
        let of = |purpose| {
            [Dimensions::TYPE_1D, Dimensions::TYPE_2D, Dimensions::TYPE_3D].map(|dimensions| Self {
                purpose,
                dimensions,
                is_multisampled: false,
            })
        };
        let multisampled = Self { purpose: Purpose::Zeros, dimensions: Dimensions::TYPE_2D, is_multisampled: true };
        let depth = of(Purpose::Depth).into_iter().filter(|kind| kind.dimensions != Dimensions::TYPE_3D);
        [Purpose::Zeros, Purpose::Writes].into_iter().flat_map(of).chain(depth).chain([multisampled])
    }

    fn create_info(self) -> vk::ImageCreateInfo<'static> {
        use vk::{ImageCreateFlags as Flags, ImageUsageFlags as Usage};
        let (format, mut flags, mut usage) = match self.purpose {
            Purpose::Zeros => (Format::R8G8B8A8_UNORM, Flags::MUTABLE_FORMAT, Usage::SAMPLED),
            Purpose::Depth => (Format::D16_UNORM, Flags::empty(), Usage::SAMPLED),
            Purpose::Writes => (Format::R32_UINT, Flags::MUTABLE_FORMAT, Usage::STORAGE),
        };
        let (mut layers, mut samples) = (1, vk::SampleCountFlags::TYPE_1);
        if self.is_multisampled {
            samples = vk::SampleCountFlags::TYPE_4;
            usage |= Usage::COLOR_ATTACHMENT;
        } else if self.dimensions == Dimensions::TYPE_2D {
            layers = CUBE_FACES;
            flags |= Flags::CUBE_COMPATIBLE;
        }
        vk::ImageCreateInfo::default()
            .flags(flags)
            .image_type(self.dimensions)
            .format(format)
            .extent(vk::Extent3D { width: 1, height: 1, depth: 1 })
            .mip_levels(1)
            .array_layers(layers)
            .samples(samples)
            .usage(usage | Usage::TRANSFER_DST)
    }

    fn range(self, layer_count: u32) -> vk::ImageSubresourceRange {
        let aspect_mask =
            if self.purpose == Purpose::Depth { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        vk::ImageSubresourceRange { aspect_mask, level_count: 1, layer_count, ..Default::default() }
    }
}

/// The format of a view. A texture has four channels, so that alpha reads 0 too. Only 32-bit formats take atomics.
fn view_format(purpose: Purpose, scalar: Scalar) -> Format {
    match (purpose, scalar) {
        (Purpose::Depth, _) => Format::D16_UNORM,
        (Purpose::Zeros, Scalar::Float) => Format::R8G8B8A8_UNORM,
        (Purpose::Zeros, Scalar::Sint) => Format::R8G8B8A8_SINT,
        (Purpose::Zeros, Scalar::Uint) => Format::R8G8B8A8_UINT,
        (Purpose::Writes, Scalar::Float) => Format::R32_SFLOAT,
        (Purpose::Writes, Scalar::Sint) => Format::R32_SINT,
        (Purpose::Writes, Scalar::Uint) => Format::R32_UINT,
    }
}

/// The type of a view, the dimensions of its image, and its layers.
fn view_type(shape: Shape) -> (vk::ImageViewType, Dimensions, u32) {
    use vk::ImageViewType as Type;
    match shape {
        Shape::Line | Shape::Texels => (Type::TYPE_1D, Dimensions::TYPE_1D, 1),
        Shape::LineArray => (Type::TYPE_1D_ARRAY, Dimensions::TYPE_1D, 1),
        Shape::Plane | Shape::Multisampled => (Type::TYPE_2D, Dimensions::TYPE_2D, 1),
        Shape::PlaneArray | Shape::MultisampledArray => (Type::TYPE_2D_ARRAY, Dimensions::TYPE_2D, 1),
        Shape::Volume => (Type::TYPE_3D, Dimensions::TYPE_3D, 1),
        Shape::Cube => (Type::CUBE, Dimensions::TYPE_2D, CUBE_FACES),
        Shape::CubeArray => (Type::CUBE_ARRAY, Dimensions::TYPE_2D, CUBE_FACES),
    }
}

fn purpose_of(texture: &Texture) -> Purpose {
    match (texture.is_storage, texture.is_compared) {
        (true, _) => Purpose::Writes,
        (false, true) => Purpose::Depth,
        (false, false) => Purpose::Zeros,
    }
}

/// A device with null descriptors has none of these.
#[derive(Default)]
struct Resources {
    images: Vec<(ImageKind, Owned<vk::Image>)>,
    /// The buffer of zeros, and the buffer for writes.
    buffers: Vec<Owned<vk::Buffer>>,
    memory: Vec<Owned<vk::DeviceMemory>>,
}

impl Resources {
    fn buffer(&self, is_writable: bool) -> Option<vk::Buffer> {
        self.buffers.get(usize::from(is_writable)).map(|buffer| buffer.handle)
    }
}

/// A view is made when a shader first declares its type, because some types need a feature that only the host knows of.
type Views<H> = Mutex<HashMap<(Purpose, ImageType), Arc<Owned<H>>>>;

pub(crate) struct StandIns {
    image_views: Views<vk::ImageView>,
    buffer_views: Views<vk::BufferView>,
    resources: OnceLock<Resources>,
    has_null_descriptors: bool,
    device: ash::Device,
}

impl StandIns {
    /// # Safety
    /// The device outlives the result, and no submission is pending when the result is dropped.
    pub(crate) unsafe fn new(device: &ash::Device, caps: &Capabilities) -> Self {
        Self {
            image_views: Mutex::default(),
            buffer_views: Mutex::default(),
            resources: OnceLock::new(),
            has_null_descriptors: caps.has(V::NULL_DESCRIPTOR),
            device: device.clone(),
        }
    }

    /// Creates the resources at the first call, and records the commands that clear them.
    ///
    /// # Safety
    /// `commands` is of this device, and is recording outside a pass.
    pub(crate) unsafe fn set_up(&self, commands: vk::CommandBuffer, formats: &dyn FormatSource) -> Result<()> {
        if self.has_null_descriptors {
            self.resources.get_or_init(Resources::default);
            return Ok(());
        }
        let resources = match self.resources.get() {
            Some(resources) => resources,
            None => {
                let new = self.create_resources(formats)?;
                self.resources.get_or_init(|| new)
            }
        };
        // SAFETY: the caller's promise.
        unsafe { self.record_clears(commands, resources) };
        Ok(())
    }

    #[inline]
    pub(crate) fn is_set_up(&self) -> bool {
        self.resources.get().is_some()
    }

    /// Fails until `set_up` has been called. That holds with null descriptors too, so that a host which runs on a
    /// desktop also runs on a phone.
    pub(crate) fn check_set_up(&self) -> Result<()> {
        let reason = "the shaders use slots: call record_slot_setup once, outside a pass";
        if self.is_set_up() { Ok(()) } else { Err(Error::out_of_order("prepare_draw", reason)) }
    }

    /// What a descriptor holds while its slot is empty. The sampler is left null.
    pub(super) fn of(&self, descriptor: &Descriptor) -> Result<DescriptorData> {
        let buffer = |is_writable| {
            let buffer = self.resources.get().and_then(|resources| resources.buffer(is_writable)).unwrap_or_default();
            DescriptorData::buffer(buffer, 0, vk::WHOLE_SIZE)
        };
        let resources = self.resources.get().filter(|_| !self.has_null_descriptors);
        Ok(match descriptor {
            Descriptor::Constants { .. } => buffer(false),
            Descriptor::Buffer { is_writable, .. } => buffer(*is_writable),
            Descriptor::Sampler { .. } => DescriptorData::default(),
            Descriptor::Texels(texture) => {
                let view = resources.map(|resources| self.buffer_view(texture, resources)).transpose()?;
                DescriptorData::texels(view.unwrap_or_default())
            }
            Descriptor::Image(texture) | Descriptor::Combined { texture, .. } => {
                let view = resources.map(|resources| self.image_view(texture, resources)).transpose()?;
                DescriptorData::image(view.unwrap_or_default(), vk::ImageLayout::GENERAL)
            }
        })
    }

    fn image_view(&self, texture: &Texture, resources: &Resources) -> Result<vk::ImageView> {
        let create = |&(purpose, ImageType { shape, scalar }): &(Purpose, ImageType)| {
            let (view_type, dimensions, layers) = view_type(shape);
            let is_multisampled = matches!(shape, Shape::Multisampled | Shape::MultisampledArray);
            let kind = ImageKind { purpose, dimensions, is_multisampled };
            let Some((_, image)) = resources.images.iter().find(|image| image.0 == kind) else {
                let reason = "the device has neither null descriptors nor any image of a type that the shader declares";
                return Err(Error::Unavailable { feature: Feature::EmptySlots, reason });
            };
            let info = vk::ImageViewCreateInfo::default()
                .image(image.handle)
                .view_type(view_type)
                .format(view_format(purpose, scalar))
                .subresource_range(kind.range(layers));
            let device = &self.device;
            // SAFETY: the image has the layers and takes the format, and a valid shader has declared the type.
            unsafe {
                let created = device.create_image_view(&info, None);
                Owned::new(created, "vkCreateImageView", device, device.fp_v1_0().destroy_image_view)
            }
        };
        Ok(find_or_make(&self.image_views, (purpose_of(texture), texture.image), create)?.handle)
    }

    fn buffer_view(&self, texture: &Texture, resources: &Resources) -> Result<vk::BufferView> {
        let create = |&(purpose, image): &(Purpose, ImageType)| {
            let info = vk::BufferViewCreateInfo::default()
                .buffer(resources.buffer(texture.is_storage).unwrap_or_default())
                .format(view_format(purpose, image.scalar))
                .range(size_of::<u32>() as u64);
            let device = &self.device;
            // SAFETY: the buffer has both texel usages, and every device has these formats for them.
            unsafe {
                let created = device.create_buffer_view(&info, None);
                Owned::new(created, "vkCreateBufferView", device, device.fp_v1_0().destroy_buffer_view)
            }
        };
        let purpose = if texture.is_storage { Purpose::Writes } else { Purpose::Zeros };
        Ok(find_or_make(&self.buffer_views, (purpose, texture.image), create)?.handle)
    }

    fn create_resources(&self, formats: &dyn FormatSource) -> Result<Resources> {
        use vk::BufferUsageFlags as Usage;
        let device = &self.device;
        let functions = device.fp_v1_0();
        let mut resources = Resources::default();
        for kind in ImageKind::all() {
            let info = kind.create_info();
            if !formats.sample_counts(info.format, info.image_type, info.usage, info.flags).contains(info.samples) {
                continue;
            }
            // SAFETY: the device has just said that it has such images, and the memory is the image's alone.
            unsafe {
                let image =
                    Owned::new(device.create_image(&info, None), "vkCreateImage", device, functions.destroy_image)?;
                let memory = self.allocate(device.get_image_memory_requirements(image.handle))?;
                device.bind_image_memory(image.handle, memory.handle, 0).map_err(Error::vulkan("vkBindImageMemory"))?;
                resources.images.push((kind, image));
                resources.memory.push(memory);
            }
        }

        let texels = Usage::UNIFORM_TEXEL_BUFFER | Usage::STORAGE_TEXEL_BUFFER;
        let usage = Usage::UNIFORM_BUFFER | Usage::STORAGE_BUFFER | texels | Usage::TRANSFER_DST;
        let info = vk::BufferCreateInfo::default().size(BUFFER_BYTES).usage(usage);
        for _ in [Purpose::Zeros, Purpose::Writes] {
            // SAFETY: the create-info is valid on every device, and the memory is the buffer's alone.
            unsafe {
                let created = device.create_buffer(&info, None);
                let buffer = Owned::new(created, "vkCreateBuffer", device, functions.destroy_buffer)?;
                let memory = self.allocate(device.get_buffer_memory_requirements(buffer.handle))?;
                device
                    .bind_buffer_memory(buffer.handle, memory.handle, 0)
                    .map_err(Error::vulkan("vkBindBufferMemory"))?;
                resources.buffers.push(buffer);
                resources.memory.push(memory);
            }
        }
        Ok(resources)
    }

    /// Vulkan lists the memory types with the fewest properties first, and any type serves a resource this small.
    fn allocate(&self, needs: vk::MemoryRequirements) -> Result<Owned<vk::DeviceMemory>> {
        let first_type = needs.memory_type_bits.trailing_zeros();
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(first_type);
        let device = &self.device;
        // SAFETY: the size and the type are the device's own answer.
        unsafe {
            Owned::new(device.allocate_memory(&info, None), "vkAllocateMemory", device, device.fp_v1_0().free_memory)
        }
    }

    /// # Safety
    /// As for `set_up`.
    unsafe fn record_clears(&self, commands: vk::CommandBuffer, resources: &Resources) {
        use vk::{AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
        let whole = |kind: &ImageKind| kind.range(vk::REMAINING_ARRAY_LAYERS);
        let to_general = |(kind, image): &(ImageKind, Owned<vk::Image>)| {
            vk::ImageMemoryBarrier::default()
                .dst_access_mask(Access::TRANSFER_WRITE)
                .old_layout(Layout::UNDEFINED)
                .new_layout(Layout::GENERAL)
                .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .image(image.handle)
                .subresource_range(whole(kind))
        };
        let images: Vec<_> = resources.images.iter().map(to_general).collect();
        let cleared = vk::MemoryBarrier::default()
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE);
        let (device, none) = (&self.device, vk::DependencyFlags::empty());
        // SAFETY: the caller's promise, and each resource can be the target of a transfer.
        unsafe {
            device.cmd_pipeline_barrier(commands, Stage::ALL_COMMANDS, Stage::TRANSFER, none, &[], &[], &images);
            for (kind, image) in &resources.images {
                let ranges = [whole(kind)];
                if kind.purpose == Purpose::Depth {
                    let zero = vk::ClearDepthStencilValue::default();
                    device.cmd_clear_depth_stencil_image(commands, image.handle, Layout::GENERAL, &zero, &ranges);
                } else {
                    let zero = vk::ClearColorValue::default();
                    device.cmd_clear_color_image(commands, image.handle, Layout::GENERAL, &zero, &ranges);
                }
            }
            for buffer in &resources.buffers {
                device.cmd_fill_buffer(commands, buffer.handle, 0, vk::WHOLE_SIZE, 0);
            }
            device.cmd_pipeline_barrier(commands, Stage::TRANSFER, Stage::ALL_COMMANDS, none, &[cleared], &[], &[]);
        }
    }
}
