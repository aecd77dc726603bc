//! `VK_EXT_depth_clamp_control`, which ash does not have.

use std::ffi::CStr;

use ash::vk;

pub(crate) const NAME: &CStr = c"VK_EXT_depth_clamp_control";
pub(crate) const COMMAND: &CStr = c"vkCmdSetDepthClampRangeEXT";
pub(crate) const DYNAMIC_STATE: vk::DynamicState = vk::DynamicState::from_raw(1_000_582_000);

// `VkDepthClampModeEXT`.
pub(crate) const VIEWPORT_RANGE: i32 = 0;
pub(crate) const USER_DEFINED_RANGE: i32 = 1;

pub(crate) type SetRange = unsafe extern "system" fn(vk::CommandBuffer, mode: i32, range: *const [f32; 2]);

/// `VkPhysicalDeviceDepthClampControlFeaturesEXT`.
#[repr(C)]
pub(super) struct Features<'a> {
    header: vk::BaseOutStructure<'a>,
    pub depth_clamp_control: vk::Bool32,
}

// SAFETY: the struct starts with Vulkan's header, and this is its tag.
unsafe impl vk::TaggedStructure for Features<'_> {
    const STRUCTURE_TYPE: vk::StructureType = vk::StructureType::from_raw(1_000_582_000);
}
