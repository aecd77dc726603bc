//! The programs under `shaders/test`.

use std::process::Command;

use d3dstate::ash::{self, vk};
use d3dstate::{Device, InputLayout, InputLayoutDesc, PipelineBase, Program, ProgramDesc, Shader, ShaderDesc};

use super::Gpu;
use super::child::{in_repository, succeed};

/// The file names or sources of a program (see `spirv`), and the value of its specialization constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shaders(pub &'static [&'static str], pub u32);

impl Shaders {
    pub const COLOR: Self = Self(&["plain.vert", "color.frag"], 0);
    /// Nothing is flat, so every device with libraries links it. The constant is added to red.
    pub const SMOOTH: Self = Self(&["smooth.vert", "smooth.frag"], 0);
    pub const NO_PIXEL_SHADER: Self = Self(&["position.vert"], 0);
    pub const TWO_TARGETS: Self = Self(&["plain.vert", "two_targets.frag"], 0);
    pub const DUAL_SOURCE: Self = Self(&["plain.vert", "dual_source.frag"], 0);
    pub const UINT: Self = Self(&["plain.vert", "uint.frag"], 0);
    pub const WRITES_DEPTH: Self = Self(&["plain.vert", "writes_depth.frag"], 0);
    pub const WRITES_COVERAGE: Self = Self(&["plain.vert", "writes_coverage.frag"], 0);
    pub const PER_SAMPLE: Self = Self(&["plain.vert", "per_sample.frag"], 0);
    pub const FACING: Self = Self(&["plain.vert", "facing.frag"], 0);
    pub const TEXTURE: Self = Self(&["plain.vert", "texture.frag"], 0);
    pub const TEXTURE_GRADIENTS: Self = Self(&["plain.vert", "texture.frag"], 1);
    pub const SHADOW: Self = Self(&["plain.vert", "shadow.frag"], 0);
    pub const UAV: Self = Self(&["plain.vert", "uav.frag"], 0);
    pub const UAV_AND_TARGET: Self = Self(&["plain.vert", "uav_and_target.frag"], 0);
    pub const TESSELLATED: Self = Self(&["plain.vert", "patch.tesc", "patch.tese", "color.frag"], 0);
    pub const OUTLINE: Self = Self(&["plain.vert", "outline.geom", "color.frag"], 0);
}

/// A file under `shaders/test`, or a source that starts with its stage: `frag: void main() {}`. A source is GLSL
/// without the version, or assembly.
pub fn spirv(name: &str) -> Vec<u32> {
    let read = |path: &std::path::Path| ash::util::read_spv(&mut std::fs::File::open(path).unwrap()).unwrap();
    let Some((stage, source)) = name.split_once(':') else {
        return read(&in_repository(&format!("shaders/test/{name}.spv")));
    };
    let folder = tempfile::tempdir().unwrap();
    let (text, binary) = (folder.path().join(format!("shader.{stage}")), folder.path().join("shader.spv"));
    let (tool, arguments, header) = match source.contains("OpEntryPoint") {
        true => ("spirv-as", ["--target-env", "vulkan1.0"], ""),
        false => ("glslangValidator", ["-V", "--quiet"], "#version 450\n"),
    };
    std::fs::write(&text, format!("{header}{source}")).unwrap();
    succeed(Command::new(tool).args(arguments).arg(text).arg("-o").arg(&binary));
    read(&binary)
}

pub fn stage_of(name: &str) -> vk::ShaderStageFlags {
    match name.split_once(':').map_or(&name[name.len() - 4..], |(stage, _)| stage) {
        "vert" => vk::ShaderStageFlags::VERTEX,
        "tesc" => vk::ShaderStageFlags::TESSELLATION_CONTROL,
        "tese" => vk::ShaderStageFlags::TESSELLATION_EVALUATION,
        "geom" => vk::ShaderStageFlags::GEOMETRY,
        _ => vk::ShaderStageFlags::FRAGMENT,
    }
}

impl Gpu {
    pub const VERTEX_BINDINGS: [vk::VertexInputBindingDescription; 1] =
        [vk::VertexInputBindingDescription { binding: 0, stride: 32, input_rate: vk::VertexInputRate::VERTEX }];
    pub const VERTEX_ATTRIBUTES: [vk::VertexInputAttributeDescription; 2] = [
        vk::VertexInputAttributeDescription {
            location: 0,
            binding: 0,
            format: vk::Format::R32G32B32A32_SFLOAT,
            offset: 0,
        },
        vk::VertexInputAttributeDescription {
            location: 1,
            binding: 0,
            format: vk::Format::R32G32B32A32_SFLOAT,
            offset: 16,
        },
    ];

    pub fn program(&self, shaders: Shaders) -> Program {
        self.programs.borrow_mut().entry(shaders).or_insert_with(|| self.new_program(self, shaders).unwrap()).clone()
    }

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

    pub fn new_program(&self, device: &Device, Shaders(names, constant): Shaders) -> d3dstate::Result<Program> {
        let codes: Vec<_> = names.iter().map(|name| spirv(name)).collect();
        let (entries, data) =
            ([vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }], constant.to_ne_bytes());
        let describe = |(name, code): (&&str, _)| {
            let mut shader = ShaderDesc::new(stage_of(name), code);
            (shader.specialization_entries, shader.specialization_data) = (&entries, &data);
            shader
        };
        let shaders: Vec<_> = names.iter().zip(codes.iter().map(Vec::as_slice)).map(describe).collect();
        let mut desc = ProgramDesc::new(&shaders, self.layout);
        desc.vertex_bindings = &Self::VERTEX_BINDINGS;
        desc.vertex_attributes = &Self::VERTEX_ATTRIBUTES[..if names[0] == "position.vert" { 1 } else { 2 }];
        // SAFETY: the shaders fit the layout, which outlives the program.
        unsafe { device.create_program(&desc) }
    }
}
