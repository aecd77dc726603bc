//! Shaders, input layouts, and binding them apart.

use std::ffi::CStr;
use std::ptr::null_mut;
use std::sync::Arc;

use ash::vk::{self, ShaderStageFlags};

use super::boundary::{
    Growable, array, borrow, borrow_arc, borrow_mut, entry_points, hand_out, optional_arc, read_optional, read_sized,
    release_functions,
};
use super::device::borrow_device;
use super::slots::read_registers;
use super::structs::*;
use crate::context::{Context, VertexBuffer};
use crate::d3d::InvalidField;
use crate::device::{InputLayout, InputLayoutHandle, Shader, ShaderHandle, Shared};
use crate::error::{Error, Result};
use crate::pipeline::{Chain, MAX_SPECIALIZATION_CONSTANTS, PipelineBase, ShaderDesc};
use crate::slots::RegisterRange;
use crate::translate::{InputLayoutDesc, MAX_VERTEX_BUFFERS};

/// A shader's description, and the registers that the description cannot borrow from C.
pub(super) struct ReadShader<'a>(ShaderDesc<'a>, Vec<RegisterRange>);

impl ReadShader<'_> {
    pub(super) fn desc(&self) -> ShaderDesc<'_> {
        ShaderDesc { registers: &self.1, ..self.0 }
    }
}

/// # Safety
/// The struct's pointers are null or valid for `'a`.
pub(super) unsafe fn read_shader<'a>(stated: &CShader, name: &str) -> Result<ReadShader<'a>> {
    let CShader { stage, code, code_size, entry_point, specialization, .. } = *stated;
    let read = || {
        let words =
            u32::try_from(code_size / size_of::<u32>()).ok().filter(|_| code_size.is_multiple_of(size_of::<u32>()));
        let words = words.ok_or_else(|| InvalidField::new("code_size", code_size, "a multiple of 4"))?;
        InvalidField::unless(code.is_aligned(), "code", code, "a pointer aligned to 4 bytes")?;
        // SAFETY: the caller's promise.
        unsafe {
            let mut shader = ShaderDesc::new(ShaderStageFlags::from_raw(stage), array(code, words, "code")?);
            (shader.next, shader.rasterized_stream) =
                (Chain::new(stated.next), rasterized_stream(stated.rasterized_stream));
            if !entry_point.is_null() {
                shader.entry_point = CStr::from_ptr(entry_point);
            }
            if let Some(info) = specialization.as_ref() {
                shader.specialization_entries = array(info.p_map_entries, info.map_entry_count, "pMapEntries")?;
                shader.specialization_data = array(info.p_data.cast(), info.data_size as u32, "pData")?;
            }
            Ok(ReadShader(shader, read_registers(stated.registers, stated.register_count)?))
        }
    };
    read().map_err(|error| match error {
        Error::InvalidArgument(field) => field.within(name, None).into(),
        other => other,
    })
}

fn into_raw<T>(object: Option<Arc<T>>) -> *mut T {
    object.map_or(null_mut(), |object| Arc::into_raw(object).cast_mut())
}

release_functions! {
    d3dstate_shader_object_release(Arc<ShaderHandle>);
    d3dstate_input_layout_release(Arc<InputLayoutHandle>);
}

entry_points! {
    fn d3dstate_create_shader_object(
        device: *mut Shared,
        desc: *const CShader,
        base: *const CPipelineBase,
        out: *mut *mut ShaderHandle,
    ) {
        hand_out(out, || {
            let (device, desc) = (borrow_device(device)?, read_shader(&read_sized(desc, "desc")?, "desc")?);
            let CPipelineBase { layout, flags, next, .. } = read_optional(base, "base")?.unwrap_or_else(Growable::zeroed);
            let flags = vk::PipelineCreateFlags2KHR::from_raw(flags);
            let base = PipelineBase { layout, flags, next: Chain::new(next) };
            Ok(into_raw(Some(device.create_shader(&desc.desc(), &base)?.0)))
        })
    }

    fn d3dstate_shader_object_add_ref(shader: *mut ShaderHandle) {
        borrow_arc(shader, "shader", Shader).map(|shader| std::mem::forget(shader.0.clone()))
    }

    fn d3dstate_create_input_layout(
        device: *mut Shared,
        desc: *const CInputLayoutDesc,
        out: *mut *mut InputLayoutHandle,
    ) {
        hand_out(out, || {
            let (device, desc) = (borrow_device(device)?, read_sized(desc, "desc")?);
            let layout = device.create_input_layout(&InputLayoutDesc {
                bindings: array(desc.bindings, desc.binding_count, "desc.bindings")?,
                attributes: array(desc.attributes, desc.attribute_count, "desc.attributes")?,
                divisors: array(desc.divisors, desc.divisor_count, "desc.divisors")?,
            })?;
            Ok(into_raw(Some(layout.0)))
        })
    }

    fn d3dstate_input_layout_add_ref(layout: *mut InputLayoutHandle) {
        borrow_arc(layout, "layout", InputLayout).map(|layout| std::mem::forget(layout.0.clone()))
    }

    fn d3dstate_context_set_shader(context: *mut Context, stage: u32, shader: *mut ShaderHandle) {
        let shader = optional_arc(shader, Shader);
        borrow_mut(context, "context")?.set_shader(ShaderStageFlags::from_raw(stage), shader.as_deref())
    }

    fn d3dstate_context_set_input_layout(context: *mut Context, layout: *mut InputLayoutHandle) {
        borrow_mut(context, "context")?.set_input_layout(optional_arc(layout, InputLayout).as_deref())
    }

    fn d3dstate_context_set_vertex_buffers(
        context: *mut Context,
        first_slot: u32,
        count: u32,
        buffers: *const vk::Buffer,
        strides: *const u32,
        offsets: *const u64,
        sizes: *const u64,
    ) {
        let context = borrow_mut(context, "context")?;
        InvalidField::unless(count as usize <= MAX_VERTEX_BUFFERS, "count", count, "0 to 32")?;
        let (buffers, strides) = (array(buffers, count, "buffers")?, array(strides, count, "strides")?);
        let offsets = array(offsets, count, "offsets")?;
        let sizes = array(sizes, if sizes.is_null() { 0 } else { count }, "sizes")?;
        let slot = |index: usize| VertexBuffer {
            size: sizes.get(index).copied().unwrap_or(0),
            ..VertexBuffer::new(buffers[index], offsets[index], strides[index])
        };
        context.set_vertex_buffers_from(first_slot, (0..count as usize).map(slot))
    }

    fn d3dstate_context_set_specialization_constants(
        context: *mut Context,
        stages: u32,
        count: u32,
        values: *const u32,
    ) {
        let context = borrow_mut(context, "context")?;
        InvalidField::unless(count as usize <= MAX_SPECIALIZATION_CONSTANTS, "count", count, "0 to 64")?;
        context.set_specialization_constants(ShaderStageFlags::from_raw(stages), array(values, count, "values")?)
    }

    fn d3dstate_context_get_shader(context: *const Context, stage: u32, out: *mut *mut ShaderHandle) {
        hand_out(out, || {
            let shader = borrow(context, "context")?.shader(ShaderStageFlags::from_raw(stage))?;
            Ok(into_raw(shader.map(|shader| shader.0)))
        })
    }

    fn d3dstate_context_get_input_layout(context: *const Context, out: *mut *mut InputLayoutHandle) {
        hand_out(out, || Ok(into_raw(borrow(context, "context")?.input_layout().map(|layout| layout.0))))
    }
}
