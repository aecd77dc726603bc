//! Declaring hooks. Each file of hooks has a table, with the next layer's functions for each audited device.

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;

use crate::layer::audit::device::Audit;

pub(super) type Find<'a> = &'a dyn Fn(&CStr) -> vk::PFN_vkVoidFunction;
pub(super) type Allocator<'a> = *const vk::AllocationCallbacks<'a>;

pub(super) struct Table {
    pub attach: fn(u64, &Arc<Audit>, Find<'_>),
    pub detach: fn(u64),
    pub find: fn(&CStr) -> vk::PFN_vkVoidFunction,
}

/// What a hook gives for a device or a command that the next layer does not have.
pub(super) trait Outcome {
    const FAILED: Self;
}

impl Outcome for () {
    const FAILED: Self = ();
}

impl Outcome for vk::Result {
    const FAILED: Self = Self::ERROR_UNKNOWN;
}

pub(super) fn on_success(result: vk::Result, then: impl FnOnce()) -> vk::Result {
    if result == vk::Result::SUCCESS {
        then();
    }
    result
}

/// Declares a file's hooks and its `TABLE`. A body gets the audit, and a closure that calls the next layer with the
/// same arguments. The body may rely on the arguments being valid. A command has up to three names, and is passed on
/// under the one that the program used. Even if the body panics, the command reaches the next layer once, and the
/// program gets its result.
macro_rules! hooks {
    ($(
        fn $name:ident[$($vulkan:literal),+]($handle:ident: $kind:ty $(, $argument:ident: $type:ty)* $(,)?) -> $result:ty
        = |$audit:ident, $next:ident| $body:expr;
    )*) => {
        struct Hooked {
            audit: std::sync::Arc<$crate::layer::audit::device::Audit>,
            $($name: [Option<unsafe extern "system" fn($kind $(, $type)*) -> $result>; [$($vulkan),+].len()],)*
        }

        static DEVICES: $crate::layer::registry::Registry<Hooked> = $crate::layer::registry::Registry::new();

        pub(super) const TABLE: super::table::Table = super::table::Table {
            attach: |key, audit, find| {
                let hooked = Hooked {
                    audit: audit.clone(),
                    // SAFETY: this is the type of the command with these names.
                    $($name: [$($vulkan),+].map(|name| unsafe { $crate::layer::loader::cast(find(name)) }),)*
                };
                DEVICES.insert(key, hooked);
            },
            detach: |key| drop(DEVICES.remove(key)),
            find: |name| {
                $(if let Some(index) = [$($vulkan),+].iter().position(|&known| known == name) {
                    const NAMES: usize = [$($vulkan),+].len();
                    let functions = [$name::<0>, $name::<{ NAMES / 2 }>, $name::<{ NAMES - 1 }>];
                    return $crate::layer::loader::hook!(functions[index], unsafe extern "system" fn($kind $(, $type)*) -> $result);
                })*
                None
            },
        };

        $(unsafe extern "system" fn $name<const NAME: usize>($handle: $kind $(, $argument: $type)*) -> $result {
            // SAFETY: the handle is that of a valid call on a device that is alive.
            let hooked = unsafe { DEVICES.get($crate::layer::loader::dispatch_key($handle)) };
            let Some(($audit, Some(function))) = hooked.map(|it| (&*it.audit, it.$name[NAME])) else {
                return <$result as super::table::Outcome>::FAILED;
            };
            let result = std::cell::Cell::new(None);
            let $next = || {
                // SAFETY: the arguments are the program's own.
                let given = unsafe { function($handle $(, $argument)*) };
                result.set(Some(given));
                given
            };
            // SAFETY: the arguments are those of a valid call.
            #[allow(unused_unsafe, reason = "not every body reads its arguments")]
            $audit.observe(|| unsafe {
                let _: $result = $body;
            });
            result.get().unwrap_or_else($next)
        })*
    };
}
pub(super) use hooks;

/// Declares hooks for `vkCmd` commands. A body gets the recording and the audit, and the next layer is called after the
/// body.
macro_rules! commands {
    ($(
        fn $name:ident[$($vulkan:literal),+]($($argument:ident: $type:ty),* $(,)?)
        = |$recording:ident $(, $audit:ident)?| $body:expr;
    )*) => {
        super::table::hooks! {$(
            fn $name[$($vulkan),+](commands: vk::CommandBuffer $(, $argument: $type)*) -> () = |audit, next| {
                if let Some($recording) = audit.recording(commands) {
                    $(let $audit = audit;)?
                    $body;
                }
                next()
            };
        )*}
    };
}
pub(super) use commands;
