//! Adding the constant depth bias that the rasterizer cannot: through the viewports' depth ranges, in the pixel shader,
//! or in the position. Direct3D clamps the sum to the true range, and Vulkan to the one that it is given.

use super::{DepthOffset, conv, depth_bias};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::{DepthKind, Viewport};
use crate::state::DepthPlanes;

/// How an offset is added. By default it is not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct OffsetPlan {
    /// What is added to both ends of each depth range.
    pub shift: f32,
    /// What an edit to the pixel shader adds.
    pub in_shader: f32,
    /// What an edit to the position adds to the depth, and the same as a fraction of the depth range.
    pub in_position: f32,
    pub position_z: f32,
    /// The true range, if an edit to the pixel shader writes depth and clamps it.
    pub shader_clamp: Option<[f32; 2]>,
    /// The true range, if `VK_EXT_depth_clamp_control` clamps to it.
    pub device_clamp: Option<[f32; 2]>,
    pub approximation: Option<Feature>,
}

/// `viewports` are those that the draw can use.
pub(super) fn plan(offset: &DepthOffset, viewports: &[Viewport], caps: &Capabilities) -> OffsetPlan {
    let (value, nothing) = (offset.value, OffsetPlan::default());
    let Some(first) = viewports.first().filter(|_| value != 0.0) else { return nothing };
    let range = |viewport: &Viewport| [viewport.min_depth, viewport.max_depth];
    let one_range = Some(range(first)).filter(|&first| viewports.iter().all(|other| range(other) == first));
    let can_shift = caps.has(V::DEPTH_RANGE_UNRESTRICTED)
        || viewports.iter().flat_map(range).all(|end| (0.0..=1.0).contains(&(end + value)));
    let shifted = OffsetPlan { shift: value, ..nothing };

    if can_shift && !offset.tested && !offset.clamps_written_depth {
        return shifted;
    }
    if can_shift && one_range.is_some() && caps.has(V::DEPTH_CLAMP_CONTROL) {
        return OffsetPlan { device_clamp: one_range, ..shifted };
    }
    let approximation = Some(depth_bias::fidelity_row(offset.backing));
    match (offset.tested, offset.read) {
        (false, false) => nothing,
        (false, true) if offset.can_edit_reads => OffsetPlan { in_shader: value, ..nothing },
        (true, _) if offset.can_edit_writes => match one_range {
            // One edited shader then serves every bias. The shifted clamp must have nothing left to do.
            Some([low, high]) if can_shift && offset.leads_one_way && value.abs() <= high - low => {
                OffsetPlan { shader_clamp: one_range, ..shifted }
            }
            _ => OffsetPlan { in_shader: value, shader_clamp: one_range.or(Some([0.0, 1.0])), ..nothing },
        },
        (true, _) if let (Some(planes), Some([low, high])) = (offset.through_position, one_range) => OffsetPlan {
            in_position: value,
            // A range without depth clamps every sample to one value, whatever the bias is.
            position_z: if high > low { conv::finite(value / (high - low)) } else { 0.0 },
            approximation: approximation.filter(|_| planes == DepthPlanes::KeepInside),
            ..nothing
        },
        // A moved clamp loses what lies on the far plane. Multisampled scenes have perspective, so nearly all their
        // depths are from 0.5 to 1, where the rasterizer's own bias is right. On UNORM that bias is never more than
        // twice too large, and a depth beyond 0 or 1 would be undefined.
        (true, _) if can_shift && !offset.multisampled && offset.backing == Some(DepthKind::Float) => {
            OffsetPlan { approximation, ..shifted }
        }
        _ => OffsetPlan { approximation, ..nothing },
    }
}
