//! `vkCreateInstance` and `vkDestroyInstance`.

use std::ffi::CStr;

use ash::vk::{self, Handle};

use super::guard;
use super::loader::{cast, dispatch_key, take_link};
use super::registry::Registry;
use super::settings::Settings;

pub(super) static INSTANCES: Registry<InstanceData> = Registry::new();

pub(super) struct InstanceData {
    /// The functions of the next layer.
    pub next: ash::Instance,
    pub next_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    /// These two functions are looked up by their extensions' names when the instance is created. Asked later, an old
    /// loader would give the first layer's functions, and a call would come back to this layer.
    pub next_properties2: Option<vk::PFN_vkGetPhysicalDeviceProperties2>,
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
        let link = take_link((*info).p_next, vk::StructureType::LOADER_INSTANCE_CREATE_INFO)?;
        let next_proc_addr = link.get_instance_proc_addr;
        let create: vk::PFN_vkCreateInstance =
            cast(next_proc_addr(vk::Instance::null(), c"vkCreateInstance".as_ptr()))?;
        let settings = Settings::read((*info).p_next);
        let result = create(info, allocator, out);
        if result != vk::Result::SUCCESS {
            return Some(result);
        }

        let find = |name: &CStr| next_proc_addr(*out, name.as_ptr());
        let tools =
            find(c"vkGetPhysicalDeviceToolPropertiesEXT").or_else(|| find(c"vkGetPhysicalDeviceToolProperties"));
        let data = InstanceData {
            next: ash::Instance::load(&ash::StaticFn { get_instance_proc_addr: next_proc_addr }, *out),
            next_proc_addr,
            next_properties2: cast(find(c"vkGetPhysicalDeviceProperties2KHR")),
            next_tools: cast(tools),
            api_version: (*info).p_application_info.as_ref().map_or(vk::API_VERSION_1_0, |it| it.api_version),
            settings,
        };
        INSTANCES.insert(dispatch_key(*out), data);
        Some(result)
    };
    guard(None, body).unwrap_or(vk::Result::ERROR_INITIALIZATION_FAILED)
}

pub(super) unsafe extern "system" fn destroy(instance: vk::Instance, allocator: *const vk::AllocationCallbacks<'_>) {
    // SAFETY: the instance is null or alive. The entry is removed first, as another instance may get the same key at
    // once.
    guard((), || unsafe {
        if let Some(data) = (!instance.is_null()).then(|| INSTANCES.remove(dispatch_key(instance))).flatten() {
            (data.next.fp_v1_0().destroy_instance)(instance, allocator);
        }
    });
}
