//! The demo's shaders as d3dstate programs.

use std::rc::Rc;

use anyhow::Result;
use d3dstate::ash::{self, vk};
use d3dstate::d3d::SamplerDesc;
use d3dstate::{Device, Error, ProgramDesc, ShaderDesc};

use super::{Gpu, Owned, own, reflect};
use crate::demo::canvas::{Shader, Vertex};

macro_rules! spirv {
    ($name:literal) => {
        &include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/demo/", $name, ".spv"))[..]
    };
}

/// The fields are dropped in this order.
pub(super) struct Program {
    pub program: d3dstate::Program,
    pub bindings: Vec<vk::DescriptorSetLayoutBinding<'static>>,
    pub layout: Owned<vk::PipelineLayout>,
    pub set_layout: Owned<vk::DescriptorSetLayout>,
}

impl Program {
    /// A context that binds the result has to be dropped before the result.
    pub fn new(gpu: &Rc<Gpu>, device: &Device, shader: Shader) -> Result<Self> {
        let (files, attribute_count): (&[&[u8]], _) = match shader {
            Shader::Textured => (&[spirv!("scene.vert"), spirv!("textured.frag")], 3),
            Shader::Shadowed => (&[spirv!("scene.vert"), spirv!("shadowed.frag")], 3),
            Shader::Coverage => (&[spirv!("scene.vert"), spirv!("coverage.frag")], 3),
            Shader::DepthOnly => (&[spirv!("depth.vert")], 1),
        };
        let read = |bytes| ash::util::read_spv(&mut std::io::Cursor::new(bytes));
        let codes = files.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let stages = [vk::ShaderStageFlags::VERTEX, vk::ShaderStageFlags::FRAGMENT];
        let shaders: Vec<_> =
            stages.into_iter().zip(&codes).map(|(stage, code)| ShaderDesc::new(stage, code)).collect();
        let buffers = [vk::VertexInputBindingDescription::default().stride(size_of::<Vertex>() as u32)];
        let attributes = [0, 1, 2].map(|location| vk::VertexInputAttributeDescription {
            location,
            binding: 0,
            format: vk::Format::R32G32B32A32_SFLOAT,
            offset: 16 * location,
        });
        // SAFETY: the shaders are our own, the layout is made from them, and it is dropped after the program.
        unsafe {
            let of_stages = shaders.iter().map(|shader| reflect::bindings(shader.code, shader.stage));
            let bindings = of_stages.collect::<Result<Vec<_>>>()?.concat();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let set_layout = own!(gpu, create_descriptor_set_layout, destroy_descriptor_set_layout, info)?;
            let sets = [set_layout.handle];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
            let layout = own!(gpu, create_pipeline_layout, destroy_pipeline_layout, info)?;
            let mut desc = ProgramDesc::new(&shaders, layout.handle);
            (desc.vertex_bindings, desc.vertex_attributes) = (&buffers, &attributes[..attribute_count]);
            Ok(Self { program: device.create_program(&desc)?, bindings, layout, set_layout })
        }
    }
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
