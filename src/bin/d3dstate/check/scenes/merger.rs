//! Blending and logic ops.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachment, Attachments, Feature as F, Result};

use super::{Case, Comparison, Drawn};
use crate::check::model::merger::{blend, logic};
use crate::check::rig::descs::blending;
use crate::check::rig::*;

pub(super) const LOGIC_OPS: Case = Case::new(F::LogicOp, "all_16_in_a_pass", logic_ops).keeping_its_pipeline();

pub(super) const CASES: &[Case] = &[
    Case::new(F::IndependentBlend, "two_targets", independent),
    Case::new(F::DualSourceBlend, "every_factor", dual_source),
    LOGIC_OPS,
    Case::new(F::AlphaOnlyTarget, "source_and_destination", |gpu| {
        alpha_only(gpu, &[Blend::ONE, Blend::SRC_ALPHA, Blend::INV_DEST_ALPHA, Blend::SRC_ALPHA_SAT])
    }),
    Case::new(F::AlphaOnlyTarget, "blend_factor", |gpu| {
        alpha_only(gpu, &[Blend::BLEND_FACTOR, Blend::INV_BLEND_FACTOR])
    }),
];

pub const SOURCE: [f32; 4] = [0.8, 0.4, 0.2, 0.6];
pub const DEST: [f32; 4] = [0.2, 0.6, 1.0, 0.2];
pub const FACTOR: [f32; 4] = [0.3, 1.5, -0.5, 0.7];
/// What the shaders have as output 1, given `SOURCE`.
pub const SECOND: [f32; 4] = [0.6, 0.2, 0.4, 0.8];
/// In steps of 8 bits: a driver may round the inputs and the result.
const BLENDED: f64 = 1.5;

pub fn two_targets() -> Attachments {
    let mut attachments = Attachments::new(RGBA8, None);
    attachments.colors[1] = RGBA8;
    attachments
}

fn modelled(desc: &RenderTargetBlendDesc1) -> [f32; 4] {
    blend(desc, [SOURCE, SECOND], FACTOR, DEST)
}

/// Draws `SOURCE` to a pixel with each description.
fn draw_each(scene: &mut Scene<'_>, shaders: Shaders, descs: &[RenderTargetBlendDesc1]) -> Result<Picture> {
    for (pixel, &desc) in descs.iter().enumerate() {
        scene.blend(desc, Some(FACTOR), u32::MAX).try_draw(shaders, &pixel_quad(pixel, SOURCE))?;
    }
    Ok(scene.finish())
}

fn independent(gpu: &Gpu) -> Drawn {
    let mut desc = BlendDesc1 { independent_blend_enable: Bool::TRUE, ..Default::default() };
    desc.render_target[0] = blending(Blend::SRC_ALPHA, Blend::INV_SRC_ALPHA);
    desc.render_target[1] = blending(Blend::DEST_COLOR, Blend::ZERO);
    desc.render_target[1].render_target_write_mask = ColorWriteMask::RED | ColorWriteMask::BLUE;
    let mut scene = gpu.scene_cleared_to(two_targets(), DEST, 1.0, 0);
    scene.blend(desc, None, u32::MAX).try_draw(Shaders::TWO_TARGETS, &pixel_quad(0, SOURCE))?;
    let picture = scene.finish();
    let expected = [0, 1].map(|target| modelled(&desc.render_target[target]));
    Ok(Comparison::of_colors(&expected, &[0, 1].map(|target| picture.colors[target][0]), BLENDED))
}

fn dual_source(gpu: &Gpu) -> Drawn {
    let factors = [Blend::SRC1_COLOR, Blend::INV_SRC1_COLOR, Blend::SRC1_ALPHA, Blend::INV_SRC1_ALPHA];
    let descs = factors.map(|factor| [blending(factor, Blend::ZERO), blending(Blend::ZERO, factor)]).concat();
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, None), DEST, 1.0, 0);
    let picture = draw_each(&mut scene, Shaders::DUAL_SOURCE, &descs)?;
    Ok(Comparison::of_colors(&descs.iter().map(modelled).collect::<Vec<_>>(), &picture.colors[0], BLENDED))
}

pub fn logic_ops(gpu: &Gpu) -> Drawn {
    let (source, dest) = (0b1100_0110, 0b1010_0011);
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8_UINT, None), [f32::from(dest); 4], 1.0, 0);
    let mut expected = Vec::new();
    for (pixel, &(_, logic_op)) in LogicOp::NAMED.iter().enumerate() {
        let desc = RenderTargetBlendDesc1 { logic_op_enable: Bool::TRUE, logic_op, ..Default::default() };
        scene.context.set_blend_state(Some(&gpu.create_blend_state1(&desc.into())?), None, u32::MAX)?;
        scene.try_draw(Shaders::UINT, &pixel_quad(pixel, [f32::from(source); 4]))?;
        expected.push([f32::from(logic(logic_op, source, dest)) / 255.0; 4]);
    }
    let actual: Vec<_> = scene.finish().colors[0].iter().map(|color| color.map(|integer| integer / 255.0)).collect();
    Ok(Comparison::of_colors(&expected, &actual, 0.0))
}

/// A8 on R8.
fn alpha_only(gpu: &Gpu, factors: &[Blend]) -> Drawn {
    let desc = |&src_blend_alpha| RenderTargetBlendDesc1 {
        src_blend_alpha,
        dest_blend_alpha: Blend::INV_SRC_ALPHA,
        ..blending(Blend::ZERO, Blend::DEST_COLOR)
    };
    let (descs, a8): (Vec<_>, _) =
        (factors.iter().map(desc).collect(), Attachment::new(DxgiFormat::A8_UNORM, vk::Format::R8_UNORM));
    let mut scene = gpu.scene_cleared_to(Attachments::new(Some(a8), None), [DEST[3]; 4], 1.0, 0);
    let picture = draw_each(&mut scene, Shaders::COLOR, &descs)?;
    let expected: Vec<_> = descs.iter().map(|desc| [modelled(desc)[3], 0.0, 0.0, 1.0]).collect();
    Ok(Comparison::of_colors(&expected, &picture.colors[0], BLENDED))
}
