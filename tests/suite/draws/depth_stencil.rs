use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachment, Attachments};

use crate::check::model::merger;
use crate::check::scenes::rasterizer::draw_ramp_at_4x;
use crate::support::descs::*;
use crate::support::*;

#[test]
fn every_stencil_op_at_the_ends_of_the_range() {
    let gpu = Gpu::new();
    for stored in [0, 100, 255] {
        let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, gpu.d24s8()), [0.0; 4], 1.0, stored.into());
        let descs = [1, 2, 3, 4, 5, 6, 7, 8].map(|op| stencil(ComparisonFunc::ALWAYS, StencilOp(op)));
        for (index, desc) in descs.into_iter().enumerate() {
            scene.depth_stencil(desc, 7).draw(Shaders::COLOR, &pixel_quad(index, RED));
        }
        let expected = descs.map(|desc| {
            let mut value = stored;
            merger::stencil(&desc, true, 7, true, &mut value);
            value
        });
        assert_eq!(scene.finish().stencils[..8], expected);
    }
}

#[test]
fn each_face_has_its_own_stencil_ops_and_both_share_the_reference() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, gpu.d24s8()), [0.0; 4], 1.0, 5);
    let back_face = stencil(ComparisonFunc::EQUAL, StencilOp::DECR).back_face;
    scene
        .rasterizer(no_culling())
        .depth_stencil(DepthStencilDesc { back_face, ..stencil(ComparisonFunc::EQUAL, StencilOp::INCR) }, 5);
    scene.draw(Shaders::COLOR, &rectangle([0.0, 0.0, 8.0, 8.0], 0.5, RED));
    let picture = scene.draw(Shaders::COLOR, &rectangle([16.0, 0.0, 8.0, 8.0], 0.5, RED)).finish();
    assert_eq!([picture.stencil(4, 4), picture.stencil(12, 4)], [6, 4]);
}

#[test]
fn only_the_low_8_bits_of_the_reference_count() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, gpu.d24s8()));
    scene.depth_stencil(stencil(ComparisonFunc::ALWAYS, StencilOp::REPLACE), 0x1234);
    assert_eq!(scene.context.depth_stencil_state().1, 0x34);
    assert_eq!(scene.fill(0.5, RED).finish().stencil(4, 4), 0x34);
}

#[test]
fn with_depth_off_nothing_is_written_and_stencil_sees_a_pass() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, D32FS8), [0.0; 4], 0.25, 0);
    scene.depth_stencil(
        DepthStencilDesc { depth_func: ComparisonFunc::NEVER, ..stencil(ComparisonFunc::ALWAYS, StencilOp::INCR) },
        0,
    );
    let picture = scene.fill(0.5, RED).finish();
    assert_eq!((picture.color(4, 4), picture.depth(4, 4), picture.stencil(4, 4)), (RED, 0.25, 1));
}

#[test]
fn a_test_on_a_missing_aspect_passes() {
    let gpu = Gpu::new();
    let hidden_stencil = Some(Attachment::new(D3d9Format::D24X8, vk::Format::D32_SFLOAT_S8_UINT));
    for (view, depth_func) in
        [(None, ComparisonFunc::NEVER), (D16, ComparisonFunc::LESS), (hidden_stencil, ComparisonFunc::LESS)]
    {
        let mut scene = gpu.scene(Attachments::new(RGBA8, view));
        scene.depth_stencil(
            DepthStencilDesc {
                depth_enable: Bool::TRUE,
                depth_func,
                ..stencil(ComparisonFunc::NEVER, StencilOp::KEEP)
            },
            0,
        );
        assert_eq!(scene.fill(0.5, RED).finish().color(4, 4), RED);
    }
}

#[test]
fn a_read_only_aspect_is_tested_and_not_written() {
    let gpu = Gpu::new();
    for (read_only_depth, read_only_stencil) in [(true, false), (false, true), (true, true)] {
        let mut attachments = Attachments::new(RGBA8, D32FS8);
        (attachments.read_only_depth, attachments.read_only_stencil) = (read_only_depth, read_only_stencil);
        let mut scene = gpu.scene_cleared_to(attachments, [0.0; 4], 0.5, 3);
        let desc = DepthStencilDesc { depth_enable: Bool::TRUE, ..stencil(ComparisonFunc::EQUAL, StencilOp::INCR) };
        for (pixel, z, reference) in [(0.0, 0.25, 3), (1.0, 0.75, 3), (2.0, 0.25, 4)] {
            scene
                .depth_stencil(desc, reference)
                .draw(Shaders::COLOR, &rectangle([pixel, 0.0, pixel + 1.0, 1.0], z, RED));
        }
        let picture = scene.finish();
        assert_eq!(picture.lit(), [(0, 0)]);
        assert_eq!(picture.depth(0, 0), if read_only_depth { 0.5 } else { 0.25 });
        assert_eq!(picture.stencil(0, 0), if read_only_stencil { 3 } else { 4 });
    }
}

#[test]
fn depth_is_rounded_to_the_format_before_the_test() {
    let gpu = Gpu::new();
    let stored = 20_000.0 / 65535.0;
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA8, D16), [0.0; 4], stored, 0);
    scene.depth_stencil(depth(ComparisonFunc::EQUAL), 0);
    for (pixel, steps) in [(0.0, 0.25), (1.0, -0.25), (2.0, 0.75)] {
        scene.draw(Shaders::COLOR, &rectangle([pixel, 0.0, pixel + 1.0, 1.0], stored + steps / 65535.0, RED));
    }
    assert_eq!(scene.finish().lit(), [(0, 0), (1, 0)]);
}

#[test]
fn at_4x_each_stencil_op_is_applied_to_the_covered_samples() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(multisampled(RGBA8, gpu.d24s8(), 4));
    let face = DepthStencilOpDesc {
        stencil_fail_op: StencilOp::REPLACE,
        stencil_depth_fail_op: StencilOp::REPLACE,
        stencil_pass_op: StencilOp::REPLACE,
        stencil_func: ComparisonFunc::ALWAYS,
    };
    let (always, never) = (ComparisonFunc::ALWAYS, ComparisonFunc::NEVER);
    for (row, (stencil_func, depth_func)) in
        [(always, always), (always, never), (never, always)].into_iter().enumerate()
    {
        let front_face = DepthStencilOpDesc { stencil_func, ..face };
        scene.depth_stencil(DepthStencilDesc { stencil_enable: Bool::TRUE, front_face, ..depth(depth_func) }, 1);
        // A whole pixel, the left half of one, and a whole one under a sample mask.
        for (left, right, mask) in [(0.0, 1.0, 0xf), (4.0, 4.5, 0xf), (8.0, 9.0, 0x3)] {
            scene
                .blend(BlendDesc1::default(), None, mask)
                .draw(Shaders::COLOR, &rectangle([left, row as f32, right, row as f32 + 1.0], 0.5, [0.0; 4]));
        }
    }
    scene
        .blend(BlendDesc1::default(), None, u32::MAX)
        .depth_stencil(stencil(ComparisonFunc::EQUAL, StencilOp::KEEP), 1);
    let picture = scene.fill(0.5, RED).finish();
    assert_eq!([0, 1, 2].map(|y| [0, 4, 8].map(|x| picture.mask(x, y))), [[0b1111, 0b0101, 0b0011]; 3]);
}

#[test]
fn at_4x_depth_is_tested_at_each_samples_own_position() {
    let gpu = Gpu::new();
    let masks = [0, 1].map(|axis| draw_ramp_at_4x(&gpu, axis).mask(32, 32));
    assert_eq!(masks, [if gpu.has_bug(DriverBug::SampleDepthMirrored) { 0b1010 } else { 0b0101 }, 0b0011]);
}
