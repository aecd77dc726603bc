//! The constant bias of D24 on floats, where the pixel shader cannot write it: at 4 samples, and with early tests.

use d3dstate::d3d::*;
use d3dstate::{Feature, Fidelity, VulkanFeatures as V};

use crate::check::scenes::depth::{D24_STEP, biased};
use crate::support::descs::*;
use crate::support::*;

const EARLY_TESTS: Shaders = Shaders(
    &[
        "plain.vert",
        "frag: layout(early_fragment_tests) in; layout(location = 0) flat in vec4 color;
        layout(location = 0) out vec4 target; void main() { target = color; }",
    ],
    0,
);
const CLIPS_THE_LEFT_HALF: Shaders = Shaders(&["clip_distance.vert", "color.frag"], 0);
const PASSES_TRIANGLES_ON: Shaders = Shaders(
    &[
        "plain.vert",
        "geom: layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        layout(location = 0) flat in vec4 colors[]; layout(location = 0) flat out vec4 color;
        void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; color = colors[0]; EmitVertex(); } }",
        "color.frag",
    ],
    0,
);

/// A sheet over the target, whose z runs from the first value at the left to the second at the right.
fn sheet([left, right]: [f32; 2], w: f32, color: [f32; 4]) -> [Vertex; 6] {
    rectangle([0.0, 0.0, 64.0, 64.0], 0.0, color).map(|[[x, y, ..], color]| {
        let z = if x < 0.0 { left } else { right };
        [[x * w, y * w, z * w, w], color]
    })
}

#[test]
fn every_sample_is_within_one_step() {
    for gpu in [Gpu::new(), Gpu::without(V::SHADER_CLIP_DISTANCE | V::DEPTH_RANGE_UNRESTRICTED)] {
        let mut programs = vec![(Shaders::COLOR, 4), (EARLY_TESTS, 1)];
        programs.extend((gpu.core.shader_clip_distance != 0).then_some((CLIPS_THE_LEFT_HALF, 4)));
        programs.extend(gpu.has(V::GEOMETRY_SHADER).then_some((PASSES_TRIANGLES_ON, 4)));
        // The depth range, z, w, the bias, and whether depth is clipped.
        for ([min_depth, max_depth], z, w, steps, clip) in [
            ([0.0, 1.0], 0.2, 1.0, 1000, true),
            ([0.0, 1.0], 0.01, 4.0, -1000, true),
            ([0.0, 0.5], 0.125, 2.0, 100, false),
        ] {
            for &(shaders, samples) in &programs {
                let expected = f64::from(z * max_depth) + f64::from(steps) * D24_STEP;
                for (func, bound) in [(ComparisonFunc::GREATER, -D24_STEP), (ComparisonFunc::LESS, D24_STEP)] {
                    let attachments = multisampled(RGBA8, D24S8_ON_FLOAT, samples);
                    let mut scene = gpu.scene_cleared_to(attachments, [0.0; 4], (expected + bound) as f32, 0);
                    scene.viewport(Viewport { min_depth, max_depth, ..Viewport::sized(64.0, 64.0) });
                    scene.rasterizer(RasterizerDesc1 { depth_clip_enable: clip.into(), ..biased(steps, 0.0, 0.0) });
                    let picture = scene.depth_stencil(depth(func), 0).draw(shaders, &sheet([z; 2], w, RED)).finish();
                    let all = (1 << samples) - 1;
                    let left = if shaders == CLIPS_THE_LEFT_HALF { 0 } else { all };
                    let masks = [picture.mask(8, 8), picture.mask(40, 8)];
                    assert_eq!(masks, [left, all], "{func:?} at {z} with {steps} steps and {:?}", shaders.0);
                }
            }
        }
    }
}

/// The bias is an eighth of the depth range, and would move each plane by four pixels. It does so on a device without
/// clip distances, whose row is approximate.
#[test]
fn a_triangle_is_clipped_where_its_unbiased_depth_meets_the_planes() {
    let gpu = Gpu::new();
    let controls = gpu.has(V::DEPTH_BIAS_FLOAT) || gpu.has(V::DEPTH_BIAS_FORCE_UNORM | V::DEPTH_BIAS_EXACT);
    let shifts = gpu.has(V::DEPTH_RANGE_UNRESTRICTED | V::DEPTH_CLAMP_CONTROL);
    let moves = !(controls || shifts || gpu.has(V::SHADER_CLIP_DISTANCE | V::DEPTH_CLAMP));
    assert!(!moves || gpu.fidelity_of(Feature::DepthBiasD24OnFloat) == Fidelity::Approximate);
    for (steps, moved) in [(1 << 21, 12..44), (-1 << 21, 20..52)] {
        let mut scene = gpu.scene(multisampled(RGBA8, D24S8_ON_FLOAT, 4));
        scene.rasterizer(biased(steps, 0.0, 0.0)).depth_stencil(depth(ComparisonFunc::ALWAYS), 0);
        let picture = scene.draw(Shaders::COLOR, &sheet([-0.5, 1.5], 2.0, RED)).finish();
        let lit: Vec<_> = (0..SIDE).filter(|&x| picture.mask(x, 8) == 0xf).collect();
        assert_eq!(lit, Vec::from_iter(if moves { moved } else { 16..48 }), "{steps} steps");
    }
}
