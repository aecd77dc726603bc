//! Devices, submissions and reports.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use ash::vk::{self, Handle};

use super::adapters::{nth, write_fidelity};
use super::boundary::{borrow, borrow_arc, entry_points, hand_out, hresult, null, read_optional, write, write_sized};
use super::structs::*;
use crate::caps::{Quirks, VulkanFeatures};
use crate::d3d::{FeatureLevel, InvalidField};
use crate::device::{Adapters, Device, DeviceOptions, Shared};
use crate::error::Result;
use crate::state::PipelineKey;

pub(super) type PipelineCallback = unsafe extern "C" fn(*mut c_void, *const vk::GraphicsPipelineCreateInfo<'static>);

/// # Safety
/// The pointer is null or a live device.
#[inline(always)]
pub(super) unsafe fn borrow_device(device: *const Shared) -> Result<ManuallyDrop<Device>> {
    // SAFETY: the caller's promise.
    unsafe { borrow_arc(device, "device", Device) }
}

fn into_raw(device: Device) -> *mut Shared {
    Arc::into_raw(device.0).cast_mut()
}

/// Reads a device's options. Null gives the default options, and 0 in a field gives that field's default.
///
/// # Safety
/// The pointer is null or valid.
unsafe fn read_options(options: *const CDeviceOptions) -> Result<DeviceOptions> {
    let default = DeviceOptions::default();
    // SAFETY: the caller's promise.
    let Some(options) = unsafe { read_optional(options, "options") }? else { return Ok(default) };
    let known = DEVICE_NO_DEPTH_BIAS_EDITS
        | DEVICE_NO_COMPILE_THREADS
        | DEVICE_NO_OPTIMIZED_PIPELINES
        | DEVICE_CLAMP_NEGATIVE_LOD_BIAS
        | DEVICE_LAZY_SAMPLERS;
    InvalidField::unless(options.flags & !known == 0, "options.flags", options.flags, "D3DSTATE_DEVICE_ bits")?;
    let threads = options.compile_threads;
    let has_threads = options.flags & DEVICE_NO_COMPILE_THREADS == 0;
    InvalidField::unless(has_threads || threads == 0, "options.compile_threads", threads, "0 with NO_COMPILE_THREADS")?;
    let or = |value: u32, default: u32| if value == 0 { default } else { value };
    Ok(DeviceOptions {
        disabled_features: VulkanFeatures::from_words(options.disabled_features, 0),
        max_samplers: or(options.max_samplers, default.max_samplers),
        max_custom_border_samplers: or(options.max_custom_border_samplers, default.max_custom_border_samplers),
        max_pipelines: or(options.max_pipelines, default.max_pipelines),
        pipeline_cache: options.pipeline_cache,
        feature_level: FeatureLevel(or(options.feature_level, default.feature_level.0)),
        depth_bias_edits: options.flags & DEVICE_NO_DEPTH_BIAS_EDITS == 0,
        compile_threads: if has_threads { or(options.compile_threads, default.compile_threads) } else { 0 },
        optimize_pipelines: options.flags & DEVICE_NO_OPTIMIZED_PIPELINES == 0,
        spare_push_constants: Some(options.spare_push_constants).filter(|range| range.size != 0),
        forced_anisotropy: Some(options.forced_anisotropy).filter(|&degree| degree != 0),
        lod_bias_offset: options.lod_bias_offset,
        clamp_negative_lod_bias: options.flags & DEVICE_CLAMP_NEGATIVE_LOD_BIAS != 0,
        lazy_samplers: options.flags & DEVICE_LAZY_SAMPLERS != 0,
        quirks: read_quirks(options.quirks, options.unorm_depth_bias_step)?,
    })
}

fn read_quirks(bits: u32, step: f32) -> Result<Option<Quirks>> {
    if bits == 0 && step == 0.0 {
        return Ok(None);
    }
    let known = QUIRK_STALE_LOGIC_OP | QUIRK_STICKY_SMOOTH_LINES | QUIRK_UNBIASED_FRAG_COORD | QUIRK_STALE_SAMPLE_COUNT;
    let allowed = "D3DSTATE_QUIRKS_MEASURED and any D3DSTATE_QUIRK_ bits, if a quirk or the step is given";
    InvalidField::unless(bits & !known == QUIRKS_MEASURED, "options.quirks", bits, allowed)?;
    Ok(Some(Quirks {
        unorm_depth_bias_step: Some(step).filter(|&step| step != 0.0),
        stale_logic_op: bits & QUIRK_STALE_LOGIC_OP != 0,
        sticky_smooth_lines: bits & QUIRK_STICKY_SMOOTH_LINES != 0,
        unbiased_frag_coord: bits & QUIRK_UNBIASED_FRAG_COORD != 0,
        stale_sample_count: bits & QUIRK_STALE_SAMPLE_COUNT != 0,
    }))
}

impl From<&PipelineKey> for CPipelineKey {
    fn from(key: &PipelineKey) -> Self {
        let (mut words, bytes) = ([0; _], bytemuck::bytes_of(&key.0));
        bytemuck::cast_slice_mut(&mut words[..])[..bytes.len()].copy_from_slice(bytes);
        Self(words)
    }
}

impl From<&CPipelineKey> for PipelineKey {
    fn from(key: &CPipelineKey) -> Self {
        Self(bytemuck::pod_read_unaligned(&bytemuck::bytes_of(&key.0)[..size_of::<Self>()]))
    }
}

#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn d3dstate_device_release(device: *mut Shared) {
    hresult(|| {
        if !device.is_null() {
            // SAFETY: the caller gives up a reference that `into_raw` made. Host data may hold the others.
            unsafe { Arc::from_raw(device) }.drop_orphans();
        }
        Ok(())
    });
}

entry_points! {
    fn d3dstate_create_headless_device(out: *mut *mut Shared) {
        hand_out(out, || Device::headless().map(into_raw))
    }

    fn d3dstate_create_headless_device_on(
        adapters: *const Adapters,
        adapter: u32,
        options: *const CDeviceOptions,
        out: *mut *mut Shared,
    ) {
        hand_out(out, || Device::headless_on(nth(adapters, adapter)?, &read_options(options)?).map(into_raw))
    }

    fn d3dstate_adopt_device(
        adapters: *const Adapters,
        adapter: u32,
        device: vk::Device,
        get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
        enabled: u64,
        options: *const CDeviceOptions,
        out: *mut *mut Shared,
    ) {
        hand_out(out, || {
            InvalidField::unless(!device.is_null(), "device", device, "a device")?;
            let functions = get_device_proc_addr.ok_or_else(|| null("get_device_proc_addr"))?;
            let for_slots = read_optional(options, "options")?.map_or(0, |options| options.slot_features);
            let enabled = VulkanFeatures::from_words(enabled, for_slots);
            Device::adopt(nth(adapters, adapter)?, device, functions, enabled, &read_options(options)?).map(into_raw)
        })
    }

    fn d3dstate_device_destroy(device: *mut Shared) {
        ManuallyDrop::into_inner(borrow_device(device)?).destroy().map_err(|(kept, error)| {
            // The caller still has its reference.
            std::mem::forget(kept);
            error
        })
    }

    fn d3dstate_device_add_ref(device: *mut Shared) {
        borrow_device(device).map(|device| std::mem::forget(device.0.clone()))
    }

    fn d3dstate_device_get_info(device: *const Shared, info: *mut CDeviceInfo) {
        let device = borrow_device(device)?;
        let (queue, queue_family) = device.queue().unwrap_or_default();
        write_sized(info, "info", CDeviceInfo {
            queue_family,
            instance: device.adapter().vk_instance().handle(),
            physical_device: device.adapter().vk_physical_device(),
            device: device.vk_device().handle(),
            queue,
            features: device.features().to_words().0,
            ..device.limits().into()
        })
    }

    fn d3dstate_device_get_fidelity(device: *const Shared, index: u32, row: *mut CFidelityRow) {
        write_fidelity(&borrow_device(device)?.fidelity(), index, row)
    }

    fn d3dstate_device_get_counters(device: *const Shared, counters: *mut CCounters) {
        let all = borrow_device(device)?.counters();
        let kinds = [all.samplers, all.rasterizers, all.depth_stencils, all.blends];
        write_sized(counters, "counters", CCounters {
            live: kinds.map(|kind| kind.live),
            created: kinds.map(|kind| kind.created),
            hits: kinds.map(|kind| kind.hits),
            refused: kinds.map(|kind| kind.refused),
            ..all.into()
        })
    }

    fn d3dstate_device_begin_submission(device: *mut Shared, submission: u64) {
        borrow_device(device)?.begin_submission(submission)
    }

    fn d3dstate_device_complete_submission(device: *mut Shared, submission: u64) {
        borrow_device(device).map(|device| device.complete_submission(submission))
    }

    fn d3dstate_device_register_render_pass(
        device: *mut Shared,
        info: *const vk::RenderPassCreateInfo<'static>,
        out: *mut u32,
    ) {
        write(out, "out", 0)?;
        write(out, "out", borrow_device(device)?.register_render_pass(borrow(info, "info")?)?.0.get())
    }

    fn d3dstate_device_register_render_pass2(
        device: *mut Shared,
        info: *const vk::RenderPassCreateInfo2<'static>,
        out: *mut u32,
    ) {
        write(out, "out", 0)?;
        write(out, "out", borrow_device(device)?.register_render_pass2(borrow(info, "info")?)?.0.get())
    }

    fn d3dstate_device_run_compile(device: *mut Shared) {
        Ok(borrow_device(device)?.run_compile())
    }

    fn d3dstate_device_finish_compiles(device: *mut Shared) {
        borrow_device(device).map(|device| device.finish_compiles())
    }

    fn d3dstate_device_get_pending_compiles(device: *const Shared, count: *mut u32) {
        write(count, "count", borrow_device(device)?.pending_compiles())
    }

    fn d3dstate_pipeline_key_is_dual_source(key: *const CPipelineKey) {
        Ok(PipelineKey::from(borrow(key, "key")?).is_dual_source())
    }

    fn d3dstate_device_with_pipeline_create_info(
        device: *const Shared,
        key: *const CPipelineKey,
        callback: Option<PipelineCallback>,
        user: *mut c_void,
    ) {
        let key = PipelineKey::from(borrow(key, "key")?);
        let callback = callback.ok_or_else(|| null("callback"))?;
        borrow_device(device)?.with_pipeline_create_info(&key, |info| callback(user, (&raw const info).cast()));
        Ok(())
    }
}
