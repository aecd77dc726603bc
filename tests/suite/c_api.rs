//! The C API, from C and C++.

use std::mem::offset_of;
use std::process::Command;

use d3dstate::d3d::*;
use d3dstate::d3d9::{self, RenderStateType};

use crate::support::child::{compile, in_repository, succeed, succeed_validated};

const LIBRARIES: [&str; 2] = ["-ld3dstate", "-lvulkan"];

fn source(suffix: &str, text: &str) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().suffix(suffix).tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

#[test]
fn counts_slots_sized_structs_and_callbacks_work_from_c() {
    let program = compile(&in_repository("tests/c/api.c"), &LIBRARIES);
    succeed_validated(&mut Command::new(&program));
}

#[test]
fn shaders_input_layouts_and_the_queue_work_from_c() {
    let program = compile(&in_repository("tests/c/shaders.c"), &LIBRARIES);
    succeed_validated(Command::new(&program).arg(in_repository("shaders/test")));
}

#[test]
fn slots_work_from_c() {
    let program = compile(&in_repository("tests/c/slots.c"), &LIBRARIES);
    succeed_validated(Command::new(&program).arg(in_repository("shaders")));
}

#[test]
fn direct3d_9_state_works_from_c() {
    let program = compile(&in_repository("tests/c/d3d9.c"), &LIBRARIES);
    succeed_validated(&mut Command::new(&program));
}

#[test]
fn dxgi_formats_work_from_c() {
    let program = compile(&in_repository("tests/c/dxgi.c"), &LIBRARIES);
    succeed_validated(&mut Command::new(&program));
}

#[test]
fn the_direct3d_9_example_draws() {
    let program = compile(&in_repository("examples/d3d9.c"), &LIBRARIES);
    let printed = succeed_validated(Command::new(&program).arg(in_repository("shaders/example")));
    assert!(printed.stdout.contains("left ff0000ff, right ff00ffff"), "{}", printed.stdout);
}

#[test]
fn a_program_can_exit_while_its_threads_compile() {
    let program = compile(&in_repository("tests/c/shaders.c"), &LIBRARIES);
    for _ in 0..10 {
        succeed(Command::new(&program).arg(in_repository("shaders/test")).arg("exit"));
    }
}

#[test]
fn the_cpp_translator_draws() {
    let program = compile(&in_repository("examples/translator.cpp"), &LIBRARIES);
    let printed = succeed_validated(Command::new(&program).arg(in_repository("shaders/example")));
    assert!(printed.stdout.contains("left ff0000ff, right ff00ffff"));
}

#[test]
fn every_function_survives_null_and_zero_for_all_its_arguments() {
    let header = std::fs::read_to_string(in_repository("include/d3dstate.h")).unwrap();
    let declarations = header.split(';').filter_map(|text| text.rsplit("*/").next().unwrap().trim().split_once('('));
    let mut calls = Vec::new();
    for (head, arguments) in declarations.filter(|(head, _)| !head.contains("typedef") && !head.contains('#')) {
        let head = head.trim_start_matches("D3DSTATE_API ");
        let name = head.rsplit([' ', '*']).next().unwrap();
        let call = format!("{name}({})", vec!["0"; arguments.split(',').count()].join(", "));
        let told = "strstr(d3dstate_last_error(), \"NULL\")";
        calls.push(match head.split(' ').next().unwrap() {
            _ if name.starts_with("d3dstate_last_") || name == "d3dstate_set_log_callback" => continue,
            "d3dstate_result" => format!("FRESH; REQUIRE({call} < 0 && {told});"),
            "void" if !head.contains('*') => format!("{call};"),
            _ => format!("FRESH; REQUIRE(!{call} && {told});"),
        });
    }
    assert!(calls.len() > 90, "{} functions", calls.len());
    let fresh = "d3dstate_set_log_callback(99, ignore, 0)";
    let ignore = "static void ignore(void *a, uint32_t b, const char *c) { (void)a, (void)b, (void)c; }";
    let host = in_repository("examples/host.h");
    let text = format!(
        "#include <d3dstate.h>\n#include {host:?}\n#define FRESH {fresh}\n{ignore}\nint main(void) {{\n{}\nreturn 0; }}\n",
        calls.join("\n")
    );
    let program = compile(source(".c", &text).path(), &LIBRARIES);
    succeed(&mut Command::new(&program));
}

/// Direct3D's spelling of a field.
fn c_name(field: &str) -> String {
    let word = |word: &str| if word == "lod" { "LOD".into() } else { word[..1].to_uppercase() + &word[1..] };
    field.split('_').map(word).collect()
}

/// What the Rust side says of Direct3D 10 and 11's structs and constants, as C++ assertions.
fn state_facts() -> Vec<String> {
    let mut facts = layouts! {
        SamplerDesc = "D3D10_SAMPLER_DESC D3D11_SAMPLER_DESC" { filter address_u address_v address_w mip_lod_bias max_anisotropy
            comparison_func border_color min_lod max_lod }
        RasterizerDesc = "D3D10_RASTERIZER_DESC D3D11_RASTERIZER_DESC" { fill_mode cull_mode front_counter_clockwise depth_bias
            depth_bias_clamp slope_scaled_depth_bias depth_clip_enable scissor_enable multisample_enable antialiased_line_enable }
        RasterizerDesc1 = "D3D11_RASTERIZER_DESC1" { depth_bias_clamp antialiased_line_enable forced_sample_count }
        RasterizerDesc2 = "D3D11_RASTERIZER_DESC2" { depth_bias_clamp forced_sample_count conservative_raster }
        DepthStencilOpDesc = "D3D10_DEPTH_STENCILOP_DESC D3D11_DEPTH_STENCILOP_DESC" { stencil_fail_op stencil_depth_fail_op
            stencil_pass_op stencil_func }
        DepthStencilDesc = "D3D10_DEPTH_STENCIL_DESC D3D11_DEPTH_STENCIL_DESC" { depth_enable depth_write_mask depth_func
            stencil_enable stencil_read_mask stencil_write_mask front_face back_face }
        D3d10BlendDesc = "D3D10_BLEND_DESC" { alpha_to_coverage_enable blend_enable src_blend dest_blend blend_op src_blend_alpha
            dest_blend_alpha blend_op_alpha render_target_write_mask }
        RenderTargetBlendDesc = "D3D10_RENDER_TARGET_BLEND_DESC1 D3D11_RENDER_TARGET_BLEND_DESC" { blend_enable src_blend
            dest_blend blend_op src_blend_alpha dest_blend_alpha blend_op_alpha render_target_write_mask }
        RenderTargetBlendDesc1 = "D3D11_RENDER_TARGET_BLEND_DESC1" { blend_enable logic_op_enable src_blend dest_blend blend_op
            src_blend_alpha dest_blend_alpha blend_op_alpha logic_op render_target_write_mask }
        BlendDesc = "D3D10_BLEND_DESC1 D3D11_BLEND_DESC" { alpha_to_coverage_enable independent_blend_enable render_target }
        BlendDesc1 = "D3D11_BLEND_DESC1" { alpha_to_coverage_enable independent_blend_enable render_target }
        Viewport = "D3D11_VIEWPORT" { top_left_x top_left_y width height min_depth max_depth }
    };
    facts.push(format!(
        "sizeof(D3D11_RECT) == {} && offsetof(D3D11_RECT, right) == {}",
        size_of::<Rect>(),
        offset_of!(Rect, right)
    ));
    facts.extend(constants!(
        InputClassification "D3D11_INPUT_",
        Filter "D3D11_FILTER_", TextureAddressMode "D3D11_TEXTURE_ADDRESS_", ComparisonFunc "D3D11_COMPARISON_",
        FillMode "D3D11_FILL_", CullMode "D3D11_CULL_", ConservativeRaster "D3D11_CONSERVATIVE_RASTERIZATION_MODE_",
        DepthWriteMask "D3D11_DEPTH_WRITE_MASK_", StencilOp "D3D11_STENCIL_OP_", Blend "D3D11_BLEND_", BlendOp "D3D11_BLEND_OP_",
        LogicOp "D3D11_LOGIC_OP_", ColorWriteMask "D3D11_COLOR_WRITE_ENABLE_" but "NONE",
        Topology "D3D_PRIMITIVE_TOPOLOGY_" but "TRIANGLEFAN"
    ));
    facts
}

/// The same of Direct3D 9, less its render states.
fn d3d9_facts() -> Vec<String> {
    use d3d9::{Blend, Cull, FillMode, PrimitiveType, SamplerStateType, ShadeMode};
    use d3d9::{StateBlockType, TextureFilterType, Viewport, ZBufferType};
    let mut facts = constants!(
        SamplerStateType "D3DSAMP_", Blend "D3DBLEND_", Cull "D3DCULL_", FillMode "D3DFILL_", PrimitiveType "D3DPT_",
        ShadeMode "D3DSHADE_", StateBlockType "D3DSBT_", TextureFilterType "D3DTEXF_", ZBufferType "D3DZB_"
    );
    facts.extend(d3d9_vertex_facts());
    facts.push(format!("sizeof(D3DVIEWPORT9) == {}", size_of::<Viewport>()));
    facts.push(format!("offsetof(D3DVIEWPORT9, Width) == {}", offset_of!(Viewport, width)));
    facts.push(format!("offsetof(D3DVIEWPORT9, MaxZ) == {}", offset_of!(Viewport, max_z)));
    // These have Direct3D 11's values, under names without its underscores.
    let shared = constants!(ComparisonFunc "D3DCMP@", StencilOp "D3DSTENCILOP@", BlendOp "D3DBLENDOP@", TextureAddressMode "D3DTADDRESS@");
    facts.extend(shared.iter().map(|fact| fact.replace('_', "").replace('@', "_").replace("int64t", "int64_t")));
    facts
}

/// The same of the types for transforms, lights, texture stages and declarations.
fn d3d9_vertex_facts() -> Vec<String> {
    use d3d9::{ClipStatus, DeclMethod, DeclType, DeclUsage, Light, Material, Matrix, TextureArgument, TextureOp};
    use d3d9::{TextureStageStateType, TransformType, VertexElement, fvf};
    let mut facts = constants!(
        TextureStageStateType "D3DTSS_", TextureOp "D3DTOP_", TextureArgument "D3DTA_", TransformType "D3DTS_",
        DeclType "D3DDECLTYPE_", DeclMethod "D3DDECLMETHOD_", DeclUsage "D3DDECLUSAGE_"
    );
    facts.extend(layouts! {
        Matrix = "D3DMATRIX" {}
        Material = "D3DMATERIAL9" { diffuse ambient specular emissive power }
        Light = "D3DLIGHT9" { diffuse specular ambient position direction range falloff attenuation0 attenuation1
            attenuation2 theta phi }
        ClipStatus = "D3DCLIPSTATUS9" { clip_union clip_intersection }
        VertexElement = "D3DVERTEXELEMENT9" { stream offset method usage usage_index }
    });
    macro_rules! values {
        ($prefix:literal $scope:ident: $($name:ident)*) => {
            facts.extend([$(format!("{}{} == {}", $prefix, stringify!($name), $scope::$name)),*])
        };
    }
    values!("D3DLIGHT_" Light: POINT SPOT DIRECTIONAL);
    values!("D3DFVF_" fvf: XYZ XYZRHW XYZB1 XYZB2 XYZB3 XYZB4 XYZB5 XYZW NORMAL PSIZE DIFFUSE SPECULAR TEX1
        LASTBETA_UBYTE4 LASTBETA_D3DCOLOR);
    facts.push(format!("D3DSTREAMSOURCE_INDEXEDDATA == {}u", d3d9::INDEXED_DATA));
    facts.push(format!("D3DSTREAMSOURCE_INSTANCEDATA == {}u", d3d9::INSTANCE_DATA));
    facts
}

/// Assertions for the sizes of some structs, and for the offsets of their fields.
macro_rules! layouts {
    ($($rust:ident = $c:literal { $($field:ident)* })*) => {{
        let mut facts = Vec::new();
        $(for c in $c.split(' ') {
            facts.push(format!("sizeof({c}) == {}", size_of::<$rust>()));
            $(facts.push(format!("offsetof({c}, {}) == {}", c_name(stringify!($field)), offset_of!($rust, $field)));)*
        })*
        facts
    }};
}
use layouts;

/// Assertions for the named values of some enumerations, but for those that the C headers do not name.
macro_rules! constants {
    ($($type:ident $prefix:literal $(but $unnamed:literal)?),*) => {
        [$($type::NAMED.iter()
            $(.filter(|named| !$unnamed.split(' ').any(|name| name == named.0)))?
            .map(|(name, value)| format!("(int64_t){}{name} == {}LL", $prefix, value.0))
            .collect::<Vec<_>>()),*].concat()
    };
}
use constants;

/// Passing each kind of description needs no cast.
const CALLS: &str =
    "void calls(D3D10_SAMPLER_DESC *a, D3D11_SAMPLER_DESC *b, D3D11_RASTERIZER_DESC2 *c, D3D10_BLEND_DESC1 *d,
    D3D11_BLEND_DESC1 *e, D3D11_DEPTH_STENCIL_DESC *f, D3D11_VIEWPORT *g, D3D11_RECT *h, D3DVIEWPORT9 *i,
    D3DMATRIX *j, D3DMATERIAL9 *k, D3DLIGHT9 *l, D3DCLIPSTATUS9 *m, D3DVERTEXELEMENT9 *n, PALETTEENTRY *o) {
    d3dstate_d3d9_set_transform(0, 0, j), d3dstate_d3d9_set_material(0, k), d3dstate_d3d9_set_light(0, 0, l);
    d3dstate_d3d9_set_clip_status(0, m), d3dstate_d3d9_create_vertex_declaration(n, 0);
    d3dstate_d3d9_set_palette_entries(0, 0, o);
    d3dstate_d3d9_set_viewport(0, i), d3dstate_d3d9_set_scissor_rect(0, h);
    d3dstate_d3d10_create_sampler_state(0, a, 0), d3dstate_d3d11_create_sampler_state(0, b, 0);
    d3dstate_d3d11_create_rasterizer_state2(0, c, 0), d3dstate_d3d10_create_blend_state1(0, d, 0);
    d3dstate_d3d11_get_blend_desc1(0, e), d3dstate_d3d11_create_depth_stencil_state(0, f, 0);
    d3dstate_context_set_viewports(0, 1, g), d3dstate_context_set_scissor_rects(0, 1, h);
}";

/// Compiles the facts as C and as C++, with our header before the definitions and after them.
fn assert_facts(definitions: &str, facts: &[String], arguments: &[&str]) {
    let asserts: String =
        facts.iter().enumerate().map(|(index, fact)| format!("typedef char fact{index}[{fact} ? 1 : -1];\n")).collect();
    let ours = "#include <d3dstate_layer.h>";
    for (suffix, first, second) in
        [(".c", ours, definitions), (".c", definitions, ours), (".cpp", ours, definitions), (".cpp", definitions, ours)]
    {
        let file = source(suffix, &format!("{first}\n{second}\n{asserts}{CALLS}\n"));
        compile(file.path(), &[&["-fsyntax-only"], arguments].concat());
    }
}

#[test]
fn our_own_definitions_have_the_rust_layouts_and_values() {
    let mut facts = [state_facts(), d3d9_facts()].concat();
    facts.extend(constants!(RenderStateType "D3DRS_"));
    assert_facts("#include <d3dstate_descs.h>\n#include <d3dstate_d3d9_types.h>", &facts, &[]);
}

/// MinGW's headers, read by the host's compiler as they would be for Cygwin, whose `long` also has 64 bits.
#[test]
fn the_windows_headers_have_the_rust_layouts_and_values() {
    const HEADERS: &str = "/usr/share/mingw-w64/include";
    assert!(std::path::Path::new(HEADERS).is_dir(), "this test needs MinGW's headers (Debian: mingw-w64-common)");
    let mut facts = [state_facts(), d3d9_facts()].concat();
    facts.extend(constants!(
        RenderStateType "D3DRS_" but "LINEPATTERN ZVISIBLE EDGEANTIALIAS ZBIAS SOFTWAREVERTEXPROCESSING PATCHSEGMENTS",
        D3d9Format "D3DFMT_" but "CXV8U8 YV12 NV12 ATI1 ATI2 INTZ DF16 DF24 RAWZ NULL ATOC NVDB RESZ INST",
        DxgiFormat "DXGI_FORMAT_" but "OPAQUE_420", InputClassification "D3D11_INPUT_", FeatureLevel "D3D_FEATURE_", DeviceType "D3DDEVTYPE_",
        ResourceType "D3DRTYPE_", Usage "D3DUSAGE_" but "NONE", HResult "" but "E_ILLEGAL_STATE_CHANGE E_ILLEGAL_METHOD_CALL"
    ));
    facts.push(format!("DXGI_FORMAT_420_OPAQUE == {}", DxgiFormat::OPAQUE_420.0));
    facts.extend(BindFlags::all().iter_names().map(|(name, flag)| format!("D3D11_BIND_{name} == {}", flag.bits())));
    let support = FormatSupportFlags::all().iter_names();
    facts.extend(support.map(|(name, flag)| format!("D3D11_FORMAT_SUPPORT_{name} == {}", flag.bits())));
    let definitions =
        "#define _WIN64\n#include <windows.h>\n#include <d3d10_1.h>\n#include <d3d11_3.h>\n#include <d3d9.h>";
    let as_cygwin = [
        "-D__CYGWIN__",
        "-D__stdcall=",
        "-D__cdecl=",
        "-D__fastcall=",
        "-D__declspec(x)=",
        "-DWIN32_LEAN_AND_MEAN",
        "-DCINTERFACE",
        "-fshort-wchar",
        "-fms-extensions",
    ];
    let arguments = [&as_cygwin[..], &["-idirafter", HEADERS]].concat();
    assert_facts(definitions, &facts, &arguments);

    let direct3d_8: Vec<_> = RenderStateType::NAMED
        .iter()
        .filter(|(_, state)| state.0 <= RenderStateType::BLENDOP.0)
        .map(|(name, state)| format!("_Static_assert(D3DRS_{name} == {}, \"\");\n", state.0))
        .collect();
    let file =
        source(".c", &format!("#define _WIN64\n#include <windows.h>\n#include <d3d8.h>\n{}", direct3d_8.concat()));
    compile(file.path(), &[&["-fsyntax-only"], &arguments[..]].concat());
}
