//! The key of a pipeline, and the part of it that each pipeline library depends on.

use std::hash::{Hash, Hasher};

use ash::vk::{ImageAspectFlags, PipelineCreateFlags, PrimitiveTopology};
use bytemuck::{Pod, Zeroable};

use super::draw_state::Shape;
use super::vk_format::FormatCode;
use super::{DrawInputs, DrawState, EditValues, GraphicsState, InputAssembly, Pass, Route, ShaderTraits, draw};
use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::d3d::{BoundStates, MAX_RENDER_TARGETS, Topology};

/// All that a pipeline depends on besides its shaders, layout and vertex input.
///
/// It holds nothing that is dynamic on the device or cannot affect the draw, so equal keys mean that one pipeline
/// serves. A key is meaningful only on the device whose context made it, and is not a storage format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct PipelineKey(pub(crate) KeyFields);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct KeyFields {
    pub fixed: GraphicsState,
    pub color_formats: [FormatCode; MAX_RENDER_TARGETS],
    /// A `RenderPassId`, or 0 with dynamic rendering.
    pub render_pass: u32,
    pub subpass: u32,
    pub constants: EditValues,
    pub shape: Shape,
    pub color_count: u8,
    pub target_samples: u8,
    pub depth_format: FormatCode,
    pub stencil_format: FormatCode,
    /// `VkImageAspectFlags`.
    pub feedback_loop: u8,
    pub padding: [u8; 4],
}

// The C key has this much room.
const _: () = assert!(size_of::<KeyFields>() <= 192);

impl Hash for PipelineKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(bytemuck::bytes_of(&self.0));
    }
}

impl PipelineKey {
    /// Whether the draw blends with a second source. A host's own pixel shader must then have that at location 0 and
    /// index 1, where Direct3D has output 1, and no output at another location.
    pub fn is_dual_source(&self) -> bool {
        self.0.shape.dual_source != 0
    }

    #[inline]
    pub(crate) fn new(state: &DrawState, baked: &GraphicsState, pass: &Pass, constants: &EditValues) -> Self {
        Self(KeyFields {
            fixed: state.fixed.masked(baked),
            color_formats: pass.color_formats,
            depth_format: pass.depth_format,
            stencil_format: pass.stencil_format,
            render_pass: pass.render_pass,
            subpass: pass.subpass,
            feedback_loop: pass.feedback_loop,
            constants: *constants,
            shape: state.shape,
            color_count: pass.color_count,
            target_samples: pass.samples.max(state.shape.subpass_samples),
            padding: [0; _],
        })
    }

    /// Those that the pass asks for. Among libraries they go with the fragment output.
    pub(crate) fn flags(&self) -> PipelineCreateFlags {
        let (aspects, mut flags) =
            (ImageAspectFlags::from_raw(self.0.feedback_loop.into()), PipelineCreateFlags::empty());
        if aspects.contains(ImageAspectFlags::COLOR) {
            flags |= PipelineCreateFlags::COLOR_ATTACHMENT_FEEDBACK_LOOP_EXT;
        }
        if aspects.intersects(ImageAspectFlags::DEPTH | ImageAspectFlags::STENCIL) {
            flags |= PipelineCreateFlags::DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_EXT;
        }
        flags
    }

    #[inline]
    pub(crate) fn tessellates(&self) -> bool {
        i32::from(self.0.shape.topology_class) == PrimitiveTopology::PATCH_LIST.as_raw()
    }

    /// The key of a library that depends on nothing but the render pass, as all but that of the vertex input do.
    fn blank(&self) -> KeyFields {
        let shape = Shape { topology_class: PrimitiveTopology::TRIANGLE_LIST.as_raw() as u8, ..Shape::default() };
        let KeyFields { render_pass, subpass, .. } = self.0;
        KeyFields { shape, target_samples: 1, render_pass, subpass, ..KeyFields::default() }
    }

    /// What the vertex input library depends on.
    pub(crate) fn input_part(&self) -> Self {
        let mut part = Self::default().blank();
        part.shape.topology_class = self.0.shape.topology_class;
        (part.fixed.topology, part.fixed.primitive_restart) = (self.0.fixed.topology, self.0.fixed.primitive_restart);
        Self(part)
    }

    /// What the library of the stages before rasterization depends on.
    pub(crate) fn geometry_part(&self) -> Self {
        let (KeyFields { fixed, shape, constants, .. }, mut part) = (self.0, self.blank());
        if self.tessellates() {
            part.shape.topology_class = shape.topology_class;
        }
        part.fixed = Self::rasterization(&fixed, GraphicsState::default());
        (part.shape.smooth_lines, part.shape.stream) = (shape.smooth_lines, shape.stream);
        part.shape.adds_point_size = shape.adds_point_size;
        (part.shape.depth_planes, part.constants.position_z) = (shape.depth_planes, constants.position_z);
        (part.constants.geometry, part.constants.moves_position) = (constants.geometry, constants.moves_position);
        Self(part)
    }

    /// Whether multisample state belongs to the pixel shader's library too.
    pub(crate) fn pixel_part_has_samples(&self, per_sample: bool) -> bool {
        per_sample || self.0.render_pass != 0
    }

    /// What the pixel shader's library depends on.
    pub(crate) fn pixel_part(&self, per_sample: bool) -> Self {
        let (KeyFields { fixed, shape, constants, .. }, mut part) = (self.0, self.blank());
        (part.shape.dual_source, part.shape.alpha_in_red) = (shape.dual_source, shape.alpha_in_red);
        part.constants = EditValues { geometry: [0; 4], moves_position: 0, position_z: 0, ..constants };
        part.fixed.tests = fixed.tests;
        // Vulkan ignores these here, but without them SwiftShader ignores the tests that are baked.
        if fixed.tests != Default::default() {
            (part.depth_format, part.stencil_format) = (self.0.depth_format, self.0.stencil_format);
        }
        if self.pixel_part_has_samples(per_sample) {
            (part.fixed.samples, part.target_samples, part.shape.route) =
                (fixed.samples, self.0.target_samples, shape.route);
            (part.fixed.sample_mask, part.fixed.alpha_to_coverage) = (fixed.sample_mask, fixed.alpha_to_coverage);
        }
        Self(part)
    }

    /// What a library of all the stages depends on.
    pub(crate) fn shader_part(&self, per_sample: bool) -> Self {
        let (geometry, pixel) = (self.geometry_part().0, self.pixel_part(per_sample).0);
        Self(KeyFields {
            fixed: Self::rasterization(&geometry.fixed, pixel.fixed),
            shape: Shape { topology_class: geometry.shape.topology_class, ..self.0.shape },
            constants: self.0.constants,
            ..pixel
        })
    }

    /// What the fragment output library depends on.
    pub(crate) fn output_part(&self) -> Self {
        let GraphicsState { targets, sample_mask, samples, alpha_to_coverage, logic_op_enable, logic_op, .. } =
            self.0.fixed;
        let route = if self.0.shape.takes(Route::Emulated) { Route::Native as u8 } else { self.0.shape.route };
        Self(KeyFields {
            fixed: GraphicsState {
                targets,
                sample_mask,
                samples,
                alpha_to_coverage,
                logic_op_enable,
                logic_op,
                ..GraphicsState::default()
            },
            shape: Shape { route, ..self.blank().shape },
            constants: EditValues::default(),
            ..self.0
        })
    }

    /// `rest`, with the state up to rasterization taken from `from`.
    fn rasterization(from: &GraphicsState, rest: GraphicsState) -> GraphicsState {
        GraphicsState {
            control_points: from.control_points,
            viewport_count: from.viewport_count,
            polygon_mode: from.polygon_mode,
            cull_mode: from.cull_mode,
            front_face: from.front_face,
            depth_clamp: from.depth_clamp,
            depth_clip: from.depth_clip,
            depth_bias_enable: from.depth_bias_enable,
            line_mode: from.line_mode,
            conservative_mode: from.conservative_mode,
            ..rest
        }
    }
}

/// The key that a new shader's library is compiled for: that of Direct3D's default states. `None` if there is no good
/// guess.
pub(crate) fn likely_key(caps: &Capabilities, shaders: &ShaderTraits) -> Option<PipelineKey> {
    let ShaderTraits { tessellates, per_sample, output_primitive, lacks_point_size, selects_viewport, .. } = *shaders;
    const TRIANGLE_PATCHES: Topology = Topology(35);
    const USUAL_SAMPLES: u8 = 4;
    // A library serves only one kind of render pass.
    if !caps.has(V::DYNAMIC_RENDERING) || tessellates && !caps.has(V::DYNAMIC_PATCH_CONTROL_POINTS) {
        return None;
    }
    let topology = if tessellates { TRIANGLE_PATCHES } else { Topology::TRIANGLELIST };
    let pass = Pass {
        samples: if per_sample { USUAL_SAMPLES } else { 1 },
        color_count: 1,
        has_attachments: true,
        ..Pass::default()
    };
    let state = draw(&DrawInputs {
        asked: &BoundStates::DEFAULT.lower(caps.feature_level),
        assembly: &InputAssembly::new(topology, caps).ok()??,
        pass: &pass,
        shader: &ShaderTraits {
            tessellates,
            per_sample,
            output_primitive,
            lacks_point_size,
            selects_viewport,
            ..ShaderTraits::ORDINARY
        },
        caps,
    });
    let state = state.ok().filter(|state| state.shape.takes(Route::Native))?;
    Some(PipelineKey::new(&state, &GraphicsState::baked_mask(caps), &pass, &EditValues::default()))
}
