//! Samplers, views and constants by slot.

use d3dstate::ash::vk::{self, Format, ShaderStageFlags};
use d3dstate::d3d::{ComparisonFunc, Filter, SamplerDesc};
use d3dstate::{Attachments, ConstantBuffer, Feature as F, ResourceView, Result, VulkanFeatures as V};

use super::{Case, Comparison, Drawn, needs};
use crate::check::rig::descs::{bordered, sampler};
use crate::check::rig::*;

pub(super) const CASES: &[Case] = &[
    Case::new(F::SlotCount, "all_at_once", all_at_once),
    Case::new(F::SlotCount, "last_constant", last_constant),
    Case::new(F::EmptySlots, "emptied", emptied),
    Case::new(F::EmptySlots, "size_and_writes", size_and_writes).admitted(),
    Case::new(F::ShortBuffers, "constants", short_constants).admitted(),
    Case::new(F::SharedSamplers, "borders", shared_borders).admitted(),
    Case::new(F::TextureFiltering, "between_two_texels", filtering).admitted(),
    Case::new(F::ColorComparison, "less", color_comparison),
];

const PS: ShaderStageFlags = ShaderStageFlags::FRAGMENT;
/// The shaders add this, so that a read of 0 differs from a pixel that was never drawn.
const DRAWN: f32 = 0.5;
const OUTSIDE: [f32; 4] = [-2.0, -2.0, 0.0, DRAWN];

fn scene_with<'a>(gpu: &'a Gpu, pixel_shader: &str) -> Result<Scene<'a>> {
    let mut scene = gpu.slot_scene(Attachments::new(RGBA32F, None))?;
    scene.slot_shaders(&["plain.vert", pixel_shader])?;
    Ok(scene)
}

/// For `slots.frag`.
fn reading_constant(index: u16) -> [f32; 4] {
    [0.5, 0.5, index.into(), DRAWN]
}

/// Compares one channel of the first pixels.
fn reds(scene: &mut Scene<'_>, expected: &[f32], tolerance: f64) -> Comparison {
    let picture = scene.finish();
    let pairs = expected.iter().zip(&picture.colors[0]).map(|(&red, actual)| (red.into(), actual[0].into()));
    Comparison::of_numbers(pairs, "of the value", tolerance)
}

/// Compares all channels of the first pixels.
fn channels(scene: &mut Scene<'_>, expected: &[[f32; 4]]) -> Comparison {
    let picture = scene.finish();
    let pairs = expected.as_flattened().iter().zip(picture.colors[0].as_flattened());
    Comparison::of_numbers(pairs.map(|(&expected, &actual)| (expected.into(), actual.into())), "of the value", 0.0)
}

fn texel(gpu: &Gpu, red: f32) -> ResourceView {
    gpu.resource_view(&gpu.texture(Format::R32_SFLOAT, &[vec![red]]))
}

/// A 2x2 texture with one value in each column, unless the device has no such image.
fn columns(gpu: &Gpu, format: Format, values: [f32; 2]) -> Option<ResourceView> {
    use vk::FormatFeatureFlags as Use;
    let adapter = gpu.adapter();
    // SAFETY: the handle is the instance's.
    let properties =
        unsafe { adapter.vk_instance().get_physical_device_format_properties(adapter.vk_physical_device(), format) };
    let uses = properties.optimal_tiling_features;
    if !uses.contains(Use::SAMPLED_IMAGE) || !uses.intersects(Use::COLOR_ATTACHMENT | Use::DEPTH_STENCIL_ATTACHMENT) {
        return None;
    }
    let (floats, words) = (values.repeat(2), values.map(|value| (value * 65535.0).round() as u16).repeat(2));
    let texture = match format {
        Format::R32_SFLOAT | Format::D32_SFLOAT => gpu.texture(format, &[floats]),
        Format::R32G32B32A32_SFLOAT => gpu.texture(format, &[floats.iter().map(|&red| [red; 4]).collect()]),
        Format::R16G16B16A16_UNORM => gpu.texture(format, &[words.iter().map(|&red| [red; 4]).collect()]),
        _ => gpu.texture(format, &[words]),
    };
    Some(gpu.resource_view(&texture))
}

/// Each slot that is read adds a bit of its own.
fn all_at_once(gpu: &Gpu) -> Drawn {
    let mut scene = scene_with(gpu, "all_slots.frag")?;
    let point = gpu.create_sampler_state(&SamplerDesc { filter: Filter::MIN_MAG_MIP_POINT, ..sampler() })?;
    scene.context.set_samplers(PS, 0, &[Some(&point); 16])?;
    scene.views(PS, 0, &[texel(gpu, 1e6); 128]);
    for bit in 0..16 {
        scene.views(PS, 8 * bit + 7, &[texel(gpu, (1 << bit) as f32)]);
    }
    for bit in 0..14 {
        scene.constants(PS, bit, gpu.constants(&[[(1 << bit) as f32; 4]]));
    }
    Ok(channels(scene.draw_pixel(0, OUTSIDE)?, &[[65535.0, 16383.0, 0.0, 0.0]]))
}

fn last_constant(gpu: &Gpu) -> Drawn {
    let mut scene = scene_with(gpu, "slots.frag")?;
    let constants: Vec<_> = (0..4096_u16).map(|index| [index.into(); 4]).collect();
    scene.constants(PS, 13, gpu.constants(&constants)).draw_pixel(0, reading_constant(4095))?;
    Ok(reds(&mut scene, &[4095.0 + DRAWN], 0.0))
}

/// A texture of integers is as good as none, where the shader declares floats.
fn emptied(gpu: &Gpu) -> Drawn {
    let mut scene = scene_with(gpu, "slots.frag")?;
    let integers = gpu.resource_view(&gpu.texture(Format::R8G8B8A8_UINT, &[vec![[9_u8; 4]]]));
    scene.context.set_samplers(PS, 15, &[Some(&gpu.create_sampler_state(&bordered(WHITE))?)])?;
    let white = gpu.resource_view(&gpu.texture(Format::R8G8B8A8_UNORM, &[vec![[255_u8; 4]]]));
    scene.views(PS, 127, &[white]).constants(PS, 13, gpu.constants(&[[2.0; 4]])).draw_pixel(0, OUTSIDE)?;
    scene.views(PS, 127, &[ResourceView::default()]).draw_pixel(1, OUTSIDE)?;
    scene.constants(PS, 13, ConstantBuffer::default()).draw_pixel(2, OUTSIDE)?;
    scene.views(PS, 127, &[integers]).draw_pixel(3, reading_constant(1000))?;
    Ok(channels(&mut scene, &[3.0, 2.0, 0.0, 0.0].map(|sum| [sum + DRAWN; 4])))
}

fn size_and_writes(gpu: &Gpu) -> Drawn {
    const WRITTEN: f32 = 7.0;
    needs(gpu.core.fragment_stores_and_atomics != vk::FALSE, "fragmentStoresAndAtomics")?;
    let mut scene = scene_with(gpu, "empty_slots.frag")?;
    let seen = channels(scene.draw_pixel(0, [WRITTEN, 0.0, 0.0, DRAWN])?, &[[DRAWN; 4]]);
    let of_stand_ins = |channel: usize, _| [f64::from([1.0, 1.0, WRITTEN, 0.0][channel] + DRAWN); 2];
    Ok(seen.or_between("a size of 1, and the value that was written", of_stand_ins))
}

/// The slot has the first two constants of a longer `VkBuffer`.
fn short_constants(gpu: &Gpu) -> Drawn {
    const FILLING: f32 = 7.0;
    needs(gpu.has(V::ROBUST_BUFFER_ACCESS), "robustBufferAccess")?;
    let mut scene = scene_with(gpu, "slots.frag")?;
    scene.constants(PS, 13, ConstantBuffer { size: 32, ..gpu.constants(&[[FILLING; 4]; 256]) });
    for (pixel, index) in [1, 2, 16, 255, 4095].into_iter().enumerate() {
        scene.draw_pixel(pixel, reading_constant(index))?;
    }
    let seen = reds(&mut scene, &[FILLING, 0.0, 0.0, 0.0, 0.0].map(|red| red + DRAWN), 0.0);
    Ok(seen.or_where("a value of the same VkBuffer", |_, _, [actual, ..]| actual == f64::from(FILLING + DRAWN)))
}

/// A white border is 1.0 for floats and 1 for integers, and an empty slot has none.
fn shared_borders(gpu: &Gpu) -> Drawn {
    const THROUGH_THE_PARAMETER: usize = 3;
    let mut scene = scene_with(gpu, "shared_sampler.frag")?;
    let integers = gpu.resource_view(&gpu.texture(Format::R8G8B8A8_UINT, &[vec![[9_u8; 4]]]));
    scene.context.set_samplers(PS, 0, &[Some(&gpu.create_sampler_state(&bordered(WHITE))?); 2])?;
    scene.views(PS, 0, &[texel(gpu, 9.0), integers]).draw_pixel(0, OUTSIDE)?;
    let seen = channels(&mut scene, &[[1.0, 1.0, 0.0, 1.0].map(|read| read + DRAWN)]);
    Ok(seen.or_where("through a parameter, the other texture's border", |channel, [expected, ..], [actual, ..]| {
        channel == THROUGH_THE_PARAMETER && actual == expected + 1.0
    }))
}

/// The default sampler is linear. The place is a quarter of the way from the first column to the second.
fn filtering(gpu: &Gpu) -> Drawn {
    const COLUMNS: [f32; 2] = [0.2, 0.6];
    let formats = [
        Format::R32_SFLOAT,
        Format::R32G32B32A32_SFLOAT,
        Format::R16_UNORM,
        Format::R16G16B16A16_UNORM,
        Format::D16_UNORM,
        Format::D32_SFLOAT,
    ];
    let mut scene = scene_with(gpu, "slots.frag")?;
    let views: Vec<_> = formats.into_iter().filter_map(|format| columns(gpu, format, COLUMNS)).collect();
    for (pixel, &view) in views.iter().enumerate() {
        scene.views(PS, 127, &[view]).draw_pixel(pixel, [0.375, 0.5, 0.0, 0.0])?;
    }
    let seen = reds(&mut scene, &vec![0.75 * COLUMNS[0] + 0.25 * COLUMNS[1]; views.len()], 0.01);
    Ok(seen.or_between("the nearest texel", |_, _| [COLUMNS[0].into(); 2]))
}

fn color_comparison(gpu: &Gpu) -> Drawn {
    let (filter, comparison_func) = (Filter::COMPARISON_MIN_MAG_MIP_POINT, ComparisonFunc::LESS);
    let mut scene = scene_with(gpu, "compared_slot.frag")?;
    let state = gpu.create_sampler_state(&SamplerDesc { filter, comparison_func, ..sampler() })?;
    scene.context.set_samplers(PS, 0, &[Some(&state)])?;
    let mut expected = Vec::new();
    for view in [Format::R32_SFLOAT, Format::R16_UNORM].into_iter().filter_map(|it| columns(gpu, it, [0.2, 0.6])) {
        for (u, passes) in [(0.25, 0.0), (0.75, 1.0)] {
            scene.views(PS, 0, &[view]).draw_pixel(expected.len(), [u, 0.25, 0.4, 0.0])?;
            expected.push(passes);
        }
    }
    Ok(reds(&mut scene, &expected, 0.0))
}
