//! The negotiation with the loader, and the two proc-addr functions.

use std::ffi::{CStr, c_char};

use ash::vk::{self, Handle};

use super::devices::DEVICES;
use super::instance::{self, INSTANCES, InstanceData};
use super::loader::{INTERFACE_VERSION, NEGOTIATE_INTERFACE_STRUCT, Negotiation, dispatch_key, hook};
use super::{audit, device, extension, guard, physical, samplers};

#[unsafe(export_name = "vkNegotiateLoaderLayerInterfaceVersion")]
unsafe extern "system" fn negotiate(negotiation: *mut Negotiation) -> vk::Result {
    // SAFETY: the loader passes its own struct.
    match unsafe { negotiation.as_mut() } {
        Some(negotiation)
            if negotiation.s_type == NEGOTIATE_INTERFACE_STRUCT && negotiation.version >= INTERFACE_VERSION =>
        {
            negotiation.version = INTERFACE_VERSION;
            negotiation.get_instance_proc_addr = Some(get_instance_proc_addr);
            negotiation.get_device_proc_addr = Some(get_device_proc_addr);
            negotiation.get_physical_device_proc_addr = None;
            vk::Result::SUCCESS
        }
        _ => vk::Result::ERROR_INITIALIZATION_FAILED,
    }
}

unsafe extern "system" fn get_instance_proc_addr(handle: vk::Instance, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name is a C string.
    guard(None, || match unsafe { CStr::from_ptr(name) }.to_bytes() {
        b"vkGetInstanceProcAddr" => hook!(get_instance_proc_addr, vk::PFN_vkGetInstanceProcAddr),
        b"vkGetDeviceProcAddr" => hook!(get_device_proc_addr, vk::PFN_vkGetDeviceProcAddr),
        b"vkCreateInstance" => hook!(instance::create, vk::PFN_vkCreateInstance),
        b"vkDestroyInstance" => hook!(instance::destroy, vk::PFN_vkDestroyInstance),
        b"vkCreateDevice" => hook!(device::create, vk::PFN_vkCreateDevice),
        _ if handle.is_null() => None,
        // SAFETY: the instance is alive.
        _ => unsafe { find_for_instance(INSTANCES.get(dispatch_key(handle))?, CStr::from_ptr(name)) },
    })
}

fn find_for_instance(instance: &InstanceData, name: &CStr) -> vk::PFN_vkVoidFunction {
    use vk::{PFN_vkGetPhysicalDeviceProperties2 as Properties2, PFN_vkGetPhysicalDeviceToolProperties as Tools};
    // SAFETY: the instance is alive.
    let next = unsafe { (instance.next_proc_addr)(instance.next.handle(), name.as_ptr()) };
    match name.to_bytes() {
        b"vkGetPhysicalDeviceToolProperties" | b"vkGetPhysicalDeviceToolPropertiesEXT" => {
            hook!(physical::tool_properties, Tools)
        }
        _ if next.is_none() => None,
        b"vkGetPhysicalDeviceProperties" => hook!(physical::properties, vk::PFN_vkGetPhysicalDeviceProperties),
        b"vkGetPhysicalDeviceProperties2" => hook!(physical::properties2::<true>, Properties2),
        b"vkGetPhysicalDeviceProperties2KHR" => hook!(physical::properties2::<false>, Properties2),
        _ if instance.settings.audit.is_some() && audit::is_of_instance_extension(name) => {
            audit::find_hook(name).or(next)
        }
        _ => next,
    }
}

unsafe extern "system" fn get_device_proc_addr(handle: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    guard(None, || {
        // SAFETY: the device is null or alive, and the name is a C string.
        let (device, text) =
            unsafe { (DEVICES.get((!handle.is_null()).then(|| dispatch_key(handle))?)?, CStr::from_ptr(name)) };
        if text == extension::FUNCTION {
            return device.extension.and(hook!(extension::get_state_api, extension::GetStateApi));
        }
        // SAFETY: the arguments are the caller's own.
        let next = unsafe { (device.next_proc_addr)(handle, name) }?;
        let sampled = device.audit.is_some() || device.samplers.is_some();
        match text.to_bytes() {
            b"vkGetDeviceProcAddr" => hook!(get_device_proc_addr, vk::PFN_vkGetDeviceProcAddr),
            b"vkDestroyDevice" => hook!(device::destroy, vk::PFN_vkDestroyDevice),
            b"vkCreateSampler" if sampled => hook!(samplers::create, vk::PFN_vkCreateSampler),
            b"vkDestroySampler" if sampled => hook!(samplers::destroy, vk::PFN_vkDestroySampler),
            _ => device.audit.as_ref().and_then(|_| audit::find_hook(text)).or(Some(next)),
        }
    })
}
