//! The demo's shaders as d3dstate programs.

use anyhow::Result;
use d3dstate::ash::{self, vk};
use d3dstate::d3d::SamplerDesc;
use d3dstate::{Device, Error, Program, ProgramDesc, RegisterKind, RegisterRange, ShaderDesc};

use crate::demo::canvas::{Shader, Vertex};

macro_rules! spirv {
    ($name:literal) => {
        &include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/demo/", $name, ".spv"))[..]
    };
}

/// Every pixel shader has `t0` at binding 0, and `s0` at binding 1.
const REGISTERS: [RegisterRange; 2] = [
    RegisterRange::new(RegisterKind::ShaderResource, 0..1, 0, 0),
    RegisterRange::new(RegisterKind::Sampler, 0..1, 0, 1),
];

pub(super) fn create_program(device: &Device, shader: Shader) -> Result<Program> {
    let files: &[&[u8]] = match shader {
        Shader::Textured => &[spirv!("scene.vert"), spirv!("textured.frag")],
        Shader::Shadowed => &[spirv!("scene.vert"), spirv!("shadowed.frag")],
        Shader::Coverage => &[spirv!("scene.vert"), spirv!("coverage.frag")],
        Shader::DepthOnly => &[spirv!("depth.vert")],
    };
    let read = |bytes| ash::util::read_spv(&mut std::io::Cursor::new(bytes));
    let codes = files.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let stages = [vk::ShaderStageFlags::VERTEX, vk::ShaderStageFlags::FRAGMENT];
    let shaders: Vec<_> = stages
        .into_iter()
        .zip(&codes)
        .map(|(stage, code)| ShaderDesc::with_registers(stage, code, &REGISTERS))
        .collect();
    let buffers = [vk::VertexInputBindingDescription::default().stride(size_of::<Vertex>() as u32)];
    let attributes = [0, 1, 2].map(|location| vk::VertexInputAttributeDescription {
        location,
        binding: 0,
        format: vk::Format::R32G32B32A32_SFLOAT,
        offset: 16 * location,
    });
    let mut desc = ProgramDesc::new(&shaders, vk::PipelineLayout::null());
    (desc.vertex_bindings, desc.vertex_attributes) = (&buffers, &attributes);
    // SAFETY: the shaders are our own.
    Ok(unsafe { device.create_program(&desc) }?)
}

/// The host's part of sampling: only the host knows what its shaders and formats allow.
pub(super) fn check_sampler(desc: &SamplerDesc, shader: Shader) -> d3dstate::Result<()> {
    let named = |kind| desc.filter.name().is_some_and(|name| name.starts_with(kind));
    if named("COMPARISON") != (shader == Shader::Shadowed) {
        return Err(Error::UndefinedDraw("a comparison sampler with a shader that does not compare"));
    }
    if named("MINIMUM") || named("MAXIMUM") {
        return Err(Error::UndefinedDraw("a MINIMUM or MAXIMUM filter on a texture with several channels"));
    }
    Ok(())
}
