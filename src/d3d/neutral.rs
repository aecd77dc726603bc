//! What any Direct3D can ask of a draw or a sampler, in no interface's layout. Each front end lowers its state to this,
//! and the translation to Vulkan reads nothing else. Every value here is valid.

use super::key::{Key, pair};
use super::{
    Blend, BlendOp, ColorWriteMask, ComparisonFunc, CullMode, DepthStencilOpDesc, LogicOp, MAX_RENDER_TARGETS,
    Reduction, TextureAddressMode,
};

/// The fixed-function state of a draw, less what is only a number to Vulkan: its viewports and [`Constants`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct FixedFunction {
    /// Whether the largest index cuts a strip.
    pub restart: bool,
    pub rasterizer: Rasterizer,
    pub tests: Tests,
    pub blending: Blending,
    pub sample_mask: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rasterizer {
    pub fill: Fill,
    pub cull: CullMode,
    pub front_counter_clockwise: bool,
    pub bias: Bias,
    pub depth_clip: bool,
    pub scissor: bool,
    pub lines: Lines,
    /// Whether a line includes the pixel at its end.
    pub last_pixel: bool,
    pub coverage: Coverage,
    pub conservative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    Point,
    Wireframe,
    Solid,
}

/// The floats may be NaN or infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bias {
    pub constant: BiasConstant,
    pub slope: f32,
    pub clamp: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BiasConstant {
    /// In the smallest steps of the format that the program sees.
    Steps(i32),
    /// In units of depth. It is finite.
    Depth(f32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lines {
    Aliased,
    Antialiased,
    Rectangular { width: f32 },
}

/// Where a primitive is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// At the samples of the attachments.
    Samples,
    /// At the pixel's centre, for all of them.
    Center,
    /// At so many samples, whatever is bound.
    Forced(u8),
}

/// A test that is off is `None`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tests {
    pub depth: Option<DepthTest>,
    pub stencil: Option<StencilTest>,
    pub depth_bounds: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DepthTest {
    pub func: ComparisonFunc,
    pub write: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StencilTest {
    pub read_mask: u8,
    pub write_mask: u8,
    /// Front and back.
    pub faces: [DepthStencilOpDesc; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Blending {
    pub targets: [TargetBlending; MAX_RENDER_TARGETS],
    pub logic_op: Option<LogicOp>,
    pub alpha_to_coverage: bool,
    /// Whether a target that cannot blend is written as if blending were off. If not, the draw is undefined.
    pub only_where_able: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TargetBlending {
    /// For colour and for alpha, which has no `_COLOR` factor.
    pub equations: Option<[Equation; 2]>,
    pub write_mask: ColorWriteMask,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation {
    pub source: Blend,
    pub destination: Blend,
    pub op: BlendOp,
}

/// The numbers of a draw that no other state depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constants {
    pub stencil_reference: u8,
    pub blend_factor: [f32; 4],
    /// From 0 to 1, and in order.
    pub depth_bounds: [f32; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampler {
    pub min_linear: bool,
    pub mag_linear: bool,
    pub mip_linear: bool,
    pub reduction: Reduction,
    pub comparison: ComparisonFunc,
    pub address: [TextureAddressMode; 3],
    /// Whether a cube is filtered across its faces.
    pub seamless: bool,
    pub lod_bias: f32,
    /// 0 and 1 are off.
    pub anisotropy: u8,
    pub border_color: [f32; 4],
    pub min_lod: f32,
    pub max_lod: f32,
}

impl Sampler {
    /// Whether any axis has this mode.
    #[inline(always)]
    pub(crate) fn addresses(&self, mode: TextureAddressMode) -> bool {
        self.address.contains(&mode)
    }

    pub(crate) fn key(&self) -> Key<5> {
        let [u, v, w] = self.address.map(|mode| mode.0 as u8);
        let flags = [self.min_linear, self.mag_linear, self.mip_linear, self.seamless];
        let flags = flags.into_iter().fold(0, |bits, flag| bits << 1 | u8::from(flag));
        let [red, green, blue, alpha] = self.border_color.map(f32::to_bits);
        Key([
            u64::from_le_bytes([u, v, w, flags, self.reduction as u8, self.comparison.0 as u8, self.anisotropy, 0]),
            self.lod_bias.to_bits().into(),
            pair(self.min_lod.to_bits(), self.max_lod.to_bits()),
            pair(red, green),
            pair(blue, alpha),
        ])
    }
}
