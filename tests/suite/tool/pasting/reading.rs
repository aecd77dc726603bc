//! Pastes that must be read. Each is compared with the fields that C and Direct3D's headers give it.

use super::*;

#[test]
fn the_constructors_of_d3d11_h_take_every_field() {
    let shadow = "D3D11_FILTER_COMPARISON_MIN_MAG_LINEAR_MIP_POINT, D3D11_TEXTURE_ADDRESS_BORDER,
        D3D11_TEXTURE_ADDRESS_BORDER, D3D11_TEXTURE_ADDRESS_WRAP, 0.0f, 16, D3D11_COMPARISON_LESS_EQUAL";
    let fields = "Filter=0x94 AddressU=4 AddressV=4 AddressW=1 ComparisonFunc=4 MinLOD=0 MaxLOD=8";
    // A null pointer stands for white.
    assert_same(
        &format!("{fields} BorderColor=1,1,1,1"),
        &[
            &format!("auto d = CD3D11_SAMPLER_DESC({shadow}, nullptr, 0, 8);"),
            &format!("const CD3D11_SAMPLER_DESC d{{{shadow}, NULL, 0, 8}};"),
            &format!("m_desc = CD3D11_SAMPLER_DESC({shadow}, 0, 0, 4); this->m_desc.MaxLOD *= 2;"),
        ],
    );
    assert_same(
        &format!("{fields} BorderColor=0.5,0,0,0"),
        &[&format!("float border[4] = {{ 0.5f }};\nCD3D11_SAMPLER_DESC d({shadow}, border, 0, 8);")],
    );
    assert_same(
        "DepthFunc=GREATER StencilEnable=1 StencilWriteMask=15 FrontFace.StencilPassOp=INCR BackFace.StencilPassOp=DECR",
        &["CD3D11_DEPTH_STENCIL_DESC d(TRUE, D3D11_DEPTH_WRITE_MASK_ALL, D3D11_COMPARISON_GREATER, TRUE, 0xff, ~0u >> 28,
            KEEP, KEEP, D3D11_STENCIL_OP_INCR, ALWAYS, KEEP, KEEP, D3D11_STENCIL_OP_DECR, ALWAYS);"],
    );
    assert_same(
        "CullMode=NONE",
        &[
            "CD3D11_RASTERIZER_DESC r(D3D11_FILL_SOLID, D3D11_CULL_NONE, FALSE, D3D11_DEFAULT_DEPTH_BIAS,
                D3D11_DEFAULT_DEPTH_BIAS_CLAMP, D3D11_DEFAULT_SLOPE_SCALED_DEPTH_BIAS, TRUE, FALSE, FALSE, FALSE);",
            "CD3D11_RASTERIZER_DESC r((CD3D11_DEFAULT())); r.CullMode = D3D11_CULL_NONE;",
            "auto r = CD3D11_RASTERIZER_DESC{D3D11_DEFAULT}; r.CullMode = D3D11_CULL_NONE;",
            "r.DepthBias = 9; r = CD3D11_RASTERIZER_DESC(CD3D11_DEFAULT()); r.CullMode = D3D11_CULL_NONE;",
        ],
    );
}

#[test]
fn ordinary_cpp_around_a_description_is_read() {
    assert_same(
        "FillMode=WIREFRAME CullMode=NONE DepthClipEnable=FALSE",
        &[
            r#"#include <d3d11.h>
            #pragma comment(lib, "d3d11.lib")
            using Microsoft::WRL::ComPtr;
            namespace engine::gfx {
            class Wires final : public Pass {
            public:
                void Init(ID3D11Device *device) noexcept override {
                    assert(device != nullptr);
                    D3D11_RASTERIZER_DESC desc{.FillMode{D3D11_FILL_MODE::D3D11_FILL_WIREFRAME}};
                    desc.CullMode = ::D3D11_CULL_NONE;
                    assert(desc.DepthBias == 0 && "no bias; // yet");
                    Log("desc.DepthBias = %d }", 4);
                    DX::ThrowIfFailed(device->CreateRasterizerState(&desc, m_state.ReleaseAndGetAddressOf()));
                }
            private:
                ComPtr<ID3D11RasterizerState> m_state;
            };
            }"#,
            r#"HRESULT CALLBACK OnCreateDevice(_In_ ID3D11Device *device, _In_opt_ void *user) {
                const char *shader = R"(float4 main() : SV_Target { return 1; } /* ")";
                D3D11_BUFFER_DESC buffer = {}; buffer.ByteWidth = 64;
                D3D11_RASTERIZER_DESC rd; ::ZeroMemory(&rd, sizeof(D3D11_RASTERIZER_DESC));
                rd.FillMode = D3D11_FILL_WIREFRAME; rd.CullMode = D3D11_CULL_NONE;
                int depthBias = 0; depthBias = 4;
                if (SUCCEEDED(hr)) { V_RETURN(device->CreateRasterizerState(&rd, &g_state)); }
                if (FAILED(hr)) { std::cerr << "failed" << std::endl; throw std::runtime_error("state"); }
                return S_OK;
            }"#,
            "static void fill(D3D11_RASTERIZER_DESC *out) { memset((void *)out, 0, sizeof *out);
                out->FillMode = 2; (*out).CullMode = 1; ID3D11Device_CreateRasterizerState(device, out, &state); }",
            "D3D11_RASTERIZER_DESC Wires() { auto d = D3D11_RASTERIZER_DESC(); d.FillMode = 2; d.CullMode = 1;
                d.DepthBias = d.DepthBiasClamp = 0; return d; }",
            "struct States { D3D11_RASTERIZER_DESC wires{D3D11_FILL_WIREFRAME, D3D11_CULL_NONE}; };",
            "struct D3D11_RASTERIZER_DESC r = (D3D11_RASTERIZER_DESC){2, 1};\n    }\n}",
        ],
    );
    assert_same(
        "BlendEnable=TRUE DestBlend=ONE",
        &["CD3D11_BLEND_DESC b(D3D11_DEFAULT); auto &first = b.RenderTarget[0]; first.BlendEnable = true;
            first.DestBlend = D3D11_BLEND_ONE;"],
    );
}

#[test]
fn each_version_of_a_struct_has_its_own_order() {
    // Direct3D 12's rasterizer has no ScissorEnable, and its blend description has the logic operation.
    assert_same("MultisampleEnable=TRUE", &["D3D12_RASTERIZER_DESC r = { 3, 3, 0, 0, 0, 0, TRUE, TRUE };"]);
    assert_same(
        "BlendEnable=1 DestBlend=ONE",
        &["D3D12_BLEND_DESC b = { 0, 0, { { 1, 0, 2, 2, 1, 2, 1, 1, 4, 15 } } };"],
    );
    // Braces that follow a target without braces belong to the next target.
    let blend = from_input(&[], b"D3D11_BLEND_DESC b = { 0, 1, 0, 2, 1, 1, 2, 1, 1, 7, { 0, 2, 1, 1, 2, 1, 1, 8 } };");
    let mask =
        |index| &named(&blend["fields"], "name", &format!("RenderTarget[{index}].RenderTargetWriteMask"))["value"];
    assert_eq!([mask(0), mask(1), mask(2)], ["0x7", "0x8", "0x0"]);
}

#[test]
fn the_arguments_may_be_a_bare_initializer_or_c_that_is_not_quoted() {
    let expected = report(&["explain", "rasterizer", "CullMode=NONE", "DepthClipEnable=FALSE"]);
    for arguments in [
        &["rasterizer", "{ D3D11_FILL_SOLID, D3D11_CULL_NONE }"][..],
        &["D3D11_RASTERIZER_DESC", "= { .FillMode = SOLID, .CullMode = NONE, };"],
        &["rasterizer", "rasterDesc = { SOLID, NONE };"],
        &["D3D11_RASTERIZER_DESC", "r", "=", "{", "SOLID,", "NONE", "}"],
        &["static", "const", "D3D11_RASTERIZER_DESC", "r", "=", "{", "SOLID,", "NONE", "};"],
        &["D3D11_RASTERIZER_DESC r = { SOLID, BACK };", "CullMode=NONE # for the sky"],
    ] {
        assert_eq!(meaning(&report(&[&["explain"], arguments].concat())), meaning(&expected), "{arguments:?}");
    }
}

#[test]
fn a_dead_branch_of_the_preprocessor_is_left_out() {
    assert_same(
        "CullMode=FRONT DepthBias=2",
        &[
            "r.CullMode = FRONT;\n#if 0 // old\nr.DepthBias = 1; this isn't C (\n#else\nr.DepthBias = 2;\n#endif // 0",
            "r.CullMode = FRONT; r.DepthBias = 2;\n#if (0)\n#ifdef A\n#else\nr.DepthBias = 3;\n#endif\n#endif",
            "r.CullMode = FRONT;\n# if 0\n# elif 1\nr.DepthBias = 2;\n# elif B\n# else\nr.DepthBias = 4;\n# endif",
            "D3D11_RASTERIZER_DESC r = { SOLID,\n#if 1\nFRONT,\n#else\nBACK,\n#endif\nFALSE, 2, 0, 0, TRUE };",
            "/*\n#ifdef A\n*/ r.CullMode = FRONT; r.DepthBias = 2;",
        ],
    );
}

#[test]
fn a_float_state_takes_a_vendors_code_as_its_bits() {
    let call = "dev->SetRenderState(D3DRS_ADAPTIVETESS_Y, (D3DFORMAT)MAKEFOURCC('A', 'T', 'O', 'C'));";
    assert_same("D3DRS_ADAPTIVETESS_Y=ATOC", &[call, "D3DRS_ADAPTIVETESS_Y=0x434f5441"]);
}

#[test]
fn direct3d_9s_calls_are_read_among_those_that_set_no_state() {
    assert_same(
        "D3DRS_FOGENABLE=1 D3DRS_FOGEND=2 D3DSAMP_MINFILTER=2",
        &[
            "inline DWORD F2DW(FLOAT f) { return *((DWORD *)&f); }
            void Fog::Draw() {
                if (!device) return;
                device->GetRenderState(D3DRS_FOGENABLE, &saved);
                D3DXMatrixIdentity(&world); device->SetTransform(D3DTS_WORLD, &world); material.Ambient = grey;
                if (FAILED(hr = device->SetRenderState(D3DRS_FOGENABLE, TRUE))) return;
                CHECK_HR(device->SetRenderState(D3DRENDERSTATETYPE::D3DRS_FOGEND, F2DW(2)));
                device->SetTextureStageState(0, D3DTSS_MINFILTER, D3DTEXF_LINEAR);
                device->DrawPrimitive(D3DPT_TRIANGLELIST, 0, 2);
            }",
            "SetRenderState(D3DRS_FOGENABLE, 1)\nSetRenderState(D3DRS_FOGEND, 0x40000000)\nD3DSAMP_MINFILTER=LINEAR",
        ],
    );
}

#[test]
fn a_static_or_global_description_starts_as_zeros() {
    let set = "d.FillMode = D3D11_FILL_SOLID; d.CullMode = D3D11_CULL_BACK;";
    let zeroed =
        [format!("static D3D11_RASTERIZER_DESC d; {set}"), format!("D3D11_RASTERIZER_DESC d; void init() {{ {set} }}")];
    assert_same("DepthClipEnable=FALSE", &zeroed.each_ref().map(String::as_str));
    assert_same("DepthClipEnable=TRUE", &[&format!("D3D11_RASTERIZER_DESC d; {set}")]);
}

#[test]
fn a_call_converts_its_value_to_a_dword() {
    assert_same("D3DRS_POINTSIZE=1", &["dev->SetRenderState(D3DRS_POINTSIZE, 1065353216);"]);
    assert_same("D3DRS_SLOPESCALEDEPTHBIAS=0x1", &["dev->SetRenderState(D3DRS_SLOPESCALEDEPTHBIAS, 1.5f);"]);
    assert_same("D3DRS_ALPHAREF=0", &["dev->SetRenderState(D3DRS_ALPHAREF, 0.5f);"]);
    assert_same("D3DSAMP_MIPMAPLODBIAS=0xffffffff", &["dev->SetSamplerState(0, D3DSAMP_MIPMAPLODBIAS, -1);"]);
}
