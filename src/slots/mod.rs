//! Direct3D's slots as Vulkan's descriptors: from a shader's registers to layouts, sets, and stand-ins for empty slots.
//!
//! A pipeline layout has two sets: one for all stages before rasterization, and one for the pixel shader. Each shader's
//! bindings are renumbered when the shader is created, and do not depend on the shaders that it is drawn with.

mod data;
mod layouts;
mod plan;
mod recent;
mod registers;
mod sets;
mod stand_ins;
mod table;
#[cfg(test)]
mod tests;
mod view;

pub use registers::{RegisterKind, RegisterRange, UsedSlots};
pub use view::{ConstantBuffer, ResourceView, ResourceViewDesc};

pub(crate) use data::DescriptorData;
pub(crate) use layouts::{Layouts, SETS};
pub(crate) use plan::{DrawPlan, Plans, SetPlan};
pub(crate) use recent::RecentSets;
pub(crate) use registers::{Slot, SlotMask};
pub(crate) use sets::{SetPool, SetRing, TakenSet};
pub(crate) use stand_ins::StandIns;
pub(crate) use table::{Descriptor, StageTable, Texture};
pub(crate) use view::Sampled;
