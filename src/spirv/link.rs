//! Copying types, variables and functions from one module into another.

use std::collections::HashMap;

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{Decoration, Op};

use super::module::{Id, Module, Operands, damaged};
use crate::error::Result;

/// Deeper than any interface that fits a device, so only a cycle reaches it.
pub(crate) const MAX_DEPTH: u32 = 32;

pub(crate) struct Linker<'a> {
    source: &'a Module,
    /// The decorations that are copied along.
    decorations: &'a [Decoration],
    copies: HashMap<Id, Id>,
    /// The global variables that have been added.
    pub variables: Vec<Id>,
}

impl<'a> Linker<'a> {
    pub(crate) fn new(source: &'a Module, decorations: &'a [Decoration]) -> Self {
        Self { source, decorations, copies: HashMap::new(), variables: Vec::new() }
    }

    /// The ID in `into` of a source ID. A global is copied with all that it depends on.
    pub(crate) fn import(&mut self, into: &mut Module, id: Id) -> Result<Id> {
        self.import_at(into, id, 0)
    }

    fn import_at(&mut self, into: &mut Module, id: Id, depth: u32) -> Result<Id> {
        if let Some(&copy) = self.copies.get(&id) {
            return Ok(copy);
        }
        if depth > MAX_DEPTH {
            return Err(damaged("a type contains itself"));
        }
        let copy = match self.source.global(id) {
            Err(_) => into.new_id(),
            Ok(global) => {
                let Instruction { result_type, operands, .. } = self.rewrite(into, global, depth + 1)?;
                match global.op() {
                    // These may be declared twice, and differ by their decorations.
                    op @ (Op::TypeStruct | Op::TypeArray | Op::Variable) => into.add_global(op, result_type, operands),
                    op => into.declare(op, result_type, operands),
                }
            }
        };
        if self.source.global(id).is_ok_and(|global| global.op() == Op::Variable) {
            self.variables.push(copy);
        }
        self.copies.insert(id, copy);
        self.copy_decorations(into, id, copy);
        Ok(copy)
    }

    pub(crate) fn copy_decorations(&self, into: &mut Module, from: Id, to: Id) {
        for annotation in &self.source.annotations {
            let wanted =
                |operand: &Operand| matches!(operand, Operand::Decoration(kind) if self.decorations.contains(kind));
            if annotation.operands.first() == Some(&Operand::IdRef(from)) && annotation.operands.iter().any(wanted) {
                let mut copy = annotation.clone();
                copy.operands[0] = Operand::IdRef(to);
                into.annotations.push(copy);
            }
        }
    }

    /// An instruction with its type and operands in the IDs of `into`.
    fn rewrite(&mut self, into: &mut Module, instruction: &Instruction, depth: u32) -> Result<Instruction> {
        let mut copy = instruction.clone();
        for id in copy.result_type.iter_mut().chain(copy.operands.iter_mut().filter_map(Operand::id_ref_any_mut)) {
            *id = self.import_at(into, *id, depth)?;
        }
        Ok(copy)
    }

    /// Copies every function, and the capabilities, extensions and instruction sets that they need.
    pub(crate) fn import_code(&mut self, into: &mut Module) -> Result<()> {
        let source = self.source;
        for (from, to) in [(&source.capabilities, &mut into.capabilities), (&source.extensions, &mut into.extensions)] {
            let missing: Vec<_> =
                from.iter().filter(|new| to.iter().all(|old| old.operands != new.operands)).cloned().collect();
            to.extend(missing);
        }
        for set in &source.imports {
            let present = into.imports.iter().find(|old| old.operands == set.operands).and_then(|old| old.result_id);
            let id = present.unwrap_or_else(|| {
                let id = into.new_id();
                into.imports.push(Instruction::new(Op::ExtInstImport, None, Some(id), set.operands.clone()));
                id
            });
            self.copies.extend(set.result_id.map(|old| (old, id)));
        }
        for instruction in &source.code {
            let mut copy = self.rewrite(into, instruction, 0)?;
            copy.result_id = instruction.result_id.map(|id| self.import(into, id)).transpose()?;
            into.code.push(copy);
        }
        Ok(())
    }
}
