//! What an entry point's code does with the module's inputs and outputs.

use foldhash::{HashMap, HashSet};
use rspirv::spirv::{GlslStd450Op, Op, StorageClass};

use super::instruction::{Id, Instruction};
use super::module::{MAX_DEPTH, Module};

/// Which way a variable's value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
}

impl Direction {
    pub(super) fn of(module: &Module, variable: Id) -> Option<Self> {
        match module.class_of(variable)? {
            StorageClass::Input => Some(Self::Input),
            StorageClass::Output => Some(Self::Output),
            _ => None,
        }
    }
}

/// A part of an input or output. An index is `None` if it is not a constant.
#[derive(Clone)]
struct Pointer {
    variable: Id,
    path: Vec<Option<u32>>,
}

#[derive(Default)]
pub(crate) struct Usage {
    /// What the entry point's call tree reads of inputs and writes of outputs: the paths, by variable.
    accesses: HashMap<Id, HashSet<Vec<Option<u32>>>>,
    /// The variables whose pointers go where they cannot be followed, in any function.
    escaped: HashSet<Id>,
    pub interpolates_at_sample: bool,
}

/// The functions that `entry` calls, directly or not, and itself.
pub(super) fn call_tree(module: &Module, entry: Id) -> HashSet<Id> {
    let (mut callees, mut function) = (HashMap::<Id, Vec<Id>>::default(), 0);
    for instruction in &module.code {
        match instruction.op {
            Op::Function => function = instruction.result_id.unwrap_or_default(),
            Op::FunctionCall => callees.entry(function).or_default().extend(instruction.operands.first()),
            // It may name a function.
            _ if !instruction.is_known() => callees.entry(function).or_default().extend(&instruction.operands),
            _ => {}
        }
    }
    let (mut reached, mut pending) = (HashSet::default(), vec![entry]);
    while let Some(function) = pending.pop() {
        reached.insert(function);
        pending.extend(callees.remove(&function).unwrap_or_default());
    }
    reached
}

pub(super) fn derives_pointer(op: Op) -> bool {
    matches!(op, Op::AccessChain | Op::InBoundsAccessChain | Op::CopyObject)
}

impl Usage {
    pub(super) fn of(module: &Module, entry: Id) -> Self {
        let (mut usage, mut pointers) = (Self::default(), HashMap::default());
        for global in &module.globals {
            let Some(variable) = global.result_id.filter(|&id| Direction::of(module, id).is_some()) else { continue };
            let whole = Pointer { variable, path: Vec::new() };
            if global.op != Op::Variable {
                usage.escaped.insert(variable);
            } else if global.operands.len() > 1 {
                // An initialiser is a write.
                usage.accesses.entry(variable).or_default().insert(Vec::new());
            }
            pointers.insert(variable, whole);
        }
        let (reached, mut runs) = (call_tree(module, entry), false);
        let [glsl, debug_info]: [HashSet<Id>; 2] =
            ["GLSL.std.450", "NonSemantic."].map(|prefix| module.instruction_sets(prefix).collect());
        for instruction in &module.code {
            let Instruction { op, result_id, operands, .. } = instruction;
            let calls =
                |sets: &HashSet<Id>| *op == Op::ExtInst && operands.first().is_some_and(|set| sets.contains(set));
            if *op == Op::Function {
                runs = result_id.is_some_and(|function| reached.contains(&function));
            }
            if calls(&debug_info) || !operands.iter().any(|word| pointers.contains_key(word)) {
                continue;
            }
            if let (true, Some(base), Some(result)) = (derives_pointer(*op), pointers.get(&operands[0]), *result_id) {
                let mut part: Pointer = base.clone();
                part.path.extend(operands[1..].iter().map(|&index| module.constant(index)));
                part.path.truncate(MAX_DEPTH);
                pointers.insert(result, part);
                continue;
            }
            usage.interpolates_at_sample |=
                runs && calls(&glsl) && operands.get(1) == Some(&(GlslStd450Op::InterpolateAtSample as u32));
            for position in instruction.id_positions() {
                let Some(pointer) = pointers.get(&operands[position]) else { continue };
                let only_reads = *op == Op::Load || *op == Op::CopyMemory && position == 1;
                if runs && (!only_reads || Direction::of(module, pointer.variable) == Some(Direction::Input)) {
                    usage.accesses.entry(pointer.variable).or_default().insert(pointer.path.clone());
                }
                let plain = only_reads || matches!(op, Op::Store | Op::CopyMemory) && position == 0 || calls(&glsl);
                if !plain {
                    usage.escaped.insert(pointer.variable);
                }
            }
        }
        usage
    }

    /// Whether this part of an input may be read, or this part of an output written.
    pub(crate) fn touches(&self, variable: Id, path: &[u32]) -> bool {
        let overlaps = |other: &[Option<u32>]| other.iter().zip(path).all(|(a, b)| a.is_none_or(|a| a == *b));
        self.accesses.get(&variable).is_some_and(|paths| paths.iter().any(|other| overlaps(other)))
    }

    /// Whether every use of the variable is a load, a store or an interpolation, so that it can be rewritten.
    pub(crate) fn is_followed(&self, variable: Id) -> bool {
        !self.escaped.contains(&variable)
    }
}
