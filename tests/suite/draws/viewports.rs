//! Viewports and scissors: sections 15.6 to 15.8 of the Direct3D 11.3 specification.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature, ShaderTraits, VulkanFeatures};

use crate::check::model::raster::Triangle;
use crate::check::scenes::rasterizer::draw_scissored_at_4x;
use crate::check::scenes::viewports::{LARGEST, triangle_in_the_largest};
use crate::support::descs::*;
use crate::support::*;

const WHOLE: [f32; 4] = [0.0, 0.0, 64.0, 64.0];

fn bounds(picture: &Picture) -> Option<[(usize, usize); 2]> {
    let lit = picture.lit();
    Some([*lit.first()?, *lit.last()?])
}

#[test]
fn scissor_rectangles_apply_only_when_enabled_and_default_to_empty() {
    let gpu = Gpu::new();
    let rect = Rect { left: -5, top: 10, right: 20, bottom: 30 };
    let inverted = Rect { left: i32::MAX, top: 0, right: i32::MIN, bottom: 64 };
    let cases: [(bool, &[Rect], _); 4] = [
        (false, &[rect], Some([(0, 0), (63, 63)])),
        (true, &[rect], Some([(0, 10), (19, 29)])),
        (true, &[], None),
        (true, &[inverted], None),
    ];
    for (enabled, rects, expected) in cases {
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        scene.context.set_scissor_rects(rects).unwrap();
        scene.rasterizer(RasterizerDesc1 { scissor_enable: enabled.into(), ..Default::default() });
        assert_eq!(bounds(&scene.fill(0.5, RED).finish()), expected);
    }
}

#[test]
fn the_scissor_cuts_whole_pixels_at_4x() {
    let gpu = Gpu::new();
    let picture = draw_scissored_at_4x(&gpu).unwrap();
    let masks =
        [(9, 15), (10, 15), (19, 15), (20, 15), (15, 9), (15, 10), (15, 19), (15, 20)].map(|(x, y)| picture.mask(x, y));
    let shifted = [0b1010, 15, 15, 0, 0b1100, 15, 15, 0];
    assert_eq!(
        masks,
        if gpu.has_bug(DriverBug::MultisampleScissorShifted) { shifted } else { [0, 15, 15, 0, 0, 15, 15, 0] }
    );
}

#[test]
fn the_viewport_scissors_with_its_edges_rounded_down() {
    let gpu = Gpu::new();
    let viewport = Viewport { top_left_x: 8.25, top_left_y: -4.0, ..Viewport::sized(16.5, 20.75) };
    let picture = gpu.scene(Attachments::new(RGBA8, None)).viewport(viewport).fill(0.5, RED).finish();
    assert_eq!(bounds(&picture), Some([(8, 0), (23, 15)]));
}

#[test]
fn nothing_is_drawn_without_a_viewport_or_with_an_empty_one() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.viewport(Viewport::sized(0.0, 64.0)).fill(0.5, RED).context.set_viewports(&[]).unwrap();
    assert!(scene.fill(0.5, RED).finish().lit().is_empty());
}

#[test]
fn several_viewports_are_bound_and_the_first_is_the_default() {
    for gpu in [Gpu::new(), Gpu::without(VulkanFeatures::MULTI_VIEWPORT)] {
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        scene.context.set_viewports(&[Viewport::sized(8.0, 8.0), Viewport::sized(32767.0, 64.0)]).unwrap();
        assert_eq!(bounds(&scene.fill(0.5, RED).finish()), Some([(0, 0), (7, 7)]));
    }
}

#[test]
fn a_viewport_that_a_shader_picks_and_that_is_not_bound_draws_nothing() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    let row = |index: usize| Viewport { top_left_y: index as f32, ..Viewport::sized(64.0, 1.0) };
    scene.context.set_viewports(&(0..16).map(row).collect::<Vec<_>>()).unwrap();
    if !gpu.has(VulkanFeatures::GEOMETRY_SHADER | VulkanFeatures::MULTI_VIEWPORT) {
        let mut traits = ShaderTraits::default();
        traits.selects_viewport = true;
        // SAFETY: the command buffer is recording inside the pass.
        let recorded = unsafe { scene.context.record_dynamic_state(&traits) };
        if gpu.has(VulkanFeatures::MULTI_VIEWPORT) {
            return assert_eq!(
                (recorded.map(drop), gpu.fidelity_of(Feature::Viewports)),
                (Ok(()), d3dstate::Fidelity::Exact)
            );
        }
        return gpu.assert_unavailable(recorded, Feature::Viewports);
    }
    let through = |index: f32| rectangle(WHOLE, 0.5, [1.0, 0.0, 0.0, index]);
    scene.draw(Shaders::SELECTING, &through(15.0)).viewport(row(0));
    let picture = scene.draw(Shaders::SELECTING, [0.0, 1.0, 14.0].map(through).as_flattened()).finish();
    assert_eq!((0..SIDE).filter(|&y| picture.mask(9, y) != 0).collect::<Vec<_>>(), [0, 15]);
}

#[test]
fn a_call_that_direct3d_drops_is_refused_and_the_old_viewport_stays() {
    let gpu = Gpu::new();
    let (mut scene, good) = (gpu.scene(Attachments::new(RGBA8, D32F)), Viewport::sized(8.0, 8.0));
    scene.viewport(good);
    for (bad, field) in [
        (Viewport { min_depth: 1.0, max_depth: 0.0, ..good }, "MaxDepth"),
        (Viewport { min_depth: -0.1, ..good }, "MinDepth"),
        (Viewport { max_depth: 1.1, ..good }, "MaxDepth"),
        (Viewport { max_depth: f32::NAN, ..good }, "MaxDepth"),
        (Viewport { top_left_x: -32769.0, ..good }, "TopLeftX"),
        (Viewport { top_left_y: 32760.0, ..good }, "Height"),
        (Viewport { width: -1.0, ..good }, "Width"),
    ] {
        let error = scene.context.set_viewports(&[Viewport::sized(64.0, 64.0), bad]).unwrap_err();
        assert!(
            error.hresult() == HResult::E_INVALIDARG
                && error.to_string().starts_with(&format!("pViewports[1].{field}")),
            "{error}"
        );
    }
    assert!(scene.context.set_viewports(&[good; 17]).is_err() && scene.context.viewports() == [good]);
    let picture = scene.fill(0.25, RED).finish();
    assert_eq!((bounds(&picture), picture.depth(1, 1)), (Some([(0, 0), (7, 7)]), 0.25));
}

#[test]
fn the_scissor_stays_inside_the_render_area() {
    let gpu = Gpu::new();
    let area = vk::Rect2D { offset: vk::Offset2D { x: 4, y: 2 }, extent: vk::Extent2D { width: 8, height: 8 } };
    let mut attachments = Attachments::new(RGBA8, None);
    attachments.render_area = Some(area);
    let mut scene = gpu.scene(attachments);
    scene.viewport(Viewport::sized(4096.0, 4096.0)).fill(0.5, RED);
    assert_eq!(spy::last_scissor(), area);
    scene.context.set_scissor_rects(&[Rect { left: 20, top: 20, right: i32::MAX, bottom: i32::MAX }]).unwrap();
    scene.rasterizer(RasterizerDesc1 { scissor_enable: Bool::TRUE, ..no_culling() }).fill(0.5, WHITE);
    assert_eq!(spy::last_scissor(), vk::Rect2D { extent: Default::default(), ..area });
    assert_eq!(bounds(&scene.finish()), Some([(4, 2), (11, 9)]));
    attachments.render_area = Some(vk::Rect2D { offset: vk::Offset2D { x: -1, y: 0 }, ..area });
    assert!(scene.context.begin_pass(&attachments).unwrap_err().to_string().starts_with("render_area"));
}

#[test]
fn the_largest_viewport_that_direct3d_accepts_draws() {
    let gpu = Gpu::new();
    let (viewport, vertices) = (LARGEST, triangle_in_the_largest());
    let model = Triangle::new(vertices.map(|vertex| vertex[0]), &viewport);
    let expected: Vec<_> =
        (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE)).filter(|&(x, y)| model.mask(x, y, 1) != 0).collect();
    assert!(expected.len() > 1500);
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    assert_eq!(scene.viewport(viewport).draw(Shaders::COLOR, &vertices).finish().lit(), expected);

    scene.begin();
    // SAFETY: the command buffer is recording inside the pass.
    gpu.assert_unavailable(
        unsafe { scene.context.record_dynamic_state(&ShaderTraits::default()) },
        Feature::LargeViewports,
    );
    if gpu.emulates() {
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        assert_eq!(
            scene.viewport(viewport).topology(Topology(35)).draw(Shaders::TESSELLATED, &vertices).finish().lit(),
            expected
        );
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        let outline = scene.viewport(viewport).draw(Shaders::OUTLINE, &vertices).finish();
        assert_eq!([(20, 3), (4, 20), (20, 20)].map(|(x, y)| outline.mask(x, y)), [1, 1, 0]);
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        let forced = scene
            .viewport(viewport)
            .rasterizer(forced(4))
            .depth_stencil(no_depth(), 0)
            .draw(Shaders::COLOR, &vertices)
            .finish();
        assert_eq!([(5, 4), (30, 30), (40, 40)].map(|(x, y)| forced.mask(x, y)), [1, 1, 0]);
    }
}

#[test]
fn below_feature_level_11_a_viewport_has_whole_pixels_and_half_the_range() {
    for (level, last) in
        [(FeatureLevel::LEVEL_10_0, 63), (FeatureLevel::LEVEL_10_1, 63), (FeatureLevel::LEVEL_11_0, 62)]
    {
        let gpu = Gpu::with(|options| options.feature_level = level);
        let viewport = Viewport { top_left_x: -0.4, top_left_y: -0.4, ..Viewport::sized(64.0, 64.0) };
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        assert_eq!(bounds(&scene.viewport(viewport).fill(0.5, RED).finish()), Some([(0, 0), (last, last)]));
        assert_eq!(scene.context.viewports(), [viewport]);
        assert_eq!(scene.context.set_viewports(&[Viewport::sized(16384.0, 1.0)]).is_ok(), last == 62);
    }
}
