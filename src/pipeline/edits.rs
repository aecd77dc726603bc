//! The edits that one pipeline makes to a host's shaders: which are needed, and making them.

use super::shader::{Stage, Stages};
use crate::caps::Capabilities;
use crate::coverage::{self, Emulation};
use crate::d3d::MAX_RENDER_TARGETS;
use crate::error::{Error, Result};
use crate::spirv::{self, OutputMoves, PIXEL, STAGES, VERTEX};
use crate::state::{DepthPlanes, Float, KeyFields, PipelineKey, Route};
use crate::translate::{Editable, Rewiring, Scalar, cannot_be_edited, link_stages};

/// The default edits nothing. A library keeps only the edits of its own stages, so that it is shared where it can be.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Edits {
    /// For each stage, the edit that joins its inputs to what feeds them.
    pub inputs: [Option<Rewiring>; STAGES],
    pub last_stage: LastStageEdits,
    pub pixel: PixelEdits,
    /// Adds a geometry shader that is made for the vertex shader and the pixel shader together.
    pub coverage: Option<Emulation>,
}

/// The edits to the last stage before rasterization.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct LastStageEdits {
    z_offset: Option<(Float, DepthPlanes)>,
    /// The scales and the offsets of x and y.
    transform: Option<[Float; 4]>,
    writes_point_size: bool,
    bounds_viewport_index: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct PixelEdits {
    outputs: OutputMoves,
    depth_offset: Option<Float>,
    /// The shader has to write its depth, clamped to this range.
    depth_range: Option<[Float; 2]>,
}

fn unless_zero(value: Float) -> Option<Float> {
    (value.get() != 0.0).then_some(value)
}

/// The type of each target whose output has another. Direct3D writes an output's bits, where Vulkan's value is undefined.
fn output_types(pixel: &Stage, key: &PipelineKey) -> Result<[Option<Scalar>; MAX_RENDER_TARGETS]> {
    let mut types = [None; MAX_RENDER_TARGETS];
    for output in pixel.source.interface.outputs.iter().filter(|output| output.width > 0) {
        // The second source of blending goes with the first target.
        let target = if key.is_dual_source() { 0 } else { output.location as usize };
        let wanted = key.0.color_formats.get(target).and_then(|format| Scalar::of_attachment(format.format()));
        if wanted.is_some_and(|wanted| wanted != output.scalar) {
            if !pixel.source.reflection.traits.editable.contains(Editable::OUTPUTS) {
                return Err(cannot_be_edited());
            }
            types[target] = wanted;
        }
    }
    Ok(types)
}

impl Edits {
    /// Sees the whole pipeline, before it is split into libraries. `vertex_inputs` is what its vertex input asks for.
    pub(super) fn new(
        key: &PipelineKey,
        stages: Stages<'_>,
        vertex_inputs: Option<Rewiring>,
        caps: &Capabilities,
    ) -> Result<Self> {
        let mut inputs: [Option<Rewiring>; STAGES] = Default::default();
        inputs[VERTEX] = vertex_inputs;
        for (index, stage) in stages.0.iter().enumerate() {
            if let Some((stage, before)) = stage.zip(stages.before(index)) {
                inputs[index] = link_stages(&before.source.interface.outputs, &stage.source.interface.inputs, caps)?;
            }
        }

        let KeyFields { shape, values, .. } = key.0;
        let planes = shape.edits.depth_planes();
        let offsets_z = unless_zero(values.position_z).is_some() || planes == DepthPlanes::ClipDistances;
        let selects_viewport = stages
            .last_geometry_stage()
            .is_some_and(|last| last.source.reflection.traits.selects_viewport && last.rasterized_stream.is_some());
        let is_emulated = shape.takes(Route::Emulated);
        Ok(Self {
            inputs,
            last_stage: LastStageEdits {
                z_offset: offsets_z.then_some((values.position_z, planes)),
                transform: (values.moves_position != 0).then_some(values.geometry),
                writes_point_size: shape.edits.adds_point_size != 0,
                bounds_viewport_index: selects_viewport,
            },
            pixel: PixelEdits {
                outputs: OutputMoves {
                    dual_source: key.is_dual_source(),
                    alpha_in_red: shape.edits.alpha_in_red,
                    types: stages.0[PIXEL].map_or(Ok(Default::default()), |pixel| output_types(pixel, key))?,
                },
                // The generated geometry shader adds the bias itself.
                depth_offset: unless_zero(values.bias[0]).filter(|_| !is_emulated),
                depth_range: (values.writes_depth != 0).then_some(values.depth_range),
            },
            coverage: is_emulated.then(|| Emulation {
                samples: shape.edits.emulated_samples,
                depth_clip: shape.edits.emulated_depth_clip != 0,
                float_depth: values.float_depth != 0,
                constants: (values.pushed == 0).then(|| values.for_emulation()),
                push_offset: caps.emulation_push_constants(stages.base().has_slots()).map_or(0, |range| range.offset),
            }),
        })
    }

    /// Whether an edit writes a viewport or a bias into a shader.
    pub(super) fn hold_draw_values(&self) -> bool {
        let Self { inputs: _, last_stage, pixel, coverage } = self;
        last_stage.z_offset.and_then(|(offset, _)| unless_zero(offset)).is_some()
            || last_stage.transform.is_some()
            || pixel.depth_offset.is_some()
            || pixel.depth_range.is_some()
            || coverage.is_some_and(|emulation| emulation.constants.is_some())
    }

    /// The shaders that replace the host's, or join them. One that joins has the entry point `main`.
    pub(super) fn apply(&self, stages: Stages<'_>, caps: &Capabilities) -> Result<Vec<spirv::Shader>> {
        let last = stages.last_geometry_stage();
        let mut edited = Vec::new();
        for (stage, inputs) in stages.0[..PIXEL].iter().zip(&self.inputs) {
            let Some(stage) = stage else { continue };
            let is_last = last.is_some_and(|last| last.id == stage.id);
            let edits = if is_last { self.last_stage } else { LastStageEdits::default() };
            if inputs.is_some() || edits != LastStageEdits::default() {
                edited.push(edits.apply(rewired(stage, inputs, caps)?, stage, caps)?);
            }
        }
        if self.inputs[PIXEL].is_some() || self.pixel != PixelEdits::default() || self.coverage.is_some() {
            // A draw without a pixel shader gets an empty one to edit.
            let own = stages.0[PIXEL].map(|stage| rewired(stage, &self.inputs[PIXEL], caps));
            let mut pixel = self.pixel.apply(own.unwrap_or_else(spirv::Shader::empty_pixel_shader)?)?;
            if let Some((emulation, vertex)) = self.coverage.zip(last) {
                edited.push(coverage::emulate(&vertex.source.reflection, &mut pixel, &emulation, caps)?);
            }
            edited.push(pixel);
        }
        Ok(edited)
    }
}

/// Parses a stage, and makes the edit to its inputs. The other edits then see the new inputs.
fn rewired(stage: &Stage, inputs: &Option<Rewiring>, caps: &Capabilities) -> Result<spirv::Shader> {
    let mut shader = stage.source.parse(&caps.limits)?;
    if let Some(rewiring) = inputs {
        shader.rewire_inputs(rewiring)?;
    }
    Ok(shader)
}

impl LastStageEdits {
    fn apply(self, mut shader: spirv::Shader, stage: &Stage, caps: &Capabilities) -> Result<spirv::Shader> {
        let Self { z_offset, transform, writes_point_size, bounds_viewport_index } = self;
        if let Some((offset, planes)) = z_offset {
            shader.offset_position_z(offset.get(), planes)?;
        }
        if let Some([scale_x, scale_y, x, y]) = transform {
            shader.transform_position([scale_x.get(), scale_y.get()], [x.get(), y.get()]);
        }
        if writes_point_size {
            if !stage.source.reflection.has_room_for_point_size(&caps.limits) {
                let reason = "points need a PointSize, and the shader's outputs leave no room for one on this device";
                return Err(Error::InvalidShader(reason.into()));
            }
            shader.write_point_size();
        }
        if bounds_viewport_index {
            shader.bound_viewport_index();
        }
        Ok(shader)
    }
}

impl PixelEdits {
    fn apply(self, mut shader: spirv::Shader) -> Result<spirv::Shader> {
        let Self { outputs, depth_offset, depth_range } = self;
        if outputs != OutputMoves::default() {
            shader.move_outputs(outputs)?;
        }
        if depth_offset.is_some() || depth_range.is_some() {
            shader
                .offset_depth(depth_offset.map_or(0.0, Float::get), depth_range.map(|range| range.map(Float::get)))?;
        }
        Ok(shader)
    }
}
