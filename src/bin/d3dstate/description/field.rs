//! One field of a description: showing it, setting it, and stepping through its values.

use std::fmt;

use d3dstate::d3d::{Bool, ColorWriteMask};

use super::number::Number::{self, Float, Signed, Unsigned};
use super::parse;

pub struct Field<'a> {
    pub name: String,
    pub(super) slot: Slot<'a>,
}

pub(super) enum Slot<'a> {
    /// The value, the prefix of its names less `D3D11_`, and the names.
    Enum(&'a mut u32, &'static str, Vec<(String, u32)>),
    /// Like `Enum`, for a mask that is shown in hexadecimal.
    Bits(&'a mut u32, &'static str, &'static [(&'static str, u32)]),
    /// A float of Direct3D 9's, or a vendor's code in its place.
    FloatBits(&'a mut u32),
    Bool(&'a mut Bool),
    Float(&'a mut f32),
    Int(&'a mut i32),
    Count(&'a mut u32),
    StencilMask(&'a mut u8),
    WriteMask(&'a mut ColorWriteMask),
}

macro_rules! slots {
    ($($type:ty => $variant:ident),*) => {$(
        impl<'a> From<&'a mut $type> for Slot<'a> {
            fn from(value: &'a mut $type) -> Self {
                Self::$variant(value)
            }
        }
    )*};
}

slots!(Bool => Bool, f32 => Float, i32 => Int, u32 => Count, u8 => StencilMask, ColorWriteMask => WriteMask);

/// The next of some ascending values in a direction, going round at the ends.
fn next<T: Copy + PartialOrd>(value: &mut T, direction: i32, stops: &[T]) {
    let next = if direction > 0 {
        stops.iter().find(|&stop| stop > value).or(stops.first())
    } else {
        stops.iter().rfind(|&stop| stop < value).or(stops.last())
    };
    *value = *next.unwrap_or(value);
}

const CODES: [&str; 9] = ["ATOC", "NVDB", "A2M0", "A2M1", "GET1", "GET4", "INST", "CENT", "SSAA"];

impl Field<'_> {
    /// The prefix of the field's named values, and those values.
    fn names(&self) -> (&str, Vec<(&str, u32)>) {
        match &self.slot {
            Slot::Enum(_, prefix, names) => (prefix, names.iter().map(|(name, value)| (&name[..], *value)).collect()),
            Slot::Bits(_, prefix, names) => (prefix, names.to_vec()),
            Slot::Bool(_) => ("", vec![("FALSE", 0), ("TRUE", 1)]),
            Slot::WriteMask(_) => (
                "COLOR_WRITE_ENABLE_",
                ColorWriteMask::NAMED.iter().map(|(name, mask)| (*name, mask.0.into())).collect(),
            ),
            _ => ("", Vec::new()),
        }
    }

    /// What a name means in a value of this field.
    pub fn lookup(&self, name: &str) -> Option<Number> {
        let (prefix, names) = self.names();
        let code = CODES.iter().find(|code| **code == name.to_uppercase().trim_start_matches("D3DFMT_"));
        match (code, &self.slot) {
            (Some(code), Slot::FloatBits(_)) => Some(Unsigned(u32::from_le_bytes(code.as_bytes().try_into().ok()?))),
            _ => parse::lookup(name, prefix, &names),
        }
    }

    pub fn no_value(&self, part: &str) -> String {
        parse::no_value(part, &self.names().1)
    }

    pub fn get(&self) -> Number {
        match &self.slot {
            Slot::Enum(value, ..) | Slot::Bits(value, ..) | Slot::FloatBits(value) | Slot::Count(value) => {
                Unsigned(**value)
            }
            Slot::Bool(value) => Signed(value.0),
            Slot::Float(value) => Float(**value),
            Slot::Int(value) => Signed(**value),
            Slot::StencilMask(value) => Signed((**value).into()),
            Slot::WriteMask(value) => Signed(value.0.into()),
        }
    }

    /// `text` is how the number was written, as a float state of Direct3D 9 takes a hexadecimal number as its bits.
    pub fn set(&mut self, number: Number, text: &str) -> Result<(), &'static str> {
        let bits = number.bits().ok_or("this is not a whole number of 32 bits");
        // C cuts `~0x80` and -1 to their byte.
        let byte = bits.and_then(|bits| match bits as i32 {
            -256..256 => Ok(bits as u8),
            _ => Err("this does not fit a byte"),
        });
        let is_bits = matches!(number, Unsigned(_)) || text.to_lowercase().contains("0x");
        match &mut self.slot {
            Slot::FloatBits(value) if !is_bits => **value = (number.float() as f32).to_bits(),
            Slot::Enum(value, ..) | Slot::Bits(value, ..) | Slot::FloatBits(value) | Slot::Count(value) => {
                **value = bits?
            }
            Slot::Bool(value) => value.0 = bits? as i32,
            Slot::Float(value) => **value = number.float() as f32,
            Slot::Int(value) => **value = bits? as i32,
            Slot::StencilMask(value) => **value = byte?,
            Slot::WriteMask(value) => value.0 = byte?,
        }
        Ok(())
    }

    pub fn step(&mut self, direction: i32) {
        const FLOATS: [f32; 15] =
            [-f32::MAX, -4.0, -2.0, -1.0, -0.5, 0.0, 0.001, 0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 8.0, f32::MAX];
        match &mut self.slot {
            Slot::Enum(value, _, names) => {
                next(*value, direction, &names.iter().map(|named| named.1).collect::<Vec<_>>())
            }
            Slot::Bits(value, ..) => next(*value, direction, &[0, 1, 2, 4, 7, 15, u32::MAX]),
            Slot::FloatBits(bits) => {
                let mut value = f32::from_bits(**bits);
                next(
                    &mut value,
                    direction,
                    &[-2.0, -0.01, -0.001, -0.0001, 0.0, 0.0001, 0.001, 0.01, 0.5, 1.0, 2.0, 4.0],
                );
                **bits = value.to_bits();
            }
            Slot::Bool(value) => **value = (!value.is_true()).into(),
            Slot::Float(value) => next(*value, direction, &FLOATS),
            Slot::Int(value) => next(*value, direction, &[-1000, -100, 0, 20, 100, 1000, 5000]),
            Slot::Count(value) => next(*value, direction, &[0, 1, 2, 4, 8, 16]),
            Slot::StencilMask(value) => next(*value, direction, &[0, 1, 0xf, 0xfe, 0xff]),
            Slot::WriteMask(value) => next(&mut value.0, direction, &[0, 1, 2, 3, 4, 5, 6, 7, 15]),
        }
    }
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.slot {
            Slot::Enum(value, _, names) => match names.iter().find(|named| named.1 == **value) {
                Some(named) => f.write_str(&named.0),
                None => write!(f, "{value}"),
            },
            Slot::Bits(value, ..) => write!(f, "{value:#x}"),
            Slot::FloatBits(bits) => {
                match (CODES.iter().find(|code| code.as_bytes() == bits.to_le_bytes()), f32::from_bits(**bits)) {
                    (Some(code), _) => f.write_str(code),
                    (None, value) if value.is_nan() => write!(f, "{bits:#x}"),
                    (None, value) => write!(f, "{value:?}"),
                }
            }
            Slot::Float(value) if value.abs() == f32::MAX => {
                f.write_str(if **value < 0.0 { "-FLT_MAX" } else { "FLT_MAX" })
            }
            Slot::Float(value) => write!(f, "{value:?}"),
            Slot::Bool(value) => write!(f, "{value:?}"),
            Slot::Int(value) => write!(f, "{value}"),
            Slot::Count(value) => write!(f, "{value}"),
            Slot::StencilMask(value) => write!(f, "{value:#04x}"),
            Slot::WriteMask(value) => write!(f, "{:#x}", value.0),
        }
    }
}
