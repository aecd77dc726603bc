//! Pastes whose meaning the tool cannot know. Each must be refused with its line.

use super::*;

/// Each case is the second of three lines.
#[track_caller]
fn assert_second_line_refused(first: &str, cases: &[&str], last: &str, words: &str) {
    for case in cases {
        assert_refused(&[], format!("{first}\n{case}\n{last}"), &["line 2,", words]);
    }
}

#[test]
fn what_could_change_the_description_unseen_is_refused() {
    let cases = [
        "memcpy(d.BorderColor, black, 16);",
        "Clear(d);",
        "old->GetDesc(&d);",
        "std::fill_n(d.BorderColor, 4, 0.f);",
        "std::swap(d.MinLOD, d.MaxLOD);",
        "assert(Load(&d));",
        "if (!Load(file, d)) return;",
        "if (file >> d.MaxLOD) {}",
        "d.MaxAnisotropy++;",
        "d.Reset();",
        "auto *p = &d;",
        "float &lod = flag ? d.MinLOD : d.MaxLOD;",
        "Tweaker tweaker(d);",
        "auto tweak = [&] { Tweak(d); };",
        "#define TWEAK() d.MinLOD = 2",
    ];
    assert_second_line_refused("D3D11_SAMPLER_DESC d;", &cases, "d.MaxLOD = 1;", "cannot tell");
    assert_second_line_refused("// The description is declared elsewhere.", &cases, "d.MaxLOD = 1;", "cannot tell");
    assert_second_line_refused("m_desc.MinLOD = 0;", &["ApplyQuality();", "#include \"more.inc\""], "", "cannot tell");
    assert_second_line_refused("D3D11_SAMPLER_DESC g;", &["void Init() { g.MinLOD = 0; Tweak(); }"], "", "cannot tell");
    let fills = ["memset(&d, 0xff, sizeof d);", "memset(&d, 0, 4);", "ZeroMemory(&d, sizeof(&d));"];
    assert_second_line_refused("D3D11_SAMPLER_DESC d;", &fills, "", "sizeof its target");
    let copies =
        ["d = other;", "d = Defaults();", "d = (D3D11_SAMPLER_DESC)other;", "d = CD3D11_SAMPLER_DESC::Point();"];
    assert_second_line_refused("D3D11_SAMPLER_DESC d;", &copies, "", "an initializer in braces");
    assert_second_line_refused("", &["CD3D11_RASTERIZER_DESC r(SOLID, NONE);"], "", "takes more values");
    let constructor = "CD3D11_SAMPLER_DESC d(0, 4, 4, 4, 0, 1, 1, colour, 0, 1);";
    assert_second_line_refused("float colour[4] = {}; colour[3] = 1;", &[constructor], "", "used nowhere else");
}

#[test]
fn a_wrapper_of_a_state_call_is_refused() {
    let cases = [
        "SetRS(D3DRS_SRCBLEND, D3DBLEND_ONE);",
        "cache.Set(D3DSAMP_MINFILTER, 2);",
        "EnableAdditiveBlending();",
        "renderer->SetTextureFilter(0, linear);",
        "stateBlock->Apply();",
        "states[D3DRS_ZENABLE] = FALSE;",
        "AdditiveBlending guard(dev);",
        "ScopedState guard(dev, D3DRS_ZENABLE, FALSE);",
    ];
    assert_second_line_refused("dev->SetRenderState(D3DRS_ALPHABLENDENABLE, TRUE);", &cases, "", "cannot tell");
    assert_second_line_refused("", &cases[..2], "", "cannot tell");
    assert_second_line_refused("", &["dev->SetRenderState(D3DSAMP_MINFILTER, 2);"], "", "another kind of state");
    assert_second_line_refused("", &["dev->SetTextureStageState(0, D3DTSS_MINFILTR, 2);"], "", "no state");
}

#[test]
fn what_may_not_run_is_refused() {
    let cases = [
        "#ifdef REVERSED_Z",
        "#ifndef NDEBUG",
        "#if defined(_DEBUG) || 1",
        "#if 0 + 1",
        "#else",
        "if (SUCCEEDED(hr)) r.DepthBias = 1;",
        "if (FAILED(hr)) { r.DepthBias = 1; return hr; }",
        "shadows && (r.DepthBias = 1);",
        "shadows ? r.DepthBias = 1 : 0;",
        "switch (mode) { case 1: r.DepthBias = 1; }",
        "while (more) r.DepthBias += 1;",
        "auto bias = [&] { r.DepthBias = 1; };",
        "FOR_EACH(light, lights) { r.DepthBias += 1; }",
        "IF_DEBUG(r.DepthBias = 1);",
        "try { Load(); } catch (...) { r.DepthBias = 1; }",
    ];
    assert_second_line_refused("D3D11_RASTERIZER_DESC r;", &cases, "#endif", "no branch or loop");
    assert_refused(&[], "if (far) { r.CullMode = NONE;", &["no branch or loop"]);
    assert_refused(&[], "if (far) { count++; r.DepthBias = 1", &["no branch or loop"]);
    assert_second_line_refused("r.CullMode = NONE;", &["#if 0"], "r.DepthBias = 1;", "no #endif");
    assert_second_line_refused("r.DepthBias = 1; }", &["else if (far) { r.DepthBias = 2; }"], "", "neither C");
}

#[test]
fn a_second_state_is_refused() {
    let created = "D3D11_RASTERIZER_DESC r; dev->CreateRasterizerState(&r, &solid);";
    let cases = [
        "r.FillMode = WIREFRAME;",
        "ZeroMemory(&r, sizeof r);",
        "dev->CreateRasterizerState(&r, &wires);",
        "dev->CreateBlendState(&blend, &additive);",
        "{ D3D11_RASTERIZER_DESC r; }",
        "blend.AlphaToCoverageEnable = TRUE;",
    ];
    assert_second_line_refused(created, &cases, "", "at a time");
    let off = ["dev->SetRenderState(D3DRS_ZENABLE, FALSE);"];
    let on = "dev->SetRenderState(D3DRS_ZENABLE, TRUE);";
    assert_second_line_refused(&format!("{on} dev->DrawPrimitive(4, 0, 1);"), &off, "", "after line 1, which draws");
    assert_second_line_refused(&format!("{on} if (opaque) return;"), &off, "", "may leave the function");
    assert_second_line_refused(&format!("void Begin() {{ {on} }} void End() {{"), &off, "}", "another function");
    assert_second_line_refused(&format!("{on} }} void End() {{"), &off, "}", "another function");
}

#[test]
fn a_value_that_only_looks_like_a_constant_is_refused() {
    let cases = [
        "r.DepthBias = depthBias;",
        "r.DepthBias = settings.DepthBias;",
        "r.FillMode = wireframe;",
        "r.CullMode = (D3D11_CULL_MODE)CullMode::None;",
        "r.CullMode = BACK;",
        "r.DepthBias = \"40\";",
        "r.DepthBias = '4';",
    ];
    assert_second_line_refused("enum { BACK }; void Init(bool wireframe) {", &cases, "}", ": ");
    assert_second_line_refused("CullMode=NONE", &["DepthBias=\"40\""], "", "\"40\" is not a number");
    assert_second_line_refused("CullMode=NONE", &["DepthBias= FillMode=2"], "", "the value is missing");
    assert_second_line_refused("r.CullMode = NONE;", &["depthBias = 4;"], "", "not a field of r");
    assert_refused(&["sampler"], "BorderColour={1, 0, 0, 1}", &["no field BorderColour"]);
}

#[test]
fn a_decimal_comma_is_refused_with_its_cause() {
    let cases = [
        "SlopeScaledDepthBias=2,5",
        "SlopeScaledDepthBias=-0,5 DepthBias=1",
        "r.SlopeScaledDepthBias = 2,5;",
        "r.SlopeScaledDepthBias = 2,5f;",
        "DepthBias=1,000",
        "BorderColor=0,5,0,0,1",
        "dev->SetRenderState(D3DRS_FOGEND, 2,5);",
    ];
    assert_second_line_refused("", &cases, "", "write 2,5 as 2.5");
}

#[test]
fn a_statement_that_is_cut_off_is_named() {
    let cases = ["dev->SetRenderState(D3DRS_DEPTHBIAS,", "dev->SetRenderState(D3DRS_DEPTHBIAS, two words"];
    assert_second_line_refused("dev->SetRenderState(D3DRS_ZFUNC, D3DCMP_LESS);", &cases, "", "neither C");
    assert_second_line_refused("d.MinLOD = 1;", &["d.BorderColor = {1,", "d.BorderColor = {1, 0;"], "", "braces");
}

#[test]
fn a_diff_is_refused() {
    let cases = ["-r.DepthBias = 1;", "+r.DepthBias = 2;", "-    r.DepthBias = 1;", "  + r.DepthBias = 2;"];
    assert_second_line_refused(" r.CullMode = NONE;", &cases, "", "diff");
    let list = " D3D11_RASTERIZER_DESC r = { SOLID, NONE, FALSE,";
    assert_second_line_refused(list, &["-    4,\n+    8,", "+8,"], " };", "diff");
    assert_refused(&["rasterizer"], "-DepthBias=1\n+DepthBias=2", &["line 1,", "diff"]);
}

#[test]
fn a_line_of_a_tracer_or_a_debugger_never_passes_for_the_defaults() {
    let fields = "Filter = D3D11_FILTER_ANISOTROPIC, AddressU = D3D11_TEXTURE_ADDRESS_WRAP";
    for line in [
        &format!("41 ID3D11Device::CreateSamplerState(this = 0x2f0, pSamplerDesc = &{{{fields}}}, pp = &0x3a0) = S_OK"),
        &format!("ID3D11Device::CreateSamplerState(pSamplerDesc = &{{{fields}}})"),
        "IDirect3DDevice9::SetSamplerState(this = 0x2f0, Sampler = 0, Type = D3DSAMP_MINFILTER, Value = 2) = D3D_OK",
        &format!("$1 = {{{fields}}}"),
        &format!("desc = {{{fields}}}"),
        "desc\t{Filter=D3D11_FILTER_ANISOTROPIC (85) AddressU=D3D11_TEXTURE_ADDRESS_WRAP (1) ...}\tD3D11_SAMPLER_DESC",
        "Filter\tD3D11_FILTER_ANISOTROPIC (85)",
        "Filter: D3D11_FILTER_ANISOTROPIC",
        "device->CreateSamplerState(&desc, &state);",
        "// desc.Filter = D3D11_FILTER_ANISOTROPIC;",
    ] {
        assert_refused(&["sampler"], line, &["line 1,"]);
    }
}
