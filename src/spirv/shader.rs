//! One entry point of a module.

use std::ffi::CStr;

use ash::vk::ShaderStageFlags;
use rspirv::spirv::{ExecutionMode, ExecutionModel, Op};

use super::instruction::{Id, Instruction, damaged};
use super::module::Module;
use super::usage::{Direction, Usage};
use crate::error::Result;

const NO_PIXEL_SHADER: &[u8] = include_bytes!("../../shaders/edit/empty.frag.spv");

/// A module that has been cut down to one entry point.
pub(crate) struct Shader {
    pub module: Module,
    pub stage: ShaderStageFlags,
    pub function: Id,
    pub usage: Usage,
}

fn model(stage: ShaderStageFlags) -> ExecutionModel {
    match stage {
        ShaderStageFlags::VERTEX => ExecutionModel::Vertex,
        ShaderStageFlags::TESSELLATION_CONTROL => ExecutionModel::TessellationControl,
        ShaderStageFlags::TESSELLATION_EVALUATION => ExecutionModel::TessellationEvaluation,
        ShaderStageFlags::GEOMETRY => ExecutionModel::Geometry,
        _ => ExecutionModel::Fragment,
    }
}

/// The first few entry points, with their stages, for an error's text.
fn list_entry_points(module: &Module) -> String {
    const MOST_LISTED: usize = 8;
    const LONGEST_NAME: usize = 64;
    let describe = |entry: &Instruction| {
        let model = ExecutionModel::from_u32(entry.operand(0).ok()?)?;
        let name: String = String::from_utf8_lossy(&entry.string(2).0).chars().take(LONGEST_NAME).collect();
        Some(format!("{name:?} ({model:?})"))
    };
    let mut listed: Vec<_> = module.entry_points.iter().filter_map(describe).take(MOST_LISTED + 1).collect();
    if let Some(further) = listed.get_mut(MOST_LISTED) {
        *further = "more".into();
    }
    if listed.is_empty() { "none".into() } else { listed.join(", ") }
}

impl Shader {
    /// `stage` is one of the five classic graphics stages.
    pub(crate) fn parse(stage: ShaderStageFlags, code: &[u32], entry_point: &CStr) -> Result<Self> {
        Self::new(Module::parse(code)?, stage, entry_point)
    }

    /// One of our own shaders.
    pub(crate) fn template(stage: ShaderStageFlags, bytes: &[u8]) -> Result<Self> {
        Self::new(Module::template(bytes)?, stage, c"main")
    }

    /// A pixel shader that does nothing, for the edits that a draw without one needs. Its entry point is `main`.
    pub(crate) fn empty_pixel_shader() -> Result<Self> {
        Self::template(ShaderStageFlags::FRAGMENT, NO_PIXEL_SHADER)
    }

    fn new(mut module: Module, stage: ShaderStageFlags, name: &CStr) -> Result<Self> {
        let model = model(stage);
        let offered = list_entry_points(&module);
        module.entry_points.retain(|entry| {
            entry.op == Op::EntryPoint
                && entry.operands.starts_with(&[model as u32])
                && entry.string(2).0 == name.to_bytes()
        });
        let [entry] = &module.entry_points[..] else {
            let name = name.to_string_lossy();
            return Err(damaged(format!("there is no {model:?} entry point named {name:?}; the module has {offered}")));
        };
        let function = entry.operand(1)?;
        module.modes.retain(|mode| !mode.is_known() || mode.operands.starts_with(&[function]));
        let shader = Self { usage: Usage::of(&module, function), module, stage, function };
        shader.check_interface_size()?;
        if !shader.module.has_unknown_globals() {
            shader.listed_variables().iter().try_for_each(|&id| shader.module.global(id).map(drop))?;
        }
        Ok(shader)
    }

    /// Reading and editing look at each input and output several times, so their number must not grow with the module.
    fn check_interface_size(&self) -> Result<()> {
        const MOST_PARTS: usize = 1024;
        let variables = [Direction::Input, Direction::Output].map(|direction| self.variables(direction)).concat();
        let members = |&variable| self.members(self.module.type_of_variable(variable).unwrap_or_default()).len();
        let parts = variables.len() + variables.iter().map(members).sum::<usize>();
        if parts > MOST_PARTS {
            return Err(damaged(format!(
                "the entry point has {parts} inputs, outputs and members; allowed: up to 1024"
            )));
        }
        Ok(())
    }

    fn listed_variables(&self) -> &[Id] {
        self.module.entry_points.first().map_or(&[], |entry| &entry.operands[entry.string(2).1..])
    }

    /// The inputs or the outputs that the entry point lists.
    pub(crate) fn variables(&self, direction: Direction) -> Vec<Id> {
        self.listed_variables()
            .iter()
            .copied()
            .filter(|&id| Direction::of(&self.module, id) == Some(direction))
            .collect()
    }

    /// A struct's member types; none for another type.
    pub(crate) fn members(&self, value_type: Id) -> &[Id] {
        self.module
            .global(value_type)
            .ok()
            .filter(|found| found.op == Op::TypeStruct)
            .map_or(&[], |found| &found.operands)
    }

    pub(crate) fn has_mode(&self, mode: ExecutionMode) -> bool {
        self.module.modes.iter().any(|declared| declared.is_known() && declared.operands.get(1) == Some(&(mode as u32)))
    }
}
