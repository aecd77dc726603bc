//! The commands that bring a sampler and a view together.
//!
//! A sampler and an image that have descriptors of their own count as a pair if one call writes both to one set.

use std::ffi::c_void;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk::{self, DescriptorType as Type};

use super::table::{Allocator, hooks, on_success};
use crate::caps::slice;
use crate::layer::audit::device::Audit;
use crate::layer::audit::findings::BORDER_ON_SWIZZLE;

/// For the other types of descriptor, `pImageInfo` may be junk or names no sampled image.
fn is_sampled(kind: Type) -> bool {
    matches!(kind, Type::SAMPLER | Type::SAMPLED_IMAGE | Type::COMBINED_IMAGE_SAMPLER)
}

/// # Safety
/// The descriptors are being written to one set.
unsafe fn check(audit: &Audit, descriptors: impl Iterator<Item = (Type, vk::DescriptorImageInfo)>) {
    if audit.bordered_count.load(Relaxed) == 0 {
        return;
    }
    let (mut together, mut apart) = (None, (None, None));
    for (kind, info) in descriptors {
        // SAFETY: the caller's promise, for the handles that this type of descriptor has.
        let (sampler, view) = unsafe {
            let sampler = if kind == Type::SAMPLED_IMAGE { None } else { audit.bordered.get(info.sampler) };
            let view = if kind == Type::SAMPLER { None } else { audit.views.get(info.image_view) };
            (sampler, view.filter(|view| view.is_swizzled()))
        };
        match kind {
            Type::COMBINED_IMAGE_SAMPLER => together = together.or(sampler.zip(view)),
            _ => apart = (apart.0.or(sampler), apart.1.or(view)),
        }
    }
    if let Some((sampler, view)) = together.or(apart.0.zip(apart.1)) {
        let place = if together.is_some() { "descriptor" } else { "set" };
        let vk::ComponentMapping { r, g, b, a } = view.components;
        let example = |_: &_| format!("one {place} has a {:?} view as {:?}, and {sampler}", view.format, [r, g, b, a]);
        audit.counts().find(&BORDER_ON_SWIZZLE, 1, example);
    }
}

/// # Safety
/// The writes are valid. The writes of a push all go to one set.
#[inline(always)]
unsafe fn check_writes(audit: &Audit, writes: &[vk::WriteDescriptorSet<'_>], is_push: bool) {
    if audit.bordered_count.load(Relaxed) == 0 {
        return;
    }
    for set in writes.chunk_by(|a, b| is_push || a.dst_set == b.dst_set) {
        // SAFETY: the caller's promise.
        unsafe {
            let images = |it: &vk::WriteDescriptorSet<'_>| slice(it.p_image_info, it.descriptor_count);
            let sampled = set.iter().filter(|it| is_sampled(it.descriptor_type));
            check(audit, sampled.flat_map(|it| images(it).iter().map(|&info| (it.descriptor_type, info))));
        }
    }
}

/// # Safety
/// The data is valid for the template.
#[inline(always)]
unsafe fn check_template(audit: &Audit, template: vk::DescriptorUpdateTemplate, data: *const c_void) {
    // SAFETY: the caller's promise.
    unsafe {
        let descriptors = audit.templates.get(template).into_iter().flatten().flat_map(|entry| {
            let at = move |index| data.byte_add(entry.offset + index * entry.stride).cast::<vk::DescriptorImageInfo>();
            // A sampler's descriptor need have no more than its first member.
            (0..entry.descriptor_count as usize).map(move |index| match entry.descriptor_type {
                Type::SAMPLER => (
                    Type::SAMPLER,
                    vk::DescriptorImageInfo::default().sampler(at(index).cast::<vk::Sampler>().read_unaligned()),
                ),
                kind => (kind, at(index).read_unaligned()),
            })
        });
        check(audit, descriptors);
    }
}

hooks! {
    fn update[c"vkUpdateDescriptorSets"](
        device: vk::Device, count: u32, writes: *const vk::WriteDescriptorSet<'_>, copy_count: u32, copies: *const c_void,
    ) -> () = |audit, next| {
        check_writes(audit, slice(writes, count), false);
        next()
    };
    fn push[c"vkCmdPushDescriptorSetKHR", c"vkCmdPushDescriptorSet"](
        commands: vk::CommandBuffer, point: vk::PipelineBindPoint, layout: vk::PipelineLayout, set: u32, count: u32,
        writes: *const vk::WriteDescriptorSet<'_>,
    ) -> () = |audit, next| {
        check_writes(audit, slice(writes, count), true);
        next()
    };
    fn update_with_template[c"vkUpdateDescriptorSetWithTemplateKHR", c"vkUpdateDescriptorSetWithTemplate"](
        device: vk::Device, set: vk::DescriptorSet, template: vk::DescriptorUpdateTemplate, data: *const c_void,
    ) -> () = |audit, next| {
        check_template(audit, template, data);
        next()
    };
    fn push_with_template[c"vkCmdPushDescriptorSetWithTemplateKHR", c"vkCmdPushDescriptorSetWithTemplate"](
        commands: vk::CommandBuffer, template: vk::DescriptorUpdateTemplate, layout: vk::PipelineLayout, set: u32,
        data: *const c_void,
    ) -> () = |audit, next| {
        check_template(audit, template, data);
        next()
    };
    fn get_descriptor[c"vkGetDescriptorEXT"](
        device: vk::Device, info: *const vk::DescriptorGetInfoEXT<'_>, size: usize, out: *mut c_void,
    ) -> () = |audit, next| {
        let combined = ((*info).ty == Type::COMBINED_IMAGE_SAMPLER).then(|| (*info).data.p_combined_image_sampler.as_ref());
        check(audit, combined.flatten().map(|&image| ((*info).ty, image)).into_iter());
        next()
    };
    fn create_template[c"vkCreateDescriptorUpdateTemplateKHR", c"vkCreateDescriptorUpdateTemplate"](
        device: vk::Device, info: *const vk::DescriptorUpdateTemplateCreateInfo<'_>, allocator: Allocator<'_>,
        out: *mut vk::DescriptorUpdateTemplate,
    ) -> vk::Result = |audit, next| on_success(next(), || {
        let entries = slice((*info).p_descriptor_update_entries, (*info).descriptor_update_entry_count).iter();
        audit.templates.insert(*out, entries.filter(|entry| is_sampled(entry.descriptor_type)).copied().collect());
    });
    fn destroy_template[c"vkDestroyDescriptorUpdateTemplateKHR", c"vkDestroyDescriptorUpdateTemplate"](
        device: vk::Device, template: vk::DescriptorUpdateTemplate, allocator: Allocator<'_>,
    ) -> () = |audit, next| {
        audit.templates.remove(template);
        next()
    };
}
