//! Goes through C in its order. A statement is passed over only if it cannot reach the description or a state.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};

use super::Assignment;
use super::fields::CURRENT;
use super::layout::{is_within, path_of};
use super::preprocess::NO_BRANCHES;
use super::subject::{Subject, field_of, typed};
use crate::description::syntax::Node;
use crate::description::text::{excerpt, words};

pub const NOT_UNDERSTOOD: &str =
    "the tool cannot tell what this does to the state: write that as assignments, or leave it out";

/// Each use of a reference copies its path, so this limit keeps a use cheap.
const LONGEST_PATH: usize = 200;

/// What surrounds a node.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub is_conditional: bool,
    pub is_in_function: bool,
    /// Whether the node's value is only looked at, as in an `assert`.
    pub is_only_read: bool,
    /// Whether the node runs only after a call has failed.
    pub follows_failure: bool,
}

/// What the statements so far have shown.
pub struct Reader<'a> {
    pub subject: &'a Subject<'a>,
    pub assignments: Vec<Assignment>,
    /// Where the description is declared.
    pub declaration: Option<Place>,
    /// The line after which a change would belong to another state, and what happens there.
    pub end: Option<(usize, &'static str)>,
    pub is_created: bool,
    /// The sampler of Direct3D 9 whose states are set.
    pub sampler: Option<String>,
    /// The paths that references such as `auto &target = desc.RenderTarget[0]` stand for.
    references: HashMap<String, String>,
}

pub fn read(root: Node<'_>, subject: &Subject<'_>) -> Result<Vec<Assignment>> {
    let (assignments, references) = Default::default();
    let mut reader =
        Reader { subject, assignments, declaration: None, end: None, is_created: false, sampler: None, references };
    reader.walk(root, Place::default())?;
    Ok(reader.assignments)
}

impl Reader<'_> {
    pub fn walk(&mut self, node: Node<'_>, mut place: Place) -> Result<()> {
        match node.kind() {
            "function_definition" => return self.function(node, place),
            "call_expression" => return self.call(node, place),
            "declaration" | "field_declaration" if typed(node).is_some() => return self.declare(node, place),
            "declaration" => self.check_constructor(node, place)?,
            "assignment_expression" if self.is_ours(node) => return self.assignment(node, place),
            "init_declarator" if self.note_reference(node) => return Ok(()),
            "sizeof_expression" | "static_assert_declaration" | "string_literal" => return Ok(()),
            "expression_statement" | "comma_expression" => node.children().into_iter().try_for_each(has_effect)?,
            "assignment_expression" | "update_expression" | "pointer_expression" => place.is_only_read = false,
            "binary_expression" if node.text_of("operator") == ">>" => place.is_only_read = false,
            "preproc_include" if self.declaration.is_some() || !self.assignments.is_empty() => {
                bail!(node.refuse(NOT_UNDERSTOOD))
            }
            "return_statement" | "throw_statement" | "goto_statement" => {
                place.is_only_read = true;
                if !place.follows_failure && (!self.assignments.is_empty() || node.kind() == "goto_statement") {
                    self.end.get_or_insert((node.line(), "may leave the function"));
                }
            }
            _ => {}
        }
        let children = node.children();
        let is_watched = |word| self.subject.is_named_by(word) || self.references.contains_key(word);
        if children.is_empty() && !place.is_only_read && words(node.text()).any(is_watched) {
            bail!(node.refuse_line(NOT_UNDERSTOOD));
        }
        let tests_failure = ["FAILED", "_OK"].iter().any(|word| node.text_of("condition").contains(word));
        for (index, child) in children.into_iter().enumerate() {
            let mut inner = place;
            inner.is_conditional |= is_conditional(node, index);
            inner.is_only_read |= child.kind() == "condition_clause";
            inner.follows_failure |= tests_failure;
            self.walk(child, inner)?;
        }
        Ok(())
    }

    /// Sets fields, unless the statement may not run or belongs to another state.
    pub fn change(&mut self, node: Node<'_>, place: Place, assignment: Assignment) -> Result<()> {
        ensure!(!place.is_conditional, node.refuse(NO_BRANCHES));
        if let Some((line, event)) = self.end {
            bail!(node.refuse(format!("this comes after line {line}, which {event}: explain one state at a time")));
        }
        // C fills a global with zeros. Only a function around this statement shows that the declaration is a global.
        let is_global = self.subject.is_declared && self.declaration.is_some_and(|place| !place.is_in_function);
        if is_global && place.is_in_function && self.assignments.is_empty() {
            self.assignments.push(Assignment::of("", "{}", node.line()));
        }
        self.assignments.push(assignment);
        Ok(())
    }

    fn function(&mut self, node: Node<'_>, mut place: Place) -> Result<()> {
        // The grammar takes a macro with a block, such as a loop, for a function that has no type.
        let is_macro = node.part("type").is_none() && !node.text_of("declarator").contains("::");
        let follows_declaration = self.subject.is_declared && self.declaration.is_some();
        place.is_conditional |= place.is_in_function || is_macro && follows_declaration;
        place.is_in_function = true;

        // Nothing says in which order functions run, so only one may change the state. The paste may have started
        // within that function.
        let (changes, end, another) = (self.assignments.len(), self.end, (node.line(), "starts another function"));
        if self.assignments.last().is_some_and(|last| last.paths != [""]) {
            self.end.get_or_insert(another);
        }
        for child in node.children() {
            if ["compound_statement", "try_statement", "field_initializer_list"].contains(&child.kind()) {
                self.walk(child, place)?;
            }
        }
        self.end = if self.assignments.len() > changes { self.end.or(Some(another)) } else { end };
        Ok(())
    }

    fn declare(&mut self, node: Node<'_>, place: Place) -> Result<()> {
        let ([declarator], None) = (&node.parts("declarator")[..], self.declaration) else {
            bail!(node.refuse("this declares a second description: explain one description at a time"));
        };
        let name = declarator.part("declarator").unwrap_or(*declarator);
        let is_plain = !["pointer_declarator", "array_declarator"].contains(&declarator.kind());
        ensure!(is_plain && name.text() == self.subject.variable, node.refuse("declare one plain variable"));
        self.declaration = Some(place);
        // The grammar takes `TYPE name(A, B)` for a function with parameters.
        let value = declarator.part("value").or(declarator.part("parameters")).or(node.part("default_value"));
        let kind = words(node.text_of("type")).last().unwrap_or_default();
        let text = match value {
            Some(list) if list.kind().ends_with("_list") => &format!("{kind}{}", list.text()),
            Some(value) => value.text(),
            // C fills a static variable with zeros.
            None if words(node.text()).any(|word| word == "static") => "{}",
            None => return Ok(()),
        };
        self.change(node, place, Assignment::of("", text, value.unwrap_or(node).line()))
    }

    /// The path of an expression, if that is the description or lies within the description.
    pub fn path_within(&self, node: Node<'_>) -> Option<String> {
        let variable = &self.subject.variable;
        Some(self.path(node)).filter(|path| !variable.is_empty() && is_within(path, variable))
    }

    fn path(&self, node: Node<'_>) -> String {
        let path = path_of(node.text());
        let (name, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
        format!("{}{rest}", self.references.get(name).map_or(name, String::as_str))
    }

    /// The result is true if the node declares a new reference to a part of the description.
    fn note_reference(&mut self, node: Node<'_>) -> bool {
        let name = node.text_of("declarator").strip_prefix('&').map(path_of);
        let path = node.part("value").and_then(|value| self.path_within(value));
        match (name, path.filter(|path| path.len() < LONGEST_PATH && field_of(path).is_some())) {
            (Some(name), Some(path)) => self.references.insert(name, path).is_none(),
            _ => false,
        }
    }

    /// Whether an assignment is meant for a description, and not for some other variable.
    fn is_ours(&self, node: Node<'_>) -> bool {
        let Some(left) = node.part("left") else { return false };
        let path = self.path(left);
        let is_field = field_of(&path).is_some() && !self.subject.declared.contains_key(&path[..]);
        !self.subject.is_program || is_field || self.path_within(left).is_some()
    }

    fn assignment(&mut self, node: Node<'_>, place: Place) -> Result<()> {
        let variable = &self.subject.variable;
        let (mut paths, mut value, mut operator) = (Vec::new(), node, "=");
        while value.kind() == "assignment_expression" && operator == "=" {
            let Some((left, right)) = value.part("left").zip(value.part("right")) else { break };
            let path = self.path(left);
            // Next to `desc.MinLOD`, a `maxLOD` that stands alone is another variable.
            let is_alone = !variable.is_empty() && path != *variable && !path.contains('.');
            ensure!(!is_alone, value.refuse(format!("this is not a field of {}", excerpt(variable))));
            paths.push(path);
            operator = value.text_of("operator");
            value = right;
        }
        let text = match operator.trim_end_matches('=') {
            "" => value.text().into(),
            operator => format!("{CURRENT} {operator} ({})", value.text()),
        };
        self.change(node, place, Assignment { paths, value: text, line: value.line() })
    }
}

/// Whether a child may run more or less often than its parent. A branch's first child is its condition.
fn is_conditional(parent: Node<'_>, index: usize) -> bool {
    match parent.kind() {
        "if_statement" | "switch_statement" | "conditional_expression" => index > 0,
        "binary_expression" => index > 0 && ["&&", "||", "and", "or"].contains(&parent.text_of("operator")),
        "for_statement" | "for_range_loop" | "while_statement" | "do_statement" => true,
        kind => ["case_statement", "catch_clause", "lambda_expression", "seh_except_clause"].contains(&kind),
    }
}

/// A statement that does nothing in C is a sign of text that is not C.
fn has_effect(node: Node<'_>) -> Result<()> {
    let reason = match node.kind().trim_end_matches("_expression") {
        "assignment" | "call" | "update" | "comma" | "delete" | "cast" | "conditional" | "parenthesized" => {
            return Ok(());
        }
        "binary" if ["<<", "&&", "||"].contains(&node.text_of("operator")) => return Ok(()),
        "number_literal" | "user_defined_literal" => "a number stands alone, as after a comma: write 2,5 as 2.5",
        "unary" => "this looks like a line of a diff: give one version, without the signs",
        _ => "this is not an assignment: write Field=Value",
    };
    Err(node.refuse_line(reason))
}
