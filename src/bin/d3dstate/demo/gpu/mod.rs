//! The demo as a d3dstate host: it owns the Vulkan device, the resources, the shaders and the submissions.

mod budget;
mod frame;
mod pass;
mod programs;
mod renderer;
mod resources;
mod surface;
mod swapchain;
mod wall;

pub use renderer::Renderer;
pub use surface::surface_handles;
pub use swapchain::Swapchain;

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use anyhow::{Context, Result};
use d3dstate::ash::{self, khr, vk};
use d3dstate::{Adapter, Device, DeviceOptions, VulkanFeatures};
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use winit::raw_window_handle::RawDisplayHandle;

use crate::adapter::Choice;

/// The Vulkan instance and device. Everything that is created on them holds an `Rc<Gpu>`.
pub struct Gpu {
    entry: ash::Entry,
    instance: ash::Instance,
    adapter: Adapter,
    vk: ash::Device,
    enabled: VulkanFeatures,
    queue: vk::Queue,
    family: u32,
    allocator: ManuallyDrop<RefCell<Allocator>>,
}

impl Gpu {
    pub fn open(choice: &Choice, display: Option<RawDisplayHandle>) -> Result<Rc<Self>> {
        let (listed, ordinal) = choice.open()?;
        let chosen = &listed[ordinal];
        let mut requirements = chosen.requirements(VulkanFeatures::empty())?.with_slots();
        let version = chosen.api_version();
        let application = vk::ApplicationInfo::default().application_name(c"d3dstate demo").api_version(version);
        let mut extensions =
            display.map(ash_window::enumerate_required_extensions).transpose()?.unwrap_or_default().to_vec();
        let device_extensions = Vec::from_iter(display.map(|_| khr::swapchain::NAME.as_ptr()));
        // SAFETY: the create-infos are valid, and `drop` destroys what is created here.
        unsafe {
            let offered = chosen.vk_instance().enumerate_device_extension_properties(chosen.vk_physical_device())?;
            let mut flags = vk::InstanceCreateFlags::empty();
            if offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(khr::portability_subset::NAME))
            {
                flags = vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
                extensions.push(khr::portability_enumeration::NAME.as_ptr());
            }
            let entry = ash::Entry::load()?;
            let info = vk::InstanceCreateInfo::default()
                .flags(flags)
                .application_info(&application)
                .enabled_extension_names(&extensions);
            let instance = entry
                .create_instance(&info, None)
                .context("Vulkan cannot draw to this display: use --screenshot FILE.png")?;

            // The list came from another instance, whose handles are its own.
            let identity = |instance: &ash::Instance, device| {
                let mut ids = vk::PhysicalDeviceIDProperties::default();
                let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut ids);
                instance.get_physical_device_properties2(device, &mut properties);
                (ids.device_uuid, ids.driver_uuid)
            };
            let wanted = identity(chosen.vk_instance(), chosen.vk_physical_device());
            let devices = instance.enumerate_physical_devices()?;
            let physical = devices.into_iter().find(|&device| identity(&instance, device) == wanted);
            let physical = physical.context("the adapter has gone: run the demo again")?;
            let families = instance.get_physical_device_queue_family_properties(physical);
            let family = families.iter().position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS));
            let family = family.context("the adapter has no graphics queue: choose another with --adapter")? as u32;

            let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
            let mut info =
                vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&device_extensions);
            let enabled = requirements.add_to(&mut info);
            let vk = instance.create_device(physical, &info, None).context("vkCreateDevice")?;
            let allocator = Allocator::new(&AllocatorCreateDesc {
                instance: instance.clone(),
                device: vk.clone(),
                physical_device: physical,
                debug_settings: Default::default(),
                buffer_device_address: false,
                allocation_sizes: gpu_allocator::AllocationSizes::new(32 << 20, 32 << 20),
            })?;
            let allocator = ManuallyDrop::new(allocator.into());
            let adapter = Adapter::from_raw_with_version(&instance, physical, version)?;
            let queue = vk.get_device_queue(family, 0);
            Ok(Rc::new(Self { entry, instance, adapter, vk, enabled, queue, family, allocator }))
        }
    }

    /// # Safety
    /// The result, and all that it creates, is dropped before `self`.
    unsafe fn adopt(&self, budget: budget::Budget) -> Result<Device> {
        let mut options = DeviceOptions::default();
        options.max_samplers = budget.samplers;
        options.max_custom_border_samplers = budget.custom_borders;
        let functions = self.instance.fp_v1_0().get_device_proc_addr;
        // SAFETY: the caller's promise; the demo has one thread.
        Ok(unsafe { Device::adopt(&self.adapter, self.vk.handle(), functions, self.enabled, &options) }?)
    }

    /// A lost device is idle too, and the next submission reports it.
    fn wait_idle(&self) {
        // SAFETY: the demo has one thread.
        let _ = unsafe { self.vk.device_wait_idle() };
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: all that was created on the device held it alive, and so is gone.
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            self.vk.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}

/// A Vulkan object that is destroyed on drop. The owner must wait until the GPU is done with the object.
struct Owned<T: Copy> {
    handle: T,
    destroy: unsafe fn(&ash::Device, T, Option<&vk::AllocationCallbacks<'_>>),
    gpu: Rc<Gpu>,
}

impl<T: Copy> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: `own!` pairs the handle with its function.
        unsafe { (self.destroy)(&self.gpu.vk, self.handle, None) };
    }
}

/// Creates an `Owned` object. The macro calls Vulkan, so it belongs in an `unsafe` block.
macro_rules! own {
    ($gpu:expr, $create:ident, $destroy:ident, $info:expr) => {
        $gpu.vk.$create(&$info, None).map(|handle| $crate::demo::gpu::Owned {
            handle,
            destroy: d3dstate::ash::Device::$destroy,
            gpu: $gpu.clone(),
        })
    };
}
use own;
