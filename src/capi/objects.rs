//! State objects: creation, descriptions, references and the host's data.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::ptr::{NonNull, null_mut};

use super::boundary::{borrow, entry_points, guard, hresult, null, set_last_error, write, write_optional};
use super::device::borrow_device;
use crate::cache::RELEASED_TOO_OFTEN;
use crate::d3d::{
    Api, BlendDesc, BlendDesc1, D3d10BlendDesc, DepthStencilDesc, HResult, InvalidField, RasterizerDesc,
    RasterizerDesc1, RasterizerDesc2, SamplerDesc,
};
use crate::device::{
    Binding, BlendKind, BlendState, DepthStencilKind, DepthStencilState, ForeignData, HostData, Kind, Public,
    RasterizerKind, RasterizerState, RawObject, SamplerKind, SamplerState, Shared, StateDesc,
};
use crate::error::{Error, Result};

pub(super) type Destructor = unsafe extern "C" fn(*mut c_void);

/// A state object's Rust handle, which C sees as a pointer to the object.
pub(super) trait Handle: Sized {
    type Kind: Kind;

    fn wrap(object: Public<Self::Kind>) -> Self;
    fn reference(&self) -> &Public<Self::Kind>;

    /// Hands the reference to C.
    #[inline(always)]
    fn into_raw(self) -> *mut RawObject<Self::Kind> {
        ManuallyDrop::new(self).reference().as_raw().as_ptr()
    }

    /// Borrows an object without changing its reference count. Null gives `None`.
    ///
    /// # Safety
    /// The pointer is null or an object that stays alive while the result is used.
    #[inline(always)]
    unsafe fn view(raw: *const RawObject<Self::Kind>) -> Option<ManuallyDrop<Self>> {
        // SAFETY: the caller's promise; the reference is not dropped.
        NonNull::new(raw.cast_mut()).map(|raw| ManuallyDrop::new(Self::wrap(unsafe { Public::from_raw(raw) })))
    }

    /// # Safety
    /// As for `view`.
    #[inline(always)]
    unsafe fn required(raw: *const RawObject<Self::Kind>) -> Result<ManuallyDrop<Self>> {
        // SAFETY: the caller's promise.
        unsafe { Self::view(raw) }.ok_or_else(|| null("state"))
    }
}

/// Serves every create call. Finding a live object can neither fail nor panic, so that path skips the panic guard.
///
/// # Safety
/// Each pointer is null or valid, and `desc` is a `D`.
#[inline(always)]
unsafe fn find_or_create<D: StateDesc<State: Handle> + Copy>(
    device: *mut Shared,
    api: Api,
    desc: *const c_void,
    out: *mut *mut c_void,
    count: *mut u32,
) -> HResult {
    let desc = desc.cast::<D>();
    // SAFETY: the caller's promise.
    unsafe {
        if !device.is_null()
            && !desc.is_null()
            && desc.is_aligned()
            && !out.is_null()
            && let Ok(device) = borrow_device(device)
            && let Some((state, public_count)) = (*desc).find(&device, api)
        {
            out.write_unaligned(state.into_raw().cast());
            write_optional(count, || public_count);
            return HResult::S_OK;
        }
        create::<D>(device, api, desc, out, count)
    }
}

/// # Safety
/// As for `find_or_create`.
#[inline(never)]
unsafe fn create<D: StateDesc<State: Handle> + Copy>(
    device: *mut Shared,
    api: Api,
    desc: *const D,
    out: *mut *mut c_void,
    count: *mut u32,
) -> HResult {
    // SAFETY: the caller's promise. A description in a packed struct is copied first.
    hresult(|| unsafe {
        write_optional(out, null_mut);
        write_optional(count, || 0);
        let device = borrow_device(device)?;
        let copy = (!desc.is_aligned()).then(|| desc.read_unaligned());
        let desc = copy.as_ref().map_or_else(|| borrow(desc, "desc"), Ok)?;
        if out.is_null() {
            return device.validate_state(api, desc).map(|()| HResult::S_FALSE);
        }
        let (state, public_count) = desc.create(&device, api)?;
        out.write_unaligned(state.into_raw().cast());
        write_optional(count, || public_count);
        Ok(HResult::S_OK)
    })
}

type CreateCounted = unsafe fn(*mut Shared, Api, *const c_void, *mut *mut c_void, *mut u32) -> HResult;

/// The create call for each `D3DSTATE_DESC_` constant, indexed by the constant's value.
pub(super) const DESCRIPTIONS: [(&str, Api, CreateCounted); 12] = [
    ("D3D10_SAMPLER", Api::D3d10, find_or_create::<SamplerDesc>),
    ("D3D10_RASTERIZER", Api::D3d10, find_or_create::<RasterizerDesc>),
    ("D3D10_DEPTH_STENCIL", Api::D3d10, find_or_create::<DepthStencilDesc>),
    ("D3D10_BLEND", Api::D3d10, find_or_create::<D3d10BlendDesc>),
    ("D3D10_BLEND1", Api::D3d10, find_or_create::<BlendDesc>),
    ("D3D11_SAMPLER", Api::D3d11, find_or_create::<SamplerDesc>),
    ("D3D11_RASTERIZER", Api::D3d11, find_or_create::<RasterizerDesc>),
    ("D3D11_RASTERIZER1", Api::D3d11, find_or_create::<RasterizerDesc1>),
    ("D3D11_RASTERIZER2", Api::D3d11, find_or_create::<RasterizerDesc2>),
    ("D3D11_DEPTH_STENCIL", Api::D3d11, find_or_create::<DepthStencilDesc>),
    ("D3D11_BLEND", Api::D3d11, find_or_create::<BlendDesc>),
    ("D3D11_BLEND1", Api::D3d11, find_or_create::<BlendDesc1>),
];

#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn d3dstate_create_state_counted(
    device: *mut Shared,
    form: u32,
    desc: *const c_void,
    out: *mut *mut c_void,
    count: *mut u32,
) -> HResult {
    // SAFETY: the header's contract.
    unsafe {
        if let Some((_, api, create)) = DESCRIPTIONS.get(form as usize) {
            return create(device, *api, desc, out, count);
        }
        write_optional(out, null_mut);
        write_optional(count, || 0);
    }
    hresult::<()>(|| Err(InvalidField::new("form", form, "a D3DSTATE_DESC_ value").into()))
}

fn released_too_often(call: &'static str) -> Error {
    Error::out_of_order(call, "the object has no such reference left, so nothing was released")
}

/// Returns a release's count unchanged. A release has no `HRESULT`, so an extra release only sets the last error.
#[inline(always)]
fn note_excess(count: u32, call: &'static str) -> u32 {
    if count == RELEASED_TOO_OFTEN {
        set_last_error(released_too_often(call));
    }
    count
}

fn set_host_data<K: Kind>(object: &Public<K>, data: *mut c_void, destructor: Option<Destructor>) -> HResult {
    let mut result = HResult::S_FALSE;
    object.object().host_data.get_or_init(|| {
        result = HResult::S_OK;
        HostData::Foreign(ForeignData { data, destructor })
    });
    result
}

macro_rules! kind {
    (
        $state:ident, $kind:ident: $add_ref:ident, $release:ident, $bind:ident, $unbind:ident, $set:ident, $get:ident;
        $($api:ident $desc:ident: $create:ident, $get_desc:ident;)*
    ) => {
        impl Handle for $state {
            type Kind = $kind;

            #[inline(always)]
            fn wrap(object: Public<$kind>) -> Self {
                Self(object)
            }

            #[inline(always)]
            fn reference(&self) -> &Public<$kind> {
                &self.0
            }
        }

        #[unsafe(no_mangle)]
        pub(super) unsafe extern "C" fn $add_ref(state: *mut RawObject<$kind>) -> u32 {
            // SAFETY: the header's contract. The new reference is C's.
            guard(|_| 0, || Ok(ManuallyDrop::new(unsafe { $state::required(state) }?.0.retain::<true>()).1))
        }

        #[unsafe(no_mangle)]
        pub(super) unsafe extern "C" fn $release(state: *mut RawObject<$kind>) -> u32 {
            // SAFETY: the header's contract. C gives up a public reference.
            guard(|_| 0, || Ok(note_excess(ManuallyDrop::into_inner(unsafe { $state::required(state) }?).0.release(), stringify!($release))))
        }

        #[unsafe(no_mangle)]
        pub(super) unsafe extern "C" fn $get(state: *const RawObject<$kind>) -> *mut c_void {
            guard(|_| null_mut(), || {
                // SAFETY: the header's contract.
                let state = unsafe { $state::required(state) }?;
                Ok(match state.0.object().host_data.get() {
                    Some(HostData::Foreign(host)) => host.data,
                    _ => null_mut(),
                })
            })
        }

        $(
            #[unsafe(no_mangle)]
            pub(super) unsafe extern "C" fn $create(device: *mut Shared, desc: *const $desc, out: *mut *mut RawObject<$kind>) -> HResult {
                // SAFETY: the header's contract.
                unsafe { find_or_create::<$desc>(device, Api::$api, desc.cast(), out.cast(), null_mut()) }
            }
        )*

        entry_points! {
            fn $bind(state: *mut RawObject<$kind>) {
                $state::required(state).map(|state| std::mem::forget(state.0.retain::<false>()))
            }

            fn $unbind(state: *mut RawObject<$kind>) {
                let count = Binding::<$kind>::from_raw($state::required(state)?.0.as_raw()).release();
                if count == RELEASED_TOO_OFTEN { Err(released_too_often(stringify!($unbind))) } else { Ok(()) }
            }

            fn $set(state: *mut RawObject<$kind>, data: *mut c_void, destructor: Option<Destructor>) {
                $state::required(state).map(|state| set_host_data(&state.0, data, destructor))
            }

            $(
                fn $get_desc(state: *const RawObject<$kind>, desc: *mut $desc) {
                    write(desc, "desc", $state::required(state)?.desc().into())
                }
            )*
        }
    };
}

kind! {
    SamplerState, SamplerKind: d3dstate_sampler_add_ref, d3dstate_sampler_release,
        d3dstate_sampler_add_binding, d3dstate_sampler_release_binding,
        d3dstate_sampler_set_host_data, d3dstate_sampler_get_host_data;
    D3d10 SamplerDesc: d3dstate_d3d10_create_sampler_state, d3dstate_d3d10_get_sampler_desc;
    D3d11 SamplerDesc: d3dstate_d3d11_create_sampler_state, d3dstate_d3d11_get_sampler_desc;
}

kind! {
    RasterizerState, RasterizerKind: d3dstate_rasterizer_add_ref, d3dstate_rasterizer_release,
        d3dstate_rasterizer_add_binding, d3dstate_rasterizer_release_binding,
        d3dstate_rasterizer_set_host_data, d3dstate_rasterizer_get_host_data;
    D3d10 RasterizerDesc: d3dstate_d3d10_create_rasterizer_state, d3dstate_d3d10_get_rasterizer_desc;
    D3d11 RasterizerDesc: d3dstate_d3d11_create_rasterizer_state, d3dstate_d3d11_get_rasterizer_desc;
    D3d11 RasterizerDesc1: d3dstate_d3d11_create_rasterizer_state1, d3dstate_d3d11_get_rasterizer_desc1;
    D3d11 RasterizerDesc2: d3dstate_d3d11_create_rasterizer_state2, d3dstate_d3d11_get_rasterizer_desc2;
}

kind! {
    DepthStencilState, DepthStencilKind: d3dstate_depth_stencil_add_ref, d3dstate_depth_stencil_release,
        d3dstate_depth_stencil_add_binding, d3dstate_depth_stencil_release_binding,
        d3dstate_depth_stencil_set_host_data, d3dstate_depth_stencil_get_host_data;
    D3d10 DepthStencilDesc: d3dstate_d3d10_create_depth_stencil_state, d3dstate_d3d10_get_depth_stencil_desc;
    D3d11 DepthStencilDesc: d3dstate_d3d11_create_depth_stencil_state, d3dstate_d3d11_get_depth_stencil_desc;
}

kind! {
    BlendState, BlendKind: d3dstate_blend_add_ref, d3dstate_blend_release,
        d3dstate_blend_add_binding, d3dstate_blend_release_binding,
        d3dstate_blend_set_host_data, d3dstate_blend_get_host_data;
    D3d10 D3d10BlendDesc: d3dstate_d3d10_create_blend_state, d3dstate_d3d10_get_blend_desc;
    D3d10 BlendDesc: d3dstate_d3d10_create_blend_state1, d3dstate_d3d10_get_blend_desc1;
    D3d11 BlendDesc: d3dstate_d3d11_create_blend_state, d3dstate_d3d11_get_blend_desc;
    D3d11 BlendDesc1: d3dstate_d3d11_create_blend_state1, d3dstate_d3d11_get_blend_desc1;
}
