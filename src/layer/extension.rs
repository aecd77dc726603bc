//! `VK_D3DSTATE_state_objects`: the layer enables d3dstate's features, and hands out the C API as a table.

use std::ffi::{CStr, c_void};

use ash::vk::{self, Handle};

use super::devices::{DeviceData, Enabled, with_device};
use super::instance::InstanceData;
use super::{NAME as LAYER_NAME, loader, log};
use crate::capi::{API, API_VERSION, Api};
use crate::caps::{Node, Requirements, Support, VulkanFeatures, extension_names, feature_struct_size, walk};

const NAME: &CStr = c"VK_D3DSTATE_state_objects";
pub(super) const FUNCTION: &CStr = c"vkGetStateApiD3DSTATE";

pub(super) type GetStateApi = unsafe extern "system" fn(vk::Device, *mut Query) -> vk::Result;

/// `d3dstate_layer_query`.
#[repr(C)]
pub(super) struct Query {
    size: u32,
    version: u32,
    get_instance_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
    instance: vk::Instance,
    physical_device: vk::PhysicalDevice,
    api: *const Api,
    enabled_features: u64,
}

/// The size of a feature struct, or of a struct that often comes before the feature structs in a chain.
fn struct_size(s_type: vk::StructureType) -> Option<usize> {
    match s_type {
        vk::StructureType::LOADER_DEVICE_CREATE_INFO => Some(size_of::<loader::CreateInfo>()),
        vk::StructureType::PHYSICAL_DEVICE_VULKAN_1_1_FEATURES => {
            Some(size_of::<vk::PhysicalDeviceVulkan11Features<'_>>())
        }
        other => feature_struct_size(other),
    }
}

/// Copies the chain up to the first struct of unknown size, because the program's structs may be read-only.
///
/// # Safety
/// The chain is valid.
unsafe fn copy_prefix(chain: &mut *const c_void) -> Vec<Node> {
    let mut copies: Vec<Node> = Vec::new();
    // SAFETY: the chain is valid, and each copy has the size of its original.
    unsafe {
        for (s_type, original, size) in
            walk(*chain).map_while(|(s_type, node)| Some((s_type, node, struct_size(s_type)?)))
        {
            let copy = Node::new(s_type, size, std::ptr::null());
            original.cast::<u8>().copy_to_nonoverlapping(copy.as_ptr().cast(), size);
            match copies.last() {
                Some(last) => (*last.header()).p_next = copy.header(),
                None => *chain = copy.as_ptr(),
            }
            copies.push(copy);
        }
    }
    copies
}

/// Calls `create` with the program's create-info or, if the program enables the extension, with a copy that also
/// enables d3dstate's features.
///
/// # Safety
/// The create-info is valid, and the physical device is of this instance.
pub(super) unsafe fn create_device(
    instance: &InstanceData,
    physical: vk::PhysicalDevice,
    original: &vk::DeviceCreateInfo<'_>,
    create: impl FnOnce(&vk::DeviceCreateInfo<'_>) -> vk::Result,
) -> Result<Option<Enabled>, vk::Result> {
    // SAFETY: the caller's promise. Only our copies of the chain's structs are written to.
    unsafe {
        let names = extension_names(original);
        if !names.contains(&NAME) {
            return create(original).result_with_success(None);
        }
        let support = Support::query(&instance.next, physical, instance.api_version)?;
        if support.api_version < vk::API_VERSION_1_1 {
            log(format_args!("{} needs Vulkan 1.1 in both the instance and the device", NAME.to_string_lossy()));
            return Err(vk::Result::ERROR_EXTENSION_NOT_PRESENT);
        }
        let mut requirements = Requirements::new(&support, VulkanFeatures::empty());
        let others: Vec<_> = names.into_iter().filter(|&name| name != NAME).map(CStr::as_ptr).collect();
        let mut info = original.enabled_extension_names(&others);
        let copies = copy_prefix(&mut info.p_next);
        let all = requirements.add_to_prefix(&mut info, copies.len());
        let missed = requirements.features() - all;
        if !missed.is_empty() {
            log(format_args!("{missed:?} stay off: their structs follow an unknown one in the chain; put those first"));
        }
        let by_program = VulkanFeatures::enabled_by(original) | VulkanFeatures::implied_by(support.api_version);
        create(&info).result_with_success(Some(Enabled { by_program, all }))
    }
}

/// Whether the validation layer is nearer to the program than this one. Validation has then not seen the features that
/// this layer enabled.
///
/// # Safety
/// The query's handles and function are the program's own.
unsafe fn is_below_validation(
    query: &Query,
    get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
) -> Result<bool, vk::Result> {
    // SAFETY: the caller's promise. The loader answers with the active layers, nearest first.
    let layers = unsafe {
        ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, query.instance)
            .enumerate_device_layer_properties(query.physical_device)
    }?;
    let mut above = layers.iter().map(|layer| layer.layer_name_as_c_str()).take_while(|name| *name != Ok(LAYER_NAME));
    Ok(above.any(|name| name == Ok(c"VK_LAYER_KHRONOS_validation")))
}

pub(super) unsafe extern "system" fn get_state_api(device: vk::Device, query: *mut Query) -> vk::Result {
    let refuse = |reason: &str| {
        log(format_args!("vkGetStateApiD3DSTATE: {reason}"));
        vk::Result::ERROR_INITIALIZATION_FAILED
    };
    // SAFETY: the query is null or as large as its first field says, and what it names is the program's own.
    let body = |data: &DeviceData| unsafe {
        if query.is_null() || query.cast::<u32>().read() as usize != size_of::<Query>() {
            return refuse("the query is NULL, or its size is not sizeof(d3dstate_layer_query)");
        }
        let query = &mut *query;
        if query.version != API_VERSION {
            log(format_args!(
                "vkGetStateApiD3DSTATE: version is {:#x}; allowed: {API_VERSION:#x}; rebuild with this layer's headers",
                query.version
            ));
            return vk::Result::ERROR_INCOMPATIBLE_DRIVER;
        }
        let has_handles = !query.instance.is_null() && !query.physical_device.is_null();
        let (Some(enabled), Some(functions), true) = (data.extension, query.get_instance_proc_addr, has_handles) else {
            return refuse("get_instance_proc_addr, instance or physical_device is NULL");
        };
        let usable = match is_below_validation(query, functions) {
            Ok(true) if enabled.by_program != enabled.all => {
                log("validation is above this layer, so only the features that the program enabled itself are used");
                enabled.by_program
            }
            Ok(_) => enabled.all,
            Err(result) => return result,
        };
        (query.api, query.enabled_features) = (&raw const API, usable.to_words().0);
        vk::Result::SUCCESS
    };
    // SAFETY: the device is alive.
    unsafe { with_device(device, vk::Result::ERROR_UNKNOWN, body) }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::*;

    #[test]
    fn the_query_is_that_of_the_header() {
        macro_rules! offsets {
            ($($field:ident),*) => {
                [$(format!("offsetof(d3dstate_layer_query, {}) == {}", stringify!($field), offset_of!(Query, $field))),*]
            };
        }
        let fields = offsets!(size, version, get_instance_proc_addr, instance, physical_device, api, enabled_features);
        let size = format!("sizeof(d3dstate_layer_query) == {}", size_of::<Query>());
        crate::capi::assert_in_c("#include <d3dstate_layer.h>", fields.into_iter().chain([size]));
    }
}
