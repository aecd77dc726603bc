//! The translated state of a draw.

use crate::caps::FeatureSet;
use crate::d3d::DepthKind;
use crate::state::{DepthPlanes, DynamicValues, GraphicsState, Shape};

/// Everything that Vulkan is told for one draw, less viewports, stencil reference and blend constants.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DrawState {
    pub graphics: GraphicsState,
    pub dynamic: DynamicValues,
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
    /// Whether empty scissors stand in for discarding, on a device where discarding is not dynamic.
    pub hidden: bool,
    pub selects_viewport: bool,
    pub can_move_position: bool,
    /// Whether the route is `Emulated`. The depth bias then shapes the viewports too.
    pub emulated: bool,
    /// Whether the emulation gets the viewport and the bias as push constants.
    pub pushed: bool,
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
    /// How the depth buffer stores depth, if there is one.
    pub backing: Option<DepthKind>,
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

impl DrawState {
    #[inline(always)]
    pub(crate) fn tests_depth(&self) -> bool {
        self.graphics.depth_test != 0
    }

    #[inline(always)]
    pub(crate) fn discards(&self) -> bool {
        self.graphics.discard != 0
    }
}
