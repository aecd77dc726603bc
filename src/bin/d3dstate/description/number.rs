//! Constant expressions as C has them.

use super::syntax::Node;
use super::text::unversioned;

/// C divides, shifts and converts each of these types in its own way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Signed(i32),
    Unsigned(u32),
    Float(f32),
    Double(f64),
}

use Number::{Double, Float, Signed, Unsigned};

impl Number {
    pub fn float(self) -> f64 {
        match self {
            Signed(value) => value.into(),
            Unsigned(value) => value.into(),
            Float(value) => value.into(),
            Double(value) => value,
        }
    }

    /// The result is `None` unless the number is whole and fits 32 bits.
    pub fn bits(self) -> Option<u32> {
        let value = self.float();
        let fits = value.fract() == 0.0 && (i32::MIN.into()..=u32::MAX.into()).contains(&value);
        fits.then_some(value as i64 as u32)
    }
}

/// Gives the value of a name.
pub type Names<'a> = &'a dyn Fn(&str) -> Option<Number>;

/// The error is the part that has no value.
pub fn evaluate<'a>(node: Node<'a>, names: Names<'_>) -> Result<Number, &'a str> {
    let part = |role| evaluate(node.part(role).ok_or(node.text())?, names);
    let value = match (node.kind(), node.text_of("operator")) {
        ("number_literal", _) => literal(node.text()),
        ("parenthesized_expression", _) => Some(evaluate(*node.children().first().ok_or(node.text())?, names)?),
        ("unary_expression", "-") => combine(Signed(-1), "*", part("argument")?),
        ("unary_expression", "+") => Some(part("argument")?),
        ("unary_expression", "~") => combine(Signed(-1), "^", part("argument")?),
        ("unary_expression", "!") => Some(Signed((part("argument")?.float() == 0.0).into())),
        // The grammar does not know which names are types, so it may take `(INT)-1` for a subtraction.
        ("binary_expression", "-") if is_cast_of_negative(node) => {
            combine(Signed(-1), "*", part("right")?).and_then(|negative| convert(node.text_of("left"), negative))
        }
        ("binary_expression", operator) => combine(part("left")?, operator, part("right")?),
        ("cast_expression", _) => convert(node.text_of("type"), part("value")?),
        // A call without arguments is a name, such as that of `numeric_limits`.
        ("call_expression", _) if node.text_of("arguments") != "()" => {
            call(node.text_of("function"), &arguments(node, names)?)
        }
        ("call_expression" | "identifier" | "qualified_identifier" | "true" | "false", _) => names(node.text()),
        ("field_expression" | "subscript_expression" | "null", _) => names(node.text()),
        _ => None,
    };
    value.ok_or(node.text())
}

fn is_cast_of_negative(node: Node<'_>) -> bool {
    let has_one_operand = node.part("right").is_some_and(|right| right.kind() != "binary_expression");
    let is_in_brackets = node.part("left").is_some_and(|left| left.kind() == "parenthesized_expression");
    has_one_operand && is_in_brackets && convert(node.text_of("left"), Signed(0)).is_some()
}

fn arguments<'a>(call: Node<'a>, names: Names<'_>) -> Result<Vec<Number>, &'a str> {
    // Anywhere else, a quoted digit such as '4' is more likely a mistake than the number 52.
    let value_of = |argument: Node<'a>| match argument.text().as_bytes() {
        &[b'\'', character, b'\''] if call.text_of("function") == "MAKEFOURCC" => Ok(Signed(character.into())),
        _ => evaluate(argument, names),
    };
    call.part("arguments").into_iter().flat_map(Node::children).map(value_of).collect()
}

/// Casts, and the macros of Direct3D 9 and its samples.
fn call(function: &str, values: &[Number]) -> Option<Number> {
    let bytes: Option<Vec<_>> = values.iter().map(|value| Some(value.bits()? as u8)).collect();
    let packed = match (&function.to_uppercase()[..], values, bytes.as_deref()) {
        ("F2DW" | "FTODW", [value], _) => (value.float() as f32).to_le_bytes(),
        (name, [Float(value)], _) if name.contains("BIT_CAST<") && !name.contains("FLOAT") => value.to_le_bytes(),
        (_, [value], _) => return convert(function.trim_start_matches("static_cast"), *value),
        ("D3DCOLOR_COLORVALUE", [r, g, b, a], _) => {
            [b, g, r, a].map(|&value| combine(value, "*", Float(255.0)).map_or(0, |scaled| scaled.float() as i32 as u8))
        }
        ("MAKEFOURCC", _, Some(&[a, b, c, d])) => [a, b, c, d],
        ("D3DCOLOR_ARGB", _, Some(&[a, r, g, b])) | ("D3DCOLOR_RGBA", _, Some(&[r, g, b, a])) => [b, g, r, a],
        ("D3DCOLOR_XRGB", _, Some(&[r, g, b])) => [b, g, r, u8::MAX],
        _ => return None,
    };
    Some(Unsigned(u32::from_le_bytes(packed)))
}

fn literal(text: &str) -> Option<Number> {
    // The grammar takes a sign as part of the number.
    if let Some(rest) = text.strip_prefix('-') {
        return combine(Signed(-1), "*", literal(rest)?);
    }
    let lower = text.to_lowercase().replace(['\'', '+'], "");
    let digits = lower.trim_end_matches(['u', 'l']);
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (if digits.starts_with('0') { 8 } else { 10 }, digits),
    };
    match u32::from_str_radix(digits, radix) {
        Ok(value) if value <= i32::MAX as u32 && !lower.contains('u') => Some(Signed(value as i32)),
        Ok(value) if radix != 10 || lower.contains('u') => Some(Unsigned(value)),
        _ if lower.ends_with('f') => lower.trim_end_matches('f').parse().ok().map(Float),
        // A double also holds the decimal numbers for which C takes a longer type.
        _ => lower.trim_end_matches('l').parse().ok().map(Double),
    }
}

/// A cast. The result is `None` if the tool does not know the type.
pub fn convert(kind: &str, value: Number) -> Option<Number> {
    const ENUMERATIONS: &str = "filter textureaddressmode comparisonfunc fillmode cullmode depthwritemask stencilop \
        blend blendop logicop colorwriteenable conservativerasterizationmode cull cmpfunc shademode zbuffertype \
        textureaddress texturefiltertype fogmode format";
    let kind = kind.trim_matches(['(', ')', '<', '>', ' ']);
    let whole = value.float() as i64;
    Some(match &unversioned(kind.trim_start_matches("std::"))[..] {
        // Windows' BOOL is an int.
        "bool" if kind == "bool" => Signed((value.float() != 0.0).into()),
        "byte" | "uint8" | "uint8t" | "unsignedchar" => Signed((whole as u8).into()),
        "bool" | "int" | "int32" | "int32t" | "long" => Signed(whole as i32),
        "dword" | "uint" | "uint32" | "uint32t" | "unsigned" | "unsignedint" | "d3dcolor" => Unsigned(whole as u32),
        "float" => Float(value.float() as f32),
        "double" => Double(value.float()),
        name if ENUMERATIONS.split(' ').any(|known| known == name.trim_start_matches("d3d")) => Unsigned(whole as u32),
        _ => return None,
    })
}

/// The result is `None` where C leaves the result undefined, and for an operator that the tool does not know.
fn combine(left: Number, operator: &str, right: Number) -> Option<Number> {
    let is_double = matches!(left, Double(_)) || matches!(right, Double(_));
    if is_double || matches!(left, Float(_)) || matches!(right, Float(_)) {
        // The operands and the result are rounded to the wider type of the two.
        let round = |value: f64| if is_double { Double(value) } else { Float(value as f32) };
        let [a, b] = [left, right].map(|operand| round(operand.float()).float());
        let results = [("+", a + b), ("-", a - b), ("*", a * b), ("/", a / b)];
        return results.into_iter().find(|result| result.0 == operator).map(|result| round(result.1));
    }
    // One unsigned operand makes both unsigned, except in a shift.
    let is_shift = ["<<", ">>"].contains(&operator);
    let is_unsigned = matches!(left, Unsigned(_)) || matches!(right, Unsigned(_)) && !is_shift;
    let [a, b] =
        [left.bits()?, right.bits()?].map(|bits| if is_unsigned { bits.into() } else { i64::from(bits as i32) });
    let value = match operator {
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "<<" if (0..32).contains(&b) => i64::from((a << b) as i32),
        ">>" if (0..32).contains(&b) => a >> b,
        "+" => a + b,
        "-" => a - b,
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b)?,
        _ => return None,
    };
    if is_unsigned { Some(Unsigned(value as u32)) } else { value.try_into().ok().map(Signed) }
}

#[test]
fn expressions_have_their_values_in_c() {
    let names = |name: &str| (name == "D3D11_ALL").then_some(Signed(15));
    let value_of = |text| {
        let read = |values: &[Node<'_>]| Ok(evaluate(values[0], &names).map_err(String::from));
        super::syntax::Syntax::with_values(text, 1, read).unwrap()
    };
    for (text, value) in [
        ("(D3D11_ALL) & ~(1 << 3)", Signed(7)),
        ("1 + 2 * 3 - 4 - 1", Signed(2)),
        ("1 / 2", Signed(0)),
        ("(float)1 / 2", Float(0.5)),
        ("-1e-1F * -10", Float(1.0)),
        ("(int)(0.29f * 100)", Signed(29)),
        ("(int)(0.29 * 100)", Signed(28)),
        ("(int)(float)16777217", Signed(16_777_216)),
        ("0.1f + 0.0", Double(0.1_f32.into())),
        ("(INT)-2.5f", Signed(-2)),
        ("(DWORD)-1 - (UINT)(1)", Unsigned(u32::MAX - 1)),
        ("010 + (BYTE)300 + (bool)0.5f + (BOOL)2", Signed(8 + 44 + 1 + 2)),
        ("0b101 + 1'000", Signed(1005)),
        ("~0u >> 28", Unsigned(15)),
        ("-8 >> 1", Signed(-4)),
        ("-2 / 2u", Unsigned(0x7fff_ffff)),
        ("D3DCOLOR_COLORVALUE(1, 0, 0, 0.5f)", Unsigned(0x7fff_0000)),
        ("0xFE-1", Signed(253)),
        ("static_cast<UINT8>(0xFFu)", Signed(255)),
        ("F2DW(-.5f)", Unsigned(0xbf00_0000)),
        ("std::bit_cast<DWORD>(1.0f)", Unsigned(0x3f80_0000)),
        ("D3DCOLOR_XRGB(1, 2, 3)", Unsigned(0xff01_0203)),
        ("MAKEFOURCC('A', 'T', 'O', 'C')", Unsigned(0x434f_5441)),
        ("(D3DFORMAT)MAKEFOURCC('A', 'T', 'O', 'C')", Unsigned(0x434f_5441)),
    ] {
        assert_eq!(value_of(text), Ok(value), "{text}");
    }
    assert_eq!(value_of("1 | bias"), Err("bias".into()));
    for text in ["1 / 0", "scale(2)", "1.5 | 2", "1 << 32", "2147483647 + 1", "D3D11_ENCODE_ANISOTROPIC_FILTER(1)"] {
        assert_eq!(value_of(text), Err(text.into()));
    }
}
