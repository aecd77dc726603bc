use d3dstate::d3d::*;
use d3dstate::{Attachments, Error, Feature, VulkanFeatures};

use crate::check::model::merger;
use crate::check::scenes::merger::{DEST, FACTOR, SOURCE, logic_ops, two_targets};
use crate::support::descs::*;
use crate::support::*;

fn alpha_to_coverage() -> BlendDesc1 {
    BlendDesc1 { alpha_to_coverage_enable: Bool::TRUE, ..Default::default() }
}

#[test]
fn every_factor_with_the_blend_factor_clamped_to_the_targets_range() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA16, None), DEST, 1.0, 0);
    let mut expected = Vec::new();
    for &(name, factor) in Blend::NAMED {
        let (desc, dual) = (blending(factor, Blend::ZERO), name.contains("SRC1"));
        scene.blend(desc, Some(FACTOR), u32::MAX);
        let result = scene.try_draw(
            if dual && gpu.has(VulkanFeatures::DUAL_SRC_BLEND) { Shaders::DUAL_SOURCE } else { Shaders::COLOR },
            &pixel_quad(expected.len(), SOURCE),
        );
        if dual && !gpu.has(VulkanFeatures::DUAL_SRC_BLEND) {
            gpu.assert_unavailable(result, Feature::DualSourceBlend);
        } else {
            expected.push(merger::blend(&desc, [SOURCE, [0.6, 0.2, 0.4, 0.8]], FACTOR, DEST));
        }
    }
    scene.finish().colors[0].iter().zip(expected).for_each(|(&actual, expected)| assert_near(actual, expected, 0.001));
}

#[test]
fn min_and_max_ignore_their_factors_even_dual_source_ones() {
    let gpu = Gpu::without(VulkanFeatures::DUAL_SRC_BLEND);
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, None), DEST, 1.0, 0);
    let desc = RenderTargetBlendDesc1 {
        blend_op: BlendOp::MIN,
        blend_op_alpha: BlendOp::MAX,
        ..blending(Blend::SRC1_COLOR, Blend::ZERO)
    };
    assert_near(scene.blend(desc, None, u32::MAX).fill(0.5, SOURCE).finish().color(4, 4), [0.2, 0.4, 0.2, 0.6], 0.003);
}

#[test]
fn destination_alpha_is_1_on_a_target_without_alpha() {
    let gpu = Gpu::new();
    for (factor, weight) in [(Blend::DEST_ALPHA, 1.0), (Blend::INV_DEST_ALPHA, 0.0), (Blend::SRC_ALPHA_SAT, 0.0)] {
        let mut scene = gpu.scene_cleared_to(Attachments::new(BGRX8, None), DEST, 1.0, 0);
        let [red, green, blue, _] =
            scene.blend(blending(factor, Blend::ZERO), None, u32::MAX).fill(0.5, SOURCE).finish().color(4, 4);
        assert_near([red, green, blue], [0.8 * weight, 0.4 * weight, 0.2 * weight], 0.003);
    }
}

#[test]
fn targets_blend_independently_only_when_asked() {
    for gpu in [Gpu::new(), Gpu::without(VulkanFeatures::INDEPENDENT_BLEND)] {
        for independent in [false, true] {
            let mut desc = BlendDesc1 { independent_blend_enable: independent.into(), ..Default::default() };
            desc.render_target[1].render_target_write_mask = ColorWriteMask::RED | ColorWriteMask::BLUE;
            let mut scene = gpu.scene(two_targets());
            let result = scene.blend(desc, None, u32::MAX).try_draw(Shaders::TWO_TARGETS, &pixel_quad(0, WHITE));
            if independent && !gpu.has(VulkanFeatures::INDEPENDENT_BLEND) {
                gpu.assert_unavailable(result, Feature::IndependentBlend);
                continue;
            }
            let picture = scene.finish();
            assert_eq!(
                [picture.colors[0][0], picture.colors[1][0]],
                [WHITE, if independent { [1.0, 0.0, 1.0, 0.0] } else { WHITE }]
            );
        }
    }
}

#[test]
fn integer_targets_do_not_blend() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8_UINT, None), [9.0; 4], 1.0, 0);
    scene.blend(blending(Blend::ONE, Blend::ONE), None, u32::MAX).draw(Shaders::UINT, &pixel_quad(0, [5.0; 4]));
    assert_eq!(scene.finish().color(0, 0), [5.0; 4]);
}

#[test]
fn every_logic_op_on_a_uint_target_and_none_on_another() {
    let gpu = Gpu::new();
    let desc = |logic_op| RenderTargetBlendDesc1 { logic_op_enable: Bool::TRUE, logic_op, ..Default::default() };
    if !gpu.has(VulkanFeatures::LOGIC_OP) {
        assert_eq!(gpu.fidelity_of(Feature::LogicOp), d3dstate::Fidelity::Unavailable);
        return assert_eq!(
            gpu.create_blend_state1(&desc(LogicOp::XOR).into()).unwrap_err().hresult(),
            HResult::E_INVALIDARG
        );
    }
    assert_eq!(logic_ops(&gpu).unwrap().wrong(), 0);

    let result = gpu
        .scene(Attachments::new(RGBA8, None))
        .blend(desc(LogicOp::XOR), None, u32::MAX)
        .try_draw(Shaders::COLOR, &[]);
    assert!(matches!(result, Err(Error::UndefinedDraw(reason)) if reason.contains("UINT")));
}

#[test]
fn the_sample_mask_applies_at_4x_and_its_bit_0_at_1x() {
    let gpu = Gpu::new();
    for samples in [1, 4] {
        let mut scene = gpu.scene(multisampled(RGBA8, None, samples));
        let masks = [0, 0b0001, 0b1010, 0xffff_fff0, 0b0111, u32::MAX];
        for (pixel, mask) in masks.into_iter().enumerate() {
            scene.blend(BlendDesc1::default(), None, mask).draw(Shaders::COLOR, &pixel_quad(pixel, RED));
        }
        let picture = scene.finish();
        assert_eq!(
            std::array::from_fn(|x| picture.mask(x, 0)),
            masks.map(|mask| mask & ((1 << samples) - 1)),
            "{samples}x"
        );
    }
}

#[test]
fn alpha_to_coverage_works_at_4x_at_1x_and_without_target_alpha() {
    let gpu = Gpu::new();
    for (view, samples) in [(RGBA8, 4), (RGBA8, 1), (BGRX8, 4)] {
        let mut scene = gpu.scene(multisampled(view, None, samples));
        scene.blend(alpha_to_coverage(), None, u32::MAX);
        for (pixel, alpha) in [-1.0, 0.0, 1.0, 2.0, 0.5].into_iter().enumerate() {
            scene.draw(Shaders::COLOR, &pixel_quad(pixel, [1.0, 0.0, 0.0, alpha]));
        }
        let picture = scene.finish();
        assert_eq!(std::array::from_fn(|x| picture.mask(x, 0).count_ones()), [0, 0, samples, samples], "{samples}x");
        assert!(samples == 1 || (1..4).contains(&picture.mask(4, 0).count_ones()));
    }
}

#[test]
fn alpha_to_coverage_is_off_for_an_output_without_alpha() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(multisampled(BGRX8, None, 4));
    scene.blend(alpha_to_coverage(), None, u32::MAX);
    scene.draw(Shaders(&["plain.vert", "no_alpha.frag"], 0), &pixel_quad(0, [1.0, 0.0, 0.0, 0.0]));
    assert_eq!(scene.finish().mask(0, 0), 0b1111);
}

#[test]
fn a_shader_that_writes_coverage_turns_alpha_to_coverage_off_and_is_masked() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
    scene
        .blend(alpha_to_coverage(), None, 0b0110)
        .draw(Shaders::WRITES_COVERAGE, &pixel_quad(0, [1.0, 0.0, 0b1100 as f32, 0.0]));
    assert_eq!(scene.finish().mask(0, 0), 0b0100);
}
