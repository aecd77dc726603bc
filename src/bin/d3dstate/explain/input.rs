//! The text that is to be explained: the arguments, or standard input.

use std::io::{self, IsTerminal, Read};

use anyhow::{Result, anyhow, bail, ensure};

use crate::description::Kind;
use crate::description::source::{self, Filled};
use crate::description::text::{excerpt, is_in_word};

pub fn read(arguments: &[String]) -> Result<Filled> {
    const MOST_BYTES: usize = 1 << 20;
    let (kind, rest) = split_kind(arguments)?;
    if rest != ["-"] && (!rest.is_empty() || io::stdin().is_terminal()) {
        // Each argument is a line, so that a comment ends with its argument.
        return source::read(kind, &rest.join("\n"));
    }
    let mut bytes = Vec::new();
    io::stdin().take(MOST_BYTES as u64).read_to_end(&mut bytes)?;
    ensure!(bytes.len() < MOST_BYTES, "the input has a megabyte or more: give only the description");
    // A byte-order mark selects UTF-16. Code is ASCII, so most other encodings differ only in comments and strings.
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    ensure!(
        !text.contains('\0'),
        "the input has zero bytes, as UTF-16 without a byte-order mark has: save it as UTF-8"
    );
    const NOT_UTF_8: &str = "the input is not UTF-8, and Shift-JIS, GBK and Big5 hide backslashes: save it as UTF-8";
    source::read(kind, &text).map_err(|error| if is_malformed { anyhow!("{error}; {NOT_UTF_8}") } else { error })
}

/// A first argument that is one word names the kind, unless C that is not quoted starts with that word.
fn split_kind(arguments: &[String]) -> Result<(Option<Kind>, &[String])> {
    let is_word = |first: &str| first != "-" && first.chars().all(|c| is_in_word(c) || c == '-');
    let Some((first, rest)) = arguments.split_first().filter(|(first, _)| is_word(first)) else {
        return Ok((None, arguments));
    };
    let following = rest.join(" ");
    let after_name = following.trim_start_matches(is_in_word);
    let name = &following[..following.len() - after_name.len()];
    let ends_name = after_name.trim_start().starts_with([';', '=', '{', '(']);
    let declares =
        Kind::of_struct(first).is_some() && !name.is_empty() && ends_name && source::field_of(name).is_none();
    match Kind::named(first) {
        Some(kind) if !declares => Ok((Some(kind), rest)),
        _ if declares || following.starts_with('=') || following.contains("_DESC") => Ok((None, arguments)),
        _ => bail!("there is no kind {}: choose from {}", excerpt(first), Kind::CHOICES),
    }
}

/// Whether an argument is a negative value, which would otherwise be taken for an option.
pub fn is_negative_value(argument: &str) -> bool {
    let rest = argument.strip_prefix('-').unwrap_or_default();
    rest.starts_with(|first: char| first.is_ascii_digit() || ".(".contains(first))
        || rest.len() > 1 && rest.starts_with(|first: char| first.is_ascii_uppercase())
}
