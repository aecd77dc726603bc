//! Shaders, input layouts, strides and constants that are bound apart.

use d3dstate::ash::vk::{self, ShaderStageFlags as Stage};
use d3dstate::d3d::*;
use d3dstate::{Attachments, InputLayoutDesc, VertexBuffer, VulkanFeatures as V};

use crate::check::scenes::forced::forced_scene;
use crate::support::descs::*;
use crate::support::*;

const BLACK: [f32; 4] = [0.0; 4];

fn draw_pixel(scene: &mut Scene<'_>, index: usize, color: [f32; 4]) {
    scene.prepare().unwrap();
    scene.draw_prepared(&pixel_quad(index, color));
}

#[test]
fn each_stage_is_bound_apart() {
    let (gpu, codes) = (Gpu::new(), [spirv("smooth.vert"), spirv("smooth.frag")]);
    let mut scene = gpu.scene(Attachments::new(RGBA32F, D16));
    scene.context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    for (index, (green, red)) in
        [(1, Some(2)), (1, Some(3)), (4, Some(3)), (4, None), (1, Some(2))].into_iter().enumerate()
    {
        // Only the bindings hold them, so their pipelines go while the command buffer needs them.
        let pixel = red.map(|red| gpu.shader_of(Stage::FRAGMENT, &codes[1], red));
        scene.context.set_shader(Stage::VERTEX, Some(&gpu.shader_of(Stage::VERTEX, &codes[0], green))).unwrap();
        scene.context.set_shader(Stage::FRAGMENT, pixel.as_ref()).unwrap();
        draw_pixel(&mut scene, index, BLACK);
    }
    let picture = scene.finish();
    let expected = [[2.0, 1.0], [3.0, 1.0], [3.0, 4.0], [0.0, 0.0], [2.0, 1.0]];
    for (x, [red, green]) in expected.into_iter().enumerate() {
        assert_near(picture.color(x, 0), [red, green, 0.0, 0.0], 1e-4);
        assert!((picture.depth(x, 0) - 0.5).abs() < 1e-4);
    }
}

#[test]
fn a_geometry_shader_is_added_and_taken_away() {
    let gpu = Gpu::new();
    let (mut scene, corners) = (gpu.scene(Attachments::new(RGBA8, None)), [[0.0, 8.5], [64.0, 8.5], [0.0, 60.0]]);
    scene.context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    let outline = gpu.has(V::GEOMETRY_SHADER).then(|| gpu.shader("outline.geom"));
    for (geometry, color) in [(None, WHITE), (outline.as_ref(), RED)] {
        scene.context.set_shader(Stage::GEOMETRY, geometry).unwrap();
        scene.prepare().unwrap();
        scene.draw_prepared(&triangle(corners, 0.5, color));
    }
    let picture = scene.finish();
    assert_eq!([picture.color(16, 8), picture.color(16, 16)], [RED, if outline.is_some() { WHITE } else { RED }]);
}

#[test]
fn only_the_rasterized_stream_is_drawn() {
    const STREAMING: &str = "geom: layout(points) in; layout(points, max_vertices = 2) out;
        layout(location = 0) flat in vec4 colors[];
        layout(location = 0, stream = 0) flat out vec4 color;
        void main() { gl_Position = gl_in[0].gl_Position; color = colors[0]; EmitStreamVertex(0); }";
    let features =
        vk::PhysicalDeviceTransformFeedbackFeaturesEXT::default().transform_feedback(true).geometry_streams(true);
    let streaming = Gpu::enabling(&[d3dstate::ash::ext::transform_feedback::NAME], &features);
    let (last, gpu) = (if streaming.is_some() { STREAMING } else { "plain.vert" }, streaming.unwrap_or_else(Gpu::new));
    let (mut scene, code) = (gpu.scene(Attachments::new(RGBA8, D16)), spirv(last));
    scene.topology(Topology::POINTLIST).context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    for (x, stream) in [(0.5, Some(0)), (1.5, None), (2.5, Some(0))] {
        let mut desc = d3dstate::ShaderDesc::new(stage_of(last), &code);
        desc.rasterized_stream = stream;
        // SAFETY: the shader fits the layout, which outlives it.
        let shader = unsafe { gpu.create_shader(&desc, &d3dstate::PipelineBase::new(gpu.layout)) }.unwrap();
        scene.context.set_shader(desc.stage, Some(&shader)).unwrap();
        scene.prepare().unwrap();
        scene.draw_prepared(&[at(x, 0.5, 0.5, RED)]);
    }
    let picture = scene.finish();
    assert_eq!((picture.lit(), picture.depth(1, 0)), (vec![(0, 0), (2, 0)], 1.0));
}

#[test]
fn specialization_constants_change_between_draws_and_only_declared_ones_count() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene(Attachments::new(RGBA32F, None));
    scene.context.set_program(Some(&gpu.program(Shaders(Shaders::SMOOTH.0, 1)))).unwrap();
    // The stages, their values, the colour, and the pipelines so far.
    let draws: [(_, &[u32], _, _); 6] = [
        (Stage::ALL_GRAPHICS, &[], [1.0, 1.0, 0.0], 1),
        (Stage::ALL_GRAPHICS, &[1, 77, 0, 78], [1.0, 1.0, 0.0], 1),
        (Stage::FRAGMENT, &[5], [5.0, 1.0, 0.0], 2),
        (Stage::VERTEX, &[6], [5.0, 6.0, 0.0], 3),
        (Stage::ALL_GRAPHICS, &[2, 0, 0.5_f32.to_bits()], [2.0, 2.0, 0.5], 4),
        (Stage::ALL_GRAPHICS, &[], [1.0, 1.0, 0.0], 4),
    ];
    for (index, (stages, values, _, pipelines)) in draws.into_iter().enumerate() {
        // SAFETY: the constants are only added to colours.
        unsafe { scene.context.set_specialization_constants(stages, values) }.unwrap();
        draw_pixel(&mut scene, index, BLACK);
        assert_eq!(gpu.counters().pipelines_created, pipelines);
    }
    let picture = scene.finish();
    for (x, (_, _, [red, green, blue], _)) in draws.into_iter().enumerate() {
        assert_near(picture.color(x, 0), [red, green, blue, 0.0], 1e-4);
    }
}

#[test]
fn strides_are_dynamic_unless_elements_overlap() {
    const SLOT: u32 = 3;
    let gpu = Gpu::new();
    let (mut scene, positions, colors) =
        (gpu.scene(Attachments::new(RGBA32F, None)), gpu.buffer(8192), gpu.buffer(4096));
    let bindings = [SLOT, SLOT + 1].map(|binding| vk::VertexInputBindingDescription { binding, ..Default::default() });
    let attributes = [0, 1].map(|location| vk::VertexInputAttributeDescription {
        location,
        binding: SLOT + location,
        ..Gpu::VERTEX_ATTRIBUTES[0]
    });
    let layout = gpu.create_input_layout(&InputLayoutDesc::new(&bindings, &attributes)).unwrap();
    let floats: Vec<f32> = (0..256).map(|n| n as f32).collect();
    colors.write(0, bytemuck::cast_slice(&floats));

    // The strides of the positions and the colours, the size of the positions, and the pipelines so far.
    let draws = [(16, 16, 0, 1), (48, 0, 0, 1), (48, 32, 1024, 1), (16, 4, 0, 2), (32, 8, 0, 3), (32, 20, 0, 3)];
    for (index, (stride, color_stride, size, pipelines)) in draws.into_iter().enumerate() {
        // The first three vertices are not drawn, and the flat colour is the fourth's.
        let (x, start) = (index as f32 * 8.0, index * 1024);
        for (vertex, [position, _]) in (3..).zip(triangle([[x, 0.0], [x + 8.0, 0.0], [x, 8.0]], 0.5, BLACK)) {
            positions.write(start + vertex * stride as usize, bytemuck::cast_slice(&position));
        }
        let mut slots = [
            VertexBuffer::new(positions.handle, start as u64, stride),
            VertexBuffer::new(colors.handle, 0, color_stride),
        ];
        slots[0].size = size;
        scene.context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
        scene.context.set_input_layout(Some(&layout)).unwrap();
        // SAFETY: the buffers go with the device, and the command buffer is recording inside the pass.
        unsafe {
            scene.context.set_vertex_buffers(SLOT, &slots).unwrap();
            scene.prepare().unwrap();
            gpu.vk.cmd_draw(scene.commands, 3, 1, 3, 0);
        }
        let pipelines = if gpu.has(V::EXTENDED_DYNAMIC_STATE) { pipelines } else { index as u64 + 1 };
        assert_eq!(gpu.counters().pipelines_created, pipelines + u64::from(index > 0));

        // A program with strides of its own comes between, and undoes the dynamic ones.
        scene.draw(Shaders::COLOR, &pixel_quad(SIDE * 32 + index, RED));
        scene.context.set_input_layout(Some(&layout)).unwrap();
        scene.prepare().unwrap();
        // SAFETY: as above.
        unsafe { gpu.vk.cmd_draw(scene.commands, 3, 1, 3, 0) };
    }
    let picture = scene.finish();
    for (index, (_, color_stride, ..)) in draws.into_iter().enumerate() {
        let first = (3 * color_stride / 4) as f32;
        assert_eq!(picture.color(index * 8 + 1, 1), [first, first + 1.0, first + 2.0, first + 3.0], "draw {index}");
        assert_eq!(picture.color(index, 32), RED);
    }
}

#[test]
fn a_vertex_buffer_is_bound_once_for_each_command_buffer() {
    let gpu = Gpu::with(|options| options.optimize_pipelines = false);
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    let binds = |scene: &mut Scene<'_>, offset| {
        // SAFETY: the buffer goes with the device.
        unsafe { scene.context.set_vertex_buffers(0, &[VertexBuffer::new(scene.vertices.handle, offset, 32); 2]) }
            .unwrap();
        spy::commands(|| scene.prepare().unwrap()).iter().filter(|name| name.starts_with("BindVertexBuffers")).count()
    };
    assert_eq!([0, 0, 32].map(|offset| binds(&mut scene, offset)), [1, 0, 1]);
    scene.finish();
    scene.begin();
    assert_eq!(binds(&mut scene, 32), 1);
}

#[test]
fn the_switch_to_an_optimised_pipeline_in_mid_pass_changes_no_pixel() {
    let gpu = Gpu::threadless(V::empty());
    let mut scene = gpu.scene(Attachments::new(RGBA32F, D16));
    scene.blend(blending(Blend::ONE, Blend::ONE), None, u32::MAX).depth_stencil(depth(ComparisonFunc::LESS_EQUAL), 0);
    scene.draw(Shaders::SMOOTH, &pixel_quad(0, RED));
    scene.take_optimized_pipelines();
    let picture = scene.draw(Shaders::SMOOTH, &pixel_quad(0, RED)).finish();
    assert_near([picture.color(0, 0)[0]], [2.0], 1e-4);
    assert_eq!(gpu.counters().pipelines_optimized, u64::from(gpu.has(V::GRAPHICS_PIPELINE_LIBRARY)));
}

#[test]
fn spare_push_constants_let_emulated_viewports_share_a_pipeline() {
    let range = vk::PushConstantRange { stage_flags: Stage::ALL_GRAPHICS, offset: 92, size: 36 };
    let drawn = [None, Some(range)].map(|spare| {
        let gpu = Gpu::with(|options| options.spare_push_constants = spare);
        let mut scene = forced_scene(&gpu, Attachments::new(RGBA32F, None), 4);
        for n in 0..4 {
            let (start, side) = (n as f32 * 16.0, 8.0 + n as f32);
            scene.viewport(Viewport { top_left_x: start, max_depth: 1.0 / side, ..Viewport::sized(side, side) });
            scene.rasterizer(RasterizerDesc1 { depth_bias: n << 20, ..forced(4) });
            if let Err(error) = scene.try_draw(Shaders::FACING, &rectangle([0.0, 0.0, 32.0, 64.0], 0.5, RED)) {
                gpu.assert_unavailable(Err::<(), _>(error), d3dstate::Feature::ForcedSamplesWithTarget);
                return None;
            }
        }
        let picture = scene.finish();
        for n in 0..4_usize {
            // Half of the viewport's width, and a pixel of which half is covered.
            let (width, depth) = ((8 + n).div_ceil(2), 0.5 / (8 + n) as f32 + n as f32 / 16.0);
            assert_near([picture.color(n * 16 + width - 1, 7 + n)[1]], [depth], 1e-5);
            assert_eq!([picture.color(n * 16 + width, 0), picture.color(n * 16, 8 + n)], [BLACK; 2]);
        }
        Some(gpu.counters().pipelines_created)
    });
    assert!(drawn == [Some(4), Some(1)] || drawn == [None; 2], "{drawn:?}");
}

/// As a shadow pass and a lit pass do. A driver may apply a dynamic stride only to the attributes that it has then.
#[test]
fn a_stride_reaches_the_attributes_of_a_later_layout_and_a_later_shader() {
    for changes_layout in [true, false] {
        let gpu = Gpu::new();
        let mut scene = gpu.scene(Attachments::new(RGBA32F, D16));
        let corners = [(0.0, 0.0), (64.0, 0.0), (0.0, 64.0)].map(|(x, y)| at(x, y, 0.5, [x, y, 0.0, 1.0]));
        scene.depth_stencil(depth(ComparisonFunc::LESS_EQUAL), 0);
        // SAFETY: the buffer goes with the device.
        unsafe { scene.context.set_vertex_buffers(0, &[VertexBuffer::new(scene.vertices.handle, 0, 32)]) }.unwrap();
        scene.context.set_program(Some(&gpu.program(Shaders::NO_PIXEL_SHADER))).unwrap();
        if !changes_layout {
            scene.context.set_input_layout(Some(&gpu.input_layout())).unwrap();
        }
        scene.prepare().unwrap();
        scene.draw_prepared(&corners);
        let picture = scene.draw(Shaders::SMOOTH, &corners).finish();
        assert_near(picture.color(20, 8), [20.5, 8.5, 0.0, 1.0], 1e-3);
        // The second case leaves an attribute unread, of which validation warns.
        let messages = gpu.instance().take_messages();
        assert!(messages.iter().all(|message| !changes_layout && message.contains("not consumed")), "{messages:?}");
    }
}

#[test]
fn a_sample_input_is_interpolated_at_each_sample_in_either_order_of_draws() {
    const AT_SAMPLE: Shaders = Shaders(
        &[
            "smooth.vert",
            "frag: layout(location = 0) sample in vec4 color; layout(location = 0) out vec4 target;
            void main() { target = color; }",
        ],
        0,
    );
    const SAMPLE_X: [f32; 4] = [0.375, 0.875, 0.125, 0.625];
    let gpu = Gpu::new();
    for order in [[Shaders::SMOOTH, AT_SAMPLE], [AT_SAMPLE, Shaders::SMOOTH]] {
        let mut scene = gpu.scene(multisampled(RGBA32F, None, 4));
        for (top, shaders) in [0.0, 32.0].into_iter().zip(order) {
            let corners = [(0.0, top), (64.0, top), (0.0, top + 32.0)];
            scene.draw(shaders, &corners.map(|(x, y)| at(x, y, 0.5, [x, 0.0, 0.0, 1.0])));
        }
        let picture = scene.finish();
        for (y, shaders) in [4, 36].into_iter().zip(order) {
            let seen: [f32; 4] = std::array::from_fn(|sample| picture.colors[0][(y * SIDE + 8) * 4 + sample][0] - 8.0);
            assert_near(seen, if shaders == AT_SAMPLE { SAMPLE_X } else { [0.5; 4] }, 1e-3);
        }
    }
}
