//! Blending and logic ops, against the targets that are bound and written.

use ash::vk;

use super::attachments::Target;
use super::{DrawInputs, DrawState, Editable, conv, unavailable};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::neutral::{Equation, TargetBlending};
use crate::d3d::{Blend, BlendKey, BlendOp, Bool, InvalidField, Numeric};
use crate::error::{Error, Result};
use crate::state::TargetBlend;

/// Logic ops are optional in Direct3D, so their absence fails creation.
pub(crate) fn check_blend_support(desc: &BlendKey, caps: &Capabilities) -> Result<(), InvalidField> {
    let supported = desc.logic_op.is_none() || caps.has(V::LOGIC_OP);
    InvalidField::unless(supported, "RenderTarget[0].LogicOpEnable", Bool::TRUE, "FALSE without logicOp")
}

pub(crate) fn blend_constants(factor: [f32; 4]) -> [f32; 4] {
    factor.map(conv::finite)
}

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let (desc, pass, caps) = (&inputs.asked.blending, inputs.pass, inputs.caps);
    let (mut written, mut dual_source) = (0_u8, false);
    let slots = state.graphics.targets.iter_mut().zip(&pass.targets).zip(desc.targets);
    for (slot, ((out, target), mut asked)) in slots.enumerate().take(pass.color_count.into()) {
        // A target that the shader does not write keeps its contents. So do those that are bound beside dual-source
        // blending, which Direct3D forbids and Windows draws.
        let is_written = inputs.shader.color_outputs >> slot & 1 != 0 && !dual_source;
        let Some(target) = target.filter(|_| is_written) else { continue };
        asked.equations.take_if(|_| desc.only_where_able && !target.blendable);
        *out = attachment(asked, target);
        if out.write_mask == 0 {
            continue;
        }
        written |= 1 << slot;
        state.shape.edits.alpha_in_red |= u8::from(target.alpha_in_red) << slot;
        dual_source = reads_second_source(out);
        if dual_source && slot > 0 {
            return Err(Error::UndefinedDraw("dual-source blending is on for a target other than 0"));
        }
        if out.enable != 0 && !target.blendable {
            return Err(Error::UndefinedDraw("blending is on for a target whose format cannot blend on this device"));
        }
        if desc.logic_op.is_some() && target.numeric != Numeric::Uint {
            return Err(Error::UndefinedDraw("a logic op is on for a target that is not UINT"));
        }
    }
    if dual_source || state.shape.edits.alpha_in_red != 0 {
        plan_output_edits(inputs, dual_source, state)?;
    }
    if !caps.has(V::INDEPENDENT_BLEND) {
        make_uniform(inputs, state)?;
    }
    if let Some(op) = desc.logic_op.filter(|_| written != 0) {
        state.graphics.logic_op_enable = 1;
        state.graphics.logic_op = conv::logic_op(op).as_raw() as u8;
    }
    state.graphics.alpha_to_coverage = inputs.alpha_to_coverage().into();
    Ok(())
}

/// Leaves in the shape what has to be done to the pixel shader's outputs.
#[cold]
fn plan_output_edits(inputs: &DrawInputs<'_>, dual_source: bool, state: &mut DrawState) -> Result<()> {
    let (shader, caps, shape) = (inputs.shader, inputs.caps, &mut state.shape);
    if dual_source && !caps.has(V::DUAL_SRC_BLEND) {
        return Err(unavailable(caps, Feature::DualSourceBlend));
    }
    let constant_alpha = vk::BlendFactor::CONSTANT_ALPHA.as_raw()..=vk::BlendFactor::ONE_MINUS_CONSTANT_ALPHA.as_raw();
    let mut factors = state.graphics.targets.iter().flat_map(|target| &target.equation[..2]);
    if !caps.has_portable(V::PORTABLE_CONSTANT_ALPHA) && factors.any(|&factor| constant_alpha.contains(&factor.into()))
    {
        return Err(unavailable(caps, Feature::AlphaOnlyTarget));
    }
    // A host moves the outputs of its own shaders.
    let moves_outputs = dual_source && shader.edited_for_dual_source && !shader.hosted;
    shape.edits.dual_source = (moves_outputs || dual_source && shader.hosted).into();
    shape.edits.alpha_in_red &= !shader.alpha_in_red;
    let fixed_outputs = "the pixel shader's outputs are not 32-bit, or go to a function or an unknown instruction";
    let (feature, reason) = match shape.edits.alpha_in_red {
        _ if shader.editable.contains(Editable::OUTPUTS) => return Ok(()),
        0 if !moves_outputs => return Ok(()),
        0 => (Feature::DualSourceBlend, fixed_outputs),
        _ if shader.hosted => {
            (Feature::AlphaOnlyTarget, "a host's own shader has to write alpha to red, and say so in its traits")
        }
        _ => (Feature::AlphaOnlyTarget, fixed_outputs),
    };
    Err(Error::Unavailable { feature, reason })
}

#[inline(always)]
fn attachment(asked: TargetBlending, target: Target) -> TargetBlend {
    let blend = plain_attachment(asked, target);
    if target.alpha_in_red { with_alpha_in_red(blend) } else { blend }
}

/// Red takes the place of alpha: its write mask, and its equation with each factor's alpha.
#[cold]
fn with_alpha_in_red(blend: TargetBlend) -> TargetBlend {
    use vk::{BlendFactor as F, ColorComponentFlags as Mask};
    let [.., source, destination, op] = blend.equation;
    let [source, destination] = [source, destination].map(|factor| {
        let factor = match F::from_raw(factor.into()) {
            F::DST_ALPHA => F::DST_COLOR,
            F::ONE_MINUS_DST_ALPHA => F::ONE_MINUS_DST_COLOR,
            F::CONSTANT_COLOR => F::CONSTANT_ALPHA,
            F::ONE_MINUS_CONSTANT_COLOR => F::ONE_MINUS_CONSTANT_ALPHA,
            F::SRC_ALPHA_SATURATE => F::ONE,
            other => other,
        };
        factor.as_raw() as u8
    });
    if u32::from(blend.write_mask) & Mask::A.as_raw() == 0 {
        return TargetBlend::default();
    }
    TargetBlend {
        equation: [source, destination, op, source, destination, op],
        write_mask: Mask::R.as_raw() as u8,
        ..blend
    }
}

#[inline(always)]
fn plain_attachment(asked: TargetBlending, target: Target) -> TargetBlend {
    let write_mask = asked.write_mask.0;
    // Integer targets never blend.
    let Some([mut color, mut alpha]) = asked.equations.filter(|_| write_mask != 0 && target.numeric == Numeric::Real)
    else {
        return TargetBlend { write_mask, ..TargetBlend::default() };
    };
    if !target.alpha {
        (color.source, color.destination) = (with_opaque_target(color.source), with_opaque_target(color.destination));
        alpha = Equation { source: Blend::ONE, destination: Blend::ZERO, op: BlendOp::ADD };
    }
    TargetBlend { equation: bytemuck::cast([color, alpha].map(equation)), enable: 1, write_mask }
}

/// `MIN` and `MAX` ignore the factors.
#[inline(always)]
fn equation(Equation { source, destination, op }: Equation) -> [u8; 3] {
    let weighted = op != BlendOp::MIN && op != BlendOp::MAX;
    let factor = |factor| conv::blend_factor(if weighted { factor } else { Blend::ONE }).as_raw() as u8;
    [factor(source), factor(destination), conv::blend_op(op).as_raw() as u8]
}

/// A target without alpha reads as 1, whatever its backing format stores.
fn with_opaque_target(factor: Blend) -> Blend {
    match factor {
        Blend::DEST_ALPHA => Blend::ONE,
        Blend::INV_DEST_ALPHA | Blend::SRC_ALPHA_SAT => Blend::ZERO,
        other => other,
    }
}

/// The second source's factors are Vulkan's highest, and no operation is as high.
#[inline(always)]
fn reads_second_source(blend: &TargetBlend) -> bool {
    blend
        .equation
        .iter()
        .fold(false, |found, &value| found | (i32::from(value) >= vk::BlendFactor::SRC1_COLOR.as_raw()))
}

/// Without `independentBlend` every slot needs the same state, bound or not.
#[cold]
fn make_uniform(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let slots = &mut state.graphics.targets[..inputs.pass.color_count.into()];
    let Some(&last) = slots.last() else { return Ok(()) };
    if slots.iter().zip(&inputs.pass.targets).any(|(blend, target)| target.is_some() && *blend != last) {
        return Err(unavailable(inputs.caps, Feature::IndependentBlend));
    }
    slots.fill(last);
    Ok(())
}
