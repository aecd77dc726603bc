//! Each state's default, and the state blocks that capture it.

use self::Block::{Both, Neither, OnlyAll, Pixel, Vertex};
use super::values::Slot;
use super::{
    RenderStateType as R, SAMPLERS, STREAMS, SamplerStateType as S, StateBlockType, TEXTURE_STAGES,
    TextureArgument as Argument, TextureOp as Op, TextureStageStateType as T, Version,
};

/// Which of `PIXELSTATE` and `VERTEXSTATE` capture a state. `ALL` captures what either does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Block {
    /// No type of block has the state.
    Neither,
    OnlyAll,
    Pixel,
    Vertex,
    Both,
}

impl Block {
    pub(super) fn is_in(self, kind: StateBlockType) -> bool {
        match self {
            Neither => false,
            OnlyAll => kind == StateBlockType::ALL,
            Pixel => kind != StateBlockType::VERTEXSTATE,
            Vertex => kind != StateBlockType::PIXELSTATE,
            Both => true,
        }
    }
}

/// A state's number, its default and its blocks.
type Row = (u32, u32, Block);

pub(super) const ONE: u32 = 1_f32.to_bits();

/// Each named slot, with its default and its blocks. Direct3D 8 also has the render states that its draws take from
/// Direct3D 9.
pub(super) fn rows(version: Version) -> impl Iterator<Item = (Slot, u32, Block)> {
    let own = DIRECT3D_8_STATES.into_iter().filter(move |_| version == Version::D3d8);
    let render = RENDER_STATES.into_iter().chain(own).map(|(state, default, block)| (R(state).into(), default, block));
    let samplers = (0..SAMPLERS).flat_map(|index| {
        SAMPLER_STATES.map(|(state, default, block)| (Slot::of_sampler(index, S(state)), default, block))
    });
    let stages = (0..TEXTURE_STAGES).flat_map(|stage| {
        stage_states(stage).map(|(state, default, block)| (Slot::of_stage(stage, T(state)), default, block))
    });
    let frequencies = (0..STREAMS as u8).map(|stream| (Slot::Frequency(stream), 1, Vertex));
    let others = [(Slot::Patches, 0, Vertex), (Slot::Palette, 0, OnlyAll)];
    render.chain(samplers).chain(stages).chain(frequencies).chain(others)
}

/// `Reset` decides `ZENABLE` and the limits of the point size.
const RENDER_STATES: [Row; 103] = [
    (R::ZENABLE.0, 0, Pixel),
    (R::FILLMODE.0, 3, Pixel),
    (R::SHADEMODE.0, 2, Both),
    (R::ZWRITEENABLE.0, 1, Pixel),
    (R::ALPHATESTENABLE.0, 0, Pixel),
    (R::LASTPIXEL.0, 1, Pixel),
    (R::SRCBLEND.0, 2, Pixel),
    (R::DESTBLEND.0, 1, Pixel),
    (R::CULLMODE.0, 3, Vertex),
    (R::ZFUNC.0, 4, Pixel),
    (R::ALPHAREF.0, 0, Pixel),
    (R::ALPHAFUNC.0, 8, Pixel),
    (R::DITHERENABLE.0, 0, Pixel),
    (R::ALPHABLENDENABLE.0, 0, Pixel),
    (R::FOGENABLE.0, 0, Vertex),
    (R::SPECULARENABLE.0, 0, Vertex),
    (R::FOGCOLOR.0, 0, Vertex),
    (R::FOGTABLEMODE.0, 0, Vertex),
    (R::FOGSTART.0, 0, Both),
    (R::FOGEND.0, ONE, Both),
    (R::FOGDENSITY.0, ONE, Both),
    (R::RANGEFOGENABLE.0, 0, Vertex),
    (R::STENCILENABLE.0, 0, Pixel),
    (R::STENCILFAIL.0, 1, Pixel),
    (R::STENCILZFAIL.0, 1, Pixel),
    (R::STENCILPASS.0, 1, Pixel),
    (R::STENCILFUNC.0, 8, Pixel),
    (R::STENCILREF.0, 0, Pixel),
    (R::STENCILMASK.0, u32::MAX, Pixel),
    (R::STENCILWRITEMASK.0, u32::MAX, Pixel),
    (R::TEXTUREFACTOR.0, u32::MAX, Pixel),
    (R::WRAP0.0, 0, Pixel),
    (R::WRAP1.0, 0, Pixel),
    (R::WRAP2.0, 0, Pixel),
    (R::WRAP3.0, 0, Pixel),
    (R::WRAP4.0, 0, Pixel),
    (R::WRAP5.0, 0, Pixel),
    (R::WRAP6.0, 0, Pixel),
    (R::WRAP7.0, 0, Pixel),
    (R::CLIPPING.0, 1, Vertex),
    (R::LIGHTING.0, 1, Vertex),
    (R::AMBIENT.0, 0, Vertex),
    (R::FOGVERTEXMODE.0, 0, Vertex),
    (R::COLORVERTEX.0, 1, Vertex),
    (R::LOCALVIEWER.0, 1, Vertex),
    (R::NORMALIZENORMALS.0, 0, Vertex),
    (R::DIFFUSEMATERIALSOURCE.0, 1, Vertex),
    (R::SPECULARMATERIALSOURCE.0, 2, Vertex),
    (R::AMBIENTMATERIALSOURCE.0, 0, Vertex),
    (R::EMISSIVEMATERIALSOURCE.0, 0, Vertex),
    (R::VERTEXBLEND.0, 0, Vertex),
    (R::CLIPPLANEENABLE.0, 0, Vertex),
    (R::POINTSIZE.0, ONE, Vertex),
    (R::POINTSIZE_MIN.0, ONE, Vertex),
    (R::POINTSPRITEENABLE.0, 0, Vertex),
    (R::POINTSCALEENABLE.0, 0, Vertex),
    (R::POINTSCALE_A.0, ONE, Vertex),
    (R::POINTSCALE_B.0, 0, Vertex),
    (R::POINTSCALE_C.0, 0, Vertex),
    (R::MULTISAMPLEANTIALIAS.0, 1, Vertex),
    (R::MULTISAMPLEMASK.0, u32::MAX, Vertex),
    (R::PATCHEDGESTYLE.0, 0, Vertex),
    (R::DEBUGMONITORTOKEN.0, 0, Neither),
    (R::POINTSIZE_MAX.0, ONE, Vertex),
    (R::INDEXEDVERTEXBLENDENABLE.0, 0, Vertex),
    (R::COLORWRITEENABLE.0, 15, Pixel),
    (R::TWEENFACTOR.0, 0, Vertex),
    (R::BLENDOP.0, 1, Pixel),
    (R::POSITIONDEGREE.0, 3, Vertex),
    (R::NORMALDEGREE.0, 1, Vertex),
    (R::SCISSORTESTENABLE.0, 0, Pixel),
    (R::SLOPESCALEDEPTHBIAS.0, 0, Pixel),
    (R::ANTIALIASEDLINEENABLE.0, 0, Pixel),
    (R::MINTESSELLATIONLEVEL.0, ONE, Vertex),
    (R::MAXTESSELLATIONLEVEL.0, ONE, Vertex),
    (R::ADAPTIVETESS_X.0, 0, Vertex),
    (R::ADAPTIVETESS_Y.0, 0, Vertex),
    (R::ADAPTIVETESS_Z.0, ONE, Vertex),
    (R::ADAPTIVETESS_W.0, 0, Vertex),
    (R::ENABLEADAPTIVETESSELLATION.0, 0, Vertex),
    (R::TWOSIDEDSTENCILMODE.0, 0, Pixel),
    (R::CCW_STENCILFAIL.0, 1, Pixel),
    (R::CCW_STENCILZFAIL.0, 1, Pixel),
    (R::CCW_STENCILPASS.0, 1, Pixel),
    (R::CCW_STENCILFUNC.0, 8, Pixel),
    (R::COLORWRITEENABLE1.0, 15, Pixel),
    (R::COLORWRITEENABLE2.0, 15, Pixel),
    (R::COLORWRITEENABLE3.0, 15, Pixel),
    (R::BLENDFACTOR.0, u32::MAX, Pixel),
    (R::SRGBWRITEENABLE.0, 0, Pixel),
    (R::DEPTHBIAS.0, 0, Pixel),
    (R::WRAP8.0, 0, Pixel),
    (R::WRAP9.0, 0, Pixel),
    (R::WRAP10.0, 0, Pixel),
    (R::WRAP11.0, 0, Pixel),
    (R::WRAP12.0, 0, Pixel),
    (R::WRAP13.0, 0, Pixel),
    (R::WRAP14.0, 0, Pixel),
    (R::WRAP15.0, 0, Pixel),
    (R::SEPARATEALPHABLENDENABLE.0, 0, Pixel),
    (R::SRCBLENDALPHA.0, 2, Pixel),
    (R::DESTBLENDALPHA.0, 1, Pixel),
    (R::BLENDOPALPHA.0, 1, Pixel),
];

const DIRECT3D_8_STATES: [Row; 6] = [
    (R::LINEPATTERN.0, 0, Pixel),
    (R::ZVISIBLE.0, 0, Neither),
    (R::EDGEANTIALIAS.0, 0, Pixel),
    (R::ZBIAS.0, 0, Pixel),
    (R::SOFTWAREVERTEXPROCESSING.0, 0, Vertex),
    (R::PATCHSEGMENTS.0, ONE, Vertex),
];

const SAMPLER_STATES: [Row; 13] = [
    (S::ADDRESSU.0, 1, Pixel),
    (S::ADDRESSV.0, 1, Pixel),
    (S::ADDRESSW.0, 1, Pixel),
    (S::BORDERCOLOR.0, 0, Pixel),
    (S::MAGFILTER.0, 1, Pixel),
    (S::MINFILTER.0, 1, Pixel),
    (S::MIPFILTER.0, 0, Pixel),
    (S::MIPMAPLODBIAS.0, 0, Pixel),
    (S::MAXMIPLEVEL.0, 0, Pixel),
    (S::MAXANISOTROPY.0, 1, Pixel),
    (S::SRGBTEXTURE.0, 0, Pixel),
    (S::ELEMENTINDEX.0, 0, Pixel),
    (S::DMAPOFFSET.0, 0, Vertex),
];

fn stage_states(stage: usize) -> [Row; 18] {
    let (color, alpha) = if stage == 0 { (Op::MODULATE, Op::SELECTARG1) } else { (Op::DISABLE, Op::DISABLE) };
    [
        (T::COLOROP.0, color.0, Pixel),
        (T::COLORARG1.0, Argument::TEXTURE.0, Pixel),
        (T::COLORARG2.0, Argument::CURRENT.0, Pixel),
        (T::ALPHAOP.0, alpha.0, Pixel),
        (T::ALPHAARG1.0, Argument::TEXTURE.0, Pixel),
        (T::ALPHAARG2.0, Argument::CURRENT.0, Pixel),
        (T::BUMPENVMAT00.0, 0, Pixel),
        (T::BUMPENVMAT01.0, 0, Pixel),
        (T::BUMPENVMAT10.0, 0, Pixel),
        (T::BUMPENVMAT11.0, 0, Pixel),
        (T::TEXCOORDINDEX.0, stage as u32, Both),
        (T::BUMPENVLSCALE.0, 0, Pixel),
        (T::BUMPENVLOFFSET.0, 0, Pixel),
        (T::TEXTURETRANSFORMFLAGS.0, 0, Both),
        (T::COLORARG0.0, Argument::CURRENT.0, Pixel),
        (T::ALPHAARG0.0, Argument::CURRENT.0, Pixel),
        (T::RESULTARG.0, Argument::CURRENT.0, Pixel),
        (T::CONSTANT.0, 0, OnlyAll),
    ]
}
