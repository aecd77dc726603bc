use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature, Fidelity, VulkanFeatures};

use crate::check::scenes::rasterizer::facing_without_area;
use crate::support::descs::*;
use crate::support::*;

const CLOCKWISE: [[f32; 2]; 3] = [[4.0, 4.0], [28.0, 4.0], [4.0, 28.0]];
const COUNTER_CLOCKWISE: [[f32; 2]; 3] = [[36.0, 4.0], [36.0, 28.0], [60.0, 4.0]];
const WHOLE: [f32; 4] = [0.0, 0.0, 64.0, 64.0];

fn narrow_depth() -> Viewport {
    Viewport { min_depth: 0.25, max_depth: 0.75, ..Viewport::sized(64.0, 64.0) }
}

#[test]
fn clip_space_y_is_up_and_row_0_is_the_top() {
    let gpu = Gpu::new();
    let upper_left = [[-1.0, 1.0], [0.0, 1.0], [-1.0, 0.0]].map(|[x, y]| [[x, y, 0.5, 1.0], RED]);
    let picture = gpu.scene(Attachments::new(RGBA8, None)).draw(Shaders::COLOR, &upper_left).finish();
    assert_eq!((picture.color(2, 2), picture.color(2, 61)), (RED, [0.0; 4]));
}

#[test]
fn winding_on_the_target_decides_facing_and_culling() {
    let gpu = Gpu::new();
    for (counter_clockwise, cull_mode) in
        [false, true].into_iter().flat_map(|flag| (1..=3).map(move |mode| (flag, CullMode(mode))))
    {
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        scene.rasterizer(RasterizerDesc1 {
            cull_mode,
            front_counter_clockwise: counter_clockwise.into(),
            ..Default::default()
        });
        scene.draw(
            Shaders::FACING,
            [CLOCKWISE, COUNTER_CLOCKWISE].map(|corners| triangle(corners, 0.0, WHITE)).as_flattened(),
        );
        let picture = scene.finish();
        for (x, front) in [(8, !counter_clockwise), (40, counter_clockwise)] {
            let culled = cull_mode == if front { CullMode::FRONT } else { CullMode::BACK };
            assert_eq!(picture.color(x, 8), if culled { [0.0; 4] } else { [front.into(), 0.0, 1.0, 1.0] });
        }
    }
}

#[test]
fn a_patch_is_tessellated_and_its_triangles_are_culled_by_their_winding() {
    let gpu = Gpu::new();
    let three_points = Topology(35);
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    let result = scene.topology(three_points).try_draw(Shaders::COLOR, &[]);
    assert!(matches!(result, Err(d3dstate::Error::UndefinedDraw(_))), "a patch needs tessellation shaders: {result:?}");
    if !gpu.tessellates() {
        return assert!(gpu.adapter().name().starts_with("SwiftShader"), "only SwiftShader cannot tessellate");
    }
    let both = [CLOCKWISE, COUNTER_CLOCKWISE].map(|corners| triangle(corners, 0.0, RED));
    let tessellated = scene.draw(Shaders::TESSELLATED, both.as_flattened()).finish();
    let plain = gpu.scene(Attachments::new(RGBA8, None)).draw(Shaders::COLOR, &both[0]).finish();
    assert_eq!((tessellated.color(8, 8), tessellated.lit()), (RED, plain.lit()));
}

#[test]
fn a_geometry_shader_takes_only_its_own_topology() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    if !gpu.has(VulkanFeatures::GEOMETRY_SHADER) {
        return assert!(scene.context.set_topology(Topology::TRIANGLELIST_ADJ).is_err());
    }
    for topology in [Topology::POINTLIST, Topology::LINESTRIP, Topology::TRIANGLELIST_ADJ] {
        let result = scene.topology(topology).try_draw(Shaders::OUTLINE, &[]);
        assert!(matches!(result, Err(d3dstate::Error::UndefinedDraw(reason)) if reason.contains("geometry shader")));
    }
    let picture =
        scene.topology(Topology::TRIANGLESTRIP).draw(Shaders::OUTLINE, &triangle(CLOCKWISE, 0.0, RED)).finish();
    assert!(!picture.lit().is_empty() && picture.color(8, 8) == [0.0; 4]);
}

#[test]
fn a_triangle_without_area_faces_back() {
    let gpu = Gpu::new();
    let front = gpu.has_bug(DriverBug::ZeroAreaFacesFront);
    assert_eq!(facing_without_area(&gpu).unwrap(), [[front.into(), 0.0, 1.0, 1.0]; 2]);
}

#[test]
fn null_states_cull_back_faces_and_test_depth_with_less() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, D32F));
    scene.draw(Shaders::COLOR, &triangle(CLOCKWISE, 0.5, RED)).draw(Shaders::COLOR, &triangle(CLOCKWISE, 0.5, WHITE));
    let picture = scene.draw(Shaders::COLOR, &triangle(COUNTER_CLOCKWISE, 0.5, RED)).finish();
    assert_eq!((picture.color(8, 8), picture.depth(8, 8), picture.color(40, 8)), (RED, 0.5, [0.0; 4]));
}

#[test]
fn points_and_lines_face_front_and_are_never_culled() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.rasterizer(RasterizerDesc1 { cull_mode: CullMode::FRONT, ..Default::default() });
    scene.topology(Topology::POINTLIST).draw(Shaders::FACING, &[at(4.5, 4.5, 0.0, WHITE)]);
    scene.topology(Topology::LINELIST).draw(Shaders::FACING, &[at(30.0, 8.5, 0.0, WHITE), at(10.0, 8.5, 0.0, WHITE)]);
    let picture = scene.finish();
    assert_eq!([picture.color(4, 4), picture.color(20, 8)], [[1.0, 0.0, 1.0, 1.0]; 2]);
}

#[test]
fn a_triangle_beyond_the_far_plane_is_clipped_or_clamped() {
    let gpu = Gpu::new();
    for (clip, expected) in [(true, 1.0), (false, 0.75)] {
        let mut scene = gpu.scene(Attachments::new(RGBA8, D32F));
        scene
            .rasterizer(RasterizerDesc1 { depth_clip_enable: clip.into(), ..Default::default() })
            .viewport(narrow_depth());
        let picture = scene.fill(1.5, RED).finish();
        assert_eq!((picture.depth(9, 9), picture.lit().is_empty()), (expected, clip));
    }
}

#[test]
fn a_depth_that_the_shader_writes_is_clamped_with_clipping_on() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, D32F));
    let picture = scene.viewport(narrow_depth()).draw(Shaders::WRITES_DEPTH, &rectangle(WHOLE, 0.5, [0.9; 4])).finish();
    if gpu.has(VulkanFeatures::DEPTH_CLIP_ENABLE) {
        assert_eq!(picture.depth(9, 9), 0.75);
    } else {
        assert_eq!(
            [Feature::DepthClip, Feature::DepthClamp].map(|row| gpu.fidelity_of(row)),
            [Fidelity::Approximate; 2]
        );
        assert!([0.75, f64::from(0.9_f32)].contains(&picture.depth(9, 9)));
    }
}

#[test]
fn clipping_cannot_be_switched_off_without_depth_clamp() {
    let gpu = Gpu::without(VulkanFeatures::DEPTH_CLAMP);
    let mut scene = gpu.scene(Attachments::new(RGBA8, D32F));
    assert!(scene.fill(1.5, RED).fill(-0.5, RED).finish().lit().is_empty());
    scene.begin();
    scene.rasterizer(RasterizerDesc1 { depth_clip_enable: Bool::FALSE, ..Default::default() });
    gpu.assert_unavailable(scene.prepare(), Feature::DepthClip);
    assert_eq!(gpu.fidelity_of(Feature::DepthClamp), Fidelity::Approximate);
}

#[test]
fn wireframe_draws_edges_and_follows_culling() {
    for gpu in [Gpu::new(), Gpu::without(VulkanFeatures::FILL_MODE_NON_SOLID)] {
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        scene.rasterizer(RasterizerDesc1 { fill_mode: FillMode::WIREFRAME, ..Default::default() });
        let centered =
            |corners: [[f32; 2]; 3]| triangle(corners.map(|corner| corner.map(|pixels| pixels + 0.5)), 0.5, RED);
        let result = scene.try_draw(Shaders::COLOR, [CLOCKWISE, COUNTER_CLOCKWISE].map(centered).as_flattened());
        if gpu.has(VulkanFeatures::FILL_MODE_NON_SOLID) {
            let picture = scene.finish();
            assert_eq!([(12, 4), (4, 12), (10, 10), (44, 4)].map(|(x, y)| picture.mask(x, y)), [1, 1, 0, 0]);
        } else {
            gpu.assert_unavailable(result, Feature::Wireframe);
        }
    }
}

#[test]
fn the_rasterizer_is_off_without_a_pixel_shader_depth_or_stencil() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA8, D32F));
    scene.draw(Shaders::NO_PIXEL_SHADER, &rectangle(WHOLE, 0.5, RED)).depth_stencil(no_depth(), 0);
    let discards = spy::commands(|| scene.prepare().unwrap()).contains(&"SetRasterizerDiscardEnable");
    assert_eq!(discards, gpu.has(VulkanFeatures::EXTENDED_DYNAMIC_STATE_2));
    assert_eq!(spy::last_scissor().extent.width, if discards { 64 } else { 0 });
    let picture = scene.draw(Shaders::NO_PIXEL_SHADER, &rectangle(WHOLE, 0.25, RED)).finish();
    assert_eq!((picture.depth(9, 9), picture.color(9, 9)), (0.5, [0.0; 4]));
}

/// Direct3D's shaders have no point size, and validation objects to points without one.
#[test]
fn a_vertex_shader_without_a_point_size_draws_points_of_one_pixel() {
    let gpu = Gpu::new();
    let sizeless = Shaders(
        &[
            "vert: layout(location = 0) in vec4 position; layout(location = 1) in vec4 value;
           layout(location = 0) flat out vec4 color; void main() { gl_Position = position; color = value; }",
            "color.frag",
        ],
        0,
    );
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.draw(sizeless, &pixel_quad(0, RED)).topology(Topology::POINTLIST);
    assert_eq!(scene.draw(sizeless, &[at(9.5, 4.5, 0.5, RED)]).finish().lit(), [(0, 0), (9, 4)]);
}
