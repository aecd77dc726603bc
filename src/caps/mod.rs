//! What a Vulkan device can do, how to switch it on, and what that means for Direct3D.

mod chain;
pub(crate) mod depth_clamp_control;
mod enable;
mod faults;
mod features;
mod fidelity;
mod limits;
mod query;
mod quirks;
mod rasterization;
mod slot_limits;
mod vertex_limits;

pub use enable::Requirements;
pub use features::VulkanFeatures;
pub use fidelity::{Feature, Fidelity, FidelityRow};
pub use limits::Limits;
pub use quirks::Quirks;

pub(crate) use chain::{Node, slice, walk};
pub(crate) use faults::Faults;
pub(crate) use fidelity::FeatureSet;
pub(crate) use query::Support;
pub(crate) use slot_limits::{COMPARED_COLOR_FORMATS, DescriptorCounts, SlotLimits};
#[cfg(feature = "layer")]
pub(crate) use {chain::find_in_chain, enable::extension_names, features::feature_struct_size};

use ash::vk::{PushConstantRange, ShaderStageFlags};

use crate::d3d::FeatureLevel;

/// What the translation may use on one device, and the rules that the host has chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Capabilities {
    pub features: VulkanFeatures,
    pub limits: Limits,
    pub feature_level: FeatureLevel,
    /// Whether a pixel shader may be edited for the sake of depth bias.
    pub depth_bias_edits: bool,
    pub sampling: Sampling,
    /// Push constants that the host has left to generated shaders.
    pub push_constants: Option<PushConstantRange>,
}

/// A player's settings for samplers, as in the device's options.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sampling {
    pub forced_anisotropy: Option<u32>,
    pub lod_bias_offset: f32,
    pub clamp_negative_lod_bias: bool,
}

impl Capabilities {
    pub(crate) fn new(features: VulkanFeatures, limits: Limits) -> Self {
        Self {
            features,
            limits,
            feature_level: FeatureLevel::LEVEL_11_1,
            depth_bias_edits: true,
            sampling: Sampling::default(),
            push_constants: None,
        }
    }

    #[inline(always)]
    pub(crate) fn has(&self, features: VulkanFeatures) -> bool {
        self.features.contains(features)
    }

    /// Where the emulation of coverage finds its viewport, if that is not a constant of the pipeline. The layouts of
    /// shaders with slots are d3dstate's, and always have room.
    pub(crate) fn emulation_push_constants(&self, has_slots: bool) -> Option<PushConstantRange> {
        let own = PushConstantRange { stage_flags: ShaderStageFlags::GEOMETRY, offset: 0, size: 64 };
        if has_slots { self.emulates_coverage().then_some(own) } else { self.push_constants }
    }

    /// Whether a `PORTABLE_` feature can be used. Only a portability device can lack one.
    #[inline(always)]
    pub(crate) fn has_portable(&self, feature: VulkanFeatures) -> bool {
        !self.limits.portability_subset || self.has(feature)
    }
}
