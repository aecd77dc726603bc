//! Asking a physical device what it supports.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::features::{API_VERSION_1_4, Bit, ROWS, Row, names_of};
use super::rasterization::{LineWidths, conservative_tier};
use super::slot_limits::{COMPARED_COLOR_FORMATS, SlotLimits};
use super::vertex_limits::VertexLimits;
use super::{Capabilities, Faults, Limits, Node, Quirks, VulkanFeatures};

/// All that a physical device offers.
pub(crate) struct Support {
    pub caps: Capabilities,
    pub properties: vk::PhysicalDeviceProperties,
    /// The driver's name and version, in its own words.
    pub driver: String,
    /// The lower of the instance's version and the device's.
    pub api_version: u32,
    pub maintenance5: bool,
    pub formats_4444: bool,
    pub(super) promoted_only: VulkanFeatures,
    pub(super) offered: Vec<&'static CStr>,
}

impl Support {
    /// A device below Vulkan 1.1 gets its limits and no features.
    ///
    /// # Safety
    /// `device` belongs to `instance`, which was created for `instance_version` or later.
    pub(crate) unsafe fn query(
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        instance_version: u32,
    ) -> Result<Self, vk::Result> {
        // SAFETY: the handles are valid.
        let (properties, extensions) = unsafe {
            (instance.get_physical_device_properties(device), instance.enumerate_device_extension_properties(device)?)
        };
        // SAFETY: the handles are valid, and only formats of Vulkan 1.0 are asked for.
        let format_properties = |format| unsafe { instance.get_physical_device_format_properties(device, format) };
        let offers = |name: &CStr| extensions.iter().any(|offered| offered.extension_name_as_c_str() == Ok(name));
        let api_version = properties.api_version.min(instance_version);
        let mut support = Self {
            caps: Capabilities::new(VulkanFeatures::empty(), core_limits(&properties.limits, format_properties)),
            properties,
            driver: String::new(),
            api_version,
            maintenance5: offers(khr::maintenance5::NAME) || api_version >= API_VERSION_1_4,
            formats_4444: offers(ext::_4444_formats::NAME) || api_version >= vk::API_VERSION_1_3,
            promoted_only: VulkanFeatures::empty(),
            offered: ROWS
                .iter()
                .flat_map(|row| row.extensions)
                .flat_map(|name| names_of(name))
                .filter(|name| offers(name))
                .collect(),
        };
        support.caps.limits.portability_subset = offers(khr::portability_subset::NAME);
        if api_version >= vk::API_VERSION_1_1 {
            // SAFETY: the handles are valid, and both sides have Vulkan 1.1.
            unsafe {
                support.query_features(instance, device, &offers);
                support.query_properties(instance, device, &offers);
            }
        }
        Ok(support)
    }

    /// Those of these features that a host can have left off. On Vulkan 1.3 dynamic rendering always stays.
    pub(crate) fn can_disable(&self, features: VulkanFeatures) -> VulkanFeatures {
        let features = features - VulkanFeatures::CHOSEN_BY_THE_HOST;
        if self.api_version >= vk::API_VERSION_1_3 { features - VulkanFeatures::DYNAMIC_RENDERING } else { features }
    }

    /// What a device can do that has enabled only these features.
    pub(crate) fn with_only(&self, enabled: VulkanFeatures) -> Capabilities {
        let mut caps = self.caps;
        caps.features = (caps.features & enabled).coherent();
        if !caps.has_portable(VulkanFeatures::PORTABLE_LOD_BIAS) {
            caps.limits.max_sampler_lod_bias = 0.0;
        }
        if !caps.has(VulkanFeatures::CONSERVATIVE_RASTERIZATION) {
            caps.limits.conservative_rasterization_tier = 0;
        }
        caps
    }

    /// # Safety
    /// As for `query`, and the device has Vulkan 1.1.
    unsafe fn query_features(
        &mut self,
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        offers: &dyn Fn(&CStr) -> bool,
    ) {
        let is_supported = |bit: &Bit| {
            let node = Node::new(bit.s_type, bit.struct_size, std::ptr::null());
            let mut head = vk::PhysicalDeviceFeatures2 { p_next: node.as_ptr(), ..Default::default() };
            let query = if bit.s_type == head.s_type { node.as_ptr().cast() } else { &raw mut head };
            // SAFETY: the chain is valid and names a struct that the device knows; the bit lies inside the node.
            unsafe {
                (instance.fp_v1_1().get_physical_device_features2)(device, query);
                *node.as_ptr().byte_add(bit.offset).cast::<vk::Bool32>() != vk::FALSE
            }
        };
        for row @ Row { feature, promoted, .. } in ROWS {
            let (extensions, bits) = row.needs(self.api_version);
            let offered = extensions.iter().all(|extension| names_of(extension).any(offers));
            let in_core = |bit: &Bit| bit.version() <= self.api_version && is_supported(bit);
            let supported = if offered {
                bits.iter().all(is_supported)
            } else {
                !promoted.is_empty() && promoted.iter().all(in_core)
            };
            self.caps.features.set(*feature, supported);
            self.promoted_only.set(*feature, supported && !offered);
        }
    }

    /// # Safety
    /// As for `query`, and the device has Vulkan 1.1.
    unsafe fn query_properties(
        &mut self,
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        offers: &dyn Fn(&CStr) -> bool,
    ) {
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut border = vk::PhysicalDeviceCustomBorderColorPropertiesEXT::default();
        let mut libraries = vk::PhysicalDeviceGraphicsPipelineLibraryPropertiesEXT::default();
        let mut locations = vk::PhysicalDeviceSampleLocationsPropertiesEXT::default();
        let mut provoking = vk::PhysicalDeviceProvokingVertexPropertiesEXT::default();
        let mut conservative = vk::PhysicalDeviceConservativeRasterizationPropertiesEXT::default();
        let mut portability = vk::PhysicalDevicePortabilitySubsetPropertiesKHR::default();
        let mut divisors = vk::PhysicalDeviceVertexAttributeDivisorPropertiesKHR::default();
        let mut older_divisors = vk::PhysicalDeviceVertexAttributeDivisorPropertiesEXT::default();
        let mut robustness = vk::PhysicalDeviceRobustness2PropertiesEXT::default();
        let mut all = vk::PhysicalDeviceProperties2::default();
        if names_of(ext::robustness2::NAME).any(offers) {
            all = all.push_next(&mut robustness);
        }
        if offers(khr::portability_subset::NAME) {
            all = all.push_next(&mut portability);
        }
        let has_divisors = self.api_version >= API_VERSION_1_4 || offers(khr::vertex_attribute_divisor::NAME);
        if has_divisors {
            all = all.push_next(&mut divisors);
        } else if offers(ext::vertex_attribute_divisor::NAME) {
            all = all.push_next(&mut older_divisors);
        }
        if self.api_version >= vk::API_VERSION_1_2 || offers(khr::driver_properties::NAME) {
            all = all.push_next(&mut driver);
        }
        if offers(ext::custom_border_color::NAME) {
            all = all.push_next(&mut border);
        }
        if offers(ext::graphics_pipeline_library::NAME) {
            all = all.push_next(&mut libraries);
        }
        if offers(ext::sample_locations::NAME) {
            all = all.push_next(&mut locations);
        }
        if offers(ext::provoking_vertex::NAME) {
            all = all.push_next(&mut provoking);
        }
        if offers(ext::conservative_rasterization::NAME) {
            all = all.push_next(&mut conservative);
        }
        // SAFETY: the chain holds only structs that the device knows.
        unsafe { instance.get_physical_device_properties2(device, &mut all) };

        let Capabilities { features, limits, .. } = &mut self.caps;
        limits.max_custom_border_color_samplers = border.max_custom_border_color_samplers;
        if locations.variable_sample_locations != vk::FALSE {
            limits.sample_location_sample_counts = locations.sample_location_sample_counts;
        }
        (limits.conservative_rasterization_tier, limits.meets_conservative_tier) = conservative_tier(&conservative);
        limits.vertex.stride_alignment = portability.min_vertex_input_binding_stride_alignment.max(1);
        limits.vertex.max_divisor = divisors.max_vertex_attrib_divisor.max(older_divisors.max_vertex_attrib_divisor);
        // The older extension has no limit on the first instance.
        limits.vertex.divides_from_any_instance =
            !has_divisors || divisors.supports_non_zero_first_instance != vk::FALSE;
        limits.slots.robust_constant_step = robustness.robust_uniform_buffer_access_size_alignment;
        if self.api_version >= vk::API_VERSION_1_3 {
            // SAFETY: the handles are valid, and the device has Vulkan 1.3.
            limits.slots.compares_color =
                COMPARED_COLOR_FORMATS.map(|format| unsafe { compares(instance, device, format) });
        }
        limits.preserves_fan_order = provoking.transform_feedback_preserves_triangle_fan_provoking_vertex != vk::FALSE;
        limits.independent_interpolation =
            libraries.graphics_pipeline_library_independent_interpolation_decoration != vk::FALSE;
        if libraries.graphics_pipeline_library_fast_linking == vk::FALSE {
            features.remove(VulkanFeatures::GRAPHICS_PIPELINE_LIBRARY);
        }
        let info = driver.driver_info_as_c_str().unwrap_or_default().to_string_lossy();
        limits.quirks = Quirks::of(driver.driver_id, &info);
        self.caps.avoid_faults_of(driver.driver_id, &self.properties);
        self.caps = self.with_only(VulkanFeatures::all());
        let words = [driver.driver_name_as_c_str(), driver.driver_info_as_c_str()];
        self.driver = words.map(|text| text.unwrap_or_default().to_string_lossy()).join(" ").trim().into();
    }
}

/// Whether a format can be sampled with a `Dref`.
///
/// # Safety
/// `device` belongs to `instance`, and both have Vulkan 1.3.
unsafe fn compares(instance: &ash::Instance, device: vk::PhysicalDevice, format: vk::Format) -> bool {
    let mut wide = vk::FormatProperties3::default();
    let mut properties = vk::FormatProperties2::default().push_next(&mut wide);
    // SAFETY: the caller's promise.
    unsafe { instance.get_physical_device_format_properties2(device, format, &mut properties) };
    wide.optimal_tiling_features.contains(vk::FormatFeatureFlags2::SAMPLED_IMAGE_DEPTH_COMPARISON)
}

fn core_limits(limits: &vk::PhysicalDeviceLimits, formats: impl Fn(vk::Format) -> vk::FormatProperties) -> Limits {
    let d24 = formats(vk::Format::D24_UNORM_S8_UINT).optimal_tiling_features;
    let standard =
        |counts| if limits.standard_sample_locations == vk::FALSE { vk::SampleCountFlags::TYPE_1 } else { counts };
    Limits {
        max_sampler_allocation_count: limits.max_sampler_allocation_count,
        max_custom_border_color_samplers: 0,
        max_sampler_lod_bias: limits.max_sampler_lod_bias,
        max_sampler_anisotropy: limits.max_sampler_anisotropy,
        sub_pixel_precision_bits: limits.sub_pixel_precision_bits,
        framebuffer_no_attachments_sample_counts: standard(limits.framebuffer_no_attachments_sample_counts),
        framebuffer_color_sample_counts: standard(limits.framebuffer_color_sample_counts),
        sample_location_sample_counts: vk::SampleCountFlags::empty(),
        conservative_rasterization_tier: 0,
        meets_conservative_tier: false,
        strict_lines: limits.strict_lines != vk::FALSE,
        line_widths: LineWidths { range: limits.line_width_range, step: limits.line_width_granularity },
        max_viewport_dimensions: limits.max_viewport_dimensions,
        viewport_bounds_range: limits.viewport_bounds_range,
        max_color_attachments: limits.max_color_attachments,
        max_vertex_output_components: limits.max_vertex_output_components,
        max_tessellation_evaluation_output_components: limits.max_tessellation_evaluation_output_components,
        max_geometry_total_output_components: limits.max_geometry_total_output_components,
        geometry_components: [
            limits.max_geometry_input_components,
            limits.max_geometry_output_components,
            limits.max_fragment_input_components,
        ],
        independent_interpolation: false,
        preserves_fan_order: false,
        lacks_d24: !d24.contains(vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT),
        slots: SlotLimits::new(limits, &formats),
        vertex: VertexLimits::new(limits, formats),
        quirks: Quirks::NONE,
        faults: Faults::NONE,
        portability_subset: false,
    }
}
