//! Having a pixel shader add an offset to its depth, and write the result.

use rspirv::spirv::{BuiltIn, Decoration, ExecutionMode, GlslStd450Op, Op, StorageClass};

use crate::error::Result;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::shader::Shader;
use crate::spirv::usage::Direction;

const Z: u32 = 2;

impl Shader {
    /// Adds `offset` to the depth that the shader reads. With a `range`, the shader also writes that depth, clamped.
    /// Its traits allow `Editable::READ_DEPTH`, and with a range `WRITE_DEPTH`.
    pub(crate) fn offset_depth(&mut self, offset: f32, range: Option<[f32; 2]>) -> Result<()> {
        let (float, vec4, mut code) = (self.module.float_type(), self.module.vec4_type(), Vec::new());
        let is_read = self.used_built_in(Direction::Input, BuiltIn::FragCoord).is_some();
        let frag_coord = self.built_in_pointer(Direction::Input, BuiltIn::FragCoord, vec4, &mut code);
        let position = self.module.emit(&mut code, Op::Load, vec4, &[frag_coord]);
        let mut depth = self.module.emit_component(&mut code, position, Z);
        if offset != 0.0 {
            let offset = self.module.float(offset);
            depth = self.module.emit(&mut code, Op::FAdd, float, &[depth, offset]);
            if is_read {
                let moved = self.module.emit(&mut code, Op::CompositeInsert, vec4, &[depth, position, Z]);
                code.push(Instruction::plain(Op::Store, &[self.shadow(frag_coord)?, moved]));
            }
        }
        if let Some(range) = range {
            let frag_depth = self.built_in_pointer(Direction::Output, BuiltIn::FragDepth, float, &mut code);
            let replaces = self.has_mode(ExecutionMode::DepthReplacing);
            let module = &mut self.module;
            let [low, high] = range.map(|end| module.float(end));
            let clamp = [module.glsl(), GlslStd450Op::FClamp as u32, depth, low, high];
            let clamped = module.emit(&mut code, Op::ExtInst, float, &clamp);
            code.push(Instruction::plain(Op::Store, &[frag_depth, clamped]));
            // A shader that never wrote its depth may still promise something about it.
            let promises = [ExecutionMode::DepthGreater, ExecutionMode::DepthLess, ExecutionMode::DepthUnchanged];
            module
                .modes
                .retain(|mode| !promises.iter().any(|&promise| mode.operands.get(1) == Some(&(promise as u32))));
            if !replaces {
                let mode = [self.function, ExecutionMode::DepthReplacing as u32];
                module.modes.push(Instruction::plain(Op::ExecutionMode, &mode));
            }
        }
        self.wrap(code, Vec::new());
        Ok(())
    }

    /// Emits a pointer to a built-in, which is declared first if need be.
    pub(super) fn built_in_pointer(
        &mut self,
        direction: Direction,
        kind: BuiltIn,
        value_type: Id,
        code: &mut Vec<Instruction>,
    ) -> Id {
        let class = if direction == Direction::Input { StorageClass::Input } else { StorageClass::Output };
        if let Some(found) = self.built_in(direction, kind) {
            return self.module.emit_access(code, class, value_type, found.variable, found.member.as_slice());
        }
        let variable = self.module.add_variable(class, value_type);
        self.module.decorate(variable, Decoration::BuiltIn, kind as u32);
        variable
    }
}
