//! Rasterizer state: fill, culling, depth clip and lines.

use ash::vk;

use super::{DrawInputs, DrawState, Primitive, conv, unavailable};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::neutral::{Fill, Lines};
use crate::d3d::{ConservativeRaster, InvalidField, RasterizerDesc2};
use crate::error::Result;

/// Conservative rasterization is optional in Direct3D, so its absence fails creation.
pub(crate) fn check_rasterizer_support(desc: &RasterizerDesc2, caps: &Capabilities) -> Result<(), InvalidField> {
    let mode = desc.conservative_raster;
    let supported = mode == ConservativeRaster::OFF || caps.has(V::CONSERVATIVE_RASTERIZATION);
    InvalidField::unless(supported, "ConservativeRaster", mode, "OFF without VK_EXT_conservative_rasterization")
}

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let (desc, caps) = (&inputs.asked.rasterizer, inputs.caps);
    let triangles = inputs.primitive() == Primitive::Triangle;
    let fill = if triangles { desc.fill } else { Fill::Solid };
    let non_solid = caps.has(V::FILL_MODE_NON_SOLID);
    let polygon_mode = match fill {
        Fill::Solid => vk::PolygonMode::FILL,
        Fill::Wireframe if non_solid => vk::PolygonMode::LINE,
        Fill::Wireframe => return Err(unavailable(caps, Feature::Wireframe)),
        Fill::Point if non_solid && caps.has_portable(V::PORTABLE_POINT_POLYGONS) => vk::PolygonMode::POINT,
        Fill::Point => return Err(unavailable(caps, Feature::PointFill)),
    };
    state.graphics.polygon_mode = polygon_mode.as_raw() as u8;
    let has_points = fill == Fill::Point || inputs.primitive() == Primitive::Point;
    // Without the feature, the stages after the vertex shader must not write a size, and get 1 (VUIDs 07724 and 07726).
    let can_write_size = inputs.shader.output_primitive.is_none() || caps.has(V::TESSELLATION_AND_GEOMETRY_POINT_SIZE);
    state.shape.edits.adds_point_size = (has_points && can_write_size && inputs.shader.lacks_point_size).into();
    if triangles || !caps.limits.faults.culls_all_primitives {
        state.graphics.cull_mode = conv::cull_mode(desc.cull).as_raw() as u8;
    }
    // The viewport is flipped, so both APIs judge the winding as it is seen on the target.
    let counter_clockwise = desc.front_counter_clockwise;
    state.graphics.front_face =
        if counter_clockwise { vk::FrontFace::COUNTER_CLOCKWISE } else { vk::FrontFace::CLOCKWISE }.as_raw() as u8;
    state.placement.scissor_enable = desc.scissor;
    if triangles && desc.conservative {
        state.graphics.conservative_mode = vk::ConservativeRasterizationModeEXT::OVERESTIMATE.as_raw() as u8;
        state.approximations.insert_if(!caps.limits.meets_conservative_tier, Feature::ConservativeRaster);
    }
    state.dynamic.line_width = 1.0;
    if fill == Fill::Wireframe || inputs.primitive() == Primitive::Line {
        lines(inputs, state);
    }
    depth_clip(inputs, state)
}

/// Direct3D always clamps, and clips separately. Core Vulkan does one or the other.
#[inline(always)]
fn depth_clip(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let (caps, clip) = (inputs.caps, inputs.asked.rasterizer.depth_clip);
    let separate = caps.has(V::DEPTH_CLAMP | V::DEPTH_CLIP_ENABLE);
    if !clip && !caps.has(V::DEPTH_CLAMP) {
        return Err(unavailable(caps, Feature::DepthClip));
    }
    state.graphics.depth_clip = clip.into();
    state.graphics.depth_clamp = (separate || !clip).into();
    Ok(())
}

fn lines(inputs: &DrawInputs<'_>, state: &mut DrawState) {
    use vk::LineRasterizationModeEXT as Mode;
    let (desc, caps) = (&inputs.asked.rasterizer, inputs.caps);
    let approximations = &mut state.approximations;
    // The edges of a triangle close, so none has a last pixel.
    approximations.insert_if(desc.last_pixel && inputs.primitive() == Primitive::Line, Feature::LastPixel);
    let antialiased = desc.lines == Lines::Antialiased;
    let mode = if let Lines::Rectangular { width } = desc.lines {
        state.dynamic.line_width = if caps.has(V::WIDE_LINES) { width } else { 1.0 };
        let is_exact = caps.has_line_width(width) && caps.has_quadrilateral_lines();
        approximations.insert_if(!is_exact, Feature::QuadrilateralLines);
        if caps.has(V::RECTANGULAR_LINES) { Mode::RECTANGULAR } else { Mode::DEFAULT }
    } else if inputs.alpha_to_coverage() || inputs.shader.per_sample {
        approximations.insert_if(true, Feature::LinesWithSampleCoverage);
        Mode::DEFAULT
    } else if antialiased && caps.has(V::SMOOTH_LINES) {
        state.shape.smooth_lines = caps.limits.quirks.sticky_smooth_lines.into();
        Mode::RECTANGULAR_SMOOTH
    } else {
        approximations.insert_if(antialiased, Feature::AntialiasedLines);
        approximations.insert_if(!caps.has(V::BRESENHAM_LINES), Feature::AliasedLines);
        if caps.has(V::BRESENHAM_LINES) { Mode::BRESENHAM } else { Mode::DEFAULT }
    };
    state.graphics.line_mode = mode.as_raw() as u8;
}
