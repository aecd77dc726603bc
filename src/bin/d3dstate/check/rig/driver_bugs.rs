//! Where a driver breaks a rule. The test named with each asserts the wrong result on that driver, so an exception
//! cannot outlive its bug.
//!
//! Each names only versions that can no longer change, and `scripts/unpack-drivers.sh` fetches just those.

use d3dstate::VulkanFeatures;
use d3dstate::ash::vk;

use super::Gpu;

#[derive(Clone, Copy)]
pub enum DriverBug {
    /// SwiftShader: `FragCoord.z` stays 0.25 under a bias while the depth test is off.
    /// `bias_shows_in_the_position_with_the_depth_test_off`.
    FragCoordLacksDepthBias,
    /// SwiftShader: at 4x a sample's depth is taken at its position mirrored in x.
    /// `at_4x_depth_is_tested_at_each_samples_own_position`.
    SampleDepthMirrored,
    /// SwiftShader: a triangle without area faces front with either winding, where Vulkan says back.
    /// `a_triangle_without_area_faces_back`.
    ZeroAreaFacesFront,
    /// SwiftShader: with `POLYGON_MODE_POINT` and a flipped viewport, the other winding is culled.
    /// `point_fill_draws_the_vertices_of_triangles_that_are_not_culled`.
    PointFillCullsBackwards,
    /// lavapipe: at 4x a triangle is drawn half a pixel beyond the left and top edges of the scissor.
    /// `the_scissor_cuts_whole_pixels_at_4x`.
    MultisampleScissorShifted,
    /// lavapipe 22 and SwiftShader: a line that runs up and to the left loses its first pixel. SwiftShader draws its
    /// last in place of that. Vulkan allows one such pixel. `an_aliased_line_has_the_pixels_whose_diamonds_it_leaves`.
    BackwardLineLosesItsStart,
    /// SwiftShader: a line that starts or ends inside a diamond, past its centre, is taken to have left that. Vulkan
    /// allows it. The same test.
    LineEndsIgnoreDiamonds,
    /// lavapipe 26.2.3: the depth bounds test goes wrong for a few pixels while depth is written.
    /// `every_claim_holds_but_for_the_known_bugs_of_the_driver`.
    DepthBoundsWithWrites,
    /// lavapipe 22: vertices are read past the size that `vkCmdBindVertexBuffers2` gives. The same test.
    IgnoresVertexBufferSizes,
    /// lavapipe 26.2.3: a wireframe gets no bias in the float representation of `VK_EXT_depth_bias_control`.
    /// `points_and_lines_get_no_bias_but_wireframe_triangles_do`.
    WireframeLacksFloatBias,
    /// lavapipe 26.2.3: stream 0 is rasterized, whichever the pipeline names. `only_the_rasterized_stream_is_drawn`.
    RasterizesOnlyStream0,
    /// lavapipe: the quirks `stale_logic_op` and `sticky_smooth_lines`. d3dstate works around them on every release, but
    /// only these are known to have them. `the_measured_quirks_are_the_known_ones_of_the_features_in_use`.
    StaleDynamicState,
}

impl Gpu {
    pub fn has_bug(&self, bug: DriverBug) -> bool {
        let (name, driver) = (self.adapter().name(), self.adapter().driver());
        // This is Chromium 150's. Other releases have reported the same version, and so count as it.
        let swiftshader = name.starts_with("SwiftShader")
            && self.adapter().properties().driver_version == vk::make_api_version(0, 5, 0, 0);
        let lavapipe = |version: &str| name.starts_with("llvmpipe") && driver.contains(&format!("Mesa {version}"));
        match bug {
            DriverBug::FragCoordLacksDepthBias
            | DriverBug::SampleDepthMirrored
            | DriverBug::PointFillCullsBackwards
            | DriverBug::LineEndsIgnoreDiamonds
            | DriverBug::ZeroAreaFacesFront => swiftshader,
            DriverBug::BackwardLineLosesItsStart => swiftshader || lavapipe("22."),
            DriverBug::IgnoresVertexBufferSizes => lavapipe("22."),
            DriverBug::MultisampleScissorShifted => lavapipe("22.") || lavapipe("25.0."),
            DriverBug::StaleDynamicState => lavapipe("22.3.") || lavapipe("25.0.") || lavapipe("26.2.3"),
            DriverBug::DepthBoundsWithWrites | DriverBug::RasterizesOnlyStream0 => lavapipe("26.2.3"),
            DriverBug::WireframeLacksFloatBias => lavapipe("26.2.3") && self.has(VulkanFeatures::DEPTH_BIAS_FLOAT),
        }
    }
}
