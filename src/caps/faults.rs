//! The known faults of drivers that d3dstate steers around. docs/testing.md has the source of each.
//!
//! Unlike quirks, these cannot be measured by one picture, so a host's options do not replace them.

use ash::vk::{self, DriverId};

use super::{Capabilities, VulkanFeatures as V};

/// The faults that remain once the broken features are hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Faults {
    /// Whether a dynamic stride fails the pipeline or is applied wrongly.
    pub breaks_dynamic_strides: bool,
    /// Whether a dynamic cull mode culls points and lines too.
    pub culls_all_primitives: bool,
    /// Whether a fan is drawn as one only if its pipeline's own topology is a fan.
    pub ignores_dynamic_fans: bool,
}

impl Faults {
    pub(super) const NONE: Self =
        Self { breaks_dynamic_strides: false, culls_all_primitives: false, ignores_dynamic_fans: false };
}

impl Capabilities {
    /// Notes the driver's faults, and hides the features and the limits that the driver reports and does not keep.
    pub(super) fn avoid_faults_of(&mut self, driver: DriverId, properties: &vk::PhysicalDeviceProperties) {
        let (version, faults) = (properties.driver_version, &mut self.limits.faults);
        match driver {
            DriverId::ARM_PROPRIETARY => {
                // The release r44p1 has the major version 44 and the minor version 1.
                let release = |major, minor| vk::make_api_version(0, major, minor, 0);
                // Only the Malis that have a job manager, and no command stream, lack multiple indirect draws.
                let has_job_manager = properties.limits.max_draw_indirect_count <= 1;
                if version < release(44, 1) || has_job_manager && (release(46, 0)..release(51, 0)).contains(&version) {
                    self.features -= V::EXTENDED_DYNAMIC_STATE | V::EXTENDED_DYNAMIC_STATE_2 | V::dynamic_state();
                }
                faults.breaks_dynamic_strides = version < release(48, 0);
                faults.culls_all_primitives = version < release(52, 0);
            }
            // The build number has the low 14 bits.
            DriverId::INTEL_PROPRIETARY_WINDOWS => faults.breaks_dynamic_strides = version < (100 << 14 | 9684),
            // The release number has the high 10 bits.
            DriverId::NVIDIA_PROPRIETARY if version >> 22 < 531 => self.features -= V::GRAPHICS_PIPELINE_LIBRARY,
            DriverId::MOLTENVK => {
                faults.breaks_dynamic_strides = !metal_has_dynamic_strides(&properties.pipeline_cache_uuid);
                faults.ignores_dynamic_fans = true;
                // Metal's pass takes its count from the last pipeline that was created for that very VkRenderPass, and
                // d3dstate creates none for the host's.
                self.limits.framebuffer_no_attachments_sample_counts = vk::SampleCountFlags::TYPE_1;
            }
            _ => {}
        }
    }

    #[inline(always)]
    pub(crate) fn has_dynamic_strides(&self) -> bool {
        self.has(V::EXTENDED_DYNAMIC_STATE) && !self.limits.faults.breaks_dynamic_strides
    }
}

/// MoltenVK tells the system's version and the GPU's families only in its `pipelineCacheUUID`.
fn metal_has_dynamic_strides(uuid: &[u8; vk::UUID_SIZE]) -> bool {
    let [_, _, _, _, system_major, _, mac_family, apple_family, ..] = *uuid;
    // A build for iOS counts in the versions of iOS, even where that build runs on a Mac.
    let is_macos = mac_family != 0 && !cfg!(target_os = "ios");
    system_major >= if is_macos { 14 } else { 17 } && (mac_family >= 2 || apple_family >= 4)
}
