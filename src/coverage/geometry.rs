//! The geometry shader: `box.geom`, with the inputs of the host's fragment shader passed through.

use ash::vk::ShaderStageFlags;
use rspirv::spirv::{BuiltIn, Capability, Decoration, Op, StorageClass};

use super::Emulation;
use super::varyings::{Interface, MAX_DISTANCES, POLYGON_LOCATIONS};
use crate::caps::Capabilities;
use crate::error::Result;
use crate::spirv::{Direction, Id, Instruction, Linker, Module, Shader, Varying};

const TEMPLATE: &[u8] = include_bytes!("../../shaders/coverage/box.geom.spv");

/// The template's names for the floats of `EmulationPushConstants`.
const PUSH_CONSTANTS: [&str; 9] = [
    "viewport_x",
    "viewport_y",
    "viewport_width",
    "viewport_height",
    "min_depth",
    "max_depth",
    "depth_bias",
    "slope_bias",
    "bias_clamp",
];

/// Moves the emulation's own varyings, in either of its shaders, past the host's.
pub(super) fn place_added_varyings(template: &mut Shader, interface: &Interface) -> Result<()> {
    let (module, first) = (&mut template.module, interface.size.locations);
    module.relocate("polygon", Decoration::Location, first)?;
    module.relocate("window_position", Decoration::Location, first + POLYGON_LOCATIONS)?;
    module.relocate("distances", Decoration::Location, first + POLYGON_LOCATIONS + 1)?;
    module.set_constant("clip_count", interface.distances[0])?;
    if !interface.has_distances() {
        template.make_private(template.module.named("distances")?)?;
    }
    Ok(())
}

pub(super) fn generate(
    host: &Module,
    interface: &Interface,
    emulation: &Emulation,
    caps: &Capabilities,
) -> Result<Shader> {
    let mut shader = Shader::template(ShaderStageFlags::GEOMETRY, TEMPLATE)?;
    place_added_varyings(&mut shader, interface)?;
    if !interface.size.primitive_id {
        for built_in in
            [Direction::Input, Direction::Output].into_iter().flat_map(|way| shader.built_ins(way)).collect::<Vec<_>>()
        {
            shader.make_private(built_in.variable)?;
        }
    }
    let module = &mut shader.module;
    if let Some(constants) = emulation.constants {
        for (name, value) in PUSH_CONSTANTS.into_iter().zip(constants) {
            module.set_constant(name, value.get().to_bits())?;
        }
    } else {
        load_push_constants(module, emulation.push_offset)?;
    }
    for (name, bits) in [
        ("float_depth", emulation.float_depth.into()),
        ("depth_clip", emulation.depth_clip.into()),
        ("max_width", caps.limits.max_viewport_dimensions[0]),
        ("max_height", caps.limits.max_viewport_dimensions[1]),
        ("cull_count", interface.distances[1]),
    ] {
        module.set_constant(name, bits)?;
    }
    for name in ["clip_position", "corner_position"] {
        module.relocate(name, Decoration::BuiltIn, BuiltIn::Position as u32)?;
    }
    load_distances(module, interface.distances)?;

    let mut code = Vec::new();
    let mut load_weights = |name| -> Result<[Id; 3]> {
        let weights = module.emit_load(&mut code, module.named(name)?)?;
        Ok([0, 1, 2].map(|index| module.emit_component(&mut code, weights, index)))
    };
    let (perspective, linear) = (load_weights("perspective_weights")?, load_weights("linear_weights")?);
    let linker = Linker::new(host, &[Decoration::Location, Decoration::Component, Decoration::Block]);
    let mut writer = Writer { module, linker, code, perspective, linear };
    for (id, varying) in &interface.varyings {
        writer.pass_through(*id, varying)?;
    }
    let Writer { module, code, .. } = writer;
    module.prepend_to_function(module.named("emit_varyings")?, code)?;
    Ok(shader)
}

/// Has the viewport and the bias loaded from push constants, from this offset on.
fn load_push_constants(module: &mut Module, offset: u32) -> Result<()> {
    let (float, mut code) = (module.float_type(), Vec::new());
    let block = module.add_global(Op::TypeStruct, None, &[float; PUSH_CONSTANTS.len()]);
    module.annotations.push(Instruction::plain(Op::Decorate, &[block, Decoration::Block as u32]));
    let pushed = module.add_variable(StorageClass::PushConstant, block);
    for (member, name) in (0..).zip(PUSH_CONSTANTS) {
        let place = offset + member * size_of::<f32>() as u32;
        module
            .annotations
            .push(Instruction::plain(Op::MemberDecorate, &[block, member, Decoration::Offset as u32, place]));
        let from = module.emit_access(&mut code, StorageClass::PushConstant, float, pushed, &[member]);
        let value = module.emit(&mut code, Op::Load, float, &[from]);
        code.push(Instruction::plain(Op::Store, &[module.named(name)?, value]));
    }
    module.prepend_to_function(module.named("main")?, code)
}

/// Copies each vertex's clip distances, and behind them its cull distances, to `vertex_distances`.
fn load_distances(module: &mut Module, [clips, culls]: [u32; 2]) -> Result<()> {
    let (float, all, mut code) = (module.float_type(), module.named("vertex_distances")?, Vec::new());
    for (first, count, kind, capability) in [
        (0, clips, BuiltIn::ClipDistance, Capability::ClipDistance),
        (clips, culls, BuiltIn::CullDistance, Capability::CullDistance),
    ] {
        if count == 0 {
            continue;
        }
        module.require(capability);
        let array = module.array_type(float, count);
        let per_vertex = module.array_type(array, 3);
        let input = module.add_variable(StorageClass::Input, per_vertex);
        module.decorate(input, Decoration::BuiltIn, kind as u32);
        for (vertex, index) in (0..3).flat_map(|vertex| (0..count).map(move |index| (vertex, index))) {
            let place = vertex * MAX_DISTANCES + first + index;
            let from = module.emit_access(&mut code, StorageClass::Input, float, input, &[vertex, index]);
            let to = module.emit_access(&mut code, StorageClass::Private, float, all, &[place / 4, place % 4]);
            let value = module.emit(&mut code, Op::Load, float, &[from]);
            code.push(Instruction::plain(Op::Store, &[to, value]));
        }
    }
    module.prepend_to_function(module.named("load_distances")?, code)
}

struct Writer<'a> {
    module: &'a mut Module,
    linker: Linker<'a>,
    code: Vec<Instruction>,
    perspective: [Id; 3],
    linear: [Id; 3],
}

impl Writer<'_> {
    fn pass_through(&mut self, host_variable: Id, varying: &Varying) -> Result<()> {
        let module = &mut *self.module;
        let value_type = self.linker.import(module, varying.type_id)?;
        let per_vertex = module.array_type(value_type, 3);
        let [input, output] =
            [(StorageClass::Input, per_vertex), (StorageClass::Output, value_type)].map(|(class, pointee)| {
                let variable = module.add_variable(class, pointee);
                self.linker.copy_decorations(module, host_variable, variable);
                variable
            });
        let inputs = [0, 1, 2]
            .map(|vertex| module.emit_access(&mut self.code, StorageClass::Input, value_type, input, &[vertex]));
        self.write(varying, inputs, output)
    }

    fn write(&mut self, varying: &Varying, inputs: [Id; 3], output: Id) -> Result<()> {
        for (index, part) in (0..).zip(&varying.parts) {
            let part_type = self.linker.import(self.module, part.type_id)?;
            let mut access = |class, base| self.module.emit_access(&mut self.code, class, part_type, base, &[index]);
            let (inputs, output) =
                (inputs.map(|input| access(StorageClass::Input, input)), access(StorageClass::Output, output));
            self.write(part, inputs, output)?;
        }
        if !varying.parts.is_empty() {
            return Ok(());
        }
        let value_type = self.linker.import(self.module, varying.type_id)?;
        let (module, code) = (&mut *self.module, &mut self.code);
        // Without VK_EXT_provoking_vertex the driver may rotate the vertices: see `forced_samples_flat_inputs`.
        let first = module.emit(code, Op::Load, value_type, &[inputs[0]]);
        let mut value = first;
        if !varying.flat {
            let weights = if varying.perspective { self.perspective } else { self.linear };
            value = module.emit_scaled(code, value_type, first, weights[0]);
            for vertex in 1..3 {
                let other = module.emit(code, Op::Load, value_type, &[inputs[vertex]]);
                let difference = module.emit(code, Op::FSub, value_type, &[other, first]);
                let term = module.emit_scaled(code, value_type, difference, weights[vertex]);
                value = module.emit(code, Op::FAdd, value_type, &[value, term]);
            }
        }
        code.push(Instruction::plain(Op::Store, &[output, value]));
        Ok(())
    }
}
