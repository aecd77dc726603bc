//! The programs under `shaders/test`.

use d3dstate::ash::vk;
use d3dstate::{Device, Program, ProgramDesc, ShaderDesc};

use super::Gpu;

/// The names of a program's shaders, as `Setup::spirv` takes them, and the value of its specialization constant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shaders(pub &'static [&'static str], pub u32);

impl Shaders {
    pub const COLOR: Self = Self(&["plain.vert", "color.frag"], 0);
    pub const TWO_TARGETS: Self = Self(&["plain.vert", "two_targets.frag"], 0);
    pub const DUAL_SOURCE: Self = Self(&["plain.vert", "dual_source.frag"], 0);
    pub const UINT: Self = Self(&["plain.vert", "uint.frag"], 0);
    pub const WRITES_DEPTH: Self = Self(&["plain.vert", "writes_depth.frag"], 0);
    pub const FACING: Self = Self(&["plain.vert", "facing.frag"], 0);
    pub const TEXTURE: Self = Self(&["plain.vert", "texture.frag"], 0);
    pub const TEXTURE_GRADIENTS: Self = Self(&["plain.vert", "texture.frag"], 1);
    pub const SHADOW: Self = Self(&["plain.vert", "shadow.frag"], 0);
    pub const CUBE: Self = Self(&["plain.vert", "cube.frag"], 0);
    /// Draws each triangle through the viewport whose index is the colour's alpha.
    pub const SELECTING: Self = Self(&["plain.vert", "selecting.geom", "color.frag"], 0);
    pub const FETCH: Self = Self(&["fetch.vert", "color.frag"], 0);
    pub const UNMATCHED: Self = Self(&["plain.vert", "unmatched.frag"], 0);
    pub const UAV: Self = Self(&["plain.vert", "uav.frag"], 0);
    pub const UAV_AND_TARGET: Self = Self(&["plain.vert", "uav_and_target.frag"], 0);
}

pub fn embedded_spirv(name: &str) -> Option<Vec<u32>> {
    macro_rules! files {
        ($($name:literal),*) => {
            [$(($name, &include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/test/", $name, ".spv"))[..])),*]
        };
    }
    let files = files!(
        "plain.vert",
        "color.frag",
        "two_targets.frag",
        "dual_source.frag",
        "uint.frag",
        "writes_depth.frag",
        "facing.frag",
        "texture.frag",
        "shadow.frag",
        "uav.frag",
        "uav_and_target.frag",
        "cube.frag",
        "fetch.vert",
        "unmatched.frag",
        "selecting.geom",
        "slots.frag",
        "all_slots.frag",
        "empty_slots.frag",
        "shared_sampler.frag",
        "compared_slot.frag",
        "read_samples.comp"
    );
    let (_, bytes) = files.into_iter().find(|file| file.0 == name)?;
    Some(bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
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
        self.programs
            .borrow_mut()
            .entry(shaders)
            .or_insert_with(|| self.new_program(self, shaders).expect("d3dstate refused the shaders"))
            .clone()
    }

    pub fn new_program(&self, device: &Device, Shaders(names, constant): Shaders) -> d3dstate::Result<Program> {
        let codes: Vec<_> = names.iter().map(|name| (self.setup.spirv)(name)).collect();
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
