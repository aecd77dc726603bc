//! `vkCreateSampler` and `vkDestroySampler`.

use ash::vk::{self, Handle, StructureType};

use super::devices::{DeviceData, with_device};
use crate::caps::walk;
use crate::translate::{SamplerChain, SamplerInfo};

/// Copies the create-info's chain. The result is `None` if the chain has a struct that a sampler's key cannot hold.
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
            // This fast path finds an existing sampler without copying the create-info. Most calls have no chain and no
            // audit.
            if let (Some(samplers), None) = (&data.samplers, &data.audit)
                && (*info).p_next.is_null()
                && let Some(key) = SamplerChain::default().key(&*info)
                && let Some(handle) = samplers.find(&key)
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
        let pass_through =
            || (data.next.fp_v1_0().create_sampler)(device, info, allocator, out).result().map(|()| *out);
        let result = match (&data.samplers, known.as_ref().zip(key.as_ref())) {
            (Some(samplers), Some((known, key))) => match samplers.find(key) {
                Some(handle) => Ok((handle, true)),
                None => samplers.share(key, known, pass_through),
            },
            (Some(samplers), None) => {
                pass_through().map(|handle| (handle, false)).inspect(|_| samplers.note_passed_through())
            }
            (None, _) => pass_through().map(|handle| (handle, false)),
        };
        if let Ok((handle, duplicate)) = result {
            out.write(handle);
            if let Some(audit) = &data.audit {
                audit.observe(|| audit.add_sampler(handle, known.as_ref(), duplicate));
            }
        }
        result.err().unwrap_or(vk::Result::SUCCESS)
    }
}

pub(super) unsafe extern "system" fn destroy(
    device: vk::Device,
    sampler: vk::Sampler,
    allocator: *const vk::AllocationCallbacks<'_>,
) {
    // SAFETY: the device is alive, and the arguments are the program's own.
    unsafe {
        with_device(device, (), |data| {
            if let Some(audit) = &data.audit {
                audit.observe(|| audit.remove_sampler(sampler));
            }
            if sampler.is_null() || !data.samplers.as_ref().is_some_and(|samplers| samplers.release(sampler)) {
                (data.next.fp_v1_0().destroy_sampler)(device, sampler, allocator);
            }
        });
    }
}
