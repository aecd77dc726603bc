//! Groups render passes by Vulkan's rules of compatibility (VUID-vkCmdDraw-renderPass-02684).
//!
//! A host's `VkRenderPass` is never seen here. Pipelines are compiled for a compatible render pass of our own, so
//! the host may destroy its render pass at any time, and a driver that reuses the handle does no harm.

use std::ffi::c_void;
use std::num::NonZeroU32;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use ash::vk::{self, StructureType as S};
use foldhash::HashMap;

use crate::cache::lock;
use crate::caps::{slice, walk};
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::owned::has_lost_its_threads;
use crate::translate::{RenderPassId, Subpass};

/// A create-info without its image layouts and its load and store operations, on which compatibility does not depend.
#[derive(Default)]
struct Outline {
    /// The fields, serialised so that create-infos with equal words are compatible.
    words: Vec<u64>,
    /// The format and the sample count of each attachment.
    attachments: Vec<(vk::Format, u32)>,
    subpasses: Vec<Subpass>,
    /// The type of an unknown struct in a `pNext` chain. Such a render pass is taken to be compatible with no other.
    unknown: Option<S>,
}

impl Outline {
    fn push<const N: usize>(&mut self, words: [u32; N]) {
        self.words.extend(words.map(u64::from));
    }

    fn list(&mut self, words: impl ExactSizeIterator<Item = u32>) {
        self.words.push(words.len() as u64);
        self.words.extend(words.map(u64::from));
    }

    fn attachment(&mut self, flags: vk::AttachmentDescriptionFlags, format: vk::Format, samples: vk::SampleCountFlags) {
        self.push([flags.as_raw(), format.as_raw() as u32, samples.as_raw()]);
        self.attachments.push((format, samples.as_raw()));
    }

    /// The references are the indices of the input, colour, resolve, depth-stencil and preserved attachments.
    fn subpass(&mut self, flags: vk::SubpassDescriptionFlags, view_mask: u32, references: [Vec<u32>; 5]) {
        self.push([flags.as_raw(), view_mask]);
        references.iter().for_each(|indices| self.list(indices.iter().copied()));
        let [_, colors, _, depth_stencil, _] = references;
        let describe = |index: &u32| self.attachments.get(*index as usize).copied();
        let (colors, depth_stencil) = (colors.iter().map(describe).collect(), depth_stencil.first().and_then(describe));
        self.subpasses.push(Subpass { colors, depth_stencil });
    }

    /// # Safety
    /// `first` is null or starts a valid `pNext` chain.
    unsafe fn chain(&mut self, first: *const c_void) {
        // SAFETY: the caller's promise, and a struct's tag gives its type.
        unsafe {
            for (s_type, node) in walk(first) {
                if matches!(s_type, S::ATTACHMENT_DESCRIPTION_STENCIL_LAYOUT | S::ATTACHMENT_REFERENCE_STENCIL_LAYOUT) {
                    continue;
                }
                self.push([s_type.as_raw() as u32]);
                match s_type {
                    S::RENDER_PASS_MULTIVIEW_CREATE_INFO => {
                        let it = &*node.cast::<vk::RenderPassMultiviewCreateInfo<'_>>();
                        self.list(slice(it.p_view_masks, it.subpass_count).iter().copied());
                        self.list(slice(it.p_view_offsets, it.dependency_count).iter().map(|&offset| offset as u32));
                        self.list(slice(it.p_correlation_masks, it.correlation_mask_count).iter().copied());
                    }
                    S::SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE => {
                        let it = &*node.cast::<vk::SubpassDescriptionDepthStencilResolve<'_>>();
                        self.push([it.depth_resolve_mode.as_raw(), it.stencil_resolve_mode.as_raw()]);
                        self.list(slice(it.p_depth_stencil_resolve_attachment, 1).iter().map(|it| it.attachment));
                    }
                    S::MEMORY_BARRIER_2 => {
                        let it = &*node.cast::<vk::MemoryBarrier2<'_>>();
                        self.words.extend([it.src_stage_mask.as_raw(), it.src_access_mask.as_raw()]);
                        self.words.extend([it.dst_stage_mask.as_raw(), it.dst_access_mask.as_raw()]);
                    }
                    _ => self.unknown = Some(s_type),
                }
            }
        }
        self.words.push(u64::MAX);
    }
}

/// Outlines the fields that the two versions of the create-info have in common.
macro_rules! outline {
    ($outline:ident, $info:ident, |$subpass:ident| $view_mask:expr) => {
        $outline.push([$info.s_type.as_raw() as u32, $info.flags.as_raw()]);
        $outline.push([$info.attachment_count, $info.subpass_count, $info.dependency_count]);
        $outline.chain($info.p_next);
        for it in slice($info.p_attachments, $info.attachment_count) {
            $outline.attachment(it.flags, it.format, it.samples);
        }
        for $subpass in slice($info.p_subpasses, $info.subpass_count) {
            let lists = [
                slice($subpass.p_input_attachments, $subpass.input_attachment_count),
                slice($subpass.p_color_attachments, $subpass.color_attachment_count),
                slice($subpass.p_resolve_attachments, $subpass.color_attachment_count),
                slice($subpass.p_depth_stencil_attachment, 1),
            ];
            let [inputs, colors, resolves, depth] = lists.map(|list| list.iter().map(|it| it.attachment).collect());
            let preserved = slice($subpass.p_preserve_attachments, $subpass.preserve_attachment_count).to_vec();
            $outline.subpass($subpass.flags, $view_mask, [inputs, colors, resolves, depth, preserved]);
        }
        for it in slice($info.p_dependencies, $info.dependency_count) {
            $outline.push([it.src_subpass, it.src_stage_mask.as_raw(), it.src_access_mask.as_raw()]);
            $outline.push([it.dst_subpass, it.dst_stage_mask.as_raw(), it.dst_access_mask.as_raw()]);
            $outline.push([it.dependency_flags.as_raw()]);
        }
    };
}

/// A class of compatible render passes, and our own render pass of that class.
struct Kind {
    handle: vk::RenderPass,
    subpasses: Vec<Subpass>,
}

#[derive(Default)]
struct Kinds {
    ids: HashMap<Vec<u64>, RenderPassId>,
    by_id: HashMap<u32, Kind>,
}

/// One device's kinds of render pass. A host has few, so none is removed before the device is.
pub(crate) struct RenderPasses {
    device: ash::Device,
    kinds: Mutex<Kinds>,
}

impl RenderPasses {
    /// # Safety
    /// The device outlives the result.
    pub(super) unsafe fn new(device: &ash::Device) -> Self {
        Self { device: device.clone(), kinds: Mutex::default() }
    }

    /// # Safety
    /// The create-info is valid for the device.
    pub(crate) unsafe fn register(&self, info: &vk::RenderPassCreateInfo<'_>) -> Result<RenderPassId> {
        let mut outline = Outline::default();
        // SAFETY: the caller's promise.
        unsafe {
            outline!(outline, info, |subpass| 0);
            self.add(outline, || {
                self.device.create_render_pass(info, None).map_err(Error::vulkan("vkCreateRenderPass"))
            })
        }
    }

    /// # Safety
    /// The create-info is valid for the device, which has `vkCreateRenderPass2`.
    pub(crate) unsafe fn register2(&self, info: &vk::RenderPassCreateInfo2<'_>) -> Result<RenderPassId> {
        let mut outline = Outline::default();
        // SAFETY: the caller's promise.
        unsafe {
            outline!(outline, info, |subpass| subpass.view_mask);
            outline.list(slice(info.p_correlated_view_masks, info.correlated_view_mask_count).iter().copied());
            slice(info.p_attachments, info.attachment_count).iter().for_each(|it| outline.chain(it.p_next));
            for it in slice(info.p_subpasses, info.subpass_count) {
                outline.chain(it.p_next);
                let inputs = slice(it.p_input_attachments, it.input_attachment_count);
                outline.list(inputs.iter().map(|input| input.aspect_mask.as_raw()));
            }
            for it in slice(info.p_dependencies, info.dependency_count) {
                outline.chain(it.p_next);
                outline.push([it.view_offset as u32]);
            }
            self.add(outline, || {
                self.device.create_render_pass2(info, None).map_err(Error::vulkan("vkCreateRenderPass2"))
            })
        }
    }

    fn add(&self, outline: Outline, create: impl FnOnce() -> Result<vk::RenderPass>) -> Result<RenderPassId> {
        // All devices share the counter, so that a device can refuse another device's IDs.
        static ISSUED: AtomicU32 = AtomicU32::new(0);
        if let Some(s_type) = outline.unknown {
            tracing::warn!("a render pass with a {s_type:?} in a chain shares its pipelines with no other");
        }
        if let Some(&id) = lock(&self.kinds).ids.get(&outline.words) {
            return Ok(id);
        }
        // Draws take the lock, so the driver is called without it. Another thread may register the kind meanwhile.
        let handle = create()?;
        let mut kinds = lock(&self.kinds);
        if let Some(&id) = kinds.ids.get(&outline.words) {
            drop(kinds);
            // SAFETY: the render pass was just created, and nothing else has seen it.
            unsafe { self.device.destroy_render_pass(handle, None) };
            return Ok(id);
        }
        let id = RenderPassId(NonZeroU32::MIN.saturating_add(ISSUED.fetch_add(1, Relaxed)));
        kinds.by_id.insert(id.0.get(), Kind { handle, subpasses: outline.subpasses });
        if outline.unknown.is_none() {
            kinds.ids.insert(outline.words, id);
        }
        Ok(id)
    }

    pub(crate) fn with_subpass<R>(&self, id: RenderPassId, index: u32, f: impl FnOnce(&Subpass) -> R) -> Result<R> {
        let kinds = lock(&self.kinds);
        let kind = kinds.by_id.get(&id.0.get());
        let kind = kind.ok_or_else(|| InvalidField::new("render_pass", id.0, "one that this device has registered"))?;
        let subpass = kind.subpasses.get(index as usize);
        Ok(f(subpass.ok_or_else(|| InvalidField::new("subpass", index, "a subpass of the render pass"))?))
    }

    /// Returns our render pass for the ID in a pipeline key, or null for an unknown ID.
    pub(crate) fn handle(&self, id: u32) -> vk::RenderPass {
        lock(&self.kinds).by_id.get(&id).map(|kind| kind.handle).unwrap_or_default()
    }

    pub(super) fn is_empty(&self) -> bool {
        lock(&self.kinds).by_id.is_empty()
    }
}

impl Drop for RenderPasses {
    fn drop(&mut self) {
        if has_lost_its_threads() {
            return;
        }
        for kind in lock(&self.kinds).by_id.values() {
            // SAFETY: the render pass is ours, no command buffer has seen it, and no compile is running.
            unsafe { self.device.destroy_render_pass(kind.handle, None) };
        }
    }
}
