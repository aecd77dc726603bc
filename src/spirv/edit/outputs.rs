//! Rearranging a pixel shader's colour outputs.

use std::collections::BTreeMap;

use rspirv::spirv::{Decoration, Op, StorageClass};

use crate::error::Result;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::interface::ColorOutput;
use crate::spirv::shader::Shader;

const RED: usize = 0;
const ALPHA: usize = 3;

/// The value of one output: the type of its components, and those that the shader declares.
type Color = (Id, [Option<Id>; 4]);

impl Shader {
    pub(in crate::spirv) fn can_move(&self, output: &ColorOutput) -> bool {
        let scalar = self.scalar_type(output).and_then(|scalar| self.module.global(scalar));
        // Narrower numbers may be allowed in outputs and nowhere else.
        scalar.and_then(|scalar| scalar.operand(0)) == Ok(u32::BITS)
            && output.width > 0
            && output.first_component.saturating_add(output.width) <= 4
            && self.usage.is_followed(output.variable)
    }

    fn scalar_type(&self, output: &ColorOutput) -> Result<Id> {
        if output.width == 1 { Ok(output.value_type) } else { self.module.global(output.value_type)?.operand(0) }
    }

    /// With `dual_source`, output 1 or else zero becomes the second source of output 0, and later outputs go. Each output
    /// whose bit is set in `alpha_in_red` gets its alpha in red as well. The shader's traits allow `Editable::OUTPUTS`.
    pub(crate) fn move_outputs(&mut self, dual_source: bool, alpha_in_red: u8) -> Result<()> {
        let mut code = Vec::new();
        let mut colors = self.gather_outputs(&mut code)?;
        if dual_source {
            // Metal refuses a pipeline whose factors read a second source that the shader lacks.
            let second = colors.remove(&(1, 0)).unwrap_or((self.module.float_type(), [None; 4]));
            colors.entry((0, 1)).or_insert(second);
            colors.retain(|&(location, _), _| location == 0);
        }
        let module = &mut self.module;
        for ((location, index), (scalar, mut components)) in colors {
            if index == 0 && alpha_in_red.checked_shr(location).is_some_and(|bits| bits & 1 != 0) {
                components[RED] = components[ALPHA];
            }
            let vector = module.declare(Op::TypeVector, None, &[scalar, 4]);
            let zero = module.declare(Op::ConstantNull, Some(scalar), &[]);
            let value =
                module.emit(&mut code, Op::CompositeConstruct, vector, &components.map(|id| id.unwrap_or(zero)));
            let output = module.add_variable(StorageClass::Output, vector);
            module.decorate(output, Decoration::Location, location);
            if index != 0 {
                module.decorate(output, Decoration::Index, index);
            }
            code.push(Instruction::plain(Op::Store, &[output, value]));
        }
        self.wrap(Vec::new(), code);
        Ok(())
    }

    /// Makes the outputs private, and emits the values of those that are written, by location and index.
    fn gather_outputs(&mut self, code: &mut Vec<Instruction>) -> Result<BTreeMap<(u32, u32), Color>> {
        let mut colors = BTreeMap::new();
        for parts in self.color_outputs()?.chunk_by(|a, b| a.variable == b.variable) {
            let private = self.make_private(parts[0].variable)?;
            let whole = self.module.emit_load(code, private)?;
            for part in parts.iter().filter(|part| self.usage.touches(part.variable, &part.path)) {
                let scalar = self.scalar_type(part)?;
                let (_, components) = colors.entry((part.location, part.index)).or_insert((scalar, [None; 4]));
                for (index, slot) in (0..part.width).zip(components.iter_mut().skip(part.first_component as usize)) {
                    let mut operands = [&[whole], &part.path[..]].concat();
                    operands.extend((part.width > 1).then_some(index));
                    let op = if operands.len() > 1 { Op::CompositeExtract } else { Op::CopyObject };
                    *slot = Some(self.module.emit(code, op, scalar, &operands));
                }
            }
        }
        Ok(colors)
    }
}
