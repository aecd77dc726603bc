//! The sample count of rasterization, the route to it, and the sample mask that follows from the route.

use ash::vk;

use super::{DrawInputs, DrawState, Editable, Primitive, unavailable};
use crate::caps::{Feature, VulkanFeatures as V};
use crate::d3d::neutral::{Coverage, Fill};
use crate::error::{Error, Result};
use crate::state::Route;

#[inline(always)]
pub(super) fn translate(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Result<()> {
    let pass = inputs.pass;
    let (route, forced) = match inputs.asked.rasterizer.coverage {
        _ if state.discards() => (Route::Native, 0),
        Coverage::Samples => (Route::Native, 0),
        Coverage::Center => (centered_route(inputs, state), 0),
        Coverage::Forced(count) => (route(inputs, count)?, count),
    };
    state.rasterizer_samples = if forced == 0 { pass.samples } else { forced };
    state.shape.route = route as u8;
    state.graphics.samples = match route {
        Route::Native | Route::MixedSamples => state.rasterizer_samples,
        Route::CenteredSamples | Route::Emulated => pass.samples,
    };
    if route == Route::Emulated {
        state.approximations.insert_if(true, Feature::ForcedSamplesSideEffects);
        let may_rotate = inputs.shader.reads_flat_inputs && !inputs.assembly.keeps_vertex_order(inputs.caps);
        state.approximations.insert_if(may_rotate, Feature::ForcedSamplesFlatInputs);
        state.placement.emulated = true;
        state.placement.pushed = inputs.caps.emulation_push_constants(inputs.shader.has_slots).is_some();
        state.shape.edits.emulated_samples = forced.max(1);
        state.shape.edits.emulated_depth_clip = state.graphics.depth_clip;
    }
    // Validation takes such a subpass's count from the pipeline, even where the count is dynamic.
    if pass.render_pass != 0 && !pass.has_attachments() && !inputs.caps.has(V::VARIABLE_MULTISAMPLE_RATE) {
        state.shape.subpass_samples = state.graphics.samples;
    }
    // Direct3D's mask selects samples of the target; Vulkan's selects samples of the rasterizer.
    let all = u32::MAX >> (u32::BITS - u32::from(state.graphics.samples));
    let mask = match route {
        _ if !pass.has_attachments() => all,
        Route::MixedSamples => all * (inputs.asked.sample_mask & 1),
        _ => all & inputs.asked.sample_mask,
    };
    // With any mask but all ones, MoltenVK has the pixel shader write the mask, which costs the early depth test.
    state.graphics.sample_mask = if mask == all { u32::MAX } else { mask };
    Ok(())
}

/// The route to coverage and depth at the centre. Lines that are not rectangular have them there already.
fn centered_route(inputs: &DrawInputs<'_>, state: &mut DrawState) -> Route {
    let DrawInputs { pass, shader, .. } = *inputs;
    if pass.samples == 1 || inputs.primitive() == Primitive::Line {
        return Route::Native;
    }
    // Moved samples would need a depth image that the host has created for them.
    if pass.depth.is_none() && can_center_samples(inputs) {
        return Route::CenteredSamples;
    }
    // The box that stands for a triangle does not have its depth, so the pixel shader has to write that.
    let has_depth = !state.tests_depth() || shader.writes_depth || shader.editable.contains(Editable::WRITE_DEPTH);
    let route = emulated(inputs, Feature::CenterSampling).ok().filter(|_| has_depth && !shader.per_sample);
    state.approximations.insert_if(route.is_none(), Feature::CenterSampling);
    route.unwrap_or(Route::Native)
}

/// Moved samples would show a shader one coverage bit each, where Direct3D shows one in all. Vulkan forbids them with
/// `InterpolateAtSample`.
fn can_center_samples(inputs: &DrawInputs<'_>) -> bool {
    let DrawInputs { pass, shader, caps, .. } = *inputs;
    caps.has(V::SAMPLE_LOCATIONS)
        && among(caps.limits.sample_location_sample_counts, pass.samples)
        && !shader.reads_coverage
        && !shader.interpolates_at_sample
}

fn among(counts: vk::SampleCountFlags, count: u8) -> bool {
    counts.as_raw() & u32::from(count) != 0
}

#[inline(never)]
fn route(inputs: &DrawInputs<'_>, forced: u8) -> Result<Route> {
    let DrawInputs { pass, shader, caps, .. } = *inputs;
    for (undefined, reason) in [
        (pass.depth.is_some(), "ForcedSampleCount with a depth-stencil view bound"),
        (inputs.asked.tests.depth.is_some(), "ForcedSampleCount with DepthEnable, which the default state has"),
        (shader.writes_depth, "ForcedSampleCount with a shader that writes depth"),
        (shader.per_sample, "ForcedSampleCount with a shader that runs per sample"),
        (forced > 1 && pass.samples > 1, "ForcedSampleCount above 1 with a multisampled target"),
    ] {
        if undefined {
            return Err(Error::UndefinedDraw(reason));
        }
    }
    let limits = &caps.limits;
    if forced == pass.samples {
        return Ok(Route::Native);
    }
    if !pass.has_attachments() {
        let native = among(limits.framebuffer_no_attachments_sample_counts, forced);
        return if native { Ok(Route::Native) } else { emulated(inputs, Feature::ForcedSamplesUavOnly) };
    }
    if forced == 1 {
        if can_center_samples(inputs) {
            return Ok(Route::CenteredSamples);
        }
    } else if caps.has(V::FRAMEBUFFER_MIXED_SAMPLES) && among(limits.framebuffer_color_sample_counts, forced) {
        // These two would act on the rasterizer's samples, not on the target's one.
        if !shader.writes_coverage && !inputs.alpha_to_coverage() {
            return Ok(Route::MixedSamples);
        }
    }
    emulated(inputs, Feature::ForcedSamplesWithTarget)
}

fn emulated(inputs: &DrawInputs<'_>, feature: Feature) -> Result<Route> {
    if !inputs.caps.emulates_coverage() {
        return Err(unavailable(inputs.caps, feature));
    }
    let desc = &inputs.asked.rasterizer;
    let obstacle = inputs.shader.emulation_obstacle.or_else(|| {
        [
            (inputs.primitive() != Primitive::Triangle, "shaders cannot compute the coverage of points and lines"),
            (desc.fill != Fill::Solid, "shaders cannot compute the coverage of triangles in wireframe or point fill"),
            (inputs.assembly.has_adjacency(), "shaders cannot compute coverage for a topology with adjacency"),
            (desc.conservative, "shaders cannot compute conservative coverage"),
        ]
        .into_iter()
        .find_map(|(applies, reason)| applies.then_some(reason))
    });
    obstacle.map_or(Ok(Route::Emulated), |reason| {
        Err(Error::Unavailable { feature: Feature::ForcedSamplesOtherDraws, reason })
    })
}
