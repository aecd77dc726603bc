//! One instruction, as words. The grammar only says which of them are IDs.

use std::sync::LazyLock;

use foldhash::HashMap;
use rspirv::grammar::{self, OperandKind as Kind, OperandQuantifier};
use rspirv::spirv::Op;

use crate::error::{Error, Result};

pub(crate) type Id = u32;

pub(crate) fn damaged(reason: impl Into<String>) -> Error {
    Error::InvalidShader(reason.into())
}

static GRAMMAR: LazyLock<HashMap<u16, &grammar::Instruction<'_>>> =
    LazyLock::new(|| grammar::INSTRUCTION_TABLE.iter().map(|rule| (rule.opcode as u16, rule)).collect());

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    /// `Nop` for an opcode that is newer than the grammar. All its words are then operands.
    pub op: Op,
    opcode: u16,
    pub result_type: Option<Id>,
    pub result_id: Option<Id>,
    pub operands: Vec<u32>,
}

impl Instruction {
    pub(crate) fn new(op: Op, result_type: Option<Id>, result_id: Option<Id>, operands: &[u32]) -> Self {
        Self { op, opcode: op as u16, result_type, result_id, operands: operands.into() }
    }

    /// An instruction without a result.
    pub(crate) fn plain(op: Op, operands: &[u32]) -> Self {
        Self::new(op, None, None, operands)
    }

    /// Takes the first instruction off `words`.
    pub(super) fn take(words: &mut &[u32]) -> Result<Self> {
        let first = words.first().copied().unwrap_or_default();
        let (opcode, length) = (first as u16, (first >> u16::BITS) as usize);
        let Some([_, operands @ ..]) = words.split_off(..length) else {
            return Err(damaged(format!("an instruction with opcode {opcode} has the length {length}")));
        };
        let (rule, mut operands) = (GRAMMAR.get(&opcode), operands);
        let mut take_if = |kind: Kind| {
            if !rule.is_some_and(|rule| rule.operands.iter().take(2).any(|operand| operand.kind == kind)) {
                return Ok(None);
            }
            let id = operands.split_off_first().ok_or_else(|| damaged(format!("opcode {opcode} lacks its result")))?;
            Ok::<_, Error>(Some(*id))
        };
        let (result_type, result_id) = (take_if(Kind::IdResultType)?, take_if(Kind::IdResult)?);
        Ok(Self { opcode, ..Self::new(rule.map_or(Op::Nop, |rule| rule.opcode), result_type, result_id, operands) })
    }

    pub(super) fn append_to(&self, words: &mut Vec<u32>) {
        let start = words.len();
        words.push(self.opcode.into());
        words.extend(self.result_type.iter().chain(&self.result_id).chain(&self.operands));
        words[start] |= ((words.len() - start) as u32) << u16::BITS;
    }

    pub(crate) fn is_known(&self) -> bool {
        self.opcode == self.op as u16
    }

    pub(crate) fn operand(&self, index: usize) -> Result<u32> {
        self.operands.get(index).copied().ok_or_else(|| damaged(format!("Op{:?} lacks an operand", self.op)))
    }

    /// The bytes of the string that starts at an operand, and the position of the operand after it.
    pub(crate) fn string(&self, start: usize) -> (Vec<u8>, usize) {
        let bytes = self.operands.iter().skip(start).flat_map(|word| word.to_le_bytes());
        let text: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
        let end = start + text.len() / size_of::<u32>() + 1;
        (text, end.min(self.operands.len()))
    }

    /// The positions of the operands that are IDs. Of an unknown instruction, any may be. The parameters of an
    /// enumerant are left out: none of them is a pointer.
    pub(crate) fn id_positions(&self) -> Vec<usize> {
        let count = self.operands.len();
        let Some(rule) = GRAMMAR.get(&self.opcode) else { return (0..count).collect() };
        let (mut positions, mut at) = (Vec::new(), 0);
        for operand in rule.operands {
            let end = if operand.quantifier == OperandQuantifier::ZeroOrMore { count } else { count.min(at + 1) };
            match operand.kind {
                Kind::IdResultType | Kind::IdResult => continue,
                Kind::LiteralString => {
                    at = self.string(at).1;
                    continue;
                }
                Kind::IdRef | Kind::IdScope | Kind::IdMemorySemantics | Kind::PairIdRefIdRef => {
                    positions.extend(at..end);
                }
                // The cases of a 32-bit switch.
                Kind::PairLiteralIntegerIdRef => positions.extend((at + 1..end).step_by(2)),
                _ => {}
            }
            at = end;
        }
        positions
    }
}
