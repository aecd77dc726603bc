//! Constant expressions as C has them.

use super::source::split_outside_brackets;

/// C divides whole numbers otherwise than floats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Whole(i64),
    Float(f64),
}

use Number::{Float, Whole};

impl Number {
    pub fn float(self) -> f64 {
        match self {
            Whole(value) => value as f64,
            Float(value) => value,
        }
    }

    pub fn whole(self) -> Option<i64> {
        match self {
            Whole(value) => Some(value),
            Float(_) => None,
        }
    }
}

/// Gives the value of a name.
pub type Names<'a> = &'a dyn Fn(&str) -> Option<Number>;

/// From the loosest to the tightest. A comma joins flags on the command line.
const OPERATORS: [&[&str]; 6] = [&["|", ","], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/"]];
const DEEPEST: usize = 64;

/// The error is the part that has no value.
pub fn evaluate<'a>(text: &'a str, names: Names<'_>) -> Result<Number, &'a str> {
    Evaluator { names, depth: 0 }.expression(text)
}

#[derive(Clone, Copy)]
struct Evaluator<'a> {
    names: Names<'a>,
    depth: usize,
}

impl Evaluator<'_> {
    fn expression(self, text: &str) -> Result<Number, &str> {
        let (text, inner) = (text.trim(), Self { depth: self.depth + 1, ..self });
        // What a pointer points to is a variable's value.
        if self.depth == DEEPEST || text.starts_with('*') {
            return Err(text);
        }
        if let Some(value) = literal(text).or_else(|| (self.names)(text)) {
            return Ok(value);
        }
        if let Some((left, operator, right)) = OPERATORS.iter().find_map(|level| split_at_last(text, level)) {
            return combine(inner.expression(left)?, operator, inner.expression(right)?).ok_or(text);
        }
        if let Some(operand) = text.strip_prefix(['-', '+', '~', '!']) {
            return match (&text[..1], inner.expression(operand)?) {
                ("-", Whole(value)) => Ok(Whole(value.saturating_neg())),
                ("-", Float(value)) => Ok(Float(-value)),
                ("~", Whole(value)) => Ok(Whole(!value)),
                ("!", value) => Ok(Whole((value.float() == 0.0).into())),
                ("+", value) => Ok(value),
                _ => Err(text),
            };
        }
        if let Some((kind, operand)) = cast(text) {
            return Ok(convert(kind, inner.expression(operand)?));
        }
        let (function, arguments) = text.strip_suffix(')').and_then(|call| call.split_once('(')).ok_or(text)?;
        inner.call(function.trim(), arguments)?.ok_or(text)
    }

    /// Brackets, casts, and the macros of Direct3D 9 and its samples.
    fn call<'a>(self, function: &str, arguments: &'a str) -> Result<Option<Number>, &'a str> {
        if function.is_empty() || is_type(function) || function.contains("_cast<") {
            return Ok(Some(convert(function.trim_end_matches('>'), self.expression(arguments)?)));
        }
        let values = split_outside_brackets(arguments, ',').into_iter().map(|argument| self.expression(argument));
        let values: Vec<_> = values.collect::<Result<_, _>>()?;
        let bytes: Vec<_> = values.iter().filter_map(|value| value.whole()).map(|value| value as u8).collect();
        let packed = match (&function.to_uppercase()[..], &bytes[..]) {
            ("F2DW" | "FTODW", _) if values.len() == 1 => return Ok(Some(Float(values[0].float()))),
            ("D3DCOLOR_COLORVALUE", _) if values.len() == 4 => {
                [2, 1, 0, 3].map(|at| (values[at].float() * 255.0) as u8)
            }
            _ if bytes.len() != values.len() => return Ok(None),
            ("MAKEFOURCC", &[a, b, c, d]) => [a, b, c, d],
            ("D3DCOLOR_ARGB", &[a, r, g, b]) | ("D3DCOLOR_RGBA", &[r, g, b, a]) => [b, g, r, a],
            ("D3DCOLOR_XRGB", &[r, g, b]) => [b, g, r, u8::MAX],
            _ => return Ok(None),
        };
        Ok(Some(Whole(u32::from_le_bytes(packed).into())))
    }
}

fn literal(text: &str) -> Option<Number> {
    if let [b'\'', character, b'\''] = text.as_bytes() {
        return Some(Whole((*character).into()));
    }
    let lower = text.to_lowercase();
    let digits = lower.trim_end_matches(['u', 'l']);
    let plain = if digits.starts_with('0') { 8 } else { 10 };
    let (radix, digits) = digits.strip_prefix("0x").map_or((plain, digits), |digits| (16, digits));
    let float = || lower.parse().ok().or_else(|| lower.strip_suffix('f')?.parse().ok());
    // A sign is an operator.
    let unsigned = !digits.starts_with(['-', '+']);
    i64::from_str_radix(digits, radix).ok().map(Whole).or_else(|| float().map(Float)).filter(|_| unsigned)
}

fn is_type(name: &str) -> bool {
    const TYPES: &str = "bool byte char dword float double int long short uint uint8 uint32 unsigned uint8_t uint32_t";
    name.split_whitespace().all(|word| {
        let word = word.to_lowercase();
        word.starts_with("d3d") && !word.starts_with("d3dcolor_") || TYPES.split(' ').any(|known| known == word)
    })
}

/// The type and the operand of `(type) operand`.
fn cast(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix('(')?.split_once(')').filter(|(kind, operand)| is_type(kind) && !operand.is_empty())
}

fn convert(kind: &str, value: Number) -> Number {
    let kind = kind.trim().to_lowercase();
    match value {
        _ if kind == "bool" || kind.ends_with("<bool") => Whole((value.float() != 0.0).into()),
        _ if ["byte", "uint8", "uint8_t"].iter().any(|byte| kind.ends_with(byte)) => Whole(value.float() as i64 & 0xff),
        _ if kind.ends_with("float") || kind.ends_with("double") => Float(value.float()),
        // `std::bit_cast` keeps a float's bits, which a float state then takes.
        Float(value) if !kind.is_empty() && !kind.contains("bit_cast") => Whole(value as i64),
        same => same,
    }
}

/// At the last of these operators that stands between two operands, outside brackets.
fn split_at_last<'a>(text: &'a str, operators: &[&'static str]) -> Option<(&'a str, &'static str, &'a str)> {
    let mut depth = 0;
    text.char_indices().rev().find_map(|(at, character)| {
        depth += i32::from(character == ')') - i32::from(character == '(');
        let (left, rest) = (text[..at].trim_end(), &text[at..]);
        let operator = *operators.iter().find(|operator| depth == 0 && rest.starts_with(**operator))?;
        let exponent = left.strip_suffix(['e', 'E']).is_some_and(|number| {
            let mantissa = number.rsplit(|c: char| !c.is_alphanumeric() && c != '.' && c != '_').next();
            mantissa.is_some_and(|mantissa| mantissa.parse::<f64>().is_ok())
        });
        // `(INT)-1` is a cast, and `(D3D11_CULL_BACK) - 1` is rare.
        let after_cast = left.rsplit_once('(').and_then(|(_, last)| last.strip_suffix(')')).is_some_and(is_type);
        let is_sign = matches!(operator, "+" | "-") && (exponent || after_cast);
        let follows_operand = left.ends_with(|c: char| c.is_alphanumeric() || ")'.".contains(c));
        (follows_operand && !is_sign).then(|| (left, operator, &rest[operator.len()..]))
    })
}

fn combine(left: Number, operator: &str, right: Number) -> Option<Number> {
    let (Whole(a), Whole(b)) = (left, right) else {
        let (a, b) = (left.float(), right.float());
        return [("+", a + b), ("-", a - b), ("*", a * b), ("/", a / b)]
            .into_iter()
            .find_map(|(name, value)| (name == operator).then_some(Float(value)));
    };
    let value = match operator {
        "|" | "," => Some(a | b),
        "^" => Some(a ^ b),
        "&" => Some(a & b),
        "<<" => a.checked_mul(2_i64.checked_pow(b.try_into().ok()?)?),
        ">>" => a.checked_shr(b.try_into().ok()?),
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        _ => a.checked_div(b),
    };
    value.map(Whole)
}

#[test]
fn expressions_have_their_values_in_c() {
    let names = |name: &str| (name == "D3D11_ALL").then_some(Whole(15));
    for (text, value) in [
        ("(D3D11_ALL) & ~(1 << 3)", Whole(7)),
        ("1 + 2 * 3 - 4 - 1", Whole(2)),
        ("1 / 2", Whole(0)),
        ("(float)1 / 2", Float(0.5)),
        ("-1e-1F * -10", Float(1.0)),
        ("(INT)-2.5f", Whole(-2)),
        ("010 + (BYTE)300 + (bool)0.5f", Whole(8 + 44 + 1)),
        ("D3DCOLOR_COLORVALUE(1, 0, 0, 0.5f)", Whole(0x7fff_0000)),
        ("0xFE-1", Whole(253)),
        ("static_cast<UINT8>(0xFFu)", Whole(255)),
        ("F2DW(-.5f)", Float(-0.5)),
        ("D3DCOLOR_XRGB(1, 2, 3)", Whole(0xff01_0203)),
        ("MAKEFOURCC('A', 'T', 'O', 'C')", Whole(0x434f_5441)),
    ] {
        assert_eq!(evaluate(text, &names), Ok(value), "{text}");
    }
    for (text, part) in [("1 | bias", "bias"), ("1 / 0", "1 / 0"), ("scale(2)", "scale(2)"), ("1.5 | 2", "1.5 | 2")] {
        assert_eq!(evaluate(text, &names), Err(part));
    }
    assert!(evaluate(&"(".repeat(9999), &names).is_err() && evaluate(&"-".repeat(9999), &names).is_err());
}
