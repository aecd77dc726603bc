//! `vkCreateInstance` and `vkDestroyInstance`.

use std::ffi::CStr;

use ash::khr::get_physical_device_properties2;
use ash::vk::{self, Handle};

use super::guard;
use super::loader::{dispatch_key, take_link};
use super::registry::Registry;
use super::settings::Settings;

pub(super) static INSTANCES: Registry<InstanceData> = Registry::new();

pub(super) struct InstanceData {
    /// The functions of the next layer.
    pub next: ash::Instance,
    pub next_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    /// These two are under their extensions' names. Asked later, an old loader would give the first layer's.
    pub next_properties2: vk::PFN_vkGetPhysicalDeviceProperties2,
    pub next_tools: Option<vk::PFN_vkGetPhysicalDeviceToolProperties>,
    pub api_version: u32,
    pub settings: Settings,
}

pub(super) unsafe extern "system" fn create(
    info: *const vk::InstanceCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::Instance,
) -> vk::Result {
    // SAFETY: the loader passes a valid create-info with its link in the chain, and `out` holds an instance once the
    // next layer has succeeded.
    let body = || unsafe {
        let next_proc_addr =
            take_link((*info).p_next, vk::StructureType::LOADER_INSTANCE_CREATE_INFO)?.get_instance_proc_addr;
        let create = next_proc_addr(vk::Instance::null(), c"vkCreateInstance".as_ptr())?;
        let settings = Settings::read((*info).p_next);
        let result =
            std::mem::transmute::<unsafe extern "system" fn(), vk::PFN_vkCreateInstance>(create)(info, allocator, out);
        if result == vk::Result::SUCCESS {
            let next = ash::Instance::load(&ash::StaticFn { get_instance_proc_addr: next_proc_addr }, *out);
            let api_version =
                (*info).p_application_info.as_ref().map_or(vk::API_VERSION_1_0, |application| application.api_version);
            let find = |name: &CStr| next_proc_addr(*out, name.as_ptr());
            let next_properties2 = get_physical_device_properties2::InstanceFn::load(|name| {
                find(name).map_or(std::ptr::null(), |it| it as _)
            })
            .get_physical_device_properties2_khr;
            let tools =
                find(c"vkGetPhysicalDeviceToolPropertiesEXT").or_else(|| find(c"vkGetPhysicalDeviceToolProperties"));
            let next_tools =
                std::mem::transmute::<vk::PFN_vkVoidFunction, Option<vk::PFN_vkGetPhysicalDeviceToolProperties>>(tools);
            INSTANCES.insert(
                dispatch_key(*out),
                InstanceData { next, next_proc_addr, next_properties2, next_tools, api_version, settings },
            );
        }
        Some(result)
    };
    guard(None, body).unwrap_or(vk::Result::ERROR_INITIALIZATION_FAILED)
}

pub(super) unsafe extern "system" fn destroy(instance: vk::Instance, allocator: *const vk::AllocationCallbacks<'_>) {
    // SAFETY: the instance is null or alive. Its entry goes first, as its key may be reused at once.
    guard((), || unsafe {
        if let Some(data) = (!instance.is_null()).then(|| INSTANCES.remove(dispatch_key(instance))).flatten() {
            (data.next.fp_v1_0().destroy_instance)(instance, allocator);
        }
    });
}
