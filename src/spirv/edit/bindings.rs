//! Moving a shader's resources to other bindings, and giving a sampler one binding for each texture.

use foldhash::{HashMap, HashSet};
use rspirv::spirv::{Decoration, Op, StorageClass};

use crate::error::Result;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::resources::Resource;
use crate::spirv::sampling::{Origins, Sampling};
use crate::spirv::shader::Shader;

impl Shader {
    /// A sampler's border colour and filter depend on the view, so a sampler that is used with several textures needs a
    /// descriptor for each. This adds up to `room` sampler variables, to the module and to both lists.
    pub(crate) fn split_samplers(
        &mut self,
        resources: &mut Vec<Resource>,
        sampling: &mut Sampling,
        room: usize,
    ) -> Result<()> {
        const SAMPLER: usize = 1;
        let most_samplers = (sampling.samplers.len() + room).min(u128::BITS as usize);
        let mut first_textures = HashMap::default();
        let mut copies = HashMap::<Origins, usize>::default();
        let mut loads = HashMap::default();
        for meeting in 0..sampling.meetings.len() {
            let (position, origins) = sampling.meetings[meeting];
            // A function's parameter may stand for several samplers, and then stays.
            if origins.samplers.count_ones() != 1 {
                continue;
            }
            if *first_textures.entry(origins.samplers).or_insert(origins.textures) == origins.textures {
                continue;
            }
            if !copies.contains_key(&origins) && sampling.samplers.len() < most_samplers {
                let original = origins.samplers.trailing_zeros() as usize;
                copies.insert(origins, self.copy_sampler(original, resources, sampling));
            }
            let Some(&copy) = copies.get(&origins) else { continue };
            sampling.meetings[meeting].1.samplers = 1 << copy;
            loads.insert(position, resources[sampling.samplers[copy].0].variable);
        }

        let mut code = Vec::new();
        for (position, mut instruction) in std::mem::take(&mut self.module.code).into_iter().enumerate() {
            if let Some((&variable, operand)) = loads.get(&position).zip(instruction.operands.get_mut(SAMPLER)) {
                *operand = self.module.emit_load(&mut code, variable)?;
            }
            code.push(instruction);
        }
        self.module.code = code;
        Ok(())
    }

    /// Adds a variable for the same register as a sampler, and gives the new sampler's place.
    fn copy_sampler(&mut self, original: usize, resources: &mut Vec<Resource>, sampling: &mut Sampling) -> usize {
        let (place, index) = sampling.samplers[original];
        let sampler_type = self.module.declare(Op::TypeSampler, None, &[]);
        let variable = self.module.add_variable(StorageClass::UniformConstant, sampler_type);
        let copy = sampling.samplers.len();
        sampling.samplers.push((resources.len(), 0));
        sampling.compared.samplers |= (sampling.compared.samplers >> original & 1) << copy;
        resources.push(Resource { variable, first: index, count: 1, ..resources[place] });
        copy
    }

    /// Gives these variables their bindings in one set. The other resources are unused, and leave the entry point's
    /// interface, where validation would want a descriptor for each.
    pub(crate) fn rebind(&mut self, set: u32, bindings: &HashMap<Id, u32>) {
        let unused: HashSet<Id> = self.declared_resources().filter(|id| !bindings.contains_key(id)).collect();
        let module = &mut self.module;
        module.unlist_where(|variable| unused.contains(&variable));
        let is_number = |old: &Instruction| {
            [Decoration::DescriptorSet, Decoration::Binding]
                .iter()
                .any(|&kind| old.operands.get(1) == Some(&(kind as u32)))
        };
        for (&variable, &binding) in bindings {
            module.annotations.retain(variable, |old| !is_number(old));
            module.decorate(variable, Decoration::DescriptorSet, set);
            module.decorate(variable, Decoration::Binding, binding);
        }
    }
}
