//! What a pixel shader reads while its coverage is emulated.

use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature, Fidelity};

use super::forced_samples::emulating_gpu;
use crate::check::model::raster::{self, Triangle};
use crate::check::scenes::forced::forced_scene;
use crate::support::*;

const fn attributes(kind: u32) -> Shaders {
    Shaders(&["attributes.vert", "attributes.frag"], kind)
}

const VALUES: [[f32; 4]; 3] = [[0.1, 0.9, 0.3, 0.5], [0.8, 0.2, 0.6, 0.1], [0.4, 0.5, 0.9, 1.0]];
const W: [f32; 3] = [1.0, 4.0, 2.5];

fn perspective_triangle() -> [Vertex; 3] {
    let corners = [[3.25, 5.5, 0.2], [60.5, 20.75, 0.9], [20.125, 58.0, 0.5]];
    std::array::from_fn(|i| {
        [at(corners[i][0], corners[i][1], corners[i][2], RED)[0].map(|value| value * W[i]), VALUES[i]]
    })
}

#[test]
fn inputs_match_an_unforced_draw_inside_the_triangle() {
    let Some(gpu) = emulating_gpu() else { return };
    let [a, b, c] = perspective_triangle();
    let behind_the_eye =
        [[[-2.0, -1.0, 2.0, 3.0], VALUES[0]], [[2.5, 0.5, 3.0, 4.0], VALUES[1]], [[0.2, -1.0, -2.0, -1.0], VALUES[2]]];
    let viewport = Viewport { min_depth: 0.25, max_depth: 0.75, ..Viewport::sized(64.0, 64.0) };
    // The driver snaps the vertices that clipping makes, and we interpolate from the original ones.
    for (vertices, tolerance) in [([a, b, c], 1e-4), ([b, a, c], 1e-4), (behind_the_eye, 1e-3)] {
        for kind in 0..5 {
            let [plain, forced] = [0, 8].map(|count| {
                let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA32F, None), [-9.0; 4], 1.0, 0);
                scene.rasterizer(descs::forced(count)).depth_stencil(descs::no_depth(), 0).viewport(viewport);
                scene.draw(attributes(kind), &vertices).finish().colors.remove(0)
            });
            let drawn = |pixel: usize| plain.get(pixel).is_some_and(|color| color[0] != -9.0);
            let inside: Vec<_> = (SIDE..SIDE * SIDE)
                .filter(|&at| [at, at - 1, at + 1, at - SIDE, at + SIDE].into_iter().all(drawn))
                .collect();
            assert!(inside.len() > 300);

            let model = Triangle::new(vertices.map(|vertex| vertex[0]), &viewport);
            for pixel in inside {
                let mut expected = plain[pixel];
                // Clipping bends a driver's `noperspective` inputs by up to 0.013 here, so those come from the model.
                if kind == 1 && vertices == behind_the_eye {
                    let weights = model.weights(raster::sample_point(pixel % SIDE, pixel / SIDE, [8, 8]));
                    [expected[0], expected[1]] =
                        [0, 1].map(|channel| (0..3).map(|i| weights[i] as f32 * VALUES[i][channel]).sum());
                }
                assert_near(forced[pixel], expected, tolerance);
            }
        }
    }
}

#[test]
fn inputs_extrapolate_at_the_edges_and_centroid_and_sample_follow_the_forced_pattern() {
    let Some(gpu) = emulating_gpu() else { return };
    let vertices = perspective_triangle();
    let model = Triangle::new(vertices.map(|vertex| vertex[0]), &Viewport::sized(64.0, 64.0));
    let value = |x, y, offset| {
        let weights = model.weights(raster::sample_point(x, y, offset));
        let sum = |of: &dyn Fn(usize) -> f32| (0..3).map(|i| weights[i] as f32 * of(i) / W[i]).sum::<f32>();
        [0, 1].map(|channel| sum(&|i| VALUES[i][channel]) / sum(&|_| 1.0))
    };
    let [center, moved] = [0, 5]
        .map(|kind| forced_scene(&gpu, Attachments::new(RGBA32F, None), 8).draw(attributes(kind), &vertices).finish());
    let mut partial = 0;
    for (x, y) in center.lit() {
        let (mask, pattern) = (model.mask(x, y, 8), raster::pattern(8));
        partial += usize::from(mask != 0xff);
        let centroid = if mask == 0xff { [8, 8] } else { pattern[mask.trailing_zeros() as usize] };
        let ([a, b, ..], [c, d, e, f]) = (center.color(x, y), moved.color(x, y));
        assert_near([a, b], value(x, y, [8, 8]), 1e-4);
        assert_near([c, d], value(x, y, centroid), 1e-4);
        assert_near([e, f], value(x, y, pattern[1]), 1e-4);
    }
    assert!(partial > 100);
}

#[test]
fn strips_keep_their_provoking_vertex_and_primitive_id() {
    let Some(gpu) = emulating_gpu() else { return };
    let strip: Vec<_> = (0..5)
        .map(|i| at(i as f32 * 14.0 + 2.0, if i % 2 == 0 { 60.0 } else { 4.0 }, 0.5, [0.0, i as f32, 0.0, 1.0]))
        .collect();
    let mut scene = forced_scene(&gpu, Attachments::new(RGBA32F, None), 4);
    scene
        .rasterizer(RasterizerDesc1 { cull_mode: CullMode::BACK, ..descs::forced(4) })
        .topology(Topology::TRIANGLESTRIP);
    let picture = scene.draw(Shaders(&["plain.vert", "primitive_id.frag"], 0), &strip).finish();
    assert_eq!([16, 30, 44].map(|x| picture.color(x, 32)), [0.0, 1.0, 2.0].map(|n| [n, n, 0.0, 1.0]));
    let claimed = if gpu.keeps_vertex_order() { Fidelity::Emulated } else { Fidelity::Approximate };
    std::assert_eq!(gpu.fidelity_of(Feature::ForcedSamplesFlatInputs), claimed);
}

/// Fifteen inputs and the position are all that a geometry shader of 64 components can read.
#[test]
fn built_ins_count_against_the_geometry_shaders_inputs() {
    const VERTEX: &str = "vert:
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 value;
        layout(location = 0) out vec4 v[15];
        void main() { gl_Position = position; for (int i = 0; i < 15; i++) v[i] = value * float(i) / 14.0; }";
    const PLAIN: &str = "frag:
        layout(location = 0) in vec4 v[15];
        layout(location = 0) out vec4 target;
        void main() { target = v[14]; }";
    const WITH_ID: &str = "frag:
        layout(location = 0) in vec4 v[15];
        layout(location = 0) out vec4 target;
        void main() { target = v[14] + float(gl_PrimitiveID); }";
    let Some(gpu) = emulating_gpu() else { return };
    let mut scene = forced_scene(&gpu, Attachments::new(RGBA8, None), 4);
    let with_id = scene.try_draw(Shaders(&[VERTEX, WITH_ID], 0), &[]);
    if gpu.adapter().properties().limits.max_geometry_input_components == 64 {
        gpu.assert_unavailable(with_id, Feature::ForcedSamplesOtherDraws);
    } else {
        with_id.unwrap();
    }
    assert_eq!(scene.draw(Shaders(&[VERTEX, PLAIN], 0), &pixel_quad(0, RED)).finish().color(0, 0), RED);
}
