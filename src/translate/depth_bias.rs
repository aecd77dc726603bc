//! Depth bias. Direct3D counts it in steps of the format that the program sees; Vulkan in steps of the one that backs it.

use ash::vk::DepthBiasRepresentationEXT as Representation;

use super::{DepthBias, DrawInputs, DrawState, conv, unavailable};
use crate::caps::{Feature, VulkanFeatures as V};
use crate::d3d::DepthKind;
use crate::error::Result;

/// The bits of precision that Vulkan gives a float format when it is treated as UNORM, or at depths from 0.5 to 1.
const FLOAT_AS_UNORM_BITS: u8 = 24;

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let DrawInputs { rasterizer: desc, caps, .. } = *inputs;
    // Without a depth buffer neither API defines the step.
    let Some(depth) = inputs.pass.depth else { return Ok(()) };
    let slope = conv::finite(desc.slope_scaled_depth_bias);
    if desc.depth_bias == 0 && slope == 0.0 {
        return Ok(());
    }
    let clamp = conv::finite(desc.depth_bias_clamp);
    if clamp != 0.0 && !caps.has(V::DEPTH_BIAS_CLAMP) {
        return Err(unavailable(caps, Feature::DepthBiasClamp));
    }
    let mut bias = DepthBias {
        constant: desc.depth_bias as f32,
        clamp,
        slope,
        representation: Representation::LEAST_REPRESENTABLE_VALUE_FORMAT,
    };
    if let (DepthKind::Unorm { bits }, true) = (depth.kind, desc.depth_bias != 0) {
        let offset = f64::from(desc.depth_bias) / f64::from((1_u32 << bits) - 1);
        let in_steps_of = |bits: u8| (offset * f64::from(1_u32 << bits)) as f32;
        let exact = caps.has(V::DEPTH_BIAS_EXACT);
        match depth.backing {
            _ if caps.has(V::DEPTH_BIAS_FLOAT) => {
                (bias.constant, bias.representation) = (offset as f32, Representation::FLOAT)
            }
            DepthKind::Unorm { bits } => {
                let step = if exact { Some(1.0) } else { caps.limits.unorm_depth_bias_step };
                bias.constant = in_steps_of(bits) / step.unwrap_or(1.0);
                state.approximations.insert_if(step.is_none(), Feature::DepthBiasUnorm);
            }
            DepthKind::Float if caps.has(V::DEPTH_BIAS_FORCE_UNORM) => {
                bias.constant = in_steps_of(FLOAT_AS_UNORM_BITS);
                bias.representation = Representation::LEAST_REPRESENTABLE_VALUE_FORCE_UNORM;
                state.approximations.insert_if(!exact, Feature::DepthBiasD24OnFloat);
            }
            DepthKind::Float => {
                bias.constant = in_steps_of(FLOAT_AS_UNORM_BITS);
                state.approximations.insert_if(true, Feature::DepthBiasD24OnFloat);
                // Bias does not touch a depth that the shader writes, but a shifted clamp would.
                if !inputs.shader.writes_depth {
                    state.depth_shift = shift(offset as f32, &bias).unwrap_or(0.0);
                }
            }
        }
    }
    state.depth_bias = bias;
    state.depth_bias_enable = true;
    Ok(())
}

/// How far to move the depth range in place of the constant term, if the clamp allows the split.
fn shift(offset: f32, bias: &DepthBias) -> Option<f32> {
    let clamp = bias.clamp;
    if clamp == 0.0 || (clamp - offset) * clamp.signum() > 0.0 {
        return Some(offset);
    }
    // The constant term alone reaches the clamp. Unless the slope term leads back from it, the bias is the clamp.
    (bias.slope * clamp.signum() >= 0.0).then_some(clamp)
}

impl DepthBias {
    /// What is left for the rasterizer once the viewport has added `shift`.
    pub(crate) fn after_shift(self, shift: f32) -> Self {
        match self.clamp {
            0.0 => Self { constant: 0.0, ..self },
            clamp if clamp == shift => Self { constant: 0.0, slope: 0.0, clamp: 0.0, ..self },
            clamp => Self { constant: 0.0, clamp: clamp - shift, ..self },
        }
    }
}
