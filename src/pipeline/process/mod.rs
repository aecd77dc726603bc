//! Keeps the compile threads safe when the process exits or the library is unloaded. Each platform has its own hazards.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

/// Stops one device's threads from compiling, and waits for the compiles that are running.
type Stop = Box<dyn Fn() + Send>;
