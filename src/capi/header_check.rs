//! Checks the C headers against this module by compiling what Rust's types say that they must declare.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use super::structs::*;
use super::table::{API, API_VERSION, signatures};
use crate::caps::{Fidelity, VulkanFeatures};
use crate::d3d::{HResult, NumberType};
use crate::d3d9::Vendor;

const INCLUDE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/include");

/// Fails unless each condition holds in C++ after `prelude`.
pub(crate) fn assert_in_c(prelude: &str, conditions: impl IntoIterator<Item = String>) {
    let asserts: String = conditions.into_iter().map(|condition| format!("static_assert({condition});\n")).collect();
    assert!(!asserts.is_empty());
    let mut compiler = Command::new("c++")
        .args(["-std=c++17", "-fsyntax-only", "-xc++", "-", "-I", INCLUDE])
        .stdin(Stdio::piped())
        .spawn()
        .expect("this test needs a C++ compiler and the Vulkan headers (Debian: g++ libvulkan-dev)");
    let source = format!("#include <cstddef>\n#include <type_traits>\n{prelude}\n{asserts}");
    compiler.stdin.take().unwrap().write_all(source.as_bytes()).unwrap();
    assert!(compiler.wait().unwrap().success(), "the header differs from the Rust side; see the compiler's messages");
}

fn snake_case(name: &str) -> String {
    let words = name.chars().flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain(c.to_lowercase()));
    words.skip(1).collect()
}

/// Splits at the commas outside brackets.
fn split(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let at_top = |c| {
        depth += i32::from("(<".contains(c)) - i32::from(")>".contains(c));
        c == ',' && depth == 0
    };
    list.split(at_top).map(str::trim).filter(|part| !part.is_empty()).collect()
}

/// The C++ spelling of a Rust type's name. `api` is D3D10 or D3D11, for the descriptions that both have.
fn c_type(rust: &str, api: &str) -> String {
    if let Some(pointee) = rust.strip_prefix("*const ") {
        return format!("std::add_pointer_t<std::add_const_t<{}>>", c_type(pointee, api));
    }
    if let Some(pointee) = rust.strip_prefix("*mut ") {
        return format!("std::add_pointer_t<{}>", c_type(pointee, api));
    }
    if let Some((element, length)) =
        rust.strip_prefix('[').and_then(|array| array.trim_end_matches(']').split_once("; "))
    {
        return format!("{}[{length}]", c_type(element, api));
    }
    if let Some(function) = rust.strip_prefix("core::option::Option<") {
        return match function {
            _ if !function.contains("\"system\"") => c_type(&function[..function.len() - 1], api),
            _ if function.contains("::Instance") => "PFN_vkGetInstanceProcAddr".into(),
            _ => "PFN_vkGetDeviceProcAddr".into(),
        };
    }
    if let Some(function) = rust.strip_prefix("unsafe extern \"C\" fn(") {
        let (arguments, result) = function.rsplit_once(')').unwrap();
        let arguments = arguments.replace("->", "");
        let arguments: Vec<_> = split(&arguments).into_iter().map(|argument| c_type(argument, api)).collect();
        let result = result.trim_start_matches([' ', '-', '>']);
        let result = if result.is_empty() { "void".into() } else { c_type(result, api) };
        return format!("std::add_pointer_t<{result}({})>", arguments.join(", "));
    }
    if let Some((kind, _)) = rust.split_once("Kind>") {
        return format!("d3dstate_{}", snake_case(kind.rsplit("::").next().unwrap()));
    }
    let name = rust.split('<').next().unwrap().rsplit("::").next().unwrap();
    match name {
        "u32" | "ComparisonFunc" | "Topology" | "DeviceType" | "D3d9Format" | "Usage" | "ResourceType" => {
            "uint32_t".into()
        }
        "RenderStateType" | "SamplerStateType" | "PrimitiveType" | "StateBlockType" | "Vendor" => "uint32_t".into(),
        "DxgiFormat" | "FeatureLevel" => "uint32_t".into(),
        "u64" => "uint64_t".into(),
        "usize" => "size_t".into(),
        "f32" => "float".into(),
        "i8" | "u8" => "char".into(),
        "c_void" => "void".into(),
        "HResult" => "int32_t".into(),
        "Shared" => "d3dstate_device".into(),
        "Handle" if rust.contains("::Stage") => "d3dstate_shader_object".into(),
        "Handle" => "d3dstate_input_layout".into(),
        "ProgramData" => "d3dstate_program".into(),
        "Viewport" if rust.contains("::d3d9::") => "_D3DVIEWPORT9".into(),
        "TransformType" | "TextureStageStateType" => "uint32_t".into(),
        "i32" => "int32_t".into(),
        "TokenData" => "d3dstate_d3d9_token".into(),
        "Matrix" => "_D3DMATRIX".into(),
        "Material" | "Light" | "ClipStatus" | "VertexElement" => format!("_D3D{}9", name.to_uppercase()),
        "CPaletteEntry" => "tagPALETTEENTRY".into(),
        "State" | "StateBlock" => format!("d3dstate_d3d9_{}", snake_case(name)),
        "Viewport" if !rust.starts_with("ash") => "D3D11_VIEWPORT".into(),
        "CInputElementDesc" => "D3D11_INPUT_ELEMENT_DESC".into(),
        "Rect" => "tagRECT".into(),
        "D3d10BlendDesc" => "D3D10_BLEND_DESC".into(),
        "BlendDesc" if api == "D3D10" => "D3D10_BLEND_DESC1".into(),
        _ if rust.starts_with("ash") => format!("Vk{}", name.replace("KHR", "EXT")),
        _ if rust.contains("::d3d::") => format!("{api}_{}", snake_case(name).to_uppercase()),
        _ if rust.contains("::capi::") => format!("d3dstate_{}", snake_case(&name[1..])),
        _ => format!("d3dstate_{}", snake_case(name)),
    }
}

#[test]
fn the_function_tables_are_what_their_script_generates() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/function-table.py");
    let status = Command::new("python3").args([script, "--check"]).status();
    assert!(status.expect("this test needs Python (Debian: python3)").success(), "see the script's message");
}

#[test]
fn every_function_has_its_rust_signature_in_the_header_and_the_table() {
    let mut conditions = vec![
        format!("sizeof(d3dstate_api) == {}", size_of_val(&API)),
        format!("D3DSTATE_API_VERSION == {API_VERSION}"),
    ];
    for (index, (name, rust)) in signatures().into_iter().enumerate() {
        let c = c_type(rust, if name.contains("_d3d10_") { "D3D10" } else { "D3D11" });
        let member = name.trim_start_matches("d3dstate_");
        conditions.push(format!("std::is_same_v<decltype(&{name}), {c}>"));
        conditions.push(format!("std::is_same_v<decltype(d3dstate_api::{member}), {c}>"));
        conditions.push(format!("offsetof(d3dstate_api, {member}) == {}", index * size_of::<usize>()));
    }
    assert_in_c("#include <d3dstate_layer.h>", conditions);

    let header = std::fs::read_to_string(format!("{INCLUDE}/d3dstate.h")).unwrap();
    let calls = header.split('(').filter_map(|before| before.rsplit([' ', '*', '\n']).next());
    let declared: BTreeSet<_> = calls.filter(|name| name.starts_with("d3dstate_") && !name.contains(')')).collect();
    assert_eq!(declared, signatures().into_iter().map(|(name, _)| name).collect());
}

#[test]
fn every_struct_and_constant_is_the_same_in_the_header() {
    let mut conditions = vec![format!("sizeof(d3dstate_pipeline_key) == {}", size_of::<CPipelineKey>())];
    for (name, size, fields) in layouts() {
        let name = format!("d3dstate_{}", snake_case(&name[1..]));
        conditions.push(format!("sizeof({name}) == {size} && offsetof({name}, size) == 0"));
        for (field, offset, rust) in fields {
            conditions.push(format!("offsetof({name}, {field}) == {offset}"));
            conditions.push(format!("std::is_same_v<decltype({name}::{field}), {}>", c_type(rust, "")));
        }
    }
    for (name, feature) in VulkanFeatures::all().iter_names() {
        conditions.push(match feature.to_words() {
            (0, bit) => format!("D3DSTATE_SLOT_FEATURE_{name} == {bit}"),
            (bit, _) => format!("D3DSTATE_FEATURE_{name} == {bit}u"),
        });
    }
    for (value, kind) in super::slots::REGISTER_KINDS.iter().enumerate() {
        conditions.push(format!("D3DSTATE_REGISTER_{} == {value}", snake_case(&format!("{kind:?}")).to_uppercase()));
    }
    let plain_structs = [
        ("resource_view", size_of::<crate::ResourceView>()),
        ("constant_buffer", size_of::<crate::ConstantBuffer>()),
        ("register_range", size_of::<CRegisterRange>()),
    ];
    conditions.extend(plain_structs.map(|(name, size)| format!("sizeof(d3dstate_{name}) == {size}")));
    let forms = super::objects::DESCRIPTIONS.iter().enumerate();
    conditions.extend(forms.map(|(value, (name, ..))| format!("D3DSTATE_DESC_{name} == {value}")));
    let versions = super::d3d9::VERSIONS.iter().enumerate();
    conditions.extend(versions.map(|(value, version)| format!("D3DSTATE_{version:?} == {value}").to_uppercase()));
    let modes = super::d3d9::PROCESSING.iter().enumerate();
    conditions.extend(modes.map(|(value, mode)| format!("D3DSTATE_PROCESSING_{mode:?} == {value}").to_uppercase()));
    conditions.extend(Vendor::NAMED.iter().map(|(name, vendor)| format!("D3DSTATE_VENDOR_{name} == {}", vendor.0)));
    let fidelities = [Fidelity::Exact, Fidelity::Emulated, Fidelity::Approximate, Fidelity::Unavailable];
    conditions
        .extend(fidelities.map(|fidelity| format!("D3DSTATE_{fidelity:?} == {}", fidelity as u32).to_uppercase()));
    let numbers = [NumberType::Typeless, NumberType::Float, NumberType::Uint, NumberType::Sint];
    conditions.extend(numbers.map(|number| format!("D3DSTATE_NUMBER_{number:?} == {}", number as u32).to_uppercase()));
    conditions.extend(CONSTANTS.iter().map(|(name, value)| format!("D3DSTATE_{name} == {value}")));
    conditions.push(format!("D3DSTATE_RELEASED_TOO_OFTEN == {}", crate::cache::RELEASED_TOO_OFTEN));
    let results = [
        ("S_RESOLVE_DEPTH", S_RESOLVE_DEPTH),
        ("S_FALSE", HResult::S_FALSE),
        ("D3DOK_NOAUTOGEN", HResult::D3DOK_NOAUTOGEN),
        ("E_INVALIDARG", HResult::E_INVALIDARG),
        ("E_OUTOFMEMORY", HResult::E_OUTOFMEMORY),
        ("E_NOT_READY", HResult::DXGI_ERROR_WAS_STILL_DRAWING),
        ("E_FAIL", HResult::E_FAIL),
        ("E_UNEXPECTED", HResult::E_UNEXPECTED),
        ("E_D3D10_TOO_MANY_OBJECTS", HResult::D3D10_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS),
        ("E_D3D11_TOO_MANY_OBJECTS", HResult::D3D11_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS),
        ("E_DEVICE_LOST", HResult::DXGI_ERROR_DEVICE_REMOVED),
        ("E_UNAVAILABLE", HResult::DXGI_ERROR_UNSUPPORTED),
        ("E_UNDEFINED_DRAW", HResult::DXGI_ERROR_INVALID_CALL),
        ("E_NEW_PASS_REQUIRED", HResult::E_ILLEGAL_STATE_CHANGE),
        ("E_OUT_OF_ORDER", HResult::E_ILLEGAL_METHOD_CALL),
        ("E_SAMPLERS_BUSY", HResult::E_PENDING),
        ("D3DERR_UNSUPPORTEDTEXTUREFILTER", HResult::D3DERR_UNSUPPORTEDTEXTUREFILTER),
        ("D3DERR_NOTAVAILABLE", HResult::D3DERR_NOTAVAILABLE),
        ("D3DERR_INVALIDCALL", HResult::D3DERR_INVALIDCALL),
    ];
    conditions.extend(results.map(|(name, result)| format!("D3DSTATE_{name} == {}", result.0)));
    assert_in_c("#include <d3dstate.h>", conditions);
}
