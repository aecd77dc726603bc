//! The driver `floor` itself. If it hid less than it should, the suite would pass on it and prove less.

use d3dstate::VulkanFeatures;
use d3dstate::ash::vk;

use crate::support::*;

#[test]
#[ignore = "needs `scripts/drivers.sh floor`"]
fn the_floor_lacks_what_it_should_and_validation_holds_a_program_to_its_limits() {
    let gpu = Gpu::new();
    let instance = gpu.instance();
    assert_eq!(gpu.adapter().properties().api_version, vk::API_VERSION_1_1);
    assert!(!gpu.features().intersects(VulkanFeatures::GEOMETRY_SHADER | VulkanFeatures::GRAPHICS_PIPELINE_LIBRARY));
    let clipping = vk::PhysicalDeviceFeatures::default().shader_clip_distance(true);
    let device = instance.create_device(vk::DeviceCreateInfo::default().enabled_features(&clipping));
    assert_eq!(device.err(), Some(vk::Result::ERROR_FEATURE_NOT_PRESENT));
    instance.take_messages();

    let is_fetched = |format| {
        // SAFETY: the handle is valid.
        let properties = unsafe { instance.raw.get_physical_device_format_properties(instance.physical, format) };
        properties.buffer_features.contains(vk::FormatFeatureFlags::VERTEX_BUFFER)
    };
    assert_eq!([vk::Format::R8G8B8A8_UINT, vk::Format::R8G8B8A8_USCALED].map(is_fetched), [true, false]);

    for (sets, complaints) in [(4, 0), (5, 1)] {
        let layouts = vec![gpu.set_layouts[0]; sets];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts);
        // SAFETY: the driver underneath takes more sets than it reports.
        unsafe { gpu.vk.destroy_pipeline_layout(gpu.vk.create_pipeline_layout(&info, None).unwrap(), None) };
        let messages = instance.take_messages();
        assert!(messages.len() == complaints && messages.iter().all(|text| text.contains("00286")), "{messages:?}");
    }
}
