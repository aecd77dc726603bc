//! What the translation has to know of the bound shaders.

use ash::vk;

use crate::d3d::InvalidField;

/// The kind of primitive that reaches the rasterizer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Points.
    Point,
    /// Lines.
    Line,
    /// Triangles.
    Triangle,
}

bitflags::bitflags! {
    /// The edits that can safely be made to a set of shaders.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub(crate) struct Editable: u8 {
        /// Moving colour outputs and their channels.
        const OUTPUTS = 1;
        /// Adding to the depth that the pixel shader reads.
        const READ_DEPTH = 1 << 1;
        /// Having it write its depth.
        const WRITE_DEPTH = 1 << 2;
        /// Changing the position.
        const POSITION = 1 << 3;
        /// Adding two clip distances.
        const CLIP_DISTANCES = 1 << 4;
    }
}

/// The facts about a set of shaders that Direct3D's state rules depend on.
///
/// A [`Program`](crate::Program) reads them from its SPIR-V. A host with its own pipelines states them; the default
/// is a vertex shader and a pixel shader that writes every target and does nothing special.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ShaderTraits {
    /// What a geometry or tessellation stage emits; `None` without one.
    pub output_primitive: Option<Primitive>,
    /// Whether there are tessellation stages.
    pub tessellates: bool,
    /// Whether there is a pixel shader.
    pub has_pixel_shader: bool,
    /// Bit `n` is set if the pixel shader writes output `n`.
    pub color_outputs: u8,
    /// Whether it writes `SV_Depth`.
    pub writes_depth: bool,
    /// Whether it reads `SV_Coverage`.
    pub reads_coverage: bool,
    /// Whether it writes `SV_Coverage`.
    pub writes_coverage: bool,
    /// Whether it runs once for each sample.
    pub per_sample: bool,
    /// Whether its output 0 has no fourth component.
    pub lacks_alpha: bool,
    /// Whether it calls `EvaluateAttributeAtSample`.
    pub interpolates_at_sample: bool,
    /// Whether it reads the z of `SV_Position`.
    pub reads_depth: bool,
    /// Bit `n` is set if it writes the alpha of output `n` to red as well. A host's own pipeline has to do that for
    /// an `A8` target that is backed by `R8`.
    pub alpha_in_red: u8,
    /// Whether the last stage before rasterization writes `SV_ViewportArrayIndex`. A host's own geometry or
    /// tessellation stage is always taken to.
    pub selects_viewport: bool,
    /// Stream output's `RasterizedStream`, from 0 to 3. `None` is `D3D11_SO_NO_RASTERIZED_STREAM`.
    pub rasterized_stream: Option<u32>,
    /// Whether the pipeline is the host's own.
    pub(crate) hosted: bool,
    /// Whether d3dstate makes the pipeline layout and the descriptors.
    pub(crate) has_slots: bool,
    pub(crate) editable: Editable,
    /// Whether dual-source blending needs the pixel shader's outputs moved, or a second source added.
    pub(crate) edited_for_dual_source: bool,
    pub(crate) reads_flat_inputs: bool,
    /// Whether the last stage before rasterization writes no `PointSize`.
    pub(crate) lacks_point_size: bool,
    /// The list topology that a geometry shader takes from the input assembler, if one does.
    pub(crate) geometry_input: Option<vk::PrimitiveTopology>,
    /// Why shaders cannot be added to compute coverage, if they cannot.
    pub(crate) emulation_obstacle: Option<&'static str>,
}

pub(crate) fn check_rasterized_stream(stream: Option<u32>) -> Result<(), InvalidField> {
    const STREAMS: u32 = 4;
    InvalidField::unless(stream.is_none_or(|stream| stream < STREAMS), "rasterized_stream", stream, "0 to 3, or none")
}

impl ShaderTraits {
    /// A program with only a vertex shader. An empty pixel shader can be added to it.
    pub(crate) const NO_PIXEL_SHADER: Self = Self {
        output_primitive: None,
        tessellates: false,
        has_pixel_shader: false,
        color_outputs: 0,
        writes_depth: false,
        reads_coverage: false,
        writes_coverage: false,
        per_sample: false,
        lacks_alpha: false,
        interpolates_at_sample: false,
        reads_depth: false,
        alpha_in_red: 0,
        selects_viewport: false,
        rasterized_stream: Some(0),
        hosted: false,
        has_slots: false,
        editable: Editable::all(),
        edited_for_dual_source: false,
        reads_flat_inputs: false,
        lacks_point_size: false,
        geometry_input: None,
        emulation_obstacle: None,
    };

    /// A program whose pixel shader writes every target and does nothing special.
    pub(crate) const ORDINARY: Self = Self { has_pixel_shader: true, color_outputs: u8::MAX, ..Self::NO_PIXEL_SHADER };

    /// The same for a host's own pipeline, whose shaders are out of reach even if they were read from a program.
    #[inline]
    pub(crate) fn hosted(self) -> Self {
        Self {
            selects_viewport: self.selects_viewport || self.output_primitive.is_some(),
            hosted: true,
            has_slots: false,
            editable: Editable::empty(),
            lacks_point_size: false,
            emulation_obstacle: Some("this count is computed in shaders, which needs a d3dstate program"),
            ..self
        }
    }
}

impl Default for ShaderTraits {
    fn default() -> Self {
        Self::ORDINARY.hosted()
    }
}
