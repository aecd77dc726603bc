//! The pipeline and render-pass commands, which the layer intercepts only for the audit.

use ash::vk::{self, Handle};

use super::states::{self, Subpass};
use super::{Counts, take};
use crate::cache::lock;
use crate::caps::{find_in_chain, slice};
use crate::layer::device::{DeviceData, with_device};

type Allocator<'a> = *const vk::AllocationCallbacks<'a>;

fn count(data: &DeviceData, update: impl FnOnce(&mut Counts)) {
    if let Some(audit) = &data.audit {
        update(&mut lock(&audit.counts));
    }
}

impl Counts {
    /// # Safety
    /// The create-info is valid.
    unsafe fn add_pipeline(&mut self, handle: vk::Pipeline, info: &vk::GraphicsPipelineCreateInfo<'_>) {
        let subpass =
            self.render_passes.get(&info.render_pass).and_then(|subpasses| subpasses.get(info.subpass as usize));
        // SAFETY: the caller's promise.
        let (mut states, libraries) = unsafe {
            let linked = find_in_chain::<vk::PipelineLibraryCreateInfoKHR<'_>>(info.p_next);
            let libraries = linked.map_or(&[][..], |linked| slice(linked.p_libraries, linked.library_count));
            (states::read(info, subpass.copied(), !libraries.is_empty()), libraries)
        };
        for library in libraries.iter().filter_map(|library| self.pipelines.get(library)?.last()) {
            for (state, inherited) in states.iter_mut().zip(library) {
                *state = state.take().or_else(|| inherited.clone());
            }
        }
        for (tally, state) in self.pipeline_states.iter_mut().zip(&states) {
            state.iter().for_each(|state| tally.add(state));
        }
        self.pipelines.entry(handle).or_default().push(states);
    }

    fn remove_pipeline(&mut self, handle: vk::Pipeline) {
        for (tally, state) in self.pipeline_states.iter_mut().zip(take(&mut self.pipelines, handle).unwrap_or_default())
        {
            state.iter().for_each(|state| tally.remove(state));
        }
    }
}

pub(in crate::layer) unsafe extern "system" fn create_pipelines(
    device: vk::Device,
    cache: vk::PipelineCache,
    number: u32,
    infos: *const vk::GraphicsPipelineCreateInfo<'_>,
    allocator: Allocator<'_>,
    out: *mut vk::Pipeline,
) -> vk::Result {
    // SAFETY: the arguments are the program's own. Whatever the result, each handle is a pipeline or null.
    unsafe {
        with_device(device, vk::Result::ERROR_UNKNOWN, |data| {
            let result = (data.next.fp_v1_0().create_graphics_pipelines)(device, cache, number, infos, allocator, out);
            let created = slice(out, number).iter().zip(slice(infos, number)).filter(|(handle, _)| !handle.is_null());
            count(data, |counts| created.for_each(|(&handle, info)| counts.add_pipeline(handle, info)));
            result
        })
    }
}

pub(in crate::layer) unsafe extern "system" fn destroy_pipeline(
    device: vk::Device,
    pipeline: vk::Pipeline,
    allocator: Allocator<'_>,
) {
    // SAFETY: the arguments are the program's own.
    unsafe {
        with_device(device, (), |data| {
            count(data, |counts| counts.remove_pipeline(pipeline));
            (data.next.fp_v1_0().destroy_pipeline)(device, pipeline, allocator);
        });
    }
}

/// A subpass's attachments decide which pointers of a pipeline's create-info may be read.
macro_rules! create_render_pass {
    ($($name:ident($info:ident) in $version:ident;)*) => {$(
        pub(in crate::layer) unsafe extern "system" fn $name(
            device: vk::Device,
            info: *const vk::$info<'_>,
            allocator: Allocator<'_>,
            out: *mut vk::RenderPass,
        ) -> vk::Result {
            // SAFETY: the arguments are the program's own, and valid if the call succeeds.
            unsafe {
                with_device(device, vk::Result::ERROR_UNKNOWN, |data| {
                    let result = (data.next.$version().$name)(device, info, allocator, out);
                    if result == vk::Result::SUCCESS {
                        let subpasses = slice((*info).p_subpasses, (*info).subpass_count).iter().map(|subpass| Subpass {
                            color: slice(subpass.p_color_attachments, subpass.color_attachment_count)
                                .iter()
                                .any(|color| color.attachment != vk::ATTACHMENT_UNUSED),
                            depth_stencil: (subpass.p_depth_stencil_attachment.as_ref())
                                .is_some_and(|depth| depth.attachment != vk::ATTACHMENT_UNUSED),
                        });
                        count(data, |counts| drop(counts.render_passes.insert(*out, subpasses.collect())));
                    }
                    result
                })
            }
        }
    )*};
}

create_render_pass! {
    create_render_pass(RenderPassCreateInfo) in fp_v1_0;
    create_render_pass2(RenderPassCreateInfo2) in fp_v1_2;
}

pub(in crate::layer) unsafe extern "system" fn destroy_render_pass(
    device: vk::Device,
    pass: vk::RenderPass,
    allocator: Allocator<'_>,
) {
    // SAFETY: the arguments are the program's own.
    unsafe {
        with_device(device, (), |data| {
            count(data, |counts| drop(counts.render_passes.remove(&pass)));
            (data.next.fp_v1_0().destroy_render_pass)(device, pass, allocator);
        });
    }
}
