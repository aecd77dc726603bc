//! Reads C as it stands in a game's source, or `Field=Value` pairs, into statements. It knows no field.

use anyhow::{Result, anyhow, bail, ensure};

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
    /// `ZeroMemory` or `memset` of a variable or a member.
    Zero {
        path: String,
    },
    Assign {
        path: String,
        value: Value,
    },
}

/// Stands for a field's value so far, in what `|=` and its kin assign.
pub const CURRENT: &str = "@";
const NO_BRANCHES: &str = "the tool follows no branch or loop, so give only the lines that count";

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
    let mut directives = text.lines().filter_map(|line| line.trim_start().strip_prefix('#')).map(str::trim);
    if let Some(branch) = directives.find(|it| it.starts_with("el") || it.split_whitespace().eq(["if", "0"])) {
        bail!("#{branch}: {NO_BRANCHES}");
    }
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

/// The arguments of each call of a function whose name ends so.
fn calls<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = (usize, Vec<&'a str>)> {
    text.match_indices(name).filter_map(|(at, name)| {
        let (rest, mut depth) = (text[at + name.len()..].trim_start().strip_prefix('(')?, 1);
        let closes = |character| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            depth == 0
        };
        Some((at, split_outside_brackets(rest.split(closes).next()?, ',')))
    })
}

/// `SetRenderState` and its kin as assignments, and calls that zero. Says whether the text is such calls.
fn read_calls(text: &str, statements: &mut Vec<Statement>) -> Result<bool> {
    let setters = ["SetRenderState", "SetSamplerState", "SetTextureStageState"];
    let mut found: Vec<_> = setters.iter().flat_map(|&name| calls(text, name).map(move |call| (call, name))).collect();
    found.sort();
    for ((_, arguments), name) in &found {
        let path = match arguments[..] {
            [.., state, _] if *name == setters[0] => state.into(),
            // The sampler stands for a variable.
            [.., sampler, state, _] => format!("sampler{sampler}.{state}"),
            _ => bail!("{text} does not give a state and a value"),
        };
        statements.push(Statement::Assign { path, value: Value::Expression(arguments[arguments.len() - 1].into()) });
    }
    let count = statements.len();
    for (_, arguments) in calls(text, "ZeroMemory").chain(calls(text, "memset")) {
        ensure!(arguments.len() < 3 || arguments[1] == "0", "{text}: the tool reads only a memset to 0");
        let path = arguments[0].rsplit([')', '&']).next().unwrap_or_default().trim().into();
        statements.push(Statement::Zero { path });
    }
    Ok(!found.is_empty() || statements.len() > count)
}

/// Any number of `path = value`, where a value ends at the next path, and a path without one shares the next value.
fn assignments(text: &str, statements: &mut Vec<Statement>) -> Result<()> {
    let parts = split_outside_brackets(text, '=');
    if let [changed, operand] = parts[..]
        && let Some(path) = changed.strip_suffix(['|', '&', '^', '+', '-', '*', '/']).map(str::trim)
    {
        let value = Value::Expression(format!("{CURRENT} {} ({operand})", &changed[changed.len() - 1..]));
        statements.push(Statement::Assign { path: path.into(), value });
        return Ok(());
    }
    let separates = [' ', ','];
    if parts.len() == 1 || parts[0].contains(separates) {
        bail!("{} is not an assignment: write Field=Value", parts[0]);
    }
    let mut paths = vec![parts[0]];
    for (index, part) in parts.iter().enumerate().skip(1) {
        let is_last = index + 1 == parts.len();
        let (given, next) = if is_last { (*part, "") } else { part.rsplit_once(separates).unwrap_or(("", part)) };
        let given = given.trim_matches(separates);
        if paths.iter().any(|path| path.is_empty() || path.ends_with('-')) || given.is_empty() && is_last {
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

/// Takes off what is left of blocks, and the head of a function.
fn without_blocks(text: &str) -> &str {
    let text = text.trim_start_matches([' ', '{', '}']).trim_end();
    match text.split_once('{') {
        Some((head, body))
            if head.trim_end().trim_end_matches(" const").ends_with(')') && !head.contains('=') && !is_branch(head) =>
        {
            without_blocks(body)
        }
        _ => text,
    }
}

fn is_branch(text: &str) -> bool {
    let first = text.split([' ', '(', '{']).next().unwrap_or_default();
    ["if", "else", "for", "while", "do", "switch", "case"].contains(&first)
}

/// A call, a declaration or a `return` that sets no state.
fn is_beside_the_point(text: &str) -> bool {
    let (head, has_call) = text.split_once('(').map_or((text, false), |(head, _)| (head, true));
    let creates = has_call
        && text.split("Create").skip(1).any(|rest| rest.split('(').next().is_some_and(|name| name.contains("State")));
    let declares = ["ID3D1", "ComPtr<", "HRESULT ", "D3DMATERIAL"].iter().any(|kind| head.contains(kind));
    creates || declares || text.starts_with("return") || has_call && !text.contains('=') && text.ends_with(')')
}

pub fn statements(text: &str) -> Result<Vec<Statement>> {
    let (code, mut statements) = (code_of(text)?, Vec::new());
    // No initializer has a semicolon.
    for text in code.split(';').map(without_blocks).filter(|text| !text.is_empty()) {
        if is_branch(text) {
            // A test of a call's result sets the state whichever way it goes.
            let (condition, action) = text.split_at(text.rfind(')').filter(|_| text.contains("FAILED")).unwrap_or(0));
            let checks =
                text.starts_with("if") && !condition.is_empty() && (!action.contains('=') || action.contains("return"));
            ensure!(checks, "{text}: {NO_BRANCHES}");
            read_calls(text, &mut statements)?;
        } else if let Some((kind, variable)) = declaration(text) {
            statements.push(Statement::Declare { kind: kind.into(), variable: variable.into() });
            let rest = text.split_once(kind).and_then(|(_, rest)| rest.split_once(variable)).unwrap_or_default().1;
            let rest = rest.trim_start_matches([' ', '=']);
            let is_default = rest.is_empty()
                || rest.contains("D3D11_DEFAULT") && !rest.contains([',', '.']) && !rest.contains("_DEFAULT_");
            if !is_default {
                ensure!(
                    rest.contains('{'),
                    "{text}: the tool reads an initializer in braces or D3D11_DEFAULT, and no other"
                );
                statements.push(Statement::Assign { path: String::new(), value: value(rest, 0)? });
            }
        } else if !read_calls(text, &mut statements)? && !is_beside_the_point(text) {
            assignments(text, &mut statements)?;
        }
    }
    Ok(statements)
}
