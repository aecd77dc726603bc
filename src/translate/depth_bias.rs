//! Depth bias. Direct3D counts it in steps of the format that the program sees, or in units of depth. Vulkan counts it
//! in steps of the format that backs that.

use ash::vk::DepthBiasRepresentationEXT as Representation;

use super::{DepthOffset, DrawInputs, DrawState, Editable, Primitive, conv, unavailable};
use crate::caps::{Feature, VulkanFeatures as V};
use crate::d3d::DepthKind;
use crate::d3d::neutral::BiasConstant;
use crate::error::Result;
use crate::state::{DepthBias, DepthPlanes, Route};

/// The bits of precision that Vulkan gives a float format when it is treated as UNORM, or at depths from 0.5 to 1.
const FLOAT_AS_UNORM_BITS: u8 = 24;
/// Without a depth buffer Direct3D has the rule of UNORM, and does not say for how many bits.
const WITHOUT_BUFFER: DepthKind = DepthKind::Unorm { bits: 24 };

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let (asked, shader, pass) = (&inputs.asked.rasterizer.bias, inputs.shader, inputs.pass);
    let slope = conv::finite(asked.slope);
    let constant = match asked.constant {
        BiasConstant::Steps(steps) => steps as f32,
        BiasConstant::Depth(offset) => offset,
    };
    let is_biased = (constant != 0.0 || slope != 0.0) && inputs.primitive() == Primitive::Triangle;
    // Bias does not touch a depth that the shader writes.
    state.placement.offset.tested =
        (is_biased || state.placement.emulated) && state.tests_depth() && !shader.writes_depth;
    if !is_biased || pass.depth.is_none() && !shader.reads_depth {
        return Ok(());
    }
    let bias = DepthBias {
        constant,
        clamp: conv::finite(asked.clamp),
        slope,
        representation: Representation::LEAST_REPRESENTABLE_VALUE_FORMAT,
    };
    route(inputs, bias, state)
}

/// `bias` has its constant as it was asked for.
fn route(inputs: &DrawInputs<'_>, mut bias: DepthBias, state: &mut DrawState) -> Result<()> {
    let DrawInputs { asked, caps, pass, shader, .. } = *inputs;
    let in_depth_units = match (asked.rasterizer.bias.constant, pass.depth.map_or(WITHOUT_BUFFER, |depth| depth.kind)) {
        (BiasConstant::Depth(offset), _) => Some(f64::from(offset)),
        (BiasConstant::Steps(steps), DepthKind::Unorm { bits }) => {
            Some(f64::from(steps) / f64::from((1_u32 << bits) - 1))
        }
        (BiasConstant::Steps(_), DepthKind::Float) => None,
    };
    if state.shape.takes(Route::Emulated) {
        // The generated geometry shader adds it all.
        if let Some(offset) = in_depth_units {
            (bias.constant, bias.representation) = (offset as f32, Representation::FLOAT);
        }
        if state.placement.offset.tested || shader.reads_depth {
            state.dynamic.depth_bias = bias;
        }
        return Ok(());
    }
    if bias.clamp != 0.0 && !caps.has(V::DEPTH_BIAS_CLAMP) {
        return Err(unavailable(caps, Feature::DepthBiasClamp));
    }
    if let Some(offset) = in_depth_units.filter(|&offset| offset != 0.0) {
        let in_steps_of = |bits: u8| (offset * f64::from(1_u32 << bits)) as f32;
        let step = if caps.has(V::DEPTH_BIAS_EXACT) { Some(1.0) } else { caps.limits.quirks.unorm_depth_bias_step };
        match (pass.depth.map(|depth| depth.backing), step) {
            _ if caps.has(V::DEPTH_BIAS_FLOAT) => {
                (bias.constant, bias.representation) = (offset as f32, Representation::FLOAT)
            }
            (Some(DepthKind::Unorm { bits }), Some(step)) => bias.constant = in_steps_of(bits) / step,
            (Some(DepthKind::Float), _) if caps.has(V::DEPTH_BIAS_FORCE_UNORM | V::DEPTH_BIAS_EXACT) => {
                bias.constant = in_steps_of(FLOAT_AS_UNORM_BITS);
                bias.representation = Representation::LEAST_REPRESENTABLE_VALUE_FORCE_UNORM;
            }
            (backing, _) => {
                // What is left if nothing else can add the offset. Without a buffer Vulkan's step is undefined.
                bias.constant = match backing {
                    Some(DepthKind::Unorm { bits }) => in_steps_of(bits),
                    Some(DepthKind::Float) => in_steps_of(FLOAT_AS_UNORM_BITS),
                    None => 0.0,
                };
                hand_on(inputs, offset as f32, &bias, state);
            }
        }
    }
    let slope_is_lost = pass.depth.is_none() && bias.slope != 0.0 && caps.limits.quirks.unbiased_frag_coord;
    state.approximations.insert_if(slope_is_lost, Feature::DepthBiasWithoutBuffer);
    state.dynamic.depth_bias = bias;
    state.graphics.depth_bias_enable = 1;
    Ok(())
}

/// The row of the report that covers the constant term on a buffer of this kind, or without one.
pub(super) fn fidelity_row(backing: Option<DepthKind>) -> Feature {
    match backing {
        Some(DepthKind::Unorm { .. }) => Feature::DepthBiasUnorm,
        Some(DepthKind::Float) => Feature::DepthBiasD24OnFloat,
        None => Feature::DepthBiasWithoutBuffer,
    }
}

/// Leaves the constant term, which the rasterizer cannot add, to `depth_range`.
fn hand_on(inputs: &DrawInputs<'_>, offset: f32, bias: &DepthBias, state: &mut DrawState) {
    let DrawInputs { pass, shader, caps, .. } = *inputs;
    let (tested, backing) = (state.placement.offset.tested, pass.depth.map(|depth| depth.backing));
    let Some(value) = shift(offset, bias) else {
        return state.approximations.insert_if(tested || shader.reads_depth, fidelity_row(backing));
    };
    let slope = bias.after_shift(value).slope;
    let can = |edit| caps.depth_bias_edits && shader.editable.contains(edit);
    // A written depth is one for all the samples that the shader runs for.
    let can_edit_writes = can(Editable::WRITE_DEPTH) && (pass.samples == 1 || shader.per_sample);
    let needs_position = tested && !can_edit_writes && !caps.has(V::DEPTH_RANGE_UNRESTRICTED | V::DEPTH_CLAMP_CONTROL);
    let through_position = (needs_position && can(Editable::POSITION)).then(|| take_over_clipping(inputs, state));
    state.placement.offset = DepthOffset {
        value,
        tested,
        read: shader.reads_depth,
        backing,
        multisampled: pass.samples > 1,
        clamps_written_depth: state.tests_depth() && shader.writes_depth,
        can_edit_reads: can(Editable::READ_DEPTH),
        can_edit_writes,
        through_position,
        leads_one_way: state.graphics.depth_clip != 0 && slope * value >= 0.0,
    };
}

/// Direct3D clips before it adds the bias, so the rasterizer must not clip a position that has the bias in it.
fn take_over_clipping(inputs: &DrawInputs<'_>, state: &mut DrawState) -> DepthPlanes {
    let has_clip_distances = inputs.caps.has(V::SHADER_CLIP_DISTANCE | V::DEPTH_CLAMP)
        && inputs.shader.editable.contains(Editable::CLIP_DISTANCES);
    let planes = if state.graphics.depth_clip == 0 {
        DepthPlanes::Ignored
    } else if has_clip_distances {
        (state.graphics.depth_clip, state.graphics.depth_clamp) = (0, 1);
        DepthPlanes::ClipDistances
    } else {
        DepthPlanes::KeepInside
    };
    state.shape.edits.depth_planes = planes as u8;
    planes
}

/// What to add to depth in place of the constant term, if the clamp allows the split.
fn shift(offset: f32, bias: &DepthBias) -> Option<f32> {
    let clamp = bias.clamp;
    if clamp == 0.0 || (clamp - offset) * clamp.signum() > 0.0 {
        return Some(offset);
    }
    // The constant term alone reaches the clamp. Unless the slope term leads back from it, the bias is the clamp.
    (bias.slope * clamp.signum() >= 0.0).then_some(clamp)
}

impl DepthBias {
    /// What is left for the rasterizer once the viewport or the pixel shader has added `shift`.
    pub(crate) fn after_shift(self, shift: f32) -> Self {
        match self.clamp {
            0.0 => Self { constant: 0.0, ..self },
            clamp if clamp == shift => Self { constant: 0.0, slope: 0.0, clamp: 0.0, ..self },
            clamp => Self { constant: 0.0, clamp: clamp - shift, ..self },
        }
    }
}
