//! Clip and cull distances while coverage is emulated.

use d3dstate::Attachments;
use d3dstate::d3d::*;

use super::forced_samples::emulating_gpu;
use crate::check::model::raster::{self, Triangle};
use crate::check::scenes::forced::forced_scene;
use crate::support::*;

const CORNERS: [[f32; 2]; 3] = [[2.25, 3.5], [61.5, 9.75], [25.125, 60.0]];

/// Clips at three edges given in pixels, with the first and last of six distances among them, and culls by green.
const CLIPPING: &str = "vert:
    layout(location = 0) in vec4 position;
    layout(location = 1) in vec4 value;
    layout(location = 0) flat out vec4 color;
    out float gl_ClipDistance[6];
    out float gl_CullDistance[2];
    void main() {
        vec2 pixel = (position.xy / position.w * vec2(1, -1) + 1.0) * 32.0;
        gl_Position = position, color = value;
        for (int i = 0; i < 6; i++) gl_ClipDistance[i] = 1.0;
        gl_ClipDistance[0] = (pixel.x - 12.47) * position.w;
        gl_ClipDistance[2] = (40.53 - pixel.y) * position.w;
        gl_ClipDistance[5] = (70.03 - pixel.x - pixel.y) * position.w;
        gl_CullDistance[0] = 1.0, gl_CullDistance[1] = value.g;
    }";

fn with_perspective(greens: [f32; 3], layer: f32) -> [Vertex; 3] {
    std::array::from_fn(|i| {
        let [position, value] = at(CORNERS[i][0], CORNERS[i][1], 0.5, [1.0, greens[i], 0.0, layer]);
        [position.map(|component| component * [1.0, 4.0, 2.0][i]), value]
    })
}

#[test]
fn clip_distances_cut_each_sample_and_cull_distances_drop_whole_triangles() {
    let Some(gpu) = emulating_gpu() else { return };
    let triangles = [with_perspective([-1.0, -2.0, 0.0], 0.0), with_perspective([-1.0, -2.0, -0.1], 1.0)];
    let model = Triangle::new(triangles[0].map(|vertex| vertex[0]), &Viewport::sized(64.0, 64.0));
    for count in [4, 16] {
        let mut scene = forced_scene(&gpu, Attachments::new(RGBA8, None), count as u32);
        let picture = scene.draw(Shaders(&[CLIPPING, "uav_and_target.frag"], 0), triangles.as_flattened()).finish();
        for (x, y) in (0..SIDE * SIDE).map(|pixel| (pixel % SIDE, pixel / SIDE)) {
            let kept = raster::pattern(count).iter().enumerate().map(|(bit, &offset)| {
                let [x, y] = raster::sample_point(x, y, offset).map(|fixed| fixed as f64 / 256.0);
                u32::from(x >= 12.47 && y <= 40.53 && x + y <= 70.03) << bit
            });
            let expected = model.mask(x, y, count) & kept.sum::<u32>();
            assert_eq!([0, 1].map(|layer| picture.uav[(layer * SIDE + y) * SIDE + x][1]), [expected, 0], "({x}, {y})");
        }
    }
}

#[test]
fn a_pixel_shader_reads_the_distances_as_it_does_unforced() {
    let Some(gpu) = emulating_gpu() else { return };
    let shaders = Shaders(
        &[
            CLIPPING,
            "frag:
            layout(location = 0) flat in vec4 color;
            layout(location = 0) out vec4 target;
            in float gl_ClipDistance[6];
            in float gl_CullDistance[2];
            void main() {
                float all[6] = gl_ClipDistance;
                target = vec4(gl_ClipDistance[0], all[5], gl_CullDistance[1], color.r);
            }",
        ],
        0,
    );
    let vertices = with_perspective([1.0, 2.0, 4.0], 0.0);
    let picture = forced_scene(&gpu, Attachments::new(RGBA32F, None), 4).draw(shaders, &vertices).finish();
    let model = Triangle::new(vertices.map(|vertex| vertex[0]), &Viewport::sized(64.0, 64.0));
    let weights = model.weights(raster::sample_point(30, 20, [8, 8]));
    let over_w = |values: [f64; 3]| (0..3).map(|i| weights[i] * values[i] / f64::from(vertices[i][0][3])).sum::<f64>();
    let expected = [30.5 - 12.47, 70.03 - 51.0, over_w([1.0, 2.0, 4.0])].map(|value| (value / over_w([1.0; 3])) as f32);
    assert_near(picture.color(30, 20), [expected[0], expected[1], expected[2], 1.0], 1e-3);
}

/// As every vertex shader from DXVK 2.6 does.
#[test]
fn the_capability_and_a_variable_that_is_never_written_change_nothing() {
    let Some(gpu) = emulating_gpu() else { return };
    let shaders = Shaders(
        &[
            r#"vert:
            OpCapability Shader
            OpCapability ClipDistance
            OpCapability CullDistance
            OpMemoryModel Logical GLSL450
            OpEntryPoint Vertex %main "main" %corner %value %position %color %clip
            OpDecorate %corner Location 0
            OpDecorate %value Location 1
            OpDecorate %color Location 0
            OpDecorate %position BuiltIn Position
            OpDecorate %clip BuiltIn ClipDistance
            %void = OpTypeVoid
            %function = OpTypeFunction %void
            %float = OpTypeFloat 32
            %uint = OpTypeInt 32 0
            %two = OpConstant %uint 2
            %vec4 = OpTypeVector %float 4
            %floats = OpTypeArray %float %two
            %in = OpTypePointer Input %vec4
            %out = OpTypePointer Output %vec4
            %out_floats = OpTypePointer Output %floats
            %corner = OpVariable %in Input
            %value = OpVariable %in Input
            %position = OpVariable %out Output
            %color = OpVariable %out Output
            %clip = OpVariable %out_floats Output
            %main = OpFunction %void None %function
            %1 = OpLabel
            OpCopyMemory %position %corner
            OpCopyMemory %color %value
            OpReturn
            OpFunctionEnd"#,
            "color.frag",
        ],
        0,
    );
    let [declared, plain] = [shaders, Shaders::COLOR].map(|shaders| {
        forced_scene(&gpu, Attachments::new(RGBA8, None), 4).draw(shaders, &triangle(CORNERS, 0.5, RED)).finish().lit()
    });
    assert!(declared == plain && plain.len() > 1000);
}
