//! A host: it owns a Vulkan device, and has d3dstate adopt it.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use d3dstate::ash::{self, vk};
use d3dstate::{Adapter, Attachment, Device, DeviceOptions, Error, Feature, Fidelity, Program, VulkanFeatures};

use super::driver_bugs::is_null_device;
use super::instance::Instance;
use super::{D24S8, D24S8_ON_FLOAT, Shaders, spy};

/// What Vulkan 1.3 has made core.
pub const BASIC_DYNAMIC_STATE: VulkanFeatures =
    VulkanFeatures::EXTENDED_DYNAMIC_STATE.union(VulkanFeatures::EXTENDED_DYNAMIC_STATE_2);

type Cleanup = Box<dyn FnOnce(&ash::Device)>;

pub struct Gpu {
    device: Option<Device>,
    pub vk: ash::Device,
    pub queue: vk::Queue,
    /// Set 0 has a texture, and set 1 a storage buffer.
    pub set_layouts: [vk::DescriptorSetLayout; 2],
    pub layout: vk::PipelineLayout,
    pub(super) programs: RefCell<HashMap<Shaders, Program>>,
    submissions: Cell<u64>,
    enabled: VulkanFeatures,
    cleanups: RefCell<Vec<Cleanup>>,
    adapter: Adapter,
    pub instance: Instance,
}

/// What `D3DSTATE_TEST_MASK` hides from this run.
fn masked() -> VulkanFeatures {
    match std::env::var("D3DSTATE_TEST_MASK").as_deref() {
        Err(_) | Ok("") => VulkanFeatures::empty(),
        Ok("extensions") => VulkanFeatures::extensions(),
        Ok("all_dynamic_state") => VulkanFeatures::dynamic_state() | BASIC_DYNAMIC_STATE,
        Ok("dynamic_state") => VulkanFeatures::dynamic_state(),
        Ok(name) => VulkanFeatures::from_name(name)
            .expect("D3DSTATE_TEST_MASK is extensions, dynamic_state, all_dynamic_state or a feature"),
    }
}

/// Which pipelines the scenes draw with, where the device links them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pipelines {
    /// Whichever the threads have ready.
    Threaded,
    Linked,
    Optimized,
    /// Linked at their first draw, and optimised from the next on.
    Switched,
}

/// What `D3DSTATE_TEST_PIPELINES` asks for.
pub fn pipelines() -> Pipelines {
    static ASKED: std::sync::OnceLock<Pipelines> = std::sync::OnceLock::new();
    *ASKED.get_or_init(|| match std::env::var("D3DSTATE_TEST_PIPELINES").as_deref() {
        Err(_) | Ok("") => Pipelines::Threaded,
        Ok("linked") => Pipelines::Linked,
        Ok("optimized") => Pipelines::Optimized,
        Ok("switched") => Pipelines::Switched,
        Ok(other) => panic!("D3DSTATE_TEST_PIPELINES is linked, optimized or switched, not {other}"),
    })
}

impl Gpu {
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    pub fn without(features: VulkanFeatures) -> Self {
        Self::with(|options| options.disabled_features = features)
    }

    /// A device that compiles only when the test says so.
    pub fn threadless(without: VulkanFeatures) -> Self {
        Self::with(|options| (options.disabled_features, options.compile_threads) = (without, 0))
    }

    pub fn with(configure: impl FnOnce(&mut DeviceOptions)) -> Self {
        Self::on(Instance::new(), configure)
    }

    pub fn on(instance: Instance, configure: impl FnOnce(&mut DeviceOptions)) -> Self {
        Self::extended(instance, &[], std::ptr::null(), configure)
    }

    /// A device without threads that has these extensions and this feature struct, if the driver has them.
    pub fn enabling<T>(names: &[&std::ffi::CStr], features: &T) -> Option<Gpu> {
        Self::enabling_on(Instance::new(), names, features)
    }

    pub fn enabling_on<T>(instance: Instance, names: &[&std::ffi::CStr], features: &T) -> Option<Gpu> {
        // SAFETY: the handle is valid.
        let offered = unsafe { instance.raw.enumerate_device_extension_properties(instance.physical) }.unwrap();
        let has = names.iter().all(|&name| offered.iter().any(|offered| offered.extension_name_as_c_str() == Ok(name)));
        let names: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
        has.then(|| {
            Gpu::extended(instance, &names, std::ptr::from_ref(features).cast(), |options| options.compile_threads = 0)
        })
    }

    /// With extensions and a chain of features that are the host's own.
    fn extended(
        instance: Instance,
        extensions: &[*const std::ffi::c_char],
        p_next: *const std::ffi::c_void,
        configure: impl FnOnce(&mut DeviceOptions),
    ) -> Self {
        let mut options = DeviceOptions::default();
        if pipelines() != Pipelines::Threaded {
            options.compile_threads = 0;
        }
        configure(&mut options);
        options.disabled_features |= masked();
        let stages = vk::ShaderStageFlags::FRAGMENT | vk::ShaderStageFlags::COMPUTE;
        let bindings = [vk::DescriptorType::COMBINED_IMAGE_SAMPLER, vk::DescriptorType::STORAGE_BUFFER].map(|kind| {
            [vk::DescriptorSetLayoutBinding::default().descriptor_type(kind).descriptor_count(1).stage_flags(stages)]
        });
        // SAFETY: the create-infos are valid, and `drop` destroys everything in order.
        let mut gpu = unsafe {
            let adapter = Adapter::from_raw_with_version(&instance.raw, instance.physical, instance.version).unwrap();
            let mut requirements = adapter.requirements(options.disabled_features).unwrap();
            let mut core = vk::PhysicalDeviceFeatures::default()
                .fragment_stores_and_atomics(true)
                .shader_clip_distance(true)
                .shader_cull_distance(true);
            core.tessellation_shader = instance.raw.get_physical_device_features(instance.physical).tessellation_shader;
            let mut info = vk::DeviceCreateInfo { p_next, ..Default::default() }
                .enabled_features(&core)
                .enabled_extension_names(extensions);
            let enabled = requirements.add_to(&mut info);
            let vk = instance.create_device(info).unwrap();
            let set_layouts = bindings.map(|binding| {
                vk.create_descriptor_set_layout(&vk::DescriptorSetLayoutCreateInfo::default().bindings(&binding), None)
                    .unwrap()
            });
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts);
            let layout = vk
                .create_pipeline_layout(&info.push_constant_ranges(options.spare_push_constants.as_slice()), None)
                .unwrap();
            let (queue, programs, submissions, cleanups) =
                (vk.get_device_queue(0, 0), RefCell::default(), Cell::new(0), RefCell::default());
            Self {
                device: None,
                vk,
                queue,
                set_layouts,
                layout,
                programs,
                submissions,
                enabled,
                cleanups,
                adapter,
                instance,
            }
        };
        gpu.device = Some(gpu.adopt(&options));
        gpu
    }

    /// Another d3dstate device on the same Vulkan device. Its calls go through `spy`.
    pub fn adopt(&self, options: &DeviceOptions) -> Device {
        let functions = spy::wrap(self.instance.raw.fp_v1_0().get_device_proc_addr);
        // SAFETY: a test drops what it adopts before the `Gpu`.
        unsafe { Device::adopt(&self.adapter, self.vk.handle(), functions, self.enabled, options) }.unwrap()
    }

    /// Leaves the test with the only handle to the device.
    pub fn take_device(&mut self) -> Device {
        self.programs.take();
        self.device.take().unwrap()
    }

    pub fn has(&self, features: VulkanFeatures) -> bool {
        self.features().contains(features)
    }

    /// Whether it can compute coverage in shaders.
    pub fn emulates(&self) -> bool {
        self.has(VulkanFeatures::GEOMETRY_SHADER | VulkanFeatures::DEMOTE_TO_HELPER_INVOCATION)
    }

    pub fn tessellates(&self) -> bool {
        // SAFETY: the handle is valid.
        unsafe { self.instance.raw.get_physical_device_features(self.instance.physical) }.tessellation_shader
            != vk::FALSE
    }

    pub fn fidelity_of(&self, feature: Feature) -> Fidelity {
        self.fidelity().into_iter().find(|row| row.feature == feature).unwrap().fidelity
    }

    /// Asserts that a call failed for want of a feature, and that the report agrees.
    #[track_caller]
    pub fn assert_unavailable<T: std::fmt::Debug>(&self, result: Result<T, Error>, expected: Feature) {
        assert!(matches!(result, Err(Error::Unavailable { feature, .. }) if feature == expected), "{result:?}");
        assert_eq!(self.fidelity_of(expected), Fidelity::Unavailable);
    }

    /// D24S8 as this device backs it.
    pub fn d24s8(&self) -> Option<Attachment> {
        if self.fidelity_of(Feature::D24) == Fidelity::Exact { D24S8 } else { D24S8_ON_FLOAT }
    }

    pub fn next_submission(&self) -> u64 {
        self.submissions.update(|last| last + 1);
        self.submissions.get()
    }

    pub fn on_drop(&self, cleanup: impl FnOnce(&ash::Device) + 'static) {
        self.cleanups.borrow_mut().push(Box::new(cleanup));
    }
}

impl std::ops::Deref for Gpu {
    type Target = Device;

    fn deref(&self) -> &Device {
        self.device.as_ref().unwrap()
    }
}

/// The validation layer reports whatever d3dstate has leaked when the device is destroyed.
impl Drop for Gpu {
    fn drop(&mut self) {
        self.programs.take();
        self.device = None;
        // SAFETY: the device is idle before anything is destroyed.
        unsafe {
            if !is_null_device() {
                self.vk.device_wait_idle().unwrap();
            }
            self.cleanups.take().into_iter().rev().for_each(|cleanup| cleanup(&self.vk));
            self.vk.destroy_pipeline_layout(self.layout, None);
            self.set_layouts.iter().for_each(|&layout| self.vk.destroy_descriptor_set_layout(layout, None));
            self.vk.destroy_device(None);
        }
    }
}
