//! DXGI's formats on a real adapter. The tests that create images are in `draws`, as RADV's null device has none.

mod attachments;
mod backings;
mod queries;

use d3dstate::ash::vk;

use crate::support::Gpu;

fn refused_field<T: std::fmt::Debug>(result: d3dstate::Result<T>) -> String {
    match result {
        Err(d3dstate::Error::InvalidArgument(field)) => field.field().into(),
        other => panic!("{other:?}"),
    }
}

pub fn vulkan_features(gpu: &Gpu, format: vk::Format) -> vk::FormatFeatureFlags {
    let instance = gpu.instance();
    // SAFETY: the handles are valid, and the callers name only formats that the device knows.
    unsafe { instance.raw.get_physical_device_format_properties(instance.physical, format) }.optimal_tiling_features
}
