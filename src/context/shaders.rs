//! Binding shaders, an input layout and specialization constants.

use std::sync::Arc;

use ash::vk::ShaderStageFlags;

use super::{Context, Dirty};
use crate::d3d::InvalidField;
use crate::device::{Bundle, InputLayout, Program, Shader, Shard, check_owner};
use crate::error::Result;
use crate::pipeline::{MAX_SPECIALIZATION_CONSTANTS, Specialization};
use crate::spirv::stage_index;

#[derive(Default)]
pub(super) struct Shaders {
    /// One reference holds all its objects. While it is there, `apart` is empty.
    program: Option<Arc<Shard<Bundle>>>,
    apart: Bundle,
    pub specialization: Specialization,
}

impl Shaders {
    #[inline]
    pub(super) fn bundle(&self) -> &Bundle {
        self.program.as_ref().map_or(&self.apart, |program| &program.value)
    }

    #[inline]
    fn take_apart(&mut self) -> &mut Bundle {
        if let Some(program) = self.program.take() {
            self.apart = program.value.objects();
        }
        &mut self.apart
    }
}

impl Context {
    /// `VSSetShader`, `HSSetShader`, `DSSetShader`, `GSSetShader` and `PSSetShader`. A binding keeps its shader alive.
    #[inline]
    pub fn set_shader(&mut self, stage: ShaderStageFlags, shader: Option<&Shader>) -> Result<()> {
        let (index, shaders) = (stage_index(stage)?, &mut self.bindings.shaders);
        if let Some(shader) = shader {
            check_owner(&shader.0.shared, &self.shared)?;
            InvalidField::unless(shader.stage() == stage, "shader", shader, "a shader of the stage that is set")?;
        }
        if !shaders.bundle().has_shader(index, shader) {
            self.dirty |= Dirty::SHADERS;
            shaders.take_apart().set_shader(index, shader, self.shard);
        }
        Ok(())
    }

    /// `IASetInputLayout`.
    #[inline]
    pub fn set_input_layout(&mut self, layout: Option<&InputLayout>) -> Result<()> {
        layout.map_or(Ok(()), |layout| check_owner(&layout.0.shared, &self.shared))?;
        if !self.bindings.shaders.bundle().has_input_layout(layout) {
            self.dirty |= Dirty::SHADERS;
            self.bindings.shaders.take_apart().set_input_layout(layout, self.shard);
        }
        Ok(())
    }

    /// Sets every stage and the input layout at once: to the program's, or to none.
    #[inline]
    pub fn set_program(&mut self, program: Option<&Program>) -> Result<()> {
        program.map_or(Ok(()), |program| check_owner(&program.0.shared, &self.shared))?;
        let (shaders, program) = (&mut self.bindings.shaders, program.map(|program| program.shard(self.shard)));
        if program.zip(shaders.program.as_ref()).is_some_and(|(new, bound)| Arc::ptr_eq(new, bound)) {
            return Ok(());
        }
        self.dirty |= Dirty::SHADERS;
        if std::mem::replace(&mut shaders.program, program.cloned()).is_none() {
            shaders.apart = Bundle::default();
        }
        Ok(())
    }

    /// Gives the specialization constants with IDs from 0 on these values, at most 64, in whichever shaders are bound
    /// to these stages. The others keep the values that their shader was created with, as does a constant that is
    /// neither Boolean nor 32 bits wide.
    ///
    /// A shader is compiled again for each new set of values of the constants that it declares.
    ///
    /// # Safety
    /// Each shader that is drawn with or precompiled under these values is valid with them. A value may be the length
    /// of an array, for example, and a Boolean is 0 or 1.
    pub unsafe fn set_specialization_constants(&mut self, stages: ShaderStageFlags, values: &[u32]) -> Result<()> {
        let known = !stages.is_empty() && ShaderStageFlags::ALL_GRAPHICS.contains(stages);
        InvalidField::unless(known, "stages", stages, "one or more graphics stages")?;
        InvalidField::unless(values.len() <= MAX_SPECIALIZATION_CONSTANTS, "count", values.len(), "0 to 64")?;
        for (index, bound) in self.bindings.shaders.specialization.iter_mut().enumerate() {
            if stages.as_raw() & (1 << index) != 0 && bound != values {
                values.clone_into(bound);
                self.dirty |= Dirty::SPECIALIZATION;
            }
        }
        Ok(())
    }

    /// `VSGetShader` and the others.
    pub fn shader(&self, stage: ShaderStageFlags) -> Result<Option<Shader>> {
        Ok(self.bindings.shaders.bundle().shader(stage_index(stage)?))
    }

    /// `IAGetInputLayout`.
    pub fn input_layout(&self) -> Option<InputLayout> {
        self.bindings.shaders.bundle().input_layout()
    }
}
