//! The handles that a window's surface is made from.

use anyhow::Result;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use winit::window::Window;

/// The handles are valid as long as the window is.
pub fn surface_handles(window: &Window) -> Result<(RawDisplayHandle, RawWindowHandle)> {
    let handles = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());
    #[cfg(target_os = "linux")]
    if let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(window)) = handles
        && let Some(connection) = display.display
    {
        // winit gives Xlib's handles, and some drivers, such as SwiftShader, have only XCB surfaces.
        use winit::raw_window_handle::{XcbDisplayHandle, XcbWindowHandle};
        let library = x11_dl::xlib_xcb::Xlib_xcb::open()?;
        // SAFETY: the display is open, and it owns the connection.
        let connection = std::ptr::NonNull::new(unsafe { (library.XGetXCBConnection)(connection.as_ptr().cast()) });
        let window = XcbWindowHandle::new(u32::try_from(window.window)?.try_into()?);
        return Ok((XcbDisplayHandle::new(connection, display.screen).into(), window.into()));
    }
    Ok(handles)
}
