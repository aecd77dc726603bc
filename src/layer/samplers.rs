//! `vkCreateSampler` and `vkDestroySampler`, through the library's pool.

use ash::vk::{self, Handle, StructureType};

use super::device::{DeviceData, with_device};
use super::log;
use crate::cache::{SamplerBudget, SamplerDriver, SamplerPool, lock};
use crate::caps::walk;
use crate::d3d::MAX_UNIQUE_OBJECTS;
use crate::error::Error;
use crate::translate::{SamplerChain, SamplerInfo, SamplerKey};

pub(super) struct Samplers {
    pool: SamplerPool,
    cap: u32,
    driver_limit: u32,
    /// Samplers that are not shared still count against the driver's limit.
    passed_through: u32,
    refusal_logged: bool,
}

impl Samplers {
    /// # Safety
    /// The result is dropped before the device is destroyed, when the device is idle.
    pub(super) unsafe fn new(next: &ash::Device, driver_limit: u32, unlimited: bool) -> Self {
        // Custom border colours are the program's to count: sharing only lowers their number.
        let budget = SamplerBudget { samplers: 0, custom_borders: u32::MAX };
        // SAFETY: the caller's promise; the create-infos are the program's, which has to keep them valid.
        let pool = unsafe { SamplerPool::new(SamplerDriver::of(next), budget) };
        let cap = if unlimited { u32::MAX } else { MAX_UNIQUE_OBJECTS };
        Self { pool, cap, driver_limit, passed_through: 0, refusal_logged: false }
    }

    #[inline(never)]
    fn add(&mut self, key: &SamplerKey, info: &SamplerInfo) -> Result<vk::Sampler, vk::Result> {
        let room = self.driver_limit.saturating_sub(self.passed_through);
        self.pool.budget.samplers = self.cap.min(room);
        self.pool.share(key, info).map_err(|error| {
            if let Error::Vulkan { result, .. } = error {
                return result;
            }
            if !std::mem::replace(&mut self.refusal_logged, true) {
                let limit = if room <= self.cap {
                    "the driver's limit"
                } else {
                    "Direct3D's limit, which D3DSTATE_UNLIMITED_SAMPLERS=1 lifts"
                };
                log(format_args!(
                    "vkCreateSampler refused: {} unique samplers are alive, {limit}",
                    self.pool.real.samplers
                ));
            }
            // VK_ERROR_TOO_MANY_OBJECTS is not among this command's results.
            vk::Result::ERROR_OUT_OF_DEVICE_MEMORY
        })
    }
}

/// The create-info's chain by value, unless it has a struct that cannot be keyed.
///
/// # Safety
/// The create-info is valid.
#[inline(always)]
unsafe fn read_chain(info: &vk::SamplerCreateInfo<'_>) -> Option<SamplerChain> {
    let mut read = SamplerChain::default();
    // SAFETY: the chain is valid, and each struct's tag gives its type.
    unsafe {
        for (s_type, node) in walk(info.p_next) {
            match s_type {
                StructureType::SAMPLER_REDUCTION_MODE_CREATE_INFO => {
                    read.reduction = (*node.cast::<vk::SamplerReductionModeCreateInfo<'_>>()).reduction_mode;
                }
                StructureType::SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT => {
                    let custom = &*node.cast::<vk::SamplerCustomBorderColorCreateInfoEXT<'_>>();
                    let used = matches!(
                        info.border_color,
                        vk::BorderColor::FLOAT_CUSTOM_EXT | vk::BorderColor::INT_CUSTOM_EXT
                    );
                    read.custom_border = used.then_some((custom.custom_border_color.uint32, custom.format));
                }
                StructureType::SAMPLER_BORDER_COLOR_COMPONENT_MAPPING_CREATE_INFO_EXT => {
                    let mapping = &*node.cast::<vk::SamplerBorderColorComponentMappingCreateInfoEXT<'_>>();
                    read.border_mapping = Some((mapping.components, mapping.srgb != vk::FALSE));
                }
                _ => return None,
            }
        }
    }
    Some(read)
}

pub(super) unsafe extern "system" fn create(
    device: vk::Device,
    info: *const vk::SamplerCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::Sampler,
) -> vk::Result {
    // SAFETY: the device is alive, and the program passes a valid create-info and a place for the result.
    unsafe {
        with_device(device, vk::Result::ERROR_UNKNOWN, |data| {
            // The usual hit has no chain and no audit, and copies nothing.
            if data.shares_samplers
                && data.audit.is_none()
                && (*info).p_next.is_null()
                && let Some(key) = SamplerChain::default().key(&*info)
                && let Some(handle) = lock(&data.samplers).pool.share_existing(&key)
            {
                out.write(handle);
                return vk::Result::SUCCESS;
            }
            create_any(data, device, info, allocator, out)
        })
    }
}

/// # Safety
/// The arguments are those of a valid call on this device.
#[inline(never)]
unsafe fn create_any(
    data: &DeviceData,
    device: vk::Device,
    info: *const vk::SamplerCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::Sampler,
) -> vk::Result {
    // SAFETY: the caller's promise. Without its chain, the copy of the create-info borrows nothing.
    unsafe {
        let base =
            vk::SamplerCreateInfo { p_next: std::ptr::null(), ..info.cast::<vk::SamplerCreateInfo<'static>>().read() };
        let known = read_chain(&*info).map(|chain| SamplerInfo { base, chain });
        let key = known.as_ref().and_then(SamplerInfo::key);
        let mut duplicate = false;
        if let (Some(known), Some(key), true) = (&known, &key, data.shares_samplers) {
            // A shared sampler belongs to no one caller, so none's allocator is used for it.
            let mut samplers = lock(&data.samplers);
            let existing = samplers.pool.share_existing(key);
            duplicate = existing.is_some();
            match existing.map_or_else(|| samplers.add(key, known), Ok) {
                Ok(handle) => out.write(handle),
                Err(result) => return result,
            }
        } else {
            let result = (data.next.fp_v1_0().create_sampler)(device, info, allocator, out);
            if result != vk::Result::SUCCESS {
                return result;
            }
            lock(&data.samplers).passed_through += 1;
        }
        if let Some(audit) = &data.audit {
            audit.add_sampler(*out, key, duplicate);
        }
        vk::Result::SUCCESS
    }
}

pub(super) unsafe extern "system" fn destroy(
    device: vk::Device,
    sampler: vk::Sampler,
    allocator: *const vk::AllocationCallbacks<'_>,
) {
    let body = |data: &DeviceData| {
        if sampler.is_null() {
            return;
        }
        if let Some(audit) = &data.audit {
            audit.remove_sampler(sampler);
        }
        let mut samplers = lock(&data.samplers);
        if !samplers.pool.unshare(sampler) {
            samplers.passed_through = samplers.passed_through.saturating_sub(1);
            drop(samplers);
            // SAFETY: the arguments are the program's own.
            unsafe { (data.next.fp_v1_0().destroy_sampler)(device, sampler, allocator) };
        }
    };
    // SAFETY: the device is alive.
    unsafe { with_device(device, (), body) }
}
