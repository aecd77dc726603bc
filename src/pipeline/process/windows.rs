//! A host may release its last handle in `DllMain`, where it holds the loader's lock.
//!
//! A thread cannot start or end without that lock, so the threads are never joined. They may outlive the release by a
//! moment, and so the module that has their code is never unloaded. When the process exits, Windows kills them before it
//! calls `DllMain`, and nothing may wait for them.

use std::ffi::c_void;
use std::thread::JoinHandle;

use super::Stop;

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetModuleHandleExW(flags: u32, name: *const u16, module: *mut *mut c_void) -> i32;
}

const GET_MODULE_HANDLE_EX_FLAG_PIN: u32 = 1;
const GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS: u32 = 4;

pub(crate) fn watch_this_thread() {}

pub(crate) fn after_job() {}

pub(crate) fn threads_starting(_: usize, _: Stop) {
    static IN_THIS_MODULE: u16 = 0;
    let flags = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    let mut module = std::ptr::null_mut();
    // SAFETY: with these flags the name is only an address to look up, and `module` is writable.
    if unsafe { GetModuleHandleExW(flags, &raw const IN_THIS_MODULE, &mut module) } == 0 {
        tracing::warn!("the library could not be pinned: do not unload it");
    }
}

pub(crate) fn threads_stopped(_: usize, _: Vec<JoinHandle<()>>) {}
