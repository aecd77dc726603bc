//! Text from a program or a driver, made safe to show. The tool includes this file by its path.

/// Whether the character steers a terminal, breaks a line or reorders the text around it.
fn steers(character: char) -> bool {
    let is_bidi_control =
        matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || is_bidi_control || matches!(character, '\u{2028}' | '\u{2029}')
}

fn escape(text: &str, spell: impl Fn(char) -> String) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        if steers(character) { out += &spell(character) } else { out.push(character) }
    }
    out
}

/// Writes each such character as `\u{9b}`.
pub fn text(text: &str) -> String {
    escape(text, |character| character.escape_unicode().to_string())
}

/// Writes each such character as `\u009b`, which leaves the JSON's value as it is. A serializer escapes only the
/// characters below the space, so any line break that is left belongs to the layout.
pub fn json(json: &str) -> String {
    escape(json, |character| if character == '\n' { "\n".into() } else { format!("\\u{:04x}", u32::from(character)) })
}
