//! Where Direct3D defines what Vulkan leaves open or forbids: the cut index, viewport indices, points and flat inputs.

use d3dstate::ash::{ext, vk};
use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature, Fidelity, VertexBuffer, VulkanFeatures as V};

use crate::check::scenes::forced::forced_scene;
use crate::support::descs::*;
use crate::support::*;

const CUT: u16 = u16::MAX;

#[test]
fn the_cut_index_ends_a_primitive_in_every_list_where_the_device_can() {
    for gpu in [Gpu::new(), Gpu::without(V::EXTENDED_DYNAMIC_STATE_2)] {
        let corners = triangle([[0.0, 0.0], [16.0, 0.0], [0.0, 16.0]], 0.5, RED);
        let mut vertices: Vec<_> = (0..).zip(corners).collect();
        vertices.extend([(3, at(8.5, 40.5, 0.5, RED)), (CUT, at(60.5, 40.5, 0.5, RED)), (4, at(8.5, 60.5, 0.5, RED))]);
        // Each list reaches the right half of the target only if the cut index names a vertex.
        let mut lists: Vec<(_, _, &[u16], _)> = vec![
            (Topology::POINTLIST, Shaders::COLOR, &[3, CUT], V::LIST_RESTART),
            (Topology::LINELIST, Shaders::COLOR, &[3, CUT, 1, 2], V::LIST_RESTART),
            (Topology::TRIANGLELIST, Shaders::COLOR, &[3, 4, CUT, 0, 1, 2], V::LIST_RESTART),
        ];
        if gpu.tessellates() {
            lists.push((Topology(35), Shaders::TESSELLATED, &[3, 4, CUT, 0, 1, 2], V::PATCH_LIST_RESTART));
        }
        for (topology, shaders, indices, feature) in lists {
            let mut scene = gpu.scene(Attachments::new(RGBA8, None));
            scene.rasterizer(no_culling()).topology(topology).draw(shaders, &[]).draw_indexed(&vertices, indices);
            let lit = scene.finish().lit();
            assert!(lit.iter().any(|&(x, _)| x < 32), "{topology:?}");
            assert_eq!(lit.iter().all(|&(x, _)| x < 32), gpu.has(feature), "{topology:?}");
        }
        let is_exact = gpu.fidelity_of(Feature::CutIndexInLists) == Fidelity::Exact;
        assert_eq!(is_exact, gpu.has(V::LIST_RESTART | V::PATCH_LIST_RESTART));
    }
}

#[test]
fn a_viewport_index_out_of_range_is_0() {
    let gpu = Gpu::new();
    if !gpu.has(V::GEOMETRY_SHADER) {
        return assert!(
            !gpu.has(V::MULTI_VIEWPORT) || gpu.fidelity_of(Feature::ViewportIndexRange) == Fidelity::Emulated
        );
    }
    for (index, expected) in [(15.0, 15), (16.0, 0), (17.0, 0), (65537.0, 0), (-1.0, 0)] {
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        let pixel = |index: u8| Viewport { top_left_x: index.into(), ..Viewport::sized(1.0, 1.0) };
        scene.context.set_viewports(&(0..16).map(pixel).collect::<Vec<_>>()).unwrap();
        scene.draw(Shaders::SELECTING, &rectangle([0.0, 0.0, 64.0, 64.0], 0.5, [1.0, 0.0, 0.0, index]));
        assert_eq!(scene.finish().lit(), [(expected, 0)], "index {index}");
    }
}

#[test]
fn a_geometry_or_domain_shader_draws_points_without_writing_their_size() {
    const FROM_GEOMETRY: Shaders = Shaders(
        &[
            "smooth.vert",
            "geom: layout(triangles) in; layout(points, max_vertices = 3) out;
            layout(location = 0) in vec4 colors[]; layout(location = 0) out vec4 color;
            void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; color = colors[0]; EmitVertex(); } }",
            "smooth.frag",
        ],
        0,
    );
    const FROM_DOMAIN: Shaders = Shaders(
        &[
            "position.vert",
            "tesc: layout(vertices = 3) out; void main() {
                gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
                gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = gl_TessLevelInner[0] = 1.0; }",
            "tese: layout(triangles, point_mode) in; void main() {
                gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord; }",
            "frag: layout(location = 0) out vec4 target; void main() { target = vec4(1); }",
        ],
        0,
    );
    // Vulkan demands the size if the host has enabled the feature, and forbids it otherwise.
    for enabled in [false, true] {
        let gpu = Gpu::set_up(|setup| setup.point_size_in_later_stages = enabled);
        assert_eq!(gpu.has(V::TESSELLATION_AND_GEOMETRY_POINT_SIZE), enabled && gpu.tessellates());
        let programs = [
            gpu.has(V::GEOMETRY_SHADER).then_some((FROM_GEOMETRY, Topology::TRIANGLELIST)),
            gpu.tessellates().then_some((FROM_DOMAIN, Topology(35))),
        ];
        for (shaders, topology) in programs.into_iter().flatten() {
            let mut scene = gpu.scene(Attachments::new(RGBA8, None));
            scene.topology(topology).draw(shaders, &triangle([[4.5, 4.5], [20.5, 4.5], [4.5, 20.5]], 0.5, RED));
            assert_eq!(scene.finish().lit(), [(4, 4), (20, 4), (4, 20)]);
            gpu.finish_compiles();
        }
    }
}

#[test]
fn an_emulated_triangle_takes_flat_inputs_from_its_leading_vertex() {
    let gpu = Gpu::new();
    let vertex = |index: u16, [x, y]: [f32; 2]| (index, at(x, y, 0.5, [index.into(), 0.0, 0.0, 1.0]));
    let vertices = [vertex(9, [0.0, 64.0]), vertex(2, [0.0, 0.0]), vertex(7, [64.0, 64.0]), vertex(4, [64.0, 0.0])];
    // The leading vertices of the triangles at the bottom left and at the top right. In a fan, the second vertex leads.
    for (topology, indices, leading) in [
        (Topology::TRIANGLESTRIP, &[9, 2, 7, 4][..], [9.0, 2.0]),
        (Topology::TRIANGLESTRIP, &[9, 2, 7, CUT, 4, 7, 2], [9.0, 4.0]),
        (Topology::TRIANGLEFAN, &[2, 9, 7, 4], [9.0, 7.0]),
        (Topology::TRIANGLELIST, &[7, 9, 2, 4, 7, 2], [7.0, 4.0]),
    ] {
        let mut scene = forced_scene(&gpu, Attachments::new(RGBA32F, None), 4);
        let prepared = scene.topology(topology).try_draw(Shaders::COLOR, &[]);
        if !gpu.emulates() {
            return gpu.assert_unavailable(prepared, Feature::ForcedSamplesWithTarget);
        }
        scene.draw_indexed(&vertices, indices);
        let picture = scene.finish();
        assert_eq!([picture.color(8, 56)[0], picture.color(56, 8)[0]], leading, "{topology:?}");
    }
    let is_approximate = gpu.fidelity_of(Feature::ForcedSamplesFlatInputs) == Fidelity::Approximate;
    std::assert_eq!(is_approximate, !gpu.keeps_vertex_order());
}

#[test]
fn an_optimised_pipeline_is_not_bound_during_transform_feedback() {
    const CAPTURED: Shaders = Shaders(
        &["vert: layout(location = 0) in vec4 position; layout(location = 1) in vec4 value;
            layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 captured;
            void main() { gl_Position = position; captured = value; }"],
        0,
    );
    let features = vk::PhysicalDeviceTransformFeedbackFeaturesEXT::default().transform_feedback(true);
    let streaming = Gpu::enabling(&[ext::transform_feedback::NAME], &features);
    let shaders = if streaming.is_some() { CAPTURED } else { Shaders::SMOOTH };
    let gpu = streaming.unwrap_or_else(|| Gpu::threadless(V::empty()));
    let (mut scene, program) = (gpu.scene(Attachments::new(RGBA8, None)), gpu.program(shaders));
    let buffer = scene.vertices.handle;
    // None of these changes what the pipeline is made from.
    let changes: [&dyn Fn(&mut Scene<'_>); 4] = [
        // SAFETY: the buffer goes with the device.
        &|scene| unsafe { scene.context.set_vertex_buffers(0, &[VertexBuffer::new(buffer, 64, 32)]) }.unwrap(),
        // SAFETY: as above.
        &|scene| unsafe { scene.context.set_vertex_buffers(5, &[VertexBuffer::new(buffer, 0, 16)]) }.unwrap(),
        &|scene| [None, Some(&program)].into_iter().for_each(|it| scene.context.set_program(it).unwrap()),
        &|scene| _ = scene.viewport(Viewport::sized(8.0, 8.0)),
    ];
    // SAFETY: the buffer goes with the device, and the command buffer is recording inside the pass.
    unsafe {
        scene.context.set_program(Some(&program)).unwrap();
        scene.context.set_vertex_buffers(0, &[VertexBuffer::new(buffer, 0, 32)]).unwrap();
        scene.context.prepare_draw().unwrap();
        gpu.finish_compiles();
        assert_eq!(gpu.counters().pipelines_optimized, u64::from(gpu.has(V::GRAPHICS_PIPELINE_LIBRARY)));
        for change in changes {
            change(&mut scene);
            let commands = spy::commands(|| scene.context.prepare_draw().unwrap());
            assert!(!commands.contains(&"BindPipeline"), "{commands:?}");
        }
    }
}
