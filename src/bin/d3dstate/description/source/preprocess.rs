//! What a compiler does before it parses: comments and dead branches go, and every line keeps its number.

use anyhow::{Result, bail, ensure};
use regex::Regex;

use super::subject::is_setter;
use crate::description::text::{is_in_word, refusal};

pub const NO_BRANCHES: &str = "the tool follows no branch or loop, so give only the lines that count";

/// What must be taken out or rewritten before the parser sees it. tree-sitter knows comments too, but takes quadratic
/// time over many that are not closed.
const TOKENS: &str = r#"(?xs)
      /\*.*?\*/ | //[^\n]*                                  # a comment
    | R"\(.*?\)" | R"[[:word:]]+\(.*?\)[[:word:]]+"         # a raw string
    | "(\\.|[^"\\\n])*" | '(\\.|["{};])'                    # a string, or a character that could pass for punctuation
    | /\* | R?"                                             # the start of a comment or a string that has no end
    | (?-u:\B)\.[[:word:]]+\s*\{                            # a designator with its braces
"#;
const TERMINAL_COLOUR: &str = r"\x1b\[[0-9;]*[mK]";

pub fn code_of(text: &str) -> Result<String> {
    // These are a byte-order mark, a zero-width space, the end of a DOS file, and the minus sign of a web page.
    let text = text.replace(['\u{feff}', '\u{200b}', '\u{1a}'], "").replace('\u{2212}', "-");
    let text = Regex::new(TERMINAL_COLOUR)?.replace_all(&text, "").replace("\r\n", "\n").replace('\r', "\n");
    let text = without_comments(&text.replace(|c: char| c.is_whitespace() && c != '\n', " "))?;

    let (mut code, mut branches) = (String::new(), Vec::new());
    let mut last_character = ';';
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        // Within a line, `#` starts a comment, as in a file of settings.
        let line = line.match_indices('#').find(|&(at, _)| at > 0).map_or(line, |(at, _)| &line[..at]);
        let directive = line.strip_prefix('#').map(str::trim);
        if let Some(directive) = directive {
            ensure!(follow(directive, number, &mut branches), refusal(number, line, NO_BRANCHES));
        }
        // The parser needs these two directives, as either can bring in statements.
        let is_kept = directive.is_none_or(|name| name.starts_with("define") || name.starts_with("include"));
        if is_kept && branches.last().is_none_or(|branch| branch.counts) {
            // In an initializer, a diff's signs would pass for the signs of numbers.
            let is_diff = ",;{}".contains(last_character) && (line.starts_with('+') || line.starts_with("- "));
            ensure!(!is_diff, refusal(number, line, "this is a line of a diff: give one version, without the signs"));
            code.push_str(line);
            last_character = line.chars().next_back().unwrap_or(last_character);
            code.extend(is_bare_state_call(line).then_some(';'));
        }
        code.push('\n');
    }
    match branches.iter().find(|branch| !branch.counts) {
        Some(dead) => Err(refusal(dead.line, "#if", "the dead branch has no #endif")),
        None => Ok(code),
    }
}

/// A list of Direct3D 9's calls, one on each line, needs no semicolons.
fn is_bare_state_call(line: &str) -> bool {
    let function = line.split('(').next().unwrap_or_default();
    let is_whole = line.ends_with(')') && line.matches('(').count() == line.matches(')').count();
    is_whole && is_setter(function) && !function.contains(' ')
}

/// The current branch of an `#if` that is open.
struct Branch {
    line: usize,
    counts: bool,
    /// Whether no later branch of the `#if` can count.
    is_decided: bool,
}

/// The result is false if the text alone does not decide which branch counts.
fn follow(directive: &str, line: usize, open: &mut Vec<Branch>) -> bool {
    let (name, condition) = directive.split_at(directive.find(|c| !is_in_word(c)).unwrap_or(directive.len()));
    match name {
        "if" | "ifdef" | "ifndef" => {
            open.push(Branch { line, counts: false, is_decided: open.last().is_some_and(|outer| !outer.counts) })
        }
        "elif" | "elifdef" | "elifndef" | "else" => {}
        _ => {
            open.pop_if(|_| name == "endif");
            return true;
        }
    }
    let Some(branch) = open.last_mut() else { return false };
    branch.counts = match (name, condition.trim_matches([' ', '(', ')'])) {
        _ if branch.is_decided => false,
        ("else", _) | ("if" | "elif", "1" | "true") => true,
        ("if" | "elif", "0" | "false") => false,
        _ => return false,
    };
    branch.is_decided |= branch.counts;
    true
}

/// Strings lose their punctuation, so that later steps can count braces and split at semicolons.
fn without_comments(text: &str) -> Result<String> {
    let (mut code, mut end) = (String::new(), 0);
    for found in Regex::new(TOKENS)?.find_iter(text) {
        code += &text[end..found.start()];
        end = found.end();
        let line = || text[found.start()..].lines().next().unwrap_or_default();
        let refuse = |reason| refusal(code.matches('\n').count() + 1, line(), reason);
        let token = found.as_str();
        code += &match token.as_bytes() {
            b"/*" => bail!(refuse("the comment has no */")),
            b"\"" | b"R\"" => bail!(refuse("the string has no end")),
            [b'/', .., b'\\'] => bail!(refuse("a backslash joins the next line to this comment: remove it")),
            [b'/', ..] => " ".into(),
            // C++ may leave out the sign between a designator and its braces, but the grammar does not know that.
            [b'.', ..] => token.replace('\n', "").replace('{', "={"),
            _ => format!("\"{}\"", token.replace(|c: char| !c.is_alphanumeric() && c != '.', "")),
        };
        code.extend(token.matches('\n'));
    }
    Ok(code + &text[end..])
}
