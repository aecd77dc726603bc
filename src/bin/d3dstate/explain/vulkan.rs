//! The part of a report that gives Vulkan's state.

use d3dstate::TranslatedState;
use d3dstate::ash::vk;
use serde_json::{Value, json};

use crate::output::{BAD, DIM, HEADING, WARNING, paint};

/// A piece of Vulkan state: its name, its value, and `sampler`, `dynamic` or `baked`.
pub type Line = (String, String, &'static str);

pub fn sampler_lines(info: &vk::SamplerCreateInfo<'_>) -> Vec<Line> {
    let mut lines = Vec::new();
    macro_rules! add {
        ($($name:literal: $value:expr),* $(,)?) => {{ $(lines.push(($name.into(), format!("{:?}", $value), "sampler"));)* }};
    }
    add! {
        "magFilter": info.mag_filter, "minFilter": info.min_filter, "mipmapMode": info.mipmap_mode,
        "addressModeU": info.address_mode_u, "addressModeV": info.address_mode_v, "addressModeW": info.address_mode_w,
        "mipLodBias": info.mip_lod_bias, "anisotropyEnable": info.anisotropy_enable != 0, "maxAnisotropy": info.max_anisotropy,
        "compareEnable": info.compare_enable != 0, "compareOp": info.compare_op,
        "minLod": info.min_lod, "maxLod": info.max_lod, "borderColor": info.border_color,
    }
    let mut next = info.p_next.cast::<vk::BaseInStructure<'_>>();
    // SAFETY: the chain is valid during the callback, and each struct's tag gives its type.
    unsafe {
        while let Some(header) = next.as_ref() {
            match header.s_type {
                vk::StructureType::SAMPLER_REDUCTION_MODE_CREATE_INFO => {
                    add!("reductionMode": (*next.cast::<vk::SamplerReductionModeCreateInfo<'_>>()).reduction_mode)
                }
                vk::StructureType::SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT => {
                    add!("customBorderColor": (*next.cast::<vk::SamplerCustomBorderColorCreateInfoEXT<'_>>()).custom_border_color.float32)
                }
                other => add!("pNext": other),
            }
            next = header.p_next;
        }
    }
    lines
}

pub fn pipeline_line(state: TranslatedState) -> Line {
    (state.name, state.value, if state.dynamic { "dynamic" } else { "baked" })
}

/// Adds a create-info to both forms of a report, or why there is none.
pub fn report(heading: &str, states: Result<Vec<Line>, String>, json: &mut Value, lines: &mut Vec<String>) {
    lines.push(paint(HEADING, format_args!("\n{heading}")));
    if let Err(error) = &states {
        lines.push(format!("  {}", paint(BAD, error)));
        json["draw_error"] = error.clone().into();
    }
    for (name, value, set_by) in states.into_iter().flatten() {
        lines.push(match set_by {
            "sampler" => format!("  {name:<40}{value}"),
            _ => format!("  {name:<40}{value:<24} {}", paint(if set_by == "baked" { WARNING } else { DIM }, set_by)),
        });
        if let Some(all) = json["vulkan"].as_array_mut() {
            all.push(json!({ "name": name, "value": value, "set_by": set_by }));
        }
    }
}
