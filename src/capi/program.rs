//! Programs and shader traits.

use std::sync::Arc;

use ash::vk;

use super::boundary::{
    array, borrow_arc, entry_points, hand_out, read_optional, read_sized, release_functions, write_sized,
};
use super::device::borrow_device;
use super::shaders::{ReadShader, read_shader};
use super::structs::*;
use crate::d3d::InvalidField;
use crate::device::{Program, ProgramData, ProgramDesc, Shared};
use crate::error::Result;
use crate::pipeline::Chain;
use crate::spirv::STAGES;
use crate::translate::{Primitive, ShaderTraits};

/// The meaning of each `D3DSTATE_PRIMITIVE_` constant, indexed by the constant's value.
const PRIMITIVES: [Option<Primitive>; 4] =
    [None, Some(Primitive::Point), Some(Primitive::Line), Some(Primitive::Triangle)];

/// Pairs each C flag with its field. `SHADER_NO_PIXEL_SHADER` is left out: it is inverted, so that 0 is the default.
fn flags(traits: &mut ShaderTraits) -> [(u32, &mut bool); 9] {
    [
        (SHADER_TESSELLATES, &mut traits.tessellates),
        (SHADER_WRITES_DEPTH, &mut traits.writes_depth),
        (SHADER_READS_COVERAGE, &mut traits.reads_coverage),
        (SHADER_WRITES_COVERAGE, &mut traits.writes_coverage),
        (SHADER_PER_SAMPLE, &mut traits.per_sample),
        (SHADER_LACKS_ALPHA, &mut traits.lacks_alpha),
        (SHADER_INTERPOLATES_AT_SAMPLE, &mut traits.interpolates_at_sample),
        (SHADER_READS_DEPTH, &mut traits.reads_depth),
        (SHADER_SELECTS_VIEWPORT, &mut traits.selects_viewport),
    ]
}

/// Reads a host's shader traits. Null gives the default traits.
///
/// # Safety
/// The pointer is null or valid.
pub(super) unsafe fn read_traits(traits: *const CShaderTraits) -> Result<ShaderTraits> {
    let mut read = ShaderTraits::default();
    // SAFETY: the caller's promise.
    let Some(stated) = unsafe { read_optional(traits, "traits") }? else { return Ok(read) };
    let CShaderTraits { flags: mut bits, unwritten_outputs, output_primitive, alpha_in_red, .. } = stated;
    read.has_pixel_shader = bits & SHADER_NO_PIXEL_SHADER == 0;
    bits &= !SHADER_NO_PIXEL_SHADER;
    for (bit, flag) in flags(&mut read) {
        (*flag, bits) = (bits & bit != 0, bits & !bit);
    }
    InvalidField::unless(bits == 0, "traits.flags", bits, "D3DSTATE_SHADER_ bits")?;
    let mask = |field, value: u32| u8::try_from(value).map_err(|_| InvalidField::new(field, value, "0 to 255"));
    let unwritten = mask("traits.unwritten_outputs", unwritten_outputs)?;
    read.color_outputs = if read.has_pixel_shader { !unwritten } else { 0 };
    read.alpha_in_red = mask("traits.alpha_in_red", alpha_in_red)?;
    read.rasterized_stream = rasterized_stream(stated.rasterized_stream);
    let primitive = PRIMITIVES.get(output_primitive as usize);
    read.output_primitive =
        *primitive.ok_or_else(|| InvalidField::new("traits.output_primitive", output_primitive, "0 to 3"))?;
    Ok(read)
}

/// # Safety
/// `shaders` is null or an array of `count` structs, which are valid for `'a` and all state the same size.
unsafe fn read_shaders<'a>(mut shaders: *const CShader, count: u32) -> Result<Vec<ReadShader<'a>>> {
    InvalidField::unless(count as usize <= STAGES, "desc.shader_count", count, "1 to 5")?;
    let read = |_| {
        // SAFETY: the caller's promise.
        unsafe {
            let shader = read_sized(shaders, "desc.shaders")?;
            shaders = shaders.byte_add(shader.size as usize);
            read_shader(&shader, "desc.shaders")
        }
    };
    (0..count).map(read).collect()
}

release_functions! {
    d3dstate_program_release(Arc<ProgramData>);
}

entry_points! {
    fn d3dstate_create_program(device: *mut Shared, desc: *const CProgramDesc, out: *mut *mut ProgramData) {
        hand_out(out, || {
            let device = borrow_device(device)?;
            let desc = read_sized(desc, "desc")?;
            let shaders = read_shaders(desc.shaders, desc.shader_count)?;
            let program = device.create_program(&ProgramDesc {
                shaders: &shaders.iter().map(ReadShader::desc).collect::<Vec<_>>(),
                layout: desc.layout,
                vertex_bindings: array(desc.vertex_bindings, desc.vertex_binding_count, "desc.vertex_bindings")?,
                vertex_attributes: array(desc.vertex_attributes, desc.vertex_attribute_count, "desc.vertex_attributes")?,
                vertex_divisors: array(desc.vertex_divisors, desc.vertex_divisor_count, "desc.vertex_divisors")?,
                flags: vk::PipelineCreateFlags2KHR::from_raw(desc.flags),
                next: Chain::new(desc.next),
            })?;
            Ok(Arc::into_raw(program.0).cast_mut())
        })
    }

    fn d3dstate_program_get_traits(program: *const ProgramData, out: *mut CShaderTraits) {
        let mut traits = borrow_arc(program, "program", Program)?.traits();
        let no_pixel_shader = if traits.has_pixel_shader { 0 } else { SHADER_NO_PIXEL_SHADER };
        let others: u32 = flags(&mut traits).into_iter().filter(|(_, flag)| **flag).map(|(bit, _)| bit).sum();
        write_sized(out, "traits", CShaderTraits {
            size: 0,
            flags: no_pixel_shader | others,
            unwritten_outputs: (!traits.color_outputs).into(),
            rasterized_stream: traits.rasterized_stream.unwrap_or(NO_RASTERIZED_STREAM),
            alpha_in_red: traits.alpha_in_red.into(),
            output_primitive: PRIMITIVES.iter().take_while(|&&other| other != traits.output_primitive).count() as u32,
        })
    }
}
