//! A host that owns its Vulkan device, has d3dstate adopt it, and draws with two sets of states and constants.

use std::error::Error;
use std::io::Cursor;

use d3dstate::ash::{self, vk};
use d3dstate::d3d::*;
use d3dstate::{
    Adapter, Attachment, Attachments, ConstantBuffer, Device, DeviceOptions, PipelineBase, RegisterRange, ShaderDesc,
    VulkanFeatures,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;
const SIZE: vk::Extent2D = vk::Extent2D { width: 2, height: 1 };
/// Red and green, 256 bytes apart, which suits every device's alignment.
const CONSTANTS: [[[f32; 4]; 16]; 2] = [[[1.0, 0.0, 0.0, 1.0]; 16], [[0.0, 1.0, 0.0, 1.0]; 16]];

fn main() -> Result<()> {
    // SAFETY: the create-infos are valid, and everything is destroyed after its last use.
    unsafe {
        let entry = ash::Entry::load()?;
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let instance =
            entry.create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)?;
        let physical = *instance.enumerate_physical_devices()?.first().ok_or("no Vulkan device")?;

        // d3dstate adds what it wants to the host's own create-info, and then adopts the device.
        let adapter = Adapter::from_raw_with_version(&instance, physical, vk::API_VERSION_1_3)?;
        let mut requirements = adapter.requirements(VulkanFeatures::empty())?.with_slots();
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let mut info = vk::DeviceCreateInfo::default().queue_create_infos(&queues);
        let enabled = requirements.add_to(&mut info);
        let vk = instance.create_device(physical, &info, None)?;
        let functions = instance.fp_v1_0().get_device_proc_addr;
        let device = Device::adopt(&adapter, vk.handle(), functions, enabled, &DeviceOptions::default())?;

        let memory_types = instance.get_physical_device_memory_properties(physical).memory_types;
        let pixels = render(&device, &memory_types)?;
        device.complete_submission(1);
        println!("left {:?}, right {:?}", pixels[0], pixels[1]);
        assert_eq!(pixels, [[255, 0, 0, 255], [255, 255, 0, 255]]);

        drop(device);
        vk.destroy_device(None);
        instance.destroy_instance(None);
    }
    Ok(())
}

/// Red with the default states, and then green added inside a scissor rectangle.
///
/// # Safety
/// The command buffer is recording inside a pass on the target, and the buffer holds `CONSTANTS`.
unsafe fn draw(device: &Device, constants: vk::Buffer, commands: vk::CommandBuffer) -> Result<()> {
    let vertex = ash::util::read_spv(&mut Cursor::new(include_bytes!("../shaders/example/cover.vert.spv")))?;
    let fragment = ash::util::read_spv(&mut Cursor::new(include_bytes!("../shaders/example/color.frag.spv")))?;
    let mut context = device.create_context();
    // The shaders have b0 at binding 0. They would have t0 at 100, s0 at 300 and u0 at 400.
    let registers = RegisterRange::shifted(0, 100, 300, 400);
    for (stage, code) in [(vk::ShaderStageFlags::VERTEX, &vertex), (vk::ShaderStageFlags::FRAGMENT, &fragment)] {
        let desc = ShaderDesc::with_registers(stage, code, &registers);
        // SAFETY: the shader is valid.
        let shader = unsafe { device.create_shader(&desc, &PipelineBase::default()) }?;
        context.set_shader(stage, Some(&shader))?;
    }

    context.begin(commands, 1)?;
    let mut attachments = Attachments::new(Some(Attachment::new(DxgiFormat::R8G8B8A8_UNORM, FORMAT)), None);
    attachments.render_area = Some(SIZE.into());
    context.begin_pass(&attachments)?;
    context.set_topology(Topology::TRIANGLELIST)?;
    context.set_viewports(&[Viewport::sized(2.0, 1.0)])?;
    context.set_scissor_rects(&[Rect { left: 1, top: 0, right: 2, bottom: 1 }])?;

    let scissored = RasterizerDesc { scissor_enable: Bool::TRUE, ..Default::default() };
    let additive = RenderTargetBlendDesc { blend_enable: Bool::TRUE, dest_blend: Blend::ONE, ..Default::default() };
    for (rasterizer, blend, offset) in
        [(RasterizerDesc::default(), BlendDesc::default(), 0), (scissored, additive.into(), 256)]
    {
        context.set_rasterizer_state(Some(&device.create_rasterizer_state(&rasterizer)?))?;
        context.set_blend_state(Some(&device.create_blend_state(&blend)?), None, u32::MAX)?;
        // SAFETY: the caller's promise.
        unsafe {
            context.set_constant_buffers(
                vk::ShaderStageFlags::FRAGMENT,
                0,
                &[ConstantBuffer::new(constants, offset, 16)],
            )?;
            context.prepare_draw()?;
            device.vk_device().cmd_draw(commands, 3, 1, 0, 0);
        }
    }
    // The pipelines outlive the shaders and the context until submission 1 has completed.
    Ok(())
}

/// The host's own work: runs one pass on a target of two pixels, and reads them back.
///
/// # Safety
/// The device has dynamic rendering, and a graphics queue in family 0.
unsafe fn render(device: &Device, memory_types: &[vk::MemoryType]) -> Result<[[u8; 4]; 2]> {
    use vk::{
        AccessFlags as Access, ImageLayout as Layout, MemoryPropertyFlags as Memory, PipelineStageFlags as Stage,
    };
    let vk = device.vk_device();
    // SAFETY: the create-infos are valid, and everything is destroyed after the wait.
    unsafe {
        let allocate = |needs: vk::MemoryRequirements, flags| {
            let fits = |&index: &u32| {
                needs.memory_type_bits >> index & 1 != 0 && memory_types[index as usize].property_flags.contains(flags)
            };
            let index = (0..32).find(fits).ok_or(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)?;
            vk.allocate_memory(
                &vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index),
                None,
            )
        };
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(FORMAT).extent(SIZE.into());
        let info = info.mip_levels(1).array_layers(1).samples(vk::SampleCountFlags::TYPE_1);
        let image = vk.create_image(
            &info.usage(vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC),
            None,
        )?;
        let image_memory = allocate(vk.get_image_memory_requirements(image), Memory::empty())?;
        vk.bind_image_memory(image, image_memory, 0)?;
        let range =
            vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).level_count(1).layer_count(1);
        let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D).format(FORMAT);
        let view = vk.create_image_view(&info.subresource_range(range), None)?;
        // One buffer holds the constants, and afterwards the pixels.
        let usage = vk::BufferUsageFlags::UNIFORM_BUFFER | vk::BufferUsageFlags::TRANSFER_DST;
        let buffer = vk.create_buffer(&vk::BufferCreateInfo::default().size(512).usage(usage), None)?;
        let buffer_memory =
            allocate(vk.get_buffer_memory_requirements(buffer), Memory::HOST_VISIBLE | Memory::HOST_COHERENT)?;
        vk.bind_buffer_memory(buffer, buffer_memory, 0)?;
        let mapped = vk.map_memory(buffer_memory, 0, vk::WHOLE_SIZE, Default::default())?;
        mapped.cast::<[[[f32; 4]; 16]; 2]>().write(CONSTANTS);
        let pool = vk.create_command_pool(&Default::default(), None)?;
        let commands = vk.allocate_command_buffers(
            &vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1),
        )?[0];

        let (written, used) = (Access::MEMORY_WRITE, Access::MEMORY_READ | Access::MEMORY_WRITE);
        let transition = |from, to| {
            let barrier = vk::ImageMemoryBarrier::default().src_access_mask(written).dst_access_mask(used).image(image);
            let barriers = [barrier.subresource_range(range).old_layout(from).new_layout(to)];
            vk.cmd_pipeline_barrier(
                commands,
                Stage::ALL_COMMANDS,
                Stage::ALL_COMMANDS,
                Default::default(),
                &[],
                &[],
                &barriers,
            );
        };
        vk.begin_command_buffer(commands, &Default::default())?;
        device.record_slot_setup(commands)?;
        transition(Layout::UNDEFINED, Layout::COLOR_ATTACHMENT_OPTIMAL);
        let target =
            vk::RenderingAttachmentInfo::default().image_view(view).image_layout(Layout::COLOR_ATTACHMENT_OPTIMAL);
        let targets = [target.load_op(vk::AttachmentLoadOp::CLEAR)];
        vk.cmd_begin_rendering(
            commands,
            &vk::RenderingInfo::default().render_area(SIZE.into()).layer_count(1).color_attachments(&targets),
        );
        draw(device, buffer, commands)?;
        vk.cmd_end_rendering(commands);
        transition(Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::TRANSFER_SRC_OPTIMAL);
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let regions = [vk::BufferImageCopy::default().image_subresource(layers).image_extent(SIZE.into())];
        vk.cmd_copy_image_to_buffer(commands, image, Layout::TRANSFER_SRC_OPTIMAL, buffer, &regions);
        let to_host = [vk::MemoryBarrier::default().src_access_mask(written).dst_access_mask(Access::HOST_READ)];
        vk.cmd_pipeline_barrier(commands, Stage::TRANSFER, Stage::HOST, Default::default(), &to_host, &[], &[]);
        vk.end_command_buffer(commands)?;
        vk.queue_submit(
            vk.get_device_queue(0, 0),
            &[vk::SubmitInfo::default().command_buffers(&[commands])],
            vk::Fence::null(),
        )?;
        vk.device_wait_idle()?;
        let pixels = mapped.cast::<[[u8; 4]; 2]>().read();

        vk.destroy_command_pool(pool, None);
        vk.destroy_buffer(buffer, None);
        vk.destroy_image_view(view, None);
        vk.destroy_image(image, None);
        [image_memory, buffer_memory].into_iter().for_each(|memory| vk.free_memory(memory, None));
        Ok(pixels)
    }
}
