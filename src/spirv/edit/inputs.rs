//! Giving a shader new inputs that match what feeds it, and filling its old ones from those.

use ash::vk::ShaderStageFlags;
use foldhash::HashSet;
use rspirv::spirv::{Decoration, GlslStd450Op as Glsl, Op, StorageClass};

use super::decode::emit_channel;
use crate::error::Result;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::interface::Leaf;
use crate::spirv::module::Module;
use crate::spirv::shader::Shader;
use crate::spirv::usage::Direction;
use crate::translate::{Feed, Rewiring, Scalar};

/// A new input.
struct Source {
    feed: Feed,
    variable: Id,
    value_type: Id,
}

/// What the edit copies: the sources, and the old inputs' leaves, whose variables are private by now.
struct Wires {
    sources: Vec<Source>,
    leaves: Vec<Leaf>,
}

impl Shader {
    /// Every input that the rewiring names is editable.
    pub(crate) fn rewire_inputs(&mut self, rewiring: &Rewiring) -> Result<()> {
        let mut leaves = self.leaves(Direction::Input)?;
        leaves.retain(|leaf| rewiring.variables.contains(&leaf.variable));
        for parts in leaves.chunk_by_mut(|a, b| a.variable == b.variable) {
            let private = self.make_private(parts[0].variable)?;
            parts.iter_mut().for_each(|leaf| leaf.variable = private);
        }
        let sources = rewiring.feeds.iter().map(|feed| self.declare_source(*feed, &leaves)).collect();
        let wires = Wires { sources, leaves };
        self.interpolate_sources(&wires)?;
        let mut code = Vec::new();
        wires.emit_copy(&mut self.module, &mut code, None);
        self.wrap(code, Vec::new());
        Ok(())
    }

    /// A source is interpolated as the leaves that read it were.
    fn declare_source(&mut self, feed: Feed, leaves: &[Leaf]) -> Source {
        let (module, port) = (&mut self.module, feed.port);
        let readers = leaves.iter().filter(|leaf| port.overlaps(&leaf.port));
        let value_type = module.numeric_type(port.scalar, port.width);
        let vertices = readers.clone().filter_map(|leaf| leaf.vertices).max();
        let whole = vertices.map_or(value_type, |count| module.array_type(value_type, count));
        let variable = module.add_variable(StorageClass::Input, whole);
        module.decorate(variable, Decoration::Location, port.location);
        if port.first_component > 0 {
            module.decorate(variable, Decoration::Component, port.first_component);
        }
        let mut qualifiers = readers.map(|leaf| leaf.qualifiers.clone()).next().unwrap_or_default();
        // VUID-StandaloneSpirv-Flat-04744.
        if self.stage == ShaderStageFlags::FRAGMENT && port.scalar != Scalar::Float {
            qualifiers = vec![Decoration::Flat];
        }
        for qualifier in qualifiers {
            module.annotations.push(Instruction::plain(Op::Decorate, &[variable, qualifier as u32]));
        }
        Source { feed, variable, value_type }
    }

    /// Only a real input can be interpolated at another place. So where the shader asks for that of an old input, the
    /// old inputs are filled from that place, read, and filled again as they were.
    fn interpolate_sources(&mut self, wires: &Wires) -> Result<()> {
        const INTERPOLATIONS: [Glsl; 3] =
            [Glsl::InterpolateAtCentroid, Glsl::InterpolateAtSample, Glsl::InterpolateAtOffset];
        let module = &mut self.module;
        let glsl: Vec<Id> = module.instruction_sets("GLSL.std.450").collect();
        let is_private = |found: &&Instruction| {
            let pointer = found.result_type.and_then(|id| module.global(id).ok());
            pointer.is_some_and(|it| it.op == Op::TypePointer && it.operand(0) == Ok(StorageClass::Private as u32))
        };
        let private: HashSet<Id> =
            module.globals.iter().chain(&module.code).filter(is_private).filter_map(|it| it.result_id).collect();

        let mut code = Vec::new();
        for instruction in std::mem::take(&mut module.code) {
            match instruction.operands[..] {
                [set, function, pointer, ..]
                    if instruction.op == Op::ExtInst
                        && glsl.contains(&set)
                        && INTERPOLATIONS.iter().any(|&known| known as u32 == function)
                        && private.contains(&pointer) =>
                {
                    wires.emit_copy(module, &mut code, Some(&instruction));
                    code.push(Instruction::new(Op::Load, instruction.result_type, instruction.result_id, &[pointer]));
                    wires.emit_copy(module, &mut code, None);
                }
                _ => code.push(instruction),
            }
        }
        module.code = code;
        Ok(())
    }
}

impl Wires {
    /// Fills every leaf. With an `interpolation`, the sources are read as that instruction reads its input.
    fn emit_copy(&self, module: &mut Module, code: &mut Vec<Instruction>, interpolation: Option<&Instruction>) {
        for leaf in &self.leaves {
            for vertex in 0..leaf.vertices.unwrap_or(1) {
                let outer = leaf.vertices.map(|_| vertex);
                let mut components = vec![module.zero(leaf.port.scalar); leaf.port.width as usize];
                for source in self.sources.iter().filter(|source| source.feed.port.overlaps(&leaf.port)) {
                    let value = source.emit_read(module, code, outer, interpolation);
                    for (component, slot) in leaf.port.components().zip(&mut components) {
                        if source.feed.port.has(&leaf.port, component) {
                            let (id, scalar) = source.emit_component(module, code, value, component);
                            *slot = module.emit_bits_as(code, id, scalar, leaf.port.scalar);
                        }
                    }
                }
                let value = match components[..] {
                    [only] => only,
                    _ => module.emit(code, Op::CompositeConstruct, leaf.value_type, &components),
                };
                let path = [outer.as_slice(), &leaf.path].concat();
                let pointer = module.emit_access(code, StorageClass::Private, leaf.value_type, leaf.variable, &path);
                code.push(Instruction::plain(Op::Store, &[pointer, value]));
            }
        }
    }
}

impl Source {
    fn emit_read(
        &self,
        module: &mut Module,
        code: &mut Vec<Instruction>,
        vertex: Option<u32>,
        interpolation: Option<&Instruction>,
    ) -> Id {
        const INTERPOLANT: usize = 2;
        let pointer = module.emit_access(code, StorageClass::Input, self.value_type, self.variable, vertex.as_slice());
        let Some(interpolation) = interpolation.filter(|_| self.feed.port.scalar == Scalar::Float) else {
            return module.emit(code, Op::Load, self.value_type, &[pointer]);
        };
        let mut operands = interpolation.operands.clone();
        operands[INTERPOLANT] = pointer;
        module.emit(code, Op::ExtInst, self.value_type, &operands)
    }

    /// Emits one component of the source's location, and gives the component's type too.
    fn emit_component(
        &self,
        module: &mut Module,
        code: &mut Vec<Instruction>,
        value: Id,
        component: u32,
    ) -> (Id, Scalar) {
        let Feed { port, encoded_as } = self.feed;
        if let Some(format) = encoded_as {
            return emit_channel(module, code, &format, value, component);
        }
        if port.width == 1 {
            return (value, port.scalar);
        }
        let scalar_type = module.numeric_type(port.scalar, 1);
        (module.emit(code, Op::CompositeExtract, scalar_type, &[value, component - port.first_component]), port.scalar)
    }
}
