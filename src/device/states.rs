//! The four kinds of state object, and their handles.

use std::any::Any;
use std::fmt;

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
        #[derive(PartialEq, Eq, Hash)]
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
        /// A handle is one reference: cloning adds a reference and dropping releases one. Two handles are equal if they
        /// refer to one object, which happens exactly when their device and their normalised descriptions are equal.
        #[derive(Clone, PartialEq, Eq, Hash)]
        #[repr(transparent)]
        pub struct $handle(pub(crate) Public<$kind>);

        impl $handle {
            /// `GetDesc`: the normalised description, in its newest version. `.into()` converts it to the older
            /// versions.
            pub fn desc(&self) -> $desc {
                $read(self.0.key())
            }

            /// `AddRef`: returns a new handle, and the public count that includes the new handle.
            pub fn add_ref(&self) -> (Self, u32) {
                let (state, count) = self.0.retain();
                (Self(state), count)
            }

            /// `Release`: drops this handle, and returns the remaining public count. Bindings do not show in the public
            /// count.
            pub fn release(self) -> u32 {
                self.0.release()
            }

            /// The data that the host has stored with [`set_host_data`](Self::set_host_data).
            pub fn host_data(&self) -> Option<&(dyn Any + Send + Sync)> {
                self.0.object().host_data.get().map(|data| match data {
                    HostData::Boxed(data) => &**data,
                    HostData::Foreign(data) => data,
                })
            }

            /// Stores the host's data, or returns the data if the object already has some. The data is dropped with the
            /// object, outside every lock and never inside a create. The data must not hold a handle to this object, or
            /// neither is ever dropped.
            pub fn set_host_data(&self, data: Box<dyn Any + Send + Sync>) -> Result<(), Box<dyn Any + Send + Sync>> {
                match self.0.object().host_data.set(HostData::Boxed(data)) {
                    Err(HostData::Boxed(data)) => Err(data),
                    _ => Ok(()),
                }
            }
        }

        impl fmt::Debug for $handle {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($handle)).field(&self.desc()).finish()
            }
        }
    };
}

/// Creates the payload of a kind whose key holds the whole description.
fn nothing<T>(_: T, _: &Shared) -> Result<()> {
    Ok(())
}

state_object! {
    /// `ID3D11SamplerState` and `ID3D10SamplerState`.
    SamplerState, SamplerKind, "sampler" in sampler_states,
    SamplerDesc => Key<6>, check_sampler_support,
    desc: SamplerDesc = SamplerDesc::from_key,
    payload: SamplerClaim = SamplerClaim::for_object, SamplerClaim::release
}

state_object! {
    /// `ID3D11RasterizerState2` and its older forms.
    RasterizerState, RasterizerKind, "rasterizer" in rasterizer_states,
    RasterizerDesc2 => Key<6>, check_rasterizer_support,
    desc: RasterizerDesc2 = RasterizerDesc2::from_key,
    payload: () = nothing
}

state_object! {
    /// `ID3D11DepthStencilState` and `ID3D10DepthStencilState`.
    DepthStencilState, DepthStencilKind, "depth-stencil" in depth_stencil_states,
    DepthStencilDesc => Key<6>, |_, _| Ok(()),
    desc: DepthStencilDesc = DepthStencilDesc::from_key,
    payload: () = nothing
}

state_object! {
    /// `ID3D11BlendState1` and its older forms.
    BlendState, BlendKind, "blend" in blend_states,
    BlendKey => Key<5>, check_blend_support,
    desc: BlendDesc1 = |key| BlendKey::from_key(key).desc(),
    payload: () = nothing
}
