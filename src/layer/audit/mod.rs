//! The audit: which states a program draws with, and where they differ from Direct3D's.
//!
//! `hooks` follow the program's calls into a device's `Audit`. Its `Counts` are what `report` prints, and `spool` keeps
//! the report where it outlasts the process.

mod counts;
mod describe;
mod device;
mod drawn;
mod findings;
mod followed;
mod hooks;
mod pipeline;
mod recording;
mod report;
mod spool;
#[cfg(test)]
mod tests;

pub(super) use device::Audit;
pub use findings::audit_findings;
pub(super) use hooks::{find_hook, is_of_instance_extension};

use std::ffi::CStr;
use std::sync::{Arc, Mutex};

use ash::vk;

use self::counts::{Counts, End};
use super::instance::InstanceData;
use super::{guard, log};
use crate::cache::lock;
use crate::caps::{Support, find_in_chain};
use crate::state::dynamic_states;

/// The audits of the devices that are alive.
static UNFINISHED: Mutex<Vec<Arc<Audit>>> = Mutex::new(Vec::new());

/// Runs when the process exits or the layer is unloaded.
extern "C" fn finish_all() {
    // In the child of a fork, the lock may be held by a thread that is not there.
    let all = UNFINISHED.try_lock().map(|mut all| std::mem::take(&mut *all));
    for audit in all.iter().flatten() {
        guard((), || audit.finish(End::Exited));
    }
}

/// `.fini_array` runs after every exit handler, so objects that a program destroys in a handler do not count as leaked.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".fini_array")]
static AT_EXIT: extern "C" fn() = finish_all;

#[cfg(not(target_os = "linux"))]
fn register_at_exit() {
    unsafe extern "C" {
        /// In a shared library the function also runs when the library is unloaded.
        safe fn atexit(function: extern "C" fn()) -> std::ffi::c_int;
    }
    static REGISTERED: std::sync::Once = std::sync::Once::new();
    REGISTERED.call_once(|| _ = atexit(finish_all));
}

/// Starts a new device's audit, if the settings ask for one. `unshared` says why samplers are not shared, and `find`
/// gives the next layer's functions.
///
/// # Safety
/// The device has just been created from this instance, physical device and create-info.
pub(super) unsafe fn start(
    instance: &InstanceData,
    physical: vk::PhysicalDevice,
    info: &vk::DeviceCreateInfo<'_>,
    unshared: Option<&'static str>,
    key: u64,
    find: &dyn Fn(&CStr) -> vk::PFN_vkVoidFunction,
) -> Option<Arc<Audit>> {
    let format = instance.settings.audit?;
    // SAFETY: the caller's promise.
    let (properties, support, swizzle) = unsafe {
        (
            instance.next.get_physical_device_properties(physical),
            Support::query(&instance.next, physical, instance.api_version),
            find_in_chain::<vk::PhysicalDeviceBorderColorSwizzleFeaturesEXT<'_>>(info.p_next),
        )
    };
    let could_be_dynamic = support.map(|support| {
        let caps = support.caps.heeding(None);
        let strides = caps.has_dynamic_strides().then_some(vk::DynamicState::VERTEX_INPUT_BINDING_STRIDE);
        dynamic_states(&caps).into_iter().chain(strides).collect()
    });
    let could_be_dynamic: Vec<_> = could_be_dynamic.unwrap_or_else(|result| {
        log(format_args!("the audit cannot tell which state could be dynamic: {result}"));
        Vec::new()
    });
    let name = properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into();
    let swizzles_borders = swizzle.is_some_and(|features| features.border_color_swizzle_from_image != vk::FALSE);
    let file = instance.settings.audit_file.clone();
    let audit = Audit::start(Counts::new(name, unshared), format, file, &could_be_dynamic, swizzles_borders);
    // SAFETY: the instance is alive.
    let of_instance = |name: &CStr| unsafe { (instance.next_proc_addr)(instance.next.handle(), name.as_ptr()) };
    hooks::attach(key, &audit, &|name| if is_of_instance_extension(name) { of_instance(name) } else { find(name) });
    #[cfg(not(target_os = "linux"))]
    register_at_exit();
    lock(&UNFINISHED).push(audit.clone());
    Some(audit)
}

/// Ends the audit of a device that is being destroyed, unless the end of the process already has.
pub(super) fn finish(audit: &Arc<Audit>, key: u64) {
    hooks::detach(key);
    let mut all = lock(&UNFINISHED);
    let found = all.extract_if(.., |other| Arc::ptr_eq(other, audit)).count();
    all.shrink_to_fit();
    drop(all);
    if found > 0 {
        audit.finish(End::Destroyed);
    }
}
