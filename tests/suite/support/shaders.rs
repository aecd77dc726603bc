//! The programs under `shaders/test`.

use d3dstate::ash::{self, vk};
use d3dstate::{Device, Program, ProgramDesc, ShaderDesc};

use super::Gpu;
use super::child::in_repository;

/// The file names of a program, and the value of its specialization constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shaders(pub &'static [&'static str], pub u32);

impl Shaders {
    pub const COLOR: Self = Self(&["plain.vert", "color.frag"], 0);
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

pub fn spirv(name: &str) -> Vec<u32> {
    ash::util::read_spv(&mut std::fs::File::open(in_repository(&format!("shaders/test/{name}.spv"))).unwrap()).unwrap()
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

    pub fn new_program(&self, device: &Device, Shaders(names, constant): Shaders) -> d3dstate::Result<Program> {
        let codes: Vec<_> = names.iter().map(|name| spirv(name)).collect();
        let (entries, data) =
            ([vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }], constant.to_ne_bytes());
        let describe = |(name, code): (&&str, _)| {
            let stage = match name.rsplit('.').next() {
                Some("vert") => vk::ShaderStageFlags::VERTEX,
                Some("tesc") => vk::ShaderStageFlags::TESSELLATION_CONTROL,
                Some("tese") => vk::ShaderStageFlags::TESSELLATION_EVALUATION,
                Some("geom") => vk::ShaderStageFlags::GEOMETRY,
                _ => vk::ShaderStageFlags::FRAGMENT,
            };
            let mut shader = ShaderDesc::new(stage, code);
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
