use d3dstate::d3d9::{PrimitiveType, RenderStateType as R, Vendor, Version};
use d3dstate::{Attachments, VulkanFeatures};

use crate::support::*;

const OLD: [f32; 4] = [0.2, 0.4, 0.6, 0.8];
const NEW: [f32; 4] = [1.0, 0.5, 0.0, 0.25];

fn blended(gpu: &Gpu, version: Version, shaders: Shaders, states: &[(R, u32)]) -> [f32; 4] {
    let mut nine = Nine::of(gpu.scene_cleared_to(Attachments::new(RGBA16, None), OLD, 1.0, 0), version, Vendor::NONE);
    nine.set(&[(R::ALPHABLENDENABLE, 1)]).set(states);
    nine.try_draw(shaders, PrimitiveType::TRIANGLELIST, &rectangle([0.0, 0.0, 64.0, 64.0], 0.5, NEW)).unwrap();
    nine.finish().color(30, 30)
}

#[track_caller]
fn assert_blend(gpu: &Gpu, states: &[(R, u32)], expected: [f32; 4]) {
    assert_near(blended(gpu, Version::D3d9, Shaders::COLOR, states), expected, 0.002);
}

#[test]
fn the_both_factors_override_the_destination_factor() {
    let gpu = Gpu::new();
    assert_blend(&gpu, &[(R::SRCBLEND, 12), (R::DESTBLEND, 1)], [0.4, 0.425, 0.45, 0.6625]);
    assert_blend(&gpu, &[(R::SRCBLEND, 13), (R::DESTBLEND, 2)], [0.8, 0.475, 0.15, 0.3875]);
    assert_blend(&gpu, &[(R::SEPARATEALPHABLENDENABLE, 1), (R::SRCBLENDALPHA, 12)], [1.0, 0.5, 0.0, 0.6625]);
}

#[test]
fn alpha_takes_the_colours_equation_unless_it_is_separate() {
    let gpu = Gpu::new();
    let modulate = [(R::SRCBLEND, 9), (R::DESTBLEND, 1), (R::SRCBLENDALPHA, 1), (R::DESTBLENDALPHA, 3)];
    assert_blend(&gpu, &modulate, [0.2, 0.2, 0.0, 0.2]);
    assert_blend(
        &gpu,
        &[&modulate[..], &[(R::SEPARATEALPHABLENDENABLE, 1), (R::BLENDOPALPHA, 5)]].concat(),
        [0.2, 0.2, 0.0, 0.8],
    );
}

#[test]
fn the_blend_factor_is_argb_and_junk_blends_as_zero_and_add() {
    let gpu = Gpu::new();
    assert_blend(&gpu, &[(R::SRCBLEND, 14), (R::BLENDFACTOR, 0xcc33_66ff)], [0.2, 0.2, 0.0, 0.2]);
    assert_blend(&gpu, &[(R::SRCBLEND, 0), (R::DESTBLEND, 2), (R::BLENDOP, 0)], OLD);
    assert_blend(&gpu, &[(R::SRCBLEND, 2), (R::DESTBLEND, 0x102), (R::BLENDOP, 6)], NEW);
}

#[test]
fn only_direct3d_9ex_blends_with_a_second_source() {
    let gpu = Gpu::new();
    let states = [(R::SRCBLEND, 16), (R::DESTBLEND, 1)];
    assert_near(blended(&gpu, Version::D3d9, Shaders::COLOR, &states), [0.0; 4], 0.002);
    if gpu.has(VulkanFeatures::DUAL_SRC_BLEND) {
        // The second output is the first reversed.
        assert_near(blended(&gpu, Version::D3d9Ex, Shaders::DUAL_SOURCE, &states), [0.25, 0.0, 0.0, 0.25], 0.002);
    } else {
        assert_near(blended(&gpu, Version::D3d9Ex, Shaders::COLOR, &states), [0.0; 4], 0.002);
    }
}

#[test]
fn each_target_has_its_own_write_mask() {
    let gpu = Gpu::new();
    let mut attachments = Attachments::new(RGBA8, None);
    attachments.colors[1] = RGBA8;
    let mut nine = Nine::new(&gpu, attachments);
    nine.set(&[(R::COLORWRITEENABLE, 0xff1), (R::COLORWRITEENABLE1, 0b1010)]);
    nine.try_draw(Shaders::TWO_TARGETS, PrimitiveType::TRIANGLELIST, &rectangle([0.0, 0.0, 64.0, 64.0], 0.5, WHITE))
        .unwrap();
    let picture = nine.finish();
    assert_eq!([picture.colors[0][100], picture.colors[1][100]], [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 1.0]]);
}

#[test]
fn each_vendor_has_its_own_switch_for_alpha_to_coverage() {
    let gpu = Gpu::new();
    let [atoc, on, off] = [b"ATOC", b"A2M1", b"A2M0"].map(|code| u32::from_le_bytes(*code));
    let (nvidia, amd) = ([(R::ADAPTIVETESS_Y, atoc), (R::ALPHATESTENABLE, 1)], [(R::POINTSIZE, on)]);
    for (vendor, samples, states, covers) in [
        (Vendor::NVIDIA, 4, &nvidia[..], true),
        (Vendor::INTEL, 4, &nvidia, true),
        (Vendor::NVIDIA, 4, &nvidia[..1], false),
        (Vendor::NVIDIA, 4, &[nvidia[0], nvidia[1], (R::ADAPTIVETESS_Y, 0)], false),
        (Vendor::NVIDIA, 1, &nvidia, false),
        (Vendor::NVIDIA, 4, &amd, false),
        (Vendor::AMD, 4, &amd, true),
        (Vendor::AMD, 4, &[amd[0], (R::POINTSIZE, 2_f32.to_bits())], true),
        (Vendor::AMD, 4, &[amd[0], (R::POINTSIZE, off)], false),
        (Vendor::AMD, 4, &nvidia, false),
        (Vendor::NONE, 4, &[nvidia[0], nvidia[1], amd[0]], false),
    ] {
        let mut nine = Nine::of(gpu.scene(multisampled(RGBA8, None, samples)), Version::D3d9, vendor);
        let mask = nine.set(states).fill(0.5, [1.0, 1.0, 1.0, 0.0]).finish().mask(30, 30);
        assert_eq!(mask == 0, covers, "{vendor:?} at {samples}x with {states:?}");
    }
}
