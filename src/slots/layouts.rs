//! A device's descriptor set layouts and pipeline layouts.
//!
//! A layout depends only on how many descriptors of each type its shaders have, so a game has few. They live as long as
//! the device, and thus longer than any pipeline, set or command buffer that was made with them.

use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use ash::vk;
use foldhash::HashMap;

use super::data::DescriptorData;
use super::table::{Binding, StageTable, check_layout_limits};
use crate::cache::lock;
use crate::caps::{Capabilities, SlotLimits, VulkanFeatures as V};
use crate::error::Result;
use crate::owned::Owned;

/// The set of the stages before rasterization, and the pixel shader's. The pixel shader's changes more often, and so
/// comes last: a new layout for one set disturbs the sets after it.
pub(crate) const SETS: usize = 2;

pub(crate) struct SetLayout {
    /// A small number that no other layout of the device has.
    pub index: usize,
    pub(super) bindings: Vec<Binding>,
    /// Reads a `DescriptorData` for each descriptor. A layout without bindings has none.
    template: Option<Owned<vk::DescriptorUpdateTemplate>>,
    pub(super) layout: Owned<vk::DescriptorSetLayout>,
}

impl SetLayout {
    pub(super) fn template(&self) -> vk::DescriptorUpdateTemplate {
        self.template.as_ref().map(|template| template.handle).unwrap_or_default()
    }
}

type Table<K, T> = Mutex<HashMap<K, Arc<T>>>;

/// The driver is called outside the table's lock. If another thread inserts first, that thread's object is used.
pub(super) fn find_or_make<K: Hash + Eq, T>(
    table: &Table<K, T>,
    key: K,
    make: impl FnOnce(&K) -> Result<T>,
) -> Result<Arc<T>> {
    if let Some(found) = lock(table).get(&key) {
        return Ok(found.clone());
    }
    let new = Arc::new(make(&key)?);
    let kept = lock(table).entry(key).or_insert_with(|| new.clone()).clone();
    Ok(kept)
}

pub(crate) struct Layouts {
    pipelines: Table<[Option<usize>; SETS], Owned<vk::PipelineLayout>>,
    sets: Table<Vec<Binding>, SetLayout>,
    next_index: AtomicUsize,
    flags: vk::PipelineLayoutCreateFlags,
    push_constants: Option<vk::PushConstantRange>,
    limits: SlotLimits,
    device: ash::Device,
}

impl Layouts {
    /// # Safety
    /// The device outlives the result and all that it gives, and no submission is pending when those are dropped.
    pub(crate) unsafe fn new(device: &ash::Device, caps: &Capabilities) -> Self {
        // A library and the pipelines that it goes into agree on this flag (VUID-VkGraphicsPipelineCreateInfo-flags-06614
        // and -06730), and a set that is bound has to suit the linked pipeline and the optimised one alike.
        let flags = match caps.has(V::GRAPHICS_PIPELINE_LIBRARY) {
            true => vk::PipelineLayoutCreateFlags::INDEPENDENT_SETS_EXT,
            false => vk::PipelineLayoutCreateFlags::empty(),
        };
        Self {
            pipelines: Mutex::default(),
            sets: Mutex::default(),
            next_index: AtomicUsize::new(0),
            flags,
            push_constants: caps.emulation_push_constants(true),
            limits: caps.limits.slots,
            device: device.clone(),
        }
    }

    /// The layout of the set that these stages share.
    pub(crate) fn set_layout(&self, tables: &[&StageTable]) -> Result<Arc<SetLayout>> {
        let bindings = tables.iter().flat_map(|table| table.bindings.iter().copied()).collect();
        find_or_make(&self.sets, bindings, |bindings| self.create_set_layout(bindings))
    }

    /// A library has no layout for the other library's set.
    pub(crate) fn pipeline_layout(&self, sets: [Option<&SetLayout>; SETS]) -> Result<vk::PipelineLayout> {
        let create = |_: &_| {
            let bindings: Vec<_> = sets.iter().flatten().flat_map(|set| set.bindings.iter().copied()).collect();
            check_layout_limits(&bindings, &self.limits)?;
            let handles = sets.map(|set| set.map(|set| set.layout.handle).unwrap_or_default());
            let info = vk::PipelineLayoutCreateInfo::default()
                .flags(self.flags)
                .set_layouts(&handles)
                .push_constant_ranges(self.push_constants.as_slice());
            let device = &self.device;
            // SAFETY: the counts are within the device's limits, and only a device with libraries leaves a set out.
            unsafe {
                let created = device.create_pipeline_layout(&info, None);
                Owned::new(created, "vkCreatePipelineLayout", device, device.fp_v1_0().destroy_pipeline_layout)
            }
        };
        Ok(find_or_make(&self.pipelines, sets.map(|set| set.map(|set| set.index)), create)?.handle)
    }

    fn create_set_layout(&self, bindings: &[Binding]) -> Result<SetLayout> {
        check_layout_limits(bindings, &self.limits)?;
        let describe = |binding: &Binding| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding.number)
                .descriptor_type(binding.kind)
                .descriptor_count(binding.count)
                .stage_flags(binding.stage)
        };
        let described: Vec<_> = bindings.iter().map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&described);
        let device = &self.device;
        // SAFETY: the numbers of the bindings differ, and their counts are within the device's limits.
        let layout = unsafe {
            let created = device.create_descriptor_set_layout(&info, None);
            Owned::new(created, "vkCreateDescriptorSetLayout", device, device.fp_v1_0().destroy_descriptor_set_layout)
        }?;
        let template = (!bindings.is_empty()).then(|| self.create_template(bindings, layout.handle)).transpose()?;
        Ok(SetLayout { index: self.next_index.fetch_add(1, Relaxed), bindings: bindings.into(), template, layout })
    }

    fn create_template(
        &self,
        bindings: &[Binding],
        layout: vk::DescriptorSetLayout,
    ) -> Result<Owned<vk::DescriptorUpdateTemplate>> {
        const STRIDE: usize = size_of::<DescriptorData>();
        let mut entries = Vec::new();
        let mut offset = 0;
        for binding in bindings {
            entries.push(vk::DescriptorUpdateTemplateEntry {
                dst_binding: binding.number,
                dst_array_element: 0,
                descriptor_count: binding.count,
                descriptor_type: binding.kind,
                offset,
                stride: STRIDE,
            });
            offset += binding.count as usize * STRIDE;
        }
        let info = vk::DescriptorUpdateTemplateCreateInfo::default()
            .descriptor_update_entries(&entries)
            .template_type(vk::DescriptorUpdateTemplateType::DESCRIPTOR_SET)
            .descriptor_set_layout(layout);
        let device = &self.device;
        // SAFETY: the entries are the layout's own bindings, of which there is at least one.
        unsafe {
            let created = device.create_descriptor_update_template(&info, None);
            let destroy = device.fp_v1_1().destroy_descriptor_update_template;
            Owned::new(created, "vkCreateDescriptorUpdateTemplate", device, destroy)
        }
    }
}
