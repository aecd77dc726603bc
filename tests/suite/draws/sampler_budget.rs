//! All 4096 samplers, each checked by a pixel, on fewer `VkSampler`s.

use std::collections::VecDeque;

use d3dstate::ash::vk;
use d3dstate::d3d::*;
use d3dstate::{Attachments, Error, VulkanFeatures};

use crate::support::descs::*;
use crate::support::*;

/// Sampler `n`, and what it reads outside the texture. With custom borders no two read the same; without, they are
/// told apart by the level that they are clamped to.
fn numbered(n: u32, custom_border: bool) -> (SamplerDesc, [f32; 4]) {
    if custom_border {
        let color = [n % 64, n / 64, 7, 255].map(|byte| byte as f32 / 255.0);
        return (bordered(color), color);
    }
    let level = (n % 7) as f32;
    (
        SamplerDesc { filter: Filter::MIN_MAG_MIP_POINT, min_lod: level, max_lod: level, ..nth_sampler(n) },
        [level * 30.0 / 255.0; 4],
    )
}

/// Draws with each of 4096 live samplers, `per_frame` in each submission and up to three submissions in flight.
fn draw_all(gpu: &Gpu, custom_border: bool, per_frame: usize) -> usize {
    let levels: Vec<_> = (0..7).map(|level| vec![[level * 30_u8; 4]; 4096 >> (2 * level)]).collect();
    let texture = gpu.texture(vk::Format::R8G8B8A8_UNORM, &levels);
    let states: Vec<_> = (0..4096).map(|n| gpu.create_sampler_state(&numbered(n, custom_border).0).unwrap()).collect();
    let (mut scene, mut in_flight, mut waits) = (gpu.scene(Attachments::new(RGBA8, None)), VecDeque::new(), 0);
    let retire = |(submission, fence)| {
        gpu.wait(fence);
        // SAFETY: the fence has signalled, and submissions retire in order.
        unsafe { gpu.complete_submission(submission) };
    };
    for (index, state) in states.iter().enumerate() {
        if index > 0 && index % per_frame == 0 {
            in_flight.push_back((scene.submission, scene.submit()));
            in_flight.drain(..in_flight.len().saturating_sub(2)).for_each(retire);
            scene.begin();
        }
        while let Err(error) = scene.bind_texture(&texture, Some(state)) {
            let Error::SamplersBusy { wait_for: Some(wanted), .. } = error else { panic!("{error}") };
            if wanted == scene.submission {
                in_flight.push_back((scene.submission, scene.submit()));
                scene.begin();
            }
            assert_eq!(in_flight[0].0, wanted);
            retire(in_flight.pop_front().unwrap());
            waits += 1;
        }
        scene.draw(Shaders::TEXTURE, &pixel_quad(index, [-2.0, -2.0, 0.0, 0.0]));
        let counters = if index % 64 == 0 { gpu.counters() } else { Default::default() };
        assert!(counters.vk_samplers <= gpu.limits().max_sampler_allocation_count.into());
        assert!(counters.vk_custom_border_samplers <= gpu.limits().max_custom_border_color_samplers.into());
    }
    for (n, &color) in (0..).zip(&scene.finish().colors[0]) {
        assert_near(color, numbered(n, custom_border).1, 0.001);
    }
    waits
}

#[test]
fn all_4096_samplers_draw_within_the_devices_own_limit() {
    let gpu = Gpu::new();
    let (limits, custom_border) = (gpu.limits(), gpu.has(VulkanFeatures::CUSTOM_BORDER_COLOR));
    let short =
        limits.max_sampler_allocation_count < 4096 || (custom_border && limits.max_custom_border_color_samplers < 4096);
    let waits = draw_all(&gpu, custom_border, 4096);
    std::assert_eq!((waits, gpu.counters().vk_samplers_recycled > 0), (short.into(), short));
}

#[test]
fn all_4096_samplers_draw_with_a_budget_of_64_and_three_frames_in_flight() {
    let gpu = Gpu::with(|options| options.max_samplers = 64);
    assert!(draw_all(&gpu, gpu.has(VulkanFeatures::CUSTOM_BORDER_COLOR), 24) > 0);
    assert_eq!(gpu.counters().vk_samplers_recycled, 4096 - 64);
}

#[test]
fn custom_border_slots_are_recycled_within_their_own_limit() {
    let gpu = Gpu::with(|options| options.max_custom_border_samplers = 24);
    let custom = gpu.has(VulkanFeatures::CUSTOM_BORDER_COLOR);
    assert_eq!(draw_all(&gpu, custom, 64) > 0, custom);
}

#[test]
fn a_sampler_released_after_its_draw_lasts_until_the_submission_completes() {
    let gpu = Gpu::new();
    let texture = gpu.texture(vk::Format::R8G8B8A8_UNORM, &[vec![[0_u8; 4]; 4]]);
    let mut scene = gpu.scene(Attachments::new(RGBA8, None));
    scene.bind_texture(&texture, Some(&gpu.create_sampler_state(&bordered(WHITE)).unwrap())).unwrap();
    scene.draw(Shaders::TEXTURE, &pixel_quad(0, [-2.0; 4]));
    assert_eq!((gpu.counters().samplers.live, gpu.counters().vk_samplers), (0, 1));
    assert_eq!(scene.finish().color(0, 0), WHITE);
    assert_eq!(gpu.counters().vk_samplers, 0);
}

#[test]
fn fifty_thousand_rounds_of_create_draw_and_release_stay_flat() {
    let gpu = Gpu::with(|options| options.max_samplers = 1000);
    let texture = gpu.texture(vk::Format::R8G8B8A8_UNORM, &[vec![[255_u8; 4]; 4]]);
    for frame in 0..50 {
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        for round in 0..1000 {
            let desc = SamplerDesc { mip_lod_bias: (1 + frame * 1000 + round) as f32 / 4096.0, ..sampler() };
            let handle = scene.context.vk_sampler_for(Some(&gpu.create_sampler_state(&desc).unwrap()), None).unwrap();
            // A software driver compiles for each sampler that it draws with, so only some are drawn.
            if round % 100 == 0 {
                scene.bind_vk_sampler(&texture, handle);
                scene.draw(Shaders::TEXTURE, &pixel_quad(round / 100, [0.5; 4]));
            }
        }
        assert_eq!(scene.finish().lit().len(), 10);
        assert_eq!((gpu.counters().samplers.live, gpu.counters().vk_samplers), (0, 0));
    }
    assert_eq!(gpu.counters().samplers.created, 50_000);
}

/// Validation counts the samplers against the driver's limit, which on SwiftShader is below the number of states.
#[test]
fn a_host_can_create_a_sampler_of_its_own_beside_4096_states() {
    let gpu = Gpu::new();
    let states: Vec<_> = (0..4096).map(|n| gpu.create_sampler_state(&nth_sampler(n)).unwrap()).collect();
    assert!(gpu.counters().vk_samplers < gpu.adapter().limits().max_sampler_allocation_count.into());
    // SAFETY: the create-info is valid, and nothing uses the sampler.
    unsafe { gpu.vk.destroy_sampler(gpu.vk.create_sampler(&Default::default(), None).unwrap(), None) };
    drop(states);
}
