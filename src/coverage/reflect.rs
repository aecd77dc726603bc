//! Reading a program's [`ShaderTraits`] from its SPIR-V.

use ash::vk;
use rspirv::dr::Operand;
use rspirv::spirv::{
    BuiltIn, Capability, Decoration, ExecutionMode as Mode, ExecutionModel, GlslStd450Op, Op, StorageClass,
};

use super::varyings::{ADDED_LOCATIONS, Interface};
use crate::caps::Limits;
use crate::d3d::MAX_RENDER_TARGETS;
use crate::error::{Error, Result};
use crate::spirv::Stage;
use crate::spirv::module::{EntryPoint, Module, Operands};
use crate::translate::{Primitive, ShaderTraits};

const GEOMETRY_INPUTS: [(Mode, vk::PrimitiveTopology); 5] = [
    (Mode::InputPoints, vk::PrimitiveTopology::POINT_LIST),
    (Mode::InputLines, vk::PrimitiveTopology::LINE_LIST),
    (Mode::InputLinesAdjacency, vk::PrimitiveTopology::LINE_LIST_WITH_ADJACENCY),
    (Mode::Triangles, vk::PrimitiveTopology::TRIANGLE_LIST),
    (Mode::InputTrianglesAdjacency, vk::PrimitiveTopology::TRIANGLE_LIST_WITH_ADJACENCY),
];

/// The stages come in the order of the pipeline.
pub(crate) fn reflect(stages: &[Stage<'_>], limits: &Limits) -> Result<ShaderTraits> {
    let mut traits =
        ShaderTraits { has_pixel_shader: false, color_outputs: 0, emulation_obstacle: None, ..Default::default() };
    for stage in stages {
        let module = Module::parse(stage.code)?;
        let entry = module.entry_point(stage)?;
        let has = |mode| module.has_mode(&entry, mode);
        let obstacle = match stage.model() {
            ExecutionModel::Vertex => vertex_obstacle(&module, &entry),
            ExecutionModel::Fragment => {
                reflect_fragment(&module, &entry, &mut traits)?;
                fragment_obstacle(&module, &entry, limits)?
            }
            model => {
                // Either tessellation stage may carry the modes.
                let earlier = traits.output_primitive.filter(|_| model == ExecutionModel::TessellationEvaluation);
                if model == ExecutionModel::Geometry && !traits.tessellates {
                    traits.geometry_input =
                        GEOMETRY_INPUTS.into_iter().find_map(|(mode, class)| has(mode).then_some(class));
                }
                traits.tessellates |= model != ExecutionModel::Geometry;
                traits.output_primitive = Some(match earlier {
                    _ if has(Mode::PointMode) || has(Mode::OutputPoints) => Primitive::Point,
                    None | Some(Primitive::Triangle) if has(Mode::Isolines) || has(Mode::OutputLineStrip) => {
                        Primitive::Line
                    }
                    other => other.unwrap_or(Primitive::Triangle),
                });
                Some("the program has a geometry or tessellation stage of its own")
            }
        };
        traits.emulation_obstacle = traits.emulation_obstacle.or(obstacle);
    }
    if !traits.has_pixel_shader {
        traits.emulation_obstacle = Some("the program has no pixel shader");
    }
    Ok(traits)
}

fn vertex_obstacle(module: &Module, entry: &EntryPoint) -> Option<&'static str> {
    // Compilers declare clip distances in every shader, but the capability only in those that write them.
    let clips =
        [Capability::ClipDistance, Capability::CullDistance].into_iter().any(|needed| module.has_capability(needed));
    let routes = entry
        .interface
        .iter()
        .any(|&id| matches!(module.built_in(id, None), Some(BuiltIn::Layer | BuiltIn::ViewportIndex)));
    (clips || routes || module.has_mode(entry, Mode::Xfb))
        .then_some("the vertex shader writes clip distances, a layer, a viewport index or stream output")
}

fn fragment_obstacle(module: &Module, entry: &EntryPoint, limits: &Limits) -> Result<Option<&'static str>> {
    let [readable, handed_on] = limits.geometry_locations;
    match Interface::read(module, entry) {
        Ok(Interface { free_location: used, .. }) => Ok((used > readable || used + ADDED_LOCATIONS > handed_on)
            .then_some("the pixel shader has too many inputs to pass through a geometry shader")),
        Err(Error::Unavailable { reason, .. }) => Ok(Some(reason)),
        Err(error) => Err(error),
    }
}

fn reflect_fragment(module: &Module, entry: &EntryPoint, traits: &mut ShaderTraits) -> Result<()> {
    traits.has_pixel_shader = true;
    traits.writes_depth = module.has_mode(entry, Mode::DepthReplacing);
    let at_sample = Operand::LiteralExtInstInteger(GlslStd450Op::InterpolateAtSample as u32);
    traits.interpolates_at_sample = module.has_capability(Capability::InterpolationFunction)
        && module.code.iter().any(|call| call.op() == Op::ExtInst && call.operands.get(1) == Some(&at_sample));
    traits.lacks_alpha = true;
    for &id in &entry.interface {
        let (class, type_id) = module.variable(id)?;
        let definition = module.global(type_id)?;
        let members = if definition.op() == Op::TypeStruct { definition.operands.len() as u32 } else { 0 };
        let places = std::iter::once((id, None)).chain((0..members).map(|member| (type_id, Some(member))));
        for (id, member) in places.filter(|_| matches!(class, StorageClass::Input | StorageClass::Output)) {
            traits.per_sample |= module.decoration(id, member, Decoration::Sample).is_some();
            match module.built_in(id, member) {
                Some(BuiltIn::SampleId | BuiltIn::SamplePosition) => traits.per_sample = true,
                Some(BuiltIn::SampleMask) if class == StorageClass::Input => traits.reads_coverage = true,
                Some(BuiltIn::SampleMask) => traits.writes_coverage = true,
                _ => {}
            }
        }
        if let (StorageClass::Output, Some(location)) = (class, module.number(id, None, Decoration::Location)) {
            let count = match definition.op() {
                Op::TypeArray => module.global(definition.id(1)?)?.literal(0).unwrap_or(u32::MAX),
                _ => members.max(1),
            };
            let number = |decoration| module.number(id, None, decoration).unwrap_or(0);
            if location == 0 && number(Decoration::Index) == 0 {
                let first = if matches!(definition.op(), Op::TypeArray | Op::TypeStruct) {
                    module.global(definition.id(0)?)?
                } else {
                    definition
                };
                let width = if first.op() == Op::TypeVector { first.literal(1)? } else { 1 };
                traits.lacks_alpha &= number(Decoration::Component).saturating_add(width) < 4;
            }
            let end = location.saturating_add(count).min(MAX_RENDER_TARGETS as u32);
            traits.color_outputs |= (location..end).fold(0, |mask, slot| mask | 1 << slot);
        }
    }
    Ok(())
}
