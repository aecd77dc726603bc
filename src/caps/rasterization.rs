//! What a device's limits on line widths and conservative rasterization mean to Direct3D.

use ash::vk;

use super::{Capabilities, VulkanFeatures as V};

/// Direct3D snaps positions to this fraction of a pixel.
const GRID: f32 = 1.0 / 256.0;

/// `lineWidthRange` and `lineWidthGranularity`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LineWidths {
    pub range: [f32; 2],
    pub step: f32,
}

impl LineWidths {
    /// The width that the device draws when it is given `width`.
    fn nearest(self, width: f32) -> f32 {
        let Self { range: [low, high], step } = self;
        let stepped = if step > 0.0 { low + ((width - low) / step).round() * step } else { width };
        stepped.max(low).min(high)
    }
}

impl Capabilities {
    /// Whether each edge of a line that is so wide comes within Direct3D's grid of its right place.
    pub(crate) fn has_line_width(&self, width: f32) -> bool {
        width == 1.0 || self.has(V::WIDE_LINES) && (self.limits.line_widths.nearest(width) - width).abs() / 2.0 <= GRID
    }
}

/// The `D3D11_CONSERVATIVE_RASTERIZATION_TIER` of a device that has the extension, and whether the device keeps all the
/// rules of that tier.
pub(super) fn conservative_tier(device: &vk::PhysicalDeviceConservativeRasterizationPropertiesEXT<'_>) -> (u32, bool) {
    let (margin, draws_degenerates) =
        (device.primitive_overestimation_size, device.degenerate_triangles_rasterized != vk::FALSE);
    if margin > GRID || !draws_degenerates {
        (1, margin <= 0.5 && !draws_degenerates)
    } else if device.fully_covered_fragment_shader_input_variable == vk::FALSE {
        (2, true)
    } else {
        (3, true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::caps::{Feature, Fidelity, Limits};

    #[test]
    fn quadrilateral_lines_are_exact_only_where_the_width_is_offered() {
        for (range, step, expected) in [
            ([1.0, 127.5], 0.5, Fidelity::Approximate),
            ([0.0, 8.0], 0.125, Fidelity::Approximate),
            ([1.0, 1.25], 0.0, Fidelity::Approximate),
            ([0.0, 8.0], 1.0 / 128.0, Fidelity::Exact),
            ([0.1, 2.0], 0.1, Fidelity::Exact),
            ([1.0, 8.0], 0.0, Fidelity::Exact),
        ] {
            let caps =
                Capabilities::new(V::all(), Limits { line_widths: LineWidths { range, step }, ..Limits::DESKTOP });
            assert_eq!(caps.fidelity(Feature::QuadrilateralLines).fidelity, expected, "{range:?} by {step}");
        }
    }

    #[test]
    fn the_tier_follows_the_margin_the_degenerate_triangles_and_the_inner_coverage() {
        for (margin, degenerates, inner_coverage, expected) in [
            (0.0, true, true, (3, true)),
            (GRID, true, false, (2, true)),
            (GRID, false, true, (1, true)),
            (0.5, false, false, (1, true)),
            (0.5, true, true, (1, false)),
            (0.5 + GRID, false, false, (1, false)),
        ] {
            let device = vk::PhysicalDeviceConservativeRasterizationPropertiesEXT::default()
                .primitive_overestimation_size(margin)
                .degenerate_triangles_rasterized(degenerates)
                .fully_covered_fragment_shader_input_variable(inner_coverage);
            assert_eq!(conservative_tier(&device), expected, "{device:?}");
        }
    }
}
