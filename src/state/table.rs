//! The table of the state that some devices set with a command, and others bake into the pipeline.

use std::ffi::CStr;
use std::mem::offset_of;

use ash::vk::{self, DynamicState as D, GraphicsPipelineLibraryFlagsEXT as Parts};
use bytemuck::{Pod, Zeroable};

use crate::caps::{Capabilities, VulkanFeatures as V};
use crate::d3d::MAX_RENDER_TARGETS;

/// Calls a macro with the rows of the plain pieces: those that are one byte, and whose command takes one value.
///
/// A row has the field of [`GraphicsState`] and the command's names. Then come the create-info's group and member, the
/// value's type, the dynamic state, the feature that makes the piece dynamic, and the part of a pipeline that has the
/// piece. A row that ends with `if` and a field has no effect while that field is 0.
macro_rules! with_plain_pieces {
    ($callback:ident) => {
        $callback! {
            topology [c"vkCmdSetPrimitiveTopology", c"vkCmdSetPrimitiveTopologyEXT"]
                (InputAssembly, "topology", vk::PrimitiveTopology, PRIMITIVE_TOPOLOGY, EXTENDED, INPUT)
            primitive_restart [c"vkCmdSetPrimitiveRestartEnable", c"vkCmdSetPrimitiveRestartEnableEXT"]
                (InputAssembly, "primitiveRestartEnable", Flag, PRIMITIVE_RESTART_ENABLE, EXTENDED_2, INPUT)
            control_points [c"vkCmdSetPatchControlPointsEXT"]
                (Tessellation, "patchControlPoints", Count, PATCH_CONTROL_POINTS_EXT, Some(V::DYNAMIC_PATCH_CONTROL_POINTS),
                GEOMETRY, if control_points)

            discard [c"vkCmdSetRasterizerDiscardEnable", c"vkCmdSetRasterizerDiscardEnableEXT"]
                (Rasterization, "rasterizerDiscardEnable", Flag, RASTERIZER_DISCARD_ENABLE, EXTENDED_2, GEOMETRY)
            polygon_mode [c"vkCmdSetPolygonModeEXT"]
                (Rasterization, "polygonMode", vk::PolygonMode, POLYGON_MODE_EXT, Some(V::DYNAMIC_POLYGON_MODE), GEOMETRY)
            cull_mode [c"vkCmdSetCullMode", c"vkCmdSetCullModeEXT"]
                (Rasterization, "cullMode", vk::CullModeFlags, CULL_MODE, EXTENDED, GEOMETRY)
            front_face [c"vkCmdSetFrontFace", c"vkCmdSetFrontFaceEXT"]
                (Rasterization, "frontFace", vk::FrontFace, FRONT_FACE, EXTENDED, GEOMETRY)
            depth_clamp [c"vkCmdSetDepthClampEnableEXT"]
                (Rasterization, "depthClampEnable", Flag, DEPTH_CLAMP_ENABLE_EXT, Some(V::DYNAMIC_DEPTH_CLAMP_ENABLE), GEOMETRY)
            depth_clip [c"vkCmdSetDepthClipEnableEXT"]
                (Rasterization, "depthClipEnable", Flag, DEPTH_CLIP_ENABLE_EXT, Some(V::DYNAMIC_DEPTH_CLIP_ENABLE), GEOMETRY)
            line_mode [c"vkCmdSetLineRasterizationModeEXT"]
                (Rasterization, "lineRasterizationMode", vk::LineRasterizationModeEXT, LINE_RASTERIZATION_MODE_EXT,
                Some(V::DYNAMIC_LINE_RASTERIZATION_MODE), GEOMETRY)
            conservative_mode [c"vkCmdSetConservativeRasterizationModeEXT"]
                (Rasterization, "conservativeRasterizationMode", vk::ConservativeRasterizationModeEXT,
                CONSERVATIVE_RASTERIZATION_MODE_EXT, Some(V::DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE), GEOMETRY)
            depth_bias_enable [c"vkCmdSetDepthBiasEnable", c"vkCmdSetDepthBiasEnableEXT"]
                (Rasterization, "depthBiasEnable", Flag, DEPTH_BIAS_ENABLE, EXTENDED_2, GEOMETRY)

            samples [c"vkCmdSetRasterizationSamplesEXT"]
                (Multisample, "rasterizationSamples", Count, RASTERIZATION_SAMPLES_EXT,
                Some(V::DYNAMIC_RASTERIZATION_SAMPLES), OUTPUT)
            alpha_to_coverage [c"vkCmdSetAlphaToCoverageEnableEXT"]
                (Multisample, "alphaToCoverageEnable", Flag, ALPHA_TO_COVERAGE_ENABLE_EXT,
                Some(V::DYNAMIC_ALPHA_TO_COVERAGE_ENABLE), OUTPUT)

            depth_test [c"vkCmdSetDepthTestEnable", c"vkCmdSetDepthTestEnableEXT"]
                (DepthStencil, "depthTestEnable", Flag, DEPTH_TEST_ENABLE, EXTENDED, PIXEL)
            depth_write [c"vkCmdSetDepthWriteEnable", c"vkCmdSetDepthWriteEnableEXT"]
                (DepthStencil, "depthWriteEnable", Flag, DEPTH_WRITE_ENABLE, EXTENDED, PIXEL)
            depth_compare [c"vkCmdSetDepthCompareOp", c"vkCmdSetDepthCompareOpEXT"]
                (DepthStencil, "depthCompareOp", vk::CompareOp, DEPTH_COMPARE_OP, EXTENDED, PIXEL, if depth_test)
            // Baked on every device, so that a host's own depth bounds are left alone while the test is off.
            depth_bounds [c"vkCmdSetDepthBoundsTestEnable", c"vkCmdSetDepthBoundsTestEnableEXT"]
                (DepthStencil, "depthBoundsTestEnable", Flag, DEPTH_BOUNDS_TEST_ENABLE, None, PIXEL, if depth_bounds)
            stencil_test [c"vkCmdSetStencilTestEnable", c"vkCmdSetStencilTestEnableEXT"]
                (DepthStencil, "stencilTestEnable", Flag, STENCIL_TEST_ENABLE, EXTENDED, PIXEL)

            logic_op_enable [c"vkCmdSetLogicOpEnableEXT"]
                (ColorBlend, "logicOpEnable", Flag, LOGIC_OP_ENABLE_EXT, Some(V::DYNAMIC_LOGIC_OP_ENABLE), OUTPUT)
            logic_op [c"vkCmdSetLogicOpEXT"]
                (ColorBlend, "logicOp", vk::LogicOp, LOGIC_OP_EXT, Some(V::DYNAMIC_LOGIC_OP), OUTPUT, if logic_op_enable)
        }
    };
}
#[cfg(feature = "layer")]
pub(crate) use with_plain_pieces;

/// A piece, and the function that sets the piece's bits in a mask.
type CompoundPiece = (Piece, fn(&mut GraphicsState));

/// The pieces that are more than a byte. Each has a command of its own shape, which is recorded by hand.
const COMPOUND_PIECES: [CompoundPiece; 6] = {
    use Group::{ColorBlend, DepthStencil, Multisample, Viewport};
    [
        (Piece::new(Viewport, D::VIEWPORT_WITH_COUNT, EXTENDED, GEOMETRY), |mask| mask.viewport_count = ALL),
        (Piece::new(DepthStencil, D::STENCIL_OP, EXTENDED, PIXEL), |mask| mask.stencil_faces = [[ALL; 4]; 2]),
        (Piece::new(Multisample, D::SAMPLE_MASK_EXT, Some(V::DYNAMIC_SAMPLE_MASK), OUTPUT), |mask| {
            mask.sample_mask = u32::MAX;
        }),
        (Piece::new(ColorBlend, D::COLOR_BLEND_ENABLE_EXT, Some(V::DYNAMIC_COLOR_BLEND_ENABLE), OUTPUT), |mask| {
            mask.targets.iter_mut().for_each(|target| target.enable = ALL);
        }),
        (Piece::new(ColorBlend, D::COLOR_BLEND_EQUATION_EXT, Some(V::DYNAMIC_COLOR_BLEND_EQUATION), OUTPUT), |mask| {
            mask.targets.iter_mut().for_each(|target| target.equation = [ALL; 6]);
        }),
        (Piece::new(ColorBlend, D::COLOR_WRITE_MASK_EXT, Some(V::DYNAMIC_COLOR_WRITE_MASK), OUTPUT), |mask| {
            mask.targets.iter_mut().for_each(|target| target.write_mask = ALL);
        }),
    ]
};

const ALL: u8 = u8::MAX;
const EXTENDED: Option<V> = Some(V::EXTENDED_DYNAMIC_STATE);
const EXTENDED_2: Option<V> = Some(V::EXTENDED_DYNAMIC_STATE_2);
const INPUT: Parts = Parts::VERTEX_INPUT_INTERFACE;
const GEOMETRY: Parts = Parts::PRE_RASTERIZATION_SHADERS;
const PIXEL: Parts = Parts::FRAGMENT_SHADER;
const OUTPUT: Parts = Parts::FRAGMENT_OUTPUT_INTERFACE;

/// The struct in `VkGraphicsPipelineCreateInfo` that holds a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    InputAssembly,
    Tessellation,
    Viewport,
    Rasterization,
    Multisample,
    DepthStencil,
    ColorBlend,
}

/// What every piece of state has.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub group: Group,
    pub dynamic_state: D,
    /// The feature that makes the piece dynamic. `None` if d3dstate always bakes the piece.
    feature: Option<V>,
    /// The pipeline library that holds the piece.
    pub part: Parts,
}

impl Piece {
    const fn new(group: Group, dynamic_state: D, feature: Option<V>, part: Parts) -> Self {
        Self { group, dynamic_state, feature, part }
    }

    pub(crate) fn is_dynamic(&self, caps: &Capabilities) -> bool {
        self.feature.is_some_and(|feature| caps.has(feature))
    }
}

/// A piece that is one byte of [`GraphicsState`]. Its index in [`PLAIN_PIECES`] is that byte's offset.
pub(crate) struct PlainPiece {
    pub piece: Piece,
    /// The member's name in Vulkan's create-info.
    pub member: &'static str,
    pub command: &'static CStr,
    /// The offset of the byte without which this one has no effect.
    pub switch: Option<usize>,
    /// Gives a value's name.
    pub describe: fn(u8) -> String,
}

/// The table's name for a `VkBool32`.
struct Flag;
/// The table's name for a number, or for a `VkSampleCountFlagBits`.
struct Count;

impl Flag {
    fn from_raw(value: u8) -> bool {
        value != 0
    }
}

impl Count {
    fn from_raw(value: u8) -> u8 {
        value
    }
}

macro_rules! define_state {
    ($(
        $field:ident [$command:literal $(, $alias:literal)?]
        ($group:ident, $member:literal, $type:ty, $dynamic:ident, $feature:expr, $part:ident $(, if $switch:ident)?)
    )*) => {
        /// One value for each piece. Vulkan's enumerants are stored as bytes, so that comparing and hashing are cheap.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
        #[repr(C, align(8))]
        pub(crate) struct GraphicsState {
            $(pub $field: u8,)*
            /// How many viewports the draw can use.
            pub viewport_count: u8,
            pub padding: [u8; (PLAIN_COUNT + 5).next_multiple_of(8) - (PLAIN_COUNT + 5)],
            pub sample_mask: u32,
            /// The front face, and the back face.
            pub stencil_faces: [StencilFace; 2],
            pub targets: [TargetBlend; MAX_RENDER_TARGETS],
        }

        pub(super) const PLAIN_COUNT: usize = [$($member),*].len();

        pub(crate) const PLAIN_PIECES: [PlainPiece; PLAIN_COUNT] = [$(PlainPiece {
            piece: Piece::new(Group::$group, D::$dynamic, $feature, $part),
            member: $member,
            command: $command,
            switch: [$(Some(offset_of!(GraphicsState, $switch)),)? None][0],
            describe: |value| format!("{:?}", <$type>::from_raw(value.into())),
        }),*];
    };
}
with_plain_pieces!(define_state);

/// Every piece, plain or compound.
pub(crate) fn pieces() -> impl Iterator<Item = Piece> {
    PLAIN_PIECES.iter().map(|plain| plain.piece).chain(COMPOUND_PIECES.iter().map(|compound| compound.0))
}

pub(super) type Words = [u64; size_of::<GraphicsState>() / size_of::<u64>()];

impl GraphicsState {
    /// All ones in the pieces that are chosen, and zeros elsewhere.
    pub(crate) fn mask(is_chosen: impl Fn(&Piece) -> bool) -> Self {
        let mut mask = Self::default();
        for (byte, plain) in bytemuck::bytes_of_mut(&mut mask).iter_mut().zip(&PLAIN_PIECES) {
            *byte = if is_chosen(&plain.piece) { ALL } else { 0 };
        }
        for (piece, fill) in COMPOUND_PIECES {
            if is_chosen(&piece) {
                fill(&mut mask);
            }
        }
        mask
    }

    /// All ones in the pieces that this device bakes into pipelines.
    pub(crate) fn baked_mask(caps: &Capabilities) -> Self {
        let mut mask = Self::mask(|piece| !piece.is_dynamic(caps));
        // A pipeline that discards has no fragment state, and validation then takes it to undo the dynamic state of
        // other pipelines. Empty scissors stand in for discarding.
        mask.discard = 0;
        if !caps.has(V::DEPTH_CLIP_ENABLE) {
            mask.depth_clip = 0;
        }
        mask
    }

    /// Whether a plain piece has an effect, or is switched off by another piece.
    #[inline(always)]
    pub(crate) fn is_switched_on(&self, plain: &PlainPiece) -> bool {
        plain.switch.is_none_or(|switch| bytemuck::bytes_of(self)[switch] != 0)
    }

    /// Compares word by word, and does not read the words that the mask leaves out.
    #[inline(always)]
    pub(crate) fn differs_in(&self, mask: &Self, other: &Self) -> bool {
        let [state, mask, other] = [self, mask, other].map(bytemuck::cast_ref::<Self, Words>);
        (0..state.len()).any(|index| mask[index] != 0 && (state[index] ^ other[index]) & mask[index] != 0)
    }
}

/// The operations of one `VkStencilOpState`: `failOp`, `passOp`, `depthFailOp` and `compareOp`.
pub(crate) type StencilFace = [u8; 4];

#[inline]
pub(super) fn stencil_ops([fail, pass, depth_fail, compare]: StencilFace) -> vk::StencilOpState {
    let op = |op: u8| vk::StencilOp::from_raw(op.into());
    vk::StencilOpState::default()
        .fail_op(op(fail))
        .pass_op(op(pass))
        .depth_fail_op(op(depth_fail))
        .compare_op(vk::CompareOp::from_raw(compare.into()))
}

/// One `VkPipelineColorBlendAttachmentState`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct TargetBlend {
    /// Source factor, destination factor and operation, for colour and then for alpha.
    pub equation: [u8; 6],
    pub enable: u8,
    pub write_mask: u8,
}

impl TargetBlend {
    #[inline(always)]
    pub(crate) fn vk_equation(&self) -> vk::ColorBlendEquationEXT {
        let factor = |index: usize| vk::BlendFactor::from_raw(self.equation[index].into());
        let op = |index: usize| vk::BlendOp::from_raw(self.equation[index].into());
        vk::ColorBlendEquationEXT {
            src_color_blend_factor: factor(0),
            dst_color_blend_factor: factor(1),
            color_blend_op: op(2),
            src_alpha_blend_factor: factor(3),
            dst_alpha_blend_factor: factor(4),
            alpha_blend_op: op(5),
        }
    }
}
