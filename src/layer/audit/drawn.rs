//! The state that a draw is made with, wherever it came from. Vulkan's enumerants are stored as bytes, and floats as
//! their bits.

use std::sync::LazyLock;

use ash::vk::{self, DynamicState as D, GraphicsPipelineLibraryFlagsEXT as Parts};
use bytemuck::{Pod, Zeroable};

use crate::d3d::MAX_RENDER_TARGETS;
use crate::state::{GraphicsState, Group, StencilFace, TargetBlend, pieces};

/// Stands for an extension's enumerant, which no byte holds.
pub(super) const FOREIGN: u8 = 0xfe;
/// The `depth_clip` of a program that does not state one. Clipping is then the opposite of clamping.
pub(super) const UNSTATED_CLIP: u8 = 2;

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
pub(super) struct Drawn {
    /// The sample mask and the number of viewports stay 0, as no finding needs them.
    pub graphics: GraphicsState,
    /// The constant, the clamp and the slope factor.
    pub bias: [u32; 3],
    pub line_width: u32,
    pub compare_masks: [u8; 2],
    pub write_masks: [u8; 2],
    pub bias_representation: u8,
    /// Bit `n` is set if `VK_EXT_color_write_enable` has switched target `n` off.
    pub unwritten: u8,
    padding: [u8; 2],
}

type Words = [u64; size_of::<Drawn>() / size_of::<u64>()];

const ALL: u8 = u8::MAX;

/// A dynamic state, the part of a pipeline and the create-info's struct that hold it, and a function that sets the
/// state's bits in a mask.
type OtherPiece = (D, Parts, Group, fn(&mut Drawn));

/// The pieces that d3dstate itself never bakes, and that its table therefore lacks.
const OTHER_PIECES: [OtherPiece; 5] = [
    (D::DEPTH_BIAS, Parts::PRE_RASTERIZATION_SHADERS, Group::Rasterization, |mask| {
        mask.bias = [u32::MAX; 3];
        mask.bias_representation = ALL;
    }),
    (D::LINE_WIDTH, Parts::PRE_RASTERIZATION_SHADERS, Group::Rasterization, |mask| mask.line_width = u32::MAX),
    (D::STENCIL_COMPARE_MASK, Parts::FRAGMENT_SHADER, Group::DepthStencil, |mask| mask.compare_masks = [ALL; 2]),
    (D::STENCIL_WRITE_MASK, Parts::FRAGMENT_SHADER, Group::DepthStencil, |mask| mask.write_masks = [ALL; 2]),
    (D::COLOR_WRITE_ENABLE_EXT, Parts::FRAGMENT_OUTPUT_INTERFACE, Group::ColorBlend, |mask| mask.unwritten = ALL),
];

/// The masks of Direct3D's rasterizer, depth-stencil and blend states.
static OBJECT_MASKS: LazyLock<[Drawn; 3]> = LazyLock::new(|| {
    let groups = [Group::Rasterization, Group::DepthStencil, Group::ColorBlend];
    let mut masks = groups.map(|wanted| Drawn::mask_where(|_, _, group| group == wanted));
    masks[2].graphics.alpha_to_coverage = ALL;
    masks
});

impl Drawn {
    /// A mask that has all the bits of the chosen pieces.
    pub(super) fn mask(is_chosen: impl Fn(D, Parts) -> bool) -> Self {
        Self::mask_where(|state, part, _| is_chosen(state, part))
    }

    fn mask_where(is_chosen: impl Fn(D, Parts, Group) -> bool) -> Self {
        let graphics = GraphicsState::mask(|piece| is_chosen(piece.dynamic_state, piece.part, piece.group));
        let graphics = GraphicsState { sample_mask: 0, viewport_count: 0, ..graphics };
        let mut mask = Self { graphics, ..Self::default() };
        for (state, part, group, fill) in OTHER_PIECES {
            if is_chosen(state, part, group) {
                fill(&mut mask);
            }
        }
        mask
    }

    /// Copies the bits that `mask` selects from another state.
    #[inline(always)]
    pub(super) fn take(&mut self, mask: &Self, from: &Self) {
        let [mask, from] = [mask, from].map(bytemuck::cast_ref::<Self, Words>);
        for (index, word) in bytemuck::cast_mut::<Self, Words>(self).iter_mut().enumerate() {
            *word = *word & !mask[index] | from[index] & mask[index];
        }
    }

    /// The pieces in which two states differ.
    pub(super) fn differences(&self, other: &Self) -> impl Iterator<Item = D> {
        pieces().map(|piece| piece.dynamic_state).chain(OTHER_PIECES.map(|piece| piece.0)).filter(|&state| {
            let mut changed = *self;
            changed.take(&Self::mask(|piece, _| piece == state), other);
            changed != *self
        })
    }

    /// Zeroes the values that a switch has turned off, as Vulkan lets a program leave junk in them.
    pub(super) fn normalized(mut self) -> Self {
        let graphics = &mut self.graphics;
        if graphics.depth_bias_enable == 0 {
            (self.bias, self.bias_representation) = Default::default();
        }
        if graphics.depth_clip == UNSTATED_CLIP && graphics.depth_clamp != ALL {
            graphics.depth_clip = (graphics.depth_clamp == 0).into();
        }
        if graphics.depth_test == 0 {
            (graphics.depth_write, graphics.depth_compare) = (0, 0);
        }
        if graphics.stencil_test == 0 {
            (graphics.stencil_faces, self.compare_masks, self.write_masks) = Default::default();
        }
        if graphics.logic_op_enable == 0 {
            graphics.logic_op = 0;
        }
        graphics.targets.iter_mut().filter(|target| target.enable == 0).for_each(|target| target.equation = [0; 6]);
        self
    }

    /// The rasterizer, depth-stencil and blend states, each with zeros in place of the rest.
    pub(super) fn objects(&self) -> [Self; 3] {
        OBJECT_MASKS.each_ref().map(|mask| {
            let mut object = Self::default();
            object.take(mask, self);
            object
        })
    }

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
            colors: target_mask(colors),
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
    /// The debug name of the pipeline or the pixel shader, and the innermost label.
    pub names: [NameId; 2],
    /// The stages that decide the kind of primitive in place of the topology.
    pub reshaping_stages: u32,
    padding: u32,
}

impl Draw {
    /// Zeroes the state that has no effect with the draw's attachments and primitives.
    pub(super) fn effective(mut self) -> Self {
        let (is_lines, Self { state, targets, .. }) = (self.is_lines(), &mut self);
        state.graphics.depth_test &= targets.depth;
        state.graphics.depth_bounds &= targets.depth;
        state.graphics.stencil_test &= targets.stencil;
        for (slot, target) in state.graphics.targets.iter_mut().enumerate() {
            if (targets.colors & !state.unwritten) >> slot & 1 == 0 {
                *target = TargetBlend::default();
            }
        }
        state.unwritten = 0;
        if !is_lines {
            state.line_width = 1_f32.to_bits();
        }
        self.state = self.state.normalized();
        self
    }

    /// What a geometry, tessellation or mesh shader gives is taken for triangles.
    pub(super) fn is_triangles(&self) -> bool {
        self.reshaping_stages != 0 || primitive_class(self.state.graphics.topology) > 2
    }

    pub(super) fn is_lines(&self) -> bool {
        let wireframe = self.state.graphics.polygon_mode == byte(vk::PolygonMode::LINE.as_raw());
        if self.is_triangles() { wireframe } else { primitive_class(self.state.graphics.topology) == 2 }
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

fn target_mask(bits: impl Iterator<Item = bool>) -> u8 {
    bits.take(MAX_RENDER_TARGETS).enumerate().map(|(slot, bit)| u8::from(bit) << slot).sum()
}

/// The mask of `Drawn::unwritten`.
pub(super) fn unwritten(enables: &[vk::Bool32]) -> u8 {
    target_mask(enables.iter().map(|&on| on == vk::FALSE))
}

/// The stages of `Draw::reshaping_stages`.
pub(super) const RESHAPING_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::TESSELLATION_EVALUATION.as_raw()
        | vk::ShaderStageFlags::GEOMETRY.as_raw()
        | vk::ShaderStageFlags::MESH_EXT.as_raw(),
);
