//! What the translation has to know of the bound shaders.

use ash::vk;

/// The kind of primitive that reaches the rasterizer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// Points.
    Point,
    /// Lines.
    Line,
    /// Triangles.
    Triangle,
}

/// The facts about a set of shaders that Direct3D's state rules depend on.
///
/// A [`Program`](crate::Program) reads them from its SPIR-V. A host with its own pipelines states them; the default
/// is a vertex shader and a pixel shader that writes every target and does nothing special.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// The list topology that a geometry shader takes from the input assembler, if one does.
    pub(crate) geometry_input: Option<vk::PrimitiveTopology>,
    /// Why shaders cannot be added to compute coverage, if they cannot.
    pub(crate) emulation_obstacle: Option<&'static str>,
}

impl Default for ShaderTraits {
    fn default() -> Self {
        Self {
            output_primitive: None,
            tessellates: false,
            has_pixel_shader: true,
            color_outputs: u8::MAX,
            writes_depth: false,
            reads_coverage: false,
            writes_coverage: false,
            per_sample: false,
            lacks_alpha: false,
            interpolates_at_sample: false,
            geometry_input: None,
            emulation_obstacle: Some("this count is computed in shaders, which needs a d3dstate program"),
        }
    }
}
