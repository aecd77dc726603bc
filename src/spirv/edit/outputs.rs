//! Rearranging a pixel shader's colour outputs.

use std::collections::BTreeMap;

use rspirv::spirv::{Decoration, Op, StorageClass};

use crate::d3d::MAX_RENDER_TARGETS;
use crate::error::Result;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::shader::Shader;
use crate::spirv::usage::Direction;
use crate::translate::Scalar;

const RED: usize = 0;
const ALPHA: usize = 3;

/// The value of one output: the type of its components, and those that the shader declares.
type Color = (Scalar, [Option<Id>; 4]);

/// How a pixel shader's outputs have to change. The default changes nothing.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct OutputMoves {
    /// Whether output 1, or else zero, becomes the second source of output 0. Later outputs then go.
    pub dual_source: bool,
    /// Bit `n` is set if the alpha of output `n` is copied to red.
    pub alpha_in_red: u8,
    /// The type that each output's bits are written as, where that is not the output's own.
    pub types: [Option<Scalar>; MAX_RENDER_TARGETS],
}

impl Shader {
    /// The shader's traits allow `Editable::OUTPUTS`.
    pub(crate) fn move_outputs(&mut self, moves: OutputMoves) -> Result<()> {
        let OutputMoves { dual_source, alpha_in_red, types } = moves;
        let mut code = Vec::new();
        let mut colors = self.gather_outputs(&mut code)?;
        if dual_source {
            // Metal refuses a pipeline whose factors read a second source that the shader lacks.
            let second = colors.remove(&(1, 0)).unwrap_or((Scalar::Float, [None; 4]));
            colors.entry((0, 1)).or_insert(second);
            colors.retain(|&(location, _), _| location == 0);
        }
        let module = &mut self.module;
        for ((location, index), (scalar, mut components)) in colors {
            if index == 0 && alpha_in_red.checked_shr(location).is_some_and(|bits| bits & 1 != 0) {
                components[RED] = components[ALPHA];
            }
            let written = types.get(location as usize).copied().flatten().unwrap_or(scalar);
            let components = components.map(|component| match component {
                Some(value) => module.emit_bits_as(&mut code, value, scalar, written),
                None => module.zero(written),
            });
            let vector = module.numeric_type(written, 4);
            let value = module.emit(&mut code, Op::CompositeConstruct, vector, &components);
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
        for parts in self.leaves(Direction::Output)?.chunk_by(|a, b| a.variable == b.variable) {
            let private = self.make_private(parts[0].variable)?;
            let whole = self.module.emit_load(code, private)?;
            for part in parts.iter().filter(|part| self.usage.touches(part.variable, &part.path)) {
                let (port, scalar) = (part.port, self.module.numeric_type(part.port.scalar, 1));
                let (_, components) = colors.entry((port.location, part.index)).or_insert((port.scalar, [None; 4]));
                for (index, slot) in (0..port.width).zip(components.iter_mut().skip(port.first_component as usize)) {
                    let mut operands = [&[whole], &part.path[..]].concat();
                    operands.extend((port.width > 1).then_some(index));
                    let op = if operands.len() > 1 { Op::CompositeExtract } else { Op::CopyObject };
                    *slot = Some(self.module.emit(code, op, scalar, &operands));
                }
            }
        }
        Ok(colors)
    }
}
