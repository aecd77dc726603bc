//! What the layer adds to a physical device's answers: its cap, and itself as a tool.

use std::ffi::CStr;

use ash::vk;

use super::instance::{INSTANCES, InstanceData};
use super::loader::dispatch_key;
use super::settings::Settings;
use super::{NAME, guard};

fn apply_cap(instance: &InstanceData, limits: &mut vk::PhysicalDeviceLimits) {
    limits.max_sampler_allocation_count = limits.max_sampler_allocation_count.min(instance.settings.sampler_cap());
}

pub(super) unsafe extern "system" fn properties(physical: vk::PhysicalDevice, out: *mut vk::PhysicalDeviceProperties) {
    // SAFETY: the arguments are the program's own.
    guard((), || unsafe {
        if let Some(instance) = INSTANCES.get(dispatch_key(physical)) {
            (instance.next.fp_v1_0().get_physical_device_properties)(physical, out);
            apply_cap(instance, &mut (*out).limits);
        }
    });
}

/// `CORE` says whether the program used the core name or the `KHR` name. The next layer may offer only that name.
pub(super) unsafe extern "system" fn properties2<const CORE: bool>(
    physical: vk::PhysicalDevice,
    out: *mut vk::PhysicalDeviceProperties2<'_>,
) {
    // SAFETY: the arguments are the program's own.
    guard((), || unsafe {
        if let Some(instance) = INSTANCES.get(dispatch_key(physical)) {
            match instance.next_properties2.filter(|_| !CORE) {
                Some(query) => query(physical, out),
                None => instance.next.get_physical_device_properties2(physical, &mut *out),
            }
            apply_cap(instance, &mut (*out).properties.limits);
        }
    });
}

fn this_tool(settings: &Settings) -> Option<vk::PhysicalDeviceToolProperties<'static>> {
    use vk::ToolPurposeFlags as Purpose;
    let version = CStr::from_bytes_with_nul(concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes()).ok()?;
    let description = c"Direct3D's state semantics: shared samplers, the cap of 4096, and an audit";
    let audits = if settings.audit.is_some() { Purpose::PROFILING } else { Purpose::empty() };
    let tool = vk::PhysicalDeviceToolProperties::default().name(c"d3dstate").ok()?.version(version).ok()?;
    let tool = tool.description(description).ok()?.layer(NAME).ok()?;
    Some(tool.purposes(Purpose::MODIFYING_FEATURES | Purpose::ADDITIONAL_FEATURES | audits))
}

pub(super) unsafe extern "system" fn tool_properties(
    physical: vk::PhysicalDevice,
    count: *mut u32,
    tools: *mut vk::PhysicalDeviceToolProperties<'_>,
) -> vk::Result {
    // SAFETY: the arguments are the program's own. This layer takes the first element, and the others get the rest.
    let body = || unsafe {
        let instance = INSTANCES.get(dispatch_key(physical))?;
        let (mut others, mut rest) = (0, tools);
        if let Some(own) = tools.as_mut() {
            if *count == 0 {
                return Some(vk::Result::INCOMPLETE);
            }
            *own = vk::PhysicalDeviceToolProperties { p_next: own.p_next, ..this_tool(&instance.settings)? };
            (others, rest) = (*count - 1, tools.add(1));
        }
        let result = instance.next_tools.map(|query| query(physical, &mut others, rest));
        *count = 1 + if result.is_some() { others } else { 0 };
        Some(result.unwrap_or(vk::Result::SUCCESS))
    };
    guard(None, body).unwrap_or(vk::Result::ERROR_UNKNOWN)
}
