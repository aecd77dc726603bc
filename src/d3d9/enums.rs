//! The numbers of states, and of their values. Comparisons, stencil operations, blend operations, address modes and
//! write masks have Direct3D 11's.

use crate::d3d::d3d_enum;

d3d_enum! {
    /// `D3DRENDERSTATETYPE`. `LINEPATTERN`, `ZVISIBLE`, `EDGEANTIALIAS`, `ZBIAS`, `SOFTWAREVERTEXPROCESSING` and
    /// `PATCHSEGMENTS` exist only in Direct3D 8.
    RenderStateType(u32), "D3DRS_" {
        ZENABLE = 7,
        FILLMODE = 8,
        SHADEMODE = 9,
        ZWRITEENABLE = 14,
        ALPHATESTENABLE = 15,
        LASTPIXEL = 16,
        SRCBLEND = 19,
        DESTBLEND = 20,
        CULLMODE = 22,
        ZFUNC = 23,
        ALPHAREF = 24,
        ALPHAFUNC = 25,
        DITHERENABLE = 26,
        ALPHABLENDENABLE = 27,
        FOGENABLE = 28,
        SPECULARENABLE = 29,
        FOGCOLOR = 34,
        FOGTABLEMODE = 35,
        FOGSTART = 36,
        FOGEND = 37,
        FOGDENSITY = 38,
        RANGEFOGENABLE = 48,
        STENCILENABLE = 52,
        STENCILFAIL = 53,
        STENCILZFAIL = 54,
        STENCILPASS = 55,
        STENCILFUNC = 56,
        STENCILREF = 57,
        STENCILMASK = 58,
        STENCILWRITEMASK = 59,
        TEXTUREFACTOR = 60,
        WRAP0 = 128,
        WRAP1 = 129,
        WRAP2 = 130,
        WRAP3 = 131,
        WRAP4 = 132,
        WRAP5 = 133,
        WRAP6 = 134,
        WRAP7 = 135,
        CLIPPING = 136,
        LIGHTING = 137,
        AMBIENT = 139,
        FOGVERTEXMODE = 140,
        COLORVERTEX = 141,
        LOCALVIEWER = 142,
        NORMALIZENORMALS = 143,
        DIFFUSEMATERIALSOURCE = 145,
        SPECULARMATERIALSOURCE = 146,
        AMBIENTMATERIALSOURCE = 147,
        EMISSIVEMATERIALSOURCE = 148,
        VERTEXBLEND = 151,
        CLIPPLANEENABLE = 152,
        POINTSIZE = 154,
        POINTSIZE_MIN = 155,
        POINTSPRITEENABLE = 156,
        POINTSCALEENABLE = 157,
        POINTSCALE_A = 158,
        POINTSCALE_B = 159,
        POINTSCALE_C = 160,
        MULTISAMPLEANTIALIAS = 161,
        MULTISAMPLEMASK = 162,
        PATCHEDGESTYLE = 163,
        DEBUGMONITORTOKEN = 165,
        POINTSIZE_MAX = 166,
        INDEXEDVERTEXBLENDENABLE = 167,
        COLORWRITEENABLE = 168,
        TWEENFACTOR = 170,
        BLENDOP = 171,
        POSITIONDEGREE = 172,
        NORMALDEGREE = 173,
        SCISSORTESTENABLE = 174,
        SLOPESCALEDEPTHBIAS = 175,
        ANTIALIASEDLINEENABLE = 176,
        MINTESSELLATIONLEVEL = 178,
        MAXTESSELLATIONLEVEL = 179,
        ADAPTIVETESS_X = 180,
        ADAPTIVETESS_Y = 181,
        ADAPTIVETESS_Z = 182,
        ADAPTIVETESS_W = 183,
        ENABLEADAPTIVETESSELLATION = 184,
        TWOSIDEDSTENCILMODE = 185,
        CCW_STENCILFAIL = 186,
        CCW_STENCILZFAIL = 187,
        CCW_STENCILPASS = 188,
        CCW_STENCILFUNC = 189,
        COLORWRITEENABLE1 = 190,
        COLORWRITEENABLE2 = 191,
        COLORWRITEENABLE3 = 192,
        BLENDFACTOR = 193,
        SRGBWRITEENABLE = 194,
        DEPTHBIAS = 195,
        WRAP8 = 198,
        WRAP9 = 199,
        WRAP10 = 200,
        WRAP11 = 201,
        WRAP12 = 202,
        WRAP13 = 203,
        WRAP14 = 204,
        WRAP15 = 205,
        SEPARATEALPHABLENDENABLE = 206,
        SRCBLENDALPHA = 207,
        DESTBLENDALPHA = 208,
        BLENDOPALPHA = 209,
        LINEPATTERN = 10,
        ZVISIBLE = 30,
        EDGEANTIALIAS = 40,
        ZBIAS = 47,
        SOFTWAREVERTEXPROCESSING = 153,
        PATCHSEGMENTS = 164,
    }
}

d3d_enum! {
    /// `D3DSAMPLERSTATETYPE`.
    SamplerStateType(u32), "D3DSAMP_" {
        ADDRESSU = 1,
        ADDRESSV = 2,
        ADDRESSW = 3,
        BORDERCOLOR = 4,
        MAGFILTER = 5,
        MINFILTER = 6,
        MIPFILTER = 7,
        MIPMAPLODBIAS = 8,
        MAXMIPLEVEL = 9,
        MAXANISOTROPY = 10,
        SRGBTEXTURE = 11,
        ELEMENTINDEX = 12,
        DMAPOFFSET = 13,
    }
}

d3d_enum! {
    /// `D3DTEXTURESTAGESTATETYPE`. Direct3D 8 lacks `CONSTANT`, and has its sampler states at 13 to 21 and at 25.
    TextureStageStateType(u32), "D3DTSS_" {
        COLOROP = 1,
        COLORARG1 = 2,
        COLORARG2 = 3,
        ALPHAOP = 4,
        ALPHAARG1 = 5,
        ALPHAARG2 = 6,
        BUMPENVMAT00 = 7,
        BUMPENVMAT01 = 8,
        BUMPENVMAT10 = 9,
        BUMPENVMAT11 = 10,
        TEXCOORDINDEX = 11,
        BUMPENVLSCALE = 22,
        BUMPENVLOFFSET = 23,
        TEXTURETRANSFORMFLAGS = 24,
        COLORARG0 = 26,
        ALPHAARG0 = 27,
        RESULTARG = 28,
        CONSTANT = 32,
    }
}

d3d_enum! {
    /// A value of `COLOROP` or `ALPHAOP`.
    TextureOp(u32), "D3DTOP_" {
        DISABLE = 1,
        SELECTARG1 = 2,
        SELECTARG2 = 3,
        MODULATE = 4,
        MODULATE2X = 5,
        MODULATE4X = 6,
        ADD = 7,
        ADDSIGNED = 8,
        ADDSIGNED2X = 9,
        SUBTRACT = 10,
        ADDSMOOTH = 11,
        BLENDDIFFUSEALPHA = 12,
        BLENDTEXTUREALPHA = 13,
        BLENDFACTORALPHA = 14,
        BLENDTEXTUREALPHAPM = 15,
        BLENDCURRENTALPHA = 16,
        PREMODULATE = 17,
        MODULATEALPHA_ADDCOLOR = 18,
        MODULATECOLOR_ADDALPHA = 19,
        MODULATEINVALPHA_ADDCOLOR = 20,
        MODULATEINVCOLOR_ADDALPHA = 21,
        BUMPENVMAP = 22,
        BUMPENVMAPLUMINANCE = 23,
        DOTPRODUCT3 = 24,
        MULTIPLYADD = 25,
        LERP = 26,
    }
}

d3d_enum! {
    /// An argument of a texture stage. `COMPLEMENT` and `ALPHAREPLICATE` are bits that are added to the other values.
    TextureArgument(u32), "D3DTA_" {
        DIFFUSE = 0,
        CURRENT = 1,
        TEXTURE = 2,
        TFACTOR = 3,
        SPECULAR = 4,
        TEMP = 5,
        CONSTANT = 6,
        COMPLEMENT = 0x10,
        ALPHAREPLICATE = 0x20,
    }
}

d3d_enum! {
    /// A value of `ZENABLE`.
    ZBufferType(u32), "D3DZB_" {
        FALSE = 0,
        TRUE = 1,
        USEW = 2,
    }
}

d3d_enum! {
    /// A value of `FILLMODE`.
    FillMode(u32), "D3DFILL_" {
        POINT = 1,
        WIREFRAME = 2,
        SOLID = 3,
    }
}

d3d_enum! {
    /// A value of `SHADEMODE`.
    ShadeMode(u32), "D3DSHADE_" {
        FLAT = 1,
        GOURAUD = 2,
        PHONG = 3,
    }
}

d3d_enum! {
    /// A value of `CULLMODE`: the winding, as seen on the render target, of the triangles that are culled.
    Cull(u32), "D3DCULL_" {
        NONE = 1,
        CW = 2,
        CCW = 3,
    }
}

d3d_enum! {
    /// A blend factor. The two factors that read a second source colour exist only in Direct3D 9Ex.
    Blend(u32), "D3DBLEND_" {
        ZERO = 1,
        ONE = 2,
        SRCCOLOR = 3,
        INVSRCCOLOR = 4,
        SRCALPHA = 5,
        INVSRCALPHA = 6,
        DESTALPHA = 7,
        INVDESTALPHA = 8,
        DESTCOLOR = 9,
        INVDESTCOLOR = 10,
        SRCALPHASAT = 11,
        BOTHSRCALPHA = 12,
        BOTHINVSRCALPHA = 13,
        BLENDFACTOR = 14,
        INVBLENDFACTOR = 15,
        SRCCOLOR2 = 16,
        INVSRCCOLOR2 = 17,
    }
}

d3d_enum! {
    /// A value of `MAGFILTER`, `MINFILTER` or `MIPFILTER`. The filters after `ANISOTROPIC` are drawn as `LINEAR`.
    TextureFilterType(u32), "D3DTEXF_" {
        NONE = 0,
        POINT = 1,
        LINEAR = 2,
        ANISOTROPIC = 3,
        PYRAMIDALQUAD = 6,
        GAUSSIANQUAD = 7,
        CONVOLUTIONMONO = 8,
    }
}

d3d_enum! {
    /// `D3DPRIMITIVETYPE`: how a draw's vertices form primitives.
    PrimitiveType(u32), "D3DPT_" {
        POINTLIST = 1,
        LINELIST = 2,
        LINESTRIP = 3,
        TRIANGLELIST = 4,
        TRIANGLESTRIP = 5,
        TRIANGLEFAN = 6,
    }
}

d3d_enum! {
    /// `D3DSTATEBLOCKTYPE`: the set of states that `CreateStateBlock` captures.
    StateBlockType(u32), "D3DSBT_" {
        ALL = 1,
        PIXELSTATE = 2,
        VERTEXSTATE = 3,
    }
}
