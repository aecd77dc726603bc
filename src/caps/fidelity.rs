//! How closely a device gives each Direct3D feature.

use std::fmt;

use ash::vk;

use super::{Capabilities, VulkanFeatures as V};
use crate::d3d::{MAX_UNIQUE_OBJECTS, QUADRILATERAL_WIDTH};

/// How closely a device gives a Direct3D feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    /// Vulkan does what Direct3D does.
    Exact = 0,
    /// The result is exact by other means.
    Emulated = 1,
    /// The result differs in a stated way. Its first use logs a warning.
    Approximate = 2,
    /// A call that needs it returns an error.
    Unavailable = 3,
}

impl fmt::Display for Fidelity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["exact", "emulated", "approximate", "unavailable"][*self as usize])
    }
}

macro_rules! direct3d_features {
    ($(#[doc = $doc:literal] $variant:ident = $name:literal,)*) => {
        /// A Direct3D feature whose fidelity depends on the device.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Feature {
            $(#[doc = $doc] $variant,)*
        }

        impl Feature {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            /// The feature's name in reports. It never changes.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

direct3d_features! {
    /// 4096 live samplers.
    SamplerCount = "sampler_count",
    /// Border colours other than black, transparent black and white.
    BorderColor = "border_color",
    /// `MIRROR_ONCE`.
    MirrorOnce = "mirror_once",
    /// Anisotropic filtering up to 16x.
    Anisotropy = "anisotropy",
    /// `MipLODBias` from -16 to 15.99.
    LodBias = "lod_bias",
    /// `MINIMUM` and `MAXIMUM` filters.
    MinMaxFilter = "min_max_filter",
    /// Which samples a triangle covers: snapping to 1/256 pixel, the top-left rule, the scissor and each sample's depth.
    Coverage = "coverage",
    /// Several viewports.
    Viewports = "viewports",
    /// `FILL_WIREFRAME`.
    Wireframe = "wireframe",
    /// Depth clipping that is separate from the clamp.
    DepthClip = "depth_clip",
    /// `DepthBias`, and Direct3D 9's `DEPTHBIAS`, on D16 and on D24 where the device has it.
    DepthBiasUnorm = "depth_bias_unorm",
    /// `DepthBias` on D24 that is backed by 32-bit floats, and Direct3D 9's `DEPTHBIAS` on any floats.
    DepthBiasD24OnFloat = "depth_bias_d24_on_float",
    /// `DepthBiasClamp`.
    DepthBiasClamp = "depth_bias_clamp",
    /// 24-bit depth buffers.
    D24 = "d24",
    /// Lines with both line flags false.
    AliasedLines = "aliased_lines",
    /// Lines with `AntialiasedLineEnable` alone.
    AntialiasedLines = "antialiased_lines",
    /// Lines with `MultisampleEnable`.
    QuadrilateralLines = "quadrilateral_lines",
    /// Aliased or antialiased lines with alpha-to-coverage or a shader that runs per sample.
    LinesWithSampleCoverage = "lines_with_sample_coverage",
    /// `ConservativeRaster`.
    ConservativeRaster = "conservative_raster",
    /// `ForcedSampleCount` with no attachments.
    ForcedSamplesUavOnly = "forced_samples_uav_only",
    /// `ForcedSampleCount` with a render target.
    ForcedSamplesWithTarget = "forced_samples_with_target",
    /// `ForcedSampleCount` for draws that the emulation cannot serve.
    ForcedSamplesOtherDraws = "forced_samples_other_draws",
    /// Occlusion queries and a pixel shader's side effects under `ForcedSampleCount`.
    ForcedSamplesSideEffects = "forced_samples_side_effects",
    /// Targets that blend differently.
    IndependentBlend = "independent_blend",
    /// The `SRC1` blend factors.
    DualSourceBlend = "dual_source_blend",
    /// `LogicOpEnable`.
    LogicOp = "logic_op",
    /// The clamp of biased or shader-written depth to the viewport's range.
    DepthClamp = "depth_clamp",
    /// `DepthBias` as a pixel shader sees it where there is no depth buffer.
    DepthBiasWithoutBuffer = "depth_bias_without_buffer",
    /// Viewports beyond `maxViewportDimensions`.
    LargeViewports = "large_viewports",
    /// An `SV_ViewportArrayIndex` above 15.
    ViewportIndexRange = "viewport_index_range",
    /// The cut index in an indexed draw of a list topology.
    CutIndexInLists = "cut_index_in_lists",
    /// `MultisampleEnable` false on a multisampled target, at feature level 10_0 and below, and `MULTISAMPLEANTIALIAS` 0.
    CenterSampling = "center_sampling",
    /// Inputs without interpolation, where shaders compute the coverage.
    ForcedSamplesFlatInputs = "forced_samples_flat_inputs",
    /// An `A8` target that is backed by a format without alpha.
    AlphaOnlyTarget = "alpha_only_target",
    /// `COMPARISON` filters.
    ComparisonFilter = "comparison_filter",
    /// Triangle fans.
    TriangleFan = "triangle_fan",
    /// Direct3D 9's `FILL_POINT`.
    PointFill = "point_fill",
    /// Its `LASTPIXEL`, which is on by default.
    LastPixel = "last_pixel",
    /// Its cube maps, whose faces are filtered apart.
    CubeFaces = "cube_faces",
    /// Its depth bounds, the hack `NVDB`.
    DepthBounds = "depth_bounds",
    /// Inputs that the stage before writes differently or not at all, and outputs of another type than their target.
    StageLinkage = "stage_linkage",
    /// Vertex shader inputs without an element, with an empty slot, or of another type than their element.
    VertexInputs = "vertex_inputs",
    /// 32 vertex shader inputs, in any of 32 slots.
    VertexInputCount = "vertex_input_count",
    /// The formats of vertex elements.
    VertexFormats = "vertex_formats",
    /// Strides and offsets that leave elements unaligned, and strides that are 0 or shorter than their elements.
    VertexStrides = "vertex_strides",
    /// Values of `InstanceDataStepRate` other than 1.
    InstanceStepRates = "instance_step_rates",
    /// All of Direct3D 11's slots in every stage, and constant buffers of 64 KiB.
    SlotCount = "slot_count",
    /// Slots that are empty, or hold a view of another type than the shader declares.
    EmptySlots = "empty_slots",
    /// Constant buffers and vertex buffers that are shorter than what a draw reads.
    ShortBuffers = "short_buffers",
    /// One sampler slot for several textures whose views need different border colours or filters.
    SharedSamplers = "shared_samplers",
    /// Linear filters for 32-bit floats, 16-bit normalised formats and depth.
    TextureFiltering = "texture_filtering",
    /// Comparisons against `R16_UNORM` and `R32_FLOAT` textures that are not depth buffers.
    ColorComparison = "color_comparison",
}

/// A set of [`Feature`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FeatureSet(pub u64);

impl FeatureSet {
    #[inline(always)]
    pub(crate) fn insert_if(&mut self, condition: bool, feature: Feature) {
        self.0 |= u64::from(condition) << feature as u32;
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.0 >> feature as u32 & 1 != 0)
    }
}

impl From<Feature> for FeatureSet {
    fn from(feature: Feature) -> Self {
        Self(1 << feature as u32)
    }
}

/// One row of a device's fidelity report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FidelityRow {
    /// What Direct3D offers.
    pub feature: Feature,
    /// How closely the device gives it.
    pub fidelity: Fidelity,
    /// By what means, or what is missing and how the result differs.
    pub reason: &'static str,
}

const UNROUNDED_DEPTH: &str = "backed by 32-bit floats: depth is not rounded to 24 bits before the test";

impl Capabilities {
    /// Whether the shader route of `ForcedSampleCount` can run.
    pub(crate) fn emulates_coverage(&self) -> bool {
        self.has(V::GEOMETRY_SHADER | V::DEMOTE_TO_HELPER_INVOCATION | V::SAMPLE_RATE_SHADING)
    }

    pub(crate) fn has_quadrilateral_lines(&self) -> bool {
        self.has(V::RECTANGULAR_LINES) || self.limits.strict_lines
    }

    pub(crate) fn report(&self) -> Vec<FidelityRow> {
        Feature::ALL.iter().map(|&feature| self.fidelity(feature)).collect()
    }

    /// How an approximation that has been used differs. A host may back D24 with floats on any device.
    pub(crate) fn difference(&self, feature: Feature) -> &'static str {
        if feature == Feature::D24 { UNROUNDED_DEPTH } else { self.judge(feature).1 }
    }

    pub(crate) fn fidelity(&self, feature: Feature) -> FidelityRow {
        let (fidelity, reason) = self.judge(feature);
        FidelityRow { feature, fidelity, reason }
    }

    #[rustfmt::skip] // A table: one verdict a line, the best first.
    fn judge(&self, feature: Feature) -> (Fidelity, &'static str) {
        use Feature as F;
        use Fidelity::{Approximate, Emulated, Exact, Unavailable};
        const ALL_COUNTS: vk::SampleCountFlags = vk::SampleCountFlags::from_raw(1 | 2 | 4 | 8 | 16);
        let limits = &self.limits;
        let all_without_attachments = limits.framebuffer_no_attachments_sample_counts.contains(ALL_COUNTS);
        match feature {
            F::SamplerCount if limits.max_sampler_allocation_count <= MAX_UNIQUE_OBJECTS => (Emulated, "fewer VkSamplers than objects: idle ones are recycled"),
            F::SamplerCount if self.has(V::CUSTOM_BORDER_COLOR) && limits.max_custom_border_color_samplers < MAX_UNIQUE_OBJECTS => (Emulated, "fewer custom border colours than objects: idle ones are recycled"),
            F::SamplerCount => (Exact, "every object has a VkSampler"),
            F::BorderColor if self.has(V::CUSTOM_BORDER_COLOR | V::BORDER_COLOR_SWIZZLE) => (Exact, "VK_EXT_custom_border_color and VK_EXT_border_color_swizzle, for the view that the host names"),
            F::BorderColor if self.has(V::CUSTOM_BORDER_COLOR) => (Approximate, "no VK_EXT_border_color_swizzle: a swizzled view gets a colour that its swizzle leaves as it is, though Vulkan does not promise that; for any other colour it gets the nearer of white and transparent black"),
            F::BorderColor => (Approximate, "no VK_EXT_custom_border_color: the nearest built-in colour is used"),
            F::MirrorOnce if self.has(V::SAMPLER_MIRROR_CLAMP_TO_EDGE) => (Exact, "samplerMirrorClampToEdge"),
            F::MirrorOnce => (Unavailable, "no samplerMirrorClampToEdge"),
            F::Anisotropy if !self.has(V::SAMPLER_ANISOTROPY) => (Approximate, "no samplerAnisotropy: filtering is trilinear"),
            F::Anisotropy if limits.max_sampler_anisotropy >= 16.0 => (Exact, "samplerAnisotropy"),
            F::Anisotropy => (Approximate, "the degree is clamped to maxSamplerAnisotropy"),
            F::LodBias if limits.max_sampler_lod_bias >= 16.0 => (Exact, "maxSamplerLodBias covers Direct3D's range"),
            F::LodBias => (Approximate, "a bias beyond maxSamplerLodBias is clamped to it"),
            F::MinMaxFilter if self.has(V::SAMPLER_FILTER_MINMAX) => (Exact, "samplerFilterMinmax"),
            F::MinMaxFilter => (Unavailable, "no samplerFilterMinmax"),
            F::Coverage if limits.sub_pixel_precision_bits == 8 => (Exact, "8 sub-pixel bits"),
            F::Coverage => (Approximate, "subPixelPrecisionBits is not 8: vertices snap to another grid"),
            F::Viewports if self.has(V::MULTI_VIEWPORT) => (Exact, "multiViewport"),
            F::Viewports => (Unavailable, "no multiViewport: a shader cannot choose among viewports"),
            F::Wireframe if self.has(V::FILL_MODE_NON_SOLID) => (Exact, "fillModeNonSolid"),
            F::Wireframe => (Unavailable, "no fillModeNonSolid"),
            F::DepthClip if !self.has(V::DEPTH_CLAMP) => (Unavailable, "no depthClamp: clipping cannot be switched off"),
            F::DepthClip if self.has(V::DEPTH_CLIP_ENABLE) => (Exact, "VK_EXT_depth_clip_enable"),
            F::DepthClip => (Approximate, "no VK_EXT_depth_clip_enable: clipping is on or off as asked, but while it is on there is no clamp"),
            F::DepthBiasUnorm if self.features.intersects(V::DEPTH_BIAS_FLOAT | V::DEPTH_BIAS_EXACT) => (Exact, "VK_EXT_depth_bias_control"),
            F::DepthBiasUnorm if limits.quirks.unorm_depth_bias_step.is_some() => (Emulated, "scaled by this driver's measured step"),
            F::DepthBiasUnorm if self.depth_bias_edits && self.has(V::SHADER_CLIP_DISTANCE | V::DEPTH_CLAMP) => (Approximate, "the driver's step is unknown: within one step through an edit; up to twice the bias with a host's own pipelines, with multisampling and stream output, or if the constant passes DepthBiasClamp and the slope leads back"),
            F::DepthBiasUnorm if self.depth_bias_edits => (Approximate, "the driver's step is unknown: within one step through an edit, but with multisampling less for a vertex that the bias would move past a depth plane; up to twice the bias where no edit can be made"),
            F::DepthBiasUnorm => (Approximate, "the driver's step is unknown, and may be up to twice Direct3D's"),
            F::DepthBiasD24OnFloat if self.has(V::DEPTH_BIAS_FLOAT) || self.has(V::DEPTH_BIAS_FORCE_UNORM | V::DEPTH_BIAS_EXACT) => (Emulated, "VK_EXT_depth_bias_control"),
            F::DepthBiasD24OnFloat if self.has(V::DEPTH_RANGE_UNRESTRICTED | V::DEPTH_CLAMP_CONTROL) => (Approximate, "the viewport's depth range is shifted and the clamp stays, which is exact unless the constant passes DepthBiasClamp and the slope leads back"),
            F::DepthBiasD24OnFloat if self.depth_bias_edits && self.has(V::SHADER_CLIP_DISTANCE | V::DEPTH_CLAMP) => (Approximate, "within one step through an edit; with a host's own pipelines, or with multisampling and stream output, the bias may halve with each octave of depth below 0.5"),
            F::DepthBiasD24OnFloat if self.depth_bias_edits => (Approximate, "within one step through an edit, but with multisampling less for a vertex that the bias would move past a depth plane; with a host's own pipelines the bias may halve with each octave of depth below 0.5"),
            F::DepthBiasD24OnFloat if self.has(V::DEPTH_RANGE_UNRESTRICTED) => (Approximate, "the viewport's depth range is shifted by the bias, and so is the clamp at its ends; with multisampling the bias halves with each octave of depth below 0.5"),
            F::DepthBiasD24OnFloat => (Approximate, "no VK_EXT_depth_range_unrestricted: where the depth range cannot be shifted, the bias halves with each octave of depth below 0.5"),
            F::DepthBiasClamp if self.has(V::DEPTH_BIAS_CLAMP) => (Exact, "depthBiasClamp"),
            F::DepthBiasClamp => (Unavailable, "no depthBiasClamp"),
            F::D24 if !limits.lacks_d24 => (Exact, "D24_UNORM_S8_UINT"),
            F::D24 => (Approximate, UNROUNDED_DEPTH),
            F::AliasedLines if self.has(V::BRESENHAM_LINES) => (Exact, "bresenhamLines"),
            F::AliasedLines => (Approximate, "no bresenhamLines: the driver's default lines are drawn"),
            F::AntialiasedLines if self.has(V::SMOOTH_LINES) => (Exact, "smoothLines"),
            F::AntialiasedLines => (Approximate, "no smoothLines: lines are aliased"),
            F::QuadrilateralLines if !self.has_quadrilateral_lines() => (Approximate, "no rectangularLines: lines are parallelograms"),
            F::QuadrilateralLines if self.has_line_width(QUADRILATERAL_WIDTH) => (Exact, "rectangular lines and wideLines"),
            F::QuadrilateralLines if self.has(V::WIDE_LINES) => (Approximate, "lineWidthGranularity or lineWidthRange leaves out the width 1.4: the nearest is drawn"),
            F::QuadrilateralLines => (Approximate, "no wideLines: the width is 1.0, not 1.4"),
            F::LinesWithSampleCoverage => (Approximate, "Vulkan forbids these line modes with alpha-to-coverage or sample shading: its default lines are drawn"),
            F::ConservativeRaster if !self.has(V::CONSERVATIVE_RASTERIZATION) => (Unavailable, "no VK_EXT_conservative_rasterization"),
            F::ConservativeRaster if limits.conservative_rasterization_tier == 3 => (Exact, "tier 3: VK_EXT_conservative_rasterization"),
            F::ConservativeRaster if limits.conservative_rasterization_tier == 2 => (Exact, "tier 2: VK_EXT_conservative_rasterization without inner coverage"),
            F::ConservativeRaster if limits.meets_conservative_tier => (Exact, "tier 1: VK_EXT_conservative_rasterization, which culls degenerate triangles here"),
            F::ConservativeRaster => (Approximate, "tier 1, but primitiveOverestimationSize is above half a pixel, or triangles that snapping makes degenerate are drawn"),
            F::ForcedSamplesUavOnly if all_without_attachments => (Exact, "every count is in framebufferNoAttachmentsSampleCounts"),
            F::ForcedSamplesUavOnly if self.emulates_coverage() => (Emulated, "counts outside framebufferNoAttachmentsSampleCounts are computed in shaders"),
            F::ForcedSamplesUavOnly if !self.has(V::GEOMETRY_SHADER) => (Unavailable, "no geometryShader: only the counts in framebufferNoAttachmentsSampleCounts work"),
            F::ForcedSamplesUavOnly if !self.has(V::SAMPLE_RATE_SHADING) => (Unavailable, "no sampleRateShading: only the counts in framebufferNoAttachmentsSampleCounts work"),
            F::ForcedSamplesUavOnly => (Unavailable, "no shaderDemoteToHelperInvocation: only the counts in framebufferNoAttachmentsSampleCounts work"),
            F::ForcedSamplesWithTarget if self.emulates_coverage() && self.has(V::FRAMEBUFFER_MIXED_SAMPLES) => (Emulated, "VK_NV_framebuffer_mixed_samples where it is exact; shaders elsewhere"),
            F::ForcedSamplesWithTarget if self.emulates_coverage() => (Emulated, "coverage is computed in shaders"),
            F::ForcedSamplesWithTarget if !self.has(V::GEOMETRY_SHADER) => (Unavailable, "no geometryShader"),
            F::ForcedSamplesWithTarget if !self.has(V::SAMPLE_RATE_SHADING) => (Unavailable, "no sampleRateShading"),
            F::ForcedSamplesWithTarget => (Unavailable, "no shaderDemoteToHelperInvocation"),
            F::ForcedSamplesSideEffects if self.emulates_coverage() => (Approximate, "where shaders compute the coverage: occlusion queries count the target's samples, and count 1 may run the shader twice for a pixel"),
            F::ForcedSamplesSideEffects => (Exact, "only fixed function is used"),
            F::ForcedSamplesOtherDraws => (Unavailable, "where shaders compute the coverage: no points, lines, wireframe, adjacency, or geometry or tessellation stage"),
            F::IndependentBlend if self.has(V::INDEPENDENT_BLEND) => (Exact, "independentBlend"),
            F::IndependentBlend => (Unavailable, "no independentBlend"),
            F::DualSourceBlend if self.has(V::DUAL_SRC_BLEND) => (Exact, "dualSrcBlend"),
            F::DualSourceBlend => (Unavailable, "no dualSrcBlend"),
            F::LogicOp if self.has(V::LOGIC_OP) => (Exact, "logicOp"),
            F::LogicOp => (Unavailable, "no logicOp"),
            F::DepthClamp if !self.has(V::DEPTH_CLAMP) => (Approximate, "no depthClamp: biased or shader-written depth is not clamped to the viewport"),
            F::DepthClamp if self.has(V::DEPTH_CLIP_ENABLE) => (Exact, "depthClamp and VK_EXT_depth_clip_enable"),
            F::DepthClamp => (Approximate, "no VK_EXT_depth_clip_enable: with clipping on, biased or shader-written depth is not clamped to the viewport"),
            F::DepthBiasWithoutBuffer if limits.quirks.unbiased_frag_coord => (Approximate, "this driver keeps the slope term from the pixel shader"),
            F::DepthBiasWithoutBuffer if self.has(V::DEPTH_BIAS_FLOAT) => (Exact, "VK_EXT_depth_bias_control, with D24's step"),
            F::DepthBiasWithoutBuffer => (Approximate, "D24's step is added through the viewport or an edit to the pixel shader; the constant is lost if neither can be changed, or if it passes DepthBiasClamp and the slope leads back"),
            F::LargeViewports => (Unavailable, "beyond maxViewportDimensions the position is scaled in the shader, so not with a host's own pipelines, stream output, or a shader that chooses the viewport"),
            F::ViewportIndexRange => (Emulated, "an edit takes viewport 0 for an index above 15; a host's own pipelines do that themselves"),
            F::CutIndexInLists if self.has(V::LIST_RESTART | V::PATCH_LIST_RESTART) => (Exact, "VK_EXT_primitive_topology_list_restart"),
            F::CutIndexInLists if self.has(V::LIST_RESTART) => (Approximate, "no primitiveTopologyPatchListRestart: in a list of patches the largest index names a vertex"),
            F::CutIndexInLists => (Approximate, "no VK_EXT_primitive_topology_list_restart: in a list the largest index names a vertex"),
            F::CenterSampling if self.emulates_coverage() => (Approximate, "computed in shaders for filled triangles; points, wireframe and the programs of forced_samples_other_draws stay multisampled"),
            F::CenterSampling => (Approximate, "shaders cannot compute coverage here: without VK_EXT_sample_locations, or with a depth buffer, primitives stay multisampled"),
            F::ForcedSamplesFlatInputs if self.emulates_coverage() && self.has(V::PROVOKING_VERTEX) && limits.preserves_fan_order => (Emulated, "they come from a geometry shader's first input, and VK_EXT_provoking_vertex keeps the order of vertices"),
            F::ForcedSamplesFlatInputs if self.emulates_coverage() => (Approximate, "they come from a geometry shader's first input, which need not be the provoking vertex without VK_EXT_provoking_vertex, or in a fan"),
            F::ForcedSamplesFlatInputs => (Exact, "only fixed function is used"),
            F::ComparisonFilter if self.has_portable(V::PORTABLE_COMPARISON_SAMPLERS) => (Exact, "compareEnable"),
            F::ComparisonFilter => (Unavailable, "no mutableComparisonSamplers"),
            F::TriangleFan if self.has_portable(V::PORTABLE_TRIANGLE_FANS) => (Exact, "VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN"),
            F::TriangleFan => (Unavailable, "no triangleFans"),
            F::AlphaOnlyTarget if !self.has_portable(V::PORTABLE_CONSTANT_ALPHA) => (Unavailable, "no constantAlphaColorBlendFactors: it draws and blends, but not with BLEND_FACTOR"),
            F::AlphaOnlyTarget => (Emulated, "the pixel shader's alpha is copied to red, and red blends as alpha"),
            F::PointFill if !self.has(V::FILL_MODE_NON_SOLID) => (Unavailable, "no fillModeNonSolid"),
            F::PointFill if !self.has_portable(V::PORTABLE_POINT_POLYGONS) => (Unavailable, "no pointPolygons"),
            F::PointFill => (Exact, "fillModeNonSolid"),
            F::LastPixel => (Approximate, "Vulkan leaves out the pixel at the end of a line, as LASTPIXEL 0 does"),
            F::CubeFaces if self.has(V::NON_SEAMLESS_CUBE_MAP) => (Exact, "VK_EXT_non_seamless_cube_map"),
            F::CubeFaces => (Approximate, "no VK_EXT_non_seamless_cube_map: a linear filter reads across the edge of a face"),
            F::DepthBounds if self.has(V::DEPTH_BOUNDS) => (Exact, "depthBounds"),
            F::DepthBounds => (Unavailable, "no depthBounds"),
            F::StageLinkage => (Emulated, "an edit gives the later stage the inputs that are written, and a pixel shader its targets' types"),
            F::VertexInputs => (Emulated, "an edit gives zeros, or the element's bits"),
            F::VertexInputCount if limits.vertex.attributes < 32 => (Unavailable, "only registers below maxVertexInputAttributes can be read, in any slot"),
            F::VertexInputCount if limits.vertex.bindings < 32 => (Unavailable, "only maxVertexInputBindings slots can be used at once, whichever they are"),
            F::VertexInputCount => (Exact, "32 attributes and bindings"),
            F::VertexFormats if limits.vertex.has_direct3d_formats() => (Exact, "the device fetches every format"),
            F::VertexFormats => (Emulated, "a format that the device lacks is fetched as integers, and an edit decodes those"),
            F::VertexStrides if limits.portability_subset => (Unavailable, "a stride has to hold its elements and be a multiple of minVertexInputBindingStrideAlignment, or be a dynamic 0; elements have to be aligned"),
            F::VertexStrides => (Unavailable, "a stride or an offset has to be a multiple of the size of its elements' components; any such stride works"),
            F::InstanceStepRates if !self.has(V::VERTEX_ATTRIBUTE_DIVISOR) => (Unavailable, "no VK_EXT_vertex_attribute_divisor: only 1, and 0 in a draw that starts at instance 0"),
            F::InstanceStepRates if !limits.vertex.divides_from_any_instance => (Unavailable, "no supportsNonZeroFirstInstance: only in a draw that starts at instance 0"),
            F::InstanceStepRates if limits.vertex.max_divisor < u32::MAX - 1 => (Unavailable, "only rates up to maxVertexAttribDivisor"),
            F::InstanceStepRates => (Exact, "VK_EXT_vertex_attribute_divisor"),
            F::SlotCount if limits.slots.has_every_slot() => (Exact, "the descriptor limits cover every slot"),
            F::SlotCount => (Unavailable, "any register works, but only as many at once as the descriptor limits allow, and constants up to maxUniformBufferRange"),
            F::EmptySlots if self.has(V::NULL_DESCRIPTOR) => (Exact, "nullDescriptor"),
            F::EmptySlots => (Approximate, "no nullDescriptor: stand-ins read 0, but their size is not 0, and an empty UAV keeps what is written to it and has an alpha of 1"),
            F::ShortBuffers if !self.has(V::ROBUST_BUFFER_ACCESS) => (Unavailable, "no robustBufferAccess: a buffer has to hold all that is read"),
            F::ShortBuffers if !self.has(V::ROBUST_BUFFER_ACCESS_2) => (Approximate, "no robustBufferAccess2: a read past the end gives 0 or any value of the same VkBuffer"),
            F::ShortBuffers if limits.slots.robust_constant_step > 16 => (Approximate, "constants read 0 only from the next multiple of robustUniformBufferAccessSizeAlignment on"),
            F::ShortBuffers if !self.has(V::EXTENDED_DYNAMIC_STATE) => (Approximate, "no extendedDynamicState: vertices read 0 only past the end of their VkBuffer"),
            F::ShortBuffers => (Exact, "robustBufferAccess2"),
            F::SharedSamplers => (Approximate, "each texture gets a sampler of its own, up to 32 and maxPerStageDescriptorSamplers in a shader; beyond that, or through a function's parameter, textures share one's border colour and filter"),
            F::TextureFiltering if limits.slots.filters_direct3d_formats => (Exact, "the device filters every such format"),
            F::TextureFiltering => (Approximate, "a view whose format lacks SAMPLED_IMAGE_FILTER_LINEAR is point sampled"),
            F::ColorComparison if limits.slots.compares_color == [true; 2] => (Exact, "SAMPLED_IMAGE_DEPTH_COMPARISON"),
            F::ColorComparison => (Unavailable, "no SAMPLED_IMAGE_DEPTH_COMPARISON for those formats: only depth images are compared"),
        }
    }
}
