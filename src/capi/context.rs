//! Contexts.

use std::ffi::{c_char, c_void};
use std::num::NonZeroU32;
use std::ptr::null_mut;

use ash::vk;

use super::boundary::{
    array, borrow, borrow_mut, boxed, c_string, entry_points, hand_out, null, optional_arc, read_sized,
    release_functions, write, write_optional,
};
use super::device::borrow_device;
use super::objects::Handle;
use super::program::read_traits;
use super::structs::*;
use crate::context::Context;
use crate::d3d::{D3d9Format, DxgiFormat, InvalidField, MAX_VIEWPORTS, Rect, Topology, Viewport};
use crate::device::{
    BlendKind, BlendState, DepthStencilKind, DepthStencilState, Program, ProgramData, RasterizerKind, RasterizerState,
    RawObject, Recording, Shared,
};
use crate::error::Result;
use crate::translate::{Attachment, Attachments, RenderPassId};

pub(super) type ExplainCallback = unsafe extern "C" fn(*mut c_void, *const c_char, *const c_char, *const c_char, u32);

fn attachments(stated: &CAttachments) -> Result<Attachments> {
    let known = ATTACHMENTS_READ_ONLY_DEPTH | ATTACHMENTS_READ_ONLY_STENCIL | ATTACHMENTS_D3D9_FORMATS;
    InvalidField::unless(stated.flags & !known == 0, "attachments.flags", stated.flags, "D3DSTATE_ATTACHMENTS_ bits")?;
    let has = |flag: u32| stated.flags & flag != 0;
    let view = |format: u32, vk_format| {
        let format = if has(ATTACHMENTS_D3D9_FORMATS) { D3d9Format(format).into() } else { DxgiFormat(format).into() };
        (vk_format != vk::Format::UNDEFINED).then_some(Attachment { format, vk_format })
    };
    Ok(Attachments {
        colors: std::array::from_fn(|slot| view(stated.color_formats[slot], stated.color_vk_formats[slot])),
        depth_stencil: view(stated.depth_stencil_format, stated.depth_stencil_vk_format),
        samples: stated.samples.max(1),
        read_only_depth: has(ATTACHMENTS_READ_ONLY_DEPTH),
        read_only_stencil: has(ATTACHMENTS_READ_ONLY_STENCIL),
        render_area: Some(stated.render_area).filter(|area| *area != vk::Rect2D::default()),
        render_pass: NonZeroU32::new(stated.render_pass).map(RenderPassId),
        subpass: stated.subpass,
        feedback_loop: vk::ImageAspectFlags::from_raw(stated.feedback_loop),
    })
}

/// As `RSGetViewports`: fills the caller's array, zeroes what is left of it, and gives the number written.
/// Without an array it gives the number that are bound.
///
/// # Safety
/// `count` is null or valid, and `out` is null or has room for that many values.
unsafe fn read_back<T: Copy + Default>(bound: &[T], count: *mut u32, out: *mut T) -> Result<()> {
    // SAFETY: the caller's promise.
    let count = unsafe { borrow_mut(count, "count") }?;
    if out.is_null() {
        *count = bound.len() as u32;
        return Ok(());
    }
    let room = *count as usize;
    *count = bound.len().min(room) as u32;
    for index in 0..room {
        // SAFETY: the caller's promise.
        unsafe { out.add(index).write(bound.get(index).copied().unwrap_or_default()) };
    }
    Ok(())
}

/// The array of a `Set` call. Direct3D drops a call with too many before it reads any.
///
/// # Safety
/// As for `array`, unless the count is refused.
unsafe fn slots<'a, T>(first: *const T, count: u32, name: &str) -> Result<&'a [T]> {
    InvalidField::unless(count as usize <= MAX_VIEWPORTS, "count", count, "0 to 16")?;
    // SAFETY: the caller's promise.
    unsafe { array(first, count, name) }
}

/// A new reference to the bound object of a `D3DSTATE_KIND_`, and its public count. Null and 0 if none is bound.
fn bound_state(context: &Context, kind: u32) -> Result<(*mut c_void, u32), InvalidField> {
    fn into_raw(bound: Option<(impl Handle, u32)>) -> (*mut c_void, u32) {
        bound.map_or((null_mut(), 0), |(state, count)| (state.into_raw().cast(), count))
    }
    match kind {
        KIND_RASTERIZER => Ok(into_raw(context.rasterizer_state_counted())),
        KIND_DEPTH_STENCIL => Ok(into_raw(context.depth_stencil_state_counted())),
        KIND_BLEND => Ok(into_raw(context.blend_state_counted())),
        _ => Err(InvalidField::new("kind", kind, "D3DSTATE_KIND_RASTERIZER, _DEPTH_STENCIL or _BLEND")),
    }
}

release_functions! {
    d3dstate_context_release(Box<Context>);
    d3dstate_recording_release(Box<Recording>);
}

entry_points! {
    fn d3dstate_create_context(device: *mut Shared, out: *mut *mut Context) {
        hand_out(out, || Ok(boxed(borrow_device(device)?.create_context())))
    }

    fn d3dstate_context_begin(context: *mut Context, command_buffer: vk::CommandBuffer, submission: u64) {
        borrow_mut(context, "context")?.begin(command_buffer, submission)
    }

    fn d3dstate_context_end(context: *mut Context) {
        borrow_mut(context, "context")?.end()
    }

    fn d3dstate_context_begin_recording(context: *mut Context, command_buffer: vk::CommandBuffer) {
        borrow_mut(context, "context")?.begin_recording(command_buffer)
    }

    fn d3dstate_context_end_recording(context: *mut Context, out: *mut *mut Recording) {
        hand_out(out, || borrow_mut(context, "context")?.end_recording().map(boxed))
    }

    fn d3dstate_recording_submit(recording: *const Recording, submission: u64) {
        borrow(recording, "recording")?.submit(submission)
    }

    fn d3dstate_context_begin_pass(context: *mut Context, stated: *const CAttachments) {
        let context = borrow_mut(context, "context")?;
        context.end_pass();
        context.begin_pass(&attachments(&read_sized(stated, "attachments")?)?)
    }

    fn d3dstate_context_end_pass(context: *mut Context) {
        borrow_mut(context, "context").map(Context::end_pass)
    }

    fn d3dstate_context_invalidate(context: *mut Context) {
        borrow_mut(context, "context").map(Context::invalidate)
    }

    fn d3dstate_context_clear_state(context: *mut Context) {
        borrow_mut(context, "context").map(Context::clear_state)
    }

    fn d3dstate_context_set_rasterizer_state(context: *mut Context, state: *mut RawObject<RasterizerKind>) {
        borrow_mut(context, "context")?.set_rasterizer_state(RasterizerState::view(state).as_deref())
    }

    fn d3dstate_context_set_depth_stencil_state(
        context: *mut Context,
        state: *mut RawObject<DepthStencilKind>,
        reference: u32,
    ) {
        borrow_mut(context, "context")?.set_depth_stencil_state(DepthStencilState::view(state).as_deref(), reference)
    }

    fn d3dstate_context_set_blend_state(
        context: *mut Context,
        state: *mut RawObject<BlendKind>,
        factor: *const f32,
        mask: u32,
    ) {
        let factor = factor.cast::<[f32; 4]>().as_ref().copied();
        borrow_mut(context, "context")?.set_blend_state(BlendState::view(state).as_deref(), factor, mask)
    }

    fn d3dstate_context_set_viewports(context: *mut Context, count: u32, viewports: *const Viewport) {
        borrow_mut(context, "context")?.set_viewports(slots(viewports, count, "viewports")?)
    }

    fn d3dstate_context_set_scissor_rects(context: *mut Context, count: u32, rects: *const Rect) {
        borrow_mut(context, "context")?.set_scissor_rects(slots(rects, count, "rects")?)
    }

    fn d3dstate_context_set_topology(context: *mut Context, topology: Topology) {
        borrow_mut(context, "context")?.set_topology(topology)
    }

    fn d3dstate_context_set_program(context: *mut Context, program: *mut ProgramData) {
        borrow_mut(context, "context")?.set_program(optional_arc(program, Program).as_deref())
    }

    fn d3dstate_context_set_blocking(context: *mut Context, blocking: u32) {
        borrow_mut(context, "context").map(|context| context.set_blocking(blocking != 0))
    }

    fn d3dstate_context_precompile(context: *const Context, stated: *const CAttachments) {
        borrow(context, "context")?.precompile(&attachments(&read_sized(stated, "attachments")?)?)
    }

    fn d3dstate_context_get_pipeline_key(
        context: *const Context,
        stated: *const CAttachments,
        traits: *const CShaderTraits,
        key: *mut CPipelineKey,
    ) {
        let (context, attachments) = (borrow(context, "context")?, attachments(&read_sized(stated, "attachments")?)?);
        let traits = (!traits.is_null()).then(|| read_traits(traits)).transpose()?;
        write(key, "key", (&context.pipeline_key(&attachments, traits.as_ref())?).into())
    }

    fn d3dstate_context_prepare_draw(context: *mut Context) {
        borrow_mut(context, "context")?.prepare_draw()
    }

    fn d3dstate_context_prepare_instanced_draw(context: *mut Context, first_instance: u32) {
        borrow_mut(context, "context")?.prepare_instanced_draw(first_instance)
    }

    fn d3dstate_context_record_dynamic_state(
        context: *mut Context,
        traits: *const CShaderTraits,
        key: *mut CPipelineKey,
    ) {
        let out = std::ptr::NonNull::new(key).ok_or_else(|| null("key"))?;
        borrow_mut(context, "context")?.record_dynamic_state(&read_traits(traits)?).map(|key| out.write(key.into()))
    }

    fn d3dstate_context_get_rasterizer_state(context: *const Context, state: *mut *mut RawObject<RasterizerKind>) {
        hand_out(state, || Ok(borrow(context, "context")?.rasterizer_state().map_or(null_mut(), Handle::into_raw)))
    }

    fn d3dstate_context_get_depth_stencil_state(
        context: *const Context,
        state: *mut *mut RawObject<DepthStencilKind>,
        reference: *mut u32,
    ) {
        write_optional(state, null_mut);
        let bound = borrow(context, "context")?.depth_stencil_state();
        write_optional(state, || bound.0.map_or(null_mut(), Handle::into_raw));
        write_optional(reference, || bound.1);
        Ok(())
    }

    fn d3dstate_context_get_blend_state(
        context: *const Context,
        state: *mut *mut RawObject<BlendKind>,
        factor: *mut f32,
        mask: *mut u32,
    ) {
        write_optional(state, null_mut);
        let bound = borrow(context, "context")?.blend_state();
        write_optional(state, || bound.0.map_or(null_mut(), Handle::into_raw));
        write_optional(factor.cast(), || bound.1);
        write_optional(mask, || bound.2);
        Ok(())
    }

    fn d3dstate_context_get_state_counted(context: *const Context, kind: u32, state: *mut *mut c_void, count: *mut u32) {
        write_optional(count, || 0);
        hand_out(state, || {
            let (state, public_count) = bound_state(borrow(context, "context")?, kind)?;
            write_optional(count, || public_count);
            Ok(state)
        })
    }

    fn d3dstate_context_get_viewports(context: *const Context, count: *mut u32, viewports: *mut Viewport) {
        read_back(borrow(context, "context")?.viewports(), count, viewports)
    }

    fn d3dstate_context_get_scissor_rects(context: *const Context, count: *mut u32, rects: *mut Rect) {
        read_back(borrow(context, "context")?.scissor_rects(), count, rects)
    }

    fn d3dstate_context_get_topology(context: *const Context, topology: *mut Topology) {
        write(topology, "topology", borrow(context, "context")?.topology())
    }

    fn d3dstate_context_get_rasterizer_sample_count(context: *const Context, count: *mut u32) {
        write(count, "count", borrow(context, "context")?.rasterizer_sample_count())
    }

    fn d3dstate_context_explain(context: *const Context, callback: Option<ExplainCallback>, user: *mut c_void) {
        let callback = callback.ok_or_else(|| null("callback"))?;
        for line in borrow(context, "context")?.explain()? {
            let [group, name, value] = [line.group, &line.name, &line.value].map(c_string);
            callback(user, group.as_ptr(), name.as_ptr(), value.as_ptr(), line.dynamic.into());
        }
        Ok(())
    }
}
