//! Vulkan's state as the Direct3D 11 description that it amounts to, in the words that `d3dstate explain` reads.
//!
//! Each value is found by searching the library's own translation, and each description passes its validation.

use ash::vk;

use super::drawn::Drawn;
use crate::d3d::*;
use crate::state::{GraphicsState, StencilFace, TargetBlend};
use crate::translate::{SamplerInfo, conv};

/// The fields, or why Direct3D has no such state.
pub(super) type Description = Result<String, String>;

/// The value that the library translates to this one.
fn source<T: Copy, V: PartialEq + std::fmt::Debug>(
    named: &[(&str, T)],
    translate: fn(T) -> V,
    value: V,
) -> Result<T, String> {
    let found = named.iter().map(|named| named.1).find(|&named| translate(named) == value);
    let value = format!("{value:?}");
    found.ok_or_else(|| if value.parse::<i32>().is_ok() { "a value of an extension".into() } else { value })
}

fn comparison(op: u8) -> Result<ComparisonFunc, String> {
    source(ComparisonFunc::NAMED, conv::compare_op, vk::CompareOp::from_raw(op.into()))
}

pub(super) fn sampler(info: &SamplerInfo) -> Description {
    use vk::{BorderColor as B, Filter as F, SamplerReductionMode as R};
    let (base, compares) = (&info.base, info.base.compare_enable != vk::FALSE);
    if base.unnormalized_coordinates != vk::FALSE {
        return Err("unnormalizedCoordinates".into());
    }
    if !base.flags.is_empty() {
        return Err(format!("the flags {:?}", base.flags));
    }
    let linear = |filter| match filter {
        F::NEAREST | F::LINEAR => Ok(filter == F::LINEAR),
        other => Err(format!("the filter {other:?}")),
    };
    let [min, mag] = [linear(base.min_filter)?, linear(base.mag_filter)?];
    let mip = base.mipmap_mode == vk::SamplerMipmapMode::LINEAR;
    let when = |condition: bool, filter: Filter| if condition { filter.0 } else { 0 };
    let filter = when(min, Filter::MIN_LINEAR_MAG_MIP_POINT)
        | when(mag, Filter::MIN_POINT_MAG_LINEAR_MIP_POINT)
        | when(mip, Filter::MIN_MAG_POINT_MIP_LINEAR)
        | when(compares, Filter::COMPARISON_MIN_MAG_MIP_POINT)
        | when(info.chain.reduction == R::MIN, Filter::MINIMUM_MIN_MAG_MIP_POINT)
        | when(info.chain.reduction == R::MAX, Filter::MAXIMUM_MIN_MAG_MIP_POINT);
    let anisotropic = base.anisotropy_enable != vk::FALSE && base.max_anisotropy > 1.0;
    if anisotropic && !(min && mag && mip) {
        return Err("anisotropy with a point filter".into());
    }
    let address = |mode| source(TextureAddressMode::NAMED, conv::address_mode, mode);
    let desc = SamplerDesc {
        filter: Filter(filter | when(anisotropic, Filter::ANISOTROPIC)),
        address_u: address(base.address_mode_u)?,
        address_v: address(base.address_mode_v)?,
        address_w: address(base.address_mode_w)?,
        mip_lod_bias: base.mip_lod_bias,
        max_anisotropy: base.max_anisotropy as u32,
        comparison_func: if compares { comparison(base.compare_op.as_raw() as u8)? } else { ComparisonFunc::NEVER },
        border_color: match base.border_color {
            B::FLOAT_OPAQUE_WHITE | B::INT_OPAQUE_WHITE => [1.0; 4],
            B::FLOAT_OPAQUE_BLACK | B::INT_OPAQUE_BLACK => [0.0, 0.0, 0.0, 1.0],
            _ => custom_border(info).unwrap_or_default(),
        },
        min_lod: base.min_lod,
        max_lod: if base.max_lod >= vk::LOD_CLAMP_NONE { f32::MAX } else { base.max_lod },
    };
    let it = desc.normalize(Api::D3d11).map_err(|field| field.to_string())?;
    let lod = |value: f32| if value == f32::MAX { "FLT_MAX".into() } else { value.to_string() };
    let mut text = format!(
        "Filter={:?} AddressU={:?} AddressV={:?} AddressW={:?}",
        it.filter, it.address_u, it.address_v, it.address_w
    );
    text += &format!(" MipLODBias={} MinLOD={} MaxLOD={}", it.mip_lod_bias, lod(it.min_lod), lod(it.max_lod));
    if anisotropic {
        text += &format!(" MaxAnisotropy={}", it.max_anisotropy);
    }
    if compares {
        text += &format!(" ComparisonFunc={:?}", it.comparison_func);
    }
    if it.addresses(TextureAddressMode::BORDER) {
        text += &format!(" BorderColor={}", it.border_color.map(|channel| channel.to_string()).join(","));
    }
    Ok(text)
}

pub(super) fn custom_border(info: &SamplerInfo) -> Option<[f32; 4]> {
    let is_integer = info.base.border_color == vk::BorderColor::INT_CUSTOM_EXT;
    Some(info.chain.custom_border?.0.map(|bits| if is_integer { bits as i32 as f32 } else { f32::from_bits(bits) }))
}

/// `ScissorEnable` is left out, as Vulkan always has a scissor.
pub(super) fn rasterizer(state: &Drawn) -> Description {
    use vk::{ConservativeRasterizationModeEXT as Conservative, LineRasterizationModeEXT as Lines};
    let ([constant, clamp, slope], width) = (state.bias.map(f32::from_bits), f32::from_bits(state.line_width));
    if width != 1.0 && width != QUADRILATERAL_WIDTH {
        return Err(format!("lines of width {width}"));
    }
    let in_depth_units = i32::from(state.bias_representation) == vk::DepthBiasRepresentationEXT::FLOAT.as_raw();
    if in_depth_units && constant != 0.0 {
        return Err(format!("a bias of {constant} in units of depth, which only Direct3D 9 has"));
    }
    let lines = Lines::from_raw(state.graphics.line_mode.into());
    let culled = vk::CullModeFlags::from_raw(state.graphics.cull_mode.into());
    let front_face = vk::FrontFace::from_raw(state.graphics.front_face.into());
    let desc = RasterizerDesc2 {
        fill_mode: match vk::PolygonMode::from_raw(state.graphics.polygon_mode.into()) {
            vk::PolygonMode::FILL => FillMode::SOLID,
            vk::PolygonMode::LINE => FillMode::WIREFRAME,
            vk::PolygonMode::POINT => return Err("point fill, which only Direct3D 9 has".into()),
            _ => return Err("the polygon mode of an extension".into()),
        },
        cull_mode: source(CullMode::NAMED, conv::cull_mode, culled).map_err(|_| "culling both faces")?,
        front_counter_clockwise: (front_face == vk::FrontFace::COUNTER_CLOCKWISE).into(),
        depth_bias: constant.round() as i32,
        depth_bias_clamp: clamp,
        slope_scaled_depth_bias: slope,
        depth_clip_enable: (state.graphics.depth_clip != 0).into(),
        multisample_enable: (lines == Lines::RECTANGULAR || width != 1.0).into(),
        antialiased_line_enable: (lines == Lines::RECTANGULAR_SMOOTH).into(),
        conservative_raster: match Conservative::from_raw(state.graphics.conservative_mode.into()) {
            Conservative::DISABLED => ConservativeRaster::OFF,
            Conservative::OVERESTIMATE => ConservativeRaster::ON,
            _ => return Err("conservative rasterization that underestimates".into()),
        },
        ..Default::default()
    };
    let it = desc.normalize().map_err(|field| field.to_string())?;
    let mut text = format!("FillMode={:?} CullMode={:?}", it.fill_mode, it.cull_mode);
    let plain = RasterizerDesc2::default();
    let mut add = |name: &str, value: &dyn std::fmt::Debug, differs: bool| {
        if differs {
            text += &format!(" {name}={value:?}");
        }
    };
    add("FrontCounterClockwise", &it.front_counter_clockwise, it.front_counter_clockwise.is_true());
    add("DepthBias", &it.depth_bias, it.depth_bias != 0);
    add("DepthBiasClamp", &it.depth_bias_clamp, clamp != 0.0);
    add("SlopeScaledDepthBias", &it.slope_scaled_depth_bias, slope != 0.0);
    add("DepthClipEnable", &it.depth_clip_enable, it.depth_clip_enable != plain.depth_clip_enable);
    add("MultisampleEnable", &it.multisample_enable, it.multisample_enable.is_true());
    add("AntialiasedLineEnable", &it.antialiased_line_enable, it.antialiased_line_enable.is_true());
    add("ConservativeRaster", &it.conservative_raster, it.conservative_raster != plain.conservative_raster);
    Ok(text)
}

fn stencil_face(parent: &str, [fail, pass, depth_fail, compare]: StencilFace) -> Description {
    let op = |op: u8| source(StencilOp::NAMED, conv::stencil_op, vk::StencilOp::from_raw(op.into()));
    let ops = format!("{parent}StencilFailOp={:?} {parent}StencilDepthFailOp={:?}", op(fail)?, op(depth_fail)?);
    Ok(format!(" {ops} {parent}StencilPassOp={:?} {parent}StencilFunc={:?}", op(pass)?, comparison(compare)?))
}

pub(super) fn depth_stencil(state: &Drawn) -> Description {
    let Drawn { compare_masks: [read, back_read], write_masks: [write, back_write], .. } = *state;
    let [front, back] = state.graphics.stencil_faces;
    if state.graphics.depth_bounds != 0 {
        return Err("the depth bounds test, which only Direct3D 9 and 12 have".into());
    }
    if (read, write) != (back_read, back_write) {
        return Err("stencil masks that differ between the faces".into());
    }
    let mut text = match state.graphics.depth_test {
        0 => "DepthEnable=FALSE".into(),
        _ => format!(
            "DepthEnable=TRUE DepthWriteMask={:?} DepthFunc={:?}",
            DepthWriteMask(state.graphics.depth_write.into()),
            comparison(state.graphics.depth_compare)?
        ),
    };
    if state.graphics.stencil_test != 0 {
        text += &format!(" StencilEnable=TRUE StencilReadMask={read:#04x} StencilWriteMask={write:#04x}");
        text += &match front == back {
            true => stencil_face("", front)?,
            false => stencil_face("FrontFace.", front)? + &stencil_face("BackFace.", back)?,
        };
    }
    Ok(text)
}

fn target(state: &TargetBlend) -> Result<RenderTargetBlendDesc1, String> {
    use vk::BlendFactor as F;
    let plain =
        RenderTargetBlendDesc1 { render_target_write_mask: ColorWriteMask(state.write_mask), ..Default::default() };
    if state.enable == 0 {
        return Ok(plain);
    }
    let it = state.vk_equation();
    let factor = |factor| {
        source(Blend::NAMED, conv::blend_factor, factor).map_err(|name| format!("the factor {name} for colour"))
    };
    let alpha = |value| match value {
        F::CONSTANT_ALPHA => Ok(Blend::BLEND_FACTOR),
        F::ONE_MINUS_CONSTANT_ALPHA => Ok(Blend::INV_BLEND_FACTOR),
        other => factor(other).map(Blend::of_alpha),
    };
    let op = |op| source(BlendOp::NAMED, conv::blend_op, op).map_err(|_| "an advanced blend operation");
    Ok(RenderTargetBlendDesc1 {
        blend_enable: Bool::TRUE,
        blend_op: op(it.color_blend_op)?,
        blend_op_alpha: op(it.alpha_blend_op)?,
        src_blend: factor(it.src_color_blend_factor)?,
        dest_blend: factor(it.dst_color_blend_factor)?,
        src_blend_alpha: alpha(it.src_alpha_blend_factor)?,
        dest_blend_alpha: alpha(it.dst_alpha_blend_factor)?,
        ..plain
    })
}

/// `colors` has a bit for each target that there is.
pub(super) fn blend(state: &GraphicsState, colors: u8) -> Description {
    let slots: Vec<_> = (0..MAX_RENDER_TARGETS).filter(|slot| colors >> slot & 1 != 0).collect();
    let independent = slots.iter().any(|&slot| state.targets[slot] != state.targets[slots[0]]);
    let mut desc = BlendDesc1 { independent_blend_enable: independent.into(), ..Default::default() };
    let mut words = Vec::new();
    words.extend((state.alpha_to_coverage != 0).then(|| "AlphaToCoverageEnable=TRUE".to_owned()));
    words.extend(independent.then(|| "IndependentBlendEnable=TRUE".to_owned()));
    for &slot in slots.iter().take(if independent { slots.len() } else { 1 }) {
        let mut it = target(&state.targets[slot])?;
        let parent = if independent { format!("RenderTarget[{slot}].") } else { String::new() };
        let mut add = |name: &str, value: &dyn std::fmt::Debug| words.push(format!("{parent}{name}={value:?}"));
        if state.logic_op_enable != 0 {
            // In Vulkan a logic op turns blending off.
            let op = source(LogicOp::NAMED, conv::logic_op, vk::LogicOp::from_raw(state.logic_op.into()))?;
            (it.blend_enable, it.logic_op_enable, it.logic_op) = (Bool::FALSE, Bool::TRUE, op);
            add("LogicOpEnable", &Bool::TRUE);
            add("LogicOp", &op);
        }
        add("BlendEnable", &it.blend_enable);
        if it.blend_enable.is_true() {
            add("SrcBlend", &it.src_blend);
            add("DestBlend", &it.dest_blend);
            add("BlendOp", &it.blend_op);
            add("SrcBlendAlpha", &it.src_blend_alpha);
            add("DestBlendAlpha", &it.dest_blend_alpha);
            add("BlendOpAlpha", &it.blend_op_alpha);
        }
        add("RenderTargetWriteMask", &format_args!("{:#x}", it.render_target_write_mask.0));
        desc.render_target[if independent { slot } else { 0 }] = it;
    }
    desc.normalize().map_err(|field| field.to_string())?;
    Ok(words.join(" "))
}
