//! A SPIR-V module in memory. No input makes it panic: whatever is missing or malformed is an error.

use std::collections::HashMap;

use rspirv::binary::{Assemble, Consumer, ParseAction};
use rspirv::dr::{Instruction, ModuleHeader, Operand};
use rspirv::spirv::{self, BuiltIn, Capability, Decoration, Op, StorageClass};

use super::Stage;
use crate::error::{Error, Result};

pub(crate) type Id = spirv::Word;

const HEADER_WORDS: usize = 5;
/// SPIR-V's universal limit on the ID bound.
const MAX_BOUND: u32 = 0x3f_ffff;

pub(crate) fn damaged(reason: impl Into<String>) -> Error {
    Error::InvalidShader(reason.into())
}

pub(crate) fn ids(ids: &[Id]) -> Vec<Operand> {
    ids.iter().copied().map(Operand::IdRef).collect()
}

/// Checked access to operands.
pub(crate) trait Operands {
    fn op(&self) -> Op;
    fn id(&self, index: usize) -> Result<Id>;
    fn literal(&self, index: usize) -> Result<u32>;
}

impl Operands for Instruction {
    fn op(&self) -> Op {
        self.class.opcode
    }

    fn id(&self, index: usize) -> Result<Id> {
        self.operands
            .get(index)
            .and_then(Operand::id_ref_any)
            .ok_or_else(|| damaged(format!("Op{:?} lacks an ID", self.op())))
    }

    fn literal(&self, index: usize) -> Result<u32> {
        match self.operands.get(index) {
            Some(&Operand::LiteralBit32(value)) => Ok(value),
            _ => Err(damaged(format!("Op{:?} lacks a 32-bit literal", self.op()))),
        }
    }
}

pub(crate) struct EntryPoint {
    pub function: Id,
    pub interface: Vec<Id>,
}

/// The sections of a module, in their order.
#[derive(Default)]
pub(crate) struct Module {
    version: u32,
    bound: u32,
    pub capabilities: Vec<Instruction>,
    pub extensions: Vec<Instruction>,
    pub imports: Vec<Instruction>,
    memory_model: Vec<Instruction>,
    pub entry_points: Vec<Instruction>,
    pub modes: Vec<Instruction>,
    debug: Vec<Instruction>,
    pub annotations: Vec<Instruction>,
    globals: Vec<Instruction>,
    pub code: Vec<Instruction>,
    global_positions: HashMap<Id, usize>,
}

/// Collects instructions as they come. rspirv's own loader refuses valid modules, such as those with debug info.
struct Flat(Vec<Instruction>);

impl Consumer for Flat {
    fn initialize(&mut self) -> ParseAction {
        ParseAction::Continue
    }

    fn finalize(&mut self) -> ParseAction {
        ParseAction::Continue
    }

    fn consume_header(&mut self, _: ModuleHeader) -> ParseAction {
        ParseAction::Continue
    }

    fn consume_instruction(&mut self, instruction: Instruction) -> ParseAction {
        self.0.push(instruction);
        ParseAction::Continue
    }
}

/// rspirv panics on an instruction that runs past the end, and on some `OpSpecConstantOp`s. So the lengths are
/// checked first, and those instructions go through it as `OpSpecConstantComposite`, whose operands are any words.
fn parse_instructions(words: &[u32]) -> Result<Vec<Instruction>> {
    let (mut words, mut disguised) = (words.to_vec(), Vec::new());
    let (mut at, mut number) = (HEADER_WORDS, 0);
    while at < words.len() {
        let length = (words[at] >> 16) as usize;
        if length == 0 || at + length > words.len() {
            return Err(damaged(format!("the instruction at word {at} has the length {length}")));
        }
        if words[at] & 0xffff == Op::SpecConstantOp as u32 {
            words[at] = words[at] & !0xffff | Op::SpecConstantComposite as u32;
            disguised.push(number);
        }
        (at, number) = (at + length, number + 1);
    }
    let mut flat = Flat(Vec::new());
    rspirv::binary::parse_words(&words, &mut flat).map_err(|error| damaged(error.to_string()))?;
    for number in disguised {
        let old = &mut flat.0[number];
        *old = Instruction::new(Op::SpecConstantOp, old.result_type, old.result_id, std::mem::take(&mut old.operands));
    }
    Ok(flat.0)
}

impl Module {
    pub(crate) fn parse(words: &[u32]) -> Result<Self> {
        let &[spirv::MAGIC_NUMBER, version, _, bound @ ..=MAX_BOUND, _, ..] = words else {
            return Err(damaged("the header is missing or wrong"));
        };
        let mut module = Self { version, bound, ..Self::default() };
        for instruction in parse_instructions(words)? {
            if instruction.result_id.is_some_and(|id| id >= bound) {
                return Err(damaged("an ID is beyond the bound"));
            }
            let section = match instruction.op() {
                op if op == Op::Function || !module.code.is_empty() => &mut module.code,
                Op::Capability => &mut module.capabilities,
                Op::Extension => &mut module.extensions,
                Op::ExtInstImport => &mut module.imports,
                Op::MemoryModel => &mut module.memory_model,
                Op::EntryPoint => &mut module.entry_points,
                Op::ExecutionMode | Op::ExecutionModeId => &mut module.modes,
                Op::String | Op::Source | Op::SourceContinued | Op::SourceExtension => &mut module.debug,
                Op::Name | Op::MemberName | Op::ModuleProcessed => &mut module.debug,
                op if op.is_annotation() => &mut module.annotations,
                _ => {
                    module.push_global(instruction);
                    continue;
                }
            };
            section.push(instruction);
        }
        if module
            .code
            .last()
            .is_none_or(|last| !matches!(last.op(), Op::FunctionEnd | Op::ExtInst | Op::Line | Op::NoLine))
        {
            return Err(damaged("the module does not end with a whole function"));
        }
        Ok(module)
    }

    /// One of our own shaders.
    pub(crate) fn template(bytes: &[u8]) -> Result<Self> {
        Self::parse(&bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect::<Vec<_>>())
    }

    pub(crate) fn assemble(&self) -> Vec<u32> {
        let mut words = vec![spirv::MAGIC_NUMBER, self.version, 0, self.bound, 0];
        let declarations =
            [&self.capabilities, &self.extensions, &self.imports, &self.memory_model, &self.entry_points];
        let body = [&self.modes, &self.debug, &self.annotations, &self.globals, &self.code];
        declarations.into_iter().chain(body).flatten().for_each(|instruction| instruction.assemble_into(&mut words));
        words
    }

    /// From SPIR-V 1.4 on, an entry point lists every global variable that it uses.
    pub(crate) fn lists_all_globals(&self) -> bool {
        self.version >= 0x1_0400
    }

    pub(crate) fn entry_point(&self, stage: &Stage<'_>) -> Result<EntryPoint> {
        let name = stage.entry_point.to_string_lossy();
        for entry in &self.entry_points {
            if let [Operand::ExecutionModel(model), Operand::IdRef(function), Operand::LiteralString(found), rest @ ..] =
                &entry.operands[..]
                && *model == stage.model()
                && *found == name
            {
                return Ok(EntryPoint {
                    function: *function,
                    interface: rest.iter().filter_map(Operand::id_ref_any).collect(),
                });
            }
        }
        Err(damaged(format!("there is no {:?} entry point named {name}", stage.model())))
    }

    pub(crate) fn has_capability(&self, capability: Capability) -> bool {
        self.capabilities.iter().any(|declared| declared.operands == [Operand::Capability(capability)])
    }

    pub(crate) fn has_mode(&self, entry: &EntryPoint, mode: spirv::ExecutionMode) -> bool {
        self.modes.iter().any(|declared| declared.operands.starts_with(&[Operand::IdRef(entry.function), mode.into()]))
    }

    pub(crate) fn global(&self, id: Id) -> Result<&Instruction> {
        self.global_positions
            .get(&id)
            .map(|&at| &self.globals[at])
            .ok_or_else(|| damaged(format!("%{id} is not defined")))
    }

    /// A variable's storage class and the type that it points to.
    pub(crate) fn variable(&self, id: Id) -> Result<(StorageClass, Id)> {
        match self.global(self.global(id)?.result_type.unwrap_or_default())?.operands[..] {
            [Operand::StorageClass(class), Operand::IdRef(pointee)] => Ok((class, pointee)),
            _ => Err(damaged(format!("%{id} is not a variable"))),
        }
    }

    /// The operands of a decoration on an ID, or on one member of a struct.
    pub(crate) fn decoration(&self, id: Id, member: Option<u32>, decoration: Decoration) -> Option<&[Operand]> {
        self.annotations.iter().find_map(|annotation| match (&annotation.operands[..], member) {
            ([Operand::IdRef(target), Operand::Decoration(found), rest @ ..], None) => {
                (*target == id && *found == decoration).then_some(rest)
            }
            (
                [Operand::IdRef(target), Operand::LiteralBit32(index), Operand::Decoration(found), rest @ ..],
                Some(member),
            ) => (*target == id && *index == member && *found == decoration).then_some(rest),
            _ => None,
        })
    }

    pub(crate) fn number(&self, id: Id, member: Option<u32>, decoration: Decoration) -> Option<u32> {
        match self.decoration(id, member, decoration)? {
            &[Operand::LiteralBit32(value)] => Some(value),
            _ => None,
        }
    }

    pub(crate) fn built_in(&self, id: Id, member: Option<u32>) -> Option<BuiltIn> {
        match self.decoration(id, member, Decoration::BuiltIn)? {
            &[Operand::BuiltIn(built_in)] => Some(built_in),
            _ => None,
        }
    }

    /// The ID of a variable or function in one of our own shaders.
    pub(crate) fn named(&self, name: &str) -> Result<Id> {
        let matches = |found: &str| found.split('(').next() == Some(name);
        let id = self.debug.iter().find_map(|instruction| match &instruction.operands[..] {
            [Operand::IdRef(id), Operand::LiteralString(found)] if matches(found) => Some(*id),
            _ => None,
        });
        id.ok_or_else(|| damaged(format!("a built-in shader lacks {name}")))
    }

    pub(crate) fn new_id(&mut self) -> Id {
        self.bound += 1;
        self.bound - 1
    }

    fn push_global(&mut self, instruction: Instruction) {
        if let Some(id) = instruction.result_id {
            self.global_positions.insert(id, self.globals.len());
        }
        self.globals.push(instruction);
    }

    pub(crate) fn add_global(&mut self, op: Op, result_type: Option<Id>, operands: Vec<Operand>) -> Id {
        let id = self.new_id();
        self.push_global(Instruction::new(op, result_type, Some(id), operands));
        id
    }

    /// Finds or adds a type or constant. SPIR-V forbids declaring a scalar, vector or function type twice.
    pub(crate) fn declare(&mut self, op: Op, result_type: Option<Id>, operands: Vec<Operand>) -> Id {
        let same = self
            .globals
            .iter()
            .find(|old| old.op() == op && old.result_type == result_type && old.operands == operands);
        same.and_then(|old| old.result_id).unwrap_or_else(|| self.add_global(op, result_type, operands))
    }

    pub(crate) fn float_type(&mut self) -> Id {
        self.declare(Op::TypeFloat, None, vec![Operand::LiteralBit32(32)])
    }

    pub(crate) fn int_type(&mut self) -> Id {
        self.declare(Op::TypeInt, None, vec![Operand::LiteralBit32(32), Operand::LiteralBit32(1)])
    }

    pub(crate) fn pointer_type(&mut self, class: StorageClass, pointee: Id) -> Id {
        self.declare(Op::TypePointer, None, vec![class.into(), Operand::IdRef(pointee)])
    }

    pub(crate) fn int(&mut self, value: u32) -> Id {
        let int = self.int_type();
        self.declare(Op::Constant, Some(int), vec![Operand::LiteralBit32(value)])
    }

    pub(crate) fn decorate(&mut self, id: Id, decoration: Decoration, value: Operand) {
        self.annotations.push(Instruction::new(
            Op::Decorate,
            None,
            None,
            vec![Operand::IdRef(id), decoration.into(), value],
        ));
    }

    /// Gives an interface variable of one of our own shaders another place.
    pub(crate) fn relocate(&mut self, name: &str, decoration: Decoration, value: Operand) -> Result<()> {
        let id = self.named(name)?;
        self.annotations.retain(|old| !old.operands.starts_with(&[Operand::IdRef(id), Decoration::Location.into()]));
        self.decorate(id, decoration, value);
        Ok(())
    }

    /// Gives a private scalar of one of our own shaders its value. Nothing stores to it, so drivers fold it.
    pub(crate) fn set_constant(&mut self, name: &str, bits: u32) -> Result<()> {
        let id = self.named(name)?;
        let (class, scalar) = self.variable(id)?;
        let value = self.declare(Op::Constant, Some(scalar), vec![Operand::LiteralBit32(bits)]);
        // The variable moves behind its initialiser.
        let pointer = self.global(id)?.result_type;
        let old = self.globals.iter_mut().filter(|old| old.result_id == Some(id));
        old.for_each(|old| *old = Instruction::new(Op::NoLine, None, None, Vec::new()));
        self.push_global(Instruction::new(Op::Variable, pointer, Some(id), vec![class.into(), Operand::IdRef(value)]));
        Ok(())
    }

    /// Appends an instruction with a result to `code`.
    pub(crate) fn emit(&mut self, code: &mut Vec<Instruction>, op: Op, result_type: Id, operands: Vec<Operand>) -> Id {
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
        index: u32,
    ) -> Id {
        let (pointer, index) = (self.pointer_type(class, pointee), self.int(index));
        self.emit(code, Op::AccessChain, pointer, ids(&[base, index]))
    }

    /// Emits a float scalar or vector times a float.
    pub(crate) fn emit_scaled(&mut self, code: &mut Vec<Instruction>, value_type: Id, value: Id, factor: Id) -> Id {
        let op = if value_type == self.float_type() { Op::FMul } else { Op::VectorTimesScalar };
        self.emit(code, op, value_type, ids(&[value, factor]))
    }

    /// Emits one component of a float vector.
    pub(crate) fn emit_component(&mut self, code: &mut Vec<Instruction>, vector: Id, index: u32) -> Id {
        let float = self.float_type();
        self.emit(code, Op::CompositeExtract, float, vec![Operand::IdRef(vector), Operand::LiteralBit32(index)])
    }

    /// Emits the value of a global variable.
    pub(crate) fn emit_load(&mut self, code: &mut Vec<Instruction>, variable: Id) -> Result<Id> {
        let (_, pointee) = self.variable(variable)?;
        Ok(self.emit(code, Op::Load, pointee, ids(&[variable])))
    }

    /// Inserts instructions at the start of a function, behind its variables.
    pub(crate) fn prepend_to_function(&mut self, function: Id, code: Vec<Instruction>) -> Result<()> {
        let start = self.code.iter().position(|instruction| instruction.result_id == Some(function));
        let body = self.code.iter().enumerate().skip(start.unwrap_or(usize::MAX));
        let first_block =
            body.take_while(|(_, instruction)| !rspirv::grammar::reflect::is_block_terminator(instruction.op()));
        let last = first_block.filter(|(_, instruction)| matches!(instruction.op(), Op::Label | Op::Variable)).last();
        let at = last.ok_or_else(|| damaged("the entry point has no body"))?.0 + 1;
        self.code.splice(at..at, code);
        Ok(())
    }
}
