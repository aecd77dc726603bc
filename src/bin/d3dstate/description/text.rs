//! The words of a user's text, how names are compared, and how a message quotes that text.

use anyhow::{Error, anyhow};

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_in_word(character)).filter(|word| !word.is_empty())
}

/// The text in lower case, without underscores, hyphens and spaces. Names are compared in this folded form.
pub fn fold(text: &str) -> String {
    text.chars().filter(|c| !"_- ".contains(*c)).flat_map(char::to_lowercase).collect()
}

/// The folded text, without the name of a Direct3D version in front.
pub fn unversioned(text: &str) -> String {
    let folded = fold(text);
    let bare = ["d3d101", "d3d10", "d3d11", "d3d12"].iter().find_map(|version| folded.strip_prefix(version));
    bare.unwrap_or(&folded).into()
}

/// The start of a user's text, on one line.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut characters = text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let start: String = characters.by_ref().take(LONGEST).collect();
    if characters.next().is_some() { format!("{start}...") } else { start }
}

/// Spells out the characters that would control a terminal or turn the direction of the text.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| if "\n\\'\"".contains(c) { c.to_string() } else { c.escape_debug().to_string() };
    text.chars().map(escape).collect()
}

pub fn refusal(line: usize, text: &str, reason: impl std::fmt::Display) -> Error {
    anyhow!("line {line}, `{}`: {reason}", excerpt(text))
}
