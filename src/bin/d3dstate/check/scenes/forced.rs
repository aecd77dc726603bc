//! `ForcedSampleCount`.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature as F};

use super::lines::{LEVEL, covers};
use super::rasterizer::{SKEWED, modelled, seeded_triangles};
use super::{Case, Comparison, Drawn, Undrawn, needs};
use crate::check::rig::descs::{forced, no_depth};
use crate::check::rig::*;

pub(super) const CASES: &[Case] = &[
    Case::new(F::ForcedSamplesUavOnly, "count_2", |gpu| input_coverage(gpu, None, 2)),
    Case::new(F::ForcedSamplesUavOnly, "count_4", |gpu| input_coverage(gpu, None, 4)),
    Case::new(F::ForcedSamplesUavOnly, "count_8", |gpu| input_coverage(gpu, None, 8)),
    Case::new(F::ForcedSamplesUavOnly, "count_16", |gpu| input_coverage(gpu, None, 16)),
    Case::new(F::ForcedSamplesWithTarget, "count_4", |gpu| input_coverage(gpu, RGBA8, 4)),
    Case::new(F::ForcedSamplesWithTarget, "count_16", |gpu| input_coverage(gpu, RGBA8, 16)),
    Case::new(F::ForcedSamplesWithTarget, "whole_pixels", |gpu| written(gpu, 1, 8)),
    Case::new(F::ForcedSamplesWithTarget, "count_1_at_4x", |gpu| written(gpu, 4, 1)),
    Case::new(F::ForcedSamplesOtherDraws, "line", line),
    Case::new(F::ForcedSamplesSideEffects, "query_without_a_target", |gpu| occlusion(gpu, None)),
    Case::new(F::ForcedSamplesSideEffects, "query_with_a_target", |gpu| occlusion(gpu, RGBA8)).admitted(),
    Case::new(F::ForcedSamplesSideEffects, "invocations_at_count_1", invocations).admitted(),
    Case::new(F::ForcedSamplesFlatInputs, "strip_without_a_target", |gpu| flat_inputs(gpu, None)),
    Case::new(F::ForcedSamplesFlatInputs, "strip_with_a_target", |gpu| flat_inputs(gpu, RGBA8)).admitted(),
];

const PIXELS: usize = SIDE * SIDE;

pub fn forced_scene(gpu: &Gpu, attachments: Attachments, count: u32) -> Scene<'_> {
    let mut scene = gpu.scene(attachments);
    scene.rasterizer(forced(count)).depth_stencil(no_depth(), 0);
    scene
}

/// Draws with a shader that notes its invocations and coverage, in the layer that the colour's alpha names.
fn draw_noting(scene: &mut Scene<'_>, vertices: &[Vertex]) -> Result<Picture, Undrawn> {
    needs(scene.gpu.core.fragment_stores_and_atomics != vk::FALSE, "fragmentStoresAndAtomics")?;
    let has_target = scene.attachments.colors[0].is_some();
    scene.try_draw(if has_target { Shaders::UAV_AND_TARGET } else { Shaders::UAV }, vertices)?;
    Ok(scene.finish())
}

/// The picture has the samples that an odd number of the triangles cover, so that none hides another.
fn input_coverage(gpu: &Gpu, target: Option<d3dstate::Attachment>, count: usize) -> Drawn {
    let triangles = seeded_triangles(20, (1 << gpu.limits().sub_pixel_precision_bits.min(8)) as f32);
    let mut scene = forced_scene(gpu, Attachments::new(target, None), count as u32);
    let picture = draw_noting(&mut scene, triangles.as_flattened())?;
    let (models, toggle): (Vec<_>, _) = (triangles.iter().map(modelled).collect(), |all: u32, mask: u32| all ^ mask);
    let masks: Vec<_> = (0..PIXELS)
        .map(|pixel| models.iter().map(|model| model.mask(pixel % SIDE, pixel / SIDE, count)).fold(0, toggle))
        .collect();
    let layers = &picture.uav[..triangles.len() * PIXELS];
    Ok(Comparison::of_masks(
        count,
        |x, y, sample| Some(masks[y * SIDE + x] >> sample & 1 != 0),
        |x, y| layers.chunks(PIXELS).map(|layer| layer[y * SIDE + x][1]).fold(0, toggle),
    ))
}

/// A pixel is written whole if any of the forced samples is covered.
fn written(gpu: &Gpu, samples: u32, count: u32) -> Drawn {
    let (vertices, mut scene) =
        (triangle(SKEWED, 0.5, RED), forced_scene(gpu, multisampled(RGBA8, None, samples), count));
    scene.try_draw(Shaders::COLOR, &vertices)?;
    let model = modelled(&vertices);
    Ok(Comparison::of_coverage(
        &scene.finish(),
        |x, y| if model.mask(x, y, count as usize) == 0 { 0 } else { u32::MAX },
    ))
}

fn line(gpu: &Gpu) -> Drawn {
    let mut scene = forced_scene(gpu, Attachments::new(RGBA8, None), 4);
    scene.rasterizer(RasterizerDesc1 { multisample_enable: Bool::TRUE, ..forced(4) }).topology(Topology::LINELIST);
    scene.try_draw(Shaders::COLOR, &LEVEL.map(|[x, y]| at(x, y, 0.5, RED)))?;
    let touched = |x, y| (0..4).any(|sample| covers(LEVEL, x, y, sample) == Some(true));
    Ok(Comparison::of_coverage(&scene.finish(), |x, y| touched(x, y).into()))
}

/// A query counts the forced samples.
fn occlusion(gpu: &Gpu, target: Option<d3dstate::Attachment>) -> Drawn {
    needs(gpu.core.occlusion_query_precise != vk::FALSE, "occlusionQueryPrecise")?;
    needs(gpu.core.fragment_stores_and_atomics != vk::FALSE, "fragmentStoresAndAtomics")?;
    let (vertices, mut scene) = (triangle(SKEWED, 0.5, RED), forced_scene(gpu, Attachments::new(target, None), 4));
    scene.try_draw(if target.is_some() { Shaders::COLOR } else { Shaders::UAV }, &[])?;
    let (model, counted) = (modelled(&vertices), scene.finish_counting(&vertices));
    let masks: Vec<_> = (0..PIXELS).map(|pixel| model.mask(pixel % SIDE, pixel / SIDE, 4)).collect();
    let samples: u32 = masks.iter().map(|mask| mask.count_ones()).sum();
    let pixels = masks.iter().filter(|&&mask| mask != 0).count();
    let seen = Comparison::of_numbers([(samples.into(), counted.into())], "samples counted", 0.0);
    Ok(seen.or_where("one sample for each pixel that is written", |_, _, _| counted as usize == pixels))
}

fn invocations(gpu: &Gpu) -> Drawn {
    let vertices = triangle(SKEWED, 0.5, [0.0; 4]);
    let picture = draw_noting(&mut forced_scene(gpu, multisampled(RGBA8, None, 4), 1), &vertices)?;
    let model = modelled(&vertices);
    let pair = |pixel: usize| (model.mask(pixel % SIDE, pixel / SIDE, 1).into(), picture.uav[pixel][0].into());
    let seen = Comparison::of_numbers((0..PIXELS).map(pair), "invocations for a pixel", 0.0);
    Ok(seen.or_between("up to two invocations for a covered pixel", |_, once| [once, 2.0 * once]))
}

/// Each triangle of a strip has the value of its leading vertex, which is its own number here.
fn flat_inputs(gpu: &Gpu, target: Option<d3dstate::Attachment>) -> Drawn {
    let vertex = |n: u8| at(f32::from(n) * 12.0, f32::from(n % 2) * 60.0, 0.5, [1.0, 0.0, 0.0, n.into()]);
    let (strip, mut scene) = ([0, 1, 2, 3, 4, 5].map(vertex), forced_scene(gpu, Attachments::new(target, None), 4));
    let picture = draw_noting(scene.topology(Topology::TRIANGLESTRIP), &strip)?;
    let seen = |pixel: usize| (0..strip.len()).position(|layer| picture.uav[layer * PIXELS + pixel][0] != 0);
    // They count from 1, so that 0 is a pixel that nothing drew.
    let pair = |n: usize| ((n + 1) as f64, seen(30 * SIDE + 12 * (n + 1)).map_or(0.0, |layer| (layer + 1) as f64));
    let leading = Comparison::of_numbers((0..strip.len() - 2).map(pair), "vertices", 0.0);
    Ok(leading.or_between("another vertex of the same triangle", |_, first| [first, first + 2.0]))
}
