//! Values as people paste them from C: any letter case, with or without prefixes and suffixes.

use d3dstate::d3d::D3d9Format;

/// Lower case, without what only separates words.
pub fn fold(text: &str) -> String {
    text.chars().filter(|c| !"_- ".contains(*c)).flat_map(char::to_lowercase).collect()
}

/// Folded, and without the name of a Direct3D version in front.
fn unversioned(text: &str) -> String {
    let folded = fold(text);
    ["d3d101", "d3d10", "d3d11", "d3d12"]
        .iter()
        .find_map(|version| folded.strip_prefix(version))
        .unwrap_or(&folded)
        .into()
}

/// The 32 bits of a decimal or hexadecimal number.
pub fn integer(text: &str) -> Result<u32, String> {
    match &unversioned(text)[..] {
        "defaultstencilreadmask" | "defaultstencilwritemask" => return Ok(0xff),
        "defaultmaxanisotropy" | "maxmaxanisotropy" | "reqmaxanisotropy" => return Ok(16),
        "defaultdepthbias" => return Ok(0),
        _ => {}
    }
    let lower = text.trim().to_lowercase();
    let digits = lower.trim_end_matches(['u', 'l']);
    let (sign, digits) = digits.strip_prefix('-').map_or((1, digits), |digits| (-1, digits));
    let (radix, digits) = digits.strip_prefix("0x").map_or((10, digits), |digits| (16, digits));
    let value = u32::from_str_radix(digits, radix).ok().map(|value| sign * i64::from(value));
    value
        .filter(|&value| value >= i32::MIN.into())
        .map(|value| value as u32)
        .ok_or_else(|| format!("{text} is not a whole number of 32 bits"))
}

pub fn float(text: &str) -> Result<f32, String> {
    let (sign, digits) = text.trim().strip_prefix('-').map_or((1.0, text.trim()), |digits| (-1.0, digits));
    let magnitude = match &unversioned(digits)[..] {
        "fltmax" | "float32max" => Some(f32::MAX),
        "defaultmiplodbias" | "defaultdepthbiasclamp" | "defaultslopescaleddepthbias" => Some(0.0),
        _ => (digits.parse().ok())
            .or_else(|| digits.strip_suffix(['f', 'F'])?.parse().ok())
            .or_else(|| integer(digits).ok().map(|value| value as f32)),
    };
    magnitude
        .map(|magnitude| sign * magnitude)
        .ok_or_else(|| format!("{text} is not a number such as 1.5, 1.0f or FLT_MAX"))
}

/// A name from a list, with or without its prefix, or a number.
pub fn named<T: Copy>(text: &str, prefix: &str, names: &[(&str, T)], bits: impl Fn(T) -> u32) -> Result<u32, String> {
    let wanted = unversioned(text);
    // The whole text first: COMPARISON_ is a prefix of the functions, but part of the filters' names.
    let forms = [Some(&wanted[..]), wanted.strip_prefix(&fold(prefix))];
    let found = forms.into_iter().flatten().find_map(|form| names.iter().find(|named| fold(named.0) == form));
    found.map(|named| bits(named.1)).or_else(|| integer(text).ok()).ok_or_else(|| {
        format!(
            "there is no value {text}: choose from {}",
            names.iter().map(|named| named.0).collect::<Vec<_>>().join(", ")
        )
    })
}

/// Names or numbers, joined by `|`, `+` or commas.
pub fn flags<T: Copy>(text: &str, prefix: &str, names: &[(&str, T)], bits: impl Fn(T) -> u32) -> Result<u32, String> {
    text.split(['|', '+', ',']).try_fold(0, |all, part| Ok(all | named(part.trim(), prefix, names, &bits)?))
}

pub fn d3d9_format(text: &str) -> Result<D3d9Format, String> {
    named(text, "D3DFMT_", D3d9Format::NAMED, |format| format.0).map(D3d9Format)
}

/// The `Field=Value` pairs in some arguments, however the shell or a C file has spaced them.
pub fn assignments(arguments: &[String]) -> Result<Vec<(String, String)>, String> {
    let separates = |c: char| c.is_whitespace() || c == ';' || c == ',';
    let text = arguments.join(" ");
    let mut parts = text.split('=').map(|part| part.trim_matches(separates)).peekable();
    let (mut name, mut pairs) = (parts.next().unwrap_or_default(), Vec::new());
    if name.contains(separates) || parts.peek().is_none() && !name.is_empty() {
        return Err(format!(
            "{} is not an assignment: write Field=Value",
            name.split(separates).next().unwrap_or_default()
        ));
    }
    while let Some(part) = parts.next() {
        // A part ends with the next field's name, unless it is the last.
        let (value, next) =
            if parts.peek().is_some() { part.rsplit_once(separates).unwrap_or(("", part)) } else { (part, "") };
        if value.is_empty() || name.is_empty() {
            return Err(format!("{name}={value} is not a whole assignment: write Field=Value"));
        }
        pairs.push((name.into(), value.trim_matches(separates).into()));
        name = next;
    }
    Ok(pairs)
}
