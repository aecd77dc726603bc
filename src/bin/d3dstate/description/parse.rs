//! Values as people paste them from C: any letter case, with or without prefixes and suffixes.

use d3dstate::d3d::D3d9Format;
use d3dstate::d3d9::Vendor;

use super::number::Number::{self, Float, Signed, Unsigned};
use super::number::evaluate;
use super::syntax::{Node, Syntax};
use super::text::{escaped, excerpt, fold, unversioned};

/// The constants of the headers that belong to no enumeration.
fn constant(name: &str) -> Option<Number> {
    Some(match &unversioned(name).replace(['(', ')'], "")[..] {
        "false" | "d3dfmtunknown" | "d3dvbfdisable" | "defaultdepthbias" | "defaultstencilreference" => Signed(0),
        "true" => Signed(1),
        "defaultstencilreadmask" | "defaultstencilwritemask" | "uint8max" | "ucharmax" => Signed(0xff),
        "defaultmaxanisotropy" | "maxmaxanisotropy" | "reqmaxanisotropy" => Signed(16),
        "uintmax" | "defaultsamplemask" => Unsigned(u32::MAX),
        "fltmax" | "float32max" | "std::numericlimits<float>::max" => Float(f32::MAX),
        "defaultmiplodbias" | "defaultdepthbiasclamp" | "defaultslopescaleddepthbias" => Float(0.0),
        "miplodbiasmax" => Float(15.99),
        "miplodbiasmin" => Float(-16.0),
        "inf" | "infinity" => Float(f32::INFINITY),
        "nan" => Float(f32::NAN),
        _ => return None,
    })
}

/// A constant, or a name from a list with or without its prefix.
pub fn lookup(name: &str, prefix: &str, names: &[(&str, u32)]) -> Option<Number> {
    // An engine's own `CullMode::None` has a number that the text does not show, so the name must be Direct3D's.
    let unscoped = name.rsplit("::").next().filter(|last| last.trim().starts_with("D3D")).unwrap_or(name);
    let wanted = unversioned(unscoped);
    // The whole name is tried first, as COMPARISON_ is a prefix of the functions, but part of the filters' names.
    let forms = [Some(&wanted[..]), wanted.strip_prefix(&fold(prefix))];
    let found = forms.into_iter().flatten().find_map(|form| names.iter().find(|named| fold(named.0) == form));
    found.map(|named| Signed(named.1 as i32)).or_else(|| constant(unscoped))
}

pub fn no_value(part: &str, names: &[(&str, u32)]) -> String {
    let choices: Vec<_> = names.iter().map(|named| named.0).collect();
    match names {
        [] => format!("{} is not a number such as 4, 1.5f or FLT_MAX", excerpt(part)),
        _ => format!("there is no value {}: choose from {}", excerpt(part), choices.join(", ")),
    }
}

/// The value of an option: numbers and names from a list, in an expression. A comma joins flags.
pub fn named<T: Copy>(text: &str, prefix: &str, names: &[(&str, T)], of: impl Fn(T) -> u32) -> Result<u32, String> {
    let names: Vec<_> = names.iter().map(|&(name, value)| (name, of(value))).collect();
    let value_of = |name: &str| lookup(name, prefix, &names).filter(|_| !name.trim_start().starts_with('-'));
    let join = |values: &[Node<'_>]| {
        let mut flags = values.iter().map(|&value| evaluate(value, &value_of).ok()?.bits());
        Ok(flags.next().flatten().and_then(|first| flags.try_fold(first, |all, flag| Some(all | flag?))))
    };
    // A name that is typed as `triangle-list` is no expression.
    let value = value_of(text).and_then(Number::bits).or_else(|| Syntax::with_values(text, 1, join).ok()?);
    value.ok_or_else(|| escaped(&no_value(text, &names)))
}

/// The matrix of `formats` shortens `_LOCKABLE` to `_L`.
pub fn d3d9_format(text: &str) -> Result<D3d9Format, String> {
    let name = if text.to_uppercase().ends_with("_L") { format!("{text}OCKABLE") } else { text.into() };
    named(&name, "D3DFMT_", D3d9Format::NAMED, |format| format.0).map(D3d9Format)
}

/// A count, or a `D3DMULTISAMPLE_TYPE`.
pub fn sample_count(text: &str) -> Result<u32, String> {
    match fold(text).trim_start_matches("d3dmultisample").trim_end_matches("samples") {
        "none" => Ok(0),
        "nonmaskable" => Ok(1),
        count => named(count, "", &[], |count| count)
            .ok()
            .filter(|_| !text.contains('-'))
            .ok_or("give a count, NONE, NONMASKABLE or a name such as D3DMULTISAMPLE_4_SAMPLES".into()),
    }
}

pub fn vendor(text: &str) -> Result<Vendor, String> {
    named(text, "", Vendor::NAMED, |vendor| vendor.0).map(Vendor)
}
