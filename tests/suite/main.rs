//! The integration tests. They run on a real driver under the Khronos validation layer, and any message fails them.
//! docs/testing.md says how to run them on each driver.
#![expect(clippy::unwrap_used, reason = "a test fails by panicking")]

mod draws;
mod model;
mod support;
