//! Seeded random interfaces, layouts, formats and empty slots, against Direct3D's registers.
//!
//! Every stage copies bits from its inputs to its outputs, and the pixel shader stores what arrives. Bits must be
//! equal, except that a float which the input assembler computes may be off by two units in its last place.

use std::fmt::Write;

use d3dstate::ash::vk;
use d3dstate::d3d::Topology;
use d3dstate::{Attachments, InputLayoutDesc, VertexBuffer, VulkanFeatures as V};
use fastrand::Rng;

use super::random::pick;
use crate::check::model::vertex::{Element, formats};
use crate::support::*;

const LOCATIONS: usize = 6;
const POINTS: usize = 3;
const STRIDE: usize = 48;

/// Bits, and whether they are a computed float.
type Registers = [[(u32, bool); 4]; LOCATIONS];

#[derive(Clone, Copy, Debug)]
struct Variable {
    location: usize,
    first: usize,
    width: usize,
    /// An index into the names below.
    kind: usize,
    /// The length of an array, or 0.
    length: usize,
}

impl Variable {
    fn declare(&self, direction: &str, name: &str, per_vertex: bool) -> String {
        let Self { location, first, width, kind, length } = *self;
        let type_name = match width {
            1 => ["float", "int", "uint"][kind].to_owned(),
            _ => format!("{}vec{width}", ["", "i", "u"][kind]),
        };
        let outer = if per_vertex { "[]" } else { "" };
        let inner = if length > 0 { format!("[{length}]") } else { String::new() };
        let component = if first > 0 { format!(", component = {first}") } else { String::new() };
        format!("layout(location = {location}{component}) {direction} {type_name} {name}{outer}{inner};\n")
    }

    /// The location, the component and the GLSL expression of each of its numbers.
    fn numbers(&self, name: &str) -> Vec<(usize, usize, String)> {
        let mut numbers = Vec::new();
        for element in 0..self.length.max(1) {
            let whole = if self.length > 0 { format!("{name}[{element}]") } else { name.into() };
            for index in 0..self.width {
                let number = if self.width > 1 { format!("{whole}[{index}]") } else { whole.clone() };
                numbers.push((self.location + element, self.first + index, number));
            }
        }
        numbers
    }
}

/// SPIR-V allows no component on an array of arrays, which an array for each vertex is.
fn random_interface(rng: &mut Rng, per_vertex: bool) -> Vec<Variable> {
    let (mut variables, mut location) = (Vec::new(), 0);
    while location < LOCATIONS {
        let (kind, mut first) = (pick(rng, &[0, 0, 1, 2]), pick(rng, &[0, 0, 0, 1, 4]));
        let length = if (first == 0 || !per_vertex) && location + 1 < LOCATIONS && rng.usize(..6) == 0 { 2 } else { 0 };
        while first < 4 {
            let width = rng.usize(1..=4 - first);
            variables.push(Variable { location, first, width, kind, length });
            first += width + if per_vertex && length > 0 { 4 } else { pick(rng, &[0, 4]) };
        }
        location += length.max(1);
    }
    variables
}

/// A shader, and what it does to the registers.
struct Stage {
    source: String,
    /// For each component that is written, the input that it is copied from.
    copies: Vec<([usize; 2], [usize; 2])>,
    outputs: Vec<Variable>,
}

fn random_stage(rng: &mut Rng, stage: &str, before: Option<&Stage>) -> Stage {
    const POSITION: &str = "vec4((gl_VertexIndex + 0.5) / 32.0 - 1.0, 1.0 - (ROW + 0.5) / 32.0, 0, 1)";
    let (header, ending) = match stage {
        "vert" => ("layout(constant_id = 0) const int ROW = 0;", format!("gl_Position = {POSITION};")),
        "tesc" => (
            "layout(vertices = 1) out;",
            "gl_out[gl_InvocationID].gl_Position = gl_in[0].gl_Position;
            gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner = float[](1, 1);"
                .into(),
        ),
        "tese" => ("layout(triangles, point_mode) in;", "gl_Position = gl_in[0].gl_Position;".into()),
        "geom" => (
            "layout(points) in; layout(points, max_vertices = 1) out;",
            "gl_Position = gl_in[0].gl_Position; EmitVertex();".into(),
        ),
        _ => ("layout(set = 1, binding = 0) buffer Seen { uint seen[]; };", String::new()),
    };
    let per_vertex = !["vert", "frag"].contains(&stage);
    let can_be_declared = |output: &Variable| !per_vertex || output.first == 0 || output.length == 0;
    let inputs = match before {
        Some(before) if rng.usize(..4) == 0 && before.outputs.iter().all(can_be_declared) => before.outputs.clone(),
        _ => random_interface(rng, per_vertex),
    };
    let (mut declarations, mut read) = (String::new(), Vec::new());
    for (index, input) in inputs.iter().enumerate() {
        let direction = if stage == "frag" { "flat in" } else { "in" };
        declarations += &input.declare(direction, &format!("in{index}"), per_vertex);
        for (location, component, number) in input.numbers(&format!("in{index}{}", if per_vertex { "[0]" } else { "" }))
        {
            read.push((
                [location, component],
                format!("{}({number})", ["floatBitsToUint", "uint", "uint"][input.kind]),
            ));
        }
    }

    let (mut body, mut copies) = (String::new(), Vec::new());
    let outputs = if stage == "frag" { Vec::new() } else { random_interface(rng, stage == "tesc") };
    for (index, output) in outputs.iter().enumerate() {
        declarations += &output.declare("out", &format!("out{index}"), stage == "tesc");
        let name = format!("out{index}{}", if stage == "tesc" { "[gl_InvocationID]" } else { "" });
        for (location, component, number) in output.numbers(&name) {
            // A stage may have no inputs at all, and then writes zeros.
            let source = (!read.is_empty()).then(|| &read[rng.usize(..read.len())]);
            let bits = source.map_or("0u", |(_, bits)| bits);
            writeln!(body, "{number} = {}({bits});", ["uintBitsToFloat", "int", "uint"][output.kind]).unwrap();
            copies.extend(source.map(|(from, _)| ([location, component], *from)));
        }
    }
    for (from @ [location, component], bits) in read.iter().filter(|_| stage == "frag") {
        let pixel = "(int(gl_FragCoord.y) * 64 + int(gl_FragCoord.x))";
        writeln!(body, "seen[{pixel} * 32 + {}] = {bits};", location * 4 + component).unwrap();
        copies.push((*from, *from));
    }
    Stage { source: format!("{stage}: {header}\n{declarations}void main() {{\n{body}{ending}\n}}"), copies, outputs }
}

/// Binds a random layout and random buffers, and gives the registers of each vertex.
fn bind_random_input(rng: &mut Rng, scene: &mut Scene<'_>, row: usize) -> ([Registers; POINTS], String) {
    let slots = [0, 1, 7, 20, 31];
    let bytes = slots.map(|_| std::iter::repeat_with(|| rng.u8(..)).take(STRIDE * POINTS).collect::<Vec<_>>());
    let is_bound = slots.map(|_| rng.usize(..5) > 0);
    for (index, &slot) in slots.iter().enumerate() {
        let offset = (row * slots.len() + index) * STRIDE * POINTS;
        scene.vertices.write(offset, &bytes[index]);
        let buffer = if is_bound[index] { scene.vertices.handle } else { vk::Buffer::null() };
        let buffers = [VertexBuffer::new(buffer, offset as u64, STRIDE as u32)];
        // SAFETY: the buffer holds every vertex.
        unsafe { scene.context.set_vertex_buffers(slot, &buffers) }.unwrap();
    }

    let (mut vertices, mut attributes) = ([Registers::default(); POINTS], Vec::new());
    for location in (0..LOCATIONS).filter(|_| rng.usize(..6) > 0).collect::<Vec<_>>() {
        let (format, index) = (pick(rng, &formats()), rng.usize(..slots.len()));
        let element = Element::of(format);
        let offset = rng.usize(..=(STRIDE - element.size()) / element.word_size()) * element.word_size();
        attributes.push(vk::VertexInputAttributeDescription {
            location: location as u32,
            binding: slots[index],
            format,
            offset: offset as u32,
        });
        let is_computed = !element.is_integer() && !format!("{format:?}").starts_with("R32");
        for (vertex, stored) in vertices.iter_mut().zip(bytes[index].chunks(STRIDE)).filter(|_| is_bound[index]) {
            vertex[location] = element.read(&stored[offset..]).map(|bits| (bits, is_computed));
        }
    }
    let bindings = slots.map(|binding| vk::VertexInputBindingDescription::default().binding(binding));
    let layout = scene.gpu.create_input_layout(&InputLayoutDesc::new(&bindings, &attributes)).unwrap();
    scene.context.set_input_layout(Some(&layout)).unwrap();
    (vertices, format!("{attributes:?}, bound {is_bound:?}"))
}

fn draw_random_inputs(gpu: &Gpu, seed: u64) {
    const ROWS: usize = 14;
    let (mut rng, mut scene) = (Rng::with_seed(seed), gpu.scene(Attachments::new(None, None)));
    let mut expected = Vec::new();
    for row in 0..ROWS {
        let tessellates = rng.usize(..4) == 0 && gpu.tessellates();
        let has_geometry = rng.usize(..4) == 0 && gpu.has(V::GEOMETRY_SHADER);
        let names =
            [("vert", true), ("tesc", tessellates), ("tese", tessellates), ("geom", has_geometry), ("frag", true)];
        let mut stages: Vec<Stage> = Vec::new();
        scene.context.set_program(None).unwrap();
        for (name, _) in names.into_iter().filter(|stage| stage.1) {
            let stage = random_stage(&mut rng, name, stages.last());
            let shader = gpu.shader_of(stage_of(name), &spirv(&stage.source), row as u32);
            scene.context.set_shader(shader.stage(), Some(&shader)).unwrap();
            stages.push(stage);
        }
        let (vertices, layout) = bind_random_input(&mut rng, &mut scene, row);
        scene.topology(if tessellates { Topology(33) } else { Topology::POINTLIST }).prepare().unwrap();
        // SAFETY: the command buffer is recording inside the pass.
        unsafe { gpu.vk.cmd_draw(scene.commands, POINTS as u32, 1, 0, 0) };

        let run = |inputs: Registers, stage: &Stage| {
            let mut outputs = Registers::default();
            stage.copies.iter().for_each(|(to, from)| outputs[to[0]][to[1]] = inputs[from[0]][from[1]]);
            outputs
        };
        let sources: Vec<_> = stages.iter().map(|stage| stage.source.as_str()).collect();
        let story = format!("seed {seed}, row {row}: {layout}\n{}", sources.join("\n"));
        expected.push((vertices.map(|vertex| stages.iter().fold(vertex, run)), story));
    }

    let seen = scene.finish().uav.concat();
    gpu.allow_unread_outputs();
    for (row, (points, story)) in expected.iter().enumerate() {
        for (point, registers) in points.iter().enumerate() {
            for (index, &(bits, is_computed)) in registers.as_flattened().iter().enumerate() {
                let actual = seen[(row * SIDE + point) * 32 + index];
                let both_nan = f32::from_bits(bits).is_nan() && f32::from_bits(actual).is_nan();
                let is_right = actual == bits || is_computed && (actual.abs_diff(bits) <= 2 || both_nan);
                assert!(is_right, "component {index} of point {point} is {actual:#x}, not {bits:#x}; {story}");
            }
        }
    }
}

#[test]
fn random_stages_and_layouts_pass_direct3ds_bits() {
    let seeds = if std::env::var_os("D3DSTATE_TEST_LONG").is_some() { 0..30 } else { 0..1 };
    for seed in seeds {
        draw_random_inputs(&Gpu::new(), 2 * seed);
        draw_random_inputs(&Gpu::without(V::MAINTENANCE_4 | V::GRAPHICS_PIPELINE_LIBRARY), 2 * seed + 1);
    }
}
