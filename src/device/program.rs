//! A host's shaders, layout and vertex input, registered so that the context can bind pipelines for them.

use std::ffi::{CStr, CString};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk::{self, Handle, ShaderStageFlags};

use super::{Device, Shared};
use crate::cache::lock;
use crate::coverage;
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::spirv::{self, Reflection};
use crate::translate::ShaderTraits;

/// One shader of a program.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShaderDesc<'a> {
    /// The vertex, tessellation control, tessellation evaluation, geometry or fragment stage.
    pub stage: ShaderStageFlags,
    /// SPIR-V.
    pub code: &'a [u32],
    /// `main` unless it is set.
    pub entry_point: &'a CStr,
    /// The specialization constants' places in `specialization_data`.
    pub specialization_entries: &'a [vk::SpecializationMapEntry],
    /// Their values.
    pub specialization_data: &'a [u8],
}

impl<'a> ShaderDesc<'a> {
    /// A shader whose entry point is `main`.
    pub fn new(stage: ShaderStageFlags, code: &'a [u32]) -> Self {
        Self { stage, code, entry_point: c"main", specialization_entries: &[], specialization_data: &[] }
    }
}

/// What a host gives to [`Device::create_program`]. All but the layout is copied.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ProgramDesc<'a> {
    /// A vertex shader, and at most one of each other stage.
    pub shaders: &'a [ShaderDesc<'a>],
    /// The host's layout.
    pub layout: vk::PipelineLayout,
    /// The vertex buffers.
    pub vertex_bindings: &'a [vk::VertexInputBindingDescription],
    /// The vertex attributes.
    pub vertex_attributes: &'a [vk::VertexInputAttributeDescription],
    /// The instance step rates other than 1.
    pub vertex_divisors: &'a [vk::VertexInputBindingDivisorDescriptionKHR],
    /// Flags for every pipeline, such as `DESCRIPTOR_BUFFER_EXT`.
    pub flags: vk::PipelineCreateFlags,
}

impl<'a> ProgramDesc<'a> {
    /// A program without vertex buffers.
    pub fn new(shaders: &'a [ShaderDesc<'a>], layout: vk::PipelineLayout) -> Self {
        Self {
            shaders,
            layout,
            vertex_bindings: &[],
            vertex_attributes: &[],
            vertex_divisors: &[],
            flags: Default::default(),
        }
    }

    /// The shaders in the order of the pipeline.
    fn ordered_shaders(&self) -> Result<Vec<ShaderDesc<'a>>, InvalidField> {
        let mut present = ShaderStageFlags::empty();
        for (index, &ShaderDesc { stage, .. }) in self.shaders.iter().enumerate() {
            let known = stage.as_raw().is_power_of_two() && ShaderStageFlags::ALL_GRAPHICS.contains(stage);
            InvalidField::unless(known && !present.contains(stage), "stage", stage, "one graphics stage, each once")
                .map_err(|error| error.within("shaders", Some(index)))?;
            present |= stage;
        }
        let paired = present.contains(ShaderStageFlags::TESSELLATION_CONTROL)
            == present.contains(ShaderStageFlags::TESSELLATION_EVALUATION);
        let allowed = "a vertex shader, and both tessellation stages or neither";
        InvalidField::unless(present.contains(ShaderStageFlags::VERTEX) && paired, "shaders", present, allowed)?;
        let mut shaders = self.shaders.to_vec();
        shaders.sort_by_key(|shader| shader.stage);
        Ok(shaders)
    }
}

/// Shaders, a layout and vertex input. Clones share it; its pipelines go when the last clone and binding do.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<ProgramData>);

pub(crate) struct ProgramData {
    pub(super) id: u64,
    pub(super) shaders: Vec<Shader>,
    pub(super) layout: vk::PipelineLayout,
    pub(super) bindings: Vec<vk::VertexInputBindingDescription>,
    pub(super) attributes: Vec<vk::VertexInputAttributeDescription>,
    pub(super) divisors: Vec<vk::VertexInputBindingDivisorDescriptionKHR>,
    pub(super) flags: vk::PipelineCreateFlags,
    pub traits: ShaderTraits,
    pub shared: Arc<Shared>,
}

pub(super) struct Shader {
    pub reflection: Reflection,
    /// Kept for edits.
    pub code: Vec<u32>,
    pub module: ShaderModule,
    pub entry_point: CString,
    pub specialization_entries: Vec<vk::SpecializationMapEntry>,
    pub specialization_data: Vec<u8>,
}

pub(super) struct ShaderModule {
    pub handle: vk::ShaderModule,
    shared: Arc<Shared>,
}

impl ShaderModule {
    /// # Safety
    /// `code` is valid SPIR-V for the device.
    pub(super) unsafe fn new(shared: &Arc<Shared>, code: &[u32]) -> Result<Self> {
        // SAFETY: the caller's promise.
        let handle =
            unsafe { shared.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), None) };
        Ok(Self { handle: handle.map_err(Error::vulkan("vkCreateShaderModule"))?, shared: shared.clone() })
    }
}

impl Drop for ShaderModule {
    fn drop(&mut self) {
        // SAFETY: the module is ours, and pipelines do not need it once they exist.
        unsafe { self.shared.device.destroy_shader_module(self.handle, None) };
    }
}

impl Device {
    /// Registers shaders. SPIR-V that cannot be read is an error.
    ///
    /// # Safety
    /// Together the parts are valid for a graphics pipeline of this device, and the layout outlives the program and
    /// its bindings. If it is to draw points, its last stage before rasterization writes a `PointSize` of 1, or the
    /// device has `maintenance5`.
    pub unsafe fn create_program(&self, desc: &ProgramDesc<'_>) -> Result<Program> {
        let shared = &self.0;
        InvalidField::unless(!desc.layout.is_null(), "layout", desc.layout, "a pipeline layout")?;
        let shaders = desc.ordered_shaders()?;
        let (mut reflections, mut inputs) = (Vec::new(), coverage::Inputs::NONE);
        for shader in &shaders {
            let parsed = spirv::Shader::parse(shader.stage, shader.code, shader.entry_point)?;
            reflections.push(parsed.reflect()?);
            if shader.stage == ShaderStageFlags::FRAGMENT {
                inputs = coverage::Inputs::of(&parsed)?;
            }
        }
        let mut traits = spirv::combine(reflections.iter());
        let last = reflections.iter().rfind(|reflection| reflection.stage != ShaderStageFlags::FRAGMENT);
        traits.emulation_obstacle = last.and_then(|last| coverage::obstacle(last, &inputs, &shared.caps.limits));
        let load = |(shader, reflection): (&ShaderDesc<'_>, _)| {
            Ok(Shader {
                reflection,
                code: shader.code.into(),
                // SAFETY: the caller's promise.
                module: unsafe { ShaderModule::new(shared, shader.code) }?,
                entry_point: shader.entry_point.into(),
                specialization_entries: shader.specialization_entries.into(),
                specialization_data: shader.specialization_data.into(),
            })
        };
        Ok(Program(Arc::new(ProgramData {
            id: shared.next_program.fetch_add(1, Relaxed),
            shaders: shaders.iter().zip(reflections).map(load).collect::<Result<_>>()?,
            layout: desc.layout,
            bindings: desc.vertex_bindings.into(),
            attributes: desc.vertex_attributes.into(),
            divisors: desc.vertex_divisors.into(),
            flags: desc.flags,
            traits,
            shared: shared.clone(),
        })))
    }
}

impl Program {
    /// What was read from the shaders.
    pub fn traits(&self) -> ShaderTraits {
        self.0.traits
    }
}

impl Drop for ProgramData {
    fn drop(&mut self) {
        lock(&self.shared.pipelines).remove_program(self.id);
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("id", &self.0.id).field("traits", &self.0.traits).finish()
    }
}
