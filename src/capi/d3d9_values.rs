//! Direct3D 9's transforms, lights, clip planes, shader constants and palettes.
//!
//! These calls pass a game's own pointers on, so no pointer has to be aligned.

use super::boundary::{borrow, borrow_mut, entry_points, null, write};
use super::d3d9::{call, d3d9_entry_points};
use crate::d3d9::ConstantType::{Bool, Float, Int};
use crate::d3d9::ShaderType::{Pixel, Vertex};
use crate::d3d9::{Bank, ClipStatus, Light, Material, Matrix, Palette, State, TransformType};
use crate::error::Result;

/// `PALETTEENTRY`.
#[repr(C)]
pub(super) struct CPaletteEntry([u8; 4]);

/// # Safety
/// The pointer is null or readable.
#[inline(always)]
pub(super) unsafe fn read<T: Copy>(pointer: *const T, name: &str) -> Result<T> {
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: the caller's promise.
    Ok(unsafe { pointer.read_unaligned() })
}

/// # Safety
/// The pointer is null or readable.
#[inline(always)]
unsafe fn matrix_or_identity(matrix: *const Matrix) -> Matrix {
    // SAFETY: the caller's promise.
    if matrix.is_null() { Matrix::IDENTITY } else { unsafe { matrix.read_unaligned() } }
}

/// # Safety
/// `state` is null or valid. `data` is null, or has `count` registers if the bank has that range.
#[inline(always)]
unsafe fn set_constants(state: *mut State, bank: Bank, start: u32, data: *const u8, count: u32) -> Result<()> {
    if data.is_null() && count > 0 {
        return Err(null("data"));
    }
    // SAFETY: the caller's promise.
    let state = unsafe { borrow_mut(state, "state") }?;
    // SAFETY: the state asks for the bytes only of a range that is valid and not empty, so `data` has that many.
    let bytes = |length| unsafe { std::slice::from_raw_parts(data, length) };
    Ok(state.set_constants(bank, start, count as usize, bytes)?)
}

/// # Safety
/// `state` is null or valid. `data` is null, or has room for `count` registers if the bank has that range.
unsafe fn get_constants(state: *const State, bank: Bank, start: u32, data: *mut u8, count: u32) -> Result<()> {
    // SAFETY: the caller's promise.
    let words = unsafe { borrow(state, "state") }?.constant_words(bank, start, count)?;
    if words.is_empty() {
        return Ok(());
    }
    if data.is_null() {
        return Err(null("data"));
    }
    // SAFETY: the range is valid, so `data` has room for the words, and the caller has no pointer into the state.
    unsafe { data.copy_from_nonoverlapping(words.as_ptr().cast(), size_of_val(words)) };
    Ok(())
}

d3d9_entry_points! {
    fn d3dstate_d3d9_set_transform(state: *mut State, kind: TransformType, matrix: *const Matrix) {
        borrow_mut(state, "state").map(|state| state.set_transform(kind, &matrix_or_identity(matrix)))
    }

    fn d3dstate_d3d9_get_transform(state: *const State, kind: TransformType, matrix: *mut Matrix) {
        write(matrix, "matrix", *borrow(state, "state")?.transform(kind))
    }

    fn d3dstate_d3d9_multiply_transform(state: *mut State, kind: TransformType, matrix: *const Matrix) {
        borrow_mut(state, "state").map(|state| state.multiply_transform(kind, &matrix_or_identity(matrix)))
    }

    fn d3dstate_d3d9_set_material(state: *mut State, material: *const Material) {
        borrow_mut(state, "state")?.set_material(&read(material, "material")?);
        Ok(())
    }

    fn d3dstate_d3d9_get_material(state: *const State, material: *mut Material) {
        write(material, "material", *borrow(state, "state")?.material())
    }

    fn d3dstate_d3d9_set_light(state: *mut State, index: u32, light: *const Light) {
        borrow_mut(state, "state")?.set_light(index, &read(light, "light")?);
        Ok(())
    }

    fn d3dstate_d3d9_get_light(state: *const State, index: u32, light: *mut Light) {
        write(light, "light", *borrow(state, "state")?.light(index)?)
    }

    fn d3dstate_d3d9_set_light_enable(state: *mut State, index: u32, enable: i32) {
        borrow_mut(state, "state").map(|state| state.set_light_enable(index, enable != 0))
    }

    fn d3dstate_d3d9_get_light_enable(state: *const State, index: u32, enable: *mut i32) {
        write(enable, "enable", borrow(state, "state")?.light_enable(index)?)
    }

    fn d3dstate_d3d9_set_clip_plane(state: *mut State, index: u32, plane: *const f32) {
        borrow_mut(state, "state")?.set_clip_plane(index, &read(plane.cast(), "plane")?);
        Ok(())
    }

    fn d3dstate_d3d9_get_clip_plane(state: *const State, index: u32, plane: *mut f32) {
        write(plane.cast(), "plane", borrow(state, "state")?.clip_plane(index))
    }

    fn d3dstate_d3d9_set_clip_status(state: *mut State, status: *const ClipStatus) {
        borrow_mut(state, "state")?.set_clip_status(read(status, "status")?);
        Ok(())
    }

    fn d3dstate_d3d9_get_clip_status(state: *const State, status: *mut ClipStatus) {
        write(status, "status", borrow(state, "state")?.clip_status())
    }

    fn d3dstate_d3d9_set_vertex_shader_constant_f(state: *mut State, start: u32, data: *const f32, count: u32) {
        set_constants(state, Bank(Vertex, Float), start, data.cast(), count)
    }

    fn d3dstate_d3d9_get_vertex_shader_constant_f(state: *const State, start: u32, data: *mut f32, count: u32) {
        get_constants(state, Bank(Vertex, Float), start, data.cast(), count)
    }

    fn d3dstate_d3d9_set_vertex_shader_constant_i(state: *mut State, start: u32, data: *const i32, count: u32) {
        set_constants(state, Bank(Vertex, Int), start, data.cast(), count)
    }

    fn d3dstate_d3d9_get_vertex_shader_constant_i(state: *const State, start: u32, data: *mut i32, count: u32) {
        get_constants(state, Bank(Vertex, Int), start, data.cast(), count)
    }

    fn d3dstate_d3d9_set_vertex_shader_constant_b(state: *mut State, start: u32, data: *const i32, count: u32) {
        set_constants(state, Bank(Vertex, Bool), start, data.cast(), count)
    }

    fn d3dstate_d3d9_get_vertex_shader_constant_b(state: *const State, start: u32, data: *mut i32, count: u32) {
        get_constants(state, Bank(Vertex, Bool), start, data.cast(), count)
    }

    fn d3dstate_d3d9_set_pixel_shader_constant_f(state: *mut State, start: u32, data: *const f32, count: u32) {
        set_constants(state, Bank(Pixel, Float), start, data.cast(), count)
    }

    fn d3dstate_d3d9_get_pixel_shader_constant_f(state: *const State, start: u32, data: *mut f32, count: u32) {
        get_constants(state, Bank(Pixel, Float), start, data.cast(), count)
    }

    fn d3dstate_d3d9_set_pixel_shader_constant_i(state: *mut State, start: u32, data: *const i32, count: u32) {
        set_constants(state, Bank(Pixel, Int), start, data.cast(), count)
    }

    fn d3dstate_d3d9_get_pixel_shader_constant_i(state: *const State, start: u32, data: *mut i32, count: u32) {
        get_constants(state, Bank(Pixel, Int), start, data.cast(), count)
    }

    fn d3dstate_d3d9_set_pixel_shader_constant_b(state: *mut State, start: u32, data: *const i32, count: u32) {
        set_constants(state, Bank(Pixel, Bool), start, data.cast(), count)
    }

    fn d3dstate_d3d9_get_pixel_shader_constant_b(state: *const State, start: u32, data: *mut i32, count: u32) {
        get_constants(state, Bank(Pixel, Bool), start, data.cast(), count)
    }

    fn d3dstate_d3d9_set_palette_entries(state: *mut State, number: u32, entries: *const CPaletteEntry) {
        Ok(borrow_mut(state, "state")?.set_palette_entries(number, borrow(entries.cast::<Palette>(), "entries")?)?)
    }

    fn d3dstate_d3d9_get_palette_entries(state: *const State, number: u32, entries: *mut CPaletteEntry) {
        write(entries.cast::<Palette>(), "entries", *borrow(state, "state")?.palette_entries(number)?)
    }

    fn d3dstate_d3d9_set_current_texture_palette(state: *mut State, number: u32) {
        Ok(borrow_mut(state, "state")?.set_current_texture_palette(number)?)
    }

    fn d3dstate_d3d9_get_current_texture_palette(state: *const State, number: *mut u32) {
        write(number, "number", borrow(state, "state")?.current_texture_palette())
    }

    fn d3dstate_d3d9_set_npatch_mode(state: *mut State, segments: f32) {
        borrow_mut(state, "state").map(|state| state.set_npatch_mode(segments))
    }

    fn d3dstate_d3d9_get_npatch_mode(state: *const State, segments: *mut f32) {
        write(segments, "segments", borrow(state, "state")?.npatch_mode())
    }

    fn d3dstate_d3d9_set_software_vertex_processing(state: *mut State, software: i32) {
        Ok(borrow_mut(state, "state")?.set_software_vertex_processing(software != 0)?)
    }

    fn d3dstate_d3d9_get_software_vertex_processing(state: *const State, software: *mut i32) {
        write(software, "software", borrow(state, "state")?.software_vertex_processing().into())
    }
}
