//! The input assembler: the register that a vertex element gives (sections 3.2.3 and 19.1.3.3).

use d3dstate::ash::vk::Format;
use d3dstate::d3d::DxgiFormat;

/// Direct3D 9's `UBYTE4`, `SHORT2`, `SHORT4`, `UDEC3` and `DEC3N`, which DXGI lacks.
const OF_DIRECT3D_9: [Format; 5] = [
    Format::R8G8B8A8_USCALED,
    Format::R16G16_SSCALED,
    Format::R16G16B16A16_SSCALED,
    Format::A2B10G10R10_USCALED_PACK32,
    Format::A2B10G10R10_SNORM_PACK32,
];

/// Every vertex format of Direct3D 9 to 11.
pub fn formats() -> Vec<Format> {
    DxgiFormat::NAMED.iter().filter_map(|(_, format)| format.vk_vertex_format()).chain(OF_DIRECT3D_9).collect()
}

/// A format as its name describes it.
pub struct Element {
    /// Each channel's component and size, from the lowest bit up.
    channels: Vec<(usize, u32)>,
    encoding: String,
    is_packed: bool,
}

impl Element {
    pub fn of(format: Format) -> Self {
        let name = format!("{format:?}");
        let words: Vec<&str> = name.split('_').collect();
        let components = words[0].chars().filter_map(|letter| "RGBA".find(letter));
        let sizes = words[0].split(char::is_alphabetic).filter_map(|digits| digits.parse().ok());
        let mut channels: Vec<_> = components.zip(sizes).collect();
        // A packed format names its highest bits first.
        let is_packed = words.len() > 2;
        if is_packed {
            channels.reverse();
        }
        Self { channels, encoding: words[1].into(), is_packed }
    }

    pub fn size(&self) -> usize {
        self.channels.iter().map(|channel| channel.1 as usize).sum::<usize>() / 8
    }

    /// The size of the words that the channels are stored in.
    pub fn word_size(&self) -> usize {
        if self.is_packed { self.size() } else { self.size() / self.channels.len() }
    }

    pub fn is_integer(&self) -> bool {
        self.encoding.ends_with("INT")
    }

    /// The bits of the register, for the element at the start of `bytes`. Missing channels are (0, 0, 0, 1).
    pub fn read(&self, bytes: &[u8]) -> [u32; 4] {
        let mut register = [0, 0, 0, if self.is_integer() { 1 } else { 1_f32.to_bits() }];
        let mut rest = bytes[..self.size()].iter().rfold(0, |all, &byte| all << 8 | u128::from(byte));
        for &(component, bits) in &self.channels {
            register[component] = self.convert((rest % (1 << bits)) as u32, bits);
            rest >>= bits;
        }
        register
    }

    fn convert(&self, unsigned: u32, bits: u32) -> u32 {
        let signed = (unsigned << (32 - bits)) as i32 >> (32 - bits);
        let largest = |bits| f64::from(bits).exp2() - 1.0;
        let value = match self.encoding.as_str() {
            "SINT" => return signed as u32,
            _ if self.is_integer() || bits == 32 => return unsigned,
            "USCALED" => f64::from(unsigned),
            "SSCALED" => f64::from(signed),
            "UNORM" => f64::from(unsigned) / largest(bits),
            "SNORM" => (f64::from(signed) / largest(bits - 1)).max(-1.0),
            "SFLOAT" => small_float(unsigned & 0x7fff, 10) * if signed < 0 { -1.0 } else { 1.0 },
            _ => small_float(unsigned, bits - 5),
        };
        (value as f32).to_bits()
    }
}

/// A float without a sign, with an exponent of 5 bits above so many bits of fraction.
fn small_float(bits: u32, fraction_bits: u32) -> f64 {
    let fraction = f64::from(bits % (1 << fraction_bits)) / f64::from(fraction_bits).exp2();
    match bits >> fraction_bits {
        0 => fraction * (-14_f64).exp2(),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * (f64::from(exponent) - 15.0).exp2(),
    }
}
