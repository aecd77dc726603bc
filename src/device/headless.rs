//! Creates a Vulkan instance and device for a caller that has none, such as a test or a tool.

use std::sync::Arc;

use ash::khr;
use ash::vk::{self, Handle};

use super::{Adapter, Adapters, Device, DeviceOptions, Shared};
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::owned::has_lost_its_threads;

pub(super) struct OwnedInstance {
    instance: ash::Instance,
    _loader: ash::Entry,
}

impl Drop for OwnedInstance {
    fn drop(&mut self) {
        if has_lost_its_threads() {
            return;
        }
        // SAFETY: each adapter and device holds the instance, so all are gone (VUID-vkDestroyInstance-instance-00629).
        unsafe { self.instance.destroy_instance(None) };
    }
}

pub(super) struct OwnedDevice {
    device: ash::Device,
    pub queue: vk::Queue,
    pub family: u32,
}

impl Drop for OwnedDevice {
    fn drop(&mut self) {
        if has_lost_its_threads() {
            return;
        }
        // SAFETY: `Shared` has waited for its submissions and destroyed its objects. `headless_on` asks that of the
        // host too.
        unsafe { self.device.destroy_device(None) };
    }
}

fn no_driver() -> Error {
    Error::NoDevice("no Vulkan driver was found: install your GPU's, or Mesa's (Debian: mesa-vulkan-drivers)".into())
}

impl Adapters {
    /// Loads Vulkan and lists its adapters. Adapters with Vulkan 1.3 come first, and then those with 1.1. Within each
    /// group the order is discrete, integrated, virtual and CPU.
    pub fn open() -> Result<Self> {
        // SAFETY: this loads the system's Vulkan loader, whose initialisation is sound.
        let loader = unsafe { ash::Entry::load() }.map_err(|error| {
            Error::NoDevice(format!("the Vulkan loader is missing ({error}): install it (Debian: libvulkan1)"))
        })?;
        // SAFETY: the query takes no handle, and the loader is loaded.
        let offered = unsafe { loader.enumerate_instance_extension_properties(None) }.unwrap_or_default();
        // SAFETY: the query takes no handle, and ash checks that the loader has the function.
        let loaded = unsafe { loader.try_enumerate_instance_version() }.ok().flatten();
        let version = loaded.unwrap_or(vk::API_VERSION_1_0).min(vk::API_VERSION_1_3);
        let application = vk::ApplicationInfo::default().engine_name(c"d3dstate").api_version(version);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        let portability = [khr::portability_enumeration::NAME.as_ptr()];
        if offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(khr::portability_enumeration::NAME))
        {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR).enabled_extension_names(&portability);
        }
        // SAFETY: the create-info is valid.
        let instance = unsafe { loader.create_instance(&info, None) }.map_err(|result| match result {
            vk::Result::ERROR_INCOMPATIBLE_DRIVER => no_driver(),
            result => Error::Vulkan { call: "vkCreateInstance", result },
        })?;
        let owner = Arc::new(OwnedInstance { instance, _loader: loader });
        // SAFETY: the instance is alive.
        let devices = match unsafe { owner.instance.enumerate_physical_devices() } {
            Ok(devices) if !devices.is_empty() => devices,
            Ok(_) | Err(vk::Result::ERROR_INITIALIZATION_FAILED) => return Err(no_driver()),
            Err(result) => return Err(Error::Vulkan { call: "vkEnumeratePhysicalDevices", result }),
        };
        // SAFETY: the instance is for this version, and each adapter keeps it alive.
        let open = |device| unsafe { Adapter::new(&owner.instance, device, version, Some(owner.clone())) };
        let mut adapters = devices.into_iter().map(open).collect::<Result<Vec<_>>>()?;
        adapters.sort_by_key(|adapter| {
            use vk::PhysicalDeviceType as Type;
            let kinds = [Type::DISCRETE_GPU, Type::INTEGRATED_GPU, Type::VIRTUAL_GPU, Type::CPU];
            let rank = kinds.iter().position(|&kind| kind == adapter.properties().device_type);
            (adapter.check_version().is_err(), adapter.api_version() < vk::API_VERSION_1_3, rank.unwrap_or(kinds.len()))
        });
        Ok(Self::new(adapters))
    }
}

impl Device {
    /// Creates a `VkDevice` on the first adapter of [`Adapters::open`], with the default options.
    pub fn headless() -> Result<Self> {
        Self::headless_on(Adapters::open()?.first().ok_or_else(no_driver)?, &DeviceOptions::default())
    }

    /// Creates a `VkDevice` with one graphics queue. Besides d3dstate's requirements with slots, the device enables every
    /// Vulkan 1.0 feature of the adapter, and `synchronization2` on Vulkan 1.3.
    ///
    /// The `VkDevice` is destroyed with the last handle, so the host has to destroy its own Vulkan objects before then.
    pub fn headless_on(adapter: &Adapter, options: &DeviceOptions) -> Result<Self> {
        let cache = options.pipeline_cache;
        InvalidField::unless(cache.is_null(), "pipeline_cache", cache, "null for a device that does not exist yet")?;
        let mut requirements = adapter.requirements(options.disabled_features)?.with_slots();
        let instance = adapter.vk_instance();
        let physical = adapter.vk_physical_device();
        let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
        let mut core = vk::PhysicalDeviceFeatures2::default();
        if adapter.is_portability_subset() {
            core = core.push_next(&mut subset);
        }
        // SAFETY: the handles are valid, and the device has Vulkan 1.1 and knows each struct.
        let families = unsafe {
            instance.get_physical_device_features2(physical, &mut core);
            instance.get_physical_device_queue_family_properties(physical)
        };
        let family = families.iter().position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS));
        let no_graphics = || Error::NoDevice(format!("{} has no graphics queue: use another adapter", adapter.name()));
        let family = family.ok_or_else(no_graphics)? as u32;

        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
        let mut vulkan12 = vk::PhysicalDeviceVulkan12Features::default();
        let mut vulkan13 = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true);
        let mut info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).push_next(&mut core);
        if adapter.api_version() >= vk::API_VERSION_1_2 {
            info = info.push_next(&mut vulkan12);
        }
        if adapter.api_version() >= vk::API_VERSION_1_3 {
            info = info.push_next(&mut vulkan13);
        }
        // SAFETY: the create-info is valid and its chain is ours. The device goes with `owned`, which `shared` drops
        // after its Vulkan objects.
        unsafe {
            let enabled = requirements.add_to(&mut info);
            let device = instance.create_device(physical, &info, None).map_err(Error::vulkan("vkCreateDevice"))?;
            let owned = OwnedDevice { queue: device.get_device_queue(family, 0), family, device };
            let get_device_proc_addr = instance.fp_v1_0().get_device_proc_addr;
            let mut shared = Shared::new(adapter, owned.device.handle(), get_device_proc_addr, enabled, options)?;
            shared.owned = Some(owned);
            Ok(Self(Arc::new(shared)))
        }
    }
}
