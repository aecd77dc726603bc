//! One shader's descriptors: which slot fills each, and the bindings that the shader is renumbered to.

use ash::vk::{self, DescriptorType as Type};

use super::registers::{RegisterKind, RegisterRange, Slot, UsedSlots};
use crate::caps::{DescriptorCounts, Feature, SlotLimits};
use crate::d3d::{InvalidField, MAX_RENDER_TARGETS};
use crate::error::{Error, Result};
use crate::spirv::{
    Element, ImageType, MAX_RESOURCES, PIXEL, Resource, ResourceKind, Sampling, Shader, Shape, stage_index,
};

/// A shader's samplers are split only up to this number, as each costs a descriptor at every change.
const MOST_SPLIT_SAMPLERS: u32 = 32;

/// A view slot, as one declaration of a shader reads it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Texture {
    pub slot: Slot,
    pub image: ImageType,
    pub is_compared: bool,
    pub is_storage: bool,
}

/// Where one descriptor gets its contents.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Descriptor {
    /// `exceeds_limit` says whether the shader's block is larger than `maxUniformBufferRange`.
    Constants {
        slot: Slot,
        exceeds_limit: bool,
    },
    Buffer {
        slot: Slot,
        is_writable: bool,
    },
    Texels(Texture),
    Image(Texture),
    Sampler {
        slot: Slot,
        is_compared: bool,
        textures: Box<[Texture]>,
    },
    Combined {
        texture: Texture,
        sampler: Slot,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    pub number: u32,
    pub kind: Type,
    pub count: u32,
    pub stage: vk::ShaderStageFlags,
}

pub(crate) struct StageTable {
    pub(super) bindings: Vec<Binding>,
    /// One for each element of each binding, in their order.
    pub(super) descriptors: Vec<Descriptor>,
    pub used: UsedSlots,
}

fn descriptor_type(kind: ResourceKind) -> Type {
    match kind {
        ResourceKind::UniformBuffer(_) => Type::UNIFORM_BUFFER,
        ResourceKind::StorageBuffer { .. } => Type::STORAGE_BUFFER,
        ResourceKind::Sampler => Type::SAMPLER,
        ResourceKind::Combined(_) => Type::COMBINED_IMAGE_SAMPLER,
        ResourceKind::Sampled(image) if image.shape == Shape::Texels => Type::UNIFORM_TEXEL_BUFFER,
        ResourceKind::Sampled(_) => Type::SAMPLED_IMAGE,
        ResourceKind::Storage(image) if image.shape == Shape::Texels => Type::STORAGE_TEXEL_BUFFER,
        ResourceKind::Storage(_) => Type::STORAGE_IMAGE,
    }
}

/// How many descriptors of each limited class there are (VUID-VkPipelineLayoutCreateInfo-descriptorType-03016 to -03020).
fn count_classes(descriptors: impl Iterator<Item = (Type, u32)>) -> DescriptorCounts {
    const CLASSES: [&[Type]; 5] = [
        &[Type::SAMPLER, Type::COMBINED_IMAGE_SAMPLER],
        &[Type::SAMPLED_IMAGE, Type::COMBINED_IMAGE_SAMPLER, Type::UNIFORM_TEXEL_BUFFER],
        &[Type::UNIFORM_BUFFER],
        &[Type::STORAGE_BUFFER],
        &[Type::STORAGE_IMAGE, Type::STORAGE_TEXEL_BUFFER],
    ];
    descriptors.fold([0; 5], |counts, (kind, count)| {
        std::array::from_fn(|class| counts[class] + if CLASSES[class].contains(&kind) { count } else { 0 })
    })
}

fn check_counts(bindings: &[Binding], limits: DescriptorCounts, reasons: [&'static str; 5]) -> Result<()> {
    let counts = count_classes(bindings.iter().map(|binding| (binding.kind, binding.count)));
    match (0..counts.len()).find(|&class| counts[class] > limits[class]) {
        Some(class) => Err(Error::Unavailable { feature: Feature::SlotCount, reason: reasons[class] }),
        None => Ok(()),
    }
}

fn check_stage_limits(bindings: &[Binding], stage: usize, limits: &SlotLimits) -> Result<()> {
    let reasons = [
        "the shader uses more samplers than maxPerStageDescriptorSamplers",
        "the shader uses more textures than maxPerStageDescriptorSampledImages",
        "the shader uses more constant buffers than maxPerStageDescriptorUniformBuffers",
        "the shader uses more raw and structured buffers than maxPerStageDescriptorStorageBuffers",
        "the shader uses more typed UAVs than maxPerStageDescriptorStorageImages",
    ];
    check_counts(bindings, limits.per_stage, reasons)?;
    // Render targets count as a pixel shader's resources, and samplers do not count.
    let targets = if stage == PIXEL { MAX_RENDER_TARGETS as u32 } else { 0 };
    let resources: u32 = bindings.iter().filter(|binding| binding.kind != Type::SAMPLER).map(|it| it.count).sum();
    if resources + targets > limits.stage_resources {
        let reason = "the shader uses more slots than maxPerStageResources";
        return Err(Error::Unavailable { feature: Feature::SlotCount, reason });
    }
    Ok(())
}

/// A pixel shader's storage buffers and storage images share a limit with the targets that it writes
/// (VUID-RuntimeSpirv-Location-06428).
fn check_pixel_outputs(bindings: &[Binding], shader: &Shader, limits: &SlotLimits) -> Result<()> {
    let [.., buffers, images] = count_classes(bindings.iter().map(|binding| (binding.kind, binding.count)));
    let exceeds = |targets: u32| buffers + images + targets > limits.pixel_outputs;
    if exceeds(MAX_RENDER_TARGETS as u32) && exceeds(shader.reflect()?.traits.color_outputs.count_ones()) {
        let reason = "the shader uses more buffers, UAVs and targets than maxFragmentCombinedOutputResources";
        return Err(Error::Unavailable { feature: Feature::SlotCount, reason });
    }
    Ok(())
}

/// Checks the bindings of all the stages of one pipeline layout.
pub(super) fn check_layout_limits(bindings: &[Binding], limits: &SlotLimits) -> Result<()> {
    let reasons = [
        "the shaders together use more samplers than maxDescriptorSetSamplers",
        "the shaders together use more textures than maxDescriptorSetSampledImages",
        "the shaders together use more constant buffers than maxDescriptorSetUniformBuffers",
        "the shaders together use more raw and structured buffers than maxDescriptorSetStorageBuffers",
        "the shaders together use more typed UAVs than maxDescriptorSetStorageImages",
    ];
    check_counts(bindings, limits.per_layout, reasons)
}

/// Finds the slot of each of a shader's descriptors.
struct Reader<'a> {
    stage: usize,
    ranges: &'a [RegisterRange],
    resources: &'a [Resource],
    sampling: &'a Sampling,
    limits: &'a SlotLimits,
    used: UsedSlots,
}

impl Reader<'_> {
    /// The slot of an element, in the first of these kinds of register that the host has listed at its binding.
    fn slot(&mut self, (place, index): Element, kinds: &[RegisterKind]) -> Result<(Slot, RegisterKind), InvalidField> {
        let Resource { set, binding, first, .. } = self.resources[place];
        let listed = |&kind: &RegisterKind| {
            let mut of_kind = self.ranges.iter().filter(|range| range.kind == kind);
            Some((kind, of_kind.find_map(|range| range.register_at(set, binding))? + first + index))
        };
        let Some((kind, register)) = kinds.iter().find_map(listed) else {
            let value = format_args!("no {:?} range for set {set}, binding {binding}", kinds[0]);
            return Err(InvalidField::new("registers", value, "a range for each binding that the shader uses"));
        };
        let value = format_args!("{kind:?} {register}, in the array at set {set}, binding {binding}");
        InvalidField::unless(register < kind.slots(), "registers", value, "a register that Direct3D has")?;
        self.used.insert(kind, register);
        Ok((Slot::new(kind, self.stage, register), kind))
    }

    fn texture(&mut self, element: Element) -> Result<Texture, InvalidField> {
        let (image, is_storage) = match self.resources[element.0].kind {
            ResourceKind::Storage(image) => (image, true),
            ResourceKind::Sampled(image) | ResourceKind::Combined(image) => (image, false),
            other => return Err(InvalidField::new("code", other, "an image")),
        };
        let kinds: &[RegisterKind] = match is_storage {
            true => &[RegisterKind::UnorderedAccess, RegisterKind::UavCounter],
            false => &[RegisterKind::ShaderResource],
        };
        let bit = self.sampling.textures.iter().position(|&other| other == element);
        let is_compared = bit.is_some_and(|bit| self.sampling.compared.textures >> bit & 1 != 0);
        Ok(Texture { slot: self.slot(element, kinds)?.0, image, is_compared, is_storage })
    }

    fn sampler(&mut self, element: Element) -> Result<Descriptor, InvalidField> {
        let sampling = self.sampling;
        let bit = sampling.samplers.iter().position(|&other| other == element).unwrap_or_default();
        let met = sampling.textures_of(bit);
        let textures = sampling.textures.iter().enumerate().filter(|(texture, _)| met >> texture & 1 != 0);
        Ok(Descriptor::Sampler {
            slot: self.slot(element, &[RegisterKind::Sampler])?.0,
            is_compared: sampling.compared.samplers >> bit & 1 != 0,
            textures: textures.map(|(_, &texture)| self.texture(texture)).collect::<Result<_, _>>()?,
        })
    }

    fn descriptor(&mut self, element: Element) -> Result<Descriptor, InvalidField> {
        use RegisterKind::*;
        Ok(match self.resources[element.0].kind {
            ResourceKind::UniformBuffer(bytes) => Descriptor::Constants {
                slot: self.slot(element, &[ConstantBuffer])?.0,
                exceeds_limit: bytes > self.limits.max_constant_bytes,
            },
            ResourceKind::StorageBuffer { is_read_only } => {
                // Without shifts, a `t` register and a `u` register have the same binding.
                let kinds = match is_read_only {
                    true => [ShaderResource, UnorderedAccess, UavCounter],
                    false => [UnorderedAccess, UavCounter, ShaderResource],
                };
                let (slot, kind) = self.slot(element, &kinds)?;
                Descriptor::Buffer { slot, is_writable: kind != ShaderResource }
            }
            ResourceKind::Sampler => self.sampler(element)?,
            ResourceKind::Combined(_) => {
                Descriptor::Combined { texture: self.texture(element)?, sampler: self.slot(element, &[Sampler])?.0 }
            }
            ResourceKind::Sampled(image) | ResourceKind::Storage(image) if image.shape == Shape::Texels => {
                Descriptor::Texels(self.texture(element)?)
            }
            ResourceKind::Sampled(_) | ResourceKind::Storage(_) => Descriptor::Image(self.texture(element)?),
        })
    }
}

impl StageTable {
    /// Renumbers a shader's bindings, and gives its table. Equal arguments give equal code.
    pub(crate) fn assign(shader: &mut Shader, ranges: &[RegisterRange], limits: &SlotLimits) -> Result<Self> {
        RegisterRange::check_all(ranges)?;
        let stage = stage_index(shader.stage)?;
        let mut resources = shader.resources()?;
        let mut sampling = shader.sampling(&resources)?;
        let [samplers, ..] = count_classes(resources.iter().map(|it| (descriptor_type(it.kind), it.count)));
        let room = limits.per_stage[0].min(MOST_SPLIT_SAMPLERS).saturating_sub(samplers) as usize;
        let room = room.min(MAX_RESOURCES - resources.len());
        shader.split_samplers(&mut resources, &mut sampling, room)?;

        // In this order, shaders with equally many descriptors of each type have one set layout.
        let mut order: Vec<usize> = (0..resources.len()).collect();
        order.sort_by_key(|&place| {
            let Resource { kind, count, set, binding, .. } = resources[place];
            (descriptor_type(kind), count, set, binding)
        });
        // The stages before rasterization share a set, so each has numbers of its own.
        let (set, first_number) = if stage == PIXEL { (1, 0) } else { (0, (stage * MAX_RESOURCES) as u32) };
        let binding = |(number, &place): (u32, &usize)| {
            let Resource { kind, count, .. } = resources[place];
            Binding { number, kind: descriptor_type(kind), count, stage: shader.stage }
        };
        let bindings: Vec<Binding> = (first_number..).zip(&order).map(binding).collect();
        check_stage_limits(&bindings, stage, limits)?;
        if stage == PIXEL {
            check_pixel_outputs(&bindings, shader, limits)?;
        }
        let variables = order.iter().map(|&place| resources[place].variable);
        shader.rebind(set, &variables.zip(first_number..).collect());

        let used = UsedSlots::default();
        let mut reader = Reader { stage, ranges, resources: &resources, sampling: &sampling, limits, used };
        let elements = order.iter().flat_map(|&place| (0..resources[place].count).map(move |index| (place, index)));
        let descriptors = elements.map(|element| reader.descriptor(element)).collect::<Result<_, _>>()?;
        Ok(Self { bindings, descriptors, used: reader.used })
    }
}
