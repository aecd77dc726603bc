//! The `VkSampler`s of sampler states.

use std::ffi::c_void;

use ash::vk;

use super::boundary::{borrow, boxed, entry_points, null, read_optional, release_functions, write, write_optional};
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
    // SAFETY: the caller's promise.
    let Some(CTextureView { format, components, stencil, .. }) = unsafe { read_optional(view, "view") }? else {
        return Ok(None);
    };
    InvalidField::unless(stencil <= 1, "view.stencil", stencil, "0 or 1")?;
    Ok(Some(TextureView { format, components, stencil: stencil != 0 }))
}

/// Writes the sampler that `get` returns, or null if it fails. `wait_for` gets the submission whose completion frees a
/// sampler if all are busy, and otherwise 0.
///
/// # Safety
/// Each pointer is null or writable.
#[inline(always)]
pub(super) unsafe fn give(
    out: *mut vk::Sampler,
    name: &str,
    wait_for: *mut u64,
    get: impl FnOnce() -> Result<vk::Sampler>,
) -> Result<()> {
    let result = if out.is_null() { Err(null(name)) } else { get() };
    let submission = if let Err(Error::SamplersBusy { wait_for }) = result { wait_for } else { None };
    // SAFETY: the caller's promise.
    unsafe {
        write_optional(wait_for, || submission.unwrap_or(0));
        write_optional(out, || result.as_ref().copied().unwrap_or_default());
    }
    result.map(drop)
}

release_functions! {
    d3dstate_pinned_sampler_release(Box<PinnedSampler>);
}

entry_points! {
    fn d3dstate_context_get_vk_sampler(
        context: *const Context, state: *const RawObject<SamplerKind>, view: *const CTextureView, out: *mut vk::Sampler,
        wait_for: *mut u64,
    ) {
        give(out, "out", wait_for, || {
            let (state, view) = (SamplerState::view(state), read_view(view)?);
            borrow(context, "context")?.vk_sampler_for(state.as_deref(), view.as_ref())
        })
    }

    fn d3dstate_device_get_vk_sampler_for_view(
        device: *mut Shared, state: *const RawObject<SamplerKind>, view: *const CTextureView, submission: u64,
        out: *mut vk::Sampler, wait_for: *mut u64,
    ) {
        give(out, "out", wait_for, || {
            let (state, view) = (SamplerState::view(state), read_view(view)?);
            borrow_device(device)?.0.vk_sampler(state.as_deref(), view.as_ref(), submission)
        })
    }

    fn d3dstate_sampler_pin_for_view(
        state: *mut RawObject<SamplerKind>, view: *const CTextureView, out: *mut *mut PinnedSampler,
        sampler: *mut vk::Sampler, wait_for: *mut u64,
    ) {
        write_optional(sampler, vk::Sampler::null);
        write(out, "out", std::ptr::null_mut())?;
        give(sampler, "sampler", wait_for, || {
            let pinned = SamplerState::required(state)?.pin_for(read_view(view)?.as_ref())?;
            let handle = pinned.vk_sampler();
            write(out, "out", boxed(pinned)).map(|()| handle)
        })
    }

    fn d3dstate_sampler_with_create_info_for_view(
        state: *const RawObject<SamplerKind>, view: *const CTextureView, callback: Option<SamplerCallback>,
        user: *mut c_void,
    ) {
        let (callback, view) = (callback.ok_or_else(|| null("callback"))?, read_view(view)?);
        SamplerState::required(state)?.with_create_info_for(view.as_ref(), |info| callback(user, std::ptr::from_ref(info).cast()))
    }
}
