//! Decoding a vertex element that has been fetched as unsigned integers.

use rspirv::spirv::{GlslStd450Op as Glsl, Op};

use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::Module;
use crate::translate::{Encoding, Scalar, VertexFormat};

const W: u32 = 3;
/// The bits of a half behind its sign.
const HALF_MAGNITUDE: u32 = 15;

/// Emits one channel of an element from the element's `words`. Returns the value, and the type that holds its bits.
pub(super) fn emit_channel(
    module: &mut Module,
    code: &mut Vec<Instruction>,
    format: &VertexFormat,
    words: Id,
    component: u32,
) -> (Id, Scalar) {
    let (uint, float) = (module.numeric_type(Scalar::Uint, 1), module.float_type());
    let Some(channel) = format.channel(component) else {
        let one = if format.scalar() == Scalar::Float { 1_f32.to_bits() } else { 1 };
        return (module.declare(Op::Constant, Some(uint), &[if component == W { one } else { 0 }]), Scalar::Uint);
    };
    let word = module.emit(code, Op::CompositeExtract, uint, &[words, channel.word]);
    if channel.bits == u32::BITS {
        return (word, Scalar::Uint);
    }

    let is_signed = matches!(format.encoding, Encoding::Snorm | Encoding::Sscaled | Encoding::Sint);
    let (extract, convert) =
        if is_signed { (Op::BitFieldSExtract, Op::ConvertSToF) } else { (Op::BitFieldUExtract, Op::ConvertUToF) };
    let field = [word, module.int(channel.shift), module.int(channel.bits)];
    let integer = module.emit(code, extract, uint, &field);
    let value = match format.encoding {
        Encoding::Uint | Encoding::Sint => return (integer, Scalar::Uint),
        Encoding::Uscaled | Encoding::Sscaled => module.emit(code, convert, float, &[integer]),
        Encoding::Unorm | Encoding::Snorm => {
            let whole = module.emit(code, convert, float, &[integer]);
            let largest = module.float(((1 << (channel.bits - u32::from(is_signed))) - 1) as f32);
            let fraction = module.emit(code, Op::FDiv, float, &[whole, largest]);
            // The most negative integer means -1, as the next one does.
            let clamp = [module.glsl(), Glsl::FMax as u32, fraction, module.float(-1.0)];
            module.emit(code, Op::ExtInst, float, &clamp)
        }
        Encoding::Float => {
            let missing_digits = module.int(HALF_MAGNITUDE.saturating_sub(channel.bits));
            let half = module.emit(code, Op::ShiftLeftLogical, uint, &[integer, missing_digits]);
            let (pair_type, unpack) =
                (module.numeric_type(Scalar::Float, 2), [module.glsl(), Glsl::UnpackHalf2x16 as u32, half]);
            let pair = module.emit(code, Op::ExtInst, pair_type, &unpack);
            module.emit_component(code, pair, 0)
        }
    };
    (value, Scalar::Float)
}
