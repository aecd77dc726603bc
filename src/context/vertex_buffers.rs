//! Vertex buffers. Vulkan sets a dynamic stride only together with its buffer, so the context binds both.

use ash::vk::{self, Handle};

use super::{Context, Dirty};
use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::d3d::InvalidField;
use crate::device::Shared;
use crate::error::Result;
use crate::pipeline::{MAX_VERTEX_BUFFERS, Strides, VertexInput};

/// `D3D11_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES`, which every Vulkan device allows.
const MAX_STRIDE: u32 = 2048;

/// What one slot of `IASetVertexBuffers` holds. The default is an empty slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexBuffer {
    /// The buffer, or null.
    pub buffer: vk::Buffer,
    /// Where its first vertex starts.
    pub offset: u64,
    /// How many bytes from there on can be read. 0 means all, as does any value without `EXTENDED_DYNAMIC_STATE`.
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
    bound: u32,
    sized: u32,
    /// What the command buffer has, and of that, what it has with its dynamic stride.
    recorded: u32,
    recorded_strides: u32,
    /// The ID of the input layout that the dynamic strides were recorded for.
    strides_layout: u64,
}

/// How a draw gets its strides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StrideSource {
    Described,
    Dynamic,
    Baked,
}

impl VertexBuffers {
    pub(super) fn invalidate(&mut self) {
        (self.recorded, self.recorded_strides) = (0, 0);
    }

    /// Without a buffer the input layout is not looked at.
    #[inline]
    pub(super) fn source<'a>(
        &self,
        caps: &Capabilities,
        input: impl FnOnce() -> Option<&'a VertexInput>,
    ) -> (StrideSource, u32) {
        match (self.bound != 0).then(input).flatten() {
            Some(input) if input.slots & self.bound != 0 => {
                let is_dynamic = caps.has_dynamic_strides() && input.takes_dynamic(self.bound, &self.strides);
                (if is_dynamic { StrideSource::Dynamic } else { StrideSource::Baked }, input.slots & self.bound)
            }
            _ => (StrideSource::Described, 0),
        }
    }

    pub(super) fn strides(&self, caps: &Capabilities, input: Option<&VertexInput>) -> Strides {
        match (self.source(caps, || input).0, input) {
            (StrideSource::Dynamic, _) => Strides::Dynamic,
            (StrideSource::Baked, Some(input)) => input.bake(self.bound, &self.strides),
            _ => Strides::Described,
        }
    }

    /// Records those of the slots that the command buffer lacks.
    ///
    /// # Safety
    /// `commands` is recording, and has the pipeline that the source, the slots and the input layout are for.
    #[inline]
    pub(super) unsafe fn record(
        &mut self,
        (source, slots): (StrideSource, u32),
        layout: u64,
        shared: &Shared,
        commands: vk::CommandBuffer,
    ) {
        // lavapipe 25 and 26 give a dynamic stride only to the attributes of the pipeline that is bound at the time.
        if std::mem::replace(&mut self.strides_layout, layout) != layout {
            self.recorded_strides = 0;
        }
        let is_dynamic = source == StrideSource::Dynamic;
        let mut missing = slots & !if is_dynamic { self.recorded_strides } else { self.recorded };
        // A pipeline with strides of its own undoes the dynamic ones.
        self.recorded_strides = if is_dynamic { self.recorded_strides | slots } else { 0 };
        self.recorded |= slots;
        while missing != 0 {
            // One command has a size for all its slots or for none.
            let first = missing.trailing_zeros();
            let has_sizes = self.sized & (1 << first) != 0;
            let count = ((missing & if has_sizes { self.sized } else { !self.sized }) >> first).trailing_ones();
            missing &= u32::MAX.checked_shl(first + count).unwrap_or(0);

            let run = first as usize..(first + count) as usize;
            let (sizes, strides) =
                (has_sizes.then(|| &self.sizes[run.clone()]), is_dynamic.then(|| &self.strides[run.clone()]));
            let (buffers, offsets) = (&self.buffers[run.clone()], &self.offsets[run]);
            // SAFETY: the caller's promise, and `set_vertex_buffers` has the host vouch for the buffers.
            unsafe {
                if shared.caps.has(V::EXTENDED_DYNAMIC_STATE) {
                    shared.device.cmd_bind_vertex_buffers2(commands, first, buffers, offsets, sizes, strides);
                } else {
                    shared.device.cmd_bind_vertex_buffers(commands, first, buffers, offsets);
                }
            }
        }
    }
}

impl Context {
    /// `IASetVertexBuffers`. [`prepare_draw`](Self::prepare_draw) binds those that the input layout reads. A slot that
    /// is empty here has the layout's own stride, and the host binds its buffer.
    ///
    /// # Safety
    /// Each can be bound as a vertex buffer of this device whenever a draw is prepared that reads its slot.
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
        for (slot, VertexBuffer { buffer, offset, size, stride }) in (first_slot as usize..).zip(buffers) {
            let new = (buffer, offset, size, u64::from(stride));
            if new == (slots.buffers[slot], slots.offsets[slot], slots.sizes[slot], slots.strides[slot]) {
                continue;
            }
            (slots.buffers[slot], slots.offsets[slot], slots.sizes[slot], slots.strides[slot]) = new;
            let set = |mask: &mut u32, on: bool| *mask = *mask & !(1 << slot) | u32::from(on) << slot;
            set(&mut slots.bound, !buffer.is_null());
            set(&mut slots.sized, size != 0);
            set(&mut slots.recorded, false);
            set(&mut slots.recorded_strides, false);
            self.dirty |= Dirty::VERTEX_BUFFERS;
        }
        Ok(())
    }
}
