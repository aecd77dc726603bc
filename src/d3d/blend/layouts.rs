//! The blend structs, their defaults and the conversions between versions.

use std::array;

use crate::d3d::{Blend, BlendOp, Bool, ColorWriteMask, LogicOp, MAX_RENDER_TARGETS, assert_layout};

/// Declares a struct with the six fields of a blend equation between its own.
macro_rules! with_equation {
    ($(#[$doc:meta])* $name:ident { $($before:tt)* } { $($after:tt)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(C)]
        pub struct $name {
            $($before)*
            /// The factor that multiplies the pixel shader's colour.
            pub src_blend: Blend,
            /// The factor that multiplies the render target's colour.
            pub dest_blend: Blend,
            /// The operation that combines the two weighted colours.
            pub blend_op: BlendOp,
            /// The factor that multiplies the pixel shader's alpha. The `_COLOR` factors are not allowed.
            pub src_blend_alpha: Blend,
            /// The factor that multiplies the render target's alpha. The `_COLOR` factors are not allowed.
            pub dest_blend_alpha: Blend,
            /// The operation that combines the two weighted alphas.
            pub blend_op_alpha: BlendOp,
            $($after)*
        }
    };
}

/// Builds such a struct from the equation of another and its own fields.
macro_rules! from_equation {
    ($source:expr, $name:ident { $($fields:tt)* }) => {
        $name {
            src_blend: $source.src_blend,
            dest_blend: $source.dest_blend,
            blend_op: $source.blend_op,
            src_blend_alpha: $source.src_blend_alpha,
            dest_blend_alpha: $source.dest_blend_alpha,
            blend_op_alpha: $source.blend_op_alpha,
            $($fields)*
        }
    };
}

with_equation! {
    /// `D3D11_RENDER_TARGET_BLEND_DESC` and `D3D10_RENDER_TARGET_BLEND_DESC1`.
    RenderTargetBlendDesc {
        /// Whether the target blends. If false, the factors and blend operations are ignored.
        pub blend_enable: Bool,
    } {
        /// The channels that are written.
        pub render_target_write_mask: ColorWriteMask,
    }
}

with_equation! {
    /// `D3D11_RENDER_TARGET_BLEND_DESC1`.
    RenderTargetBlendDesc1 {
        /// Whether the target blends. If false, the factors and blend operations are ignored.
        pub blend_enable: Bool,
        /// Whether `logic_op` applies. If true, `blend_enable` and `independent_blend_enable` must be false.
        pub logic_op_enable: Bool,
    } {
        /// The bitwise operation, which is ignored unless `logic_op_enable` is true.
        pub logic_op: LogicOp,
        /// The channels that are written.
        pub render_target_write_mask: ColorWriteMask,
    }
}

with_equation! {
    /// `D3D10_BLEND_DESC`: one equation for all targets.
    D3d10BlendDesc {
        /// Whether the alpha of output 0 decides how many samples are covered.
        pub alpha_to_coverage_enable: Bool,
        /// Whether each render target blends.
        pub blend_enable: [Bool; MAX_RENDER_TARGETS],
    } {
        /// The channels that are written in each target.
        pub render_target_write_mask: [ColorWriteMask; MAX_RENDER_TARGETS],
    }
}

/// `D3D11_BLEND_DESC` and `D3D10_BLEND_DESC1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct BlendDesc {
    /// Whether the alpha of output 0 decides how many samples are covered.
    pub alpha_to_coverage_enable: Bool,
    /// Whether each target has its own element of `render_target`. If false, element 0 serves every target and the
    /// others are ignored.
    pub independent_blend_enable: Bool,
    /// The blending of each render target.
    pub render_target: [RenderTargetBlendDesc; MAX_RENDER_TARGETS],
}

/// `D3D11_BLEND_DESC1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct BlendDesc1 {
    /// Whether the alpha of output 0 decides how many samples are covered.
    pub alpha_to_coverage_enable: Bool,
    /// Whether each target has its own element of `render_target`. If false, element 0 serves every target and the
    /// others are ignored.
    pub independent_blend_enable: Bool,
    /// The blending of each render target.
    pub render_target: [RenderTargetBlendDesc1; MAX_RENDER_TARGETS],
}

assert_layout!(RenderTargetBlendDesc, 32, {
    blend_enable: 0, src_blend: 4, dest_blend: 8, blend_op: 12, src_blend_alpha: 16, dest_blend_alpha: 20,
    blend_op_alpha: 24, render_target_write_mask: 28,
});
assert_layout!(RenderTargetBlendDesc1, 40, {
    blend_enable: 0, logic_op_enable: 4, src_blend: 8, dest_blend: 12, blend_op: 16, src_blend_alpha: 20,
    dest_blend_alpha: 24, blend_op_alpha: 28, logic_op: 32, render_target_write_mask: 36,
});
assert_layout!(D3d10BlendDesc, 68, {
    alpha_to_coverage_enable: 0, blend_enable: 4, src_blend: 36, dest_blend: 40, blend_op: 44, src_blend_alpha: 48,
    dest_blend_alpha: 52, blend_op_alpha: 56, render_target_write_mask: 60,
});
assert_layout!(BlendDesc, 264, { alpha_to_coverage_enable: 0, independent_blend_enable: 4, render_target: 8 });
assert_layout!(BlendDesc1, 328, { alpha_to_coverage_enable: 0, independent_blend_enable: 4, render_target: 8 });

impl RenderTargetBlendDesc1 {
    pub(super) const DEFAULT: Self = Self {
        blend_enable: Bool::FALSE,
        logic_op_enable: Bool::FALSE,
        src_blend: Blend::ONE,
        dest_blend: Blend::ZERO,
        blend_op: BlendOp::ADD,
        src_blend_alpha: Blend::ONE,
        dest_blend_alpha: Blend::ZERO,
        blend_op_alpha: BlendOp::ADD,
        logic_op: LogicOp::NOOP,
        render_target_write_mask: ColorWriteMask::ALL,
    };
}

impl Default for RenderTargetBlendDesc1 {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Default for RenderTargetBlendDesc {
    fn default() -> Self {
        RenderTargetBlendDesc1::DEFAULT.into()
    }
}

impl Default for BlendDesc1 {
    fn default() -> Self {
        RenderTargetBlendDesc1::DEFAULT.into()
    }
}

impl Default for BlendDesc {
    fn default() -> Self {
        BlendDesc1::default().into()
    }
}

impl Default for D3d10BlendDesc {
    fn default() -> Self {
        BlendDesc1::default().into()
    }
}

/// Makes a description that blends every target alike.
impl From<RenderTargetBlendDesc1> for BlendDesc1 {
    fn from(target: RenderTargetBlendDesc1) -> Self {
        let render_target = [target; MAX_RENDER_TARGETS];
        Self { alpha_to_coverage_enable: Bool::FALSE, independent_blend_enable: Bool::FALSE, render_target }
    }
}

/// Makes a description that blends every target alike.
impl From<RenderTargetBlendDesc> for BlendDesc {
    fn from(target: RenderTargetBlendDesc) -> Self {
        BlendDesc1::from(RenderTargetBlendDesc1::from(target)).into()
    }
}

impl From<RenderTargetBlendDesc> for RenderTargetBlendDesc1 {
    #[inline(always)]
    fn from(target: RenderTargetBlendDesc) -> Self {
        from_equation!(
            target,
            Self {
                blend_enable: target.blend_enable,
                render_target_write_mask: target.render_target_write_mask,
                ..Self::DEFAULT
            }
        )
    }
}

impl From<RenderTargetBlendDesc1> for RenderTargetBlendDesc {
    fn from(target: RenderTargetBlendDesc1) -> Self {
        from_equation!(
            target,
            Self { blend_enable: target.blend_enable, render_target_write_mask: target.render_target_write_mask }
        )
    }
}

impl From<BlendDesc1> for BlendDesc {
    fn from(desc: BlendDesc1) -> Self {
        Self {
            alpha_to_coverage_enable: desc.alpha_to_coverage_enable,
            independent_blend_enable: desc.independent_blend_enable,
            render_target: desc.render_target.map(Into::into),
        }
    }
}

/// Takes the equation of the first target that blends. The other targets' equations are lost.
impl From<BlendDesc1> for D3d10BlendDesc {
    fn from(desc: BlendDesc1) -> Self {
        let independent = desc.independent_blend_enable.is_true();
        let targets: [_; MAX_RENDER_TARGETS] = array::from_fn(|i| desc.render_target[if independent { i } else { 0 }]);
        let equation = targets.iter().find(|target| target.blend_enable.is_true()).unwrap_or(&targets[0]);
        from_equation!(
            equation,
            Self {
                alpha_to_coverage_enable: desc.alpha_to_coverage_enable,
                blend_enable: targets.map(|target| target.blend_enable),
                render_target_write_mask: targets.map(|target| target.render_target_write_mask),
            }
        )
    }
}

impl D3d10BlendDesc {
    pub(super) fn shared_equation(&self, enable: Bool, mask: ColorWriteMask) -> RenderTargetBlendDesc1 {
        from_equation!(
            self,
            RenderTargetBlendDesc1 {
                blend_enable: enable,
                render_target_write_mask: mask,
                ..RenderTargetBlendDesc1::DEFAULT
            }
        )
    }
}
