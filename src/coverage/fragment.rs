//! Patching the host's fragment shader: `mask.frag` runs first, and every read of an input is corrected in place.

use ash::vk::ShaderStageFlags;
use foldhash::HashMap;
use rspirv::spirv::{BuiltIn, Capability, Decoration, GlslStd450Op as Glsl, Op, StorageClass};

use super::geometry::place_added_varyings;
use super::varyings::{Interface, MAX_DISTANCES};
use crate::error::Result;
use crate::spirv::{Id, Instruction, Linker, Module, Shader, Varying, damaged};

const TEMPLATE: &[u8] = include_bytes!("../../shaders/coverage/mask.frag.spv");
const Z: u32 = 2;
const W: u32 = 3;

/// What a pointer into the shader's inputs points to.
#[derive(Clone, Copy)]
enum Input<'a> {
    Varying(&'a Varying),
    Coverage,
    FragCoord {
        variable: Id,
        component: Option<Id>,
    },
    HelperInvocation,
    /// Clip or cull distances, which start at `first` among all.
    Distances {
        first: u32,
        index: Option<Id>,
    },
}

pub(super) fn patch(shader: &mut Shader, interface: &Interface, samples: u8) -> Result<()> {
    let mut template = Shader::template(ShaderStageFlags::FRAGMENT, TEMPLATE)?;
    template.module.set_constant("samples", samples.into())?;
    place_added_varyings(&mut template, interface)?;
    let (template, module) = (template.module, &mut shader.module);

    let host_code = std::mem::take(&mut module.code);
    let mut linker = Linker::new(&template, &[Decoration::Location, Decoration::Flat]);
    linker.import_code(module)?;
    let added_code = std::mem::take(&mut module.code);
    let mut import = |name| linker.import(module, template.named(name)?);
    let (main, window_position, coverage) = (import("main")?, import("window_position")?, import("coverage")?);
    let (centroid_offset, sample_offset) = (import("centroid_offset")?, import("sample_offset")?);
    let distance = import("distance_at_center")?;
    module.require(Capability::InterpolationFunction);
    interface.dropped.iter().for_each(|&variable| module.unlist(variable));

    let mut inputs: HashMap<_, _> =
        interface.varyings.iter().map(|(id, varying)| (*id, Input::Varying(varying))).collect();
    for built_in in &interface.built_ins {
        let variable = built_in.variable;
        let input = match built_in.kind {
            Some(BuiltIn::SampleMask) => Input::Coverage,
            Some(BuiltIn::FragCoord) => Input::FragCoord { variable, component: None },
            Some(BuiltIn::HelperInvocation) => Input::HelperInvocation,
            Some(BuiltIn::ClipDistance) => Input::Distances { first: 0, index: None },
            Some(BuiltIn::CullDistance) => Input::Distances { first: interface.distances[0], index: None },
            _ => continue,
        };
        inputs.insert(variable, input);
    }
    let (code, glsl) = (Vec::new(), module.glsl());
    let mut patcher =
        Patcher { module, code, inputs, glsl, window_position, coverage, centroid_offset, sample_offset, distance };
    host_code.into_iter().try_for_each(|instruction| patcher.visit(instruction))?;
    let Patcher { module, code, .. } = patcher;
    module.code = code;
    module.code.extend(added_code);

    let (void, mut call) = (module.void_type(), Vec::new());
    module.emit(&mut call, Op::FunctionCall, void, &[main]);
    module.prepend_to_function(shader.function, call)?;
    // The geometry shader does not write these, as the box would be clipped by them.
    for built_in in &interface.built_ins {
        if matches!(built_in.kind, Some(BuiltIn::ClipDistance | BuiltIn::CullDistance)) {
            shader.make_private(built_in.variable)?;
        }
    }
    Ok(())
}

struct Patcher<'a> {
    module: &'a mut Module,
    code: Vec<Instruction>,
    inputs: HashMap<Id, Input<'a>>,
    glsl: Id,
    window_position: Id,
    coverage: Id,
    centroid_offset: Id,
    sample_offset: Id,
    distance: Id,
}

impl<'a> Patcher<'a> {
    fn emit(&mut self, op: Op, result_type: Id, operands: &[u32]) -> Id {
        self.module.emit(&mut self.code, op, result_type, operands)
    }

    fn input(&self, instruction: &Instruction, operand: usize) -> Option<(Id, Input<'a>)> {
        let pointer = *instruction.operands.get(operand)?;
        Some((pointer, *self.inputs.get(&pointer)?))
    }

    fn visit(&mut self, mut instruction: Instruction) -> Result<()> {
        let result_type = instruction.result_type.unwrap_or_default();
        let mut replacement = None;
        match instruction.op {
            Op::AccessChain | Op::InBoundsAccessChain | Op::CopyObject => {
                if let (Some((_, mut input)), Some(result)) = (self.input(&instruction, 0), instruction.result_id) {
                    for index in 1..instruction.operands.len() {
                        input = self.step(input, instruction.operand(index)?)?;
                    }
                    self.inputs.insert(result, input);
                }
            }
            Op::Load => {
                if let Some((pointer, input)) = self.input(&instruction, 0) {
                    replacement = Some(self.read(pointer, input, result_type)?);
                }
            }
            Op::ExtInst if instruction.operand(0)? == self.glsl => {
                if let Some((pointer, Input::Varying(varying))) = self.input(&instruction, 2) {
                    let offset = self.interpolation_offset(&instruction)?;
                    replacement = Some(self.read_varying(pointer, varying, result_type, Some(offset))?);
                }
            }
            Op::CopyMemory => {
                if let Some((pointer, input)) = self.input(&instruction, 1) {
                    let value_type = self.pointee(pointer)?;
                    let value = self.read(pointer, input, value_type)?;
                    instruction = Instruction::plain(Op::Store, &[instruction.operand(0)?, value]);
                }
            }
            _ => {}
        }
        self.code.push(match replacement {
            Some(value) => Instruction::new(Op::CopyObject, instruction.result_type, instruction.result_id, &[value]),
            None => instruction,
        });
        Ok(())
    }

    /// The type that a variable or an earlier access chain points to.
    fn pointee(&self, pointer: Id) -> Result<Id> {
        match self.code.iter().rfind(|earlier| earlier.result_id == Some(pointer)) {
            Some(chain) => self.module.pointee(chain.result_type),
            None => self.module.type_of_variable(pointer),
        }
    }

    /// Follows one index of an access chain.
    fn step(&self, input: Input<'a>, index: Id) -> Result<Input<'a>> {
        Ok(match input {
            Input::Varying(varying) if varying.is_struct => {
                let member = self.module.constant(index).and_then(|index| varying.parts.get(index as usize));
                Input::Varying(member.ok_or_else(|| damaged("an access chain names a member that does not exist"))?)
            }
            // Elements are all alike, and a component is interpolated as its vector is.
            Input::Varying(varying) => Input::Varying(varying.parts.first().unwrap_or(varying)),
            Input::FragCoord { variable, .. } => Input::FragCoord { variable, component: Some(index) },
            Input::Distances { first, .. } => Input::Distances { first, index: Some(index) },
            other => other,
        })
    }

    fn read(&mut self, pointer: Id, input: Input<'a>, value_type: Id) -> Result<Id> {
        match input {
            Input::Varying(varying) => self.read_varying(pointer, varying, value_type, None),
            Input::HelperInvocation => Ok(self.emit(Op::IsHelperInvocationEXT, value_type, &[])),
            Input::Coverage => {
                let definition = self.module.global(value_type)?;
                let element = if definition.op == Op::TypeArray { definition.operand(0)? } else { value_type };
                let mask = self.module.emit_load(&mut self.code, self.coverage)?;
                let mask = self.convert_int(mask, element);
                Ok(if element == value_type { mask } else { self.emit(Op::CompositeConstruct, value_type, &[mask]) })
            }
            Input::Distances { first, index: Some(index) } => Ok(self.read_distance(first, index)),
            Input::Distances { first, index: None } => {
                let length = self.module.constant(self.module.global(value_type)?.operand(1)?).unwrap_or(0);
                let mut values = Vec::new();
                for index in 0..length.min(MAX_DISTANCES) {
                    let index = self.module.int(index);
                    values.push(self.read_distance(first, index));
                }
                Ok(self.emit(Op::CompositeConstruct, value_type, &values))
            }
            // The box has the right x and y, but not the triangle's depth or w.
            Input::FragCoord { variable, component } => {
                let vector = self.module.type_of_variable(variable)?;
                let rasterized = self.module.emit_load(&mut self.code, variable)?;
                let computed = self.module.emit_load(&mut self.code, self.window_position)?;
                let whole = self.emit(Op::VectorShuffle, vector, &[rasterized, computed, 0, 1, 4 + Z, 4 + W]);
                Ok(component.map_or(whole, |index| self.emit(Op::VectorExtractDynamic, value_type, &[whole, index])))
            }
        }
    }

    fn read_distance(&mut self, first: u32, index: Id) -> Id {
        let (float, int, first) = (self.module.float_type(), self.module.int_type(), self.module.int(first));
        let index = self.emit(Op::IAdd, int, &[index, first]);
        self.emit(Op::FunctionCall, float, &[self.distance, index])
    }

    /// A signed integer as the host's kind of 32-bit integer.
    fn convert_int(&mut self, value: Id, to: Id) -> Id {
        if to == self.module.int_type() { value } else { self.emit(Op::Bitcast, to, &[value]) }
    }

    /// Where an interpolation function evaluates, as an offset from the pixel's centre.
    fn interpolation_offset(&mut self, call: &Instruction) -> Result<Id> {
        let is = |function: Glsl| call.operands.get(1) == Some(&(function as u32));
        if is(Glsl::InterpolateAtOffset) {
            call.operand(3)
        } else if is(Glsl::InterpolateAtSample) {
            // Adding 0 turns an index of either signedness into a signed one.
            let (int, zero) = (self.module.int_type(), self.module.int(0));
            let index = self.emit(Op::IAdd, int, &[call.operand(3)?, zero]);
            let vector = self.module.type_of_variable(self.centroid_offset)?;
            Ok(self.emit(Op::FunctionCall, vector, &[self.sample_offset, index]))
        } else {
            self.module.emit_load(&mut self.code, self.centroid_offset)
        }
    }

    fn read_varying(&mut self, pointer: Id, varying: &Varying, value_type: Id, mut offset: Option<Id>) -> Result<Id> {
        if !varying.parts.is_empty() {
            let mut values = Vec::new();
            for (index, part) in (0..).zip(&varying.parts) {
                let part_pointer =
                    self.module.emit_access(&mut self.code, StorageClass::Input, part.type_id, pointer, &[index]);
                values.push(self.read_varying(part_pointer, part, part.type_id, offset)?);
            }
            return Ok(self.emit(Op::CompositeConstruct, value_type, &values));
        }
        if varying.flat {
            return Ok(self.evaluate(pointer, value_type, None));
        }
        if varying.centroid && offset.is_none() {
            offset = Some(self.module.emit_load(&mut self.code, self.centroid_offset)?);
        }
        let value = self.evaluate(pointer, value_type, offset);
        if !varying.perspective {
            return Ok(value);
        }
        // The box carries value / w and 1 / w.
        let vector = self.module.type_of_variable(self.window_position)?;
        let position = self.evaluate(self.window_position, vector, offset);
        let over_w = self.module.emit_component(&mut self.code, position, W);
        let float = self.module.float_type();
        let one = self.module.float(1.0);
        let w = self.emit(Op::FDiv, float, &[one, over_w]);
        Ok(self.module.emit_scaled(&mut self.code, value_type, value, w))
    }

    fn evaluate(&mut self, pointer: Id, value_type: Id, offset: Option<Id>) -> Id {
        let Some(offset) = offset else { return self.emit(Op::Load, value_type, &[pointer]) };
        self.emit(Op::ExtInst, value_type, &[self.glsl, Glsl::InterpolateAtOffset as u32, pointer, offset])
    }
}
