//! Running on a driver that compiles, records and submits, but writes no pixel.

use std::cell::Cell;
use std::sync::{LazyLock, Mutex};

use d3dstate::ash::vk;

static FAILED_COMPILES: Mutex<Vec<String>> = Mutex::new(Vec::new());

thread_local!(static HAS_READ_BACK: Cell<bool> = const { Cell::new(false) });

/// Whether `D3DSTATE_TEST_NO_PIXELS` says that this is such a driver.
pub fn is_set() -> bool {
    static SET: LazyLock<bool> = LazyLock::new(|| std::env::var_os("D3DSTATE_TEST_NO_PIXELS").is_some());
    *SET
}

pub fn note_read_back() {
    HAS_READ_BACK.set(true);
}

/// Whether this test has read a picture from such a driver, so that any assertion may now rest on its pixels.
pub fn excuses() -> bool {
    is_set() && HAS_READ_BACK.get()
}

/// Notes the driver's answer to a compile, whose failure an excused assertion or a background thread would swallow.
pub fn note_compile(result: vk::Result) -> vk::Result {
    if is_set() && result.as_raw() < 0 {
        FAILED_COMPILES.lock().unwrap().push(format!("vkCreateGraphicsPipelines failed: {result:?}"));
    }
    result
}

pub fn take_failed_compiles() -> Vec<String> {
    std::mem::take(&mut FAILED_COMPILES.lock().unwrap())
}
