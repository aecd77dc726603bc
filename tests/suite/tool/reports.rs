use serde_json::{Value, json};

use super::*;

pub fn report(arguments: &[&str]) -> Value {
    serde_json::from_str(&child::succeed(tool(arguments).arg("--json")).stdout).unwrap()
}

pub fn named<'a>(list: &'a Value, key: &str, name: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|item| item[key] == name).unwrap_or_else(|| panic!("no {name} in {list}"))
}

#[test]
fn info_has_a_row_for_each_feature_and_two_for_forced_samples() {
    let (json, text) = (report(&["info"]), child::succeed(&mut tool(&["info", "--adapter", "0"])).stdout);
    let features = &json["adapters"][0]["features"];
    assert_eq!(named(features, "feature", "wireframe")["fidelity"], "exact");
    for name in ["forced_samples_uav_only", "forced_samples_with_target"] {
        assert!(["emulated", "unavailable"].contains(&named(features, "feature", name)["fidelity"].as_str().unwrap()));
    }
    assert!(features.as_array().unwrap().iter().all(|row| text.contains(row["reason"].as_str().unwrap())));
}

#[test]
fn formats_prints_the_matrix_and_answers_single_queries() {
    let has_d16 = |arguments: &[&str]| {
        named(&report(arguments)["targets"], "format", "X8R8G8B8")["matches"]
            .as_array()
            .unwrap()
            .contains(&json!("D16"))
    };
    assert!(has_d16(&["formats"]) && !has_d16(&["formats", "--no-mixed-depths"]));
    let depths = &report(&["formats"])["depths"];
    assert_eq!(
        [&named(depths, "format", "D16")["vk_format"], &named(depths, "format", "D32")["vk_format"]],
        [&json!("VK_FORMAT_D16_UNORM"), &Value::Null]
    );
    for (arguments, code) in [
        (&["d3dfmt_x8r8g8b8", "80"][..], "0x00000000"),
        (&["A8R8G8B8", "D32"], "0x8876086A"),
        (&["intz", "--usage", "D3DUSAGE_DEPTHSTENCIL"], "0x00000000"),
        (&["DXT1", "--usage", "autogenmipmap|query_filter"], "0x0876086F"),
        (&["DXT1", "--resource", "vertexbuffer"], "0x8876086C"),
        (&["A8R8G8B8", "--samples", "3"], "0x8876086A"),
        (&["A8R8G8B8", "--samples", "D3DMULTISAMPLE_4_SAMPLES"], "0x00000000"),
        (&["A8R8G8B8", "--samples", "d3dmultisample_nonmaskable"], "0x00000000"),
        (&["--vendor", "NONE", "X8R8G8B8", "D16_L"], "0x00000000"),
        (&["X8R8G8B8", "DF16", "--vendor", "nvidia"], "0x8876086A"),
    ] {
        assert_eq!(report(&[&["formats"], arguments].concat())["hresult"]["code"], code, "{arguments:?}");
    }
    let call = &report(&["formats", "DXT1", "--usage", "0x20400 | 4"])["call"];
    assert_eq!(call, "CheckDeviceFormat(AUTOGENMIPMAP | QUERY_FILTER | 0x4, TEXTURE, DXT1)");
    assert!(child::run(&mut tool(&["formats", "D24S9"])).1.stderr.contains("D24S8, D24X8"));
}

#[test]
fn formats_answers_for_dxgi() {
    let formats = |arguments: &[&str]| report(&[&["formats"], arguments].concat());
    let has = |answer: &Value, name| answer["support"].as_array().unwrap().contains(&json!(name));
    let table = &formats(&["--dxgi"])["formats"];
    let a8 = named(table, "format", "A8_UNORM");
    assert_eq!(a8["vk_format"], "VK_FORMAT_R8_UNORM");
    assert!(has(a8, "RENDER_TARGET") && !has(a8, "IA_VERTEX_BUFFER"));

    let unordered = |level| has(&formats(&["r32_uint", "--feature-level", level]), "TYPED_UNORDERED_ACCESS_VIEW");
    assert_eq!(["10_1", "D3D_FEATURE_LEVEL_11_0"].map(unordered), [false, true]);
    assert_eq!(formats(&["DXGI_FORMAT_NV12"])["hresult"]["name"], "E_FAIL");
    assert_eq!(formats(&["NV12"])["hresult"]["name"], "D3DERR_NOTAVAILABLE");
    let levels = |count| formats(&["R8G8B8A8_UNORM", "--samples", count])["quality_levels"].clone();
    assert_eq!(["3", "4"].map(levels), [0, 1]);

    let texture = formats(&["R24G8_TYPELESS", "--bind", "D3D11_BIND_DEPTH_STENCIL | shader_resource"]);
    let stencil = named(&texture["views"], "format", "X24_TYPELESS_G8_UINT");
    assert_eq!([&stencil["aspects"], &stencil["swizzle"]], ["STENCIL", "0R0A"]);
    assert_eq!(texture["views"].as_array().unwrap().len(), 3);
    assert_eq!(formats(&["BC1_UNORM", "--bind", "RENDER_TARGET"])["hresult"]["name"], "E_INVALIDARG");

    assert!(child::run(&mut tool(&["formats", "DXGI_FORMAT_R9"])).1.stderr.contains("R32G32_FLOAT, R32G32_UINT"));
    assert_fails(&mut tool(&["formats", "R8_UNORM", "--usage", "RENDERTARGET"]), &["use --bind"]);
    assert_fails(&mut tool(&["formats", "A8R8G8B8", "--bind", "RENDER_TARGET"]), &["for DXGI's formats"]);
}

#[test]
fn explain_takes_fields_and_values_as_people_paste_them() {
    let expected = report(&[
        "explain",
        "sampler",
        "Filter=COMPARISON_ANISOTROPIC",
        "MaxAnisotropy=16",
        "ComparisonFunc=LESS",
        "MipLODBias=-1",
        "MaxLOD=3.4028235e38",
    ]);
    for pasted in [
        &[
            "SAMPLER",
            "filter=d3d11_filter_comparison_anisotropic",
            "MAXANISOTROPY=0x10",
            "comparison_func=2",
            "miplodbias=-1.0f",
            "maxlod=FLT_MAX",
        ][..],
        &[
            "D3D11_SAMPLER_DESC",
            "desc.Filter = 0xd5; desc.MaxAnisotropy = 16u;\r\n desc->ComparisonFunc = D3D10_COMPARISON_LESS;",
            "MipLODBias",
            "=",
            "-1.",
            ".MaxLOD=D3D11_FLOAT32_MAX,",
        ],
    ] {
        assert_eq!(report(&[&["explain"], pasted].concat()), expected);
    }
    assert_eq!(named(&expected["vulkan"], "name", "compareOp")["value"], "LESS");
    let blend = report(&[
        "explain",
        "blend",
        "BlendEnable=true",
        "RenderTarget[0].DestBlend=D3D11_BLEND_INV_SRC_ALPHA",
        "RenderTargetWriteMask=RED | D3D11_COLOR_WRITE_ENABLE_ALPHA",
    ]);
    assert_eq!(named(&blend["vulkan"], "name", "pAttachments[0].dstColorBlendFactor")["value"], "ONE_MINUS_SRC_ALPHA");
    assert_eq!(named(&blend["fields"], "name", "RenderTarget[7].RenderTargetWriteMask")["value"], "0x9");
}

#[test]
fn explain_marks_ignored_fields_and_says_what_is_dynamic() {
    let sampler = report(&["explain", "sampler", "MaxAnisotropy=99", "BorderColor={1.0f, 0, 0, 1}"]);
    let ignored: Vec<_> = sampler["fields"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|field| field["ignored"] == true)
        .map(|field| &field["name"])
        .collect();
    assert_eq!(
        ignored,
        ["MaxAnisotropy", "ComparisonFunc", "BorderColor[0]", "BorderColor[1]", "BorderColor[2]", "BorderColor[3]"]
    );
    assert_eq!(
        *named(&sampler["fields"], "name", "MaxAnisotropy"),
        json!({ "name": "MaxAnisotropy", "value": "0", "ignored": true, "given": "99" })
    );
    let is_1_3 = d3dstate::Adapters::open().unwrap()[0].api_version() >= d3dstate::ash::vk::API_VERSION_1_3;
    let set_by = if is_1_3 { "dynamic" } else { "baked" };
    let tests = report(&["explain", "depth-stencil", "StencilEnable=TRUE", "BackFace.StencilPassOp=INCR"]);
    assert_eq!(
        *named(&tests["vulkan"], "name", "back.passOp"),
        json!({ "name": "back.passOp", "value": "INCREMENT_AND_WRAP", "set_by": set_by })
    );
    let dynamic = crate::support::Gpu::new()
        .adapter()
        .requirements(Default::default())
        .unwrap()
        .features()
        .contains(d3dstate::VulkanFeatures::DYNAMIC_POLYGON_MODE);
    let rasterizer = report(&["explain", "rasterizer", "FillMode=wireframe"]);
    assert_eq!(
        named(&rasterizer["vulkan"], "name", "polygonMode")["set_by"],
        if dynamic { "dynamic" } else { "baked" }
    );
}

#[test]
fn explain_shows_a_refusal_and_gives_a_typo_the_valid_choices() {
    let refused = report(&["explain", "rasterizer", "ForcedSampleCount=3"]);
    assert_eq!(
        (&refused["hresult"]["code"], &refused["error"]),
        (&json!("0x80070057"), &json!("ForcedSampleCount is 3; allowed: 0, 1, 2, 4, 8 or 16"))
    );
    assert_fails(&mut tool(&["explain", "rasterizer", "CullMode=BAKC"]), &["CullMode", "BAKC", "NONE, FRONT, BACK"]);
    assert_fails(&mut tool(&["explain", "sampler", "Fliter=0"]), &["no field Fliter", "Filter, AddressU"]);
    assert_fails(&mut tool(&["explain", "blend", "RenderTarget[8].SrcBlend=ONE"]), &["no field"]);
    assert_fails(&mut tool(&["explain", "depth-stencil", "FrntFace.StencilFunc=LESS"]), &["no field"]);
    assert_fails(&mut tool(&["explain", "depth-stencil", "StencilReadMask=256"]), &["does not fit"]);
    assert_fails(&mut tool(&["explain", "sampler", "MinLOD=low"]), &["not a number"]);
    assert_fails(
        &mut tool(&["explain", "rasterizer", "--d3d10", "ForcedSampleCount=4"]),
        &["10 has no ForcedSampleCount"],
    );
    assert_fails(&mut tool(&["explain", "sampler", "Filter"]), &["Field=Value"]);
}
