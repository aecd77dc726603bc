//! Which textures each sampler is used with, and which are compared.

use foldhash::HashMap;
use rspirv::spirv::Op;

use super::instruction::{Id, damaged};
use super::resources::{Resource, ResourceKind};
use super::shader::Shader;
use crate::error::Result;

/// One element of a resource: the resource's place in its list, and the index within the variable.
pub(crate) type Element = (usize, u32);

/// What a value may have been loaded from. The bits are places in `Sampling`'s two lists.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Origins {
    pub textures: u128,
    pub samplers: u128,
}

impl Origins {
    fn union(self, other: Self) -> Self {
        Self { textures: self.textures | other.textures, samplers: self.samplers | other.samplers }
    }
}

#[derive(Default)]
pub(crate) struct Sampling {
    pub textures: Vec<Element>,
    pub samplers: Vec<Element>,
    /// Each `OpSampledImage`, by its position in the module's code.
    pub(super) meetings: Vec<(usize, Origins)>,
    /// All that an instruction with a `Dref` reads.
    pub compared: Origins,
}

fn compares(op: Op) -> bool {
    matches!(
        op,
        Op::ImageSampleDrefImplicitLod
            | Op::ImageSampleDrefExplicitLod
            | Op::ImageSampleProjDrefImplicitLod
            | Op::ImageSampleProjDrefExplicitLod
            | Op::ImageDrefGather
            | Op::ImageSparseSampleDrefImplicitLod
            | Op::ImageSparseSampleDrefExplicitLod
            | Op::ImageSparseDrefGather
    )
}

impl Sampling {
    /// The textures that the sampler at this place is used with.
    pub(crate) fn textures_of(&self, sampler: usize) -> u128 {
        let met = self.meetings.iter().filter(|(_, origins)| origins.samplers >> sampler & 1 != 0);
        met.fold(0, |textures, (_, origins)| textures | origins.textures)
    }

    /// Lists the elements of a resource, and gives the origins of each.
    fn list(&mut self, place: usize, resource: &Resource) -> Result<Vec<Origins>> {
        let is_sampler = resource.kind == ResourceKind::Sampler;
        let list = match resource.kind {
            ResourceKind::Sampler => &mut self.samplers,
            ResourceKind::Sampled(_) | ResourceKind::Combined(_) => &mut self.textures,
            _ => return Ok(Vec::new()),
        };
        let first = list.len();
        list.extend((0..resource.count).map(|index| (place, index)));
        if list.len() > u128::BITS as usize {
            return Err(damaged("the entry point uses more than 128 textures, or more than 128 samplers"));
        }
        let origins = |bit: usize| match is_sampler {
            true => Origins { textures: 0, samplers: 1 << bit },
            false => Origins { textures: 1 << bit, samplers: 0 },
        };
        Ok((first..list.len()).map(origins).collect())
    }
}

impl Shader {
    /// Follows the textures and samplers among `resources` through loads, copies and calls.
    pub(crate) fn sampling(&self, resources: &[Resource]) -> Result<Sampling> {
        let mut sampling = Sampling::default();
        let mut elements = HashMap::default();
        for (place, resource) in resources.iter().enumerate() {
            elements.insert(resource.variable, sampling.list(place, resource)?);
        }
        let origins = self.origins(&elements);
        let of = |id: Option<&Id>| id.and_then(|id| origins.get(id)).copied().unwrap_or_default();
        for (position, instruction) in self.reached_code() {
            if instruction.op == Op::SampledImage {
                sampling.meetings.push((position, of(instruction.result_id.as_ref())));
            } else if compares(instruction.op) {
                sampling.compared = sampling.compared.union(of(instruction.operands.first()));
            }
        }
        Ok(sampling)
    }

    /// The origins of every value, from those of each variable's elements.
    fn origins(&self, elements: &HashMap<Id, Vec<Origins>>) -> HashMap<Id, Origins> {
        let whole = |(&variable, parts): (&Id, &Vec<Origins>)| {
            (variable, parts.iter().copied().fold(Origins::default(), Origins::union))
        };
        let mut origins: HashMap<Id, Origins> = elements.iter().map(whole).collect();
        let mut flows_to = HashMap::<Id, Vec<Id>>::default();
        let parameters = self.parameters();
        for (_, instruction) in self.reached_code() {
            let Some(result) = instruction.result_id else { continue };
            let mut flow = |from: &Id, to: Id| flows_to.entry(*from).or_default().push(to);
            match (instruction.op, &instruction.operands[..]) {
                (Op::AccessChain | Op::InBoundsAccessChain, [base, index, ..]) => {
                    let index = self.module.constant(*index).map(|index| index as usize);
                    match index.and_then(|index| elements.get(base)?.get(index)) {
                        Some(&element) => drop(origins.insert(result, element)),
                        None => flow(base, result),
                    }
                }
                (Op::Load | Op::CopyObject | Op::Image, [source, ..]) => flow(source, result),
                (Op::SampledImage | Op::Select | Op::Phi, sources) => {
                    sources.iter().for_each(|from| flow(from, result))
                }
                (Op::FunctionCall, [callee, arguments @ ..]) => {
                    let parameters = parameters.get(callee).into_iter().flatten();
                    arguments.iter().zip(parameters).for_each(|(argument, &parameter)| flow(argument, parameter));
                }
                _ => {}
            }
        }

        // A value is visited again only if it has gained an origin, of which there are at most 256.
        let mut pending: Vec<Id> = origins.keys().copied().collect();
        while let Some(source) = pending.pop() {
            let arriving = origins[&source];
            for &target in flows_to.get(&source).into_iter().flatten() {
                let known = origins.entry(target).or_default();
                if known.union(arriving) != *known {
                    *known = known.union(arriving);
                    pending.push(target);
                }
            }
        }
        origins
    }

    /// The parameters of each function.
    fn parameters(&self) -> HashMap<Id, Vec<Id>> {
        let mut parameters = HashMap::<Id, Vec<Id>>::default();
        let mut function = 0;
        for instruction in &self.module.code {
            match instruction.op {
                Op::Function => function = instruction.result_id.unwrap_or_default(),
                Op::FunctionParameter => parameters.entry(function).or_default().extend(instruction.result_id),
                _ => {}
            }
        }
        parameters
    }
}
