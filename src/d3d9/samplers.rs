//! A sampler's states and its texture, as a neutral sampler.

use ash::vk::{self, ComponentSwizzle};

use super::cleaning::{self, FETCH4_LATCH, SAMPLER_RULES, SAMPLER_WORDS};
use super::format::FormatTable;
use super::{SamplerStateType as S, State, Texture, TextureFilterType as Filter};
use crate::d3d::neutral::Sampler;
use crate::d3d::{ComparisonFunc, D3d9Format as F, InvalidField, Reduction, ResourceType, TextureAddressMode};

/// A texture, with what its format means on this adapter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BoundTexture {
    pub stated: Texture,
    vk_format: vk::Format,
    /// `UNDEFINED` if it cannot be read as sRGB.
    srgb_format: vk::Format,
    swizzle: [ComponentSwizzle; 4],
    shadow: bool,
    filters: bool,
}

impl BoundTexture {
    pub(super) fn new(texture: &Texture, formats: &FormatTable) -> Result<Self, InvalidField> {
        let (format, kind) = (texture.format, texture.kind);
        let is_texture =
            matches!(kind, ResourceType::TEXTURE | ResourceType::VOLUMETEXTURE | ResourceType::CUBETEXTURE);
        InvalidField::unless(is_texture, "texture.kind", kind, "TEXTURE, VOLUMETEXTURE or CUBETEXTURE")?;
        let unknown = || InvalidField::new("texture.format", format, "a format that the adapter offers");
        let backing = formats.backing(format).ok_or_else(unknown)?;
        Ok(Self {
            stated: *texture,
            vk_format: backing.vk_format,
            srgb_format: backing.srgb_format.filter(|_| backing.reads_srgb()).unwrap_or_default(),
            swizzle: backing.swizzle,
            shadow: backing.is_shadow(),
            filters: backing.filters(),
        })
    }
}

/// All that one sampler's `VkSampler` depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct SamplerValues {
    words: [u64; SAMPLER_WORDS],
    texture: Option<BoundTexture>,
}

impl State {
    /// `index` is a sampler's place among the 21.
    #[inline]
    pub(crate) fn sampler_values(&self, index: usize) -> SamplerValues {
        SamplerValues { words: self.values.sampler_words[index], texture: self.textures[index] }
    }
}

impl SamplerValues {
    fn value(&self, state: S) -> u32 {
        SAMPLER_RULES[state.0 as usize].read(&self.words)
    }

    pub(super) fn is_shadow(&self) -> bool {
        self.texture.is_some_and(|texture| texture.shadow)
    }

    /// Without a texture, nothing speaks against a filter.
    pub(super) fn can_filter(&self) -> bool {
        self.texture.is_none_or(|texture| texture.filters)
    }

    pub(super) fn reads_srgb(&self) -> bool {
        self.value(S::SRGBTEXTURE) != 0
            && self.texture.is_some_and(|texture| texture.srgb_format != vk::Format::UNDEFINED)
    }

    /// It applies to 2D textures with one channel.
    pub(super) fn fetches_4(&self) -> bool {
        let applies = |Texture { format, kind, .. }| {
            kind == ResourceType::TEXTURE
                && matches!(format, F::INTZ | F::DF16 | F::DF24 | F::R16F | F::R32F | F::A8 | F::L8 | F::L16 | F::ATI1)
        };
        self.value(FETCH4_LATCH) != 0 && self.texture.is_some_and(|texture| applies(texture.stated))
    }

    /// The format and the swizzle of the view that is read, if there is a texture.
    pub(crate) fn view(&self) -> Option<(vk::Format, [ComponentSwizzle; 4])> {
        self.texture
            .map(|texture| (if self.reads_srgb() { texture.srgb_format } else { texture.vk_format }, texture.swizzle))
    }

    pub(crate) fn lower(&self) -> Sampler {
        // Above 0, so that minification is still told from magnification, and below the next level.
        const TOP_LEVEL_ONLY: f32 = 0.25;
        const LARGEST_BIAS: f32 = 16.0;
        // What hardware keeps of a bias, and so the most samplers that an animated one needs.
        const BIAS_STEPS: f32 = 256.0;
        let filters = self.can_filter();
        let cube = self.texture.is_some_and(|texture| texture.stated.kind == ResourceType::CUBETEXTURE);
        let is_linear = |state| filters && self.value(state) >= Filter::LINEAR.0;
        let address = [S::ADDRESSU, S::ADDRESSV, S::ADDRESSW]
            .map(|axis| if cube { TextureAddressMode::CLAMP } else { TextureAddressMode(self.value(axis)) });
        let bordered = address.contains(&TextureAddressMode::BORDER);
        let top_level = Sampler {
            min_linear: is_linear(S::MINFILTER),
            mag_linear: is_linear(S::MAGFILTER),
            mip_linear: is_linear(S::MIPFILTER),
            reduction: if self.is_shadow() { Reduction::Comparison } else { Reduction::Standard },
            comparison: if self.is_shadow() { ComparisonFunc::LESS_EQUAL } else { ComparisonFunc::NEVER },
            address,
            seamless: !cube,
            lod_bias: 0.0,
            anisotropy: 0,
            border_color: if bordered { cleaning::color(self.value(S::BORDERCOLOR)) } else { [0.0; 4] },
            min_lod: 0.0,
            max_lod: TOP_LEVEL_ONLY,
        };
        if self.value(S::MIPFILTER) == Filter::NONE.0 {
            return top_level;
        }
        let bias = cleaning::float(self.value(S::MIPMAPLODBIAS), -LARGEST_BIAS, LARGEST_BIAS, 0.0);
        let anisotropic = filters && self.value(S::MINFILTER) == Filter::ANISOTROPIC.0;
        Sampler {
            lod_bias: (bias * BIAS_STEPS).round() / BIAS_STEPS + 0.0,
            anisotropy: if anisotropic { self.value(S::MAXANISOTROPY) as u8 } else { 0 },
            // The larger of the two wins, and the view starts at the texture's.
            min_lod: self.value(S::MAXMIPLEVEL).saturating_sub(self.texture.map_or(0, |texture| texture.stated.lod))
                as f32,
            max_lod: f32::MAX,
            ..top_level
        }
    }
}
