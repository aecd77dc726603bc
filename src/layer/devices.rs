//! What the layer knows of each device.

use std::sync::Arc;

use ash::vk;

use super::audit::Audit;
use super::guard;
use super::loader::dispatch_key;
use super::registry::Registry;
use super::shared_samplers::SharedSamplers;
use crate::caps::VulkanFeatures;

pub(super) static DEVICES: Registry<DeviceData> = Registry::new();

pub(super) struct DeviceData {
    /// `None` where every sampler keeps a handle of its own.
    pub samplers: Option<SharedSamplers>,
    pub audit: Option<Arc<Audit>>,
    pub extension: Option<Enabled>,
    pub next_proc_addr: vk::PFN_vkGetDeviceProcAddr,
    /// The functions of the next layer.
    pub next: ash::Device,
}

/// The features of a device with the extension.
#[derive(Clone, Copy)]
pub(super) struct Enabled {
    /// The features that the program enabled itself. Layers above this one know only these.
    pub by_program: VulkanFeatures,
    pub all: VulkanFeatures,
}

/// Runs the body of a device-level entry point.
///
/// # Safety
/// The device is alive.
#[inline(always)]
pub(super) unsafe fn with_device<T: Copy>(device: vk::Device, failed: T, body: impl FnOnce(&DeviceData) -> T) -> T {
    // SAFETY: the caller's promise.
    guard(failed, || unsafe { DEVICES.get(dispatch_key(device)) }.map_or(failed, body))
}
