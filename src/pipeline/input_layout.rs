//! An input layout, with what a warm draw has to know of it worked out beforehand.

use super::shader::Stages;
use crate::caps::Capabilities;
use crate::d3d::set_bits;
use crate::translate::{MAX_VERTEX_BUFFERS, VertexLayout};

/// What a vertex shader reads through an input layout. The masks of slots have a bit for each slot.
#[derive(Clone, Copy, Default)]
pub(crate) struct SlotUse {
    /// A bit for each location that is fetched. Locations from 63 on share the last bit.
    pub locations: u64,
    /// The slots that those locations are fetched from.
    pub read: u32,
    /// The slots that read zeros even if the context has never been given a buffer for them.
    pub never_the_hosts: u32,
    /// Whether some slot has another Vulkan binding than its own number.
    pub is_packed: bool,
    /// Whether a draw may be refused for its first instance.
    pub limits_first_instance: bool,
}

/// What a slot's stride and offset have to meet for the stride to be dynamic.
#[derive(Clone, Copy)]
struct DynamicStride {
    /// Where the slot's last element ends.
    extent: u32,
    /// The low bits that have to be 0.
    misalignment: u32,
}

pub(crate) struct VertexInput {
    /// 0 for the layout of a draw without one.
    pub id: u64,
    /// `None` if the strides can never be dynamic.
    dynamic: Option<[DynamicStride; MAX_VERTEX_BUFFERS]>,
    pub layout: VertexLayout,
}

/// What a draw without an input layout has.
pub(crate) static NO_INPUT: VertexInput =
    VertexInput { id: 0, dynamic: None, layout: VertexLayout { elements: Vec::new(), host_may_bind: false } };

impl VertexInput {
    pub(crate) fn new(id: u64, layout: VertexLayout, caps: &Capabilities) -> Self {
        let mut dynamic = Some([DynamicStride { extent: 0, misalignment: 0 }; MAX_VERTEX_BUFFERS]);
        for element in &layout.elements {
            dynamic = dynamic.filter(|_| !element.is_stopped_by_its_stride(caps)).and_then(|mut rules| {
                let (extent, alignment) = layout.extent_and_alignment(element.slot, &caps.limits)?;
                *rules.get_mut(element.slot as usize)? = DynamicStride { extent, misalignment: alignment - 1 };
                Some(rules)
            });
        }
        Self { id, dynamic, layout }
    }

    /// What the vertex shader among these stages reads.
    pub(crate) fn slot_use(&self, stages: Stages<'_>, caps: &Capabilities) -> SlotUse {
        let mut slots = SlotUse::default();
        for element in self.layout.elements_read_by(stages.vertex_inputs()) {
            slots.locations |= 1 << element.location.min(u64::BITS - 1);
            slots.read |= element.slot_bit();
            slots.is_packed |= self.layout.binding_of(element.slot, &caps.limits) != Some(element.slot);
            slots.limits_first_instance |= element.limits_first_instance(caps);
        }
        slots.never_the_hosts = if self.layout.host_may_bind { 0 } else { slots.read };
        slots
    }

    /// Whether a command can set the strides of the slots in the mask `read`. Vulkan wants a dynamic stride to be 0
    /// or to hold all the slot's elements (VUID-vkCmdBindVertexBuffers2-pStrides-06209), which Direct3D does not.
    #[inline]
    pub(crate) fn takes_dynamic(
        &self,
        read: u32,
        strides: &[u64; MAX_VERTEX_BUFFERS],
        offsets: &[u64; MAX_VERTEX_BUFFERS],
    ) -> bool {
        let Some(rules) = &self.dynamic else { return false };
        set_bits(read).all(|slot| {
            let DynamicStride { extent, misalignment } = rules[slot];
            let stride = strides[slot];
            (stride == 0 || stride >= extent.into()) && (stride | offsets[slot]) & u64::from(misalignment) == 0
        })
    }
}
