//! The `VkSampler`s of sampler states.

use std::ffi::c_void;

use ash::vk;

use super::boundary::{
    borrow, boxed, entry_points, hand_out, null, read_sized, release_functions, write, write_optional,
};
use super::device::borrow_device;
use super::objects::Handle;
use super::structs::CTextureView;
use crate::context::Context;
use crate::d3d::InvalidField;
use crate::device::{PinnedSampler, RawObject, SamplerKind, SamplerState, Shared};
use crate::error::{Error, Result};
use crate::translate::TextureView;

pub(super) type SamplerCallback = unsafe extern "C" fn(*mut c_void, *const vk::SamplerCreateInfo<'static>);

/// # Safety
/// The pointer is null or valid.
#[inline(always)]
unsafe fn read_view(view: *const CTextureView) -> Result<Option<TextureView>> {
    if view.is_null() {
        return Ok(None);
    }
    // SAFETY: the caller's promise.
    let CTextureView { format, components, stencil, .. } = unsafe { read_sized(view, "view") }?;
    InvalidField::unless(stencil <= 1, "view.stencil", stencil, "0 or 1")?;
    Ok(Some(TextureView { format, components, stencil: stencil != 0 }))
}

/// Stores a sampler or null, and the submission that frees one or else 0.
///
/// # Safety
/// Each pointer is null or writable.
#[inline(always)]
pub(super) unsafe fn give<T>(
    (out, name): (*mut vk::Sampler, &str),
    wait_for: *mut u64,
    get: impl FnOnce() -> Result<(vk::Sampler, T)>,
) -> Result<T> {
    let result = if out.is_null() { Err(null(name)) } else { get() };
    let submission = if let Err(Error::SamplersBusy { wait_for }) = result { wait_for } else { None };
    // SAFETY: the caller's promise.
    unsafe {
        write_optional(wait_for, || submission.unwrap_or(0));
        write(out, name, result.as_ref().map_or(vk::Sampler::null(), |given| given.0))?;
    }
    Ok(result?.1)
}

release_functions! {
    d3dstate_pinned_sampler_release(Box<PinnedSampler>);
}

entry_points! {
    fn d3dstate_context_get_vk_sampler(
        context: *const Context, state: *const RawObject<SamplerKind>, view: *const CTextureView, out: *mut vk::Sampler,
        wait_for: *mut u64,
    ) {
        give((out, "out"), wait_for, || {
            let (state, view) = (SamplerState::view(state), read_view(view)?);
            Ok((borrow(context, "context")?.vk_sampler_for(state.as_deref(), view.as_ref())?, ()))
        })
    }

    fn d3dstate_device_get_vk_sampler_for_view(
        device: *mut Shared, state: *const RawObject<SamplerKind>, view: *const CTextureView, submission: u64,
        out: *mut vk::Sampler, wait_for: *mut u64,
    ) {
        give((out, "out"), wait_for, || {
            let (state, view) = (SamplerState::view(state), read_view(view)?);
            Ok((borrow_device(device)?.0.vk_sampler(state.as_deref(), view.as_ref(), submission)?, ()))
        })
    }

    fn d3dstate_sampler_pin_for_view(
        state: *mut RawObject<SamplerKind>, view: *const CTextureView, out: *mut *mut PinnedSampler,
        sampler: *mut vk::Sampler, wait_for: *mut u64,
    ) {
        write_optional(sampler, vk::Sampler::null);
        hand_out(out, || give((sampler, "sampler"), wait_for, || {
            let pinned = SamplerState::required(state)?.pin_for(read_view(view)?.as_ref())?;
            Ok((pinned.vk_sampler(), boxed(pinned)))
        }))
    }

    fn d3dstate_sampler_with_create_info_for_view(
        state: *const RawObject<SamplerKind>, view: *const CTextureView, callback: Option<SamplerCallback>,
        user: *mut c_void,
    ) {
        let (callback, view) = (callback.ok_or_else(|| null("callback"))?, read_view(view)?);
        SamplerState::required(state)?.with_create_info_for(view.as_ref(), |info| callback(user, std::ptr::from_ref(info).cast()))
    }
}
