//! The translated state of a draw. Vulkan's enumerants are stored as bytes, so that comparing and hashing are cheap.

use ash::vk;
use bytemuck::{Pod, Zeroable};

use crate::caps::{Capabilities, FeatureSet, VulkanFeatures as V};
use crate::d3d::MAX_RENDER_TARGETS;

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

/// The state that is dynamic on some devices and part of the pipeline on others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(8))]
pub(crate) struct GraphicsState {
    pub targets: [TargetBlend; MAX_RENDER_TARGETS],
    pub sample_mask: u32,
    pub samples: u8,
    pub alpha_to_coverage: u8,
    pub logic_op_enable: u8,
    pub logic_op: u8,
    pub polygon_mode: u8,
    pub depth_clamp: u8,
    pub depth_clip: u8,
    pub line_mode: u8,
    pub conservative_mode: u8,
    pub control_points: u8,
    // Dynamic on every Vulkan 1.3 device.
    pub topology: u8,
    pub primitive_restart: u8,
    pub discard: u8,
    pub cull_mode: u8,
    pub front_face: u8,
    pub depth_bias_enable: u8,
    /// How many viewports the draw can use.
    pub viewport_count: u8,
    pub tests: Tests,
    pub padding: [u8; 6],
}

/// The switches and operations of the depth and stencil tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tests {
    pub depth: u8,
    pub depth_write: u8,
    pub depth_compare: u8,
    pub stencil: u8,
    pub stencil_faces: [StencilFace; 2],
    /// Baked on every device, so that a host's own depth bounds are left alone while it is off.
    pub depth_bounds: u8,
}

type FixedWords = [u64; size_of::<GraphicsState>() / size_of::<u64>()];

impl GraphicsState {
    /// All ones in the fields that this device bakes into pipelines.
    pub(crate) fn baked_mask(caps: &Capabilities) -> Self {
        let baked = |dynamic: V| if caps.has(dynamic) { 0 } else { u8::MAX };
        // A state that the device lacks altogether never changes.
        let baked_if = |present: V, dynamic: V| if caps.features.intersects(present) { baked(dynamic) } else { 0 };
        let (first, second) = (baked(V::EXTENDED_DYNAMIC_STATE), baked(V::EXTENDED_DYNAMIC_STATE_2));
        let target = TargetBlend {
            equation: [baked(V::DYNAMIC_COLOR_BLEND_EQUATION); 6],
            enable: baked(V::DYNAMIC_COLOR_BLEND_ENABLE),
            write_mask: baked(V::DYNAMIC_COLOR_WRITE_MASK),
        };
        Self {
            targets: [target; MAX_RENDER_TARGETS],
            sample_mask: u32::from_ne_bytes([baked(V::DYNAMIC_SAMPLE_MASK); 4]),
            samples: baked(V::DYNAMIC_RASTERIZATION_SAMPLES),
            alpha_to_coverage: baked(V::DYNAMIC_ALPHA_TO_COVERAGE_ENABLE),
            logic_op_enable: baked(V::DYNAMIC_LOGIC_OP_ENABLE),
            logic_op: baked(V::DYNAMIC_LOGIC_OP),
            polygon_mode: baked(V::DYNAMIC_POLYGON_MODE),
            depth_clamp: baked(V::DYNAMIC_DEPTH_CLAMP_ENABLE),
            depth_clip: baked_if(V::DEPTH_CLIP_ENABLE, V::DYNAMIC_DEPTH_CLIP_ENABLE),
            line_mode: baked(V::DYNAMIC_LINE_RASTERIZATION_MODE),
            conservative_mode: baked(V::DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE),
            control_points: baked(V::DYNAMIC_PATCH_CONTROL_POINTS),
            topology: first,
            primitive_restart: second,
            // `Placement::hidden` stands in for it.
            discard: 0,
            cull_mode: first,
            front_face: first,
            depth_bias_enable: second,
            viewport_count: first,
            tests: Tests { depth_bounds: u8::MAX, ..bytemuck::cast([first; size_of::<Tests>()]) },
            padding: [0; _],
        }
    }

    /// Word by word, and without reading the words that are wholly dynamic.
    #[inline(always)]
    pub(crate) fn differs_in(&self, mask: &Self, other: &Self) -> bool {
        let [state, mask, other] = [self, mask, other].map(bytemuck::cast_ref::<Self, FixedWords>);
        (0..state.len()).any(|index| mask[index] != 0 && (state[index] ^ other[index]) & mask[index] != 0)
    }

    #[inline(always)]
    pub(super) fn masked(&self, mask: &Self) -> Self {
        let (state, mask): (FixedWords, FixedWords) = (bytemuck::cast(*self), bytemuck::cast(*mask));
        bytemuck::cast::<FixedWords, Self>(std::array::from_fn(|index| state[index] & mask[index]))
    }
}

/// The operations of one `VkStencilOpState`: fail, pass, depth fail, compare.
pub(crate) type StencilFace = [u8; 4];

/// A `VkDepthBiasInfoEXT`. It holds no NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DepthBias {
    pub constant: f32,
    pub clamp: f32,
    pub slope: f32,
    pub representation: vk::DepthBiasRepresentationEXT,
}

/// How the sample count of rasterization is reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Route {
    /// It is `rasterizationSamples`.
    #[default]
    Native,
    /// `VK_NV_framebuffer_mixed_samples`.
    MixedSamples,
    /// Every sample is moved to the pixel's centre.
    CenteredSamples,
    /// A geometry shader and a patched fragment shader compute it.
    Emulated,
}

/// Everything that Vulkan is told for one draw, less viewports, stencil reference and blend constants.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DrawState {
    pub fixed: GraphicsState,

    // Dynamic on every device.
    pub stencil_compare_mask: u8,
    pub stencil_write_mask: u8,
    pub line_width: f32,
    pub depth_bias: DepthBias,

    /// Whether the pixel shader runs for each sample.
    pub per_sample: bool,
    pub placement: Placement,
    pub shape: Shape,
    /// The count that Direct3D's rasterizer has.
    pub rasterizer_samples: u8,
    pub approximations: FeatureSet,
}

/// The part of a draw's state that shapes its viewports.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    pub scissor_enable: bool,
    /// Whether empty scissors stand in for discarding. A pipeline that is built to discard has no fragment state, and
    /// validation then takes it to undo the dynamic state of the others.
    pub hidden: bool,
    pub selects_viewport: bool,
    pub can_move_position: bool,
    /// Whether the route is `Emulated`. The state's depth bias then shapes them too.
    pub emulated: bool,
    pub offset: DepthOffset,
}

/// A constant depth bias that the rasterizer cannot add, and what decides how else it is added.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DepthOffset {
    /// In depth units.
    pub value: f32,
    /// Whether the depth test sees the rasterizer's depth, and whether the pixel shader does.
    pub tested: bool,
    pub read: bool,
    pub has_buffer: bool,
    pub multisampled: bool,
    /// Whether the test sees a depth that the shader writes, which a shifted clamp would falsify.
    pub clamps_written_depth: bool,
    pub can_edit_reads: bool,
    pub can_edit_writes: bool,
    /// How an edit that adds the offset to the position's z clips, if that edit is to be made.
    pub through_position: Option<DepthPlanes>,
    /// Whether depth can leave its range only at the end that the offset leads to.
    pub leads_one_way: bool,
}

/// How a draw is clipped to the near and far planes while its position's z holds the depth bias.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum DepthPlanes {
    /// `DepthClipEnable` is off.
    Ignored,
    /// Two clip distances cut the primitive at its unbiased z, and the rasterizer only clamps.
    ClipDistances,
    /// The rasterizer clips the biased z, and a vertex between the planes is kept between them.
    KeepInside,
}

/// The numbers that edited and generated shaders hold as constants. Floats are their bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct EditValues {
    /// With `Route::Emulated`, the viewport's corner and size. With `moves_position`, two scales and two offsets.
    pub geometry: [u32; 4],
    pub depth_range: [u32; 2],
    /// The constant that a shader adds to depth. With `Route::Emulated`, the slope factor and the clamp follow.
    pub bias: [u32; 3],
    /// What the last stage before rasterization adds to z over w.
    pub position_z: u32,
    /// Whether that constant is in the steps of a float format.
    pub float_depth: u8,
    /// Whether the pixel shader is made to write its depth, clamped to `depth_range`.
    pub writes_depth: u8,
    pub moves_position: u8,
    /// Whether the generated geometry shader takes the floats above from push constants instead.
    pub pushed: u8,
}

/// The viewport, the depth range and the bias of an emulated draw, as the bits of floats.
pub(crate) type Window = [u32; 9];

impl EditValues {
    pub(crate) fn window(&self) -> Window {
        let ([x, y, width, height], [near, far], [constant, slope, clamp]) =
            (self.geometry, self.depth_range, self.bias);
        [x, y, width, height, near, far, constant, slope, clamp]
    }
}

/// The part of a draw's state that no device makes dynamic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shape {
    /// One topology of the class that is drawn.
    pub topology_class: u8,
    /// A [`Route`].
    pub route: u8,
    /// With `Route::Emulated`: the forced count, and whether depth is clipped.
    pub emulated_samples: u8,
    pub emulated_depth_clip: u8,
    /// Set for smooth lines on a driver where they need a pipeline of their own.
    pub smooth_lines: u8,
    /// Whether the pixel shader's output 1 has to be moved to the second source.
    pub dual_source: u8,
    /// The outputs whose alpha has to be copied to red.
    pub alpha_in_red: u8,
    /// The sample count, in a subpass without attachments where it cannot vary.
    pub subpass_samples: u8,
    /// The rasterized stream.
    pub stream: u8,
    /// Whether the last stage before rasterization has to be given a `PointSize`.
    pub adds_point_size: u8,
    /// A [`DepthPlanes`].
    pub depth_planes: u8,
}

impl DrawState {
    #[inline(always)]
    pub(crate) fn tests_depth(&self) -> bool {
        self.fixed.tests.depth != 0
    }

    #[inline(always)]
    pub(crate) fn discards(&self) -> bool {
        self.fixed.discard != 0
    }
}

impl Shape {
    pub(crate) fn depth_planes(&self) -> DepthPlanes {
        [DepthPlanes::Ignored, DepthPlanes::ClipDistances, DepthPlanes::KeepInside][usize::from(self.depth_planes)]
    }

    #[inline(always)]
    pub(crate) fn takes(&self, route: Route) -> bool {
        self.route == route as u8
    }
}
