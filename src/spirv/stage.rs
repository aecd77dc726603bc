//! A shader as a host hands it over.

use std::ffi::CStr;

use ash::vk;
use rspirv::spirv::ExecutionModel;

/// One of the five classic graphics stages.
pub(crate) struct Stage<'a> {
    pub stage: vk::ShaderStageFlags,
    pub code: &'a [u32],
    pub entry_point: &'a CStr,
}

impl Stage<'_> {
    pub(crate) fn model(&self) -> ExecutionModel {
        match self.stage {
            vk::ShaderStageFlags::VERTEX => ExecutionModel::Vertex,
            vk::ShaderStageFlags::TESSELLATION_CONTROL => ExecutionModel::TessellationControl,
            vk::ShaderStageFlags::TESSELLATION_EVALUATION => ExecutionModel::TessellationEvaluation,
            vk::ShaderStageFlags::GEOMETRY => ExecutionModel::Geometry,
            _ => ExecutionModel::Fragment,
        }
    }
}
