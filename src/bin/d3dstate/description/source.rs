//! Reads C as it stands in a game's source, or `Field=Value` pairs, into statements. It knows no field.

use anyhow::{Result, anyhow, bail};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Expression(String),
    /// An initializer. Each item may have a designator, such as `Filter` or `[1].SrcBlend`.
    List(Vec<(Option<String>, Value)>),
}

#[derive(Debug, PartialEq)]
pub enum Statement {
    /// A variable of a description's type.
    Declare {
        kind: String,
        variable: String,
    },
    /// `ZeroMemory` or `memset` of a variable.
    Zero,
    Assign {
        path: String,
        value: Value,
    },
}

/// Takes UTF-8, and UTF-16 with or without a byte-order mark. Code is ASCII, so any other encoding can only differ in
/// comments.
pub fn decode(bytes: &[u8]) -> String {
    let from_bytes = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into(),
    };
    String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(from_bytes).collect::<Vec<_>>())
}

/// One line, without comments, strings, the preprocessor's lines and a terminal's colours.
fn code_of(text: &str) -> Result<String> {
    // A byte-order mark, a zero-width space and the end of a DOS file, and the minus sign of a web page.
    let text = text.replace(['\u{feff}', '\u{200b}', '\u{1a}'], "").replace('\u{2212}', "-");
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace("\\\n", " ");
    let (mut code, mut rest) = (String::new(), &text[..]);
    while let Some(character) = rest.chars().next() {
        let skipped = [("/*", "*/"), ("//", "\n"), ("#", "\n"), ("\"", "\""), ("\x1b[", "m")];
        rest = match skipped.into_iter().find_map(|(start, end)| Some((start, rest.strip_prefix(start)?, end))) {
            Some((start, inside, end)) => {
                code.extend((end != "m").then_some(' '));
                let after = inside.split_once(end).map(|parts| parts.1).or((end == "\n").then_some(""));
                after.ok_or_else(|| anyhow!("a {start} has no {end} after it"))?
            }
            None => {
                code.push(if character.is_whitespace() { ' ' } else { character });
                &rest[character.len_utf8()..]
            }
        };
    }
    let mut code = code.split_whitespace().collect::<Vec<_>>().join(" ");
    for (loose, tight) in [("[ ", "["), (" ]", "]"), (" ->", "->"), ("-> ", "->"), ("->", ".")] {
        code = code.replace(loose, tight);
    }
    Ok(code)
}

pub fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let separates = |character| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        character == separator && depth == 0
    };
    text.split(separates).map(str::trim).collect()
}

fn value(text: &str, depth: usize) -> Result<Value> {
    const DEEPEST: usize = 8;
    // A compound literal, or C++'s `TYPE{...}`, has its type in front.
    let Some((_, items)) = text.split_once('{') else { return Ok(Value::Expression(text.into())) };
    let items = items.strip_suffix('}').filter(|_| depth < DEEPEST);
    let items =
        items.ok_or_else(|| anyhow!("the braces of {text} do not match, or a semicolon is missing after them"))?;
    let item = |text: &str| {
        let (designator, rest) = match split_outside_brackets(text, '=')[..] {
            [designator, rest] => (Some(designator), rest),
            // C++ may leave out the sign before braces.
            _ if text.starts_with('.') && text.ends_with('}') => {
                text.find('{').map_or((None, text), |at| (Some(text[..at].trim()), &text[at..]))
            }
            _ => (None, text),
        };
        Ok((designator.map(|path| path.trim_start_matches('.').replace(' ', "")), value(rest, depth + 1)?))
    };
    let mut items = split_outside_brackets(items, ',');
    items.pop_if(|last| last.is_empty());
    items.into_iter().map(item).collect::<Result<_>>().map(Value::List)
}

/// The type and the variable, if the text declares a description.
fn declaration(text: &str) -> Option<(&str, &str)> {
    let mut words = text.split([' ', '(', '{', '=']).filter(|word| !word.is_empty());
    let kind = words.find(|word| !["static", "const", "constexpr", "struct", "inline"].contains(word))?;
    let is_description = kind.contains("D3D1") && kind.trim_end_matches(['1', '2']).ends_with("_DESC");
    is_description.then_some(kind).zip(words.next())
}

/// `SetRenderState` and its kin, as an assignment to the state.
fn call(text: &str) -> Result<Option<Statement>> {
    for name in ["SetRenderState", "SetSamplerState", "SetTextureStageState"] {
        let Some((_, rest)) = text.split_once(name) else { continue };
        let rest = rest.trim_start().strip_prefix('(').unwrap_or_default();
        let mut depth = 1;
        let closes = |character| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            depth == 0
        };
        return match split_outside_brackets(rest.split(closes).next().unwrap_or_default(), ',')[..] {
            [.., state, value] => {
                Ok(Some(Statement::Assign { path: state.into(), value: Value::Expression(value.into()) }))
            }
            _ => bail!("{text} does not give a state and a value"),
        };
    }
    let zeroes = ["ZeroMemory", "memset"].iter().any(|name| text.contains(name));
    Ok(zeroes.then_some(Statement::Zero))
}

/// Any number of `path = value`, where a value ends at the next path, and a path without one shares the next value.
fn assignments(text: &str, statements: &mut Vec<Statement>) -> Result<()> {
    let parts = split_outside_brackets(text, '=');
    let separates = [' ', ','];
    if parts.len() == 1 || parts[0].contains(separates) {
        bail!("{} is not an assignment: write Field=Value", parts[0]);
    }
    let mut paths = vec![parts[0]];
    for (index, part) in parts.iter().enumerate().skip(1) {
        let is_last = index + 1 == parts.len();
        let (given, next) = if is_last { (*part, "") } else { part.rsplit_once(separates).unwrap_or(("", part)) };
        let given = given.trim_matches(separates);
        if paths.contains(&"") || given.is_empty() && is_last {
            bail!("{}={given} is not a whole assignment: write Field=Value", paths.join("="));
        }
        if !given.is_empty() {
            let value = value(given, 0)?;
            statements
                .extend(paths.drain(..).map(|path| Statement::Assign { path: path.into(), value: value.clone() }));
        }
        paths.push(next);
    }
    Ok(())
}

pub fn statements(text: &str) -> Result<Vec<Statement>> {
    let (code, mut statements) = (code_of(text)?, Vec::new());
    // No initializer has a semicolon, so the braces of a block are those that are left over at a statement's start.
    for text in code.split(';').map(|text| text.trim_start_matches([' ', '{', '}']).trim_end()) {
        if let Some(call) = call(text)? {
            statements.push(call);
        } else if let Some((kind, variable)) = declaration(text) {
            statements.push(Statement::Declare { kind: kind.into(), variable: variable.into() });
            let rest = text.split_once(kind).and_then(|(_, rest)| rest.split_once(variable)).unwrap_or_default().1;
            let rest = rest.trim_start_matches([' ', '=']);
            if rest.contains('{') && !rest.contains("D3D11_DEFAULT)") && !rest.ends_with("_DEFAULT{})") {
                statements.push(Statement::Assign { path: String::new(), value: value(rest, 0)? });
            } else if !rest.is_empty() && (rest.contains(',') || !rest.contains("D3D11_DEFAULT")) {
                bail!("{text}: the tool reads an initializer in braces or D3D11_DEFAULT, and no other");
            }
        } else if !text.is_empty() && !is_creation(text) {
            assignments(text, &mut statements)?;
        }
    }
    Ok(statements)
}

/// The call that takes the description, or the variable that takes its result.
fn is_creation(text: &str) -> bool {
    let creates = text.split_once("Create").is_some_and(|(_, rest)| rest.contains("State"));
    creates || text.contains("ID3D1") || text.starts_with("HRESULT ")
}
