//! `ValidateDevice`.

use super::types::sampler_number;
use super::{
    DMAP_SAMPLER, Failure, SAMPLERS, SamplerStateType as S, State, TextureFilterType as Filter, sampler_index,
};
use crate::d3d::{HResult, InvalidField};

impl State {
    /// `ValidateDevice`, which returns the number of passes: always 1. No draw depends on the answer.
    ///
    /// A `MAGFILTER` or `MINFILTER` of `NONE` gives `D3DERR_UNSUPPORTEDTEXTUREFILTER`, with or without a texture. Any
    /// filter beyond `POINT` gives `E_FAIL` if the texture's format cannot be filtered.
    pub fn validate_device(&self) -> Result<u32, Failure> {
        for index in (0..SAMPLERS).filter(|&index| Some(index) != sampler_index(DMAP_SAMPLER)) {
            let sampler = sampler_number(index);
            let filter = |state| Filter(self.sampler_state(sampler, state));
            let failure = |result, state: S, allowed| {
                let field = InvalidField::new(&format!("{state:?}"), filter(state), allowed);
                Failure::new(result, field.within("Sampler", Some(sampler as usize)))
            };

            let unset = [S::MAGFILTER, S::MINFILTER].into_iter().find(|&state| filter(state) == Filter::NONE);
            if let Some(state) = unset {
                return Err(failure(HResult::D3DERR_UNSUPPORTEDTEXTUREFILTER, state, "any filter but NONE"));
            }

            let blends = |&state: &S| filter(state).0 > Filter::POINT.0;
            let blending = [S::MAGFILTER, S::MINFILTER, S::MIPFILTER].into_iter().find(blends);
            if let Some(state) = blending.filter(|_| !self.sampler_values(index).can_filter()) {
                return Err(failure(HResult::E_FAIL, state, "POINT, as the texture's format cannot be filtered"));
            }
        }
        Ok(1)
    }
}

#[cfg(test)]
mod tests {
    use ash::vk;

    use super::*;
    use crate::d3d::D3d9Format;
    use crate::d3d9::format::FormatTable;
    use crate::d3d9::{Abilities, Dialect, Options, Texture, Vendor, Version};
    use crate::format::FormatSource;

    /// The drivers that the tests run on filter every format.
    struct WithoutFilters;

    impl FormatSource for WithoutFilters {
        fn properties(&self, _: vk::Format) -> vk::FormatProperties {
            vk::FormatProperties::default().optimal_tiling_features(vk::FormatFeatureFlags::SAMPLED_IMAGE)
        }

        fn sample_counts(
            &self,
            _: vk::Format,
            _: vk::ImageType,
            _: vk::ImageUsageFlags,
            _: vk::ImageCreateFlags,
        ) -> vk::SampleCountFlags {
            vk::SampleCountFlags::TYPE_1
        }
    }

    #[test]
    fn a_texture_that_cannot_be_filtered_gives_e_fail_for_each_linear_filter() -> Result<(), crate::d3d9::InvalidCall> {
        let formats = FormatTable::new(&WithoutFilters, vk::SampleCountFlags::TYPE_1);
        let dialect = Dialect { version: Version::D3d9, vendor: Vendor::NONE, depth_bounds: false };
        let mut state = State::new(&Options::default(), dialect, Abilities::default(), formats.into());
        state.set_texture(0, Some(&Texture::new(D3d9Format::A32B32G32R32F)))?;
        for (filters, expected) in [
            ([1, 1, 1], Ok(1)),
            ([2, 0, 0], Err(HResult::D3DERR_UNSUPPORTEDTEXTUREFILTER)),
            ([2, 1, 0], Err(HResult::E_FAIL)),
            ([1, 2, 0], Err(HResult::E_FAIL)),
            ([1, 1, 2], Err(HResult::E_FAIL)),
        ] {
            for (number, filter) in [S::MAGFILTER, S::MINFILTER, S::MIPFILTER].into_iter().zip(filters) {
                state.set_sampler_state(0, number, filter);
            }
            assert_eq!(state.validate_device().map_err(|failure| failure.hresult()), expected, "{filters:?}");
        }
        Ok(())
    }
}
