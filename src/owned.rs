//! A Vulkan object that is destroyed with its owner.

use ash::vk;

use crate::error::{Error, Result};

/// Whether the process is exiting on Windows, which kills the other threads before it calls `DllMain`. A thread that was
/// killed inside the driver may hold the driver's locks, so nothing is destroyed or waited for then.
#[cfg(windows)]
pub(crate) fn has_lost_its_threads() -> bool {
    #[link(name = "ntdll")]
    unsafe extern "system" {
        safe fn RtlDllShutdownInProgress() -> u8;
    }
    RtlDllShutdownInProgress() != 0
}

/// Elsewhere the other threads run on until `exit` has called every handler.
#[cfg(not(windows))]
pub(crate) fn has_lost_its_threads() -> bool {
    false
}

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
        if has_lost_its_threads() {
            return;
        }
        // SAFETY: the promise made to `new`.
        unsafe { (self.destroy)(self.device, self.handle, std::ptr::null()) };
    }
}
