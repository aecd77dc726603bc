//! Each Vulkan call fails in turn. Validation reports any leak when the device is destroyed.

use d3dstate::ash::{self, vk};
use d3dstate::d3d::*;
use d3dstate::{Adapter, Attachments, Device, DeviceOptions, Error, VulkanFeatures};

use crate::pipelines::{prepare, recording};
use crate::support::descs::*;
use crate::support::*;

pub const FAILURES: [(vk::Result, u32); 3] = [
    (vk::Result::ERROR_OUT_OF_HOST_MEMORY, 0x8007_000E),
    (vk::Result::ERROR_OUT_OF_DEVICE_MEMORY, 0x8007_000E),
    (vk::Result::ERROR_DEVICE_LOST, 0x887A_0005),
];

/// Fails every call from the first on, then from the second on, and so on, until `step` gets through. After each
/// failure `unchanged` must hold. Returns the result, and the number of calls.
pub fn fail_in_turn<T>(
    failure: (vk::Result, u32),
    mut step: impl FnMut() -> Result<T, Error>,
    unchanged: impl Fn() -> bool,
) -> (T, u32) {
    for skip in 0.. {
        match spy::failing(skip, u32::MAX, failure.0, &mut step) {
            (Ok(value), false) => return (value, skip),
            (Err(error), true) => assert!(error.hresult().0 as u32 == failure.1 && unchanged(), "call {skip}: {error}"),
            (result, failed) => panic!("a call failed: {failed}; the error: {:?}", result.err()),
        }
    }
    unreachable!()
}

#[test]
fn a_failed_call_leaves_nothing_behind_and_the_next_one_works() {
    for (failure, disabled) in FAILURES.into_iter().zip([
        VulkanFeatures::empty(),
        VulkanFeatures::dynamic_state(),
        VulkanFeatures::extensions(),
    ]) {
        let gpu = Gpu::threadless(disabled);
        let no_samplers = || (gpu.counters().samplers.live, gpu.counters().vk_samplers) == (0, 0);
        let (state, calls) = fail_in_turn(failure, || gpu.create_sampler_state(&nth_sampler(1)), no_samplers);
        let pinned = state.pin_for(None).unwrap();
        assert_eq!(
            (calls, fail_in_turn(failure, || gpu.default_vk_sampler(1), || gpu.counters().vk_samplers == 1).1),
            (1, 1)
        );
        drop(pinned);

        let (program, calls) = fail_in_turn(failure, || gpu.new_program(&gpu, Shaders::COLOR), || true);
        assert_eq!(calls, 2);
        let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, None));
        context.set_program(Some(&program)).unwrap();
        context.set_depth_stencil_state(Some(&gpu.create_depth_stencil_state(&no_depth()).unwrap()), 0).unwrap();
        for count in [0, 4].into_iter().filter(|&count| count == 0 || gpu.emulates()) {
            context.set_rasterizer_state(Some(&gpu.create_rasterizer_state1(&forced(count)).unwrap())).unwrap();
            let before = gpu.counters().pipelines;
            let step = || {
                let mut result = Ok(());
                assert_eq!(spy::commands(|| result = prepare(&mut context)).is_empty(), result.is_err());
                result
            };
            assert!(fail_in_turn(failure, step, || gpu.counters().pipelines == before).1 >= 1);
            assert_eq!(gpu.counters().pipelines, before + 1);
        }
    }
}

#[test]
fn a_driver_that_fails_below_its_limit_gets_an_idle_sampler_back() {
    let gpu = Gpu::new();
    let (busy, idle) =
        (gpu.create_sampler_state(&nth_sampler(1)).unwrap(), gpu.create_sampler_state(&nth_sampler(2)).unwrap());
    let in_flight = busy.vk_sampler_for(None, 1).unwrap();
    let create =
        |n| spy::failing(0, 1, vk::Result::ERROR_TOO_MANY_OBJECTS, || gpu.create_sampler_state(&nth_sampler(n))).0;
    let third = create(3).unwrap();
    assert_eq!((gpu.counters().vk_samplers, gpu.counters().vk_samplers_recycled), (2, 1));
    third.vk_sampler_for(None, 1).unwrap();
    assert_eq!(create(4).unwrap_err().hresult(), HResult::E_OUTOFMEMORY, "none is idle");
    assert_eq!((busy.vk_sampler_for(None, 1), gpu.counters().samplers.live), (Ok(in_flight), 3));
    assert_ne!(idle.vk_sampler_for(None, 1).unwrap(), in_flight);
}

#[test]
fn failed_instance_calls_are_named() {
    unsafe extern "system" fn out_of_memory() -> vk::Result {
        vk::Result::ERROR_OUT_OF_HOST_MEMORY
    }
    let gpu = Gpu::new();
    for call in [c"vkEnumerateDeviceExtensionProperties", c"vkCreateDevice"] {
        // SAFETY: under the C calling convention a function may ignore its arguments. The rest are the real functions.
        let error = unsafe {
            let (entry, handle) = (&gpu.instance().entry, gpu.instance().raw.handle());
            let real = |name: &std::ffi::CStr| {
                entry.get_instance_proc_addr(handle, name.as_ptr()).map_or(std::ptr::null(), |f| f as *const _)
            };
            let instance = ash::Instance::load_with(
                |name| if name == call { out_of_memory as *const _ } else { real(name) },
                handle,
            );
            Adapter::from_raw_with_version(&instance, gpu.instance().physical, gpu.instance().version)
                .and_then(|adapter| Device::headless_on(&adapter, &DeviceOptions::default()))
        }
        .unwrap_err();
        assert!(
            error.hresult() == HResult::E_OUTOFMEMORY && error.to_string().starts_with(call.to_str().unwrap()),
            "{error}"
        );
    }
}
