//! The writes and the compiles that a change of shaders takes.

use super::*;
use crate::compiling::links;

/// The registers of `slots.frag` in another order, with other code, and beside some that it never uses.
const SAME_REGISTERS: &str = "frag: layout(location = 0) flat in vec4 color; layout(location = 0) out vec4 target;
    layout(binding = 315) uniform sampler s15; layout(binding = 227) uniform texture2D t127;
    layout(binding = 13) uniform B13 { vec4 constants[4096]; };
    layout(binding = 100) uniform texture2D t0; layout(set = 7, binding = 9) uniform Unlisted { vec4 unused; };
    void main() { target = texture(sampler2D(t127, s15), color.xy) * constants[1]; }";

#[test]
fn shaders_with_equal_registers_keep_each_others_sets() {
    let gpu = Gpu::threadless(V::empty());
    let context = &mut with_shaders(&gpu, &["slots.vert", "slots.frag"]);
    prepare(context).unwrap();
    for (name, expected) in [
        (SAME_REGISTERS, [0, 0]),
        ("slots.frag", [0, 0]),
        ("compared_slot.frag", [1, 1]),
        // Vulkan forgets the pixel shader's set when the set before it gets another layout.
        ("plain.vert", [0, 1]),
        ("color.frag", [0, 0]),
    ] {
        set_shader(context, &gpu.slot_shader(name).unwrap());
        assert_eq!(writes_and_binds(context), expected, "{name}");
    }
}

#[test]
fn a_new_pair_costs_only_a_link_whatever_its_registers() {
    let gpu = Gpu::with(|options| (options.compile_threads, options.optimize_pipelines) = (0, false));
    let context = &mut with_shaders(&gpu, &[]);
    // Nothing is flat, so every device with libraries links these.
    let moved = "vert: layout(location = 0) in vec4 position; layout(location = 1) in vec4 value;
        layout(location = 0) out vec4 color; layout(binding = 2) uniform B2 { vec4 shift; };
        void main() { gl_Position = position + shift; color = value; }";
    let pixel = |declarations, read| {
        format!(
            "frag: layout(location = 0) in vec4 color; layout(location = 0) out vec4 target; {declarations}
            void main() {{ target = color * {read}; }}"
        )
    };
    let tinted = pixel("layout(binding = 5) uniform B5 { vec4 tint; };", "tint");
    let textured = pixel(
        "layout(binding = 103) uniform texture2D t3; layout(binding = 301) uniform sampler s1;",
        "texture(sampler2D(t3, s1), color.xy)",
    );
    let vertices = ["smooth.vert", moved].map(|name| gpu.slot_shader(name).unwrap());
    let pixels = ["smooth.frag", &tinted, &textured].map(|name| gpu.slot_shader(name).unwrap());
    gpu.finish_compiles();
    for (vertex, pixel) in vertices.iter().flat_map(|vertex| pixels.iter().map(move |pixel| (vertex, pixel))) {
        set_shader(context, vertex);
        set_shader(context, pixel);
        prepare(context).unwrap();
    }
    // A render pass is not known before the draw, so each shader is then compiled at its own first draw.
    let has_render_pass = gpu.named_for(&gpu, &Attachments::new(RGBA8, None)).render_pass.is_some();
    let (counters, late) = (gpu.counters(), if has_render_pass { 5 } else { 0 });
    assert_eq!([counters.draw_compiles, counters.pipelines_linked], if links(&gpu) { [late, 6] } else { [6, 0] });
}
