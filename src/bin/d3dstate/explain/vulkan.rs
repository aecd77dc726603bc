//! Vulkan's state as the lines of a report.

use d3dstate::TranslatedState;
use d3dstate::ash::vk;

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
