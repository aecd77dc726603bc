//! What Direct3D 9's states mean, in the terms of the rest of the model. States go by their numbers in `d3d9types.h`.

use std::collections::BTreeMap;

use d3dstate::d3d::*;
use d3dstate::d3d9;

use super::draw::Draw;
use crate::check::rig::Vertex;

const ONE: u32 = 1_f32.to_bits();

/// For a device without an automatic depth buffer. `POINTSIZE_MAX` is the device's.
pub fn render_default(state: u32) -> u32 {
    match state {
        14 | 16 | 20 | 53..=55 | 136 | 137 | 141 | 142 | 145 | 161 | 171 | 173 | 186..=188 | 208 | 209 => 1,
        9 | 19 | 146 | 207 => 2,
        8 | 22 | 172 => 3,
        23 => 4,
        25 | 56 | 189 => 8,
        168 | 190..=192 => 15,
        37 | 38 | 154 | 155 | 158 | 178 | 179 | 182 => ONE,
        58..=60 | 162 | 193 => u32::MAX,
        _ => 0,
    }
}

pub fn sampler_default(state: u32) -> u32 {
    matches!(state, 1..=3 | 5 | 6 | 10).into()
}

/// The values that a program has set.
pub type Values = BTreeMap<u32, u32>;

fn within(value: u32, last: u32, otherwise: u32) -> u32 {
    if (1..=last).contains(&value) { value } else { otherwise }
}

fn color(argb: u32) -> [f32; 4] {
    [16, 8, 0, 24].map(|shift| (argb >> shift & 255) as f32 / 255.0)
}

/// The source factor, the destination factor and the operation.
fn equation([source, destination, op]: [u32; 3]) -> (Blend, Blend, BlendOp) {
    let (source, destination) = match (source, destination) {
        (12, _) => (5, 6),
        (13, _) => (6, 5),
        (_, 12) => (source, 5),
        (_, 13) => (source, 6),
        plain => plain,
    };
    (Blend(within(source, 15, 1)), Blend(within(destination, 15, 1)), BlendOp(within(op, 5, 1)))
}

/// Solid triangles that are not pretransformed, on a target with so many samples.
pub fn draw(set: &Values, view: d3d9::Viewport, scissor: Rect, samples: u32, triangles: Vec<[Vertex; 3]>) -> Draw {
    let get = |state: u32| set.get(&state).copied().unwrap_or(render_default(state));
    let on = |state| Bool::from(get(state) != 0);
    let float = |state| Some(f32::from_bits(get(state))).filter(|value| !value.is_nan()).unwrap_or(0.0);
    let face = |first: u32| DepthStencilOpDesc {
        stencil_fail_op: StencilOp(within(get(first), 8, 1)),
        stencil_depth_fail_op: StencilOp(within(get(first + 1), 8, 1)),
        stencil_pass_op: StencilOp(within(get(first + 2), 8, 1)),
        stencil_func: ComparisonFunc(get(first + 3).clamp(1, 8)),
    };
    let (src_blend, dest_blend, blend_op) = equation([19, 20, 171].map(get));
    let alpha = if get(206) != 0 { [207, 208, 209] } else { [19, 20, 171] };
    let (src_blend_alpha, dest_blend_alpha, blend_op_alpha) = equation(alpha.map(get));
    let max_z = if view.max_z > view.min_z { view.max_z } else { view.min_z + 0.001 };
    Draw {
        rasterizer: RasterizerDesc1 {
            // Clockwise is the front, so the numbers are Direct3D 11's.
            cull_mode: CullMode(within(get(22), 3, 1)),
            slope_scaled_depth_bias: float(175),
            scissor_enable: on(174),
            ..Default::default()
        },
        depth_offset: float(195).into(),
        centered: get(161) == 0,
        depth_stencil: DepthStencilDesc {
            depth_enable: on(7),
            depth_write_mask: DepthWriteMask(get(14).min(1)),
            depth_func: ComparisonFunc(get(23).clamp(1, 8)),
            stencil_enable: on(52),
            stencil_read_mask: get(58) as u8,
            stencil_write_mask: get(59) as u8,
            front_face: face(53),
            back_face: face(if get(185) != 0 { 186 } else { 53 }),
        },
        reference: get(57),
        blend: RenderTargetBlendDesc1 {
            blend_enable: on(27),
            src_blend,
            dest_blend,
            blend_op,
            src_blend_alpha,
            dest_blend_alpha,
            blend_op_alpha,
            render_target_write_mask: ColorWriteMask(get(168) as u8 & 15),
            ..Default::default()
        },
        factor: color(get(193)),
        sample_mask: if samples > 1 { get(162) } else { u32::MAX },
        // The centre of pixel 0 is at 0, where the rest of the model has it at 0.5.
        viewport: Viewport {
            top_left_x: view.x as f32 + 0.5,
            top_left_y: view.y as f32 + 0.5,
            width: view.width as f32,
            height: view.height as f32,
            min_depth: view.min_z.clamp(0.0, 1.0),
            max_depth: max_z.clamp(0.0, 1.0),
        },
        scissor,
        triangles,
    }
}

/// For a 2D colour texture that can be filtered, without anisotropy.
pub fn sampler(set: &Values) -> SamplerDesc {
    let get = |state: u32| set.get(&state).copied().unwrap_or(sampler_default(state));
    let (linear, mipmapped) = (|state| u32::from(get(state) > 1), get(7) != 0);
    let bias = f32::from_bits(get(8));
    SamplerDesc {
        filter: Filter(linear(6) << 4 | linear(5) << 2 | linear(7)),
        address_u: TextureAddressMode(within(get(1), 5, 1)),
        address_v: TextureAddressMode(within(get(2), 5, 1)),
        border_color: color(get(4)),
        mip_lod_bias: if mipmapped && !bias.is_nan() { bias } else { 0.0 },
        min_lod: if mipmapped { get(9) as f32 } else { 0.0 },
        max_lod: if mipmapped { f32::MAX } else { f32::MIN_POSITIVE },
        ..Default::default()
    }
}
