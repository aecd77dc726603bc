//! What the layer needs of `vk_layer.h`, which ash lacks.

use std::ffi::c_void;

use ash::vk;

use crate::caps::walk;

pub(super) const NEGOTIATE_INTERFACE_STRUCT: u32 = 1;
pub(super) const INTERFACE_VERSION: u32 = 2;
const LAYER_LINK_INFO: u32 = 0;

/// `VkNegotiateLayerInterface`.
#[repr(C)]
pub(super) struct Negotiation {
    pub s_type: u32,
    p_next: *mut c_void,
    pub version: u32,
    pub get_instance_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
    pub get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
    pub get_physical_device_proc_addr: vk::PFN_vkVoidFunction,
}

/// `VkLayerInstanceLink` and `VkLayerDeviceLink`. The layer reads the last field only in a device's link.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Link {
    next: *mut Link,
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    pub get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
}

/// `VkLayerDeviceCreateInfo`, and the start of `VkLayerInstanceCreateInfo`.
#[repr(C)]
pub(super) struct CreateInfo {
    s_type: vk::StructureType,
    p_next: *const c_void,
    function: u32,
    link: *mut Link,
}

/// Takes this layer's link out of a create-info's chain, so that the next layer finds its own.
///
/// # Safety
/// `chain` is the `pNext` that the loader passed to `vkCreateInstance` or `vkCreateDevice`.
pub(super) unsafe fn take_link(chain: *const c_void, s_type: vk::StructureType) -> Option<Link> {
    // SAFETY: the loader's nodes have this layout, and its interface has each layer advance the link in place.
    unsafe {
        let nodes = walk(chain).filter(|node| node.0 == s_type);
        let info = nodes
            .map(|node| node.1.cast::<CreateInfo>().cast_mut())
            .find(|&info| (*info).function == LAYER_LINK_INFO)?;
        let link = *(*info).link.as_ref()?;
        (*info).link = link.next;
        Some(link)
    }
}

/// The loader's dispatch table, which an instance shares with its physical devices and a device with its queues.
///
/// # Safety
/// `handle` is a live dispatchable handle.
#[inline(always)]
pub(super) unsafe fn dispatch_key(handle: impl vk::Handle) -> u64 {
    // SAFETY: a dispatchable object starts with the pointer to its dispatch table.
    unsafe { *(handle.as_raw() as *const usize) as u64 }
}

/// A proc-addr function's result as the type of its command.
///
/// # Safety
/// `F` is the function pointer type of the command that was asked for.
pub(super) unsafe fn cast<F>(function: vk::PFN_vkVoidFunction) -> Option<F> {
    // SAFETY: the caller's promise. All function pointers have one size.
    function.map(|function| unsafe { std::mem::transmute_copy(&function) })
}

/// A function of the layer as a proc-addr result. The compiler checks the function against the command's type.
macro_rules! hook {
    ($function:expr, $type:ty) => {
        // SAFETY: the caller of a proc-addr function casts the result back to this type.
        Some(unsafe { std::mem::transmute::<$type, unsafe extern "system" fn()>($function) })
    };
}
pub(super) use hook;

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::*;

    #[test]
    fn layouts_are_those_of_vk_layer_h() {
        let facts = [
            ("LAYER_NEGOTIATE_INTERFACE_STRUCT", NEGOTIATE_INTERFACE_STRUCT as usize),
            ("CURRENT_LOADER_LAYER_INTERFACE_VERSION", INTERFACE_VERSION as usize),
            ("VK_LAYER_LINK_INFO", LAYER_LINK_INFO as usize),
            ("sizeof(VkNegotiateLayerInterface)", size_of::<Negotiation>()),
            ("offsetof(VkNegotiateLayerInterface, loaderLayerInterfaceVersion)", offset_of!(Negotiation, version)),
            (
                "offsetof(VkNegotiateLayerInterface, pfnGetInstanceProcAddr)",
                offset_of!(Negotiation, get_instance_proc_addr),
            ),
            (
                "offsetof(VkNegotiateLayerInterface, pfnGetDeviceProcAddr)",
                offset_of!(Negotiation, get_device_proc_addr),
            ),
            ("sizeof(VkLayerInstanceLink)", size_of::<Link>()),
            ("sizeof(VkLayerDeviceLink)", size_of::<Link>()),
            ("offsetof(VkLayerInstanceLink, pfnNextGetInstanceProcAddr)", offset_of!(Link, get_instance_proc_addr)),
            ("offsetof(VkLayerDeviceLink, pfnNextGetInstanceProcAddr)", offset_of!(Link, get_instance_proc_addr)),
            ("offsetof(VkLayerDeviceLink, pfnNextGetDeviceProcAddr)", offset_of!(Link, get_device_proc_addr)),
            ("sizeof(VkLayerDeviceCreateInfo)", size_of::<CreateInfo>()),
            ("offsetof(VkLayerInstanceCreateInfo, function)", offset_of!(CreateInfo, function)),
            ("offsetof(VkLayerDeviceCreateInfo, function)", offset_of!(CreateInfo, function)),
            ("offsetof(VkLayerInstanceCreateInfo, u.pLayerInfo)", offset_of!(CreateInfo, link)),
            ("offsetof(VkLayerDeviceCreateInfo, u.pLayerInfo)", offset_of!(CreateInfo, link)),
        ];
        crate::capi::assert_in_c("#include <vulkan/vk_layer.h>", facts.map(|(c, rust)| format!("{c} == {rust}")));
    }
}
