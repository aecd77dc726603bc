//! Vertex buffers. Vulkan sets a dynamic stride only together with its buffer, so the context binds both.

use ash::vk::{self, Handle};

use super::{Context, Dirty};
use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::d3d::{InvalidField, set_bits};
use crate::device::Shared;
use crate::error::Result;
use crate::pipeline::{SlotUse, VertexInput};
use crate::translate::{BoundSlots, MAX_VERTEX_BUFFERS, Strides};

/// `D3D11_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES`, which every Vulkan device allows.
const MAX_STRIDE: u32 = 2048;

/// What one slot of `IASetVertexBuffers` holds. The default is an empty slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexBuffer {
    /// The buffer, or null.
    pub buffer: vk::Buffer,
    /// Where the first vertex starts, which has to be inside the buffer (VUID-vkCmdBindVertexBuffers-pOffsets-00626).
    pub offset: u64,
    /// How many bytes from the offset on can be read. 0 means all, as does any value without `EXTENDED_DYNAMIC_STATE`.
    pub size: u64,
    /// From 0 to 2048.
    pub stride: u32,
}

impl VertexBuffer {
    /// A buffer that can be read to its end.
    pub fn new(buffer: vk::Buffer, offset: u64, stride: u32) -> Self {
        Self { buffer, offset, size: 0, stride }
    }
}

/// The masks have a bit for each slot.
#[derive(Default)]
pub(super) struct VertexBuffers {
    buffers: [vk::Buffer; MAX_VERTEX_BUFFERS],
    offsets: [u64; MAX_VERTEX_BUFFERS],
    sizes: [u64; MAX_VERTEX_BUFFERS],
    strides: [u64; MAX_VERTEX_BUFFERS],
    /// The slots that have been given a buffer or null at some time. The host may bind the others itself.
    ever_set: u32,
    bound: u32,
    sized: u32,
    /// The slots whose buffer the command buffer has, and those whose dynamic stride it has too.
    recorded: u32,
    recorded_strides: u32,
    /// The ID of the last draw's input layout, its locations and its slots, and whether that layout was packed.
    last_fetch: (u64, u64, u32),
    was_packed: bool,
}

/// How one draw uses the slots.
#[derive(Clone, Copy)]
pub(super) struct DrawSlots {
    /// The slots whose buffers the context binds.
    bound: u32,
    empty: u32,
    locations: u64,
    is_dynamic: bool,
    is_packed: bool,
    skips_instances: bool,
}

impl DrawSlots {
    /// A number for the two usual kinds of draw, whose `BoundSlots` then need not be built and hashed.
    #[inline(always)]
    pub(super) fn usual_number(&self) -> Option<u64> {
        let is_usual = self.empty == 0 && !self.skips_instances && (self.is_dynamic || self.bound == 0);
        is_usual.then_some(self.is_dynamic.into())
    }
}

impl VertexBuffers {
    /// Every slot is empty, and none goes back to the host.
    pub(super) fn cleared(&self) -> Self {
        Self { ever_set: self.ever_set, ..Self::default() }
    }

    pub(super) fn invalidate(&mut self) {
        (self.recorded, self.recorded_strides) = (0, 0);
    }

    /// The input layout itself is looked at only if the draw has a buffer.
    #[inline]
    pub(super) fn for_draw<'a>(
        &self,
        layout: SlotUse,
        input: impl FnOnce() -> &'a VertexInput,
        skips_instances: bool,
        caps: &Capabilities,
    ) -> DrawSlots {
        let bound = layout.read & self.bound;
        let empty = layout.read & !self.bound & (self.ever_set | layout.never_the_hosts);
        let is_dynamic = bound != 0
            && bound | empty == layout.read
            && caps.has_dynamic_strides()
            && input().takes_dynamic(bound, &self.strides, &self.offsets);
        let skips_instances = skips_instances && layout.limits_first_instance;
        DrawSlots {
            bound,
            empty,
            locations: layout.locations,
            is_dynamic,
            is_packed: layout.is_packed,
            skips_instances,
        }
    }

    /// What the draw's pipeline depends on.
    pub(super) fn describe(&self, draw: DrawSlots) -> BoundSlots {
        let strides = if draw.is_dynamic {
            Strides::Dynamic
        } else if draw.bound == 0 {
            Strides::Described
        } else {
            let (mut strides, mut remainders) = ([0; MAX_VERTEX_BUFFERS], [0; MAX_VERTEX_BUFFERS]);
            for slot in set_bits(draw.bound) {
                strides[slot] = self.strides[slot] as u16;
                remainders[slot] = (self.offsets[slot] % 4) as u8;
            }
            Strides::Baked { given: draw.bound, strides, remainders }
        };
        BoundSlots { empty: draw.empty, strides, skips_instances: draw.skips_instances }
    }

    /// Records those of the draw's buffers that the command buffer lacks.
    ///
    /// # Safety
    /// `commands` is recording, and has the pipeline that is made for the draw and for the input layout with this ID.
    #[inline]
    pub(super) unsafe fn record<'a>(
        &mut self,
        draw: DrawSlots,
        layout_id: u64,
        input: impl FnOnce() -> &'a VertexInput,
        shared: &Shared,
        commands: vk::CommandBuffer,
    ) {
        let fetch = (layout_id, draw.locations, draw.bound);
        if std::mem::replace(&mut self.last_fetch, fetch) != fetch {
            // lavapipe 25 and 26 give a dynamic stride only to the attributes of the pipeline that is bound at the time.
            self.recorded_strides = 0;
            // A packed layout puts buffers into the bindings of other slots.
            if std::mem::replace(&mut self.was_packed, draw.is_packed) || draw.is_packed {
                self.recorded = 0;
            }
        }
        let mut missing = draw.bound & !if draw.is_dynamic { self.recorded_strides } else { self.recorded };
        // A pipeline with strides of its own undoes the dynamic ones.
        self.recorded_strides = if draw.is_dynamic { self.recorded_strides | draw.bound } else { 0 };
        self.recorded |= draw.bound;

        if draw.is_packed {
            let layout = &input().layout;
            for slot in set_bits(missing) {
                let Some(binding) = layout.binding_of(slot as u32, &shared.caps.limits) else { continue };
                // SAFETY: the caller's promise, and the pipeline reads the slot through this binding.
                unsafe { self.bind(slot..slot + 1, binding, draw.is_dynamic, shared, commands) };
            }
            return;
        }
        while missing != 0 {
            // One command has a size for all its slots or for none.
            let first = missing.trailing_zeros();
            let alike = if self.sized & (1 << first) != 0 { self.sized } else { !self.sized };
            let end = first + ((missing & alike) >> first).trailing_ones();
            missing &= u32::MAX.checked_shl(end).unwrap_or(0);
            // SAFETY: the caller's promise, and each slot is its own binding.
            unsafe { self.bind(first as usize..end as usize, first, draw.is_dynamic, shared, commands) };
        }
    }

    /// # Safety
    /// `commands` is recording, the device has the bindings, and the slots all have a size or all lack one.
    #[inline(always)]
    unsafe fn bind(
        &self,
        slots: std::ops::Range<usize>,
        first_binding: u32,
        with_strides: bool,
        shared: &Shared,
        commands: vk::CommandBuffer,
    ) {
        let sizes = (self.sized & (1 << slots.start) != 0).then(|| &self.sizes[slots.clone()]);
        let strides = with_strides.then(|| &self.strides[slots.clone()]);
        let (buffers, offsets) = (&self.buffers[slots.clone()], &self.offsets[slots]);
        // SAFETY: the caller's promise, and `set_vertex_buffers` has the host vouch for the buffers.
        unsafe {
            if shared.caps.has(V::EXTENDED_DYNAMIC_STATE) {
                shared.device.cmd_bind_vertex_buffers2(commands, first_binding, buffers, offsets, sizes, strides);
            } else {
                shared.device.cmd_bind_vertex_buffers(commands, first_binding, buffers, offsets);
            }
        }
    }
}

impl Context {
    /// `IASetVertexBuffers`. [`prepare_draw`](Self::prepare_draw) binds the buffers that the input layout reads. An
    /// element of a slot with a null buffer reads (0, 0, 0, 0).
    ///
    /// Under a layout in Vulkan's terms, a slot that has never been set is the host's to bind, with the layout's stride.
    ///
    /// # Safety
    /// Each buffer can be bound as a vertex buffer of this device whenever a draw is prepared that reads its slot.
    #[inline]
    pub unsafe fn set_vertex_buffers(&mut self, first_slot: u32, buffers: &[VertexBuffer]) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.set_vertex_buffers_from(first_slot, buffers.iter().copied()) }
    }

    /// # Safety
    /// As for `set_vertex_buffers`.
    #[inline]
    pub(crate) unsafe fn set_vertex_buffers_from(
        &mut self,
        first_slot: u32,
        buffers: impl ExactSizeIterator<Item = VertexBuffer> + Clone,
    ) -> Result<()> {
        let end = (first_slot as usize).saturating_add(buffers.len());
        InvalidField::unless(end <= MAX_VERTEX_BUFFERS, "StartSlot + NumBuffers", end, "at most 32")?;
        for (index, VertexBuffer { stride, .. }) in buffers.clone().enumerate() {
            InvalidField::unless(stride <= MAX_STRIDE, "stride", stride, "0 to 2048")
                .map_err(|error| error.within("buffers", Some(index)))?;
        }
        let slots = &mut self.bindings.vertex_buffers;
        for (slot, given) in (first_slot as usize..).zip(buffers) {
            let VertexBuffer { buffer, offset, size, stride } =
                if given.buffer.is_null() { VertexBuffer::default() } else { given };
            let new = (buffer, offset, size, u64::from(stride));
            let old = (slots.buffers[slot], slots.offsets[slot], slots.sizes[slot], slots.strides[slot]);
            if new == old && slots.ever_set & (1 << slot) != 0 {
                continue;
            }
            (slots.buffers[slot], slots.offsets[slot], slots.sizes[slot], slots.strides[slot]) = new;
            let set = |mask: &mut u32, on: bool| *mask = *mask & !(1 << slot) | u32::from(on) << slot;
            set(&mut slots.ever_set, true);
            set(&mut slots.bound, !buffer.is_null());
            set(&mut slots.sized, size != 0);
            set(&mut slots.recorded, false);
            set(&mut slots.recorded_strides, false);
            self.dirty |= Dirty::VERTEX_BUFFERS;
        }
        Ok(())
    }
}
