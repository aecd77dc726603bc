//! `vkCreateDevice` and `vkDestroyDevice`.

use std::ffi::{CStr, c_void};

use ash::vk::{self, Handle};

use super::devices::{DEVICES, DeviceData};
use super::instance::INSTANCES;
use super::loader::{cast, dispatch_key, take_link};
use super::shared_samplers::{Limits, SharedSamplers};
use super::{audit, extension, guard};
use crate::caps::find_in_chain;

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
        let next_proc_addr = link.get_device_proc_addr?;
        let create = (link.get_instance_proc_addr)(instance.next.handle(), c"vkCreateDevice".as_ptr());
        let create: vk::PFN_vkCreateDevice = cast(create)?;
        let created =
            extension::create_device(instance, physical, &*info, |info| create(physical, info, allocator, out));
        let Ok(extension) = created else { return created.err() };

        let find = |name: &CStr| next_proc_addr(*out, name.as_ptr());
        let next = ash::Device::load_with(|name| find(name).map_or(std::ptr::null(), |f| f as *const c_void), *out);
        let settings = &instance.settings;
        let key = dispatch_key(*out);
        let unshared = if settings.share_samplers {
            has_private_data((*info).p_next)
                .then_some("the program enables privateData, which needs a handle for each sampler")
        } else {
            Some("the setting share_samplers is off, as under `d3dstate run --validate`")
        };
        let driver = instance.next.get_physical_device_properties(physical).limits.max_sampler_allocation_count;
        let limits = Limits {
            // The library holds the cap itself, and has more samplers than objects while released ones are in flight.
            cap: if extension.is_some() { u32::MAX } else { settings.sampler_cap() },
            driver: if settings.audit.is_some() { u32::MAX } else { driver },
        };
        let samplers = unshared.is_none().then(|| SharedSamplers::new(&next, limits));
        // A panic in the audit must not cost the program its device.
        let audit = guard(None, || audit::start(instance, physical, &*info, unshared, key, &find));
        DEVICES.insert(key, DeviceData { samplers, audit, extension, next_proc_addr, next });
        Some(vk::Result::SUCCESS)
    };
    guard(None, body).unwrap_or(vk::Result::ERROR_INITIALIZATION_FAILED)
}

pub(super) unsafe extern "system" fn destroy(device: vk::Device, allocator: *const vk::AllocationCallbacks<'_>) {
    // SAFETY: the device is null or alive. The entry is removed first, as another device may get the same key at once.
    guard((), || unsafe {
        if let Some(data) = (!device.is_null()).then(|| DEVICES.remove(dispatch_key(device))).flatten() {
            if let Some(audit) = &data.audit {
                guard((), || audit::finish(audit, dispatch_key(device)));
            }
            (data.next.fp_v1_0().destroy_device)(device, allocator);
        }
    });
}
