//! Direct3D 9's tokens, and the calls that bind them: textures, shaders, declarations, streams and indices.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use super::boundary::{
    borrow, borrow_arc, borrow_mut, entry_points, guard, hand_out, null, optional_arc, release_functions, write,
    write_optional,
};
use super::d3d9::{call, d3d9_entry_points};
use super::d3d9_values::read;
use super::objects::Destructor;
use super::structs::{TOKEN_INDEX_BUFFER, TOKEN_PIXEL_SHADER, TOKEN_VERTEX_BUFFER, TOKEN_VERTEX_SHADER};
use crate::d3d::{D3d9Format, InvalidField, ResourceType};
use crate::d3d9::{MAX_ELEMENTS, ShaderType, State, Texture, Token, TokenData, VertexElement};
use crate::device::ForeignData;
use crate::error::Result;

/// Hands a reference to C.
fn into_raw(token: Token) -> *mut TokenData {
    Arc::into_raw(token.0).cast_mut()
}

/// The handle of a token, without a reference.
fn lend(token: Option<&Token>) -> *mut TokenData {
    token.map_or(std::ptr::null_mut(), |token| Arc::as_ptr(&token.0).cast_mut())
}

/// # Safety
/// The pointer is null or a token that stays alive while the result is used.
#[inline(always)]
unsafe fn optional(token: *const TokenData) -> Option<ManuallyDrop<Token>> {
    // SAFETY: the caller's promise.
    unsafe { optional_arc(token, Token) }
}

/// Reads a list up to its end. A list that is too long is cut one element past the limit, which is enough to refuse it.
///
/// # Safety
/// The pointer is null or points to a list with an end.
unsafe fn read_elements(first: *const VertexElement) -> Result<Vec<VertexElement>> {
    let mut elements = Vec::new();
    while elements.len() <= MAX_ELEMENTS {
        // SAFETY: no element so far was the end, so the list has another.
        let element = unsafe { read(first.wrapping_add(elements.len()), "elements") }?;
        if element.is_end() {
            break;
        }
        elements.push(element);
    }
    Ok(elements)
}

release_functions! {
    d3dstate_d3d9_token_release(Arc<TokenData>);
}

#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn d3dstate_d3d9_token_get_data(token: *const TokenData) -> *mut c_void {
    let data = || {
        // SAFETY: the header's contract.
        let token = unsafe { borrow_arc(token, "token", Token) }?;
        Ok(token.attached::<ForeignData>().map_or(std::ptr::null_mut(), |attached| attached.data))
    };
    guard(|_| std::ptr::null_mut(), data)
}

d3d9_entry_points! {
    fn d3dstate_d3d9_create_token(kind: u32, out: *mut *mut TokenData) {
        hand_out(out, || match kind {
            TOKEN_VERTEX_BUFFER => Ok(into_raw(Token::vertex_buffer())),
            TOKEN_INDEX_BUFFER => Ok(into_raw(Token::index_buffer())),
            TOKEN_VERTEX_SHADER => Ok(into_raw(Token::shader(ShaderType::Vertex))),
            TOKEN_PIXEL_SHADER => Ok(into_raw(Token::shader(ShaderType::Pixel))),
            _ => Err(InvalidField::new("kind", kind, "a D3DSTATE_TOKEN_ value").into()),
        })
    }

    fn d3dstate_d3d9_create_texture_token(
        state: *const State, format: D3d9Format, kind: ResourceType, out: *mut *mut TokenData,
    ) {
        let texture = Texture { format, kind, lod: 0 };
        hand_out(out, || Ok(into_raw(borrow(state, "state")?.create_texture_token(&texture)?)))
    }

    fn d3dstate_d3d9_create_vertex_declaration(elements: *const VertexElement, out: *mut *mut TokenData) {
        hand_out(out, || Ok(into_raw(Token::declaration(&read_elements(elements)?)?)))
    }

    fn d3dstate_d3d9_get_declaration_elements(token: *const TokenData, elements: *mut VertexElement, count: *mut u32) {
        let token = borrow_arc(token, "token", Token)?;
        let wrong_kind = || InvalidField::new("token", token.kind(), "a declaration's token");
        let list = token.as_declaration().ok_or_else(wrong_kind)?.elements();
        write(count, "count", list.len() as u32 + 1)?;
        if !elements.is_null() {
            for (index, element) in list.iter().chain([&VertexElement::END]).enumerate() {
                elements.add(index).write_unaligned(*element);
            }
        }
        Ok(())
    }

    fn d3dstate_d3d9_token_add_ref(token: *mut TokenData) {
        if token.is_null() {
            return Err(null("token"));
        }
        Arc::increment_strong_count(token);
        Ok(())
    }

    fn d3dstate_d3d9_token_set_data(token: *mut TokenData, data: *mut c_void, destructor: Option<Destructor>) {
        let mut first = false;
        borrow_arc(token, "token", Token)?.attach(|| {
            first = true;
            ForeignData { data, destructor }
        });
        Ok(first)
    }

    fn d3dstate_d3d9_set_texture_token(state: *mut State, sampler: u32, texture: *mut TokenData) {
        Ok(borrow_mut(state, "state")?.set_texture_token(sampler, optional(texture).as_deref())?)
    }

    fn d3dstate_d3d9_get_texture_token(state: *const State, sampler: u32, texture: *mut *mut TokenData) {
        write(texture, "texture", lend(borrow(state, "state")?.texture_token(sampler)))
    }

    fn d3dstate_d3d9_set_lod(state: *mut State, texture: *mut TokenData, lod: u32) {
        let texture = borrow_arc(texture, "texture", Token)?;
        Ok(borrow_mut(state, "state")?.set_lod(&texture, lod)?)
    }

    fn d3dstate_d3d9_set_vertex_shader(state: *mut State, shader: *mut TokenData) {
        Ok(borrow_mut(state, "state")?.set_shader(ShaderType::Vertex, optional(shader).as_deref())?)
    }

    fn d3dstate_d3d9_get_vertex_shader(state: *const State, shader: *mut *mut TokenData) {
        write(shader, "shader", lend(borrow(state, "state")?.shader(ShaderType::Vertex)))
    }

    fn d3dstate_d3d9_set_pixel_shader(state: *mut State, shader: *mut TokenData) {
        Ok(borrow_mut(state, "state")?.set_shader(ShaderType::Pixel, optional(shader).as_deref())?)
    }

    fn d3dstate_d3d9_get_pixel_shader(state: *const State, shader: *mut *mut TokenData) {
        write(shader, "shader", lend(borrow(state, "state")?.shader(ShaderType::Pixel)))
    }

    fn d3dstate_d3d9_set_vertex_declaration(state: *mut State, declaration: *mut TokenData) {
        Ok(borrow_mut(state, "state")?.set_vertex_declaration(optional(declaration).as_deref())?)
    }

    fn d3dstate_d3d9_get_vertex_declaration(state: *const State, declaration: *mut *mut TokenData) {
        write(declaration, "declaration", lend(borrow(state, "state")?.vertex_declaration()))
    }

    fn d3dstate_d3d9_set_fvf(state: *mut State, fvf: u32) {
        borrow_mut(state, "state").map(|state| state.set_fvf(fvf))
    }

    fn d3dstate_d3d9_get_fvf(state: *const State, fvf: *mut u32) {
        write(fvf, "fvf", borrow(state, "state")?.fvf())
    }

    fn d3dstate_d3d9_set_indices(state: *mut State, buffer: *mut TokenData) {
        Ok(borrow_mut(state, "state")?.set_indices(optional(buffer).as_deref())?)
    }

    fn d3dstate_d3d9_get_indices(state: *const State, buffer: *mut *mut TokenData) {
        write(buffer, "buffer", lend(borrow(state, "state")?.indices()))
    }

    fn d3dstate_d3d9_set_stream_source(
        state: *mut State, stream: u32, buffer: *mut TokenData, offset: u32, stride: u32,
    ) {
        Ok(borrow_mut(state, "state")?.set_stream_source(stream, optional(buffer).as_deref(), offset, stride)?)
    }

    fn d3dstate_d3d9_get_stream_source(
        state: *const State, stream: u32, buffer: *mut *mut TokenData, offset: *mut u32, stride: *mut u32,
    ) {
        let source = borrow(state, "state")?.stream_source(stream)?;
        write(buffer, "buffer", lend(source.buffer.as_ref()))?;
        write_optional(offset, || source.offset);
        write_optional(stride, || source.stride);
        Ok(())
    }

    fn d3dstate_d3d9_set_stream_source_freq(state: *mut State, stream: u32, setting: u32) {
        Ok(borrow_mut(state, "state")?.set_stream_source_freq(stream, setting)?)
    }

    fn d3dstate_d3d9_get_stream_source_freq(state: *const State, stream: u32, setting: *mut u32) {
        write(setting, "setting", borrow(state, "state")?.stream_source_freq(stream)?)
    }

    fn d3dstate_d3d9_get_instance_count(state: *const State, count: *mut u32) {
        write(count, "count", borrow(state, "state")?.instance_count())
    }

    fn d3dstate_d3d9_end_user_pointer_draw(state: *mut State, indexed: u32) {
        borrow_mut(state, "state").map(|state| state.end_user_pointer_draw(indexed != 0))
    }
}
