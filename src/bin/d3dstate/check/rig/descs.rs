//! Descriptions that many tests need.

use d3dstate::d3d::*;

/// The sampler that the pitfalls start from.
pub fn sampler() -> SamplerDesc {
    SamplerDesc { border_color: [0.0; 4], min_lod: 0.0, ..Default::default() }
}

pub fn bordered(border_color: [f32; 4]) -> SamplerDesc {
    let border = TextureAddressMode::BORDER;
    SamplerDesc { filter: Filter::MIN_MAG_MIP_POINT, address_u: border, address_v: border, border_color, ..sampler() }
}

pub fn no_culling() -> RasterizerDesc1 {
    RasterizerDesc1 { cull_mode: CullMode::NONE, ..Default::default() }
}

pub fn forced(forced_sample_count: u32) -> RasterizerDesc1 {
    RasterizerDesc1 { forced_sample_count, ..no_culling() }
}

pub fn no_depth() -> DepthStencilDesc {
    DepthStencilDesc { depth_enable: Bool::FALSE, ..Default::default() }
}

pub fn depth(depth_func: ComparisonFunc) -> DepthStencilDesc {
    DepthStencilDesc { depth_func, ..Default::default() }
}

/// Both faces alike, with the depth test off.
pub fn stencil(stencil_func: ComparisonFunc, stencil_pass_op: StencilOp) -> DepthStencilDesc {
    let face = DepthStencilOpDesc { stencil_func, stencil_pass_op, ..Default::default() };
    DepthStencilDesc { stencil_enable: Bool::TRUE, front_face: face, back_face: face, ..no_depth() }
}

pub fn blending(src_blend: Blend, dest_blend: Blend) -> RenderTargetBlendDesc1 {
    RenderTargetBlendDesc1 { blend_enable: Bool::TRUE, src_blend, dest_blend, ..Default::default() }
}

// Each `nth_*` is valid and differs from all others in a field that takes effect, for n below 4 million.

pub fn nth_sampler(n: u32) -> SamplerDesc {
    SamplerDesc { mip_lod_bias: (n % 4096) as f32 / 4096.0, min_lod: (n / 4096) as f32 / 256.0, ..sampler() }
}

pub fn nth_rasterizer(n: u32) -> RasterizerDesc1 {
    RasterizerDesc1 { depth_bias: n as i32, ..no_culling() }
}

pub fn nth_depth_stencil(n: u32) -> DepthStencilDesc {
    let base = stencil(ComparisonFunc((n >> 16) % 8 + 1), StencilOp((n >> 19) % 8 + 1));
    DepthStencilDesc { stencil_read_mask: n as u8, stencil_write_mask: (n >> 8) as u8, ..base }
}

pub fn nth_blend(n: u32) -> BlendDesc1 {
    let mut desc = BlendDesc1 { independent_blend_enable: Bool::TRUE, ..Default::default() };
    for (slot, target) in desc.render_target.iter_mut().enumerate() {
        target.render_target_write_mask = ColorWriteMask((!n >> (4 * slot)) as u8 & 15);
    }
    desc
}
