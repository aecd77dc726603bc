//! Sampler descriptions.

use super::key::{Key, halves, pair, unsigned_zero};
use super::{Api, ComparisonFunc, Filter, InvalidField, Reduction, TextureAddressMode, assert_layout};

/// `D3D11_SAMPLER_DESC` and `D3D10_SAMPLER_DESC`. The default is Direct3D 11's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct SamplerDesc {
    /// How texels are filtered.
    pub filter: Filter,
    /// The address mode for a `u` coordinate outside 0 to 1.
    pub address_u: TextureAddressMode,
    /// The address mode for a `v` coordinate outside 0 to 1.
    pub address_v: TextureAddressMode,
    /// The address mode for a `w` coordinate outside 0 to 1.
    pub address_w: TextureAddressMode,
    /// The bias that is added to the level of detail, from -16 to 15.99.
    pub mip_lod_bias: f32,
    /// The highest degree of anisotropy, from 0 to 16. It is ignored unless the filter is anisotropic.
    pub max_anisotropy: u32,
    /// The comparison of the reference with each texel. It is ignored unless the filter compares.
    pub comparison_func: ComparisonFunc,
    /// The border's red, green, blue and alpha. They are ignored unless an address mode is `BORDER`.
    pub border_color: [f32; 4],
    /// The lowest level of detail. If `min_lod` is above `max_lod`, `min_lod` wins.
    pub min_lod: f32,
    /// The highest level of detail.
    pub max_lod: f32,
}

assert_layout!(SamplerDesc, 52, {
    filter: 0, address_u: 4, address_v: 8, address_w: 12, mip_lod_bias: 16, max_anisotropy: 20, comparison_func: 24,
    border_color: 28, min_lod: 44, max_lod: 48,
});

impl Default for SamplerDesc {
    fn default() -> Self {
        Self {
            filter: Filter::MIN_MAG_MIP_LINEAR,
            address_u: TextureAddressMode::CLAMP,
            address_v: TextureAddressMode::CLAMP,
            address_w: TextureAddressMode::CLAMP,
            mip_lod_bias: 0.0,
            max_anisotropy: 1,
            comparison_func: ComparisonFunc::NEVER,
            border_color: [1.0; 4],
            min_lod: -f32::MAX,
            max_lod: f32::MAX,
        }
    }
}

impl SamplerDesc {
    /// Validates the description by the rules of `api`, and returns the normalised form that `GetDesc` would report.
    pub fn normalize(&self, api: Api) -> Result<Self, InvalidField> {
        let desc = self.without_ignored_fields();
        let Self { filter, mip_lod_bias: bias, max_anisotropy, min_lod, max_lod, .. } = desc;
        InvalidField::unless(filter.is_listed(), "Filter", filter, "one of the 36 D3D11_FILTER values")?;
        InvalidField::unless(self.is_known_to(api), "Filter", filter, "no MINIMUM or MAXIMUM filter in Direct3D 10")?;
        desc.address_u.check("AddressU")?;
        desc.address_v.check("AddressV")?;
        desc.address_w.check("AddressW")?;
        InvalidField::unless((-16.0..=15.99).contains(&bias), "MipLODBias", bias, "-16 to 15.99")?;
        InvalidField::unless(max_anisotropy <= 16, "MaxAnisotropy", max_anisotropy, "0 to 16")?;
        desc.comparison_func.check("ComparisonFunc")?;
        InvalidField::unless(!min_lod.is_nan(), "MinLOD", min_lod, "any number")?;
        InvalidField::unless(!max_lod.is_nan(), "MaxLOD", max_lod, "any number")?;
        Ok(Self {
            mip_lod_bias: unsigned_zero(bias),
            border_color: desc.border_color.map(unsigned_zero),
            min_lod: unsigned_zero(min_lod),
            max_lod: unsigned_zero(max_lod),
            ..desc
        })
    }

    #[inline(always)]
    fn is_known_to(&self, api: Api) -> bool {
        api != Api::D3d10 || !self.filter.is_min_max()
    }

    #[inline(always)]
    fn without_ignored_fields(&self) -> Self {
        let comparing = self.filter.reduction() == Reduction::Comparison;
        Self {
            max_anisotropy: if self.filter.has(Filter::ANISOTROPIC_BIT) { self.max_anisotropy } else { 0 },
            comparison_func: if comparing { self.comparison_func } else { ComparisonFunc::NEVER },
            border_color: if self.addresses(TextureAddressMode::BORDER) { self.border_color } else { [0.0; 4] },
            ..*self
        }
    }

    /// Whether any axis has this mode.
    #[inline(always)]
    pub(crate) fn addresses(&self, mode: TextureAddressMode) -> bool {
        self.address_u == mode || self.address_v == mode || self.address_w == mode
    }

    /// The key of a caller's description, unless that is plainly invalid.
    #[inline(always)]
    pub(crate) fn unchecked_key(&self, api: Api) -> Option<Key<6>> {
        let desc = self.without_ignored_fields();
        let fits = (desc.max_anisotropy | desc.comparison_func.0) <= u16::MAX.into();
        (fits && self.is_known_to(api)).then(|| desc.key())
    }

    /// The identity of a normalised description.
    #[inline(always)]
    pub(crate) fn key(&self) -> Key<6> {
        let [red, green, blue, alpha] = self.border_color.map(f32::to_bits);
        Key([
            pair(self.filter.0, self.address_u.0),
            pair(self.address_v.0, self.address_w.0),
            pair(self.mip_lod_bias.to_bits(), self.max_anisotropy | self.comparison_func.0 << 16),
            pair(self.min_lod.to_bits(), self.max_lod.to_bits()),
            pair(red, green),
            pair(blue, alpha),
        ])
    }

    pub(crate) fn from_key(key: &Key<6>) -> Self {
        let [[filter, u], [v, w], [bias, small], [min_lod, max_lod], [red, green], [blue, alpha]] = key.0.map(halves);
        Self {
            filter: Filter(filter),
            address_u: TextureAddressMode(u),
            address_v: TextureAddressMode(v),
            address_w: TextureAddressMode(w),
            mip_lod_bias: f32::from_bits(bias),
            max_anisotropy: (small as u16).into(),
            comparison_func: ComparisonFunc(small >> 16),
            border_color: [red, green, blue, alpha].map(f32::from_bits),
            min_lod: f32::from_bits(min_lod),
            max_lod: f32::from_bits(max_lod),
        }
    }
}
