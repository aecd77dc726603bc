//! The state that a draw is made with, wherever it came from. Vulkan's enumerants are stored as bytes, and floats as
//! their bits.

use ash::vk::{self, DynamicState as D, GraphicsPipelineLibraryFlagsEXT as Parts};
use bytemuck::{Pod, Zeroable};

use crate::d3d::MAX_RENDER_TARGETS;
use crate::translate::{StencilFace, TargetBlend};

/// Stands for an extension's enumerant, which no byte holds.
pub(super) const FOREIGN: u8 = 0xfe;

#[inline(always)]
pub(super) fn byte(enumerant: i32) -> u8 {
    u8::try_from(enumerant).map_or(FOREIGN, |value| value.min(FOREIGN))
}

#[inline(always)]
pub(super) fn flag(value: vk::Bool32) -> u8 {
    (value != vk::FALSE).into()
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Rasterizer {
    /// The constant, the clamp and the slope factor.
    pub bias: [u32; 3],
    pub line_width: u32,
    pub polygon_mode: u8,
    pub cull_mode: u8,
    pub front_face: u8,
    pub depth_clamp: u8,
    /// 0 where it is not stated, and so the opposite of the clamp. Otherwise one more than the flag.
    pub depth_clip: u8,
    pub line_mode: u8,
    pub conservative_mode: u8,
    pub bias_enable: u8,
    pub bias_representation: u8,
    pub discard: u8,
    padding: [u8; 6],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tests {
    pub depth: u8,
    pub depth_write: u8,
    pub depth_compare: u8,
    pub stencil: u8,
    pub faces: [StencilFace; 2],
    pub compare_masks: [u8; 2],
    pub write_masks: [u8; 2],
    pub depth_bounds: u8,
    padding: [u8; 7],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Blending {
    pub targets: [TargetBlend; MAX_RENDER_TARGETS],
    pub alpha_to_coverage: u8,
    pub logic_op_enable: u8,
    pub logic_op: u8,
    /// Bit `n` is set if `VK_EXT_color_write_enable` has switched target `n` off.
    pub unwritten: u8,
    padding: [u8; 4],
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(8))]
pub(super) struct Drawn {
    pub rasterizer: Rasterizer,
    pub tests: Tests,
    pub blending: Blending,
    pub topology: u8,
    pub samples: u8,
    padding: [u8; 6],
}

type Words = [u64; size_of::<Drawn>() / size_of::<u64>()];

const ALL: u8 = u8::MAX;
const GEOMETRY: Parts = Parts::PRE_RASTERIZATION_SHADERS;
const PIXEL: Parts = Parts::FRAGMENT_SHADER;
const OUTPUT: Parts = Parts::FRAGMENT_OUTPUT_INTERFACE;

/// A piece of state, the part of a pipeline that it belongs to, and what sets its bits.
type Piece = (D, Parts, fn(&mut Drawn));

const PIECES: &[Piece] = &[
    (D::PRIMITIVE_TOPOLOGY, Parts::VERTEX_INPUT_INTERFACE, |it| it.topology = ALL),
    (D::DEPTH_BIAS, GEOMETRY, |it| (it.rasterizer.bias, it.rasterizer.bias_representation) = ([u32::MAX; 3], ALL)),
    (D::LINE_WIDTH, GEOMETRY, |it| it.rasterizer.line_width = u32::MAX),
    (D::POLYGON_MODE_EXT, GEOMETRY, |it| it.rasterizer.polygon_mode = ALL),
    (D::CULL_MODE, GEOMETRY, |it| it.rasterizer.cull_mode = ALL),
    (D::FRONT_FACE, GEOMETRY, |it| it.rasterizer.front_face = ALL),
    (D::DEPTH_CLAMP_ENABLE_EXT, GEOMETRY, |it| it.rasterizer.depth_clamp = ALL),
    (D::DEPTH_CLIP_ENABLE_EXT, GEOMETRY, |it| it.rasterizer.depth_clip = ALL),
    (D::LINE_RASTERIZATION_MODE_EXT, GEOMETRY, |it| it.rasterizer.line_mode = ALL),
    (D::CONSERVATIVE_RASTERIZATION_MODE_EXT, GEOMETRY, |it| it.rasterizer.conservative_mode = ALL),
    (D::DEPTH_BIAS_ENABLE, GEOMETRY, |it| it.rasterizer.bias_enable = ALL),
    (D::RASTERIZER_DISCARD_ENABLE, GEOMETRY, |it| it.rasterizer.discard = ALL),
    (D::DEPTH_TEST_ENABLE, PIXEL, |it| it.tests.depth = ALL),
    (D::DEPTH_WRITE_ENABLE, PIXEL, |it| it.tests.depth_write = ALL),
    (D::DEPTH_COMPARE_OP, PIXEL, |it| it.tests.depth_compare = ALL),
    (D::STENCIL_TEST_ENABLE, PIXEL, |it| it.tests.stencil = ALL),
    (D::STENCIL_OP, PIXEL, |it| it.tests.faces = [[ALL; 4]; 2]),
    (D::STENCIL_COMPARE_MASK, PIXEL, |it| it.tests.compare_masks = [ALL; 2]),
    (D::STENCIL_WRITE_MASK, PIXEL, |it| it.tests.write_masks = [ALL; 2]),
    (D::DEPTH_BOUNDS_TEST_ENABLE, PIXEL, |it| it.tests.depth_bounds = ALL),
    (D::RASTERIZATION_SAMPLES_EXT, OUTPUT, |it| it.samples = ALL),
    (D::ALPHA_TO_COVERAGE_ENABLE_EXT, OUTPUT, |it| it.blending.alpha_to_coverage = ALL),
    (D::LOGIC_OP_ENABLE_EXT, OUTPUT, |it| it.blending.logic_op_enable = ALL),
    (D::LOGIC_OP_EXT, OUTPUT, |it| it.blending.logic_op = ALL),
    (D::COLOR_WRITE_ENABLE_EXT, OUTPUT, |it| it.blending.unwritten = ALL),
    (D::COLOR_BLEND_ENABLE_EXT, OUTPUT, |it| it.blending.targets.iter_mut().for_each(|target| target.enable = ALL)),
    (D::COLOR_BLEND_EQUATION_EXT, OUTPUT, |it| {
        it.blending.targets.iter_mut().for_each(|target| target.equation = [ALL; 6])
    }),
    (D::COLOR_WRITE_MASK_EXT, OUTPUT, |it| it.blending.targets.iter_mut().for_each(|target| target.write_mask = ALL)),
];

impl Drawn {
    /// All ones in the pieces that are chosen.
    pub(super) fn mask(is_chosen: impl Fn(D, Parts) -> bool) -> Self {
        let mut mask = Self::default();
        PIECES.iter().filter(|piece| is_chosen(piece.0, piece.1)).for_each(|piece| piece.2(&mut mask));
        mask
    }

    /// Takes the masked bits from another.
    #[inline(always)]
    pub(super) fn take(&mut self, mask: &Self, from: &Self) {
        let [mask, from] = [mask, from].map(bytemuck::cast_ref::<Self, Words>);
        for (index, word) in bytemuck::cast_mut::<Self, Words>(self).iter_mut().enumerate() {
            *word = *word & !mask[index] | from[index] & mask[index];
        }
    }

    /// The pieces in which two differ.
    pub(super) fn differences(&self, other: &Self) -> impl Iterator<Item = D> {
        PIECES.iter().map(|piece| piece.0).filter(|&state| {
            let mut changed = *self;
            changed.take(&Self::mask(|piece, _| piece == state), other);
            changed != *self
        })
    }

    /// Without the values that a switch has turned off, which may be junk.
    pub(super) fn normalized(mut self) -> Self {
        let Self { rasterizer, tests, blending, .. } = &mut self;
        if rasterizer.bias_enable == 0 {
            (rasterizer.bias, rasterizer.bias_representation) = Default::default();
        }
        if rasterizer.depth_clip == 0 && rasterizer.depth_clamp != ALL {
            rasterizer.depth_clip = 2 - rasterizer.depth_clamp;
        }
        if tests.depth == 0 {
            (tests.depth_write, tests.depth_compare) = (0, 0);
        }
        if tests.stencil == 0 {
            (tests.faces, tests.compare_masks, tests.write_masks) = Default::default();
        }
        if blending.logic_op_enable == 0 {
            blending.logic_op = 0;
        }
        blending.targets.iter_mut().filter(|target| target.enable == 0).for_each(|target| target.equation = [0; 6]);
        self
    }

    /// The rasterizer, depth-stencil and blend states.
    pub(super) fn objects(&self) -> [&[u8]; 3] {
        [bytemuck::bytes_of(&self.rasterizer), bytemuck::bytes_of(&self.tests), bytemuck::bytes_of(&self.blending)]
    }
}

impl Rasterizer {
    /// # Safety
    /// The chain is valid.
    #[inline(always)]
    pub(super) unsafe fn set_bias(&mut self, factors: [f32; 3], chain: *const std::ffi::c_void) {
        // SAFETY: the caller's promise.
        let stated = unsafe { crate::caps::find_in_chain::<vk::DepthBiasRepresentationInfoEXT<'_>>(chain) };
        self.bias = factors.map(|factor| (factor + 0.0).to_bits());
        self.bias_representation = stated.map_or(0, |stated| byte(stated.depth_bias_representation.as_raw()));
    }
}

/// The attachments of a pass.
#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Targets {
    /// Bit `n` is set if there is a target `n`.
    pub colors: u8,
    pub depth: u8,
    pub float_depth: u8,
    pub stencil: u8,
}

impl Targets {
    pub(super) fn new(colors: impl Iterator<Item = bool>, depth: vk::Format, stencil: vk::Format) -> Self {
        use vk::Format as F;
        Self {
            colors: colors
                .take(MAX_RENDER_TARGETS)
                .enumerate()
                .map(|(slot, is_bound)| u8::from(is_bound) << slot)
                .sum(),
            depth: (depth != F::UNDEFINED && depth != F::S8_UINT).into(),
            float_depth: matches!(depth, F::D32_SFLOAT | F::D32_SFLOAT_S8_UINT).into(),
            stencil: (F::S8_UINT..=F::D32_SFLOAT_S8_UINT).contains(&stencil).into(),
        }
    }
}

/// An interned debug name. 0 is none.
pub(super) type NameId = u16;

/// All that the audit knows of one draw.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Draw {
    pub state: Drawn,
    pub targets: Targets,
    /// That of the pipeline or the pixel shader, and the innermost label.
    pub names: [NameId; 2],
    /// The stages that decide the kind of primitive in place of the topology.
    pub reshaping_stages: u32,
    padding: u32,
}

impl Draw {
    /// Without what has no effect in its pass.
    pub(super) fn effective(mut self) -> Self {
        let (is_lines, Self { state, targets, .. }) = (self.is_lines(), &mut self);
        state.tests.depth &= targets.depth;
        state.tests.depth_bounds &= targets.depth;
        state.tests.stencil &= targets.stencil;
        for (slot, target) in state.blending.targets.iter_mut().enumerate() {
            if (targets.colors & !state.blending.unwritten) >> slot & 1 == 0 {
                *target = TargetBlend::default();
            }
        }
        state.blending.unwritten = 0;
        if !is_lines {
            state.rasterizer.line_width = 1_f32.to_bits();
        }
        self.state = self.state.normalized();
        self
    }

    /// What a geometry, tessellation or mesh shader gives is taken for triangles.
    pub(super) fn is_triangles(&self) -> bool {
        self.reshaping_stages != 0 || primitive_class(self.state.topology) > 2
    }

    pub(super) fn is_lines(&self) -> bool {
        let wireframe = self.state.rasterizer.polygon_mode == byte(vk::PolygonMode::LINE.as_raw());
        if self.is_triangles() { wireframe } else { primitive_class(self.state.topology) == 2 }
    }
}

/// The vertices of a topology's primitive, or 4 for patches.
pub(super) fn primitive_class(topology: u8) -> u8 {
    use vk::PrimitiveTopology as T;
    match T::from_raw(topology.into()) {
        T::POINT_LIST => 1,
        T::LINE_LIST | T::LINE_STRIP | T::LINE_LIST_WITH_ADJACENCY | T::LINE_STRIP_WITH_ADJACENCY => 2,
        T::PATCH_LIST => 4,
        _ => 3,
    }
}

#[inline(always)]
pub(super) fn stencil_face(
    fail: vk::StencilOp,
    pass: vk::StencilOp,
    depth_fail: vk::StencilOp,
    compare: vk::CompareOp,
) -> StencilFace {
    [fail.as_raw(), pass.as_raw(), depth_fail.as_raw(), compare.as_raw()].map(byte)
}

#[inline(always)]
pub(super) fn equation(it: &vk::ColorBlendEquationEXT) -> [u8; 6] {
    let color = [it.src_color_blend_factor.as_raw(), it.dst_color_blend_factor.as_raw(), it.color_blend_op.as_raw()];
    let alpha = [it.src_alpha_blend_factor.as_raw(), it.dst_alpha_blend_factor.as_raw(), it.alpha_blend_op.as_raw()];
    bytemuck::cast([color.map(byte), alpha.map(byte)])
}

/// The mask of `Blending::unwritten`.
pub(super) fn unwritten(enables: &[vk::Bool32]) -> u8 {
    enables.iter().take(MAX_RENDER_TARGETS).enumerate().map(|(slot, &on)| u8::from(on == vk::FALSE) << slot).sum()
}

/// The stages of `Draw::reshaping_stages`.
pub(super) const RESHAPING_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::TESSELLATION_EVALUATION.as_raw()
        | vk::ShaderStageFlags::GEOMETRY.as_raw()
        | vk::ShaderStageFlags::MESH_EXT.as_raw(),
);
