//! Viewports and scissor rectangles.

use ash::vk;

use super::{DrawState, Route, unavailable};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::{MAX_VIEWPORTS, Rect, Viewport};
use crate::error::{Error, Result};

/// Vulkan needs a viewport with a size even where Direct3D draws nothing.
const PLACEHOLDER: vk::Viewport =
    vk::Viewport { x: 0.0, y: 0.0, width: 1.0, height: 1.0, min_depth: 0.0, max_depth: 1.0 };

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Viewports {
    pub count: usize,
    pub viewports: [vk::Viewport; MAX_VIEWPORTS],
    pub scissors: [vk::Rect2D; MAX_VIEWPORTS],
    /// Whether the depth ranges carry the state's `depth_shift`.
    pub shifted: bool,
}

/// Fills `out`, or leaves it alone on failure. The viewports are valid, and there are at most `MAX_VIEWPORTS`.
pub(crate) fn viewports(
    viewports: &[Viewport],
    scissors: &[Rect],
    state: &DrawState,
    caps: &Capabilities,
    out: &mut Viewports,
) -> Result<()> {
    if viewports.len() > 1 && !caps.has(V::MULTI_VIEWPORT) {
        return Err(unavailable(caps, Feature::Viewports));
    }
    if !viewports.iter().all(|viewport| fits(viewport, caps)) {
        let reason = "the viewport exceeds maxViewportDimensions or viewportBoundsRange";
        return Err(Error::Unavailable { feature: Feature::Viewports, reason });
    }
    let stays_in_range = |viewport: &Viewport| {
        [viewport.min_depth, viewport.max_depth].iter().all(|depth| (0.0..=1.0).contains(&(depth + state.depth_shift)))
    };
    out.shifted =
        state.depth_shift != 0.0 && (caps.has(V::DEPTH_RANGE_UNRESTRICTED) || viewports.iter().all(stays_in_range));
    let shift = if out.shifted { state.depth_shift } else { 0.0 };
    out.count = viewports.len().max(1);
    for index in 0..out.count {
        let mut viewport = viewports.get(index).copied().unwrap_or_default();
        let pixels = viewport.pixels();
        if pixels.right == pixels.left || pixels.bottom == pixels.top {
            (out.viewports[index], out.scissors[index]) = (PLACEHOLDER, vk::Rect2D::default());
            continue;
        }
        if state.shape.takes(Route::Emulated) {
            // The generated shaders apply the true viewport, and emit whole pixels.
            (viewport.top_left_x, viewport.width) = (pixels.left as f32, (pixels.right - pixels.left) as f32);
            (viewport.top_left_y, viewport.height) = (pixels.top as f32, (pixels.bottom - pixels.top) as f32);
        }
        // Direct3D's +Y is up. A negative height flips it and leaves the winding on the target as it is.
        out.viewports[index] = vk::Viewport {
            x: viewport.top_left_x,
            y: viewport.top_left_y + viewport.height,
            width: viewport.width,
            height: -viewport.height,
            min_depth: viewport.min_depth + shift,
            max_depth: viewport.max_depth + shift,
        };
        // A rectangle that was never set is empty.
        let scissor = if state.scissor_enable { scissors.get(index).copied().unwrap_or_default() } else { pixels };
        out.scissors[index] = intersect(&pixels, &scissor);
    }
    Ok(())
}

fn fits(viewport: &Viewport, caps: &Capabilities) -> bool {
    let [low, high] = caps.limits.viewport_bounds_range;
    let axes = [(viewport.top_left_x, viewport.width), (viewport.top_left_y, viewport.height)];
    let mut limits = axes.into_iter().zip(caps.limits.max_viewport_dimensions);
    limits.all(|((start, size), most)| size <= most as f32 && start >= low && start + size <= high)
}

fn intersect(a: &Rect, b: &Rect) -> vk::Rect2D {
    let (x, y) = (a.left.max(b.left).max(0), a.top.max(b.top).max(0));
    let (right, bottom) = (a.right.min(b.right), a.bottom.min(b.bottom));
    if right <= x || bottom <= y {
        return vk::Rect2D::default();
    }
    vk::Rect2D {
        offset: vk::Offset2D { x, y },
        extent: vk::Extent2D { width: (right - x) as u32, height: (bottom - y) as u32 },
    }
}
