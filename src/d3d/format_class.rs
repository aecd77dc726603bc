//! What a draw has to know of a target's format, in any version of Direct3D.

/// The number type of a colour format. `Real` stands for UNORM, SNORM and FLOAT, which all blend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numeric {
    Real,
    Uint,
    Sint,
}

/// How depth is stored, which sets the unit of depth bias.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DepthKind {
    Unorm { bits: u8 },
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormatClass {
    Color { numeric: Numeric, alpha: bool },
    Depth { kind: DepthKind, stencil: bool },
}

pub(super) const fn color(numeric: Numeric, alpha: bool) -> Option<FormatClass> {
    Some(FormatClass::Color { numeric, alpha })
}

pub(super) const fn depth(kind: DepthKind, stencil: bool) -> Option<FormatClass> {
    Some(FormatClass::Depth { kind, stencil })
}
