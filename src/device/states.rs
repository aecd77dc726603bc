//! The four kinds of state object, and their handles.

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::object::{HostData, Objects};
use super::sampler::SamplerClaim;
use super::{Kind, Public, Shared};
use crate::caps::Capabilities;
use crate::d3d::{BlendDesc1, BlendKey, DepthStencilDesc, InvalidField, Key, RasterizerDesc2, SamplerDesc};
use crate::error::Result;
use crate::translate::{check_blend_support, check_rasterizer_support, check_sampler_support};

macro_rules! state_object {
    (
        $(#[$doc:meta])* $handle:ident, $kind:ident, $name:literal in $table:ident,
        $normal:ty => $key:ty, $check:expr,
        desc: $desc:ty = $read:expr,
        payload: $payload:ty = $create:expr $(, $destroy:expr)?
    ) => {
        pub(crate) enum $kind {}

        impl Kind for $kind {
            const NAME: &str = $name;
            type Normal = $normal;
            type Key = $key;
            type Payload = $payload;

            #[inline(always)]
            fn key(desc: &$normal) -> $key {
                desc.key()
            }

            #[inline(always)]
            fn objects(shared: &Shared) -> &Objects<Self> {
                &shared.$table
            }

            fn check_support(desc: &$normal, caps: &Capabilities) -> Result<(), InvalidField> {
                $check(desc, caps)
            }

            fn create(desc: $normal, shared: &Shared) -> Result<$payload> {
                $create(desc, shared)
            }

            $(fn destroy(payload: &$payload, shared: &Shared) {
                $destroy(payload, shared)
            })?
        }

        $(#[$doc])*
        ///
        /// A handle is one reference: cloning adds one and dropping releases it. Handles are equal if they are the
        /// same object, which they are if their normalised descriptions are equal.
        #[derive(Clone)]
        #[repr(transparent)]
        pub struct $handle(pub(crate) Public<$kind>);

        impl $handle {
            /// The normalised description, in its newest form. `.into()` gives the older ones.
            pub fn desc(&self) -> $desc {
                $read(&self.0)
            }

            /// `AddRef`: a clone, and the public count with it.
            pub fn add_ref(&self) -> (Self, u32) {
                let (state, count) = self.0.retain();
                (Self(state), count)
            }

            /// `Release`: a drop that gives the public count without this handle. Bindings are no part of that.
            pub fn release(self) -> u32 {
                self.0.release()
            }

            /// What the host has stored in this object.
            pub fn host_data(&self) -> Option<&(dyn Any + Send + Sync)> {
                self.0.object().host_data.get().map(|data| match data {
                    HostData::Boxed(data) => &**data,
                    HostData::Foreign(data) => data,
                })
            }

            /// Stores the host's data, or gives it back if the object already has some. It is dropped with the
            /// object, outside every lock and never inside a create. A handle to this same object in it would keep
            /// both alive for ever.
            pub fn set_host_data(&self, data: Box<dyn Any + Send + Sync>) -> Result<(), Box<dyn Any + Send + Sync>> {
                match self.0.object().host_data.set(HostData::Boxed(data)) {
                    Err(HostData::Boxed(data)) => Err(data),
                    _ => Ok(()),
                }
            }
        }

        impl PartialEq for $handle {
            fn eq(&self, other: &Self) -> bool {
                self.0.as_raw() == other.0.as_raw()
            }
        }

        impl Eq for $handle {}

        impl Hash for $handle {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.0.as_raw().hash(state);
            }
        }

        impl fmt::Debug for $handle {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($handle)).field(&self.desc()).finish()
            }
        }
    };
}

/// The key holds all of the description.
fn nothing<T>(_: T, _: &Shared) -> Result<()> {
    Ok(())
}

state_object! {
    /// `ID3D11SamplerState` and `ID3D10SamplerState`.
    SamplerState, SamplerKind, "sampler" in sampler_states,
    SamplerDesc => Key<6>, check_sampler_support,
    desc: SamplerDesc = |state: &Public<SamplerKind>| SamplerDesc::from_key(state.key()),
    payload: SamplerClaim = SamplerClaim::for_object, SamplerClaim::release
}

state_object! {
    /// `ID3D11RasterizerState2` and its older forms.
    RasterizerState, RasterizerKind, "rasterizer" in rasterizer_states,
    RasterizerDesc2 => Key<6>, check_rasterizer_support,
    desc: RasterizerDesc2 = |state: &Public<RasterizerKind>| RasterizerDesc2::from_key(state.key()),
    payload: () = nothing
}

state_object! {
    /// `ID3D11DepthStencilState` and `ID3D10DepthStencilState`.
    DepthStencilState, DepthStencilKind, "depth-stencil" in depth_stencil_states,
    DepthStencilDesc => Key<6>, |_, _| Ok(()),
    desc: DepthStencilDesc = |state: &Public<DepthStencilKind>| DepthStencilDesc::from_key(state.key()),
    payload: () = nothing
}

state_object! {
    /// `ID3D11BlendState1` and its older forms.
    BlendState, BlendKind, "blend" in blend_states,
    BlendKey => Key<5>, check_blend_support,
    desc: BlendDesc1 = |state: &Public<BlendKind>| BlendKey::from_key(state.key()).desc(),
    payload: () = nothing
}
