//! Where a vertex element has its channels, so that a shader can decode a format that the device cannot fetch.

use ash::vk::Format as F;

use crate::translate::linkage::Scalar;

/// What a channel's bits mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    Unorm,
    Snorm,
    Uscaled,
    Sscaled,
    Uint,
    Sint,
    /// IEEE 754 with 32 or 16 bits, or with 11 or 10 bits a half without its sign and its last digits.
    Float,
}

/// Some bits of one of an element's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Channel {
    pub word: u32,
    pub shift: u32,
    pub bits: u32,
}

/// The order of an element's channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Packing {
    /// So many words, with a channel in each.
    Rgba(u8),
    Bgra(u8),
    /// One 32-bit word, with the shift and the size of red, green, blue and alpha.
    Packed(&'static [(u32, u32)]),
}

/// A vertex format with channels of up to 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexFormat {
    pub encoding: Encoding,
    word_bytes: u8,
    packing: Packing,
}

/// Vulkan numbers the formats of one layout in a row, in this order.
const ENCODINGS: &[Encoding] = {
    use Encoding::*;
    &[Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Float]
};
const INTEGER_BASED: &[Encoding] = ENCODINGS.split_at(6).0;
const OF_32_BITS: &[Encoding] = ENCODINGS.split_at(4).1;

/// The first format of each row, the row's encodings, the bytes of a word, and the packing.
const ROWS: &[(F, &[Encoding], u8, Packing)] = {
    use Packing::*;
    &[
        (F::R8_UNORM, INTEGER_BASED, 1, Rgba(1)),
        (F::R8G8_UNORM, INTEGER_BASED, 1, Rgba(2)),
        (F::R8G8B8_UNORM, INTEGER_BASED, 1, Rgba(3)),
        (F::B8G8R8_UNORM, INTEGER_BASED, 1, Bgra(3)),
        (F::R8G8B8A8_UNORM, INTEGER_BASED, 1, Rgba(4)),
        (F::B8G8R8A8_UNORM, INTEGER_BASED, 1, Bgra(4)),
        (F::A8B8G8R8_UNORM_PACK32, INTEGER_BASED, 4, Packed(&[(0, 8), (8, 8), (16, 8), (24, 8)])),
        (F::A2R10G10B10_UNORM_PACK32, INTEGER_BASED, 4, Packed(&[(20, 10), (10, 10), (0, 10), (30, 2)])),
        (F::A2B10G10R10_UNORM_PACK32, INTEGER_BASED, 4, Packed(&[(0, 10), (10, 10), (20, 10), (30, 2)])),
        (F::R16_UNORM, ENCODINGS, 2, Rgba(1)),
        (F::R16G16_UNORM, ENCODINGS, 2, Rgba(2)),
        (F::R16G16B16_UNORM, ENCODINGS, 2, Rgba(3)),
        (F::R16G16B16A16_UNORM, ENCODINGS, 2, Rgba(4)),
        (F::R32_UINT, OF_32_BITS, 4, Rgba(1)),
        (F::R32G32_UINT, OF_32_BITS, 4, Rgba(2)),
        (F::R32G32B32_UINT, OF_32_BITS, 4, Rgba(3)),
        (F::R32G32B32A32_UINT, OF_32_BITS, 4, Rgba(4)),
        (F::B10G11R11_UFLOAT_PACK32, &[Encoding::Float], 4, Packed(&[(0, 11), (11, 11), (22, 10)])),
    ]
};

impl VertexFormat {
    /// `None` for a format that Direct3D has nothing like, such as one with 64-bit channels.
    pub(crate) fn of(format: F) -> Option<Self> {
        ROWS.iter().find_map(|&(first, encodings, word_bytes, packing)| {
            let place = usize::try_from(format.as_raw().checked_sub(first.as_raw())?).ok()?;
            Some(Self { encoding: *encodings.get(place)?, word_bytes, packing })
        })
    }

    fn words(&self) -> u8 {
        match self.packing {
            Packing::Rgba(words) | Packing::Bgra(words) => words,
            Packing::Packed(_) => 1,
        }
    }

    /// The bytes of one element.
    pub(super) fn size(&self) -> u32 {
        u32::from(self.words() * self.word_bytes)
    }

    /// What an element's address is a multiple of (VUID-vkCmdDraw-format-10389 and -10390).
    pub(super) fn alignment(&self) -> u32 {
        self.word_bytes.into()
    }

    /// What a shader gets from the format.
    pub(crate) fn scalar(&self) -> Scalar {
        match self.encoding {
            Encoding::Uint => Scalar::Uint,
            Encoding::Sint => Scalar::Sint,
            _ => Scalar::Float,
        }
    }

    /// Red, green, blue or alpha, if the format has that channel.
    pub(crate) fn channel(&self, component: u32) -> Option<Channel> {
        let whole_word = |word| Channel { word, shift: 0, bits: u32::from(self.word_bytes) * u8::BITS };
        match self.packing {
            Packing::Packed(channels) => {
                channels.get(component as usize).map(|&(shift, bits)| Channel { word: 0, shift, bits })
            }
            _ if component >= self.words().into() => None,
            Packing::Bgra(_) if component < 3 => Some(whole_word(2 - component)),
            _ => Some(whole_word(component)),
        }
    }

    pub(super) fn has_32_bit_channels(&self) -> bool {
        self.channel(0).is_some_and(|red| red.bits == u32::BITS)
    }

    /// The format that gives the same words as numbers of this kind. Only words of 32 bits can be read as floats.
    pub(super) fn words_as(&self, scalar: Scalar) -> Option<F> {
        let encoding = match scalar {
            Scalar::Float => Encoding::Float,
            Scalar::Sint => Encoding::Sint,
            Scalar::Uint => Encoding::Uint,
        };
        let &(first, encodings, ..) =
            ROWS.iter().find(|row| (row.2, row.3) == (self.word_bytes, Packing::Rgba(self.words())))?;
        let place = encodings.iter().position(|&other| other == encoding)?;
        Some(F::from_raw(first.as_raw() + place as i32))
    }
}
