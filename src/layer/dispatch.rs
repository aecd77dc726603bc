//! The negotiation with the loader, and the two proc-addr functions.

use std::ffi::{CStr, c_char};

use ash::vk::{self, Handle};

use super::device::{self, DEVICES};
use super::instance::{self, INSTANCES};
use super::loader::{INTERFACE_VERSION, NEGOTIATE_INTERFACE_STRUCT, Negotiation, dispatch_key};
use super::{audit, extension, guard, samplers};

/// One of our functions as a proc-addr result, checked against Vulkan's type for it.
macro_rules! hook {
    ($function:expr, $type:ty) => {
        // SAFETY: the caller of a proc-addr function casts the result back to this type.
        Some(unsafe { std::mem::transmute::<$type, unsafe extern "system" fn()>($function) })
    };
}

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
        _ => unsafe { (INSTANCES.get(dispatch_key(handle))?.next_proc_addr)(handle, name) },
    })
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
        let (audited, sampled) = (device.audit.is_some(), device.audit.is_some() || device.shares_samplers);
        match text.to_bytes() {
            b"vkGetDeviceProcAddr" => hook!(get_device_proc_addr, vk::PFN_vkGetDeviceProcAddr),
            b"vkDestroyDevice" => hook!(device::destroy, vk::PFN_vkDestroyDevice),
            b"vkCreateSampler" if sampled => hook!(samplers::create, vk::PFN_vkCreateSampler),
            b"vkDestroySampler" if sampled => hook!(samplers::destroy, vk::PFN_vkDestroySampler),
            b"vkCreateGraphicsPipelines" if audited => {
                hook!(audit::create_pipelines, vk::PFN_vkCreateGraphicsPipelines)
            }
            b"vkDestroyPipeline" if audited => hook!(audit::destroy_pipeline, vk::PFN_vkDestroyPipeline),
            b"vkCreateRenderPass" if audited => hook!(audit::create_render_pass, vk::PFN_vkCreateRenderPass),
            b"vkCreateRenderPass2" | b"vkCreateRenderPass2KHR" if audited => {
                hook!(audit::create_render_pass2, vk::PFN_vkCreateRenderPass2)
            }
            b"vkDestroyRenderPass" if audited => hook!(audit::destroy_render_pass, vk::PFN_vkDestroyRenderPass),
            _ => Some(next),
        }
    })
}
