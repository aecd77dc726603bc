//! Textures and views that are made from the backings of DXGI's formats.

mod creation;
mod texels;

use d3dstate::ash::vk;
use d3dstate::{ImageBacking, ViewBacking};

use crate::support::Gpu;

/// What an image has beyond its backing.
#[derive(Clone, Copy, Debug)]
struct Shape {
    kind: vk::ImageViewType,
    levels: u32,
    samples: u32,
}

const PLAIN: Shape = Shape { kind: vk::ImageViewType::TYPE_2D, levels: 1, samples: 1 };
/// One block of the BC formats.
const IMAGE_SIDE: u32 = 4;

impl Shape {
    fn layers(self) -> u32 {
        if self.kind == vk::ImageViewType::CUBE { 6 } else { 1 }
    }

    fn range(self, aspect_mask: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
        let (level_count, layer_count) = (self.levels, self.layers());
        vk::ImageSubresourceRange { aspect_mask, level_count, layer_count, ..Default::default() }
    }
}

/// An image with memory, made only from what the backing says. It goes with the device.
fn create_image(gpu: &Gpu, backing: &ImageBacking, shape: Shape) -> vk::Image {
    let plain = vk::ImageCreateFlags::empty();
    let (kind, flags, height, depth) = match shape.kind {
        vk::ImageViewType::TYPE_1D => (vk::ImageType::TYPE_1D, plain, 1, 1),
        vk::ImageViewType::TYPE_3D => (vk::ImageType::TYPE_3D, plain, IMAGE_SIDE, IMAGE_SIDE),
        vk::ImageViewType::CUBE => (vk::ImageType::TYPE_2D, vk::ImageCreateFlags::CUBE_COMPATIBLE, IMAGE_SIDE, 1),
        _ => (vk::ImageType::TYPE_2D, plain, IMAGE_SIDE, 1),
    };
    let mut list = vk::ImageFormatListCreateInfo::default().view_formats(backing.view_formats());
    let mut info = vk::ImageCreateInfo::default()
        .flags(backing.flags | flags)
        .image_type(kind)
        .format(backing.vk_format)
        .extent(vk::Extent3D { width: IMAGE_SIDE, height, depth })
        .mip_levels(shape.levels)
        .array_layers(shape.layers())
        .samples(vk::SampleCountFlags::from_raw(shape.samples))
        .usage(backing.usage);
    if gpu.adapter().api_version() >= vk::API_VERSION_1_2 {
        info = info.push_next(&mut list);
    }
    // SAFETY: the library promises that the create-info is valid, which the validation layer checks.
    unsafe {
        let image = gpu.vk.create_image(&info, None).unwrap();
        let memory = gpu.allocate(gpu.vk.get_image_memory_requirements(image), Default::default());
        gpu.vk.bind_image_memory(image, memory, 0).unwrap();
        gpu.on_drop(move |vk| vk.destroy_image(image, None));
        image
    }
}

/// A view of a whole image. It goes with the device.
fn create_view(gpu: &Gpu, image: vk::Image, backing: &ViewBacking, shape: Shape) -> vk::ImageView {
    let mut usage = vk::ImageViewUsageCreateInfo::default().usage(backing.usage);
    let info = vk::ImageViewCreateInfo::default()
        .image(image)
        .view_type(shape.kind)
        .format(backing.vk_format)
        .components(backing.components)
        .subresource_range(shape.range(backing.aspects))
        .push_next(&mut usage);
    // SAFETY: as for the image.
    unsafe {
        let view = gpu.vk.create_image_view(&info, None).unwrap();
        gpu.on_drop(move |vk| vk.destroy_image_view(view, None));
        view
    }
}
