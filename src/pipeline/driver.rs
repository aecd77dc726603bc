//! The Vulkan calls that compile and link.

use std::sync::Arc;

use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Parts};

use super::recipe::Recipe;
use super::render_pass::RenderPasses;
use super::shader::{Stage, create_module};
use crate::caps::Capabilities;
use crate::error::Result;
use crate::owned::Owned;
use crate::slots::{Layouts, SETS};
use crate::state::{Extras, with_pipeline_info};

pub(super) struct Driver {
    pub device: ash::Device,
    cache: vk::PipelineCache,
    pub caps: Capabilities,
    pub render_passes: RenderPasses,
    pub layouts: Layouts,
}

/// Owns a pipeline or a library, and keeps the libraries that it was linked from.
pub(super) struct Pipeline {
    pub owned: Owned<vk::Pipeline>,
    _libraries: Vec<Arc<Pipeline>>,
}

/// The map entries and the data of a `VkSpecializationInfo`.
fn specialize(stage: &Stage, overrides: &[(u32, u32)]) -> (Vec<vk::SpecializationMapEntry>, Vec<u8>) {
    let (mut entries, mut data) = (Vec::new(), Vec::new());
    let mut add = |constant_id, value: &[u8]| {
        data.resize(data.len().next_multiple_of(size_of::<u64>()), 0);
        entries.push(vk::SpecializationMapEntry { constant_id, offset: data.len() as u32, size: value.len() });
        data.extend_from_slice(value);
    };
    for (id, value) in stage.constants.iter().filter(|own| overrides.iter().all(|other| other.0 != own.0)) {
        add(*id, value);
    }
    for (id, value) in overrides {
        add(*id, &value.to_ne_bytes());
    }
    (entries, data)
}

impl Driver {
    /// # Safety
    /// The device and its cache outlive the result and all that it creates. `caps` are the device's.
    pub(super) unsafe fn new(device: &ash::Device, cache: vk::PipelineCache, caps: &Capabilities) -> Self {
        // SAFETY: the caller's promise.
        let (render_passes, layouts) = unsafe { (RenderPasses::new(device), Layouts::new(device, caps)) };
        Self { device: device.clone(), cache, caps: *caps, render_passes, layouts }
    }

    /// The host's layout, or for shaders with slots one that has the sets of the recipe's own stages.
    fn layout(&self, recipe: &Recipe) -> Result<vk::PipelineLayout> {
        let has_set = [Parts::PRE_RASTERIZATION_SHADERS, Parts::FRAGMENT_SHADER].map(|part| recipe.has(part));
        if !recipe.base.has_slots() || has_set == [false; SETS] {
            return Ok(recipe.base.layout);
        }
        let tables = recipe.stages().tables();
        let set_layout = |index: usize| has_set[index].then(|| self.layouts.set_layout(&tables[index])).transpose();
        let sets = [set_layout(0)?, set_layout(1)?];
        self.layouts.pipeline_layout(sets.each_ref().map(Option::as_deref))
    }

    /// A library, or a complete pipeline in one piece.
    ///
    /// # Safety
    /// The recipe's parts are valid together, and its layout is alive.
    pub(super) unsafe fn compile(&self, recipe: &Recipe) -> Result<Pipeline> {
        let own: Vec<_> = (recipe.stages.iter().zip(&recipe.overrides))
            .filter_map(|(stage, overrides)| stage.as_ref().map(|stage| (stage, specialize(stage, overrides))))
            .collect();
        let specializations: Vec<_> = (own.iter())
            .map(|(_, (entries, data))| vk::SpecializationInfo::default().map_entries(entries).data(data))
            .collect();
        let describe = |stage| vk::PipelineShaderStageCreateInfo::default().stage(stage).name(c"main");
        let mut stages: Vec<_> = (own.iter().zip(&specializations))
            .map(|((own, _), specialization)| {
                let source = &own.source;
                let stage = describe(source.reflection.stage).name(&source.entry_point);
                vk::PipelineShaderStageCreateInfo {
                    p_next: own.next.as_ptr(),
                    ..stage.module(source.module.handle).specialization_info(specialization)
                }
            })
            .collect();
        let mut modules = Vec::new();
        for edited in recipe.edits.apply(recipe.stages(), &self.caps)? {
            // SAFETY: an edited shader is valid if the host's shader is, and a key asks only for what the device can run.
            let module = unsafe { create_module(&self.device, &edited.module.assemble()) }?;
            match stages.iter_mut().find(|own| own.stage == edited.stage) {
                Some(own) => own.module = module.handle,
                None => stages.push(describe(edited.stage).module(module.handle)),
            }
            modules.push(module);
        }
        stages.sort_by_key(|stage| stage.stage);

        let extras = Extras {
            render_pass: self.render_passes.handle(recipe.key.0.render_pass),
            dynamic_strides: recipe.fetch.has_dynamic_strides,
            next: recipe.base.next.as_ptr(),
        };
        let create = |info: vk::GraphicsPipelineCreateInfo<'_>| {
            // The structs below live shorter than the caller's.
            let mut info = info;
            if !stages.is_empty() {
                info = info.stages(&stages);
            }
            let pixel_has_samples = recipe.key.pixel_part_has_samples(recipe.stages().shades_samples());
            if !(recipe.has(Parts::FRAGMENT_OUTPUT_INTERFACE)
                || recipe.has(Parts::FRAGMENT_SHADER) && pixel_has_samples)
            {
                info.p_multisample_state = std::ptr::null();
            }
            let mut library = vk::GraphicsPipelineLibraryCreateInfoEXT::default().flags(recipe.part);
            if !recipe.part.is_empty() {
                info = info.flags(info.flags | vk::PipelineCreateFlags::LIBRARY_KHR).push_next(&mut library);
            }
            // SAFETY: the caller's promise; the rest comes from translation.
            unsafe { self.create(info, recipe, Vec::new()) }
        };
        recipe.fetch.with_create_info(|vertex_input| {
            with_pipeline_info(&recipe.key, &self.caps, extras, |info| create(info.vertex_input_state(vertex_input)))
        })
    }

    /// # Safety
    /// As for `compile`, and these are the recipe's libraries.
    pub(super) unsafe fn link(&self, recipe: &Recipe, libraries: Vec<Arc<Pipeline>>) -> Result<Pipeline> {
        let handles: Vec<_> = libraries.iter().map(|library| library.owned.handle).collect();
        let mut link = vk::PipelineLibraryCreateInfoKHR::default().libraries(&handles);
        let info = vk::GraphicsPipelineCreateInfo {
            p_next: recipe.base.next.as_ptr(),
            flags: recipe.key.flags(),
            ..Default::default()
        };
        // SAFETY: the caller's promise.
        unsafe { self.create(info.base_pipeline_index(-1).push_next(&mut link), recipe, libraries) }
    }

    /// # Safety
    /// The create-info is valid with the recipe's base.
    unsafe fn create(
        &self,
        info: vk::GraphicsPipelineCreateInfo<'_>,
        recipe: &Recipe,
        libraries: Vec<Arc<Pipeline>>,
    ) -> Result<Pipeline> {
        let flags = recipe.base.flags | vk::PipelineCreateFlags2KHR::from_raw(info.flags.as_raw().into());
        let (mut wide, info) =
            (vk::PipelineCreateFlags2CreateInfoKHR::default().flags(flags), info.layout(self.layout(recipe)?));
        // The low bits are the same in both kinds of flags, and the old kind has no bit 31.
        let info = match i32::try_from(flags.as_raw()) {
            Ok(narrow) => info.flags(vk::PipelineCreateFlags::from_raw(narrow as u32)),
            Err(_) => info.flags(vk::PipelineCreateFlags::empty()).push_next(&mut wide),
        };
        let device = &self.device;
        // SAFETY: the caller's promise, and the cache keeps a pipeline until its submissions have completed.
        let owned = unsafe {
            let created = device.create_graphics_pipelines(self.cache, std::slice::from_ref(&info), None);
            let created = created.map(|handles| handles[0]).map_err(|(_, result)| result);
            Owned::new(created, "vkCreateGraphicsPipelines", device, device.fp_v1_0().destroy_pipeline)
        }?;
        Ok(Pipeline { owned, _libraries: libraries })
    }
}
