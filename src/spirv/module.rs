//! A module in memory: parsing, assembling and looking things up.

use foldhash::HashMap;
use rspirv::spirv::{Decoration, MAGIC_NUMBER, Op, StorageClass};

use super::annotations::Annotations;
use super::instruction::{Id, Instruction, damaged};
use crate::error::Result;

/// Deeper than any interface that fits a device, so only a cycle of types reaches this depth.
pub(crate) const MAX_DEPTH: usize = 32;

/// SPIR-V's universal limit on the ID bound.
const MAX_BOUND: u32 = 0x3f_ffff;
/// 16 MiB. Reading takes time and memory in proportion to the size.
const MAX_WORDS: usize = 4 << 20;
const VERSION_1_4: u32 = 0x1_0400;

/// The sections of a module, in their order.
#[derive(Default)]
pub(crate) struct Module {
    version: u32,
    pub(super) bound: u32,
    pub capabilities: Vec<Instruction>,
    pub extensions: Vec<Instruction>,
    pub imports: Vec<Instruction>,
    memory_model: Vec<Instruction>,
    pub entry_points: Vec<Instruction>,
    pub modes: Vec<Instruction>,
    pub(super) debug: Vec<Instruction>,
    pub annotations: Annotations,
    pub(super) globals: Vec<Instruction>,
    pub code: Vec<Instruction>,
    pub(super) global_positions: HashMap<Id, usize>,
}

/// Which of the sections before the globals an instruction belongs to.
fn preamble_section(op: Op) -> Option<usize> {
    Some(match op {
        Op::Capability => 0,
        Op::Extension => 1,
        Op::ExtInstImport => 2,
        Op::MemoryModel => 3,
        Op::EntryPoint => 4,
        Op::ExecutionMode | Op::ExecutionModeId => 5,
        Op::String | Op::Source | Op::SourceContinued | Op::SourceExtension => 6,
        Op::Name | Op::MemberName | Op::ModuleProcessed => 6,
        op if op.is_annotation() => 7,
        _ => return None,
    })
}

impl Module {
    pub(crate) fn parse(words: &[u32]) -> Result<Self> {
        let &[MAGIC_NUMBER, version, _, bound @ ..=MAX_BOUND, _, ref rest @ ..] = words else {
            return Err(damaged("the header is missing or wrong"));
        };
        if words.len() > MAX_WORDS {
            return Err(damaged(format!("the module has {} bytes; allowed: up to 16 MiB", size_of_val(words))));
        }
        let (mut rest, mut all) = (rest, Vec::new());
        while !rest.is_empty() {
            all.push(Instruction::take(&mut rest)?);
        }
        if all.iter().any(|instruction| instruction.result_id.is_some_and(|id| id >= bound)) {
            return Err(damaged("an ID is beyond the bound"));
        }
        let code = all.split_off(all.iter().position(|found| found.op == Op::Function).unwrap_or(all.len()));
        let last = code.iter().rfind(|found| matches!(found.op, Op::Function | Op::FunctionEnd));
        if last.is_none_or(|last| last.op != Op::FunctionEnd) {
            return Err(damaged("the module does not end with a whole function"));
        }
        let preamble_end = all.iter().rposition(|found| preamble_section(found.op).is_some());
        let globals = all.split_off(preamble_end.map_or(0, |last| last + 1));

        // An instruction that is not known stays behind the one before it.
        let (mut sections, mut section) = (<[Vec<Instruction>; 8]>::default(), 0);
        for instruction in all {
            section = preamble_section(instruction.op).unwrap_or(section);
            sections[section].push(instruction);
        }
        let [capabilities, extensions, imports, memory_model, entry_points, modes, mut debug, annotations] = sections;
        let (annotations, groups) = Annotations::read(annotations)?;
        debug.retain(|found| found.op != Op::Name || !found.operands.first().is_some_and(|id| groups.contains(id)));
        let mut module = Self {
            version,
            bound,
            capabilities,
            extensions,
            imports,
            memory_model,
            entry_points,
            modes,
            debug,
            annotations,
            code,
            ..Self::default()
        };
        globals.into_iter().for_each(|global| module.push_global(global));
        Ok(module)
    }

    /// One of our own shaders.
    pub(crate) fn template(bytes: &[u8]) -> Result<Self> {
        Self::parse(&bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect::<Vec<_>>())
    }

    pub(crate) fn assemble(&self) -> Vec<u32> {
        let mut words = vec![MAGIC_NUMBER, self.version, 0, self.bound, 0];
        let declarations =
            [&self.capabilities, &self.extensions, &self.imports, &self.memory_model, &self.entry_points];
        let preamble = declarations.into_iter().chain([&self.modes, &self.debug]).flatten();
        for instruction in preamble.chain(self.annotations.iter()).chain(&self.globals).chain(&self.code) {
            instruction.append_to(&mut words);
        }
        words
    }

    pub(super) fn push_global(&mut self, instruction: Instruction) {
        if let Some(id) = instruction.result_id {
            self.global_positions.insert(id, self.globals.len());
        }
        self.globals.push(instruction);
    }

    /// Whether an entry point that uses a variable of this class has to list it.
    pub(crate) fn lists(&self, class: StorageClass) -> bool {
        self.version >= VERSION_1_4 || matches!(class, StorageClass::Input | StorageClass::Output)
    }

    /// Whether an ID that seems undefined may be the result of an instruction that is not known.
    pub(super) fn has_unknown_globals(&self) -> bool {
        !self.globals.iter().all(Instruction::is_known)
    }

    pub(crate) fn global(&self, id: Id) -> Result<&Instruction> {
        let found = self.global_positions.get(&id).map(|&at| &self.globals[at]);
        found.ok_or_else(|| damaged(format!("%{id} is not defined")))
    }

    /// The value of a 32-bit constant that cannot be specialized.
    pub(crate) fn constant(&self, id: Id) -> Option<u32> {
        match self.global(id).ok()? {
            null if null.op == Op::ConstantNull => Some(0),
            constant => constant.operands.first().copied().filter(|_| constant.op == Op::Constant),
        }
    }

    /// The type that a typed pointer type points to.
    pub(crate) fn pointee(&self, pointer_type: Option<Id>) -> Result<Id> {
        self.global(pointer_type.unwrap_or_default())?.operand(1)
    }

    /// The type that a global variable holds.
    pub(crate) fn type_of_variable(&self, id: Id) -> Result<Id> {
        self.pointee(self.global(id)?.result_type)
    }

    /// The storage class of a global variable.
    pub(crate) fn class_of(&self, id: Id) -> Option<StorageClass> {
        let variable = self.global(id).ok().filter(|found| matches!(found.op, Op::Variable | Op::UntypedVariableKHR));
        StorageClass::from_u32(*variable?.operands.first()?)
    }

    /// The decorations of an ID, or of one member of a struct: each is its kind, and then its operands.
    pub(crate) fn decorations(&self, id: Id, member: Option<u32>) -> impl Iterator<Item = &[u32]> {
        self.annotations.of(id, member).iter().filter_map(move |annotation| match (annotation.op, member) {
            (Op::Decorate | Op::DecorateId | Op::DecorateString, None) => annotation.operands.strip_prefix(&[id]),
            (Op::MemberDecorate | Op::MemberDecorateString, Some(member)) => {
                annotation.operands.strip_prefix(&[id, member])
            }
            _ => None,
        })
    }

    pub(crate) fn is_decorated(&self, id: Id, member: Option<u32>, decoration: Decoration) -> bool {
        self.decorations(id, member).any(|found| found.starts_with(&[decoration as u32]))
    }

    /// The operand of a decoration such as `Location` or `BuiltIn`.
    pub(crate) fn number(&self, id: Id, member: Option<u32>, decoration: Decoration) -> Option<u32> {
        self.decorations(id, member).find_map(|found| found.strip_prefix(&[decoration as u32])?.first().copied())
    }

    /// The ID of the instruction set whose name starts so.
    pub(crate) fn instruction_sets(&self, prefix: &str) -> impl Iterator<Item = Id> {
        let named = self.imports.iter().filter(move |set| set.string(0).0.starts_with(prefix.as_bytes()));
        named.filter_map(|set| set.result_id)
    }

    /// The ID of a variable or function in one of our own shaders.
    pub(crate) fn named(&self, name: &str) -> Result<Id> {
        let is_it = |found: &&Instruction| {
            found.op == Op::Name && found.string(1).0.split(|&byte| byte == b'(').next() == Some(name.as_bytes())
        };
        self.debug.iter().find(is_it).ok_or_else(|| damaged(format!("a built-in shader lacks {name}")))?.operand(0)
    }
}
