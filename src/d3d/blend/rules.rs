//! Validation and normalisation of blend descriptions. They go straight to a packed form, a tenth of their size.

use std::array;

use super::{BlendDesc, BlendDesc1, D3d10BlendDesc, RenderTargetBlendDesc1};
use crate::d3d::key::halves;
use crate::d3d::{Blend, BlendOp, Bool, ColorWriteMask, InvalidField, Key, LogicOp, MAX_RENDER_TARGETS, pair};

/// Bit `n` is set if `Blend(n)` is a factor. 12 and 13 are reserved.
const FACTORS: u32 = 0b1111_1100_1111_1111_1110;
const COLOR_ONLY_FACTORS: u32 = 1 << Blend::SRC_COLOR.0
    | 1 << Blend::INV_SRC_COLOR.0
    | 1 << Blend::DEST_COLOR.0
    | 1 << Blend::INV_DEST_COLOR.0
    | 1 << Blend::SRC1_COLOR.0
    | 1 << Blend::INV_SRC1_COLOR.0;

fn check_factor(factor: Blend, field: &str, set: u32, allowed: &'static str) -> Result<(), InvalidField> {
    InvalidField::unless(set.checked_shr(factor.0).is_some_and(|bits| bits & 1 != 0), field, factor, allowed)
}

impl RenderTargetBlendDesc1 {
    #[inline(always)]
    fn without_ignored_fields(&self) -> Self {
        let equation = if self.blend_enable.is_true() { self } else { &Self::DEFAULT };
        Self {
            logic_op_enable: self.logic_op_enable,
            logic_op: if self.logic_op_enable.is_true() { self.logic_op } else { LogicOp::NOOP },
            render_target_write_mask: self.render_target_write_mask,
            ..*equation
        }
    }

    fn check(&self, independent: bool) -> Result<(), InvalidField> {
        const COLOR: &str = "1 (ZERO) to 11 (SRC_ALPHA_SAT) or 14 (BLEND_FACTOR) to 19 (INV_SRC1_ALPHA)";
        const ALPHA: &str = "a blend factor other than the _COLOR ones: 1, 2, 5 to 8, 11, 14, 15, 18 or 19";
        check_factor(self.src_blend, "SrcBlend", FACTORS, COLOR)?;
        check_factor(self.dest_blend, "DestBlend", FACTORS, COLOR)?;
        self.blend_op.check("BlendOp")?;
        check_factor(self.src_blend_alpha, "SrcBlendAlpha", FACTORS & !COLOR_ONLY_FACTORS, ALPHA)?;
        check_factor(self.dest_blend_alpha, "DestBlendAlpha", FACTORS & !COLOR_ONLY_FACTORS, ALPHA)?;
        self.blend_op_alpha.check("BlendOpAlpha")?;
        let (logic, blends) = (self.logic_op_enable, independent || self.blend_enable.is_true());
        let allowed = "FALSE when BlendEnable or IndependentBlendEnable is TRUE";
        InvalidField::unless(!logic.is_true() || !blends, "LogicOpEnable", logic, allowed)?;
        self.logic_op.check("LogicOp")?;
        self.render_target_write_mask.check("RenderTargetWriteMask").map(drop)
    }

    /// Whether packing loses nothing, as it does not for any valid target.
    #[inline(always)]
    fn fits(&self, independent: bool) -> bool {
        let factors = self.src_blend.0 | self.dest_blend.0 | self.src_blend_alpha.0 | self.dest_blend_alpha.0;
        let nibbles = self.logic_op.0 | u32::from(self.render_target_write_mask.0);
        factors >> 5 | (self.blend_op.0 | self.blend_op_alpha.0) >> 3 | nibbles >> 4 == 0
            && !(independent && self.logic_op_enable.is_true())
    }
}

/// One target's blending, less the logic op.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TargetKey(u32);

impl TargetKey {
    #[inline(always)]
    const fn pack(target: &RenderTargetBlendDesc1) -> Self {
        let mask = target.render_target_write_mask;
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
        targets: [TargetKey::pack(&RenderTargetBlendDesc1::DEFAULT); MAX_RENDER_TARGETS],
        logic_op: None,
        alpha_to_coverage: false,
        independent: false,
    };

    /// `admit` is shown each target that counts, with its slot.
    #[inline(always)]
    fn new<E>(
        desc: &impl BlendForm,
        admit: impl Fn(&RenderTargetBlendDesc1, usize, bool) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (alpha_to_coverage, independent) = desc.flags();
        let first = desc.target(0).without_ignored_fields();
        admit(&first, 0, independent)?;
        let mut targets = [TargetKey::pack(&first); MAX_RENDER_TARGETS];
        if independent {
            for (index, slot) in targets.iter_mut().enumerate().skip(1) {
                let target = desc.target(index).without_ignored_fields();
                admit(&target, index, independent)?;
                *slot = TargetKey::pack(&target);
            }
        }
        let logic_op = first.logic_op_enable.is_true().then_some(first.logic_op);
        Ok(Self { targets, logic_op, alpha_to_coverage: alpha_to_coverage.is_true(), independent })
    }

    /// The identity of the description.
    #[inline(always)]
    pub(crate) fn key(&self) -> Key<5> {
        let flags = u32::from(self.alpha_to_coverage) | u32::from(self.independent) << 1;
        let head = pair(self.targets[0].0, flags | self.logic_op.map_or(0, |op| op.0 + 1) << 2);
        let two =
            |first: usize| if self.independent { pair(self.targets[first].0, self.targets[first + 1].0) } else { 0 };
        Key([head, two(0), two(2), two(4), two(6)])
    }

    pub(crate) fn from_key(key: &Key<5>) -> Self {
        let [[first, flags], pairs @ ..] = key.0.map(halves);
        let independent = flags & 2 != 0;
        Self {
            targets: array::from_fn(|slot| TargetKey(if independent { pairs[slot / 2][slot % 2] } else { first })),
            logic_op: (flags >> 2).checked_sub(1).map(LogicOp),
            alpha_to_coverage: flags & 1 != 0,
            independent,
        }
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

/// A form of the blend description.
pub(crate) trait BlendForm: Sized {
    /// The array that holds each target's fields, for errors to name.
    const TARGETS: Option<&str> = Some("RenderTarget");

    /// `AlphaToCoverageEnable`, and whether blending is independent.
    fn flags(&self) -> (Bool, bool);
    fn target(&self, index: usize) -> RenderTargetBlendDesc1;

    fn pack(&self) -> Result<BlendKey, InvalidField> {
        BlendKey::new(self, |target, index, independent| {
            target.check(independent).map_err(|error| match Self::TARGETS {
                Some(array) => error.within(array, Some(index)),
                None => error,
            })
        })
    }

    /// The key of a caller's description, unless that is plainly invalid.
    #[inline(always)]
    fn unchecked_key(&self) -> Option<Key<5>> {
        let fitting = BlendKey::new(self, |target, _, independent| target.fits(independent).then_some(()).ok_or(()));
        fitting.ok().map(|desc| desc.key())
    }
}

impl BlendDesc1 {
    /// Validates the description, and returns the normalised form that `GetDesc1` would report.
    pub fn normalize(&self) -> Result<Self, InvalidField> {
        Ok(self.pack()?.desc())
    }
}

impl D3d10BlendDesc {
    /// Validates the description, and returns the normalised form that `GetDesc` would report.
    pub fn normalize(&self) -> Result<Self, InvalidField> {
        Ok(self.pack()?.desc().into())
    }
}

macro_rules! with_target_array {
    ($($desc:ty),*) => {$(
        impl BlendForm for $desc {
            #[inline(always)]
            fn flags(&self) -> (Bool, bool) {
                (self.alpha_to_coverage_enable, self.independent_blend_enable.is_true())
            }

            #[inline(always)]
            fn target(&self, index: usize) -> RenderTargetBlendDesc1 {
                self.render_target[index].into()
            }
        }
    )*};
}

with_target_array!(BlendDesc, BlendDesc1);

impl BlendForm for D3d10BlendDesc {
    const TARGETS: Option<&str> = None;

    /// Blending is independent exactly when the targets differ in their enables or masks.
    fn flags(&self) -> (Bool, bool) {
        (self.alpha_to_coverage_enable, (1..MAX_RENDER_TARGETS).any(|index| self.target(index) != self.target(0)))
    }

    fn target(&self, index: usize) -> RenderTargetBlendDesc1 {
        self.shared_equation(self.blend_enable[index].normalize(), self.render_target_write_mask[index])
    }
}

impl Blend {
    /// What a factor means in the equation of alpha.
    pub(crate) fn of_alpha(self) -> Self {
        match self {
            Self::SRC_COLOR => Self::SRC_ALPHA,
            Self::INV_SRC_COLOR => Self::INV_SRC_ALPHA,
            Self::DEST_COLOR => Self::DEST_ALPHA,
            Self::INV_DEST_COLOR => Self::INV_DEST_ALPHA,
            Self::SRC1_COLOR => Self::SRC1_ALPHA,
            Self::INV_SRC1_COLOR => Self::INV_SRC1_ALPHA,
            other => other,
        }
    }
}
