//! Samplers.

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature as F, Result, TextureView, VulkanFeatures as V};
use fastrand::Rng;

use super::{Case, Comparison, Drawn, needs};
use crate::check::model::sampler::sample;
use crate::check::rig::descs::{bordered, sampler};
use crate::check::rig::*;

pub(super) const CASES: &[Case] = &[
    Case::new(F::SamplerCount, "4096_levels_of_detail", many_levels_of_detail),
    Case::new(F::SamplerCount, "4096_border_colors", many_borders),
    Case::new(F::BorderColor, "built_in", |gpu| borders(gpu, &BUILT_IN)),
    Case::new(F::BorderColor, "custom", |gpu| borders(gpu, &[[0.2, 0.4, 0.0, 0.8]])).admitted_if(lacks_custom_borders),
    Case::new(F::BorderColor, "beyond_the_range", named_border_beyond_the_range).admitted_if(lacks_custom_borders),
    Case::new(F::BorderColor, "view_without_alpha", border_without_alpha).admitted_if(lacks_custom_borders),
    Case::new(F::BorderColor, "swizzled_view", swizzled_border).admitted(),
    Case::new(F::MirrorOnce, "point_and_linear", mirror_once),
    Case::new(F::Anisotropy, "1_to_1", |gpu| anisotropy(gpu, 1)),
    Case::new(F::Anisotropy, "4_to_1", |gpu| anisotropy(gpu, 4)).admitted(),
    Case::new(F::Anisotropy, "16_to_1", |gpu| anisotropy(gpu, 16)).admitted(),
    Case::new(F::LodBias, "small", |gpu| lod_biases(gpu, [-2.0, 1.0]))
        .admitted_if(|gpu| gpu.limits().max_sampler_lod_bias < 2.0),
    Case::new(F::LodBias, "extreme", |gpu| lod_biases(gpu, [-16.0, 15.99])).admitted(),
    Case::new(F::MinMaxFilter, "minimum_and_maximum", min_and_max),
    Case::new(F::ComparisonFilter, "every_function", comparisons),
];

/// In steps of 8 bits. Drivers filter with 8 bits of fraction.
const FILTERED: f64 = 2.55;
const BUILT_IN: [[f32; 4]; 3] = [[0.0; 4], [0.0, 0.0, 0.0, 1.0], WHITE];
const BEYOND: [f32; 4] = [2.0, -1.0, 0.8, 1.0];

pub type Levels = Vec<Vec<[f32; 4]>>;

pub const OUTSIDE: [f32; 4] = [-2.0, -2.0, 0.0, 0.0];

pub fn random_texture(gpu: &Gpu, rng: &mut Rng) -> (Texture, Levels) {
    let bytes = [8, 4, 2, 1].map(|side| (0..side * side).map(|_| rng.u32(..).to_le_bytes()).collect::<Vec<_>>());
    let levels =
        bytes.iter().map(|level| level.iter().map(|texel| texel.map(|byte| f32::from(byte) / 255.0)).collect());
    (gpu.texture(vk::Format::R8G8B8A8_UNORM, &bytes), levels.collect())
}

/// Each level is filled with its own number in red.
pub fn numbered_levels(gpu: &Gpu) -> Texture {
    let levels: Vec<_> = (0..6).map(|level| vec![[level as f32, 0.0, 0.0, 1.0]; 1024 >> (2 * level)]).collect();
    gpu.texture(vk::Format::R32G32B32A32_SFLOAT, &levels)
}

/// Places that are never on the edge of a texel at any level, nor midway between two levels.
pub fn places(rng: &mut Rng) -> Vec<[f32; 4]> {
    let coordinate = |rng: &mut Rng| (rng.i32(-32..48) as f32 + 0.5) / 16.0;
    (0..128)
        .map(|_| [coordinate(rng), coordinate(rng), rng.i32(-2..9) as f32 / 2.0 + 0.25, rng.i32(0..8) as f32 / 8.0])
        .collect()
}

/// Rows of white and black, which are grey from level 1 on.
pub fn stripes(gpu: &Gpu) -> Texture {
    let level = |level: usize| {
        let side = 32 >> level;
        let grey = |row: usize| if level == 0 { [255_u8, 0][row / 2 % 2] } else { 128 };
        (0..side * side).map(|index| [grey(index / side); 4]).collect()
    };
    gpu.texture(vk::Format::R8G8B8A8_UNORM, &[0, 1, 2, 3, 4].map(level))
}

/// A footprint that is so many texels along a white row and 1 across, so that only anisotropy keeps it white.
pub fn along_a_stripe(texels: f32) -> [f32; 4] {
    [0.5, 17.0 / 32.0, texels / 32.0, 1.0 / 32.0]
}

pub fn try_fetch(
    gpu: &Gpu,
    shaders: Shaders,
    texture: &Texture,
    desc: Option<&SamplerDesc>,
    places: &[[f32; 4]],
) -> Result<Vec<[f32; 4]>> {
    let mut scene = gpu.scene(Attachments::new(RGBA32F, None));
    scene.bind_texture(texture, desc.map(|desc| gpu.create_sampler_state(desc)).transpose()?.as_ref())?;
    let vertices: Vec<_> = places.iter().enumerate().flat_map(|(index, &place)| pixel_quad(index, place)).collect();
    Ok(scene.draw(shaders, &vertices).finish().colors[0][..places.len()].into())
}

/// Each sampler at each place.
fn against_model(
    gpu: &Gpu,
    shaders: Shaders,
    (texture, levels): &(Texture, Levels),
    descs: &[SamplerDesc],
    places: &[[f32; 4]],
) -> Drawn {
    let (mut expected, mut actual) = (Vec::new(), Vec::new());
    for desc in descs {
        expected.extend(places.iter().map(|&place| sample(desc, levels, place)));
        actual.extend(try_fetch(gpu, shaders, texture, Some(desc), places)?);
    }
    Ok(Comparison::of_colors(&expected, &actual, FILTERED))
}

/// All are alive at once, and each draws a pixel. A submission has no more than the device has room for.
fn many(gpu: &Gpu, nth: fn(u16) -> SamplerDesc, place: [f32; 4], room: u32) -> Drawn {
    let (texture, levels) = random_texture(gpu, &mut Rng::with_seed(1));
    let descs: Vec<_> = (0..MAX_UNIQUE_OBJECTS as u16).map(nth).collect();
    let states = descs.iter().map(|desc| gpu.create_sampler_state(desc)).collect::<Result<Vec<_>>>()?;
    let mut scene = gpu.scene(Attachments::new(RGBA32F, None));
    for (index, state) in states.iter().enumerate() {
        if index > 0 && index % room.min(1024) as usize == 0 {
            scene.finish();
            scene.begin();
        }
        scene.bind_texture(&texture, Some(state))?;
        scene.draw(Shaders::TEXTURE, &pixel_quad(index, place));
    }
    let expected: Vec<_> = descs.iter().map(|desc| sample(desc, &levels, place)).collect();
    Ok(Comparison::of_colors(&expected, &scene.finish().colors[0], FILTERED))
}

/// The period divides no usual limit, so that a stale handle reads another level.
fn many_levels_of_detail(gpu: &Gpu) -> Drawn {
    let nth = |n| SamplerDesc {
        filter: Filter::MIN_MAG_MIP_POINT,
        min_lod: f32::from(n % 3),
        max_lod: 4.0 + f32::from(n / 3) / 256.0,
        ..sampler()
    };
    many(gpu, nth, [0.3, 0.3, 0.0, 0.0], gpu.limits().max_sampler_allocation_count)
}

fn many_borders(gpu: &Gpu) -> Drawn {
    needs(!lacks_custom_borders(gpu), "VK_EXT_custom_border_color")?;
    let nth = |n| bordered([n % 16, n / 16 % 16, n / 256, 15].map(|level| f32::from(level) / 15.0));
    let limits = gpu.limits();
    many(gpu, nth, OUTSIDE, limits.max_custom_border_color_samplers.min(limits.max_sampler_allocation_count))
}

fn lacks_custom_borders(gpu: &Gpu) -> bool {
    !gpu.has(V::CUSTOM_BORDER_COLOR)
}

fn borders(gpu: &Gpu, colors: &[[f32; 4]]) -> Drawn {
    let (texture, _) = random_texture(gpu, &mut Rng::with_seed(2));
    let seen =
        colors.iter().map(|&color| try_fetch(gpu, Shaders::TEXTURE, &texture, Some(&bordered(color)), &[OUTSIDE]));
    let expected: Vec<_> = colors.iter().map(|color| color.map(|channel| channel.clamp(0.0, 1.0))).collect();
    Ok(against_borders(&expected, &seen.collect::<Result<Vec<_>>>()?.concat()))
}

fn against_borders(expected: &[[f32; 4]], actual: &[[f32; 4]]) -> Comparison {
    let nearest = |color: &[f32; 4]| {
        let distance = |other: &[f32; 4]| color.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f32>();
        let mut candidates = BUILT_IN;
        candidates.sort_by(|first, second| distance(first).total_cmp(&distance(second)));
        candidates[0]
    };
    let built_in = Comparison::of_colors(&expected.iter().map(nearest).collect::<Vec<_>>(), actual, 1.0);
    Comparison::of_colors(expected, actual, 1.0).or_like("the nearest built-in colour", &built_in)
}

fn border_through(gpu: &Gpu, view: &TextureView, color: [f32; 4]) -> Drawn {
    let texture = gpu.viewed(&gpu.image(view.format, 4, 1, 1), view);
    let (mut scene, state) = (gpu.scene(Attachments::new(RGBA32F, None)), gpu.create_sampler_state(&bordered(color))?);
    scene.bind_vk_sampler(&texture, scene.context.vk_sampler_for(Some(&state), Some(view))?);
    let picture = scene.draw(Shaders::TEXTURE, &pixel_quad(0, OUTSIDE)).finish();
    Ok(against_borders(&[color.map(|channel| channel.clamp(0.0, 1.0))], &picture.colors[0]))
}

fn named_border_beyond_the_range(gpu: &Gpu) -> Drawn {
    border_through(gpu, &TextureView::new(vk::Format::R8G8B8A8_UNORM, Default::default()), BEYOND)
}

/// X8R8G8B8, whose swizzle moves no channel. Without border swizzles only a measurement tells that this works.
fn border_without_alpha(gpu: &Gpu) -> Drawn {
    let components = vk::ComponentMapping { a: vk::ComponentSwizzle::ONE, ..Default::default() };
    border_through(gpu, &TextureView::new(vk::Format::B8G8R8A8_UNORM, components), [0.4, 0.6, 0.8, 1.0])
}

/// A8L8, as RRRG. The colour is nearest to white, since transparent black is also what an empty target has.
fn swizzled_border(gpu: &Gpu) -> Drawn {
    let (r, a) = (vk::ComponentSwizzle::R, vk::ComponentSwizzle::G);
    let view = TextureView::new(vk::Format::R8G8_UNORM, vk::ComponentMapping { r, g: r, b: r, a });
    border_through(gpu, &view, [0.8, 0.8, 0.8, 0.6])
}

fn mirror_once(gpu: &Gpu) -> Drawn {
    let (rng, mode) = (&mut Rng::with_seed(3), TextureAddressMode::MIRROR_ONCE);
    let descs = [Filter::MIN_MAG_MIP_POINT, Filter::MIN_MAG_LINEAR_MIP_POINT].map(|filter| SamplerDesc {
        filter,
        address_u: mode,
        address_v: mode,
        ..sampler()
    });
    against_model(gpu, Shaders::TEXTURE, &random_texture(gpu, rng), &descs, &places(rng))
}

/// Direct3D leaves the taps open, so the footprint has some room, and half a level is allowed.
fn anisotropy(gpu: &Gpu, degree: u8) -> Drawn {
    let desc = SamplerDesc { filter: Filter::ANISOTROPIC, max_anisotropy: degree.into(), ..sampler() };
    let seen = try_fetch(
        gpu,
        Shaders::TEXTURE_GRADIENTS,
        &stripes(gpu),
        Some(&desc),
        &[along_a_stripe(f32::from(degree) * 0.875)],
    )?;
    let is_light = |_, _, color: [f64; 4]| color.iter().all(|channel| (128.0 - FILTERED..=255.0).contains(channel));
    Ok(Comparison::of_colors(&[WHITE], &seen, 64.0).or_where("no darker than the grey of a trilinear filter", is_light))
}

/// Each bias is to lead to level 3.
fn lod_biases(gpu: &Gpu, biases: [f32; 2]) -> Drawn {
    let (texture, mut pairs) = (numbered_levels(gpu), Vec::new());
    for mip_lod_bias in biases {
        let desc = SamplerDesc { filter: Filter::MIN_MAG_MIP_POINT, mip_lod_bias, ..sampler() };
        let seen = try_fetch(gpu, Shaders::TEXTURE, &texture, Some(&desc), &[[0.5, 0.5, 3.0 - mip_lod_bias, 0.0]])?;
        pairs.push((3.0, seen[0][0].into()));
    }
    let most = gpu.limits().max_sampler_lod_bias;
    let clamped = |index: usize, level: f64| {
        let lost = f64::from(biases[index] - biases[index].clamp(-most, most));
        [(level - lost).round().clamp(0.0, 5.0); 2]
    };
    Ok(Comparison::of_numbers(pairs, "mip levels", 0.0).or_between("the level that the clamped bias gives", clamped))
}

/// Vulkan promises these filters only for formats with one channel.
fn min_and_max(gpu: &Gpu) -> Drawn {
    let rng = &mut Rng::with_seed(4);
    let reds: Vec<_> = (0..64).map(|_| rng.u8(..)).collect();
    let levels = vec![reds.iter().map(|&red| [f32::from(red) / 255.0, 0.0, 0.0, 1.0]).collect()];
    let descs = [Filter::MINIMUM_MIN_MAG_LINEAR_MIP_POINT, Filter::MAXIMUM_MIN_MAG_LINEAR_MIP_POINT]
        .map(|filter| SamplerDesc { filter, address_u: TextureAddressMode::WRAP, ..sampler() });
    against_model(gpu, Shaders::TEXTURE, &(gpu.texture(vk::Format::R8_UNORM, &[reds]), levels), &descs, &places(rng))
}

fn comparisons(gpu: &Gpu) -> Drawn {
    let rng = &mut Rng::with_seed(5);
    let depths: Vec<_> = (0..64).map(|_| rng.i32(0..8) as f32 / 8.0).collect();
    let levels = vec![depths.iter().map(|&depth| [depth; 4]).collect()];
    let descs = ComparisonFunc::NAMED.iter().map(|&(_, comparison_func)| SamplerDesc {
        filter: Filter::COMPARISON_MIN_MAG_LINEAR_MIP_POINT,
        address_u: TextureAddressMode::WRAP,
        comparison_func,
        ..sampler()
    });
    let texture = (gpu.texture(vk::Format::D32_SFLOAT, &[depths]), levels);
    against_model(gpu, Shaders::SHADOW, &texture, &descs.collect::<Vec<_>>(), &places(rng))
}
