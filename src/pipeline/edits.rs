//! The edits that one pipeline makes to a host's shaders: which are needed, and making them.

use super::shader::{PIXEL, Stage, Stages};
use crate::caps::Capabilities;
use crate::coverage::{self, Emulation};
use crate::error::{Error, Result};
use crate::spirv;
use crate::state::{DepthPlanes, Float, KeyFields, PipelineKey, Route};

/// The default edits nothing. A library keeps only the edits of its own stages, so that it is shared where it can be.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Edits {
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
    dual_source: bool,
    /// Bit `n` is set if the alpha of output `n` is copied to red.
    alpha_in_red: u8,
    depth_offset: Option<Float>,
    /// The shader has to write its depth, clamped to this range.
    depth_range: Option<[Float; 2]>,
}

fn unless_zero(value: Float) -> Option<Float> {
    (value.get() != 0.0).then_some(value)
}

impl Edits {
    /// Sees the whole pipeline, before it is split into libraries.
    pub(super) fn new(key: &PipelineKey, stages: Stages<'_>) -> Self {
        let KeyFields { shape, values, .. } = key.0;
        let planes = shape.edits.depth_planes();
        let offsets_z = unless_zero(values.position_z).is_some() || planes == DepthPlanes::ClipDistances;
        let selects_viewport = stages
            .last_geometry_stage()
            .is_some_and(|last| last.source.reflection.traits.selects_viewport && last.rasterized_stream.is_some());
        let is_emulated = shape.takes(Route::Emulated);
        Self {
            last_stage: LastStageEdits {
                z_offset: offsets_z.then_some((values.position_z, planes)),
                transform: (values.moves_position != 0).then_some(values.geometry),
                writes_point_size: shape.edits.adds_point_size != 0,
                bounds_viewport_index: selects_viewport,
            },
            pixel: PixelEdits {
                dual_source: key.is_dual_source(),
                alpha_in_red: shape.edits.alpha_in_red,
                // The generated geometry shader adds the bias itself.
                depth_offset: unless_zero(values.bias[0]).filter(|_| !is_emulated),
                depth_range: (values.writes_depth != 0).then_some(values.depth_range),
            },
            coverage: is_emulated.then(|| Emulation {
                samples: shape.edits.emulated_samples,
                depth_clip: shape.edits.emulated_depth_clip != 0,
                float_depth: values.float_depth != 0,
                constants: (values.pushed == 0).then(|| values.for_emulation()),
            }),
        }
    }

    /// Whether an edit writes a viewport or a bias into a shader.
    pub(super) fn hold_draw_values(&self) -> bool {
        let Self { last_stage, pixel, coverage } = self;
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
        if let Some(last) = last.filter(|_| self.last_stage != LastStageEdits::default()) {
            edited.push(self.last_stage.apply(last, caps)?);
        }
        if self.pixel != PixelEdits::default() || self.coverage.is_some() {
            let mut pixel = self.pixel.apply(stages.0[PIXEL].map(|stage| &**stage))?;
            if let Some((emulation, vertex)) = self.coverage.zip(last) {
                edited.push(coverage::emulate(&vertex.source.reflection, &mut pixel, &emulation, caps)?);
            }
            edited.push(pixel);
        }
        Ok(edited)
    }
}

impl LastStageEdits {
    fn apply(self, stage: &Stage, caps: &Capabilities) -> Result<spirv::Shader> {
        let Self { z_offset, transform, writes_point_size, bounds_viewport_index } = self;
        let mut shader = stage.source.parse()?;
        if let Some((offset, planes)) = z_offset {
            shader.offset_position_z(offset.get(), planes)?;
        }
        if let Some([scale_x, scale_y, x, y]) = transform {
            shader.transform_position([scale_x.get(), scale_y.get()], [x.get(), y.get()]);
        }
        if writes_point_size {
            if !stage.source.reflection.outputs.has_room_for_point_size(&caps.limits) {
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
    /// A draw without a pixel shader gets an empty one to edit.
    fn apply(self, stage: Option<&Stage>) -> Result<spirv::Shader> {
        let Self { dual_source, alpha_in_red, depth_offset, depth_range } = self;
        let mut shader = stage.map_or_else(spirv::Shader::empty_pixel_shader, |stage| stage.source.parse())?;
        if dual_source || alpha_in_red != 0 {
            shader.move_outputs(dual_source, alpha_in_red)?;
        }
        if depth_offset.is_some() || depth_range.is_some() {
            shader
                .offset_depth(depth_offset.map_or(0.0, Float::get), depth_range.map(|range| range.map(Float::get)))?;
        }
        Ok(shader)
    }
}
