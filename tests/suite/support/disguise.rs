//! The real driver under another driver's name and version. Only those answers are replaced.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};

use d3dstate::ash::{self, vk};

use super::Gpu;
use super::instance::Instance;

#[derive(Clone, Copy, Debug, Default)]
pub struct Disguise {
    pub driver: vk::DriverId,
    pub version: u32,
    pub pipeline_cache_uuid: [u8; vk::UUID_SIZE],
    pub max_draw_indirect_count: u32,
}

thread_local! {
    static REAL: RefCell<Option<ash::Instance>> = const { RefCell::new(None) };
    static WORN: Cell<Disguise> = Cell::default();
}

unsafe extern "system" fn properties(device: vk::PhysicalDevice, out: &mut vk::PhysicalDeviceProperties) {
    // SAFETY: the device is the real instance's.
    *out = REAL.with_borrow(|real| unsafe { real.as_ref().unwrap().get_physical_device_properties(device) });
    let Disguise { version, pipeline_cache_uuid, max_draw_indirect_count, .. } = WORN.get();
    (out.driver_version, out.pipeline_cache_uuid) = (version, pipeline_cache_uuid);
    out.limits.max_draw_indirect_count = max_draw_indirect_count;
}

unsafe extern "system" fn properties2(device: vk::PhysicalDevice, head: &mut vk::PhysicalDeviceProperties2<'static>) {
    // SAFETY: the device is the real instance's, the chain is valid, and a tag gives its struct's type.
    unsafe {
        REAL.with_borrow(|real| real.as_ref().unwrap().get_physical_device_properties2(device, head));
        let mut node = head.p_next.cast::<vk::BaseOutStructure<'_>>();
        while !node.is_null() {
            if (*node).s_type == vk::StructureType::PHYSICAL_DEVICE_DRIVER_PROPERTIES {
                (*node.cast::<vk::PhysicalDeviceDriverProperties<'_>>()).driver_id = WORN.get().driver;
            }
            node = (*node).p_next;
        }
    }
}

impl Disguise {
    pub fn new(driver: vk::DriverId, version: u32) -> Self {
        Self { driver, version, max_draw_indirect_count: u32::MAX, ..Self::default() }
    }

    /// A device that compiles on the calling thread, where `spy` sees the pipelines.
    pub fn gpu(self) -> Gpu {
        let mut instance = Instance::new();
        let handle = instance.raw.handle();
        WORN.set(self);
        REAL.set(Some(instance.raw.clone()));
        // SAFETY: each replacement has its function's signature, and the rest are the real ones.
        instance.raw = unsafe {
            let real = |name: &CStr| instance.entry.get_instance_proc_addr(handle, name.as_ptr());
            let load = |name: &CStr| match name.to_bytes() {
                b"vkGetPhysicalDeviceProperties" => properties as *const c_void,
                b"vkGetPhysicalDeviceProperties2" => properties2 as *const c_void,
                _ => real(name).map_or(std::ptr::null(), |function| function as *const c_void),
            };
            ash::Instance::load_with(load, handle)
        };
        Gpu::on(instance, |options| options.compile_threads = 0)
    }
}
