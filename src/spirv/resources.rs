//! The descriptors that an entry point uses, in the sense of Vulkan's "static use".

use foldhash::HashSet;
use rspirv::spirv::{Decoration, Dim, Op, StorageClass};

use super::instruction::{Id, Instruction, damaged};
use super::module::Module;
use super::shader::Shader;
use super::usage::call_tree;
use crate::error::Result;
use crate::translate::Scalar;

/// The dimensions of an image, which a view has to match (VUID-vkCmdDraw-viewType-07752).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Line,
    LineArray,
    Plane,
    PlaneArray,
    Multisampled,
    MultisampledArray,
    Volume,
    Cube,
    CubeArray,
    /// A texel buffer.
    Texels,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageType {
    pub shape: Shape,
    pub scalar: Scalar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResourceKind {
    /// A uniform block that has at least this many bytes.
    UniformBuffer(u64),
    StorageBuffer {
        is_read_only: bool,
    },
    Sampler,
    Sampled(ImageType),
    /// An image together with its sampler.
    Combined(ImageType),
    Storage(ImageType),
}

/// A variable that is backed by descriptors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resource {
    pub variable: Id,
    pub set: u32,
    pub binding: u32,
    /// The elements of that binding which the variable holds. `first` is above 0 only for a variable that an edit added.
    pub first: u32,
    pub count: u32,
    pub kind: ResourceKind,
}

/// More than Direct3D's slots of one stage together.
pub(crate) const MAX_RESOURCES: usize = 320;

fn holds_descriptors(module: &Module, id: Id) -> bool {
    use StorageClass::*;
    matches!(module.class_of(id), Some(UniformConstant | Uniform | StorageBuffer | PushConstant))
}

fn unsupported(variable: Id, what: &str) -> crate::Error {
    damaged(format!("%{variable} is {what}, which no slot of Direct3D can hold"))
}

impl Shader {
    /// The instructions of the functions that the entry point can call, each with its position in the module's code.
    pub(super) fn reached_code(&self) -> impl Iterator<Item = (usize, &Instruction)> {
        let reached = call_tree(&self.module, self.function);
        let debug_info: HashSet<Id> = self.module.instruction_sets("NonSemantic.").collect();
        let mut runs = false;
        self.module.code.iter().enumerate().filter(move |(_, found)| {
            if found.op == Op::Function {
                runs = found.result_id.is_some_and(|function| reached.contains(&function));
            }
            runs && !(found.op == Op::ExtInst && found.operands.first().is_some_and(|set| debug_info.contains(set)))
        })
    }

    /// Every variable that is backed by descriptors or push constants, used or not.
    pub(super) fn declared_resources(&self) -> impl Iterator<Item = Id> {
        self.module
            .globals
            .iter()
            .filter_map(|global| global.result_id)
            .filter(|&id| holds_descriptors(&self.module, id))
    }

    /// The resources that the entry point uses, in the order of their declarations.
    pub(crate) fn resources(&self) -> Result<Vec<Resource>> {
        let declared: HashSet<Id> = self.declared_resources().collect();
        let mut used = HashSet::default();
        for (_, instruction) in self.reached_code() {
            if instruction.operands.iter().any(|word| declared.contains(word)) {
                used.extend(instruction.id_positions().into_iter().map(|position| instruction.operands[position]));
            }
        }
        let used: Vec<Id> = self.declared_resources().filter(|variable| used.contains(variable)).collect();
        if used.len() > MAX_RESOURCES {
            return Err(damaged(format!("the entry point uses {} resources; allowed: up to 320", used.len())));
        }
        used.into_iter().map(|variable| self.resource(variable)).collect()
    }

    fn resource(&self, variable: Id) -> Result<Resource> {
        let module = &self.module;
        if module.class_of(variable) == Some(StorageClass::PushConstant) {
            return Err(unsupported(variable, "a block of push constants"));
        }
        let mut value_type = module.global(module.type_of_variable(variable)?)?;
        let mut count = 1;
        if matches!(value_type.op, Op::TypeArray | Op::TypeRuntimeArray) {
            let length = value_type.operands.get(1).and_then(|&length| module.constant(length));
            let length = length.filter(|&length| (1..=MAX_RESOURCES as u32).contains(&length));
            count = length.ok_or_else(|| unsupported(variable, "an array without a fixed length of 1 to 320"))?;
            value_type = module.global(value_type.operand(0)?)?;
        }

        let kind = match value_type.op {
            Op::TypeStruct => self.buffer_kind(variable, value_type),
            Op::TypeSampler => ResourceKind::Sampler,
            Op::TypeImage => self.image_kind(variable, value_type)?,
            Op::TypeSampledImage => match self.image_kind(variable, module.global(value_type.operand(0)?)?)? {
                ResourceKind::Sampled(image) if image.shape != Shape::Texels => ResourceKind::Combined(image),
                other => other,
            },
            _ => return Err(unsupported(variable, "neither a buffer, an image nor a sampler")),
        };
        let number = |decoration| {
            let number = module.number(variable, None, decoration);
            number.ok_or_else(|| damaged(format!("%{variable} has no {decoration:?}")))
        };
        let set = number(Decoration::DescriptorSet)?;
        Ok(Resource { variable, set, binding: number(Decoration::Binding)?, first: 0, count, kind })
    }

    fn buffer_kind(&self, variable: Id, block: &Instruction) -> ResourceKind {
        let module = &self.module;
        let block_id = block.result_id.unwrap_or_default();
        let mut members = (0..).zip(&block.operands);
        let is_storage = module.class_of(variable) == Some(StorageClass::StorageBuffer)
            || module.is_decorated(block_id, None, Decoration::BufferBlock);
        if is_storage {
            let is_read_only = module.is_decorated(variable, None, Decoration::NonWritable)
                || members.all(|(member, _)| module.is_decorated(block_id, Some(member), Decoration::NonWritable));
            return ResourceKind::StorageBuffer { is_read_only };
        }
        ResourceKind::UniformBuffer(least_bytes(module, block))
    }

    fn image_kind(&self, variable: Id, image: &Instruction) -> Result<ResourceKind> {
        const STORAGE: u32 = 2;
        let &[component, dim, _, arrayed, multisampled, sampled, ..] = &image.operands[..] else {
            return Err(damaged("an image type lacks an operand"));
        };
        let shape = match (Dim::from_u32(dim), arrayed != 0, multisampled != 0) {
            (Some(Dim::Dim1D), false, false) => Shape::Line,
            (Some(Dim::Dim1D), true, false) => Shape::LineArray,
            (Some(Dim::Dim2D), false, false) => Shape::Plane,
            (Some(Dim::Dim2D), true, false) => Shape::PlaneArray,
            (Some(Dim::Dim2D), false, true) if sampled != STORAGE => Shape::Multisampled,
            (Some(Dim::Dim2D), true, true) if sampled != STORAGE => Shape::MultisampledArray,
            (Some(Dim::Dim3D), false, false) => Shape::Volume,
            (Some(Dim::DimCube), false, false) => Shape::Cube,
            (Some(Dim::DimCube), true, false) => Shape::CubeArray,
            (Some(Dim::DimBuffer), false, false) => Shape::Texels,
            _ => return Err(unsupported(variable, "an input attachment or a multisampled storage image")),
        };
        let component = self.module.global(component)?;
        let scalar = match (component.op, &component.operands[..]) {
            (Op::TypeFloat, [32, ..]) => Scalar::Float,
            (Op::TypeInt, [32, 0]) => Scalar::Uint,
            (Op::TypeInt, [32, _]) => Scalar::Sint,
            _ => return Err(unsupported(variable, "an image whose numbers do not have 32 bits")),
        };
        let image = ImageType { shape, scalar };
        Ok(if sampled == STORAGE { ResourceKind::Storage(image) } else { ResourceKind::Sampled(image) })
    }
}

/// How many bytes a block has at least. Members do not overlap, so the one that starts last also ends last.
fn least_bytes<'a>(module: &'a Module, mut block: &'a Instruction) -> u64 {
    // SPIR-V's limit on nesting, which also ends a circle in damaged code.
    const MOST_NESTED: usize = 255;
    let mut start = 0;
    for _ in 0..MOST_NESTED {
        let id = block.result_id.unwrap_or_default();
        let offset = |member| module.number(id, Some(member), Decoration::Offset).unwrap_or(0);
        let members = (0..).zip(&block.operands).map(|(member, &member_type)| (offset(member), member_type));
        let Some((offset, member_type)) = members.max() else { break };
        start += u64::from(offset);
        match module.global(member_type) {
            Ok(inner) if inner.op == Op::TypeStruct => block = inner,
            _ => return start.saturating_add(array_bytes(module, member_type).unwrap_or(size_of::<f32>() as u64)),
        }
    }
    start
}

/// The bytes of an array type with a fixed length.
fn array_bytes(module: &Module, id: Id) -> Option<u64> {
    let array = module.global(id).ok().filter(|found| found.op == Op::TypeArray)?;
    let length = module.constant(*array.operands.get(1)?)?;
    Some(u64::from(length) * u64::from(module.number(id, None, Decoration::ArrayStride)?))
}
