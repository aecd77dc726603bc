//! What the audit can find, and the rules for samplers and draws.

use ash::vk;

use super::describe::custom_border;
use super::drawn::Draw;
use crate::caps::Feature;
use crate::translate::{SamplerInfo, is_built_in_border, needs_border_mapping};

pub(super) struct Finding {
    /// The name never changes, as scripts select findings by name.
    pub name: &'static str,
    /// `difference`, `portability` or `speed`.
    pub kind: &'static str,
    /// What the finding counts, such as draws.
    pub unit: &'static str,
    /// The row of the fidelity report that covers the finding.
    pub feature: Option<Feature>,
    pub symptom: &'static str,
    pub remedy: &'static str,
}

const DIFFERENCE: &str = "difference";
const PORTABILITY: &str = "portability";
const SPEED: &str = "speed";

pub(super) const NVIDIA_SAMPLERS: u64 = 4000;
pub(super) const APPLE_SAMPLERS: u64 = 1024;
const NVIDIA_LOD_BIAS: f32 = 15.0;

pub(super) static DEPTH_WITHOUT_CLAMP: Finding = Finding {
    name: "depth_clip_without_clamp",
    kind: DIFFERENCE,
    unit: "draws",
    feature: Some(Feature::DepthClamp),
    symptom: "Biased or shader-written depth leaves the viewport's range, where Direct3D clamps it: decals, skies and weapons vanish or show through walls.",
    remedy: "Always set depthClampEnable, and give DepthClipEnable to VK_EXT_depth_clip_enable.",
};
pub(super) static BIAS_ON_FLOAT: Finding = Finding {
    name: "constant_bias_on_float_depth",
    kind: DIFFERENCE,
    unit: "draws",
    feature: Some(Feature::DepthBiasD24OnFloat),
    symptom: "If the floats stand in for D24, or the bias is Direct3D 9's, it halves with each octave of depth below 0.5: shadows get acne and decals flicker. For DXGI's D32_FLOAT it is right.",
    remedy: "Use VK_EXT_depth_bias_control's forced UNORM or float representation. Without it, shift the viewport's depth range by the constant.",
};
pub(super) static DEFAULT_LINES: Finding = Finding {
    name: "default_lines",
    kind: DIFFERENCE,
    unit: "draws",
    feature: Some(Feature::AliasedLines),
    symptom: "The driver draws lines as rectangles or parallelograms, where Direct3D's are aliased: outlines, grids and wireframes have doubled or missing pixels.",
    remedy: "Ask VK_EXT_line_rasterization for BRESENHAM, unless MultisampleEnable or AntialiasedLineEnable is set.",
};
pub(super) static SCISSOR_OUTSIDE: Finding = Finding {
    name: "scissor_outside_render_area",
    kind: DIFFERENCE,
    unit: "draws",
    feature: None,
    symptom: "Direct3D cuts drawing off at the target. In Vulkan whatever a viewport lets out of the render area is undefined, and can corrupt other images or lose the device.",
    remedy: "Intersect each scissor with the render area.",
};
pub(super) static BORDER_ON_SWIZZLE: Finding = Finding {
    name: "border_on_swizzled_view",
    kind: DIFFERENCE,
    unit: "descriptor updates",
    feature: Some(Feature::BorderColor),
    symptom: "The border colour is undefined: alpha-only and luminance textures get edges of the wrong colour, which differs between vendors.",
    remedy: "Chain VkSamplerBorderColorComponentMappingCreateInfoEXT with the view's swizzle, or enable borderColorSwizzleFromImage.",
};
pub(super) static OVER_DIRECT3D: Finding = Finding {
    name: "samplers_over_direct3d_limit",
    kind: DIFFERENCE,
    unit: "unique samplers at once",
    feature: None,
    symptom: "Windows refuses the 4097th unique sampler. A game that gets this far leaks them, or the translator makes several for each.",
    remedy: "Give one object for equal descriptions, and free it with its last reference.",
};
pub(super) static BUILT_IN_BORDER: Finding = Finding {
    name: "custom_border_is_built_in",
    kind: PORTABILITY,
    unit: "samplers",
    feature: None,
    symptom: "A device may have only 32 custom border colours. When they are spent, creating a sampler fails or its border is wrong.",
    remedy: "Use Vulkan's own transparent black, opaque black or opaque white where the colour is one of those.",
};
pub(super) static OVER_NVIDIA: Finding = Finding {
    name: "samplers_over_nvidia_limit",
    kind: PORTABILITY,
    unit: "samplers at once",
    feature: Some(Feature::SamplerCount),
    symptom: "NVIDIA's driver allows 4000 samplers. Past that the game crashes, or filters its textures wrongly.",
    remedy: "Share equal samplers, and recycle idle ones within maxSamplerAllocationCount.",
};
pub(super) static OVER_APPLE: Finding = Finding {
    name: "samplers_over_apple_limit",
    symptom: "MoltenVK on Apple's GPUs allows 1024 samplers. Past that the game crashes, or filters its textures wrongly.",
    ..OVER_NVIDIA
};
pub(super) static LARGE_LOD_BIAS: Finding = Finding {
    name: "lod_bias_over_15",
    kind: PORTABILITY,
    unit: "samplers",
    feature: Some(Feature::LodBias),
    symptom: "Direct3D allows a bias of -16 to 15.99, and NVIDIA's Vulkan only 15 either way. There the sampler is invalid, and textures may be too sharp or too blurred.",
    remedy: "Clamp the bias to maxSamplerLodBias.",
};
pub(super) static D24: Finding = Finding {
    name: "d24s8",
    kind: PORTABILITY,
    unit: "images",
    feature: Some(Feature::D24),
    symptom: "AMD's GPUs have no 24-bit depth format. Without a fallback the game does not start there, and with one its depth bias changes.",
    remedy: "Ask for the format's features, fall back to D32_SFLOAT_S8_UINT, and keep the bias in steps of 24 bits.",
};
pub(super) static NEEDLESS_PIPELINES: Finding = Finding {
    name: "pipelines_differ_in_dynamic_state",
    kind: SPEED,
    unit: "pipelines",
    feature: None,
    symptom: "The game stutters at each new combination of states, for a pipeline that this device does not need.",
    remedy: "Make that state dynamic, and leave it out of the pipeline's key.",
};
pub(super) static MID_FRAME_COMPILE: Finding = Finding {
    name: "compile_in_mid_frame",
    kind: SPEED,
    unit: "pipelines",
    feature: None,
    symptom: "A frame waits while the thread that records it compiles shaders, so the game stutters when something new comes into view.",
    remedy: "Compile pipeline libraries when the game creates its shaders, link them at the draw, and optimise on another thread.",
};

pub(super) static ALL: [&Finding; 13] = [
    &DEPTH_WITHOUT_CLAMP,
    &BIAS_ON_FLOAT,
    &DEFAULT_LINES,
    &SCISSOR_OUTSIDE,
    &BORDER_ON_SWIZZLE,
    &OVER_DIRECT3D,
    &BUILT_IN_BORDER,
    &OVER_NVIDIA,
    &OVER_APPLE,
    &LARGE_LOD_BIAS,
    &D24,
    &NEEDLESS_PIPELINES,
    &MID_FRAME_COMPILE,
];

/// The name and the kind of each finding that the layer's audit can report. The names never change.
pub fn audit_findings() -> impl Iterator<Item = (&'static str, &'static str)> {
    ALL.iter().map(|finding| (finding.name, finding.kind))
}

pub(super) fn of_sampler(info: &SamplerInfo) -> impl Iterator<Item = &'static Finding> {
    let built_in = custom_border(info).is_some_and(|color| is_built_in_border(color.map(f64::from)));
    let rules = [(built_in, &BUILT_IN_BORDER), (info.base.mip_lod_bias.abs() > NVIDIA_LOD_BIAS, &LARGE_LOD_BIAS)];
    rules.into_iter().filter_map(|(holds, finding)| holds.then_some(finding))
}

/// Whether a sampler's border is defined only on a view without a swizzle.
pub(super) fn needs_plain_view(info: &SamplerInfo) -> bool {
    let modes = [info.base.address_mode_u, info.base.address_mode_v, info.base.address_mode_w];
    modes.contains(&vk::SamplerAddressMode::CLAMP_TO_BORDER)
        && needs_border_mapping(info.base.border_color)
        && info.chain.border_mapping.is_none()
}

/// `draw` must come from `Draw::effective`.
pub(super) fn of_draw(draw: &Draw) -> impl Iterator<Item = &'static Finding> {
    let state = &draw.state;
    let tests_depth = state.graphics.depth_test != 0;
    let in_steps_of_format = state.bias[0] != 0 && state.bias_representation == 0;
    // With more samples, the program may have asked for Direct3D's quadrilaterals.
    let default_lines =
        state.graphics.line_mode == 0 && state.line_width == 1_f32.to_bits() && state.graphics.samples <= 1;
    let rules = [
        (tests_depth && state.graphics.depth_clamp == 0, &DEPTH_WITHOUT_CLAMP),
        (tests_depth && draw.is_triangles() && draw.targets.float_depth != 0 && in_steps_of_format, &BIAS_ON_FLOAT),
        (draw.is_lines() && default_lines, &DEFAULT_LINES),
    ];
    rules.into_iter().filter_map(|(holds, finding)| holds.then_some(finding))
}
