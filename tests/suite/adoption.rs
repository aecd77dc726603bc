//! Enabling features in a host's create-info, and devices of our own.

use d3dstate::ash::{khr, vk};
use d3dstate::{Adapter, Device, DeviceOptions, VulkanFeatures};

use crate::support::descs::sampler;
use crate::support::instance::Instance;
use crate::support::*;

#[test]
fn requirements_merge_into_whatever_chain_the_host_has() {
    let instance = Instance::new();
    // SAFETY: the create-infos are valid, and each device is destroyed before the instance.
    unsafe {
        let adapter = Adapter::from_raw_with_version(&instance.raw, instance.physical, instance.version).unwrap();
        for shape in 0..4 {
            let (mut core, mut vulkan12) =
                (vk::PhysicalDeviceFeatures2::default(), vk::PhysicalDeviceVulkan12Features::default());
            let mut vulkan13 = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true);
            let mut timeline = vk::PhysicalDeviceTimelineSemaphoreFeatures::default().timeline_semaphore(true);
            let (read_only, names) = (
                vk::PhysicalDeviceFeatures::default().robust_buffer_access(true),
                [khr::sampler_mirror_clamp_to_edge::NAME.as_ptr()],
            );
            let mut requirements = adapter.requirements(VulkanFeatures::WIDE_LINES).unwrap();
            let wanted = requirements.features();
            let mut info = match shape {
                0 => vk::DeviceCreateInfo::default(),
                1 => vk::DeviceCreateInfo::default().enabled_features(&read_only).enabled_extension_names(&names),
                2 => vk::DeviceCreateInfo::default()
                    .push_next(&mut core)
                    .push_next(&mut vulkan12)
                    .push_next(&mut vulkan13),
                _ => vk::DeviceCreateInfo::default().push_next(&mut timeline),
            };
            assert!(!VulkanFeatures::enabled_by(&info).contains(VulkanFeatures::DYNAMIC_RENDERING));
            let hosts = if shape == 1 { VulkanFeatures::ROBUST_BUFFER_ACCESS } else { VulkanFeatures::empty() };
            assert_eq!(requirements.add_to(&mut info), wanted | hosts);
            assert!(!wanted.contains(VulkanFeatures::ROBUST_BUFFER_ACCESS), "only slots ask for it");
            assert!(!wanted.contains(VulkanFeatures::WIDE_LINES) && read_only.depth_clamp == vk::FALSE);
            assert!(shape != 1 || (*info.p_enabled_features).robust_buffer_access == vk::TRUE);
            instance.create_device(info).unwrap().destroy_device(None);
        }
    }
}

#[test]
fn line_modes_and_divisors_go_into_vulkan_1_4s_struct_when_the_chain_has_it() {
    #[repr(C)]
    struct Vulkan14(vk::BaseOutStructure<'static>, [vk::Bool32; 21]);
    let gpu = Gpu::new();
    let header = vk::BaseOutStructure { s_type: vk::StructureType::from_raw(55), ..Default::default() };
    let mut vulkan14 = Vulkan14(header, [vk::FALSE; 21]);
    let mut requirements = gpu.adapter().requirements(VulkanFeatures::empty()).unwrap();
    let wanted = requirements.features();
    let mut info = vk::DeviceCreateInfo { p_next: (&raw mut vulkan14).cast(), ..Default::default() };
    // SAFETY: the chain is valid and writable.
    unsafe {
        assert_eq!(requirements.add_to(&mut info), wanted);
        let first = info.p_next.cast::<vk::BaseInStructure>().as_ref();
        for node in std::iter::successors(first, |node| node.p_next.as_ref()) {
            assert_ne!(node.s_type, vk::StructureType::PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT);
        }
    }
    let modes = [VulkanFeatures::RECTANGULAR_LINES, VulkanFeatures::BRESENHAM_LINES, VulkanFeatures::SMOOTH_LINES];
    let mut expected = [vk::FALSE; 21];
    expected[5..8].copy_from_slice(&modes.map(|mode| wanted.contains(mode).into()));
    expected[11..13].fill(wanted.contains(VulkanFeatures::VERTEX_ATTRIBUTE_DIVISOR).into());
    assert_eq!(vulkan14.1, expected);
    assert!(expected.contains(&vk::TRUE) || gpu.adapter().api_version() < vk::API_VERSION_1_3);
}

#[test]
fn adoption_refuses_bad_options_and_missing_functions() {
    unsafe extern "system" fn nothing(_: vk::Device, _: *const std::ffi::c_char) -> vk::PFN_vkVoidFunction {
        None
    }
    let gpu = Gpu::new();
    let (real, mut zero) = (gpu.instance().raw.fp_v1_0().get_device_proc_addr, DeviceOptions::default());
    zero.max_samplers = 0;
    let [mut degree, mut offset, mut threads, mut pushed] = [DeviceOptions::default(); 4];
    (degree.forced_anisotropy, offset.lod_bias_offset, threads.compile_threads) = (Some(17), f32::NAN, 65);
    pushed.spare_push_constants = Some(vk::PushConstantRange::default().size(36));
    for (functions, enabled, options, words) in [
        (real, gpu.features(), zero, "max_samplers is 0"),
        (real, gpu.features(), degree, "forced_anisotropy is 17"),
        (real, gpu.features(), offset, "lod_bias_offset is NaN"),
        (real, gpu.features(), threads, "compile_threads is 65"),
        (real, gpu.features(), pushed, "spare_push_constants"),
        (nothing, gpu.features(), DeviceOptions::default(), "get_device_proc_addr is null"),
    ] {
        // SAFETY: the device has at least these features.
        let error = unsafe { Device::adopt(gpu.adapter(), gpu.vk.handle(), functions, enabled, &options) }.unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_headless_device_is_silent_under_validation_and_goes_with_its_last_object() {
    let gpu = Gpu::new();
    let device = Device::headless_on(gpu.adapter(), &DeviceOptions::default()).unwrap();
    assert!(device.queue().is_some() && gpu.queue().is_none() && device.features().contains(gpu.features()));
    let state = device.create_sampler_state(&sampler()).unwrap();
    drop(device);
    assert_ne!(state.pin_for(None).unwrap().vk_sampler(), vk::Sampler::null());
}

/// Below Vulkan 1.3 `add_to` enables dynamic rendering under its extension's name, which ash's own table lacks.
#[test]
fn the_devices_table_begins_rendering_on_a_vulkan_1_1_instance() {
    use crate::support::instance::{Instance, VALIDATION};
    let gpu = crate::support::Gpu::on(Instance::with(&[VALIDATION], vk::API_VERSION_1_1, &[]), |_| ());
    let vk = gpu.vk_device();
    let function = vk.fp_v1_3().cmd_begin_rendering as usize;
    // SAFETY: the handle is valid, and the name is a C string.
    let extension = unsafe { gpu.instance().raw.get_device_proc_addr(vk.handle(), c"vkCmdBeginRenderingKHR".as_ptr()) };
    assert_eq!(extension.is_some(), gpu.has(d3dstate::VulkanFeatures::DYNAMIC_RENDERING));
    assert!(extension.is_none_or(|extension| extension as usize == function));
}
