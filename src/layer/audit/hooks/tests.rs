use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk::{self, Handle};

use super::table::hooks;
use crate::layer::audit::counts::{Counts, End};
use crate::layer::audit::device::Audit;
use crate::layer::settings::AuditFormat;

hooks! {
    fn wait[c"vkWait"](device: vk::Device, panics_first: bool, calls: *const AtomicU32) -> vk::Result = |_audit, next| {
        assert!(!panics_first, "a fault before the command");
        _ = next();
        panic!("a fault after the command")
    };
}

unsafe extern "system" fn driver(_: vk::Device, _: bool, calls: *const AtomicU32) -> vk::Result {
    // SAFETY: the test passes its counter.
    unsafe { &*calls }.fetch_add(1, Relaxed);
    vk::Result::TIMEOUT
}

#[test]
fn a_command_reaches_the_driver_once_whenever_the_audit_panics_and_the_report_says_so() {
    type Wait = unsafe extern "system" fn(vk::Device, bool, *const AtomicU32) -> vk::Result;
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    let audit = Audit::start(Counts::default(), AuditFormat::Json, Some(file.path().into()), &[], false);
    let dispatch_key = 7_usize;
    let device = vk::Device::from_raw((&raw const dispatch_key).expose_provenance() as u64);
    (TABLE.attach)(7, &audit, &|_| crate::layer::loader::hook!(driver, Wait));
    assert!((TABLE.find)(c"vkWait").is_some());

    for panics_first in [true, false] {
        let calls = AtomicU32::new(0);
        // SAFETY: the device starts with its dispatch key, and the counter is alive.
        let result = unsafe { wait::<0>(device, panics_first, &calls) };
        assert_eq!((result, calls.into_inner()), (vk::Result::TIMEOUT, 1));
    }
    (TABLE.detach)(7);
    audit.finish(End::Destroyed);
    assert!(std::fs::read_to_string(&file).expect("the report").contains("has missed some commands"));
}
