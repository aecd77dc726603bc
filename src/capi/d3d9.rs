//! Direct3D 9 and 8's state: its creation, render states, samplers, blocks and draws.

use std::ffi::c_void;

use ash::vk;

use super::boundary::{
    Growable, borrow, borrow_mut, boxed, entry_points, hand_out, hresult, null, read_optional, read_sized,
    release_functions, write, write_sized,
};
use super::device::borrow_device;
use super::samplers::{SamplerCallback, give};
use super::structs::*;
use crate::context::Context;
use crate::d3d::{D3d9Format, HResult, InvalidField, Rect, ResourceType};
use crate::d3d9::{
    Command, DrawCall, Options, PrimitiveType, RenderStateType, SamplerStateType, State, StateBlock, StateBlockType,
    Target, Texture, TextureStageStateType, Vendor, Version, VertexProcessing, Viewport,
};
use crate::device::{Adapters, Shared};
use crate::error::{Error, Result};

pub(super) const VERSIONS: [Version; 3] = [Version::D3d9, Version::D3d9Ex, Version::D3d8];
pub(super) const PROCESSING: [VertexProcessing; 3] =
    [VertexProcessing::Hardware, VertexProcessing::Software, VertexProcessing::Mixed];

/// Runs a Direct3D 9 call, for which a bad or null argument gives `D3DERR_INVALIDCALL` in place of `E_INVALIDARG`.
#[inline(always)]
pub(super) fn call<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    body().map_err(|error| match error {
        Error::InvalidArgument(field) => Error::InvalidCall(field.into()),
        other => other,
    })
}

/// Like `entry_points`, with each body inside `call`.
macro_rules! d3d9_entry_points {
    ($(fn $name:ident $arguments:tt $body:block)*) => {
        entry_points! { $(fn $name $arguments { call(|| $body) })* }
    };
}
pub(super) use d3d9_entry_points;

fn version(stated: u32) -> Result<Version, InvalidField> {
    let unknown = || InvalidField::new("version", stated, "D3DSTATE_D3D9, D3DSTATE_D3D9EX or D3DSTATE_D3D8");
    VERSIONS.get(stated as usize).copied().ok_or_else(unknown)
}

fn vertex_processing(stated: u32) -> Result<VertexProcessing, InvalidField> {
    let unknown = || InvalidField::new("options.vertex_processing", stated, "a D3DSTATE_PROCESSING_ value");
    PROCESSING.get(stated as usize).copied().ok_or_else(unknown)
}

impl From<CD3d9Target> for Target {
    fn from(CD3d9Target { width, height, format, samples, nonmaskable, .. }: CD3d9Target) -> Self {
        Self { width, height, format: D3d9Format(format), samples, nonmaskable: nonmaskable != 0 }
    }
}

release_functions! {
    d3dstate_d3d9_state_release(Box<State>);
    d3dstate_d3d9_state_block_release(Box<StateBlock>);
}

/// Games make this call more often than any other, so a plain state, which cannot fail, skips the panic guard.
#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn d3dstate_d3d9_set_render_state(
    state: *mut State,
    kind: RenderStateType,
    value: u32,
) -> HResult {
    // SAFETY: the header's contract.
    unsafe {
        let stored = state.as_mut().is_some_and(|state| state.set_plain_render_state(kind, value));
        if stored { HResult::S_OK } else { set_any_render_state(state, kind, value) }
    }
}

/// # Safety
/// The pointer is null or valid.
#[inline(never)]
unsafe extern "C" fn set_any_render_state(state: *mut State, kind: RenderStateType, value: u32) -> HResult {
    // SAFETY: the caller's promise.
    let set = || Ok(unsafe { borrow_mut(state, "state") }?.set_render_state(kind, value));
    hresult(|| {
        call(set).map(|command| match command {
            Command::None => HResult::S_OK,
            Command::ResolveDepth => S_RESOLVE_DEPTH,
        })
    })
}

entry_points! {
    fn d3dstate_adapters_set_vendor(adapters: *mut Adapters, vendor: Vendor) {
        borrow_mut(adapters, "adapters").map(|adapters| adapters.set_vendor(vendor))
    }

    fn d3dstate_adapters_set_d3d9_version(adapters: *mut Adapters, stated: u32) {
        let adapters = borrow_mut(adapters, "adapters")?;
        Ok(version(stated).map(|version| adapters.set_d3d9_version(version))?)
    }
}

d3d9_entry_points! {
    fn d3dstate_d3d9_get_caps(adapters: *const Adapters, adapter: u32, caps: *mut CD3d9Caps) {
        write_sized(caps, "caps", borrow(adapters, "adapters")?.d3d9_caps(adapter)?.into())
    }

    fn d3dstate_d3d9_create_state(device: *mut Shared, options: *const CD3d9Options, out: *mut *mut State) {
        hand_out(out, || {
            let device = borrow_device(device)?;
            let stated = read_optional(options, "options")?.unwrap_or_else(Growable::zeroed);
            let back_buffer = read_optional(stated.back_buffer, "back_buffer")?.map(Target::from).unwrap_or_default();
            let options = Options {
                back_buffer,
                auto_depth_stencil: stated.auto_depth_stencil != 0,
                vertex_processing: vertex_processing(stated.vertex_processing)?,
                alpha_palettes: stated.alpha_palettes != 0,
            };
            Ok(boxed(device.create_d3d9_state(&options)))
        })
    }

    fn d3dstate_d3d9_get_render_state(state: *const State, kind: RenderStateType, value: *mut u32) {
        write(value, "value", borrow(state, "state")?.render_state(kind)?)
    }

    fn d3dstate_d3d9_set_sampler_state(state: *mut State, sampler: u32, kind: SamplerStateType, value: u32) {
        borrow_mut(state, "state").map(|state| state.set_sampler_state(sampler, kind, value))
    }

    fn d3dstate_d3d9_get_sampler_state(state: *const State, sampler: u32, kind: SamplerStateType, value: *mut u32) {
        write(value, "value", borrow(state, "state")?.sampler_state(sampler, kind))
    }

    fn d3dstate_d3d9_set_texture_stage_state(state: *mut State, stage: u32, kind: TextureStageStateType, value: u32) {
        borrow_mut(state, "state").map(|state| state.set_texture_stage_state(stage, kind, value))
    }

    fn d3dstate_d3d9_get_texture_stage_state(
        state: *const State, stage: u32, kind: TextureStageStateType, value: *mut u32,
    ) {
        write(value, "value", borrow(state, "state")?.texture_stage_state(stage, kind))
    }

    fn d3dstate_d3d9_get_device_caps(state: *const State, caps: *mut CD3d9Caps) {
        write_sized(caps, "caps", borrow(state, "state")?.caps().into())
    }

    fn d3dstate_d3d9_validate_device(state: *const State, passes: *mut u32) {
        write(passes, "passes", borrow(state, "state")?.validate_device()?)
    }

    fn d3dstate_d3d9_set_texture(state: *mut State, sampler: u32, format: D3d9Format, kind: ResourceType, lod: u32) {
        let texture = (format != D3d9Format::UNKNOWN).then_some(Texture { format, kind, lod });
        Ok(borrow_mut(state, "state")?.set_texture(sampler, texture.as_ref())?)
    }

    fn d3dstate_d3d9_set_viewport(state: *mut State, viewport: *const Viewport) {
        Ok(borrow_mut(state, "state")?.set_viewport(borrow(viewport, "viewport")?)?)
    }

    fn d3dstate_d3d9_get_viewport(state: *const State, viewport: *mut Viewport) {
        write(viewport, "viewport", borrow(state, "state")?.viewport())
    }

    fn d3dstate_d3d9_set_scissor_rect(state: *mut State, rect: *const Rect) {
        let rect = borrow(rect, "rect")?;
        borrow_mut(state, "state").map(|state| state.set_scissor_rect(rect))
    }

    fn d3dstate_d3d9_get_scissor_rect(state: *const State, rect: *mut Rect) {
        write(rect, "rect", borrow(state, "state")?.scissor_rect())
    }

    fn d3dstate_d3d9_set_render_target(state: *mut State, target: *const CD3d9Target) {
        borrow_mut(state, "state")?.set_render_target(&read_sized(target, "target")?.into());
        Ok(())
    }

    fn d3dstate_d3d9_reset(state: *mut State, back_buffer: *const CD3d9Target, auto_depth_stencil: u32) {
        borrow_mut(state, "state")?.reset(&read_sized(back_buffer, "back_buffer")?.into(), auto_depth_stencil != 0);
        Ok(())
    }

    fn d3dstate_d3d9_create_state_block(state: *const State, kind: StateBlockType, out: *mut *mut StateBlock) {
        hand_out(out, || Ok(boxed(borrow(state, "state")?.create_state_block(kind)?)))
    }

    fn d3dstate_d3d9_begin_state_block(state: *mut State) {
        Ok(borrow_mut(state, "state")?.begin_state_block()?)
    }

    fn d3dstate_d3d9_end_state_block(state: *mut State, out: *mut *mut StateBlock) {
        // Unlike the calls that create objects, `EndStateBlock` leaves its out parameter alone when it fails.
        let out = std::ptr::NonNull::new(out).ok_or_else(|| null("out"))?;
        out.write(boxed(borrow_mut(state, "state")?.end_state_block()?));
        Ok(())
    }

    fn d3dstate_d3d9_is_recording(state: *const State) {
        Ok(borrow(state, "state")?.is_recording())
    }

    fn d3dstate_d3d9_capture_state_block(state: *const State, block: *mut StateBlock) {
        Ok(borrow(state, "state")?.capture(borrow_mut(block, "block")?)?)
    }

    fn d3dstate_d3d9_apply_state_block(state: *mut State, block: *const StateBlock) {
        Ok(borrow_mut(state, "state")?.apply(borrow(block, "block")?)?)
    }

    fn d3dstate_d3d9_get_shader_state(state: *const State, out: *mut CD3d9ShaderState) {
        write_sized(out, "out", borrow(state, "state")?.shader_state().into())
    }

    fn d3dstate_d3d9_shader_state_changed(state: *mut State) {
        Ok(borrow_mut(state, "state")?.shader_state_changed())
    }

    fn d3dstate_context_set_d3d9_state(context: *mut Context, state: *const State, primitive: PrimitiveType, flags: u32) {
        let context = borrow_mut(context, "context")?;
        let Some(state) = state.as_ref() else {
            context.unset_d3d9_state();
            return Ok(());
        };
        InvalidField::unless(flags & !DRAW_PRETRANSFORMED == 0, "flags", flags, "D3DSTATE_DRAW_ bits")?;
        context.set_d3d9_state(state, DrawCall { primitive, pretransformed: flags != 0 })
    }

    fn d3dstate_context_get_d3d9_vk_sampler(
        context: *mut Context, state: *const State, sampler: u32, out: *mut vk::Sampler, wait_for: *mut u64,
    ) {
        give(out, "out", wait_for, || borrow_mut(context, "context")?.d3d9_vk_sampler(borrow(state, "state")?, sampler))
    }

    fn d3dstate_device_with_d3d9_sampler_create_info(
        device: *const Shared, state: *const State, sampler: u32, callback: Option<SamplerCallback>, user: *mut c_void,
    ) {
        let callback = callback.ok_or_else(|| null("callback"))?;
        let state = borrow(state, "state")?;
        borrow_device(device)?.with_d3d9_sampler_create_info(state, sampler, |info| callback(user, std::ptr::from_ref(info).cast()))
    }
}
