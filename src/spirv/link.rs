//! Copying types, variables and functions from one module into another.

use foldhash::HashMap;
use rspirv::spirv::{Decoration, Op};

use super::instruction::{Id, Instruction, damaged};
use super::module::MAX_DEPTH;
use super::module::Module;
use crate::error::Result;

pub(crate) struct Linker<'a> {
    source: &'a Module,
    /// The decorations that are copied along.
    decorations: &'a [Decoration],
    copies: HashMap<Id, Id>,
}

impl<'a> Linker<'a> {
    pub(crate) fn new(source: &'a Module, decorations: &'a [Decoration]) -> Self {
        Self { source, decorations, copies: HashMap::default() }
    }

    /// The ID in `into` of a source ID. A global is copied with all that it depends on, and a variable is listed.
    pub(crate) fn import(&mut self, into: &mut Module, id: Id) -> Result<Id> {
        self.import_at(into, id, 0)
    }

    fn import_at(&mut self, into: &mut Module, id: Id, depth: usize) -> Result<Id> {
        if let Some(&copy) = self.copies.get(&id) {
            return Ok(copy);
        }
        if depth > MAX_DEPTH {
            return Err(damaged("a type contains itself"));
        }
        let copy = match self.source.global(id) {
            Err(_) => into.new_id(),
            Ok(global) => {
                let Instruction { op, result_type, operands, .. } = self.rewrite(into, global, depth + 1)?;
                match op {
                    // These may be declared twice, and differ by their decorations.
                    Op::TypeStruct | Op::TypeArray | Op::Variable => into.add_global(op, result_type, &operands),
                    _ => into.declare(op, result_type, &operands),
                }
            }
        };
        if let Some(class) = self.source.class_of(id) {
            into.list(copy, class);
        }
        self.copies.insert(id, copy);
        self.copy_decorations(into, id, copy);
        Ok(copy)
    }

    pub(crate) fn copy_decorations(&self, into: &mut Module, from: Id, to: Id) {
        for annotation in self.source.annotations.within(from) {
            let kind = match (annotation.op, &annotation.operands[..]) {
                (Op::Decorate, &[_, kind, ..]) | (Op::MemberDecorate, &[_, _, kind, ..]) => kind,
                _ => continue,
            };
            if self.decorations.iter().any(|&wanted| wanted as u32 == kind) {
                let mut copy = annotation.clone();
                copy.operands[0] = to;
                into.annotations.push(copy);
            }
        }
    }

    /// An instruction with its type and operands in the IDs of `into`.
    fn rewrite(&mut self, into: &mut Module, instruction: &Instruction, depth: usize) -> Result<Instruction> {
        let mut copy = instruction.clone();
        copy.result_type = instruction.result_type.map(|id| self.import_at(into, id, depth)).transpose()?;
        for position in instruction.id_positions() {
            copy.operands[position] = self.import_at(into, instruction.operands[position], depth)?;
        }
        Ok(copy)
    }

    /// Copies every function of one of our own shaders, and the capabilities and extensions that they need.
    pub(crate) fn import_code(&mut self, into: &mut Module) -> Result<()> {
        let source = self.source;
        for (from, to) in [(&source.capabilities, &mut into.capabilities), (&source.extensions, &mut into.extensions)] {
            let missing: Vec<_> = from.iter().filter(|new| !to.contains(new)).cloned().collect();
            to.extend(missing);
        }
        self.copies.extend(source.instruction_sets("GLSL").map(|set| (set, into.glsl())));
        for instruction in &source.code {
            let mut copy = self.rewrite(into, instruction, 0)?;
            copy.result_id = instruction.result_id.map(|id| self.import(into, id)).transpose()?;
            into.code.push(copy);
        }
        Ok(())
    }
}
