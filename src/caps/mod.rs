//! What a Vulkan device can do, how to switch it on, and what that means for Direct3D.

mod chain;
mod enable;
mod features;
mod fidelity;
mod limits;
mod query;

pub use enable::Requirements;
pub use features::VulkanFeatures;
pub use fidelity::{Feature, Fidelity, FidelityRow};
pub use limits::Limits;

pub(crate) use chain::{Node, find_in_chain, slice, walk};
pub(crate) use enable::extension_names;
pub(crate) use features::feature_struct_size;
pub(crate) use fidelity::FeatureSet;
pub(crate) use query::Support;

/// What the translation may use on one device.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Capabilities {
    pub features: VulkanFeatures,
    pub limits: Limits,
}

impl Capabilities {
    #[inline(always)]
    pub(crate) fn has(&self, features: VulkanFeatures) -> bool {
        self.features.contains(features)
    }
}
