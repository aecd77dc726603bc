//! `Field=Value` pairs, which need no semicolons. They may follow C, so that an argument can change what a file sets.

use super::Assignment;
use super::layout::path_of;
use crate::description::text::is_in_word;

/// Separates the pairs after the last semicolon from the C before them.
pub fn split(code: &str) -> (&str, Vec<Assignment>) {
    let line_at = |offset: usize| code[..offset].matches('\n').count() + 1;
    // A bare initializer is the value of the whole description.
    let bare = code.trim_start().trim_start_matches('=').trim().trim_end_matches(';');
    if bare.starts_with('{') && bare.ends_with('}') && !bare.contains(';') {
        return ("", vec![Assignment::of("", bare, line_at(code.find('{').unwrap_or(0)))]);
    }
    let start = code.rfind(';').map_or(0, |semicolon| semicolon + 1);
    // Within an open block, which may be a branch, the text is C that was cut off.
    let is_in_block = code[..start].matches('{').count() > code[..start].matches('}').count();
    match pairs(&code[start..], line_at(start)).filter(|_| !is_in_block) {
        Some(pairs) => (&code[..start], pairs),
        None => (code, Vec::new()),
    }
}

/// A value ends at the next path. The result is `None` if the text is anything but pairs.
fn pairs(text: &str, mut line: usize) -> Option<Vec<Assignment>> {
    let mut depth = 0;
    let is_sign = |character| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        character == '=' && depth == 0
    };
    let parts: Vec<_> = text.split(is_sign).collect();
    let (mut pairs, mut paths) = (Vec::new(), vec![path(parts[0])?]);
    line += parts[0].matches('\n').count();
    for (index, &part) in parts.iter().enumerate().skip(1) {
        let (value, next) = match part.trim_end().rsplit_once([' ', '\n', ',']) {
            _ if index + 1 == parts.len() => (part, None),
            Some((value, next)) => (value, Some(path(next)?)),
            None => ("", Some(path(part)?)),
        };
        // In `MinLOD= MaxLOD=4` a value is missing, and the paths do not share one.
        let is_spaced_evenly = part.starts_with([' ', '\n']) == part.ends_with([' ', '\n']);
        let is_chained = value.trim().is_empty() && next.is_some() && is_spaced_evenly;
        if !is_chained {
            let value = value.trim_end().trim_end_matches(',').into();
            pairs.push(Assignment { paths: std::mem::take(&mut paths), value, line });
        }
        paths.extend(next);
        line += part.matches('\n').count();
    }
    // `hr = device->CreateSamplerState(...)` is C that lacks its semicolon.
    (!pairs.is_empty() && !text.contains("State(")).then_some(pairs)
}

fn path(text: &str) -> Option<String> {
    let is_path = text.trim().replace("->", ".").chars().all(|c| is_in_word(c) || ".[]".contains(c));
    Some(path_of(text)).filter(|path| is_path && !path.is_empty())
}
