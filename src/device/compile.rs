//! Finding, compiling or linking the pipeline for a program and a key. The driver compiles outside every lock.

use std::sync::Arc;

use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Parts};

use super::edits::edited_stages;
use super::program::{ProgramData, ShaderModule};
use crate::cache::{LibraryKey, Pipeline, lock};
use crate::caps::VulkanFeatures as V;
use crate::error::{Error, Result};
use crate::translate::{PipelineKey, with_pipeline_info};

const SHADER_PARTS: Parts = Parts::from_raw(
    Parts::VERTEX_INPUT_INTERFACE.as_raw()
        | Parts::PRE_RASTERIZATION_SHADERS.as_raw()
        | Parts::FRAGMENT_SHADER.as_raw(),
);

impl ProgramData {
    /// The pipeline, which stays until `submission` has completed. The key is one of this device.
    #[inline]
    pub(crate) fn pipeline(&self, key: &PipelineKey, submission: u64) -> Result<vk::Pipeline> {
        let found = lock(&self.shared.pipelines).find(self.id, key, submission);
        found.map_or_else(|| self.add_pipeline(key, submission), Ok)
    }

    #[cold]
    fn add_pipeline(&self, key: &PipelineKey, submission: u64) -> Result<vk::Pipeline> {
        let caps = &self.shared.caps;
        // Where blending is dynamic, libraries would save little and the linked code may be slower.
        let blending = V::DYNAMIC_COLOR_BLEND_ENABLE | V::DYNAMIC_COLOR_BLEND_EQUATION | V::DYNAMIC_COLOR_WRITE_MASK;
        let linked = caps.has(V::GRAPHICS_PIPELINE_LIBRARY) && !caps.has(blending);
        let pipeline = if linked { self.link(key) } else { self.compile(key, None) }?;
        tracing::debug!(program = self.id, linked, "pipeline created");
        Ok(lock(&self.shared.pipelines).insert(self.id, key, pipeline, submission))
    }

    fn link(&self, key: &PipelineKey) -> Result<Pipeline> {
        let (shaders, output) = (key.shader_part(self.traits.per_sample), key.output_part());
        let libraries = vec![
            self.library(LibraryKey::Shaders(self.id, shaders), &shaders, SHADER_PARTS)?,
            self.library(LibraryKey::Output(self.flags, output), &output, Parts::FRAGMENT_OUTPUT_INTERFACE)?,
        ];
        let handles = [libraries[0].handle, libraries[1].handle];
        let mut link = vk::PipelineLibraryCreateInfoKHR::default().libraries(&handles);
        let info =
            vk::GraphicsPipelineCreateInfo::default().flags(self.flags).layout(self.layout).base_pipeline_index(-1);
        self.create(&info.push_next(&mut link), libraries)
    }

    fn library(&self, name: LibraryKey, key: &PipelineKey, parts: Parts) -> Result<Arc<Pipeline>> {
        if let Some(library) = lock(&self.shared.pipelines).library(&name) {
            return Ok(library);
        }
        let library = Arc::new(self.compile(key, Some(parts))?);
        lock(&self.shared.pipelines).insert_library(name, &library);
        Ok(library)
    }

    /// A whole pipeline, or a library of some parts of one.
    fn compile(&self, key: &PipelineKey, parts: Option<Parts>) -> Result<Pipeline> {
        let specializations: Vec<_> = (self.shaders.iter())
            .map(|shader| {
                vk::SpecializationInfo::default()
                    .map_entries(&shader.specialization_entries)
                    .data(&shader.specialization_data)
            })
            .collect();
        let mut stages: Vec<_> = (self.shaders.iter().zip(&specializations))
            .map(|(shader, specialization)| {
                let stage = vk::PipelineShaderStageCreateInfo::default()
                    .stage(shader.reflection.stage)
                    .name(&shader.entry_point);
                stage.module(shader.module.handle).specialization_info(specialization)
            })
            .collect();
        let mut modules = Vec::new();
        let has_shaders = parts != Some(Parts::FRAGMENT_OUTPUT_INTERFACE);
        for edited in
            if has_shaders { edited_stages(&self.shaders, key, &self.shared.caps.limits)? } else { Vec::new() }
        {
            // SAFETY: it is valid if the host's shader is, and a key asks only for what the device can run.
            let module = unsafe { ShaderModule::new(&self.shared, &edited.module.assemble()) }?;
            match stages.iter_mut().find(|own| own.stage == edited.stage) {
                Some(own) => own.module = module.handle,
                None => stages.push(
                    vk::PipelineShaderStageCreateInfo::default()
                        .stage(edited.stage)
                        .name(c"main")
                        .module(module.handle),
                ),
            }
            modules.push(module);
        }
        stages.sort_by_key(|stage| stage.stage);
        let mut divisors =
            vk::PipelineVertexInputDivisorStateCreateInfoKHR::default().vertex_binding_divisors(&self.divisors);
        let mut vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&self.bindings)
            .vertex_attribute_descriptions(&self.attributes);
        if !self.divisors.is_empty() {
            vertex_input = vertex_input.push_next(&mut divisors);
        }
        with_pipeline_info(key, &self.shared.caps, |info| {
            let mut library = vk::GraphicsPipelineLibraryCreateInfoEXT::default().flags(parts.unwrap_or_default());
            let mut info = info.flags(self.flags);
            if has_shaders {
                info = info.stages(&stages).vertex_input_state(&vertex_input).layout(self.layout);
            }
            if parts == Some(SHADER_PARTS) && !self.traits.per_sample {
                info.p_multisample_state = std::ptr::null();
            }
            if parts.is_some() {
                info = info.flags(self.flags | vk::PipelineCreateFlags::LIBRARY_KHR).push_next(&mut library);
            }
            self.create(&info, Vec::new())
        })
    }

    fn create(&self, info: &vk::GraphicsPipelineCreateInfo<'_>, libraries: Vec<Arc<Pipeline>>) -> Result<Pipeline> {
        let device = &self.shared.device;
        // SAFETY: `create_program` has the host vouch for its parts, and the rest comes from translation. The cache
        // that takes the result is dropped before the device.
        unsafe {
            let created =
                device.create_graphics_pipelines(self.shared.pipeline_cache, std::slice::from_ref(info), None);
            let handles = created.map_err(|(_, result)| Error::Vulkan { call: "vkCreateGraphicsPipelines", result })?;
            Ok(Pipeline::new(device, handles[0], libraries))
        }
    }
}
