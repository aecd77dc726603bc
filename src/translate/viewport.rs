//! Viewports and scissor rectangles.

use ash::vk::{self, DepthBiasRepresentationEXT as Representation};

use super::depth_range::{self, OffsetPlan};
use super::{DrawState, unavailable};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::{MAX_VIEWPORTS, Rect, Viewport};
use crate::error::Result;
use crate::state::{DepthBias, EditValues, EmulationPushConstants, Float};

/// Vulkan needs a viewport with a size even where Direct3D draws nothing.
const PLACEHOLDER: vk::Viewport =
    vk::Viewport { x: 0.0, y: 0.0, width: 1.0, height: 1.0, min_depth: 0.0, max_depth: 1.0 };

/// What a draw's viewports come from.
#[derive(Clone, Copy)]
pub(crate) struct ViewportInputs<'a> {
    /// At most `MAX_VIEWPORTS`. Each is finite and has no negative size, and its depths are in order from 0 to 1.
    pub viewports: &'a [Viewport],
    /// Whether they lose their fractions.
    pub truncated: bool,
    pub scissors: &'a [Rect],
    /// Valid.
    pub render_area: Option<vk::Rect2D>,
}

impl ViewportInputs<'_> {
    /// A viewport that is not bound is empty.
    #[inline]
    pub(super) fn viewport(&self, index: usize) -> Viewport {
        let viewport = self.viewports.get(index).copied().unwrap_or_default();
        if self.truncated { viewport.truncated() } else { viewport }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Viewports {
    pub count: usize,
    pub viewports: [vk::Viewport; MAX_VIEWPORTS],
    pub scissors: [vk::Rect2D; MAX_VIEWPORTS],
    pub offset: OffsetPlan,
    /// What edited shaders hold of all this.
    pub values: EditValues,
    /// What a generated shader gets as push constants, if `values.pushed` says so.
    pub push_constants: EmulationPushConstants,
}

impl Viewports {
    /// What is left of the state's depth bias for the rasterizer.
    #[inline(always)]
    pub(crate) fn depth_bias(&self, state: &DrawState) -> DepthBias {
        match self.offset.shift + self.offset.in_shader + self.offset.in_position {
            // Vulkan checks a bias even while it is off (VUIDs 00790 and 08948), and an emulated draw's is not for it.
            _ if state.graphics.depth_bias_enable == 0 => DepthBias::default(),
            0.0 => state.dynamic.depth_bias,
            added => state.dynamic.depth_bias.after_shift(added),
        }
    }
}

/// Fills `out`. After a failure that holds nothing of use.
pub(crate) fn viewports(
    inputs: ViewportInputs<'_>,
    state: &DrawState,
    caps: &Capabilities,
    out: &mut Viewports,
) -> Result<()> {
    let (bound, placement) = (inputs.viewports, &state.placement);
    let usable = if placement.selects_viewport { bound.len() } else { bound.len().min(1) };
    if usable > 1 && !caps.has(V::MULTI_VIEWPORT) {
        return Err(unavailable(caps, Feature::Viewports));
    }
    // Where it is free, all that are bound are set: a host's own vertex shader may pick one without saying so.
    let free = if caps.has(V::MULTI_VIEWPORT | V::EXTENDED_DYNAMIC_STATE) { bound.len() } else { 0 };
    out.count = usize::from(state.graphics.viewport_count).max(free);
    out.offset = depth_range::plan(&placement.offset, &bound[..usable], caps);
    out.values = EditValues::default();
    out.values.bias[0] = Float::new(out.offset.in_shader);
    out.values.position_z = Float::new(out.offset.position_z);
    if let Some(range) = out.offset.shader_clamp {
        (out.values.depth_range, out.values.writes_depth) = (range.map(Float::new), 1);
    }

    let area = drawable(inputs.render_area, caps);
    let nothing = vk::Rect2D { offset: inputs.render_area.unwrap_or_default().offset, ..Default::default() };
    for index in 0..out.count {
        let viewport = inputs.viewport(index);
        // A rectangle that was never set is empty.
        let scissor =
            if placement.scissor_enable { inputs.scissors.get(index).copied().unwrap_or_default() } else { area };
        let Some(pixels) = intersect(&viewport.pixels(), &drawable(None, caps)) else {
            (out.viewports[index], out.scissors[index]) = (PLACEHOLDER, nothing);
            continue;
        };
        let window = if index == 0 && placement.emulated {
            hold_for_emulation(&viewport, state, out);
            covering(&pixels, &viewport)
        } else if fits(&viewport, caps) {
            viewport
        } else if index >= usable {
            covering(&pixels, &viewport)
        } else if placement.can_move_position {
            let window = covering(&pixels, &viewport);
            (out.values.geometry, out.values.moves_position) = (transform(&viewport, &window).map(Float::new), 1);
            window
        } else {
            return Err(unavailable(caps, Feature::LargeViewports));
        };
        let shift = if index < usable { out.offset.shift } else { 0.0 };
        // Direct3D's +Y is up. A negative height flips it and leaves the winding on the target as it is.
        out.viewports[index] = vk::Viewport {
            x: window.top_left_x,
            y: window.top_left_y + window.height,
            width: window.width,
            height: -window.height,
            min_depth: window.min_depth + shift,
            max_depth: window.max_depth + shift,
        };
        let inside = intersect(&pixels, &area).and_then(|pixels| intersect(&pixels, &scissor));
        let inside = inside.filter(|_| !placement.hidden);
        out.scissors[index] = inside.map_or(nothing, |Rect { left, top, right, bottom }| vk::Rect2D {
            offset: vk::Offset2D { x: left, y: top },
            extent: vk::Extent2D { width: (right - left) as u32, height: (bottom - top) as u32 },
        });
    }
    Ok(())
}

/// The generated shaders apply the true viewport and the bias, and emit whole pixels.
#[cold]
fn hold_for_emulation(viewport: &Viewport, state: &DrawState, out: &mut Viewports) {
    let DepthBias { constant, slope, clamp, representation } = state.dynamic.depth_bias;
    out.values = EditValues {
        geometry: [viewport.top_left_x, viewport.top_left_y, viewport.width, viewport.height].map(Float::new),
        depth_range: [viewport.min_depth, viewport.max_depth].map(Float::new),
        bias: [constant, slope, clamp].map(Float::new),
        float_depth: (constant != 0.0 && representation != Representation::FLOAT).into(),
        writes_depth: state.placement.offset.tested.into(),
        ..EditValues::default()
    };
    out.push_constants = out.values.for_emulation();
    if state.placement.pushed {
        out.values.pushed = 1;
        (out.values.geometry, out.values.bias) = Default::default();
        // A pixel shader that writes depth still holds the range that it clamps to.
        if out.values.writes_depth == 0 {
            out.values.depth_range = Default::default();
        }
    }
}

/// The render area, or else the largest that a target can be.
pub(super) fn drawable(render_area: Option<vk::Rect2D>, caps: &Capabilities) -> Rect {
    let [width, height] = caps.limits.max_viewport_dimensions.map(|side| side.min(i32::MAX as u32));
    let vk::Rect2D { offset, extent } = render_area.unwrap_or(vk::Extent2D { width, height }.into());
    Rect {
        left: offset.x,
        top: offset.y,
        right: offset.x + extent.width as i32,
        bottom: offset.y + extent.height as i32,
    }
}

fn fits(viewport: &Viewport, caps: &Capabilities) -> bool {
    let [low, high] = caps.limits.viewport_bounds_range;
    let axes = [(viewport.top_left_x, viewport.width), (viewport.top_left_y, viewport.height)];
    let mut limits = axes.into_iter().zip(caps.limits.max_viewport_dimensions);
    limits.all(|((start, size), most)| size <= most as f32 && start >= low && start + size <= high)
}

/// A viewport of these pixels, with the depth range of another.
fn covering(pixels: &Rect, depths: &Viewport) -> Viewport {
    Viewport {
        top_left_x: pixels.left as f32,
        top_left_y: pixels.top as f32,
        width: (pixels.right - pixels.left) as f32,
        height: (pixels.bottom - pixels.top) as f32,
        ..*depths
    }
}

/// The scales and offsets of x and y that put a position where `viewport` would, when it is drawn through `window`.
fn transform(viewport: &Viewport, window: &Viewport) -> [f32; 4] {
    let center = |view: &Viewport| [view.top_left_x + view.width / 2.0, view.top_left_y + view.height / 2.0];
    let ([x, y], [window_x, window_y]) = (center(viewport), center(window));
    [
        viewport.width / window.width,
        viewport.height / window.height,
        2.0 * (x - window_x) / window.width,
        2.0 * (window_y - y) / window.height,
    ]
}

pub(super) fn intersect(a: &Rect, b: &Rect) -> Option<Rect> {
    let (left, top, right, bottom) =
        (a.left.max(b.left), a.top.max(b.top), a.right.min(b.right), a.bottom.min(b.bottom));
    (left < right && top < bottom).then_some(Rect { left, top, right, bottom })
}
