//! The translation of one draw: all bound states together.

use ash::vk;

use super::{
    DrawState, Editable, Pass, Primitive, ShaderTraits, blend, check_rasterized_stream, depth_bias, depth_stencil,
    forced_samples, rasterizer, unavailable,
};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::neutral::{FixedFunction, Tests};
use crate::d3d::{InvalidField, MAX_VIEWPORTS, Topology};
use crate::error::{Error, Result};

/// A checked topology.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InputAssembly {
    topology: vk::PrimitiveTopology,
    /// The list form. A pipeline serves every topology of its class.
    class: vk::PrimitiveTopology,
    control_points: u8,
    primitive: Primitive,
}

impl InputAssembly {
    /// `None` for `UNDEFINED`.
    pub(crate) fn new(topology: Topology, caps: &Capabilities) -> Result<Option<Self>, InvalidField> {
        use vk::PrimitiveTopology as Vk;
        let control_points = topology.control_points();
        let (vk_topology, class, primitive) = match topology {
            Topology::UNDEFINED => return Ok(None),
            Topology::POINTLIST => (Vk::POINT_LIST, Vk::POINT_LIST, Primitive::Point),
            Topology::LINELIST => (Vk::LINE_LIST, Vk::LINE_LIST, Primitive::Line),
            Topology::LINESTRIP => (Vk::LINE_STRIP, Vk::LINE_LIST, Primitive::Line),
            Topology::TRIANGLELIST => (Vk::TRIANGLE_LIST, Vk::TRIANGLE_LIST, Primitive::Triangle),
            Topology::TRIANGLESTRIP => (Vk::TRIANGLE_STRIP, Vk::TRIANGLE_LIST, Primitive::Triangle),
            Topology::TRIANGLEFAN => (Vk::TRIANGLE_FAN, Vk::TRIANGLE_LIST, Primitive::Triangle),
            Topology::LINELIST_ADJ => (Vk::LINE_LIST_WITH_ADJACENCY, Vk::LINE_LIST_WITH_ADJACENCY, Primitive::Line),
            Topology::LINESTRIP_ADJ => (Vk::LINE_STRIP_WITH_ADJACENCY, Vk::LINE_LIST_WITH_ADJACENCY, Primitive::Line),
            Topology::TRIANGLELIST_ADJ => {
                (Vk::TRIANGLE_LIST_WITH_ADJACENCY, Vk::TRIANGLE_LIST_WITH_ADJACENCY, Primitive::Triangle)
            }
            Topology::TRIANGLESTRIP_ADJ => {
                (Vk::TRIANGLE_STRIP_WITH_ADJACENCY, Vk::TRIANGLE_LIST_WITH_ADJACENCY, Primitive::Triangle)
            }
            _ if control_points.is_some() => (Vk::PATCH_LIST, Vk::PATCH_LIST, Primitive::Triangle),
            _ => return Err(InvalidField::new("Topology", topology, "0 to 6, 10 to 13 or 33 to 64")),
        };
        let assembly = Self { topology: vk_topology, class, control_points: control_points.unwrap_or(0), primitive };
        let supported = !assembly.has_adjacency() || caps.has(V::GEOMETRY_SHADER);
        InvalidField::unless(supported, "Topology", topology, "no adjacency without geometryShader")?;
        Ok(Some(assembly))
    }

    /// Lists need a feature for primitive restart (VUIDs 06252 and 06253).
    fn can_restart(&self, caps: &Capabilities) -> bool {
        let list_feature = if self.control_points > 0 { V::PATCH_LIST_RESTART } else { V::LIST_RESTART };
        self.topology != self.class || caps.has(list_feature)
    }

    fn is_fan(&self) -> bool {
        self.topology == vk::PrimitiveTopology::TRIANGLE_FAN
    }

    /// The topology that stands for all those that share this one's pipeline.
    fn pipeline_class(&self, caps: &Capabilities) -> vk::PrimitiveTopology {
        if self.is_fan() && caps.limits.faults.ignores_dynamic_fans { self.topology } else { self.class }
    }

    /// Whether the device keeps each primitive's provoking vertex first when it assembles the primitives.
    pub(super) fn keeps_vertex_order(&self, caps: &Capabilities) -> bool {
        caps.has(V::PROVOKING_VERTEX) && (!self.is_fan() || caps.limits.preserves_fan_order)
    }

    pub(super) fn has_adjacency(&self) -> bool {
        use vk::PrimitiveTopology as Vk;
        matches!(self.class, Vk::LINE_LIST_WITH_ADJACENCY | Vk::TRIANGLE_LIST_WITH_ADJACENCY)
    }
}

/// What is bound.
pub(crate) struct DrawInputs<'a> {
    pub asked: &'a FixedFunction,
    pub assembly: &'a InputAssembly,
    pub pass: &'a Pass,
    pub shader: &'a ShaderTraits,
    pub caps: &'a Capabilities,
}

impl DrawInputs<'_> {
    #[inline(always)]
    pub(super) fn primitive(&self) -> Primitive {
        self.shader.output_primitive.unwrap_or(self.assembly.primitive)
    }

    /// Alpha-to-coverage reads the alpha of output 0, and is off when the shader writes coverage.
    #[inline(always)]
    pub(super) fn alpha_to_coverage(&self) -> bool {
        self.asked.blending.alpha_to_coverage
            && self.shader.color_outputs & 1 != 0
            && !self.shader.lacks_alpha
            && !self.shader.writes_coverage
            && self.pass.has_attachments()
    }
}

#[inline]
pub(crate) fn draw(inputs: &DrawInputs<'_>) -> Result<DrawState> {
    let DrawInputs { assembly, shader, asked, .. } = inputs;
    check_rasterized_stream(shader.rasterized_stream)?;
    let Some(stream) = shader.rasterized_stream else { return draw_without_rasterizer(inputs) };
    if (assembly.control_points > 0) != shader.tessellates {
        return Err(Error::UndefinedDraw("patch lists and tessellation shaders go only with each other"));
    }
    if shader.geometry_input.is_some_and(|input| input != assembly.class) {
        return Err(Error::UndefinedDraw("the topology is not the one that the geometry shader takes"));
    }
    if assembly.is_fan() && !inputs.caps.has_portable(V::PORTABLE_TRIANGLE_FANS) {
        return Err(unavailable(inputs.caps, Feature::TriangleFan));
    }
    let mut state = DrawState::default();
    state.graphics.topology = assembly.topology.as_raw() as u8;
    state.graphics.primitive_restart = (asked.restart && assembly.can_restart(inputs.caps)).into();
    state.dynamic.per_sample = shader.per_sample;
    // The shader alone should be enough, but some drivers shade each sample only if the pipeline says so too.
    state.shape.sample_shading = (shader.per_sample && inputs.caps.has(V::SAMPLE_RATE_SHADING)).into();
    state.graphics.discard =
        (!shader.has_pixel_shader && asked.tests.depth.is_none() && asked.tests.stencil.is_none()).into();
    state.placement.hidden = state.discards() && !inputs.caps.has(V::EXTENDED_DYNAMIC_STATE_2);
    // A viewport that is not bound is empty, and Vulkan's would be stale.
    let selects_viewport = shader.selects_viewport && inputs.caps.has(V::MULTI_VIEWPORT);
    state.graphics.viewport_count = if selects_viewport { MAX_VIEWPORTS as u8 } else { 1 };
    state.shape.topology_class = assembly.pipeline_class(inputs.caps).as_raw() as u8;
    state.shape.stream = stream as u8;
    state.graphics.control_points = assembly.control_points;
    rasterizer::translate(inputs, &mut state)?;
    depth_stencil::translate(inputs, &mut state)?;
    blend::translate(inputs, &mut state)?;
    forced_samples::translate(inputs, &mut state)?;
    depth_bias::translate(inputs, &mut state)?;
    state.placement.selects_viewport = shader.selects_viewport;
    state.placement.can_move_position = shader.editable.contains(Editable::POSITION) && !shader.selects_viewport;
    let may_leave_range = state.tests_depth() && (shader.writes_depth || state.graphics.depth_bias_enable != 0);
    state.approximations.insert_if(may_leave_range && state.graphics.depth_clamp == 0, Feature::DepthClamp);
    state.approximations.insert_if(inputs.pass.has_d24_on_float(), Feature::D24);
    state.approximations.insert_if(inputs.caps.limits.sub_pixel_precision_bits != 8, Feature::Coverage);
    Ok(state)
}

/// With no stream to rasterize, it is as if there were no pixel shader, depth test or stencil test.
#[cold]
fn draw_without_rasterizer(inputs: &DrawInputs<'_>) -> Result<DrawState> {
    let ShaderTraits { output_primitive, tessellates, geometry_input, lacks_point_size, .. } = *inputs.shader;
    let shader = ShaderTraits {
        output_primitive,
        tessellates,
        geometry_input,
        lacks_point_size,
        ..ShaderTraits::NO_PIXEL_SHADER
    };
    let asked = FixedFunction { tests: Tests::default(), ..*inputs.asked };
    draw(&DrawInputs { shader: &shader, asked: &asked, ..*inputs })
}
