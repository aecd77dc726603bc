//! The edits that a pipeline key asks of a host's shaders.

use super::shader::{PIXEL, Stage, Stages};
use crate::caps::Capabilities;
use crate::error::Result;
use crate::translate::{DepthPlanes, PipelineKey, Route};
use crate::{coverage, spirv};

/// The stages that take the place of these, or join them. One that joins has the entry point `main`. The key of a
/// library asks for edits only to its own part.
pub(super) fn edited_stages(stages: Stages<'_>, key: &PipelineKey, caps: &Capabilities) -> Result<Vec<spirv::Shader>> {
    let last = stages.last_geometry_stage().map(|stage| &stage.source);
    let (shape, constants, mut edited) = (&key.0.shape, &key.0.constants, Vec::new());
    if let Some(stage) = stages.last_geometry_stage() {
        edited.extend(edited_last_stage(stage, key)?);
    }

    let emulated = shape.takes(Route::Emulated);
    // The generated geometry shader adds the bias itself.
    let offset = if emulated { 0.0 } else { f32::from_bits(constants.bias[0]) };
    let range = (constants.writes_depth != 0).then(|| constants.depth_range.map(f32::from_bits));
    let (moves_outputs, edits_depth) =
        (key.is_dual_source() || shape.alpha_in_red != 0, offset != 0.0 || range.is_some());
    if !(moves_outputs || edits_depth || emulated) {
        return Ok(edited);
    }
    let mut pixel = stages.0[PIXEL].map_or_else(spirv::Shader::empty_pixel_shader, |pixel| pixel.source.parse())?;
    if moves_outputs {
        pixel.move_outputs(key.is_dual_source(), shape.alpha_in_red)?;
    }
    if edits_depth {
        pixel.offset_depth(offset, range)?;
    }
    if let Some(last) = last.filter(|_| emulated) {
        edited.push(coverage::emulate(&last.reflection, &mut pixel, key, caps)?);
    }
    edited.push(pixel);
    Ok(edited)
}

/// The last stage before rasterization, if it needs an edit.
fn edited_last_stage(stage: &Stage, key: &PipelineKey) -> Result<Option<spirv::Shader>> {
    let (shape, constants) = (&key.0.shape, &key.0.constants);
    let offsets_z = constants.position_z != 0 || shape.depth_planes() == DepthPlanes::ClipDistances;
    let selects_viewport = stage.source.reflection.traits.selects_viewport && stage.rasterized_stream.is_some();
    if constants.moves_position == 0 && shape.adds_point_size == 0 && !offsets_z && !selects_viewport {
        return Ok(None);
    }
    let mut shader = stage.source.parse()?;
    if offsets_z {
        shader.offset_position_z(f32::from_bits(constants.position_z), shape.depth_planes())?;
    }
    if constants.moves_position != 0 {
        let [scale_x, scale_y, x, y] = constants.geometry.map(f32::from_bits);
        shader.transform_position([scale_x, scale_y], [x, y]);
    }
    if shape.adds_point_size != 0 {
        shader.write_point_size();
    }
    if selects_viewport {
        shader.bound_viewport_index();
    }
    Ok(Some(shader))
}
