//! Rasterizer state: fill, culling, depth clip and lines.

use ash::vk;

use super::{DrawInputs, DrawState, Primitive, conv, unavailable};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::{ConservativeRaster, FillMode, InvalidField, RasterizerDesc2};
use crate::error::Result;

const QUADRILATERAL_WIDTH: f32 = 1.4;

/// Conservative rasterization is optional in Direct3D, so its absence fails creation.
pub(crate) fn check_rasterizer_support(desc: &RasterizerDesc2, caps: &Capabilities) -> Result<(), InvalidField> {
    let mode = desc.conservative_raster;
    let supported = mode == ConservativeRaster::OFF || caps.has(V::CONSERVATIVE_RASTERIZATION);
    InvalidField::unless(supported, "ConservativeRaster", mode, "OFF without VK_EXT_conservative_rasterization")
}

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let DrawInputs { rasterizer: desc, caps, .. } = *inputs;
    let triangles = inputs.primitive() == Primitive::Triangle;
    let wireframe = triangles && desc.fill_mode == FillMode::WIREFRAME;
    if wireframe && !caps.has(V::FILL_MODE_NON_SOLID) {
        return Err(unavailable(caps, Feature::Wireframe));
    }
    state.fixed.polygon_mode = if wireframe { vk::PolygonMode::LINE } else { vk::PolygonMode::FILL }.as_raw() as u8;
    state.fixed.cull_mode = conv::cull_mode(desc.cull_mode).as_raw() as u8;
    // The viewport is flipped, so both APIs judge the winding as it is seen on the target.
    let counter_clockwise = desc.front_counter_clockwise.is_true();
    state.fixed.front_face =
        if counter_clockwise { vk::FrontFace::COUNTER_CLOCKWISE } else { vk::FrontFace::CLOCKWISE }.as_raw() as u8;
    state.placement.scissor_enable = desc.scissor_enable.is_true();
    if triangles && desc.conservative_raster == ConservativeRaster::ON {
        state.fixed.conservative_mode = vk::ConservativeRasterizationModeEXT::OVERESTIMATE.as_raw() as u8;
    }
    state.line_width = 1.0;
    if wireframe || inputs.primitive() == Primitive::Line {
        lines(inputs, state);
    }
    depth_clip(inputs, state)
}

/// Direct3D always clamps, and clips separately. Core Vulkan does one or the other.
#[inline(always)]
fn depth_clip(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let (caps, clip) = (inputs.caps, inputs.rasterizer.depth_clip_enable.is_true());
    let separate = caps.has(V::DEPTH_CLAMP | V::DEPTH_CLIP_ENABLE);
    if !clip && !caps.has(V::DEPTH_CLAMP) {
        return Err(unavailable(caps, Feature::DepthClip));
    }
    state.fixed.depth_clip = clip.into();
    state.fixed.depth_clamp = (separate || !clip).into();
    Ok(())
}

fn lines(inputs: &DrawInputs<'_>, state: &mut DrawState) {
    use vk::LineRasterizationModeEXT as Mode;
    let DrawInputs { rasterizer: desc, caps, .. } = *inputs;
    let approximations = &mut state.approximations;
    let mode = if desc.multisample_enable.is_true() {
        let wide = caps.has(V::WIDE_LINES);
        state.line_width = if wide { QUADRILATERAL_WIDTH } else { 1.0 };
        approximations.insert_if(!wide || !caps.has_quadrilateral_lines(), Feature::QuadrilateralLines);
        if caps.has(V::RECTANGULAR_LINES) { Mode::RECTANGULAR } else { Mode::DEFAULT }
    } else if inputs.alpha_to_coverage() || inputs.shader.per_sample {
        approximations.insert_if(true, Feature::LinesWithSampleCoverage);
        Mode::DEFAULT
    } else if desc.antialiased_line_enable.is_true() && caps.has(V::SMOOTH_LINES) {
        state.shape.smooth_lines = caps.limits.sticky_smooth_lines.into();
        Mode::RECTANGULAR_SMOOTH
    } else {
        approximations.insert_if(desc.antialiased_line_enable.is_true(), Feature::AntialiasedLines);
        approximations.insert_if(!caps.has(V::BRESENHAM_LINES), Feature::AliasedLines);
        if caps.has(V::BRESENHAM_LINES) { Mode::BRESENHAM } else { Mode::DEFAULT }
    };
    state.fixed.line_mode = mode.as_raw() as u8;
}
