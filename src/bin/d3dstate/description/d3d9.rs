//! Direct3D 9's states as fields.

use d3dstate::d3d::{BlendOp, Bool, ComparisonFunc, StencilOp, TextureAddressMode};
use d3dstate::d3d9::{self, RenderStateType as R, SamplerStateType as S};

use super::field::{Field, Slot};

/// A render state, or a state of sampler 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateType {
    Render(R),
    Sampler(S),
}

impl StateType {
    pub fn all() -> impl Iterator<Item = Self> {
        let render = R::NAMED.iter().map(|named| Self::Render(named.1));
        render.chain(S::NAMED.iter().map(|named| Self::Sampler(named.1)))
    }

    pub fn set(self, state: &mut d3d9::State, value: u32) {
        match self {
            Self::Render(number) => _ = state.set_render_state(number, value),
            Self::Sampler(number) => state.set_sampler_state(0, number, value),
        }
    }

    pub(super) fn field(self, value: &mut u32) -> Field<'_> {
        match self {
            Self::Render(number) => Field { name: format!("D3DRS_{number:?}"), slot: render_slot(number, value) },
            Self::Sampler(number) => Field { name: format!("D3DSAMP_{number:?}"), slot: sampler_slot(number, value) },
        }
    }
}

/// Direct3D 9 spells the values that it shares with Direct3D 11 without underscores.
fn choice<'a, T: Copy>(value: &'a mut u32, prefix: &'static str, names: &[(&str, T)], of: fn(T) -> u32) -> Slot<'a> {
    Slot::Enum(value, prefix, names.iter().map(|&(name, value)| (name.replace('_', ""), of(value))).collect())
}

fn render_slot(number: R, value: &mut u32) -> Slot<'_> {
    const CHANNELS: &[(&str, u32)] = &[("RED", 1), ("GREEN", 2), ("BLUE", 4), ("ALPHA", 8)];
    const FOG_MODES: &[(&str, u32)] = &[("NONE", 0), ("EXP", 1), ("EXP2", 2), ("LINEAR", 3)];
    const SOURCES: &[(&str, u32)] = &[("MATERIAL", 0), ("COLOR1", 1), ("COLOR2", 2)];
    let name = number.name().unwrap_or_default();
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    match number {
        R::ZENABLE => choice(value, "D3DZB_", d3d9::ZBufferType::NAMED, |it| it.0),
        R::FILLMODE => choice(value, "D3DFILL_", d3d9::FillMode::NAMED, |it| it.0),
        R::SHADEMODE => choice(value, "D3DSHADE_", d3d9::ShadeMode::NAMED, |it| it.0),
        R::CULLMODE => choice(value, "D3DCULL_", d3d9::Cull::NAMED, |it| it.0),
        R::SRCBLEND | R::DESTBLEND | R::SRCBLENDALPHA | R::DESTBLENDALPHA => {
            choice(value, "D3DBLEND_", d3d9::Blend::NAMED, |it| it.0)
        }
        R::FOGTABLEMODE | R::FOGVERTEXMODE => choice(value, "D3DFOG_", FOG_MODES, |it| it),
        R::FOGSTART | R::FOGEND | R::FOGDENSITY | R::TWEENFACTOR | R::PATCHSEGMENTS => Slot::FloatBits(value),
        R::ALPHAREF | R::STENCILREF | R::ZBIAS | R::POSITIONDEGREE | R::NORMALDEGREE => Slot::Count(value),
        R::CLIPPLANEENABLE => {
            Slot::Bits(value, "D3DCLIPPLANE", &[("0", 1), ("1", 2), ("2", 4), ("3", 8), ("4", 16), ("5", 32)])
        }
        _ if has(&["COLORWRITEENABLE"]) => Slot::Bits(value, "D3DCOLORWRITEENABLE_", CHANNELS),
        _ if has(&["BLENDOP"]) => choice(value, "D3DBLENDOP_", BlendOp::NAMED, |it| it.0),
        _ if has(&["FUNC"]) => choice(value, "D3DCMP_", ComparisonFunc::NAMED, |it| it.0),
        _ if has(&["FAIL", "PASS"]) => choice(value, "D3DSTENCILOP_", StencilOp::NAMED, |it| it.0),
        _ if has(&["MATERIALSOURCE"]) => choice(value, "D3DMCS_", SOURCES, |it| it),
        _ if has(&["ENABLE", "ANTIALIAS", "LASTPIXEL", "LIGHTING", "CLIPPING", "TWOSIDED", "NORMALIZE"]) => {
            choice(value, "", Bool::NAMED, |it| it.0 as u32)
        }
        _ if has(&["DEPTHBIAS", "POINTSIZE", "POINTSCALE", "TESS"]) => Slot::FloatBits(value),
        _ => Slot::Bits(value, "", &[]),
    }
}

fn sampler_slot(number: S, value: &mut u32) -> Slot<'_> {
    match number {
        S::ADDRESSU | S::ADDRESSV | S::ADDRESSW => choice(value, "D3DTADDRESS_", TextureAddressMode::NAMED, |it| it.0),
        S::MAGFILTER | S::MINFILTER | S::MIPFILTER => {
            choice(value, "D3DTEXF_", d3d9::TextureFilterType::NAMED, |it| it.0)
        }
        S::MIPMAPLODBIAS => Slot::FloatBits(value),
        S::SRGBTEXTURE => choice(value, "", Bool::NAMED, |it| it.0 as u32),
        S::BORDERCOLOR => Slot::Bits(value, "", &[]),
        _ => Slot::Count(value),
    }
}
