//! Viewports.

use d3dstate::d3d::Viewport;
use d3dstate::{Attachments, Feature as F, ShaderTraits, VulkanFeatures as V};

use super::{Case, Comparison, Drawn, needs};
use crate::check::model::raster::Triangle;
use crate::check::rig::*;

pub(super) const CASES: &[Case] = &[
    Case::new(F::Viewports, "chosen_by_a_shader", |gpu| chosen(gpu, &[0, 5, 15], &[0, 5, 15])),
    Case::new(F::ViewportIndexRange, "above_15", above_15).admitted(),
    Case::new(F::LargeViewports, "largest", largest),
    Case::new(F::LargeViewports, "own_pipelines", largest_with_own_pipelines),
];

/// As wide as Direct3D allows.
pub const LARGEST: Viewport =
    Viewport { top_left_x: -32768.0, top_left_y: -16384.0, ..Viewport::sized(65535.0, 32768.0) };

pub fn triangle_in_the_largest() -> [Vertex; 3] {
    let corners: [[f32; 2]; 3] = [[4.25, 3.25], [60.25, 3.25], [4.25, 59.25]];
    corners
        .map(|[x, y]| [[(x + 32768.0) / 32767.5 - 1.0, 1.0 - (y + 16384.0) / 16384.0, 0.5, 1.0], [1.0, 0.0, 0.0, 0.0]])
}

/// Each viewport is a band of four rows, and is filled through the indices.
fn chosen(gpu: &Gpu, indices: &[u8], filled: &[usize]) -> Drawn {
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    let band = |index: u8| Viewport { top_left_y: f32::from(4 * index), ..Viewport::sized(64.0, 4.0) };
    scene.context.set_viewports(&(0..16).map(band).collect::<Vec<_>>())?;
    if !gpu.has(V::GEOMETRY_SHADER) {
        let mut traits = ShaderTraits::default();
        traits.selects_viewport = true;
        // SAFETY: the command buffer is recording inside the pass.
        unsafe { scene.context.record_dynamic_state(&traits) }?;
    }
    needs(gpu.has(V::GEOMETRY_SHADER), "geometryShader")?;
    for &index in indices {
        scene.try_draw(Shaders::SELECTING, &rectangle([0.0, 0.0, 64.0, 64.0], 0.5, [1.0, 0.0, 0.0, index.into()]))?;
    }
    Ok(Comparison::of_coverage(&scene.finish(), |_, y| filled.contains(&(y / 4)).into()))
}

/// Vulkan leaves undefined what the index 17 draws, but not what the draw before it has left.
fn above_15(gpu: &Gpu) -> Drawn {
    let seen = chosen(gpu, &[3, 17], &[3, 0])?;
    Ok(seen.or_where("anything outside the viewport of the valid index", |index, _, _| index / SIDE / 4 != 3))
}

fn largest(gpu: &Gpu) -> Drawn {
    let (vertices, mut scene) = (triangle_in_the_largest(), gpu.scene(Attachments::new(RGBA8, None)));
    scene.viewport(LARGEST).try_draw(Shaders::COLOR, &vertices)?;
    let model = Triangle::new(vertices.map(|vertex| vertex[0]), &LARGEST);
    Ok(Comparison::of_coverage(&scene.finish(), |x, y| model.mask(x, y, 1)))
}

/// If that is not refused, the device takes the viewport as it is, with any pipeline.
fn largest_with_own_pipelines(gpu: &Gpu) -> Drawn {
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    // SAFETY: the command buffer is recording inside the pass.
    unsafe { scene.viewport(LARGEST).context.record_dynamic_state(&ShaderTraits::default()) }?;
    scene.finish();
    largest(gpu)
}
