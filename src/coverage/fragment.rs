//! Patching the host's fragment shader: `mask.frag` runs first, and every read of an input is corrected in place.

use std::collections::HashMap;

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{BuiltIn, Capability, Decoration, GlslStd450Op as Glsl, Op, StorageClass};

use super::geometry::place_added_varyings;
use super::varyings::{Interface, Varying, obstacle};
use crate::error::Result;
use crate::spirv::link::Linker;
use crate::spirv::module::{EntryPoint, Id, Module, Operands, damaged, ids};

const TEMPLATE: &[u8] = include_bytes!("../../shaders/coverage/mask.frag.spv");
const Z: u32 = 2;
const W: u32 = 3;

/// What a pointer into the shader's inputs points to.
#[derive(Clone, Copy)]
enum Input<'a> {
    Varying(&'a Varying),
    Coverage,
    FragCoord { variable: Id, component: Option<Id> },
    HelperInvocation,
}

pub(super) fn patch(module: &mut Module, entry: &EntryPoint, interface: &Interface, samples: u8) -> Result<()> {
    let mut template = Module::template(TEMPLATE)?;
    template.set_constant("samples", samples.into())?;
    place_added_varyings(&mut template, interface)?;

    let host_code = std::mem::take(&mut module.code);
    let mut linker = Linker::new(&template, &[Decoration::Location, Decoration::Flat]);
    linker.import_code(module)?;
    let added_code = std::mem::take(&mut module.code);
    let mut import = |name| linker.import(module, template.named(name)?);
    let (main, window_position, coverage) = (import("main")?, import("window_position")?, import("coverage")?);
    let (centroid_offset, sample_offset) = (import("centroid_offset")?, import("sample_offset")?);
    let glsl = linker.import(module, template.imports.first().and_then(|set| set.result_id).unwrap_or_default())?;

    let is_ours =
        |instruction: &Instruction, at: usize| instruction.operands.get(at) == Some(&Operand::IdRef(entry.function));
    module.entry_points.retain(|other| is_ours(other, 1));
    module.modes.retain(|mode| is_ours(mode, 0));
    let mut listed = linker.variables;
    listed.retain(|&id| module.lists_all_globals() || matches!(module.variable(id), Ok((StorageClass::Input, _))));
    module.entry_points.iter_mut().for_each(|entry| entry.operands.extend(ids(&listed)));
    if !module.has_capability(Capability::InterpolationFunction) {
        module.capabilities.push(Instruction::new(
            Op::Capability,
            None,
            None,
            vec![Capability::InterpolationFunction.into()],
        ));
    }

    let mut inputs: HashMap<_, _> =
        interface.varyings.iter().map(|(id, varying)| (*id, Input::Varying(varying))).collect();
    inputs.extend(interface.built_ins.iter().filter_map(|&(id, built_in)| match built_in {
        BuiltIn::SampleMask => Some((id, Input::Coverage)),
        BuiltIn::FragCoord => Some((id, Input::FragCoord { variable: id, component: None })),
        BuiltIn::HelperInvocation => Some((id, Input::HelperInvocation)),
        _ => None,
    }));
    let code = Vec::new();
    let mut patcher = Patcher { module, code, inputs, glsl, window_position, coverage, centroid_offset, sample_offset };
    host_code.into_iter().try_for_each(|instruction| patcher.visit(instruction))?;
    let Patcher { module, code, .. } = patcher;
    module.code = code;
    module.code.extend(added_code);

    let (void, mut call) = (module.declare(Op::TypeVoid, None, Vec::new()), Vec::new());
    module.emit(&mut call, Op::FunctionCall, void, ids(&[main]));
    module.prepend_to_function(entry.function, call)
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
}

impl<'a> Patcher<'a> {
    fn emit(&mut self, op: Op, result_type: Id, operands: Vec<Operand>) -> Id {
        self.module.emit(&mut self.code, op, result_type, operands)
    }

    fn input(&self, instruction: &Instruction, operand: usize) -> Option<(Id, Input<'a>)> {
        let pointer = instruction.operands.get(operand)?.id_ref_any()?;
        Some((pointer, *self.inputs.get(&pointer)?))
    }

    fn visit(&mut self, mut instruction: Instruction) -> Result<()> {
        let result_type = instruction.result_type.unwrap_or_default();
        let mut replacement = None;
        match instruction.op() {
            Op::AccessChain | Op::InBoundsAccessChain | Op::CopyObject => {
                if let (Some((_, mut input)), Some(result)) = (self.input(&instruction, 0), instruction.result_id) {
                    for index in 1..instruction.operands.len() {
                        input = self.step(input, instruction.id(index)?)?;
                    }
                    self.inputs.insert(result, input);
                }
            }
            Op::Load => {
                if let Some((pointer, input)) = self.input(&instruction, 0) {
                    replacement = Some(self.read(pointer, input, result_type)?);
                }
            }
            Op::ExtInst if instruction.id(0)? == self.glsl => {
                if let Some((pointer, Input::Varying(varying))) = self.input(&instruction, 2) {
                    let offset = self.interpolation_offset(&instruction)?;
                    replacement = Some(self.read_varying(pointer, varying, result_type, Some(offset))?);
                }
            }
            Op::CopyMemory => {
                if let Some((pointer, input)) = self.input(&instruction, 1) {
                    let value_type = self.pointee(pointer)?;
                    let value = self.read(pointer, input, value_type)?;
                    instruction = Instruction::new(Op::Store, None, None, ids(&[instruction.id(0)?, value]));
                }
            }
            Op::FunctionCall
                if (1..instruction.operands.len()).any(|index| self.input(&instruction, index).is_some()) =>
            {
                return Err(obstacle("the pixel shader passes a pointer to an input to a function"));
            }
            _ => {}
        }
        self.code.push(match replacement {
            Some(value) => {
                Instruction::new(Op::CopyObject, instruction.result_type, instruction.result_id, ids(&[value]))
            }
            None => instruction,
        });
        Ok(())
    }

    /// The type that a variable or an earlier access chain points to.
    fn pointee(&self, pointer: Id) -> Result<Id> {
        match self.code.iter().rfind(|earlier| earlier.result_id == Some(pointer)) {
            Some(chain) => self.module.global(chain.result_type.unwrap_or_default())?.id(1),
            None => Ok(self.module.variable(pointer)?.1),
        }
    }

    /// Follows one index of an access chain.
    fn step(&self, input: Input<'a>, index: Id) -> Result<Input<'a>> {
        Ok(match input {
            Input::Varying(varying) if varying.is_struct => {
                let member = varying.parts.get(self.module.global(index)?.literal(0)? as usize);
                Input::Varying(member.ok_or_else(|| damaged("an access chain names a member that does not exist"))?)
            }
            // Elements are all alike, and a component is interpolated as its vector is.
            Input::Varying(varying) => Input::Varying(varying.parts.first().unwrap_or(varying)),
            Input::FragCoord { variable, .. } => Input::FragCoord { variable, component: Some(index) },
            other => other,
        })
    }

    fn read(&mut self, pointer: Id, input: Input<'a>, value_type: Id) -> Result<Id> {
        match input {
            Input::Varying(varying) => self.read_varying(pointer, varying, value_type, None),
            Input::HelperInvocation => Ok(self.emit(Op::IsHelperInvocationEXT, value_type, Vec::new())),
            Input::Coverage => {
                let definition = self.module.global(value_type)?;
                let element = if definition.op() == Op::TypeArray { definition.id(0)? } else { value_type };
                let mask = self.module.emit_load(&mut self.code, self.coverage)?;
                let mask = self.convert_int(mask, element);
                Ok(if element == value_type {
                    mask
                } else {
                    self.emit(Op::CompositeConstruct, value_type, ids(&[mask]))
                })
            }
            // The box has the right x and y, but not the triangle's depth or w.
            Input::FragCoord { variable, component } => {
                let (_, vector) = self.module.variable(variable)?;
                let rasterized = self.module.emit_load(&mut self.code, variable)?;
                let computed = self.module.emit_load(&mut self.code, self.window_position)?;
                let picks = [0, 1, 4 + Z, 4 + W].map(Operand::LiteralBit32);
                let whole = self.emit(Op::VectorShuffle, vector, [&ids(&[rasterized, computed]), &picks[..]].concat());
                Ok(component
                    .map_or(whole, |index| self.emit(Op::VectorExtractDynamic, value_type, ids(&[whole, index]))))
            }
        }
    }

    /// A signed integer as the host's kind of 32-bit integer.
    fn convert_int(&mut self, value: Id, to: Id) -> Id {
        if to == self.module.int_type() { value } else { self.emit(Op::Bitcast, to, ids(&[value])) }
    }

    /// Where an interpolation function evaluates, as an offset from the pixel's centre.
    fn interpolation_offset(&mut self, call: &Instruction) -> Result<Id> {
        let is = |function: Glsl| call.operands.get(1) == Some(&Operand::LiteralExtInstInteger(function as u32));
        if is(Glsl::InterpolateAtOffset) {
            call.id(3)
        } else if is(Glsl::InterpolateAtSample) {
            // Adding 0 turns an index of either signedness into a signed one.
            let (int, zero) = (self.module.int_type(), self.module.int(0));
            let index = self.emit(Op::IAdd, int, ids(&[call.id(3)?, zero]));
            let (_, vector) = self.module.variable(self.centroid_offset)?;
            Ok(self.emit(Op::FunctionCall, vector, ids(&[self.sample_offset, index])))
        } else {
            self.module.emit_load(&mut self.code, self.centroid_offset)
        }
    }

    fn read_varying(&mut self, pointer: Id, varying: &Varying, value_type: Id, mut offset: Option<Id>) -> Result<Id> {
        if !varying.parts.is_empty() {
            let mut values = Vec::new();
            for (index, part) in (0..).zip(&varying.parts) {
                let part_pointer =
                    self.module.emit_access(&mut self.code, StorageClass::Input, part.type_id, pointer, index);
                values.push(self.read_varying(part_pointer, part, part.type_id, offset)?);
            }
            return Ok(self.emit(Op::CompositeConstruct, value_type, ids(&values)));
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
        let (_, vector) = self.module.variable(self.window_position)?;
        let position = self.evaluate(self.window_position, vector, offset);
        let over_w = self.module.emit_component(&mut self.code, position, W);
        let float = self.module.float_type();
        let one = self.module.declare(Op::Constant, Some(float), vec![Operand::LiteralBit32(1.0_f32.to_bits())]);
        let w = self.emit(Op::FDiv, float, ids(&[one, over_w]));
        Ok(self.module.emit_scaled(&mut self.code, value_type, value, w))
    }

    fn evaluate(&mut self, pointer: Id, value_type: Id, offset: Option<Id>) -> Id {
        let Some(offset) = offset else { return self.emit(Op::Load, value_type, ids(&[pointer])) };
        let function = [Operand::IdRef(self.glsl), Operand::LiteralExtInstInteger(Glsl::InterpolateAtOffset as u32)];
        self.emit(Op::ExtInst, value_type, [&function[..], &ids(&[pointer, offset])].concat())
    }
}
