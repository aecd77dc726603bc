//! `CreateInputLayout` in Direct3D's own terms.

use std::ffi::{CStr, c_char};
use std::sync::Arc;

use super::boundary::{array, entry_points, hand_out, read_sized};
use super::device::borrow_device;
use super::structs::CSignature;
use crate::d3d::{DxgiFormat, InputClassification, InputElementDesc, InvalidField, Signature, SignatureElement};
use crate::device::{InputLayout, InputLayoutHandle, Shared};
use crate::error::Result;

/// `D3D11_INPUT_ELEMENT_DESC`.
#[repr(C)]
pub(crate) struct CInputElementDesc {
    semantic_name: *const c_char,
    semantic_index: u32,
    format: DxgiFormat,
    input_slot: u32,
    aligned_byte_offset: u32,
    input_slot_class: InputClassification,
    instance_data_step_rate: u32,
}

#[repr(C)]
pub(crate) struct CSignatureElement {
    semantic_name: *const c_char,
    semantic_index: u32,
    input_register: u32,
}

/// # Safety
/// The name is null or a C string that lives for `'a`.
unsafe fn semantic_name<'a>(name: *const c_char, list: &str, index: usize) -> Result<&'a [u8]> {
    InvalidField::unless(!name.is_null(), "SemanticName", name, "a name")
        .map_err(|error| error.within(list, Some(index)))?;
    // SAFETY: the caller's promise.
    Ok(unsafe { CStr::from_ptr(name) }.to_bytes())
}

/// # Safety
/// The arguments are as the header describes them.
unsafe fn create(
    device: *mut Shared,
    elements: *const CInputElementDesc,
    count: u32,
    signature: *const CSignature,
) -> Result<InputLayout> {
    // A wild count is refused before any element is read.
    InvalidField::unless(count <= 32, "NumElements", count, "at most 32")?;
    // SAFETY: the caller's promise covers every pointer.
    unsafe {
        // Direct3D refuses null even with a count of 0.
        InvalidField::unless(!elements.is_null(), "elements", elements, "a pointer that is not NULL")?;
        let mut descs = Vec::new();
        for (index, element) in array(elements, count, "elements")?.iter().enumerate() {
            descs.push(InputElementDesc {
                semantic_name: semantic_name(element.semantic_name, "InputElementDescs", index)?,
                semantic_index: element.semantic_index,
                format: element.format,
                input_slot: element.input_slot,
                aligned_byte_offset: element.aligned_byte_offset,
                input_slot_class: element.input_slot_class,
                instance_data_step_rate: element.instance_data_step_rate,
            });
        }

        let CSignature { elements, element_count, bytecode, bytecode_length, .. } = read_sized(signature, "signature")?;
        let mut listed = Vec::new();
        let signature = if bytecode.is_null() && bytecode_length == 0 {
            for (index, input) in array(elements, element_count, "signature.elements")?.iter().enumerate() {
                listed.push(SignatureElement {
                    semantic_name: semantic_name(input.semantic_name, "signature.elements", index)?,
                    semantic_index: input.semantic_index,
                    register: input.input_register,
                });
            }
            Signature::List(&listed)
        } else {
            // A container states its size in 32 bits, so the bytes past that are not the container's.
            let length = u32::try_from(bytecode_length).unwrap_or(u32::MAX);
            Signature::Container(array(bytecode.cast(), length, "signature.bytecode")?)
        };
        borrow_device(device)?.create_input_layout_from_elements(&descs, signature)
    }
}

entry_points! {
    fn d3dstate_create_input_layout_from_elements(
        device: *mut Shared,
        elements: *const CInputElementDesc,
        count: u32,
        signature: *const CSignature,
        out: *mut *mut InputLayoutHandle,
    ) {
        let create = || create(device, elements, count, signature);
        if out.is_null() {
            return create().map(|_| false);
        }
        hand_out(out, || Ok(Arc::into_raw(create()?.0).cast_mut())).map(|()| true)
    }
}
