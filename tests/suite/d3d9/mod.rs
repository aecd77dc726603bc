//! Direct3D 9's state without a draw.

mod blocks;
mod geometry;
mod model;
mod programs;
mod shader_state;
mod tokens;
mod values;
mod vendors;
mod vertices;

use d3dstate::d3d::D3d9Format;
use d3dstate::d3d9::{Options, RenderStateType, State, Target, Vendor, Version};

use crate::support::Gpu;

const TARGET: Target = Target::new(640, 480, D3d9Format::A8R8G8B8);

fn samplers() -> impl Iterator<Item = u32> {
    (0..16).chain(256..=260)
}

fn state_of(gpu: &Gpu, version: Version, vendor: Vendor) -> State {
    let mut options = Options::default();
    options.back_buffer = TARGET;
    gpu.set_dialect(version, vendor);
    gpu.create_d3d9_state(&options)
}

fn state(gpu: &Gpu) -> State {
    state_of(gpu, Version::D3d9, Vendor::NONE)
}

fn get(state: &State, number: u32) -> u32 {
    state.render_state(RenderStateType(number)).unwrap()
}

fn code(letters: &[u8; 4]) -> u32 {
    u32::from_le_bytes(*letters)
}

/// By the numbers of `d3d9types.h`.
fn stage_default(stage: u32, state: u32) -> u32 {
    match (stage, state) {
        (0, 1) => 4,
        (0, 4) | (_, 2 | 5) => 2,
        (_, 1 | 3 | 4 | 6 | 26..=28) => 1,
        (_, 11) => stage,
        _ => 0,
    }
}
