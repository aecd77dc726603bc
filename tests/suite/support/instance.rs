//! A Vulkan instance whose validation messages fail the test.

use std::ffi::{CStr, c_void};
use std::sync::{Mutex, MutexGuard, PoisonError};

use d3dstate::ash::{self, ext, vk};

pub const VALIDATION: &CStr = c"VK_LAYER_KHRONOS_validation";

pub struct Instance {
    pub entry: ash::Entry,
    pub raw: ash::Instance,
    pub version: u32,
    pub physical: vk::PhysicalDevice,
    messenger: vk::DebugUtilsMessengerEXT,
    messages: Box<Mutex<Vec<String>>>,
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the list that the instance owns.
    let (data, messages) = unsafe { (&*data, &*messages.cast::<Mutex<Vec<String>>>()) };
    // SAFETY: both are null or C strings.
    let [id, text] =
        unsafe { [data.message_id_name_as_c_str(), data.message_as_c_str()] }.map(Option::unwrap_or_default);
    messages.lock().unwrap().push(format!("{}: {}", id.to_string_lossy(), text.to_string_lossy()));
    vk::FALSE
}

/// Waits until no other test of this process uses Vulkan, and keeps the others waiting until this thread ends.
///
/// Every call into the validation layer looks its device up in one table, which creating or destroying any other
/// device changes without a lock (issue 4391 of KhronosGroup/Vulkan-ValidationLayers).
fn take_turn() {
    static VULKAN: Mutex<()> = Mutex::new(());
    thread_local!(static TURN: MutexGuard<'static, ()> = VULKAN.lock().unwrap_or_else(PoisonError::into_inner));
    TURN.with(|_| {});
}

impl Instance {
    pub fn new() -> Self {
        Self::with(&[VALIDATION], vk::API_VERSION_1_3, &[])
    }

    /// The first layer is nearest to the program.
    pub fn with(layers: &[&CStr], version: u32, settings: &[vk::LayerSettingEXT<'_>]) -> Self {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};
        take_turn();
        let messages = Box::<Mutex<Vec<String>>>::default();
        let listener = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Type::VALIDATION | Type::PERFORMANCE)
            .pfn_user_callback(Some(collect))
            .user_data(std::ptr::from_ref(&*messages).cast_mut().cast());
        let application = vk::ApplicationInfo::default().api_version(version);
        let layers: Vec<_> = layers.iter().map(|layer| layer.as_ptr()).collect();
        let extensions = [ext::debug_utils::NAME.as_ptr(), ext::layer_settings::NAME.as_ptr()];
        let mut chained = vk::LayerSettingsCreateInfoEXT::default().settings(settings);
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions[..1]);
        if !settings.is_empty() {
            info = info.enabled_extension_names(&extensions).push_next(&mut chained);
        }
        // SAFETY: the create-infos are valid, and `messages` outlives the messenger.
        unsafe {
            let entry =
                ash::Entry::load().expect("the tests need the Vulkan loader: run `make setup` (Debian: libvulkan1)");
            let raw = entry.create_instance(&info, None).expect(
                "the tests need a Vulkan driver and the validation layer: run `make setup` \
                 (Debian: mesa-vulkan-drivers vulkan-validationlayers)",
            );
            let messenger =
                ext::debug_utils::Instance::new(&entry, &raw).create_debug_utils_messenger(&listener, None).unwrap();
            let devices = raw.enumerate_physical_devices().unwrap_or_default();
            let physical = *devices.first().expect("the tests need a Vulkan driver (Debian: mesa-vulkan-drivers)");
            Self { entry, raw, version, physical, messenger, messages }
        }
    }

    /// The messages so far, which then no longer fail the test.
    pub fn take_messages(&self) -> Vec<String> {
        std::mem::take(&mut self.messages.lock().unwrap())
    }

    /// A device with one queue of family 0, which draws on every driver that the tests know.
    pub fn create_device(&self, info: vk::DeviceCreateInfo<'_>) -> Result<ash::Device, vk::Result> {
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        // SAFETY: the create-info is valid.
        unsafe { self.raw.create_device(self.physical, &info.queue_create_infos(&queues), None) }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the devices are gone.
        unsafe {
            ext::debug_utils::Instance::new(&self.entry, &self.raw).destroy_debug_utils_messenger(self.messenger, None);
            self.raw.destroy_instance(None);
        }
        let messages = [self.take_messages(), super::no_pixels::take_failed_compiles()].concat();
        let report =
            format!("{} validation messages:\n{}", messages.len(), messages[..messages.len().min(4)].join("\n"));
        if std::thread::panicking() {
            eprintln!("{report}");
        } else {
            assert!(messages.is_empty(), "{report}");
        }
    }
}
