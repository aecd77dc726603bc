//! `explain` on C as it stands in a game's source.

mod input;
mod random;
mod reading;
mod refusing;

use d3dstate::d3d::DxgiFormat;
use d3dstate::d3d9::{RenderStateType, SamplerStateType};
use serde_json::Value;

use super::reports::{named, report};
use super::*;

fn with_input(arguments: &[&str], bytes: &[u8]) -> Command {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut command = tool(&[&["explain", "--json"], arguments].concat());
    command.stdin(file.reopen().unwrap());
    command
}

fn from_input(arguments: &[&str], bytes: &[u8]) -> Value {
    serde_json::from_str(&child::succeed(&mut with_input(arguments, bytes)).stdout).unwrap()
}

/// Fails unless the input is refused in one line that has all these words.
#[track_caller]
fn assert_refused(arguments: &[&str], bytes: impl AsRef<[u8]>, words: &[&str]) {
    assert_eq!(assert_fails(&mut with_input(arguments, bytes.as_ref()), words), Some(1));
}

/// Each field's name and value, and the Vulkan state.
fn meaning(report: &Value) -> (Vec<[&Value; 2]>, &Value) {
    assert_eq!(report["error"], Value::Null);
    (
        report["fields"].as_array().unwrap().iter().map(|field| [&field["name"], &field["value"]]).collect(),
        &report["vulkan"],
    )
}

#[track_caller]
fn assert_same(plain: &str, sources: &[&str]) {
    let expected = report(&[&["explain"], &plain.split(' ').collect::<Vec<_>>()[..]].concat());
    for source in sources {
        assert_eq!(meaning(&from_input(&[], source.as_bytes())), meaning(&expected), "{source}");
        assert_eq!(meaning(&report(&["explain", source])), meaning(&expected), "{source}");
    }
}

const SAMPLER: &str = "// Schatten, gefiltert \u{2014} see /* notes
    D3D11_SAMPLER_DESC desc;
    ZeroMemory(&desc, sizeof(desc));
    desc.Filter = D3D11_FILTER_ANISOTROPIC; /* was = LINEAR; */
    desc.AddressU = desc.AddressV =
        desc.AddressW = D3D11_TEXTURE_ADDRESS_BORDER;
#if 1
    desc.MaxAnisotropy = (UINT)8;
#endif
    desc.MipLODBias = -1.5f;
    desc.BorderColor[ 3 ] = 1.f;
    desc.MaxLOD = D3D11_FLOAT32_MAX;
    ID3D11SamplerState *state = nullptr;
    HRESULT hr = device->CreateSamplerState(&desc, &state);
";

#[test]
fn a_sampler_reads_the_same_in_every_form_of_c() {
    assert_same(
        "sampler Filter=ANISOTROPIC AddressU=BORDER AddressV=4 AddressW=4 MaxAnisotropy=8 MipLODBias = -1.5f BorderColor=0,0,0,1 MinLOD=0",
        &[
            SAMPLER,
            "static const D3D11_SAMPLER_DESC d = { D3D11_FILTER_ANISOTROPIC, 4, 4, 4, -3 / 2.f, 1 << 3, 0, {0, 0, 0, 1}, 0, FLT_MAX, };",
            "D3D11_SAMPLER_DESC d = { 0x55, 4, 4, 4, -1.5, 8, 0, 0, 0, 0, 1, 0, FLT_MAX };",
            "D3D11_SAMPLER_DESC d{.Filter = ANISOTROPIC, .AddressU = BORDER, BORDER, BORDER, -1.5F, .MaxAnisotropy = 8,
                .BorderColor = {[3] = 1}, .MaxLOD = FLT_MAX};",
            "CD3D11_SAMPLER_DESC d(D3D11_DEFAULT); d.Filter = static_cast<D3D11_FILTER>(0x55); d.AddressU = BORDER;
                d.AddressV = d.AddressU; d->AddressW = 4; d.MaxAnisotropy = 8; d.MipLODBias = -1.5; d.MinLOD = 0;
                d.BorderColor[0] = d.BorderColor[1] = d.BorderColor[2] = 0;",
        ],
    );
}

#[test]
fn an_initializer_follows_the_order_of_its_own_struct() {
    let blend = "blend BlendEnable=TRUE SrcBlend=SRC_ALPHA DestBlend=INV_SRC_ALPHA RenderTargetWriteMask=7";
    assert_same(
        blend,
        &[
            "D3D11_BLEND_DESC b = { FALSE, FALSE, { { TRUE, 5, 6, 1, 2, 1, 1, (RED | GREEN | BLUE) } } };",
            "D3D11_BLEND_DESC1 b = { FALSE, FALSE, { { TRUE, FALSE, 5, 6, 1, 2, 1, 1, NOOP, 7 } } };",
            "D3D11_BLEND_DESC b = {}; b.RenderTarget[0] = { true, 5, 6, 1, 2, 1, 1, ALL & ~D3D11_COLOR_WRITE_ENABLE_ALPHA };",
            "D3D11_BLEND_DESC b = { .RenderTarget[0].BlendEnable = 1, 5, 6, 1, 2, 1, 1, 7 };",
        ],
    );
    assert_same(
        "depth-stencil StencilEnable=1 StencilPassOp=INCR",
        &[
            "D3D11_DEPTH_STENCIL_DESC d = { 1, ALL, LESS, 1, ~0, 0xFF, { KEEP, KEEP, INCR, ALWAYS } }; d.BackFace = d.FrontFace;",
            "d.StencilEnable = TRUE; d.FrontFace = d.BackFace = { KEEP, KEEP, INCR, ALWAYS };",
        ],
    );
    // What an initializer leaves out is 0, and not the default.
    assert_same("rasterizer DepthClipEnable=0", &["D3D11_RASTERIZER_DESC r = { SOLID, BACK };"]);
    assert_eq!(from_input(&[], b"D3D11_RASTERIZER_DESC r = {};")["hresult"]["name"], "E_INVALIDARG");
}

#[test]
fn a_function_is_read_with_what_else_it_does() {
    assert_same(
        "rasterizer FillMode=WIREFRAME CullMode=NONE DepthBias=8",
        &[
            "void Game::CreateStates() { D3D11_RASTERIZER_DESC r = { WIREFRAME, NONE }; r.DepthClipEnable = 1; r.DepthBias = 010; }",
            "HRESULT Init(ID3D11Device *dev) { r.FillMode = WIREFRAME; r.CullMode = NONE; ZeroMemory(&other, sizeof other);
                r.DepthBias = 10; r.DepthBias -= 1 + 1;
                if (FAILED(dev->CreateRasterizerState(&r, &state))) return E_FAIL; context->RSSetState(state); return S_OK; }",
            "CD3D11_RASTERIZER_DESC r{CD3D11_DEFAULT{}}; r.FillMode = 2; r.CullMode = 1; r.DepthBias |= 8;",
        ],
    );
    assert_same(
        "blend AlphaToCoverageEnable=1 RenderTargetWriteMask=0",
        &["b.AlphaToCoverageEnable = TRUE; memset(&b.RenderTarget[0], 0, sizeof b.RenderTarget[0]);"],
    );
    assert_same(
        "D3DRS_CULLMODE=CW D3DRS_ZFUNC=LESS",
        &["dev->SetRenderState(D3DRS_CULLMODE, D3DCULL_CW)\n dev->SetRenderState(D3DRS_ZFUNC, D3DCMP_LESS);
           ZeroMemory(&material, sizeof material); dev->SetTexture(0, grass); dev->SetTextureStageState(0, D3DTSS_COLOROP, 4);"],
    );
}

#[test]
fn direct3d_10s_blend_description_has_arrays_and_one_equation() {
    assert_same(
        "blend BlendEnable[1]=TRUE DestBlend=ONE RenderTargetWriteMask[1]=1",
        &[
            "D3D10_BLEND_DESC b = { FALSE, { FALSE, TRUE }, ONE, ONE, ADD, ONE, ZERO, ADD, { 15, 1, 15, 15, 15, 15, 15, 15 } };",
        ],
    );
    let vulkan =
        &report(&["explain", "blend", "desc.BlendEnable[1] = TRUE; desc.DestBlend = D3D10_BLEND_ONE;"])["vulkan"];
    assert_eq!(named(vulkan, "name", "pAttachments[1].dstColorBlendFactor")["value"], "ONE");
}

#[test]
fn c_that_the_tool_cannot_read_is_named() {
    for (source, words) in [
        ("D3D11_RASTERIZER_DESC r = { 3, 1, 0, 0, 0, 0, 1, 0, 0, 0, 4 };", "more than the 10 values"),
        ("D3D11_SAMPLER_DESC a; D3D11_BLEND_DESC b;", "one description at a time"),
        ("D3D11_TEXTURE2D_DESC t;", "is no state's"),
        ("D3D11_SAMPLER_DESC d = { .Fliter = 0 };", "no field Fliter"),
        ("D3D11_SAMPLER_DESC d = other;", "an initializer in braces"),
        ("d.MipLODBias = 2 * bias;", "bias is not a number"),
        ("d.MipLODBias = 1; /* open", "has no */"),
        ("d.BorderColor = { 1, 0;", "braces"),
        ("if (add) d.BlendOp = ADD; else d.BlendOp = MAX;", "no branch or loop"),
        ("for (int i = 0; i < 8; i++) d.RenderTarget[i].BlendEnable = 1;", "no branch or loop"),
        ("#if SHADOWS\nd.MinLOD = 1;\n#endif", "no branch or loop"),
        ("a.CullMode = NONE; b.CullMode = FRONT;", "both a and b"),
        ("D3D11_DEPTH_STENCIL_DESC d; op.StencilFunc = EQUAL;", "both d and op"),
        (
            "SetSamplerState(0, D3DSAMP_MINFILTER, 1); SetSamplerState(1, D3DSAMP_MINFILTER, 2);",
            "both sampler0 and sampler1",
        ),
        ("SetRenderState(D3DRS_FOGSTART, *(DWORD*)&start);", "*(DWORD*)&start is not a number"),
        ("d.Colour = 1;", "name the kind"),
        ("SetRenderState(D3DRS_ZFUNK, 1);", "no state D3DRS_ZFUNK"),
    ] {
        assert_fails(&mut tool(&["explain", source]), &[words]);
    }
}

#[test]
fn the_draw_takes_dxgi_formats_and_none() {
    let bias = |depth| report(&["explain", "rasterizer", "DepthBias=8", "--depth", depth, "--target", "none"]);
    assert_eq!(bias("DXGI_FORMAT_D16_UNORM"), bias("D16"));
    assert_eq!(bias("VK_FORMAT_D16_UNORM"), bias("D16"));
    assert_eq!(named(&bias("d32_float")["vulkan"], "name", "depthBiasConstantFactor")["value"], "8.0");
    assert_eq!(named(&bias("none")["vulkan"], "name", "depthBiasEnable")["value"], "false");
    for name in
        ["B8G8R8X8_UNORM_SRGB", "R11G11B10_FLOAT", "R10G10B10A2_UNORM", "R16G16_SINT", "A8_UNORM", "B5G6R5_UNORM"]
    {
        assert!(DxgiFormat::NAMED.iter().any(|named| named.0 == name));
        assert_eq!(
            report(&["explain", "blend", "--target", &format!("DXGI_FORMAT_{name}")])["draw_error"],
            Value::Null
        );
    }
    assert_fails(&mut tool(&["explain", "blend", "--target", "DXGI_FORMAT_D16_UNORM"]), &["as a render target"]);
}

#[test]
fn direct3d_9s_states_come_as_assignments_or_as_calls() {
    assert_same(
        "D3DRS_ALPHABLENDENABLE=TRUE D3DRS_SRCBLEND=bothsrcalpha D3DRS_DEPTHBIAS=-0.5 D3DSAMP_BORDERCOLOR=0xff010203",
        &["dev->SetRenderState(D3DRS_ALPHABLENDENABLE, 1); IDirect3DDevice9_SetRenderState(dev, D3DRS_SRCBLEND, D3DBLEND_BOTHSRCALPHA);
           V(dev->SetRenderState(D3DRS_DEPTHBIAS, F2DW(-0.5f))); dev->SetSamplerState(0, D3DSAMP_BORDERCOLOR, D3DCOLOR_XRGB(1, 2, 3));"],
    );
    let states = ["D3DRS_ALPHABLENDENABLE=1", "D3DRS_SRCBLEND=12", "D3DRS_DESTBLEND=ONE", "D3DRS_ALPHATESTENABLE=1"];
    let blend =
        report(&[&["explain", "D3DRS_ALPHAFUNC=D3DCMP_GREATEREQUAL", "D3DSAMP_MINFILTER=7"], &states[..]].concat());
    assert_eq!(named(&blend["vulkan"], "name", "pAttachments[0].dstColorBlendFactor")["value"], "ONE_MINUS_SRC_ALPHA");
    assert_eq!(named(&blend["vulkan"], "name", "minFilter")["value"], "LINEAR");
    assert_eq!(
        ["D3DRS_SRCBLEND", "D3DRS_DESTBLEND"].map(|name| &named(&blend["fields"], "name", name)["ignored"]),
        [false, true]
    );
    assert_eq!(blend["shader_state"]["alpha_func"], "GREATER_EQUAL");
    let hack = report(&["explain", "d3d9", "POINTSIZE=A2M1", "POINTSIZE=4", "--vendor", "AMD", "--samples", "4"]);
    assert_eq!(named(&hack["vulkan"], "name", "alphaToCoverageEnable")["value"], "true");
}

#[test]
fn every_value_that_a_report_prints_reads_back() {
    let render = RenderStateType::NAMED.iter().map(|named| format!("D3DRS_{}=0x2", named.0));
    let d3d9: Vec<_> =
        render.chain(SamplerStateType::NAMED.iter().map(|named| format!("D3DSAMP_{}=0x2", named.0))).collect();
    for (kind, given) in
        [("sampler", &[][..]), ("D3D11_RASTERIZER_DESC2", &[]), ("depth-stencil", &[]), ("blend", &[]), ("d3d9", &d3d9)]
    {
        let first = report(&["explain", kind, &given.join(" ")]);
        let printed: Vec<_> =
            meaning(&first).0.iter().map(|pair| pair.map(|text| text.as_str().unwrap()).join("=")).collect();
        assert_eq!(meaning(&report(&["explain", kind, &printed.join(" ")])), meaning(&first));
    }
}
