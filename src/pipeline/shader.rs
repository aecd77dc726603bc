//! A host's shaders: what is read from each, and what they amount to together.

use std::ffi::{CStr, CString};
use std::sync::Arc;

use ash::vk::{self, ShaderStageFlags};

use super::base::{Chain, PipelineBase};
use crate::caps::Limits;
use crate::coverage;
use crate::d3d::InvalidField;
use crate::error::{Error, Result};
use crate::owned::Owned;
use crate::slots::{RegisterRange, SETS, StageTable};
use crate::spirv::{self, DOMAIN, HULL, Interface, PIXEL, Reflection, STAGES, VERTEX};
use crate::translate::{Editable, Input, ShaderTraits};

/// How many specialization constants a context can set for a stage.
pub(crate) const MAX_SPECIALIZATION_CONSTANTS: usize = 64;

/// One shader. All but its chain is copied.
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
    /// For its `VkPipelineShaderStageCreateInfo`, such as the mappings of descriptor heaps.
    pub next: Chain,
    /// Stream output's `RasterizedStream`, which counts in the last stage before rasterization. `None` is
    /// `D3D11_SO_NO_RASTERIZED_STREAM`. The default is 0; 1 to 3 need `transformFeedbackRasterizationStreamSelect`.
    pub rasterized_stream: Option<u32>,
    /// For a shader that uses slots: which register each of its bindings is. A range may cover bindings that the shader
    /// lacks. The list is empty for a shader with a pipeline layout of the host's.
    pub registers: &'a [RegisterRange],
}

impl<'a> ShaderDesc<'a> {
    /// A shader whose entry point is `main`.
    pub fn new(stage: ShaderStageFlags, code: &'a [u32]) -> Self {
        Self {
            stage,
            code,
            entry_point: c"main",
            specialization_entries: &[],
            specialization_data: &[],
            next: Chain::default(),
            rasterized_stream: Some(0),
            registers: &[],
        }
    }

    /// A shader that uses slots, whose entry point is `main`.
    pub fn with_registers(stage: ShaderStageFlags, code: &'a [u32], registers: &'a [RegisterRange]) -> Self {
        Self { registers, ..Self::new(stage, code) }
    }

    /// The specialization constants, in the order of their IDs.
    pub(super) fn constants(&self) -> Result<Vec<Constant>, InvalidField> {
        let mut constants = Vec::new();
        for (index, entry) in self.specialization_entries.iter().enumerate() {
            let value = self.specialization_data.get(entry.offset as usize..).and_then(|rest| rest.get(..entry.size));
            let outside =
                || InvalidField::new("offset", entry.offset, "a place whose `size` bytes are inside the data");
            let value = value.ok_or_else(|| outside().within("specialization_entries", Some(index)))?;
            constants.push((entry.constant_id, value.to_vec()));
        }
        constants.sort();
        Ok(constants)
    }
}

/// A specialization constant's ID and bytes.
pub(super) type Constant = (u32, Vec<u8>);

/// # Safety
/// `code` is valid SPIR-V for the device, which outlives the result.
pub(super) unsafe fn create_module(device: &ash::Device, code: &[u32]) -> Result<Owned<vk::ShaderModule>> {
    // SAFETY: the caller's promise, and a pipeline does not need its modules once it exists.
    unsafe {
        let created = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), None);
        Owned::new(created, "vkCreateShaderModule", device, device.fp_v1_0().destroy_shader_module)
    }
}

/// An entry point of some SPIR-V, read once.
pub(crate) struct Source {
    pub reflection: Reflection,
    pub(super) interface: Interface,
    inputs: coverage::Inputs,
    /// The ID and the default of each 32-bit or Boolean specialization constant.
    declared_constants: Vec<(u32, u32)>,
    /// Whether a varying is flat or without perspective.
    pub(super) decorates_interpolation: bool,
    /// The host's own code. `parse` renumbers its bindings again, so that no second copy is kept.
    code: Vec<u32>,
    /// The registers of a shader that uses slots, and its table.
    slots: Option<(Vec<RegisterRange>, StageTable)>,
    pub(super) entry_point: CString,
    pub(super) module: Owned<vk::ShaderModule>,
}

impl Source {
    /// # Safety
    /// The code is either unreadable or valid for the device, which outlives the result.
    pub(super) unsafe fn read(
        desc: &ShaderDesc<'_>,
        has_slots: bool,
        device: &ash::Device,
        limits: &Limits,
    ) -> Result<Self> {
        let mut parsed = spirv::Shader::parse(desc.stage, desc.code, desc.entry_point)?;
        let table = has_slots.then(|| StageTable::assign(&mut parsed, desc.registers, &limits.slots)).transpose()?;
        let renumbered = has_slots.then(|| parsed.module.assemble());
        let is_pixel = desc.stage == ShaderStageFlags::FRAGMENT;
        Ok(Self {
            reflection: parsed.reflect()?,
            interface: parsed.interface()?,
            inputs: if is_pixel { coverage::Inputs::of(&parsed)? } else { coverage::Inputs::NONE },
            declared_constants: parsed.specialization_constants(),
            decorates_interpolation: parsed.decorates_interpolation(),
            code: desc.code.into(),
            slots: table.map(|table| (desc.registers.into(), table)),
            entry_point: desc.entry_point.into(),
            // SAFETY: the caller's promise.
            module: unsafe { create_module(device, renumbered.as_deref().unwrap_or(desc.code)) }?,
        })
    }

    pub(super) fn is(&self, desc: &ShaderDesc<'_>, has_slots: bool) -> bool {
        let registers = self.slots.as_ref().map(|(registers, _)| &registers[..]);
        (self.reflection.stage, &self.code[..], &*self.entry_point) == (desc.stage, desc.code, desc.entry_point)
            && registers == has_slots.then_some(desc.registers)
    }

    pub(crate) fn table(&self) -> Option<&StageTable> {
        self.slots.as_ref().map(|(_, table)| table)
    }

    /// The shader as the driver has it.
    pub(super) fn parse(&self, limits: &Limits) -> Result<spirv::Shader> {
        let mut parsed = spirv::Shader::parse(self.reflection.stage, &self.code, &self.entry_point)?;
        if let Some((registers, _)) = &self.slots {
            StageTable::assign(&mut parsed, registers, &limits.slots)?;
        }
        Ok(parsed)
    }
}

/// All that a shader's library is compiled from.
pub(crate) struct Stage {
    pub id: u64,
    pub source: Arc<Source>,
    pub base: PipelineBase,
    pub(super) next: Chain,
    pub(super) rasterized_stream: Option<u32>,
    pub(super) constants: Vec<Constant>,
}

impl Stage {
    /// What is equal between two that one object can stand for.
    pub(crate) fn content(&self) -> impl std::hash::Hash + Eq {
        (Arc::as_ptr(&self.source), self.base, self.next, self.rasterized_stream, &self.constants)
    }

    /// Those of a context's values, by ID, that the shader declares and does not have already.
    pub(super) fn overrides(&self, values: &[u32]) -> Vec<(u32, u32)> {
        let differing = |&(id, default): &(u32, u32)| {
            let (value, default) = (*values.get(id as usize)?, default.to_ne_bytes());
            let own = self.constants.iter().find(|own| own.0 == id).map_or(&default[..], |own| &own.1);
            (own != value.to_ne_bytes()).then_some((id, value))
        };
        let settable =
            self.source.declared_constants.iter().take_while(|declared| (declared.0 as usize) < values.len());
        settable.filter_map(differing).collect()
    }
}

/// The shaders of one draw, by stage.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stages<'a>(pub [Option<&'a Arc<Stage>>; STAGES]);

impl<'a> Stages<'a> {
    pub(super) fn iter(self) -> impl DoubleEndedIterator<Item = &'a Arc<Stage>> + Clone {
        self.0.into_iter().flatten()
    }

    /// The one that they all have.
    pub(crate) fn base(self) -> PipelineBase {
        self.iter().next().map(|first| first.base).unwrap_or_default()
    }

    /// The tables of the stages in each set. Shaders with a layout of the host's have none.
    pub(crate) fn tables(self) -> [Vec<&'a StageTable>; SETS] {
        [&self.0[..PIXEL], &self.0[PIXEL..]]
            .map(|stages| stages.iter().flatten().filter_map(|stage| stage.source.table()).collect())
    }

    pub(super) fn vertex_inputs(self) -> &'a [Input] {
        self.0[VERTEX].map_or(&[], |vertex| &vertex.source.interface.inputs)
    }

    fn tessellates(self) -> bool {
        self.0[HULL].is_some()
    }

    pub(super) fn shades_samples(self) -> bool {
        self.0[PIXEL].is_some_and(|pixel| pixel.source.reflection.traits.per_sample)
    }

    /// The last stage before rasterization.
    pub(super) fn last_geometry_stage(self) -> Option<&'a Arc<Stage>> {
        self.before(PIXEL)
    }

    /// The stage whose outputs the stage with this index reads.
    pub(super) fn before(self, index: usize) -> Option<&'a Arc<Stage>> {
        self.0[..index].iter().rev().find_map(|stage| *stage)
    }

    /// The traits of these stages, even if they are only part of a pipeline.
    pub(super) fn combined_traits(self) -> ShaderTraits {
        spirv::combine(self.iter().map(|stage| &stage.source.reflection))
    }

    /// Fails unless they can make a pipeline.
    pub(crate) fn traits(self, limits: &Limits) -> Result<ShaderTraits> {
        let (Some(vertex), Some(last)) = (self.0[VERTEX], self.last_geometry_stage()) else {
            return Err(Error::UndefinedDraw("no program or vertex shader is bound"));
        };
        if self.tessellates() != self.0[DOMAIN].is_some() {
            return Err(Error::UndefinedDraw("a hull shader and a domain shader go only with each other"));
        }
        for stage in self.iter() {
            let allowed = "that of the vertex shader: shaders with slots and with a pipeline layout do not mix";
            InvalidField::unless(stage.base == vertex.base, "base", stage.base, allowed)?;
        }
        let mut traits = self.combined_traits();
        if !last.source.reflection.has_room_for_clip_distances(limits) {
            traits.editable.remove(Editable::CLIP_DISTANCES);
        }
        let inputs = self.0[PIXEL].map_or(&coverage::Inputs::NONE, |pixel| &pixel.source.inputs);
        traits.emulation_obstacle = coverage::obstacle(&last.source.reflection, inputs, limits);
        Ok(ShaderTraits { rasterized_stream: last.rasterized_stream, has_slots: vertex.base.has_slots(), ..traits })
    }
}
