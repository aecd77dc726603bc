//! Adapters, feature requirements and Direct3D 9's format queries.

use ash::vk::{self, Handle};

use super::boundary::{
    array, borrow, borrow_mut, boxed, entry_points, guard, hand_out, null, release_functions, set_last_error, text,
    write, write_optional, write_sized,
};
use super::structs::{CAdapterInfo, CFidelityRow, CFormatSupport};
use crate::caps::{FidelityRow, Requirements, VulkanFeatures};
use crate::d3d::{D3d9Format, DeviceType, HResult, InvalidField, ResourceType, Usage};
use crate::d3d9::format::{FormatSupport, MultiSampleSupport};
use crate::device::{Adapter, Adapters};
use crate::error::Result;

/// # Safety
/// The pointer is null or valid for `'a`.
pub(super) unsafe fn nth<'a>(adapters: *const Adapters, index: u32) -> Result<&'a Adapter> {
    // SAFETY: the caller's promise.
    let adapter = unsafe { borrow(adapters, "adapters") }?.get(index as usize);
    Ok(adapter.ok_or_else(|| InvalidField::new("adapter", index, "an ordinal below d3dstate_adapters_count"))?)
}

/// # Safety
/// The pointer is null or writable.
pub(super) unsafe fn write_fidelity(report: &[FidelityRow], index: u32, out: *mut CFidelityRow) -> Result<HResult> {
    let Some(row) = report.get(index as usize) else { return Ok(HResult::S_FALSE) };
    let row = CFidelityRow {
        size: 0,
        fidelity: row.fidelity as u32,
        feature: text(row.feature.name()),
        reason: text(row.reason),
    };
    // SAFETY: the caller's promise.
    unsafe { write_sized(out, "row", row) }.map(|()| HResult::S_OK)
}

/// Direct3D 9 has its own code for a bad argument, null included.
///
/// # Safety
/// Each pointer is null or valid.
unsafe fn answer(
    adapters: *const Adapters,
    out: *mut CFormatSupport,
    query: impl FnOnce(&Adapters) -> MultiSampleSupport,
) -> Result<HResult> {
    let no_adapters = MultiSampleSupport::from(FormatSupport::invalid_call("adapters is NULL"));
    // SAFETY: the caller's promise.
    let MultiSampleSupport { format, quality_levels, sample_counts } =
        unsafe { adapters.as_ref() }.map_or(no_adapters, query);
    if !format.succeeded() {
        set_last_error(format.reason);
    }
    if !out.is_null() {
        let FormatSupport { vk_format, vk_srgb_format, .. } = format;
        let support = CFormatSupport {
            size: 0,
            vk_format,
            vk_srgb_format,
            quality_levels,
            sample_counts: sample_counts.as_raw(),
            components: format.view().components,
        };
        // SAFETY: the caller's promise.
        unsafe { write_sized(out, "support", support) }?;
    }
    Ok(format.result)
}

release_functions! {
    d3dstate_adapters_release(Box<Adapters>);
    d3dstate_requirements_release(Box<Requirements>);
}

#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn d3dstate_adapters_count(adapters: *const Adapters) -> u32 {
    // SAFETY: the header's contract.
    guard(|_| 0, || Ok(unsafe { borrow(adapters, "adapters") }?.len() as u32))
}

entry_points! {
    fn d3dstate_open_adapters(out: *mut *mut Adapters) {
        hand_out(out, || Adapters::open().map(boxed))
    }

    fn d3dstate_adopt_adapters_with_version(
        get_instance_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
        instance: vk::Instance,
        api_version: u32,
        count: u32,
        physical_devices: *const vk::PhysicalDevice,
        out: *mut *mut Adapters,
    ) {
        hand_out(out, || {
            let get_instance_proc_addr = get_instance_proc_addr.ok_or_else(|| null("get_instance_proc_addr"))?;
            let devices = array(physical_devices, count, "physical_devices")?;
            InvalidField::unless(!instance.is_null(), "instance", instance, "an instance")?;
            InvalidField::unless(!devices.iter().any(|device| device.is_null()), "physical_devices", devices, "no null")?;
            let instance = ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, instance);
            let adapters = devices.iter().map(|&device| Adapter::from_raw_with_version(&instance, device, api_version));
            Ok(boxed(Adapters::new(adapters.collect::<Result<_>>()?)))
        })
    }

    fn d3dstate_adapters_set_mixed_depths(adapters: *mut Adapters, mixed_depths: u32) {
        borrow_mut(adapters, "adapters").map(|adapters| adapters.set_mixed_depths(mixed_depths != 0))
    }

    fn d3dstate_adapters_set_converted(adapters: *mut Adapters, format: D3d9Format, converted: u32) {
        borrow_mut(adapters, "adapters")?.set_converted(format, converted != 0)
    }

    fn d3dstate_adapters_get_info(adapters: *const Adapters, adapter: u32, info: *mut CAdapterInfo) {
        let adapter = nth(adapters, adapter)?;
        write_sized(info, "info", CAdapterInfo {
            size: 0,
            api_version: adapter.properties().api_version,
            instance: adapter.vk_instance().handle(),
            physical_device: adapter.vk_physical_device(),
            name: text(adapter.name()),
            driver: text(adapter.driver()),
        })
    }

    fn d3dstate_adapters_get_fidelity(adapters: *const Adapters, adapter: u32, index: u32, row: *mut CFidelityRow) {
        write_fidelity(&nth(adapters, adapter)?.fidelity()?, index, row)
    }

    fn d3dstate_create_requirements(
        adapters: *const Adapters,
        adapter: u32,
        disabled: u64,
        out: *mut *mut Requirements,
    ) {
        hand_out(out, || nth(adapters, adapter)?.requirements(VulkanFeatures::from_words(disabled, 0)).map(boxed))
    }

    fn d3dstate_requirements_add_to(
        requirements: *mut Requirements,
        info: *mut vk::DeviceCreateInfo<'static>,
        enabled: *mut u64,
    ) {
        let features = borrow_mut(requirements, "requirements")?.add_to(borrow_mut(info, "info")?);
        write_optional(enabled, || features.to_words().0);
        Ok(())
    }

    fn d3dstate_requirements_add_to_with_slots(
        requirements: *mut Requirements,
        info: *mut vk::DeviceCreateInfo<'static>,
        enabled: *mut u64,
        slot_features: *mut u32,
    ) {
        let requirements = borrow_mut(requirements, "requirements")?;
        let info = borrow_mut(info, "info")?;
        requirements.add_slots();
        let (features, for_slots) = requirements.add_to(info).to_words();
        write_optional(enabled, || features);
        write_optional(slot_features, || for_slots);
        Ok(())
    }

    fn d3dstate_get_enabled_features(info: *const vk::DeviceCreateInfo<'static>, enabled: *mut u64) {
        write(enabled, "enabled", VulkanFeatures::enabled_by(borrow(info, "info")?).to_words().0)
    }

    fn d3dstate_d3d9_check_device_format(
        adapters: *const Adapters, adapter: u32, device_type: DeviceType, adapter_format: D3d9Format,
        usage: Usage, resource_type: ResourceType, format: D3d9Format,
    ) {
        let support = std::ptr::null_mut();
        Ok(d3dstate_d3d9_query_device_format(adapters, adapter, device_type, adapter_format, usage, resource_type, format, support))
    }

    fn d3dstate_d3d9_query_device_format(
        adapters: *const Adapters, adapter: u32, device_type: DeviceType, adapter_format: D3d9Format,
        usage: Usage, resource_type: ResourceType, format: D3d9Format, support: *mut CFormatSupport,
    ) {
        answer(adapters, support, |all| {
            all.check_device_format(adapter, device_type, adapter_format, usage, resource_type, format).into()
        })
    }

    fn d3dstate_d3d9_check_depth_stencil_match(
        adapters: *const Adapters, adapter: u32, device_type: DeviceType, adapter_format: D3d9Format,
        target: D3d9Format, depth: D3d9Format,
    ) {
        let support = std::ptr::null_mut();
        Ok(d3dstate_d3d9_query_depth_stencil_match(adapters, adapter, device_type, adapter_format, target, depth, support))
    }

    fn d3dstate_d3d9_query_depth_stencil_match(
        adapters: *const Adapters, adapter: u32, device_type: DeviceType, adapter_format: D3d9Format,
        target: D3d9Format, depth: D3d9Format, support: *mut CFormatSupport,
    ) {
        answer(adapters, support, |all| {
            all.check_depth_stencil_match(adapter, device_type, adapter_format, target, depth).into()
        })
    }

    fn d3dstate_d3d9_check_device_multi_sample_type(
        adapters: *const Adapters, adapter: u32, device_type: DeviceType, format: D3d9Format,
        multi_sample_type: u32, quality_levels: *mut u32,
    ) {
        answer(adapters, std::ptr::null_mut(), |all| {
            let support = all.check_device_multi_sample_type(adapter, device_type, format, multi_sample_type);
            if support.quality_levels != 0 {
                write_optional(quality_levels, || support.quality_levels);
            }
            support
        })
    }

    fn d3dstate_d3d9_query_device_multi_sample_type(
        adapters: *const Adapters, adapter: u32, device_type: DeviceType, format: D3d9Format,
        multi_sample_type: u32, support: *mut CFormatSupport,
    ) {
        answer(adapters, support, |all| all.check_device_multi_sample_type(adapter, device_type, format, multi_sample_type))
    }
}
