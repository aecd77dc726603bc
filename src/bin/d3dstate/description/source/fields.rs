//! Sets a description's fields from values and initializers, as C does.

use anyhow::{Error, Result, bail, ensure};

use super::Assignment;
use super::layout::{Layout, path_of};
use super::subject::Subject;
use crate::description::field::Field;
use crate::description::number::{Number, evaluate};
use crate::description::syntax::{Node, Syntax};
use crate::description::text::{excerpt, fold, refusal, words};
use crate::description::{Description, StateType, is_later_target};

/// Stands for a field's value so far, in what `|=` and its kin assign.
pub const CURRENT: &str = "$";

/// A description, and which of its fields the source has set.
pub struct Filled {
    pub description: Description,
    pub given: Vec<usize>,
    /// Whether the description's type is one of Direct3D 10.
    pub is_d3d10: bool,
    /// Direct3D 9's calls in their order, as a vendor's code has an effect that a later value does not undo.
    pub calls: Vec<(StateType, u32)>,
}

pub fn fill(subject: &Subject<'_>, assignments: &[Assignment]) -> Result<Filled> {
    let mut description = subject.kind.defaults.clone();
    let layout = Layout::of(&subject.kind);
    let mut fields = Fields { subject, layout, fields: description.fields(), given: Vec::new(), log: Vec::new() };
    assignments.iter().try_for_each(|assignment| fields.assign(assignment))?;

    // Direct3D 9's description keeps only the states that are set.
    let Fields { given, log, .. } = fields;
    let mut calls = Vec::new();
    if let Description::D3d9(states) = &mut description {
        calls = log.iter().map(|&(index, bits)| (states[index].0, bits)).collect();
        *states = given.iter().map(|&index| states[index]).collect();
    }
    Ok(Filled { description, given, is_d3d10: subject.kind.is_d3d10, calls })
}

struct Fields<'a> {
    subject: &'a Subject<'a>,
    layout: Layout,
    fields: Vec<Field<'a>>,
    /// The fields that the source has set, in the order of their first mention.
    given: Vec<usize>,
    /// Every value that a field was given, as its bits.
    log: Vec<(usize, u32)>,
}

impl Fields<'_> {
    /// As in `a = b = value`, the last path takes the value, and each other path takes the value of the next.
    fn assign(&mut self, Assignment { paths, value, line }: &Assignment) -> Result<()> {
        let mut next: Option<String> = None;
        for path in paths.iter().rev() {
            let refuse = |reason| refusal(*line, &format!("{path} = {value}"), reason);
            let members = self.members(path).map_err(refuse)?;
            for member in &members {
                match &next {
                    Some(source) => self.copy(member, source).map_err(refuse)?,
                    None => Syntax::with_values(value, *line, |values| match values {
                        &[value] => self.set(member, value),
                        // Only a colour's values need no braces.
                        [_, _, _, _] if member == "bordercolor" => self.initialize(member, values, false),
                        [] => Err(refuse("the value is missing: write Field=Value".into())),
                        _ => Err(refuse("a comma separates values: write 2,5 as 2.5, and join flags with |".into())),
                    })?,
                }
            }
            next = members.into_iter().next();
        }
        Ok(())
    }

    fn members(&self, path: &str) -> Result<Vec<String>, String> {
        let (ours, is_d3d9) = (&self.subject.variable, self.subject.kind.is_d3d9());
        match self.layout.find(path) {
            _ if (path.is_empty() || path == ours) && !is_d3d9 => Ok(vec![String::new()]),
            Some((variable, members)) if variable.is_empty() || variable == ours => Ok(members),
            Some((variable, _)) => {
                Err(format!("both {} and {} are set: explain one at a time", excerpt(ours), excerpt(variable)))
            }
            None if is_d3d9 => Err(format!("there is no state {}: give a name such as D3DRS_ZFUNC", excerpt(path))),
            None => Err(self.no_field(path)),
        }
    }

    fn no_field(&self, path: &str) -> String {
        let names = self.fields.iter().map(|field| &field.name[..]).filter(|name| !is_later_target(name));
        format!("there is no field {}: choose from {}", excerpt(path), names.collect::<Vec<_>>().join(", "))
    }

    /// The member that a value such as `desc.FrontFace` reads. A name alone is a variable, and never a field.
    fn read_member(&self, text: &str) -> Option<String> {
        let path = path_of(text);
        let (variable, members) = self.layout.find(&path).filter(|_| path.contains('.'))?;
        members.into_iter().next().filter(|_| variable == self.subject.variable)
    }

    fn store(&mut self, index: usize, number: Number, text: &str) -> Result<(), String> {
        let field = &mut self.fields[index];
        field.set(number, text).map_err(|reason| format!("{}: {reason}", field.name))?;
        self.log.extend(field.get().bits().map(|bits| (index, bits)));
        if !self.given.contains(&index) {
            self.given.push(index);
        }
        Ok(())
    }

    fn copy(&mut self, member: &str, source: &str) -> Result<(), String> {
        let (to, from) = (self.layout.range(member), self.layout.range(source));
        if to.len() != from.len() {
            return Err(format!("this has {} values, and {} are needed", from.len(), to.len()));
        }
        to.zip(from).try_for_each(|(to, from)| self.store(to, self.fields[from].get(), ""))
    }

    fn set(&mut self, member: &str, value: Node<'_>) -> Result<()> {
        let range = self.layout.range(member);
        if member.is_empty() && is_default(value.text()) {
            self.given.clear();
            let mut defaults = self.subject.kind.defaults.clone();
            let mut pairs = self.fields.iter_mut().zip(defaults.fields());
            pairs.try_for_each(|(field, default)| field.set(default.get(), "")).map_err(Error::msg)
        } else if let Some((kind, list)) = list_of(value) {
            self.initialize(member, &list.children(), kind.starts_with('C'))
        } else if range.len() == 1 {
            let number = self.evaluate(range.start, value)?;
            self.store(range.start, number, value.text()).map_err(|reason| value.refuse(reason))
        } else if let Some(source) = self.read_member(value.text()) {
            self.copy(member, &source).map_err(|reason| value.refuse(reason))
        } else {
            bail!(value.refuse(format!("give an initializer in braces with {} values, or name one field", range.len())))
        }
    }

    fn evaluate(&self, index: usize, value: Node<'_>) -> Result<Number> {
        let field = &self.fields[index];
        let names = |name: &str| match self.read_member(name).map(|member| self.layout.range(&member)) {
            Some(range) => (range.len() == 1).then(|| self.fields[range.start].get()),
            None if name == CURRENT => Some(field.get()),
            // A variable may have a name such as `clamp`, which would otherwise pass for a value.
            None if self.subject.declared.contains_key(name) => None,
            None => field.lookup(name),
        };
        evaluate(value, &names)
            .map_err(|part| refusal(value.line(), part, format!("{}: {}", field.name, field.no_value(part))))
    }

    /// What the list leaves out is 0, a designator moves on to its member, and inner braces may be left out. The
    /// constructor of a `CD3D11_` type takes every field, and its border colour as a pointer.
    fn initialize(&mut self, member: &str, items: &[Node<'_>], is_constructor: bool) -> Result<()> {
        let is_lacking = |index: usize| self.subject.kind.lacks.iter().any(|part| self.layout.0[index].contains(part));
        let positional: Vec<_> = self.layout.range(member).filter(|&index| !is_lacking(index)).collect();
        for &index in &positional {
            self.fields[index].set(Number::Signed(0), "").map_err(Error::msg)?;
        }
        let mut next = positional.first().copied();
        for &item in items {
            let designator: String = item.parts("designator").into_iter().map(|part| part.text()).collect();
            let value = item.part("value").filter(|_| !designator.is_empty()).unwrap_or(item);
            let inner = match next {
                _ if !designator.is_empty() => fold(&path_of(&format!("{member}{designator}"))),
                None => bail!(item.refuse(format!("this is more than the {} values of the struct", positional.len()))),
                Some(index) if value.kind() == "initializer_list" || is_constructor => {
                    self.part_at(member, index, is_constructor)
                }
                Some(index) => self.layout.0[index].clone(),
            };
            let range = self.layout.range(&inner);
            ensure!(!range.is_empty(), item.refuse(self.no_field(&path_of(&designator))));
            if is_constructor && inner == "bordercolor" {
                self.set_border_from_pointer(value)?;
            } else {
                self.set(&inner, value)?;
            }
            next = positional.iter().copied().find(|&index| index >= range.end);
        }
        match items.last() {
            Some(last) if is_constructor && next.is_some() => Err(last.refuse("the constructor takes more values")),
            _ => Ok(()),
        }
    }

    fn set_border_from_pointer(&mut self, pointer: Node<'_>) -> Result<()> {
        match self.subject.declared.get(pointer.text()) {
            Some(&Some(array)) => self.set("bordercolor", array),
            // The constructor takes a null pointer for white.
            _ if ["nullptr", "NULL", "0"].contains(&pointer.text()) => self
                .layout
                .range("bordercolor")
                .try_for_each(|index| self.store(index, Number::Signed(1), ""))
                .map_err(Error::msg),
            _ => bail!(pointer.refuse("give nullptr, or an array that is declared here and used nowhere else")),
        }
    }

    /// The largest part of a member that starts at a field. A constructor takes the faces' fields one by one.
    fn part_at(&self, member: &str, index: usize, is_constructor: bool) -> String {
        let name = &self.layout.0[index];
        let signs: &[char] = if is_constructor { &['['] } else { &['[', '.'] };
        let mut parts = name.match_indices(signs).map(|(at, _)| &name[..at]).filter(|part| part.len() > member.len());
        parts.find(|part| self.layout.range(part).start == index).unwrap_or(name).into()
    }
}

/// Whether a word names a description's struct, or that of a face or a render target.
fn is_struct(word: &str) -> bool {
    word.trim_start_matches('C').starts_with("D3D1") && word.trim_end_matches(['1', '2']).ends_with("_DESC")
}

/// Whether a value is `D3D11_DEFAULT`, in any of the ways that C++ has of passing that to a constructor.
fn is_default(text: &str) -> bool {
    let mut others = words(text).filter(|word| !is_struct(word));
    matches!((others.next(), others.next()), (Some("D3D11_DEFAULT" | "CD3D11_DEFAULT"), None))
}

/// The type and the list of `TYPE{...}`, `(TYPE){...}` or `TYPE(...)`. A bare list has an empty type.
fn list_of(value: Node<'_>) -> Option<(&str, Node<'_>)> {
    let (kind, list) = match value.kind() {
        "initializer_list" => return Some(("", value)),
        "compound_literal_expression" => ("type", "value"),
        "call_expression" => ("function", "arguments"),
        _ => return None,
    };
    words(value.text_of(kind)).last().filter(|kind| is_struct(kind)).zip(value.part(list))
}
