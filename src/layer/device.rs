//! `vkCreateDevice` and `vkDestroyDevice`.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex};

use ash::vk::{self, Handle};

use super::audit::Audit;
use super::extension::{self, Enabled};
use super::guard;
use super::instance::INSTANCES;
use super::loader::{dispatch_key, take_link};
use super::registry::Registry;
use super::samplers::Samplers;
use crate::caps::find_in_chain;

pub(super) static DEVICES: Registry<DeviceData> = Registry::new();

pub(super) struct DeviceData {
    pub samplers: Mutex<Samplers>,
    /// False with `privateData`, under which every sampler needs a handle of its own.
    pub shares_samplers: bool,
    pub audit: Option<Arc<Audit>>,
    pub extension: Option<Enabled>,
    pub next_proc_addr: vk::PFN_vkGetDeviceProcAddr,
    /// The functions of the next layer.
    pub next: ash::Device,
}

/// Runs the body of a device-level entry point.
///
/// # Safety
/// The device is alive.
#[inline(always)]
pub(super) unsafe fn with_device<T: Copy>(device: vk::Device, failed: T, body: impl FnOnce(&DeviceData) -> T) -> T {
    // SAFETY: the caller's promise.
    guard(failed, || unsafe { DEVICES.get(dispatch_key(device)) }.map_or(failed, body))
}

/// # Safety
/// The chain is valid.
unsafe fn has_private_data(chain: *const c_void) -> bool {
    // SAFETY: the caller's promise.
    unsafe {
        find_in_chain::<vk::PhysicalDeviceVulkan13Features<'_>>(chain)
            .is_some_and(|features| features.private_data != vk::FALSE)
            || find_in_chain::<vk::PhysicalDevicePrivateDataFeatures<'_>>(chain)
                .is_some_and(|features| features.private_data != vk::FALSE)
    }
}

pub(super) unsafe extern "system" fn create(
    physical: vk::PhysicalDevice,
    info: *const vk::DeviceCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::Device,
) -> vk::Result {
    // SAFETY: the loader passes a valid create-info with its link in the chain, and `out` holds a device once the
    // next layer has succeeded.
    let body = || unsafe {
        let instance = INSTANCES.get(dispatch_key(physical))?;
        let link = take_link((*info).p_next, vk::StructureType::LOADER_DEVICE_CREATE_INFO)?;
        let (next_proc_addr, create) = (
            link.get_device_proc_addr?,
            (link.get_instance_proc_addr)(instance.next.handle(), c"vkCreateDevice".as_ptr())?,
        );
        let create = std::mem::transmute::<unsafe extern "system" fn(), vk::PFN_vkCreateDevice>(create);
        let extension =
            match extension::create_device(instance, physical, &*info, |info| create(physical, info, allocator, out)) {
                Ok(extension) => extension,
                Err(result) => return Some(result),
            };
        let find = |name: &CStr| next_proc_addr(*out, name.as_ptr());
        // A device before Vulkan 1.2 has this function only under its extension's name.
        let alias = |name: &CStr| (name == c"vkCreateRenderPass2").then(|| find(c"vkCreateRenderPass2KHR")).flatten();
        let next = ash::Device::load_with(
            |name| find(name).or_else(|| alias(name)).map_or(std::ptr::null(), |f| f as *const c_void),
            *out,
        );
        let properties = instance.next.get_physical_device_properties(physical);
        DEVICES.insert(
            dispatch_key(*out),
            DeviceData {
                samplers: Mutex::new(Samplers::new(
                    &next,
                    properties.limits.max_sampler_allocation_count,
                    // The library holds the cap itself, and has more samplers than objects while released ones are in flight.
                    instance.settings.unlimited_samplers || extension.is_some(),
                )),
                shares_samplers: !has_private_data((*info).p_next),
                audit: Audit::start(&instance.settings, properties.device_name_as_c_str().unwrap_or_default()),
                extension,
                next_proc_addr,
                next,
            },
        );
        Some(vk::Result::SUCCESS)
    };
    guard(None, body).unwrap_or(vk::Result::ERROR_INITIALIZATION_FAILED)
}

pub(super) unsafe extern "system" fn destroy(device: vk::Device, allocator: *const vk::AllocationCallbacks<'_>) {
    // SAFETY: the device is null or alive. Its entry goes first, as its key may be reused at once.
    guard((), || unsafe {
        if let Some(data) = (!device.is_null()).then(|| DEVICES.remove(dispatch_key(device))).flatten() {
            let destroy = data.next.fp_v1_0().destroy_device;
            if let Some(audit) = &data.audit {
                audit.finish();
            }
            // This destroys the shared samplers that the program has leaked.
            drop(data);
            destroy(device, allocator);
        }
    });
}
