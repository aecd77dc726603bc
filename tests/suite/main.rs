//! The integration tests. They run on a real driver under the Khronos validation layer, and any message fails them.
//! docs/testing.md says how to run them on each driver.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

/// What the tests share with `d3dstate check`.
#[path = "../../src/bin/d3dstate/check"]
mod check {
    pub mod model;
    pub mod rig;
    pub mod scenes;
}

mod adoption;
mod c_api;
mod compiling;
mod d3d9;
mod descriptions;
mod draws;
mod dxgi;
mod failures;
mod floor;
mod formats;
mod hooks;
mod imports;
mod input_elements;
mod layer;
mod lifetime;
mod mistakes;
mod mocked;
mod objects;
mod pipelines;
mod properties;
mod queue;
mod shaders;
mod slots;
mod support;
#[cfg(feature = "cli")]
mod tool;
