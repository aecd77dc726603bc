use std::collections::HashSet;
use std::ffi::c_void;
use std::sync::Mutex;

use d3dstate::ash::{ext, vk};

use super::*;

#[test]
fn an_equal_create_info_gives_the_same_handle_until_its_last_destroy() {
    under_layer(&[], || {
        let app = App::new(&ABOVE_VALIDATION);
        let junk = vk::SamplerCreateInfo::default()
            .max_anisotropy(7.0)
            .compare_op(vk::CompareOp::LESS)
            .border_color(vk::BorderColor::INT_OPAQUE_WHITE);
        let [first, second, other] = [app.nth(0), app.create(junk), app.nth(1)].map(Result::unwrap);
        assert!(first == second && first != other);
        app.destroy([first, other, vk::Sampler::null()]);
        assert_eq!(app.nth(0), Ok(first));
        app.destroy([first, first]);
        // Validation gives each driver object a handle of its own.
        let again = app.nth(0).unwrap();
        assert_ne!(again, first);
        app.destroy([again]);
    });
}

#[test]
fn both_orders_with_validation_are_silent_from_many_threads() {
    under_layer(&[], || {
        for (layers, shared) in [(ABOVE_VALIDATION, true), (BELOW_VALIDATION, false)] {
            let app = App::new(&layers);
            let pair = [app.nth(0).unwrap(), app.nth(0).unwrap()];
            assert_eq!(pair[0] == pair[1], shared, "validation above the layer wraps each handle anew");
            let churn = || (0..2000).for_each(|n| app.destroy([app.nth(n % 5).unwrap(), app.nth(n % 3).unwrap()]));
            std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(churn)));
            app.destroy(pair);
        }
    });
}

/// 10,000 on SwiftShader, and one more than the limit on a driver that allows more.
#[test]
fn duplicates_beyond_the_drivers_limit_fail_validation_only_without_the_layer() {
    under_layer(&[], || {
        for layers in [&[VALIDATION][..], &ABOVE_VALIDATION] {
            let app = App::new(layers);
            let samplers: Vec<_> = (0..app.sampler_limit().max(9999) + 1).map(|_| app.nth(0).unwrap()).collect();
            let messages = app.instance.take_messages();
            assert!(messages.iter().all(|message| message.contains("maxSamplerAllocationCount")), "{messages:?}");
            assert_eq!(messages.is_empty(), layers.contains(&LAYER));
            app.destroy(samplers);
        }
    });
}

#[test]
fn the_cap_is_4096_or_the_drivers_limit_and_a_setting_lifts_the_first() {
    let printed = under_layer(&[], || {
        let (on, driver_limit) = (vk::TRUE, App::new(&[]).sampler_limit());
        let lift = [setting(c"unlimited_samplers", vk::LayerSettingTypeEXT::BOOL32, (&raw const on).cast())];
        // Validation before 1.3.272 does not know the settings struct.
        for (layers, settings, cap) in [(&ABOVE_VALIDATION[..], &lift[..0], 4096), (&[LAYER], &lift, 5000)] {
            let app = App::on(Instance::with(layers, vk::API_VERSION_1_3, settings), Default::default());
            let mut samplers: Vec<_> = (0..5000).map_while(|n| app.nth(n).ok()).collect();
            assert_eq!(samplers.len() as u32, driver_limit.min(cap));
            let mut properties = vk::PhysicalDeviceProperties2::default();
            // SAFETY: a plain query.
            unsafe { app.instance.raw.get_physical_device_properties2(app.instance.physical, &mut properties) };
            let reported = [app.sampler_limit(), properties.properties.limits.max_sampler_allocation_count];
            assert_eq!(reported, [if cap == 4096 { driver_limit.min(cap) } else { driver_limit }; 2]);
            if samplers.len() < 5000 {
                assert_eq!((app.nth(6000), app.nth(7)), (Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY), Ok(samplers[7])));
                app.destroy([samplers[7], samplers.pop().unwrap()]);
                samplers.push(app.nth(6000).unwrap());
                println!("a cap was reached");
            }
            app.destroy(samplers);
        }
    });
    let lines = printed.stderr.matches("d3dstate layer: vkCreateSampler refused: ").count();
    assert!(lines >= 1 && lines == printed.stdout.matches("a cap was reached").count(), "{}", printed.stderr);
}

#[test]
fn known_structs_are_part_of_the_key_and_unknown_ones_pass_through() {
    under_layer(&[], || {
        let mut borders = vk::PhysicalDeviceCustomBorderColorFeaturesEXT::default()
            .custom_border_colors(true)
            .custom_border_color_without_format(true);
        let names = [ext::custom_border_color::NAME.as_ptr()];
        let info = vk::DeviceCreateInfo::default().enabled_extension_names(&names).push_next(&mut borders);
        let adapter = &d3dstate::Adapters::open().unwrap()[0];
        let custom = adapter.limits().max_custom_border_color_samplers > 0;
        let app =
            App::on(Instance::with(&[LAYER], vk::API_VERSION_1_3, &[]), if custom { info } else { Default::default() });
        let base = vk::SamplerCreateInfo::default().address_mode_u(vk::SamplerAddressMode::CLAMP_TO_BORDER);
        let bordered = |red: f32, reduction: bool| {
            let mut color = vk::SamplerCustomBorderColorCreateInfoEXT::default()
                .custom_border_color(vk::ClearColorValue { float32: [red; 4] });
            let (mut average, info) =
                (vk::SamplerReductionModeCreateInfo::default(), base.border_color(vk::BorderColor::FLOAT_CUSTOM_EXT));
            // Without that extension only the reduction mode is chained, and the bias tells the samplers apart.
            let info = if custom { info.push_next(&mut color) } else { base.mip_lod_bias(red) };
            app.create(if reduction { info.push_next(&mut average) } else { info }).unwrap()
        };
        let known = [bordered(0.25, false), bordered(0.25, true), bordered(0.5, false)];
        assert!(known[0] == known[1] && known[0] != known[2]);
        let unknown = vk::BaseInStructure { s_type: vk::StructureType::from_raw(1_999_999_000), ..Default::default() };
        let passed = [(); 2]
            .map(|()| app.create(vk::SamplerCreateInfo { p_next: (&raw const unknown).cast(), ..base }).unwrap());
        assert_ne!(passed[0], passed[1]);
        app.destroy(known.into_iter().chain(passed));
    });
}

#[test]
fn with_private_data_every_sampler_has_its_own_handle() {
    let printed = under_layer(&[("D3DSTATE_AUDIT", "text")], || {
        let mut vulkan13 = vk::PhysicalDeviceVulkan13Features::default().private_data(true);
        let mut single = vk::PhysicalDevicePrivateDataFeatures::default().private_data(true);
        for info in [
            vk::DeviceCreateInfo::default().push_next(&mut vulkan13),
            vk::DeviceCreateInfo::default().push_next(&mut single),
        ] {
            let app = App::on(Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]), info);
            let pair = [app.nth(0).unwrap(), app.nth(0).unwrap()];
            assert_ne!(pair[0], pair[1]);
            app.destroy(pair);
        }
    });
    assert_eq!(printed.stderr.matches("Samplers are not shared: the program enables privateData").count(), 2);
}

#[test]
fn threads_that_create_and_destroy_the_same_samplers_leave_none_behind() {
    under_layer(&[], || {
        let app = App::new(&ABOVE_VALIDATION);
        let churn = || (0..20_000).for_each(|n| app.destroy([app.nth(n % 3).unwrap()]));
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(churn)));
    });
}

/// The addresses that `tracking_allocator` has given out and not got back.
type Blocks = Mutex<HashSet<usize>>;

/// It aborts the process if it is asked to free what it has not allocated.
fn tracking_allocator(blocks: &Blocks) -> vk::AllocationCallbacks<'_> {
    type Scope = vk::SystemAllocationScope;
    unsafe extern "system" fn allocate(blocks: *mut c_void, size: usize, alignment: usize, _: Scope) -> *mut c_void {
        // SAFETY: Vulkan's alignment is a power of two, and the user data is the set.
        unsafe {
            let block = libc::memalign(alignment, size);
            (*blocks.cast::<Blocks>()).lock().unwrap().insert(block.addr());
            block
        }
    }
    extern "system" fn reallocate(_: *mut c_void, _: *mut c_void, _: usize, _: usize, _: Scope) -> *mut c_void {
        std::ptr::null_mut()
    }
    unsafe extern "system" fn free(blocks: *mut c_void, block: *mut c_void) {
        // SAFETY: the user data is the set, and a block that is in the set came from `allocate`.
        unsafe {
            let is_ours = (*blocks.cast::<Blocks>()).lock().unwrap().remove(&block.addr());
            assert!(is_ours || block.is_null(), "a block of another allocator");
            libc::free(block);
        }
    }
    vk::AllocationCallbacks::default()
        .user_data(std::ptr::from_ref(blocks).cast_mut().cast())
        .pfn_allocation(Some(allocate))
        .pfn_reallocation(Some(reallocate))
        .pfn_free(Some(free))
}

#[test]
fn a_sampler_that_the_table_has_no_room_for_is_destroyed_with_the_allocator_that_created_it() {
    under_layer(&[("D3DSTATE_AUDIT", "text")], || {
        let (app, blocks) = (App::new(&[LAYER]), Blocks::default());
        let allocator = tracking_allocator(&blocks);
        let create = |n: u16| {
            let info = vk::SamplerCreateInfo::default().mip_lod_bias(f32::from(n) / 8192.0);
            // SAFETY: the create-info is valid.
            unsafe { app.device.create_sampler(&info, Some(&allocator)) }.unwrap()
        };
        let mut samplers: Vec<_> = (0..16_384).map(create).collect();
        assert_eq!(blocks.lock().unwrap().len(), 0, "a shared sampler has no caller's allocator");
        samplers.extend((16_384..17_000).map(create));
        assert!(blocks.lock().unwrap().len() >= 17_000 - 16_384);

        for sampler in samplers {
            // SAFETY: the sampler is unused, and this is the allocator that its creation was given.
            unsafe { app.device.destroy_sampler(sampler, Some(&allocator)) };
        }
        assert_eq!(blocks.lock().unwrap().len(), 0);
    });
}
