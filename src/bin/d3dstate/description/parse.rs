//! Values as people paste them from C: any letter case, with or without prefixes and suffixes.

use d3dstate::d3d::D3d9Format;
use d3dstate::d3d9::Vendor;

use super::number::{Number, evaluate};

/// Lower case, without what only separates words.
pub fn fold(text: &str) -> String {
    text.chars().filter(|c| !"_- ".contains(*c)).flat_map(char::to_lowercase).collect()
}

/// Folded, and without the name of a Direct3D version in front.
pub fn unversioned(text: &str) -> String {
    let folded = fold(text);
    let bare = ["d3d101", "d3d10", "d3d11", "d3d12"].iter().find_map(|version| folded.strip_prefix(version));
    bare.unwrap_or(&folded).into()
}

/// The constants of the headers that belong to no enumeration.
fn constant(name: &str) -> Option<Number> {
    // Folding would lose a sign.
    let name = if name.starts_with('-') { return None } else { unversioned(name) };
    Some(match &name[..] {
        "false" | "d3dfmtunknown" | "d3dvbfdisable" | "defaultdepthbias" | "defaultstencilreference" => {
            Number::Whole(0)
        }
        "true" => Number::Whole(1),
        "defaultstencilreadmask" | "defaultstencilwritemask" | "uint8max" | "ucharmax" => Number::Whole(0xff),
        "defaultmaxanisotropy" | "maxmaxanisotropy" | "reqmaxanisotropy" => Number::Whole(16),
        "uintmax" | "defaultsamplemask" => Number::Whole(u32::MAX.into()),
        "fltmax" | "float32max" | "std::numericlimits<float>::max()" => Number::Float(f32::MAX.into()),
        "defaultmiplodbias" | "defaultdepthbiasclamp" | "defaultslopescaleddepthbias" => Number::Float(0.0),
        "miplodbiasmax" => Number::Float(15.99),
        "miplodbiasmin" => Number::Float(-16.0),
        _ => return None,
    })
}

fn bits(number: Number, text: &str) -> Result<u32, String> {
    let fits = |value: &i64| (i64::from(i32::MIN)..=u32::MAX.into()).contains(value);
    number
        .whole()
        .filter(fits)
        .map(|value| value as u32)
        .ok_or_else(|| format!("{text} is not a whole number of 32 bits"))
}

pub fn integer(text: &str) -> Result<u32, String> {
    bits(evaluate(text, &constant).map_err(|part| format!("{part} is not a whole number of 32 bits"))?, text)
}

pub fn float(text: &str) -> Result<f32, String> {
    let unknown = |part| format!("{part} is not a number such as 1.5, 1.0f or FLT_MAX");
    Ok(evaluate(text, &constant).map_err(unknown)?.float() as f32)
}

/// Numbers, and names from a list with or without their prefix, in an expression.
pub fn named<T: Copy>(text: &str, prefix: &str, names: &[(&str, T)], of: impl Fn(T) -> u32) -> Result<u32, String> {
    let lookup = |name: &str| {
        let wanted = unversioned(name);
        // The whole text first: COMPARISON_ is a prefix of the functions, but part of the filters' names.
        let forms = [Some(&wanted[..]), wanted.strip_prefix(&fold(prefix))];
        let found = forms.into_iter().flatten().find_map(|form| names.iter().find(|named| fold(named.0) == form));
        found
            .filter(|_| !name.starts_with('-'))
            .map(|named| Number::Whole(of(named.1).into()))
            .or_else(|| constant(name))
    };
    let unknown = |part| {
        let choices: Vec<_> = names.iter().map(|named| named.0).collect();
        format!("there is no value {part}: choose from {}", choices.join(", "))
    };
    bits(evaluate(text, &lookup).map_err(unknown)?, text)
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
        count => integer(count)
            .ok()
            .filter(|_| !text.contains('-'))
            .ok_or("give a count, NONE, NONMASKABLE or a name such as D3DMULTISAMPLE_4_SAMPLES".into()),
    }
}

pub fn vendor(text: &str) -> Result<Vendor, String> {
    named(text, "", Vendor::NAMED, |vendor| vendor.0).map(Vendor)
}
