//! What a shader does, as far as Direct3D's state rules depend on it. What it only declares does not count.

use ash::vk::{self, ShaderStageFlags};
use foldhash::HashSet;
use rspirv::spirv::{BuiltIn, Decoration, ExecutionMode as Mode, Op};

use super::instruction::{Id, Instruction};
use super::interface::Leaf;
use super::output_size::{ADDED_CLIP_DISTANCES, OutputSize};
use super::shader::Shader;
use super::usage::Direction::{Input, Output};
use crate::caps::Limits;
use crate::error::Result;
use crate::translate::{Editable, Primitive, ShaderTraits};

const Z: u32 = 2;
const ALPHA: u32 = 3;

const GEOMETRY_INPUTS: [(Mode, vk::PrimitiveTopology); 5] = [
    (Mode::InputPoints, vk::PrimitiveTopology::POINT_LIST),
    (Mode::InputLines, vk::PrimitiveTopology::LINE_LIST),
    (Mode::InputLinesAdjacency, vk::PrimitiveTopology::LINE_LIST_WITH_ADJACENCY),
    (Mode::Triangles, vk::PrimitiveTopology::TRIANGLE_LIST),
    (Mode::InputTrianglesAdjacency, vk::PrimitiveTopology::TRIANGLE_LIST_WITH_ADJACENCY),
];

/// Where several are declared, the first counts.
const OUTPUT_PRIMITIVES: [(Mode, Primitive); 4] = [
    (Mode::PointMode, Primitive::Point),
    (Mode::OutputPoints, Primitive::Point),
    (Mode::Isolines, Primitive::Line),
    (Mode::OutputLineStrip, Primitive::Line),
];

/// What has been read from one stage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reflection {
    pub stage: ShaderStageFlags,
    /// Those of a program whose only stage this is.
    pub traits: ShaderTraits,
    /// How many clip and cull distances it writes; `u32::MAX` if that can be specialized.
    pub distances: [u32; 2],
    /// Whether it writes a layer, a viewport index or stream output.
    pub routes_primitives: bool,
    outputs: OutputSize,
}

impl Reflection {
    pub(crate) fn has_room_for_clip_distances(&self, limits: &Limits) -> bool {
        self.outputs.has_room_for(ADDED_CLIP_DISTANCES, self.stage, limits)
    }

    pub(crate) fn has_room_for_point_size(&self, limits: &Limits) -> bool {
        self.outputs.declares_point_size || self.outputs.has_room_for(1, self.stage, limits)
    }
}

impl Shader {
    pub(crate) fn reflect(&self) -> Result<Reflection> {
        let mut reflection = Reflection {
            stage: self.stage,
            traits: ShaderTraits::NO_PIXEL_SHADER,
            distances: [0; 2],
            routes_primitives: false,
            outputs: OutputSize::default(),
        };
        if self.stage == ShaderStageFlags::FRAGMENT {
            reflection.traits = self.pixel_traits()?;
            return Ok(reflection);
        }
        reflection.outputs = self.output_size();
        let writes = |kind| self.used_built_in(Output, kind);
        let traits = &mut reflection.traits;
        traits.output_primitive =
            OUTPUT_PRIMITIVES.into_iter().find_map(|(mode, kind)| self.has_mode(mode).then_some(kind));
        traits.geometry_input =
            GEOMETRY_INPUTS.into_iter().find_map(|(mode, class)| self.has_mode(mode).then_some(class));
        traits.selects_viewport = writes(BuiltIn::ViewportIndex).is_some();
        traits.lacks_point_size = writes(BuiltIn::PointSize).is_none();
        // Stream output would capture the edited position.
        let streams = self.has_mode(Mode::Xfb);
        traits.editable.set(Editable::POSITION, !streams);
        traits.editable.set(Editable::CLIP_DISTANCES, self.can_add_clip_distances());
        reflection.routes_primitives = traits.selects_viewport || streams || writes(BuiltIn::Layer).is_some();
        reflection.distances = [BuiltIn::ClipDistance, BuiltIn::CullDistance].map(|kind| self.written_distances(kind));
        Ok(reflection)
    }

    /// The ID and the default of each specialization constant that is Boolean or has 32 bits.
    pub(crate) fn specialization_constants(&self) -> Vec<(u32, u32)> {
        let module = &self.module;
        let read = |constant: &Instruction| {
            let default = match constant.op {
                Op::SpecConstantFalse => vk::FALSE,
                Op::SpecConstantTrue => vk::TRUE,
                Op::SpecConstant if module.global(constant.result_type?).ok()?.operand(0) == Ok(u32::BITS) => {
                    constant.operand(0).ok()?
                }
                _ => return None,
            };
            Some((module.number(constant.result_id?, None, Decoration::SpecId)?, default))
        };
        let mut constants: Vec<_> = module.globals.iter().filter_map(read).collect();
        constants.sort_unstable();
        constants.dedup_by_key(|constant| constant.0);
        constants
    }

    /// Whether a varying of the host's own is flat or without perspective, used or not.
    pub(crate) fn decorates_interpolation(&self) -> bool {
        let decorated_with = |kinds: &[Decoration]| -> HashSet<(Id, Option<u32>)> {
            let target = |annotation: &Instruction| {
                let (id, member, kind) = match (annotation.op, &annotation.operands[..]) {
                    (Op::Decorate, &[id, kind, ..]) => (id, None, kind),
                    (Op::MemberDecorate, &[id, member, kind, ..]) => (id, Some(member), kind),
                    _ => return None,
                };
                kinds.iter().any(|&wanted| wanted as u32 == kind).then_some((id, member))
            };
            self.module.annotations.iter().filter_map(target).collect()
        };
        let interpolated = decorated_with(&[Decoration::Flat, Decoration::NoPerspective]);
        !interpolated.is_subset(&decorated_with(&[Decoration::BuiltIn]))
    }

    fn pixel_traits(&self) -> Result<ShaderTraits> {
        let uses = |direction, kind| self.used_built_in(direction, kind).is_some();
        let (outputs, position) = (self.leaves(Output)?, self.used_built_in(Input, BuiltIn::FragCoord));
        let is_touched = |output: &Leaf| self.usage.touches(output.variable, &output.path);
        let is_written = |output: &&Leaf| output.index == 0 && is_touched(output);
        let has_second_source = outputs.iter().any(|output| output.index == 1 && is_touched(output));
        let has_alpha = |output: &Leaf| {
            let component =
                ALPHA.checked_sub(output.port.first_component).filter(|&component| component < output.port.width);
            let written = |component| self.usage.touches(output.variable, &[&output.path[..], &[component]].concat());
            output.port.location == 0 && (output.port.width == 0 || component.is_some_and(written))
        };
        let slot = |output: &Leaf| 1_u8.checked_shl(output.port.location).unwrap_or(0);

        let reads_depth =
            position.is_some_and(|found| self.usage.touches(found.variable, &[found.member.as_slice(), &[Z]].concat()));
        let can_offset = position.is_none_or(|found| found.member.is_none() && self.usage.is_followed(found.variable));
        let mut editable = Editable::empty();
        editable.set(Editable::OUTPUTS, outputs.iter().all(|output| self.can_replace(output)));
        editable.set(Editable::READ_DEPTH, can_offset);
        // Early tests ignore the depth that a shader writes.
        editable.set(Editable::WRITE_DEPTH, can_offset && !self.has_mode(Mode::EarlyFragmentTests));
        Ok(ShaderTraits {
            has_pixel_shader: true,
            color_outputs: outputs.iter().filter(is_written).fold(0, |mask, output| mask | slot(output)),
            lacks_alpha: !outputs.iter().filter(is_written).any(has_alpha),
            // Vulkan forbids a later output even if that goes nowhere, but allows the lack of a second source.
            edited_for_dual_source: outputs.iter().any(|output| output.port.location > 0)
                || !has_second_source && editable.contains(Editable::OUTPUTS),
            writes_depth: uses(Output, BuiltIn::FragDepth),
            reads_depth,
            reads_coverage: uses(Input, BuiltIn::SampleMask),
            writes_coverage: uses(Output, BuiltIn::SampleMask),
            per_sample: uses(Input, BuiltIn::SampleId)
                || uses(Input, BuiltIn::SamplePosition)
                || self.reads_input_with(Decoration::Sample),
            reads_flat_inputs: self.reads_input_with(Decoration::Flat),
            interpolates_at_sample: self.usage.interpolates_at_sample,
            editable,
            ..ShaderTraits::NO_PIXEL_SHADER
        })
    }

    /// Whether an input of the host's own, or a member of one, has this decoration and is read.
    fn reads_input_with(&self, decoration: Decoration) -> bool {
        let module = &self.module;
        self.variables(Input).into_iter().any(|variable| {
            let block = module.type_of_variable(variable).unwrap_or_default();
            let mut members = 0..self.members(block).len() as u32;
            (decoration == Decoration::Sample || !module.is_decorated(variable, None, Decoration::BuiltIn))
                && self.usage.touches(variable, &[])
                && (module.is_decorated(variable, None, decoration)
                    || members.any(|member| module.is_decorated(block, Some(member), decoration)))
        })
    }
}

/// The traits of stages that are given in the order of the pipeline. They know no obstacle to emulated coverage.
pub(crate) fn combine<'a>(stages: impl Iterator<Item = &'a Reflection> + Clone) -> ShaderTraits {
    let pixel = stages.clone().find(|stage| stage.stage == ShaderStageFlags::FRAGMENT);
    let mut traits = pixel.map_or(ShaderTraits::NO_PIXEL_SHADER, |pixel| pixel.traits);
    for Reflection { stage, traits: own, .. } in stages.filter(|stage| stage.stage != ShaderStageFlags::FRAGMENT) {
        (traits.selects_viewport, traits.lacks_point_size) = (own.selects_viewport, own.lacks_point_size);
        for edit in [Editable::POSITION, Editable::CLIP_DISTANCES] {
            traits.editable.set(edit, own.editable.contains(edit));
        }
        if *stage == ShaderStageFlags::GEOMETRY {
            traits.geometry_input = own.geometry_input.filter(|_| !traits.tessellates);
            traits.output_primitive = own.output_primitive.or(Some(Primitive::Triangle));
        } else if *stage != ShaderStageFlags::VERTEX {
            // Either tessellation stage may carry the modes.
            let declared = [traits.output_primitive, own.output_primitive];
            let stated = [Primitive::Point, Primitive::Line].into_iter().find(|kind| declared.contains(&Some(*kind)));
            (traits.tessellates, traits.output_primitive) = (true, stated.or(Some(Primitive::Triangle)));
        }
    }
    traits
}
