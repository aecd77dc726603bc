//! The `Create*State` calls.

use super::{
    Binding, BlendKind, BlendState, DepthStencilKind, DepthStencilState, Device, Public, RasterizerKind,
    RasterizerState, SamplerKind, SamplerState,
};
use crate::d3d::{
    Api, BlendDesc, BlendDesc1, BlendForm, D3d10BlendDesc, DepthStencilDesc, RasterizerDesc, RasterizerDesc1,
    RasterizerDesc2, SamplerDesc,
};
use crate::error::Result;

/// A description of a state object, in any of its forms. Only this crate implements it.
pub trait StateDesc: sealed::Create {
    /// The object that it describes.
    type State;
}

pub(crate) mod sealed {
    use super::{Api, Device, Result, StateDesc};

    pub trait Create {
        /// The hit, and nothing else.
        fn find(&self, device: &Device, api: Api) -> Option<<Self as StateDesc>::State>
        where
            Self: StateDesc;

        fn create(&self, device: &Device, api: Api) -> Result<<Self as StateDesc>::State>
        where
            Self: StateDesc;

        fn find_counted(&self, device: &Device, api: Api) -> Option<(<Self as StateDesc>::State, u32)>
        where
            Self: StateDesc;

        fn create_counted(&self, device: &Device, api: Api) -> Result<(<Self as StateDesc>::State, u32)>
        where
            Self: StateDesc;

        fn validate(&self, device: &Device, api: Api) -> Result<()>;
    }
}

macro_rules! descriptions {
    ($($($desc:ty),+ => $state:ident, $kind:ident, |$self:ident, $api:pat_param| $normalize:expr, $key:expr;)*) => {$($(
        impl StateDesc for $desc {
            type State = $state;
        }

        impl sealed::Create for $desc {
            #[inline(always)]
            fn find(&self, device: &Device, api: Api) -> Option<<Self as StateDesc>::State> {
                let ($self, $api) = (self, api);
                Public::<$kind>::find(&device.0, $key).map($state)
            }

            #[inline(never)]
            fn create(&self, device: &Device, api: Api) -> Result<<Self as StateDesc>::State> {
                let ($self, $api) = (self, api);
                Public::<$kind>::create(&device.0, api, $normalize).map($state)
            }

            // A search may hold the wrong object for a moment, which must not show in that one's public count.
            #[inline(always)]
            fn find_counted(&self, device: &Device, api: Api) -> Option<(<Self as StateDesc>::State, u32)> {
                let ($self, $api) = (self, api);
                let (state, count) = Binding::<$kind>::find(&device.0, $key)?.publish();
                Some(($state(state), count))
            }

            #[inline(never)]
            fn create_counted(&self, device: &Device, api: Api) -> Result<(<Self as StateDesc>::State, u32)> {
                let ($self, $api) = (self, api);
                let (state, count) = Binding::<$kind>::create(&device.0, api, $normalize)?.publish();
                Ok(($state(state), count))
            }

            fn validate(&self, device: &Device, api: Api) -> Result<()> {
                let ($self, $api) = (self, api);
                Public::<$kind>::validate(&device.0, $normalize)
            }
        }
    )+)*};
}

descriptions! {
    SamplerDesc => SamplerState, SamplerKind, |desc, api| desc.normalize(api), desc.unchecked_key(api);
    RasterizerDesc, RasterizerDesc1 => RasterizerState, RasterizerKind,
        |desc, _| RasterizerDesc2::from(*desc).normalize(), Some(RasterizerDesc2::from(*desc).key());
    RasterizerDesc2 => RasterizerState, RasterizerKind, |desc, _| desc.normalize(), Some(desc.key());
    DepthStencilDesc => DepthStencilState, DepthStencilKind, |desc, _| desc.normalize(), Some(desc.unchecked_key());
    D3d10BlendDesc, BlendDesc, BlendDesc1 => BlendState, BlendKind, |desc, _| desc.pack(), desc.unchecked_key();
}

macro_rules! direct3d_11_calls {
    ($($(#[$doc:meta])* $name:ident($desc:ty) -> $state:ty;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(&self, desc: &$desc) -> Result<$state> {
            self.create_state(Api::D3d11, desc)
        }
    )*};
}

impl Device {
    /// Any `Create*State` call of Direct3D 10 or 11: the description's type picks the kind and the version.
    ///
    /// An equal description gives the same object, whichever interface or version made it.
    #[inline(always)]
    pub fn create_state<D: StateDesc>(&self, api: Api, desc: &D) -> Result<D::State> {
        desc.find(self, api).map_or_else(|| desc.create(self, api), Ok)
    }

    /// The same, and the object's public count with the new reference. It is 1 if it has risen from 0: a COM wrapper
    /// then takes its reference to its device. For exact counts under threads, make all of a device's states this way.
    #[inline]
    pub fn create_state_counted<D: StateDesc>(&self, api: Api, desc: &D) -> Result<(D::State, u32)> {
        desc.find_counted(self, api).map_or_else(|| desc.create_counted(self, api), Ok)
    }

    /// What a `Create*State` call with a null out pointer does: it validates and creates nothing.
    pub fn validate_state<D: StateDesc>(&self, api: Api, desc: &D) -> Result<()> {
        desc.validate(self, api)
    }

    direct3d_11_calls! {
        /// `ID3D11Device::CreateSamplerState`.
        create_sampler_state(SamplerDesc) -> SamplerState;
        /// `ID3D11Device::CreateRasterizerState`.
        create_rasterizer_state(RasterizerDesc) -> RasterizerState;
        /// `ID3D11Device1::CreateRasterizerState1`.
        create_rasterizer_state1(RasterizerDesc1) -> RasterizerState;
        /// `ID3D11Device3::CreateRasterizerState2`.
        create_rasterizer_state2(RasterizerDesc2) -> RasterizerState;
        /// `ID3D11Device::CreateDepthStencilState`.
        create_depth_stencil_state(DepthStencilDesc) -> DepthStencilState;
        /// `ID3D11Device::CreateBlendState`.
        create_blend_state(BlendDesc) -> BlendState;
        /// `ID3D11Device1::CreateBlendState1`.
        create_blend_state1(BlendDesc1) -> BlendState;
    }
}
