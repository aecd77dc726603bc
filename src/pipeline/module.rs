//! An owned `VkShaderModule`.

use ash::vk;

use crate::error::{Error, Result};

pub(super) struct ShaderModule {
    pub handle: vk::ShaderModule,
    device: vk::Device,
    destroy: vk::PFN_vkDestroyShaderModule,
}

impl ShaderModule {
    /// # Safety
    /// `code` is valid SPIR-V for the device, which outlives the result.
    pub(super) unsafe fn new(device: &ash::Device, code: &[u32]) -> Result<Self> {
        // SAFETY: the caller's promise.
        let handle = unsafe { device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), None) };
        Ok(Self {
            handle: handle.map_err(Error::vulkan("vkCreateShaderModule"))?,
            device: device.handle(),
            destroy: device.fp_v1_0().destroy_shader_module,
        })
    }
}

impl Drop for ShaderModule {
    fn drop(&mut self) {
        // SAFETY: the module is ours, pipelines do not need it once they exist, and the device is alive.
        unsafe { (self.destroy)(self.device, self.handle, std::ptr::null()) };
    }
}
