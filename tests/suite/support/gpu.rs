//! The devices of the tests, as the environment asks for them.

use std::sync::LazyLock;

use d3dstate::ash::vk;
use d3dstate::{Adapter, Device, DeviceOptions, Error, Feature, Fidelity, VulkanFeatures};

use super::instance::Instance;
use super::{Gpu, Pipelines, Setup, no_pixels, spirv, spy};

/// What Vulkan 1.3 has made core.
pub const BASIC_DYNAMIC_STATE: VulkanFeatures =
    VulkanFeatures::EXTENDED_DYNAMIC_STATE.union(VulkanFeatures::EXTENDED_DYNAMIC_STATE_2);

/// RADV's null device creates objects and compiles pipelines, but crashes in `vkBeginCommandBuffer` and
/// `vkDeviceWaitIdle`. There `spy` keeps commands and waits from it.
pub fn is_null_device() -> bool {
    static FORCED: LazyLock<bool> = LazyLock::new(|| std::env::var_os("RADV_FORCE_FAMILY").is_some());
    *FORCED
}

/// What `D3DSTATE_TEST_MASK` hides from this run.
pub fn masked() -> VulkanFeatures {
    match std::env::var("D3DSTATE_TEST_MASK").as_deref() {
        Err(_) | Ok("") => VulkanFeatures::empty(),
        Ok("extensions") => VulkanFeatures::extensions(),
        Ok("all_dynamic_state") => VulkanFeatures::dynamic_state() | BASIC_DYNAMIC_STATE,
        Ok("dynamic_state") => VulkanFeatures::dynamic_state(),
        Ok(name) => VulkanFeatures::from_name(name)
            .expect("D3DSTATE_TEST_MASK is extensions, dynamic_state, all_dynamic_state or a feature"),
    }
}

/// What `D3DSTATE_TEST_PIPELINES` asks for.
fn pipelines() -> Pipelines {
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
        Self::extended(instance, &[], std::ptr::null(), |options, _| configure(options))
    }

    pub fn set_up(configure: impl FnOnce(&mut Setup)) -> Self {
        Self::extended(Instance::new(), &[], std::ptr::null(), |_, setup| configure(setup))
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
            Gpu::extended(instance, &names, std::ptr::from_ref(features).cast(), |options, _| {
                options.compile_threads = 0
            })
        })
    }

    /// With extensions and a chain of features that are the host's own.
    fn extended(
        instance: Instance,
        extensions: &[*const std::ffi::c_char],
        p_next: *const std::ffi::c_void,
        configure: impl FnOnce(&mut DeviceOptions, &mut Setup),
    ) -> Self {
        let mut options = DeviceOptions::default();
        if pipelines() != Pipelines::Threaded {
            options.compile_threads = 0;
        }
        let mut setup = Setup {
            pipelines: pipelines(),
            render_passes: std::env::var_os("D3DSTATE_TEST_RENDER_PASSES").is_some(),
            executes: !is_null_device(),
            on_read_back: no_pixels::note_read_back,
            wrap: spy::wrap,
            spirv,
            ..Setup::default()
        };
        configure(&mut options, &mut setup);
        options.disabled_features |= masked();
        // SAFETY: the handles are valid, the device keeps the instance, and the callers' structs are features.
        unsafe {
            let adapter = Adapter::from_raw_with_version(&instance.raw, instance.physical, instance.version).unwrap();
            let info = vk::DeviceCreateInfo { p_next, ..Default::default() }.enabled_extension_names(extensions);
            Self::open(&adapter, Box::new(instance), info, setup, &options).unwrap()
        }
    }

    pub fn instance(&self) -> &Instance {
        self.owner.downcast_ref().unwrap()
    }

    /// Another d3dstate device on the same Vulkan device. Its calls go through `spy`.
    pub fn adopt(&self, options: &DeviceOptions) -> Device {
        // SAFETY: a test drops what it adopts before the `Gpu`.
        unsafe { self.new_device(options) }.unwrap()
    }

    /// Leaves the test with the only handle to the device.
    pub fn take_device(&mut self) -> Device {
        self.programs.take();
        self.device.take().unwrap()
    }

    /// Drops the remarks that some validation layers make about an output that the next stage does not read. Such an
    /// output is valid, and to remove it would take a compile for each pair of shaders. Any other message fails.
    pub fn allow_unread_outputs(&self) {
        self.finish_compiles();
        let mut messages = self.instance().take_messages();
        messages.retain(|message| !message.split(':').next().unwrap().ends_with("-Shader-OutputNotConsumed"));
        assert_eq!(messages, [""; 0]);
    }

    pub fn tessellates(&self) -> bool {
        self.core.tessellation_shader != vk::FALSE
    }

    /// Whether the driver promises a geometry shader the vertices of every topology in Direct3D's order.
    pub fn keeps_vertex_order(&self) -> bool {
        let mut provoking = vk::PhysicalDeviceProvokingVertexPropertiesEXT::default();
        if self.has(VulkanFeatures::PROVOKING_VERTEX) {
            let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut provoking);
            // SAFETY: the device has the extension of this struct.
            unsafe { self.instance().raw.get_physical_device_properties2(self.instance().physical, &mut all) };
        }
        provoking.transform_feedback_preserves_triangle_fan_provoking_vertex != vk::FALSE
    }

    /// Whether a pixel shader's library alone decides how its inputs are interpolated.
    pub fn interpolates_independently(&self) -> bool {
        let mut libraries = vk::PhysicalDeviceGraphicsPipelineLibraryPropertiesEXT::default();
        if self.has(VulkanFeatures::GRAPHICS_PIPELINE_LIBRARY) {
            let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut libraries);
            // SAFETY: the device has the extension of this struct.
            unsafe { self.instance().raw.get_physical_device_properties2(self.instance().physical, &mut all) };
        }
        libraries.graphics_pipeline_library_independent_interpolation_decoration != vk::FALSE
    }

    /// Asserts that a call failed for want of a feature, and that the report agrees.
    #[track_caller]
    pub fn assert_unavailable<T: std::fmt::Debug>(&self, result: Result<T, Error>, expected: Feature) {
        assert!(matches!(result, Err(Error::Unavailable { feature, .. }) if feature == expected), "{result:?}");
        assert_eq!(self.fidelity_of(expected), Fidelity::Unavailable);
    }
}
