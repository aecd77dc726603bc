//! The position and the point size that the last stage before rasterization writes.

use ash::vk::ShaderStageFlags;
use rspirv::spirv::{BuiltIn, Op};

use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::shader::Shader;
use crate::spirv::usage::Direction;

const W: u32 = 3;

impl Shader {
    /// Turns x and y into `xy * scale + offset * w`.
    pub(crate) fn transform_position(&mut self, scale: [f32; 2], offset: [f32; 2]) {
        if self.stage != ShaderStageFlags::GEOMETRY {
            let mut code = Vec::new();
            self.emit_transform(&mut code, scale, offset);
            return self.wrap(Vec::new(), code);
        }
        let mut code = Vec::new();
        for instruction in std::mem::take(&mut self.module.code) {
            if matches!(instruction.op, Op::EmitVertex | Op::EmitStreamVertex) {
                // The position is put back, for a shader that emits it twice.
                let original = self.emit_transform(&mut code, scale, offset);
                code.extend([instruction, Instruction::plain(Op::Store, &original)]);
            } else {
                code.push(instruction);
            }
        }
        self.module.code = code;
    }

    /// Has a vertex shader write Direct3D's one size of point.
    pub(crate) fn write_point_size(&mut self) {
        let (float, one, mut code) = (self.module.float_type(), self.module.float(1.0), Vec::new());
        let pointer = self.built_in_pointer(Direction::Output, BuiltIn::PointSize, float, &mut code);
        code.push(Instruction::plain(Op::Store, &[pointer, one]));
        self.wrap(Vec::new(), code);
    }

    /// Returns the position's pointer and its value before.
    fn emit_transform(&mut self, code: &mut Vec<Instruction>, scale: [f32; 2], offset: [f32; 2]) -> [Id; 2] {
        let vec4 = self.module.vec4_type();
        let pointer = self.built_in_pointer(Direction::Output, BuiltIn::Position, vec4, code);
        let module = &mut self.module;
        let [scale, offset] = [[scale[0], scale[1], 1.0, 1.0], [offset[0], offset[1], 0.0, 0.0]].map(|values| {
            let components = values.map(|value| module.float(value));
            module.declare(Op::ConstantComposite, Some(vec4), &components)
        });
        let position = module.emit(code, Op::Load, vec4, &[pointer]);
        let w = module.emit_component(code, position, W);
        let terms = [module.emit(code, Op::FMul, vec4, &[position, scale]), module.emit_scaled(code, vec4, offset, w)];
        let moved = module.emit(code, Op::FAdd, vec4, &terms);
        code.push(Instruction::plain(Op::Store, &[pointer, moved]));
        [pointer, position]
    }
}
