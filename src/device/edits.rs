//! The edits that a pipeline key asks of a program's shaders.

use ash::vk::ShaderStageFlags;

use super::program::Shader;
use crate::caps::Limits;
use crate::error::Result;
use crate::translate::{PipelineKey, Route};
use crate::{coverage, spirv};

/// The stages that take the place of a program's own, or join them. One that joins has the entry point `main`.
pub(super) fn edited_stages(shaders: &[Shader], key: &PipelineKey, limits: &Limits) -> Result<Vec<spirv::Shader>> {
    let parse = |shader: &Shader| spirv::Shader::parse(shader.reflection.stage, &shader.code, &shader.entry_point);
    let is_pixel = |shader: &&Shader| shader.reflection.stage == ShaderStageFlags::FRAGMENT;
    let Some(last) = shaders.iter().rfind(|shader| !is_pixel(shader)) else { return Ok(Vec::new()) };
    let (shape, constants, mut edited) = (&key.0.shape, &key.0.constants, Vec::new());
    if constants.moves_position != 0 {
        let ([scale_x, scale_y, x, y], mut shader) = (constants.geometry.map(f32::from_bits), parse(last)?);
        shader.transform_position([scale_x, scale_y], [x, y]);
        edited.push(shader);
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
    let mut pixel = shaders.iter().find(is_pixel).map_or_else(spirv::Shader::empty_pixel_shader, parse)?;
    if moves_outputs {
        pixel.move_outputs(key.is_dual_source(), shape.alpha_in_red)?;
    }
    if edits_depth {
        pixel.offset_depth(offset, range)?;
    }
    if emulated {
        edited.push(coverage::emulate(&last.reflection, &mut pixel, key, limits)?);
    }
    edited.push(pixel);
    Ok(edited)
}
