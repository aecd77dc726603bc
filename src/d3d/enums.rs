//! The enumerations of state descriptions.

use super::InvalidField;

/// Declares a C enumeration as an integer newtype, so that a caller's stray value is an error and not undefined
/// behaviour.
macro_rules! d3d_enum {
    ($(#[$doc:meta])* $name:ident($repr:ty), $prefix:literal { $($constant:ident = $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #[repr(transparent)]
        pub struct $name(pub $repr);

        impl $name {
            $(
                #[doc = concat!("`", $prefix, stringify!($constant), "`.")]
                pub const $constant: Self = Self($value);
            )*

            /// Every named value, beside its name without Direct3D's prefix.
            pub const NAMED: &[(&str, Self)] = &[$((stringify!($constant), Self::$constant)),*];

            /// This value's name, if it has one.
            pub fn name(self) -> Option<&'static str> {
                Self::NAMED.iter().find(|named| named.1 == self).map(|named| named.0)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self.name() {
                    Some(name) => f.write_str(name),
                    None if (0..10).contains(&self.0) => write!(f, "{}", self.0),
                    None => write!(f, "{} ({:#x})", self.0, self.0),
                }
            }
        }
    };
}
pub(crate) use d3d_enum;

/// Gives each enumeration without gaps a `check` that names the field.
macro_rules! checked_range {
    ($($name:ident: $first:ident..=$last:ident, $allowed:literal;)*) => {$(
        impl $name {
            #[inline(always)]
            pub(super) fn check(self, field: &str) -> Result<Self, InvalidField> {
                InvalidField::unless((Self::$first.0..=Self::$last.0).contains(&self.0), field, self, $allowed)?;
                Ok(self)
            }
        }
    )*};
}

checked_range! {
    TextureAddressMode: WRAP..=MIRROR_ONCE, "1 (WRAP) to 5 (MIRROR_ONCE)";
    ComparisonFunc: NEVER..=ALWAYS, "1 (NEVER) to 8 (ALWAYS)";
    FillMode: WIREFRAME..=SOLID, "2 (WIREFRAME) or 3 (SOLID)";
    CullMode: NONE..=BACK, "1 (NONE) to 3 (BACK)";
    ConservativeRaster: OFF..=ON, "0 (OFF) or 1 (ON)";
    DepthWriteMask: ZERO..=ALL, "0 (ZERO) or 1 (ALL)";
    StencilOp: KEEP..=DECR, "1 (KEEP) to 8 (DECR)";
    BlendOp: ADD..=MAX, "1 (ADD) to 5 (MAX)";
    LogicOp: CLEAR..=OR_INVERTED, "0 (CLEAR) to 15 (OR_INVERTED)";
    ColorWriteMask: NONE..=ALL, "0 to 15 (ALL)";
}

d3d_enum! {
    /// A Windows `BOOL`. Every value except 0 is true.
    Bool(i32), "" {
        FALSE = 0,
        TRUE = 1,
    }
}

impl Bool {
    /// Whether the value is not 0.
    #[inline(always)]
    pub const fn is_true(self) -> bool {
        self.0 != 0
    }

    #[inline(always)]
    pub(super) fn normalize(self) -> Self {
        self.is_true().into()
    }
}

impl From<bool> for Bool {
    #[inline(always)]
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

d3d_enum! {
    /// How a sampler filters.
    Filter(u32), "D3D11_FILTER_" {
        MIN_MAG_MIP_POINT = 0x00,
        MIN_MAG_POINT_MIP_LINEAR = 0x01,
        MIN_POINT_MAG_LINEAR_MIP_POINT = 0x04,
        MIN_POINT_MAG_MIP_LINEAR = 0x05,
        MIN_LINEAR_MAG_MIP_POINT = 0x10,
        MIN_LINEAR_MAG_POINT_MIP_LINEAR = 0x11,
        MIN_MAG_LINEAR_MIP_POINT = 0x14,
        MIN_MAG_MIP_LINEAR = 0x15,
        ANISOTROPIC = 0x55,
        COMPARISON_MIN_MAG_MIP_POINT = 0x80,
        COMPARISON_MIN_MAG_POINT_MIP_LINEAR = 0x81,
        COMPARISON_MIN_POINT_MAG_LINEAR_MIP_POINT = 0x84,
        COMPARISON_MIN_POINT_MAG_MIP_LINEAR = 0x85,
        COMPARISON_MIN_LINEAR_MAG_MIP_POINT = 0x90,
        COMPARISON_MIN_LINEAR_MAG_POINT_MIP_LINEAR = 0x91,
        COMPARISON_MIN_MAG_LINEAR_MIP_POINT = 0x94,
        COMPARISON_MIN_MAG_MIP_LINEAR = 0x95,
        COMPARISON_ANISOTROPIC = 0xd5,
        MINIMUM_MIN_MAG_MIP_POINT = 0x100,
        MINIMUM_MIN_MAG_POINT_MIP_LINEAR = 0x101,
        MINIMUM_MIN_POINT_MAG_LINEAR_MIP_POINT = 0x104,
        MINIMUM_MIN_POINT_MAG_MIP_LINEAR = 0x105,
        MINIMUM_MIN_LINEAR_MAG_MIP_POINT = 0x110,
        MINIMUM_MIN_LINEAR_MAG_POINT_MIP_LINEAR = 0x111,
        MINIMUM_MIN_MAG_LINEAR_MIP_POINT = 0x114,
        MINIMUM_MIN_MAG_MIP_LINEAR = 0x115,
        MINIMUM_ANISOTROPIC = 0x155,
        MAXIMUM_MIN_MAG_MIP_POINT = 0x180,
        MAXIMUM_MIN_MAG_POINT_MIP_LINEAR = 0x181,
        MAXIMUM_MIN_POINT_MAG_LINEAR_MIP_POINT = 0x184,
        MAXIMUM_MIN_POINT_MAG_MIP_LINEAR = 0x185,
        MAXIMUM_MIN_LINEAR_MAG_MIP_POINT = 0x190,
        MAXIMUM_MIN_LINEAR_MAG_POINT_MIP_LINEAR = 0x191,
        MAXIMUM_MIN_MAG_LINEAR_MIP_POINT = 0x194,
        MAXIMUM_MIN_MAG_MIP_LINEAR = 0x195,
        MAXIMUM_ANISOTROPIC = 0x1d5,
    }
}

/// What a filter does with the texels that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    Standard,
    Comparison,
    Minimum,
    Maximum,
}

impl Filter {
    pub(crate) const MIP_LINEAR_BIT: u32 = 0x01;
    pub(crate) const MAG_LINEAR_BIT: u32 = 0x04;
    pub(crate) const MIN_LINEAR_BIT: u32 = 0x10;
    pub(crate) const ANISOTROPIC_BIT: u32 = 0x40;
    const REDUCTION_SHIFT: u32 = 7;
    const REDUCTION_BITS: u32 = 3 << Self::REDUCTION_SHIFT;

    #[inline(always)]
    pub(crate) const fn has(self, bit: u32) -> bool {
        self.0 & bit != 0
    }

    #[inline(always)]
    pub(crate) const fn reduction(self) -> Reduction {
        match (self.0 & Self::REDUCTION_BITS) >> Self::REDUCTION_SHIFT {
            0 => Reduction::Standard,
            1 => Reduction::Comparison,
            2 => Reduction::Minimum,
            _ => Reduction::Maximum,
        }
    }

    #[inline(always)]
    pub(crate) const fn is_min_max(self) -> bool {
        matches!(self.reduction(), Reduction::Minimum | Reduction::Maximum)
    }

    #[inline(always)]
    pub(super) const fn is_listed(self) -> bool {
        let base = self.0 & !Self::REDUCTION_BITS;
        base & !Self::MIN_MAG_MIP_LINEAR.0 == 0 || base == Self::ANISOTROPIC.0
    }
}

d3d_enum! {
    /// What a sampler does with coordinates outside 0 to 1.
    TextureAddressMode(u32), "D3D11_TEXTURE_ADDRESS_" {
        WRAP = 1,
        MIRROR = 2,
        CLAMP = 3,
        BORDER = 4,
        MIRROR_ONCE = 5,
    }
}

d3d_enum! {
    /// The comparison of a depth test, stencil test or comparison sampler.
    ComparisonFunc(u32), "D3D11_COMPARISON_" {
        NEVER = 1,
        LESS = 2,
        EQUAL = 3,
        LESS_EQUAL = 4,
        GREATER = 5,
        NOT_EQUAL = 6,
        GREATER_EQUAL = 7,
        ALWAYS = 8,
    }
}

d3d_enum! {
    /// Whether triangles are filled.
    FillMode(u32), "D3D11_FILL_" {
        WIREFRAME = 2,
        SOLID = 3,
    }
}

d3d_enum! {
    /// Which triangles are culled.
    CullMode(u32), "D3D11_CULL_" {
        NONE = 1,
        FRONT = 2,
        BACK = 3,
    }
}

d3d_enum! {
    /// Whether every pixel that a triangle touches is covered.
    ConservativeRaster(u32), "D3D11_CONSERVATIVE_RASTERIZATION_MODE_" {
        OFF = 0,
        ON = 1,
    }
}

d3d_enum! {
    /// Whether depth is written.
    DepthWriteMask(u32), "D3D11_DEPTH_WRITE_MASK_" {
        ZERO = 0,
        ALL = 1,
    }
}

d3d_enum! {
    /// What happens to a stencil value.
    StencilOp(u32), "D3D11_STENCIL_OP_" {
        KEEP = 1,
        ZERO = 2,
        REPLACE = 3,
        INCR_SAT = 4,
        DECR_SAT = 5,
        INVERT = 6,
        INCR = 7,
        DECR = 8,
    }
}

d3d_enum! {
    /// A blend factor.
    Blend(u32), "D3D11_BLEND_" {
        ZERO = 1,
        ONE = 2,
        SRC_COLOR = 3,
        INV_SRC_COLOR = 4,
        SRC_ALPHA = 5,
        INV_SRC_ALPHA = 6,
        DEST_ALPHA = 7,
        INV_DEST_ALPHA = 8,
        DEST_COLOR = 9,
        INV_DEST_COLOR = 10,
        SRC_ALPHA_SAT = 11,
        BLEND_FACTOR = 14,
        INV_BLEND_FACTOR = 15,
        SRC1_COLOR = 16,
        INV_SRC1_COLOR = 17,
        SRC1_ALPHA = 18,
        INV_SRC1_ALPHA = 19,
    }
}

d3d_enum! {
    /// How the weighted source and destination are combined.
    BlendOp(u32), "D3D11_BLEND_OP_" {
        ADD = 1,
        SUBTRACT = 2,
        REV_SUBTRACT = 3,
        MIN = 4,
        MAX = 5,
    }
}

d3d_enum! {
    /// A bitwise operation on source and destination.
    LogicOp(u32), "D3D11_LOGIC_OP_" {
        CLEAR = 0,
        SET = 1,
        COPY = 2,
        COPY_INVERTED = 3,
        NOOP = 4,
        INVERT = 5,
        AND = 6,
        NAND = 7,
        OR = 8,
        NOR = 9,
        XOR = 10,
        EQUIV = 11,
        AND_REVERSE = 12,
        AND_INVERTED = 13,
        OR_REVERSE = 14,
        OR_INVERTED = 15,
    }
}

d3d_enum! {
    /// The channels of a render target that are written. Combine channels with `|`.
    ColorWriteMask(u8), "D3D11_COLOR_WRITE_ENABLE_" {
        NONE = 0,
        RED = 1,
        GREEN = 2,
        BLUE = 4,
        ALPHA = 8,
        ALL = 15,
    }
}

impl std::ops::BitOr for ColorWriteMask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

d3d_enum! {
    /// How vertices form primitives. The values 33 to 64 are the patch lists of 1 to 32 control points.
    Topology(u32), "D3D_PRIMITIVE_TOPOLOGY_" {
        UNDEFINED = 0,
        POINTLIST = 1,
        LINELIST = 2,
        LINESTRIP = 3,
        TRIANGLELIST = 4,
        TRIANGLESTRIP = 5,
        TRIANGLEFAN = 6,
        LINELIST_ADJ = 10,
        LINESTRIP_ADJ = 11,
        TRIANGLELIST_ADJ = 12,
        TRIANGLESTRIP_ADJ = 13,
    }
}

d3d_enum! {
    /// The feature level of a Direct3D 10 or 11 device.
    FeatureLevel(u32), "D3D_FEATURE_" {
        LEVEL_9_1 = 0x9100,
        LEVEL_9_2 = 0x9200,
        LEVEL_9_3 = 0x9300,
        LEVEL_10_0 = 0xa000,
        LEVEL_10_1 = 0xa100,
        LEVEL_11_0 = 0xb000,
        LEVEL_11_1 = 0xb100,
        LEVEL_12_0 = 0xc000,
        LEVEL_12_1 = 0xc100,
    }
}

impl FeatureLevel {
    pub(crate) fn has_fractional_viewports(self) -> bool {
        self.0 >= Self::LEVEL_11_0.0
    }

    /// How many elements an input layout can have, which is also the number of vertex buffer slots.
    pub(crate) fn vertex_input_limit(self) -> u32 {
        if self.0 <= Self::LEVEL_10_0.0 { 16 } else { 32 }
    }

    /// Whether `MultisampleEnable` false samples every primitive at the pixel's centre, and not only lines.
    pub(crate) fn can_switch_multisampling_off(self) -> bool {
        self.0 <= Self::LEVEL_10_0.0
    }
}

impl Topology {
    /// The number of control points, if this is a patch list.
    pub(crate) fn control_points(self) -> Option<u8> {
        const BEFORE_PATCH_LISTS: u32 = 32;
        let points = self.0.wrapping_sub(BEFORE_PATCH_LISTS);
        (1..=32).contains(&points).then_some(points as u8)
    }
}
