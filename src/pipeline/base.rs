//! What a host adds to the create-infos of its pipelines.

use std::ffi::c_void;

use ash::vk::{self, Handle};

use crate::caps::Capabilities;
use crate::d3d::InvalidField;

/// `VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT`, which ash does not have.
const DESCRIPTOR_HEAP: vk::PipelineCreateFlags2KHR = vk::PipelineCreateFlags2KHR::from_raw(1 << 36);

/// A host's `pNext` chain. It is not copied, and two are equal if they start at the same address. The default is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Chain(usize);

impl Chain {
    /// # Safety
    /// `first` is null or starts a chain that is valid where it is used, and has no struct that d3dstate adds itself.
    /// It stays unchanged as long as the shaders that are created with it, and their bindings. Any thread may read it.
    pub unsafe fn new(first: *const c_void) -> Self {
        Self(first.expose_provenance())
    }

    pub(super) fn as_ptr(self) -> *const c_void {
        std::ptr::with_exposed_provenance(self.0)
    }
}

/// What every pipeline of a shader has. Shaders that are drawn with together have the same. The default is for shaders
/// that use slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PipelineBase {
    /// The host's layout. Null means that the shader uses slots, unless the flags ask for descriptor heaps.
    pub layout: vk::PipelineLayout,
    /// Flags from bit 31 on need `maintenance5`.
    pub flags: vk::PipelineCreateFlags2KHR,
    /// For each `VkGraphicsPipelineCreateInfo`, those of libraries and links included.
    pub next: Chain,
}

impl PipelineBase {
    /// One without flags or a chain.
    pub fn new(layout: vk::PipelineLayout) -> Self {
        Self { layout, ..Self::default() }
    }

    /// The base of the libraries for vertex input and fragment output, which take no layout.
    pub(super) fn without_layout(&self) -> Self {
        Self { layout: vk::PipelineLayout::null(), ..*self }
    }

    /// Whether d3dstate makes the layout and the descriptors.
    pub(crate) fn has_slots(&self) -> bool {
        self.layout.is_null() && !self.flags.contains(DESCRIPTOR_HEAP)
    }

    pub(super) fn check(&self, caps: &Capabilities) -> Result<(), InvalidField> {
        if self.has_slots() {
            let has_sets = !self.flags.contains(vk::PipelineCreateFlags2KHR::DESCRIPTOR_BUFFER_EXT);
            return InvalidField::unless(
                has_sets,
                "flags",
                self.flags,
                "no descriptor buffers for a shader with slots",
            );
        }
        // Push constants need a layout.
        let is_valid = !self.layout.is_null() || caps.push_constants.is_none();
        InvalidField::unless(is_valid, "layout", self.layout, "a pipeline layout, as there are spare push constants")
    }
}
