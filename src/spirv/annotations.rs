//! A module's decorations, indexed by what they decorate, so that a look-up does not scan them all.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use rspirv::spirv::Op;

use super::instruction::{Id, Instruction, damaged};
use crate::error::Result;

/// An ID, and one of its members if the ID is a struct type.
type Target = (Id, Option<u32>);

/// The annotation section, without decoration groups. The order of the section then has no meaning.
#[derive(Default)]
pub(crate) struct Annotations(BTreeMap<Target, Vec<Instruction>>);

impl Annotations {
    /// A small module can assign a large group to many IDs, so the result has a limit of its own.
    const MOST_FROM_GROUPS: usize = 1 << 20;

    /// Reads a section, and gives each member of a decoration group the group's decorations as its own.
    /// Also returns the IDs of the groups, which are then gone from the module.
    pub(super) fn read(section: Vec<Instruction>) -> Result<(Self, HashSet<Id>)> {
        let definitions = section.iter().filter(|found| found.op == Op::DecorationGroup);
        let groups: HashSet<Id> = definitions.filter_map(|group| group.result_id).collect();

        let mut annotations = Self::default();
        let mut group_decorations = HashMap::<Id, Vec<Instruction>>::default();
        let mut assignments = Vec::new();
        for instruction in section {
            let group = instruction.operands.first().copied().filter(|id| groups.contains(id));
            match (instruction.op, group) {
                (Op::DecorationGroup, _) => {}
                (Op::GroupDecorate | Op::GroupMemberDecorate, Some(_)) => assignments.push(instruction),
                (_, Some(group)) => group_decorations.entry(group).or_default().push(instruction),
                (_, None) => annotations.push(instruction),
            }
        }

        let mut words = 0;
        for assignment in assignments {
            let on_members = assignment.op == Op::GroupMemberDecorate;
            let Some(decorations) = group_decorations.get(&assignment.operands[0]) else { continue };
            for target in assignment.operands[1..].chunks_exact(if on_members { 2 } else { 1 }) {
                for decoration in decorations {
                    words += decoration.operands.len();
                    if words > Self::MOST_FROM_GROUPS {
                        return Err(damaged("the decoration groups expand to more than 1,048,576 words"));
                    }
                    let op = match (decoration.op, on_members) {
                        (op, false) => op,
                        (Op::DecorateString, true) => Op::MemberDecorateString,
                        (_, true) => Op::MemberDecorate,
                    };
                    annotations.push(Instruction::plain(op, &[target, &decoration.operands[1..]].concat()));
                }
            }
        }
        Ok((annotations, groups))
    }

    pub(crate) fn push(&mut self, annotation: Instruction) {
        let id = annotation.operands.first().copied().unwrap_or_default();
        let on_member = matches!(annotation.op, Op::MemberDecorate | Op::MemberDecorateString);
        let member = annotation.operands.get(1).copied().filter(|_| on_member);
        self.0.entry((id, member)).or_default().push(annotation);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Instruction> {
        self.0.values().flatten()
    }

    /// The annotations of an ID itself, or of one member of a struct.
    pub(super) fn of(&self, id: Id, member: Option<u32>) -> &[Instruction] {
        self.0.get(&(id, member)).map_or(&[], Vec::as_slice)
    }

    /// The annotations of an ID and of all its members.
    pub(super) fn within(&self, id: Id) -> impl Iterator<Item = &Instruction> {
        self.0.range((id, None)..=(id, Some(u32::MAX))).flat_map(|(_, annotations)| annotations)
    }

    /// Keeps only some of the annotations of an ID itself.
    pub(super) fn retain(&mut self, id: Id, keep: impl FnMut(&Instruction) -> bool) {
        self.0.entry((id, None)).or_default().retain(keep);
    }
}
