//! The geometry shader: `box.geom`, with the inputs of the host's fragment shader passed through.

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{BuiltIn, Decoration, Op, StorageClass};

use super::varyings::{Interface, POLYGON_LOCATIONS, Varying};
use crate::error::Result;
use crate::spirv::link::Linker;
use crate::spirv::module::{Id, Module, ids};
use crate::translate::PipelineKey;

const TEMPLATE: &[u8] = include_bytes!("../../shaders/coverage/box.geom.spv");

/// Moves the emulation's own varyings, in either of its shaders, past the host's.
pub(super) fn place_added_varyings(template: &mut Module, interface: &Interface) -> Result<()> {
    let first = interface.free_location;
    template.relocate("polygon", Decoration::Location, Operand::LiteralBit32(first))?;
    template.relocate("window_position", Decoration::Location, Operand::LiteralBit32(first + POLYGON_LOCATIONS))
}

pub(super) fn generate(host: &Module, interface: &Interface, key: &PipelineKey) -> Result<Module> {
    let mut module = Module::template(TEMPLATE)?;
    let names = ["viewport_x", "viewport_y", "viewport_width", "viewport_height", "min_depth", "max_depth"];
    for (name, bits) in names.into_iter().zip(key.0.emulated_viewport) {
        module.set_constant(name, bits)?;
    }
    module.set_constant("depth_clip", key.0.shape.emulated_depth_clip.into())?;
    for name in ["clip_position", "corner_position"] {
        module.relocate(name, Decoration::BuiltIn, BuiltIn::Position.into())?;
    }
    place_added_varyings(&mut module, interface)?;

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
    let Writer { mut module, code, .. } = writer;
    module.prepend_to_function(module.named("emit_varyings")?, code)?;
    Ok(module)
}

struct Writer<'a> {
    module: Module,
    linker: Linker<'a>,
    code: Vec<Instruction>,
    perspective: [Id; 3],
    linear: [Id; 3],
}

impl Writer<'_> {
    fn pass_through(&mut self, host_variable: Id, varying: &Varying) -> Result<()> {
        let module = &mut self.module;
        let value_type = self.linker.import(module, varying.type_id)?;
        let three = module.int(3);
        let per_vertex = module.add_global(Op::TypeArray, None, ids(&[value_type, three]));
        let [input, output] =
            [(StorageClass::Input, per_vertex), (StorageClass::Output, value_type)].map(|(class, pointee)| {
                let pointer = module.pointer_type(class, pointee);
                let variable = module.add_global(Op::Variable, Some(pointer), vec![class.into()]);
                self.linker.copy_decorations(module, host_variable, variable);
                module.entry_points.iter_mut().for_each(|entry| entry.operands.push(Operand::IdRef(variable)));
                variable
            });
        let inputs =
            [0, 1, 2].map(|vertex| module.emit_access(&mut self.code, StorageClass::Input, value_type, input, vertex));
        self.write(varying, inputs, output)
    }

    fn write(&mut self, varying: &Varying, inputs: [Id; 3], output: Id) -> Result<()> {
        for (index, part) in (0..).zip(&varying.parts) {
            let part_type = self.linker.import(&mut self.module, part.type_id)?;
            let mut access = |class, base| self.module.emit_access(&mut self.code, class, part_type, base, index);
            let (inputs, output) =
                (inputs.map(|input| access(StorageClass::Input, input)), access(StorageClass::Output, output));
            self.write(part, inputs, output)?;
        }
        if !varying.parts.is_empty() {
            return Ok(());
        }
        let value_type = self.linker.import(&mut self.module, varying.type_id)?;
        let (module, code) = (&mut self.module, &mut self.code);
        // The first vertex provokes, in Direct3D as in Vulkan.
        let first = module.emit(code, Op::Load, value_type, ids(&[inputs[0]]));
        let mut value = first;
        if !varying.flat {
            let weights = if varying.perspective { self.perspective } else { self.linear };
            value = module.emit_scaled(code, value_type, first, weights[0]);
            for vertex in 1..3 {
                let other = module.emit(code, Op::Load, value_type, ids(&[inputs[vertex]]));
                let difference = module.emit(code, Op::FSub, value_type, ids(&[other, first]));
                let term = module.emit_scaled(code, value_type, difference, weights[vertex]);
                value = module.emit(code, Op::FAdd, value_type, ids(&[value, term]));
            }
        }
        code.push(Instruction::new(Op::Store, None, None, ids(&[output, value])));
        Ok(())
    }
}
