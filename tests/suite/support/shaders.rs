//! The shaders that only tests use.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use d3dstate::ash::{self, vk};
use d3dstate::{InputLayout, InputLayoutDesc, PipelineBase, Shader, ShaderDesc};

use super::child::{in_repository, succeed};
use super::{Gpu, Shaders, stage_of};

impl Shaders {
    /// Nothing is flat, so every device with libraries links it. The constant is added to red.
    pub const SMOOTH: Self = Self(&["smooth.vert", "smooth.frag"], 0);
    pub const NO_PIXEL_SHADER: Self = Self(&["position.vert"], 0);
    pub const WRITES_COVERAGE: Self = Self(&["plain.vert", "writes_coverage.frag"], 0);
    pub const PER_SAMPLE: Self = Self(&["plain.vert", "per_sample.frag"], 0);
    pub const TESSELLATED: Self = Self(&["plain.vert", "patch.tesc", "patch.tese", "color.frag"], 0);
    pub const OUTLINE: Self = Self(&["plain.vert", "outline.geom", "color.frag"], 0);
}

/// A file under `shaders/test`, or a source that starts with its stage: `frag: void main() {}`. A source is GLSL
/// without the version, or assembly.
pub fn spirv(name: &str) -> Vec<u32> {
    thread_local!(static COMPILED: RefCell<HashMap<String, Vec<u32>>> = RefCell::default());
    let Some((stage, source)) = name.split_once(':') else {
        return read_spirv(&in_repository(&format!("shaders/test/{name}.spv")));
    };
    COMPILED.with_borrow_mut(|all| all.entry(name.into()).or_insert_with(|| compile(stage, source)).clone())
}

pub fn read_spirv(path: &Path) -> Vec<u32> {
    ash::util::read_spv(&mut std::fs::File::open(path).unwrap()).unwrap()
}

fn compile(stage: &str, source: &str) -> Vec<u32> {
    let folder = tempfile::tempdir().unwrap();
    let (text, binary) = (folder.path().join(format!("shader.{stage}")), folder.path().join("shader.spv"));
    let (tool, arguments, header) = match source.contains("OpEntryPoint") {
        true => ("spirv-as", ["--target-env", "vulkan1.0"], ""),
        false => ("glslangValidator", ["-V", "--quiet"], "#version 450\n"),
    };
    std::fs::write(&text, format!("{header}{source}")).unwrap();
    succeed(Command::new(tool).args(arguments).arg(text).arg("-o").arg(&binary));
    read_spirv(&binary)
}

impl Gpu {
    pub fn shader(&self, name: &str) -> Shader {
        self.shader_of(stage_of(name), &spirv(name), 0)
    }

    /// Each `constant`, for the ID 0, gives another object.
    pub fn shader_of(&self, stage: vk::ShaderStageFlags, code: &[u32], constant: u32) -> Shader {
        let (entries, data) =
            ([vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }], constant.to_ne_bytes());
        let mut desc = ShaderDesc::new(stage, code);
        (desc.specialization_entries, desc.specialization_data) = (&entries, &data);
        // SAFETY: the shader fits the layout, which outlives it.
        unsafe { self.create_shader(&desc, &PipelineBase::new(self.layout)) }.unwrap()
    }

    pub fn input_layout(&self) -> InputLayout {
        self.create_input_layout(&InputLayoutDesc::new(&Self::VERTEX_BINDINGS, &Self::VERTEX_ATTRIBUTES)).unwrap()
    }
}
