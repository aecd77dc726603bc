//! Direct3D 9's render states as the neutral state.

use super::cleaning::{
    self, A2M_LATCH, ATOC_LATCH, BIAS, BLENDING, BOUNDS, CONSTANTS, NVDB_LATCH, RASTERIZER, RENDER_RULES, TESTS,
};
use super::state::LEAST_DEPTH_RANGE;
use super::{Blend as Factor, Cull, DrawCall, FillMode, RenderStateType as R, State, Version, Viewport};
use crate::d3d::neutral::{
    Bias, BiasConstant, Blending, Constants, Coverage, DepthTest, Equation, Fill, FixedFunction, Lines, Rasterizer,
    StencilTest, TargetBlending, Tests,
};
use crate::d3d::{self, Blend, BlendOp, ColorWriteMask, CullMode, DepthStencilOpDesc, Rect, StencilOp};

bitflags::bitflags! {
    /// What a draw depends on besides the cleaned render states.
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Facts: u8 {
        const PRETRANSFORMED = 1;
        const ALPHA_TO_COVERAGE = 1 << 1;
        const NONMASKABLE = 1 << 2;
        const SECOND_SOURCE = 1 << 3;
        const DEPTH_BOUNDS = 1 << 4;
    }
}

/// All that a draw reads of a [`State`].
#[derive(Clone, Copy)]
pub(crate) struct DrawValues {
    words: [u64; BOUNDS as usize + 1],
    facts: Facts,
    primitive: u8,
    pub viewport: Viewport,
    pub scissor: Rect,
}

impl State {
    /// Either vendor's hack counts only on a multisampled target, and NVIDIA's only with the alpha test on.
    #[inline]
    pub(super) fn alpha_to_coverage(&self) -> bool {
        let values = &self.values;
        self.target.samples > 1
            && (values.is_on(A2M_LATCH) || values.is_on(ATOC_LATCH) && values.is_on(R::ALPHATESTENABLE))
    }

    /// Bounds that are out of order turn the test off.
    #[inline]
    pub(super) fn tests_depth_bounds(&self) -> bool {
        let bound = |state| f32::from_bits(self.values.get(state));
        self.values.is_on(NVDB_LATCH) && bound(R::ADAPTIVETESS_Z) <= bound(R::ADAPTIVETESS_W)
    }

    /// The call's primitive type is valid.
    #[inline]
    pub(crate) fn draw_values(&self, call: DrawCall) -> DrawValues {
        let mut facts = Facts::empty();
        facts.set(Facts::PRETRANSFORMED, call.pretransformed | self.bindings.pretransformed);
        facts.set(Facts::ALPHA_TO_COVERAGE, self.alpha_to_coverage());
        facts.set(Facts::NONMASKABLE, self.target.nonmaskable);
        facts.set(Facts::SECOND_SOURCE, self.dialect.version == Version::D3d9Ex && self.abilities.dual_source);
        facts.set(Facts::DEPTH_BOUNDS, self.tests_depth_bounds());
        let (words, primitive) = (std::array::from_fn(|word| self.values.words[word]), call.primitive.0 as u8);
        DrawValues { words, facts, primitive, viewport: self.viewport, scissor: self.scissor }
    }
}

impl DrawValues {
    /// Equal identities mean that `lower` reads equal values.
    #[inline(always)]
    pub(crate) fn identity(&self) -> [u64; 4] {
        let [tests, blending, bias, rasterizer] =
            [TESTS, BLENDING, BIAS, RASTERIZER].map(|word| self.words[usize::from(word)]);
        // The rasterizer's states leave the upper half of their word free.
        let rest = u64::from(self.facts.bits()) << 32 | u64::from(self.primitive) << 40;
        [tests, blending, bias, rasterizer | rest]
    }

    /// The same for `constants`.
    #[inline(always)]
    pub(crate) fn identity_of_constants(&self) -> [u64; 2] {
        [CONSTANTS, BOUNDS].map(|word| self.words[usize::from(word)])
    }

    fn value(&self, state: R) -> u32 {
        RENDER_RULES[state.0 as usize].read(&self.words)
    }

    fn is_on(&self, state: R) -> bool {
        self.value(state) != 0
    }

    /// For a pass with so many samples, and with a depth buffer or without.
    pub(crate) fn lower(&self, samples: u8, has_depth: bool) -> FixedFunction {
        let masked = samples > 1 && !self.facts.contains(Facts::NONMASKABLE);
        FixedFunction {
            restart: false,
            rasterizer: self.rasterizer(samples > 1, has_depth),
            tests: self.tests(),
            blending: self.blending(),
            sample_mask: if masked { self.value(R::MULTISAMPLEMASK) } else { u32::MAX },
        }
    }

    fn rasterizer(&self, multisampled: bool, has_depth: bool) -> Rasterizer {
        // No depth is this far from any other, and larger numbers overflow a driver's steps.
        const FARTHEST_BIAS: f32 = 16.0;
        let antialiased = self.is_on(R::MULTISAMPLEANTIALIAS);
        Rasterizer {
            fill: match FillMode(self.value(R::FILLMODE)) {
                FillMode::POINT => Fill::Point,
                FillMode::WIREFRAME => Fill::Wireframe,
                _ => Fill::Solid,
            },
            cull: match Cull(self.value(R::CULLMODE)) {
                Cull::CW => CullMode::FRONT,
                Cull::CCW => CullMode::BACK,
                _ => CullMode::NONE,
            },
            front_counter_clockwise: false,
            bias: Bias {
                constant: BiasConstant::Depth(cleaning::float(
                    self.value(R::DEPTHBIAS),
                    -FARTHEST_BIAS,
                    FARTHEST_BIAS,
                    0.0,
                )),
                slope: f32::from_bits(self.value(R::SLOPESCALEDEPTHBIAS)),
                clamp: 0.0,
            },
            depth_clip: !self.facts.contains(Facts::PRETRANSFORMED) || has_depth && self.is_on(R::ZENABLE),
            scissor: self.is_on(R::SCISSORTESTENABLE),
            lines: match multisampled {
                true if antialiased => Lines::Rectangular { width: 1.0 },
                false if self.is_on(R::ANTIALIASEDLINEENABLE) => Lines::Antialiased,
                _ => Lines::Aliased,
            },
            last_pixel: self.is_on(R::LASTPIXEL),
            coverage: if antialiased { Coverage::Samples } else { Coverage::Center },
            conservative: false,
        }
    }

    fn tests(&self) -> Tests {
        let face = |[fail, depth_fail, pass, func]: [R; 4]| DepthStencilOpDesc {
            stencil_fail_op: StencilOp(self.value(fail)),
            stencil_depth_fail_op: StencilOp(self.value(depth_fail)),
            stencil_pass_op: StencilOp(self.value(pass)),
            stencil_func: cleaning::comparison(self.value(func)),
        };
        let clockwise = [R::STENCILFAIL, R::STENCILZFAIL, R::STENCILPASS, R::STENCILFUNC];
        let counter_clockwise = [R::CCW_STENCILFAIL, R::CCW_STENCILZFAIL, R::CCW_STENCILPASS, R::CCW_STENCILFUNC];
        let stencil = StencilTest {
            read_mask: self.value(R::STENCILMASK) as u8,
            write_mask: self.value(R::STENCILWRITEMASK) as u8,
            faces: [clockwise, if self.is_on(R::TWOSIDEDSTENCILMODE) { counter_clockwise } else { clockwise }]
                .map(face),
        };
        let depth = DepthTest { func: cleaning::comparison(self.value(R::ZFUNC)), write: self.is_on(R::ZWRITEENABLE) };
        Tests {
            depth: self.is_on(R::ZENABLE).then_some(depth),
            stencil: self.is_on(R::STENCILENABLE).then_some(stencil),
            depth_bounds: self.facts.contains(Facts::DEPTH_BOUNDS),
        }
    }

    fn blending(&self) -> Blending {
        let color = self.equation([R::SRCBLEND, R::DESTBLEND, R::BLENDOP]);
        let separate = self.equation([R::SRCBLENDALPHA, R::DESTBLENDALPHA, R::BLENDOPALPHA]);
        let Equation { source, destination, op } =
            if self.is_on(R::SEPARATEALPHABLENDENABLE) { separate } else { color };
        let alpha = Equation { source: source.of_alpha(), destination: destination.of_alpha(), op };
        let masks = [R::COLORWRITEENABLE, R::COLORWRITEENABLE1, R::COLORWRITEENABLE2, R::COLORWRITEENABLE3];
        Blending {
            targets: std::array::from_fn(|slot| TargetBlending {
                equations: self.is_on(R::ALPHABLENDENABLE).then_some([color, alpha]),
                write_mask: ColorWriteMask(masks.get(slot).map_or(0, |&mask| self.value(mask) as u8)),
            }),
            logic_op: None,
            alpha_to_coverage: self.facts.contains(Facts::ALPHA_TO_COVERAGE),
            only_where_able: true,
        }
    }

    fn equation(&self, [source, destination, op]: [R; 3]) -> Equation {
        let factor = |state| match Factor(self.value(state)) {
            Factor::BOTHSRCALPHA => Blend::SRC_ALPHA,
            Factor::BOTHINVSRCALPHA => Blend::INV_SRC_ALPHA,
            Factor::SRCCOLOR2 | Factor::INVSRCCOLOR2 if !self.facts.contains(Facts::SECOND_SOURCE) => Blend::ZERO,
            Factor(same) => Blend(same),
        };
        let destination = match Factor(self.value(source)) {
            Factor::BOTHSRCALPHA => Blend::INV_SRC_ALPHA,
            Factor::BOTHINVSRCALPHA => Blend::SRC_ALPHA,
            _ => factor(destination),
        };
        Equation { source: factor(source), destination, op: BlendOp(self.value(op)) }
    }

    #[inline]
    pub(crate) fn constants(&self) -> Constants {
        Constants {
            stencil_reference: self.value(R::STENCILREF) as u8,
            blend_factor: cleaning::color(self.value(R::BLENDFACTOR)),
            depth_bounds: [R::ADAPTIVETESS_Z, R::ADAPTIVETESS_W]
                .map(|bound| cleaning::float(self.value(bound), 0.0, 1.0, 0.0)),
        }
    }
}

impl Viewport {
    /// Direct3D 9 has the centres of pixels at whole numbers, and the neutral state half a pixel further.
    pub(crate) fn lower(&self) -> d3d::Viewport {
        // NVIDIA widens a narrow range only below this.
        const WIDENED_BELOW: f32 = 0.5;
        let min_z = if self.min_z.is_nan() { 0.0 } else { self.min_z };
        let max_z = self.max_z.max(if min_z < WIDENED_BELOW { min_z + LEAST_DEPTH_RANGE } else { min_z });
        d3d::Viewport {
            top_left_x: self.x as f32 + 0.5,
            top_left_y: self.y as f32 + 0.5,
            width: self.width as f32,
            height: self.height as f32,
            min_depth: min_z.clamp(0.0, 1.0),
            max_depth: max_z.clamp(0.0, 1.0),
        }
    }
}
