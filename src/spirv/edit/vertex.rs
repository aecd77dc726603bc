//! Edits to the built-in outputs of the last stage before rasterization: position, point size and viewport index.

use ash::vk::ShaderStageFlags;
use foldhash::HashMap;
use rspirv::spirv::{BuiltIn, Capability, GlslStd450Op, Op, StorageClass};

use crate::d3d::MAX_VIEWPORTS;
use crate::error::Result;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::Module;
use crate::spirv::shader::Shader;
use crate::spirv::usage::Direction;
use crate::state::DepthPlanes;

const Z: u32 = 2;
const W: u32 = 3;

impl Shader {
    /// Turns x and y into `xy * scale + offset * w`.
    pub(crate) fn transform_position(&mut self, scale: [f32; 2], offset: [f32; 2]) {
        let mut code = Vec::new();
        let (pointer, position) = self.load_position(&mut code);
        let module = &mut self.module;
        let vec4 = module.vec4_type();
        let [scale, offset] = [[scale[0], scale[1], 1.0, 1.0], [offset[0], offset[1], 0.0, 0.0]].map(|values| {
            let components = values.map(|value| module.float(value));
            module.declare(Op::ConstantComposite, Some(vec4), &components)
        });
        let w = module.emit_component(&mut code, position, W);
        let scaled = module.emit(&mut code, Op::FMul, vec4, &[position, scale]);
        let shift = module.emit_scaled(&mut code, vec4, offset, w);
        let moved = module.emit(&mut code, Op::FAdd, vec4, &[scaled, shift]);
        self.replace_in_each_vertex(code, pointer, position, moved);
    }

    /// Turns z into `z + offset * w`, which adds `offset` to the normalised depth of every sample.
    ///
    /// Direct3D clips before it adds the bias, so `planes` says how the original z still decides the clipping.
    pub(crate) fn offset_position_z(&mut self, offset: f32, planes: DepthPlanes) -> Result<()> {
        let mut code = Vec::new();
        let distances =
            if planes == DepthPlanes::ClipDistances { Some(self.add_clip_distances(&mut code)?) } else { None };
        let (pointer, position) = self.load_position(&mut code);
        let module = &mut self.module;
        let (float, vec4, offset) = (module.float_type(), module.vec4_type(), module.float(offset));
        let z = module.emit_component(&mut code, position, Z);
        let w = module.emit_component(&mut code, position, W);
        let shift = module.emit(&mut code, Op::FMul, float, &[offset, w]);
        let mut moved_z = module.emit(&mut code, Op::FAdd, float, &[z, shift]);
        if let Some([near, far]) = distances {
            let before_far_plane = module.emit(&mut code, Op::FSub, float, &[w, z]);
            code.push(Instruction::plain(Op::Store, &[near, z]));
            code.push(Instruction::plain(Op::Store, &[far, before_far_plane]));
        } else if planes == DepthPlanes::KeepInside {
            moved_z = emit_kept_inside(module, &mut code, [z, w], moved_z);
        }
        let moved = module.emit(&mut code, Op::CompositeInsert, vec4, &[moved_z, position, Z]);
        self.replace_in_each_vertex(code, pointer, position, moved);
        Ok(())
    }

    /// Has the shader write Direct3D's one size of point.
    pub(crate) fn write_point_size(&mut self) {
        match self.stage {
            ShaderStageFlags::GEOMETRY => self.module.require(Capability::GeometryPointSize),
            ShaderStageFlags::TESSELLATION_EVALUATION => self.module.require(Capability::TessellationPointSize),
            _ => {}
        }
        let (float, one, mut code) = (self.module.float_type(), self.module.float(1.0), Vec::new());
        let pointer = self.built_in_pointer(Direction::Output, BuiltIn::PointSize, float, &mut code);
        code.push(Instruction::plain(Op::Store, &[pointer, one]));
        self.finish_each_vertex(code, None);
    }

    /// Replaces a viewport index above 15 with 0, as Direct3D does. Vulkan leaves such an index undefined.
    pub(crate) fn bound_viewport_index(&mut self) {
        let Some(found) = self.used_built_in(Direction::Output, BuiltIn::ViewportIndex) else { return };
        let (module, int, mut code) = (&mut self.module, found.value_type, Vec::new());
        let boolean = module.declare(Op::TypeBool, None, &[]);
        let zero = module.declare(Op::Constant, Some(int), &[0]);
        let count = module.declare(Op::Constant, Some(int), &[MAX_VIEWPORTS as u32]);
        let pointer = module.emit_access(&mut code, StorageClass::Output, int, found.variable, found.member.as_slice());
        let index = module.emit(&mut code, Op::Load, int, &[pointer]);
        let in_range = module.emit(&mut code, Op::ULessThan, boolean, &[index, count]);
        let bounded = module.emit(&mut code, Op::Select, int, &[in_range, index, zero]);
        self.replace_in_each_vertex(code, pointer, index, bounded);
    }

    /// Emits the position's pointer and its value.
    fn load_position(&mut self, code: &mut Vec<Instruction>) -> (Id, Id) {
        let vec4 = self.module.vec4_type();
        let pointer = self.built_in_pointer(Direction::Output, BuiltIn::Position, vec4, code);
        (pointer, self.module.emit(code, Op::Load, vec4, &[pointer]))
    }

    /// Runs `code` for each vertex, and stores the `new` value of an output in place of its `old` one.
    ///
    /// A geometry shader gets the old value back afterwards, since translated shaders may emit one vertex twice.
    fn replace_in_each_vertex(&mut self, mut code: Vec<Instruction>, pointer: Id, old: Id, new: Id) {
        code.push(Instruction::plain(Op::Store, &[pointer, new]));
        self.finish_each_vertex(code, Some(Instruction::plain(Op::Store, &[pointer, old])));
    }

    /// Runs `code` when a vertex is complete: after the entry point or, in a geometry shader, before each emit.
    fn finish_each_vertex(&mut self, code: Vec<Instruction>, after_emit: Option<Instruction>) {
        if self.stage != ShaderStageFlags::GEOMETRY {
            return self.wrap(Vec::new(), code);
        }
        let module = &mut self.module;
        for instruction in std::mem::take(&mut module.code) {
            if matches!(instruction.op, Op::EmitVertex | Op::EmitStreamVertex) {
                append_copy(module, code.iter().chain([&instruction]).chain(&after_emit));
            } else {
                module.code.push(instruction);
            }
        }
    }
}

/// Appends instructions to the module's code, with new IDs for their results.
fn append_copy<'a>(module: &mut Module, instructions: impl Iterator<Item = &'a Instruction>) {
    let mut new_ids = HashMap::default();
    for original in instructions {
        let mut copy = original.clone();
        for position in original.id_positions() {
            copy.operands[position] =
                new_ids.get(&original.operands[position]).copied().unwrap_or(copy.operands[position]);
        }
        copy.result_id = original.result_id.map(|old| *new_ids.entry(old).or_insert_with(|| module.new_id()));
        module.code.push(copy);
    }
}

/// Emits `moved_z`, clamped to the depth planes if the original z lies between them.
fn emit_kept_inside(module: &mut Module, code: &mut Vec<Instruction>, [z, w]: [Id; 2], moved_z: Id) -> Id {
    let (float, zero, glsl) = (module.float_type(), module.float(0.0), module.glsl());
    let boolean = module.declare(Op::TypeBool, None, &[]);
    let past_near = module.emit(code, Op::FOrdGreaterThanEqual, boolean, &[z, zero]);
    let before_far = module.emit(code, Op::FOrdLessThanEqual, boolean, &[z, w]);
    let inside = module.emit(code, Op::LogicalAnd, boolean, &[past_near, before_far]);
    let clamped = module.emit(code, Op::ExtInst, float, &[glsl, GlslStd450Op::FClamp as u32, moved_z, zero, w]);
    module.emit(code, Op::Select, float, &[inside, clamped, moved_z])
}
