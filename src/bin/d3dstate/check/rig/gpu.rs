//! A Vulkan device that d3dstate has adopted.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use d3dstate::ash::{self, vk};
use d3dstate::{Adapter, Attachment, Device, DeviceOptions, Feature, Fidelity, Program, Result, VulkanFeatures};

use super::{D24S8, D24S8_ON_FLOAT, Shaders, embedded_spirv};

type Cleanup = Box<dyn FnOnce(&ash::Device)>;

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

/// What the tests vary.
#[derive(Clone, Copy)]
pub struct Setup {
    pub pipelines: Pipelines,
    /// Whether to use render passes where the device has dynamic rendering too.
    pub render_passes: bool,
    /// False on a null device, which cannot record or wait.
    pub executes: bool,
    /// Called whenever a scene's pixels are read back.
    pub on_read_back: fn(),
    /// Stands between d3dstate and the driver.
    pub wrap: fn(vk::PFN_vkGetDeviceProcAddr) -> vk::PFN_vkGetDeviceProcAddr,
    /// Whether to enable `shaderTessellationAndGeometryPointSize` where the device has it.
    pub point_size_in_later_stages: bool,
    /// The code of a shader by its name.
    pub spirv: fn(&str) -> Vec<u32>,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            pipelines: Pipelines::Threaded,
            render_passes: false,
            executes: true,
            on_read_back: || (),
            point_size_in_later_stages: false,
            wrap: |functions| functions,
            spirv: |name| embedded_spirv(name).expect("the scenes' shaders are embedded"),
        }
    }
}

pub struct Gpu {
    pub device: Option<Device>,
    pub vk: ash::Device,
    pub queue: vk::Queue,
    pub family: u32,
    /// Which of the core features that the rig's shaders and queries use are on.
    pub core: vk::PhysicalDeviceFeatures,
    /// Set 0 has a texture, and set 1 a storage buffer.
    pub set_layouts: [vk::DescriptorSetLayout; 2],
    pub layout: vk::PipelineLayout,
    pub programs: RefCell<HashMap<Shaders, Program>>,
    pub(super) setup: Setup,
    submissions: Cell<u64>,
    enabled: VulkanFeatures,
    cleanups: RefCell<Vec<Cleanup>>,
    pub(super) adapter: Adapter,
    /// Whatever keeps the instance alive.
    pub owner: Box<dyn Any>,
}

impl Gpu {
    /// # Safety
    /// The adapter's instance lives as long as `owner`. `info` has only extensions and features that the device has.
    pub unsafe fn open(
        adapter: &Adapter,
        owner: Box<dyn Any>,
        info: vk::DeviceCreateInfo<'_>,
        setup: Setup,
        options: &DeviceOptions,
    ) -> Result<Self> {
        let (instance, physical) = (adapter.vk_instance(), adapter.vk_physical_device());
        let mut requirements = adapter.requirements(options.disabled_features)?.with_slots();
        let stages = vk::ShaderStageFlags::FRAGMENT | vk::ShaderStageFlags::COMPUTE;
        let bindings = [vk::DescriptorType::COMBINED_IMAGE_SAMPLER, vk::DescriptorType::STORAGE_BUFFER].map(|kind| {
            [vk::DescriptorSetLayoutBinding::default().descriptor_type(kind).descriptor_count(1).stage_flags(stages)]
        });
        // SAFETY: the create-infos are valid, and `drop` destroys everything in order.
        unsafe {
            let offered = instance.get_physical_device_features(physical);
            let core = vk::PhysicalDeviceFeatures {
                fragment_stores_and_atomics: offered.fragment_stores_and_atomics,
                occlusion_query_precise: offered.occlusion_query_precise,
                shader_clip_distance: offered.shader_clip_distance,
                shader_cull_distance: offered.shader_cull_distance,
                tessellation_shader: offered.tessellation_shader,
                shader_tessellation_and_geometry_point_size: offered.shader_tessellation_and_geometry_point_size
                    & vk::Bool32::from(setup.point_size_in_later_stages),
                ..Default::default()
            };
            let families = instance.get_physical_device_queue_family_properties(physical);
            let work = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
            let family = families.iter().position(|family| family.queue_flags.contains(work));
            let family = family.expect("the adapter has no graphics queue") as u32;
            let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
            let mut info = info.queue_create_infos(&queues).enabled_features(&core);
            let enabled = requirements.add_to(&mut info);
            let vk = instance.create_device(physical, &info, None).expect("vkCreateDevice");
            let set_layouts = bindings.map(|binding| {
                let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&binding);
                vk.create_descriptor_set_layout(&info, None).expect("vkCreateDescriptorSetLayout")
            });
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts);
            let info = info.push_constant_ranges(options.spare_push_constants.as_slice());
            let mut gpu = Self {
                device: None,
                queue: vk.get_device_queue(family, 0),
                family,
                core,
                set_layouts,
                layout: vk.create_pipeline_layout(&info, None).expect("vkCreatePipelineLayout"),
                vk,
                programs: RefCell::default(),
                setup,
                submissions: Cell::new(0),
                enabled,
                cleanups: RefCell::default(),
                adapter: adapter.clone(),
                owner,
            };
            gpu.device = Some(gpu.new_device(options)?);
            Ok(gpu)
        }
    }

    /// # Safety
    /// The result, and all that it creates, is dropped before the Vulkan device.
    pub unsafe fn new_device(&self, options: &DeviceOptions) -> Result<Device> {
        let functions = (self.setup.wrap)(self.adapter.vk_instance().fp_v1_0().get_device_proc_addr);
        // SAFETY: the caller's promise, and the device has these features.
        unsafe { Device::adopt(&self.adapter, self.vk.handle(), functions, self.enabled, options) }
    }

    pub fn has(&self, features: VulkanFeatures) -> bool {
        self.features().contains(features)
    }

    /// Whether it can compute coverage in shaders.
    pub fn emulates(&self) -> bool {
        self.has(VulkanFeatures::GEOMETRY_SHADER | VulkanFeatures::DEMOTE_TO_HELPER_INVOCATION)
    }

    pub fn fidelity_of(&self, feature: Feature) -> Fidelity {
        self.fidelity().into_iter().find(|row| row.feature == feature).expect("every feature has a row").fidelity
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
        self.device.as_ref().expect("the device has not been taken")
    }
}

/// The validation layer reports whatever d3dstate has leaked when the device is destroyed.
impl Drop for Gpu {
    fn drop(&mut self) {
        self.programs.take();
        self.device = None;
        // SAFETY: the device is idle before anything is destroyed.
        unsafe {
            if self.setup.executes {
                // A lost device is idle too.
                let _ = self.vk.device_wait_idle();
            }
            self.cleanups.take().into_iter().rev().for_each(|cleanup| cleanup(&self.vk));
            self.vk.destroy_pipeline_layout(self.layout, None);
            self.set_layouts.iter().for_each(|&layout| self.vk.destroy_descriptor_set_layout(layout, None));
            self.vk.destroy_device(None);
        }
    }
}
