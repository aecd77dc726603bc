//! Adding declarations and code to a module.

use rspirv::spirv::{Capability, Decoration, Op, StorageClass};

use super::instruction::{Id, Instruction, damaged};
use super::module::Module;
use crate::error::Result;
use crate::translate::Scalar;

const GLSL_STD_450: &str = "GLSL.std.450";

impl Module {
    pub(crate) fn new_id(&mut self) -> Id {
        self.bound += 1;
        self.bound - 1
    }

    pub(crate) fn add_global(&mut self, op: Op, result_type: Option<Id>, operands: &[u32]) -> Id {
        let id = self.new_id();
        self.push_global(Instruction::new(op, result_type, Some(id), operands));
        id
    }

    /// Finds or adds a type or constant. SPIR-V forbids declaring a scalar, vector or function type twice.
    pub(crate) fn declare(&mut self, op: Op, result_type: Option<Id>, operands: &[u32]) -> Id {
        let same =
            self.globals.iter().find(|old| old.op == op && old.result_type == result_type && old.operands == operands);
        same.and_then(|old| old.result_id).unwrap_or_else(|| self.add_global(op, result_type, operands))
    }

    pub(crate) fn void_type(&mut self) -> Id {
        self.declare(Op::TypeVoid, None, &[])
    }

    pub(crate) fn float_type(&mut self) -> Id {
        self.declare(Op::TypeFloat, None, &[32])
    }

    pub(crate) fn int_type(&mut self) -> Id {
        self.declare(Op::TypeInt, None, &[32, 1])
    }

    pub(crate) fn vec4_type(&mut self) -> Id {
        self.numeric_type(Scalar::Float, 4)
    }

    /// The type of a scalar or a vector of 32-bit numbers.
    pub(super) fn numeric_type(&mut self, scalar: Scalar, width: u32) -> Id {
        let component = match scalar {
            Scalar::Float => self.float_type(),
            Scalar::Sint => self.int_type(),
            Scalar::Uint => self.declare(Op::TypeInt, None, &[32, 0]),
        };
        if width == 1 { component } else { self.declare(Op::TypeVector, None, &[component, width]) }
    }

    pub(super) fn zero(&mut self, scalar: Scalar) -> Id {
        let scalar_type = self.numeric_type(scalar, 1);
        self.declare(Op::Constant, Some(scalar_type), &[0])
    }

    pub(crate) fn array_type(&mut self, element: Id, length: u32) -> Id {
        let length = self.int(length);
        self.add_global(Op::TypeArray, None, &[element, length])
    }

    pub(crate) fn pointer_type(&mut self, class: StorageClass, pointee: Id) -> Id {
        self.declare(Op::TypePointer, None, &[class as u32, pointee])
    }

    pub(crate) fn int(&mut self, value: u32) -> Id {
        let int = self.int_type();
        self.declare(Op::Constant, Some(int), &[value])
    }

    pub(crate) fn float(&mut self, value: f32) -> Id {
        let float = self.float_type();
        self.declare(Op::Constant, Some(float), &[value.to_bits()])
    }

    /// Adds a variable, and lists it in every entry point where SPIR-V asks for that.
    pub(crate) fn add_variable(&mut self, class: StorageClass, value_type: Id) -> Id {
        let pointer = self.pointer_type(class, value_type);
        let variable = self.add_global(Op::Variable, Some(pointer), &[class as u32]);
        self.list(variable, class);
        variable
    }

    pub(crate) fn list(&mut self, variable: Id, class: StorageClass) {
        if self.lists(class) {
            self.entry_points.iter_mut().for_each(|entry| entry.operands.push(variable));
        }
    }

    /// Takes a variable out of every entry point's interface.
    pub(crate) fn unlist(&mut self, variable: Id) {
        self.unlist_where(|listed| listed == variable);
    }

    pub(super) fn unlist_where(&mut self, goes: impl Fn(Id) -> bool) {
        for entry in &mut self.entry_points {
            let interface = entry.operands.split_off(entry.string(2).1);
            entry.operands.extend(interface.into_iter().filter(|&id| !goes(id)));
        }
    }

    pub(crate) fn decorate(&mut self, id: Id, decoration: Decoration, value: u32) {
        self.annotations.push(Instruction::plain(Op::Decorate, &[id, decoration as u32, value]));
    }

    pub(crate) fn require(&mut self, capability: Capability) {
        let declaration = Instruction::plain(Op::Capability, &[capability as u32]);
        if !self.capabilities.contains(&declaration) {
            self.capabilities.push(declaration);
        }
    }

    /// Finds or imports `GLSL.std.450`.
    pub(crate) fn glsl(&mut self) -> Id {
        let imported = self.instruction_sets(GLSL_STD_450).next();
        imported.unwrap_or_else(|| {
            let (id, words) = (self.new_id(), GLSL_STD_450.as_bytes().as_chunks().0);
            let name: Vec<u32> = words.iter().map(|&word| u32::from_le_bytes(word)).chain([0]).collect();
            self.imports.push(Instruction::new(Op::ExtInstImport, None, Some(id), &name));
            id
        })
    }

    /// Gives an interface variable of one of our own shaders another place.
    pub(crate) fn relocate(&mut self, name: &str, decoration: Decoration, value: u32) -> Result<()> {
        let id = self.named(name)?;
        self.annotations.retain(id, |old| old.operands.get(1) != Some(&(Decoration::Location as u32)));
        self.decorate(id, decoration, value);
        Ok(())
    }

    /// Gives a private scalar of one of our own shaders its value. Nothing stores to it, so drivers fold it.
    pub(crate) fn set_constant(&mut self, name: &str, bits: u32) -> Result<()> {
        let id = self.named(name)?;
        let value = self.declare(Op::Constant, Some(self.type_of_variable(id)?), &[bits]);
        // The variable moves behind its initialiser.
        let mut variable = self.remove_global(id)?;
        variable.operands.push(value);
        self.push_global(variable);
        Ok(())
    }

    pub(super) fn remove_global(&mut self, id: Id) -> Result<Instruction> {
        let at = self.global_positions.remove(&id).ok_or_else(|| damaged(format!("%{id} is not defined")))?;
        self.global_positions.values_mut().filter(|later| **later > at).for_each(|later| *later -= 1);
        Ok(self.globals.remove(at))
    }

    /// Appends an instruction with a result to `code`.
    pub(crate) fn emit(&mut self, code: &mut Vec<Instruction>, op: Op, result_type: Id, operands: &[u32]) -> Id {
        let id = self.new_id();
        code.push(Instruction::new(op, Some(result_type), Some(id), operands));
        id
    }

    /// Emits a pointer to a part of what `base` points to.
    pub(crate) fn emit_access(
        &mut self,
        code: &mut Vec<Instruction>,
        class: StorageClass,
        pointee: Id,
        base: Id,
        path: &[u32],
    ) -> Id {
        let mut operands = vec![base];
        operands.extend(path.iter().map(|&index| self.int(index)));
        let pointer = self.pointer_type(class, pointee);
        if path.is_empty() { base } else { self.emit(code, Op::AccessChain, pointer, &operands) }
    }

    /// Emits a number with the same bits and another type.
    pub(super) fn emit_bits_as(&mut self, code: &mut Vec<Instruction>, value: Id, from: Scalar, to: Scalar) -> Id {
        let result_type = self.numeric_type(to, 1);
        if from == to { value } else { self.emit(code, Op::Bitcast, result_type, &[value]) }
    }

    /// Emits a float scalar or vector times a float.
    pub(crate) fn emit_scaled(&mut self, code: &mut Vec<Instruction>, value_type: Id, value: Id, factor: Id) -> Id {
        let op = if value_type == self.float_type() { Op::FMul } else { Op::VectorTimesScalar };
        self.emit(code, op, value_type, &[value, factor])
    }

    /// Emits one component of a float vector.
    pub(crate) fn emit_component(&mut self, code: &mut Vec<Instruction>, vector: Id, index: u32) -> Id {
        let float = self.float_type();
        self.emit(code, Op::CompositeExtract, float, &[vector, index])
    }

    /// Emits the value of a global variable.
    pub(crate) fn emit_load(&mut self, code: &mut Vec<Instruction>, variable: Id) -> Result<Id> {
        let value_type = self.type_of_variable(variable)?;
        Ok(self.emit(code, Op::Load, value_type, &[variable]))
    }

    /// Inserts instructions at the start of a function, behind its variables.
    pub(crate) fn prepend_to_function(&mut self, function: Id, code: Vec<Instruction>) -> Result<()> {
        let start = self.code.iter().position(|instruction| instruction.result_id == Some(function));
        let body = self.code.iter().enumerate().skip(start.unwrap_or(usize::MAX));
        let first_block = body.take_while(|(_, found)| !rspirv::grammar::reflect::is_block_terminator(found.op));
        let is_head = |op| matches!(op, Op::Label | Op::Variable | Op::UntypedVariableKHR);
        let last = first_block.filter(|(_, found)| is_head(found.op)).last();
        let at = last.ok_or_else(|| damaged("the entry point has no body"))?.0 + 1;
        self.code.splice(at..at, code);
        Ok(())
    }
}
