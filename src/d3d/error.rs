//! Result codes, and the error for a field that Direct3D refuses.

use std::fmt;

use super::enums::d3d_enum;

d3d_enum! {
    /// A Windows `HRESULT`.
    HResult(i32), "" {
        S_OK = 0,
        S_FALSE = 1,
        E_FAIL = 0x8000_4005_u32 as i32,
        E_PENDING = 0x8000_000A_u32 as i32,
        E_ILLEGAL_STATE_CHANGE = 0x8000_000D_u32 as i32,
        E_ILLEGAL_METHOD_CALL = 0x8000_000E_u32 as i32,
        E_UNEXPECTED = 0x8000_FFFF_u32 as i32,
        E_OUTOFMEMORY = 0x8007_000E_u32 as i32,
        E_INVALIDARG = 0x8007_0057_u32 as i32,
        D3DOK_NOAUTOGEN = 0x0876_086F,
        D3DERR_UNSUPPORTEDTEXTUREFILTER = 0x8876_0822_u32 as i32,
        D3DERR_NOTAVAILABLE = 0x8876_086A_u32 as i32,
        D3DERR_INVALIDCALL = 0x8876_086C_u32 as i32,
        D3D10_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS = 0x8879_0001_u32 as i32,
        D3D11_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS = 0x887C_0001_u32 as i32,
        DXGI_ERROR_INVALID_CALL = 0x887A_0001_u32 as i32,
        DXGI_ERROR_UNSUPPORTED = 0x887A_0004_u32 as i32,
        DXGI_ERROR_DEVICE_REMOVED = 0x887A_0005_u32 as i32,
        DXGI_ERROR_WAS_STILL_DRAWING = 0x887A_000A_u32 as i32,
    }
}

impl HResult {
    /// `SUCCEEDED(hr)`.
    pub const fn succeeded(self) -> bool {
        self.0 >= 0
    }
}

impl fmt::Display for HResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({:#010X})", self.name().unwrap_or("HRESULT"), self.0)
    }
}

/// A field or argument whose value is not allowed. Its result code is `E_INVALIDARG`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidField(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    field: String,
    value: String,
    allowed: &'static str,
}

impl InvalidField {
    #[cold]
    #[inline(never)]
    pub(crate) fn new(field: &str, value: impl fmt::Debug, allowed: &'static str) -> Self {
        Self(Box::new(Details { field: field.into(), value: format!("{value:?}"), allowed }))
    }

    /// Passes if `valid` holds.
    #[inline(always)]
    pub(crate) fn unless(valid: bool, field: &str, value: impl fmt::Debug, allowed: &'static str) -> Result<(), Self> {
        if valid { Ok(()) } else { Err(Self::new(field, value, allowed)) }
    }

    /// Names the struct that holds the field.
    #[cold]
    #[inline(never)]
    pub(crate) fn within(mut self, parent: &str, index: Option<usize>) -> Self {
        let index = index.map(|index| format!("[{index}]")).unwrap_or_default();
        self.0.field = format!("{parent}{index}.{}", self.0.field);
        self
    }

    /// The field's name as Direct3D spells it, such as `RenderTarget[2].SrcBlend`.
    pub fn field(&self) -> &str {
        &self.0.field
    }

    /// The value that was refused, as text.
    pub fn value(&self) -> &str {
        &self.0.value
    }

    /// The values that the field allows, in words.
    pub fn allowed(&self) -> &str {
        self.0.allowed
    }
}

impl fmt::Display for InvalidField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is {}; allowed: {}", self.field(), self.value(), self.allowed())
    }
}

impl std::error::Error for InvalidField {}
