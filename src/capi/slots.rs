//! Slots: samplers, views and constant buffers by register.

use std::mem::ManuallyDrop;
use std::ptr::{NonNull, null_mut};

use ash::vk::{self, ShaderStageFlags};

use super::boundary::{
    array, borrow, borrow_arc, borrow_mut, entry_points, read_sized, write, write_optional, write_sized,
};
use super::device::borrow_device;
use super::objects::Handle;
use super::structs::{CRegisterRange, CResourceViewDesc, CUsedSlots};
use crate::context::{Context, slot_range};
use crate::d3d::InvalidField;
use crate::device::{Public, RawObject, SamplerKind, Shader, ShaderHandle, Shared};
use crate::error::Result;
use crate::slots::{ConstantBuffer, RegisterKind, RegisterRange, ResourceView, ResourceViewDesc};
use crate::translate::TextureView;

/// The meaning of each `D3DSTATE_REGISTER_` constant, indexed by the constant's value.
pub(super) const REGISTER_KINDS: [RegisterKind; 5] = [
    RegisterKind::ConstantBuffer,
    RegisterKind::ShaderResource,
    RegisterKind::Sampler,
    RegisterKind::UnorderedAccess,
    RegisterKind::UavCounter,
];

/// # Safety
/// `ranges` is null or an array of `count`.
pub(super) unsafe fn read_registers(ranges: *const CRegisterRange, count: u32) -> Result<Vec<RegisterRange>> {
    InvalidField::unless(count <= 512, "register_count", count, "at most 512")?;
    let read = |(index, &CRegisterRange { kind, first_register, count, set, first_binding })| {
        let unknown = || InvalidField::new("kind", kind, "a D3DSTATE_REGISTER_").within("registers", Some(index));
        let kind = *REGISTER_KINDS.get(kind as usize).ok_or_else(unknown)?;
        Ok(RegisterRange { kind, first_register, count, set, first_binding })
    };
    // SAFETY: the caller's promise.
    unsafe { array(ranges, count, "registers") }?.iter().enumerate().map(read).collect()
}

/// The array of a `Set` call, or nothing for null, which empties the slots.
///
/// # Safety
/// The pointer is null or an array of `count` values that are valid for `'a`, if the slots have room for that many.
#[inline(always)]
unsafe fn optional_array<'a, T>(first: *const T, count: u32, kind: RegisterKind) -> &'a [T] {
    // SAFETY: the caller's promise.
    unsafe { crate::caps::slice(first, if count <= kind.slots() { count } else { 0 }) }
}

/// # Safety
/// The arguments are as the header describes them.
#[inline(always)]
unsafe fn set_views(
    context: *mut Context,
    kind: RegisterKind,
    stage: ShaderStageFlags,
    first_slot: u32,
    count: u32,
    views: *const *const ResourceView,
) -> Result<()> {
    let empty = &ResourceView::default();
    // SAFETY: the caller's promise.
    unsafe {
        let context = borrow_mut(context, "context")?;
        let slots = slot_range(kind, stage, first_slot, count as usize)?;
        let views = optional_array(views, count, kind);
        let view = |index: usize| views.get(index).and_then(|view| view.as_ref()).unwrap_or(empty);
        context.set_views(slots.enumerate().map(|(index, slot)| (slot, view(index))));
    }
    Ok(())
}

entry_points! {
    fn d3dstate_device_record_slot_setup(device: *mut Shared, command_buffer: vk::CommandBuffer) {
        borrow_device(device)?.record_slot_setup(command_buffer)
    }

    fn d3dstate_create_resource_view(device: *const Shared, desc: *const CResourceViewDesc, out: *mut ResourceView) {
        write(out, "out", ResourceView::default())?;
        let desc = read_sized(desc, "desc")?;
        let texture = TextureView { format: desc.format, components: desc.components, stencil: desc.stencil != 0 };
        let view = borrow_device(device)?.create_resource_view(&ResourceViewDesc {
            image_view: desc.image_view,
            view_type: desc.view_type,
            layout: desc.layout,
            multisampled: desc.multisampled != 0,
            texture,
            buffer_view: desc.buffer_view,
            buffer: desc.buffer,
        })?;
        write(out, "out", view)
    }

    fn d3dstate_shader_object_get_used_slots(shader: *const ShaderHandle, out: *mut CUsedSlots) {
        let used = borrow_arc(shader, "shader", Shader)?.used_slots();
        write_sized(out, "used", CUsedSlots {
            size: 0,
            constant_buffers: used.constant_buffers.into(),
            samplers: used.samplers.into(),
            shader_resources: [used.shader_resources as u64, (used.shader_resources >> u64::BITS) as u64],
            unordered_access_views: used.unordered_access_views,
            uav_counters: used.uav_counters,
        })
    }

    fn d3dstate_context_set_samplers(
        context: *mut Context, stage: u32, first_slot: u32, count: u32, samplers: *const *mut RawObject<SamplerKind>,
    ) {
        let samplers = optional_array(samplers, count, RegisterKind::Sampler);
        let sampler = |index: usize| Some(ManuallyDrop::new(Public::from_raw(NonNull::new(*samplers.get(index)?)?)));
        let stage = ShaderStageFlags::from_raw(stage);
        borrow_mut(context, "context")?.set_samplers_with(stage, first_slot, count as usize, sampler)
    }

    fn d3dstate_context_get_sampler(
        context: *const Context, stage: u32, slot: u32, out: *mut *mut RawObject<SamplerKind>, count: *mut u32,
    ) {
        write_optional(count, || 0);
        write(out, "out", null_mut())?;
        let bound = borrow(context, "context")?.sampler_counted(ShaderStageFlags::from_raw(stage), slot)?;
        let Some((state, public_count)) = bound else { return Ok(()) };
        write_optional(count, || public_count);
        write(out, "out", state.into_raw())
    }

    fn d3dstate_context_set_constant_buffers(
        context: *mut Context, stage: u32, first_slot: u32, count: u32, buffers: *const ConstantBuffer,
        first_constants: *const u32, constant_counts: *const u32,
    ) {
        const KIND: RegisterKind = RegisterKind::ConstantBuffer;
        let (context, stage) = (borrow_mut(context, "context")?, ShaderStageFlags::from_raw(stage));
        InvalidField::unless(count <= KIND.slots(), "count", count, "0 to 14")?;
        let given = optional_array(buffers, count, KIND);
        if !buffers.is_null() && first_constants.is_null() && constant_counts.is_null() {
            return context.set_constant_buffers(stage, first_slot, given);
        }
        let mut windows = [ConstantBuffer::default(); KIND.slots() as usize];
        for (index, buffer) in given.iter().enumerate() {
            let first = array(first_constants, count, "first_constants")?[index];
            let constants = array(constant_counts, count, "constant_counts")?[index];
            windows[index] = buffer.window(first, constants).map_err(|error| error.within("buffers", Some(index)))?;
        }
        context.set_constant_buffers(stage, first_slot, &windows[..count as usize])
    }

    fn d3dstate_context_set_shader_resources(
        context: *mut Context, stage: u32, first_slot: u32, count: u32, views: *const *const ResourceView,
    ) {
        set_views(context, RegisterKind::ShaderResource, ShaderStageFlags::from_raw(stage), first_slot, count, views)
    }

    fn d3dstate_context_set_unordered_access_views(
        context: *mut Context, first_slot: u32, count: u32, views: *const *const ResourceView,
    ) {
        set_views(context, RegisterKind::UnorderedAccess, ShaderStageFlags::FRAGMENT, first_slot, count, views)
    }

    fn d3dstate_context_set_uav_counters(
        context: *mut Context, first_slot: u32, count: u32, counters: *const *const ResourceView,
    ) {
        set_views(context, RegisterKind::UavCounter, ShaderStageFlags::FRAGMENT, first_slot, count, counters)
    }
}
