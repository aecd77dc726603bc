//! Sets and samplers that are used again while earlier draws still need theirs.

use d3dstate::Error;
use d3dstate::d3d::Blend;

use super::*;
use crate::draws::replay::{execute, record_secondary};
use crate::support::descs::{blending, nth_sampler};

/// A sampler that reads this level, and that differs from that of any other `n`.
fn at_level(gpu: &Gpu, n: u32, level: u32) -> SamplerState {
    let (filter, min_lod) = (Filter::MIN_MAG_MIP_POINT, level as f32);
    gpu.create_sampler_state(&SamplerDesc { filter, min_lod, ..nth_sampler(n) }).unwrap()
}

/// Level 0 is 1, and level 1 is 2.
fn two_levels(gpu: &Gpu) -> ResourceView {
    gpu.resource_view(&gpu.texture(Format::R32_SFLOAT, &[vec![1_f32; 4], vec![2.0]]))
}

#[test]
fn a_draw_that_finds_the_samplers_busy_is_right_once_their_submission_has_completed() {
    let gpu = Gpu::with(|options| options.max_samplers = 2);
    let mut scene = adding_scene(&gpu);
    let states = [0, 1, 2].map(|n| at_level(&gpu, n, n % 2));
    scene.views(PS, 127, &[two_levels(&gpu)]);
    let mut refused = Vec::new();
    for (pixel, state) in states.iter().cycle().take(5).enumerate() {
        scene.context.set_samplers(PS, 15, &[Some(state)]).unwrap();
        if let Err(error) = scene.prepare() {
            assert!(matches!(error, Error::SamplersBusy { wait_for, .. } if wait_for == Some(scene.submission)));
            refused.push(pixel);
            scene.finish();
            scene.begin();
        }
        scene.draw_pixel(pixel, OUTSIDE).unwrap();
    }
    std::assert_eq!(refused, [2, 4]);
    assert_eq!(reds(&mut scene), [1.5, 2.5, 1.5, 1.5, 2.5]);
}

#[test]
fn a_recording_keeps_its_sets_and_samplers_while_other_draws_reuse_theirs() {
    const FRAMES: u32 = 3;
    let gpu = Gpu::with(|options| options.max_samplers = 2);
    let mut scene = adding_scene(&gpu);
    let (tens, hundreds) = (gpu.constants(&[[10.0; 4]]), gpu.constants(&[[100.0; 4]]));
    scene.views(PS, 127, &[two_levels(&gpu)]).blend(blending(Blend::ONE, Blend::ONE), None, u32::MAX);
    let (secondary, recording) = record_secondary(&mut scene, true, |scene| {
        scene.context.set_samplers(PS, 15, &[Some(&at_level(&gpu, 0, 1))]).unwrap();
        scene.constants(PS, 13, tens).draw_pixel(0, OUTSIDE).unwrap();
        scene.constants(PS, 13, hundreds).draw_pixel(1, OUTSIDE).unwrap();
        scene.context.end_recording().unwrap()
    });

    let (mut recording, zeros) = (Some(recording), gpu.constants(&[[0.0; 4]; 16 * 8 * FRAMES as usize]));
    for frame in 1..=FRAMES {
        recording.as_ref().unwrap().submit(scene.submission).unwrap();
        execute(&mut scene, secondary);
        if frame == FRAMES {
            // Its last submission has not even been submitted.
            recording = None;
        }
        scene.context.set_samplers(PS, 15, &[Some(&at_level(&gpu, frame, 0))]).unwrap();
        // Each frame needs more sets than the last, so that it takes every idle one.
        for window in 0..8 * frame {
            scene.constants(PS, 13, zeros.window(16 * window, 16).unwrap()).prepare().unwrap();
        }
        scene.draw_pixel(2, OUTSIDE).unwrap();
        assert_eq!(reds(&mut scene), [12.5, 102.5, 1.5].map(|each| each * frame as f32));
        scene.begin();
    }
}
