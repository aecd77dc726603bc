//! Physical devices, and Direct3D 9's questions about them.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use ash::vk;

use super::format_source::Driver;
use super::headless::OwnedInstance;
use crate::cache::lock;
use crate::caps::{Capabilities, FidelityRow, Limits, Requirements, Support, VulkanFeatures};
use crate::d3d::{D3d9Format, DeviceType, InvalidField, ResourceType, Usage};
use crate::d3d9::format::{FormatPolicy, FormatSupport, FormatTable, Formats, MultiSampleSupport};
use crate::d3d9::{Abilities, Caps, Dialect, InvalidCall, Vendor, Version};
use crate::error::{Error, Result};
use crate::format::FormatSource;

/// A physical device. A clone is another handle to the same adapter.
#[derive(Clone)]
pub struct Adapter(Arc<Inner>);

struct Inner {
    driver: Driver,
    support: Support,
    name: String,
    formats: Arc<FormatTable>,
    /// The features of the formats of Vulkan 1.0, which each pass asks for.
    core_format_features: Vec<vk::FormatFeatureFlags>,
    /// The sample counts of those formats as attachments. Each is queried when a multisampled pass first needs it.
    core_sample_counts: Vec<OnceLock<vk::SampleCountFlags>>,
    /// Direct3D 9's version and vendor. The format queries and the states of every device on the adapter read them here.
    dialect: Mutex<Dialect>,
    _owner: Option<Arc<OwnedInstance>>,
}

impl Adapter {
    /// Uses a physical device of the host's instance. `api_version` is the instance's `VkApplicationInfo::apiVersion`,
    /// or the loader's version if that is lower. A [`Device`](crate::Device) needs Vulkan 1.1, but the format queries
    /// work on 1.0.
    ///
    /// # Safety
    /// `instance` was created for `api_version` or later, and `physical_device` belongs to `instance`. The instance
    /// outlives the adapter and every device on the adapter.
    pub unsafe fn from_raw_with_version(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        api_version: u32,
    ) -> Result<Self> {
        InvalidField::unless(
            api_version >= vk::API_VERSION_1_0,
            "api_version",
            api_version,
            "a VK_API_VERSION_ value",
        )?;
        // SAFETY: the caller's promise.
        unsafe { Self::new(instance, physical_device, api_version, None) }
    }

    /// # Safety
    /// As for `from_raw_with_version`; an owner keeps the instance alive.
    pub(super) unsafe fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        instance_version: u32,
        owner: Option<Arc<OwnedInstance>>,
    ) -> Result<Self> {
        // SAFETY: the caller's promise.
        let support = unsafe { Support::query(instance, physical_device, instance_version) }
            .map_err(Error::vulkan("vkEnumerateDeviceExtensionProperties"))?;
        let driver = Driver { instance: instance.clone(), physical_device, api_version: support.api_version };
        let core_formats = (0..=vk::Format::ASTC_12X12_SRGB_BLOCK.as_raw()).map(vk::Format::from_raw);
        Ok(Self(Arc::new(Inner {
            name: support.properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into(),
            formats: Arc::new(FormatTable::new(&driver, support.properties.limits.framebuffer_color_sample_counts)),
            core_sample_counts: core_formats.clone().map(|_| OnceLock::new()).collect(),
            dialect: Mutex::new(Dialect {
                version: Version::D3d9,
                vendor: Vendor(support.properties.vendor_id),
                depth_bounds: support.caps.has(VulkanFeatures::DEPTH_BOUNDS),
            }),
            core_format_features: core_formats.map(|format| driver.features(format)).collect(),
            driver,
            support,
            _owner: owner,
        })))
    }

    /// The device's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The driver's name and version. The text is empty below Vulkan 1.2 without `VK_KHR_driver_properties`.
    pub fn driver(&self) -> &str {
        &self.0.support.driver
    }

    /// Vulkan's own description of the device.
    pub fn properties(&self) -> &vk::PhysicalDeviceProperties {
        &self.0.support.properties
    }

    /// The Vulkan version in use, which is the lower of the instance's and the physical device's.
    pub fn api_version(&self) -> u32 {
        self.0.support.api_version
    }

    /// The Vulkan instance.
    pub fn vk_instance(&self) -> &ash::Instance {
        &self.0.driver.instance
    }

    /// The Vulkan physical device.
    pub fn vk_physical_device(&self) -> vk::PhysicalDevice {
        self.0.driver.physical_device
    }

    /// The device's limits.
    pub fn limits(&self) -> Limits {
        self.0.support.caps.limits
    }

    /// The features and extensions to enable on a device: all that the adapter has and d3dstate can use, less
    /// `disabled`. The call fails below Vulkan 1.1.
    pub fn requirements(&self, disabled: VulkanFeatures) -> Result<Requirements> {
        self.check_version()?;
        Ok(Requirements::new(&self.0.support, disabled))
    }

    /// The fidelity report of a device that enables all of [`requirements`](Self::requirements), with slots.
    pub fn fidelity(&self) -> Result<Vec<FidelityRow>> {
        self.check_version()?;
        let caps = self.0.support.caps;
        Ok(Capabilities { limits: caps.limits.with_sampler_budgets(u32::MAX, u32::MAX), ..caps }.report())
    }

    pub(super) fn offers(&self, features: VulkanFeatures) -> bool {
        self.0.support.caps.has(features)
    }

    pub(super) fn check_version(&self) -> Result<()> {
        let version = self.api_version();
        if version >= vk::API_VERSION_1_1 {
            return Ok(());
        }
        let (name, major, minor) = (self.name(), vk::api_version_major(version), vk::api_version_minor(version));
        Err(Error::NoDevice(format!(
            "{name} or its instance has Vulkan {major}.{minor} and d3dstate needs 1.1: update its driver or use another adapter"
        )))
    }

    pub(super) fn capabilities(&self, enabled: VulkanFeatures, disabled: VulkanFeatures) -> Capabilities {
        let support = &self.0.support;
        support.with_only((enabled | VulkanFeatures::implied_by(support.api_version)) - support.can_disable(disabled))
    }

    pub(super) fn dialect(&self) -> Dialect {
        *lock(&self.0.dialect)
    }

    pub(super) fn format_source(&self) -> &dyn FormatSource {
        &self.0.driver
    }

    pub(super) fn format_table(&self) -> &Arc<FormatTable> {
        &self.0.formats
    }

    /// The abilities of a device that enables all of `requirements`.
    pub(super) fn d3d9_abilities(&self) -> Abilities {
        const MOST_CLIP_PLANES: u32 = 8;
        const MOST_ANISOTROPY: u32 = 16;
        let (caps, limits) = (&self.0.support.caps, &self.properties().limits);
        let anisotropy = if caps.has(VulkanFeatures::SAMPLER_ANISOTROPY) { limits.max_sampler_anisotropy } else { 1.0 };
        Abilities {
            independent_blend: caps.has(VulkanFeatures::INDEPENDENT_BLEND),
            dual_source: caps.has(VulkanFeatures::DUAL_SRC_BLEND),
            mirror_once: caps.has(VulkanFeatures::SAMPLER_MIRROR_CLAMP_TO_EDGE),
            smooth_lines: caps.has(VulkanFeatures::SMOOTH_LINES),
            lod_bias: caps.has_portable(VulkanFeatures::PORTABLE_LOD_BIAS),
            max_anisotropy: (anisotropy as u32).clamp(1, MOST_ANISOTROPY),
            min_point_size: limits.point_size_range[0].min(1.0),
            max_point_size: limits.point_size_range[1].max(1.0),
            clip_planes: limits.max_clip_distances.min(MOST_CLIP_PLANES),
        }
    }

    pub(super) fn is_portability_subset(&self) -> bool {
        self.limits().portability_subset
    }

    /// What the device can do with a format that Direct3D's targets can have; nothing for any other value.
    pub(crate) fn format_features(&self, format: vk::Format) -> vk::FormatFeatureFlags {
        match format {
            vk::Format::A4R4G4B4_UNORM_PACK16 | vk::Format::A4B4G4R4_UNORM_PACK16 => self.0.driver.features(format),
            vk::Format::A8_UNORM_KHR if self.0.support.maintenance5 => self.0.driver.features(format),
            _ => self.0.core_format_features.get(format.as_raw() as usize).copied().unwrap_or_default(),
        }
    }

    /// The sample counts of an attachment of this format, which `format_features` says that the device can render to.
    pub(super) fn attachment_sample_counts(&self, format: vk::Format) -> vk::SampleCountFlags {
        let query = || self.0.driver.attachment_sample_counts(format);
        self.0.core_sample_counts.get(format.as_raw() as usize).map_or_else(query, |known| *known.get_or_init(query))
    }

    /// Whether the format is one of Vulkan 1.0, or a later one that Direct3D has a use for and the driver knows.
    pub(super) fn knows_format(&self, format: vk::Format) -> bool {
        match format {
            vk::Format::A4R4G4B4_UNORM_PACK16 | vk::Format::A4B4G4R4_UNORM_PACK16 => self.0.support.formats_4444,
            vk::Format::A8_UNORM_KHR | vk::Format::A1B5G5R5_UNORM_PACK16_KHR => self.0.support.maintenance5,
            _ => (vk::Format::R4G4_UNORM_PACK8..=vk::Format::ASTC_12X12_SRGB_BLOCK).contains(&format),
        }
    }
}

impl fmt::Debug for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Adapter").field(&self.name()).finish()
    }
}

/// The adapters of an `IDirect3D9`, by ordinal, and its format queries. The type dereferences to a slice of adapters.
#[derive(Clone, Debug)]
pub struct Adapters {
    adapters: Vec<Adapter>,
    policy: FormatPolicy,
}

const NO_SUCH_ADAPTER: FormatSupport = FormatSupport::invalid_call("Adapter is out of range");

impl Adapters {
    /// Makes a list of adapters that the host has chosen.
    pub fn new(adapters: Vec<Adapter>) -> Self {
        Self { adapters, policy: FormatPolicy::default() }
    }

    /// Sets whether a depth buffer matches a render target of another bit depth. The default is true, which holds on
    /// every Vulkan device. Pass false to answer like hardware that cannot mix 16 and 32 bits.
    pub fn set_mixed_depths(&mut self, mixed_depths: bool) {
        self.policy.no_mixed_depths = !mixed_depths;
    }

    /// Declares whether the host converts a format that has no Vulkan equivalent: `YUY2`, `UYVY`, `YV12`, `NV12`,
    /// `R8G8_B8G8`, `G8R8_G8B8`, `L6V5U5`, `X8L8V8U8` or `A2W10V10U10`. The queries offer a converted format, and their
    /// answer names the Vulkan format to convert to.
    pub fn set_converted(&mut self, format: D3d9Format, converted: bool) -> Result<()> {
        Ok(self.policy.set_converted(format, converted)?)
    }

    /// Sets the vendor that the host reports, in place of each adapter's own. The vendor decides which formats and
    /// driver hacks are offered. [`Vendor::NONE`] offers every format that the adapter can back, and no hack.
    ///
    /// The setting is shared with every clone of these adapters. It also applies to each [`State`](crate::d3d9::State)
    /// that a device on these adapters creates from now on.
    pub fn set_vendor(&mut self, vendor: Vendor) {
        self.adapters.iter().for_each(|adapter| lock(&adapter.0.dialect).vendor = vendor);
    }

    /// Sets the interface that the program uses, which is Direct3D 9 by default. The version decides the caps and the
    /// states, and Direct3D 8 has no hack but `RESZ`. The setting reaches as far as that of
    /// [`set_vendor`](Self::set_vendor).
    pub fn set_d3d9_version(&mut self, version: Version) {
        self.adapters.iter().for_each(|adapter| lock(&adapter.0.dialect).version = version);
    }

    fn formats(&self, adapter: u32) -> Option<Formats<'_>> {
        let adapter = self.adapters.get(adapter as usize)?;
        Some(Formats { table: &adapter.0.formats, policy: &self.policy, dialect: adapter.dialect() })
    }

    /// The part of `GetDeviceCaps` that follows from state, for a device that enables all of [`Adapter::requirements`].
    pub fn d3d9_caps(&self, adapter: u32) -> Result<Caps, InvalidCall> {
        let unknown = || InvalidField::new("Adapter", adapter, "an ordinal below the number of adapters");
        let adapter = self.adapters.get(adapter as usize).ok_or_else(unknown)?;
        Ok(Caps::new(&adapter.d3d9_abilities(), adapter.dialect().version, Default::default()))
    }

    /// `IDirect3D9::CheckDeviceFormat`.
    pub fn check_device_format(
        &self,
        adapter: u32,
        device_type: DeviceType,
        adapter_format: D3d9Format,
        usage: Usage,
        resource_type: ResourceType,
        format: D3d9Format,
    ) -> FormatSupport {
        let check =
            |table: Formats<'_>| table.check_device_format(device_type, adapter_format, usage, resource_type, format);
        self.formats(adapter).map_or(NO_SUCH_ADAPTER, check)
    }

    /// `IDirect3D9::CheckDepthStencilMatch`.
    pub fn check_depth_stencil_match(
        &self,
        adapter: u32,
        device_type: DeviceType,
        adapter_format: D3d9Format,
        target_format: D3d9Format,
        depth_format: D3d9Format,
    ) -> FormatSupport {
        self.formats(adapter).map_or(NO_SUCH_ADAPTER, |table| {
            table.check_depth_stencil_match(device_type, adapter_format, target_format, depth_format)
        })
    }

    /// `IDirect3D9::CheckDeviceMultiSampleType`. Its `Windowed` argument makes no difference.
    pub fn check_device_multi_sample_type(
        &self,
        adapter: u32,
        device_type: DeviceType,
        format: D3d9Format,
        multi_sample_type: u32,
    ) -> MultiSampleSupport {
        let check = |table: Formats<'_>| table.check_device_multi_sample_type(device_type, format, multi_sample_type);
        self.formats(adapter).map_or(NO_SUCH_ADAPTER.into(), check)
    }
}

impl std::ops::Deref for Adapters {
    type Target = [Adapter];

    fn deref(&self) -> &[Adapter] {
        &self.adapters
    }
}
