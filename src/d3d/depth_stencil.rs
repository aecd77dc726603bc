//! Depth-stencil descriptions.

use super::key::{Key, halves, pair};
use super::{Bool, ComparisonFunc, DepthWriteMask, InvalidField, StencilOp, assert_layout};

/// `D3D11_DEPTH_STENCILOP_DESC`: the stencil test of one face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct DepthStencilOpDesc {
    /// The operation on the stored value when the stencil test fails.
    pub stencil_fail_op: StencilOp,
    /// The operation on the stored value when the stencil test passes and the depth test fails.
    pub stencil_depth_fail_op: StencilOp,
    /// The operation on the stored value when both tests pass.
    pub stencil_pass_op: StencilOp,
    /// The comparison of the stencil reference with the stored value.
    pub stencil_func: ComparisonFunc,
}

/// `D3D11_DEPTH_STENCIL_DESC` and `D3D10_DEPTH_STENCIL_DESC`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct DepthStencilDesc {
    /// Whether depth is tested. If false, depth is not written either, and `depth_write_mask` and `depth_func` are
    /// ignored.
    pub depth_enable: Bool,
    /// Whether depth is written.
    pub depth_write_mask: DepthWriteMask,
    /// The comparison of the new depth with the stored depth.
    pub depth_func: ComparisonFunc,
    /// Whether stencil is tested. If false, the stencil masks and both faces are ignored.
    pub stencil_enable: Bool,
    /// The stencil bits that are compared.
    pub stencil_read_mask: u8,
    /// The stencil bits that are written.
    pub stencil_write_mask: u8,
    /// The stencil test of front-facing triangles, and of points and lines.
    pub front_face: DepthStencilOpDesc,
    /// The stencil test of back-facing triangles.
    pub back_face: DepthStencilOpDesc,
}

assert_layout!(DepthStencilOpDesc, 16, {
    stencil_fail_op: 0, stencil_depth_fail_op: 4, stencil_pass_op: 8, stencil_func: 12,
});
assert_layout!(DepthStencilDesc, 52, {
    depth_enable: 0, depth_write_mask: 4, depth_func: 8, stencil_enable: 12, stencil_read_mask: 16,
    stencil_write_mask: 17, front_face: 20, back_face: 36,
});

impl Default for DepthStencilOpDesc {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl DepthStencilOpDesc {
    const DEFAULT: Self = Self {
        stencil_fail_op: StencilOp::KEEP,
        stencil_depth_fail_op: StencilOp::KEEP,
        stencil_pass_op: StencilOp::KEEP,
        stencil_func: ComparisonFunc::ALWAYS,
    };

    fn check(&self) -> Result<(), InvalidField> {
        self.stencil_fail_op.check("StencilFailOp")?;
        self.stencil_depth_fail_op.check("StencilDepthFailOp")?;
        self.stencil_pass_op.check("StencilPassOp")?;
        self.stencil_func.check("StencilFunc").map(drop)
    }

    #[inline(always)]
    fn words(&self) -> [u64; 2] {
        [pair(self.stencil_fail_op.0, self.stencil_depth_fail_op.0), pair(self.stencil_pass_op.0, self.stencil_func.0)]
    }
}

impl Default for DepthStencilDesc {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl DepthStencilDesc {
    /// The state in force when null is bound.
    pub(crate) const DEFAULT: Self = Self {
        depth_enable: Bool::TRUE,
        depth_write_mask: DepthWriteMask::ALL,
        depth_func: ComparisonFunc::LESS,
        stencil_enable: Bool::FALSE,
        stencil_read_mask: u8::MAX,
        stencil_write_mask: u8::MAX,
        front_face: DepthStencilOpDesc::DEFAULT,
        back_face: DepthStencilOpDesc::DEFAULT,
    };

    /// Validates the description, and returns the normalised form that `GetDesc` would report. Ignored fields read back
    /// as their defaults.
    pub fn normalize(&self) -> Result<Self, InvalidField> {
        let desc = self.without_ignored_fields();
        desc.depth_write_mask.check("DepthWriteMask")?;
        desc.depth_func.check("DepthFunc")?;
        desc.front_face.check().map_err(|error| error.within("FrontFace", None))?;
        desc.back_face.check().map_err(|error| error.within("BackFace", None))?;
        Ok(desc)
    }

    #[inline(always)]
    fn without_ignored_fields(&self) -> Self {
        let depth = if self.depth_enable.is_true() { self } else { &Self::DEFAULT };
        let stencil = if self.stencil_enable.is_true() { self } else { &Self::DEFAULT };
        Self {
            depth_enable: self.depth_enable.normalize(),
            depth_write_mask: depth.depth_write_mask,
            depth_func: depth.depth_func,
            stencil_enable: self.stencil_enable.normalize(),
            ..*stencil
        }
    }

    /// The key of a caller's description.
    #[inline(always)]
    pub(crate) fn unchecked_key(&self) -> Key<6> {
        self.without_ignored_fields().key()
    }

    /// The identity of a normalised description.
    #[inline(always)]
    pub(crate) fn key(&self) -> Key<6> {
        let masks = u16::from_le_bytes([self.stencil_read_mask, self.stencil_write_mask]);
        let enables = (self.depth_enable.0 | self.stencil_enable.0 << 1) as u32;
        let ([a, b], [c, d]) = (self.front_face.words(), self.back_face.words());
        Key([pair(enables, masks.into()), pair(self.depth_write_mask.0, self.depth_func.0), a, b, c, d])
    }

    pub(crate) fn from_key(key: &Key<6>) -> Self {
        let [[enables, masks], [write_mask, func], a, b, c, d] = key.0.map(halves);
        let face = |[fail, depth_fail]: [u32; 2], [pass, func]: [u32; 2]| DepthStencilOpDesc {
            stencil_fail_op: StencilOp(fail),
            stencil_depth_fail_op: StencilOp(depth_fail),
            stencil_pass_op: StencilOp(pass),
            stencil_func: ComparisonFunc(func),
        };
        let [stencil_read_mask, stencil_write_mask, ..] = masks.to_le_bytes();
        Self {
            depth_enable: (enables & 1 != 0).into(),
            depth_write_mask: DepthWriteMask(write_mask),
            depth_func: ComparisonFunc(func),
            stencil_enable: (enables & 2 != 0).into(),
            stencil_read_mask,
            stencil_write_mask,
            front_face: face(a, b),
            back_face: face(c, d),
        }
    }
}
