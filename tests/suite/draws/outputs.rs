//! Which outputs of a pixel shader reach which targets.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachment, Attachments, Error, Feature, ShaderTraits, VulkanFeatures};

use crate::check::model::merger;
use crate::check::scenes::merger::{DEST, FACTOR, SECOND, SOURCE, two_targets};
use crate::support::descs::*;
use crate::support::*;

const PLAIN_OUTPUTS: Shaders = Shaders(
    &[
        "plain.vert",
        "frag:
        layout(location = 0) flat in vec4 color;
        layout(location = 0) out vec4 first;
        layout(location = 1) out vec4 second;
        void main() { first = color; second = color.wzyx; }",
    ],
    0,
);

const OUTPUT_ARRAY: Shaders = Shaders(
    &["plain.vert", "frag:
        layout(location = 0) flat in vec4 color;
        layout(location = 0) out vec3 colors[3];
        layout(location = 0, component = 3) out float alphas[3];
        void main() {
            for (int i = 0; i < 3; i++) colors[i] = i == 1 ? color.wzy : color.rgb, alphas[i] = i == 1 ? color.x : color.a;
        }"],
    0,
);

#[test]
fn a_target_that_the_shader_does_not_write_keeps_its_contents() {
    let gpu = Gpu::new();
    let picture = gpu.scene_cleared_to(two_targets(), RED, 1.0, 0).fill(0.5, WHITE).finish();
    assert_eq!([picture.colors[0][0], picture.colors[1][0]], [WHITE, RED]);
}

#[test]
fn an_output_that_is_declared_and_never_written_keeps_its_target() {
    let gpu = Gpu::new();
    let shaders = Shaders(
        &[
            "plain.vert",
            "frag:
            layout(location = 0) flat in vec4 color;
            layout(location = 0) out vec4 first;
            layout(location = 1) out vec4 second;
            void main() { second = color; }",
        ],
        0,
    );
    let picture = gpu.scene_cleared_to(two_targets(), RED, 1.0, 0).draw(shaders, &pixel_quad(0, WHITE)).finish();
    assert_eq!([picture.colors[0][0], picture.colors[1][0]], [RED, WHITE]);
}

#[test]
fn output_1_is_the_second_source_only_while_the_blend_state_reads_that() {
    let gpu = Gpu::new();
    let desc = RenderTargetBlendDesc1 {
        src_blend_alpha: Blend::SRC1_ALPHA,
        ..blending(Blend::SRC1_COLOR, Blend::INV_SRC1_ALPHA)
    };
    for shaders in [PLAIN_OUTPUTS, OUTPUT_ARRAY] {
        // Direct3D forbids the second target, and Windows draws to the first all the same.
        let mut scene = gpu.scene_cleared_to(two_targets(), DEST, 1.0, 0);
        let result = scene.blend(desc, None, u32::MAX).try_draw(shaders, &pixel_quad(0, SOURCE));
        if !gpu.has(VulkanFeatures::DUAL_SRC_BLEND) {
            return gpu.assert_unavailable(result, Feature::DualSourceBlend);
        }
        let picture = scene.blend(BlendDesc1::default(), None, u32::MAX).draw(shaders, &pixel_quad(1, SOURCE)).finish();
        assert_near(picture.colors[0][0], merger::blend(&desc, [SOURCE, SECOND], WHITE, DEST), 0.005);
        assert_near(picture.colors[1][0], DEST, 0.003);
        assert_near(picture.colors[0][1], SOURCE, 0.003);
        assert_near(picture.colors[1][1], SECOND, 0.003);
    }
}

#[test]
fn a_second_source_that_the_shader_lacks_is_zero() {
    let gpu = Gpu::new();
    let desc = blending(Blend::INV_SRC1_COLOR, Blend::SRC1_ALPHA);
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, None), DEST, 1.0, 0);
    let result = scene.blend(desc, None, u32::MAX).try_draw(Shaders::COLOR, &pixel_quad(0, SOURCE));
    if !gpu.has(VulkanFeatures::DUAL_SRC_BLEND) {
        return gpu.assert_unavailable(result, Feature::DualSourceBlend);
    }
    result.unwrap();
    assert_near(scene.finish().colors[0][0], merger::blend(&desc, [SOURCE, [0.0; 4]], WHITE, DEST), 0.005);
}

#[test]
fn a_second_source_for_another_target_than_0_is_undefined() {
    let gpu = Gpu::new();
    let mut desc = BlendDesc1 { independent_blend_enable: Bool::TRUE, ..Default::default() };
    desc.render_target[1] = blending(Blend::SRC1_ALPHA, Blend::ONE);
    let result = gpu.scene(two_targets()).blend(desc, None, u32::MAX).try_draw(PLAIN_OUTPUTS, &[]);
    assert!(matches!(result, Err(Error::UndefinedDraw(reason)) if reason.contains("dual-source")));
}

#[test]
fn a_host_with_its_own_pipelines_learns_whether_the_draw_is_dual_source() {
    let gpu = Gpu::new();
    let (mut scene, traits) = (gpu.scene(Attachments::new(RGBA8, None)), gpu.program(PLAIN_OUTPUTS).traits());
    for (factor, expected) in [(Blend::SRC_ALPHA, false), (Blend::SRC1_ALPHA, true), (Blend::ONE, false)] {
        scene.blend(blending(factor, Blend::ZERO), None, u32::MAX);
        // SAFETY: the command buffer is recording inside the pass.
        let result = unsafe { scene.context.record_dynamic_state(&traits) }.map(|key| key.is_dual_source());
        if expected && !gpu.has(VulkanFeatures::DUAL_SRC_BLEND) {
            gpu.assert_unavailable(result, Feature::DualSourceBlend);
        } else {
            assert_eq!(result, Ok(expected));
        }
    }
}

#[test]
fn a8_on_r8_draws_and_blends_as_a8() {
    let gpu = Gpu::new();
    let factors = Blend::NAMED.iter().filter(|(name, _)| !name.ends_with("_COLOR"));
    let factors = factors.filter(|(name, _)| !name.contains("SRC1") || gpu.has(VulkanFeatures::DUAL_SRC_BLEND));
    let mut descs = vec![RenderTargetBlendDesc1::default()];
    for &(_, factor) in factors {
        let colors = blending(Blend::ZERO, Blend::DEST_COLOR);
        descs.push(RenderTargetBlendDesc1 { src_blend_alpha: factor, dest_blend_alpha: Blend::ZERO, ..colors });
        descs.push(RenderTargetBlendDesc1 { dest_blend_alpha: factor, blend_op_alpha: BlendOp::SUBTRACT, ..colors });
    }
    let masked = |mask| RenderTargetBlendDesc1 { render_target_write_mask: ColorWriteMask(mask), ..Default::default() };
    for format in [ViewFormat::from(DxgiFormat::A8_UNORM), D3d9Format::A8.into()] {
        let attachments = Attachments::new(Some(Attachment::new(format, vk::Format::R8_UNORM)), None);
        let mut scene = gpu.scene_cleared_to(attachments, [DEST[3]; 4], 1.0, 0);
        for (pixel, &desc) in descs.iter().chain(&[masked(7), masked(8)]).enumerate() {
            let dual = desc.src_blend_alpha.0.max(desc.dest_blend_alpha.0) >= Blend::SRC1_ALPHA.0;
            scene
                .blend(desc, Some(FACTOR), u32::MAX)
                .draw(if dual { Shaders::DUAL_SOURCE } else { Shaders::COLOR }, &pixel_quad(pixel, SOURCE));
        }
        let blended = descs.iter().map(|desc| merger::blend(desc, [SOURCE, SECOND], FACTOR, DEST)[3]);
        for (actual, expected) in scene.finish().colors[0].iter().zip(blended.chain([DEST[3], SOURCE[3]])) {
            assert_near([actual[0]], [expected.clamp(0.0, 1.0)], 0.006);
        }

        scene.begin();
        let mut traits = ShaderTraits::default();
        // SAFETY: the command buffer is recording inside the pass.
        unsafe {
            let refused = scene.context.record_dynamic_state(&traits);
            assert!(matches!(refused, Err(Error::Unavailable { feature: Feature::AlphaOnlyTarget, .. })));
            traits.alpha_in_red = 1;
            scene.context.record_dynamic_state(&traits).unwrap();
        }
    }
}
