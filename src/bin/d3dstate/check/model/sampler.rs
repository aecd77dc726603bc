//! Sampling a square 2D texture.

use d3dstate::d3d::{SamplerDesc, TextureAddressMode as Mode};

use super::compare;

const MIP_LINEAR: u32 = 0x01;
const MAG_LINEAR: u32 = 0x04;
const MIN_LINEAR: u32 = 0x10;

/// The texel that an index stands for; `None` is the border.
fn address(mode: Mode, index: i64, size: i64) -> Option<i64> {
    let mirrored = |index: i64| if index < 0 { -1 - index } else { index };
    match mode {
        Mode::WRAP => Some(index.rem_euclid(size)),
        Mode::MIRROR => Some(mirrored((index + size).rem_euclid(2 * size) - size)),
        Mode::CLAMP => Some(index.clamp(0, size - 1)),
        Mode::BORDER => (0..size).contains(&index).then_some(index),
        Mode::MIRROR_ONCE => Some(mirrored(index).min(size - 1)),
        other => panic!("{other:?}"),
    }
}

/// The two neighbours of a position with their weights, or the one that holds it.
fn taps(position: f32, linear: bool) -> Vec<(i64, f32)> {
    if !linear {
        return vec![(position.floor() as i64, 1.0)];
    }
    let low = (position - 0.5).floor();
    let fraction = position - 0.5 - low;
    [(low as i64, 1.0 - fraction), (low as i64 + 1, fraction)].into_iter().filter(|tap| tap.1 > 0.0).collect()
}

/// `SampleLevel`, or `SampleCmp` with a comparison filter.
pub fn sample(desc: &SamplerDesc, levels: &[Vec<[f32; 4]>], [u, v, lod, reference]: [f32; 4]) -> [f32; 4] {
    let lod = (lod + desc.mip_lod_bias).min(desc.max_lod).max(desc.min_lod);
    let linear = desc.filter.0 & if lod > 0.0 { MIN_LINEAR } else { MAG_LINEAR } != 0;
    let mut texels = Vec::new();
    for (level, level_weight) in taps(lod.clamp(0.0, levels.len() as f32 - 1.0) + 0.5, desc.filter.0 & MIP_LINEAR != 0)
    {
        let level = &levels[level as usize];
        let size = level.len().isqrt() as i64;
        for (y, row_weight) in taps(v * size as f32, linear) {
            for (x, weight) in taps(u * size as f32, linear) {
                let texel = address(desc.address_u, x, size).zip(address(desc.address_v, y, size));
                texels.push((
                    texel.map_or(desc.border_color, |(x, y)| level[(y * size + x) as usize]),
                    level_weight * row_weight * weight,
                ));
            }
        }
    }
    std::array::from_fn(|channel| {
        let values = texels.iter().map(|(texel, _)| texel[channel]);
        match desc.filter.0 >> 7 {
            0 => texels.iter().map(|(texel, weight)| texel[channel] * weight).sum(),
            1 => texels
                .iter()
                .map(|(texel, weight)| f32::from(compare(desc.comparison_func, reference, texel[0])) * weight)
                .sum(),
            2 => values.fold(f32::MAX, f32::min),
            _ => values.fold(f32::MIN, f32::max),
        }
    })
}
