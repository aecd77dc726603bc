//! Border colours. Direct3D's is in the channels that the shader gets; Vulkan's in those of the format, before the
//! view's swizzle.

use ash::vk::{self, BorderColor, ComponentSwizzle as Swizzle};

use super::vk_format::{Channels, Number};
use super::{SamplerInfo, Scalar, conv};
use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::d3d::InvalidField;
use crate::d3d9::format::FormatSupport;
use crate::format::ViewBacking;

/// What matters to a sampler of the `VkImageView` that it is used with.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TextureView {
    /// The view's format.
    pub format: vk::Format,
    /// The view's swizzle.
    pub components: vk::ComponentMapping,
    /// Whether it shows the stencil aspect of a depth-stencil format.
    pub stencil: bool,
}

impl PartialEq for TextureView {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.format, channels_of(self.components), self.stencil)
            == (other.format, channels_of(other.components), other.stencil)
    }
}

impl Eq for TextureView {}

const CHANNELS: [Swizzle; 4] = [Swizzle::R, Swizzle::G, Swizzle::B, Swizzle::A];

/// A mapping without `IDENTITY`.
#[inline]
fn channels_of(mapping: vk::ComponentMapping) -> [Swizzle; 4] {
    let stated = [mapping.r, mapping.g, mapping.b, mapping.a];
    std::array::from_fn(|index| if stated[index] == Swizzle::IDENTITY { CHANNELS[index] } else { stated[index] })
}

impl FormatSupport {
    /// On success, the format and the swizzle of the views that are sampled.
    pub const fn view(&self) -> TextureView {
        TextureView::swizzled(self.vk_format, self.swizzle)
    }
}

impl ViewBacking {
    /// What a sampler has to know of this shader resource view.
    pub fn texture_view(&self) -> TextureView {
        let stencil = self.aspects == vk::ImageAspectFlags::STENCIL;
        TextureView { format: self.vk_format, components: self.components, stencil }
    }
}

impl TextureView {
    pub(crate) const fn swizzled(format: vk::Format, [r, g, b, a]: [Swizzle; 4]) -> Self {
        Self::new(format, vk::ComponentMapping { r, g, b, a })
    }

    /// A view of colour or depth.
    pub const fn new(format: vk::Format, components: vk::ComponentMapping) -> Self {
        Self { format, components, stencil: false }
    }

    pub(crate) fn check(&self) -> Result<(), InvalidField> {
        let known = channels_of(self.components).iter().all(|channel| (Swizzle::ZERO..=Swizzle::A).contains(channel));
        InvalidField::unless(known, "view.components", self.components, "VkComponentSwizzle values")?;
        let has_stencil = (vk::Format::S8_UINT..=vk::Format::D32_SFLOAT_S8_UINT).contains(&self.format);
        InvalidField::unless(!self.stencil || has_stencil, "view.format", self.format, "a format with stencil")
    }

    pub(crate) fn is_swizzled(&self) -> bool {
        channels_of(self.components) != CHANNELS
    }

    pub(crate) fn is_depth_or_stencil(&self) -> bool {
        (vk::Format::D16_UNORM..=vk::Format::D32_SFLOAT_S8_UINT).contains(&self.format)
    }

    /// The kind of number that a shader reads from the view.
    pub(crate) fn scalar(&self) -> Scalar {
        match self.channels().number {
            Number::Uint => Scalar::Uint,
            Number::Sint => Scalar::Sint,
            _ => Scalar::Float,
        }
    }

    fn channels(&self) -> Channels {
        let number = match self.format {
            format if self.stencil || format == vk::Format::S8_UINT => Number::Uint,
            vk::Format::D32_SFLOAT | vk::Format::D32_SFLOAT_S8_UINT => Number::Other,
            _ if self.is_depth_or_stencil() => Number::Unorm,
            format => return Channels::of(format),
        };
        Channels { number, bits: [8, 0, 0, 0] }
    }

    /// The value that each channel of the format needs; `None` for one that the shader never gets.
    fn stored(&self, color: [f32; 4], comparing: bool) -> [Option<f64>; 4] {
        let (Channels { number, bits }, sources) = (self.channels(), channels_of(self.components));
        std::array::from_fn(|channel| {
            // A comparison reads only red. Luminance, which goes to three channels, takes red too.
            let reader = if comparing {
                (channel == 0).then_some(0)
            } else {
                sources.iter().position(|&source| source == CHANNELS[channel])
            };
            let value = f64::from(conv::finite(color[reader.filter(|_| bits[channel] > 0)?]));
            let count = 2_f64.powi(bits[channel].into());
            Some(match number {
                Number::Unorm | Number::Srgb => value.clamp(0.0, 1.0),
                Number::Snorm => value.clamp(-1.0, 1.0),
                Number::Uint => value.clamp(0.0, count - 1.0).trunc(),
                Number::Sint => value.clamp(-count / 2.0, count / 2.0 - 1.0).trunc(),
                Number::Ufloat => value.clamp(0.0, LARGEST_SMALL_FLOAT),
                Number::Other if bits[channel] == 16 => value.clamp(-LARGEST_HALF, LARGEST_HALF),
                Number::Other => value,
            })
        })
    }

    /// The colour that the shader is to get, if that colour also has the `stored` values in their own channels.
    ///
    /// Without `VK_EXT_border_color_swizzle`, Vulkan leaves a custom colour undefined on a swizzled view, because some
    /// devices apply the swizzle to the colour and others do not. This colour is the same either way.
    fn unmoved_by_swizzle(&self, stored: [Option<f64>; 4]) -> Option<[f64; 4]> {
        const ABSENT: [f64; 4] = [0.0, 0.0, 0.0, 1.0];
        let swizzled = |color: [f64; 4]| {
            channels_of(self.components).map(|source| match CHANNELS.iter().position(|&channel| channel == source) {
                Some(index) => color[index],
                None => f64::from(source == Swizzle::ONE),
            })
        };
        let shown = swizzled(std::array::from_fn(|index| stored[index].unwrap_or(ABSENT[index])));
        (swizzled(shown) == shown && agrees(&stored, &shown)).then_some(shown)
    }
}

fn agrees(stored: &[Option<f64>; 4], color: &[f64; 4]) -> bool {
    stored.iter().zip(color).all(|(value, other)| value.is_none_or(|value| value == *other))
}

const LARGEST_HALF: f64 = 65504.0;
/// That of the 10-bit floats, which every unsigned float format can hold.
const LARGEST_SMALL_FLOAT: f64 = 64512.0;

/// Each with its float and its integer name. Only the last is undefined under a swizzle.
const BUILT_IN: [([f64; 4], [BorderColor; 2]); 3] = [
    ([0.0; 4], [BorderColor::FLOAT_TRANSPARENT_BLACK, BorderColor::INT_TRANSPARENT_BLACK]),
    ([1.0; 4], [BorderColor::FLOAT_OPAQUE_WHITE, BorderColor::INT_OPAQUE_WHITE]),
    ([0.0, 0.0, 0.0, 1.0], [BorderColor::FLOAT_OPAQUE_BLACK, BorderColor::INT_OPAQUE_BLACK]),
];

#[cfg(feature = "layer")]
pub(crate) fn is_built_in_border(color: [f64; 4]) -> bool {
    BUILT_IN.iter().any(|built_in| built_in.0 == color)
}

/// Whether Vulkan leaves a border undefined on a swizzled view, unless the sampler names the swizzle.
pub(crate) fn needs_border_mapping(color: BorderColor) -> bool {
    BUILT_IN[2].1.contains(&color) || matches!(color, BorderColor::FLOAT_CUSTOM_EXT | BorderColor::INT_CUSTOM_EXT)
}

/// Sets the border of a create-info whose comparison is set already. Returns whether Vulkan promises the colour.
pub(super) fn translate(color: [f32; 4], view: &TextureView, caps: &Capabilities, info: &mut SamplerInfo) -> bool {
    let (wanted, number) = (view.stored(color, info.base.compare_enable != vk::FALSE), view.channels().number);
    let is_integer = matches!(number, Number::Uint | Number::Sint);
    let is_swizzled = view.is_swizzled();
    let any_color_is_defined = !is_swizzled || caps.has(V::BORDER_COLOR_SWIZZLE);

    let distance = |other: &[f64; 4]| -> f64 {
        wanted
            .iter()
            .zip(other)
            .filter_map(|(value, other)| value.map(|value| (value.clamp(0.0, 1.0) - other).powi(2)))
            .sum()
    };
    let usable = BUILT_IN.iter().take(if any_color_is_defined { BUILT_IN.len() } else { BUILT_IN.len() - 1 });
    let (nearest, names) = usable.min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0))).unwrap_or(&BUILT_IN[0]);
    let is_built_in = agrees(&wanted, nearest);
    info.base.border_color = names[usize::from(is_integer)];

    let custom = if any_color_is_defined { Some(filled(wanted)) } else { view.unmoved_by_swizzle(wanted) };
    let custom = custom.filter(|_| !is_built_in && caps.has(V::CUSTOM_BORDER_COLOR));
    if let Some(values) = custom {
        let bits = values.map(|value| if is_integer { value as i64 as u32 } else { (value as f32).to_bits() });
        info.base.border_color = if is_integer { BorderColor::INT_CUSTOM_EXT } else { BorderColor::FLOAT_CUSTOM_EXT };
        info.chain.custom_border =
            Some((bits, if view.is_depth_or_stencil() { vk::Format::UNDEFINED } else { view.format }));
    }
    if is_swizzled && any_color_is_defined && needs_border_mapping(info.base.border_color) {
        info.chain.border_mapping = Some((view.components, number == Number::Srgb));
    }
    is_built_in || custom.is_some() && any_color_is_defined
}

/// A whole colour. One of a single channel is repeated, as a driver may read stencil from green.
fn filled(stored: [Option<f64>; 4]) -> [f64; 4] {
    let one_channel = stored[1..] == [None; 3];
    stored.map(|value| value.or(stored[0].filter(|_| one_channel)).unwrap_or(0.0))
}
