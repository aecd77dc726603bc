//! Random calls and shaders, against a model that is only an array for each kind of slot.

use d3dstate::d3d::{Topology, Viewport};
use d3dstate::{ConstantBuffer, PipelineBase, RegisterKind, RegisterRange, Shader, ShaderDesc};
use fastrand::Rng;

use super::*;

const STAGES: [ShaderStageFlags; 2] = [VS, PS];
const SLOTS: usize = 3;
const DRAWS: usize = 1500;

/// One stage's slots, as the numbers that a shader reads.
#[derive(Clone, Copy, Default)]
struct Model {
    constants: [f32; SLOTS],
    texels: [Option<f32>; SLOTS],
    /// `None` clamps.
    borders: [Option<f32>; SLOTS],
    /// The bound shader's `b`, `t` and `s` register, unless it has none.
    registers: Option<[usize; 3]>,
}

impl Model {
    fn sum(&self) -> f32 {
        let Some([b, t, s]) = self.registers else { return 0.0 };
        self.constants[b] + self.texels[t].map_or(0.0, |texel| self.borders[s].unwrap_or(texel))
    }
}

/// The same code serves for any registers, as the host names its bindings.
fn shader(gpu: &Gpu, name: &str, registers: Option<[usize; 3]>) -> Shader {
    let kinds = [(RegisterKind::ConstantBuffer, 13), (RegisterKind::ShaderResource, 227), (RegisterKind::Sampler, 315)];
    let range =
        |((kind, binding), register)| RegisterRange::new(kind, register as u32..register as u32 + 1, 0, binding);
    let ranges: Vec<_> = kinds.into_iter().zip(registers.into_iter().flatten()).map(range).collect();
    let code = spirv(name);
    // SAFETY: the shader is valid.
    unsafe { gpu.create_shader(&ShaderDesc::with_registers(stage_of(name), &code, &ranges), &PipelineBase::default()) }
        .unwrap()
}

#[test]
fn every_draw_reads_what_its_slots_hold() {
    let (gpu, rng) = (Gpu::new(), &mut Rng::with_seed(27));
    let mut scene = float_scene(&gpu);
    let shaders =
        [["slots.vert", "slots.vert", "plain.vert"], ["slots.frag", "slots.frag", "color.frag"]].map(|names| {
            let registers = [Some([0, 1, 2]), Some([0, 2, 0]), None];
            [0, 1, 2].map(|index| (shader(&gpu, names[index], registers[index]), registers[index]))
        });
    let integers = gpu.resource_view(&gpu.texture(Format::R32_UINT, &[vec![9_u32]]));
    let views = [(number(&gpu, 2.0), Some(2.0)), (number(&gpu, 4.0), Some(4.0)), (integers, None), Default::default()];
    let buffers = [8.0, 16.0, 32.0].map(|value| (gpu.constants(&[[value; 4]]), value));
    let buffers = [&buffers[..], &[(ConstantBuffer::default(), 0.0)]].concat();
    let samplers = [(Some(bordered(&gpu, WHITE)), Some(1.0)), (None, None)];

    let (layout, mut models, mut expected) = (gpu.input_layout(), [Model::default(); 2], Vec::new());
    let (mut in_flight, mut is_cleared) = (None, true);
    while expected.len() < DRAWS {
        if std::mem::take(&mut is_cleared) {
            scene.context.set_input_layout(Some(&layout)).unwrap();
            scene.topology(Topology::TRIANGLELIST).viewport(Viewport::sized(SIDE as f32, SIDE as f32));
            for ((stage, model), [(shader, registers), ..]) in STAGES.into_iter().zip(&mut models).zip(&shaders) {
                scene.context.set_shader(stage, Some(shader)).unwrap();
                *model = Model { registers: *registers, ..Model::default() };
            }
        }
        let (index, first) = (rng.usize(..STAGES.len()), rng.usize(..SLOTS));
        let (stage, model, slots) = (STAGES[index], &mut models[index], first..rng.usize(first..=SLOTS));
        match rng.u8(..100) {
            0..20 => {
                let chosen: Vec<_> = slots.clone().map(|_| views[rng.usize(..views.len())]).collect();
                slots.zip(&chosen).for_each(|(slot, view)| model.texels[slot] = view.1);
                scene.views(stage, first as u32, &Vec::from_iter(chosen.iter().map(|view| view.0)));
            }
            20..32 => {
                let chosen: Vec<_> = slots.clone().map(|_| &samplers[rng.usize(..samplers.len())]).collect();
                slots.zip(&chosen).for_each(|(slot, sampler)| model.borders[slot] = sampler.1);
                let states = Vec::from_iter(chosen.iter().map(|sampler| sampler.0.as_ref()));
                scene.context.set_samplers(stage, first as u32, &states).unwrap();
            }
            32..47 => {
                let buffer;
                (buffer, model.constants[first]) = buffers[rng.usize(..buffers.len())];
                scene.constants(stage, first as u32, buffer);
            }
            47..60 => {
                let (shader, registers) = &shaders[index][rng.usize(..shaders[index].len())];
                scene.context.set_shader(stage, Some(shader)).unwrap();
                model.registers = *registers;
            }
            60 => scene.context.invalidate(),
            61 if rng.bool() => {
                scene.context.clear_state();
                is_cleared = true;
            }
            62 if rng.u8(..4) == 0 => {
                if let Some((submission, fence)) = in_flight.replace((scene.submission, scene.submit())) {
                    gpu.wait(fence);
                    // SAFETY: the fence has signalled, and submissions retire in order.
                    unsafe { gpu.complete_submission(submission) };
                }
                scene.begin();
            }
            63..66 => {
                scene.topology(Topology::UNDEFINED).prepare().unwrap_err();
                scene.topology(Topology::TRIANGLELIST);
            }
            _ => {
                scene.draw_pixel(expected.len(), OUTSIDE).unwrap();
                // Only `slots.frag` moves the value's `w` to red.
                let channel = if models[1].registers.is_some() { 0 } else { 3 };
                expected.push((channel, OUTSIDE[3] + models[0].sum() + models[1].sum()));
            }
        }
    }
    let picture = scene.finish();
    for (draw, (&(channel, sum), color)) in expected.iter().zip(&picture.colors[0]).enumerate() {
        assert_eq!(color[channel], sum, "draw {draw}");
    }
}
