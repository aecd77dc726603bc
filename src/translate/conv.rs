//! Direct3D's enumerations as Vulkan's. The inputs have been validated.

use ash::vk;

use crate::d3d::{Blend, BlendOp, ComparisonFunc, CullMode, LogicOp, StencilOp, TextureAddressMode};

/// Defines a function from a table. The last row also takes the values that validation has ruled out.
macro_rules! map {
    ($name:ident($from:ident) -> $to:ident { $($d3d:ident => $vk:ident,)* ; $last_d3d:ident => $last_vk:ident }) => {
        #[inline(always)]
        pub(crate) fn $name(value: $from) -> vk::$to {
            match value {
                $($from::$d3d => vk::$to::$vk,)*
                _ => {
                    debug_assert_eq!(value, $from::$last_d3d);
                    vk::$to::$last_vk
                }
            }
        }
    };
}

map!(address_mode(TextureAddressMode) -> SamplerAddressMode {
    WRAP => REPEAT,
    MIRROR => MIRRORED_REPEAT,
    CLAMP => CLAMP_TO_EDGE,
    BORDER => CLAMP_TO_BORDER,;
    MIRROR_ONCE => MIRROR_CLAMP_TO_EDGE
});

map!(compare_op(ComparisonFunc) -> CompareOp {
    NEVER => NEVER,
    LESS => LESS,
    EQUAL => EQUAL,
    LESS_EQUAL => LESS_OR_EQUAL,
    GREATER => GREATER,
    NOT_EQUAL => NOT_EQUAL,
    GREATER_EQUAL => GREATER_OR_EQUAL,;
    ALWAYS => ALWAYS
});

map!(cull_mode(CullMode) -> CullModeFlags {
    NONE => NONE,
    FRONT => FRONT,;
    BACK => BACK
});

map!(stencil_op(StencilOp) -> StencilOp {
    KEEP => KEEP,
    ZERO => ZERO,
    REPLACE => REPLACE,
    INCR_SAT => INCREMENT_AND_CLAMP,
    DECR_SAT => DECREMENT_AND_CLAMP,
    INVERT => INVERT,
    INCR => INCREMENT_AND_WRAP,;
    DECR => DECREMENT_AND_WRAP
});

// In the alpha equation Vulkan's CONSTANT_COLOR is the constant's alpha, as Direct3D's BLEND_FACTOR is.
map!(blend_factor(Blend) -> BlendFactor {
    ZERO => ZERO,
    ONE => ONE,
    SRC_COLOR => SRC_COLOR,
    INV_SRC_COLOR => ONE_MINUS_SRC_COLOR,
    SRC_ALPHA => SRC_ALPHA,
    INV_SRC_ALPHA => ONE_MINUS_SRC_ALPHA,
    DEST_ALPHA => DST_ALPHA,
    INV_DEST_ALPHA => ONE_MINUS_DST_ALPHA,
    DEST_COLOR => DST_COLOR,
    INV_DEST_COLOR => ONE_MINUS_DST_COLOR,
    SRC_ALPHA_SAT => SRC_ALPHA_SATURATE,
    BLEND_FACTOR => CONSTANT_COLOR,
    INV_BLEND_FACTOR => ONE_MINUS_CONSTANT_COLOR,
    SRC1_COLOR => SRC1_COLOR,
    INV_SRC1_COLOR => ONE_MINUS_SRC1_COLOR,
    SRC1_ALPHA => SRC1_ALPHA,;
    INV_SRC1_ALPHA => ONE_MINUS_SRC1_ALPHA
});

map!(blend_op(BlendOp) -> BlendOp {
    ADD => ADD,
    SUBTRACT => SUBTRACT,
    REV_SUBTRACT => REVERSE_SUBTRACT,
    MIN => MIN,;
    MAX => MAX
});

map!(logic_op(LogicOp) -> LogicOp {
    CLEAR => CLEAR,
    SET => SET,
    COPY => COPY,
    COPY_INVERTED => COPY_INVERTED,
    NOOP => NO_OP,
    INVERT => INVERT,
    AND => AND,
    NAND => NAND,
    OR => OR,
    NOR => NOR,
    XOR => XOR,
    EQUIV => EQUIVALENT,
    AND_REVERSE => AND_REVERSE,
    AND_INVERTED => AND_INVERTED,
    OR_REVERSE => OR_REVERSE,;
    OR_INVERTED => OR_INVERTED
});

/// Vulkan gets 0 for a NaN, and the largest finite value for an infinity.
#[inline(always)]
pub(super) fn finite(value: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(f32::MIN, f32::MAX) }
}
