//! Depth-stencil descriptions.

use super::key::{Key, pair};
use super::{Bool, ComparisonFunc, DepthWriteMask, InvalidField, StencilOp, assert_layout};

/// `D3D11_DEPTH_STENCILOP_DESC`: the stencil test of one face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct DepthStencilOpDesc {
    /// Applied when the stencil test fails.
    pub stencil_fail_op: StencilOp,
    /// Applied when the stencil test passes and the depth test fails.
    pub stencil_depth_fail_op: StencilOp,
    /// Applied when both tests pass.
    pub stencil_pass_op: StencilOp,
    /// Compares the reference with the stored value.
    pub stencil_func: ComparisonFunc,
}

/// `D3D11_DEPTH_STENCIL_DESC` and `D3D10_DEPTH_STENCIL_DESC`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct DepthStencilDesc {
    /// If false, depth is neither tested nor written, and the next two fields are ignored.
    pub depth_enable: Bool,
    /// Whether depth is written.
    pub depth_write_mask: DepthWriteMask,
    /// Compares the new depth with the stored one.
    pub depth_func: ComparisonFunc,
    /// If false, the remaining fields are ignored.
    pub stencil_enable: Bool,
    /// The stencil bits that are compared.
    pub stencil_read_mask: u8,
    /// The stencil bits that are written.
    pub stencil_write_mask: u8,
    /// For front-facing triangles, points and lines.
    pub front_face: DepthStencilOpDesc,
    /// For back-facing triangles.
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

    #[inline(always)]
    fn check(&self) -> Result<Self, InvalidField> {
        Ok(Self {
            stencil_fail_op: self.stencil_fail_op.check("StencilFailOp")?,
            stencil_depth_fail_op: self.stencil_depth_fail_op.check("StencilDepthFailOp")?,
            stencil_pass_op: self.stencil_pass_op.check("StencilPassOp")?,
            stencil_func: self.stencil_func.check("StencilFunc")?,
        })
    }

    #[inline(always)]
    fn bits(&self) -> u32 {
        self.stencil_fail_op.0
            | self.stencil_depth_fail_op.0 << 4
            | self.stencil_pass_op.0 << 8
            | self.stencil_func.0 << 12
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

    /// Checks the description and gives it as `GetDesc` would: ignored fields read back as their defaults.
    #[inline(always)]
    pub fn normalize(&self) -> Result<Self, InvalidField> {
        let mut desc = Self {
            depth_enable: self.depth_enable.normalize(),
            stencil_enable: self.stencil_enable.normalize(),
            ..Self::DEFAULT
        };
        if desc.depth_enable.is_true() {
            desc.depth_write_mask = self.depth_write_mask.check("DepthWriteMask")?;
            desc.depth_func = self.depth_func.check("DepthFunc")?;
        }
        if desc.stencil_enable.is_true() {
            desc.stencil_read_mask = self.stencil_read_mask;
            desc.stencil_write_mask = self.stencil_write_mask;
            desc.front_face = self.front_face.check().map_err(|error| error.within("FrontFace", None))?;
            desc.back_face = self.back_face.check().map_err(|error| error.within("BackFace", None))?;
        }
        Ok(desc)
    }

    /// The identity of a normalised description.
    #[inline(always)]
    pub(crate) fn key(&self) -> Key<1> {
        let enables = (self.depth_enable.0 | self.stencil_enable.0 << 1) as u32;
        let depth = self.depth_write_mask.0 << 2 | self.depth_func.0 << 4;
        let masks = u32::from(self.stencil_read_mask) << 8 | u32::from(self.stencil_write_mask) << 16;
        Key([pair(enables | depth | masks, self.front_face.bits() | self.back_face.bits() << 16)])
    }
}
