//! The Vulkan features that d3dstate uses, and where each one lives in Vulkan's structs.

use std::ffi::CStr;
use std::mem::offset_of;

use ash::vk::{
    PhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT as FeedbackLoop,
    PhysicalDeviceBorderColorSwizzleFeaturesEXT as BorderSwizzle,
    PhysicalDeviceCustomBorderColorFeaturesEXT as BorderColor,
    PhysicalDeviceDepthBiasControlFeaturesEXT as BiasControl, PhysicalDeviceDepthClipEnableFeaturesEXT as DepthClip,
    PhysicalDeviceDynamicRenderingFeatures as Rendering, PhysicalDeviceExtendedDynamicState2FeaturesEXT as Dynamic2,
    PhysicalDeviceExtendedDynamicState3FeaturesEXT as Dynamic3,
    PhysicalDeviceExtendedDynamicStateFeaturesEXT as Dynamic, PhysicalDeviceFeatures2 as Core,
    PhysicalDeviceGraphicsPipelineLibraryFeaturesEXT as Libraries, PhysicalDeviceLineRasterizationFeaturesEXT as Lines,
    PhysicalDeviceMaintenance4Features as Maintenance4, PhysicalDeviceNonSeamlessCubeMapFeaturesEXT as CubeSeams,
    PhysicalDevicePortabilitySubsetFeaturesKHR as Portability,
    PhysicalDevicePrimitiveTopologyListRestartFeaturesEXT as ListRestart,
    PhysicalDeviceProvokingVertexFeaturesEXT as ProvokingVertex, PhysicalDeviceRobustness2FeaturesEXT as Robustness2,
    PhysicalDeviceShaderDemoteToHelperInvocationFeatures as Demote,
    PhysicalDeviceVertexAttributeDivisorFeaturesKHR as Divisors, PhysicalDeviceVulkan12Features as Vulkan12,
    PhysicalDeviceVulkan13Features as Vulkan13,
};
use ash::{ext, khr, nv, vk};

use super::depth_clamp_control::{self, Features as ClampControl};

/// A `VkBool32` in a feature struct.
#[derive(Clone, Copy)]
pub(super) struct Bit {
    pub s_type: vk::StructureType,
    pub struct_size: usize,
    pub offset: usize,
}

macro_rules! bit {
    ($struct:ident . $($field:ident).+) => {
        Bit {
            s_type: <$struct<'_> as vk::TaggedStructure>::STRUCTURE_TYPE,
            struct_size: size_of::<$struct<'_>>(),
            offset: offset_of!($struct<'_>, $($field).+),
        }
    };
}

/// `VkPhysicalDeviceVulkan14Features`, which ash does not have.
#[repr(C)]
struct Vulkan14<'a> {
    header: vk::BaseOutStructure<'a>,
    earlier: [vk::Bool32; 5],
    rectangular_lines: vk::Bool32,
    bresenham_lines: vk::Bool32,
    smooth_lines: vk::Bool32,
    stippled_lines: [vk::Bool32; 3],
    vertex_attribute_instance_rate_divisor: vk::Bool32,
    vertex_attribute_instance_rate_zero_divisor: vk::Bool32,
    later: [vk::Bool32; 8],
}

// SAFETY: the struct starts with Vulkan's header, and this is its tag.
unsafe impl vk::TaggedStructure for Vulkan14<'_> {
    const STRUCTURE_TYPE: vk::StructureType = vk::StructureType::from_raw(55);
}

pub(super) const API_VERSION_1_4: u32 = vk::make_api_version(0, 1, 4, 0);

impl Bit {
    /// The version that brought the struct of a promoted bit.
    pub(super) fn version(&self) -> u32 {
        match self.s_type {
            vk::StructureType::PHYSICAL_DEVICE_VULKAN_1_2_FEATURES => vk::API_VERSION_1_2,
            vk::StructureType::PHYSICAL_DEVICE_VULKAN_1_3_FEATURES => vk::API_VERSION_1_3,
            _ => API_VERSION_1_4,
        }
    }
}

/// The names that an extension of the rows goes by.
pub(super) fn names_of(extension: &'static CStr) -> impl Iterator<Item = &'static CStr> {
    const TWINS: [(&CStr, &CStr); 3] = [
        (ext::robustness2::NAME, c"VK_KHR_robustness2"),
        (ext::line_rasterization::NAME, khr::line_rasterization::NAME),
        (ext::vertex_attribute_divisor::NAME, khr::vertex_attribute_divisor::NAME),
    ];
    let later = TWINS.into_iter().find(|twins| twins.0 == extension).map(|twins| twins.1);
    std::iter::once(extension).chain(later)
}

/// A feature is on if all its extensions and bits are, or if its promoted bits are.
pub(super) struct Row {
    pub feature: VulkanFeatures,
    pub extensions: &'static [&'static CStr],
    pub bits: &'static [Bit],
    /// The bits in a `VkPhysicalDeviceVulkan1xFeatures`, if there are any. A chain with that struct must use them.
    pub promoted: &'static [Bit],
}

impl Row {
    /// The extensions and the bits that enable it on a device of this version, unless the promoted bit does.
    pub(super) fn needs(&self, api_version: u32) -> (&'static [&'static CStr], &'static [Bit]) {
        if VulkanFeatures::implied_by(api_version).contains(self.feature) {
            (&[], &[])
        } else if api_version >= vk::API_VERSION_1_3 && VulkanFeatures::CORE_IN_1_3.contains(self.feature) {
            (&[], self.bits)
        } else {
            (self.extensions, self.bits)
        }
    }
}

macro_rules! features {
    ($(#[doc = $doc:literal] $name:ident = $shift:literal: $extensions:expr, $bits:expr $(, or $($promoted:expr),+)?;)*) => {
        bitflags::bitflags! {
            /// The Vulkan features and extensions that d3dstate can use. All are optional.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct VulkanFeatures: u128 {
                $(#[doc = $doc] const $name = 1 << $shift;)*
            }
        }

        pub(super) const ROWS: &[Row] = &[$(Row {
            feature: VulkanFeatures::$name,
            extensions: &$extensions,
            bits: &$bits,
            promoted: &[$($($promoted),+)?],
        }),*];
    };
}

features! {
    /// `VK_KHR_dynamic_rendering` or Vulkan 1.3: `dynamicRendering`. Without it, attachments name a render pass.
    DYNAMIC_RENDERING = 0: [khr::dynamic_rendering::NAME, khr::depth_stencil_resolve::NAME, khr::create_renderpass2::NAME],
        [bit!(Rendering.dynamic_rendering)], or bit!(Vulkan13.dynamic_rendering);
    /// `VK_EXT_shader_demote_to_helper_invocation` or Vulkan 1.3: `shaderDemoteToHelperInvocation`.
    DEMOTE_TO_HELPER_INVOCATION = 1: [ext::shader_demote_to_helper_invocation::NAME],
        [bit!(Demote.shader_demote_to_helper_invocation)],
        or bit!(Vulkan13.shader_demote_to_helper_invocation);
    /// `independentBlend`.
    INDEPENDENT_BLEND = 2: [], [bit!(Core.features.independent_blend)];
    /// `geometryShader`.
    GEOMETRY_SHADER = 3: [], [bit!(Core.features.geometry_shader)];
    /// `sampleRateShading`.
    SAMPLE_RATE_SHADING = 4: [], [bit!(Core.features.sample_rate_shading)];
    /// `dualSrcBlend`.
    DUAL_SRC_BLEND = 5: [], [bit!(Core.features.dual_src_blend)];
    /// `logicOp`.
    LOGIC_OP = 6: [], [bit!(Core.features.logic_op)];
    /// `depthClamp`.
    DEPTH_CLAMP = 7: [], [bit!(Core.features.depth_clamp)];
    /// `depthBiasClamp`.
    DEPTH_BIAS_CLAMP = 8: [], [bit!(Core.features.depth_bias_clamp)];
    /// `fillModeNonSolid`.
    FILL_MODE_NON_SOLID = 9: [], [bit!(Core.features.fill_mode_non_solid)];
    /// `wideLines`.
    WIDE_LINES = 10: [], [bit!(Core.features.wide_lines)];
    /// `multiViewport`.
    MULTI_VIEWPORT = 11: [], [bit!(Core.features.multi_viewport)];
    /// `samplerAnisotropy`.
    SAMPLER_ANISOTROPY = 12: [], [bit!(Core.features.sampler_anisotropy)];
    /// `variableMultisampleRate`.
    VARIABLE_MULTISAMPLE_RATE = 13: [], [bit!(Core.features.variable_multisample_rate)];
    /// `samplerMirrorClampToEdge`.
    SAMPLER_MIRROR_CLAMP_TO_EDGE = 14: [khr::sampler_mirror_clamp_to_edge::NAME], [],
        or bit!(Vulkan12.sampler_mirror_clamp_to_edge);
    /// `samplerFilterMinmax`.
    SAMPLER_FILTER_MINMAX = 15: [ext::sampler_filter_minmax::NAME], [], or bit!(Vulkan12.sampler_filter_minmax);
    /// `VK_EXT_custom_border_color`: `customBorderColors` and `customBorderColorWithoutFormat`.
    CUSTOM_BORDER_COLOR = 16: [ext::custom_border_color::NAME],
        [bit!(BorderColor.custom_border_colors), bit!(BorderColor.custom_border_color_without_format)];
    /// `VK_EXT_depth_clip_enable`: `depthClipEnable`.
    DEPTH_CLIP_ENABLE = 17: [ext::depth_clip_enable::NAME], [bit!(DepthClip.depth_clip_enable)];
    /// `VK_EXT_depth_range_unrestricted`.
    DEPTH_RANGE_UNRESTRICTED = 18: [ext::depth_range_unrestricted::NAME], [];
    /// `VK_EXT_depth_bias_control`: `depthBiasControl` and `leastRepresentableValueForceUnormRepresentation`.
    DEPTH_BIAS_FORCE_UNORM = 19: [ext::depth_bias_control::NAME],
        [bit!(BiasControl.depth_bias_control), bit!(BiasControl.least_representable_value_force_unorm_representation)];
    /// `VK_EXT_depth_bias_control`: `depthBiasControl` and `floatRepresentation`.
    DEPTH_BIAS_FLOAT = 20: [ext::depth_bias_control::NAME],
        [bit!(BiasControl.depth_bias_control), bit!(BiasControl.float_representation)];
    /// `VK_EXT_depth_bias_control`: `depthBiasControl` and `depthBiasExact`.
    DEPTH_BIAS_EXACT = 21: [ext::depth_bias_control::NAME],
        [bit!(BiasControl.depth_bias_control), bit!(BiasControl.depth_bias_exact)];
    /// `VK_EXT_line_rasterization`, its KHR twin or Vulkan 1.4: `rectangularLines`.
    RECTANGULAR_LINES = 22: [ext::line_rasterization::NAME], [bit!(Lines.rectangular_lines)],
        or bit!(Vulkan14.rectangular_lines);
    /// `VK_EXT_line_rasterization`, its KHR twin or Vulkan 1.4: `bresenhamLines`.
    BRESENHAM_LINES = 23: [ext::line_rasterization::NAME], [bit!(Lines.bresenham_lines)],
        or bit!(Vulkan14.bresenham_lines);
    /// `VK_EXT_line_rasterization`, its KHR twin or Vulkan 1.4: `smoothLines`.
    SMOOTH_LINES = 24: [ext::line_rasterization::NAME], [bit!(Lines.smooth_lines)],
        or bit!(Vulkan14.smooth_lines);
    /// `VK_EXT_conservative_rasterization`.
    CONSERVATIVE_RASTERIZATION = 25: [ext::conservative_rasterization::NAME], [];
    /// `VK_NV_framebuffer_mixed_samples`.
    FRAMEBUFFER_MIXED_SAMPLES = 26: [nv::framebuffer_mixed_samples::NAME], [];
    /// `VK_EXT_sample_locations`.
    SAMPLE_LOCATIONS = 27: [ext::sample_locations::NAME], [];
    /// `VK_EXT_graphics_pipeline_library`: `graphicsPipelineLibrary`.
    GRAPHICS_PIPELINE_LIBRARY = 28: [ext::graphics_pipeline_library::NAME, khr::pipeline_library::NAME],
        [bit!(Libraries.graphics_pipeline_library)];
    /// `VK_EXT_extended_dynamic_state2`: `extendedDynamicState2LogicOp`.
    DYNAMIC_LOGIC_OP = 29: [ext::extended_dynamic_state2::NAME], [bit!(Dynamic2.extended_dynamic_state2_logic_op)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3PolygonMode`.
    DYNAMIC_POLYGON_MODE = 30: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_polygon_mode)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3DepthClampEnable`.
    DYNAMIC_DEPTH_CLAMP_ENABLE = 31: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_depth_clamp_enable)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3DepthClipEnable`.
    DYNAMIC_DEPTH_CLIP_ENABLE = 32: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_depth_clip_enable)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3RasterizationSamples`.
    DYNAMIC_RASTERIZATION_SAMPLES = 33: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_rasterization_samples)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3SampleMask`.
    DYNAMIC_SAMPLE_MASK = 34: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_sample_mask)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3AlphaToCoverageEnable`.
    DYNAMIC_ALPHA_TO_COVERAGE_ENABLE = 35: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_alpha_to_coverage_enable)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3LogicOpEnable`.
    DYNAMIC_LOGIC_OP_ENABLE = 36: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_logic_op_enable)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3ColorBlendEnable`.
    DYNAMIC_COLOR_BLEND_ENABLE = 37: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_color_blend_enable)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3ColorBlendEquation`.
    DYNAMIC_COLOR_BLEND_EQUATION = 38: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_color_blend_equation)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3ColorWriteMask`.
    DYNAMIC_COLOR_WRITE_MASK = 39: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_color_write_mask)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3LineRasterizationMode`.
    DYNAMIC_LINE_RASTERIZATION_MODE = 40: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_line_rasterization_mode)];
    /// `VK_EXT_extended_dynamic_state3`: `extendedDynamicState3ConservativeRasterizationMode`.
    DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE = 41: [ext::extended_dynamic_state3::NAME],
        [bit!(Dynamic3.extended_dynamic_state3_conservative_rasterization_mode)];
    /// `VK_KHR_portability_subset`: `samplerMipLodBias`. A device without that extension does not need it.
    PORTABLE_LOD_BIAS = 42: [khr::portability_subset::NAME], [bit!(Portability.sampler_mip_lod_bias)];
    /// `VK_EXT_depth_clamp_control`: `depthClampControl`.
    DEPTH_CLAMP_CONTROL = 43: [depth_clamp_control::NAME], [bit!(ClampControl.depth_clamp_control)];
    /// `VK_EXT_border_color_swizzle`: `borderColorSwizzle`.
    BORDER_COLOR_SWIZZLE = 44: [ext::border_color_swizzle::NAME, ext::custom_border_color::NAME],
        [bit!(BorderSwizzle.border_color_swizzle)];
    /// `VK_KHR_portability_subset`: `mutableComparisonSamplers`.
    PORTABLE_COMPARISON_SAMPLERS = 45: [khr::portability_subset::NAME], [bit!(Portability.mutable_comparison_samplers)];
    /// `VK_KHR_portability_subset`: `triangleFans`.
    PORTABLE_TRIANGLE_FANS = 46: [khr::portability_subset::NAME], [bit!(Portability.triangle_fans)];
    /// `VK_KHR_portability_subset`: `constantAlphaColorBlendFactors`.
    PORTABLE_CONSTANT_ALPHA = 47: [khr::portability_subset::NAME], [bit!(Portability.constant_alpha_color_blend_factors)];
    /// `VK_KHR_portability_subset`: `imageViewFormatSwizzle`, for the views that the format queries give.
    PORTABLE_VIEW_SWIZZLE = 48: [khr::portability_subset::NAME], [bit!(Portability.image_view_format_swizzle)];
    /// `VK_EXT_extended_dynamic_state2`: `extendedDynamicState2PatchControlPoints`.
    DYNAMIC_PATCH_CONTROL_POINTS = 49: [ext::extended_dynamic_state2::NAME],
        [bit!(Dynamic2.extended_dynamic_state2_patch_control_points)];
    /// `VK_EXT_extended_dynamic_state`: `extendedDynamicState`. Every Vulkan 1.3 device has it on.
    EXTENDED_DYNAMIC_STATE = 50: [ext::extended_dynamic_state::NAME], [bit!(Dynamic.extended_dynamic_state)];
    /// `VK_EXT_extended_dynamic_state2`: `extendedDynamicState2`. Every Vulkan 1.3 device has it on.
    EXTENDED_DYNAMIC_STATE_2 = 51: [ext::extended_dynamic_state2::NAME], [bit!(Dynamic2.extended_dynamic_state2)];
    /// `VK_EXT_non_seamless_cube_map`: `nonSeamlessCubeMap`.
    NON_SEAMLESS_CUBE_MAP = 52: [ext::non_seamless_cube_map::NAME], [bit!(CubeSeams.non_seamless_cube_map)];
    /// `depthBounds`.
    DEPTH_BOUNDS = 53: [], [bit!(Core.features.depth_bounds)];
    /// `VK_KHR_portability_subset`: `pointPolygons`.
    PORTABLE_POINT_POLYGONS = 54: [khr::portability_subset::NAME], [bit!(Portability.point_polygons)];
    /// `largePoints`, for the point sizes that Direct3D 9's caps promise.
    LARGE_POINTS = 55: [], [bit!(Core.features.large_points)];
    /// `shaderClipDistance`.
    SHADER_CLIP_DISTANCE = 56: [], [bit!(Core.features.shader_clip_distance)];
    /// `shaderTessellationAndGeometryPointSize`. d3dstate never enables it, but has to know whether the host has.
    TESSELLATION_AND_GEOMETRY_POINT_SIZE = 57: [], [bit!(Core.features.shader_tessellation_and_geometry_point_size)];
    /// `VK_EXT_primitive_topology_list_restart`: `primitiveTopologyListRestart`.
    LIST_RESTART = 58: [ext::primitive_topology_list_restart::NAME], [bit!(ListRestart.primitive_topology_list_restart)];
    /// `VK_EXT_primitive_topology_list_restart`: `primitiveTopologyPatchListRestart`.
    PATCH_LIST_RESTART = 59: [ext::primitive_topology_list_restart::NAME],
        [bit!(ListRestart.primitive_topology_patch_list_restart)];
    /// `VK_EXT_provoking_vertex`: `transformFeedbackPreservesProvokingVertex`.
    PROVOKING_VERTEX = 60: [ext::provoking_vertex::NAME],
        [bit!(ProvokingVertex.transform_feedback_preserves_provoking_vertex)];
    /// `VK_KHR_maintenance4` or Vulkan 1.3: `maintenance4`.
    MAINTENANCE_4 = 61: [khr::maintenance4::NAME], [bit!(Maintenance4.maintenance4)], or bit!(Vulkan13.maintenance4);
    /// `VK_EXT_attachment_feedback_loop_layout`: `attachmentFeedbackLoopLayout`.
    FEEDBACK_LOOP_LAYOUT = 62: [ext::attachment_feedback_loop_layout::NAME],
        [bit!(FeedbackLoop.attachment_feedback_loop_layout)];
    /// `VK_EXT_vertex_attribute_divisor`, its KHR twin or Vulkan 1.4: `vertexAttributeInstanceRateDivisor` and its twin for 0.
    VERTEX_ATTRIBUTE_DIVISOR = 63: [ext::vertex_attribute_divisor::NAME],
        [bit!(Divisors.vertex_attribute_instance_rate_divisor), bit!(Divisors.vertex_attribute_instance_rate_zero_divisor)],
        or bit!(Vulkan14.vertex_attribute_instance_rate_divisor), bit!(Vulkan14.vertex_attribute_instance_rate_zero_divisor);
    /// `robustBufferAccess`, which slots need.
    ROBUST_BUFFER_ACCESS = 64: [], [bit!(Core.features.robust_buffer_access)];
    /// `VK_EXT_robustness2` or its KHR twin: `robustBufferAccess2`, for slots.
    ROBUST_BUFFER_ACCESS_2 = 65: [ext::robustness2::NAME], [bit!(Robustness2.robust_buffer_access2)];
    /// `VK_EXT_robustness2` or its KHR twin: `nullDescriptor`, for slots.
    NULL_DESCRIPTOR = 66: [ext::robustness2::NAME], [bit!(Robustness2.null_descriptor)];
}

impl VulkanFeatures {
    /// Every feature that needs an extension on Vulkan 1.3.
    pub fn extensions() -> Self {
        ROWS.iter()
            .filter(|row| {
                !row.extensions.is_empty() && row.promoted.iter().all(|bit| bit.version() > vk::API_VERSION_1_3)
            })
            .map(|row| row.feature)
            .filter(|&feature| !Self::CORE_IN_1_3.contains(feature))
            .collect()
    }

    /// Every feature that makes a piece of pipeline state dynamic, beyond Vulkan 1.3.
    pub fn dynamic_state() -> Self {
        let names = [ext::extended_dynamic_state2::NAME, ext::extended_dynamic_state3::NAME];
        ROWS.iter()
            .filter(|row| names.iter().any(|name| row.extensions.contains(name)))
            .map(|row| row.feature)
            .filter(|&feature| !Self::CORE_IN_1_3.contains(feature))
            .collect()
    }

    /// What a device of this version has on without being asked.
    pub(crate) fn implied_by(api_version: u32) -> Self {
        if api_version >= vk::API_VERSION_1_3 { Self::IMPLIED_BY_1_3 } else { Self::empty() }
    }

    /// Drops the features that are of no use without another.
    pub(crate) fn coherent(mut self) -> Self {
        for (dependent, needs_one_of) in [
            (Self::DEPTH_CLAMP_CONTROL, Self::DEPTH_CLAMP),
            (Self::ROBUST_BUFFER_ACCESS_2, Self::ROBUST_BUFFER_ACCESS),
            (Self::DYNAMIC_LOGIC_OP | Self::DYNAMIC_LOGIC_OP_ENABLE, Self::LOGIC_OP),
            (Self::DYNAMIC_DEPTH_CLIP_ENABLE, Self::DEPTH_CLIP_ENABLE),
            (Self::DYNAMIC_LINE_RASTERIZATION_MODE, Self::LINE_MODES),
            (Self::DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE, Self::CONSERVATIVE_RASTERIZATION),
        ] {
            if !self.intersects(needs_one_of) {
                self.remove(dependent);
            }
        }
        self
    }

    /// The features that C has in one word, and those for slots, which it has in another.
    #[cfg(feature = "capi")]
    pub(crate) fn to_words(self) -> (u64, u32) {
        (self.bits() as u64, (self.bits() >> u64::BITS) as u32)
    }

    #[cfg(feature = "capi")]
    pub(crate) fn from_words(features: u64, for_slots: u32) -> Self {
        Self::from_bits_truncate(u128::from(for_slots) << u64::BITS | u128::from(features))
    }

    /// These can cost a GPU time, so only a host that uses slots gets them.
    pub(super) const FOR_SLOTS: Self =
        Self::ROBUST_BUFFER_ACCESS.union(Self::ROBUST_BUFFER_ACCESS_2).union(Self::NULL_DESCRIPTOR);
    const IMPLIED_BY_1_3: Self = Self::EXTENDED_DYNAMIC_STATE.union(Self::EXTENDED_DYNAMIC_STATE_2);
    /// These need their extensions only below Vulkan 1.3.
    pub(super) const CORE_IN_1_3: Self = Self::IMPLIED_BY_1_3
        .union(Self::DYNAMIC_RENDERING)
        .union(Self::DEMOTE_TO_HELPER_INVOCATION)
        .union(Self::MAINTENANCE_4);
    /// Enabling this feature adds a rule for shaders (VUID 08776), so the host alone decides, and no option hides it.
    pub(super) const CHOSEN_BY_THE_HOST: Self = Self::TESSELLATION_AND_GEOMETRY_POINT_SIZE;
    pub(crate) const DEPTH_BIAS_CONTROL: Self =
        Self::DEPTH_BIAS_FORCE_UNORM.union(Self::DEPTH_BIAS_FLOAT).union(Self::DEPTH_BIAS_EXACT);
    pub(crate) const LINE_MODES: Self = Self::RECTANGULAR_LINES.union(Self::BRESENHAM_LINES).union(Self::SMOOTH_LINES);
}

/// The size of a struct that holds one of our features.
#[cfg(feature = "layer")]
pub(crate) fn feature_struct_size(s_type: vk::StructureType) -> Option<usize> {
    let mut bits = ROWS.iter().flat_map(|row| row.bits.iter().chain(row.promoted));
    bits.find(|bit| bit.s_type == s_type).map(|bit| bit.struct_size)
}
