//! What a compiler does before it parses: comments and dead branches go, and every line keeps its number.

use anyhow::{Result, bail, ensure};

use super::calls::is_setter;
use crate::description::text::{is_in_word, refusal};

pub const NO_BRANCHES: &str = "the tool follows no branch or loop, so give only the lines that count";

pub fn code_of(text: &str) -> Result<String> {
    // A byte-order mark, a zero-width space and the end of a DOS file, and the minus sign of a web page.
    let text = text.replace(['\u{feff}', '\u{200b}', '\u{1a}'], "").replace('\u{2212}', "-");
    let text = without_comments(&text.replace("\r\n", "\n").replace('\r', "\n"))?;
    let (mut code, mut conditions) = (String::new(), Conditions::default());
    let mut last_character = ';';
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        // Within a line, `#` starts a comment, as in a file of settings.
        let line = line.match_indices('#').find(|&(at, _)| at > 0).map_or(line, |(at, _)| &line[..at]);
        let directive = line.strip_prefix('#').map(str::trim);
        if let Some(directive) = directive {
            ensure!(conditions.follow(directive, number), refusal(number, line, NO_BRANCHES));
        }
        // The parser needs these two directives, as either can bring in statements.
        let is_kept = directive.is_none_or(|name| name.starts_with("define") || name.starts_with("include"));
        if is_kept && conditions.are_met() {
            // In an initializer, a diff's signs would pass for the signs of numbers.
            let is_diff =
                ",;{}".contains(last_character) && ["+", "- ", "-\t"].iter().any(|sign| line.starts_with(sign));
            ensure!(!is_diff, refusal(number, line, "this is a line of a diff: give one version, without the signs"));
            code.push_str(line);
            last_character = line.chars().next_back().unwrap_or(last_character);
            if is_bare_state_call(line) {
                code.push(';');
            }
        }
        code.push('\n');
    }
    ensure!(conditions.are_met(), refusal(conditions.line, "#if", "the dead branch has no #endif"));
    Ok(code)
}

/// A list of Direct3D 9's calls, one on each line, needs no semicolons.
fn is_bare_state_call(line: &str) -> bool {
    let function = line.split('(').next().unwrap_or_default();
    let is_whole = line.ends_with(')') && line.matches('(').count() == line.matches(')').count();
    is_whole && is_setter(function) && !function.contains(' ')
}

/// The `#if` directives that are open.
#[derive(Default)]
struct Conditions {
    /// For each, whether the current branch counts, and whether no later branch can.
    open: Vec<(bool, bool)>,
    /// The line of the outermost.
    line: usize,
}

impl Conditions {
    fn are_met(&self) -> bool {
        self.open.last().is_none_or(|branch| branch.0)
    }

    /// The result is false if the text alone does not decide the branch.
    fn follow(&mut self, directive: &str, line: usize) -> bool {
        let (name, condition) = directive.split_at(directive.find(|c| !is_in_word(c)).unwrap_or(directive.len()));
        if name.starts_with("if") {
            self.line = if self.open.is_empty() { line } else { self.line };
            self.open.push((false, !self.are_met()));
        } else if name == "endif" {
            self.open.pop();
        }
        if !name.starts_with("if") && !name.starts_with("el") {
            return true;
        }
        let Some(branch) = self.open.last_mut() else { return false };
        *branch = match (name, condition.trim_matches([' ', '(', ')'])) {
            _ if branch.1 => (false, true),
            ("else", _) | ("if" | "elif", "1" | "true") => (true, true),
            ("if" | "elif", "0" | "false") => (false, false),
            _ => return false,
        };
        true
    }
}

/// Also takes out a terminal's colours, and the punctuation within strings. tree-sitter knows comments too, but takes
/// quadratic time over many that are not closed.
fn without_comments(text: &str) -> Result<String> {
    let (mut code, mut rest) = (String::new(), text);
    let is_kept = |in_string: char| in_string.is_alphanumeric() || in_string == '.';
    while let Some(character) = rest.chars().next() {
        let refuse = |reason| refusal(code.matches('\n').count() + 1, rest.lines().next().unwrap_or_default(), reason);
        let length = match rest.as_bytes() {
            [b'/', b'*', ..] => rest[2..].find("*/").ok_or_else(|| refuse("the comment has no */"))? + 4,
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'"', ..] | [b'R', b'"', ..] => string_length(rest).ok_or_else(|| refuse("the string has no end"))?,
            [b'\'', b'\\', 0..=127, b'\'', ..] => 4,
            [b'\'', b'"' | b'{' | b'}' | b';', b'\'', ..] => 3,
            // A terminal's colour ends in a letter, which the next match takes off.
            [0x1b, b'[', ..] => rest[2..].find(|c: char| !c.is_ascii_digit() && c != ';').map_or(1, |end| end + 2),
            _ => character.len_utf8(),
        };
        let token = &rest[..length];
        match character {
            '/' if token.ends_with('\\') => bail!(refuse("a backslash joins the next line to this comment: remove it")),
            '/' if length > 1 => code.push(' '),
            '"' | 'R' | '\'' if length > 1 => code.extend(["\"", &token.replace(|c| !is_kept(c), ""), "\""]),
            '\x1b' if rest[length..].starts_with(['m', 'K']) => rest = &rest[1..],
            // C++ may leave out the sign between a designator and its braces, but the grammar does not know that.
            '{' if ends_with_designator(&code) => code.push_str("={"),
            '\n' => {}
            _ if character.is_whitespace() => code.push(' '),
            _ => code.push_str(token),
        }
        code.extend(token.matches('\n'));
        rest = &rest[length..];
    }
    Ok(code)
}

fn ends_with_designator(code: &str) -> bool {
    let before = code.trim_end().trim_end_matches(is_in_word).strip_suffix('.');
    before.is_some_and(|before| before.trim_end().ends_with(['{', ',']))
}

/// The length of the string that the text starts with.
fn string_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix("R\"") {
        let end = format!("){}\"", raw.split_once('(')?.0);
        return Some(text.find(&end)? + end.len());
    }
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\n') => return None,
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}
