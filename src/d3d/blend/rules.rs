//! Validation and normalisation of blend descriptions. They go straight to a packed form, a tenth of their size.

use std::array;

use super::{BlendDesc, BlendDesc1, D3d10BlendDesc, RenderTargetBlendDesc1};
use crate::d3d::{Blend, BlendOp, Bool, ColorWriteMask, InvalidField, Key, LogicOp, MAX_RENDER_TARGETS, pair};

/// Bit `n` is set if `Blend(n)` is a factor. 12 and 13 are reserved.
const FACTORS: u32 = 0b1111_1100_1111_1111_1110;
const COLOR_ONLY_FACTORS: u32 = 1 << Blend::SRC_COLOR.0
    | 1 << Blend::INV_SRC_COLOR.0
    | 1 << Blend::DEST_COLOR.0
    | 1 << Blend::INV_DEST_COLOR.0
    | 1 << Blend::SRC1_COLOR.0
    | 1 << Blend::INV_SRC1_COLOR.0;

#[inline(always)]
fn check_factor(factor: Blend, field: &str, set: u32, allowed: &'static str) -> Result<(), InvalidField> {
    InvalidField::unless(set.checked_shr(factor.0).is_some_and(|bits| bits & 1 != 0), field, factor, allowed)
}

/// One target's normalised blending, less the logic op.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TargetKey(u32);

impl TargetKey {
    #[inline(always)]
    fn new(target: &RenderTargetBlendDesc1) -> Result<Self, InvalidField> {
        let mask = target.render_target_write_mask.check("RenderTargetWriteMask")?;
        if !target.blend_enable.is_true() {
            return Ok(Self::pack(&RenderTargetBlendDesc1::DEFAULT, mask));
        }
        const COLOR: &str = "1 (ZERO) to 11 (SRC_ALPHA_SAT) or 14 (BLEND_FACTOR) to 19 (INV_SRC1_ALPHA)";
        const ALPHA: &str = "a blend factor other than the _COLOR ones: 1, 2, 5 to 8, 11, 14, 15, 18 or 19";
        check_factor(target.src_blend, "SrcBlend", FACTORS, COLOR)?;
        check_factor(target.dest_blend, "DestBlend", FACTORS, COLOR)?;
        target.blend_op.check("BlendOp")?;
        check_factor(target.src_blend_alpha, "SrcBlendAlpha", FACTORS & !COLOR_ONLY_FACTORS, ALPHA)?;
        check_factor(target.dest_blend_alpha, "DestBlendAlpha", FACTORS & !COLOR_ONLY_FACTORS, ALPHA)?;
        target.blend_op_alpha.check("BlendOpAlpha")?;
        let logic = target.logic_op_enable;
        InvalidField::unless(!logic.is_true(), "LogicOpEnable", logic, "FALSE when BlendEnable is TRUE")?;
        Ok(Self::pack(target, mask))
    }

    #[inline(always)]
    const fn pack(target: &RenderTargetBlendDesc1, mask: ColorWriteMask) -> Self {
        let color = target.src_blend.0 | target.dest_blend.0 << 5 | target.blend_op.0 << 10;
        let alpha = target.src_blend_alpha.0 | target.dest_blend_alpha.0 << 5 | target.blend_op_alpha.0 << 10;
        Self(mask.0 as u32 | (target.blend_enable.is_true() as u32) << 4 | color << 5 | alpha << 18)
    }

    #[inline(always)]
    pub(crate) fn desc(self) -> RenderTargetBlendDesc1 {
        let field = |shift: u32, width: u32| self.0 >> shift & ((1 << width) - 1);
        RenderTargetBlendDesc1 {
            render_target_write_mask: ColorWriteMask(field(0, 4) as u8),
            blend_enable: Bool(field(4, 1) as i32),
            src_blend: Blend(field(5, 5)),
            dest_blend: Blend(field(10, 5)),
            blend_op: BlendOp(field(15, 3)),
            src_blend_alpha: Blend(field(18, 5)),
            dest_blend_alpha: Blend(field(23, 5)),
            blend_op_alpha: BlendOp(field(28, 3)),
            ..RenderTargetBlendDesc1::DEFAULT
        }
    }
}

/// A normalised blend description.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlendKey {
    pub targets: [TargetKey; MAX_RENDER_TARGETS],
    pub logic_op: Option<LogicOp>,
    pub alpha_to_coverage: bool,
    independent: bool,
}

impl BlendKey {
    /// The state in force when null is bound.
    pub(crate) const DEFAULT: Self = Self {
        targets: [TargetKey::pack(&RenderTargetBlendDesc1::DEFAULT, ColorWriteMask::ALL); MAX_RENDER_TARGETS],
        logic_op: None,
        alpha_to_coverage: false,
        independent: false,
    };

    /// `place` says where in the caller's struct an error lies.
    #[inline(always)]
    fn new(
        alpha_to_coverage: Bool,
        independent: bool,
        target: impl Fn(usize) -> RenderTargetBlendDesc1,
        place: impl Fn(InvalidField, usize) -> InvalidField,
    ) -> Result<Self, InvalidField> {
        let first = target(0);
        let mut key = Self {
            targets: [TargetKey::new(&first).map_err(|error| place(error, 0))?; MAX_RENDER_TARGETS],
            logic_op: None,
            alpha_to_coverage: alpha_to_coverage.is_true(),
            independent,
        };
        if independent {
            for (index, slot) in key.targets.iter_mut().enumerate() {
                let target = target(index);
                let (logic, allowed) = (target.logic_op_enable, "FALSE when IndependentBlendEnable is TRUE");
                *slot = InvalidField::unless(!logic.is_true(), "LogicOpEnable", logic, allowed)
                    .and_then(|()| TargetKey::new(&target))
                    .map_err(|error| place(error, index))?;
            }
        } else if first.logic_op_enable.is_true() {
            key.logic_op = Some(first.logic_op.check("LogicOp").map_err(|error| place(error, 0))?);
        }
        Ok(key)
    }

    /// The identity of the description.
    #[inline(always)]
    pub(crate) fn key(&self) -> Key<5> {
        let flags = u32::from(self.alpha_to_coverage) | u32::from(self.independent) << 1;
        let two = |first: usize| pair(self.targets[first].0, self.targets[first + 1].0);
        Key([pair(flags, self.logic_op.map_or(0, |op| op.0 + 1)), two(0), two(2), two(4), two(6)])
    }

    pub(crate) fn desc(&self) -> BlendDesc1 {
        BlendDesc1 {
            alpha_to_coverage_enable: self.alpha_to_coverage.into(),
            independent_blend_enable: self.independent.into(),
            render_target: array::from_fn(|index| RenderTargetBlendDesc1 {
                logic_op_enable: self.logic_op.is_some().into(),
                logic_op: self.logic_op.unwrap_or(LogicOp::NOOP),
                ..self.targets[index].desc()
            }),
        }
    }
}

fn in_render_target(error: InvalidField, index: usize) -> InvalidField {
    error.within("RenderTarget", Some(index))
}

impl BlendDesc1 {
    /// Checks the description and gives it as `GetDesc1` would.
    pub fn normalize(&self) -> Result<Self, InvalidField> {
        Ok(self.pack()?.desc())
    }

    #[inline(always)]
    pub(crate) fn pack(&self) -> Result<BlendKey, InvalidField> {
        let independent = self.independent_blend_enable.is_true();
        BlendKey::new(self.alpha_to_coverage_enable, independent, |i| self.render_target[i], in_render_target)
    }
}

impl BlendDesc {
    #[inline(always)]
    pub(crate) fn pack(&self) -> Result<BlendKey, InvalidField> {
        let independent = self.independent_blend_enable.is_true();
        BlendKey::new(self.alpha_to_coverage_enable, independent, |i| self.render_target[i].into(), in_render_target)
    }
}

impl D3d10BlendDesc {
    /// Blending is independent exactly when the targets differ in their enables or masks.
    pub(crate) fn pack(&self) -> Result<BlendKey, InvalidField> {
        let independent = (1..MAX_RENDER_TARGETS).any(|index| self.target(index) != self.target(0));
        BlendKey::new(self.alpha_to_coverage_enable, independent, |index| self.target(index), |error, _| error)
    }
}
