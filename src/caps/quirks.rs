//! What a driver does but does not report. docs/testing.md has the evidence for each.

use ash::vk::DriverId;

use super::{Capabilities, VulkanFeatures};
use crate::d3d::InvalidField;

/// What a driver does but does not report, and d3dstate works around. `d3dstate check` measures them.
///
/// The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quirks {
    /// The driver's step of depth bias on an n-bit UNORM format, in units of 2^-n, if it is known. Vulkan allows
    /// anything up to 2, and this takes 0.25 to 4. Without a step, the constant bias may need an edit to a shader.
    pub unorm_depth_bias_step: Option<f32>,
    /// Whether the driver ignores a new dynamic logic op until other blend state changes.
    pub stale_logic_op: bool,
    /// Whether lines stay single-sampled after smooth ones until the pipeline changes.
    pub sticky_smooth_lines: bool,
    /// Whether `FragCoord.z` lacks the rasterizer's depth bias while the depth test is off.
    pub unbiased_frag_coord: bool,
    /// Whether the driver accepts a dynamic sample count and ignores it.
    pub stale_sample_count: bool,
}

impl Quirks {
    pub(super) const NONE: Self = Self {
        unorm_depth_bias_step: None,
        stale_logic_op: false,
        sticky_smooth_lines: false,
        unbiased_frag_coord: false,
        stale_sample_count: false,
    };

    /// `info` is the driver's `driverInfo`. Older lavapipes have their version nowhere else.
    pub(super) fn of(driver: DriverId, info: &str) -> Self {
        match driver {
            DriverId::AMD_PROPRIETARY => Self { stale_sample_count: true, ..Self::NONE },
            DriverId::MESA_LLVMPIPE => {
                // The step changed in one of the releases between these two, which have not been measured.
                let unorm_depth_bias_step = match mesa_version(info) {
                    Some(version) if version <= (25, 0) => Some(2.0),
                    Some(version) if version >= (26, 2) => Some(1.0),
                    _ => None,
                };
                Self { unorm_depth_bias_step, stale_logic_op: true, sticky_smooth_lines: true, ..Self::NONE }
            }
            DriverId::GOOGLE_SWIFTSHADER => {
                Self { unorm_depth_bias_step: Some(1.01 * 65536.0 / 65535.0), unbiased_frag_coord: true, ..Self::NONE }
            }
            _ => Self::NONE,
        }
    }

    pub(crate) fn check(&self) -> Result<(), InvalidField> {
        let step = self.unorm_depth_bias_step.unwrap_or(1.0);
        InvalidField::unless((0.25..=4.0).contains(&step), "quirks.unorm_depth_bias_step", step, "0.25 to 4")
    }
}

/// The major and the minor version in a text such as "Mesa 22.3.6 (LLVM 15.0.6)".
fn mesa_version(info: &str) -> Option<(u32, u32)> {
    let mut numbers = info.strip_prefix("Mesa ")?.split('.').map(|number| number.parse().ok());
    Some((numbers.next()??, numbers.next()??))
}

impl Capabilities {
    /// With these quirks in place of the driver's known ones, and without the features that they spoil.
    pub(crate) fn heeding(mut self, quirks: Option<Quirks>) -> Self {
        self.limits.quirks = quirks.unwrap_or(self.limits.quirks);
        if self.limits.quirks.stale_sample_count {
            self.features.remove(VulkanFeatures::DYNAMIC_RASTERIZATION_SAMPLES);
        }
        self
    }
}
