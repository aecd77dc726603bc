//! The graphics stages, by number.

use ash::vk::ShaderStageFlags;

use crate::d3d::InvalidField;

/// How many stages there are. In the order of the pipeline, each has the index of its bit in `VkShaderStageFlags`.
pub(crate) const STAGES: usize = 5;
pub(crate) const VERTEX: usize = 0;
pub(crate) const HULL: usize = 1;
pub(crate) const DOMAIN: usize = 2;
pub(crate) const PIXEL: usize = 4;

#[inline]
pub(crate) fn stage_index(stage: ShaderStageFlags) -> Result<usize, InvalidField> {
    let known = stage.as_raw().is_power_of_two() && ShaderStageFlags::ALL_GRAPHICS.contains(stage);
    InvalidField::unless(known, "stage", stage, "one graphics stage")?;
    Ok(stage.as_raw().trailing_zeros() as usize)
}
