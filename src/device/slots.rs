//! The device's part in slots: their set-up, and checking a host's views.

use ash::vk::{self, Handle};

use super::Device;
use crate::caps::VulkanFeatures;
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::slots::{ResourceView, ResourceViewDesc};

impl Device {
    /// Makes the device ready for shaders that use slots. Call it once, and submit the command buffer before any that
    /// draws with such shaders, or draw in the same one.
    ///
    /// On a device without null descriptors, the call creates a few tiny resources for empty slots and records their
    /// clears. It fails unless the device has [the features for slots](crate::Requirements::with_slots).
    ///
    /// # Safety
    /// The command buffer is of this device, is recording outside a pass, and is not in use by another thread. Its
    /// queue family is that of the draws, and it has completed before the device's last handle is dropped.
    pub unsafe fn record_slot_setup(&self, command_buffer: vk::CommandBuffer) -> Result<()> {
        InvalidField::unless(!command_buffer.is_null(), "command_buffer", command_buffer, "a command buffer")?;
        let shared = &self.0;
        // Games bind buffers that are shorter than their shaders declare.
        let robust = VulkanFeatures::ROBUST_BUFFER_ACCESS;
        if shared.adapter.offers(robust) && !shared.caps.has(robust) {
            let reason =
                "slots need robustBufferAccess: create the device from requirements with slots, and do not disable it";
            return Err(Error::out_of_order("record_slot_setup", reason));
        }
        // SAFETY: the caller's promise.
        unsafe { shared.stand_ins.set_up(command_buffer, shared.adapter.format_source()) }
    }

    /// Checks a view for the slots of this device. Call it in `CreateShaderResourceView` and
    /// `CreateUnorderedAccessView`, and keep the result.
    #[doc(alias = "CreateShaderResourceView", alias = "CreateUnorderedAccessView")]
    pub fn create_resource_view(&self, desc: &ResourceViewDesc) -> Result<ResourceView> {
        let shared = &self.0;
        if !desc.image_view.is_null() || !desc.buffer_view.is_null() {
            shared.check_view(&desc.texture)?;
        }
        Ok(ResourceView::new(desc, shared.adapter.format_features(desc.texture.format), &shared.caps.limits.slots)?)
    }
}
