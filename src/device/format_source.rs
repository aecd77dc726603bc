//! Asks a driver about formats.

use ash::vk;

use crate::format::FormatSource;

/// The handles are valid for as long as the adapter that holds them is.
pub(super) struct Driver {
    pub instance: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub api_version: u32,
}

impl FormatSource for Driver {
    fn properties(&self, format: vk::Format) -> vk::FormatProperties {
        let is_4444 = matches!(format, vk::Format::A4R4G4B4_UNORM_PACK16 | vk::Format::A4B4G4R4_UNORM_PACK16);
        if is_4444 && self.api_version < vk::API_VERSION_1_3 {
            return vk::FormatProperties::default();
        }
        // SAFETY: the handles are valid, and the device knows the format.
        unsafe { self.instance.get_physical_device_format_properties(self.physical_device, format) }
    }

    fn sample_counts(
        &self,
        format: vk::Format,
        kind: vk::ImageType,
        usage: vk::ImageUsageFlags,
        flags: vk::ImageCreateFlags,
    ) -> vk::SampleCountFlags {
        if flags.contains(vk::ImageCreateFlags::EXTENDED_USAGE) && self.api_version < vk::API_VERSION_1_1 {
            return vk::SampleCountFlags::empty();
        }
        let (device, tiling) = (self.physical_device, vk::ImageTiling::OPTIMAL);
        // SAFETY: the handles are valid, and the device knows the format and the flags.
        unsafe { self.instance.get_physical_device_image_format_properties(device, format, kind, tiling, usage, flags) }
            .map(|properties| properties.sample_counts)
            .unwrap_or_default()
    }
}
