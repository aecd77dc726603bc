//! Input layouts, empty slots and stages that do not match: what the random test and the scenes of `check` leave out.

use d3dstate::ash::vk::{self, Format};
use d3dstate::d3d::*;
use d3dstate::{
    Attachments, Error, Feature, Fidelity, InputLayout, InputLayoutDesc, VertexBuffer, VulkanFeatures as V,
};

use crate::compiling::links;
use crate::support::*;

const WHOLE: [f32; 4] = [0.0, 0.0, 64.0, 64.0];
const COLOR: [f32; 4] = [0.25, 0.5, 0.75, 0.125];
const FLOAT4: DxgiFormat = DxgiFormat::R32G32B32A32_FLOAT;

fn float_scene(gpu: &Gpu) -> Scene<'_> {
    gpu.scene(Attachments::new(RGBA32F, None))
}

/// Positions from one slot and colours from another, for `plain.vert`.
fn elements_in(gpu: &Gpu, [position, color]: [u32; 2]) -> InputLayout {
    let elements = [
        InputElementDesc::per_vertex("color", 0, FLOAT4, color, 16),
        InputElementDesc::per_vertex("POSITION", 0, FLOAT4, position, 0),
    ];
    let signature = [SignatureElement::new("POSITION", 0, 0), SignatureElement::new("COLOR", 0, 1)];
    gpu.create_input_layout_from_elements(&elements, Signature::List(&signature)).unwrap()
}

fn set_slot(scene: &mut Scene<'_>, slot: u32, buffer: vk::Buffer) {
    // SAFETY: the scene's buffers hold its vertices.
    unsafe { scene.context.set_vertex_buffers(slot, &[VertexBuffer::new(buffer, 0, 32)]) }.unwrap();
}

fn draw_pixel(scene: &mut Scene<'_>, pixel: usize, layout: &InputLayout) {
    scene.context.set_program(Some(&scene.gpu.program(Shaders::COLOR))).unwrap();
    scene.context.set_input_layout(Some(layout)).unwrap();
    scene.prepare().unwrap();
    scene.draw_prepared(&pixel_quad(pixel, COLOR));
}

#[test]
fn a_slot_is_the_hosts_until_it_is_set_but_never_under_direct3ds_elements() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA32F, None), WHITE, 1.0, 0);
    let (buffer, mut attributes) = (scene.vertices.handle, Gpu::VERTEX_ATTRIBUTES);
    attributes[0].binding = 1;
    let bindings = [Gpu::VERTEX_BINDINGS[0], Gpu::VERTEX_BINDINGS[0].binding(1)];
    let in_vulkans_terms = gpu.create_input_layout(&InputLayoutDesc::new(&bindings, &attributes)).unwrap();

    // The scene itself has bound slot 0, which has the colours.
    set_slot(&mut scene, 1, buffer);
    draw_pixel(&mut scene, 0, &in_vulkans_terms);
    draw_pixel(&mut scene, 1, &elements_in(&gpu, [1, 0]));
    draw_pixel(&mut scene, 2, &in_vulkans_terms);
    set_slot(&mut scene, 0, vk::Buffer::null());
    draw_pixel(&mut scene, 3, &in_vulkans_terms);
    set_slot(&mut scene, 0, buffer);
    draw_pixel(&mut scene, 4, &in_vulkans_terms);
    scene.context.clear_state();
    scene.topology(Topology::TRIANGLELIST).viewport(Viewport::sized(64.0, 64.0));
    set_slot(&mut scene, 1, buffer);
    draw_pixel(&mut scene, 5, &in_vulkans_terms);
    assert_eq!(scene.finish().colors[0][..6], [COLOR, [0.0; 4], COLOR, [0.0; 4], COLOR, [0.0; 4]]);
}

/// With 16 bindings, slots 31 and 16 take the bindings of slots 15 and 14.
#[test]
fn high_slots_and_the_slots_whose_bindings_they_take_alternate() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let reds = gpu.buffer(4096);
    reds.write(0, bytemuck::cast_slice(&[RED; 256]));
    for (slot, buffer) in [(14, scene.vertices), (15, scene.vertices), (16, scene.vertices), (31, reds)] {
        set_slot(&mut scene, slot, buffer.handle);
    }
    let slots = [[14, 15], [16, 31], [14, 15], [15, 31], [16, 14], [16, 31], [15, 15]];
    for (pixel, slots) in slots.into_iter().enumerate() {
        draw_pixel(&mut scene, pixel, &elements_in(&gpu, slots));
    }
    assert_eq!(scene.finish().colors[0][..slots.len()], slots.map(|[_, color]| if color == 31 { RED } else { COLOR }));
}

#[test]
fn a_draw_without_a_layout_reads_zeros() {
    let gpu = Gpu::new();
    let mut scene = gpu.scene_cleared_to(Attachments::new(RGBA32F, None), WHITE, 1.0, 0);
    scene.context.set_program(Some(&gpu.program(Shaders::FETCH))).unwrap();
    scene.context.set_input_layout(None).unwrap();
    scene.topology(Topology::POINTLIST).viewport(Viewport::sized(64.0, 1.0)).prepare().unwrap();
    scene.draw_prepared(&[Default::default()]);
    assert_eq!(scene.finish().colors[0][..2], [[0.0; 4], WHITE]);
}

#[test]
fn a_warm_draw_allocates_nothing_with_empty_slots_and_baked_strides() {
    let gpu = Gpu::threadless(V::empty());
    let mut scene = float_scene(&gpu);
    scene.context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
    let (layouts, buffer) = ([elements_in(&gpu, [0, 1]), elements_in(&gpu, [0, 31])], scene.vertices.handle);
    let mut draw_all = || {
        for (layout, color_buffer, stride) in
            [(0, buffer, 32), (0, vk::Buffer::null(), 32), (1, buffer, 32), (0, buffer, 16)]
        {
            scene.context.set_input_layout(Some(&layouts[layout])).unwrap();
            // SAFETY: the command buffer is recording inside the pass, and nothing is drawn.
            unsafe {
                let buffers = [VertexBuffer::new(buffer, 0, 32), VertexBuffer::new(color_buffer, 0, stride)];
                scene.context.set_vertex_buffers(0, &buffers).unwrap();
                scene.context.prepare_instanced_draw(stride - 16).unwrap();
            }
        }
    };
    draw_all();
    assert_eq!(heap::measure(draw_all), (0, 0));
}

#[test]
fn an_edit_is_compiled_once_and_can_be_asked_for_ahead() {
    let gpu = Gpu::with(|options| (options.compile_threads, options.optimize_pipelines) = (0, false));
    let mut scene = float_scene(&gpu);
    let vertex = [0, 1].map(|n| gpu.shader_of(vk::ShaderStageFlags::VERTEX, &spirv("smooth.vert"), n));
    let pixel = gpu.shader(
        "frag: layout(location = 0) in vec4 color; layout(location = 5) in vec4 unwritten;
        layout(location = 0) out vec4 target; void main() { target = color + unwritten; }",
    );
    scene.context.set_input_layout(Some(&gpu.input_layout())).unwrap();
    scene.context.set_shader(pixel.stage(), Some(&pixel)).unwrap();
    scene.context.set_shader(vertex[0].stage(), Some(&vertex[0])).unwrap();
    // SAFETY: the shaders have no built-in variable that could disagree.
    assert!(!unsafe { scene.context.precompile(&scene.attachments) }.unwrap());
    gpu.finish_compiles();
    scene.prepare().unwrap();
    assert_eq!(gpu.counters().draw_compiles, 0);

    // Another vertex shader with equal outputs shares the edited pixel shader.
    scene.context.set_shader(vertex[1].stage(), Some(&vertex[1])).unwrap();
    scene.prepare().unwrap();
    let shares_libraries = links(&gpu) && scene.attachments.render_pass.is_none() && gpu.interpolates_independently();
    assert_eq!(gpu.counters().draw_compiles, u64::from(!shares_libraries));
}

const GRADIENT: &str = "vert: layout(location = 0) in vec4 position; layout(location = 0) out vec4 place;
    void main() { gl_Position = position * (2.0 + position.x); place = position; }";

/// Draws with a pixel shader that has one input of four components, and with one that has two of two.
fn matched_and_split(gpu: &Gpu, samples: u32, forced_samples: u32, qualifier: &str, read: &str) -> [Vec<[f32; 4]>; 2] {
    let whole = format!("layout(location = 0) {qualifier} in vec4 a;\n#define ALL {}", read.replace('#', "a"));
    let halves = ["a", "b[0]"].map(|name| read.replace('#', name)).join(", ");
    let split = format!(
        "layout(location = 0) {qualifier} in vec2 a; layout(location = 0, component = 2) {qualifier} in vec2 b[2];
        #define ALL vec4({halves})"
    );
    [whole, split].map(|inputs| {
        let mut scene = gpu.scene(multisampled(RGBA16, None, samples));
        scene.rasterizer(RasterizerDesc1 { forced_sample_count: forced_samples, ..Default::default() });
        scene.depth_stencil(descs::no_depth(), 0);
        let pixel =
            format!("frag: {inputs}\nlayout(location = 0) out vec4 target; void main() {{ target = abs(ALL); }}");
        for shader in [gpu.shader(GRADIENT), gpu.shader(&pixel)] {
            scene.context.set_shader(shader.stage(), Some(&shader)).unwrap();
        }
        scene.context.set_input_layout(Some(&gpu.input_layout())).unwrap();
        scene.prepare().unwrap();
        scene.draw_prepared(&triangle([[1.25, 2.5], [61.0, 9.75], [20.5, 60.25]], 0.5, WHITE));
        scene.finish().colors.remove(0)
    })
}

#[test]
fn an_edited_input_is_interpolated_as_the_shader_asks() {
    let gpu = Gpu::new();
    let mut cases = vec![(1, 0, "", "#"), (1, 0, "noperspective", "#"), (1, 0, "flat", "#"), (4, 0, "centroid", "#")];
    if gpu.has(V::SAMPLE_RATE_SHADING) {
        cases.extend([
            (4, 0, "sample", "#"),
            (4, 0, "", "interpolateAtSample(#, 3)"),
            // The plain read comes on both sides, because lavapipe 22 gets a first one after the offset wrong.
            (4, 0, "", "# * 0.125 + interpolateAtOffset(#, vec2(0.25, -0.375)) * 0.5 + # * 0.25"),
        ]);
    }
    cases.extend(gpu.emulates().then_some((1, 8, "", "#")));
    for (samples, forced_samples, qualifier, read) in cases {
        let [matched, split] = matched_and_split(&gpu, samples, forced_samples, qualifier, read);
        assert!(matched.iter().filter(|color| color[3] > 0.0).count() > 1000);
        println!("{samples} samples, forced {forced_samples}: {qualifier} {read}");
        matched.into_iter().zip(split).for_each(|(matched, split)| assert_near(split, matched, 1e-4));
    }
}

#[test]
fn blocks_matrices_and_patch_constants_are_joined_by_location() {
    let gpu = Gpu::new();
    const VERTEX: &str = "vert: layout(location = 0) in mat4 position_and_color;
        layout(location = 1) out Block { vec2 low; layout(location = 4) mat2 high; } block;
        void main() {
            gl_Position = position_and_color[0] + position_and_color[2] + position_and_color[3];
            block.low = position_and_color[1].xy;
            block.high = mat2(0, 0, position_and_color[1].zw);
        }";
    const PIXEL: &str =
        "frag: layout(location = 1) in Block { flat vec3 low; layout(location = 5) flat vec4 high; } block;
        layout(location = 0) out vec4 target;
        void main() { target = vec4(block.low, 0) + block.high.zwxy; }";
    const HULL: &str = "tesc: layout(vertices = 3) out;
        layout(location = 1) in vec4 low[]; layout(location = 5) in vec2 high[];
        layout(location = 0) out vec2 lows[]; layout(location = 2) patch out vec3 highs;
        void main() {
            gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
            lows[gl_InvocationID] = low[gl_InvocationID].xy + low[gl_InvocationID].zw;
            highs = vec3(9, high[0]);
            gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner = float[](1, 1);
        }";
    const DOMAIN: &str = "tese: layout(triangles, cw) in;
        layout(location = 0) in vec3 lows[]; layout(location = 2, component = 1) patch in vec3 highs;
        layout(location = 1) out vec3 low; layout(location = 5) out vec3 high;
        void main() {
            gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
            low = lows[2]; high = highs;
        }";
    let mut scene = float_scene(&gpu);
    scene.draw(Shaders(&[VERTEX, PIXEL], 0), &pixel_quad(0, COLOR));
    if gpu.tessellates() {
        scene.topology(Topology(35)).draw(Shaders(&[VERTEX, HULL, DOMAIN, PIXEL], 0), &pixel_quad(1, COLOR));
    }
    let drawn = 1 + usize::from(gpu.tessellates());
    assert_eq!(scene.finish().colors[0][..drawn], [COLOR; 2][..drawn]);
    gpu.allow_unread_outputs();
}

#[test]
fn each_output_keeps_its_bits_in_a_target_of_another_type() {
    let gpu = Gpu::new();
    let mut attachments = Attachments::new(RGBA32F, None);
    attachments.colors[1..3].fill(RGBA32_UINT);
    const PIXEL: &str = "frag: layout(location = 0) flat in vec4 color;
        layout(location = 0) out uvec4 first; layout(location = 1) out ivec4 second; layout(location = 2) out uvec4 third;
        void main() { first = floatBitsToUint(color); second = floatBitsToInt(-color); third = first.wzyx; }";
    let mut scene = gpu.scene(attachments);
    let colors = scene.draw(Shaders(&["plain.vert", PIXEL], 0), &rectangle(WHOLE, 0.5, COLOR)).finish().colors;
    let [red, green, blue, alpha] = COLOR;
    assert_eq!([0, 1, 2].map(|target| colors[target][0]), [COLOR, COLOR.map(|it| -it), [alpha, blue, green, red]]);
}

#[test]
fn an_unaligned_element_is_refused_only_if_the_shader_has_its_input() {
    let gpu = Gpu::new();
    let mut scene = float_scene(&gpu);
    let (buffer, layout) = (scene.vertices.handle, elements_in(&gpu, [0, 1]));
    for (offset, stride) in [(2, 32), (0, 34), (1, 0)] {
        for (shaders, is_read) in [(Shaders::COLOR, true), (Shaders::NO_PIXEL_SHADER, false)] {
            scene.context.set_program(Some(&gpu.program(shaders))).unwrap();
            scene.context.set_input_layout(Some(&layout)).unwrap();
            let buffers = [VertexBuffer::new(buffer, 0, 32), VertexBuffer::new(buffer, offset, stride)];
            // SAFETY: the buffer holds every vertex.
            unsafe { scene.context.set_vertex_buffers(0, &buffers) }.unwrap();
            match scene.prepare() {
                Ok(()) if !is_read => scene.draw_prepared(&pixel_quad(0, COLOR)),
                refused => gpu.assert_unavailable(refused, Feature::VertexStrides),
            }
        }
    }
    scene.finish();
}

#[test]
fn step_rates_need_their_feature_and_say_so() {
    let gpu = Gpu::without(V::VERTEX_ATTRIBUTE_DIVISOR);
    assert_eq!(gpu.fidelity_of(Feature::InstanceStepRates), Fidelity::Unavailable);
    let mut scene = float_scene(&gpu);
    scene.context.set_program(Some(&gpu.program(Shaders::FETCH))).unwrap();
    let buffer = scene.vertices.handle;
    set_slot(&mut scene, 0, buffer);
    for (rate, first_instance, is_drawn) in
        [(0, 0, true), (0, 3, false), (0, 0, true), (1, 3, true), (2, 0, false), (u32::MAX, 0, true)]
    {
        let (element, input) =
            (InputElementDesc::per_instance("A", 0, FLOAT4, 0, 0, rate), SignatureElement::new("A", 0, 0));
        let layout = gpu.create_input_layout_from_elements(&[element], Signature::List(&[input])).unwrap();
        scene.context.set_input_layout(Some(&layout)).unwrap();
        // SAFETY: the command buffer is recording inside the pass.
        let prepared = unsafe { scene.context.prepare_instanced_draw(first_instance) };
        if is_drawn { prepared.unwrap() } else { gpu.assert_unavailable(prepared, Feature::InstanceStepRates) }
    }
}

#[test]
fn a_layout_that_no_pipeline_could_have_is_refused_by_its_field() {
    let gpu = Gpu::new();
    let ([binding], [first, second]) = (Gpu::VERTEX_BINDINGS, Gpu::VERTEX_ATTRIBUTES);
    let divisor = vk::VertexInputBindingDivisorDescriptionKHR { binding: 0, divisor: 2 };
    let cases = [
        (binding, second.location(0), None, "attributes[1].location"),
        (binding, second.format(Format::BC1_RGB_UNORM_BLOCK), None, "attributes[1].format"),
        (binding, second.format(Format::from_raw(-1)), None, "attributes[1].format"),
        (binding, second.binding(u32::MAX), None, "attributes[1].binding"),
        (binding.input_rate(vk::VertexInputRate::from_raw(2)), second, None, "bindings[0].inputRate"),
        (binding.stride(u32::MAX), second, None, "bindings[0].stride"),
        (binding, second, Some(divisor), "divisors[0].binding"),
    ];
    for (binding, second, divisor, field) in cases {
        let (bindings, attributes) = ([binding], [first, second]);
        let mut desc = InputLayoutDesc::new(&bindings, &attributes);
        desc.divisors = divisor.as_slice();
        let error = gpu.create_input_layout(&desc).unwrap_err();
        assert!(matches!(error, Error::InvalidArgument(_)) && error.to_string().contains(field), "{error}");
    }
}
