//! The `Create*State` calls.

use super::{
    BlendKind, BlendState, DepthStencilKind, DepthStencilState, Device, Public, RasterizerKind, RasterizerState,
    SamplerKind, SamplerState,
};
use crate::d3d::{
    Api, BlendDesc, BlendDesc1, BlendForm, D3d10BlendDesc, DepthStencilDesc, RasterizerDesc, RasterizerDesc1,
    RasterizerDesc2, SamplerDesc,
};
use crate::error::Result;

/// A description of a state object, in any version of Direct3D 10 or 11. The trait is sealed.
pub trait StateDesc: sealed::Create {
    /// The kind of state object that the description creates.
    type State;
}

pub(crate) mod sealed {
    use super::{Api, Device, Result, StateDesc};

    pub trait Create {
        /// The fast path: returns the live object with this description and its new public count, without a lock.
        fn find(&self, device: &Device, api: Api) -> Option<(<Self as StateDesc>::State, u32)>
        where
            Self: StateDesc;

        /// The slow path: validates and normalises the description, and then finds or creates the object.
        fn create(&self, device: &Device, api: Api) -> Result<(<Self as StateDesc>::State, u32)>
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
            fn find(&self, device: &Device, api: Api) -> Option<(<Self as StateDesc>::State, u32)> {
                let ($self, $api) = (self, api);
                Public::<$kind>::find(&device.0, $key).map(|(state, count)| ($state(state), count))
            }

            #[inline(never)]
            fn create(&self, device: &Device, api: Api) -> Result<(<Self as StateDesc>::State, u32)> {
                let ($self, $api) = (self, api);
                Public::<$kind>::create(&device.0, api, $normalize).map(|(state, count)| ($state(state), count))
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
    /// Equal descriptions give one object, whichever interface or version of the description created the object.
    #[inline(always)]
    pub fn create_state<D: StateDesc>(&self, api: Api, desc: &D) -> Result<D::State> {
        self.create_state_counted(api, desc).map(|(state, _)| state)
    }

    /// Like [`create_state`](Self::create_state), but also returns the object's public count, which includes the new
    /// reference. A count of 1 has risen from 0, which is when a COM wrapper takes its reference to its device.
    #[inline(always)]
    pub fn create_state_counted<D: StateDesc>(&self, api: Api, desc: &D) -> Result<(D::State, u32)> {
        desc.find(self, api).map_or_else(|| desc.create(self, api), Ok)
    }

    /// Validates a description without creating an object, as a `Create*State` call with a null out pointer does.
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
