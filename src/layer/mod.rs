//! `VK_LAYER_D3DSTATE_state`: shared samplers, the cap and an audit under any Vulkan program.

mod audit;
mod device;
mod devices;
mod dispatch;
mod escape;
mod extension;
mod instance;
mod loader;
mod physical;
mod registry;
mod samplers;
mod saving;
mod settings;
mod shared_samplers;

pub use audit::audit_findings;

use std::ffi::CStr;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

const NAME: &CStr = c"VK_LAYER_D3DSTATE_state";

/// Writes one line to standard error. If the program has closed standard error, the line is lost.
fn log(message: impl std::fmt::Display) {
    let line = format!("d3dstate layer: {}\n", escape::text(&message.to_string()));
    let _ = std::io::stderr().write_all(line.as_bytes());
}

/// Runs the body of an entry point, so that no panic reaches the loader.
#[inline(always)]
fn guard<T>(on_panic: T, body: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(on_panic)
}
