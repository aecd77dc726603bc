//! Buffers that are too large, calls that are refused, and a driver's failures.

use d3dstate::{DeviceOptions, Error};

use super::*;
use crate::failures::{FAILURES, fail_in_turn};
use crate::shaders::assert_names;
use crate::slots::refusals::{assert_refused_only_beyond, create, reading};
use crate::support::descs::{bordered, nth_sampler};

/// A game may bind a large buffer and read only its start.
#[test]
fn constants_beyond_the_devices_range_are_refused_only_if_the_shader_declares_them_and_the_slot_has_them() {
    let gpu = Gpu::threadless(V::empty());
    let is_short = gpu.adapter().properties().limits.max_uniform_buffer_range < 1 << 16;
    let (context, large) = (&mut with_shaders(&gpu, &["plain.vert"]), gpu.constants(&[[0.0; 4]; 8192]));
    let small = reading("layout(binding = 13) uniform B { vec4 constants[1024]; };", "constants[1023]");
    let nested = reading(
        "struct Scene { vec4 sun; vec4 lights[4095]; }; layout(binding = 13) uniform B { Scene scene; };",
        "scene.lights[4094]",
    );
    for (name, declares_them) in [("slots.frag", true), (&small, false), (&nested, true)] {
        set_shader(context, &gpu.slot_shader(name).unwrap());
        set_constants(context, PS, 13, large);
        assert_refused_only_beyond(&gpu, prepare(context), is_short && declares_them, "maxUniformBufferRange");
        set_constants(context, PS, 13, large.window(0, 1024).unwrap());
        prepare(context).unwrap();
    }
}

#[test]
fn a_refused_call_changes_no_slot() {
    let gpu = Gpu::threadless(V::empty());
    let (context, other) =
        (&mut with_shaders(&gpu, &["slots.vert", "slots.frag"]), gpu.adopt(&DeviceOptions::default()));
    let (view, buffer) = (new_view(&gpu), gpu.constants(&[[0.0; 4]; 32]));
    let [own, foreign] = [&*gpu, &other].map(|device| device.create_sampler_state(&nth_sampler(1)).unwrap());
    prepare(context).unwrap();

    assert_names(context.set_samplers(PS, 15, &[Some(&own); 2]), "17");
    assert_names(context.set_samplers(VS | PS, 15, &[Some(&own)]), "stage");
    assert_eq!(context.set_samplers(PS, 14, &[Some(&own), Some(&foreign)]), Err(Error::ForeignObject));
    assert_names(context.sampler(PS, 16), "17");
    assert_names(buffer.window(8, 16).map_err(Error::from), "FirstConstant");
    assert_names(buffer.window(0, 4112).map_err(Error::from), "NumConstants");
    // SAFETY: each call is refused.
    unsafe {
        assert_names(context.set_shader_resources(PS, 127, &[view; 2]), "129");
        assert_names(context.set_shader_resources(ShaderStageFlags::COMPUTE, 0, &[view]), "stage");
        assert_names(context.set_unordered_access_views(u32::MAX, &[view]), "StartSlot");
        assert_names(context.set_uav_counters(64, &[view]), "65");
        assert_names(context.set_constant_buffers(PS, 13, &[buffer; 2]), "15");
        let endless = ConstantBuffer { size: vk::WHOLE_SIZE, ..buffer };
        assert_names(context.set_constant_buffers(PS, 12, &[buffer, endless]), "buffers[1].size");
        let unaligned = ConstantBuffer { offset: 1, ..buffer };
        assert_names(context.set_constant_buffers(PS, 12, &[unaligned, buffer]), "buffers[0].offset");
    }
    assert_eq!(spy::commands(|| prepare(context).unwrap()), [""; 0]);
    assert!(context.sampler(PS, 14).unwrap().is_none());
}

/// Validation reports any leak when the device is destroyed.
#[test]
fn a_failed_vulkan_call_records_nothing_and_the_next_try_binds_every_set() {
    let texels = reading("layout(binding = 100) uniform textureBuffer t0;", "texelFetch(t0, 0)");
    let codes = ["slots.frag", &texels].map(spirv);
    for (failure, disabled) in FAILURES.into_iter().zip([V::empty(), V::NULL_DESCRIPTOR, V::extensions()]) {
        let gpu = Gpu::threadless(disabled);
        let commands = gpu.begin_commands();
        let set_up = || {
            let mut result = Ok(());
            // SAFETY: the command buffer is recording outside a pass, and is never submitted.
            let recorded = spy::commands(|| result = unsafe { gpu.record_slot_setup(commands) });
            assert!(result.is_ok() || recorded.is_empty(), "{recorded:?}");
            result
        };
        assert_eq!(fail_in_turn(failure, set_up, || true).1 == 0, gpu.has(V::NULL_DESCRIPTOR));

        let context = &mut with_shaders(&gpu, &["slots.vert"]);
        set_view(context, PS, 127, new_view(&gpu));
        context.set_samplers(PS, 15, &[Some(&gpu.create_sampler_state(&bordered(WHITE)).unwrap())]).unwrap();
        for (code, sets) in codes.iter().zip([2, 1]) {
            set_shader(context, &fail_in_turn(failure, || create(&gpu, code, &slots::SHIFTS), || true).0);
            // What a failed try has made may be kept, so many tries get equally far before one gets further.
            let failures = (0..).take_while(|&attempt| {
                let mut result = Ok(());
                let try_once = || spy::commands(|| result = prepare(context));
                let (recorded, has_failed) = spy::failing(attempt / 16, u32::MAX, failure.0, try_once);
                assert_eq!(result.map_err(|error| error.hresult().0 as u32).err(), has_failed.then_some(failure.1));
                let recorded: Vec<_> = recorded.into_iter().filter(|&command| command != "WriteSet").collect();
                let bound = recorded.iter().filter(|&&command| command == "BindSet").count();
                assert!(if has_failed { recorded.is_empty() } else { bound == sets }, "{recorded:?}");
                has_failed
            });
            assert!(failures.count() > 16);
        }
    }
}
