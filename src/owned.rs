//! A Vulkan object that is destroyed with its owner.

use ash::vk;

use crate::error::{Error, Result};

type Destroy<H> = unsafe extern "system" fn(vk::Device, H, *const vk::AllocationCallbacks<'_>);

pub(crate) struct Owned<H: Copy> {
    pub handle: H,
    device: vk::Device,
    destroy: Destroy<H>,
}

impl<H: Copy> Owned<H> {
    /// Takes the result of the Vulkan function named `call`.
    ///
    /// # Safety
    /// The handle is new and of this device, and `destroy` is the device's function for it. When the result is dropped,
    /// the device is alive and no submission uses the object.
    pub(crate) unsafe fn new(
        created: ash::prelude::VkResult<H>,
        call: &'static str,
        device: &ash::Device,
        destroy: Destroy<H>,
    ) -> Result<Self> {
        Ok(Self { handle: created.map_err(Error::vulkan(call))?, device: device.handle(), destroy })
    }
}

impl<H: Copy> Drop for Owned<H> {
    fn drop(&mut self) {
        // SAFETY: the promise made to `new`.
        unsafe { (self.destroy)(self.device, self.handle, std::ptr::null()) };
    }
}
