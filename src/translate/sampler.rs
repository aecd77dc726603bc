//! Sampler descriptions as `VkSamplerCreateInfo`s, and the identity of those.

use ash::vk;

use super::{TextureView, border, conv};
use crate::caps::{Capabilities, Feature, FeatureSet, Sampling, VulkanFeatures as V};
use crate::d3d::neutral::Sampler;
use crate::d3d::{InvalidField, Key, Reduction, SamplerDesc, TextureAddressMode, pair};

pub(crate) type SamplerKey = Key<6>;

/// A sampler create-info with the structs of its chain held by value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SamplerInfo {
    /// Its `p_next` is null.
    pub base: vk::SamplerCreateInfo<'static>,
    pub chain: SamplerChain,
}

/// The structs that can be keyed in the chain of a sampler create-info.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SamplerChain {
    pub reduction: vk::SamplerReductionMode,
    /// The bits of a custom border colour, and its format.
    pub custom_border: Option<([u32; 4], vk::Format)>,
    /// The swizzle of the border colour, and whether the view is sRGB.
    pub border_mapping: Option<(vk::ComponentMapping, bool)>,
}

/// Min/max filters are optional in Direct3D, so their absence fails creation.
pub(crate) fn check_sampler_support(desc: &SamplerDesc, caps: &Capabilities) -> Result<(), InvalidField> {
    let supported = !desc.filter.is_min_max() || caps.has(V::SAMPLER_FILTER_MINMAX);
    InvalidField::unless(supported, "Filter", desc.filter, "no MINIMUM or MAXIMUM filter without samplerFilterMinmax")
}

/// The LOD bias and the degree of anisotropy under a player's settings. Those are for pictures, so they leave alone the
/// samplers that games read data and shadows with: point, comparison and min/max filters.
fn with_settings(desc: &Sampler, settings: &Sampling) -> (f32, u32) {
    if !desc.min_linear || !desc.mag_linear || desc.reduction != Reduction::Standard {
        return (desc.lod_bias, desc.anisotropy.into());
    }
    let bias = desc.lod_bias + settings.lod_bias_offset;
    let bias = if settings.clamp_negative_lod_bias { bias.max(0.0) } else { bias };
    (bias, settings.forced_anisotropy.unwrap_or(desc.anisotropy.into()))
}

/// The create-info and what it only approximates, or the feature whose absence rules it out.
pub(crate) fn sampler(
    desc: &Sampler,
    view: &TextureView,
    caps: &Capabilities,
) -> Result<(SamplerInfo, FeatureSet), Feature> {
    if desc.addresses(TextureAddressMode::MIRROR_ONCE) && !caps.has(V::SAMPLER_MIRROR_CLAMP_TO_EDGE) {
        return Err(Feature::MirrorOnce);
    }
    let mut approximate = FeatureSet::default();
    let filter = |linear| if linear { vk::Filter::LINEAR } else { vk::Filter::NEAREST };
    let comparing = desc.reduction == Reduction::Comparison;
    if comparing && !caps.has_portable(V::PORTABLE_COMPARISON_SAMPLERS) {
        return Err(Feature::ComparisonFilter);
    }

    let (wanted_bias, wanted_degree) = with_settings(desc, &caps.sampling);
    let bias_limit = caps.limits.max_sampler_lod_bias;
    let bias = wanted_bias.max(-bias_limit).min(bias_limit) + 0.0;
    approximate.insert_if(bias != wanted_bias, Feature::LodBias);

    let degree_limit = if caps.has(V::SAMPLER_ANISOTROPY) { caps.limits.max_sampler_anisotropy } else { 1.0 };
    let wanted_degree = wanted_degree.max(1) as f32;
    let degree = wanted_degree.min(degree_limit);
    approximate.insert_if(degree != wanted_degree, Feature::Anisotropy);

    // Every level of detail up to 0 magnifies level 0, and no image has 1000 levels. MinLOD wins over MaxLOD.
    let min_lod = desc.min_lod.clamp(0.0, vk::LOD_CLAMP_NONE);
    let max_lod = desc.max_lod.clamp(min_lod, vk::LOD_CLAMP_NONE);

    let mut info = SamplerInfo {
        base: vk::SamplerCreateInfo::default()
            .mag_filter(filter(desc.mag_linear))
            .min_filter(filter(desc.min_linear))
            .mipmap_mode(if desc.mip_linear { vk::SamplerMipmapMode::LINEAR } else { vk::SamplerMipmapMode::NEAREST })
            .address_mode_u(conv::address_mode(desc.address[0]))
            .address_mode_v(conv::address_mode(desc.address[1]))
            .address_mode_w(conv::address_mode(desc.address[2]))
            .mip_lod_bias(bias)
            .anisotropy_enable(degree > 1.0)
            .max_anisotropy(degree)
            .compare_enable(comparing)
            .compare_op(conv::compare_op(desc.comparison))
            .min_lod(min_lod)
            .max_lod(max_lod),
        chain: SamplerChain {
            reduction: match desc.reduction {
                Reduction::Minimum => vk::SamplerReductionMode::MIN,
                Reduction::Maximum => vk::SamplerReductionMode::MAX,
                Reduction::Standard | Reduction::Comparison => vk::SamplerReductionMode::WEIGHTED_AVERAGE,
            },
            ..Default::default()
        },
    };

    if !desc.seamless && caps.has(V::NON_SEAMLESS_CUBE_MAP) {
        info.base.flags = vk::SamplerCreateFlags::NON_SEAMLESS_CUBE_MAP_EXT;
    } else {
        // A point filter reads one texel, which is on its own face.
        approximate.insert_if(!desc.seamless && (desc.min_linear || desc.mag_linear), Feature::CubeFaces);
    }
    if desc.addresses(TextureAddressMode::BORDER) {
        approximate.insert_if(!border::translate(desc.border_color, view, caps, &mut info), Feature::BorderColor);
    }
    Ok((info, approximate))
}

impl SamplerInfo {
    /// Whether the sampler counts against `maxCustomBorderColorSamplers`.
    pub(crate) fn has_custom_border(&self) -> bool {
        self.chain.custom_border.is_some()
    }

    pub(crate) fn key(&self) -> Option<SamplerKey> {
        self.chain.key(&self.base)
    }

    /// Calls `f` with the whole chain.
    pub(crate) fn with_create_info<R>(&self, f: impl FnOnce(&vk::SamplerCreateInfo<'_>) -> R) -> R {
        let mut info = self.base;
        let mut reduction = vk::SamplerReductionModeCreateInfo::default().reduction_mode(self.chain.reduction);
        let (mut custom, mut mapping);
        if self.chain.reduction != vk::SamplerReductionMode::WEIGHTED_AVERAGE {
            info = info.push_next(&mut reduction);
        }
        if let Some((uint32, format)) = self.chain.custom_border {
            custom = vk::SamplerCustomBorderColorCreateInfoEXT::default()
                .custom_border_color(vk::ClearColorValue { uint32 })
                .format(format);
            info = info.push_next(&mut custom);
        }
        if let Some((components, srgb)) = self.chain.border_mapping {
            mapping = vk::SamplerBorderColorComponentMappingCreateInfoEXT::default().components(components).srgb(srgb);
            info = info.push_next(&mut mapping);
        }
        f(&info)
    }
}

impl SamplerChain {
    /// The identity of the sampler: floats by their bits, and nothing of the fields that Vulkan ignores.
    /// `None` if a flag or enumerant is not one that the key has room for.
    #[inline(always)]
    pub(crate) fn key(&self, base: &vk::SamplerCreateInfo<'_>) -> Option<SamplerKey> {
        const KNOWN_FLAG_BITS: u32 = 3;
        const BUILT_IN_BORDER_COUNT: i32 = 6;
        let modes = [base.address_mode_u, base.address_mode_v, base.address_mode_w];
        let (comparing, anisotropic) = (base.compare_enable != vk::FALSE, base.anisotropy_enable != vk::FALSE);
        let border = match base.border_color {
            _ if !modes.contains(&vk::SamplerAddressMode::CLAMP_TO_BORDER) && self.custom_border.is_none() => 0,
            vk::BorderColor::FLOAT_CUSTOM_EXT => BUILT_IN_BORDER_COUNT,
            vk::BorderColor::INT_CUSTOM_EXT => BUILT_IN_BORDER_COUNT + 1,
            other if other.as_raw() < BUILT_IN_BORDER_COUNT => other.as_raw(),
            _ => return None,
        };
        let mut bits = Bits::default();
        bits.push(base.flags.as_raw() as i32, KNOWN_FLAG_BITS);
        bits.push(base.mag_filter.as_raw(), 1);
        bits.push(base.min_filter.as_raw(), 1);
        bits.push(base.mipmap_mode.as_raw(), 1);
        modes.iter().for_each(|mode| bits.push(mode.as_raw(), 3));
        bits.push(anisotropic.into(), 1);
        bits.push(comparing.into(), 1);
        bits.push(if comparing { base.compare_op.as_raw() } else { 0 }, 3);
        bits.push(border, 3);
        bits.push((base.unnormalized_coordinates != vk::FALSE).into(), 1);
        bits.push(self.reduction.as_raw(), 2);
        if let Some((swizzle, srgb)) = self.border_mapping {
            bits.push(1, 1);
            bits.push(srgb.into(), 1);
            [swizzle.r, swizzle.g, swizzle.b, swizzle.a].iter().for_each(|component| bits.push(component.as_raw(), 3));
        }
        let ([red, green, blue, alpha], format) = self.custom_border.unwrap_or_default();
        (bits.overflow == 0).then_some(Key([
            bits.word,
            pair(base.mip_lod_bias.to_bits(), if anisotropic { base.max_anisotropy.to_bits() } else { 0 }),
            pair(base.min_lod.to_bits(), base.max_lod.to_bits()),
            pair(red, green),
            pair(blue, alpha),
            pair(format.as_raw() as u32, 0),
        ]))
    }
}

/// Packs small values into a word, and notes any that does not fit.
#[derive(Default)]
struct Bits {
    word: u64,
    used: u32,
    overflow: u32,
}

impl Bits {
    #[inline(always)]
    fn push(&mut self, value: i32, width: u32) {
        self.overflow |= value as u32 >> width;
        self.word |= u64::from(value as u32) << self.used;
        self.used += width;
    }
}
