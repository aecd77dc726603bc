//! Syntax trees of C and C++, within limits that keep time and memory linear.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Error, Result, ensure};

use super::text::refusal;

/// The most levels that a tree may have. This limit keeps every recursion over a tree within the stack.
const DEEPEST: usize = 200;
/// The most bytes between two semicolons. The parser can take kilobytes for each byte of an ambiguous statement.
const LONGEST_STATEMENT: usize = 32 << 10;
/// The parser's time grows with the square of the errors that it repairs, so its input ends after this many.
const MOST_REPAIRS: usize = 1000;

pub struct Syntax {
    code: String,
    tree: tree_sitter::Tree,
    first_line: usize,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    raw: tree_sitter::Node<'a>,
    syntax: &'a Syntax,
}

impl Syntax {
    /// A paste may start or end in the middle of a block, and may lack its last semicolon.
    pub fn of_statements(code: &str) -> Result<Self> {
        let [opened, closed] = ['{', '}'].map(|brace| code.matches(brace).count());
        let before = "{".repeat(closed.saturating_sub(opened));
        let after = "}".repeat(opened.saturating_sub(closed));
        Self::parse(format!("{{{before}{}\n;{after}}}", code.trim_end()), 1)
    }

    /// Refuses code that is not C++, or that nests too deeply.
    fn parse(code: String, first_line: usize) -> Result<Self> {
        let mut line = first_line;
        for statement in code.split(';') {
            let blank = &statement[..statement.len() - statement.trim_start().len()];
            let refuse = || refusal(line + blank.matches('\n').count(), statement, "this statement is over 32 KB long");
            ensure!(statement.trim().len() <= LONGEST_STATEMENT, refuse());
            line += statement.matches('\n').count();
        }
        let syntax = Self { tree: tree_of(&code)?, code, first_line };
        syntax.root().check(0, false)?;
        let is_whole = syntax.tree.root_node().end_byte() == syntax.code.len();
        ensure!(is_whole, syntax.root().refuse("this has too many errors: give only the description"));
        Ok(syntax)
    }

    /// Parses a value as the arguments of a call, which may be expressions or lists in braces.
    pub fn with_values<T>(text: &str, line: usize, read: impl FnOnce(&[Node<'_>]) -> Result<T>) -> Result<T> {
        let no_value = || refusal(line, text, "this is not one value in C: check the braces and the length");
        let syntax = Self::parse(format!("$.$({text});"), line).map_err(|_| no_value())?;
        // A text such as `1); f(2` parses too, but not as one list of arguments.
        let is_list = |node: &Node<'_>| node.raw.byte_range() == (3..syntax.code.len() - 1);
        let arguments = syntax.root().descendants().into_iter().find(is_list).ok_or_else(no_value)?;
        read(&arguments.children())
    }

    pub fn root(&self) -> Node<'_> {
        Node { raw: self.tree.root_node(), syntax: self }
    }
}

fn tree_of(code: &str) -> Result<tree_sitter::Tree> {
    const CHUNK: usize = 256;
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_cpp::LANGUAGE.into())?;
    // Only its log tells of the parser's repairs while the parser runs.
    let repairs = Arc::new(AtomicUsize::new(0));
    let counter = repairs.clone();
    parser.set_logger(Some(Box::new(move |_, event| {
        if event.starts_with("recover") {
            counter.fetch_add(1, Ordering::Relaxed);
        }
    })));
    let mut chunk = |offset: usize, _| {
        let rest = code.as_bytes().get(offset..).filter(|_| repairs.load(Ordering::Relaxed) < MOST_REPAIRS);
        rest.and_then(|rest| rest.chunks(CHUNK).next()).unwrap_or_default()
    };
    parser.parse_with_options(&mut chunk, None, None).context("the parser has stopped")
}

impl<'a> Node<'a> {
    pub fn kind(self) -> &'a str {
        self.raw.kind()
    }

    pub fn text(self) -> &'a str {
        self.syntax.code.get(self.raw.byte_range()).unwrap_or_default()
    }

    pub fn line(self) -> usize {
        self.syntax.first_line + self.raw.start_position().row
    }

    /// The children that have a role in the grammar, such as `left`.
    pub fn parts(self, role: &str) -> Vec<Self> {
        self.raw.children_by_field_name(role, &mut self.raw.walk()).map(|raw| Self { raw, ..self }).collect()
    }

    pub fn part(self, role: &str) -> Option<Self> {
        self.raw.child_by_field_name(role).map(|raw| Self { raw, ..self })
    }

    pub fn text_of(self, role: &str) -> &'a str {
        self.part(role).map_or("", Self::text)
    }

    /// Punctuation and keywords are left out.
    pub fn children(self) -> Vec<Self> {
        self.raw.named_children(&mut self.raw.walk()).map(|raw| Self { raw, ..self }).collect()
    }

    /// This node and all below it, in the order of the text.
    pub fn descendants(self) -> Vec<Self> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(node) = waiting.pop() {
            found.push(node);
            waiting.extend(node.children().into_iter().rev());
        }
        found
    }

    pub fn refuse(self, reason: impl std::fmt::Display) -> Error {
        refusal(self.line(), self.text(), reason)
    }

    /// Quotes the whole line that the node starts in.
    pub fn refuse_line(self, reason: &str) -> Error {
        let lines: Vec<_> = self.syntax.code.lines().collect();
        // The last line is not the user's, but closes the blocks that are open.
        let row = self.raw.start_position().row.min(lines.len().saturating_sub(2));
        refusal(self.syntax.first_line + row, lines[row].trim_start_matches('{'), reason)
    }

    fn check(self, depth: usize, is_in_head: bool) -> Result<()> {
        ensure!(depth < DEEPEST, self.refuse(format!("this nests more than {DEEPEST} levels deep")));
        for raw in self.raw.children(&mut self.raw.walk()) {
            let child = Self { raw, ..self };
            let is_head = self.kind() == "function_definition" && child.kind() != "compound_statement";
            child.check(depth + 1, is_in_head || is_head)?;
        }
        // The head of a function may have macros that the grammar does not know, such as CALLBACK and _In_.
        let is_error = self.raw.is_missing() || self.raw.is_error();
        let is_macro = is_error && is_in_head && !self.text().contains(['=', ';', '{', '}', '.']);
        // The grammar takes an `else` that has no `if` for a name.
        let is_wrong = is_error && !is_macro || self.raw.is_named() && self.text() == "else";
        let reason = "this is neither C nor Field=Value: check the braces and semicolons, and write 2,5 as 2.5";
        ensure!(!is_wrong, self.after_last_statement().refuse_line(reason));
        Ok(())
    }

    /// The node of an error may take in whole statements before the one that is at fault.
    fn after_last_statement(self) -> Self {
        let is_statement = |child: &Self| child.text().ends_with([';', '}']);
        self.children().into_iter().rev().take_while(|child| !is_statement(child)).last().unwrap_or(self)
    }
}
