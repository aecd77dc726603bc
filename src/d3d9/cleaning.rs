//! What a draw makes of each state's value. Games set junk, and no driver skips the draw.
//!
//! A value is cleaned as it is stored, into a few bits of a few words. A draw then compares those words, and reads the
//! states that it needs only when it meets a new combination.

use super::changes::Group;
use super::{
    Blend, Changes, Cull, FillMode, RenderStateType as R, SamplerStateType as S, ShadeMode, TextureFilterType,
};
use crate::d3d::{BlendOp, ComparisonFunc, StencilOp, TextureAddressMode};

/// The numbers that a `Set` call can name. Those after them are latches, which only other states set.
pub(super) const NAMEABLE: usize = 256;
/// The last `POINTSIZE` that was no vendor's code.
pub(super) const REAL_POINT_SIZE: R = R(256);
pub(super) const A2M_LATCH: R = R(257);
pub(super) const ATOC_LATCH: R = R(258);
pub(super) const NVDB_LATCH: R = R(259);
pub(super) const RENDER_SLOTS: usize = 260;

/// No sampler state has this number.
pub(super) const FETCH4_LATCH: S = S(0);
pub(super) const SAMPLER_SLOTS: usize = 14;

// The words of the render states. The last takes the states that no draw reads.
pub(super) const TESTS: u8 = 0;
pub(super) const BLENDING: u8 = 1;
pub(super) const BIAS: u8 = 2;
pub(super) const RASTERIZER: u8 = 3;
pub(super) const CONSTANTS: u8 = 4;
pub(super) const BOUNDS: u8 = 5;
const SHADERS: u8 = 6;
const UNREAD: u8 = 7;
pub(super) const RENDER_WORDS: usize = 8;
pub(super) const SAMPLER_WORDS: usize = 2;

/// A value is masked. If it is then not from `first` to `first + span`, it counts as `otherwise`.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(super) struct Rule {
    /// The bits that it has in its word.
    place: u64,
    mask: u32,
    first: u32,
    span: u32,
    otherwise: u32,
    word: u8,
    shift: u8,
    /// The group that counts the value's changes.
    pub group: Group,
}

impl Rule {
    const fn bits(mask: u32) -> Self {
        Self { place: 0, mask, first: 0, span: mask, otherwise: 0, word: UNREAD, shift: 0, group: Group::UNNAMED }
    }

    const fn range(first: u32, last: u32, otherwise: u32) -> Self {
        Self { first, span: last - first, otherwise, ..Self::bits(u32::MAX) }
    }

    const fn in_group(self, group: Changes) -> Self {
        Self { group: Group::of(group), ..self }
    }

    const fn for_shaders(self) -> Self {
        self.in_group(Changes::SHADER_STATE)
    }

    /// `WORDS` is a power of two, so that no index needs a check.
    #[inline(always)]
    pub(super) fn store<const WORDS: usize>(&self, words: &mut [u64; WORDS], value: u32) {
        let (value, word) = (value & self.mask, &mut words[usize::from(self.word) % WORDS]);
        let clean = if value.wrapping_sub(self.first) <= self.span { value } else { self.otherwise };
        *word = *word & !self.place | u64::from(clean).wrapping_shl(self.shift.into()) & self.place;
    }

    #[inline(always)]
    pub(super) fn read(&self, words: &[u64]) -> u32 {
        ((words[usize::from(self.word)] & self.place) >> self.shift) as u32
    }
}

/// Gives each listed state the next bits of its word. It does not compile if a word overflows. A state whose rule names
/// no group is in the `usual` one.
const fn lay_out<const SLOTS: usize>(usual: Changes, listed: &[(u32, u8, Rule)]) -> [Rule; SLOTS] {
    let (mut rules, mut used, mut index) = ([Rule::bits(0).in_group(usual); SLOTS], [0; RENDER_WORDS], 0);
    while index < listed.len() {
        let (slot, word, rule) = listed[index];
        let rule = if rule.group.is_unnamed() { rule.in_group(usual) } else { rule };
        let width = if word == UNREAD { 0 } else { ((rule.first + rule.span) | rule.otherwise).ilog2() + 1 };
        let shift = used[word as usize];
        used[word as usize] += width;
        assert!(used[word as usize] <= u64::BITS);
        rules[slot as usize] = Rule { place: ((1 << width) - 1) << shift, word, shift: shift as u8, ..rule };
        index += 1;
    }
    rules
}

/// Anything but 0 is on.
const BOOL: Rule = Rule::range(0, 0, 1);
const DWORD: Rule = Rule::bits(u32::MAX);
const BYTE: Rule = Rule::bits(0xff);
const WRITE_MASK: Rule = Rule::bits(0xf);
/// Windows clamps a comparison to its range. This rule is the upper end, and `comparison` is the lower.
const COMPARISON: Rule = Rule::range(0, ComparisonFunc::ALWAYS.0, ComparisonFunc::ALWAYS.0);
const STENCIL_OP: Rule = Rule::range(StencilOp::KEEP.0, StencilOp::DECR.0, StencilOp::KEEP.0);
const FACTOR: Rule = Rule::range(Blend::ZERO.0, Blend::INVSRCCOLOR2.0, Blend::ZERO.0);
const BLEND_OP: Rule = Rule::range(BlendOp::ADD.0, BlendOp::MAX.0, BlendOp::ADD.0);
const ADDRESS: Rule =
    Rule::range(TextureAddressMode::WRAP.0, TextureAddressMode::MIRROR_ONCE.0, TextureAddressMode::WRAP.0);
const FILTER: Rule = Rule::range(0, TextureFilterType::ANISOTROPIC.0, TextureFilterType::LINEAR.0);
const SWITCH: Rule = DWORD.in_group(Changes::SWITCHES);
const NUMBER: Rule = DWORD.in_group(Changes::FACTORS);

pub(super) static RENDER_RULES: [Rule; RENDER_SLOTS] = lay_out(Changes::RENDER_STATES, RENDER_LIST);
pub(super) static SAMPLER_RULES: [Rule; SAMPLER_SLOTS] = lay_out(Changes::SAMPLERS, SAMPLER_LIST);

const RENDER_LIST: &[(u32, u8, Rule)] = &[
    (R::ZENABLE.0, TESTS, BOOL.for_shaders()),
    (R::ZWRITEENABLE.0, TESTS, BOOL),
    (R::ZFUNC.0, TESTS, COMPARISON),
    (R::STENCILENABLE.0, TESTS, BOOL.for_shaders()),
    (R::STENCILMASK.0, TESTS, BYTE),
    (R::STENCILWRITEMASK.0, TESTS, BYTE),
    (R::STENCILFAIL.0, TESTS, STENCIL_OP),
    (R::STENCILZFAIL.0, TESTS, STENCIL_OP),
    (R::STENCILPASS.0, TESTS, STENCIL_OP),
    (R::STENCILFUNC.0, TESTS, COMPARISON),
    (R::TWOSIDEDSTENCILMODE.0, TESTS, BOOL),
    (R::CCW_STENCILFAIL.0, TESTS, STENCIL_OP),
    (R::CCW_STENCILZFAIL.0, TESTS, STENCIL_OP),
    (R::CCW_STENCILPASS.0, TESTS, STENCIL_OP),
    (R::CCW_STENCILFUNC.0, TESTS, COMPARISON),
    (NVDB_LATCH.0, TESTS, BOOL.for_shaders()),
    (R::ALPHABLENDENABLE.0, BLENDING, BOOL),
    (R::SRCBLEND.0, BLENDING, FACTOR),
    (R::DESTBLEND.0, BLENDING, FACTOR),
    (R::BLENDOP.0, BLENDING, BLEND_OP),
    (R::SEPARATEALPHABLENDENABLE.0, BLENDING, BOOL),
    (R::SRCBLENDALPHA.0, BLENDING, FACTOR),
    (R::DESTBLENDALPHA.0, BLENDING, FACTOR),
    (R::BLENDOPALPHA.0, BLENDING, BLEND_OP),
    (R::COLORWRITEENABLE.0, BLENDING, WRITE_MASK),
    (R::COLORWRITEENABLE1.0, BLENDING, WRITE_MASK),
    (R::COLORWRITEENABLE2.0, BLENDING, WRITE_MASK),
    (R::COLORWRITEENABLE3.0, BLENDING, WRITE_MASK),
    (R::DEPTHBIAS.0, BIAS, DWORD),
    (R::SLOPESCALEDEPTHBIAS.0, BIAS, DWORD),
    (R::FILLMODE.0, RASTERIZER, Rule::range(FillMode::POINT.0, FillMode::SOLID.0, FillMode::SOLID.0)),
    (R::CULLMODE.0, RASTERIZER, Rule::range(Cull::NONE.0, Cull::CCW.0, Cull::NONE.0)),
    (R::SCISSORTESTENABLE.0, RASTERIZER, BOOL),
    (R::ANTIALIASEDLINEENABLE.0, RASTERIZER, BOOL),
    (R::LASTPIXEL.0, RASTERIZER, BOOL),
    (R::MULTISAMPLEANTIALIAS.0, RASTERIZER, BOOL),
    // No surface has more than 16 samples.
    (R::MULTISAMPLEMASK.0, RASTERIZER, Rule::bits(0xffff)),
    (R::STENCILREF.0, CONSTANTS, BYTE),
    (R::BLENDFACTOR.0, CONSTANTS, DWORD),
    (R::ADAPTIVETESS_Z.0, BOUNDS, DWORD.for_shaders()),
    (R::ADAPTIVETESS_W.0, BOUNDS, DWORD.for_shaders()),
    (R::ALPHATESTENABLE.0, SHADERS, BOOL.for_shaders()),
    (R::ALPHAFUNC.0, SHADERS, COMPARISON.for_shaders()),
    (R::ALPHAREF.0, SHADERS, BYTE.for_shaders()),
    (A2M_LATCH.0, SHADERS, BOOL.for_shaders()),
    (ATOC_LATCH.0, SHADERS, BOOL.for_shaders()),
    (R::SHADEMODE.0, SHADERS, Rule::range(ShadeMode::FLAT.0, ShadeMode::FLAT.0, ShadeMode::GOURAUD.0).for_shaders()),
    (R::CLIPPLANEENABLE.0, SHADERS, BYTE.for_shaders()),
    (R::SRGBWRITEENABLE.0, SHADERS, BOOL.for_shaders()),
    (R::POINTSPRITEENABLE.0, SHADERS, BOOL.for_shaders()),
    (R::POINTSCALEENABLE.0, SHADERS, BOOL.for_shaders()),
    (REAL_POINT_SIZE.0, UNREAD, DWORD.for_shaders()),
    (R::POINTSIZE_MIN.0, UNREAD, DWORD.for_shaders()),
    (R::POINTSIZE_MAX.0, UNREAD, DWORD.for_shaders()),
    (R::LIGHTING.0, UNREAD, SWITCH),
    (R::SPECULARENABLE.0, UNREAD, SWITCH),
    (R::COLORVERTEX.0, UNREAD, SWITCH),
    (R::LOCALVIEWER.0, UNREAD, SWITCH),
    (R::NORMALIZENORMALS.0, UNREAD, SWITCH),
    (R::DIFFUSEMATERIALSOURCE.0, UNREAD, SWITCH),
    (R::SPECULARMATERIALSOURCE.0, UNREAD, SWITCH),
    (R::AMBIENTMATERIALSOURCE.0, UNREAD, SWITCH),
    (R::EMISSIVEMATERIALSOURCE.0, UNREAD, SWITCH),
    (R::VERTEXBLEND.0, UNREAD, SWITCH),
    (R::INDEXEDVERTEXBLENDENABLE.0, UNREAD, SWITCH),
    (R::CLIPPING.0, UNREAD, SWITCH),
    (R::FOGENABLE.0, UNREAD, SWITCH),
    (R::FOGTABLEMODE.0, UNREAD, SWITCH),
    (R::FOGVERTEXMODE.0, UNREAD, SWITCH),
    (R::RANGEFOGENABLE.0, UNREAD, SWITCH),
    (R::WRAP0.0, UNREAD, SWITCH),
    (R::WRAP1.0, UNREAD, SWITCH),
    (R::WRAP2.0, UNREAD, SWITCH),
    (R::WRAP3.0, UNREAD, SWITCH),
    (R::WRAP4.0, UNREAD, SWITCH),
    (R::WRAP5.0, UNREAD, SWITCH),
    (R::WRAP6.0, UNREAD, SWITCH),
    (R::WRAP7.0, UNREAD, SWITCH),
    (R::WRAP8.0, UNREAD, SWITCH),
    (R::WRAP9.0, UNREAD, SWITCH),
    (R::WRAP10.0, UNREAD, SWITCH),
    (R::WRAP11.0, UNREAD, SWITCH),
    (R::WRAP12.0, UNREAD, SWITCH),
    (R::WRAP13.0, UNREAD, SWITCH),
    (R::WRAP14.0, UNREAD, SWITCH),
    (R::WRAP15.0, UNREAD, SWITCH),
    (R::AMBIENT.0, UNREAD, NUMBER),
    (R::TWEENFACTOR.0, UNREAD, NUMBER),
    (R::TEXTUREFACTOR.0, UNREAD, NUMBER),
    (R::FOGCOLOR.0, UNREAD, NUMBER),
    (R::FOGSTART.0, UNREAD, NUMBER),
    (R::FOGEND.0, UNREAD, NUMBER),
    (R::FOGDENSITY.0, UNREAD, NUMBER),
    (R::POINTSCALE_A.0, UNREAD, NUMBER),
    (R::POINTSCALE_B.0, UNREAD, NUMBER),
    (R::POINTSCALE_C.0, UNREAD, NUMBER),
];

const SAMPLER_LIST: &[(u32, u8, Rule)] = &[
    (S::ADDRESSU.0, 0, ADDRESS),
    (S::ADDRESSV.0, 0, ADDRESS),
    (S::ADDRESSW.0, 0, ADDRESS),
    (S::MAGFILTER.0, 0, FILTER),
    (S::MINFILTER.0, 0, FILTER),
    (S::MIPFILTER.0, 0, FILTER),
    (S::MAXANISOTROPY.0, 0, Rule::range(0, 16, 16)),
    // No texture has more levels.
    (S::MAXMIPLEVEL.0, 0, Rule::range(0, 31, 31)),
    (S::SRGBTEXTURE.0, 0, Rule::bits(1).in_group(Changes::SAMPLER_READS)),
    (FETCH4_LATCH.0, 0, BOOL.in_group(Changes::SAMPLER_READS)),
    (S::BORDERCOLOR.0, 0, DWORD),
    (S::MIPMAPLODBIAS.0, 1, DWORD),
];

/// The comparison that a cleaned value stands for.
pub(super) fn comparison(clean: u32) -> ComparisonFunc {
    ComparisonFunc(clean.max(ComparisonFunc::NEVER.0))
}

/// A `D3DCOLOR` as red, green, blue and alpha.
pub(super) fn color(argb: u32) -> [f32; 4] {
    let [blue, green, red, alpha] = argb.to_le_bytes();
    [red, green, blue, alpha].map(|byte| f32::from(byte) / 255.0)
}

/// A float state within bounds. NaN counts as `for_nan`.
pub(super) fn float(bits: u32, low: f32, high: f32, for_nan: f32) -> f32 {
    let value = f32::from_bits(bits);
    if value.is_nan() { for_nan } else { value }.min(high).max(low) + 0.0
}
