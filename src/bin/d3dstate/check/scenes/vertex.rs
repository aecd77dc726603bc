//! Vertex input, and the joints between stages.

use d3dstate::ash::vk::{self, Format};
use d3dstate::d3d::{Topology, Viewport};
use d3dstate::{Attachments, Feature as F, InputLayoutDesc, Result, VertexBuffer, VulkanFeatures};

use super::{Case, Comparison, Drawn, needs};
use crate::check::model::vertex::{Element, formats};
use crate::check::rig::*;

pub(super) const CASES: &[Case] = &[
    Case::new(F::StageLinkage, "unmatched_inputs", unmatched_inputs),
    Case::new(F::StageLinkage, "floats_to_integers", floats_to_integers),
    Case::new(F::VertexInputs, "emptied_slot", emptied_slot),
    Case::new(F::VertexInputs, "floats_as_integers", floats_as_integers),
    Case::new(F::VertexInputCount, "last_slot", |gpu| counted(gpu, Stream { slot: 31, ..COUNTED }, [10, 20, 30, 40])),
    Case::new(F::VertexFormats, "every_format", every_format),
    Case::new(F::VertexStrides, "0", |gpu| counted(gpu, Stream { stride: 0, ..COUNTED }, [10; 4])),
    Case::new(F::VertexStrides, "short", short_stride),
    Case::new(F::VertexStrides, "unaligned", |gpu| counted(gpu, Stream { stride: 9, ..COUNTED }, [10, 20, 30, 40])),
    Case::new(F::InstanceStepRates, "0", |gpu| counted(gpu, stepping(0, 0), [10; 4])),
    Case::new(F::InstanceStepRates, "2", |gpu| counted(gpu, stepping(2, 0), [10, 10, 20, 20])),
    Case::new(F::InstanceStepRates, "0_from_instance_1", |gpu| counted(gpu, stepping(0, 1), [20; 4])),
    Case::new(F::InstanceStepRates, "2_from_instance_1", |gpu| counted(gpu, stepping(2, 1), [20, 20, 30, 30])),
    Case::new(F::ShortBuffers, "vertices", short_buffer).admitted().showing(DriverBug::IgnoresVertexBufferSizes),
];

/// The locations of `fetch.vert`.
const FLOATS: u32 = 0;
const INTEGERS: u32 = 1;
const POINTS: u32 = 4;

/// One element in one slot, from which four vertices or four instances are drawn.
#[derive(Clone, Copy)]
struct Stream {
    location: u32,
    format: Format,
    slot: u32,
    stride: u32,
    /// How many bytes the slot has, or 0 for all.
    size: u64,
    /// `None` for vertex data.
    step_rate: Option<u32>,
    first_instance: u32,
}

const COUNTED: Stream = Stream {
    location: INTEGERS,
    format: Format::R16_SINT,
    slot: 1,
    stride: 4,
    size: 0,
    step_rate: None,
    first_instance: 0,
};

const fn stepping(rate: u32, first_instance: u32) -> Stream {
    Stream { step_rate: Some(rate), first_instance, ..COUNTED }
}

/// Draws streams to one row of the target each.
struct Rows<'a> {
    scene: Scene<'a>,
    /// The first pixel of each row's points.
    starts: Vec<usize>,
}

impl<'a> Rows<'a> {
    fn new(gpu: &'a Gpu) -> Result<Self> {
        let mut scene = gpu.scene(Attachments::new(RGBA32F, None));
        scene.topology(Topology::POINTLIST).context.set_program(Some(&gpu.program(Shaders::FETCH)))?;
        Ok(Self { scene, starts: Vec::new() })
    }

    /// No bytes leave the slot empty.
    fn draw(&mut self, stream: Stream, bytes: &[u8]) -> Result<()> {
        let Stream { location, format, slot: binding, stride, size, step_rate, first_instance } = stream;
        let (gpu, row) = (self.scene.gpu, self.starts.len());
        let input_rate = if step_rate.is_some() { vk::VertexInputRate::INSTANCE } else { vk::VertexInputRate::VERTEX };
        let bindings = [vk::VertexInputBindingDescription { binding, stride, input_rate }];
        let attributes = [vk::VertexInputAttributeDescription { location, binding, format, offset: 0 }];
        let divisor = step_rate.map(|divisor| vk::VertexInputBindingDivisorDescriptionKHR { binding, divisor });
        let mut layout = InputLayoutDesc::new(&bindings, &attributes);
        layout.divisors = divisor.as_slice();

        let offset = row * 256;
        self.scene.vertices.write(offset, bytes);
        let buffer = if bytes.is_empty() { vk::Buffer::null() } else { self.scene.vertices.handle };
        self.scene.viewport(Viewport { top_left_y: row as f32, ..Viewport::sized(SIDE as f32, 1.0) });
        let context = &mut self.scene.context;
        context.set_input_layout(Some(&gpu.create_input_layout(&layout)?))?;
        let (vertices, instances) = if step_rate.is_some() { (1, POINTS) } else { (POINTS, 1) };
        let mut bound = VertexBuffer::new(buffer, offset as u64, stride);
        bound.size = size;
        // SAFETY: the `VkBuffer` holds every element that is read, and the command buffer is recording inside the pass.
        unsafe {
            context.set_vertex_buffers(binding, &[bound])?;
            context.prepare_instanced_draw(first_instance)?;
            gpu.vk.cmd_draw(self.scene.commands, vertices, instances, 0, first_instance);
        }
        self.starts.push(row * SIDE + first_instance as usize);
        Ok(())
    }

    /// Compares the points of all rows, relative to their size if that is above 1.
    fn compare(mut self, expected: impl IntoIterator<Item = [f32; 4]>) -> Drawn {
        let picture = self.scene.finish();
        let actual = self.starts.iter().flat_map(|&start| &picture.colors[0][start..][..POINTS as usize]);
        let pairs = expected.into_iter().flatten().zip(actual.flatten()).map(|(expected, &actual)| {
            let scale = f64::from(expected.abs().max(1.0));
            (f64::from(expected) / scale, f64::from(actual) / scale)
        });
        Ok(Comparison::of_numbers(pairs, "of the value", 1e-6))
    }
}

/// Draws from 10, 20, 30, 40 and 50.
fn counted(gpu: &Gpu, stream: Stream, expected: [u8; 4]) -> Drawn {
    let mut bytes = [0; 64];
    for (index, value) in [10, 20, 30, 40, 50].into_iter().enumerate().rev() {
        bytes[index * stream.stride as usize] = value;
    }
    let mut rows = Rows::new(gpu)?;
    rows.draw(stream, &bytes)?;
    rows.compare(expected.map(|red| [red.into(), 0.0, 0.0, 1.0]))
}

fn short_stride(gpu: &Gpu) -> Drawn {
    let mut rows = Rows::new(gpu)?;
    rows.draw(Stream { format: Format::R32G32_SINT, ..COUNTED }, bytemuck::cast_slice(&[1, 2, 3, 4, 5]))?;
    rows.compare([1.0, 2.0, 3.0, 4.0].map(|red| [red, red + 1.0, 0.0, 1.0]))
}

/// Past the end the format's own channels are 0, and the others keep their defaults.
fn short_buffer(gpu: &Gpu) -> Drawn {
    const FIRST_PAST_THE_END: usize = 2 * 4;
    needs(gpu.has(VulkanFeatures::ROBUST_BUFFER_ACCESS), "robustBufferAccess")?;
    let mut rows = Rows::new(gpu)?;
    let stream = Stream { location: FLOATS, format: Format::R32_SFLOAT, size: 8, ..COUNTED };
    rows.draw(stream, bytemuck::cast_slice(&[7_f32; 4]))?;
    let seen = rows.compare([7.0, 7.0, 0.0, 0.0].map(|red| [red, 0.0, 0.0, 1.0]))?;
    Ok(seen.or_where("0 or a value of the same VkBuffer", |index, _, [actual, ..]| {
        index >= FIRST_PAST_THE_END && [0.0, 7.0].contains(&actual)
    }))
}

fn emptied_slot(gpu: &Gpu) -> Drawn {
    let (mut rows, stream) = (Rows::new(gpu)?, Stream { location: FLOATS, format: Format::R32_SFLOAT, ..COUNTED });
    rows.draw(stream, bytemuck::cast_slice(&[7_f32; 4]))?;
    rows.draw(stream, &[])?;
    rows.draw(stream, bytemuck::cast_slice(&[9_f32; 4]))?;
    rows.compare([[7.0, 0.0, 0.0, 1.0], [0.0; 4], [9.0, 0.0, 0.0, 1.0]].into_iter().flat_map(|point| [point; 4]))
}

fn floats_as_integers(gpu: &Gpu) -> Drawn {
    let mut rows = Rows::new(gpu)?;
    let stream = Stream { format: Format::R32G32B32_SFLOAT, stride: 12, ..COUNTED };
    rows.draw(stream, bytemuck::cast_slice(&[[1, -2, 3]; 4]))?;
    rows.compare([[1.0, -2.0, 3.0, 1_f32.to_bits() as f32]; 4])
}

fn every_format(gpu: &Gpu) -> Drawn {
    const STRIDE: usize = 16;
    // Each channel is negative in some element, and no float is infinite, denormal or not a number.
    let words =
        [0x3a55_b5a6_u32, 0xb1c3_4e39, 0x8a14_a951, 0x5b13_2c80].map(|word| [0, 1, 2, 3].map(|n| word + (n << 17)));
    let bytes: &[u8] = bytemuck::cast_slice(&words);
    let (mut rows, mut expected) = (Rows::new(gpu)?, Vec::new());
    for format in formats() {
        let element = Element::of(format);
        let location = if element.is_integer() { INTEGERS } else { FLOATS };
        let number = |bits| if element.is_integer() { bits as i32 as f32 } else { f32::from_bits(bits) };
        rows.draw(Stream { location, format, stride: STRIDE as u32, ..COUNTED }, bytes)?;
        expected.extend(bytes.chunks(STRIDE).map(|vertex| element.read(vertex).map(number)));
    }
    rows.compare(expected)
}

fn unmatched_inputs(gpu: &Gpu) -> Drawn {
    const COLOR: [f32; 4] = [0.2, 0.4, 0.6, 0.8];
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.try_draw(Shaders::UNMATCHED, &pixel_quad(0, COLOR))?;
    Ok(Comparison::of_colors(&[COLOR], &scene.finish().colors[0], 0.5))
}

fn floats_to_integers(gpu: &Gpu) -> Drawn {
    const COLOR: [f32; 4] = [1.5, -2.0, 0.25, 1e9];
    let mut scene = gpu.scene(Attachments::new(RGBA32_UINT, None));
    scene.try_draw(Shaders::COLOR, &pixel_quad(0, COLOR))?;
    let bits = |color: [f32; 4]| color.map(|channel| f64::from(channel.to_bits()));
    Ok(Comparison::of_numbers(bits(COLOR).into_iter().zip(bits(scene.finish().colors[0][0])), "integers", 0.0))
}
