//! Small edits to a shader. They leave the host's code as it is, and add code before and after it.

mod bindings;
mod clip_distances;
mod decode;
mod depth;
mod inputs;
mod outputs;
mod vertex;

pub(crate) use outputs::OutputMoves;

use foldhash::HashSet;
use rspirv::spirv::{FunctionControl, Op, StorageClass};

use super::instruction::{Id, Instruction};
use super::shader::Shader;
use super::usage::{Usage, derives_pointer};
use crate::error::Result;

impl Shader {
    /// Has the code use a new private variable in place of an input or output whose uses are all followed.
    fn shadow(&mut self, variable: Id) -> Result<Id> {
        let module = &mut self.module;
        let mut operands = module.global(variable)?.operands.clone();
        // The initialiser, if there is one, comes along.
        operands.splice(..1, [StorageClass::Private as u32]);
        let pointer = module.pointer_type(StorageClass::Private, module.type_of_variable(variable)?);
        let private = module.add_global(Op::Variable, Some(pointer), &operands);
        module.list(private, StorageClass::Private);

        let mut derived: HashSet<Id> = [variable].into_iter().collect();
        for at in 0..module.code.len() {
            let Instruction { op, result_type, result_id, ref operands, .. } = module.code[at];
            if derives_pointer(op) && operands.first().is_some_and(|base| derived.contains(base)) {
                derived.extend(result_id);
                module.code[at].result_type =
                    Some(module.pointer_type(StorageClass::Private, module.pointee(result_type)?));
            }
            let instruction = &mut module.code[at];
            if instruction.operands.contains(&variable) {
                for position in instruction.id_positions() {
                    if instruction.operands[position] == variable {
                        instruction.operands[position] = private;
                    }
                }
            }
        }
        Ok(private)
    }

    /// Turns an input or output whose uses are all followed into a private variable, and returns that.
    pub(crate) fn make_private(&mut self, variable: Id) -> Result<Id> {
        let private = self.shadow(variable)?;
        let module = &mut self.module;
        module.unlist(variable);
        // Debug information may still name it. Outside the interface it does no harm.
        let may_name_it =
            |global: &Instruction| matches!(global.op, Op::ExtInst | Op::Nop) && global.operands.contains(&variable);
        if !module.globals.iter().any(may_name_it) {
            module.remove_global(variable)?;
            module.annotations.retain(variable, |_| false);
            module.debug.retain(|old| old.op != Op::Name || !old.operands.starts_with(&[variable]));
        }
        Ok(private)
    }

    /// Makes a new entry point that runs `before`, the old one, and `after`.
    fn wrap(&mut self, before: Vec<Instruction>, after: Vec<Instruction>) {
        let (module, old) = (&mut self.module, self.function);
        let void = module.void_type();
        let signature = module.declare(Op::TypeFunction, None, &[void]);
        let mut code = Vec::new();
        let new = module.emit(&mut code, Op::Function, void, &[FunctionControl::NONE.bits(), signature]);
        code.push(Instruction::new(Op::Label, None, Some(module.new_id()), &[]));
        code.extend(before);
        module.emit(&mut code, Op::FunctionCall, void, &[old]);
        code.extend(after);
        code.extend([Op::Return, Op::FunctionEnd].map(|op| Instruction::plain(op, &[])));
        module.code.extend(code);
        module.entry_points.iter_mut().for_each(|entry| entry.operands[1] = new);
        // The name moves with the modes. SPIRV-Cross would give Metal two functions of one name otherwise.
        let names = module.debug.iter_mut().filter(|found| found.op == Op::Name);
        for instruction in module.modes.iter_mut().chain(names).filter(|found| found.operands.starts_with(&[old])) {
            instruction.operands[0] = new;
        }
        (self.function, self.usage) = (new, Usage::of(module, new));
    }
}
